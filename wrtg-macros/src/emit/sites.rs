//! Code at a rule instance: reading its tokens, its guard, its weight and its picks.

use super::dispatch::Dispatch;
use super::input::Reader;
use super::model::is_unrolled;
use super::{Context, Receiver, local, located, number};
use crate::lower::{Binding, Grammar};
use crate::syntax::bound_names;
use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use wrtg_core::__private::{Choice, Cut, Model, Piece, PieceSymbol, Rule, RuleId};

/// Writes expressions on the local `site`.
#[derive(Clone, Copy)]
pub struct SiteWriter<'s> {
    pub reader: Reader<'s>,
    pub grammar: &'s Grammar,
    pub model: &'s Model,
}

impl SiteWriter<'_> {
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
            PieceSymbol::Token(..) => {
                self.reader.read_token(&quote!(#site), track, &Self::position(piece.start))
            }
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

    /// The index at a place.
    pub fn index(place: usize) -> TokenStream {
        Self::position(Cut(place, 0))
    }

    /// The piece of a rule that a name stands for, unless that is an index or a leaf.
    pub fn piece_of(rule: &Rule, binding: Binding) -> Option<usize> {
        rule.pieces.iter().position(|piece| match (piece.symbol, binding) {
            (PieceSymbol::Token(id, _) | PieceSymbol::Region(id), Binding::Terminal(wanted)) => {
                id == wanted
            }
            (PieceSymbol::Child(child, part), Binding::Child(wanted, wanted_part)) => {
                (child, part) == (wanted, wanted_part)
            }
            _ => false,
        })
    }

    /// The value of a name.
    pub fn binding(self, rule: &Rule, binding: Binding) -> Option<TokenStream> {
        match binding {
            Binding::Leaf(leaf, kind) => Some(self.leaf(rule.first_split() + leaf, kind)),
            Binding::Index(index) => Some(Self::index(index.place(rule))),
            _ => Self::piece_of(rule, binding).map(|piece| self.piece(&rule.pieces[piece])),
        }
    }

    /// `expression`, which has the type `kind`, with the rule's names in scope if its patterns
    /// match; else `otherwise`.
    fn matched(
        self,
        at: RuleId,
        expression: Option<TokenStream>,
        kind: TokenStream,
        otherwise: TokenStream,
    ) -> TokenStream {
        let (rule, value) = (&self.model.rules[at], local("value"));
        let tested = rule.pieces.iter().filter_map(|piece| match piece.symbol {
            PieceSymbol::Token(id, _) => {
                Some((self.piece(piece), self.grammar.patterns[id].as_ref()?))
            }
            PieceSymbol::Region(id) => {
                let region = self.piece(piece);
                Some((quote!(&*#region), self.grammar.patterns[id].as_ref()?))
            }
            PieceSymbol::Child(..) => None,
        });
        let (tokens, patterns): (Vec<_>, Vec<_>) = tested.unzip();
        let body = expression.map_or(quote!(true), |expression| {
            let bindings = self.grammar.rules[at].bindings.iter().filter_map(|(name, binding)| {
                let value = self.binding(rule, *binding)?;
                Some(quote!(let #name = #value; let _ = &#name;))
            });
            // The type is shown at the expression, so that a type error shows no more.
            let kind = located(&kind, expression.span());
            let expression = super::fields::read_early(self.reader.context, expression);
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

    /// The methods of `impl Grammar` that run the user's expressions, and the impls that they call.
    pub fn methods(self) -> (TokenStream, TokenStream) {
        let p = &self.reader.context.p;
        let admits = self.method("admits", quote!(#p::bool), false, |at, receiver| {
            let guard = self.grammar.rules.get(at.index()).and_then(|rule| rule.guard.as_ref());
            let guard = guard.map(|guard| receiver.adopt(guard));
            let body = || self.matched(at, guard, quote!(#p::bool), quote!(false));
            self.model.rules[at].conditional.then(body)
        });
        let weight = self.method("weight", quote!(#p::f64), false, |at, receiver| {
            let weight = receiver.adopt(self.grammar.rules.get(at.index())?.weight.as_ref()?);
            Some(self.matched(at, Some(weight), quote!(#p::f64), quote!(#p::f64::NAN)))
        });
        let within = self.method("within", quote!(#p::Interval), true, |at, receiver| {
            self.picks(
                at,
                |choice| choice == Choice::Within,
                |range| {
                    let range = Some(self.interval(&receiver.adopt(range)));
                    self.matched(at, range, quote!(#p::Interval), quote!(#p::Interval::EMPTY))
                },
            )
        });
        let pick = self.method("pick", quote!(#p::usize), true, |at, receiver| {
            self.picks(at, Choice::is_computed, |index| {
                self.matched(at, Some(receiver.adopt(index)), quote!(#p::usize), quote!(0))
            })
        });
        let range = self.range().map(|method| (method, quote!()));
        let sorts = &self.grammar.sort_of;
        let others: Vec<_> = (0..sorts.len()).filter(|&at| sorts[at] != 0).map(number).collect();
        let others = (!others.is_empty()).then(|| {
            (quote!(const OTHER_SORTS: &'static [#p::NonterminalId] = &[#(#p::NonterminalId::new(#others)),*];), quote!())
        });
        let shortened = self.grammar.shortened.as_ref().map(|view| {
            let originals = view.originals.iter().map(|&rule| number(rule.index()));
            (quote!(const SHORTENED: &'static [#p::RuleId] = &[#(#p::RuleId::new(#originals)),*];), quote!())
        });
        [admits, weight, within, pick, range, others, shortened].into_iter().flatten().unzip()
    }

    /// A `match` on the local `pick`, with the `body` of each of a rule's picks that is wanted.
    fn picks(
        self,
        at: RuleId,
        is_wanted: impl Fn(Choice) -> bool,
        mut body: impl FnMut(&TokenStream) -> TokenStream,
    ) -> Option<TokenStream> {
        let (p, local) = (&self.reader.context.p, local("pick"));
        let picks =
            self.model.rules[at].picks.iter().zip(&self.grammar.rules.get(at.index())?.picks);
        let mut arms = Vec::new();
        for (at, (pick, tokens)) in picks.enumerate() {
            if let Some(tokens) = tokens.as_ref().filter(|_| is_wanted(pick.choice)) {
                let (at, body) = (number(at), body(tokens));
                arms.push(quote!(#at => #body,));
            }
        }
        (!arms.is_empty()).then(|| quote!(match #local { #(#arms)* _ => #p::unreachable() }))
    }

    /// A range of the user's as an `Interval`. A type error shows at the range.
    fn interval(self, range: &TokenStream) -> TokenStream {
        let spans: Vec<_> = range.clone().into_iter().map(|token| token.span()).collect();
        let [first, last] =
            [spans.first(), spans.last()].map(|span| span.copied().unwrap_or(range.span()));
        let p = &self.reader.context.p;
        let call = located(&quote!(#p::IndexRange::interval), first);
        let (borrow, range) = (quote_spanned!(first=> &), quote_spanned!(last=> (#range)));
        quote!(#call(#borrow #range))
    }

    /// The method `range`.
    fn range(self) -> Option<TokenStream> {
        let Context { p, header, .. } = self.reader.context;
        let (mut receiver, [at, value]) = (Receiver::default(), ["number", "value"].map(local));
        let declared = self.model.nonterminals.iter().map(|nonterminal| nonterminal.indices).sum();
        let mut arms = Vec::new();
        for (at, tokens) in self.grammar.ranges.iter().enumerate() {
            let is_range = matches!(syn::parse2(tokens.clone()), Ok(syn::Expr::Range(_)));
            let (key, tokens) = (number(at), receiver.adopt(tokens));
            let body = if is_range || at < declared {
                self.interval(&tokens)
            } else {
                let kind = located(&quote!(#p::usize), tokens.span());
                quote!({ let #value: #kind = #tokens; #p::Interval::exactly(#value) })
            };
            arms.push(quote!(#key => #body,));
        }
        let receiver = receiver.name(header.name.span());
        (!arms.is_empty()).then(|| {
            quote! {
                #[inline]
                fn range(&#receiver, #at: #p::usize) -> #p::Interval {
                    match #at { #(#arms)* _ => #p::unreachable() }
                }
            }
        })
    }

    /// A method that runs the `body` of a rule, for the rules that have one.
    fn method(
        self,
        name: &str,
        kind: TokenStream,
        takes_pick: bool,
        body: impl Fn(RuleId, &mut Receiver) -> Option<TokenStream>,
    ) -> Option<(TokenStream, TokenStream)> {
        let context @ Context { p, rule: constant, header, .. } = self.reader.context;
        let (mut receiver, [rule, site]) = (Receiver::default(), ["rule", "site"].map(local));
        let bodies = RuleId::below(self.model.rules.len())
            .filter_map(|at| Some((at.index(), (), body(at, &mut receiver)?)));
        let bodies = Some(bodies.collect::<Vec<_>>()).filter(|bodies| !bodies.is_empty())?;
        let receiver = receiver.name(header.name.span());
        let inline = is_unrolled(self.model)
            .then(|| quote!(#[cfg_attr(not(debug_assertions), inline(always))]));
        let pick = Vec::from_iter(takes_pick.then(|| local("pick")));
        let signature = quote!((&#receiver, #rule: #p::RuleId, #(#pick: #p::usize,)* #site: #p::Site<'_, '_, Self>) -> #kind);
        let call = quote!((#receiver, #rule, #(#pick,)* #site));
        let dispatch = Dispatch {
            context,
            number: quote!(#rule.index()),
            name: name.into(),
            signature: signature.clone(),
            call,
        };
        let [body, parts] = dispatch.of(is_unrolled(self.model), &bodies, |(), body| body);
        let name = quote::format_ident!("{name}");
        Some((quote!(#inline fn #name<const #constant: #p::usize> #signature { #body }), parts))
    }
}
