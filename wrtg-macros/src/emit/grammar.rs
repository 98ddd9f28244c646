//! All the code for a grammar of inline rules.

use super::engines::{self, Engines};
use super::input::Reader;
use super::sites::SiteWriter;
use super::structure::structure;
use super::{Context, language, methods, model};
use crate::lower::Grammar;
use crate::syntax::Input;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub fn grammar(context: &Context<'_>, grammar: &Grammar) -> TokenStream {
    let Some(model) = &grammar.model else { return TokenStream::new() };
    let Context { p, shared, algebra, .. } = context;
    let reader = Reader { context, input: &grammar.input };
    let sites = SiteWriter { reader, grammar, model };
    let (language_trait, objects) = match &grammar.input {
        Input::Language(user) => (
            Some(language::declaration(context, grammar)),
            language::items(context, grammar, model, user),
        ),
        _ => (
            None,
            quote!(
                type Object = ();
                type Leaf = ();
            ),
        ),
    };
    let check = match &grammar.input {
        Input::Language(user) => language::checked(context, user).into_iter().next(),
        _ => None,
    };
    let Engines { list: engines, items: plans, explanation } = engines::choose(sites);
    let (rules, cost) = (rule_docs(grammar), methods::cost_docs(&explanation));
    let (structure, head) =
        (structure(context, quote!(#rules #cost)), context.implement_trait(quote!(#p::Grammar)));
    let (input, input_impls, (tests, test_parts)) =
        (reader.items(), reader.impls(&grammar.leaves), sites.methods());
    let (constant, methods) =
        (model::constant(p, model), methods::methods(reader, model, &explanation));
    let (algebra_trait, algebra_impls) = (sites.algebra_trait(), sites.algebra_impls());
    let nodes = (0..grammar.sorts.list.len()).map(|sort| sites.node_enum(sort));
    let warnings = grammar
        .warnings
        .iter()
        .map(|(name, note)| warning(name.span(), "unreachable_nonterminal", note));
    quote! {
        #structure
        #language_trait
        #algebra_trait
        #p::if_alloc! { #(#nodes)* }

        #shared
        const _: () = {
            const WRTG_MODEL: &#p::Model = #constant;
            #check

            unsafe #head {
                #input
                #objects
                type Engine<#algebra: #p::Algebra<Self>> = #engines;
                const MODEL: &'static #p::Model = WRTG_MODEL;
                #tests
            }
            #plans
            #test_parts
            #input_impls
            #algebra_impls
            #methods
            #(#warnings)*
        };
    }
}

/// The doc comments of the rules, as a section of the grammar's docs.
fn rule_docs(grammar: &Grammar) -> TokenStream {
    let sections = grammar.docs.iter().map(|(name, docs)| {
        let heading = format!(" ## `{name}`");
        quote!(#[doc = ""] #[doc = #heading] #[doc = ""] #(#docs)*)
    });
    let heading =
        (!grammar.docs.is_empty()).then(|| quote!(#[doc = ""] #[doc = " # Nonterminals"]));
    quote!(#heading #(#sections)*)
}

/// A warning at a span. Stable Rust gives a macro no way to warn but a deprecation.
pub fn warning(span: proc_macro2::Span, name: &str, note: &str) -> TokenStream {
    let (declared, used) =
        (Ident::new(name, proc_macro2::Span::call_site()), Ident::new(name, span));
    quote!({ #[deprecated(note = #note)] const fn #declared() {} #used() })
}
