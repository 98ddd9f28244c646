//! The [`Parser`] itself: its settings, and what it can do without an allocator.

use crate::language::Grammar;
use crate::run::{Band, InstructionSet, Progress, Settings};
use crate::weight::{Algebra, Monoid, Output, ValueAlgebra};
use crate::{Error, engine};
use core::fmt;
use core::mem::MaybeUninit;
use core::ops::{ControlFlow, RangeBounds};

/// A grammar with an algebra. Make one with `grammar.parser(algebra)`.
///
/// It keeps its memory from one input to the next, so once that has grown it allocates only if the
/// answers do. It stays usable after an error, and after a panic in an operator.
///
/// Most examples here use a small `LoadedGrammar`. A grammar from `wrtg!` has the same parser.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
/// let mut parser = grammar.parser(Count).memory_limit(1 << 20);
/// assert_eq!(parser.parse(&["a"; 3]), Ok(2));
/// assert_eq!(parser.parse(&["a"; 4]), Ok(5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Parser<'g, G: Grammar, A: Algebra<G>> {
    pub(super) grammar: &'g G,
    pub(super) algebra: A,
    pub(super) settings: Settings<'g>,
    #[cfg(feature = "alloc")]
    pub(super) memory: engine::Memory<G, A>,
}

impl<'g, G: Grammar, A: Algebra<G>> Parser<'g, G, A> {
    /// A parser, for code that is generic over the grammar.
    ///
    /// `grammar.parser(algebra)` is the same, but refuses at compile time an algebra that may not
    /// terminate on the grammar. Here that is [`Error::Diverged`] at run time.
    ///
    /// ```
    /// # use wrtg::*;
    /// fn count<'a, G: Grammar>(grammar: &'a G, input: G::Input<'a>) -> Result<u64, Error> {
    ///     Parser::new(grammar, Count).parse(input)
    /// }
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// assert_eq!(count(&grammar, &["a"; 4]), Ok(5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn new(grammar: &'g G, algebra: A) -> Self {
        Self {
            grammar,
            algebra,
            settings: Settings::default(),
            #[cfg(feature = "alloc")]
            memory: engine::Memory::default(),
        }
    }

    /// Sets the bytes that one parse may use; more is [`Error::TooLarge`]. The default is 4 GiB.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// let mut parser = grammar.parser(Count).memory_limit(10_000);
    /// assert!(matches!(parser.parse(&["a"; 500]), Err(Error::TooLarge { .. })));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.settings.memory_limit = bytes;
        self
    }

    /// Sets how often the value of an item on a cycle may change, or how many answers its set may
    /// gain; more is [`Error::Diverged`]. The default is 4096.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S [0.5] | 'a' [0.5]")?;
    /// let mut parser = grammar.parser(NBest::<3>).round_limit(100);
    /// assert_eq!(parser.parse(&["a"]), Ok([0.5, 0.25, 0.125]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn round_limit(mut self, rounds: usize) -> Self {
        self.settings.round_limit = rounds;
        self
    }

    /// Uses these vector instructions, or the best below them that the processor has. The default
    /// is its best.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// let parser = grammar.parser(Count).instruction_set(InstructionSet::Baseline);
    /// assert_eq!(parser.instructions(), InstructionSet::Baseline);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn instruction_set(mut self, set: InstructionSet) -> Self {
        self.settings.instructions = set.min(InstructionSet::detect());
        self
    }

    /// Calls `watcher` now and then during a parse. If it breaks, the parse ends with
    /// [`Error::Cancelled`].
    ///
    /// ```
    /// # use wrtg::*;
    /// use std::ops::ControlFlow;
    ///
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// let mut impatient = grammar.parser(Count).on_progress(&|_| ControlFlow::Break(()));
    /// assert!(matches!(impatient.parse(&["a"; 200]), Err(Error::Cancelled { .. })));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn on_progress(
        mut self,
        watcher: &'g (dyn Fn(Progress) -> ControlFlow<()> + Sync),
    ) -> Self {
        self.settings.watcher = Some(watcher);
        self
    }

    /// Keeps only the derivations near a diagonal, on a grammar of two tracks.
    ///
    /// An item starts at some positions `(i, j)` of the two tracks, and ends at others. Each must
    /// have `j - i` among `diagonals`, unless it is the start or the end of the whole input. Time
    /// and memory grow with the width of the band. On any other grammar every method then gives
    /// [`Error::Unsupported`].
    ///
    /// ```
    /// # use wrtg::*;
    /// wrtg! {
    ///     grammar Paths for ([()], [()]) { S -> () | S [_, -] | S [-, _]; }
    /// }
    /// // Of the 20 paths through a grid of 3 by 3, five never go below the diagonal.
    /// assert_eq!(Paths.parser(Count).band(0..).parse((&[(); 3], &[(); 3])), Ok(5));
    /// ```
    #[must_use]
    pub fn band(mut self, diagonals: impl RangeBounds<isize>) -> Self {
        self.settings.band = Some(Band::new(&diagonals));
        self
    }

    /// For tests: lets only the engine of this name run, on a grammar with `#[__every_engine]`.
    #[doc(hidden)]
    #[must_use]
    pub fn __engine(mut self, name: Option<&'static str>) -> Self {
        self.settings.engine = name;
        self
    }

    pub(super) fn request(&self) -> engine::Request<'_, 'g, G, A> {
        engine::Request { grammar: self.grammar, algebra: &self.algebra, settings: self.settings }
    }

    /// The vector instructions that it uses.
    pub fn instructions(&self) -> InstructionSet {
        self.settings.instructions
    }

    /// Its algebra.
    pub fn algebra(&self) -> &A {
        &self.algebra
    }

    /// Its algebra, to change between two parses.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// let mut parser = grammar.parser(Tropical.with_weights(&[1.0; 4]));
    /// assert_eq!(parser.parse(&["flies"]), Ok(2.0));
    /// *parser.algebra_mut() = Tropical.with_weights(&[3.0; 4]);
    /// assert_eq!(parser.parse(&["flies"]), Ok(6.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn algebra_mut(&mut self) -> &mut A {
        &mut self.algebra
    }

    /// The bytes that [`Self::parse_in`] needs for an input. They depend only on its length.
    pub fn memory_needed(&self, input: G::Input<'_>) -> Result<usize, Error> {
        self.request().size(&input)
    }

    /// Parses in `memory` alone, so with no allocator. It covers grammars on sequences without
    /// layouts. If they loop, it needs a closed algebra other than `Inside` and `LogInside`.
    ///
    /// ```
    /// # use wrtg::*;
    /// use std::mem::MaybeUninit;
    ///
    /// wrtg! {
    ///     grammar Stairs for [u8] { S -> () | S _ | S _ _; }
    /// }
    /// let (parser, mut memory) = (Stairs.parser(Count), [MaybeUninit::uninit(); 4096]);
    /// assert!(parser.memory_needed(b"abcd")? <= memory.len());
    /// assert_eq!(parser.parse_in(b"abcd", &mut memory), Ok(5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse_in(
        &self,
        input: G::Input<'_>,
        memory: &mut [MaybeUninit<u8>],
    ) -> Result<Output<G, A>, Error>
    where
        A: ValueAlgebra<G>,
    {
        if const { A::Monoid::IS_UNIQUE } {
            return Err(Error::Unsupported {
                reason: "`Unique` cannot run on lent memory; use `parse`",
            });
        }
        let value = self.request().value_in(&input, memory)?;
        A::Monoid::finish(&self.algebra, value)
    }
}

impl<G: Grammar, A: Algebra<G>> fmt::Debug for Parser<'_, G, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("memory_limit", &self.settings.memory_limit)
            .field("round_limit", &self.settings.round_limit)
            .field("instructions", &self.settings.instructions)
            .finish_non_exhaustive()
    }
}
