//! The code for an algebra: its struct, and its impl of the grammar's trait.
//!
//! It needs no sight of the grammar, since the types of the parameters are projections.

use super::operators::operator_hash;
use super::structure::structure;
use super::{Context, Receiver};
use crate::syntax::{Algebra, Arm, Header};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;

pub fn algebra(context: &Context<'_>, header: &Header, algebra: &Algebra) -> TokenStream {
    let Context { p, shared, this, algebra: any, .. } = context;
    let mut path = algebra.grammar.clone();
    if let Some(last) = path.segments.last_mut() {
        last.ident = Ident::new(&format!("{}Algebra", last.ident.unraw()), last.ident.span());
    }
    let sorts = algebra.objectives.iter().map(|(sort, objective)| {
        let span = syn::spanned::Spanned::span(objective);
        let sort = sort.clone().unwrap_or_else(|| Ident::new("Answer", span));
        match &algebra.promise {
            Some(promise) => {
                let p = respanned(p, promise.span());
                quote_spanned!(promise.span().resolved_at(Span::call_site())=> type #sort = #p::#promise<#objective>;)
            }
            None => quote!(type #sort = #objective;),
        }
    });
    let methods = algebra.arms.iter().map(|arm| method(context, algebra, arm));
    let head = respanned_keywords(context.implement_trait(quote!(#path)), header.name.span());
    let generic =
        context.implement(quote!(#any), quote!(#p::GenericAlgebra<#any> for #this), quote!());
    let is_documented = header.attributes.iter().any(|attribute| attribute.path().is_ident("doc"));
    let doc = format!("An algebra for `{}`.", crate::errors::spelled(&algebra.grammar));
    let structure =
        structure(context, if is_documented { quote!() } else { quote!(#[doc = #doc]) });
    let body = quote_spanned!(header.name.span().resolved_at(Span::call_site())=> { #(#sorts)* #(#methods)* });
    quote!(#structure #shared #head #body #shared #generic {})
}

/// The tokens shown at `span`, and resolved as before.
fn respanned(tokens: &TokenStream, span: Span) -> TokenStream {
    let each = |mut token: proc_macro2::TokenTree| {
        (token.set_span(token.span().located_at(span)), token).1
    };
    tokens.clone().into_iter().map(each).collect()
}

/// The head of an impl with its `impl` and `where` shown at `span`, where its errors then are.
fn respanned_keywords(head: TokenStream, span: Span) -> TokenStream {
    let each = |token: proc_macro2::TokenTree| match token.to_string().as_str() {
        "impl" | "where" => respanned(&token.into(), span),
        _ => token.into(),
    };
    head.into_iter().map(each).collect()
}

fn method(context: &Context<'_>, algebra: &Algebra, arm: &Arm) -> TokenStream {
    let Arm { attributes, name, patterns, body, .. } = arm;
    let span = name.span().resolved_at(Span::call_site());
    let (p, grammar) = (respanned(&context.p, span), &algebra.grammar);
    let mut hash = proc_macro2::Literal::u64_unsuffixed(operator_hash(name));
    hash.set_span(span);
    // Shown at the operator, so that the error for one that the grammar lacks is there too.
    let grammar = respanned(&quote!(#grammar), span);
    let operator = quote_spanned!(span=> <#grammar as #p::Operator<#hash, Self>>);
    let mut rest = quote_spanned!(span=> #operator::Parameters<'_>);
    let parameters = patterns.iter().flatten().map(|pattern| {
        let parameter = quote_spanned!(span=> #pattern: <#rest as #p::Pairs>::Head);
        rest = quote_spanned!(span=> <#rest as #p::Pairs>::Tail);
        parameter
    });
    let result = match &algebra.objectives[..] {
        [(_, objective)] => quote_spanned!(span=> <#objective as #p::Objective>::Answer),
        _ => quote_spanned!(span=> #operator::Result),
    };
    let mut receiver = Receiver::default();
    let (body, receiver) = (receiver.adopt(body), receiver.name(name.span()));
    let inline = (!attributes.iter().any(|attribute| attribute.path().is_ident("inline")))
        .then(|| quote!(#[inline]));
    quote_spanned!(span=> #(#attributes)* #inline fn #name(&#receiver, #(#parameters),*) -> #result { #body })
}
