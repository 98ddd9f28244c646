//! The loop over the columns, and the items that it keeps in local variables.
//!
//! A table with one item in each column, which is read only a few columns back, needs no memory
//! while the loop runs. If all tables are like that, the columns far from both ends of the input
//! get a copy of the body without tests of lengths, which runs while all those items are present:
//!
//! ```text
//! load the last columns into variables
//! while columns are left:
//!     while the column is an inner one and the variables have values:  the short body
//!     the whole body
//! store the last columns
//! ```

use super::super::plan::Plan;
use super::super::plan::axes::Axis;
use super::super::plan::geometry::signed;
use super::super::plan::schedule::Block;
use super::super::plan::statement::{Statement, total};
use super::Frame;
use super::{Writer, name};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// The farthest back that a table in variables may be read.
const FARTHEST: usize = 4;

impl Plan<'_> {
    /// For each table that can stay in variables, how many columns back it is read.
    pub fn registers(&self) -> Vec<Option<usize>> {
        let mut registers = vec![None; self.program.tables.len()];
        for block in self.column.iter().flatten() {
            if let Block::Item(table, _) = *block {
                let mut distances =
                    self.program.uses(table).map(|(statement, at)| statement.around(at, 0)[1]);
                registers[table] = distances.try_fold(0, |most, distance| {
                    (distance.is_fixed() && distance.max <= FARTHEST)
                        .then_some(distance.max.max(most))
                });
            }
        }
        registers
    }
}

impl Writer<'_> {
    /// The variable that holds a table's item `back` columns before the current one.
    pub(super) fn register_name(table: usize, back: usize) -> Ident {
        format_ident!("item{table}_{back}_")
    }

    /// The variable that holds an operand, if one does.
    pub(super) fn register(&self, statement: &Statement, operand: usize) -> Option<Ident> {
        let table = statement.operands[operand].table;
        self.registers[table]
            .map(|_| Self::register_name(table, statement.around(operand, 0)[1].max))
    }

    /// Whether a statement can have an instance in the items that the code at hand is for.
    pub(super) fn belongs(&self, statement: &Statement) -> bool {
        let is_sliding = !self.program.tables[statement.head].shapes[0].before.is_fixed();
        if self.is_in_run {
            return !statement.is_base_case(self.program);
        }
        !self.is_inner
            || self.steady.is_some()
            || (self.program.is_open(statement.head, 0)
                && (is_sliding || !total(&statement.tracks[0]).is_finite()))
    }

    /// How many columns at the start and at the end of the input are no inner ones; `None` if the
    /// body gets no copy.
    fn margins(&self) -> Option<[i64; 2]> {
        let program = self.program;
        let is_in_variables = |statement: &Statement| self.registers[statement.head].is_some();
        if program.model.is_parametric() || !program.statements.iter().all(is_in_variables) {
            return None;
        }
        program.margins(&program.statements, 0)
    }

    /// The code that empties the slots which a column of a table takes over from an earlier one.
    fn recycle(&mut self, table: usize) -> TokenStream {
        if self.program.tables[table].row_axis() != Axis::End(0) {
            return quote!(tables_[#table].begin_column(job_, end0_););
        }
        let cursor = self.writer(table);
        quote!(if #cursor.holds(end0_) { tables_[#table].remove(job_, #cursor, end0_); })
    }

    /// The loop over `columns_`.
    pub(super) fn columns(&mut self, column: &[Block]) -> TokenStream {
        let (mut before, mut begin, mut shift, mut after) =
            (quote!(), quote!(), quote!(), quote!());
        let (algebra, mut present) = (&self.sites.reader.context.algebra, Vec::new());
        let mut recycle = TokenStream::new();
        self.frames.push(Frame::new(Axis::End(0), Some(1), Vec::new()));
        for (table, own) in self.program.tables.iter().enumerate() {
            if own.row_axis() == Axis::End(0) {
                before.extend(self.name_row(table));
            }
            let Some(depth) = self.registers[table] else {
                recycle.extend(self.program.rolls(table).then(|| self.recycle(table)));
                continue;
            };
            let (row, current) = (name("row", table), Self::register_name(table, 0));
            begin.extend(quote!(let mut #current: Option<Value<Self, #algebra>> = None;));
            for back in (1..=depth.max(1)).rev() {
                let ([own, later], distance) = (
                    [back, back - 1].map(|back| Self::register_name(table, back)),
                    signed(back as i64),
                );
                let stored = match back <= depth {
                    true => {
                        quote!(tables_[#table].read(tables_[#table].writer(#row), columns_.first - #distance).cloned())
                    }
                    false => quote!(None),
                };
                before.extend(quote!(let mut #own = #stored;));
                shift.extend(quote!(#own = #later;));
                after.extend(quote! {
                    let column_ = columns_.last + 1 - #distance;
                    if column_ >= columns_.first {
                        tables_[#table].begin_column(job_, column_);
                        tables_[#table].save(job_, #row, column_, #own);
                    }
                });
                present.extend((back <= depth && self.program.is_open(table, 0)).then_some(own));
            }
        }
        let body = self.blocks(column);
        let inner = self.margins().map(|[first, last]| {
            self.is_inner = true;
            let (body, [first, last]) = (self.blocks(column), [first, last].map(signed));
            self.is_inner = false;
            quote! {
                if end0_ >= #first {
                    let last_ = columns_.meet(Window::new(0, tokens0_ - #last)).last;
                    while end0_ < last_ #(&& #present.is_some())* { #begin #body #shift end0_ += 1; }
                }
            }
        });
        let steady = (self.program.model.tracks == 1)
            .then(|| self.steady_loop(column, &quote!(columns_), [&begin, &shift]));
        let [patience, steady] = steady.flatten().unwrap_or_default();
        let [cursors, ..] = self.frames.pop().map(|frame| frame.code()).unwrap_or_default();
        quote! {
            #before
            #cursors
            #patience
            let mut end0_ = columns_.first;
            while end0_ <= columns_.last { #inner #steady #recycle #begin #body #shift end0_ += 1; }
            #after
        }
    }
}
