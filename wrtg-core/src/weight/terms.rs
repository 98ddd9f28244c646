//! Terms: the parts of an arm that use no answer, which an engine may take out of its loop.
//!
//! For `pair(s, a, b) => s + self.rows[a][b]`, the macro writes this twin of the operator:
//!
//! ```text
//! let term = Slot::<_, _, 0>::new();
//! if !Context::PROBES {
//!     let (s, a, b) = (s?, a?, b?);
//!     return Some(s + if term.is_computed(context) { self.rows[a][b] } else { term.supplied(context) });
//! }
//! term.is_stored(term.of_type().storage());
//! if term.is_wanted(context) {
//!     let (a, b) = (a?, b?);
//!     term.keep(context, self.rows[a][b]);
//! }
//! None
//! ```
//!
//! The slot gives both copies one type. An engine fills its tables by [`term_at`], and hands their
//! entries back through its [`Operands`](super::Operands).

use super::TermValue;
use super::{Algebra, Arms, Context, Marks, Uses};
use crate::language::{Grammar, Site};
use core::cell::Cell;
use core::marker::PhantomData;
use core::ops::Deref;

/// The width of a term of the rule `R`, or 0 if it is no plain number. No code of the user's runs.
#[inline(always)]
pub fn term_bytes<G: Grammar, A: Algebra<G>, const R: usize>(algebra: &A, number: usize) -> usize {
    A::probe::<R>(algebra, number, None).bytes
}

/// Evaluates a term of the rule `R`. Of the site it needs only what the term reads.
#[inline(always)]
pub fn term_at<G: Grammar, A: Algebra<G>, const R: usize>(
    algebra: &A,
    number: usize,
    site: Site<'_, '_, G>,
) -> TermValue {
    A::probe::<R>(algebra, number, Some(site))
}

/// The context in which one term is evaluated or, without a site, measured.
pub struct Probe<'s, 'a, G: Grammar> {
    number: usize,
    uses: Uses,
    site: Option<Site<'s, 'a, G>>,
    marks: Cell<Marks>,
    bits: Cell<u64>,
    bytes: Cell<usize>,
}

impl<'s, 'a, G: Grammar> Probe<'s, 'a, G> {
    /// The probe for a term of an algebra that is no product.
    #[inline(always)]
    pub fn new(arms: &Arms, number: usize, site: Option<Site<'s, 'a, G>>) -> Self {
        let uses = match arms {
            Arms::Written { terms, .. } => terms[number].uses,
            _ => Uses::default(),
        };
        let (bits, bytes) = Default::default();
        Self { number, uses, site, marks: Cell::new(Marks::NONE), bits, bytes }
    }

    /// Whether the term belongs to the operator with this hash.
    #[inline(always)]
    pub fn is_of(&self, operator: u64) -> bool {
        self.uses.operator == operator
    }

    /// The site at which to read the argument of a parameter, if the term needs it.
    #[inline(always)]
    pub fn site_for(&self, parameter: u32) -> Option<Site<'s, 'a, G>> {
        if self.uses.named.unbounded_shr(parameter) & 1 == 1 { self.site } else { None }
    }

    /// What it has found.
    #[inline(always)]
    pub fn finish(self) -> TermValue {
        TermValue { bits: self.bits.get(), bytes: self.bytes.get(), overflowed: self.stops() }
    }
}

impl<G: Grammar> Context for Probe<'_, '_, G> {
    const PROBES: bool = true;

    #[inline(always)]
    fn marks(&self) -> &Cell<Marks> {
        &self.marks
    }

    #[inline(always)]
    fn wants(&self, number: usize, bytes: usize) -> bool {
        if number == self.number {
            self.bytes.set(bytes);
        }
        number == self.number && bytes > 0 && self.site.is_some()
    }

    #[inline(always)]
    fn keep(&self, bits: u64) {
        self.bits.set(bits);
    }
}

