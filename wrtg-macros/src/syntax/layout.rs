//! Layouts: the tuples of an LCFRS and the trees of a TAG.

use super::fragments::opened_all;
use super::fragments::{inside, pattern};
use super::symbols::{constant_length, literal_length};
use super::tokens::*;
use super::{Label, Layout, Node, Shape};
use crate::errors::error;
use proc_macro2::Delimiter;

/// Reads what follows `=>`.
pub fn layout(tokens: Tokens<'_>) -> syn::Result<Layout> {
    let shape = match inside(&tokens[0], Delimiter::Bracket).filter(|_| tokens.len() == 1) {
        Some(inner) if inner.is_empty() => {
            return Err(error(
                &tokens[0],
                "a layout has at least one component; an empty one is `()`",
            ));
        }
        Some(inner) => Shape::Tuple(
            comma_separated(&inner).into_iter().map(component).collect::<syn::Result<_>>()?,
        ),
        None => Shape::Tree(node(tokens)?),
    };
    Ok(Layout { shape, tokens: stream(tokens) })
}

fn is_empty(tokens: Tokens<'_>) -> bool {
    tokens.len() == 1
        && inside(&tokens[0], Delimiter::Parenthesis).is_some_and(|inner| inner.is_empty())
}

/// Takes a name, a literal or the path of a constant off `tokens`.
fn label(tokens: &mut Tokens<'_>) -> syn::Result<Label> {
    // What follows a path is the children of the node, never its fields.
    let path = constant_length(tokens).map(|length| {
        length - usize::from(is_group(tokens.get(length - 1), Delimiter::Parenthesis))
    });
    let (label, length) = match (literal_length(tokens).or(path), name(tokens.first())) {
        (Some(length), _) => (Label::Literal(pattern(&tokens[..length])?.1), length),
        (None, Some(name)) => (Label::Name(name), 1),
        (None, None) => {
            return Err(error(tokens.first(), "expected the name of an argument, or a literal"));
        }
    };
    *tokens = &tokens[length..];
    Ok(label)
}

fn component(tokens: Tokens<'_>) -> syn::Result<Vec<Label>> {
    let (tokens, mut labels) = (opened_all(tokens), Vec::new());
    let mut rest = &tokens[..];
    while !rest.is_empty() && !is_empty(&tokens) {
        labels.push(label(&mut rest)?);
    }
    Ok(labels)
}

fn node(tokens: Tokens<'_>) -> syn::Result<Node> {
    let tokens = opened_all(tokens);
    if is_empty(&tokens) {
        return Ok(Node::Empty);
    } else if tokens.len() == 1 && starts(&tokens, "*") {
        return Ok(Node::Foot(stream(&tokens)));
    }
    let mut rest = &tokens[..];
    let label = label(&mut rest)?;
    let children = match (
        rest,
        rest.first().and_then(|token| inside(token, Delimiter::Parenthesis)),
    ) {
        ([], _) => Vec::new(),
        ([_], Some(inner)) => {
            comma_separated(&inner).into_iter().map(node).collect::<syn::Result<_>>()?
        }
        _ => {
            return Err(error(
                stream(rest),
                "a tree is a label with its children in parentheses; a tuple of strings stands in `[…]`",
            ));
        }
    };
    Ok(Node::Labelled(label, children))
}
