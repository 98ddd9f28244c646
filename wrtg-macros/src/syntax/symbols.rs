//! Symbols, and operators with their arguments.

use super::fragments::opened_all;
use super::fragments::{inside, parse, pattern};
use super::indices::{Families, picked};
use super::lengths::length;
use super::tokens::*;
use super::{Argument, Call, Form, Length, Symbol};
use crate::errors::{error, spelled};
use proc_macro2::{Delimiter, Ident, TokenTree};

/// Reads an alternative without its layout, guard and weight.
pub fn form(tokens: Tokens<'_>, families: &Families) -> syn::Result<Form> {
    let tokens = &opened_all(tokens)[..];
    refuse_repetition(tokens)?;
    if let [only] = tokens
        && inside(only, Delimiter::Parenthesis).is_some_and(|inner| inner.is_empty())
    {
        return Ok(Form::Symbols(Vec::new()));
    } else if let Some(call) = call(tokens, families) {
        return call.map(Form::Operator);
    }
    let (mut symbols, mut rest) = (Vec::new(), tokens);
    while !rest.is_empty() {
        let (own, later) = rest.split_at(symbol_length(rest, families)?);
        let symbol = symbol(own, families).map_err(|error| match symbols.last() {
            Some(Argument { symbol: Symbol::Nonterminal(name, indices, _), .. })
                if indices.is_empty() && are_indices(&own[0]) =>
            {
                no_family(name, &own[0])
            }
            _ => error,
        })?;
        symbols.push(Argument { names: Vec::new(), symbol, tokens: stream(own) });
        rest = later;
    }
    Ok(Form::Symbols(symbols))
}

/// Whether brackets hold indices that no column could hold.
fn are_indices(brackets: &TokenTree) -> bool {
    let entries = inside(brackets, Delimiter::Bracket).unwrap_or_default();
    picked(brackets).is_ok()
        && comma_separated(&entries).into_iter().any(|entry| pattern(entry).is_err())
}

/// The error for indices after a name that has none.
fn no_family(name: &Ident, brackets: &TokenTree) -> syn::Error {
    let advice = format!("declare it as `{name}[k in 0..n] -> …`");
    error(brackets, format!("`{name}` is not a family, so it has no indices; {advice}"))
}

/// Explains `X*`, `X+` and `X?`.
fn refuse_repetition(tokens: Tokens<'_>) -> syn::Result<()> {
    let is_suffix =
        |&at: &usize| ["*", "+", "?"].iter().any(|suffix| starts(&tokens[at..], suffix));
    let Some(at) = (1..tokens.len()).find(is_suffix) else { return Ok(()) };
    let (symbol, suffix) = (spelled(&tokens[at - 1]), tokens[at].to_string());
    let word = name(Some(&tokens[at - 1])).map_or("Item".into(), |name| name.to_string());
    let advice = match (&*symbol, &*suffix) {
        ("_", "*") => "a region is `_{0..}`".into(),
        ("_", "+") => "a region is `_{1..}`".into(),
        ("_", _) => "a region is `_{0..=1}`".into(),
        (_, "*") => format!("write a rule: `{word}s -> () | {word}s {symbol};`"),
        (_, "+") => format!("write a rule: `{word}s -> {symbol} | {word}s {symbol};`"),
        _ => format!("write a rule: `Maybe{word} -> () | {symbol};`"),
    };
    Err(error(
        stream(&tokens[at - 1..=at]),
        format!("there is no `{suffix}` after a symbol; {advice}"),
    ))
}

/// The number of tokens at the start that are a literal.
pub fn literal_length(tokens: Tokens<'_>) -> Option<usize> {
    let sign = usize::from(starts(tokens, "-"));
    let is_literal = matches!(tokens.get(sign), Some(TokenTree::Literal(_)))
        || starts(tokens, "true")
        || starts(tokens, "false");
    is_literal.then_some(sign + 1)
}

/// The number of tokens at the start that are a literal, or a path with its fields.
pub fn constant_length(tokens: Tokens<'_>) -> Option<usize> {
    let is_word = |at: usize| matches!(tokens.get(at), Some(TokenTree::Ident(_)));
    let mut end = usize::from(is_word(0));
    while starts(&tokens[end..], "::") && is_word(end + 2) {
        end += 3;
    }
    let has_fields = is_group(tokens.get(end), Delimiter::Parenthesis)
        || is_group(tokens.get(end), Delimiter::Brace);
    literal_length(tokens).or((end > 1).then_some(end + usize::from(has_fields)))
}

