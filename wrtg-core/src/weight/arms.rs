//! What an algebra's arms tell an engine at compile time: what they read, and their terms.
//!
//! An `algebra` cannot see its grammar, so it describes each arm by the parameters that it names.
//! The functions here lay that over a rule, where a parameter is an answer or a piece of the input.

use crate::grammar::{Model, PieceSymbol, Rule, RuleId, Term};

/// The most terms that an algebra can have. A set of them is the bits of a `u64`.
pub const MOST_TERMS: usize = 64;

/// The number by which an algebra that cannot see its grammar names an operator: FNV-1a.
pub const fn operator_hash(name: &str) -> u64 {
    let mut rest = match name.as_bytes() {
        [b'r', b'#', rest @ ..] => rest,
        all => all,
    };
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    while let [byte, later @ ..] = rest {
        hash = (hash ^ *byte as u64).wrapping_mul(0x0100_0000_01b3);
        rest = later;
    }
    hash
}

/// What is known about an algebra's operations.
#[derive(Clone, Copy, Debug)]
pub enum Arms {
    /// They may read anything.
    Unknown,
    /// They see only weights and the values of children, as in a semiring.
    Blind,
    /// The same, and a rule's weight is term 0. It is not among [`Self::terms`], since what it
    /// reads is the grammar's to say.
    Weighted {
        /// Whether each rule has a weight from `with_weights`, in place of its own.
        is_replaced: bool,
        /// Whether it reads weights as probabilities, and whether as logarithms.
        scales: [bool; 2],
    },
    /// They were written in `wrtg!`.
    Written {
        /// Whether the algebra is `#[checked]`.
        is_checked: bool,
        /// What each arm uses.
        arms: &'static [Uses],
        /// The terms, by their numbers.
        terms: &'static [WrittenTerm],
    },
    /// A product. The terms of the second algebra are numbered after those of the first.
    Pair(&'static Arms, &'static Arms),
}

/// The parameters of an operator that an expression uses, each as a bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Uses {
    /// The hash of the operator's name.
    pub operator: u64,
    /// All that it names.
    pub named: u64,
    /// Those that it uses otherwise than through the methods below, or `track()`.
    pub whole: u64,
    /// Those on which it calls `start()`.
    pub start: u64,
    /// Those on which it calls `end()`.
    pub end: u64,
    /// Those on which it calls `len()` or `is_empty()`.
    pub length: u64,
    /// The one that is all of the expression, if any is.
    pub alone: u64,
}

/// A part of an arm that is a term wherever none of its parameters is an answer.
#[derive(Clone, Copy, Debug)]
pub struct WrittenTerm {
    /// Its parameters.
    pub uses: Uses,
    /// Whether it indexes, calls or divides.
    pub is_costly: bool,
    /// Whether it indexes.
    pub is_indexed: bool,
    /// The terms that it lies within.
    pub within: u64,
    /// For a plain lookup, a hash of its text and of its arm's patterns; else 0. Terms that share
    /// one are the same function of their parameters.
    pub text: u64,
}

/// The parts of a rule instance that something reads. Bit `p` stands for the rule's piece `p`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reads {
    /// Tokens, and regions that are read in any way.
    pub whole: u64,
    /// Regions whose start is read.
    pub start: u64,
    /// Regions whose end is read.
    pub end: u64,
    /// Regions whose length is read.
    pub length: u64,
    /// Indices and leaves. Here a bit stands for a place.
    pub places: u64,
}

/// A term in one rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ArmTerm {
    /// What its value depends on.
    pub reads: Reads,
    /// Whether it indexes, calls or divides, so that a table of it is likely to pay.
    pub is_costly: bool,
    /// Whether it indexes.
    pub is_indexed: bool,
    /// The terms that it lies within.
    pub within: u64,
}

/// The set with one member, or the empty set if that is past the last bit.
const fn bit(at: usize) -> u64 {
    if at < 64 { 1 << at } else { 0 }
}

/// A set of a product's second algebra, in the product's numbers.
const fn after(count: usize, set: u64) -> u64 {
    set.unbounded_shl(count as u32)
}

impl Reads {
    /// No part.
    pub const NOTHING: Self = Self { whole: 0, start: 0, end: 0, length: 0, places: 0 };
    /// Every part.
    pub const ALL: Self = Self { whole: u64::MAX, places: u64::MAX, ..Self::NOTHING };

    /// What either reads.
    pub const fn join(self, other: Self) -> Self {
        Self {
            whole: self.whole | other.whole,
            start: self.start | other.start,
            end: self.end | other.end,
            length: self.length | other.length,
            places: self.places | other.places,
        }
    }

