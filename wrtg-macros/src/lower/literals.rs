//! String literals on a track of characters or bytes.
//!
//! To the model such a literal is a region with a pattern, so every engine can match it.

use super::Lowering;
use super::lowered::Word;
use proc_macro2::{Literal, Span, TokenStream};
use quote::quote;
use syn::parse::Parser;
use wrtg_core::__private::{Bounds, Language, Terminal};

/// The literals of a pattern, if it is nothing but literals and one of them is a string.
fn literals(pattern: &TokenStream) -> Option<Vec<syn::Lit>> {
    let mut open = vec![syn::Pat::parse_multi_with_leading_vert.parse2(pattern.clone()).ok()?];
    let mut found = Vec::new();
    while let Some(pattern) = open.pop() {
        match pattern {
            syn::Pat::Or(or) => open.extend(or.cases.into_iter().rev()),
            syn::Pat::Paren(inner) => open.push(*inner.pat),
            syn::Pat::Lit(literal) => found.push(literal.lit),
            _ => return None,
        }
    }
    let is_string = |found: &syn::Lit| matches!(found, syn::Lit::Str(_) | syn::Lit::ByteStr(_));
    found.iter().any(is_string).then_some(found)
}

/// The tokens that a literal stands for on a track of `char`, or else of `u8`. There a string
/// stands for its UTF-8.
fn tokens(literal: &syn::Lit, is_char: bool) -> Option<Vec<Literal>> {
    let characters = |text: &str| text.chars().map(Literal::character).collect();
    let bytes = |bytes: &[u8]| bytes.iter().copied().map(Literal::byte_character).collect();
    match (literal, is_char) {
        (syn::Lit::Str(text), true) => Some(characters(&text.value())),
        (syn::Lit::Str(text), false) => Some(bytes(text.value().as_bytes())),
        (syn::Lit::ByteStr(text), true) => String::from_utf8(text.value())
            .ok()
            .filter(|text| text.is_ascii())
            .map(|text| characters(&text)),
        (syn::Lit::ByteStr(text), false) => Some(bytes(&text.value())),
        (syn::Lit::Char(one), true) => Some(vec![Literal::character(one.value())]),
        (syn::Lit::Byte(one), false) => Some(bytes(&[one.value()])),
        _ => None,
    }
}

impl Lowering<'_> {
    /// The region that a pattern of string literals matches, if `pattern` is one and the track
    /// holds characters or bytes.
    pub(super) fn string(
        &mut self,
        pattern: &TokenStream,
        track: usize,
        named: bool,
    ) -> Option<Terminal> {
        let token = self.grammar.input.token_text(track);
        if self.draft.language != Language::Strings || !["char", "u8"].contains(&&*token) {
            return None;
        }
        let mut words: Vec<Word> = Vec::new();
        for literal in literals(pattern)? {
            let mut tokens = tokens(&literal, token == "char")?;
            let span = literal.span().resolved_at(Span::call_site());
            tokens.iter_mut().for_each(|token| token.set_span(span));
            let spelled = |tokens: &[Literal]| quote!(#(#tokens)*).to_string();
            if words.iter().all(|word| spelled(&word.tokens) != spelled(&tokens)) {
                words.push(Word { tokens, text: quote!(#literal).to_string() });
            }
        }
        let lengths = words.iter().map(|word| word.tokens.len());
        let length = Bounds { min: lengths.clone().min()?, max: lengths.max()? };
        let slices = words.iter().map(|Word { tokens, .. }| quote!([#(#tokens),*]));
        let terminal = self.terminal(Some(&quote!(#(#slices)|*)), track, named);
        self.grammar.words.insert(terminal.id, words);
        Some(Terminal { region: Some(length), ..terminal })
    }
}
