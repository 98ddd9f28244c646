//! A plan as a constant.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use wrtg_core::__private::Bounds;
use wrtg_core::__private::left_to_right::{
    AfterDot, Automaton, Cost, Dot, FlatProduction, NumberLists, Plan,
};

/// An expression of type `&'static Plan`.
pub(super) fn plan(p: &TokenStream, plan: &Plan) -> TokenStream {
    let Plan { start, nonterminals, ranges, productions, dots, .. } = plan;
    let start = start.index();
    let Automaton { moves, gotos, kernels } = &plan.automaton;
    let Cost { is_quadratic, degree, rules } = plan.rival;
    let (productions, dots) = (productions.iter().map(production), dots.iter().map(dot));
    let [uses, endings, moves, kernels] = [&plan.uses, &plan.endings, moves, kernels].map(rows);
    let (nullable, fillers, gotos) = (list(&plan.nullable), list(&plan.fillers), list(gotos));
    quote!({
        use #p::{Bounds, List, None, Some};
        use #p::left_to_right::*;
        const WRTG_PLAN: &Plan = &Plan {
            start: #p::NonterminalId::new(#start),
            nonterminals: #nonterminals,
            ranges: #ranges,
            productions: List::Static(&[#(#productions),*]),
            dots: List::Static(&[#(#dots),*]),
            uses: #uses,
            endings: #endings,
            nullable: #nullable,
            fillers: #fillers,
            automaton: Automaton { moves: #moves, gotos: #gotos, kernels: #kernels },
            rival: Cost { is_quadratic: #is_quadratic, degree: #degree, rules: #rules },
        };
        WRTG_PLAN
    })
}

fn list<T: quote::ToTokens>(numbers: &[T]) -> TokenStream {
    quote!(List::Static(&[#(#numbers),*]))
}

fn rows(NumberLists { ends, values }: &NumberLists) -> TokenStream {
    let [ends, values] = [ends, values].map(|numbers| list(numbers));
    quote!(NumberLists { ends: #ends, values: #values })
}

fn production(production: &FlatProduction) -> TokenStream {
    let FlatProduction {
        rule,
        lhs,
        first,
        symbols,
        children,
        lead,
        splits,
        guard,
        is_bounded,
        repeats,
    } = *production;
    let (first, guard) = (first.0, format_ident!("{}", format!("{guard:?}")));
    quote!(FlatProduction {
        rule: #rule, lhs: #lhs, first: DotId(#first), symbols: #symbols, children: #children,
        lead: #lead, splits: #splits, guard: Guard::#guard, is_bounded: #is_bounded,
        repeats: #repeats,
    })
}

fn dot(dot: &Dot) -> TokenStream {
    let Dot { next, production, length, range, label, is_split, is_nullable, may_merge, is_tail } =
        *dot;
    let next = match next {
        AfterDot::Token(terminal) => {
            let terminal = terminal.0;
            quote!(Token(TerminalId(#terminal)))
        }
        AfterDot::Child(child) => quote!(Child(#child)),
        AfterDot::Region => quote!(Region),
        AfterDot::End => quote!(End),
    };
    let [min, max] = [length.min, length.max].map(Literal::usize_unsuffixed);
    let length = match length {
        Bounds::ANY => quote!(Bounds::ANY),
        _ if length.is_bounded() => quote!(Bounds { min: #min, max: #max }),
        _ => quote!(Bounds { min: #min, ..Bounds::ANY }),
    };
    let range = range.map_or(quote!(None), |range| quote!(Some(#range)));
    let production = production.0;
    quote!(Dot {
        next: AfterDot::#next, production: ProductionId(#production), length: #length, range: #range,
        label: #label, is_split: #is_split, is_nullable: #is_nullable, may_merge: #may_merge, is_tail: #is_tail,
    })
}
