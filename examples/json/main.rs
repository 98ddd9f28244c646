//! All of JSON, by the rules of RFC 8259, to a tree in linear time.

#[path = "../common/caret.rs"]
mod caret;
#[path = "../common/cli.rs"]
mod cli;
mod grammar;
#[path = "../common/text.rs"]
mod text;
mod value;

use grammar::{Build, Document};
use std::process::ExitCode;

const HELP: &str = "usage: json [FILE]

Reads a JSON document, and prints it without blanks. `-` is the standard input.";

const SAMPLE: &str = r#"{ "name": "caf\u00e9", "sizes": [1, -2.5e3, null], "open": true }"#;

fn main() -> ExitCode {
    cli::run(HELP, |arguments, out| {
        let document = match arguments {
            [] => SAMPLE.into(),
            ["-"] => text::read_stdin()?,
            [path] => text::read(path)?,
            _ => return Err("give one file; see --help".into()),
        };
        let tree =
            Document.parse(Build, &document).map_err(|error| caret::locate(&document, error))?;
        Ok(writeln!(out, "{tree}")?)
    })
}
