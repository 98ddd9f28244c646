//! The left-to-right engine's plan for a grammar, and the code that tells a token's terminals.
//!
//! Each grammar that the engine covers gets a plan, even if another engine parses it, as the plan
//! also places syntax errors.

mod constant;
mod guards;
mod overlap;
mod terminals;

use super::{Choice, NEXT, SiteWriter, is_forcible};
use crate::emit::{Context, Receiver, local, number};
use crate::syntax::bound_names;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use terminals::{Terminal, Terminals};
use wrtg_core::__private::left_to_right::{Automaton, Outlook, Plan, TerminalId, explain, outlook};

/// The most moves of an automaton that is written although another engine parses the grammar.
const MOST_SPARE_MOVES: usize = 2000;

pub(super) fn choose(sites: SiteWriter<'_>) -> Option<Choice> {
    let (context @ Context { p, header, .. }, model) = (sites.reader.context, sites.model);
    if !Plan::covers(model) {
        return None;
    }
    let terminals = Terminals::of(sites);
    let mut plan = Plan::new(model, &terminals.alphabet);
    let own = |terminal: TerminalId| &terminals.list[terminal.index() - TerminalId::BUILT_IN];
    let outlook = outlook(model, &plan, &|a, b| own(a).tokens.overlaps(&own(b).tokens));
    if outlook == Outlook::Tables && plan.automaton.moves.values.len() > MOST_SPARE_MOVES {
        plan.automaton = Automaton::NONE;
    }
    let offer = match outlook {
        Outlook::Deterministic => quote!(Always),
        Outlook::Tables if !is_forcible(header) => quote!(Never),
        _ => quote!(Sometimes),
    };
    let prefers_tables = outlook == Outlook::Tables;
    let (head, constant) = (
        context.implement_trait(quote!(#p::left_to_right::LeftToRightGrammar)),
        constant::plan(p, &plan),
    );
    let (labels, label, methods) = (&terminals.labels, local("label"), methods(sites, &terminals));
    let items = quote! {
        #p::if_alloc! {
            #head {
                const LEFT_TO_RIGHT: #p::Offer = #p::Offer::#offer;
                const PREFERS_TABLES: #p::bool = #prefers_tables;

                fn left_to_right_plan(&self, _: #p::left_to_right::Occasion) -> #p::Option<&#p::left_to_right::Plan> {
                    #p::Some(#constant)
                }

                fn terminal_label(&self, #label: #p::usize) -> &#p::str {
                    (&[#(#labels),*])[#label]
                }

                #methods
            }
        }
    };
    Some(Choice {
        engine: quote!(#p::LeftToRight),
        items,
        explanation: explain(model, outlook, NEXT),
    })
}

/// The methods of `impl Planned` that look at a token.
fn methods(sites: SiteWriter<'_>, terminals: &Terminals) -> TokenStream {
    let Context { p, header, .. } = sites.reader.context;
    let [scene, at, found, token] = ["scene", "at", "found", "token"].map(local);
    let read = sites.reader.read_token(&quote!(#scene), 0, &quote!(#at));
    let parameters = quote!(#scene: &#p::Scene<'_, '_, Self>, #at: #p::usize);
    let mut receiver = Receiver::default();
    let tests = terminals.list.iter().zip(TerminalId::BUILT_IN..).map(|(terminal, id)| {
        let (test, id) = (test(terminal, &mut receiver), number(id));
        quote!(if #test { #found.push(#p::left_to_right::TerminalId(#id)); })
    });
    let tests: TokenStream = tests.collect();
    let receiver = receiver.name(header.name.span());
    let (byte, shown) = match &*sites.reader.input.token_text(0) {
        "u8" => (quote!(#p::Some(#token)), quote!(#p::left_to_right::show_byte(#token))),
        other => (
            if other == "char" {
                quote!(#p::left_to_right::latin1(#token))
            } else {
                quote!(#p::None)
            },
            quote!(#p::left_to_right::Shown(&#token).wrtg_text()),
        ),
    };
    quote! {
        fn token_terminals(&#receiver, #parameters, #found: &mut #p::left_to_right::TokenTerminals) {
            let #token = #read;
            #tests
        }

        #[inline(always)]
        fn token_byte(#parameters) -> #p::Option<#p::core::primitive::u8> {
            let #token = #read;
            #byte
        }

        fn token_text(#parameters) -> #p::left_to_right::Description {
            let #token = #read;
            #shown
        }
    }
}

/// Whether the local `token` is of a terminal.
fn test(
    Terminal { pattern, names, conditions, .. }: &Terminal,
    receiver: &mut Receiver,
) -> TokenStream {
    let token = local("token");
    let conditions = conditions.iter().map(|condition| receiver.adopt(condition));
    let body = quote!({ #(let #names = #token; let _ = &#names;)* #(#conditions &&)* true });
    let Some(pattern) = pattern else { return body };
    // This has the form of the rule's own test, so that the compiler reports a mistake once.
    let (scrutinee, bound) = (quote_spanned!(pattern.span()=> (#token,)), bound_names(pattern));
    quote!(match #scrutinee { (#pattern,) => { #(let _ = &#bound;)* #body } _ => false })
}
