//! The nearest-neighbour model: the energy of each kind of loop.
//!
//! It is that of ViennaRNA with `dangles = 2`: the neighbours of a helix count even if they pair.

use super::bases::{Base, Bases, NO_BASE, PAIRS, Pair};
use super::table::{Energy, FORBIDDEN, Table};
use std::collections::BTreeMap;

/// The most unpaired bases in an interior loop, and the greatest size in the tables of sizes.
pub const LONGEST: usize = 30;

/// The parameters. A table's indices are kinds of pair, then bases; or else a size.
pub struct Model {
    pub stack: Table<2>,
    pub hairpin: Table<1>,
    pub bulge: Table<1>,
    pub interior: Table<1>,
    pub mismatch_hairpin: Table<3>,
    pub mismatch_interior: Table<3>,
    pub mismatch_1n: Table<3>,
    pub mismatch_23: Table<3>,
    pub mismatch_multi: Table<3>,
    pub mismatch_exterior: Table<3>,
    pub dangle5: Table<2>,
    pub dangle3: Table<2>,
    pub int11: Table<4>,
    pub int21: Table<5>,
    pub int22: Table<6>,
    /// What a multiloop costs for each unpaired base, once, and for each branch.
    pub multi_unpaired: Energy,
    pub multi_closing: Energy,
    pub multi_branch: Energy,
    /// What each base costs by which the sides of an interior loop differ, and all of them at most.
    pub asymmetry: Energy,
    pub most_asymmetry: Energy,
    /// What a helix costs that ends in AU or GU.
    pub weak_end: Energy,
    /// The factor of the logarithm by which hairpins go on past `LONGEST`.
    pub extrapolation: f64,
    /// Hairpins, with their closing pair, that have an energy of their own.
    pub special_hairpins: BTreeMap<Vec<Base>, Energy>,
}

impl Model {
    /// The penalty of a pair that ends a helix.
    #[inline]
    pub fn end(&self, pair: Pair) -> Energy {
        if pair.kind < 2 { 0 } else { self.weak_end }
    }

    /// A hairpin with these unpaired bases.
    pub fn hairpin(&self, unpaired: Bases<'_>) -> Energy {
        let (pair, size) = (Pair::around(unpaired), unpaired.len());
        let whole = &unpaired.track()[unpaired.start() - 1..=unpaired.end()];
        if let Some(&energy) = (size <= 6).then(|| self.special_hairpins.get(whole)).flatten() {
            return energy;
        }
        let beyond = self.extrapolation * (size.max(LONGEST) as f64 / LONGEST as f64).ln();
        let ends = if size == 3 { self.end(pair) } else { self.mismatch_hairpin[pair.mismatch()] };
        self.hairpin[[size.min(LONGEST)]] + beyond as Energy + ends
    }

    /// Any loop with one inner pair, by the unpaired bases on its two sides.
    #[inline]
    pub fn two_pairs(&self, left: Bases<'_>, right: Bases<'_>) -> Energy {
        let (p, q) = (Pair::around_both(left, right), Pair::between(left, right));
        let size = || self.size(left.len(), right.len());
        let ends = |table: &Table<3>| table[p.mismatch()] + table[q.mismatch()];
        match (left.len(), right.len()) {
            (0, 0) => self.stack[[p.kind, q.kind]],
            (0, 1) | (1, 0) => self.bulge[[1]] + self.stack[[p.kind, q.kind]],
            (0, size) | (size, 0) => self.bulge[[size]] + self.end(p) + self.end(q),
            (1, 1) => self.int11[[p.kind, q.kind, p.after, p.before]],
            (1, 2) => self.int21[[p.kind, q.kind, p.after, q.after, p.before]],
            (2, 1) => self.int21[[q.kind, p.kind, q.after, p.after, q.before]],
            (2, 2) => self.int22[[p.kind, q.kind, p.after, q.before, q.after, p.before]],
            (1, _) | (_, 1) => size() + ends(&self.mismatch_1n),
            (2, 3) | (3, 2) => size() + ends(&self.mismatch_23),
            _ => size() + ends(&self.mismatch_interior),
        }
    }

    /// The part of an interior loop that depends only on the lengths of its sides.
    #[inline]
    pub fn size(&self, left: usize, right: usize) -> Energy {
        let asymmetry = self.asymmetry * left.abs_diff(right) as Energy;
        self.interior[[left + right]] + asymmetry.min(self.most_asymmetry)
    }

    /// A branch of a multiloop. The closing pair is one too.
    #[inline]
    pub fn branch(&self, pair: Pair) -> Energy {
        self.multi_branch + self.end(pair) + self.mismatch_multi[pair.turned().mismatch()]
    }

    /// A pair that lies in no loop.
    #[inline]
    pub fn exterior(&self, pair: Pair) -> Energy {
        let pair = pair.turned();
        let neighbours = match (pair.after != NO_BASE, pair.before != NO_BASE) {
            (true, true) => self.mismatch_exterior[pair.mismatch()],
            (true, false) => self.dangle5[[pair.kind, pair.after]],
            (false, true) => self.dangle3[[pair.kind, pair.before]],
            (false, false) => 0,
        };
        self.end(pair) + neighbours
    }

    /// Round numbers of the right size, for want of a parameter file: stacks by the strength of
    /// their pairs, and loops by their size.
    pub fn simplified() -> Self {
        let strength = |kind: usize| [150, 150, 30, 30, 60, 60, 0][kind];
        let by_size = |least: usize, first: f64| {
            let energy = |size: usize| first + 108.0 * (size as f64 / least as f64).ln();
            Table::from_fn([LONGEST + 1], |[size]| {
                if size < least { FORBIDDEN } else { energy(size) as Energy }
            })
        };
        let mismatch = |energy| Table::from_fn([PAIRS + 1, 5, 5], |_| energy);
        let kinds = PAIRS + 1;
        Self {
            stack: Table::from_fn([kinds; 2], |[p, q]| -strength(p) - strength(q)),
            hairpin: by_size(3, 540.0),
            bulge: by_size(1, 380.0),
            interior: by_size(2, 100.0),
            mismatch_hairpin: mismatch(-100),
            mismatch_interior: mismatch(30),
            mismatch_1n: mismatch(30),
            mismatch_23: mismatch(30),
            mismatch_multi: mismatch(-90),
            mismatch_exterior: mismatch(-90),
            dangle5: Table::from_fn([kinds, 5], |_| -20),
            dangle3: Table::from_fn([kinds, 5], |_| -70),
            int11: Table::from_fn([kinds, kinds, 5, 5], |_| 120),
            int21: Table::from_fn([kinds, kinds, 5, 5, 5], |_| 280),
            int22: Table::from_fn([kinds, kinds, 5, 5, 5, 5], |_| 160),
            multi_unpaired: 0,
            multi_closing: 900,
            multi_branch: -90,
            asymmetry: 60,
            most_asymmetry: 300,
            weak_end: 50,
            extrapolation: 108.0,
            special_hairpins: BTreeMap::new(),
        }
    }
}
