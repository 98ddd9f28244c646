//! The constants and methods that users call on a grammar.

use super::Context;
use super::input::Reader;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use wrtg_core::__private::{Class, Model};

/// The section of a grammar's docs that explains its cost.
pub fn cost_docs(explanation: &str) -> TokenStream {
    // Names from a file can hold anything, and must not end the block of text.
    let text = explanation.replace('`', "'");
    let lines = ["", "# Cost", "", "```text"]
        .into_iter()
        .chain(text.lines())
        .chain(["```"])
        .map(|line| format!(" {line}"));
    quote!(#(#[doc = #lines])*)
}

/// The inherent impl, for an anonymous constant. On a looping grammar its methods require a trait
/// that only closed algebras have, and whose error spells the cycle.
pub fn methods(reader: Reader<'_>, model: &Model, explanation: &str) -> TokenStream {
    let context @ Context { p, this, a, algebra, header, .. } = reader.context;
    let Class { acyclic, monadic, nonlooping, looping } = model.class;
    let (proof, closed) = looping.then(|| {
        let cycle = model.cycle.replace('{', "{{").replace('}', "}}");
        let message = format!("`{{Self}}` may not terminate on `{}`, which loops: {cycle}", header.name);
        let wording = quote! {
            #[diagnostic::on_unimplemented(
                message = #message,
                label = "this algebra is not known to be closed",
                note = "a loop gives an input infinitely many derivations; break it with a token or a length such as `{{1..}}`",
                note = "or use a closed algebra: `Recognize`, `Viterbi`, `Tropical`, `Inside`, `NBest` and their kin",
                note = "or promise that yours reaches a fixpoint, with `#[superior]`, `#[closed]` or `Closed(algebra)`"
            )]
        };
        let wording = header.has_prelude.then(|| (wording, quote!(#[diagnostic::do_not_recommend])));
        let (wording, opaque) = wording.unzip();
        let proof = quote! {
            #wording
            pub trait TerminatesOnLoops<G> {}

            #opaque
            impl<G: #p::Grammar, A: #p::Algebra<G>> TerminatesOnLoops<G> for A where #p::MonoidOf<G, A>: #p::Terminates<A> {}
        };
        (proof, quote_spanned!(context.span=> + TerminatesOnLoops<Self>))
    }).unzip();
    let (head, whole) = (context.implement(quote!(), this.clone(), quote!()), reader.whole(a));
    let names @ [instance, input, rules] =
        &["algebra", "input", "rules"].map(|name| Ident::new(name, context.span));
    let items = quote_spanned! {context.span=>
        // A parameter cannot shadow a user's constant, but these can, and it can shadow them.
        #(fn #names() {})*
        #proof

        #head {
            /// Whether no nonterminal derives itself.
            pub const IS_ACYCLIC: #p::bool = #acyclic;
            /// Whether no rule has two nonterminals.
            pub const IS_MONADIC: #p::bool = #monadic;
            /// Whether no item can derive itself, so that every algebra terminates.
            pub const IS_NONLOOPING: #p::bool = #nonlooping;
            /// Whether the rules let an item derive itself, so that an algebra must be closed.
            pub const IS_LOOPING: #p::bool = #looping;

            /// Its tables, its schedule, and its time and memory in O-notation.
            pub const fn explain(&self) -> &'static #p::str {
                #explanation
            }

            /// Its rules, in the order of their numbers.
            pub fn rules(&self) -> impl #p::ExactSizeIterator<Item = #p::RuleInfo<'_>> {
                #p::rules(#p::Grammar::model(self))
            }

            /// A parser with this algebra, which keeps its memory from one input to the next.
            #[inline]
            pub fn parser<#algebra: #p::Algebra<Self> #closed>(&self, #instance: #algebra) -> #p::Parser<'_, Self, #algebra> {
                #p::Parser::new(self, #instance)
            }
        }

        #p::if_alloc! {
            #head {
                /// The sum of the values of all derivations of the input.
                #[inline]
                pub fn parse<#a, #algebra: #p::Parses<Self> #closed>(&#a self, #instance: #algebra, #input: #whole)
                    -> #p::Result<#p::Parsed<#a, Self, #algebra>, #p::Error>
                {
                    #p::Parser::new(self, #instance).parse(#input)
                }

                /// The best value under a selective algebra, and a derivation that has it.
                #[inline]
                pub fn best<#a, #algebra: #p::Algebra<Self> #closed>(&#a self, #instance: #algebra, #input: #whole)
                    -> #p::Result<(#p::Output<Self, #algebra>, #p::Derivation<#a, Self>), #p::Error>
                where
                    #algebra: #p::SelectiveAlgebra<Self>,
                {
                    #p::Parser::new(self, #instance).best(#input)
                }

                /// The derivation of the input that has these rule numbers in preorder. Where they
                /// leave a split open, it takes the leftmost.
                pub fn derivation<#a>(&#a self, #rules: impl #p::IntoIterator<Item = #p::usize>, #input: #whole)
                    -> #p::Result<#p::Derivation<#a, Self>, #p::Error>
                {
                    #p::derivation(self, #rules, #input)
                }
            }
        }
    };
    quote!(const _: () = { #items };)
}
