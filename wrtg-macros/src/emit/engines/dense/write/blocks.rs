//! The loops around the statements.

use super::super::plan::geometry::Point;
use super::super::plan::schedule::{Block, Direction, Loop};
use super::super::plan::statement::Statement;
use super::super::plan::tables::Axis;
use super::map::Place;
use super::{Writer, name};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Writer<'_> {
    pub(super) fn blocks(&mut self, blocks: &[Block]) -> TokenStream {
        let block = |block: &Block| match block {
            Block::Loop(inner) => self.looped(inner),
            Block::Item(table, statements) => self.item(*table, statements),
            Block::Cycle(items) => self.cycle(items),
        };
        blocks.iter().map(block).collect()
    }

    /// The variables of the loops over a table's axes before `axis`.
    fn outer_values(&self, table: usize, axis: Axis) -> Vec<(Axis, TokenStream)> {
        let outer = self.program.tables[table].axes().into_iter().take_while(|&own| own != axis);
        outer.map(|axis| (axis, Point::of(axis).tokens())).collect()
    }

    /// The line that names the row of a table which the loops around have reached.
    pub(super) fn name_row(&self, table: usize) -> TokenStream {
        let values = self.outer_values(table, self.program.tables[table].row_axis());
        let (variable, row) =
            (name("row", table), self.row(table, &quote!(tables_[#table].layout), &values));
        quote!(let #variable = #row;)
    }

    /// The values of an axis for which a table has items, where the loops around stand.
    fn values(&self, table: usize, axis: Axis) -> TokenStream {
        if self.program.tables[table].row_axis() == axis {
            let row = name("row", table);
            return quote!(#row.window());
        }
        let layout = quote!(tables_[#table].layout);
        let address = self.address(table, &layout, &self.outer_values(table, axis));
        let (is_inside, values) = match axis {
            Axis::End(track) => (quote!(), quote!(#layout.ends(#track, end0_))),
            Axis::Start(track) => {
                let end = Point::of(Axis::End(track)).tokens();
                (
                    quote!(&& #layout.ends(#track, end0_).contains(#end)),
                    quote!(#layout.starts(#track, #end)),
                )
            }
            Axis::Index(index) => (quote!(), quote!(#layout.index(#index))),
        };
        quote!((if #address.is_inside() #is_inside { #values } else { Window::EMPTY }))
    }

    fn looped(&mut self, whole: &Loop) -> TokenStream {
        let (axis, tables) = (whole.axis, &whole.tables);
        let in_rows =
            tables.iter().copied().filter(|&table| self.program.tables[table].row_axis() == axis);
        let in_rows: Vec<usize> = in_rows.collect();
        let mut before: TokenStream = in_rows.iter().map(|&table| self.name_row(table)).collect();
        for (at, map) in whole.maps.iter().enumerate() {
            let is_first = whole.maps[..at].iter().all(|earlier| earlier.head != map.head);
            before.extend(self.for_row(map, Place::Before(is_first)));
        }
        before.extend(whole.chunked.iter().flat_map(|map| self.for_row(map, Place::Chunked)));
        let mut pushes = TokenStream::new();
        for (push, pivot) in &whole.pushes {
            let [begin, turn] = self.for_row(push, Place::Pushed(*pivot));
            before.extend(begin);
            pushes.extend(turn);
        }
        let body = self.blocks(&whole.body);
        if body.is_empty() && pushes.is_empty() {
            return quote!({ #before });
        }
        let (variable, values) =
            (Point::of(axis).tokens(), tables.iter().map(|&table| self.values(table, axis)));
        let mut window = quote!(Window::EMPTY #(.hull(#values))*);
        let (descends, order) = match (whole.direction, axis) {
            (Direction::Open, Axis::Index(index)) => {
                let descends = quote!(descending_ >> #index & 1 == 1);
                (descends.clone(), quote!(directed(#descends)))
            }
            (Direction::Down, _) => (quote!(true), quote!(down())),
            _ => (quote!(false), quote!(up())),
        };
        if let Axis::Index(index) = axis {
            let variable = name("descends", index);
            before.extend(quote!(let #variable = #descends;));
        }
        // A scan that only spreads what it finds in its rows has nothing to do in empty ones.
        if in_rows.len() == tables.len() && only_spreads(whole) {
            let rows = tables.iter().map(|&table| name("row", table));
            window = quote!((if false #(|| tables_[#tables].line(#rows).has_any())* { #window } else { Window::EMPTY }));
        }
        quote!({ #before for #variable in #window.#order { #body #pushes } })
    }

    /// The row of a table that the loops have reached, and the place along it.
    fn place(&self, table: usize) -> (Ident, TokenStream) {
        (name("row", table), Point::of(self.program.tables[table].row_axis()).tokens())
    }

    fn item(&mut self, table: usize, statements: &[Statement]) -> TokenStream {
        let ((row, at), sum) = (self.place(table), name("sum", table));
        let statements =
            statements.iter().filter(|statement| self.belongs(statement)).collect::<Vec<_>>();
        let code: TokenStream =
            statements.into_iter().map(|statement| self.for_item(statement, &sum)).collect();
        if code.is_empty() {
            return code;
        }
        let is_held = if self.is_inner { quote!(true) } else { quote!(#row.slot(#at).is_some()) };
        let begun = if self.mapped[table] {
            quote!(tables_[#table].load(job_, #row, #at))
        } else {
            quote!(None)
        };
        let keep = match self.registers[table] {
            Some(_) => {
                let register = Self::register_name(table, 0);
                quote!(#register = #sum;)
            }
            None => quote!(tables_[#table].save(job_, #row, #at, #sum);),
        };
        quote!(if #is_held { let mut #sum = #begun; #code #keep })
    }

    /// While the items of a cycle are absent, their statements sum just the instances off the cycle.
    fn cycle(&mut self, items: &[(usize, Vec<Statement>)]) -> TokenStream {
        let (mut take, mut add, mut save) =
            (TokenStream::new(), TokenStream::new(), TokenStream::new());
        for (table, statements) in items {
            let ((row, at), sum) = (self.place(*table), name("sum", *table));
            let code: TokenStream =
                statements.iter().map(|statement| self.for_item(statement, &sum)).collect();
            take.extend(quote!(let mut #sum = tables_[#table].take(job_, #row, #at);));
            add.extend(quote!(if #row.slot(#at).is_some() { #code }));
            save.extend(quote!(tables_[#table].save(job_, #row, #at, #sum);));
        }
        let (first, table) = (items[0].0, &self.program.tables[items[0].0]);
        let spans = table.shapes.iter().enumerate().map(|(track, shape)| {
            let start = match table.free_starts[track] {
                true => Point::of(Axis::Start(track)),
                false => Point::default().plus(shape.before.min as i64),
            };
            let (start, end) = (start.tokens(), Point::of(Axis::End(track)).tokens());
            quote!([#start, #end])
        });
        quote!({
            #take #add #save
            if let Err(reason_) = close_(&mut tables_[..], #first, &[#(#spans),*]) { return Err(reason_); }
        })
    }
}

/// Whether each statement in a scan along a span reads an item of the scan's own rows.
fn only_spreads(whole: &Loop) -> bool {
    let spreads = |statement: &Statement| {
        let is_own_row = |operand: usize| {
            let is_level = |track: usize| {
                let [before, after] = statement.around(operand, track);
                (before.max == 0 || whole.axis == Axis::Start(track))
                    && (after.max == 0 || whole.axis == Axis::End(track))
            };
            whole.tables.contains(&statement.operands[operand].table)
                && (0..statement.tracks.len()).all(is_level)
        };
        (0..statement.operands.len()).any(is_own_row)
    };
    let is_item = |block: &Block| matches!(block, Block::Item(_, statements) if statements.iter().all(spreads));
    !matches!(whole.axis, Axis::Index(_))
        && whole.pushes.is_empty()
        && whole.body.iter().all(is_item)
}
