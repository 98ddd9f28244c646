//! `parse`, and what it makes of the goal under each kind of algebra.

use super::Parser;
use super::unique::unique;
use crate::Error;
use crate::const_if::const_if;
use crate::derivation::{Derivation, Forest, ties};
use crate::engine::{Memory, Request};
use crate::language::Grammar;
use crate::weight::{Algebra, Monoid, Output, Ties, Total, Trimmed};
use alloc::vec::Vec;

/// What `parse` gives for the grammar `G` and the algebra `A`. It borrows from the input only if
/// it holds derivations.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
/// let count: Parsed<'_, LoadedGrammar, Count> = grammar.parse(Count, &["a"; 4])?;
/// assert_eq!(count, 5_u64);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub type Parsed<'a, G, A> = <A as Parses<G>>::Parsed<'a>;

crate::weight::no_algebra! {
    /// An [`Algebra`] that `parse` takes on the grammar `G`, as every one does. Name it in bounds.
    ///
    /// ```
    /// # use wrtg::*;
    /// fn value<'a, G: Grammar, A: Parses<G>>(
    ///     grammar: &'a G,
    ///     algebra: A,
    ///     input: G::Input<'a>,
    /// ) -> Option<Parsed<'a, G, A>> {
    ///     Parser::new(grammar, algebra).parse(input).ok()
    /// }
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// assert_eq!(value(&grammar, Count, &["a"; 4]), Some(5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub trait Parses<G: Grammar>: Algebra<G> {
        /// What `parse` gives.
        type Parsed<'a>
        where
            G: 'a;

        #[doc(hidden)]
        fn conclude<'a>(work: Work<'_, 'a, G, Self>, input: G::Input<'a>) -> Result<Self::Parsed<'a>, Error>;

        #[doc(hidden)]
        fn conclude_many<'a>(work: Work<'_, 'a, G, Self>, inputs: &[G::Input<'a>]) -> Vec<Result<Self::Parsed<'a>, Error>>;
    }
}

/// A request with the memory for it.
pub struct Work<'r, 'a, G: Grammar, A: Algebra<G>>(
    pub(super) Request<'r, 'a, G, A>,
    pub(super) &'r mut Memory<G, A>,
);

/// What is made of the goal.
pub trait Goal<G: Grammar, A: Algebra<G>> {
    type Parsed<'a>
    where
        G: 'a;

    fn conclude<'a>(
        work: Work<'_, 'a, G, A>,
        input: G::Input<'a>,
    ) -> Result<Self::Parsed<'a>, Error>;

    fn conclude_many<'a>(
        Work(request, memory): Work<'_, 'a, G, A>,
        inputs: &[G::Input<'a>],
    ) -> Vec<Result<Self::Parsed<'a>, Error>> {
        let one = |input| Self::conclude(Work(Request { ..request }, memory), input);
        inputs.iter().cloned().map(one).collect()
    }
}

#[doc(hidden)]
#[diagnostic::do_not_recommend]
impl<G: Grammar, A: Algebra<G, Monoid: Monoid<A, Goal: Goal<G, A>>>> Parses<G> for A {
    type Parsed<'a>
        = <<A::Monoid as Monoid<A>>::Goal as Goal<G, A>>::Parsed<'a>
    where
        G: 'a;

    #[inline(always)]
    fn conclude<'a>(
        work: Work<'_, 'a, G, A>,
        input: G::Input<'a>,
    ) -> Result<Self::Parsed<'a>, Error> {
        <<A::Monoid as Monoid<A>>::Goal as Goal<G, A>>::conclude(work, input)
    }

    fn conclude_many<'a>(
        work: Work<'_, 'a, G, A>,
        inputs: &[G::Input<'a>],
    ) -> Vec<Result<Self::Parsed<'a>, Error>> {
        <<A::Monoid as Monoid<A>>::Goal as Goal<G, A>>::conclude_many(work, inputs)
    }
}

