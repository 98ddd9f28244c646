//! The words that all engines use in `explain()`: classes, shapes and orders of growth.

use super::{Class, Language, MOST_TRACKS, Model, Shape};
use alloc::{format, string::String, vec::Vec};

/// The letters of the quantities that a cost grows with: the lengths of the tracks, then a length
/// that is an expression, then the numbers of indices in ranges.
pub const LETTERS: [&str; 13] = ["n", "m", "l", "p", "q", "r", "w", "k", "h", "g", "f", "e", "d"];

/// The place of `w` among them.
pub const WIDTH: usize = MOST_TRACKS;

/// A product of those quantities, as the power of each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Order(pub [usize; LETTERS.len()]);

impl Order {
    /// The product with one more factor.
    #[must_use]
    pub fn times(mut self, letter: usize, power: usize) -> Self {
        self.0[letter] += power;
        self
    }

    /// Whether it grows no faster than `other`.
    pub fn is_below(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).all(|(own, other)| *own <= other)
    }
}

/// The sum of those `terms` that no other one dominates, as in `O(n²m + nm²)`.
pub fn big_o(terms: &[Order]) -> String {
    let mut kept: Vec<Order> = Vec::new();
    for term in terms {
        if !kept.iter().any(|other| term.is_below(other)) {
            kept.retain(|other| !other.is_below(term));
            kept.push(*term);
        }
    }
    kept.sort_by_key(|term| core::cmp::Reverse(term.0));
    let power = |(name, degree): (&&str, usize)| match degree {
        0 => String::new(),
        1 => (*name).into(),
        _ => {
            let digits: Vec<char> = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().collect();
            let raised = |digit: u8| digits[usize::from(digit - b'0')];
            name.chars().chain(format!("{degree}").bytes().map(raised)).collect()
        }
    };
    let product = |term: &Order| LETTERS.iter().zip(term.0).map(power).collect::<String>();
    let sum = kept.iter().map(product).collect::<Vec<_>>().join(" + ");
    format!("O({})", if sum.is_empty() { "1" } else { &sum })
}

/// The line that names a grammar's classes.
pub fn class_line(model: &Model) -> String {
    let Class { acyclic, monadic, nonlooping, looping } = model.class;
    let classes = [(acyclic, "acyclic"), (monadic, "monadic"), (nonlooping, "nonlooping")];
    let mut classes: Vec<String> = classes.iter().filter(|c| c.0).map(|c| c.1.into()).collect();
    if looping {
        classes.push(format!("looping ({})", model.cycle));
    } else if !nonlooping && model.language != Language::Custom {
        classes.push("loops only if its indices form a cycle".into());
    } else if !nonlooping {
        classes.push("loops only if the language has a cycle".into());
    }
    format!("Class: {}.\n", classes.join(", "))
}

/// The spans of a shape in words, and the power of the track's length in their number.
pub fn spans_of(Shape { before, length, after }: Shape) -> (&'static str, usize) {
    match (before.is_bounded(), length.is_finite(), after.is_bounded()) {
        (true, _, true) if before.max == 0 && after.max == 0 => ("the whole", 0),
        (true, _, true) => ("a few spans", 0),
        (true, true, _) => ("the beginning", 0),
        (_, true, true) => ("the end", 0),
        (true, ..) => ("prefixes", 1),
        (.., true) => ("suffixes", 1),
        (_, true, _) => ("short spans", 1),
        _ => ("all spans", 2),
    }
}

/// How the tracks run, to follow the name of a schedule.
pub fn direction(mirrored: &[bool]) -> &'static str {
    match mirrored.iter().filter(|&&mirrored| mirrored).count() {
        0 => "",
        all if all == mirrored.len() => ", from right to left",
        _ => ", some tracks from right to left",
    }
}