/// The number of tokens in the first symbol of a plain production.
fn symbol_length(tokens: Tokens<'_>, families: &Families) -> syn::Result<usize> {
    if let Some(low) = constant_length(tokens).or(starts(tokens, "..=").then_some(0)) {
        let dots =
            ["..=", ".."].into_iter().find(|dots| starts(&tokens[low..], dots)).map_or(0, str::len);
        return Ok(low
            + dots
            + if dots > 0 { constant_length(&tokens[low + dots..]).unwrap_or(0) } else { 0 });
    }
    let (first, second) = (&tokens[0], tokens.get(1));
    let is_name = name(Some(first)).is_some();
    let message = match inside(first, Delimiter::Parenthesis) {
        _ if is_name && starts_with_colon(&tokens[1..]) => {
            format!("only the arguments of an operator have names: `operator({first}: …)`")
        }
        _ if families.has(Some(first)) && is_group(second, Delimiter::Bracket) => {
            return Ok(2 + usize::from(is_group(tokens.get(2), Delimiter::Brace)));
        }
        _ if families.has(Some(first)) && is_group(second, Delimiter::Parenthesis) => {
            format!("indices stand in square brackets, as in `{first}[…]`")
        }
        _ if is_name
            && is_group(second, Delimiter::Parenthesis)
            && first.to_string().starts_with(char::is_lowercase) =>
        {
            format!(
                "an operator is a whole alternative; put the other symbols among the arguments of `{first}`"
            )
        }
        _ if is_name || starts(tokens, "_") => {
            return Ok(1 + usize::from(is_group(second, Delimiter::Brace)));
        }
        _ if is_group(Some(first), Delimiter::Bracket) => return Ok(1),
        Some(inner) if inner.is_empty() => "`()` is the empty string, and stands alone".into(),
        Some(_) => "there are no groups in parentheses; give this part a rule of its own".into(),
        None if starts(tokens, "<") => "nonterminals are written without `<` and `>`".into(),
        None if starts(tokens, ",") => {
            "symbols stand side by side without `,`, and `|` parts alternatives".into()
        }
        None if starts(tokens, "/") || starts(tokens, "||") => {
            "a single `|` parts alternatives".into()
        }
        None => "expected a nonterminal, a token, a region or a column".into(),
    };
    Err(error(first, message))
}

/// Reads an operator with its arguments, if that is what `tokens` are.
fn call(tokens: Tokens<'_>, families: &Families) -> Option<syn::Result<Call>> {
    let [TokenTree::Ident(word), group] = tokens else { return None };
    let inner = inside(group, Delimiter::Parenthesis)?;
    let Some(name) = name(tokens.first()) else {
        return Some(Err(error(
            word,
            format!("`{word}` is a keyword, and cannot name an operator"),
        )));
    };
    if families.has(tokens.first()) {
        let message = format!("indices stand in square brackets, as in `{name}[…]`");
        return Some(Err(error(stream(tokens), message)));
    }
    let arguments = comma_separated(&inner).into_iter().map(|tokens| argument(tokens, families));
    let arguments = arguments.collect::<syn::Result<_>>();
    Some(arguments.map(|arguments| Call { name, arguments, tokens: stream(tokens) }))
}

fn argument(all: Tokens<'_>, families: &Families) -> syn::Result<Argument> {
    let (names, tokens) = match all {
        [names, rest @ ..] if starts_with_colon(rest) => (binding(names)?, opened_all(&rest[1..])),
        _ => (Vec::new(), opened_all(all)),
    };
    if tokens.is_empty() {
        return Err(error(stream(all), "expected a symbol after this name"));
    }
    let symbol =
        match (call(&tokens, families), after(&tokens, "_").and_then(|rest| after(rest, "as"))) {
            (Some(call), _) => Symbol::Operator(call?),
            (_, Some([])) => {
                return Err(error(stream(&tokens), "expected the type of the leaf after `as`"));
            }
            (_, Some(leaf)) => Symbol::Leaf(parse(leaf)?),
            _ => refuse_repetition(&tokens).and_then(|()| symbol(&tokens, families))?,
        };
    Ok(Argument { names, symbol, tokens: stream(all) })
}

