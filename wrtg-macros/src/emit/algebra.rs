//! The code for an algebra: its struct, and its impl of the grammar's trait.
//!
//! It needs no sight of the grammar, since the types of the parameters are projections.

use super::operators::operator_hash;
use super::structure::structure;
use super::{Context, Receiver, located, suffixed};
use crate::syntax::{Algebra, Arm, Header};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

pub fn algebra(context: &Context<'_>, header: &Header, algebra: &Algebra) -> TokenStream {
    let Context { p, shared, this, algebra: any, .. } = context;
    let mut path = algebra.grammar.clone();
    if let Some(last) = path.segments.last_mut() {
        last.ident = suffixed(&last.ident, "Algebra");
    }
    let sorts = algebra.objectives.iter().enumerate().map(|(at, (sort, objective))| {
        let span = syn::spanned::Spanned::span(objective).resolved_at(context.span);
        let sort = sort.clone().unwrap_or_else(|| Ident::new("Answer", span));
        let objective = algebra.promise.as_ref().map_or(objective.clone(), |promise| {
            let (p, span) = (located(p, promise.span()), promise.span().resolved_at(span));
            syn::Type::Verbatim(quote_spanned!(span=> #p::#promise<#objective>))
        });
        let [check, checked] =
            context.checked(&format!("OBJECTIVE_{at}"), &objective, quote!(#p::Objective>::Answer));
        let item = quote_spanned! {sort.span().resolved_at(span)=>
            #[cfg(doc)] type #sort = #objective;
            #[cfg(not(doc))] type #sort = #checked;
        };
        (check, item)
    });
    let (checks, sorts): (TokenStream, TokenStream) = sorts.unzip();
    let methods = algebra.arms.iter().map(|arm| method(context, arm));
    let head = context.implement_trait(quote!(#path));
    let generic =
        context.implement(quote!(#any), quote!(#p::GenericAlgebra<#any> for #this), quote!());
    let is_documented = header.attributes.iter().any(|attribute| attribute.path().is_ident("doc"));
    let doc = format!("An algebra for `{}`.", crate::errors::spelled(&algebra.grammar));
    let structure =
        structure(context, if is_documented { quote!() } else { quote!(#[doc = #doc]) });
    let body = quote_spanned!(context.span=> { #sorts #(#methods)* });
    quote!(#structure #shared const _: () = { #checks #head #body #generic {} };)
}

fn method(context: &Context<'_>, arm: &Arm) -> TokenStream {
    let Arm { attributes, name, patterns, body, .. } = arm;
    let span = name.span().resolved_at(Span::call_site());
    let p = located(&context.p, span);
    let mut hash = proc_macro2::Literal::u64_unsuffixed(operator_hash(name));
    hash.set_span(span);
    let operator = quote_spanned!(span=> <Self::WrtgGrammar as #p::Operator<#hash, Self>>);
    let mut rest = quote_spanned!(span=> <#operator::Parameters as #p::Lend<'_>>::Types);
    let parameters = patterns.iter().flatten().map(|pattern| {
        let parameter = quote_spanned!(span=> #pattern: <#rest as #p::Pairs>::Head);
        rest = quote_spanned!(span=> <#rest as #p::Pairs>::Tail);
        parameter
    });
    let mut receiver = Receiver::default();
    let (body, receiver) = (receiver.adopt(body), receiver.name(name.span()));
    // The braces of a block become the function's own, so that no lint finds them needless.
    let body = match &Vec::from_iter(body.clone())[..] {
        [TokenTree::Group(block)] if block.delimiter() == Delimiter::Brace => block.stream(),
        _ => body,
    };
    let body = super::fields::read_early(context, &receiver, body);
    let block = quote_spanned!(span=> { #body });
    let lacks = |word: &str| !attributes.iter().any(|attribute| attribute.path().is_ident(word));
    let inline = lacks("inline").then(|| quote!(#[inline]));
    let hidden = lacks("doc").then(|| quote!(#[doc(hidden)]));
    quote_spanned!(span=> #(#attributes)* #inline #hidden fn #name(&#receiver, #(#parameters),*) -> #operator::Result #block)
}
