//! Local alignment with affine gaps: all that `search` needs of wrtg.

use crate::matrix::Matrix;
use std::fmt::Write;
use wrtg::Error;
use wrtg::prelude::*;

/// What a pair of letters scores, and what a gap costs.
#[derive(Hash)]
pub struct Scoring {
    pub matrix: Matrix,
    pub open: i16,
    pub extend: i16,
}

wrtg! {
    /// Smith and Waterman's recurrence, with Gotoh's three tables. The tracks are a query and a
    /// target.
    grammar Local for ([u8], [u8]) {
        Whole    -> suffixes(Best, [_{0..}, _{0..}]);
        Best     -> prefixes([_{0..}, _{0..}]) | pair(Best, [_, _]) | Inserted | Deleted;
        Inserted -> open_insert(Best, [_, -]) | insert(Inserted, [_, -]);
        Deleted  -> open_delete(Best, [-, _]) | delete(Deleted, [-, _]);
    }
}

/// Declares the algebra of scores in one type of integer.
macro_rules! scores {
    ($name:ident, $int:ident) => {
        wrtg! {
            #[checked]
            algebra $name<'m> { matrix: &'m Matrix, open: $int, extend: $int } for Local -> Max<$int> {
                suffixes(s, _, _) => s,
                prefixes(_, _) => 0,
                pair(s, a, b) => s + $int::from(self.matrix.score(a, b)),
                open_insert(s, _) => s - self.open,
                open_delete(s, _) => s - self.open,
                insert(s, _) => s - self.extend,
                delete(s, _) => s - self.extend,
            }
        }
    };
}

// Twice as many narrow scores fit a vector. The few that overflow are done again.
scores!(Narrow, i16);
scores!(Wide, i32);

impl Scoring {
    fn wide(&self) -> Wide<'_> {
        Wide { matrix: &self.matrix, open: self.open.into(), extend: self.extend.into() }
    }

    /// The best local score of a query with each target.
    pub fn scores(&self, query: &[u8], targets: &[&[u8]]) -> Vec<Result<i32, Error>> {
        let narrow = Narrow { matrix: &self.matrix, open: self.open, extend: self.extend };
        let found = Local.parser(narrow).parse_many(targets.iter().map(|&target| (query, target)));
        let widen = |(score, &target): (Result<i16, Error>, _)| match score {
            Err(Error::Overflow { .. }) => Local.parse(self.wide(), (query, target)),
            score => score.map(i32::from),
        };
        found.into_iter().zip(targets).map(widen).collect()
    }

    /// A best local alignment: its first and last position in the query, the same in the target,
    /// and its CIGAR string, with tabs between them. Positions count from 1.
    pub fn alignment(&self, query: &[u8], target: &[u8]) -> Result<String, Error> {
        use LocalNode::*;
        let (_, best) = Local.best(self.wide(), (query, target))?;
        let (mut rest, mut columns) = (best.root(), Vec::new());
        let skipped = loop {
            let column;
            (rest, column) = match rest.node() {
                Prefixes(a, b) => break [a.len(), b.len()],
                Suffixes(rest, ..) => (rest, None),
                Pair(rest, ..) => (rest, Some('M')),
                OpenInsert(rest, _) | Insert(rest, _) => (rest, Some('I')),
                OpenDelete(rest, _) | Delete(rest, _) => (rest, Some('D')),
            };
            columns.extend(column);
        };
        columns.reverse();
        let mut text = String::new();
        for (skipped, gap) in skipped.into_iter().zip(['D', 'I']) {
            let length = columns.iter().filter(|&&column| column != gap).count();
            let _ = write!(text, "{}\t{}\t", skipped + 1, skipped + length);
        }
        for run in columns.chunk_by(|a, b| a == b) {
            let _ = write!(text, "{}{}", run.len(), run[0]);
        }
        Ok(text)
    }
}
