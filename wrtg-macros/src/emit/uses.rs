//! Which of an arm's parameters an expression uses, and in what way.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::visit_mut::{self, VisitMut};
use wrtg_core::__private::Uses;

/// The names that patterns bind, and those of constants among them.
#[derive(Default)]
pub struct BoundNames {
    pub names: Vec<Ident>,
    /// Whether one is `mut`.
    pub is_mutable: bool,
}

impl VisitMut for BoundNames {
    fn visit_pat_ident_mut(&mut self, pattern: &mut syn::PatIdent) {
        self.names.push(pattern.ident.unraw());
        self.is_mutable |= pattern.mutability.is_some();
        visit_mut::visit_pat_ident_mut(self, pattern);
    }
}

/// The parameters of an arm.
pub struct Parameters {
    /// The hash of the operator's name.
    operator: u64,
    pub each: Vec<BoundNames>,
    /// Those that are more than a name or `_`. Their names stand for parts of them.
    taken_apart: u64,
    /// Those whose names only the compiler can find, behind a macro.
    pub hidden: u64,
}

impl Parameters {
    pub fn new(operator: u64, patterns: &[TokenStream]) -> Self {
        let mut parameters = Self { operator, each: Vec::new(), taken_apart: 0, hidden: 0 };
        for (at, tokens) in patterns.iter().enumerate() {
            let mut bound = BoundNames::default();
            if let Ok(mut pattern) = syn::Pat::parse_multi_with_leading_vert.parse2(tokens.clone())
            {
                bound.visit_pat_mut(&mut pattern);
            }
            parameters.each.push(bound);
            if tokens.clone().into_iter().count() > 1
                || syn::parse2::<Ident>(tokens.clone()).is_err()
            {
                parameters.taken_apart |= bit(at);
            }
            if has_macro(tokens) {
                parameters.hidden |= bit(at);
            }
        }
        parameters
    }

    /// What `tokens` use. A local of a parameter's name counts as the parameter, which is safe.
    pub fn uses(&self, tokens: &TokenStream) -> Uses {
        let mut uses = Uses { operator: self.operator, named: self.hidden, ..Uses::default() };
        // A macro can take a name out of a string, as `format!` does.
        if has_macro(tokens) {
            uses.named |= self.that(|bound| !bound.names.is_empty());
            uses.whole = uses.named;
        }
        each_name(tokens, &mut |name, after| {
            let parameters = self.that(|bound| bound.names.contains(&name.unraw()));
            uses.named |= parameters;
            match method_without_arguments(after).as_deref() {
                Some("start") => uses.start |= parameters,
                Some("end") => uses.end |= parameters,
                Some("len" | "is_empty") => uses.length |= parameters,
                Some("track") => {}
                _ => uses.whole |= parameters,
            }
        });
        if syn::parse2::<Ident>(tokens.clone()).is_ok() {
            uses.alone = uses.named & !self.taken_apart;
        }
        Uses { whole: uses.whole | (uses.named & self.taken_apart), ..uses }
    }

    /// The set of those that pass a test.
    pub fn that(&self, test: impl Fn(&BoundNames) -> bool) -> u64 {
        let passing = self.each.iter().enumerate().filter(|pair| test(pair.1));
        passing.fold(0, |set, (at, _)| set | bit(at))
    }
}

/// The set with one member. The core takes all of an operator with more parameters as read.
pub fn bit(at: usize) -> u64 {
    if at < 64 { 1 << at } else { 0 }
}

/// `uses` as a constant.
pub fn constant(p: &TokenStream, uses: Uses) -> TokenStream {
    let Uses { operator, named, whole, start, end, length, alone } = uses;
    quote! {
        #p::Uses { operator: #operator, named: #named, whole: #whole, start: #start, end: #end, length: #length, alone: #alone }
    }
}

fn is_punct(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}

/// Visits each name that is no field or method, with the tokens after it.
pub fn each_name(tokens: &TokenStream, visit: &mut impl FnMut(&Ident, &[TokenTree])) {
    let tokens = Vec::from_iter(tokens.clone());
    for (at, token) in tokens.iter().enumerate() {
        let dots = tokens[..at].iter().rev().take_while(|token| is_punct(token, '.')).count();
        match token {
            TokenTree::Ident(name) if dots != 1 => visit(name, &tokens[at + 1..]),
            TokenTree::Group(group) => each_name(&group.stream(), visit),
            _ => {}
        }
    }
}

/// The name in `.name()`, if the tokens start so.
fn method_without_arguments(tokens: &[TokenTree]) -> Option<String> {
    let [dot, TokenTree::Ident(name), TokenTree::Group(arguments), ..] = tokens else {
        return None;
    };
    let is_call = arguments.delimiter() == Delimiter::Parenthesis && arguments.stream().is_empty();
    (is_punct(dot, '.') && is_call).then(|| name.to_string())
}

/// Whether the tokens call a macro.
pub fn has_macro(tokens: &TokenStream) -> bool {
    let mut found = false;
    each_name(tokens, &mut |name, after| {
        let is_keyword = ["if", "while", "match", "return", "in"].iter().any(|word| name == word);
        found |=
            !is_keyword && matches!(after, [bang, TokenTree::Group(_), ..] if is_punct(bang, '!'));
    });
    found
}
