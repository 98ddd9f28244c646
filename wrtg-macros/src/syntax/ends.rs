//! What ends a grammar and an algebra alike: a `where` clause, and the braces.

use super::Header;
use super::fragments::{inside, parse};
use super::tokens::*;
use crate::errors::{Errors, error};
use proc_macro2::{Delimiter, TokenTree};

/// Takes a `where` clause off the end of `tokens`.
pub(super) fn without_where<'t>(
    header: &mut Header,
    tokens: Tokens<'t>,
) -> syn::Result<Tokens<'t>> {
    let Some(at) = find_outside_angles(tokens, |rest| starts(rest, "where")) else {
        return Ok(tokens);
    };
    let clause: syn::WhereClause = parse(&tokens[at..])?;
    header.generics.make_where_clause().predicates.extend(clause.predicates);
    Ok(&tokens[..at])
}

/// The tokens before the braces that end an item, and those within.
pub(super) fn braces<'t>(
    tokens: Tokens<'t>,
    what: &str,
    errors: &mut Errors,
) -> syn::Result<(Tokens<'t>, Vec<TokenTree>)> {
    let at = tokens.iter().rposition(|token| is_group(Some(token), Delimiter::Brace));
    let at = at.ok_or_else(|| error(tokens.last(), format!("expected {what} after this")))?;
    if let Some(extra) = tokens.get(at + 1) {
        errors.add(extra, "expected `grammar` or `algebra`");
    }
    Ok((&tokens[..at], inside(&tokens[at], Delimiter::Brace).unwrap_or_default()))
}