    /// The pieces of which anything is read.
    pub const fn pieces(self) -> u64 {
        self.whole | self.start | self.end | self.length
    }

    /// Whether anything of this piece is read.
    pub const fn piece(self, piece: usize) -> bool {
        self.pieces() & bit(piece) != 0 || self.whole == u64::MAX
    }

    /// Whether no part is read.
    pub const fn is_nothing(self) -> bool {
        self.pieces() | self.places == 0
    }

    /// The places on which these parts of `rule` depend, each as a bit.
    pub const fn all_places(self, rule: &Rule) -> u64 {
        let (pieces, mut places) = (rule.pieces.as_slice(), self.places);
        let mut at = 0;
        while at < pieces.len() {
            let (piece, both) = (&pieces[at], self.whole | self.length);
            if (both | self.start) & bit(at) != 0 {
                places |= bit(piece.start.0);
            }
            if (both | self.end) & bit(at) != 0 && !matches!(piece.symbol, PieceSymbol::Token(..)) {
                places |= bit(piece.end.0);
            }
            at += 1;
        }
        places
    }
}

/// The arguments that a rule gives to the parameters in some [`Uses`].
struct UsedArguments {
    reads: Reads,
    has_answer: bool,
    /// How often the rule applies the operator.
    calls: usize,
}

impl Uses {
    const fn arguments(&self, model: &Model, rule: RuleId) -> UsedArguments {
        let rule = &model.rules.as_slice()[rule.index()];
        let terms = rule.terms.as_slice();
        let mut found = UsedArguments { reads: Reads::NOTHING, has_answer: false, calls: 0 };
        // So large a rule may have parameters, pieces or places that have no bit.
        if terms.len() > 64 || rule.pieces.as_slice().len() >= 64 || rule.places() > 64 {
            return UsedArguments { reads: Reads::ALL, ..found };
        }
        let mut at = 0;
        while at < terms.len() {
            if let Term::Operator(operator, arity) = terms[at]
                && operator_hash(model.operators.as_slice()[operator].as_str()) == self.operator
            {
                found.calls += 1;
                let (mut parameter, mut argument) = (0, at + 1);
                while parameter < arity {
                    if self.named & bit(parameter) != 0 {
                        match self.read(rule, parameter, terms[argument]) {
                            Some(reads) => found.reads = found.reads.join(reads),
                            None => found.has_answer = true,
                        }
                    }
                    parameter += 1;
                    argument = end_of_subtree(terms, argument);
                }
            }
            at += 1;
        }
        found
    }

    /// What is read of the argument of a parameter, unless that is an answer.
    const fn read(&self, rule: &Rule, parameter: usize, argument: Term) -> Option<Reads> {
        match argument {
            Term::Operator(..) | Term::Child(_) => None,
            Term::Leaf(place) | Term::Index(place) => {
                Some(Reads { places: bit(place), ..Reads::NOTHING })
            }
            // A token's own `len()` is no region's.
            Term::Piece(piece)
                if !matches!(rule.pieces.as_slice()[piece].symbol, PieceSymbol::Region(_)) =>
            {
                Some(Reads { whole: bit(piece), ..Reads::NOTHING })
            }
            Term::Piece(piece) => Some(Reads {
                whole: (self.whole >> parameter & 1) << piece,
                start: (self.start >> parameter & 1) << piece,
                end: (self.end >> parameter & 1) << piece,
                length: (self.length >> parameter & 1) << piece,
                places: 0,
            }),
        }
    }
}

/// Where the subtree that starts at `at` ends, in a tree in preorder.
const fn end_of_subtree(terms: &[Term], mut at: usize) -> usize {
    let mut open = 1;
    while open > 0 {
        if let Term::Operator(_, arity) = terms[at] {
            open += arity;
        }
        open -= 1;
        at += 1;
    }
    at
}

impl Arms {
    /// Whether an operator can report an overflow.
    pub const fn is_checked(&self) -> bool {
        match self {
            Self::Unknown | Self::Blind | Self::Weighted { .. } => false,
            Self::Written { is_checked, .. } => *is_checked,
            Self::Pair(first, second) => first.is_checked() || second.is_checked(),
        }
    }

    /// Whether they see only weights and the values of children, and no operator.
    pub const fn is_blind(&self) -> bool {
        match self {
            Self::Blind | Self::Weighted { .. } => true,
            Self::Unknown | Self::Written { .. } => false,
            Self::Pair(first, second) => first.is_blind() && second.is_blind(),
        }
    }

