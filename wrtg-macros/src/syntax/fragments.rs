//! Pieces of Rust within the input: checking them with syn, and keeping their meaning.

use super::tokens::{Tokens, starts, stream};
use crate::errors::error;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::visit_mut::{self, VisitMut};

/// The deepest that brackets may nest.
pub const DEEPEST: usize = 64;
/// The most operators and keywords that may lead to one token of a Rust fragment. Each can make
/// syn recurse.
const LONGEST_CHAIN: usize = 256;

/// The first bracket that nests too deeply.
pub fn too_deep(tokens: TokenStream) -> Option<Span> {
    let mut open = vec![tokens.into_iter()];
    while let Some(tokens) = open.last_mut() {
        match tokens.next() {
            Some(TokenTree::Group(group)) if open.len() > DEEPEST => {
                return Some(group.span_open());
            }
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    None
}

/// Refuses a chain of operators that could exhaust the stack. A macro's input is not parsed.
pub fn check_chains(tokens: TokenStream, outer: usize) -> syn::Result<()> {
    let (mut chain, mut angles, mut is_macro) = (0, 0_usize, false);
    let mut last_is_name = false;
    for token in tokens {
        match &token {
            TokenTree::Group(group) if !is_macro => {
                check_chains(group.stream(), outer + chain + 1)?
            }
            TokenTree::Punct(punct) => match punct.as_char() {
                ',' => chain = angles,
                ';' => (chain, angles) = (0, 0),
                '<' | '|' => (chain, angles) = (chain + 1, angles + 1),
                _ => chain += 1,
            },
            TokenTree::Ident(ident)
                if ["if", "match", "return", "break", "while", "as"]
                    .iter()
                    .any(|word| ident == word) =>
            {
                chain += 1;
            }
            _ => {}
        }
        if outer + chain > LONGEST_CHAIN {
            let message = format!(
                "`wrtg!` reads at most {LONGEST_CHAIN} operators in a row; move this into a function"
            );
            return Err(error(token, message));
        }
        is_macro = last_is_name && starts(std::slice::from_ref(&token), "!");
        last_is_name = super::tokens::name(Some(&token)).is_some();
    }
    Ok(())
}

/// Parses `tokens` with `parser`. If they end too early, the error is on the last one.
pub fn parse_with<T>(
    tokens: Tokens<'_>,
    parser: impl FnOnce(ParseStream<'_>) -> syn::Result<T>,
) -> syn::Result<T> {
    check_chains(stream(tokens), 0)?;
    let mut group = Group::new(Delimiter::Parenthesis, bracketed(tokens));
    tokens.last().into_iter().for_each(|last| group.set_span(last.span()));
    let inside = |input: ParseStream<'_>| {
        let content;
        syn::parenthesized!(content in input);
        parser(&content)
    };
    inside.parse2(TokenTree::Group(group).into())
}

pub fn parse<T: syn::parse::Parse>(tokens: Tokens<'_>) -> syn::Result<T> {
    parse_with(tokens, T::parse)
}

/// Checks an expression, and gives its tokens.
pub fn expression(tokens: Tokens<'_>) -> syn::Result<TokenStream> {
    parse::<syn::Expr>(tokens).map(|_| bracketed(tokens))
}

/// Checks a pattern, and gives its tokens.
pub fn pattern(tokens: Tokens<'_>) -> syn::Result<(syn::Pat, TokenStream)> {
    parse_with(tokens, syn::Pat::parse_multi_with_leading_vert)
        .map(|pattern| (pattern, bracketed(tokens)))
}

/// The names that a checked pattern binds. One that starts with a capital is taken for a constant.
pub fn bound_names(pattern: &TokenStream) -> Vec<Ident> {
    struct IdentCollector(Vec<Ident>);

    impl VisitMut for IdentCollector {
        fn visit_pat_ident_mut(&mut self, pattern: &mut syn::PatIdent) {
            let is_constant = pattern.ident.to_string().starts_with(char::is_uppercase);
            if !is_constant || pattern.subpat.is_some() {
                self.0.push(pattern.ident.clone());
            }
            visit_mut::visit_pat_ident_mut(self, pattern);
        }

        // Each case binds the same names.
        fn visit_pat_or_mut(&mut self, pattern: &mut syn::PatOr) {
            pattern.cases.iter_mut().take(1).for_each(|case| self.visit_pat_mut(case));
        }
    }

    let mut names = IdentCollector(Vec::new());
    if let Ok(mut pattern) = syn::Pat::parse_multi_with_leading_vert.parse2(pattern.clone()) {
        names.visit_pat_mut(&mut pattern);
    }
    names.0
}

/// The first token that may use the variable `name`: not a field, a method or a part of a path.
pub fn mention(tokens: &TokenStream, name: &Ident) -> Option<TokenTree> {
    let (tokens, name) = (Vec::from_iter(tokens.clone()), name.unraw());
    tokens.iter().enumerate().find_map(|(at, token)| {
        let follows = |text: &str| at >= text.len() && starts(&tokens[at - text.len()..], text);
        let is_it = match token {
            TokenTree::Group(group) => return mention(&group.stream(), &name),
            TokenTree::Ident(word) => {
                let is_member = (follows(".") && !follows("..")) || follows("::");
                word.unraw() == name && !is_member && !starts(&tokens[at + 1..], "::")
            }
            // A format string captures variables.
            TokenTree::Literal(text) => {
                let captures = [format!("{{{name}}}"), format!("{{{name}:"), format!("{name}$")];
                captures.iter().any(|capture| text.to_string().contains(capture))
            }
            TokenTree::Punct(_) => false,
        };
        is_it.then(|| token.clone())
    })
}

pub fn attributes(tokens: Tokens<'_>) -> syn::Result<Vec<syn::Attribute>> {
    let each = tokens.chunks(2).map(|attribute| parse_with(attribute, syn::Attribute::parse_outer));
    Ok(each.collect::<syn::Result<Vec<_>>>()?.concat())
}

/// Whether a fragment of `macro_rules!` is an expression that an operator beside it could split.
fn is_compound(fragment: &Group) -> bool {
    use syn::Expr::{Assign, Binary, Break, Cast, Closure, Range, Reference, Return, Unary};
    let tokens: Vec<TokenTree> = fragment.stream().into_iter().collect();
    let is_long =
        || too_deep(fragment.stream()).is_some() || check_chains(fragment.stream(), 0).is_err();
    tokens.len() > 1
        && (is_long()
            || matches!(
                syn::parse2(fragment.stream()),
                Ok(Assign(_)
                    | Binary(_)
                    | Break(_)
                    | Cast(_)
                    | Closure(_)
                    | Range(_)
                    | Reference(_)
                    | Return(_)
                    | Unary(_))
            ))
}

/// The tokens with parentheses round each compound fragment, since the compiler ignores the
/// invisible ones.
fn bracketed(tokens: Tokens<'_>) -> TokenStream {
    let each = |(at, token): (usize, &TokenTree)| {
        let TokenTree::Group(group) = token else { return token.clone().into() };
        if group.delimiter() == Delimiter::None {
            let inner = opened(group.stream());
            // A negative literal may be an end of a range pattern, where no brackets may stand.
            let is_literal = matches!(&inner[..], [TokenTree::Punct(_), TokenTree::Literal(_)]);
            let is_receiver = starts(&tokens[at + 1..], ".") && !starts(&tokens[at + 1..], "..");
            if tokens.len() == 1 || (is_literal && !is_receiver) {
                return bracketed(&inner);
            }
        }
        let (delimiter, span) = match group.delimiter() {
            Delimiter::None => {
                (Delimiter::Parenthesis, group.span().resolved_at(Span::mixed_site()))
            }
            delimiter => (delimiter, group.span()),
        };
        if !has_fragment(group) {
            return token.clone().into();
        }
        let mut group = Group::new(delimiter, bracketed(&opened(group.stream())));
        group.set_span(span);
        TokenStream::from(TokenTree::Group(group))
    };
    tokens.iter().enumerate().map(each).collect()
}

fn has_fragment(group: &Group) -> bool {
    group.delimiter() == Delimiter::None
        || group
            .stream()
            .into_iter()
            .any(|token| matches!(&token, TokenTree::Group(group) if has_fragment(group)))
}

/// What is inside a group with this delimiter.
pub fn inside(token: &TokenTree, delimiter: Delimiter) -> Option<Vec<TokenTree>> {
    match token {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(opened(group.stream())),
        _ => None,
    }
}

/// The tokens of a stream, with the fragments of `macro_rules!` opened unless they need brackets.
pub fn opened(stream: TokenStream) -> Vec<TokenTree> {
    let open = |token: TokenTree| match &token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None && !is_compound(group) => {
            opened(group.stream())
        }
        _ => vec![token],
    };
    stream.into_iter().flat_map(open).collect()
}

/// The tokens with every fragment opened, as suits a type.
pub(super) fn opened_all(tokens: Tokens<'_>) -> Vec<TokenTree> {
    let open = |token: &TokenTree| {
        inside(token, Delimiter::None)
            .map_or_else(|| vec![token.clone()], |inner| opened_all(&inner))
    };
    tokens.iter().flat_map(open).collect()
}
