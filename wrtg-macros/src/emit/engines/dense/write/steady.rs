//! Loops over rows of a family that have the same items present. One reads such rows, within a map.
//! The other writes them, within the loop over the ends on the last track:
//!
//! ```text
//! now and then, if the rows are short and the last few are alike:
//!     for each end, until an item has no value or another table's rows change:  the steady body
//!     write the states of the rows that it has finished
//! ```

use super::super::plan::axes::Axis;
use super::super::plan::geometry::{Line, Point, signed};
use super::super::plan::schedule::Block;
use super::super::plan::steady::SteadyBody;
use super::nest::Nest;
use super::{Source, Writer, name};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

impl Writer<'_> {
    /// The row with these `coordinates` of all axes but the index, which lies at most `back` ends
    /// before the current one.
    pub(super) fn steady_row(
        &mut self,
        table: usize,
        coordinates: &[(Axis, TokenStream)],
        back: usize,
    ) -> Option<TokenStream> {
        let ((_, end), outer) = coordinates.split_last()?;
        let address = self.address(table, &quote!(tables_[#table].layout), outer);
        let sources = self.steady.as_mut()?;
        let is_other = |own: &&Source| own.address.to_string() != address.to_string();
        let at = sources.iter().take_while(is_other).count();
        if at == sources.len() {
            sources.push(Source { table, address, back });
        }
        sources[at].back = sources[at].back.max(back);
        let steady = name("steady", at);
        Some(quote!(#steady.row(#end)))
    }

    /// For a loop over the `ends` on the last track whose body is `blocks`: the line before it, and
    /// the code that begins each turn. A steady turn runs between the lines `around` it.
    pub(super) fn steady_loop(
        &mut self,
        blocks: &[Block],
        ends: &TokenStream,
        [begin, end]: [&TokenStream; 2],
    ) -> Option<[TokenStream; 2]> {
        let body = SteadyBody::of(self.program, blocks, &|table| self.registers[table].is_some())?;
        let track = self.program.model.tracks - 1;
        let (now, tokens) = (Point::of(Axis::End(track)).tokens(), name("tokens", track));
        // With one track the margins see to this.
        let outer = |statements: &[_]| match track {
            0 => Vec::new(),
            _ => statements.iter().map(|statement| self.fits(statement)).collect(),
        };
        let (fits, base_cases) = (outer(&body.kept), outer(&body.left_out));

        self.steady = Some(Vec::new());
        for &table in &body.families {
            self.steady_row(table, &self.outer_values(table, Axis::Index(0)), 0);
        }
        self.is_inner = true;
        let turn = self.blocks(&body.blocks);
        self.is_inner = false;
        let sources = self.steady.take()?;
        self.has_steady_rows = true;

        let (own, needs_all) = (body.families.len(), body.needs_all);
        let names: Vec<_> = (0..sources.len()).map(|at| name("steady", at)).collect();
        let found = sources.iter().enumerate().map(|(at, Source { table, address, back })| {
            let (first, is_finished) = (signed(*back as i64 + 1), at >= own);
            let (last, needs_all) = (signed((!is_finished).into()), needs_all && !is_finished);
            let known = quote!(Window::new(#now - #first, #now - #last));
            quote!(tables_[#table].steady(#address.rows(#track), #known, [#is_finished, #needs_all]))
        });
        let (families, written) = (&body.families, &names[..own]);
        let (longest, [first, last]) = (body.longest.min(1 << 30), body.margins.map(signed));
        let algebra = &self.sites.reader.context.algebra;
        let before = quote! {
            let is_short_ = true #(&& tables_[#families].layout.index(0).len() <= #longest)*;
            let mut patience_ = Patience::new(if is_short_ { #first + 1 } else { Window::FAR });
        };
        let look = quote! {
            if const { can_be_steady::<Value<Self, #algebra>>() } && patience_.is_due(#now) {
                let (first_, last_) = (#now, #ends.meet(Window::new(0, #tokens - #last)).last);
                if last_ - first_ >= 2 #(&& #fits)* #(&& !#base_cases)* {
                    'steady_: {
                        #(let Some(#names) = #found else { break 'steady_ };)*
                        let last_ = Window::at(last_) #(.meet(Window::new(0, #names.last)))*.last;
                        'turns_: while #now <= last_ { #begin #turn #end #now += 1; }
                        #(tables_[#families].settle(&#written, Window::new(first_, #now - 1));)*
                        patience_.reward(#now - first_);
                    }
                    if #now > #ends.last {
                        break;
                    }
                }
            }
        };
        Some([before, look])
    }

    /// The loop of a map over a split, with a second part for the child's rows that are alike, if it
    /// is a plain one along an index. Its `lines` end with the two that find the child's row.
    pub(super) fn over_alike_rows(
        &self,
        nest: &Nest<'_>,
        lines: &[(usize, Line)],
        map: &TokenStream,
        [steps, add]: [&TokenStream; 2],
    ) -> Option<TokenStream> {
        let (statement, track) = (nest.statement, self.program.model.tracks - 1);
        let ([operand], [(_, Line::Loop(variable, window)), inner @ ..]) =
            (&statement.operands[..], lines)
        else {
            return None;
        };
        let (table, coordinates) =
            (operand.table, nest.geometry.coordinates(self.program, statement, 0));
        let [outer @ .., (Axis::End(_), end), (Axis::Index(0), index)] = &coordinates[..] else {
            return None;
        };
        let is_plain = nest.geometry.depth == 1
            && end.variable.as_ref() == Some(variable)
            && outer.iter().all(|(_, point)| point.depth == 0)
            && (index.is_lane && index.variable.is_none());
        if !is_plain || (track == 0 && self.program.rolls(table)) {
            return None;
        }
        let source = if table == statement.head {
            quote!(others_)
        } else {
            name("table", table).into_token_stream()
        };
        let outer = &self.row_values(nest, 0)[..outer.len()];
        let address = self.address(table, &quote!(#source.layout()), outer);
        let (variable, offset, shift, end) =
            (format_ident!("{variable}"), signed(end.offset), index.shift(), end.tokens());
        let anywhere = self.nested(nest, inner, steps.clone());
        let add = quote!(let step_ = alike_.step(#end, #shift, lanes_); #add);
        let within = self.nested(nest, &inner[..inner.len() - 2], add);
        Some(quote! {
            let mut splits_ = #window;
            let alike_ = #source.alike(#address.rows(#track), splits_.plus(Window::at(#offset)));
            let found_ = lanes_.meet(alike_.run().minus(Window::at(#shift)));
            while !splits_.is_empty() {
                let #variable = splits_.first;
                if alike_.ends().contains(#end) && sums_.is_full::<#map>(seeks_runs_, found_) {
                    let lanes_ = found_;
                    for #variable in splits_.up() { #within }
                    break;
                }
                splits_.first += 1;
                #anywhere
            }
        })
    }

    /// The `scan` of the steady rows of some tables, which ends the steady loop if it gives up.
    pub(super) fn steady_scan(tables: &[usize], scan: TokenStream) -> TokenStream {
        let whole = tables.iter().fold(quote!({ #scan true }), |inner, &table| {
            let row = name("row", table);
            quote!(#row.alone((simd_, job_), #[inline(always)] |#row| #inner))
        });
        quote!(let is_finished_ = #whole; if !is_finished_ { break 'turns_; })
    }

    /// One item of a family in a steady row, which is the sum of the instances that `code` adds.
    pub(super) fn steady_item(
        &self,
        table: usize,
        code: &TokenStream,
        is_carried: bool,
    ) -> TokenStream {
        let [row, sum, this] = ["row", "sum", "this"].map(|kind| name(kind, table));
        let is_alone = self.frames.last().is_some_and(|frame| frame.carried.len() == 1);
        let is_held =
            if self.is_in_run || is_alone { quote!(true) } else { quote!(#row.holds(index0_)) };
        let carry = is_carried.then(|| quote!(#this = carried(Some(&#sum));));
        quote! {
            if #is_held {
                let mut #sum = none(job_);
                #code
                let Some(#sum) = #sum else { cold_path(); return false };
                #carry
                #row.set(index0_, #sum);
            }
        }
    }
}
