//! Writing the code for items that have passed their checks.
//!
//! Generated code names nothing but the user's own items and what is under `wrtg::__private`, and
//! silences no lint: its tokens carry the macro's spans, which lints pass over. Only a looping
//! grammar gets `#[diagnostic::…]`, which `no_implicit_prelude` takes out of scope.

mod algebra;
mod checked;
mod dispatch;
mod engines;
mod fields;
mod file;
mod grammar;
mod input;
mod language;
mod methods;
mod model;
mod moves;
mod nodes;
mod operators;
mod probe;
mod sites;
mod structure;
mod stubs;
mod terms;
mod twin;
mod uses;

pub use algebra::algebra;
pub use file::file;
pub use grammar::grammar;
pub use nodes::variant_name;
pub use stubs::stubs;

use crate::syntax::{Header, Item};
use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use std::collections::HashSet;
use syn::ext::IdentExt;

/// What all parts of one item's code need.
pub struct Context<'c> {
    header: &'c Header,
    /// For tokens that the compiler may show in a note: they stand at the item's name.
    span: Span,
    /// The path of `wrtg::__private`.
    p: TokenStream,
    /// The struct with its generic arguments.
    this: TokenStream,
    /// The attributes that go on every item: conditions and lint levels.
    shared: TokenStream,
    /// Names of generic parameters that the user's tokens do not hold: two lifetimes, the
    /// algebra, and the number of a rule.
    a: syn::Lifetime,
    s: syn::Lifetime,
    algebra: Ident,
    rule: Ident,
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
    fn implement(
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
    fn implement_trait(&self, path: TokenStream) -> TokenStream {
        let this = &self.this;
        self.implement(quote!(), quote_spanned!(self.span=> #path for #this), quote!())
    }

    /// A constant, called `name`, that requires `kind` to have `item`; and a type that is `kind`.
    ///
    /// If the constant fails, that type is the compiler's error type. So the fault is reported once,
    /// not at each use. A constant cannot see generics, so with those `kind` goes unchecked.
    fn checked(&self, name: &str, kind: &syn::Type, item: TokenStream) -> [TokenStream; 2] {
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
    fn sibling(&self, suffix: &str) -> TokenStream {
        let (name, arguments) =
            (suffixed(&self.header.name, suffix), self.header.generics.split_for_impl().1);
        quote!(#name #arguments)
    }
}

/// A name made from the user's. Errors point at theirs, but lints pass it over.
fn suffixed(name: &Ident, suffix: &str) -> Ident {
    Ident::new(&format!("{}{suffix}", name.unraw()), name.span().resolved_at(Span::call_site()))
}

/// The tokens shown at `span`, and resolved as before.
fn located(tokens: &TokenStream, span: Span) -> TokenStream {
    let each = |mut token: TokenTree| {
        token.set_span(token.span().located_at(span));
        token
    };
    tokens.clone().into_iter().map(each).collect()
}

/// A local variable that no name of the user's can capture or shadow.
fn local(name: &str) -> Ident {
    Ident::new(&format!("wrtg_{name}_"), Span::mixed_site())
}

/// A number without a suffix.
fn number(value: usize) -> proc_macro2::Literal {
    proc_macro2::Literal::usize_unsuffixed(value)
}

/// The `self` that a method must declare for the user's expressions in it to see it.
#[derive(Default)]
struct Receiver(Option<Span>);

impl Receiver {
    /// The tokens with each `self` resolved as the first one was.
    fn adopt(&mut self, tokens: &TokenStream) -> TokenStream {
        let each = |token: TokenTree| match token {
            TokenTree::Ident(mut ident) if ident == "self" => {
                ident.set_span(ident.span().resolved_at(*self.0.get_or_insert(ident.span())));
                TokenTree::Ident(ident)
            }
            TokenTree::Group(group) if group.to_string().contains("self") => {
                let mut adopted = Group::new(group.delimiter(), self.adopt(&group.stream()));
                adopted.set_span(group.span());
                TokenTree::Group(adopted)
            }
            other => other,
        };
        tokens.clone().into_iter().map(each).collect()
    }

    /// `self`, resolved at `otherwise` if the user wrote none outside of format strings.
    fn name(&self, otherwise: Span) -> Ident {
        Ident::new("self", self.0.unwrap_or(otherwise))
    }
}
