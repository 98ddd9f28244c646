//! An algebra: its objectives and its arms.

use super::ends::{braces, without_where};
use super::fragments::{attributes, expression, inside, parse, pattern};
use super::tokens::*;
use super::{Algebra, Arm, Header};
use crate::errors::{Errors, error};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

/// Reads the tokens from `for` on, and takes the promise and `#[checked]` out of the header's attributes.
pub fn algebra(
    header: &mut Header,
    tokens: Tokens<'_>,
    errors: &mut Errors,
) -> syn::Result<Algebra> {
    let promise = promise(header, errors);
    let is_checked = checked(header, errors);
    let (before, body) = braces(tokens, "the operators in braces", errors)?;
    let arms = arms(&body, errors);
    let before = without_where(header, before)?;
    let Some(arrow) =
        find_outside_angles(before, |rest| starts(rest, "->")).filter(|at| at + 2 < before.len())
    else {
        return Err(error(
            before.last().or(tokens.first()),
            "expected an objective after this, as in `-> Min<u32>`",
        ));
    };
    if !starts(before, "for") || arrow < 2 {
        return Err(error(&before[0], "expected `for` and the name of a grammar"));
    }
    let objective = &before[arrow + 2..];
    let objectives = match inside(&objective[0], Delimiter::Brace).filter(|_| objective.len() == 1)
    {
        None => vec![(None, parse(objective)?)],
        Some(sorts) if sorts.is_empty() => {
            return Err(error(
                &objective[0],
                "expected a sort and its objective, as in `Answer: Min<u32>`",
            ));
        }
        Some(sorts) => comma_separated(&sorts).into_iter().map(sort).collect::<syn::Result<_>>()?,
    };
    Ok(Algebra { grammar: parse(&before[1..arrow])?, objectives, promise, is_checked, arms })
}

fn sort(tokens: Tokens<'_>) -> syn::Result<(Option<Ident>, syn::Type)> {
    match name(tokens.first()) {
        Some(sort) if starts_with_colon(&tokens[1..]) && tokens.len() > 2 => {
            Ok((Some(sort), parse(&tokens[2..])?))
        }
        _ => Err(error(
            stream(tokens),
            "expected a sort and its objective, as in `Answer: Min<u32>`",
        )),
    }
}

fn promise(header: &mut Header, errors: &mut Errors) -> Option<Ident> {
    let mut promise = None;
    header.attributes.retain(|attribute| {
        let wrappers = [("closed", "Closed"), ("superior", "Superior")];
        let Some((word, wrapper)) =
            wrappers.into_iter().find(|pair| attribute.path().is_ident(pair.0))
        else {
            return true;
        };
        let span = attribute.path().segments[0].ident.span();
        if !matches!(attribute.meta, syn::Meta::Path(_)) {
            errors.add(attribute, format!("`#[{word}]` takes no arguments"));
        } else if promise.replace(Ident::new(wrapper, span)).is_some() {
            errors.add(attribute, "one promise is enough: `#[superior]` implies `#[closed]`");
        }
        false
    });
    promise
}

fn checked(header: &mut Header, errors: &mut Errors) -> bool {
    let is_it = |attribute: &mut syn::Attribute| attribute.path().is_ident("checked");
    let found: Vec<_> = header.attributes.extract_if(.., is_it).collect();
    for attribute in found.iter().filter(|attribute| attribute.meta.require_path_only().is_err()) {
        errors.add(attribute, "`#[checked]` takes no arguments: it checks every integer type");
    }
    !found.is_empty()
}

/// Where `=>` stands, if an arm starts here.
fn arrow(tokens: Tokens<'_>) -> Option<usize> {
    let at = 1 + usize::from(is_group(tokens.get(1), Delimiter::Parenthesis));
    (matches!(tokens.first(), Some(TokenTree::Ident(_))) && starts(&tokens[at..], "=>"))
        .then_some(at)
}

fn arms(tokens: Tokens<'_>, errors: &mut Errors) -> Vec<Arm> {
    // An operator that follows a comma starts an arm even if its arrow is wrong.
    let is_arm = |&at: &usize| {
        let start = before_attributes(&tokens[..at]);
        let is_call =
            name(tokens.get(at)).is_some() && is_group(tokens.get(at + 1), Delimiter::Parenthesis);
        arrow(&tokens[at..]).is_some()
            || (is_call && start > 0 && starts(&tokens[start - 1..], ","))
    };
    let starts: Vec<usize> =
        (0..tokens.len()).filter(is_arm).map(|at| before_attributes(&tokens[..at])).collect();
    let parts = cut(tokens, &starts);
    let arm = |(index, all): (usize, &Tokens<'_>)| {
        let (leading, tokens) = all.split_at(leading_attributes(all));
        let Some(name) = name(tokens.first()) else {
            errors.add(
                tokens.first().or(all.last()),
                "expected an operator, as in `add(x, y) => x + y,`",
            );
            return None;
        };
        let (patterns, body) =
            errors.keep(definition(&name, tokens, index + 1 == parts.len())).unzip();
        let attributes = errors.keep(attributes(leading)).unwrap_or_default();
        if let Some(checked) = attributes.iter().find(|it| it.path().is_ident("checked")) {
            errors.add(checked, "`#[checked]` is for all arms at once; put it before `algebra`");
        }
        Some(Arm {
            attributes,
            name,
            patterns,
            body: body.unwrap_or_default(),
            head: stream(&tokens[..tokens.len().min(2)]),
        })
    };
    parts.iter().enumerate().filter_map(arm).collect()
}

/// The patterns and the body of an arm.
fn definition(
    name: &Ident,
    tokens: Tokens<'_>,
    is_last: bool,
) -> syn::Result<(Vec<TokenStream>, TokenStream)> {
    let Some(patterns) = tokens.get(1).and_then(|token| inside(token, Delimiter::Parenthesis))
    else {
        return Err(error(
            name,
            format!("`{name}` needs parentheses, even without parameters: `{name}() => …`"),
        ));
    };
    let Some(body) = after(&tokens[2..], "=>") else {
        return Err(error(
            tokens.get(2).or(tokens.get(1)),
            format!("expected `=>` after the parameters of `{name}`"),
        ));
    };
    let body = match body {
        [body @ .., comma] if starts(std::slice::from_ref(comma), ",") => body,
        [.., last] if starts(std::slice::from_ref(last), ";") => {
            return Err(error(last, "arms end in `,`, not in `;`"));
        }
        [.., last] if !is_last && !is_group(Some(last), Delimiter::Brace) => {
            return Err(error(last, format!("missing `,` after the arm of `{name}`")));
        }
        _ => body,
    };
    if body.is_empty() {
        return Err(error(stream(&tokens[2..4]), "expected an expression after `=>`"));
    }
    let parameter = |tokens: Tokens<'_>| match find(tokens, |rest| starts(rest, ":"))
        .filter(|&at| starts_with_colon(&tokens[at..]))
    {
        Some(at) => {
            Err(error(stream(&tokens[at..]), "a parameter has no type here; the grammar gives it"))
        }
        None => pattern(tokens).map(|pattern| pattern.1),
    };
    Ok((
        comma_separated(&patterns).into_iter().map(parameter).collect::<syn::Result<_>>()?,
        expression(body)?,
    ))
}
