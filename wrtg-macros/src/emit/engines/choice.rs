//! What an engine gives for a grammar that it takes.

use proc_macro2::TokenStream;

/// The attribute with which a test has every engine compiled, so that it can ask for each by name.
pub const EVERY_ENGINE: &str = "__every_engine";

/// See [`Choice::explanation`].
pub(super) const NEXT: &str = "\0";

/// An engine with its plan for one grammar.
pub(super) struct Choice {
    /// The type that implements `Engine`.
    pub(super) engine: TokenStream,
    /// The items that the type needs. They stand beside the grammar's impls, out of users' sight.
    pub(super) items: TokenStream,
    /// What `explain()` says if this engine is the first. In it, [`NEXT`] stands for what the next
    /// engine would say.
    pub(super) explanation: String,
}

/// Whether a grammar has the attribute [`EVERY_ENGINE`].
pub(super) fn is_forcible(header: &crate::syntax::Header) -> bool {
    header.attributes.iter().any(|attribute| attribute.path().is_ident(EVERY_ENGINE))
}
