//! A grammar from a file, read and checked by the code that loads one at run time.

use crate::errors::{counted, error, spelled};
use crate::syntax::{Header, Input, Track};
use std::path::PathBuf;
use wrtg_core::LoadedGrammar;

/// The most warnings of a file that are spelled out.
const MOST_SHOWN: usize = 5;

pub struct File {
    pub input: Input,
    /// The whole path, at the span of the written one.
    pub path: syn::LitStr,
    pub grammar: LoadedGrammar,
    pub warning: Option<String>,
}

pub fn read(header: &Header, input: &Input, path: &syn::LitStr) -> syn::Result<File> {
    let is_words = matches!(input, Input::Tracks(tracks) if matches!(&tracks[..], [Track::Slice(token)] if spelled(token) == "&str"));
    if !is_words {
        return Err(error(&header.name, "a grammar from a file parses words; write `for [&str]`"));
    } else if !header.generics.params.is_empty() || !header.fields.is_empty() {
        return Err(error(
            &header.name,
            "a grammar from a file has no guards to read fields or generics; remove them",
        ));
    }
    let (written, base) =
        (path.value(), std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let whole = std::path::absolute(PathBuf::from(base).join(&written));
    let read = whole.and_then(|whole| match whole.metadata()?.is_file() {
        true => Ok((std::fs::read(&whole)?, whole)),
        false => Err(std::io::Error::other("it is no file")),
    });
    let (bytes, whole) = read.map_err(|cause| {
        let cause = if cause.kind() == std::io::ErrorKind::NotFound {
            "there is no such file".into()
        } else {
            cause.to_string()
        };
        error(
            path,
            format!(
                "cannot read {written:?}: {cause}; the path starts at the crate's `Cargo.toml`"
            ),
        )
    })?;
    let grammar = LoadedGrammar::from_nltk(bytes)
        .map_err(|fault| error(path, format!("in {written:?}, {fault}")))?;
    let warnings = grammar.warnings();
    let shown: Vec<String> = warnings.iter().take(MOST_SHOWN).map(ToString::to_string).collect();
    let warning = (!warnings.is_empty()).then(|| {
        format!("{written:?} has {}:\n{}", counted(warnings.len(), "warning"), shown.join("\n"))
    });
    Ok(File {
        input: input.clone(),
        path: syn::LitStr::new(&whole.to_string_lossy(), path.span()),
        grammar,
        warning,
    })
}
