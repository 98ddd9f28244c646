//! RNA on the command line.

use crate::cli::Result;

/// Whether two bases form a Watson-Crick pair or a wobble pair.
pub fn can_pair(a: u8, b: u8) -> bool {
    matches!(&[a, b], b"AU" | b"UA" | b"GC" | b"CG" | b"GU" | b"UG")
}

/// The bases in the arguments, or else those of `default`. T reads as U.
pub fn bases(arguments: &[&str], default: &str) -> Result<String> {
    let text = if arguments.is_empty() { default.into() } else { arguments.concat() };
    let base = |(at, letter): (usize, char)| match letter.to_ascii_uppercase() {
        'T' => Ok('U'),
        base @ ('A' | 'C' | 'G' | 'U') => Ok(base),
        _ => Err(format!("base {} is {letter:?}; expected A, C, G, U or T", at + 1).into()),
    };
    text.chars().filter(|letter| !letter.is_whitespace()).enumerate().map(base).collect()
}
