//! The engine for alignments: its plan for a grammar, and the impl that gives it the tokens.

mod inner;
mod steps;

use super::super::{Context, local, number};
use super::{Choice, SiteWriter};
use crate::syntax::{Input, Track};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::BTreeSet;
use steps::Outline;
use wrtg_core::__private::cost::{Order, big_o, class_line, direction, spans_of};
use wrtg_core::__private::lanes::{Formula, Plane, PlaneContent, Presence, Step};
use wrtg_core::__private::{Bounds, RuleId, shapes};

pub(super) fn choose(sites: SiteWriter<'_>) -> Option<Choice> {
    let Input::Tracks(tracks) = sites.reader.input else { return None };
    let mut outline = steps::outline(sites.grammar, sites.model)
        .filter(|_| super::super::model::is_unrolled(sites.model))?;
    let frame = inner::settle(&mut outline);
    // Where few cells have items, the dense engine visits only those.
    outline.steps.iter().any(|step| step.is_inner).then_some(())?;
    let windows = outline.steps.iter().filter(|step| step.is_inner && step.is_windowed);
    let windows =
        windows.filter_map(|step| steps::window(&sites.model.rules[step.rule?], outline.mirrored));
    let window = windows.fold([0; 2], |widest, own| [widest[0].max(own[0]), widest[1].max(own[1])]);

    let context @ Context { p, .. } = sites.reader.context;
    let (head, visitor) = (context.implement_trait(quote!(#p::lanes::TwoTracks)), local("visitor"));
    let calls = outline.steps.iter().enumerate().map(|(at, step)| {
        let (at, rule) = (number(at), number(step.rule.map_or(0, RuleId::index)));
        quote!(#p::lanes::EachStep::step::<#at, #rule>(#visitor);)
    });
    let (plan, tokens) = (plan(sites, &outline, &frame, window), tokens(sites, tracks, window));
    let (planes, lanes) = (number(outline.planes.len()), &context.rule);
    let flags = match outline.planes.iter().any(|plane| plane.presence == Presence::Sometimes) {
        true => quote!([#p::bool; #lanes]),
        false => quote!(#p::lanes::AllPresent),
    };
    Some(Choice {
        engine: quote!(#p::lanes::Lanes<#planes>),
        items: quote! {
            const WRTG_LANES: &#p::lanes::LanesPlan = #plan;

            #head {
                const PLAN: &'static #p::lanes::LanesPlan = WRTG_LANES;
                type Flags<const #lanes: #p::usize> = #flags;

                #[inline(always)]
                fn each_step(#visitor: &mut impl #p::lanes::EachStep) { #(#calls)* }

                #tokens
            }
        },
        explanation: explain(sites, &outline),
    })
}

/// Whether the tokens of a track are whole numbers or characters.
fn has_codes(sites: SiteWriter<'_>, track: usize) -> bool {
    let kinds = ["u8", "i8", "u16", "i16", "u32", "i32", "u64", "i64", "usize", "char", "bool"];
    kinds.contains(&&*sites.reader.input.token_text(track))
}

/// What `explain()` says.
fn explain(sites: SiteWriter<'_>, outline: &Outline) -> String {
    let model = sites.model;
    let (shapes, direction) = (shapes(model), direction(&outline.mirrored));
    let schedule = "a grid of two tracks, in tiles, with some rows in each lane";
    let mut text = format!("{}Schedule: {schedule}{direction}.\nTables:\n", class_line(model));
    for (nonterminal, shapes) in model.nonterminals.iter().zip(&shapes) {
        if !nonterminal.rules.is_empty() {
            let name =
                if nonterminal.helper { "(part of a long production)" } else { &nonterminal.name };
            let [(down, rows), (across, columns)] = [spans_of(shapes[0]), spans_of(shapes[1])];
            let items = big_o(&[Order::default().times(0, rows).times(1, columns)]);
            text += &format!("  {name}: {down} × {across}, {items}\n");
        }
    }
    let [inner, outer] = [true, false].map(|is_inner| {
        let steps = outline.steps.iter().filter(|step| step.is_inner == is_inner);
        BTreeSet::from_iter(steps.filter_map(|step| step.rule))
    });
    let [outer, inner] = [&outer - &inner, inner].map(|rules| sites.listed(&Vec::from_iter(rules)));
    text += &format!("Time: O(nm) for n, m tokens. The most instances are those of {inner}.\n");
    text += "Memory: O(n + m). That is for `parse`; outside values keep O(nm).\n";
    text += "Vector loops: across the lanes for those rules.\n";
    if outer.is_empty() { text } else { format!("{text}Item by item: {outer}.\n") }
}

/// The plan, as an expression.
fn plan(
    sites: SiteWriter<'_>,
    outline: &Outline,
    frame: &inner::Border,
    window: [usize; 2],
) -> TokenStream {
    let (p, has_codes) = (&sites.reader.context.p, has_codes(sites, 1));
    let Outline { mirrored: [down, across], planes, steps, gathers } = outline;
    let is_tested = super::is_forcible(sites.reader.context.header);
    let size =
        |value: usize| if value == usize::MAX { quote!(#p::usize::MAX) } else { quote!(#value) };
    let pair = |pair: [usize; 2]| {
        let [a, b] = pair.map(size);
        quote!([#a, #b])
    };
    let maybe = |value: Option<TokenStream>| {
        value.map_or(quote!(#p::None), |value| quote!(#p::Some(#value)))
    };
    let rule_id = |rule: RuleId| {
        let rule = rule.index();
        quote!(#p::RuleId::new(#rule))
    };
    let sides = |sides: [Bounds; 2]| {
        let (min, max) = (sides.map(|side| size(side.min)), sides.map(|side| size(side.max)));
        quote!([#(#p::Bounds { min: #min, max: #max }),*])
    };
    let formula = |formula: Option<Formula>| {
        maybe(formula.map(|Formula { pieces, is_costly }| quote!(#p::lanes::Formula { pieces: #pieces, is_costly: #is_costly })))
    };
    let planes = planes.iter().map(|&Plane { subject, presence, reach, after }| {
        let subject = match subject {
            PlaneContent::Nonterminal(nonterminal) => {
                let nonterminal = nonterminal.index();
                quote!(Nonterminal(#p::NonterminalId::new(#nonterminal)))
            }
            PlaneContent::Gathered(rule) => {
                let rule = rule_id(rule);
                quote!(Gathered(#rule))
            }
        };
        let presence = format!("{presence:?}").parse::<TokenStream>().ok();
        let (reach, after) = (pair(reach), pair(after));
        quote!(#p::lanes::Plane { subject: #p::lanes::PlaneContent::#subject, presence: #p::lanes::Presence::#presence, reach: #reach, after: #after })
    });
    let all = steps.iter().map(|step| {
        let Step { plane, is_inner, is_leftward, is_windowed, .. } = step;
        let (rule, child, back) = (maybe(step.rule.map(rule_id)), maybe(step.child.map(size)), pair(step.back));
        let (before, after, guard, weight) = (sides(step.before), sides(step.after), formula(step.guard), formula(step.weight));
        quote!(#p::lanes::Step {
            plane: #plane, rule: #rule, child: #child, back: #back, before: #before, after: #after,
            is_inner: #is_inner, is_leftward: #is_leftward, is_windowed: #is_windowed, guard: #guard, weight: #weight,
        })
    });
    let mut written: Vec<usize> = (0..steps.len()).filter(|&at| steps[at].rule.is_some()).collect();
    written.sort_by_key(|&at| steps[at].rule);
    let mut backs: Vec<[usize; 2]> = steps
        .iter()
        .filter(|step| step.is_inner && step.back != [0, 0])
        .map(|step| step.back)
        .collect();
    backs.sort_unstable();
    backs.dedup();
    let backs = backs.into_iter().map(pair);
    let reach = [0, 1].map(|track| steps.iter().map(|step| step.back[track]).fold(1, usize::max));
    let [reach, leading, trailing, window] =
        [reach, frame.leading, frame.trailing, window].map(pair);
    quote!(&#p::lanes::LanesPlan {
        mirrored: [#down, #across], planes: &[#(#planes),*], steps: &[#(#all),*], written: &[#(#written),*],
        reach: #reach, backs: &[#(#backs),*], leading: #leading, trailing: #trailing, window: #window, gathers: #gathers,
        is_tested: #is_tested,
        has_codes: #has_codes,
    })
}

/// The items of the impl that concern tokens.
fn tokens(sites: SiteWriter<'_>, tracks: &[Track], window: [usize; 2]) -> TokenStream {
    let Context { p, a, s, rule: lanes, .. } = sites.reader.context;
    let [scene, input, token, tokens, down, across] =
        ["scene", "input", "token", "tokens", "down", "across"].map(local);
    let kind = |track: usize| sites.reader.token(track, Some(a));
    let name = |track: usize| sites.reader.input.token_text(track);
    let stripe = |track: usize| match (&*name(track), kind(track)) {
        ("u8", _) => quote!(#p::lanes::ByteStripe<#lanes>),
        (_, kind) => quote!([#kind; #lanes]),
    };
    let [down_code, code] = [0, 1].map(|track| match has_codes(sites, track) {
        true => {
            quote!(<#p::core::primitive::u8 as #p::core::convert::TryFrom<_>>::try_from(#token).ok())
        }
        false => quote!({ let _ = #token; #p::None }),
    });
    let [first, second, first_stripe, second_stripe] = [kind(0), kind(1), stripe(0), stripe(1)];
    let [downs, acrosses] = window.map(|count| (0..count).map(number));
    let [down_count, across_count] = window.map(number);
    let (parts, chars): (Vec<_>, Vec<_>) = (0..2)
        .map(|track| match (&tracks[track], syn::Index::from(track)) {
            (Track::Str, index) => (quote!(""), quote!(&#tokens.#index)),
            (_, index) => (quote!(&#tokens.#index), quote!(&[])),
        })
        .unzip();
    quote! {
        type Down<#a> = #first where Self: #a;
        type Across<#a> = #second where Self: #a;
        type DownStripe<#a, const #lanes: #p::usize> = #first_stripe where Self: #a;
        type AcrossStripe<#a, const #lanes: #p::usize> = #second_stripe where Self: #a;
        type Tokens<#a> = ([#first; #down_count], [#second; #across_count]) where Self: #a;

        #[inline(always)]
        fn tracks<#s, #a>(#scene: &#p::Scene<#s, #a, Self>) -> (&#s [Self::Down<#a>], &#s [Self::Across<#a>]) where Self: #a {
            (#scene.tokens(#scene.input().0, 0), #scene.tokens(#scene.input().1, 1))
        }

        #[inline(always)]
        fn address<#a>(#input: &Self::Input<#a>) -> #p::usize where Self: #a {
            #input.0.as_ptr().addr()
        }

        #[inline(always)]
        fn code<#a>(#token: Self::Across<#a>) -> #p::Option<#p::core::primitive::u8> where Self: #a {
            #code
        }

        #[inline(always)]
        fn down_code<#a>(#token: Self::Down<#a>) -> #p::Option<#p::core::primitive::u8> where Self: #a {
            #down_code
        }

        #[inline(always)]
        fn tokens<#a>(
            #down: impl #p::core::ops::Fn(#p::usize) -> Self::Down<#a>,
            #across: impl #p::core::ops::Fn(#p::usize) -> Self::Across<#a>,
        ) -> Self::Tokens<#a> where Self: #a {
            let _ = (&#down, &#across);
            ([#(#down(#downs)),*], [#(#across(#acrosses)),*])
        }

        #[inline(always)]
        fn as_input<#s, #a: #s>(#tokens: &#s Self::Tokens<#a>) -> (Self::Input<#s>, [&#s [#p::char]; 2]) where Self: #a {
            ((#(#parts),*), [#(#chars),*])
        }
    }
}
