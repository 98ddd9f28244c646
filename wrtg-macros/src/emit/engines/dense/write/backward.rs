//! The sweep with every loop and sequence reversed, which hands expected numbers down from each
//! item to its children. The statements find their instances just as they do going forwards.

use super::super::plan::axes::Axis;
use super::super::plan::geometry::Point;
use super::super::plan::schedule::{Block, Direction, Loop, can_map};
use super::super::plan::statement::Statement;
use super::Frame;
use super::map::Place;
use super::nest::Nest;
use super::{Writer, name};
use proc_macro2::TokenStream;
use quote::quote;

impl Writer<'_> {
    /// The loop over `columns_`, downwards.
    pub(super) fn columns_backwards(&mut self, column: &[Block]) -> TokenStream {
        let tables = 0..self.program.tables.len();
        let along = tables.filter(|&table| self.program.tables[table].row_axis() == Axis::End(0));
        let rows: TokenStream = along.map(|table| self.name_row(table)).collect();
        self.frames.push(Frame::new(Axis::End(0), None, Vec::new()));
        let body = self.blocks_backwards(column);
        let [cursors, ..] = self.frames.pop().map(|frame| frame.code()).unwrap_or_default();
        quote!(#rows #cursors for end0_ in columns_.down() { #body })
    }

    fn blocks_backwards(&mut self, blocks: &[Block]) -> TokenStream {
        let block = |block: &Block| match block {
            Block::Loop(inner) => self.loop_backwards(inner),
            Block::Item(table, statements) => self.item_backwards(*table, statements),
            Block::Cycle(_) => unreachable!("a looping grammar gets no backward sweep"),
        };
        blocks.iter().rev().map(block).collect()
    }

    fn loop_backwards(&mut self, whole: &Loop) -> TokenStream {
        let (axis, tables) = (whole.axis, &whole.tables);
        let in_rows = tables.iter().filter(|&&table| self.program.tables[table].row_axis() == axis);
        let mut before: TokenStream = in_rows.map(|&table| self.name_row(table)).collect();
        let mut pushes = TokenStream::new();
        for (push, pivot) in &whole.pushes {
            let [begin, turn] = self.for_row(push, Place::Pushed(*pivot));
            before.extend(begin);
            pushes.extend(turn);
        }
        self.frames.push(Frame::new(axis, None, Vec::new()));
        let scanned =
            whole.neighbourly(self.program).filter(|own| can_map(self.program, own, None));
        let body = self.blocks_backwards(if scanned.is_some() { &[] } else { &whole.body });
        let [cursors, ..] = self.frames.pop().map(|frame| frame.code()).unwrap_or_default();
        let order = match (whole.direction, axis) {
            (Direction::Open, Axis::Index(index)) => {
                quote!(directed(descending_ >> #index & 1 == 0))
            }
            (Direction::Down, _) => quote!(up()),
            _ => quote!(down()),
        };
        let (variable, values) =
            (Point::of(axis).tokens(), tables.iter().map(|&table| self.values(table, axis)));
        let scan = (!body.is_empty() || !pushes.is_empty())
            .then(|| quote!(#cursors for #variable in Window::EMPTY #(.hull(#values))*.#order { #pushes #body }));
        let chunked = whole.chunked.iter().map(|map| (map, Place::Chunked));
        let chunked = chunked.chain(scanned.map(|map| (map, Place::Scanned)));
        let maps = chunked.chain(whole.maps.iter().map(|map| (map, Place::Before(false))));
        let maps: TokenStream = maps.flat_map(|(map, place)| self.for_row(map, place)).collect();
        quote!({ #before #scan #maps })
    }

    fn item_backwards(&mut self, table: usize, statements: &[Statement]) -> TokenStream {
        let code: TokenStream = statements
            .iter()
            .map(|statement| self.for_item(statement, &name("sum", table)))
            .collect();
        if code.is_empty() {
            return code;
        }
        let (row, at) =
            (self.own_row(table), Point::of(self.program.tables[table].row_axis()).tokens());
        let cursor = self.hoisted(quote!(tables_[#table].cursor(#row)));
        quote! {
            if let Some(head_) = expected_.head(#table, &tables_[#table], tables_[#table].read(#cursor, #at)) { #code }
        }
    }

    /// The code that hands on the share of one instance, whose value is `term`.
    pub(super) fn hand_down(&self, nest: &Nest<'_>, term: &TokenStream) -> TokenStream {
        let (statement, rule) = (nest.statement, nest.statement.rule.index());
        let tables = statement.operands.iter().map(|operand| operand.table);
        let children = (0..statement.operands.len()).map(|at| name("child", at));
        let count = statement.applies.then(|| {
            let places = self.all_places(nest);
            quote!(expected_.count(RuleId::new(#rule), share_); expected_.report(RuleId::new(#rule), share_, || #places);)
        });
        quote! {
            let share_ = share(job_, head_, &#term);
            #(expected_.add(#tables, &tables_[#tables], #children, share_);)*
            #count
        }
    }

    /// The same for the lanes of a step, once their shares are known. `moves` says of each operand
    /// whether it moves with the lane. In a scan only their fractions of their heads are known.
    pub(super) fn hand_down_lanes(
        &self,
        nest: &Nest<'_>,
        moves: &[bool],
        is_scan: bool,
    ) -> TokenStream {
        let (statement, rule) = (nest.statement, nest.statement.rule.index());
        let operands = statement.operands.iter().enumerate().map(|(at, operand)| {
            let (table, child) = (operand.table, name("child", at));
            let rank = moves[..at].iter().filter(|&&moves| moves).count();
            match moves[at] {
                true => quote!(expected_.add_lanes(#table, &tables_[#table], step_.first_child(#rank), step_.lanes());),
                false => quote!(expected_.add(#table, &tables_[#table], #child, share_);),
            }
        });
        let count = statement.applies.then(|| {
            let places = self.all_places(nest);
            quote!(expected_.count(RuleId::new(#rule), share_); expected_.report_lanes(RuleId::new(#rule), step_.lanes(), |lane_| #places);)
        });
        let (head, total) = (statement.head, quote!(let share_ = expected_.total(step_.lanes());));
        match is_scan {
            true => quote!(expected_.pass_along(#head, &tables_[#head], &step_); #total #count),
            false => quote!(#total #(#operands)* #count),
        }
    }
}
