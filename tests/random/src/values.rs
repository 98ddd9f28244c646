//! What the value of an input must be in each algebra.

use crate::suite::{Case, Suite};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use wrtg::Error;
use wrtg_oracle::{Forest, Score};

pub type Found<T> = Result<T, Error>;

pub fn is_close(found: f64, expected: f64, tolerance: f64) -> bool {
    found == expected || (found - expected).abs() <= tolerance * expected.abs().clamp(1.0, 1e9)
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert!(is_close(found, expected, 1e-9), "{found} is not {expected}");
}

#[track_caller]
pub fn assert_diverges<T: Debug>(found: Found<T>) {
    assert!(matches!(found, Err(Error::Diverged { .. })), "{found:?} does not diverge");
}

/// The logarithm of a probability, unless that is rightly out of range.
#[track_caller]
fn logarithm(found: Found<f64>, expected: f64) -> Found<f64> {
    match found {
        Err(Error::Underflow { .. }) if expected.is_finite() && expected < -700.0 => Ok(expected),
        Err(Error::Overflow { .. }) if expected > 700.0 => Ok(expected),
        found => found.map(f64::ln),
    }
}

impl Suite {
    pub fn costs(&self, shift: u32) -> Score<'_> {
        Score::Cost(&self.operator, shift)
    }

    fn least(&self, forest: &Forest, shift: u32) -> Found<u32> {
        forest.least(self.costs(shift)).map(|cost| cost as u32).ok_or(Error::no_parse())
    }

    pub fn hash(&self, case: &Case, found: Found<Option<u32>>) {
        match case.is_finite {
            true => assert_eq!(found, Ok(case.forest.hash(&self.operator))),
            false => assert_diverges(found),
        }
    }

    pub fn cost(&self, case: &Case, found: Found<u32>) {
        assert_eq!(found, self.least(&case.forest, 0));
    }

    pub fn residues(&self, case: &Case, found: Found<BTreeSet<u32>>) {
        assert_eq!(found, Ok(case.forest.residues(&self.operator)));
    }

    pub fn count(&self, case: &Case, found: Found<u64>) {
        match case.forest.count().map(u64::try_from) {
            Some(Ok(count)) => assert_eq!(found, Ok(count)),
            Some(Err(_)) => assert!(matches!(found, Err(Error::Overflow { .. })), "{found:?}"),
            None => assert_diverges(found),
        }
    }

    pub fn log_inside(&self, case: &Case, found: Found<f64>) {
        let Some(expected) = case.likely().log_inside(&|_, _| 0.0) else {
            return assert_diverges(found);
        };
        let (found, tolerance) = (found.unwrap(), if case.is_finite { 1e-9 } else { 1e-6 });
        assert!(is_close(found, expected, tolerance), "{found} is not {expected}");
    }

    pub fn inside(&self, case: &Case, found: Found<f64>) {
        let expected = case.likely().log_inside(&|_, _| 0.0).unwrap_or(0.0);
        self.log_inside(case, logarithm(found, expected));
    }

    pub fn viterbi(&self, case: &Case, found: Found<f64>) {
        let expected = -case.forest.least(Score::Surprise).unwrap_or(f64::INFINITY);
        assert_close(logarithm(found, expected).unwrap(), expected);
    }

    pub fn tropical(&self, case: &Case, found: Found<f64>) {
        assert_close(found.unwrap(), case.forest.least(Score::Tropical).unwrap_or(f64::INFINITY));
    }

    pub fn n_best(&self, case: &Case, found: Found<[f64; 3]>) {
        let expected = case.forest.top(Score::Surprise, 3);
        for (rank, found) in found.unwrap().into_iter().enumerate() {
            assert_close(-found.ln(), expected.get(rank).copied().unwrap_or(f64::INFINITY));
        }
    }

    pub fn both(&self, case: &Case, found: Found<(Option<u32>, f64)>) {
        self.hash(case, found.clone().map(|both| both.0));
        if case.is_finite {
            self.log_inside(case, found.map(|both| both.1));
        }
    }

    /// The least cost, and the number of derivations that have it.
    pub fn lex(&self, case: &Case, found: Found<(u32, u64)>) {
        let Some(all) = case.forest.derivations() else { return };
        let least = self.least(&case.forest, 0);
        let ties = all.iter().filter(|one| self.least(one, 0) == least).count() as u64;
        assert_eq!(found, least.map(|least| (least, ties)));
    }

    /// The number of derivations that have each residue.
    pub fn group_by(&self, case: &Case, found: Found<BTreeMap<u32, u64>>) {
        let Some(all) = case.forest.derivations() else { return };
        let mut expected = BTreeMap::new();
        for residue in all.iter().flat_map(|one| one.residues(&self.operator)) {
            *expected.entry(residue).or_default() += 1;
        }
        assert_eq!(found, Ok(expected));
    }

    /// The pairs of costs that no other beats in both.
    pub fn pareto(&self, case: &Case, found: Found<Vec<(u32, u32)>>) {
        let Some(all) = case.forest.derivations() else {
            let front = found.unwrap();
            assert_eq!(Ok(front[0].0), self.least(&case.forest, 0));
            return assert_eq!(Ok(front[front.len() - 1].1), self.least(&case.forest, 500));
        };
        let pair = |one| (self.least(one, 0).unwrap(), self.least(one, 500).unwrap());
        let pairs: BTreeSet<(u32, u32)> = all.iter().map(pair).collect();
        let is_beaten = |a: &(u32, u32)| pairs.iter().any(|b| a != b && b.0 <= a.0 && b.1 <= a.1);
        assert_eq!(found, Ok(pairs.iter().copied().filter(|pair| !is_beaten(pair)).collect()));
    }
}
