//! Applying a rule's operators to answers that are moved, as `Unique` does.

use super::dispatch::Dispatch;
use super::operators::Sorts;
use super::sites::Sites;
use super::{Context, local};
use proc_macro2::TokenStream;
use quote::quote;
use wrtg_core::__private::{Parameter, Term};

impl Sites<'_> {
    /// The method `apply_moving` of `impl Weighs`, for the first `weighed` rules, and the impl
    /// that it calls.
    pub fn moving_method(self, weighed: usize) -> [TokenStream; 2] {
        let context @ Context { p, algebra, .. } = self.reader.context;
        let [instance, rule, site, subtrees] = ["algebra", "rule", "site", "subtrees"].map(local);
        let (objectives, methods) = (self.objectives(), context.sibling("Algebra"));
        let parameters = quote! {
            (
                #instance: &#algebra,
                #rule: #p::usize,
                #site: #p::Site<'_, '_, Self>,
                #subtrees: &mut impl #p::Subtrees<#p::Carrier<#p::Objectives<#objectives>, #algebra>>,
            ) -> #p::Option<()>
        };
        let bodies: Vec<_> = (0..weighed).map(|at| self.moved_answer(at)).collect();
        let [body, parts] = Dispatch {
            context,
            name: "apply_moving".into(),
            signature: quote!(<#algebra: #methods> #parameters),
            call: quote!((#instance, #rule, #site, #subtrees)),
        }
        .of(false, &bodies, |sorts, answer| self.exchange(sorts.as_ref(), answer));
        [quote!(#[inline] fn apply_moving #parameters { #body }), parts]
    }

    /// A rule's number, its sorts, and its answer as an `Option`. A chain rule has no sorts.
    fn moved_answer(self, at: usize) -> (usize, Option<Sorts>, TokenStream) {
        let rule = &self.model.rules[at];
        let Some(&Term::Operator(operator, _)) = rule.terms.first() else {
            return (at, None, quote!());
        };
        let (result, mut sorts) = (self.grammar.signatures[operator].result, Vec::new());
        self.child_sorts(operator, &mut rule.terms[1..].iter(), &mut sorts);
        let answer = self.term(rule, &mut rule.terms.iter(), Parameter::Answer(result), true);
        (at, Some((sorts, result)), answer)
    }

    /// Takes the children's answers off the local `subtrees`, and puts the rule's `answer` there.
    /// A chain rule leaves its child's where it is.
    fn exchange(self, sorts: Option<&Sorts>, answer: TokenStream) -> TokenStream {
        let Context { p, algebra, .. } = self.reader.context;
        let Some((sorts, result)) = sorts else { return quote!(#p::Some(())) };
        let [site, subtrees, context, value] = ["site", "subtrees", "context", "value"].map(local);
        let objectives = self.objectives();
        let taken = sorts.iter().enumerate().rev().map(|(at, &sort)| {
            let (child, sort) = (local(&format!("child{at}")), self.sort_place(sort));
            quote!(let #child = #p::take_answer::<#objectives, #sort>(#subtrees)?;)
        });
        let result = self.sort_place(*result);
        quote! {
            #(#taken)*
            let #context = #p::Applying::<Self, #algebra, _>::new(#site, &#p::Moved, true);
            let #value = #answer;
            #context.finish();
            #p::put_answer::<#objectives, #result>(#subtrees, #value?);
            #p::Some(())
        }
    }
}