/// The term with the number `N` and the type `T`, which is stored as `S` says.
pub struct TermSlot<T, S, const N: usize>(PhantomData<fn(T, S) -> T>);

impl<T, S: Storage<T>, const N: usize> TermSlot<T, S, N> {
    /// The slot.
    pub const NEW: Self = Self(PhantomData);

    /// Whether the arm must compute the term itself.
    #[inline(always)]
    pub fn is_computed<C: Context>(&self, _: &C) -> bool {
        const { S::BYTES == 0 || C::SUPPLIED >> N & 1 == 0 }
    }

    /// Its value from the engine's table.
    #[inline(always)]
    pub fn supplied(&self, context: &impl Context) -> T {
        S::load(context.supplied(N, S::BYTES))
    }

    /// Whether a probe asks for its value.
    #[inline(always)]
    pub fn is_wanted(&self, context: &impl Context) -> bool {
        context.wants(N, S::BYTES)
    }

    /// Gives the probe its value.
    #[inline(always)]
    pub fn keep(&self, context: &impl Context, value: T) {
        context.keep(S::store(value));
    }

    /// Its type, whose method `storage` tells how it is stored.
    #[inline(always)]
    pub fn of_type(&self) -> OfType<T> {
        OfType(PhantomData)
    }

    /// Lets the compiler infer `S`. This comes after the arm, once `T` is known.
    #[inline(always)]
    pub fn is_stored(&self, _: S) {}
}

/// How a term of the type `T` goes into a table.
pub trait Storage<T> {
    /// Its width, or 0 if it does not.
    const BYTES: usize;

    /// Its bits.
    fn store(value: T) -> u64;
    /// The value with these bits.
    fn load(bits: u64) -> T;
}

/// The storage of plain numbers.
pub struct AsBits;

/// The storage of all other types, which are computed in place.
pub struct NotStored;

/// A type. Unless that is a plain number it has no method of its own, and a call goes on to that
/// of [`NotStored`].
pub struct OfType<T>(PhantomData<T>);

impl<T> OfType<T>
where
    AsBits: Storage<T>,
{
    /// How it is stored.
    #[inline(always)]
    pub fn storage(&self) -> AsBits {
        AsBits
    }
}

impl<T> Deref for OfType<T> {
    type Target = NotStored;

    #[inline(always)]
    fn deref(&self) -> &NotStored {
        &NotStored
    }
}

impl NotStored {
    /// Itself.
    #[inline(always)]
    pub fn storage(&self) -> Self {
        Self
    }
}

impl<T> Storage<T> for NotStored {
    const BYTES: usize = 0;

    fn store(_: T) -> u64 {
        0
    }

    fn load(_: u64) -> T {
        unreachable!("only plain numbers are supplied")
    }
}

macro_rules! as_bits {
    ($($($kind:ty),+: |$value:ident| $store:expr, |$bits:ident| $load:expr;)+) => {$($(
        impl Storage<$kind> for AsBits {
            const BYTES: usize = if size_of::<$kind>() <= 8 { size_of::<$kind>() } else { 0 };

            #[inline(always)]
            fn store($value: $kind) -> u64 {
                $store
            }

            #[inline(always)]
            fn load($bits: u64) -> $kind {
                $load
            }
        }
    )+)+};
}

// The widest integers are here because a literal, whose type is still open, may become one.
as_bits! {
    u8, u16, u32, u64, u128, usize: |value| value as _, |bits| bits as _;
    i8, i16, i32, i64, i128, isize: |value| value.cast_unsigned() as _, |bits| bits as _;
    f32: |value| value.to_bits().into(), |bits| f32::from_bits(bits as u32);
    f64: |value| value.to_bits(), |bits| f64::from_bits(bits);
    bool: |value| value.into(), |bits| bits != 0;
    char: |value| value.into(), |bits| char::from_u32(bits as u32).unwrap_or_default();
}
