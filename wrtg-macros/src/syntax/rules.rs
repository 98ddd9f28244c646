//! Statements and their alternatives.

use super::fragments::{attributes, expression, inside, opened};
use super::indices::{Families, declared};
use super::tokens::*;
use super::{Alternative, Definition, Form, layout, symbols};
use crate::errors::{Errors, error, spelled};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

/// What other notations write for `->`.
const FOREIGN_ARROWS: [&str; 6] = ["::=", ":=", "-->", "=>", "=", "<-"];

/// The number of tokens before `->`, if a statement starts here.
fn head(tokens: Tokens<'_>) -> Option<usize> {
    let named = 1 + usize::from(is_group(tokens.get(1), Delimiter::Bracket));
    let has_sort = starts_with_colon(tokens.get(named..)?) && name(tokens.get(named + 1)).is_some();
    let at = if has_sort { named + 2 } else { named };
    let is_arrow = starts(&tokens[at..], "->") || starts(&tokens[at..], "::=");
    (is_arrow && name(tokens.first()).is_some()).then_some(at)
}

pub fn statements(tokens: Tokens<'_>, errors: &mut Errors) -> Vec<Definition> {
    let mut parts = Vec::new();
    for whole in tokens.split_inclusive(|token| starts(std::slice::from_ref(token), ";")) {
        let first = leading_attributes(whole);
        let is_next = |&at: &usize| head(&whole[at..]).is_some() && !starts(&whole[at - 1..], ":");
        let starts: Vec<usize> = (first + 1..whole.len())
            .filter(is_next)
            .map(|at| before_attributes(&whole[..at]))
            .collect();
        parts.extend(cut(whole, &starts));
    }
    let mut families = Families::default();
    for tokens in parts.iter().map(|all| &all[leading_attributes(all)..]) {
        if let Some(name) = name(tokens.first()).filter(|_| has_indices(tokens)) {
            families.insert(&name);
        }
    }
    let mut statements = Vec::new();
    for tokens in parts {
        let statement = statement(tokens, &families, errors);
        statements.extend(errors.keep(statement));
    }
    statements
}

/// Whether the left side of a statement has indices, if only in the wrong kind of brackets.
fn has_indices(tokens: Tokens<'_>) -> bool {
    let is_enclosed = |delimiter| is_group(tokens.get(1), delimiter);
    (is_enclosed(Delimiter::Bracket) || is_enclosed(Delimiter::Parenthesis))
        && FOREIGN_ARROWS.iter().chain(&["->", ":"]).any(|arrow| starts(&tokens[2..], arrow))
}

fn statement(all: Tokens<'_>, families: &Families, errors: &mut Errors) -> syn::Result<Definition> {
    let (leading, mut tokens) = all.split_at(leading_attributes(all));
    if let Some(name) = name(tokens.get(1)).filter(|_| starts(tokens, "<")) {
        let message = format!("nonterminals are written without `<` and `>`, as in `{name} -> …;`");
        errors.add(stream(&tokens[..tokens.len().min(3)]), message);
        let (docs, head, alternatives) = Default::default();
        return Ok(Definition {
            docs,
            name,
            indices: Some(Vec::new()),
            head,
            sort: None,
            alternatives,
            is_partial: true,
        });
    }
    let name = name(tokens.first()).ok_or_else(|| {
        error(tokens.first().or(all.last()), "expected a nonterminal, as in `S -> …;`")
    })?;
    let docs = errors.keep(attributes(leading)).unwrap_or_default();
    if let Some(other) = docs.iter().find(|attribute| !attribute.path().is_ident("doc")) {
        errors.add(other, "only doc comments may stand on a rule");
    }
    if starts(&tokens[tokens.len() - 1..], ";") {
        tokens = &tokens[..tokens.len() - 1];
    } else {
        let advice = if starts(&tokens[tokens.len() - 1..], ",") {
            "rules end in `;`, not in `,`".into()
        } else {
            format!("missing `;` after the rules of `{name}`")
        };
        errors.add(tokens.last(), advice);
        tokens = &tokens[..tokens.len() - usize::from(starts(&tokens[tokens.len() - 1..], ","))];
    }
    let named = 1 + usize::from(has_indices(tokens));
    let indices = match &tokens[1..named] {
        [] => Ok(Vec::new()),
        [brackets] if is_group(Some(brackets), Delimiter::Bracket) => declared(brackets),
        other => Err(error(
            stream(other),
            format!(
                "a family has its indices in square brackets, each with a range, as in `{name}[k in 0..n] -> …`"
            ),
        )),
    };
    let has_sort = starts_with_colon(&tokens[named..])
        && find(tokens, |rest| starts(rest, "->")) == Some(named + 2);
    let sort = super::tokens::name(tokens.get(named + 1))
        .filter(|_| has_sort || head(tokens) == Some(named + 2));
    let (before, rest) = tokens.split_at(if sort.is_some() { named + 2 } else { named });
    let mut statement = Definition {
        docs,
        name,
        indices: errors.keep(indices),
        head: stream(&tokens[..named]),
        sort,
        alternatives: Vec::new(),
        is_partial: false,
    };
    if statement.indices.is_none() {
        statement.is_partial = true;
        return Ok(statement);
    }

    let foreign = FOREIGN_ARROWS.iter().chain(&[":"]).find(|arrow| starts(rest, arrow));
    let (arrow, rest) =
        rest.split_at(if starts(rest, "->") { 2 } else { foreign.map_or(0, |arrow| arrow.len()) });
    match foreign.filter(|_| !starts(arrow, "->")) {
        Some(foreign) => {
            errors.add(stream(arrow), format!("rules are written with `->`, not with `{foreign}`"))
        }
        None if arrow.is_empty() => {
            errors.add(before.last(), format!("missing `->` after `{}`", spelled(stream(before))));
            statement.is_partial = true;
            return Ok(statement);
        }
        None => {}
    }
    let (mut rest, mut separator) =
        after(rest, "|").map_or((rest, arrow), |after| (after, &rest[..1]));
    loop {
        let mut is_doubled = false;
        let end = find(rest, |rest| {
            !std::mem::replace(&mut is_doubled, starts(rest, "||"))
                && !is_doubled
                && starts(rest, "|")
        });
        let tokens = &rest[..end.unwrap_or(rest.len())];
        let read = match tokens {
            [] => Err(error(
                stream(separator),
                "an alternative is missing after this; the empty string is `()`",
            )),
            _ => alternative(tokens, families),
        };
        match errors.keep(read) {
            Some(alternative) => statement.alternatives.push(alternative),
            None => statement.is_partial = true,
        }
        let Some(end) = end else { return Ok(statement) };
        (separator, rest) = rest[end..].split_at(1);
    }
}

