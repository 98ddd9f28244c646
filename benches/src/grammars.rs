//! The grammars and algebras that are measured, written as a user would.

use wrtg::prelude::*;

/// Whether two bases can pair: AU, GC or GU.
#[inline]
pub fn can_pair(a: u8, b: u8) -> bool {
    matches!(&[a, b], b"AU" | b"UA" | b"GC" | b"CG" | b"GU" | b"UG")
}

wrtg! {
    /// Every way to edit one sequence into another.
    pub grammar Edit for ([u8], [u8]) {
        Script -> nil() | replace(Script, [_, _]) | delete(Script, [_, -]) | insert(Script, [-, _]);
    }

    pub algebra Levenshtein for Edit -> Min<u32> {
        nil() => 0,
        replace(d, a, b) => d + u32::from(a != b),
        delete(d, _) => d + 1,
        insert(d, _) => d + 1,
    }

    pub algebra ShortLevenshtein for Edit -> Min<u16> {
        nil() => 0,
        replace(d, a, b) => d + u16::from(a != b),
        delete(d, _) => d + 1,
        insert(d, _) => d + 1,
    }

    /// Gotoh's three tables.
    pub grammar Gotoh for ([u8], [u8]) {
        Best     -> nil() | pair(Best, [_, _]) | Deleted | Inserted;
        Deleted  -> open_delete(Best, [_, -]) | delete(Deleted, [_, -]);
        Inserted -> open_insert(Best, [-, _]) | insert(Inserted, [-, _]);
    }

    /// The same alignments, each derived once.
    pub grammar Unambiguous for ([u8], [u8]) {
        Alignment -> Paired | Deleted | Inserted;
        Paired    -> nil() | pair(Alignment, [_, _]);
        Deleted   -> open_delete(Paired, [_, -]) | open_delete(Inserted, [_, -]) | delete(Deleted, [_, -]);
        Inserted  -> open_insert(Paired, [-, _]) | open_insert(Deleted, [-, _]) | insert(Inserted, [-, _]);
    }

    /// Local alignment with affine gaps.
    pub grammar Local for ([u8], [u8]) {
        Whole    -> suffixes(Best, [_{0..}, _{0..}]);
        Best     -> prefixes([_{0..}, _{0..}]) | pair(Best, [_, _]) | Deleted | Inserted;
        Deleted  -> open_delete(Best, [_, -]) | delete(Deleted, [_, -]);
        Inserted -> open_insert(Best, [-, _]) | insert(Inserted, [-, _]);
    }
}

/// Scores with affine gaps for one of the three grammars, and a constant for DNA.
macro_rules! affine {
    ($name:ident, $constant:ident, $grammar:ident, $($arms:tt)*) => {
        wrtg! {
            #[derive(Clone, Copy)]
            pub algebra $name { hit: i32, miss: i32, open: i32, extend: i32 } for $grammar -> Max<i32> {
                pair(s, a, b) => s + if a == b { self.hit } else { self.miss },
                open_delete(s, _) => s - self.open,
                open_insert(s, _) => s - self.open,
                delete(s, _) => s - self.extend,
                insert(s, _) => s - self.extend,
                $($arms)*
            }
        }

        /// +2, −3, open 5, extend 2.
        pub const $constant: $name = $name { hit: 2, miss: -3, open: 5, extend: 2 };
    };
}

affine!(Affine, DNA, Gotoh, nil() => 0);
affine!(UnambiguousAffine, UNAMBIGUOUS_DNA, Unambiguous, nil() => 0);
affine!(LocalAffine, LOCAL_DNA, Local, prefixes(_, _) => 0, suffixes(s, _, _) => s);

wrtg! {
    /// The local scores in 16 bits, with an error where they do not fit.
    #[checked]
    #[derive(Clone, Copy)]
    pub algebra ShortLocal { pub hit: i16, pub miss: i16, pub open: i16, pub extend: i16 } for Local -> Max<i16> {
        prefixes(_, _) => 0,
        suffixes(s, _, _) => s,
        pair(s, a, b) => s + if a == b { self.hit } else { self.miss },
        open_delete(s, _) => s - self.open,
        open_insert(s, _) => s - self.open,
        delete(s, _) => s - self.extend,
        insert(s, _) => s - self.extend,
    }

    /// The fewest gaps.
    pub algebra Gaps for Gotoh -> Min<i32> {
        nil() => 0,
        pair(n, _, _) => n,
        open_delete(n, _) => n + 1,
        open_insert(n, _) => n + 1,
        delete(n, _) => n,
        insert(n, _) => n,
    }

    /// Scores from a matrix.
    #[derive(Clone, Copy)]
    pub algebra Blosum<'t> { pub scores: &'t Vec<Vec<i16>> } for Gotoh -> Max<i16> {
        nil() => 0,
        pair(s, a, b) => s + self.scores[usize::from(a)][usize::from(b)],
        open_delete(s, _) => s - 11,
        open_insert(s, _) => s - 11,
        delete(s, _) => s - 1,
        insert(s, _) => s - 1,
    }

    /// RNA structures, by the last base.
    pub grammar Fold for [u8] {
        Structure -> empty() @ 0.2 | unpaired(Structure, _) @ 0.55 | split(Structure, Closed) @ 0.25;
        Closed    -> pair(a: _, Structure{3..}, b: _) if can_pair(a, b) @ if a == b'C' || b == b'C' { 4.0 } else { 2.0 };
    }

    pub algebra MostPairs for Fold -> Max<i32> {
        empty() => 0,
        unpaired(n, _) => n,
        split(left, right) => left + right,
        pair(_, n, _) => n + 1,
    }

    /// RNA structures, by the first base.
    pub grammar MirroredFold for [u8] {
        Structure -> empty() | unpaired(_, Structure) | split(Closed, Structure);
        Closed    -> pair(a: _, Structure{3..}, b: _) if can_pair(a, b);
    }

    pub algebra MirroredPairs for MirroredFold -> Max<i32> {
        empty() => 0,
        unpaired(_, n) => n,
        split(left, right) => left + right,
        pair(_, n, _) => n + 1,
    }

    /// The ways to multiply matrices, given their rows and columns.
    pub grammar Chain for [(u32, u32)] {
        Product -> matrix(_) | multiply(Product, Product);
    }

    /// The answer is (cost, rows, columns).
    pub algebra Flops for Chain -> Min<(u64, u32, u32)> {
        matrix((rows, columns)) => (0, rows, columns),
        multiply((x, rows, inner), (y, _, columns)) => {
            (x + y + u64::from(rows) * u64::from(inner) * u64::from(columns), rows, columns)
        }
    }

    /// A hidden Markov model of a die that is sometimes loaded.
    pub grammar Casino for [u8] {
        Rolls  -> Fair | Loaded;
        Fair   -> () @ 0.5 | fair(Fair, _) @ 0.15 | fair(Loaded, _) @ 0.2 / 6.0;
        Loaded -> () @ 0.5
                | six(Loaded, 6) @ 0.4 | other(Loaded, 1..=5) @ 0.08
                | six(Fair, 6) @ 0.05 | other(Fair, 1..=5) @ 0.01;
    }
}
