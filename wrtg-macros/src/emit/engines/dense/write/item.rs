//! A statement for one item: the nest that a person writes.
//!
//! ```text
//! for each split, then each free pick:
//!     as soon as it is known: look for a child, run a test, and go on only if that succeeds
//!     compute the other picks, and look for their children
//!     sum = sum ⊕ operator(children)
//! ```

use super::super::plan::axes::Axis;
use super::super::plan::geometry::{Geometry, Line, Point, signed};
use super::super::plan::statement::Statement;
use super::fold::Along;
use super::nest::Nest;
use super::{Writer, name, variables};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use wrtg_core::__private::{Choice, Piece, PieceSymbol};

impl Writer<'_> {
    /// The code that adds a statement's instances to the variable `sum`.
    pub(super) fn for_item(&mut self, statement: &Statement, sum: &Ident) -> TokenStream {
        let geometry =
            Geometry::new(self.program, statement, None, (None, self.is_inner || self.is_in_run));
        let mut nest = Nest { statement, geometry };
        let innermost = nest.geometry.depth;
        for at in 0..nest.geometry.lines.len() {
            if let (depth, Line::Within(pick)) = nest.geometry.lines[at] {
                let window = self.within(&nest, pick, depth);
                nest.geometry.lines[at].1 = Line::Loop(name("pick", pick).to_string(), window);
            }
        }
        let is_late = |at: &usize| {
            statement.is_computed(self.program, *at) || statement.operands[*at].check.is_some()
        };
        let (late, early): (Vec<usize>, Vec<usize>) =
            (0..statement.operands.len()).partition(is_late);
        let (mut depths, mut along) = (vec![innermost; statement.operands.len()], Vec::new());
        for at in early {
            depths[at] = self.find_operand(&mut nest, at, (0, &mut along), None);
        }

        let assumed = self.assumed_regions(&nest);
        nest.push(innermost, Line::Do(assumed));

        // Patterns can go in any order. A part of the guard stays after all that comes before it.
        let tests = &self.program.expressions[statement.rule].tests;
        let mut deepest = 0;
        for &test in &statement.tests {
            if self.is_in_run && tests[test].fixed.is_some() {
                continue;
            }
            let watched = self.watched(statement, test).into_iter().map(|at| depths[at]);
            let own = watched.fold(self.depth(&nest, tests[test].reads), usize::max);
            deepest = deepest.max(own);
            let depth = if tests[test].is_pattern { own } else { deepest };
            let holds = self.hold(&nest, &[test], depth);
            nest.push(depth, Line::When(holds));
        }
        let children = (0..statement.operands.len()).map(|at| name("child", at));
        let term = if statement.applies {
            let (rule, places, weight) =
                (statement.rule, self.places(&nest, innermost), self.weight_of_item(&nest));
            let (site, rule) = (self.site(rule, u64::MAX, quote!(places_)), rule.index());
            quote!({
                let places_ = #places;
                apply::<_, _, #rule, _>(job_, #site, #weight, [#(#children),*])
            })
        } else {
            quote!(Clone::clone(child0_))
        };
        let at_once = self.fold_picks(&nest, (&along, &late), (sum, &term));

        for line in self.computed_picks(&nest) {
            nest.push(innermost, line);
        }
        for at in late {
            let mut check = self.check_order(&nest, at).filter(|_| !self.is_backward);
            // Unless maps add to its table, an item that is present is finished.
            if self.mapped[statement.operands[at].table] {
                check.take().into_iter().for_each(|check| nest.push(innermost, Line::Do(check)));
            }
            self.find_operand(&mut nest, at, (innermost, &mut along), check);
        }

        let opened = nest.geometry.lines.partition_point(|line| line.0 < innermost);
        let mut inner = self.fold(&nest, &along, (sum, &term), at_once.is_none()).unwrap_or_else(|| {
            let body = match self.is_backward {
                true => self.hand_down(&nest, &term),
                false => quote!(if !is_spent(job_) { let term_ = #term; add(job_, &mut #sum, term_); }),
            };
            let mut lines = nest.geometry.lines[opened..].to_vec();
            for Along { operand, place } in along.iter().rev() {
                let (table, position) = (statement.operands[*operand].table, place.tokens());
                let (child, line) = (name("child", *operand), name("line", *operand));
                let found = match self.steady {
                    Some(_) => Line::Do(quote!(let #child = #line.held(#position);)),
                    None => Line::When(quote!(let Some(#child) = tables_[#table].read(#line, #position))),
                };
                lines.insert(1, (innermost, found));
            }
            self.nested(&nest, &lines, body)
        });
        if let Some(at_once) = at_once {
            inner = quote!(let is_added_ = #at_once; if !is_added_ { #inner });
        }
        let lines = self.nested(&nest, &nest.geometry.lines[..opened], inner);
        quote!({ #lines })
    }

    /// The code that spares the regions which a loop cuts their checks of bounds.
    fn assumed_regions(&self, nest: &Nest<'_>) -> TokenStream {
        let (program, Nest { statement, geometry }) = (self.program, nest);
        if !statement.applies
            || geometry.depth == 0
            || program.unread.iter().any(|own| own.0 == statement.rule)
        {
            return TokenStream::new();
        }
        let pieces = program.model.rules[statement.rule].pieces.iter();
        let regions = pieces.zip(geometry.pieces(program, statement));
        let regions = regions.filter(|(piece, _)| !matches!(piece.symbol, PieceSymbol::Token(..)));
        let assume = |(piece, ends): (&Piece, [Point; 2])| {
            let (least, tokens) = (piece.length.min, name("tokens", piece.component));
            let ends = ends.map(|end| match (program.mirrored[piece.component], end.tokens()) {
                (true, end) => quote!((#tokens - #end) as usize),
                (false, end) => quote!(#end as usize),
            });
            quote!(assume_region([#(#ends),*], #least, #tokens);)
        };
        regions.map(assume).collect()
    }

    /// Adds the lines that find an operand's value, within at least `least` loops. It gives the
    /// number that they are within. One that the innermost loop runs `along` is only listed there.
    /// The `check` runs if it is absent.
    fn find_operand(
        &mut self,
        nest: &mut Nest<'_>,
        operand: usize,
        (least, along): (usize, &mut Vec<Along>),
        check: Option<TokenStream>,
    ) -> usize {
        let (table, child) = (nest.statement.operands[operand].table, name("child", operand));
        if let Some(register) = self.register(nest.statement, operand) {
            nest.push(0, Line::When(quote!(let Some(#child) = &#register)));
            return 0;
        }
        let (row, depth, at) = self.operand_row(nest, operand, &quote!(tables_[#table].layout));
        let (line, position) = (name("line", operand), at.tokens());
        let back = nest.statement.around(operand, self.program.model.tracks - 1)[1].max;
        let steady = self.steady_row(table, &self.row_values(nest, operand), back);
        let mut cursor = steady.unwrap_or(quote!(tables_[#table].cursor(#row)));
        let is_written = self.frames.last().is_some_and(|frame| frame.carried.contains(&table))
            && row.to_string() == self.own_row(table).to_string();
        if self.steady.is_some() && is_written {
            cursor = name("row", table).into_token_stream();
        } else if depth == 0 && !nest.statement.has_computed_row(self.program, operand) {
            cursor = self.hoisted(cursor);
        }
        let is_hoisted = syn::parse2::<Ident>(cursor.clone()).is_ok();
        let depth = depth.max(least);
        if at.depth <= depth {
            let mut found = self.read(table, &cursor, &position);
            let axis = self.program.tables[nest.statement.head].row_axis();
            if let Some(carried) = self.carried(table, &row, &at) {
                found = quote!((if is_carried(job_) { Option::as_ref(&#carried) } else { #found }));
            } else if self.is_in_run
                && is_hoisted
                && matches!(axis, Axis::Index(_))
                && at.plus(-at.offset) == Point::of(axis)
            {
                let offset = signed(at.offset);
                self.held.push(quote!(#cursor.window().minus(Window::at(#offset))));
                found = match self.steady {
                    Some(_) => quote!(Some(#cursor.held(#position))),
                    None => quote!(tables_[#table].read_held(#cursor, #position)),
                };
            }
            if let Some(check) = check {
                found = quote!(({ let found_ = #found; if found_.is_none() { cold_path(); #check } found_ }));
            }
            nest.push(depth, Line::When(quote!(let Some(#child) = #found)));
            return depth;
        }
        nest.push(depth, Line::Do(quote!(let #line = #cursor;)));
        // A loop along the row need not leave it.
        let last = self.program.tables[table].indices.checked_sub(1);
        let is_free = last.is_some_and(|last| {
            nest.statement.choice(self.program, operand, last) == Choice::Every
        });
        let mut is_held = false;
        for (_, own) in &mut nest.geometry.lines {
            if let Line::Loop(variable, window) = own
                && at.variable.as_ref() == Some(variable)
            {
                let offset = signed(at.offset);
                // A row has all the indices that its own pick can take.
                *window = match is_free && !variables(window).iter().any(|name| name == "window") {
                    true => quote!(#line.window()),
                    false => quote!(#window.meet(#line.window().minus(Window::at(#offset)))),
                };
                is_held = true;
            }
        }
        if is_held && at.depth == nest.geometry.depth {
            along.push(Along { operand, place: at.clone() });
        } else {
            let found = self.read(table, &quote!(#line), &position);
            nest.push(at.depth, Line::When(quote!(let Some(#child) = #found)));
        }
        at.depth
    }

    /// The value of an item, if it has one.
    fn read(&self, table: usize, cursor: &TokenStream, position: &TokenStream) -> TokenStream {
        match self.steady {
            Some(_) => quote!(#cursor.get(#position)),
            None => quote!(tables_[#table].read(#cursor, #position)),
        }
    }

    /// The code that gives the sweep up if an operand exists and is not finished yet.
    fn check_order(&self, nest: &Nest<'_>, operand: usize) -> Option<TokenStream> {
        let (statement, geometry) = (nest.statement, &nest.geometry);
        let (count, is_earlier) = statement.operands[operand].check?;
        let (mut conditions, mut pairs) = (Vec::new(), Vec::new());
        for (track, boundaries) in geometry.boundaries.iter().enumerate() {
            let at = statement.stretch_of(operand, track);
            for (own, whole) in [(at, 0), (at + 1, boundaries.len() - 1)] {
                let [own, whole] = [own, whole].map(|at| &boundaries[at]);
                let (left, right) = (own.tokens(), whole.tokens());
                conditions.extend((own != whole).then(|| quote!(#left == #right)));
            }
        }
        let table = statement.operands[operand].table;
        for (axis, point) in geometry.coordinates(self.program, statement, operand) {
            let Axis::Index(index) = axis else { continue };
            let (own, head, descends) =
                (point.tokens(), Point::of(axis).tokens(), name("descends", index));
            if statement.choice(self.program, operand, index) != Choice::Every {
                conditions.push(quote!(tables_[#table].layout.index(#index).contains(#own)));
            }
            pairs.extend((index < count).then(|| quote!((#own, #head, #descends))));
        }
        Some(quote! {
            if true #(&& #conditions)* {
                check_order([#(#pairs),*], #is_earlier)?;
            }
        })
    }
}
