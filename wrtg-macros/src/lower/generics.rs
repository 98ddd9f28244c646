//! Mistakes with generics, which the compiler would report in terms of the generated code.

use crate::syntax::{Body, Item};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use std::collections::HashMap;
use syn::ext::IdentExt;

/// Reports parameters that no field uses, and completes the grammar that each algebra is for.
pub fn check_generics(items: &mut [Item]) {
    items.iter_mut().for_each(check_unused);
    let grammars = items.iter().filter(|item| item.is_grammar && !item.header.is_conditional());
    let grammars: HashMap<Ident, syn::Generics> =
        grammars.map(|item| (item.header.name.unraw(), item.header.generics.clone())).collect();
    for Item { body, errors, .. } in items {
        let Some(Body::Algebra(algebra)) = body else { continue };
        let Some(name) = algebra.grammar.get_ident().cloned() else { continue };
        let Some(generics) = grammars.get(&name.unraw()) else { continue };
        let is_required = |parameter: &syn::GenericParam| match parameter {
            syn::GenericParam::Lifetime(_) => false,
            syn::GenericParam::Type(parameter) => parameter.default.is_none(),
            syn::GenericParam::Const(parameter) => parameter.default.is_none(),
        };
        if generics.params.iter().any(is_required) {
            let arguments = generics.split_for_impl().1.to_token_stream().to_string();
            let arguments = arguments.replace(' ', "").replace(',', ", ");
            let advice = "with this algebra's own parameters or with concrete types";
            errors.add(&name, format!("`{name}` is generic; write `{name}{arguments}`, {advice}"));
        } else if generics.lifetimes().count() > 0 {
            // An algebra that names no lifetime fits the grammar whatever they are.
            let any = generics.lifetimes().map(|_| syn::Lifetime::new("'_", name.span()));
            algebra.grammar = syn::parse_quote_spanned!(name.span()=> #name<#(#any),*>);
        }
    }
}

/// Whether any of the tokens, at any depth, passes `test`.
fn holds(tokens: TokenStream, test: &impl Fn(&TokenTree) -> bool) -> bool {
    tokens.into_iter().any(|token| match &token {
        TokenTree::Group(group) => holds(group.stream(), test),
        _ => test(&token),
    })
}

/// A struct must use its lifetimes and types. One without fields gets a marker for them; one with
/// fields cannot, since the user writes all of those.
fn check_unused(Item { header, errors, is_grammar, .. }: &mut Item) {
    let (generics, fields) = (&header.generics, header.fields.to_token_stream());
    let is = |wanted: char| move |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted);
    // A macro in a field, or a bound such as `Item = T`, may use a parameter unseen.
    if matches!(header.fields, syn::Fields::Unit)
        || holds(fields.clone(), &is('!'))
        || generics
            .type_params()
            .any(|parameter| holds(parameter.bounds.to_token_stream(), &is('=')))
        || holds(generics.where_clause.to_token_stream(), &is('='))
    {
        return;
    }
    let is_unused = |name: &Ident| {
        !holds(
            fields.clone(),
            &|token| matches!(token, TokenTree::Ident(ident) if ident.unraw() == name.unraw()),
        )
    };
    for lifetime in generics.lifetimes().map(|parameter| &parameter.lifetime) {
        if is_unused(&lifetime.ident) {
            let example =
                if *is_grammar { "`for [&str]` or `for [Token<'_>]`" } else { "`for Fold<'_>`" };
            let advice = format!("remove it, and leave the lifetime unnamed, as in {example}");
            errors.add(
                lifetime,
                format!("no field of `{}` uses `{lifetime}`; {advice}", header.name),
            );
        }
    }
    for name in
        generics.type_params().map(|parameter| &parameter.ident).filter(|name| is_unused(name))
    {
        let advice = format!("add one of the type `PhantomData<{name}>`");
        errors.add(name, format!("no field of `{}` uses `{name}`; {advice}", header.name));
    }
}
