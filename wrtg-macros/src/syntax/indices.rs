//! The brackets after the name of a family, on either side of a rule.

use super::fragments::{expression, inside, parse};
use super::tokens::*;
use super::{Index, IndexRange};
use crate::errors::{error, spelled};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use std::collections::HashSet;
use syn::ext::IdentExt;

/// The names that a grammar declares with indices. Only after those do brackets hold indices.
#[derive(Default)]
pub struct Families(HashSet<Ident>);

impl Families {
    pub fn insert(&mut self, name: &Ident) {
        self.0.insert(name.unraw());
    }

    /// Whether `token` is the name of one.
    pub fn has(&self, token: Option<&TokenTree>) -> bool {
        name(token).is_some_and(|name| self.0.contains(&name.unraw()))
    }
}

/// Reads the brackets on a left side: `[s in 0..n, …]`.
pub fn declared(brackets: &TokenTree) -> syn::Result<Vec<IndexRange>> {
    let declaration = |(index, tokens)| match index {
        Index::Each(IndexRange { range: None, .. }) => {
            Err(error(tokens, "a family declares the end of its range, as in `k in 0..n`"))
        }
        Index::Each(IndexRange { range: Some(range), .. }) if is_endless(&range) => {
            Err(error(range, "a family declares the end of its range, as in `k in 0..n`"))
        }
        Index::Each(index) => Ok(index),
        Index::Computed(_) => {
            let word = syn::parse2(TokenStream::clone(&tokens))
                .map_or("k".into(), |name: Ident| name.to_string());
            let advice = "to single one out, use a guard";
            Err(error(
                tokens,
                format!(
                    "on a left side an index has a name and a range, as in `{word} in 0..n`; {advice}"
                ),
            ))
        }
    };
    read(brackets)?.into_iter().map(declaration).collect()
}

/// Reads the brackets of a child: `[_, r in .., k - 1]`.
pub fn picked(brackets: &TokenTree) -> syn::Result<Vec<Index>> {
    let pick = |(index, tokens)| match &index {
        Index::Computed(range) if matches!(syn::parse2(range.clone()), Ok(syn::Expr::Range(_))) => {
            let range = spelled(range).replace(' ', "");
            Err(error(
                tokens,
                format!(
                    "to take each index of a range, write `_ in {range}`, or a name in place of `_`"
                ),
            ))
        }
        _ => Ok(index),
    };
    read(brackets)?.into_iter().map(pick).collect()
}

fn is_endless(range: &TokenStream) -> bool {
    matches!(syn::parse2(range.clone()), Ok(syn::Expr::Range(range)) if range.end.is_none())
}

/// Each index between the brackets, with its tokens.
fn read(brackets: &TokenTree) -> syn::Result<Vec<(Index, TokenStream)>> {
    let tokens = inside(brackets, Delimiter::Bracket).unwrap_or_default();
    if tokens.is_empty() {
        return Err(error(brackets, "expected an index between these brackets"));
    }
    let (mut indices, mut rest) = (Vec::new(), &tokens[..]);
    while !rest.is_empty() {
        // A comma may also stand between generic arguments, as in `f::<A, B>(k)`.
        let ends = (1..rest.len()).filter(|&at| starts(&rest[at..], ",")).chain([rest.len()]);
        let mut attempts = ends.take(16).map(|end| Ok((index(&rest[..end])?, end)));
        let first: syn::Result<_> = attempts.next().unwrap_or_else(|| unreachable!());
        let (index, end) =
            first.or_else(|error| attempts.find(Result::is_ok).unwrap_or(Err(error)))?;
        indices.push((index, stream(&rest[..end])));
        rest = rest.get(end + 1..).unwrap_or_default();
    }
    Ok(indices)
}

fn index(tokens: Tokens<'_>) -> syn::Result<Index> {
    let name = name(tokens.first());
    let is_binder = name.is_some() || starts(tokens, "_");
    match after(&tokens[1..], "in").filter(|_| is_binder) {
        Some([]) => Err(error(stream(tokens), "expected a range after `in`, as in `k in 0..n`")),
        Some(range) => {
            let is_whole = matches!(parse(range)?, syn::Expr::Range(range) if range.start.is_none() && range.end.is_none());
            let range = if is_whole { None } else { Some(expression(range)?) };
            Ok(Index::Each(IndexRange { name, range }))
        }
        None if tokens.len() == 1 && starts(tokens, "_") => {
            Ok(Index::Each(IndexRange { name: None, range: None }))
        }
        None => expression(tokens).map(Index::Computed),
    }
}
