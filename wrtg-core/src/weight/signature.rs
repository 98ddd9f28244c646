//! How an algebra learns its signature from a grammar that the macro cannot see.

/// Marks a type as an algebra for grammars that have type parameters.
///
/// `wrtg!` implements it for each `algebra`. By hand, write
/// `impl<F> GenericAlgebra<F> for MyAlgebra {}`. Without it, Rust could not rule out that a
/// built-in algebra implements the grammar's trait too.
///
/// ```
/// # use wrtg::*;
/// wrtg! {
///     grammar List<T: Copy> for [T] { S -> nil() | push(S, _); }
/// }
///
/// struct Length;
///
/// impl<F> GenericAlgebra<F> for Length {}
///
/// impl<T: Copy> ListAlgebra<T> for Length {
///     type Answer = Max<u32>;
///
///     fn nil(&self) -> u32 { 0 }
///     fn push(&self, length: u32, _: T) -> u32 { length + 1 }
/// }
/// assert_eq!(List::new().parse(Length, &[1.5, 2.5]), Ok(2));
/// ```
pub trait GenericAlgebra<F> {}

impl<F, A: GenericAlgebra<F>> GenericAlgebra<F> for &A {}

/// Lets an impl of a grammar's algebra trait name the grammar through that trait. An undefined
/// grammar so gives one error, not one for each arm.
pub trait AlgebraFor<G> {
    /// The grammar.
    type WrtgGrammar;
}

impl<G, A: ?Sized> AlgebraFor<G> for A {
    type WrtgGrammar = G;
}

/// The parameter types of the operator whose name has this hash, for an `algebra` that cannot see
/// its grammar.
#[diagnostic::on_unimplemented(
    message = "the grammar `{Self}` has no operator of this name",
    label = "remove this arm, or use the operator in a rule"
)]
pub trait Operator<const NAME: u64, A> {
    /// The types, as nested pairs that end in `()`: `for<'a> fn(&'a ()) -> Pairs<'a>`.
    type Parameters;
    /// The result.
    type Result;
}

/// Puts a lifetime into the types of parameters. A generic associated type would need the grammar
/// to outlive it, which a method cannot assume.
pub trait Lend<'a> {
    /// The types.
    type Types;
}

impl<'a, F: FnOnce(&'a ()) -> T, T> Lend<'a> for F {
    type Types = T;
}

/// The head and the tail of nested pairs. It goes on past their end, so that a parameter too many
/// is left to the compiler's own message.
pub trait Pairs {
    /// The first.
    type Head;
    /// The others.
    type Tail: Pairs;
    /// The same pairs with each element in an `Option`.
    type Optional;
}

impl Pairs for () {
    type Head = ();
    type Tail = ();
    type Optional = ();
}

impl<H, T: Pairs> Pairs for (H, T) {
    type Head = H;
    type Tail = T;
    type Optional = (Option<H>, T::Optional);
}

/// The arguments of an operator's twin: nested pairs of `Option`s. Like [`Pairs`], it goes on past
/// their end.
pub trait Optional {
    /// The first.
    type Head;
    /// The others.
    type Tail: Optional;

    /// With each missing.
    fn none() -> Self;
    /// With this first one.
    fn join(head: Self::Head, tail: Self::Tail) -> Self;
    /// The first, and the others.
    fn split(self) -> (Option<Self::Head>, Self::Tail);
}

impl Optional for () {
    type Head = ();
    type Tail = ();

    #[inline(always)]
    fn none() {}
    fn join((): (), (): ()) {}
    fn split(self) -> (Option<()>, ()) {
        (None, ())
    }
}

impl<H, T: Optional> Optional for (Option<H>, T) {
    type Head = H;
    type Tail = T;

    fn none() -> Self {
        (None, T::none())
    }
    #[inline(always)]
    fn join(head: H, tail: T) -> Self {
        (Some(head), tail)
    }
    #[inline(always)]
    fn split(self) -> Self {
        self
    }
}

/// Holds for no type. The algebra trait of a grammar with plain productions requires it.
#[diagnostic::on_unimplemented(
    message = "`{G}` has productions without an operator, which `{Self}` cannot weigh",
    label = "an operator algebra needs an operator in every production",
    note = "name an operator in each, as in `S -> pair(A, B)`, or use a semiring or an `MMonoid`"
)]
pub trait NamesAllProductions<G> {}

#[diagnostic::do_not_recommend]
impl<G, A: NamesAllProductions<G>> NamesAllProductions<G> for &A {}
