//! What every engine implements.

use crate::Error;
#[cfg(feature = "alloc")]
use crate::error::syntax::SyntaxError;
use crate::fixpoint::Job;
#[cfg(feature = "alloc")]
use crate::grammar::NonterminalId;
use crate::language::Grammar;
use crate::run::Arena;
use crate::weight::{Algebra, Value};
#[cfg(feature = "alloc")]
use {crate::fixpoint::Deduction, crate::run::Settings, alloc::boxed::Box, alloc::vec::Vec};

/// A way to deduce the items of the grammar `G` and to weigh them in the algebra `A`.
///
/// An engine is a type without values, whose type parameter is its plan for the grammar. It
/// implements the methods that it [offers](Self::OFFERS). It may still decline an input, even after
/// it has begun on it; the next engine in the grammar's list then takes over.
pub trait Engine<G: Grammar, A: Algebra<G>> {
    /// The name by which a test asks for it.
    const NAME: &'static str;

    /// The requests that it takes.
    const OFFERS: Offers;

    /// The memory that a parser keeps for it from one input to the next. The default allocates
    /// nothing.
    #[cfg(feature = "alloc")]
    type Cache: Default;

    /// The bytes that [`Self::value_in`] cuts from its arena. The job's tokens must not be read.
    fn size(_job: &Job<'_, '_, G, A>) -> Result<usize, Stop> {
        Err(Stop::Declined)
    }

    /// The value of the goal, computed in `arena` alone. It declines where [`Self::size`] does,
    /// and nowhere else.
    fn value_in(
        _job: &Job<'_, '_, G, A>,
        _arena: &mut Arena<'_>,
    ) -> Result<Option<Value<G, A>>, Stop> {
        Err(Stop::Declined)
    }

    /// The value of the goal.
    #[cfg(feature = "alloc")]
    fn value(
        _job: &Job<'_, '_, G, A>,
        _cache: &mut Self::Cache,
    ) -> Result<Estimate<Value<G, A>>, Stop> {
        Err(Stop::Declined)
    }

    /// The values of the goals of many inputs, where it is quicker to find them together. It fills
    /// in those `results` that it likes, of those that are still `None`.
    #[cfg(feature = "alloc")]
    fn values(
        _batch: Batch<'_, '_, G, A>,
        _cache: &mut Self::Cache,
        _results: &mut [Option<BatchResult<G, A>>],
    ) {
    }

    /// Hands each derivable item of a nonterminal to `visit`. It declines before the first, or
    /// not at all.
    #[cfg(feature = "alloc")]
    fn visit(
        _job: &Job<'_, '_, G, A>,
        _cache: &mut Self::Cache,
        _nonterminal: NonterminalId,
        _visit: Visit<'_, G, A>,
    ) -> Result<(), Stop> {
        Err(Stop::Declined)
    }

    /// A parse from which derivations can be read; `None` if there is none. With `ALL`, the reader
    /// will go through all items, so none should have to be computed a second time.
    #[cfg(feature = "alloc")]
    fn deduce<'m, const ALL: bool>(
        _job: &Job<'_, '_, G, A>,
        _cache: &'m mut Self::Cache,
    ) -> Result<Option<Deduced<'m, G, A>>, Stop> {
        Err(Stop::Declined)
    }

    /// Under `Unique`, the value of the goal, where the engine can tell at once that there is at
    /// most one derivation. If all decline, that is found out through [`Self::deduce`].
    #[cfg(feature = "alloc")]
    fn build(
        _job: &Job<'_, '_, G, A>,
        _cache: &mut Self::Cache,
    ) -> Result<Option<Value<G, A>>, Stop> {
        Err(Stop::Declined)
    }

    /// The place at which an input goes wrong, after any engine has found that it has no value.
    #[cfg(feature = "alloc")]
    fn diagnose(
        _scene: &crate::language::Scene<'_, '_, G>,
        _memory_limit: usize,
    ) -> Option<SyntaxError> {
        None
    }
}

/// Whether an engine takes a kind of request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Offer {
    /// It does not, and its code is not compiled.
    Never,
    /// It may decline.
    Sometimes,
    /// It never declines, so the engines after it are not compiled.
    Always,
}

/// An [`Offer`] for each request to an [`Engine`]. `build` and `diagnose` need none: they may
/// always decline.
#[derive(Clone, Copy, Debug)]
pub struct Offers {
    /// For `size` and `value_in`.
    pub lent: Offer,
    /// For `value` and `values`.
    pub value: Offer,
    /// For `visit`.
    pub visit: Offer,
    /// For `deduce` without `ALL`.
    pub derivations: Offer,
    /// For `deduce` with `ALL`.
    pub all_items: Offer,
}

impl Offers {
    /// The same offer for each method.
    pub const fn all(offer: Offer) -> Self {
        Self { lent: offer, value: offer, visit: offer, derivations: offer, all_items: offer }
    }
}

/// Why an engine has no result.
#[derive(Debug)]
pub enum Stop {
    /// It leaves the request to the next engine.
    Declined,
    /// The parse has failed.
    Failed(Error),
}

impl From<Error> for Stop {
    #[inline]
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

with_alloc! {
    /// The value of a goal, if it has one.
    pub type GoalResult<G, A> = Result<Option<Value<G, A>>, Error>;

    /// The same for one of many inputs, where it had better be small.
    pub type BatchResult<G, A> = Result<Option<Value<G, A>>, alloc::boxed::Box<Error>>;

    /// Takes an item's key, its object in a user's language, and its value.
    pub type Visit<'v, G, A> = &'v mut dyn FnMut(
        &[usize],
        Option<&<G as Grammar>::Object>,
        &Value<G, A>,
    ) -> Result<(), Error>;

    /// The value of a goal, as one run has found it.
    pub struct Estimate<V> {
        /// `None` if the goal has no derivation.
        pub value: Option<V>,
        /// A nonterminal on a cycle whose sum may have amplified rounding.
        pub doubt: Option<NonterminalId>,
    }

    /// Inputs that are parsed with the same algebra and settings.
    pub struct Batch<'s, 'a, G: Grammar + 'a, A> {
        pub(crate) grammar: &'s G,
        pub(crate) algebra: &'s A,
        pub(crate) settings: &'s Settings<'s>,
        pub(crate) inputs: &'s [G::Input<'a>],
    }

    /// A parse whose goal has a value.
    pub struct Deduced<'m, G: Grammar, A: Algebra<G>> {
        pub(crate) total: Value<G, A>,
        pub(crate) deduction: Box<dyn Deduction<G, A> + 'm>,
        /// In a user's language, the leaves and the objects that places name by number.
        pub(crate) leaves: Vec<G::Leaf>,
        pub(crate) objects: Vec<G::Object>,
    }

    impl<'m, G: Grammar, A: Algebra<G>> Deduced<'m, G, A> {
        /// A parse of strings or trees.
        pub(crate) fn new(total: Value<G, A>, deduction: impl Deduction<G, A> + 'm) -> Self {
            Self { total, deduction: Box::new(deduction), leaves: Vec::new(), objects: Vec::new() }
        }
    }
}