fn binding(token: &TokenTree) -> syn::Result<Vec<Ident>> {
    let tuple = inside(token, Delimiter::Parenthesis).unwrap_or_else(|| vec![token.clone()]);
    let names = comma_separated(&tuple)
        .into_iter()
        .map(|part| name(part.first()).filter(|_| part.len() == 1));
    let names = names.collect::<Option<Vec<_>>>().filter(|names| !names.is_empty());
    names.ok_or_else(|| error(token, "expected a name, or one for each component: `(x, y)`"))
}

/// Reads exactly one symbol.
fn symbol(tokens: Tokens<'_>, families: &Families) -> syn::Result<Symbol> {
    let has_indices = families.has(tokens.first()) && is_group(tokens.get(1), Delimiter::Bracket);
    let braces = match &tokens[1 + usize::from(has_indices)..] {
        [] => Some(None),
        [braces] if is_group(Some(braces), Delimiter::Brace) => Some(Some(braces)),
        _ => None,
    };
    match (name(tokens.first()), braces) {
        (Some(name), Some(braces)) => {
            let indices = if has_indices { picked(&tokens[1])? } else { Vec::new() };
            return Ok(Symbol::Nonterminal(name, indices, braces.map_or(Ok(Length::ANY), length)?));
        }
        (None, Some(None)) if starts(tokens, "_") => return Ok(Symbol::Any),
        (None, Some(Some(braces))) if starts(tokens, "_") => {
            return length(braces).map(Symbol::Region);
        }
        (None, Some(Some(length))) if literal_length(tokens).is_some() => {
            return Err(error(
                length,
                "only `_` and nonterminals take a length; repeat the token, or test a region in a guard",
            ));
        }
        _ => {}
    }
    if let ([column], Some(entries)) = (tokens, inside(&tokens[0], Delimiter::Bracket)) {
        if matches!(&entries[..], [TokenTree::Literal(number)] if number.to_string().parse::<f64>().is_ok() && number.to_string().contains('.'))
        {
            return Err(error(column, format!("a weight follows `@`, as in `@ {}`", entries[0])));
        }
        return comma_separated(&entries)
            .into_iter()
            .map(|tokens| entry(tokens, families))
            .collect::<syn::Result<_>>()
            .map(Symbol::Column);
    } else if let (Some(name), [_, brackets]) = (name(tokens.first()), tokens)
        && is_group(Some(brackets), Delimiter::Bracket)
    {
        return Err(match picked(brackets) {
            Ok(_) if are_indices(brackets) => no_family(&name, brackets),
            Ok(_) => error(
                brackets,
                format!(
                    "`{name}` is not a family; declare it as `{name}[k in 0..n] -> …`, or put `,` before a column"
                ),
            ),
            Err(_) => error(stream(tokens), "the arguments of an operator are separated by `,`"),
        });
    } else if tokens.len() > 1
        && symbol_length(tokens, families)
            .is_ok_and(|first| symbol_length_after(tokens, first, families))
    {
        return Err(error(stream(tokens), "the arguments of an operator are separated by `,`"));
    }
    let (read, tokens) = pattern(tokens)?;
    let cases = if let syn::Pat::Or(or) = &read { or.cases.iter().collect() } else { vec![&read] };
    match cases
        .into_iter()
        .find(|case| matches!(case, syn::Pat::Ident(name) if name.subpat.is_none()))
    {
        Some(name) => Err(error(
            name,
            "within an argument `|` parts token patterns only; give these nonterminals a rule of their own",
        )),
        None => Ok(Symbol::Pattern(tokens)),
    }
}

/// Whether a second symbol follows the first, which has this `length`.
fn symbol_length_after(tokens: Tokens<'_>, length: usize, families: &Families) -> bool {
    length < tokens.len() && symbol_length(&tokens[length..], families).is_ok()
}

/// Reads an entry of a column.
fn entry(tokens: Tokens<'_>, families: &Families) -> syn::Result<Option<Argument>> {
    if tokens.len() == 1 && starts(tokens, "-") {
        return Ok(None);
    }
    let entry = argument(tokens, families)?;
    match &entry.symbol {
        Symbol::Any | Symbol::Pattern(_) | Symbol::Region(_) => Ok(Some(entry)),
        Symbol::Nonterminal(name, ..) => Err(error(
            name,
            format!("a column holds tokens, regions and `-`; to name a token, write `{name}: _`"),
        )),
        _ => Err(error(entry.tokens, "a column holds tokens, regions and `-`")),
    }
}
