//! The semirings that ignore weights.

use super::ring::{Ring, plain_outputs, weighs};
use super::{Cycles, Monoid, Selects, Terminates};
use crate::Error;
use core::cmp::Ordering;

/// Whether the input has a derivation, as a `bool`.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk(
///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
/// )?;
/// assert_eq!(grammar.parse(Recognize, &["flies"]), Ok(true));
/// assert_eq!(grammar.parse(Recognize, &["walks"]), Ok(false));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Recognize;

impl Monoid<Self> for Recognize {
    type Value = ();
    type Output = bool;
    const CYCLES: Cycles = Cycles::Superior;
    const ONLY_VALUE: Option<fn()> = Some(|| ());
    plain_outputs!(Self);

    #[inline(always)]
    fn plus(_: &Self, (): (), (): ()) {}

    fn finish(_: &Self, value: Option<()>) -> Result<bool, Error> {
        Ok(value.is_some())
    }

    fn compare(_: &Self, (): &(), (): &()) -> Ordering {
        Ordering::Equal
    }
}

impl Ring for Recognize {
    const WEIGHTED: bool = false;

    #[inline(always)]
    fn one(&self) {}

    #[inline(always)]
    fn times(&self, (): &(), (): &()) {}
}

#[diagnostic::do_not_recommend]
impl Selects<Self> for Recognize {}
impl Terminates<Self> for Recognize {}
weighs!([] Recognize);

/// The number of derivations, as a `u64`. More than that is [`Error::Overflow`].
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
/// assert_eq!(grammar.parse(Count, &["a"; 4]), Ok(5));
/// assert!(matches!(grammar.parse(Count, &["a"; 40]), Err(Error::Overflow { .. })));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Count;

/// An item that has a value has a derivation, so 0 is free to mean overflow.
const OVERFLOW: u64 = 0;

impl Monoid<Self> for Count {
    type Value = u64;
    type Output = u64;
    const CYCLES: Cycles = Cycles::Open;
    plain_outputs!(Self);

    #[inline(always)]
    fn plus(_: &Self, a: u64, b: u64) -> u64 {
        let sum = a.wrapping_add(b);
        if (sum > a) & (sum > b) { sum } else { OVERFLOW }
    }

    fn finish(_: &Self, value: Option<u64>) -> Result<u64, Error> {
        match value {
            Some(OVERFLOW) => Err(Error::overflow("count with `BigCount` (feature `bigint`)")),
            _ => Ok(value.unwrap_or(0)),
        }
    }
}

impl Ring for Count {
    const WEIGHTED: bool = false;

    #[inline(always)]
    fn one(&self) -> u64 {
        1
    }

    #[inline(always)]
    fn times(&self, a: &u64, b: &u64) -> u64 {
        a.checked_mul(*b).unwrap_or(OVERFLOW)
    }
}

weighs!([] Count);

#[cfg(feature = "bigint")]
pub use big::BigCount;

#[cfg(feature = "bigint")]
mod big {
    use super::*;
    use num_bigint::BigUint;

    /// The number of derivations, as a `num_bigint::BigUint`.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// assert_eq!(grammar.parse(BigCount, &["a"; 40])?.to_string(), "680425371729975800390");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct BigCount;

    impl Monoid<Self> for BigCount {
        type Value = BigUint;
        type Output = BigUint;
        const CYCLES: Cycles = Cycles::Open;
        plain_outputs!(Self);

        fn plus(_: &Self, a: BigUint, b: BigUint) -> BigUint {
            a + b
        }

        fn finish(_: &Self, value: Option<BigUint>) -> Result<BigUint, Error> {
            Ok(value.unwrap_or_default())
        }

        fn bytes(value: &BigUint) -> usize {
            16 + 8 * value.iter_u64_digits().len()
        }
    }

    impl Ring for BigCount {
        const WEIGHTED: bool = false;

        fn one(&self) -> BigUint {
            1_u8.into()
        }

        fn times(&self, a: &BigUint, b: &BigUint) -> BigUint {
            a * b
        }
    }

    weighs!([] BigCount);
}
