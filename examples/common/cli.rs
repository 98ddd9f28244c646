//! The one reader of the examples' command lines: options, `--help`, and errors on one line.

#![allow(dead_code, reason = "each example uses a part")]

use std::error::Error;
use std::ffi::{OsStr, OsString};
use std::fmt;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::str::FromStr;

pub type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// What stands on a command line.
#[derive(Default)]
pub struct Arguments {
    /// Those that are no options, in their order.
    pub values: Vec<OsString>,
    /// Each option by its last spelling, with its value if it takes one.
    options: Vec<(&'static str, Option<OsString>)>,
}

impl Arguments {
    /// Whether an option such as `"--count"` is given.
    pub fn has(&self, option: &str) -> bool {
        self.count(option) > 0
    }

    /// How often an option is given.
    pub fn count(&self, option: &str) -> usize {
        self.options.iter().filter(|(name, _)| *name == option).count()
    }

    /// The last value of an option as it was typed, which suits the name of a file.
    pub fn raw(&self, option: &str) -> Option<&OsStr> {
        self.options.iter().rfind(|(name, _)| *name == option)?.1.as_deref()
    }

    /// The last value of an option. A value that does not parse is the error "`option` takes
    /// `what`".
    pub fn get<T: FromStr>(&self, option: &str, what: &str) -> Result<Option<T>> {
        let Some(value) = self.raw(option) else { return Ok(None) };
        match value.to_str().map(str::parse) {
            Some(Ok(parsed)) => Ok(Some(parsed)),
            _ => Err(format!("{option} takes {what}, not {value:?}").into()),
        }
    }

    /// The arguments that are no options, as text.
    pub fn texts(&self) -> Result<Vec<&str>> {
        let not_text = |value| format!("the argument {value:?} is not UTF-8").into();
        self.values.iter().map(|value| value.to_str().ok_or_else(|| not_text(value))).collect()
    }

    /// Reads the command line, unless it asks for help.
    fn read(options: &[&'static str]) -> Result<Option<Self>> {
        let (mut parser, mut found) = (lexopt::Parser::from_env(), Self::default());
        while let Some(argument) = parser.next()? {
            let typed = match argument {
                lexopt::Arg::Value(value) => {
                    found.values.push(value);
                    continue;
                }
                lexopt::Arg::Short(letter) => format!("-{letter}"),
                lexopt::Arg::Long(name) => format!("--{name}"),
            };
            let Some(option) = options.iter().find(|option| option.split(' ').any(|s| s == typed))
            else {
                return match &*typed {
                    "-h" | "--help" => Ok(None),
                    _ => Err(format!("{}; see --help", argument.unexpected()).into()),
                };
            };
            let name = option.split(' ').rfind(|word| word.starts_with('-')).unwrap_or(option);
            let value = if option.ends_with(name) { None } else { Some(parser.value()?) };
            found.options.push((name, value));
        }
        Ok(Some(found))
    }
}

/// The error of a program that has printed its own messages, and only has to fail.
#[derive(Debug)]
pub struct Reported;

impl fmt::Display for Reported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("see the messages above")
    }
}

impl Error for Reported {}

/// Runs a `main` that has no options on the arguments and the standard output.
pub fn run(help: &str, main: impl FnOnce(&[&str], &mut dyn Write) -> Result) -> ExitCode {
    run_with_options(help, &[], |arguments, out| main(&arguments.texts()?, out))
}

/// Runs `main` on the arguments and the standard output. Each option is declared as a manual
/// would show it: `"--count"` is a flag, `"--top K"` takes a value, and `"-w --threads N"` has two
/// spellings.
pub fn run_with_options(
    help: &str,
    options: &[&'static str],
    main: impl FnOnce(&Arguments, &mut dyn Write) -> Result,
) -> ExitCode {
    let mut out = BufWriter::new(io::stdout());
    let result = Arguments::read(options).and_then(|arguments| match arguments {
        Some(arguments) => main(&arguments, &mut out),
        None => Ok(writeln!(out, "{help}")?),
    });
    let is_closed = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
    match result.and(out.flush().map_err(Into::into)) {
        Err(error) if error.is::<Reported>() => ExitCode::FAILURE,
        Err(error) if !error.downcast_ref().is_some_and(is_closed) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
