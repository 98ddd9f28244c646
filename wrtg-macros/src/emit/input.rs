//! The types of a grammar's input and tokens, and the code that reads them.

use super::{Context, local, number};
use crate::syntax::{Input, Track};
use proc_macro2::TokenStream;
use quote::quote;
use syn::visit_mut::{self, VisitMut};

/// Gives elided lifetimes a name.
struct Elided<'l>(&'l syn::Lifetime);

impl VisitMut for Elided<'_> {
    fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
        reference.lifetime.get_or_insert_with(|| self.0.clone());
        visit_mut::visit_type_reference_mut(self, reference);
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut syn::Lifetime) {
        if lifetime.ident == "_" {
            *lifetime = self.0.clone();
        }
    }

    // Within a function type, an elided lifetime is one of its own.
    fn visit_type_fn_ptr_mut(&mut self, _: &mut syn::TypeFnPtr) {}
    fn visit_parenthesized_generic_arguments_mut(
        &mut self,
        _: &mut syn::ParenthesizedGenericArguments,
    ) {
    }
}

/// A grammar's input.
#[derive(Clone, Copy)]
pub struct Reader<'r> {
    pub context: &'r Context<'r>,
    pub input: &'r Input,
}

impl Reader<'_> {
    pub fn tracks(self) -> usize {
        match self.input {
            Input::Tracks(tracks) => tracks.len(),
            Input::Tree(_) => 1,
            Input::Language(_) => 0,
        }
    }

    /// The type of a track's tokens, which borrow for `lifetime` if it is given.
    pub fn token(self, track: usize, lifetime: Option<&syn::Lifetime>) -> TokenStream {
        let p = &self.context.p;
        let mut token = match self.input {
            Input::Tracks(tracks) => match &tracks[track] {
                Track::Slice(token) => token.clone(),
                Track::Str => return quote!(#p::char),
            },
            Input::Tree(token) | Input::Language(token) => token.clone(),
        };
        lifetime.into_iter().for_each(|lifetime| Elided(lifetime).visit_type_mut(&mut token));
        quote!(#token)
    }

    /// The type of a track.
    pub fn track(self, track: usize, lifetime: &syn::Lifetime) -> TokenStream {
        let (p, token) = (&self.context.p, self.token(track, Some(lifetime)));
        match self.input {
            Input::Tracks(tracks) if matches!(tracks[track], Track::Str) => quote!(#p::str),
            Input::Tracks(_) => quote!([#token]),
            Input::Tree(_) | Input::Language(_) => quote!(#p::Tree<#token>),
        }
    }

    /// The type of the input.
    pub fn whole(self, lifetime: &syn::Lifetime) -> TokenStream {
        let tracks = (0..self.tracks()).map(|track| self.track(track, lifetime));
        match self.input {
            Input::Language(language) => {
                let p = &self.context.p;
                quote!((&#lifetime #language, <Self as #p::Grammar>::Object))
            }
            _ if self.tracks() == 1 => quote!(#(&#lifetime #tracks)*),
            _ => quote!((#(&#lifetime #tracks),*)),
        }
    }

    /// A track of `input`, which is a reference to the input.
    fn pick(self, input: &TokenStream, track: usize) -> TokenStream {
        let track = syn::Index::from(track);
        if self.tracks() == 1 { quote!(*#input) } else { quote!(#input.#track) }
    }

    /// A copy of the token at a position, which `through`, a site or a scene, finds.
    pub fn read_token(self, through: &TokenStream, track: usize, at: &TokenStream) -> TokenStream {
        let (p, token, whole) =
            (&self.context.p, self.token(track, None), self.pick(&quote!(#through.input()), track));
        let track = number(track);
        quote!(#p::token::<#token>(#through.token(#whole, #track, #at)))
    }

    pub fn read_region(self, scene: &TokenStream, track: usize, span: &TokenStream) -> TokenStream {
        let (whole, track) = (self.pick(&quote!(#scene.input()), track), number(track));
        quote!(#scene.region(#whole, #track, #span))
    }

    /// The items of `impl Grammar` that describe the input.
    pub fn items(self) -> TokenStream {
        let Context { p, a, s, .. } = self.context;
        let (input, track, whole) = (local("input"), local("track"), self.whole(a));
        let extent = |at: usize| {
            let (picked, token, at_literal) =
                (self.pick(&quote!(#input), at), self.token(at, None), number(at));
            let extent = match self.input {
                Input::Tracks(tracks) if matches!(tracks[at], Track::Str) => {
                    quote!(Text(#picked))
                }
                Input::Tracks(_) => quote!(Tokens((#picked).len())),
                _ => quote!(Tree((#picked).__skeleton())),
            };
            quote!(#at_literal => { let _ = #p::token::<#token>; #p::Extent::#extent })
        };
        let extents = (0..self.tracks()).map(extent);
        let other = if self.tracks() == 0 {
            quote!(#p::Extent::Object(&#input.1))
        } else {
            quote!(#p::unreachable())
        };
        quote! {
            type Input<#a> = #whole where Self: #a;

            #[inline(always)]
            fn shorten<#s, #a: #s>(#input: &#s Self::Input<#a>) -> &#s Self::Input<#s> where Self: #a {
                #input
            }

            #[inline(always)]
            fn extent<#s, #a: #s>(#input: &#s Self::Input<#a>, #track: #p::usize) -> #p::Extent<#s, Self::Object>
            where
                Self: #a,
            {
                match #track { #(#extents)* _ => #other }
            }
        }
    }

    /// The impls that print tokens and give the one track. `leaves` are the types of a language's.
    pub fn impls(self, leaves: &[syn::Type]) -> TokenStream {
        let context @ Context { p, a, this, .. } = self.context;
        let [scene, track, at, to, leaf, input] =
            ["scene", "track", "at", "to", "leaf", "input"].map(local);
        let printed = (0..self.tracks())
            .map(|track| self.token(track, Some(a)))
            .chain(leaves.iter().map(|leaf| quote!(#leaf)));
        // The binder keeps a bound that does not hold from being an error.
        let head = context.implement(
            quote!(),
            quote!(#p::Spelled for #this),
            quote!(#(for<#a> #printed: #p::fmt::Display,)*),
        );
        let tracks = (0..self.tracks()).map(|number| {
            let (whole, index) =
                (self.pick(&quote!(#scene.input()), number), super::number(number));
            let token = quote!(#scene.token(#whole, #index, #at));
            if self.input.token_text(number) == "u8" {
                quote!(#index => #p::spell_byte(#token, #to),)
            } else {
                quote!(#index => #to(#token),)
            }
        });
        let kinds = (0..leaves.len()).map(|kind| super::language::leaf(p, kind, quote!(#leaf)));
        let body = match self.tracks() {
            0 => {
                quote!(match #scene.leaf(#at) { #(#kinds => #to(#leaf),)* _ => #p::unreachable() })
            }
            _ => quote!(match #track { #(#tracks)* _ => #p::unreachable() }),
        };
        let one_track = matches!(self.input, Input::Tracks(tracks) if tracks.len() == 1).then(|| {
            let (head, track) = (context.implement_trait(quote!(#p::OneTrack)), self.track(0, a));
            quote!(#head {
                type Track<#a> = #track where Self: #a;
                fn track<#a>(#input: &Self::Input<#a>) -> &#a Self::Track<#a> where Self: #a { #input }
            })
        });
        quote! {
            #head {
                fn spell(#scene: &#p::Scene<'_, '_, Self>, #track: #p::usize, #at: #p::usize, #to: #p::Speller<'_>) -> #p::fmt::Result {
                    #body
                }
            }
            #one_track
        }
    }
}
