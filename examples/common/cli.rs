//! What the examples' command lines share: `--help`, and errors on one line.

use std::error::Error;
use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

pub type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// Runs `main` on the arguments and the standard output.
pub fn run(help: &str, main: impl FnOnce(&[&str], &mut dyn Write) -> Result) -> ExitCode {
    let mut out = BufWriter::new(io::stdout().lock());
    let result = arguments().and_then(|arguments| match arguments {
        Some(arguments) => main(&Vec::from_iter(arguments.iter().map(String::as_str)), &mut out),
        None => Ok(writeln!(out, "{help}")?),
    });
    let is_closed = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
    match result.and(out.flush().map_err(Into::into)) {
        Err(error) if !error.downcast_ref().is_some_and(is_closed) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

/// The arguments, unless one asks for help.
fn arguments() -> Result<Option<Vec<String>>> {
    let (mut parser, mut values) = (lexopt::Parser::from_env(), Vec::new());
    let not_text = |value: OsString| format!("the argument {value:?} is not UTF-8");
    while let Some(argument) = parser.next()? {
        match argument {
            lexopt::Arg::Value(value) => values.push(value.into_string().map_err(not_text)?),
            lexopt::Arg::Short('h') | lexopt::Arg::Long("help") => return Ok(None),
            other => return Err(format!("{}; see --help", other.unexpected()).into()),
        }
    }
    Ok(Some(values))
}
