//! What the items in a loop keep outside it: where their rows lie, and the item before.

use super::super::plan::axes::Axis;
use super::super::plan::geometry::Point;
use super::{Writer, name, variables};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// A loop over an axis, while its body is being written.
pub(super) struct Frame {
    axis: Axis,
    /// The lines before the loop, each of which names a cursor.
    cursors: Vec<(Ident, TokenStream)>,
    /// What the axis changes by in each turn, if that is known.
    stride: Option<i64>,
    /// The tables whose item of this turn and of the last are in variables.
    pub carried: Vec<usize>,
}

impl Frame {
    pub fn new(axis: Axis, stride: Option<i64>, carried: Vec<usize>) -> Self {
        Self { axis, cursors: Vec::new(), stride, carried }
    }

    /// The code before the loop, at the start of each turn, and at its end.
    pub fn code(&self) -> [TokenStream; 3] {
        let cursors = self.cursors.iter().map(|(name, cursor)| quote!(let #name = #cursor;));
        let [last, this] = ["last", "this"]
            .map(|kind| Vec::from_iter(self.carried.iter().map(|&t| name(kind, t))));
        [
            quote!(#(#cursors)* #(let mut #last = none(job_);)*),
            quote!(#(let mut #this = none(job_);)*),
            quote!(#(#last = #this;)*),
        ]
    }
}

impl Writer<'_> {
    /// An expression for a cursor. It is a variable outside each loop that does not change it.
    pub(super) fn hoisted(&mut self, cursor: TokenStream) -> TokenStream {
        let used: Vec<String> = variables(&cursor).iter().map(Ident::to_string).collect();
        let is_used = |frame: &Frame| used.contains(&Point::of(frame.axis).tokens().to_string());
        let level = self.frames.iter().rposition(is_used).map_or(0, |level| level + 1);
        let Some(frame) = self.frames.get_mut(level) else { return cursor };
        let text = cursor.to_string();
        let at = frame.cursors.iter().take_while(|known| known.1.to_string() != text).count();
        if at == frame.cursors.len() {
            frame.cursors.push((format_ident!("cursor{level}_{at}_"), cursor));
        }
        let name = &frame.cursors[at].0;
        quote!(#name)
    }

    /// The row of a table that the loops have reached.
    pub(super) fn own_row(&self, table: usize) -> TokenStream {
        let values = self.outer_values(table, self.program.tables[table].row_axis());
        self.row(table, &quote!(tables_[#table].layout), &values)
    }

    /// The cursor that writes that row.
    pub(super) fn writer(&mut self, table: usize) -> TokenStream {
        let row = self.own_row(table);
        self.hoisted(quote!(tables_[#table].writer(#row)))
    }

    /// The variable that may hold the item of a table in `row` at `place`.
    pub(super) fn carried(&self, table: usize, row: &TokenStream, place: &Point) -> Option<Ident> {
        let frame = self.frames.last().filter(|frame| frame.carried.contains(&table))?;
        let is_own = row.to_string() == self.own_row(table).to_string()
            && place.plus(-place.offset) == Point::of(frame.axis);
        let kind = match place.offset {
            0 => "this",
            offset if Some(-offset) == frame.stride => "last",
            _ => return None,
        };
        is_own.then(|| name(kind, table))
    }
}
