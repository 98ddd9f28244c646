//! Grammars in a strict `no_std` crate of edition 2021, which knows wrtg as `dp`.
//!
//! The macro works in a doctest:
//!
//! ```
//! use dp::prelude::*;
//!
//! wrtg! {
//!     grammar Trees for str { T -> leaf(_) | fork(T, T); }
//!     algebra Height for Trees -> Min<u32> { leaf(_) => 0, fork(a, b) => 1 + a.max(b) }
//! }
//!
//! let mut memory = [std::mem::MaybeUninit::uninit(); 1 << 16];
//! assert_eq!(Trees.parser(Height).parse_in("abcde", &mut memory), Ok(3));
//! ```

#![no_std]
#![forbid(unsafe_code, missing_docs, unused_qualifications, unused, missing_debug_implementations)]
#![forbid(rust_2018_idioms, unreachable_pub, trivial_casts, single_use_lifetimes)]
#![deny(warnings, clippy::pedantic)]

pub use dp as engine;

use core::mem::MaybeUninit;
use dp::prelude::*;

/// A token with a field.
#[derive(Clone, Copy, Debug)]
pub enum Token {
    /// A number.
    Number(u8),
    /// `<`.
    Less,
}

wrtg! {
    /// Every way to edit one sequence into another.
    pub grammar Edit for ([u8], [u8]) {
        /// The edits, from left to right.
        Script -> nil() | replace(Script, [_, _]) | delete(Script, [_, -]) | insert(Script, [-, _]);
    }

    /// Each edit costs one.
    pub algebra Levenshtein for Edit -> Min<u32> {
        nil() => 0,
        /// A match is free.
        replace(d, a, b) => d + u32::from(a != b),
        delete(d, _) => d + 1,
        insert(d, _) => d + 1,
    }

    /// Two sorts, a loop, a guard and a weight that see a pattern's name, and a field.
    #[derive(Debug)]
    pub grammar Compare {
        /// The greatest number.
        pub most: u8,
    } for [Token] {
        Test: Truth -> less(Term, Token::Less, Term) @ 0.5 | Test @ 0.5;
        Term: Number -> number(Token::Number(n)) if n <= self.most @ 0.1
                      | unread(_, rest: _{2..}) @ 0.1 * f64::from(u8::from(rest.is_empty()));
    }

    /// Plain productions and a layout.
    pub grammar Copies for str {
        Whole -> join((x, y): Halves) => [x y] | 'a' 'b' 'c' Whole;
        Halves -> nil() => [(), ()] | step((x, y): Halves, a: _, b: _) => [x a, y b] if a == b;
    }

    /// A language of the user's.
    pub grammar Countdown in Numbers {
        Number -> zero() | next(_ as u8, Number);
    }
}

/// The natural numbers.
#[derive(Debug)]
pub struct Numbers;

impl CountdownLanguage for Numbers {
    type Object = u8;

    fn zero(&self, object: &u8, mut found: impl FnMut()) {
        if *object == 0 {
            found();
        }
    }

    fn next(&self, object: &u8, mut found: impl FnMut(u8, u8)) {
        if let Some(rest) = object.checked_sub(1) {
            found(*object, rest);
        }
    }
}

/// The edit distance of two short words, with no allocator.
#[must_use]
pub fn distance(a: &[u8], b: &[u8]) -> Option<u32> {
    let mut memory = [MaybeUninit::uninit(); 1 << 14];
    Edit.parser(Levenshtein).parse_in((a, b), &mut memory).ok()
}
