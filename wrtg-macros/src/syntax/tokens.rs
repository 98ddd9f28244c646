//! Looking at slices of tokens.

use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};

pub type Tokens<'t> = &'t [TokenTree];

pub fn stream(tokens: Tokens<'_>) -> TokenStream {
    tokens.iter().cloned().collect()
}

/// Whether `tokens` start with this keyword or this run of punctuation.
pub fn starts(tokens: Tokens<'_>, text: &str) -> bool {
    match tokens.first() {
        Some(TokenTree::Ident(ident)) => ident == text,
        _ => text.chars().enumerate().all(|(at, expected)| {
            matches!(tokens.get(at), Some(TokenTree::Punct(found))
                if found.as_char() == expected && (at + 1 == text.len() || found.spacing() == Spacing::Joint))
        }),
    }
}

/// Whether a `:` that is no `::` comes first.
pub fn starts_with_colon(tokens: Tokens<'_>) -> bool {
    starts(tokens, ":") && !starts(tokens, "::")
}

/// The tokens after this keyword or run of punctuation.
pub fn after<'t>(tokens: Tokens<'t>, text: &str) -> Option<Tokens<'t>> {
    let is_word = matches!(tokens.first(), Some(TokenTree::Ident(_)));
    starts(tokens, text).then(|| &tokens[if is_word { 1 } else { text.len() }..])
}

/// The first place where `is_here` holds of the rest.
pub fn find(tokens: Tokens<'_>, mut is_here: impl FnMut(Tokens<'_>) -> bool) -> Option<usize> {
    (0..tokens.len()).find(|&at| is_here(&tokens[at..]))
}

/// The same, outside of angle brackets.
pub fn find_outside_angles(
    tokens: Tokens<'_>,
    is_here: impl Fn(Tokens<'_>) -> bool,
) -> Option<usize> {
    let (mut depth, mut is_arrow) = (0_usize, false);
    find(tokens, |rest| {
        let found = depth == 0 && !is_arrow && is_here(rest);
        if starts(rest, "<") {
            depth += 1;
        } else if starts(rest, ">") && !is_arrow {
            depth = depth.saturating_sub(1);
        }
        is_arrow = starts(rest, "->");
        found
    })
}

/// The parts between commas outside of angle brackets. The last may be followed by one.
pub fn comma_separated(mut tokens: Tokens<'_>) -> Vec<Tokens<'_>> {
    let mut parts = Vec::new();
    while !tokens.is_empty() {
        let end = find_outside_angles(tokens, |rest| starts(rest, ",")).unwrap_or(tokens.len());
        // An empty part keeps its comma, so that an error has something to point at.
        parts.push(&tokens[..end.max(1)]);
        tokens = tokens.get(end + 1..).unwrap_or_default();
    }
    parts
}

pub fn is_group(token: Option<&TokenTree>, delimiter: Delimiter) -> bool {
    matches!(token, Some(TokenTree::Group(group)) if group.delimiter() == delimiter)
}

/// A token as a name: an identifier that is no keyword.
pub fn name(token: Option<&TokenTree>) -> Option<Ident> {
    token
        .filter(|token| matches!(token, TokenTree::Ident(_)))
        .and_then(|token| syn::parse2(token.clone().into()).ok())
}

/// The number of tokens at the start that are attributes.
pub fn leading_attributes(tokens: Tokens<'_>) -> usize {
    2 * tokens
        .chunks(2)
        .take_while(|pair| starts(pair, "#") && is_group(pair.get(1), Delimiter::Bracket))
        .count()
}

/// Where the attributes start that `tokens` end with.
pub fn before_attributes(tokens: Tokens<'_>) -> usize {
    tokens.len() - 2 * tokens.rchunks(2).take_while(|pair| leading_attributes(pair) == 2).count()
}

/// Cuts `tokens` before each of the places `starts`, which ascend.
pub fn cut<'t>(tokens: Tokens<'t>, starts: &[usize]) -> Vec<Tokens<'t>> {
    let ends = starts.iter().copied().chain([tokens.len()]);
    [0].iter()
        .chain(starts)
        .zip(ends)
        .filter(|(start, end)| *start < end)
        .map(|(&start, end)| &tokens[start..end])
        .collect()
}
