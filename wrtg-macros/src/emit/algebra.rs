//! The code for an algebra: its struct, and its impl of the grammar's trait.
//!
//! It needs no sight of the grammar, since the types of the parameters are projections.

use super::fields::read_early;
use super::model::is_unrolled;
use super::operators::operator_hash;
use super::structure::structure;
use super::twin::{Twin, twin_name};
use super::uses::{Parameters, bit, constant};
use super::{Context, Receiver, local, located, suffixed};
use crate::lower::Grammar;
use crate::syntax::{Algebra, Arm, Header};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use wrtg_core::__private::{Parameter, WrittenTerm};

/// `grammar` is the algebra's if it stands in the same invocation. It only saves looking for terms
/// among answers.
pub fn algebra(
    context: &Context<'_>,
    header: &Header,
    algebra: &Algebra,
    grammar: Option<&Grammar>,
) -> TokenStream {
    let Context { p, shared, this, algebra: any, .. } = context;
    let mut path = algebra.grammar.clone();
    if let Some(last) = path.segments.last_mut() {
        last.ident = suffixed(&last.ident, "Algebra");
    }
    let sorts = algebra.objectives.iter().enumerate().map(|(at, (sort, objective))| {
        let span = syn::spanned::Spanned::span(objective).resolved_at(context.span);
        let sort = sort.clone().unwrap_or_else(|| Ident::new("Answer", span));
        let objective = algebra.promise.as_ref().map_or(objective.clone(), |promise| {
            let (p, span) = (located(p, promise.span()), promise.span().resolved_at(span));
            syn::Type::Verbatim(quote_spanned!(span=> #p::#promise<#objective>))
        });
        let [check, checked] =
            context.checked(&format!("OBJECTIVE_{at}"), &objective, quote!(#p::Objective>::Answer));
        let item = quote_spanned! {sort.span().resolved_at(span)=>
            #[cfg(doc)] type #sort = #objective;
            #[cfg(not(doc))] type #sort = #checked;
        };
        (check, item)
    });
    let (checks, sorts): (TokenStream, TokenStream) = sorts.unzip();
    let mixed = mixed_objectives(context, header, algebra);
    let methods = arms(context, algebra, grammar);
    let head = context.implement_trait(quote!(#path));
    let generic =
        context.implement(quote!(#any), quote!(#p::GenericAlgebra<#any> for #this), quote!());
    let is_documented = header.attributes.iter().any(|attribute| attribute.path().is_ident("doc"));
    let doc = format!("An algebra for `{}`.", crate::errors::spelled(&algebra.grammar));
    let structure =
        structure(context, if is_documented { quote!() } else { quote!(#[doc = #doc]) });
    let body = quote_spanned!(context.span=> { #sorts #methods });
    quote!(#structure #shared const _: () = { #checks #mixed #head #body #generic {} };)
}

/// A constant that fails if only some objectives are `Unique`. The name alone does not tell, as a
/// user may have an objective of that name. An algebra with generics fails where it is used.
fn mixed_objectives(
    context: &Context<'_>,
    header: &Header,
    algebra: &Algebra,
) -> Option<TokenStream> {
    let is_unique = |kind: &&syn::Type| matches!(kind, syn::Type::Path(it) if it.path.segments.last().is_some_and(|last| last.ident == "Unique"));
    let (p, kinds) = (&context.p, algebra.objectives.iter().map(|objective| &objective.1));
    let (unique, other) =
        (kinds.clone().find(is_unique)?, kinds.clone().find(|it| !is_unique(it))?);
    let test =
        quote!(<#unique as #p::Objective>::IS_UNIQUE == <#other as #p::Objective>::IS_UNIQUE);
    let message = "all sorts of an algebra are `Unique`, or none is";
    let check = quote!(const _: () = #p::core::assert!(#test, #message););
    let is_constant = header.generics.params.is_empty() && !test.to_string().contains("Self");
    is_constant.then(|| located(&check, syn::spanned::Spanned::span(other)))
}

/// The parameters of an arm that are known to be answers; `None` if it is to have no terms.
fn answers(arm: &Arm, grammar: Option<&Grammar>) -> Option<u64> {
    // Any other attribute may remove the arm, or say how it is to be compiled.
    let is_harmless = |attribute: &syn::Attribute| {
        ["doc", "allow", "warn", "deny"].iter().any(|word| attribute.path().is_ident(word))
    };
    if !arm.attributes.iter().all(is_harmless) {
        return None;
    }
    let Some(grammar) = grammar else { return Some(0) };
    grammar.model.as_ref().filter(|model| is_unrolled(model))?;
    let parameters = grammar.signatures[grammar.operators.find(&arm.name)?].parameters.iter();
    let answers = parameters.enumerate().filter(|pair| matches!(pair.1, Parameter::Answer(_)));
    Some(answers.fold(0, |set, (at, _)| set | bit(at)))
}

/// The methods for all arms, and the constant that describes them.
fn arms(context: &Context<'_>, algebra: &Algebra, grammar: Option<&Grammar>) -> TokenStream {
    let (p, is_checked) = (&context.p, algebra.is_checked);
    let (mut methods, mut all_uses, mut terms) = (Vec::new(), Vec::new(), Vec::new());
    for arm in &algebra.arms {
        let patterns = arm.patterns.as_deref().unwrap_or_default();
        let parameters = &Parameters::new(operator_hash(&arm.name), patterns);
        all_uses.push(constant(p, parameters.uses(&arm.body)));

        let method = Method::new(context, arm);
        let (answers, result) = (answers(arm, grammar), method.result());
        let twin = Twin { p, patterns, parameters, answers, is_checked, result };
        let earlier = terms.len();
        methods.push(match twin.statements(&method.body, &mut terms) {
            Some(statements) => method.with_twin(statements),
            None => method.alone(),
        });
        let names = wrtg_core::__private::operator_hash(&quote!(#(#patterns),*).to_string());
        for term in terms[earlier..].iter_mut().filter(|term| term.text != 0) {
            term.text = term.text.wrapping_mul(names | 1);
        }
    }
    let terms = terms.iter().map(|&WrittenTerm { uses, is_costly, is_indexed, within, text }| {
        let uses = constant(p, uses);
        quote!(#p::WrittenTerm { uses: #uses, is_costly: #is_costly, is_indexed: #is_indexed, within: #within, text: #text })
    });
    quote! {
        const WRTG_ARMS: #p::Arms =
            #p::Arms::Written { is_checked: #is_checked, arms: &[#(#all_uses),*], terms: &[#(#terms),*] };
        #(#methods)*
    }
}

/// An arm as a method of the grammar's trait.
struct Method<'m> {
    context: &'m Context<'m>,
    arm: &'m Arm,
    /// The span of the operator's name, and the path of `wrtg::__private` shown there.
    span: Span,
    p: TokenStream,
    /// The path through which the grammar tells the operator's types.
    operator: TokenStream,
    receiver: Ident,
    body: TokenStream,
}

impl<'m> Method<'m> {
    fn new(context: &'m Context<'m>, arm: &'m Arm) -> Self {
        let span = arm.name.span().resolved_at(Span::call_site());
        let p = located(&context.p, span);
        let mut hash = proc_macro2::Literal::u64_unsuffixed(operator_hash(&arm.name));
        hash.set_span(span);
        let operator = quote_spanned!(span=> <Self::WrtgGrammar as #p::Operator<#hash, Self>>);
        let mut receiver = Receiver::default();
        let (body, receiver) = (receiver.adopt(&arm.body), receiver.name(arm.name.span()));
        Self { context, arm, span, p, operator, receiver, body }
    }

    fn result(&self) -> TokenStream {
        let operator = &self.operator;
        quote_spanned!(self.span=> #operator::Result)
    }

    /// The types of the parameters, as nested pairs.
    fn types(&self) -> TokenStream {
        let Self { p, operator, .. } = self;
        quote_spanned!(self.span=> <#operator::Parameters as #p::Lend<'_>>::Types)
    }

    /// The arm's attributes but those called `except`; `inline` unless it has its own.
    fn attributes(&self, except: &str, inline: TokenStream) -> TokenStream {
        let all = &self.arm.attributes;
        let lacks = |word: &str| !all.iter().any(|attribute| attribute.path().is_ident(word));
        let kept = all.iter().filter(|attribute| !attribute.path().is_ident(except));
        let inline = lacks("inline").then_some(inline);
        let hidden = (lacks("doc") || except == "doc").then(|| quote!(#[doc(hidden)]));
        quote!(#(#kept)* #inline #hidden)
    }

    /// The operator's own method, with these patterns.
    fn method(
        &self,
        attributes: TokenStream,
        patterns: &[TokenStream],
        body: TokenStream,
    ) -> TokenStream {
        let Self { span, p, receiver, .. } = self;
        let (name, result, mut rest) = (&self.arm.name, self.result(), self.types());
        let parameters = patterns.iter().map(|pattern| {
            let parameter = quote_spanned!(*span=> #pattern: <#rest as #p::Pairs>::Head);
            rest = quote_spanned!(*span=> <#rest as #p::Pairs>::Tail);
            parameter
        });
        quote_spanned!(*span=> #attributes fn #name(&#receiver, #(#parameters),*) -> #result { #body })
    }

    /// The method, with the arm as its body.
    fn alone(&self) -> TokenStream {
        // The braces of a block become the function's own, so that no lint finds them needless.
        let body = match &Vec::from_iter(self.body.clone())[..] {
            [TokenTree::Group(block)] if block.delimiter() == Delimiter::Brace => block.stream(),
            _ => self.body.clone(),
        };
        let patterns = self.arm.patterns.as_deref().unwrap_or_default();
        let body = read_early(self.context, body);
        self.method(self.attributes("", quote!(#[inline])), patterns, body)
    }

    /// The twin with these statements, and a method that calls it.
    fn with_twin(&self, statements: TokenStream) -> TokenStream {
        let Self { span, p, receiver, .. } = self;
        let (twin, types, result) = (twin_name(&self.arm.name), self.types(), self.result());
        let [context, arguments] = ["context", "arguments"].map(local);
        let count = self.arm.patterns.as_ref().map_or(0, Vec::len);
        let values: Vec<_> =
            (0..count).map(|at| local(&format!("value{at}")).into_token_stream()).collect();
        let joined = values.iter().rfold(
            quote!(#p::Optional::none()),
            |later, value| quote!(#p::Optional::join(#value, #later)),
        );
        let call = quote! {
            let #context = <#p::Directly as #p::core::default::Default>::default();
            #context.finish(#receiver.#twin(&#context, #joined))
        };
        let method = self.method(self.attributes("expect", quote!(#[inline])), &values, call);
        let attributes = self.attributes("doc", quote!(#[inline(always)]));
        let body = read_early(self.context, statements);
        quote_spanned! {*span=>
            #method
            #attributes
            fn #twin<WrtgContext: #p::Context>(
                &#receiver,
                #context: &WrtgContext,
                #arguments: <#types as #p::Pairs>::Optional,
            ) -> #p::Option<#result> {
                #body
            }
        }
    }
}
