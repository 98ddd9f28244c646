//! What guards, weights and indices compute: as data, as a value, and as source.

use crate::operators;

/// A set of a rule's names, as bits: its arguments, the indices of its left side, and its picks.
pub type Names = u32;

/// The number of the name of the left side's first index.
pub const HEAD: usize = 8;
/// The number of the name of the first pick. A pick is an index of a child.
pub const PICKS: usize = 10;

/// The numbers in a set of names.
pub fn members(names: Names) -> impl Iterator<Item = usize> {
    (0..32).filter(move |at| names >> at & 1 == 1)
}

/// An expression of the type `usize`.
#[derive(Clone, Debug)]
pub enum Expression {
    Number(usize),
    /// The index that has this name.
    Index(usize),
    /// A number below the second field that depends on these names.
    Below(Names, u32),
    /// The place of an index in an order that goes up and down.
    Rank(usize),
    Plus(Box<[Self; 2]>),
    /// It stands only behind a guard that keeps it from overflowing.
    Minus(Box<[Self; 2]>),
    WrappingMinus(Box<[Self; 2]>),
}

/// An index of a child.
#[derive(Clone, Debug)]
pub enum Pick {
    Every,
    /// From the first up to before the second.
    Within(Expression, Expression),
    Value(Expression),
}

/// A conjunct of a guard.
#[derive(Clone, Debug)]
pub enum Test {
    /// Three in four values of these names pass.
    Random(Names),
    Less(Expression, Expression),
    AtMost(Expression, Expression),
    Equal(Expression, Expression),
}

/// The values of a rule's names in one instance.
pub struct Values {
    /// A child has a code for each component; all else has one.
    pub arguments: [Vec<u32>; HEAD],
    pub indices: [usize; 32],
}

impl Values {
    pub fn codes(&self, names: Names) -> Vec<u32> {
        let mut codes = Vec::new();
        for name in members(names) {
            match self.arguments.get(name) {
                Some(argument) => codes.extend(argument),
                None => codes.push(self.indices[name] as u32),
            }
        }
        codes
    }
}

/// Writes the codes of some names as a slice.
pub type Codes<'c> = &'c dyn Fn(Names) -> String;

/// The name of an index.
pub fn index_name(name: usize) -> String {
    if name < PICKS { format!("i{}", name - HEAD) } else { format!("r{}", name - PICKS) }
}

impl Expression {
    pub fn plus(self, other: Self) -> Self {
        Self::Plus([self, other].into())
    }

    pub fn names(&self) -> Names {
        match self {
            Self::Number(_) => 0,
            Self::Index(name) | Self::Rank(name) => 1 << name,
            Self::Below(names, _) => *names,
            Self::Plus(pair) | Self::Minus(pair) | Self::WrappingMinus(pair) => {
                pair[0].names() | pair[1].names()
            }
        }
    }

    pub fn value(&self, values: &Values) -> usize {
        match self {
            Self::Number(number) => *number,
            Self::Index(name) => values.indices[*name],
            Self::Below(names, end) => operators::below(*end, &values.codes(*names)),
            Self::Rank(name) => operators::rank(values.indices[*name]),
            Self::Plus(pair) => pair[0].value(values) + pair[1].value(values),
            Self::Minus(pair) => pair[0].value(values) - pair[1].value(values),
            Self::WrappingMinus(pair) => pair[0].value(values).wrapping_sub(pair[1].value(values)),
        }
    }

    pub fn source(&self, codes: Codes<'_>) -> String {
        let both = |pair: &[Self; 2]| pair.each_ref().map(|part| part.source(codes));
        match self {
            Self::Number(number) => number.to_string(),
            Self::Index(name) => index_name(*name),
            Self::Below(names, end) => format!("below({end}, {})", codes(*names)),
            Self::Rank(name) => format!("rank({})", index_name(*name)),
            Self::Plus(pair) => both(pair).join(" + "),
            Self::Minus(pair) => both(pair).join(" - "),
            Self::WrappingMinus(pair) => both(pair).join(".wrapping_sub(") + ")",
        }
    }
}

impl Pick {
    pub fn names(&self) -> Names {
        match self {
            Self::Every => 0,
            Self::Within(first, end) => first.names() | end.names(),
            Self::Value(value) => value.names(),
        }
    }
}

impl Test {
    pub fn names(&self) -> Names {
        match self {
            Self::Random(names) => *names,
            Self::Less(a, b) | Self::AtMost(a, b) | Self::Equal(a, b) => a.names() | b.names(),
        }
    }

    pub fn holds(&self, salt: u32, values: &Values) -> bool {
        match self {
            Self::Random(names) => operators::guard(salt, &values.codes(*names)),
            Self::Less(a, b) => a.value(values) < b.value(values),
            Self::AtMost(a, b) => a.value(values) <= b.value(values),
            Self::Equal(a, b) => a.value(values) == b.value(values),
        }
    }

    pub fn source(&self, salt: u32, codes: Codes<'_>) -> String {
        match self {
            Self::Random(names) => format!("guard({salt}, {})", codes(*names)),
            Self::Less(a, b) => format!("{} < {}", a.source(codes), b.source(codes)),
            Self::AtMost(a, b) => format!("{} <= {}", a.source(codes), b.source(codes)),
            Self::Equal(a, b) => format!("{} == {}", a.source(codes), b.source(codes)),
        }
    }
}

/// The salt of one conjunct of a rule's guard, or of one part of its weight.
pub fn salt(rule: usize, part: usize) -> u32 {
    (rule + 100 * part) as u32
}
