//! A plan as a constant.

use super::super::plan::Plan;
use super::Writer;
use proc_macro2::TokenStream;
use quote::quote;
use wrtg_core::__private::{Bounds, MOST_TRACKS, Reads, Shape};

/// A length that means the same on every target.
fn length(length: usize) -> TokenStream {
    match length {
        usize::MAX => quote!(usize::MAX),
        Bounds::FINITE => quote!(Bounds::FINITE),
        _ => quote!(#length),
    }
}

fn shape(shape: &Shape) -> TokenStream {
    let [before, own, after] = [shape.before, shape.length, shape.after].map(|bounds| {
        let (min, max) = (length(bounds.min), length(bounds.max));
        quote!(Bounds { min: #min, max: #max })
    });
    quote!(Shape { before: #before, length: #own, after: #after })
}

pub(super) fn reads(Reads { whole, start, end, length, places }: Reads) -> TokenStream {
    quote!(Reads { whole: #whole, start: #start, end: #end, length: #length, places: #places })
}

impl Writer<'_> {
    /// The `DensePlan`, once the sweep is written.
    pub(super) fn constant(&self, plan: &Plan<'_>, backward: Option<&Self>) -> TokenStream {
        let program = self.program;
        let mirrored = (0..MOST_TRACKS).map(|track| program.mirrored.get(track) == Some(&true));
        let tables = program.tables.iter().zip(&plan.lookbacks).map(|(table, lookback)| {
            let shapes = table.shapes.iter().map(shape);
            let free_starts =
                table.free_starts.iter().rfold(0, |bits, &is_free| bits << 1 | u8::from(is_free));
            let (indices_of, within) = (table.indices_of.index(), table.within);
            let (lookback, margin) = (lookback.map(length), length(table.margin));
            quote!(TablePlan {
                shapes: &[#(#shapes),*],
                free_starts: #free_starts,
                indices_of: NonterminalId::new(#indices_of),
                within: #within,
                lookback: [#(#lookback),*],
                margin: #margin,
            })
        });
        let unread = program.unread.iter().map(|(rule, pieces)| {
            let rule = rule.index();
            quote!(Premise::Unread(RuleId::new(#rule), #pieces))
        });
        let has_registers = self.registers.iter().any(Option::is_some);
        // The loops keep the ends of items in a band, but not their starts.
        let mut used = program.model.order.iter().map(|&at| &program.tables[at]);
        let takes_band =
            used.all(|table| !table.free_starts.contains(&true) || table.margin == usize::MAX);
        let [sweep, backward] =
            [plan.column.as_ref().map(|_| self), backward].map(|writer| match writer {
                None => quote!(None),
                Some(Self { maps, weights, has_steady_rows, .. }) => quote!(Some(SweepPlan {
                    has_registers: #has_registers,
                    has_steady_rows: #has_steady_rows,
                    takes_band: #takes_band,
                    maps: &[#(#maps),*],
                    weights: &[#(#weights),*],
                })),
            });
        let semiring = (self.variant == 2).then(|| quote!(Premise::Semiring));
        quote!(DensePlan {
            mirrored: [#(#mirrored),*],
            tables: &[#(#tables),*],
            premises: &[#(#unread,)* #semiring],
            sweep: #sweep,
            backward: #backward,
        })
    }
}