impl<G: Grammar, A: Algebra<G>> Goal<G, A> for Total {
    type Parsed<'a>
        = Output<G, A>
    where
        G: 'a;

    #[inline(always)]
    fn conclude<'a>(
        Work(request, memory): Work<'_, 'a, G, A>,
        input: G::Input<'a>,
    ) -> Result<Output<G, A>, Error> {
        let value = const_if!(
            A::Monoid::IS_UNIQUE => unique(&request, memory, &input),
            else request.value(memory, &input),
        );
        request.finish(&input, value?)
    }

    fn conclude_many<'a>(
        Work(request, memory): Work<'_, 'a, G, A>,
        inputs: &[G::Input<'a>],
    ) -> Vec<Result<Output<G, A>, Error>> {
        const_if!(
            A::Monoid::IS_UNIQUE => {
                inputs.iter().map(|input| request.finish(input, unique(&request, memory, input)?)).collect()
            },
            else request.outputs(memory, inputs),
        )
    }
}

impl<G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = f64>>> Goal<G, A> for Ties {
    type Parsed<'a>
        = (f64, Vec<Derivation<'a, G>>)
    where
        G: 'a;

    fn conclude<'a>(
        Work(request, memory): Work<'_, 'a, G, A>,
        input: G::Input<'a>,
    ) -> Result<Self::Parsed<'a>, Error> {
        match request.open::<true>(memory, input)?.1 {
            Some(mut session) => Ok((session.total, ties(&mut session)?)),
            None => Ok((0.0, Vec::new())),
        }
    }
}

impl<G: Grammar, A: Algebra<G>> Goal<G, A> for Trimmed {
    type Parsed<'a>
        = Forest<'a, G>
    where
        G: 'a;

    fn conclude<'a>(
        Work(request, memory): Work<'_, 'a, G, A>,
        input: G::Input<'a>,
    ) -> Result<Forest<'a, G>, Error> {
        let settings = request.settings;
        let (subject, session) = request.open::<true>(memory, input)?;
        Forest::new(subject, session, &settings)
    }
}

impl<'g, G: Grammar, A: Algebra<G>> Parser<'g, G, A> {
    #[inline(always)]
    pub(super) fn work<'a>(&mut self) -> Work<'_, 'a, G, A>
    where
        'g: 'a,
    {
        Work(
            Request { grammar: self.grammar, algebra: &self.algebra, settings: self.settings },
            &mut self.memory,
        )
    }

    /// The value of `input`: the values of all its derivations, combined by the algebra. Under `Min`
    /// that is the least, under `Count` their number.
    ///
    /// Without a derivation it is the algebra's zero or, if that has none, [`Error::NoParse`].
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// let mut parser = grammar.parser(Count);
    /// assert_eq!(parser.parse(&["flies"]), Ok(2));
    /// assert_eq!(parser.parse(&["flies", "flies"]), Ok(0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn parse<'a>(&mut self, input: G::Input<'a>) -> Result<Parsed<'a, G, A>, Error>
    where
        'g: 'a,
        A: Parses<G>,
    {
        A::conclude(self.work(), input)
    }

    /// Parses many inputs on the calling thread. The results are those of [`Self::parse`], in the
    /// order of the inputs, and one input's error harms no other.
    ///
    /// Alignments run with one input in each vector lane, which is quicker than one by one,
    /// above all where they are short or share a track.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// let sentences: [&[&str]; 3] = [&["a"; 3], &["b"], &["a"; 4]];
    /// assert_eq!(grammar.parser(Count).parse_many(sentences), [Ok(2), Ok(0), Ok(5)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse_many<'a>(
        &mut self,
        inputs: impl IntoIterator<Item = G::Input<'a>>,
    ) -> Vec<Result<Parsed<'a, G, A>, Error>>
    where
        'g: 'a,
        A: Parses<G>,
    {
        A::conclude_many(self.work(), &Vec::from_iter(inputs))
    }
}
