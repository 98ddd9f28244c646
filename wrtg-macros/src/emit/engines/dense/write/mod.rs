//! Writing a plan as code.
//!
//! In this code a name that ends in `_` is a local variable. [`hygienic`] renames those at the end,
//! so that none meets a name of the user's. The user's own tokens stand only in `methods`.

mod backward;
mod blocks;
mod constants;
mod fold;
mod frames;
mod item;
mod map;
pub mod methods;
mod nest;
mod registers;
mod scan;
mod stages;
mod steady;
mod weight;

use super::plan::axes::Axis;
use super::plan::{Plan, Program};
use crate::emit::sites::SiteWriter;
use crate::emit::{Context, local};
use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};
use std::collections::BTreeSet;

/// The state of writing one sweep.
struct Writer<'w> {
    sites: SiteWriter<'w>,
    program: &'w Program<'w>,
    variant: usize,
    /// Whether it is the backward sweep.
    is_backward: bool,
    /// For each table that is kept in local variables, how many columns back it is read.
    registers: Vec<Option<usize>>,
    /// Whether the code at hand is for the columns far from both ends of the input.
    is_inner: bool,
    /// Whether it is for the short copy of a scan.
    is_in_run: bool,
    /// The windows that the items of that copy must lie in, for it to read without a check.
    held: Vec<TokenStream>,
    /// If it is for steady rows, those that it has named so far. Its own come first.
    steady: Option<Vec<Source>>,
    /// Whether any code so far is.
    has_steady_rows: bool,
    /// The tables to which a map or a push adds.
    mapped: Vec<bool>,
    /// The `MapPlan`s and `WeightPlan`s so far.
    maps: Vec<TokenStream>,
    weights: Vec<TokenStream>,
    /// The lines that they need before the first loop.
    preamble: TokenStream,
    /// The loops around the code at hand, the outermost first.
    frames: Vec<Frame>,
}

/// The rows of a table, one for each end on the last track, that a steady body reads or writes.
struct Source {
    table: usize,
    /// The address that the earlier tracks lead to.
    address: TokenStream,
    /// How many ends before the current one they are read.
    back: usize,
}

/// The local variable with this name and number.
fn name(kind: &str, number: usize) -> Ident {
    format_ident!("{kind}{number}_")
}

/// The names that some code uses.
fn variables(code: &TokenStream) -> Vec<Ident> {
    let each = |token: TokenTree| match token {
        TokenTree::Group(group) => variables(&group.stream()),
        TokenTree::Ident(ident) => vec![ident],
        _ => Vec::new(),
    };
    code.clone().into_iter().flat_map(each).collect()
}

/// The masks, memos and tables of weights that some code names.
fn aids_in(code: &TokenStream) -> BTreeSet<Ident> {
    let is_aid = |name: &str| {
        let kind = name.trim_end_matches(|c: char| c == '_' || c.is_ascii_digit());
        ["mask", "terms", "parts", "kept"].contains(&kind) && name.len() > kind.len() + 1
    };
    variables(code).into_iter().filter(|name| is_aid(&name.to_string())).collect()
}

/// The tokens with each local variable renamed.
fn hygienic(tokens: TokenStream) -> TokenStream {
    let each = |token: TokenTree| match token {
        TokenTree::Group(group) => Group::new(group.delimiter(), hygienic(group.stream())).into(),
        TokenTree::Ident(ident) => match ident.to_string().strip_suffix('_') {
            Some(name) if !name.is_empty() && !name.starts_with("wrtg_") => local(name).into(),
            _ => TokenTree::Ident(ident),
        },
        other => other,
    };
    tokens.into_iter().map(each).collect()
}

