//! Items, and what stands before their braces.

use super::ends::{braces, without_where};
use super::fragments::{
    DEEPEST, attributes, inside, opened, opened_all, parse, parse_with, too_deep,
};
use super::outlives::state_outlives;
use super::tokens::*;
use super::{Body, Header, Input, Item, Track, algebra, rules};
use crate::errors::{Errors, counted, did_you_mean, error};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use wrtg_core::__private::MOST_TRACKS;

const KEYWORDS: [&str; 2] = ["grammar", "algebra"];

/// Reads all items. `stray` gets the errors that belong to none.
pub fn items(input: TokenStream, stray: &mut Errors) -> Vec<Item> {
    let tokens = opened(input);
    let start = |at: usize| {
        let public =
            [1, 2].into_iter().find(|&back| at >= back && visibility(&tokens[at - back..]) == back);
        before_attributes(&tokens[..at - public.unwrap_or(0)])
    };
    let is_item = |&at: &usize| {
        keyword(&tokens[at..]).is_some() && matches!(tokens.get(at + 1), Some(TokenTree::Ident(_)))
    };
    let starts: Vec<usize> = (0..tokens.len()).filter(is_item).map(start).collect();
    cut(&tokens, &starts).into_iter().filter_map(|tokens| stray.keep(item(tokens))).collect()
}

/// The keyword that starts `tokens`, or that they start with a misspelling of.
fn keyword(tokens: Tokens<'_>) -> Option<&'static str> {
    let word = name(tokens.first())?.to_string();
    let is_near =
        |keyword: &&str| did_you_mean(&word, [*keyword]).is_some() && name(tokens.get(1)).is_some();
    KEYWORDS.into_iter().find(|keyword| *keyword == word || is_near(keyword))
}

/// The number of tokens at the start that are a visibility.
fn visibility(tokens: Tokens<'_>) -> usize {
    usize::from(starts(tokens, "pub"))
        * (1 + usize::from(is_group(tokens.get(1), Delimiter::Parenthesis)))
}

fn item(all: Tokens<'_>) -> syn::Result<Item> {
    let (leading, tokens) = all.split_at(leading_attributes(all));
    let (public, tokens) = tokens.split_at(visibility(tokens));
    let Some(keyword) = keyword(tokens) else {
        return Err(error(tokens.first().or(all.last()), "expected `grammar` or `algebra`"));
    };
    let name = name(tokens.get(1)).ok_or_else(|| {
        error(tokens.get(1).or(tokens.first()), format!("expected the name of the {keyword}"))
    })?;
    let (mut errors, is_grammar) = (Errors::default(), keyword == "grammar");
    let (generics, fields) = (syn::Generics::default(), syn::Fields::Unit);
    let visibility = syn::Visibility::Inherited;
    let mut header =
        Header { attributes: Vec::new(), visibility, name, generics, fields, has_prelude: true };
    if let Some(span) = too_deep(stream(all)) {
        let advice = "move this part into a rule or a function";
        let message = format!("`wrtg!` reads brackets at most {DEEPEST} deep; {advice}");
        errors.keep::<()>(Err(syn::Error::new(span, message)));
        header.visibility = syn::Visibility::Public(Default::default());
        return Ok(Item { is_grammar, header, body: None, errors, tokens: TokenStream::new() });
    }
    if !starts(tokens, keyword) {
        errors
            .add(&tokens[0], format!("`{}` starts no item; did you mean `{keyword}`?", tokens[0]));
    }
    header.attributes = errors.keep(attributes(leading)).unwrap_or_default();
    let is_bare = |attribute: &mut syn::Attribute| attribute.path().is_ident("no_implicit_prelude");
    header.has_prelude = header.attributes.extract_if(.., is_bare).count() == 0;
    header.visibility = errors.keep(parse(public)).unwrap_or(syn::Visibility::Inherited);
    let body = structure(&mut header, &tokens[2..], is_grammar).and_then(|rest| match is_grammar {
        true => grammar(&mut header, rest, &mut errors),
        false => algebra::algebra(&mut header, rest, &mut errors).map(Body::Algebra),
    });
    state_outlives(&mut header);
    Ok(Item { is_grammar, body: errors.keep(body), header, errors, tokens: stream(all) })
}

/// Reads the generics and the fields, and gives the tokens from `for` or `in` on.
fn structure<'t>(
    header: &mut Header,
    tokens: Tokens<'t>,
    is_grammar: bool,
) -> syn::Result<Tokens<'t>> {
    let is_end =
        |rest: Tokens<'_>| (starts(rest, "for") && !starts(&rest[1..], "<")) || starts(rest, "in");
    let generics = find_outside_angles(tokens, |rest| !starts(rest, "<")).unwrap_or(tokens.len());
    header.generics = parse(&tokens[..generics])?;
    let Some(end) = find_outside_angles(tokens, is_end) else {
        let (name, example) = (
            &header.name,
            if is_grammar {
                "its input: `for [u8]`, `for str` or `in MyLanguage`"
            } else {
                "its grammar: `for MyGrammar -> Min<u32>`"
            },
        );
        return Err(error(name, format!("after `{name}` and its fields, name {example}")));
    };
    let mut middle = &tokens[generics.min(end)..end];
    if is_group(middle.first(), Delimiter::Parenthesis) {
        (header.fields, middle) = (syn::Fields::Unnamed(parse(&middle[..1])?), &middle[1..]);
    } else if let Some(at) = middle.iter().position(|token| is_group(Some(token), Delimiter::Brace))
    {
        header.fields = syn::Fields::Named(parse(&middle[at..=at])?);
        middle = if at == 0 { &middle[1..] } else { &middle[..middle.len() - 1] };
    }
    header.generics.where_clause = parse(middle)?;
    Ok(&tokens[end..])
}

