//! The grammar's side of the operators' twins: their declarations, and the calls of them.

use super::operators::operator_hash;
use super::sites::SiteWriter;
use super::twin::{nested, twin_name};
use super::{Context, local, number};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use wrtg_core::__private::{Parameter, Rule, Term};

impl SiteWriter<'_> {
    /// The head of an operator's twin, given the types of its parameters and its result.
    fn twin_head(
        self,
        name: &Ident,
        parameters: &[TokenStream],
        result: &TokenStream,
    ) -> TokenStream {
        let Context { p, a, .. } = self.reader.context;
        let (twin, [context, arguments]) = (twin_name(name), ["context", "arguments"].map(local));
        let types = nested(parameters.iter().map(|kind| quote!(#p::Option<#kind>)));
        quote! {
            #[doc(hidden)]
            #[inline(always)]
            fn #twin<#a, WrtgContext: #p::Context>(&self, #context: &WrtgContext, #arguments: #types) -> #p::Option<#result>
        }
    }

    /// The hidden items of the algebra trait, with the defaults that suit an impl by hand.
    pub fn default_twins(self) -> TokenStream {
        let (p, methods) = (&self.reader.context.p, self.reader.context.sibling("Algebra"));
        let [context, arguments] = ["context", "arguments"].map(local);
        let twins = self.signatures(quote!(Self)).map(|(mut name, parameters, result)| {
            let head = self.twin_head(&name, &parameters, &result);
            let values = (0..parameters.len()).map(|at| local(&format!("value{at}")));
            let pattern = nested(values.clone().map(|value| quote!(#p::Some(#value))));
            name.set_span(Span::call_site());
            quote!(#head {
                match (#p::Context::stops(#context), #arguments) {
                    (false, #pattern) => #p::Some(<Self as #methods>::#name(self, #(#values),*)),
                    _ => #p::None,
                }
            })
        });
        quote!(#[doc(hidden)] const WRTG_ARMS: #p::Arms = #p::Arms::Unknown; #(#twins)*)
    }

    /// The same items for a reference to an algebra.
    pub fn forwarded_twins(self) -> TokenStream {
        let context @ Context { p, algebra, .. } = self.reader.context;
        let methods = context.sibling("Algebra");
        let [context, arguments] = ["context", "arguments"].map(local);
        let twins = self.signatures(quote!(#algebra)).map(|(name, parameters, result)| {
            let (head, twin) = (self.twin_head(&name, &parameters, &result), twin_name(&name));
            quote!(#head { <#algebra as #methods>::#twin(*self, #context, #arguments) })
        });
        quote!(const WRTG_ARMS: #p::Arms = <#algebra as #methods>::WRTG_ARMS; #(#twins)*)
    }

    /// A call of an operator's twin in the local `context`. Each argument is an `Option`.
    pub fn call_twin(self, operator: usize, arguments: Vec<TokenStream>) -> TokenStream {
        let (algebra, methods) =
            (&self.reader.context.algebra, self.reader.context.sibling("Algebra"));
        let twin = twin_name(&self.grammar.operators.list[operator]);
        let ([instance, context], arguments) =
            (["algebra", "context"].map(local), nested(arguments.into_iter()));
        quote!(<#algebra as #methods>::#twin(#instance, &#context, #arguments))
    }

    /// The method `probe` of `impl Weighs`, for the rules before `weighed`.
    pub fn probe_method(self, weighed: usize) -> TokenStream {
        let context @ Context { p, algebra, rule: constant, .. } = self.reader.context;
        let methods = context.sibling("Algebra");
        let [instance, term, site, context] = ["algebra", "term", "site", "context"].map(local);
        let arms = self.model.rules.iter().take(weighed).enumerate().map(|(at, rule)| {
            let (at, mut calls) = (number(at), Vec::new());
            if let Some(&Term::Operator(operator, _)) = rule.terms.first() {
                self.probe_calls(rule, operator, &mut rule.terms[1..].iter(), &mut calls);
            }
            quote!(#at => { #(#calls)* })
        });
        quote! {
            #[inline(always)]
            fn probe<const #constant: #p::usize>(
                #instance: &#algebra,
                #term: #p::usize,
                #site: #p::Option<#p::Site<'_, '_, Self>>,
            ) -> #p::TermValue {
                let #context = #p::Probe::new(const { &<#algebra as #methods>::WRTG_ARMS }, #term, #site);
                match #constant { #(#arms)* _ => { let _ = #instance; } }
                #context.finish()
            }
        }
    }

    /// Adds to `calls` the probes of an operator whose arguments are the next `terms`, and of the
    /// operators among those. No answer is passed.
    fn probe_calls(
        self,
        rule: &Rule,
        operator: usize,
        terms: &mut std::slice::Iter<'_, Term>,
        calls: &mut Vec<TokenStream>,
    ) {
        let (p, [site, context]) = (&self.reader.context.p, ["site", "context"].map(local));
        let parameters = self.grammar.signatures[operator].parameters.iter().zip(0_u32..);
        let argument = |(&parameter, at): (&Parameter, u32)| match terms.next() {
            Some(&Term::Operator(inner, _)) => {
                self.probe_calls(rule, inner, terms, calls);
                quote!(#p::None)
            }
            Some(Term::Child(_)) | None => quote!(#p::None),
            Some(&term) => {
                let value = self.operand(rule, term, parameter);
                quote!(match #context.site_for(#at) { #p::Some(#site) => #p::Some(#value), #p::None => #p::None })
            }
        };
        let call = self.call_twin(operator, parameters.map(argument).collect());
        let hash = operator_hash(&self.grammar.operators.list[operator]);
        calls.push(quote!(if #context.is_of(#hash) { let _ = #call; }));
    }
}
