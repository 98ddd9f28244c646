//! The input as the recognisers see it: a class for each token.
//!
//! Tokens are of one *class* if they are of the same terminals. Classes are numbered as they are
//! met, so their number depends on the input's variety and not on the size of the token type.

use super::plan::{Plan, TerminalId, ids};
use crate::grammar::{Bounds, RuleId};
use alloc::{string::String, vec::Vec};
use core::ops::Range;
use hashbrown::HashMap;

/// The tokens that are classified at a time, so that a parse that stops early has read little.
const BLOCK: usize = 1024;

ids! {
    /// A class of tokens.
    ClassId;
}

impl ClassId {
    /// The end of the input.
    pub const END: Self = Self(0);
    /// A token of every terminal at once: what a parser sees that must not look ahead.
    pub const EVERY: Self = Self(1);
    /// Marks a class that is not known yet.
    const UNKNOWN: Self = Self(0);
}

/// A grammar's code and its input. It is a trait object, so that the recognisers are compiled once.
pub(super) trait Tokens {
    /// Calls [`Classes::push`] for each of these positions.
    fn classify(&self, positions: Range<usize>, classes: &mut Classes);

    /// Whether the patterns and the guard of a rule accept an instance.
    fn admits(&self, rule: RuleId, places: &[usize]) -> bool;

    /// The run-time length with this number.
    fn range(&self, number: usize) -> Bounds;

    /// The token at a position as a message shows it, if it can be shown.
    fn describe(&self, at: usize) -> Option<String>;

    /// The text of a label.
    fn label(&self, label: u32) -> String;
}

/// The classes of an input's tokens, in reusable memory.
#[derive(Default)]
pub(super) struct Classes {
    /// The class at each position from `first` on, as far as it is known. After the last token
    /// comes [`ClassId::END`].
    read: Vec<ClassId>,
    first: usize,
    /// The number of tokens.
    pub length: usize,
    /// The run-time lengths, which are fixed for one input.
    pub ranges: Vec<Bounds>,
    /// The terminals of each class. They stay from one input to the next.
    members: Vec<Range<usize>>,
    terminals: Vec<TerminalId>,
    /// The class of the tokens that are of just one of the grammar's terminals, and of the others.
    single: Vec<ClassId>,
    mixed: HashMap<Vec<TerminalId>, ClassId>,
    /// The class of each token that is one byte. A guard may change it from one input to the next.
    bytes: Vec<ClassId>,
    found: Vec<TerminalId>,
}

impl Classes {
    /// Starts on an input of this many tokens.
    pub fn begin(&mut self, plan: &Plan, tokens: &dyn Tokens, length: usize) {
        if self.members.is_empty() {
            self.terminals.reserve(64);
            self.members.reserve(16);
            self.terminals.extend([TerminalId::END, TerminalId::REGION]);
            self.members.extend([0..2, 0..0]);
            self.single.resize(plan.terminals(), ClassId::UNKNOWN);
        }
        self.bytes.clear();
        self.bytes.resize(256, ClassId::UNKNOWN);
        self.read.clear();
        (self.first, self.length) = (0, length);
        self.ranges.clear();
        self.ranges.extend((0..plan.ranges).map(|number| tokens.range(number)));
    }

    /// The number of classes so far.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.read[..])
    }

    /// The terminals of a class other than [`ClassId::EVERY`].
    #[inline]
    pub fn terminals(&self, class: ClassId) -> &[TerminalId] {
        &self.terminals[self.members[class.index()].clone()]
    }

    #[inline]
    pub fn has(&self, class: ClassId, terminal: TerminalId) -> bool {
        self.terminals(class).contains(&terminal) || class == ClassId::EVERY
    }

    /// The class at a position, which is at most the length.
    #[inline]
    pub fn at(&mut self, tokens: &dyn Tokens, position: usize) -> ClassId {
        while self.end() <= position {
            let positions = self.end()..self.length.min(self.end() + BLOCK);
            self.read.reserve(positions.len() + 1);
            tokens.classify(positions, self);
            if self.end() == self.length {
                self.read.push(ClassId::END);
            }
        }
        self.read[position - self.first]
    }

    /// The position after the last class that is known.
    #[inline]
    pub fn end(&self) -> usize {
        self.first + self.read.len()
    }

    /// The classes at some positions, which must be known.
    #[inline]
    pub fn known(&self, positions: Range<usize>) -> &[ClassId] {
        &self.read[positions.start - self.first..positions.end - self.first]
    }

    /// Tells that a recogniser has come to a position, and will ask for none before it. It may have
    /// started again.
    #[inline]
    pub fn pass(&mut self, position: usize) {
        if position < self.first {
            self.read.clear();
            self.first = position;
        } else if position - self.first >= BLOCK.max(self.read.len() / 2) {
            self.read.drain(..position - self.first);
            self.first = position;
        }
    }

    /// Classifies the next token, which may be one `byte`. `test` lists its terminals in order.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, byte: Option<u8>, test: impl FnOnce(&mut Vec<TerminalId>)) {
        let mut class = byte.map_or(ClassId::UNKNOWN, |byte| self.bytes[usize::from(byte)]);
        if class == ClassId::UNKNOWN {
            self.found.clear();
            test(&mut self.found);
            class = self.intern();
            if let Some(byte) = byte {
                self.bytes[usize::from(byte)] = class;
            }
        }
        self.read.push(class);
    }

    /// The class whose terminals are `self.found`, beside the built-in ones.
    fn intern(&mut self) -> ClassId {
        let class = match self.found[..] {
            [] => &mut self.single[TerminalId::ANY.index()],
            [only] => &mut self.single[only.index()],
            _ => self.mixed.entry_ref(&self.found).or_insert(ClassId::UNKNOWN),
        };
        if *class == ClassId::UNKNOWN {
            *class = ClassId(self.members.len() as u32);
            let first = self.terminals.len();
            self.terminals.extend([TerminalId::ANY, TerminalId::REGION]);
            self.terminals.extend(&self.found);
            self.members.push(first..self.terminals.len());
        }
        *class
    }
}

/// A token as a message shows it, if its type can be shown.
pub type Description = Option<String>;