    /// What the operators of a rule may read. Its patterns, guard and weight may read more.
    pub const fn reads(&self, model: &Model, rule: RuleId) -> Reads {
        match self {
            Self::Unknown => Reads::ALL,
            Self::Blind | Self::Weighted { .. } => Reads::NOTHING,
            Self::Pair(first, second) => first.reads(model, rule).join(second.reads(model, rule)),
            Self::Written { arms, .. } => {
                let (mut reads, mut at) = (Reads::NOTHING, 0);
                while at < arms.len() {
                    reads = reads.join(arms[at].arguments(model, rule).reads);
                    at += 1;
                }
                reads
            }
        }
    }

    /// Whether a rule of one child is known to give that child's answer as it is.
    pub const fn hands_on(&self, model: &Model, rule: RuleId) -> bool {
        let Self::Written { mut arms, .. } = *self else { return false };
        let terms = model.rules.as_slice()[rule.index()].terms.as_slice();
        let [Term::Operator(operator, arity), arguments @ ..] = terms else { return false };
        let operator = operator_hash(model.operators.as_slice()[*operator].as_str());
        while let [arm, rest @ ..] = arms {
            if arm.operator == operator && arm.alone != 0 && *arity == arguments.len() {
                let parameter = arm.alone.trailing_zeros() as usize;
                return parameter < *arity && matches!(arguments[parameter], Term::Child(_));
            }
            arms = rest;
        }
        false
    }

    /// How many numbers its terms take.
    pub const fn count(&self) -> usize {
        match self {
            Self::Unknown | Self::Blind => 0,
            Self::Weighted { .. } => 1,
            Self::Written { terms, .. } => terms.len(),
            Self::Pair(first, second) => first.count() + second.count(),
        }
    }

    /// The terms that are weights: all of them, or only those that are replaced.
    pub const fn weights(&self, only_replaced: bool) -> u64 {
        match self {
            Self::Weighted { is_replaced, .. } => (*is_replaced || !only_replaced) as u64,
            Self::Pair(first, second) => {
                first.weights(only_replaced) | after(first.count(), second.weights(only_replaced))
            }
            _ => 0,
        }
    }

    /// Whether it may read weights on the other scale than a grammar's, which is that of
    /// logarithms or not.
    pub const fn converts(&self, is_log: bool) -> bool {
        match self {
            Self::Weighted { scales, .. } => scales[!is_log as usize],
            Self::Pair(first, second) => first.converts(is_log) || second.converts(is_log),
            Self::Unknown => true,
            Self::Blind | Self::Written { .. } => false,
        }
    }

    /// The same under `with_weights`.
    pub const fn replaced(self) -> Self {
        match self {
            Self::Weighted { scales, .. } => Self::Weighted { is_replaced: true, scales },
            other => other,
        }
    }

    /// The term with this number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) const fn written(&self, number: usize) -> WrittenTerm {
        let (mut arms, mut before) = (self, 0);
        while let Self::Pair(first, second) = arms {
            if number < before + first.count() {
                arms = first;
            } else {
                before += first.count();
                arms = second;
            }
        }
        let Self::Written { terms, .. } = arms else { panic!("no term has this number") };
        let term = terms[number - before];
        // The same text in another algebra has another `self`.
        let text = if term.text == 0 { 0 } else { term.text ^ (before as u64) << 1 };
        WrittenTerm { within: after(before, term.within), text, ..term }
    }

    /// The terms of a rule: those that use no answer there, in operators that it applies once.
    pub const fn terms(&self, model: &Model, rule: RuleId) -> u64 {
        let (mut set, mut number) = (0, 0);
        while number < self.count() && number < MOST_TERMS {
            if self.weights(false) & bit(number) == 0 {
                let arguments = self.written(number).uses.arguments(model, rule);
                if arguments.calls == 1 && !arguments.has_answer {
                    set |= bit(number);
                }
            }
            number += 1;
        }
        set
    }

    /// Whether two terms that are no weights are the same function of their parameters.
    pub const fn are_alike(&self, first: usize, second: usize) -> bool {
        let text = self.written(first).text;
        first == second || (text != 0 && text == self.written(second).text)
    }

    /// One of the terms of a rule.
    pub const fn term(&self, model: &Model, rule: RuleId, number: usize) -> ArmTerm {
        let WrittenTerm { uses, is_costly, is_indexed, within, .. } = self.written(number);
        ArmTerm { reads: uses.arguments(model, rule).reads, is_costly, is_indexed, within }
    }

    /// Those of a set of a rule's terms that lie within no other of the set.
    pub const fn outermost(&self, model: &Model, rule: RuleId, set: u64) -> u64 {
        let (mut outermost, mut rest) = (0, set);
        while rest != 0 {
            let number = rest.trailing_zeros() as usize;
            if self.term(model, rule, number).within & set == 0 {
                outermost |= bit(number);
            }
            rest &= rest - 1;
        }
        outermost
    }
}
