//! Reading an algebra's numeric fields at the top of an operator.
//!
//! The optimiser turns `if a == b { self.hit } else { self.miss }` into one load through a chosen
//! address, and a loop around that does not vectorise. With both fields in locals it does, if
//! the optimiser is kept from moving their loads back into the branches.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

const NUMBERS: [&str; 12] =
    ["i8", "i16", "i32", "i64", "isize", "u8", "u16", "u32", "u64", "usize", "f32", "f64"];

/// `body` with each plain read of a numeric field replaced by a local, which is set before it.
pub fn read_early(
    context: &super::Context<'_>,
    receiver: &Ident,
    body: TokenStream,
) -> TokenStream {
    let (p, fields) = (&context.p, &context.header.fields);
    let is_number = |field: &&syn::Field| {
        field.attrs.iter().all(|a| !a.path().is_ident("cfg"))
            && NUMBERS.contains(&&*field.ty.to_token_stream().to_string())
    };
    let mut fields: Vec<(&Ident, bool)> = fields
        .iter()
        .filter(is_number)
        .filter_map(|field| Some((field.ident.as_ref()?, false)))
        .collect();
    let Some(replaced) = replace(body.clone(), &mut fields) else { return body };
    let read: Vec<&Ident> = fields.iter().filter(|field| field.1).map(|field| field.0).collect();
    // With one field there is nothing to choose between.
    if read.len() < 2 {
        return body;
    }
    let locals = read.iter().map(|field| local(field, Span::call_site()));
    quote!({ #(let #locals = #receiver.#read;)* #p::keep_reads_above(#receiver); #replaced })
}

fn local(field: &Ident, shown_at: Span) -> Ident {
    let mut local = super::local(&format!("field_{}", syn::ext::IdentExt::unraw(field)));
    local.set_span(local.span().located_at(shown_at));
    local
}

/// The tokens with each `self.field` replaced, except in the input of a macro. `None` if they hold
/// a function, whose `self` would be another.
fn replace(tokens: TokenStream, fields: &mut [(&Ident, bool)]) -> Option<TokenStream> {
    let (tokens, mut replaced) = (Vec::from_iter(tokens), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        let is_call = matches!(tokens.get(at + 1), Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Parenthesis);
        let before =
            |back: usize| at.checked_sub(back).map(|at| tokens[at].to_string()).unwrap_or_default();
        match token {
            TokenTree::Ident(word) if word == "fn" => return None,
            TokenTree::Ident(name) if !is_call && before(1) == "." && before(2) == "self" => {
                if let Some(field) = fields.iter_mut().find(|field| field.0 == name) {
                    field.1 = true;
                    replaced.truncate(replaced.len() - 2);
                    replaced.push(local(name, name.span()).into());
                    continue;
                }
            }
            TokenTree::Group(group) if before(1) != "!" => {
                let mut inner = Group::new(group.delimiter(), replace(group.stream(), fields)?);
                inner.set_span(group.span());
                replaced.push(inner.into());
                continue;
            }
            _ => {}
        }
        replaced.push(token.clone());
    }
    Some(replaced.into_iter().collect())
}
