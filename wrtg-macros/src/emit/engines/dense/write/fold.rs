//! The innermost loop of a statement for one item, as a call that can add its instances in vectors.

use super::super::plan::geometry::{Line, Point, signed};
use super::nest::Nest;
use super::{Writer, aids_in, name};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use wrtg_core::__private::dense::is_changed;

/// An operand whose row the innermost loop runs along.
pub(super) struct Along {
    pub operand: usize,
    pub place: Point,
}

/// The innermost loop of a nest.
struct Innermost<'n> {
    variable: Ident,
    window: &'n TokenStream,
    lines: &'n [(usize, Line)],
    /// Whether those lines have no test.
    is_total: bool,
}

impl<'n> Innermost<'n> {
    fn of(nest: &'n Nest<'_>) -> Option<Self> {
        let lines = &nest.geometry.lines;
        let inner = &lines[lines.partition_point(|line| line.0 < nest.geometry.depth)..];
        let [(_, Line::Loop(variable, window)), lines @ ..] = inner else { return None };
        let is_total = lines.iter().all(|line| matches!(line.1, Line::Do(_)));
        Some(Self { variable: format_ident!("{variable}"), window, lines, is_total })
    }
}

impl Writer<'_> {
    /// Whether the code at hand adds instances, and has states to tell which children are present.
    fn may_fold(&self) -> bool {
        !self.is_backward && self.steady.is_none()
    }

    /// The closure that gives the `term` of one turn of the innermost loop, from these operands, and
    /// the lines that lend it what it needs.
    fn turn(
        &self,
        nest: &Nest<'_>,
        innermost: &Innermost<'_>,
        operands: impl Iterator<Item = usize>,
        term: &TokenStream,
    ) -> [TokenStream; 2] {
        let body = self.nested(nest, innermost.lines, quote!(if true { return Some(#term); }));
        let (variable, aids) = (&innermost.variable, aids_in(&body));
        let children = operands.map(|operand| name("child", operand));
        [
            quote!(#[inline(always)] move |job_, #variable, [#(#children),*]| { #body None }),
            quote!(let tables_ = &*tables_; #(let #aids = &mut *#aids;)*),
        ]
    }

    /// The innermost loop as a call of `add_each`, if it can be one. Only with `may_be_long` does
    /// that get a vector loop.
    pub(super) fn fold(
        &self,
        nest: &Nest<'_>,
        along: &[Along],
        (sum, term): (&Ident, &TokenStream),
        may_be_long: bool,
    ) -> Option<TokenStream> {
        let (statement, innermost) = (nest.statement, Innermost::of(nest)?);
        if !self.may_fold() || statement.operands.iter().any(|operand| operand.check.is_some()) {
            return None;
        }
        let is_long = may_be_long && statement.may_have_many_instances(self.program);
        let rows = along.iter().map(|own| {
            let (line, offset) = (name("line", own.operand), signed(own.place.offset));
            let table = statement.operands[own.operand].table;
            quote!((tables_[#table].view(#line), #offset))
        });
        let [turn, lend] = self.turn(nest, &innermost, along.iter().map(|own| own.operand), term);
        let Innermost { window, is_total, .. } = innermost;
        Some(quote! {
            #lend
            add_each::<#is_total, #is_long, _, _, _>((simd_, job_), &mut #sum, #window, [#(#rows),*], #turn);
        })
    }

    /// If the innermost loop is over a pick, and each operand that is `late` moves in step with
    /// that: an expression that adds all instances through `add_present` or `add_strided`,
    /// and tells whether it could.
    pub(super) fn fold_picks(
        &self,
        nest: &Nest<'_>,
        (along, late): (&[Along], &[usize]),
        (sum, term): (&Ident, &TokenStream),
    ) -> Option<TokenStream> {
        let (statement, innermost) = (nest.statement, Innermost::of(nest)?);
        let (rule, written) =
            (&self.program.model.rules[statement.rule], &self.program.expressions[statement.rule]);
        let (variable, picks) = (&innermost.variable, self.computed_picks(nest));
        let is_over_pick = (0..rule.picks.len()).any(|at| name("pick", at) == *variable);
        // A computed pick runs only where the guard holds.
        if !self.may_fold() || !is_over_pick || !(innermost.is_total || picks.is_empty()) {
            return None;
        }
        let changes = nest.geometry.changes(self.program, statement, Some(nest.geometry.depth - 1));
        let operands: Vec<usize> =
            along.iter().map(|own| own.operand).chain(late.to_vec()).collect();
        let (mut rows, mut reversed, mut unchecked, mut is_strided) =
            (Vec::new(), 0_u64, 0_u64, false);
        for (rank, &at) in operands.iter().enumerate() {
            let (operand, table) = (&statement.operands[at], statement.operands[at].table);
            let own = operand.first_pick?..operand.first_pick? + self.program.tables[table].indices;
            let moves = |pick: usize| match rule.picks[pick].choice.is_computed() {
                true => is_changed(written.picks[pick], changes),
                false => nest.geometry.picks[pick].depth == nest.geometry.depth,
            };
            let moving: Vec<usize> = own.clone().filter(|&pick| moves(pick)).collect();
            let slope = |pick: usize| match rule.picks[pick].choice.is_computed() {
                true => written.slopes[pick],
                false => Some(1),
            };
            let slopes = moving.iter().map(|&pick| slope(pick)).collect::<Option<Vec<_>>>()?;
            if moving.is_empty() || (operand.check.is_some() && self.mapped[table]) {
                return None;
            }
            is_strided |= moving != [own.end - 1];
            reversed |= u64::from(slopes[0] < 0) << rank;
            unchecked |= u64::from(operand.check.is_none()) << rank;
            let (row, _, place) = self.operand_row(nest, at, &quote!(tables_[#table].layout));
            rows.push((quote!(tables_[#table]), row, place.tokens()));
        }
        let [turn, lend] = self.turn(nest, &innermost, operands.into_iter(), term);
        let (Innermost { window, is_total, .. }, picks) =
            (&innermost, picks.into_iter().map(|line| (0, line)).collect::<Vec<_>>());
        let call = if is_strided {
            let tables = rows.iter().map(|own| &own.0);
            let slots = rows.iter().map(|(_, row, place)| quote!(#row.slot(#place)));
            let slots = self.nested(nest, &picks, quote!([#(#slots),*]));
            quote! {
                add_strided::<#unchecked, _, _, _>(job_, &mut #sum, picks_, ([#(&#tables),*], #[inline(always)] |#variable| { #slots }), #turn)
            }
        } else {
            let views = rows
                .iter()
                .map(|(table, row, place)| quote!((#table.view(#table.cursor(#row)), #place)));
            let call = quote! {
                add_present::<#is_total, #reversed, #unchecked, _, _, _>((simd_, job_), &mut #sum, picks_, [#(#views),*], #turn)
            };
            let call = self.nested(nest, &picks, call);
            quote!({ let #variable = picks_.first; #call })
        };
        (!rows.is_empty())
            .then(|| quote!(({ let picks_ = #window; #lend picks_.is_empty() || #call })))
    }
}
