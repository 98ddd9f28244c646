//! Parsing on every core.

use super::goals::Work;
use super::{Parsed, Parser, Parses};
use crate::Error;
use crate::engine::{Memory, Request};
use crate::language::Grammar;
use alloc::vec::Vec;
use rayon::prelude::*;

impl<'g, G: Grammar + Sync, A: Parses<G> + Sync> Parser<'g, G, A> {
    /// Parses many inputs on rayon's threads. The results are those of [`Self::parse`], in the
    /// order of the inputs. The memory limit holds for each input on its own.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// let sentences: [&[&str]; 3] = [&["a"; 3], &["b"], &["a"; 4]];
    /// assert_eq!(grammar.parser(Count).parse_batch(sentences), [Ok(2), Ok(0), Ok(5)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse_batch<'a>(
        &self,
        inputs: impl IntoIterator<Item = G::Input<'a>>,
    ) -> Vec<Result<Parsed<'a, G, A>, Error>>
    where
        'g: 'a,
        G::Input<'a>: Send,
        Parsed<'a, G, A>: Send,
    {
        let (grammar, algebra, settings) = (self.grammar, &self.algebra, self.settings);
        let parse = |memory: &mut Memory<G, A>, inputs: Vec<G::Input<'a>>| {
            A::conclude_many(Work(Request { grammar, algebra, settings }, memory), &inputs)
        };
        let inputs = Vec::from_iter(inputs);
        // A share is large enough to fill the vector lanes, if that leaves several for each thread.
        let share = inputs.len().div_ceil(4 * rayon::current_num_threads()).clamp(1, 256);
        let shares = inputs.into_par_iter().chunks(share);
        shares.map_init(Memory::default, parse).flatten_iter().collect()
    }

    /// Parses one large input on rayon's threads, tile by tile. The result is that of
    /// [`Self::parse`], bit for bit.
    ///
    /// Alignments of two tracks and context-free grammars without loops have tiles. Any other
    /// grammar runs on the calling thread.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// assert_eq!(grammar.parser(Count).parse_parallel(&["a"; 11]), Ok(16_796));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse_parallel<'a>(&mut self, input: G::Input<'a>) -> Result<Parsed<'a, G, A>, Error>
    where
        'g: 'a,
        G::Input<'a>: Sync,
        <A as crate::AlgebraTypes<G>>::Stored: Send + Sync,
    {
        let mut work = self.work();
        work.0.settings.threads = true;
        A::conclude(work, input)
    }
}
