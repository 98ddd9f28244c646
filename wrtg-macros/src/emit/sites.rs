//! Code at a rule instance: reading its tokens, its guard and its weight.

use super::dispatch::Dispatch;
use super::input::Reader;
use super::model::is_unrolled;
use super::{Context, Receiver, local, located, number};
use crate::lower::{Binding, Grammar, Written};
use crate::syntax::bound_names;
use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use wrtg_core::__private::{Cut, Model, Piece, Rule, Symbol};

/// Writes expressions on the local `site`.
#[derive(Clone, Copy)]
pub struct Sites<'s> {
    pub reader: Reader<'s>,
    pub grammar: &'s Grammar,
    pub model: &'s Model,
}

impl Sites<'_> {
    fn position(Cut(place, offset): Cut) -> TokenStream {
        let (site, place, offset) =
            (local("site"), number(place), Literal::isize_unsuffixed(offset));
        quote!(#site.position(#place, #offset))
    }

    fn region(self, component: usize, start: Cut, end: Cut) -> TokenStream {
        let (site, start, end) = (local("site"), Self::position(start), Self::position(end));
        self.reader.read_region(
            &quote!(#site.scene()),
            self.model.track(component),
            &quote!([#start, #end]),
        )
    }

    /// The token or the region at a piece.
    pub fn piece(self, piece: &Piece) -> TokenStream {
        let (site, track) = (local("site"), self.model.track(piece.component));
        match piece.symbol {
            Symbol::Token(..) => self.reader.read_token(
                &quote!(#site),
                &quote!(#site.scene()),
                track,
                &Self::position(piece.start),
            ),
            _ => self.region(piece.component, piece.start, piece.end),
        }
    }

    /// The leaf of this type whose number is at a place.
    pub fn leaf(self, place: usize, kind: usize) -> TokenStream {
        let site = local("site");
        super::language::read_leaf(
            &self.reader.context.p,
            kind,
            &quote!(#site.scene()),
            &Self::position(Cut(place, 0)),
        )
    }

    fn binding(self, rule: &Rule, binding: Binding) -> Option<TokenStream> {
        let is_it = |piece: &&Piece| match (piece.symbol, binding) {
            (Symbol::Token(id, _) | Symbol::Region(id), Binding::Terminal(wanted)) => id == wanted,
            (Symbol::Child(child, part), Binding::Child(wanted, wanted_part)) => {
                (child, part) == (wanted, wanted_part)
            }
            _ => false,
        };
        match binding {
            Binding::Leaf(leaf, kind) => Some(self.leaf(2 + leaf, kind)),
            _ => rule.pieces.iter().find(is_it).map(|piece| self.piece(piece)),
        }
    }

    /// `expression`, which has the type `kind`, with the rule's names in scope if its patterns
    /// match; else `otherwise`.
    fn matched(
        self,
        at: usize,
        expression: Option<TokenStream>,
        kind: TokenStream,
        otherwise: TokenStream,
    ) -> TokenStream {
        let (rule, value) = (&self.model.rules[at], local("value"));
        let tested = rule.pieces.iter().filter_map(|piece| match piece.symbol {
            Symbol::Token(id, _) => Some((self.piece(piece), self.grammar.patterns[id].as_ref()?)),
            _ => None,
        });
        let (tokens, patterns): (Vec<_>, Vec<_>) = tested.unzip();
        let body = expression.map_or(quote!(true), |expression| {
            let bindings = self.grammar.rules[at].bindings.iter().filter_map(|(name, binding)| {
                let value = self.binding(rule, *binding)?;
                Some(quote!(let #name = #value; let _ = &#name;))
            });
            // The type is shown at the expression, so that a type error shows no more.
            let kind = located(&kind, expression.span());
            quote!({ #(#bindings)* let #value: #kind = #expression; #value })
        });
        // The scrutinee has the span of the first pattern, so that a type error shows no more.
        let Some(span) = patterns.first().map(|pattern| pattern.span()) else {
            return body;
        };
        let scrutinee = quote_spanned!(span=> (#(#tokens,)*));
        // A name that a pattern binds may be meant for the guard alone, or for the weight.
        let names = patterns.iter().copied().flat_map(bound_names);
        quote!(match #scrutinee { (#(#patterns,)*) => { #(let _ = &#names;)* #body } _ => #otherwise })
    }

    /// The methods `admits` and `weight` of `impl Grammar`, and the impls that they call.
    pub fn methods(self) -> (TokenStream, TokenStream) {
        let p = &self.reader.context.p;
        let is_conditional = |at: usize| self.model.rules[at].conditional;
        let admits =
            self.method(quote!(admits), quote!(#p::bool), quote!(false), is_conditional, |rule| {
                &rule.guard
            });
        let is_weighted =
            |at: usize| self.grammar.rules.get(at).is_some_and(|rule| rule.weight.is_some());
        let weight = self.method(
            quote!(weight),
            quote!(#p::f64),
            quote!(#p::f64::NAN),
            is_weighted,
            |rule| &rule.weight,
        );
        admits.into_iter().chain(weight).unzip()
    }

    fn method(
        self,
        name: TokenStream,
        kind: TokenStream,
        otherwise: TokenStream,
        is_needed: impl Fn(usize) -> bool,
        expression: impl Fn(&Written) -> &Option<TokenStream>,
    ) -> Option<(TokenStream, TokenStream)> {
        let context @ Context { p, rule: constant, header, .. } = self.reader.context;
        let (mut receiver, [rule, site]) = (Receiver::default(), ["rule", "site"].map(local));
        let bodies = (0..self.model.rules.len()).filter(|&at| is_needed(at)).map(|at| {
            let expression = self.grammar.rules.get(at).and_then(|rule| expression(rule).as_ref());
            (
                at,
                (),
                self.matched(
                    at,
                    expression.map(|tokens| receiver.adopt(tokens)),
                    kind.clone(),
                    otherwise.clone(),
                ),
            )
        });
        let bodies = Some(bodies.collect::<Vec<_>>()).filter(|bodies| !bodies.is_empty())?;
        let receiver = receiver.name(header.name.span());
        let inline = is_unrolled(self.model).then(|| quote!(#[inline(always)]));
        let signature =
            quote!((&#receiver, #rule: #p::usize, #site: #p::Site<'_, '_, Self>) -> #kind);
        let call = quote!((#receiver, #rule, #site));
        let dispatch =
            Dispatch { context, name: name.to_string(), signature: signature.clone(), call };
        let [body, parts] = dispatch.of(is_unrolled(self.model), &bodies, |(), body| body);
        Some((quote!(#inline fn #name<const #constant: #p::usize> #signature { #body }), parts))
    }
}
