//! What the items in a loop keep outside it: where their rows lie, and the item before.

use super::super::plan::geometry::Point;
use super::{Frame, Writer, name, variables};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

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
