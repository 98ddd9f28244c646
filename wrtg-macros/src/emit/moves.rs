//! Applying a rule's operators to answers that are moved, as `Unique` does.

use super::dispatch::Dispatch;
use super::operators::Sorts;
use super::sites::SiteWriter;
use super::{Context, local};
use proc_macro2::TokenStream;
use quote::quote;
use wrtg_core::__private::left_to_right::repeats;
use wrtg_core::__private::{Parameter, RuleId, Term};

/// What the code around a rule's operators depends on.
#[derive(PartialEq)]
struct CallForm {
    sorts: Sorts,
    /// Whether the rule is `A -> A token`.
    repeats: bool,
}

impl SiteWriter<'_> {
    /// The method `apply_moving` of `impl Weighs`, for the first `weighed` rules, and the impl
    /// that it calls.
    pub fn moving_method(self, weighed: usize) -> [TokenStream; 2] {
        let context @ Context { p, algebra, .. } = self.reader.context;
        let [instance, rule, site, times, subtrees] =
            ["algebra", "rule", "site", "times", "subtrees"].map(local);
        let (objectives, methods) = (self.objectives(), context.sibling("Algebra"));
        let parameters = quote! {
            (
                #instance: &#algebra,
                #rule: #p::RuleId,
                #site: #p::Site<'_, '_, Self>,
                #times: #p::usize,
                #subtrees: &mut impl #p::Subtrees<#p::Carrier<#p::Objectives<#objectives>, #algebra>>,
            ) -> #p::Option<()>
        };
        let bodies: Vec<_> = RuleId::below(weighed).map(|at| self.moved_answer(at)).collect();
        let [body, parts] = Dispatch {
            context,
            number: quote!(#rule.index()),
            name: "apply_moving".into(),
            signature: quote!(<#algebra: #methods> #parameters),
            call: quote!((#instance, #rule, #site, #times, #subtrees)),
        }
        .of(false, &bodies, |form, answer| self.exchange(form.as_ref(), answer));
        [quote!(#[inline] fn apply_moving #parameters { #body }), parts]
    }

    /// A rule's number, its form, and its answer as an `Option`. A chain rule has no form.
    fn moved_answer(self, at: RuleId) -> (usize, Option<CallForm>, TokenStream) {
        let rule = &self.model.rules[at];
        let Some(&Term::Operator(operator, _)) = rule.terms.first() else {
            return (at.index(), None, quote!());
        };
        let (result, mut sorts) = (self.grammar.signatures[operator].result, Vec::new());
        self.child_sorts(operator, &mut rule.terms[1..].iter(), &mut sorts);
        let answer = self.term(rule, &mut rule.terms.iter(), Parameter::Answer(result), true);
        (at.index(), Some(CallForm { sorts: (sorts, result), repeats: repeats(rule) }), answer)
    }

    /// Takes the children's answers off the local `subtrees`, and puts the rule's `answer` there.
    /// A chain rule leaves its child's where it is.
    fn exchange(self, form: Option<&CallForm>, answer: TokenStream) -> TokenStream {
        let Context { p, algebra, .. } = self.reader.context;
        let Some(CallForm { sorts: (sorts, result), repeats }) = form else {
            return quote!(#p::Some(()));
        };
        let [site, times, subtrees, context, value, first, back, places] =
            ["site", "times", "subtrees", "context", "value", "child0", "back", "places"]
                .map(local);
        let (objectives, result) = (self.objectives(), self.sort_place(*result));
        let taken = sorts.iter().enumerate().rev().map(|(at, &sort)| {
            let (child, sort) = (local(&format!("child{at}")), self.sort_place(sort));
            quote!(let #child = #p::take_answer::<#objectives, #sort>(#subtrees)?;)
        });
        let mut applied = quote!({
            let #context = #p::Applying::<Self, #algebra, _>::new(#site, &#p::Moved, true);
            let #value = #answer;
            #context.finish();
            #value?
        });
        if *repeats {
            applied = quote!({
                let (mut #first, mut #back) = (#first, #times);
                while #back > 0 {
                    #back -= 1;
                    let #places = [#site.position(0, 0), #site.position(1, 0) - #back];
                    let #site = #site.moved_to(&#places);
                    #first = #applied;
                }
                #first
            });
        }
        quote! {
            #(#taken)*
            let #value = #applied;
            #p::put_answer::<#objectives, #result>(#subtrees, #value);
            #p::Some(())
        }
    }
}
