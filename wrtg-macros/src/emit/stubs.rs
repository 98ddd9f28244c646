//! The errors of a faulty item, and stand-ins for its names.
//!
//! In a module that holds a `compile_error!`, the compiler passes over an undefined name in silence
//! and gives it the error type, about which it says nothing more. Each stand-in has that type. So
//! code that uses the item adds no errors, and the rest of the crate is still checked.

use super::nodes::enum_name;
use super::twin::twin_name;
use super::{Context, suffixed};
use crate::syntax::{Item, operator_shapes};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use std::collections::HashSet;

/// The stand-ins for `item`. The errors are in `faulty`: the item itself, or its grammar.
pub fn stubs(context: &Context<'_>, item: &Item, faulty: &Item) -> TokenStream {
    let (header, module) = (&item.header, suffixed(&faulty.header.name, "IsFaulty"));
    let (name, visibility, generics) =
        (suffixed(&header.name, ""), &header.visibility, &header.generics);
    let unknown = quote!(#module::Unknown);
    let mut items = vec![
        quote!(#visibility type #name #generics = #unknown;),
        quote!(#visibility const #name: #unknown = loop {};),
    ];
    if !item.errors.is_empty() {
        let errors = item.errors.each();
        items.push(quote!(mod #module { #(#errors)* pub type Unknown = Undefined; }));
    }
    if item.is_grammar {
        items.extend(siblings(context, item, &unknown));
    }
    let conditions = header.attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    let conditions = quote!(#(#conditions)*);
    items.iter().map(|item| quote!(#conditions #item)).collect()
}

/// The node enums and the traits of a grammar, as far as its tokens show them.
fn siblings(context: &Context<'_>, item: &Item, unknown: &TokenStream) -> Vec<TokenStream> {
    let Context { p, a, header, .. } = context;
    let (visibility, generics) = (&header.visibility, &header.generics);
    let (mut operators, mut sorts) = (Vec::new(), Vec::new());
    let body = item.tokens.clone().into_iter().last();
    operator_shapes(body.into_iter().collect(), &mut operators, &mut sorts);
    sorts.extend(sorts.is_empty().then(|| Ident::new("Answer", Span::call_site())));
    let (mut seen_operators, mut seen_sorts) = (HashSet::new(), HashSet::new());
    operators.retain(|operator| seen_operators.insert(operator.0.to_string()));
    sorts.retain(|sort| seen_sorts.insert(sort.to_string()));

    let parameters = &generics.params;
    let nodes = sorts.iter().map(|sort| enum_name(&header.name, sort));
    let nodes = nodes.map(|node| quote!(#visibility type #node<#a, #parameters> = #unknown;));
    let names: Vec<&Ident> = operators.iter().map(|operator| &operator.0).collect();
    let twins = names.iter().map(|name| twin_name(name));
    let arguments = operators.iter().map(|operator| {
        std::iter::repeat_n(quote!(_: #unknown,), operator.1).collect::<TokenStream>()
    });
    let [algebra, language] = ["Algebra", "Language"].map(|suffix| suffixed(&header.name, suffix));
    let algebra = quote! {
        #visibility trait #algebra #generics: #p::AlgebraFor<#unknown> {
            #(type #sorts;)*
            const WRTG_ARMS: #unknown = loop {};
            #(fn #twins<WrtgContext>(&self, _: #unknown, _: #unknown) -> #unknown { loop {} })*
            #(fn #names(&self, #arguments) -> #unknown { loop {} })*
        }
    };
    let language = quote! {
        #visibility trait #language #generics {
            type Object;
            #(fn #names(&self, _: #unknown, _: impl #p::FnMut(#unknown)) {})*
        }
    };
    nodes.chain([algebra, language]).collect()
}
