//! Weighted parsing and algebraic dynamic programming.
//!
//! A *grammar* says how an input splits, and an *algebra* what each way to split it is worth.
//! [`wrtg!`] compiles both to the dynamic program, vectorised where the answers allow it. With
//! another algebra, the same grammar gives a best score, a count or a probability.
//!
// The program is tested as an example, and the README's copy by `.ci/package`.
#![cfg_attr(not(doctest), doc = concat!("```\n", include_str!("../examples/edit_distance.rs"), "```"))]
//!
//! | To | See |
//! |---|---|
//! | Write a grammar over sequences, tuples of strings, trees or your own objects | [`wrtg!`] |
//! | Set limits, lend memory or use threads | [`Parser`] |
//! | Align many pairs, or within a band | [`Parser::parse_many`], [`Parser::band`] |
//! | Optimise, sum or collect answers | [`Min`], [`Max`], [`Sum`], [`All`], [`Objective`] |
//! | Parse text to a tree, with errors that name the place | [`Unique`], [`Error::position`] |
//! | Use the weights of rules | [`Viterbi`], [`Inside`], [`Tropical`], [`Semiring`], [`MMonoid`] |
//! | Combine algebras | [`Lex`], [`Both`], [`GroupBy`], [`Pareto`] |
//! | Get the best derivation, or the next | [`Parser::best`], [`Parser::ranked`], [`Derivation`] |
//! | Train or sample | [`Parser::expected_counts`], [`Parser::posteriors`], [`Parser::samples`] |
//! | Read a grammar from a file | [`LoadedGrammar`] |
//!
//! New here? Read the [tutorial](manual::tutorial), then find your kind of job in the
//! [cookbook](manual::cookbook). The [manual] has the rest.
//!
//! # Features
//!
//! Without any, the crate is `no_std` and needs no allocator: see [`Parser::parse_in`].
//!
//! - `alloc`: parsers that own their memory, derivations, and languages beyond sequences.
//! - `std` (default): the instruction set is chosen at run time.
//! - `bigint`: `BigCount`.
//! - `gzip`: grammars and other text are read from gzipped files.
//! - `rayon`: batches and large inputs on every core.

#![no_std]
// The overview above links to items that need an allocator.
#![cfg_attr(not(feature = "alloc"), allow(rustdoc::broken_intra_doc_links))]

pub mod manual;

pub use wrtg_core::*;

/// Declares grammars and algebras. All the syntax is in [the manual](manual::language).
///
/// ```
/// use wrtg::prelude::*;
///
/// wrtg! {
///     /// The first nonterminal is the start, and `_` is any token.
///     pub grammar Fold for [u8] {
///         Structure -> empty() | unpaired(Structure, _) @ 0.5 | split(Structure, Stem);
///         Stem      -> pair(a: _, Structure{3..}, b: _) if matches!(&[a, b], b"AU" | b"GC");
///     }
///
///     /// One arm for each operator, which gets the answers of nonterminals, and the tokens.
///     pub algebra Bonds { strong: u32 } for Fold -> Max<u32> {
///         empty() => 0,
///         unpaired(n, _) => n,
///         split(left, right) => left + right,
///         pair(a, n, _) => n + if a == b'G' { self.strong } else { 2 },
///     }
/// }
///
/// assert_eq!(Fold.parse(Bonds { strong: 3 }, b"GACCCUC"), Ok(5));
/// assert_eq!(Fold.parse(Viterbi, b"GACCCUC"), Ok(0.125));
/// ```
///
/// | Write | For |
/// |---|---|
/// | `for [T]`, `for str`, `for ([u8], [u8])` | one track of tokens, or several |
/// | `for Tree<T>`, `in MyLanguage` | trees, or objects of your own |
/// | `A -> f(B, 'x')`, `A -> B "word"`, `A -> ()` | an operator, a plain production, the empty one |
/// | `"null"`, `b"ATG"` | these characters or bytes, as a [`Region`] |
/// | `A: Sort -> …` | a nonterminal with its own type of answer |
/// | `A[k in 0..self.n] -> f(A[_])` | a family: one nonterminal for each index |
/// | `[_, -]` | a column: a token from the first track, and none from the second |
/// | `_{1..=9}`, `A{..=self.span}` | a [`Region`], and a nonterminal, of that length |
/// | `f(a: _) if guard @ weight` | a condition and a weight, which see the named symbols |
/// | `f((x, y): B) => [x, 'a' y]` | the layout of a tuple of strings (LCFRS) |
/// | `f(x: B, z: C) => z("S"(x, *))` | the layout of a tree (TAG) |
/// | `#[superior]`, `#[closed]` | an algebra's promise to end on cycles: [`Superior`], [`Closed`] |
/// | `#[log_weights]` | the grammar's weights are natural logarithms |
/// | `#[checked]` | an integer overflow in the algebra's arms is [`Error::Overflow`] |
///
/// A grammar `G` generates the struct `G`, the trait `GAlgebra`, an enum such as `GNode` for each
/// sort and, with `in`, the trait `GLanguage`. An algebra is a struct that implements `GAlgebra`.
#[macro_export]
macro_rules! wrtg {
    ($($items:tt)*) => {
        $crate::__expand! { [$crate] $($items)* }
    };
}

#[doc(hidden)]
pub use wrtg_macros::expand as __expand;

/// The macro, the built-in algebras and objectives, and the types that operators meet.
pub mod prelude {
    #[doc(no_inline)]
    pub use crate::{
        Both, BySemiring, Closed, Count, Inside, Lex, LogInside, LogViterbi, Max, Min, NBest,
        Recognize, Region, Sum, Superior, Tropical, Unique, Viterbi, wrtg,
    };

    #[cfg(feature = "bigint")]
    #[doc(no_inline)]
    pub use crate::BigCount;

    #[cfg(feature = "alloc")]
    #[doc(no_inline)]
    pub use crate::{
        All, BestDerivations, ByRule, Greatest, GroupBy, Intersection, Least, Pareto, Tree,
    };
}
