//! The engines, their one interface, and the requests that a parser makes through it.
//!
//! Each grammar has a list of engines, which the macro chooses. A request goes to the first that
//! takes it.

pub mod dense;
mod interface;
pub mod lanes;
mod list;
mod request;

#[cfg(feature = "alloc")]
pub mod left_to_right;
#[cfg(feature = "alloc")]
mod loaded;
#[cfg(feature = "alloc")]
mod no_parse;
#[cfg(feature = "alloc")]
mod optimistic;
#[cfg(feature = "alloc")]
mod owned;
#[cfg(feature = "alloc")]
mod session;
#[cfg(feature = "alloc")]
pub mod sparse;

pub use interface::*;
pub use list::Or;
pub(crate) use request::Request;

with_alloc! {
    pub use left_to_right::LeftToRight;
    pub(crate) use no_parse::no_parse;
    pub use loaded::{Indexed, RuleIndex};
    pub(crate) use owned::Memory;
    pub(crate) use session::{Session, ParsedInput};
    pub(crate) use sparse::Guide;
    pub use sparse::Sparse;

    /// The engines of a grammar from a file.
    pub type LoadedEngines = Or<LeftToRight, Or<loaded::Loaded, Or<Sparse<crate::grammar::AnyRule>, (), true>, true>, true>;
}

/// Without an allocator, an engine that needs one takes no request.
#[cfg(not(feature = "alloc"))]
pub struct Sparse<Rules>(core::marker::PhantomData<Rules>);

#[cfg(not(feature = "alloc"))]
impl<G: crate::Grammar, A: crate::Algebra<G>, Rules> Engine<G, A> for Sparse<Rules> {
    const NAME: &'static str = "sparse";
    const OFFERS: Offers = Offers::all(Offer::Never);
}

/// The same.
#[cfg(not(feature = "alloc"))]
pub type LeftToRight = ();