/// Cuts off what follows `marker`, which must not be nothing.
fn tail<'t>(tokens: &mut Tokens<'t>, marker: &str, what: &str) -> syn::Result<Option<Tokens<'t>>> {
    let Some(at) = find(tokens, |rest| starts(rest, marker)) else { return Ok(None) };
    let (before, from) = tokens.split_at(at);
    *tokens = before;
    match after(from, marker) {
        _ if before.is_empty() => Err(error(
            &from[0],
            format!("expected symbols before `{marker}`; the empty string is `()`"),
        )),
        Some([]) => Err(error(stream(from), format!("expected {what} after `{marker}`"))),
        rest => Ok(rest),
    }
}

fn alternative(all: Tokens<'_>, families: &Families) -> syn::Result<Alternative> {
    let mut tokens = all;
    let weight = tail(&mut tokens, "@", "a weight")?;
    if let Some(at) =
        weight.and_then(|weight| (1..weight.len()).find(|&at| is_late_guard(weight, at)))
    {
        return Err(error(
            weight.map(|weight| &weight[at]),
            "the guard comes before the weight: `… if guard @ weight`",
        ));
    }
    let guard = tail(&mut tokens, "if", "a guard")?;
    let layout = tail(&mut tokens, "=>", "a layout")?;
    let form = symbols::form(tokens, families)?;
    if let (Some(layout), Form::Symbols(_)) = (layout, &form) {
        return Err(error(
            stream(layout),
            "a layout needs an operator, as in `pair(x: A, y: B) => [x, y]`",
        ));
    }
    Ok(Alternative {
        form,
        layout: layout.map(layout::layout).transpose()?,
        guard: guard.map(expression).transpose()?,
        weight: weight.map(expression).transpose()?,
        tokens: stream(tokens),
    })
}

/// Whether an `if` follows a finished expression.
fn is_late_guard(weight: Tokens<'_>, at: usize) -> bool {
    starts(&weight[at..], "if")
        && !matches!(weight[at - 1], TokenTree::Punct(_))
        && !starts(&weight[at - 1..], "else")
}

/// For a grammar that may not have been read: all that looks like an operator, with the number of
/// its parameters, and all that looks like a sort.
pub fn operator_shapes(
    tokens: TokenStream,
    operators: &mut Vec<(Ident, usize)>,
    sorts: &mut Vec<Ident>,
) {
    let (tokens, mut sorted, mut unsorted) =
        (opened(tokens), std::collections::HashSet::new(), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        match head(&tokens[at..]).filter(|_| at == 0 || !starts(&tokens[at - 1..], ":")) {
            Some(end @ 3..) => sorts.extend(name(tokens.get(at + end - 1))),
            Some(_) => unsorted.push(token.to_string()),
            None => {}
        }
        sorted.extend((head(&tokens[at..]) >= Some(3)).then(|| token.to_string()));
        if let Some((name, arguments)) = name(Some(token))
            .zip(tokens.get(at + 1).and_then(|next| inside(next, Delimiter::Parenthesis)))
        {
            let width = |argument: Tokens<'_>| match inside(&argument[0], Delimiter::Bracket) {
                Some(column) => comma_separated(&column)
                    .iter()
                    .filter(|entry| entry.len() > 1 || !starts(entry, "-"))
                    .count(),
                None => 1,
            };
            operators.push((name, comma_separated(&arguments).into_iter().map(width).sum()));
        }
        if let TokenTree::Group(group) = token {
            operator_shapes(group.stream(), operators, sorts);
        }
    }
    if unsorted.iter().any(|name| !sorted.contains(name)) {
        sorts.push(Ident::new("Answer", proc_macro2::Span::call_site()));
    }
}
