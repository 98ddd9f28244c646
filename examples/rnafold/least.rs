//! The semiring of least energies, in integers: exact, and with twice the lanes of an `f64`.

use super::table::Energy;
use wrtg::{Selective, Semiring};

/// The energy of what cannot form. Two of these add up without overflow.
const NEVER: Energy = 1 << 29;

/// Reads each weight as minus an energy, adds those of a structure, and takes the least sum.
pub struct LeastEnergy;

/// Whether a sum of energies belongs to a structure without a forbidden loop.
pub fn can_form(energy: Energy) -> bool {
    energy < NEVER / 2
}

impl Semiring for LeastEnergy {
    type Value = Energy;

    fn zero(&self) -> Energy {
        NEVER
    }

    fn one(&self) -> Energy {
        0
    }

    #[inline]
    fn plus(&self, a: Energy, b: Energy) -> Energy {
        a.min(b)
    }

    #[inline]
    fn times(&self, a: &Energy, b: &Energy) -> Energy {
        (a + b).min(NEVER)
    }

    #[inline]
    fn weigh_log(&self, weight: f64) -> Energy {
        (-weight as Energy).min(NEVER)
    }
}

impl Selective for LeastEnergy {}