fn grammar(header: &mut Header, tokens: Tokens<'_>, errors: &mut Errors) -> syn::Result<Body> {
    if let Some(at) = find(tokens, |rest| starts(rest, "from")) {
        let input = input(without_where(header, &tokens[..at])?)?;
        let Some(end) = find(&tokens[at..], |rest| starts(rest, ";")) else {
            return Err(error(tokens.last(), "missing `;` after the path"));
        };
        let path = |input: syn::parse::ParseStream<'_>| {
            Ok((input.parse()?, input.parse::<syn::Token![;]>()?).0)
        };
        return parse_with(&tokens[at + 1..tokens.len().max(at + end)], path)
            .map(|path| Body::File(input, path));
    }
    let (before, body) = braces(tokens, "the rules in braces, or `from \"file\";`,", errors)?;
    let statements = rules::statements(&body, errors);
    if body.is_empty() {
        errors.add(
            &header.name,
            format!("`{}` has no rules; the first one names the start", header.name),
        );
    }
    Ok(Body::Rules(input(without_where(header, before)?)?, statements))
}

/// Reads `for …` or `in …`.
fn input(tokens: Tokens<'_>) -> syn::Result<Input> {
    let rest = opened_all(tokens.get(1..).unwrap_or_default());
    if rest.is_empty() {
        return Err(error(
            tokens.first(),
            "expected the input after this: `[T]`, `str`, a tuple of those, or `Tree<T>`",
        ));
    } else if starts(tokens, "in") {
        return parse(&rest).map(Input::Language);
    }
    if let Some(at) = find(&rest, |rest| starts(rest, "Tree") && starts(&rest[1..], "<"))
        && rest[..at].iter().all(|token| !matches!(token, TokenTree::Group(_)))
        && !starts(&rest, "&")
        && starts(&rest[rest.len() - 1..], ">")
    {
        return parse(&rest[at + 2..rest.len() - 1]).map(Input::Tree);
    }
    let tracks = match inside(&rest[0], Delimiter::Parenthesis).filter(|_| rest.len() == 1) {
        Some(tracks) => {
            comma_separated(&tracks).into_iter().map(track).collect::<syn::Result<_>>()?
        }
        None => vec![track(&rest)?],
    };
    if !(1..=MOST_TRACKS).contains(&tracks.len()) {
        let found = counted(tracks.len(), "track");
        return Err(error(
            stream(&rest),
            format!("this is {found}, and a grammar has from 1 to {MOST_TRACKS}"),
        ));
    }
    Ok(Input::Tracks(tracks))
}

fn track(tokens: Tokens<'_>) -> syn::Result<Track> {
    let slice = tokens.first().and_then(|token| inside(token, Delimiter::Bracket));
    match (tokens, slice) {
        ([TokenTree::Ident(name)], _) if name == "str" => Ok(Track::Str),
        ([_], Some(token)) if !token.is_empty() => parse(&token).map(Track::Slice),
        _ if starts(tokens, "&") => {
            Err(error(stream(tokens), "a track is written without `&`: `[T]` or `str`"))
        }
        _ => Err(error(
            stream(tokens),
            "expected a track: `[T]` for tokens of the type `T`, or `str`",
        )),
    }
}
