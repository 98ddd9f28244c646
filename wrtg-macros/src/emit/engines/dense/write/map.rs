//! A statement as a loop along a row.
//!
//! ```text
//! once for the row:    the tests that need nothing else
//!                      a mask from those that need only the lane
//! for each step (a split, a length or a free pick):
//!     the tests that are the same in each lane, and the computed picks
//!     find the children: one item for all lanes, or a row that moves with them
//!     for each lane:   the other tests;  sum = sum ⊕ operator(children)
//! ```
//!
//! What is the same in each lane runs in the first lane that would have reached it.

use super::super::plan::axes::Axis;
use super::super::plan::geometry::{Geometry, Line};
use super::super::plan::indices::Bound;
use super::super::plan::statement::Statement;
use super::constants::reads;
use super::nest::Nest;
use super::stages::Stages;
use super::{Writer, aids_in, name};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use wrtg_core::__private::Reads;
use wrtg_core::__private::dense::{MOST_MAPS, is_changed};

/// How a map stands among the loops around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// Before the scan; the flag says that it is the first to add to its row.
    Before(bool),
    /// After each turn of the scan, which has finished the operand on this stretch.
    Pushed(usize),
    /// In place of the scan, in pieces as long as its operand lies away.
    Chunked,
    /// In place of a backward scan, where its operand is the neighbour of its head.
    Scanned,
}

/// What changes within a map.
pub(super) struct Lanes {
    pub along: Reads,
    pub across: Reads,
    pub has_steps: bool,
    /// The code that runs once for the row.
    pub begin: TokenStream,
    /// Whether all steps have the same lanes, with an instance in each. Once the first has given
    /// each lane a sum, the others run without a test.
    pub is_uniform: bool,
    /// The variables that keep what is the same in each of those steps.
    pub kept: TokenStream,
    /// Whether the steps are splits whose lanes begin alike, so that several can share a pass.
    pub can_wait: bool,
}

/// The operands of a map.
#[derive(Default)]
struct Children {
    /// The rows of those that move with the lane.
    moving: Vec<TokenStream>,
    /// The value of each in a lane.
    values: Vec<TokenStream>,
    /// The lines that find them once the head's row is open.
    lines: Vec<(usize, Line)>,
    /// Whether each moves with the lane.
    moves: Vec<bool>,
    has_gaps: bool,
    /// Whether the distance of one from the lane changes with the step.
    has_sliding: bool,
}

