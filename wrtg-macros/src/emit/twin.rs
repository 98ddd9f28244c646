//! The twin of an operator: its arm with terms and checks. The core's `weight::context` and
//! `weight::terms` say how it is called, and show one.

use super::checked::{Checker, ends};
use super::terms::Search;
use super::uses::{Parameters, bit, each_name, has_macro};
use super::{local, located, number};
use crate::syntax::bound_names;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::Expr;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::visit_mut::VisitMut;
use wrtg_core::__private::WrittenTerm;

/// The name of an operator's twin.
pub fn twin_name(operator: &Ident) -> Ident {
    let span = operator.span().resolved_at(Span::call_site());
    Ident::new(&format!("wrtg_twin_of_{}", operator.unraw()), span)
}

/// The arguments of a twin, or their types: nested pairs that end in `()`.
pub fn nested(items: impl DoubleEndedIterator<Item = TokenStream>) -> TokenStream {
    items.rfold(quote!(()), |later, item| quote!((#item, #later)))
}

/// An arm to make a twin of.
pub struct Twin<'t> {
    pub p: &'t TokenStream,
    pub patterns: &'t [TokenStream],
    pub parameters: &'t Parameters,
    /// The parameters that are known to be answers; `None` if the arm is to have no terms.
    pub answers: Option<u64>,
    pub is_checked: bool,
    /// The type of its answer.
    pub result: TokenStream,
}

fn slot(number: usize) -> Ident {
    local(&format!("term{number}"))
}

fn argument(at: usize) -> Ident {
    local(&format!("argument{at}"))
}

/// Whether the tokens may leave the function: by `return`, by `?`, or within a macro.
fn may_leave(tokens: &TokenStream) -> bool {
    let mut returns = false;
    each_name(tokens, &mut |name, _| returns |= name == "return");
    returns || has_macro(tokens) || tokens.to_string().contains('?')
}

/// The term `inner`, or its value from a table. Errors show this where the term stands.
fn choice(number: usize, written: &Expr, inner: Expr) -> Expr {
    let (slot, context) = (slot(number), local("context"));
    let [first, last] = ends(written);
    let block = |span: Span, tail: Expr| syn::Block {
        brace_token: syn::token::Brace(span),
        stmts: vec![syn::Stmt::Expr(tail, None)],
    };
    let supplied = block(last, Expr::Verbatim(quote!(#slot.supplied(#context))));
    let supplied = Expr::Block(syn::ExprBlock { attrs: Vec::new(), label: None, block: supplied });
    Expr::If(syn::ExprIf {
        attrs: Vec::new(),
        if_token: syn::Token![if](first),
        cond: Box::new(Expr::Verbatim(quote!(#slot.is_computed(#context)))),
        then_branch: block(Span::mixed_site().located_at(first), inner),
        else_branch: Some((syn::Token![else](last), Box::new(supplied))),
    })
}

impl Twin<'_> {
    /// The twin's statements, which see the locals `context` and `arguments` and the type
    /// `WrtgContext`; or `None` if the default twin will do. Its terms are added to `terms`.
    pub fn statements(
        &self,
        body: &TokenStream,
        terms: &mut Vec<WrittenTerm>,
    ) -> Option<TokenStream> {
        let (p, mut expression) = (self.p, syn::parse2::<Expr>(body.clone()).ok()?);
        let mut found = Vec::new();
        if let Some(answers) = self.answers {
            let replace = &mut |number, written: Expr, inner| {
                let choice = choice(number, &written, inner);
                found.push((number, written));
                choice
            };
            Search { parameters: self.parameters, answers, terms, replace }.arm(&mut expression);
        }
        let may_leave = may_leave(body);
        let mut checker = Checker { p, may_stop: !may_leave, count: 0 };
        if self.is_checked {
            checker.answer(&mut expression);
            found.iter_mut().for_each(|term| checker.visit_expr_mut(&mut term.1));
        }
        if found.is_empty() && checker.count == 0 {
            return None;
        }

        let [context, arguments, marks, answer] =
            ["context", "arguments", "marks", "answer"].map(local);
        let each = (0..self.patterns.len()).map(argument);
        let slots = found.iter().map(|&(at, _)| {
            let (slot, at) = (slot(at), number(at));
            quote!(let #slot = #p::TermSlot::<_, _, #at>::NEW;)
        });
        let bindings = (0..self.patterns.len()).map(|at| self.binding(at));
        let result = &self.result;
        let evaluation = match may_leave && self.is_checked {
            true => quote!(#p::call(#[inline(always)] || -> #result { #expression })),
            false => quote!(#expression),
        };
        let probes = found.iter().map(|(at, term)| self.probe(*at, term, terms[*at].uses.named));
        let checks = self.is_checked.then(|| {
            quote!(let #marks = #p::Context::marks(#context); if #p::Context::stops(#context) { return #p::None; })
        });
        Some(quote! {
            #(let (#each, #arguments) = #p::Optional::split(#arguments);)*
            let _ = #arguments;
            #(#slots)*
            #checks
            if const { !<WrtgContext as #p::Context>::PROBES } {
                #(#bindings)*
                let #answer: #result = #evaluation;
                return #p::Some(#answer);
            }
            #(#probes)*
            #p::None
        })
    }

    /// Binds the names of a parameter, or leaves if its argument is missing.
    fn binding(&self, at: usize) -> TokenStream {
        let (pattern, span) = (&self.patterns[at], self.patterns[at].span());
        let value = located(&argument(at).to_token_stream(), span);
        quote_spanned!(Span::mixed_site().located_at(span)=> let #pattern = #value?;)
    }

    /// Evaluates a term that has the parameters `named`, if it is the one that is wanted.
    fn probe(&self, number: usize, term: &Expr, named: u64) -> TokenStream {
        let (p, slot, context) = (self.p, slot(number), local("context"));
        let parameters = (0..self.patterns.len()).filter(|&at| named & bit(at) != 0);
        let bindings = parameters.clone().map(|at| self.binding(at));
        // The term need not use all that a pattern binds.
        let names = parameters.flat_map(|at| bound_names(&self.patterns[at]));
        quote! {
            #slot.is_stored(#slot.of_type().storage());
            if #slot.is_wanted(#context) {
                #(#bindings)*
                #(let _ = &#names;)*
                #slot.keep(#context, #term);
                return #p::None;
            }
        }
    }
}
