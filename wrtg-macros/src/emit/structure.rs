//! The struct of a grammar or an algebra.

use super::Context;
use super::engines::EVERY_ENGINE;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

/// The struct, with `docs` after the user's own.
///
/// One without fields derives the common traits that the user has not named. If it has generics,
/// it gets a marker for them and a `new`.
pub fn structure(context: &Context<'_>, docs: TokenStream) -> TokenStream {
    let Context { header, p, shared, this, .. } = context;
    let crate::syntax::Header { attributes, visibility, name, generics, fields, .. } = header;
    let is_ours = |attribute: &&syn::Attribute| attribute.path().is_ident(EVERY_ENGINE);
    let attributes: Vec<_> = attributes.iter().filter(|attribute| !is_ours(attribute)).collect();
    let wheres = &generics.where_clause;
    let declaration =
        quote_spanned!(context.span=> #(#attributes)* #docs #visibility struct #name #generics);
    match fields {
        syn::Fields::Named(_) => return quote!(#declaration #wheres #fields),
        syn::Fields::Unnamed(_) => {
            return quote_spanned!(context.span=> #declaration #fields #wheres;);
        }
        syn::Fields::Unit => {}
    }
    let derives = attributes.iter().filter(|attribute| !attribute.path().is_ident("doc"));
    let named: String = derives.map(|attribute| attribute.to_token_stream().to_string()).collect();
    let lifetimes = generics.lifetimes().map(|parameter| &parameter.lifetime);
    let types = generics.type_params().map(|parameter| &parameter.ident);
    let markers: Vec<_> = lifetimes
        .map(|name| quote!(&#name ()))
        .chain(types.map(|name| quote!(*const #name)))
        .collect();
    let (body, value) = match markers.is_empty() {
        true => (quote_spanned!(context.span=> #wheres;), quote!(Self)),
        false => (
            quote!(#wheres { marker: #p::PhantomData<fn() -> (#(#markers,)*)> }),
            quote!(Self { marker: #p::PhantomData }),
        ),
    };
    let text = name.to_string();
    let is_cloned = named.contains("Clone") || named.contains("Copy");
    let traits = [
        (
            is_cloned,
            quote!(#p::Clone),
            quote!(
                fn clone(&self) -> Self {
                    *self
                }
            ),
        ),
        (is_cloned, quote!(#p::core::marker::Copy), quote!()),
        (
            named.contains("Default"),
            quote!(#p::core::default::Default),
            quote!(fn default() -> Self { #value }),
        ),
        (named.contains("Debug"), quote!(#p::fmt::Debug), {
            let f = super::local("f");
            quote!(fn fmt(&self, #f: &mut #p::fmt::Formatter<'_>) -> #p::fmt::Result { #f.write_str(#text) })
        }),
    ];
    let traits = traits.into_iter().filter(|entry| !entry.0).map(|(_, path, items)| {
        let head = context.implement_trait(path);
        quote!(#shared #[automatically_derived] #head { #items })
    });
    let new = (!markers.is_empty()).then(|| {
        let (head, new) = (
            context.implement(quote!(), this.clone(), quote!()),
            syn::Ident::new("new", Span::call_site()),
        );
        let constant = named_value(context);
        quote!(#constant #shared #head {
            /// The only value of this type.
            pub const fn #new() -> Self { #value }
        })
    });
    quote_spanned!(context.span=> #declaration #body #(#traits)* #new)
}

/// What the bare name of a generic struct without fields means. With only lifetimes it is the
/// value, which shrinks to any of them. Otherwise it is a stand-in whose use is a clear error.
fn named_value(context: &Context<'_>) -> TokenStream {
    let Context { header, p, shared, .. } = context;
    let (visibility, name) = (&header.visibility, super::suffixed(&header.name, ""));
    let lifetimes: Vec<_> = header.generics.lifetimes().map(|_| quote!('static)).collect();
    let (kind, value) = match lifetimes.len() == header.generics.params.len() {
        true => (quote!(#name<#(#lifetimes),*>), quote!(#name::new())),
        false => (quote!(#p::NameWithoutNew), quote!(#p::NameWithoutNew(#p::PhantomData))),
    };
    quote!(#shared #[doc(hidden)] #visibility const #name: #kind = #value;)
}
