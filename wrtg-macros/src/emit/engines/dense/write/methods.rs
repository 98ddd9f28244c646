//! A method of the grammar for each part of a guard or a weight. Each reads only what it names, so
//! it can run before the rest of the instance is known.

use super::super::plan::expressions::{Expressions, names, patterns, reads};
use crate::emit::sites::SiteWriter;
use crate::emit::{Context, Receiver, fields, local, located};
use crate::syntax::bound_names;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use wrtg_core::__private::{PieceSymbol, RuleId};

/// The method of one of a rule's tests. It takes a site, and gives a `bool`.
pub(super) fn test_name(rule: RuleId, test: usize) -> Ident {
    format_ident!("wrtg_test_{rule}_{test}")
}

/// The method of a part of a rule's weight. It takes an `Option` of a site, and gives `None` if the
/// part is no `f64`.
pub(super) fn part_name(rule: RuleId, part: usize) -> Ident {
    format_ident!("wrtg_part_{rule}_{part}")
}

/// `body` if the pattern of a piece matches, with its names in scope; else `otherwise`.
fn matched(
    sites: SiteWriter<'_>,
    rule: RuleId,
    piece: usize,
    body: TokenStream,
    otherwise: &TokenStream,
) -> TokenStream {
    let written = &sites.model.rules[rule];
    let Some((_, pattern)) = patterns(sites, written).into_iter().find(|own| own.0 == piece) else {
        return body;
    };
    let (value, names) = (sites.piece(&written.pieces[piece]), bound_names(pattern));
    let value = match written.pieces[piece].symbol {
        PieceSymbol::Region(_) => quote!(&*#value),
        _ => value,
    };
    let scrutinee = quote_spanned!(pattern.span()=> (#value,));
    quote!(match #scrutinee { (#pattern,) => { #(let _ = &#names;)* #body } _ => #otherwise })
}

/// `body` with the names in scope that `tokens` may use.
fn scoped(
    sites: SiteWriter<'_>,
    rule: RuleId,
    tokens: &TokenStream,
    body: TokenStream,
    otherwise: &TokenStream,
) -> TokenStream {
    let (written, read) = (&sites.model.rules[rule], reads(tokens, &names(sites, rule)).0);
    // An index or a region holds no token, so it can be named before it is known.
    let is_unread_token = |piece: usize| {
        matches!(written.pieces[piece].symbol, PieceSymbol::Token(..)) && !read.piece(piece)
    };
    let bindings = sites.grammar.rules[rule].bindings.iter().filter_map(|(name, binding)| {
        let is_wanted = !SiteWriter::piece_of(written, *binding).is_some_and(is_unread_token);
        let value = sites.binding(written, *binding).filter(|_| is_wanted)?;
        Some(quote!(let #name = #value; let _ = &#name;))
    });
    // With all names in scope, the compiler words a mistake as it does in the rule's other copy, and
    // so reports it once.
    let unread = names(sites, rule)
        .into_iter()
        .filter(|(_, own, is_region)| !is_region && own.whole & !read.pieces() != 0);
    let unread = unread.map(|(name, ..)| quote!(let #name = (); let _ = &#name;));
    let binds = |(piece, pattern): &(usize, &TokenStream)| {
        read.piece(*piece) && !bound_names(pattern).is_empty()
    };
    let pieces = patterns(sites, written).into_iter().filter(binds);
    pieces.fold(quote!({ #(#unread)* #(#bindings)* #body }), |body, (piece, _)| {
        matched(sites, rule, piece, body, otherwise)
    })
}

/// An inherent impl with all those methods.
pub fn methods(sites: SiteWriter<'_>, expressions: &[Expressions]) -> TokenStream {
    let context @ Context { p, this, header, .. } = sites.reader.context;
    let [site, value] = ["site", "value"].map(local);
    let mut methods = Vec::new();
    for (rule, written) in RuleId::below(expressions.len()).zip(expressions) {
        for (at, test) in written.tests.iter().enumerate() {
            let mut receiver = Receiver::default();
            let body = match &test.tokens {
                None => matched(
                    sites,
                    rule,
                    test.reads.whole.ilog2() as usize,
                    quote!(true),
                    &quote!(false),
                ),
                Some(tokens) => {
                    let kind = located(&quote!(#p::bool), tokens.span());
                    let own = fields::read_early(context, receiver.adopt(tokens));
                    scoped(
                        sites,
                        rule,
                        tokens,
                        quote!(let #value: #kind = #own; #value),
                        &quote!(false),
                    )
                }
            };
            let (name, receiver) = (test_name(rule, at), receiver.name(header.name.span()));
            methods.push(quote! {
                #[inline(always)]
                fn #name(&#receiver, #site: #p::Site<'_, '_, Self>) -> #p::bool { #body }
            });
        }
        for (at, part) in written.parts.iter().enumerate() {
            let mut receiver = Receiver::default();
            let own = fields::read_early(context, receiver.adopt(&part.tokens));
            let kind = located(&quote!(#p::f64), part.tokens.span());
            let number = match written.parts.len() {
                1 => quote!(let #value: #kind = #own; #p::Some(#value)),
                _ => {
                    quote!(let #value = #p::dense::WeightOperand(&(#own)).number(); #p::Some(#value))
                }
            };
            let body = scoped(sites, rule, &part.tokens, number, &quote!(#p::None));
            let (name, receiver) = (part_name(rule, at), receiver.name(header.name.span()));
            methods.push(quote! {
                #[inline(always)]
                fn #name(&#receiver, #site: #p::Option<#p::Site<'_, '_, Self>>) -> #p::Option<#p::f64> {
                    #p::dense::MaybeNumber::checked(match #site { #p::Some(#site) => #body, #p::None => #p::None })
                }
            });
        }
    }
    let head = context.implement(quote!(), this.clone(), quote!());
    quote!(#head { #(#methods)* })
}
