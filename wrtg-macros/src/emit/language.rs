//! A user's own language: its trait, and the calls to it.

use super::{Context, local, number, suffixed};
use crate::lower::Grammar;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use wrtg_core::__private::{Kind, Model, Parameter, Term};

/// A leaf of the type with this number, as a pattern or an expression.
pub fn leaf(p: &TokenStream, kind: usize, inner: TokenStream) -> TokenStream {
    (0..kind).fold(quote!(#p::Sorted::Here(#inner)), |leaf, _| quote!(#p::Sorted::Later(#leaf)))
}

/// A copy of the leaf with the number `at`.
pub fn read_leaf(
    p: &TokenStream,
    kind: usize,
    scene: &TokenStream,
    at: &TokenStream,
) -> TokenStream {
    let value = local("leaf");
    let pattern = leaf(p, kind, quote!(#value));
    quote!(match #scene.leaf(#at) { #pattern => #p::Clone::clone(#value), _ => #p::unreachable() })
}

/// The trait `…Language`.
pub fn declaration(context: &Context<'_>, grammar: &Grammar) -> TokenStream {
    let Context { p, header, shared, .. } = context;
    let (name, visibility, generics) =
        (suffixed(&header.name, "Language"), &header.visibility, &header.generics);
    let wheres = &generics.where_clause;
    let methods = grammar.operators.list.iter().zip(&grammar.signatures).map(|(operator, signature)| {
        // An index is the grammar's business, not the language's.
        let parts = signature.parameters.iter().filter(|&&parameter| parameter != Parameter::Index);
        let parts = parts.map(|parameter| match parameter {
            Parameter::Leaf(kind) => quote::ToTokens::to_token_stream(&grammar.leaves[*kind]),
            _ => quote!(Self::Object),
        });
        let doc = format!("Calls `found` once for each way in which `{operator}` builds `object`, with its arguments.");
        quote_spanned!(operator.span().resolved_at(context.span)=> #[doc = #doc] fn #operator(&self, object: &Self::Object, found: impl #p::FnMut(#(#parts),*));)
    });
    let doc = format!(
        "How the objects that `{}` parses split: one method for each operator.",
        header.name
    );
    quote_spanned! {context.span=>
        #shared
        #[doc = #doc]
        #visibility trait #name #generics #wheres {
            /// What a nonterminal covers.
            type Object: #p::Clone + #p::core::cmp::Eq + #p::core::hash::Hash;
            #(#methods)*
        }
    }
}

/// The check that `language` has the trait, and the path of its impl.
pub fn checked(context: &Context<'_>, language: &syn::Type) -> [TokenStream; 2] {
    let methods = context.sibling("Language");
    let [check, language] = context.checked("LANGUAGE", language, quote!(#methods>::Object));
    [check, quote!(<#language as #methods>)]
}

/// The items of `impl Grammar` for objects and leaves.
pub fn items(
    context: &Context<'_>,
    grammar: &Grammar,
    model: &Model,
    language: &syn::Type,
) -> TokenStream {
    let (p, [_, methods]) = (&context.p, checked(context, language));
    let leaves =
        grammar.leaves.iter().rfold(quote!(()), |later, leaf| quote!(#p::Sorted<#leaf, #later>));
    let constant = &context.rule;
    let [input, rule, found] = ["input", "rule", "found"].map(local);
    let value = |term: usize| local(&format!("term{term}"));
    let arms = model.rules.iter().enumerate().filter(|rule| rule.1.kind == Kind::Operator).map(
        |(at, rule)| {
            // Each operator, outermost first, with the terms that are its arguments.
            let (mut calls, mut open, mut reports) =
                (Vec::<(usize, usize, Vec<usize>)>::new(), Vec::new(), Vec::new());
            for (term, &node) in rule.terms.iter().enumerate() {
                let parameter = open.pop().map(|call: usize| {
                    calls[call].2.push(term);
                    grammar.signatures[calls[call].1].parameters[calls[call].2.len() - 1]
                });
                // An argument of an outer operator serves each way of the inner ones.
                let is_innermost =
                    rule.terms[term..].iter().all(|term| !matches!(term, Term::Operator(..)))
                        && calls.last().is_some_and(|call| call.2.contains(&term));
                let own = value(term);
                let own = if is_innermost { quote!(#own) } else { quote!(#p::Clone::clone(&#own)) };
                match (node, parameter) {
                    (Term::Operator(operator, arity), _) => {
                        open.extend(std::iter::repeat_n(calls.len(), arity));
                        calls.push((term, operator, Vec::new()));
                    }
                    (Term::Index(_), _) => {}
                    (_, Some(Parameter::Leaf(kind))) => {
                        let leaf = leaf(p, kind, own);
                        reports.push(quote!(leaf(#found, #leaf)));
                    }
                    _ => reports.push(quote!(child(#found, #own))),
                }
            }
            let innermost =
                quote!(#(#p::Decompositions::#reports;)* #p::Decompositions::finish(#found));
            let body = calls.into_iter().rfold(innermost, |inner, (term, operator, arguments)| {
                let (object, operator, arguments) = (
                    value(term),
                    &grammar.operators.list[operator],
                    arguments
                        .into_iter()
                        .filter(|&term| !matches!(rule.terms[term], Term::Index(_)))
                        .map(value),
                );
                quote!(#methods::#operator(#input.0, &#object, |#(#arguments),*| { #inner }))
            });
            let at = number(at);
            quote!(#at => match #constant { #at | #p::ANY => #body, _ => #p::unreachable() },)
        },
    );
    let object = value(0);
    quote! {
        type Object = #methods::Object;
        type Leaf = #leaves;

        #[inline(always)]
        fn decompose<const #constant: #p::usize>(
            #input: &Self::Input<'_>,
            #rule: #p::RuleId,
            #object: &Self::Object,
            #found: &mut impl #p::Decompositions<Self>,
        ) {
            match #rule.index() { #(#arms)* _ => #p::unreachable() }
        }
    }
}
