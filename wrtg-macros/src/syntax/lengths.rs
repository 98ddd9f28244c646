//! The braces after a region or a nonterminal: `{3}`, `{3..}`, `{1..=self.most}` and the like.

use super::Length;
use super::fragments::{expression, inside, parse};
use super::tokens::*;
use crate::errors::error;
use proc_macro2::{Delimiter, TokenTree};
use wrtg_core::__private::{Bounds, LONGEST};

/// One end of a range of lengths.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Open,
    Number(usize),
    Expression,
}

fn end(braces: &TokenTree, tokens: Tokens<'_>) -> syn::Result<End> {
    if tokens.is_empty() {
        return Ok(End::Open);
    }
    if let Ok(number) = parse::<syn::LitInt>(tokens) {
        let number = number.base10_parse().ok().filter(|&number: &usize| number < LONGEST);
        let message = format!("a length is from 0 to {}; `{{3..}}` has no end", LONGEST - 1);
        return number.map(End::Number).ok_or_else(|| error(braces, message));
    }
    match parse::<syn::Expr>(tokens) {
        Ok(syn::Expr::Lit(_) | syn::Expr::Range(_)) | Err(_) => Err(error(
            braces,
            "a length is a number or a range of numbers, as in `{3}`, `{3..}` or `{1..=self.most}`",
        )),
        Ok(_) => Ok(End::Expression),
    }
}

/// Reads the braces.
pub fn length(braces: &TokenTree) -> syn::Result<Length> {
    let mut tokens = inside(braces, Delimiter::Brace).unwrap_or_default();
    // A whole range may come as one fragment of `macro_rules!`.
    while let [only] = &tokens[..]
        && let Some(inner) = inside(only, Delimiter::None)
    {
        tokens = inner;
    }
    let Some(at) = find(&tokens, |rest| starts(rest, "..")) else {
        return match end(braces, &tokens)? {
            End::Open => Err(error(braces, "expected a length, as in `{3}` or `{3..}`")),
            End::Number(length) => Ok(Length { bounds: Bounds::exactly(length), expression: None }),
            End::Expression => {
                let bounds = Bounds { min: 0, max: Bounds::FINITE };
                Ok(Length { bounds, expression: Some(expression(&tokens)?) })
            }
        };
    };
    let is_closed = starts(&tokens[at..], "..=");
    let low = end(braces, &tokens[..at])?;
    let high = end(braces, &tokens[at + 2 + usize::from(is_closed)..])?;
    let min = if let End::Number(min) = low { min } else { 0 };
    let max = match high {
        End::Open => Some(usize::MAX),
        End::Number(end) => end.checked_sub(usize::from(!is_closed)),
        End::Expression => Some(Bounds::FINITE),
    };
    match max {
        Some(max) if min <= max => {
            let is_known = low != End::Expression && high != End::Expression;
            let expression = if is_known { None } else { Some(expression(&tokens)?) };
            Ok(Length { bounds: Bounds { min, max }, expression })
        }
        _ if high == End::Number(min) => Err(error(
            braces,
            format!("this range is empty, as its end is left out; write `{{{min}}}`"),
        )),
        _ => Err(error(braces, "this range is empty; the least length comes first")),
    }
}
