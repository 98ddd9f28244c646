//! The grammar of secondary structures, after Zuker and McCaskill.

use super::bases::{Base, Pair, can_pair};
use super::model::{LONGEST, Model};
use super::table::{Energy, FORBIDDEN};
use wrtg::prelude::*;

wrtg! {
    /// Each structure has one derivation, so the same rules give the best one and the sum over all.
    /// A rule weighs its energy and the bases that it adds.
    #[log_weights]
    pub grammar Fold<'m> { pub model: &'m Model, pub span: usize, pub scale: Scale } for [Base] {
        Exterior -> empty()
            | unpaired(Exterior, _) @ self.weigh(0, 1)
            | stem(Exterior, s: Closed{..=self.span}) @ self.weigh(self.model.exterior(Pair::of(s)), 0);

        /// A stretch whose ends pair with each other, by the loop that they close.
        Closed -> hairpin(a: _, h: _{3..}, b: _) if can_pair(a, b)
                @ self.weigh(self.model.hairpin(h), h.len() + 2)
            | small(a: _, l: _{..=3}, Closed, r: _{..=3}, b: _) if can_pair(a, b)
                @ self.weigh(self.model.two_pairs(l, r), l.len() + r.len() + 2)
            | close(a: _, x: Bulge, b: _) if can_pair(a, b)
                @ self.weigh(self.model.end(Pair::around(x)), 2)
            | close(a: _, x: Lopsided, b: _) if can_pair(a, b)
                @ self.weigh(self.model.mismatch_1n[Pair::around(x).mismatch()], 2)
            | close(a: _, x: Interior, b: _) if can_pair(a, b)
                @ self.weigh(self.model.mismatch_interior[Pair::around(x).mismatch()], 2)
            | close(a: _, x: Several, b: _) if can_pair(a, b)
                @ self.weigh(self.model.multi_closing + self.model.branch(Pair::around(x)), 2);

        // A loop with a side of four bases or more costs one term for each of its two pairs, and
        // one for its size. It has no base on the other side, or one, or more.
        Bulge -> left(l: _{4..=30}, InBulge) @ self.weigh(self.model.bulge[[l.len()]], l.len())
            | right(InBulge, r: _{4..=30}) @ self.weigh(self.model.bulge[[r.len()]], r.len());
        Lopsided -> sides(l: _{4..=29}, InLopsided, _{1}) @ self.weigh_sides(l.len(), 1)
            | sides(_{1}, InLopsided, r: _{4..=29}) @ self.weigh_sides(1, r.len());
        Interior -> sides(l: _{2..=28}, InInterior, r: _{2..=28})
            if l.len().max(r.len()) >= 4 && l.len() + r.len() <= LONGEST
            @ self.weigh_sides(l.len(), r.len());

        InBulge    -> inner(s: Closed) @ self.weigh(self.model.end(Pair::of(s)), 0);
        InLopsided -> inner(s: Closed) @ self.weigh(self.model.mismatch_1n[Pair::of(s).mismatch()], 0);
        InInterior -> inner(s: Closed) @ self.weigh(self.model.mismatch_interior[Pair::of(s).mismatch()], 0);

        /// The branches of a multiloop. An unpaired base goes with the branch before it, or else
        /// with the first.
        Several  -> join(Branches, Branch);
        Branches -> First | Several;
        First    -> Branch | lead(_, First) @ self.weigh(self.model.multi_unpaired, 1);
        Branch   -> inner(s: Closed) @ self.weigh(self.model.branch(Pair::of(s)), 0)
            | unpaired(Branch, _) @ self.weigh(self.model.multi_unpaired, 1);
    }
}

/// How energies become the logarithms of weights.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    /// What a unit of energy adds.
    pub per_energy: f64,
    /// What a base adds. All structures have as many, so this changes none's share.
    pub per_base: f64,
}

impl Fold<'_> {
    #[inline]
    fn weigh(&self, energy: Energy, bases: usize) -> f64 {
        let weight = self.scale.per_energy * f64::from(energy) + self.scale.per_base * bases as f64;
        if energy < FORBIDDEN / 2 { weight } else { f64::NEG_INFINITY }
    }

    #[inline]
    fn weigh_sides(&self, left: usize, right: usize) -> f64 {
        self.weigh(self.model.size(left, right), left + right)
    }
}
