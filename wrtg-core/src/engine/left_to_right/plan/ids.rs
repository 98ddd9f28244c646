//! The numbers by which the parts of a plan name each other.

/// Declares numbers of 32 bits that index a table each.
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            /// Its place in its table.
            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )+};
}

pub(in super::super) use ids;

ids! {
    /// A set of tokens, such as those that fit one pattern. Terminals may overlap.
    TerminalId;
    /// A place in a production: before one of its symbols, or at its end.
    DotId;
    /// A production.
    ProductionId;
    /// A state of the automaton.
    StateId;
}

impl TerminalId {
    /// The end of the input.
    pub const END: Self = Self(0);
    /// Any token.
    pub const ANY: Self = Self(1);
    /// What a region starts with: any token or, as it may be empty, the end.
    pub const REGION: Self = Self(2);
    /// The number of those three. The grammar's own terminals follow them.
    pub const BUILT_IN: usize = 3;
}

impl DotId {
    /// The dot after the next symbol.
    #[inline(always)]
    pub(in super::super) fn advanced(self) -> Self {
        Self(self.0 + 1)
    }
}