/// The impl of `Planned` for one of a grammar's plans. The plan that semirings take
/// `goes_backwards` too.
pub fn planned(
    sites: SiteWriter<'_>,
    plan: &Plan<'_>,
    variant: usize,
    goes_backwards: bool,
) -> TokenStream {
    let context @ Context { p, algebra, .. } = sites.reader.context;
    let [mut writer, mut reverse] =
        [false, true].map(|is_backward| Writer::new(sites, plan, variant, is_backward));
    let value = quote!(#p::Value<Self, #algebra>);
    let parameters = quote!(&self, algebra_: &#algebra, simd_: #p::dense::Simd, job_: &#p::dense::Job<'wrtg_run, '_, Self, #algebra>);
    // SAFETY: of both `unsafe` blocks below. Each loop has exact bounds, so each token that is read
    // lies on the input. Each cursor is used with the table that made it, and each step with its row.
    let sweep = plan.column.as_ref().map(|column| {
        let body = writer.columns(column);
        let prologue = writer.prologue();
        quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            unsafe fn sweep<'wrtg_run, 'wrtg_memory, #algebra: #p::Algebra<Self>>(
                #parameters,
                tables_: &mut [#p::dense::Table<'wrtg_memory, #value>],
                aids_: #p::dense::Aids<'wrtg_run, 'wrtg_memory, #value>,
                columns_: #p::dense::Window,
            ) -> #p::Result<(), #p::dense::Abandoned> {
                use #p::dense::*;
                #prologue
                unsafe { #body }
                Ok(())
            }
        }
    });
    let backward =
        plan.column.as_ref().filter(|_| goes_backwards && !sites.model.class.looping).map(
            |column| {
                let body = reverse.columns_backwards(column);
                let prologue = reverse.prologue();
                quote! {
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    unsafe fn backward<'wrtg_run, 'wrtg_memory, #algebra: #p::Algebra<Self>>(
                        #parameters,
                        tables_: &[#p::dense::Table<'wrtg_memory, #value>],
                        aids_: #p::dense::Aids<'wrtg_run, 'wrtg_memory, #value>,
                        mut expected_: #p::dense::Expectations<'wrtg_run, 'wrtg_memory>,
                        columns_: #p::dense::Window,
                    ) {
                        use #p::dense::*;
                        #prologue
                        unsafe { #body }
                    }
                }
            },
        );
    let constant = writer.constant(plan, backward.as_ref().map(|_| &reverse));
    let (head, sweeps) = (
        context.implement_trait(quote!(#p::dense::Planned<#variant>)),
        hygienic(quote!(#sweep #backward)),
    );
    quote! {
        unsafe #head {
            const PLAN: &'static #p::dense::DensePlan = { use #p::dense::*; &#constant };
            #sweeps
        }
    }
}

impl<'w> Writer<'w> {
    fn new(sites: SiteWriter<'w>, plan: &'w Plan<'w>, variant: usize, is_backward: bool) -> Self {
        let count = plan.program.tables.len();
        Self {
            sites,
            program: &plan.program,
            variant,
            is_backward,
            registers: if is_backward { vec![None; count] } else { plan.registers() },
            is_inner: false,
            is_in_run: false,
            held: Vec::new(),
            steady: None,
            has_steady_rows: false,
            mapped: vec![false; count],
            maps: Vec::new(),
            weights: Vec::new(),
            preamble: TokenStream::new(),
            frames: Vec::new(),
        }
    }
}

impl Writer<'_> {
    /// The variables that all loops share.
    fn prologue(&self) -> TokenStream {
        let tracks = 0..self.program.model.tracks;
        let tokens = tracks.clone().map(|track| name("tokens", track));
        let terms = (0..2 * self.maps.len()).map(|at| name("terms", at));
        let parts = (0..self.weights.len()).map(|at| name("parts", at));
        let kept: Vec<Ident> = (0..self.weights.len()).map(|at| name("kept", at)).collect();
        let masks = (0..self.maps.len()).map(|at| name("mask", at));
        let (count, preamble) = (self.program.tables.len(), &self.preamble);
        let (chunk, failed) = match self.is_backward {
            true => (quote!(first_chunk), quote!()),
            false => (quote!(first_chunk_mut), quote!(Err(Abandoned::Cycle))),
        };
        quote! {
            let input_ = &input(job_);
            let job_ = &pinned(job_, (self, algebra_), input_);
            #(let #tokens = tokens(job_, #tracks);)*
            let Aids { ranges: ranges_, descending: descending_, strip: strip_, close: close_, .. } = aids_;
            let ([#(#masks),*], [#(#terms,)* #(#parts),*], [#(#kept),*], Some(tables_)) =
                (aids_.masks, aids_.memos, aids_.kept, tables_.#chunk::<#count>())
            else {
                return #failed;
            };
            #(let #kept = &mut **#kept;)*
            #preamble
        }
    }

    /// The type that tells how the algebra reads weights.
    fn weights_type(&self) -> TokenStream {
        let algebra = &self.sites.reader.context.algebra;
        quote!(Weights::<Self, #algebra>)
    }

    /// The address in a table that some of its first axes lead to.
    fn address(
        &self,
        table: usize,
        layout: &TokenStream,
        values: &[(Axis, TokenStream)],
    ) -> TokenStream {
        let mut address = quote!(#layout.address());
        for (at, (axis, value)) in values.iter().enumerate() {
            address.extend(match *axis {
                Axis::End(track) if self.program.tables[table].free_starts[track] => continue,
                Axis::End(track) => quote!(.end(#track, #value)),
                Axis::Start(track) => {
                    let end = &values[at - 1].1;
                    quote!(.span(#track, #value, #end))
                }
                Axis::Index(index) => quote!(.index(#index, #value)),
            });
        }
        address
    }

    /// The row of a table with these values of all axes but the last.
    fn row(
        &self,
        table: usize,
        layout: &TokenStream,
        values: &[(Axis, TokenStream)],
    ) -> TokenStream {
        let address = self.address(table, layout, values);
        match (self.program.tables[table].row_axis(), values.last()) {
            (Axis::Start(track), Some((_, end))) => quote!(#address.along_starts(#track, #end)),
            (Axis::Index(index), _) => quote!(#address.along_index(#index)),
            (Axis::End(0), _) if self.program.rolls(table) => quote!(#address.along_ring()),
            (Axis::End(track) | Axis::Start(track), _) => quote!(#address.along_ends(#track)),
        }
    }
}

/// A loop over an axis, while its body is being written.
struct Frame {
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
