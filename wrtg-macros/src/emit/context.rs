//! The names and paths that the code of one item shares.

use super::tokens::{located, suffixed};
use crate::syntax::{Header, Item};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use std::collections::HashSet;
use syn::ext::IdentExt;

/// What all parts of one item's code need.
pub struct Context<'c> {
    pub(super) header: &'c Header,
    /// For tokens that the compiler may show in a note: they stand at the item's name.
    pub(super) span: Span,
    /// The path of `wrtg::__private`.
    pub(super) p: TokenStream,
    /// The struct with its generic arguments.
    pub(super) this: TokenStream,
    /// The attributes that go on every item: conditions and lint levels.
    pub(super) shared: TokenStream,
    /// Names of generic parameters that the user's tokens do not hold: two lifetimes, the
    /// algebra, and the number of a rule.
    pub(super) a: syn::Lifetime,
    pub(super) s: syn::Lifetime,
    pub(super) algebra: Ident,
    pub(super) rule: Ident,
}

impl<'c> Context<'c> {
    pub fn new(krate: &TokenStream, item: &'c Item) -> Self {
        let (mut taken, mut open) = (HashSet::new(), vec![item.tokens.clone()]);
        while let Some(tokens) = open.pop() {
            let mut is_lifetime = false;
            for token in tokens {
                match &token {
                    TokenTree::Group(group) => open.push(group.stream()),
                    TokenTree::Ident(ident) => {
                        _ = taken.insert(format!(
                            "{}{}",
                            if is_lifetime { "'" } else { "" },
                            ident.unraw()
                        ))
                    }
                    _ => {}
                }
                is_lifetime = matches!(token, TokenTree::Punct(punct) if punct.as_char() == '\'');
            }
        }
        let fresh = |name: &str| {
            let names = std::iter::once(name.to_owned())
                .chain((1..).map(|number| format!("{name}{number}")));
            names.into_iter().find(|name| !taken.contains(name)).unwrap_or_default()
        };
        let header = &item.header;
        let (name, arguments) = (&header.name, header.generics.split_for_impl().1);
        let is_shared = |attribute: &&syn::Attribute| {
            ["cfg", "allow", "warn", "deny"].iter().any(|word| attribute.path().is_ident(word))
        };
        let shared = header.attributes.iter().filter(is_shared);
        Self {
            header,
            span: name.span().resolved_at(Span::call_site()),
            p: located(&quote!(#krate::__private), name.span()),
            this: quote!(#name #arguments),
            shared: quote!(#(#shared)*),
            a: syn::Lifetime::new(&fresh("'a"), Span::call_site()),
            s: syn::Lifetime::new(&fresh("'s"), Span::call_site()),
            algebra: Ident::new(&fresh("A"), name.span().resolved_at(Span::call_site())),
            rule: format_ident!("{}", fresh("WRTG_RULE")),
        }
    }

    /// `impl<generics> #what where predicates`, with further generics and predicates.
    pub(super) fn implement(
        &self,
        generics: TokenStream,
        what: TokenStream,
        predicates: TokenStream,
    ) -> TokenStream {
        let mut own = self.header.generics.clone();
        own.type_params_mut().for_each(|parameter| parameter.default = None);
        own.const_params_mut().for_each(|parameter| parameter.default = None);
        let (own, wheres) =
            (own.params.iter(), own.where_clause.iter().flat_map(|clause| &clause.predicates));
        quote_spanned!(self.span=> impl<#(#own,)* #generics> #what where #(#wheres,)* #predicates)
    }

    /// `impl Trait for Struct`.
    pub(super) fn implement_trait(&self, path: TokenStream) -> TokenStream {
        let this = &self.this;
        self.implement(quote!(), quote_spanned!(self.span=> #path for #this), quote!())
    }

    /// A constant, called `name`, that requires `kind` to have `item`; and a type that is `kind`.
    ///
    /// If the constant fails, that type is the compiler's error type. So the fault is reported once,
    /// not at each use. A constant cannot see generics, so with those `kind` goes unchecked.
    pub(super) fn checked(
        &self,
        name: &str,
        kind: &syn::Type,
        item: TokenStream,
    ) -> [TokenStream; 2] {
        if !self.header.generics.params.is_empty() || quote!(#kind).to_string().contains("Self") {
            return [quote!(), quote!(#kind)];
        }
        let (p, name) = (&self.p, format_ident!("WRTG_{name}"));
        // The path starts and ends where `kind` does, so that its error lies on all of that.
        let spans: Vec<Span> = quote!(#kind).into_iter().map(|token| token.span()).collect();
        let [first, last] = [spans.first(), spans.last()].map(|span| *span.unwrap_or(&self.span));
        let (open, item) = (located(&quote!(<), first), located(&quote!(as #item), last));
        [
            quote!(const #name: #p::usize = { let _: #p::PhantomData<#open #kind #item>; 0 };),
            quote!(<#kind as #p::Provided<#name>>::Itself),
        ]
    }

    /// A sibling of the struct with its generic arguments, such as its algebra trait.
    pub(super) fn sibling(&self, suffix: &str) -> TokenStream {
        let (name, arguments) =
            (suffixed(&self.header.name, suffix), self.header.generics.split_for_impl().1);
        quote!(#name #arguments)
    }
}