impl Writer<'_> {
    /// The code of a map: what runs before the scan, and what after each of its turns.
    pub(super) fn for_row(&mut self, statement: &Statement, place: Place) -> [TokenStream; 2] {
        let (program, head) = (self.program, statement.head);
        let pivot = if let Place::Pushed(pivot) = place { Some(pivot) } else { None };
        let geometry = Geometry::new(
            program,
            statement,
            Some(program.tables[head].row_axis()),
            (pivot, false),
        );
        let [along, across] =
            [None, Some(0)].map(|depth| geometry.changes(program, statement, depth));
        let (algebra, variant) = (&self.sites.reader.context.algebra, self.variant);
        let (rule, number) = (statement.rule.index(), self.maps.len());
        let place_in_plan = number + if self.is_backward { MOST_MAPS } else { 0 };
        let map = quote!(Map::<Self, #algebra, #variant, #place_in_plan, #rule>);
        let (row, mask, by_row) =
            (name("row", head), name("mask", number), name("terms", 2 * number));
        let mut lanes = Lanes {
            along,
            across,
            has_steps: geometry.depth > 0,
            begin: quote!(#map::begin(#by_row);),
            is_uniform: false,
            kept: TokenStream::new(),
            can_wait: false,
        };
        let mut nest = Nest { statement, geometry };
        let stages = self.stages(&nest, along);
        self.mapped[head] = true;

        if let Some(clipped) = self.clipped(statement, &quote!(lanes_)) {
            nest.push(0, Line::Do(quote!(let lanes_ = #clipped;)));
            nest.push(0, Line::When(quote!(!lanes_.is_empty())));
        }
        for &test in &stages.row {
            let holds = self.hold(&nest, &[test], 0);
            match self.bound(&nest, test) {
                Some(Bound { is_lower, .. }) => {
                    let lanes =
                        quote!(bounded(lanes_, #is_lower, #[inline(always)] |lane_| #holds));
                    nest.push(0, Line::Do(quote!(let lanes_ = #lanes;)));
                    nest.push(0, Line::When(quote!(!lanes_.is_empty())));
                }
                None => nest.push(0, Line::When(quote!(({ let lane_ = lanes_.first; #holds })))),
            }
        }
        if !stages.mask.is_empty() {
            let holds = self.hold(&nest, &stages.mask, 0);
            lanes
                .begin
                .extend(quote!(fill_mask(#mask, #row, lanes_, #[inline(always)] |lane_| #holds);));
        }
        let shared = nest.geometry.lines.partition_point(|line| line.0 == 0);
        self.lines_of_step(&mut nest, &stages);

        // All that the map's own loops do not change is found before the row is opened.
        let outside = usize::from(pivot.is_some());
        let mut children = self.children(&mut nest, place, &map);
        let opened = nest.geometry.lines.partition_point(|line| line.0 <= outside);
        for (depth, line) in std::mem::take(&mut children.lines) {
            nest.push(depth.max(outside), line);
        }
        let is_first = place == Place::Before(true) && !lanes.has_steps;
        let has_gaps = children.has_gaps
            || !stages.mask.is_empty()
            || (!is_first && program.tables[head].is_sparse);
        let is_plain = lanes.has_steps
            && !self.is_backward
            && !has_gaps
            && stages.lane.is_empty()
            && stages.last.is_empty()
            && stages.step.iter().all(|&test| self.bound(&nest, test).is_none());
        lanes.is_uniform = is_plain && children.moving.is_empty();
        let parts = &program.expressions[statement.rule].parts;
        lanes.can_wait = is_plain
            && matches!(
                (place, program.tables[head].row_axis()),
                (Place::Before(_), Axis::Start(_))
            )
            && (nest.geometry.depth == 1 && !lanes.is_uniform && !children.has_sliding)
            && parts.iter().all(|part| !is_changed(part.reads, along) || lanes.is_in_loop(part));
        let [steps, add] = self.steps(&nest, &stages, &mut lanes, (&map, &children, place));
        self.maps.push(self.map_plan(&nest, &stages, &lanes, [has_gaps, is_first]));

        let lines = &nest.geometry.lines;
        let alike =
            is_plain.then(|| self.over_alike_rows(&nest, &lines[opened..], &map, [&steps, &add]));
        let steps = alike.flatten().unwrap_or_else(|| self.nested(&nest, &lines[opened..], steps));
        let kept = &lanes.kept;
        let steps = match lanes.can_wait {
            true => quote! {
                let mut waiting_ = Waiting::none();
                #steps
                if const { #map::CAN_WAIT } { waiting_.catch_up(job_, sums_); }
            },
            false => steps,
        };
        let body = self.opened(&nest, place, &map, quote!(#kept #steps));
        let (begin, rest) = (&lanes.begin, self.nested(&nest, &lines[shared..opened], body));
        let whole = quote!(let lanes_ = #row.window().meet(tables_[#head].writable()); if !lanes_.is_empty());
        if pivot.is_none() {
            let lines = self.nested(&nest, &lines[..shared], quote!(#begin #rest));
            return [quote!({ #whole { #lines } }), quote!()];
        }
        let lengths = lines[..shared].iter().filter(|line| matches!(line.1, Line::Lengths(_)));
        let (open, rest) =
            (name("open", number), self.nested(&nest, &lengths.cloned().collect::<Vec<_>>(), rest));
        let lines = self.nested(&nest, &lines[..shared], quote!(#begin #open = lanes_;));
        [
            quote!(let mut #open = Window::EMPTY; { #whole { #lines } }),
            quote!({ let lanes_ = #open; if !lanes_.is_empty() { #rest } }),
        ]
    }

    /// How to find the operands. It adds the lines for those that are found before the row is open.
    fn children(&self, nest: &mut Nest<'_>, place: Place, map: &TokenStream) -> Children {
        let (statement, outside) = (nest.statement, usize::from(matches!(place, Place::Pushed(_))));
        let (mut children, mut staying) = (Children::default(), Vec::new());
        for (at, operand) in statement.operands.iter().enumerate() {
            let (child, line, table) = (name("child", at), name("line", at), operand.table);
            let source = match (self.is_backward, table == statement.head) {
                (true, _) => quote!(tables_[#table]),
                (_, true) => quote!(others_),
                _ => name("table", table).into_token_stream(),
            };
            // Going forwards, a child that stays is copied out of the table, which is being written.
            let (copied, borrowed) = match self.is_backward {
                true => (quote!(), quote!(#child)),
                false => (quote!(.cloned()), quote!(&#child)),
            };
            let (row, depth, point) = self.operand_row(nest, at, &quote!(#source.layout()));
            let (shift, rank) = (point.shift(), children.moving.len());
            children.values.push(if point.is_lane { quote!(moving_[#rank]) } else { borrowed });
            children.moves.push(point.is_lane);
            if point.is_lane {
                let found = match place {
                    Place::Chunked => {
                        quote!(#source.line(#row.within(lanes_.plus(Window::at(#shift)))))
                    }
                    _ => quote!(#source.line(#row)),
                };
                children.lines.push((depth, Line::When(quote!(let Some(#line) = #found))));
                let is_final =
                    place != Place::Chunked && self.program.tables[table].has_index_rows();
                children
                    .lines
                    .push((depth, Line::Do(quote!(let #line = #line.moving::<#map>(#is_final);))));
                children.moving.push(quote!(#line.shifted(#shift)));
                children.has_gaps |= self.program.tables[table].is_sparse;
                children.has_sliding |= point.depth > 0;
            } else if let Some(register) = self.register(statement, at) {
                nest.push(outside, Line::When(quote!(let Some(#child) = Clone::clone(&#register))));
            } else if depth.max(point.depth) <= outside {
                let (row, ..) = self.operand_row(nest, at, &quote!(tables_[#table].layout));
                nest.push(
                    outside,
                    Line::When(
                        quote!(let Some(#child) = tables_[#table].get(#row, #shift) #copied),
                    ),
                );
            } else {
                let found = Line::When(quote!(let Some(#child) = #line.get(#shift) #copied));
                staying.push((depth, Line::When(quote!(let Some(#line) = #source.line(#row)))));
                staying.push((depth.max(point.depth), found));
                // A row along an index may well be too short to gain from that.
                let own = &self.program.tables[table];
                if own.is_sparse && own.indices == 0 && depth.max(outside) < point.depth {
                    nest.skip_absent(&point, &line);
                }
            }
        }
        // One item is quicker to find than a row, which is not needed if the item is absent.
        children.lines.splice(..0, staying);
        children
    }

    /// `body` with the head's row open, in a function for the processor's vectors.
    fn opened(
        &self,
        nest: &Nest<'_>,
        place: Place,
        map: &TokenStream,
        body: TokenStream,
    ) -> TokenStream {
        let (statement, head) = (nest.statement, nest.statement.head);
        let is_read =
            |table: usize| table == head || statement.operands.iter().any(|own| own.table == table);
        let tables = (0..self.program.tables.len())
            .map(|at| if is_read(at) { name("table", at) } else { format_ident!("_") });
        let (table, row) = (name("table", head), name("row", head));
        // The closure takes copies of its numbers: behind a reference they might change.
        let aids = aids_in(&body);
        let backwards = quote! {
            if let Some(heads_) = tables_[#head].line(#row) {
                let (heads_, marks_) = (heads_.moving::<#map>(false), &Cell::new(Marks::NONE));
                #body
            }
        };
        let forwards = quote! {
            let [#(#tables),*] = &mut *tables_;
            #(let #aids = &mut *#aids;)*
            if let Some((sums_, others_)) = #table.open(#row, lanes_) {
            sums_.vectorised::<#map, _, _>(simd_, job_, #[inline(always)] move |job_, sums_, seeks_runs_| {
                let marks_ = &Cell::new(Marks::NONE);
                #body
                #map::end(job_, marks_);
            });
            }
        };
        let body = if self.is_backward { backwards } else { forwards };
        if place != Place::Chunked {
            return body;
        }
        // Each piece reads only those before it.
        let distance = self.operand_row(nest, 0, &quote!()).2.shift();
        let (cycle, is_backward) = (
            if self.is_backward { quote!() } else { quote!(Err(Abandoned::Cycle)) },
            self.is_backward,
        );
        quote! {
            if #distance == 0 {
                return #cycle;
            }
            let lanes_ = lanes_.meet(#row.window().minus(Window::at(#distance)));
            for lanes_ in lanes_.chunks(#distance.abs(), (#distance > 0) != #is_backward) { #body }
        }
    }

    /// The loop over the lanes of one step, and its body, which adds `step_` to the row.
    fn steps(
        &mut self,
        nest: &Nest<'_>,
        stages: &Stages,
        lanes: &mut Lanes,
        (map, children, place): (&TokenStream, &Children, Place),
    ) -> [TokenStream; 2] {
        let (statement, innermost, number) = (nest.statement, nest.geometry.depth, self.maps.len());
        let [holds, holds_last] =
            [&stages.lane, &stages.last].map(|tests| self.hold(nest, tests, innermost));
        let (row, mask, Children { moving, values, .. }) =
            (name("row", statement.head), name("mask", number), children);
        let mask = if stages.mask.is_empty() {
            quote!(None)
        } else {
            quote!(Some((&**#mask, #row.window().first)))
        };
        let (mut prepare, mut term) = (quote!(), quote!(Clone::clone(#(#values)*)));
        if statement.applies {
            let [needs_instance, parts, weight] = self.weight_of_lanes(nest, lanes);
            let (places, [by_row, by_index]) =
                (self.places(nest, innermost), [0, 1].map(|at| name("terms", 2 * number + at)));
            let key = self.key(nest, &self.outer_indices(nest)).0;
            let site = self.site(statement.rule, u64::MAX, quote!(places_(lane_)));
            prepare = quote! {
                let admits_ = identity(#[inline(always)] move |lane_: i64| #holds && #holds_last);
                let instance_ = match #map::NEEDS_INSTANCE || #needs_instance {
                    true => step_.first_instance(admits_),
                    false => Some(0),
                };
                let Some(lane_) = instance_ else { continue };
                let places_ = identity(#[inline(always)] move |lane_: i64| #places);
                let value_ = identity(#[inline(always)] move |number_: usize, lane_: i64| #map::term(job_, number_, #site));
                let origin_ = #row.window().first;
                let terms_ = #map::terms(job_, (&mut *#by_row, &mut *#by_index), [#key, origin_], (&step_, lane_), admits_, value_);
                #parts
            };
            term = quote!(#map::apply(job_, (#site, #weight), [#(#values),*], (&terms_, Lane::new(at_)), marks_));
        }
        if self.is_backward {
            let (head, is_scan) = (statement.head, place == Place::Scanned);
            let hand_down = self.hand_down_lanes(nest, &children.moves, is_scan);
            let (uncut, heads) = match is_scan {
                true => (quote!(.uncut()), quote!(ones_and_shares())),
                false => (quote!(), quote!(heads_and_shares(#head, &tables_[#head], &step_))),
            };
            let steps = quote! {
                for step_ in Steps::backwards::<#map>(lanes_, [#(#moving,)* heads_], #mask) #uncut {
                    #prepare
                    step_.find_shares::<#map, _, _>(
                        (simd_, job_),
                        expected_.#heads,
                        (#[inline(always)] |lane_| #holds, #[inline(always)] |lane_| #holds_last),
                        #[inline(always)] |at_, lane_, moving_| #term,
                    );
                    #hand_down
                }
            };
            return [steps, quote!()];
        }
        let staying = (0..values.len()).filter(|&at| !children.moves[at]);
        let staying = staying.map(|at| name("child", at));
        let wait = lanes.can_wait.then(|| {
            quote! {
                let step_ = if const { #map::CAN_WAIT } {
                    #(let #staying = Clone::clone(&#staying);)*
                    waiting_.keep((job_, sums_), step_, #[inline(always)] move |at_, lane_, moving_| #term)
                } else {
                    step_
                };
            }
        });
        let add = quote! {
            #prepare
            #wait
            sums_.add::<#map, _, _, _>(
                job_,
                seeks_runs_,
                &step_,
                (#[inline(always)] |lane_| #holds, #[inline(always)] |lane_| #holds_last),
                #[inline(always)] |at_, lane_, moving_| #term,
            );
        };
        let in_steps = quote! {
            for step_ in sums_.steps::<#map, _>(seeks_runs_, lanes_, [#(#moving),*], #mask) { #add }
        };
        if !lanes.is_uniform {
            return [in_steps, add];
        }
        let steps = quote! {
            if let Some(step_) = sums_.full_step::<#map>(seeks_runs_, lanes_) {
                let is_uniform_ = true;
                #add
            } else {
                let (is_uniform_, seeks_runs_) = (false, false);
                #in_steps
            }
        };
        [steps, add]
    }

    /// The places of the indices that are the same in each lane.
    fn outer_indices(&self, nest: &Nest<'_>) -> Reads {
        let rule = &self.program.model.rules[nest.statement.rule];
        let heads = (rule.head()..)
            .zip(&nest.geometry.head_indices)
            .filter(|(_, point)| !point.is_lane)
            .map(|own| own.0);
        let picks = (rule.first_pick()..)
            .zip(rule.picks.iter())
            .filter(|(_, pick)| pick.choice.is_free())
            .map(|own| own.0);
        Reads {
            places: heads.chain(picks).fold(0, |set, place| set | 1 << place),
            ..Reads::NOTHING
        }
    }

    fn map_plan(
        &self,
        nest: &Nest<'_>,
        stages: &Stages,
        lanes: &Lanes,
        [has_gaps, is_first]: [bool; 2],
    ) -> TokenStream {
        let (statement, has_steps) = (nest.statement, lanes.has_steps);
        let written = &self.program.expressions[statement.rule];
        let (rule, table) = (statement.rule.index(), statement.head);
        let (rule, keys) = match statement.applies {
            true => (quote!(Some(RuleId::new(#rule))), self.key(nest, &self.outer_indices(nest)).1),
            false => (quote!(None), Vec::new()),
        };
        let is_guard_opaque =
            stages.lane.iter().chain(&stages.last).any(|&test| written.tests[test].is_opaque);
        let is_weight_opaque = statement.applies
            && written.parts.iter().any(|part| part.is_opaque && lanes.is_in_loop(part));
        let is_total = stages.mask.is_empty() && stages.lane.is_empty() && stages.last.is_empty();
        let (along, across, is_sparse) =
            (reads(lanes.along), reads(lanes.across), has_gaps && has_steps);
        let has_many_spans = self.program.tables[table].has_many_spans();
        quote!(MapPlan {
            rule: #rule,
            table: #table,
            along: #along,
            across: #across,
            has_steps: #has_steps,
            is_sparse: #is_sparse,
            is_opaque: [#is_guard_opaque, #is_weight_opaque],
            has_gaps: #has_gaps,
            is_first: #is_first,
            is_total: #is_total,
            has_many_spans: #has_many_spans,
            keys: &[#(#keys),*],
        })
    }
}
