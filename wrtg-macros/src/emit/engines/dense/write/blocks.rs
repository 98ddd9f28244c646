//! The loops around the statements.

use super::super::plan::axes::Axis;
use super::super::plan::geometry::Point;
use super::super::plan::schedule::{Block, Direction, Loop};
use super::super::plan::statement::Statement;
use super::Frame;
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
    pub(super) fn outer_values(&self, table: usize, axis: Axis) -> Vec<(Axis, TokenStream)> {
        let outer = self.program.tables[table].axes().into_iter().take_while(|&own| own != axis);
        outer.map(|axis| (axis, Point::of(axis).tokens())).collect()
    }

    /// The line that names the row of a table which the loops around have reached.
    pub(super) fn name_row(&mut self, table: usize) -> TokenStream {
        let steady = self.steady_row(table, &self.outer_values(table, Axis::Index(0)), 0);
        let (variable, row) = (name("row", table), steady.unwrap_or_else(|| self.own_row(table)));
        quote!(let #variable = #row;)
    }

    /// The values of an axis for which a table has items, where the loops around stand.
    pub(super) fn values(&self, table: usize, axis: Axis) -> TokenStream {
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
        let stride = match whole.direction {
            Direction::Up => Some(1),
            Direction::Down => Some(-1),
            Direction::Open => None,
        };
        let item =
            |block: &Block| if let Block::Item(table, _) = block { Some(*table) } else { None };
        let carried = whole.body.iter().filter_map(item).filter(|table| in_rows.contains(table));
        self.frames.push(Frame::new(axis, stride, carried.collect()));
        let body = self.blocks(&whole.body);
        let short = stride.and_then(|_| self.short_body(whole));
        let is_last_track = axis == Axis::End(self.program.model.tracks - 1);
        let steady = (is_last_track && in_rows.is_empty())
            .then(|| self.steady_loop(&whole.body, &quote!(ends_), [&quote!(), &quote!()]));
        let [outside, begin, end] = self.frames.pop().map(|frame| frame.code()).unwrap_or_default();
        if body.is_empty() && pushes.is_empty() {
            return quote!({ #before });
        }
        let (variable, values) =
            (Point::of(axis).tokens(), tables.iter().map(|&table| self.values(table, axis)));
        let mut window = quote!(Window::EMPTY #(.hull(#values))*);
        if axis == Axis::Start(0) {
            window.extend(quote!(.meet(Window::new(strip_.first, Window::FAR))));
        }
        // A scan that only spreads what it finds in its rows has nothing to do before the first item.
        let spreads = in_rows.len() == tables.len() && only_spreads(whole);
        if spreads {
            window.extend(match whole.direction {
                Direction::Down => quote!(.meet(Window::new(0, occupied_.last))),
                _ => quote!(.meet(Window::new(occupied_.first, Window::FAR))),
            });
        }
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
        let turn = quote!(#begin #body #pushes #end);
        let mut scan = quote!(#outside for #variable in #window.#order { #turn });
        if let Some(short) = short {
            let two = self.with_short_body(whole, &window, &turn, &quote!(#begin #short #end));
            scan = quote!(#outside #two);
        }
        if let Some([before, look]) = steady.flatten() {
            scan = quote! {
                #outside
                #before
                let ends_ = #window;
                let mut #variable = ends_.first;
                while #variable <= ends_.last { #look #turn #variable += 1; }
            };
        }
        if self.steady.is_some() {
            scan = Self::steady_scan(tables, scan);
        }
        if spreads {
            let rows = tables.iter().map(|&table| name("row", table));
            scan = quote! {
                let occupied_ = Window::EMPTY #(.hull(tables_[#tables].occupied(#rows)))*;
                if !occupied_.is_empty() { #scan }
            };
        }
        quote!({ #before #scan })
    }

    /// The row of a table that the loops have reached, and the place along it.
    fn place(&self, table: usize) -> (Ident, TokenStream) {
        (name("row", table), Point::of(self.program.tables[table].row_axis()).tokens())
    }

    fn item(&mut self, table: usize, statements: &[Statement]) -> TokenStream {
        let (at, sum, this) = (self.place(table).1, name("sum", table), name("this", table));
        let statements =
            statements.iter().filter(|statement| self.belongs(statement)).collect::<Vec<_>>();
        let code: TokenStream =
            statements.into_iter().map(|statement| self.for_item(statement, &sum)).collect();
        let is_carried = self.frames.last().is_some_and(|frame| frame.carried.contains(&table));
        if self.steady.is_some() && self.registers[table].is_none() {
            return self.steady_item(table, &code, is_carried);
        } else if code.is_empty() && !is_carried {
            return code;
        }
        // An item that this loop does not write may still be read in its next turn.
        let has_strips = self.program.tables[table].row_axis() == Axis::Start(0);
        let otherwise =
            (is_carried && (code.is_empty() || (has_strips && !self.is_in_run))).then(|| {
                let row = self.own_row(table);
                let cursor = self.hoisted(quote!(tables_[#table].cursor(#row)));
                quote!(#this = carried(tables_[#table].read(#cursor, #at));)
            });
        if code.is_empty() {
            return quote!(#otherwise);
        }
        let cursor = self.writer(table);
        let is_held =
            if self.is_inner || self.is_in_run { quote!(true) } else { quote!(#cursor.holds(#at)) };
        let begun = match self.mapped[table] {
            true if self.is_in_run => quote!(tables_[#table].present(#cursor, #at)),
            true => quote!(tables_[#table].resume(job_, #cursor, #at)),
            false => quote!(None),
        };
        let carry = is_carried.then(|| quote!(#this = carried(#sum.as_ref());));
        let keep = match self.registers[table] {
            Some(_) => {
                let register = Self::register_name(table, 0);
                quote!(#register = #sum;)
            }
            None if self.is_in_run && self.mapped[table] => {
                quote!(tables_[#table].replace_present(#cursor, #at, #sum);)
            }
            None => quote!(tables_[#table].write(job_, #cursor, #at, #sum);),
        };
        quote!(if #is_held { let mut #sum = #begun; #code #carry #keep } else { #otherwise })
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
            close_(&mut tables_[..], NonterminalId::new(#first), &[#(#spans),*])?;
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
