//! Collecting errors, and wording them.

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use std::fmt::Display;

/// The mistakes found so far.
#[derive(Default)]
pub struct Errors(Vec<syn::Error>);

/// An error on all of `tokens`.
pub fn error(tokens: impl ToTokens, message: impl Display) -> syn::Error {
    syn::Error::new_spanned(tokens, message)
}

impl Errors {
    pub fn add(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.0.push(error(tokens, message));
    }

    /// Keeps the error of `result`, and gives its value.
    pub fn keep<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.0.extend(error)).ok()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A `compile_error!` for each, in the order of the source.
    pub fn each(&self) -> impl Iterator<Item = TokenStream> {
        let mut errors: Vec<&syn::Error> = self.0.iter().collect();
        errors.sort_by_key(|error| line(error.span()));
        errors.into_iter().map(syn::Error::to_compile_error)
    }

    pub fn into_tokens(self) -> TokenStream {
        self.each().collect()
    }
}

/// The line of a span, where the compiler is there to say.
fn line(span: Span) -> Option<usize> {
    proc_macro::is_available().then(|| span.unwrap().line())
}

/// " on line 3", to point to the other place of a conflict.
pub fn on_line(span: Span) -> String {
    line(span).map_or_else(|| " above".into(), |line| format!(" on line {line}"))
}

/// "did you mean …?" with the nearest of `names`, if one is near.
pub fn did_you_mean<'n>(name: &str, names: impl IntoIterator<Item = &'n str>) -> Option<String> {
    let most = name.chars().count().div_ceil(3).min(3);
    let near = names.into_iter().filter(|other| other.len().abs_diff(name.len()) <= most);
    let nearest = near.map(|other| (distance(name, other), other)).min_by_key(|found| found.0);
    let is_near = |found: &(usize, &str)| found.0 <= most && found.0 < name.chars().count();
    nearest.filter(is_near).map(|(_, other)| format!("did you mean `{other}`?"))
}

/// The edit distance, where case is free and swapping neighbours is one edit.
fn distance(a: &str, b: &str) -> usize {
    let [a, b] = [a, b].map(|name| name.to_lowercase().chars().take(64).collect::<Vec<_>>());
    let mut table = vec![(0..=b.len()).collect::<Vec<_>>(); a.len() + 1];
    for i in 1..=a.len() {
        table[i][0] = i;
        for j in 1..=b.len() {
            let replace = table[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            let is_swap = i > 1 && j > 1 && (a[i - 1], a[i - 2]) == (b[j - 2], b[j - 1]);
            let swap = if is_swap { table[i - 2][j - 2] + 1 } else { replace };
            table[i][j] = replace.min(swap).min(table[i - 1][j].min(table[i][j - 1]) + 1);
        }
    }
    table[a.len()][b.len()]
}

/// "1 track", "2 tracks".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "`a`, `b` and `c`".
pub fn listed<T: Display>(names: impl IntoIterator<Item = T>) -> String {
    let mut names: Vec<String> = names.into_iter().map(|name| format!("`{name}`")).collect();
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
}

/// Tokens as one would write them.
pub fn spelled(tokens: impl ToTokens) -> String {
    let spaced = [
        (" (", "("),
        (" ,", ","),
        (" {", "{"),
        (" :: ", "::"),
        (" :", ":"),
        ("& ", "&"),
        (" < ", "<"),
        (" >", ">"),
    ];
    spaced
        .iter()
        .fold(tokens.into_token_stream().to_string(), |text, (from, to)| text.replace(from, to))
}
