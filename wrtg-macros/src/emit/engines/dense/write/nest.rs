//! What the two ways to write a statement share: its nest of lines, its places and its tests.

use super::super::plan::axes::Axis;
use super::super::plan::geometry::{Geometry, Line, Point, signed};
use super::super::plan::statement::Statement;
use super::methods::test_name;
use super::{Writer, name};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use wrtg_core::__private::dense::is_changed;
use wrtg_core::__private::{Bounds, Cut, PieceSymbol, Reads, RuleId};

/// A statement on its way to code.
pub(super) struct Nest<'n> {
    pub statement: &'n Statement,
    pub geometry: Geometry,
}

impl Nest<'_> {
    /// Adds a line after all others within `depth` loops.
    pub fn push(&mut self, depth: usize, line: Line) {
        self.geometry.insert(depth, line);
    }

    /// Makes the loop that moves a `point` skip the turns in which `row` has no item there.
    pub fn skip_absent(&mut self, point: &Point, row: &impl ToTokens) {
        for (_, line) in &mut self.geometry.lines {
            if let Line::Loop(variable, window) = line
                && point.variable.as_ref() == Some(variable)
            {
                let offset = signed(point.offset);
                *line = Line::Each(variable.clone(), quote!(#row.candidates(#window, #offset)));
                return;
            }
        }
    }
}

impl Writer<'_> {
    /// Some lines, one within the other, around `body`.
    pub(super) fn nested(
        &self,
        nest: &Nest<'_>,
        lines: &[(usize, Line)],
        body: TokenStream,
    ) -> TokenStream {
        lines.iter().rfold(body, |inner, (depth, line)| match line {
            Line::Do(statement) | Line::Lengths(statement) => quote!(#statement #inner),
            Line::When(condition) => quote!(if #condition { #inner }),
            Line::Loop(variable, window) => {
                let variable = format_ident!("{variable}");
                quote!(for #variable in #window.up() { #inner })
            }
            Line::Each(variable, values) => {
                let variable = format_ident!("{variable}");
                quote!(for #variable in #values { #inner })
            }
            Line::Within(pick) => {
                let (variable, window) = (name("pick", *pick), self.within(nest, *pick, *depth));
                quote!(for #variable in #window.up() { #inner })
            }
        })
    }

    /// The indices that a `Within` pick takes, whose loop is the one at `depth`.
    pub(super) fn within(&self, nest: &Nest<'_>, pick: usize, depth: usize) -> TokenStream {
        let (rule, places) = (nest.statement.rule, self.places(nest, depth - 1));
        let (range, rule) = (self.program.model.rules[rule].picks[pick].range, rule.index());
        quote!(({ let lane_ = 0_i64; within::<_, _, #rule>(job_, #pick, &#places, ranges_[#range]) }))
    }

    /// The places of the instance in the lane `lane_`. Those that are not known within `depth`
    /// loops are 0, and so are those of the picks that are computed.
    pub(super) fn places(&self, nest: &Nest<'_>, depth: usize) -> TokenStream {
        self.some_places(nest, depth, false)
    }

    /// All places of the instance in the lane `lane_`, once its picks are computed.
    pub(super) fn all_places(&self, nest: &Nest<'_>) -> TokenStream {
        self.some_places(nest, nest.geometry.depth, true)
    }

    fn some_places(&self, nest: &Nest<'_>, depth: usize, with_picks: bool) -> TokenStream {
        let (program, Nest { statement, geometry }) = (self.program, nest);
        let (rule, pieces) =
            (&program.model.rules[statement.rule], geometry.pieces(program, statement));
        let value = |point: &Point, track: Option<usize>| {
            let tokens = point.tokens();
            match track.filter(|&track| program.mirrored[track]).map(|track| name("tokens", track))
            {
                _ if point.depth > depth => quote!(0_usize),
                Some(all) => quote!((#all - #tokens) as usize),
                None => quote!(#tokens as usize),
            }
        };
        let mut places = Vec::new();
        for (track, positions) in statement.positions.iter().enumerate() {
            let mut ends =
                [0, positions.len() - 1].map(|at| geometry.position(track, positions[at]));
            if program.mirrored[track] {
                ends.reverse();
            }
            places.extend(ends.iter().map(|end| value(end, Some(track))));
        }
        let index = |at: usize| geometry.head_indices.get(at).filter(|_| statement.applies);
        places.extend(
            (0..rule.indices)
                .map(|at| index(at).map_or(quote!(0_usize), |point| value(point, None))),
        );
        for split in rule.splits.iter() {
            places.push(value(&pieces[split.piece][1], Some(rule.pieces[split.piece].component)));
        }
        for (at, pick) in rule.picks.iter().enumerate() {
            let point = geometry.picks.get(at).filter(|_| with_picks || !pick.choice.is_computed());
            places.push(point.map_or(quote!(0_usize), |point| value(point, None)));
        }
        quote!([#(#places),*])
    }

    /// The number of loops that have to be open for all that `reads` names to be known.
    pub(super) fn depth(&self, nest: &Nest<'_>, reads: Reads) -> usize {
        // A length is the difference of two ends, so both must be known even if it never changes.
        let reads = Reads { whole: reads.whole | reads.length, ..reads };
        let changes =
            |depth: usize| nest.geometry.changes(self.program, nest.statement, Some(depth));
        (0..nest.geometry.depth).take_while(|&depth| is_changed(reads, changes(depth))).count()
    }

    /// The operands whose spans a test looks at, and which are known before the guard. It runs only
    /// where those are derivable.
    pub(super) fn watched(&self, statement: &Statement, test: usize) -> Vec<usize> {
        let reads = self.program.expressions[statement.rule].tests[test].reads;
        let pieces = self.program.model.rules[statement.rule].pieces.iter().enumerate();
        let children = pieces.filter_map(|(at, piece)| match piece.symbol {
            PieceSymbol::Child(child, _) if reads.whole >> at & 1 == 1 => Some(child),
            _ => None,
        });
        let is_known = |&at: &usize| {
            statement.applies
                && !statement.is_computed(self.program, at)
                && statement.operands[at].check.is_none()
        };
        children.filter(is_known).collect()
    }

    /// Whether some tests hold in the lane `lane_`, within `depth` loops.
    pub(super) fn hold(&self, nest: &Nest<'_>, tests: &[usize], depth: usize) -> TokenStream {
        if tests.is_empty() {
            return quote!(true);
        }
        let places = self.places(nest, depth);
        let rule = nest.statement.rule;
        let tests = tests.iter().map(|&test| {
            let pieces = self.program.expressions[rule].tests[test].reads.pieces();
            let (method, site) = (test_name(rule, test), self.site(rule, pieces, quote!(places_)));
            quote!(grammar(job_).#method(#site))
        });
        quote!(({ let places_ = #places; #(#tests)&&* }))
    }

    /// Those of some `indices` that a statement's comparisons with literals admit, if it has any.
    pub(super) fn clipped(
        &self,
        statement: &Statement,
        indices: &TokenStream,
    ) -> Option<TokenStream> {
        let Bounds { min, max } = statement.fixed_indices(self.program);
        let above =
            (min > 0).then(|| signed(min.min(1 << 40) as i64)).map(|min| quote!(.at_least(#min)));
        let below =
            (max < usize::MAX).then(|| signed(max as i64)).map(|max| quote!(.at_most(#max)));
        (above.is_some() || below.is_some()).then(|| quote!(#indices #above #below))
    }

    /// The instance of a rule at some `places`, which are known for the set of `pieces`.
    pub(super) fn site(&self, rule: RuleId, pieces: u64, places: TokenStream) -> TokenStream {
        let all = self.program.model.rules[rule].pieces.iter().enumerate();
        let tokens = all.filter(|(at, piece)| {
            pieces >> at & 1 == 1 && matches!(piece.symbol, PieceSymbol::Token(..))
        });
        tokens.fold(quote!(site(job_, &#places)), |site, (_, piece)| {
            let (track, Cut(place, offset)) = (piece.component, piece.start);
            quote!(with_token(#site, #track, (#place, #offset)))
        })
    }

    /// The lines that compute the picks which are expressions, in the lane `lane_`. One that moves
    /// with the lane gets its distance from that.
    pub(super) fn computed_picks(&self, nest: &Nest<'_>) -> Vec<Line> {
        let (rule, mut lines) = (nest.statement.rule, Vec::new());
        for (at, point) in nest.geometry.picks.iter().enumerate() {
            let variable = name("pick", at);
            if self.program.model.rules[rule].picks[at].choice.is_computed()
                && point.variable == Some(variable.to_string())
            {
                let (rule, places) = (rule.index(), self.places(nest, nest.geometry.depth));
                let index = quote!(pick::<_, _, #rule>(job_, #at, &#places));
                let value = if point.is_lane { quote!(distance(#index, lane_)) } else { index };
                lines.push(Line::Do(quote!(let #variable = #value;)));
            }
        }
        lines
    }

    /// The row of an operand in the table whose layout is `layout`, the depth from which that is
    /// known, and the operand's place along it.
    pub(super) fn operand_row(
        &self,
        nest: &Nest<'_>,
        operand: usize,
        layout: &TokenStream,
    ) -> (TokenStream, usize, Point) {
        let mut coordinates = nest.geometry.coordinates(self.program, nest.statement, operand);
        let last = coordinates.pop().unwrap_or((Axis::End(0), Point::default())).1;
        let depth = coordinates.iter().map(|(_, point)| point.depth).max().unwrap_or(0);
        let table = nest.statement.operands[operand].table;
        (self.row(table, layout, &self.row_values(nest, operand)), depth, last)
    }

    /// The value of each axis of an operand but the last.
    pub(super) fn row_values(&self, nest: &Nest<'_>, operand: usize) -> Vec<(Axis, TokenStream)> {
        let mut coordinates = nest.geometry.coordinates(self.program, nest.statement, operand);
        coordinates.pop();
        coordinates.into_iter().map(|(axis, point)| (axis, point.tokens())).collect()
    }
}
