//! Running sums, which make an unbounded region cost O(1) for each item.
//!
//! ```text
//! as written:  S -> intron(S, 'G', 'T', _{20..}, 'A', 'G')
//! as planned:  X -> S 'G' 'T' _{20} | X _
//!              S -> intron(X, 'A', 'G')
//! ```
//!
//! `X` adds up the child's values over all places where the region can begin. That is right if
//! nothing reads what `X` covers, because operators distribute over the sum.
//!
//! A goal such as `end(Run, _{0..})` needs no such premise. Its end is known from the start, so
//! each `Run` is weighed as soon as it is finished, and `X` adds up the results.

use super::axes::Table;
use super::statement::{Operand, Position, Statement, Stretch, total};
use super::{Program, at_least};
use std::ops::Range;
use wrtg_core::__private::{Bounds, Shape};

/// An operand and an unbounded region on one track, with only fixed stretches between them.
struct Flank {
    track: usize,
    operand: usize,
    /// The stretches from the one to the other.
    stretches: Range<usize>,
    /// Whether the region comes after the operand.
    grows_end: bool,
}

fn is_long_region(stretch: &Stretch) -> bool {
    stretch.operand.is_none() && stretch.range.is_none() && !stretch.length.is_finite()
}

fn is_fixed_tokens(stretch: &Stretch) -> bool {
    stretch.operand.is_none() && stretch.range.is_none() && stretch.length.is_fixed()
}

impl Statement {
    fn flanks(&self) -> Vec<Flank> {
        let mut flanks = Vec::new();
        for (track, stretches) in self.tracks.iter().enumerate() {
            if stretches.iter().filter(|stretch| !stretch.length.is_fixed()).count() < 2 {
                continue;
            }
            let others: Vec<usize> =
                (0..stretches.len()).filter(|&at| !is_fixed_tokens(&stretches[at])).collect();
            for pair in others.windows(2) {
                let [first, last] = [stretches[pair[0]], stretches[pair[1]]];
                let (operand, grows_end) = match (first.operand, last.operand) {
                    (Some(operand), _) if is_long_region(&last) => (operand, true),
                    (_, Some(operand)) if is_long_region(&first) => (operand, false),
                    _ => continue,
                };
                flanks.push(Flank { track, operand, stretches: pair[0]..pair[1] + 1, grows_end });
            }
        }
        flanks
    }

    /// The statement that hands on `operand` to `head`, over these stretches.
    fn handing_on(&self, head: usize, operand: usize, tracks: Vec<Vec<Stretch>>) -> Self {
        let operands =
            vec![Operand { table: operand, first_pick: None, check: None, is_behind: false }];
        let (positions, tests) = Default::default();
        Self { head, rule: self.rule, applies: false, tracks, positions, operands, tests }
    }
}

/// The stretches of a statement whose one operand, of these `shapes`, has `tokens` on one side.
fn stepping(shapes: &[Shape], track: usize, tokens: usize, is_after: bool) -> Vec<Vec<Stretch>> {
    let mut tracks: Vec<_> =
        shapes.iter().map(|shape| vec![Stretch::of(0, shape.length)]).collect();
    tracks[track].insert(usize::from(is_after), Stretch::tokens(Bounds::exactly(tokens)));
    tracks
}

/// The least number of tokens in some stretches.
fn least(stretches: &[Stretch]) -> i64 {
    total(stretches).min as i64
}

impl Program<'_> {
    /// Weighs the rules of a goal that end in a long region on the first track as they come.
    pub(super) fn gather_goals(&mut self) {
        for at in 0..self.statements.len() {
            let mut statement = self.statements[at].clone();
            let (head, stretches) =
                (self.tables[statement.head].clone(), statement.tracks[0].clone());
            let is_last = |flank: &Flank| {
                flank.track == 0
                    && flank.grows_end
                    && stretches[flank.stretches.end..].iter().all(is_fixed_tokens)
            };
            let Shape { before, length, after } = head.shapes[0];
            let is_goal = before.is_fixed() && after.is_fixed() && !length.is_finite();
            let Some(flank) = statement.flanks().into_iter().find(is_last).filter(|_| is_goal)
            else {
                continue;
            };
            let (kept, region) = (flank.stretches.start + 1, flank.stretches.end - 1);
            let rest = total(&stretches[kept..]).min;
            for position in &mut statement.positions[0] {
                match *position {
                    Position::At(at, _) if at > region => {
                        *position = Position::FromEnd(after.min as i64 + least(&stretches[at..]));
                    }
                    Position::At(at, _) if at > kept => {
                        *position = Position::At(kept, least(&stretches[kept..at]))
                    }
                    _ => {}
                }
            }
            statement.tracks[0].truncate(kept);
            let mut sums = Table { margin: usize::MAX, is_sparse: false, ..head.clone() };
            sums.name = format!("(running sum for {})", head.name);
            sums.shapes[0].length = at_least(total(&stretches[..kept]).min);
            sums.shapes[0].after = at_least(after.min + rest);
            let (table, goal) = (self.tables.len(), statement.head);
            self.statements.extend([
                statement.handing_on(table, table, stepping(&sums.shapes, 0, 1, true)),
                statement.handing_on(goal, table, stepping(&sums.shapes, 0, rest, true)),
            ]);
            self.statements[at] = Statement { head: table, ..statement };
            self.tables.push(sums);
        }
    }

    /// Makes a running sum of each long region that the grammar does not read, and notes what the
    /// operators must not read either.
    pub(super) fn sum_regions(&mut self) {
        for at in 0..self.statements.len() {
            while self.statements[at].applies
                && self.statements[at]
                    .flanks()
                    .into_iter()
                    .any(|flank| self.sum(at, &flank).is_some())
            {}
        }
    }

    /// The rule's pieces that lie within some stretches of a statement, each a bit.
    fn covered(&self, statement: &Statement, track: usize, stretches: &Range<usize>) -> u64 {
        let positions = statement.positions[track].windows(2);
        let is_within = |pair: &[Position]| match *pair {
            [Position::At(start, from), Position::At(end, to)] => {
                (start, from) >= (stretches.start, 0)
                    && (end, to) <= (stretches.end, 0)
                    && (start, from) < (stretches.end, 0)
            }
            _ => false,
        };
        let pieces = self.pieces(statement.rule, track).into_iter().zip(positions);
        pieces.filter(|(_, pair)| is_within(pair)).fold(0, |set, (piece, _)| set | 1 << piece)
    }

    /// Splits one running sum off a statement, unless the rule's own code reads what it covers.
    fn sum(&mut self, at: usize, flank: &Flank) -> Option<()> {
        let mut statement = self.statements[at].clone();
        let (written, rule) =
            (&self.expressions[statement.rule], &self.model.rules[statement.rule]);
        let hidden = self.covered(&statement, flank.track, &flank.stretches);
        let tokens = (0..rule.pieces.len())
            .filter(|&piece| rule.pieces[piece].length.is_fixed())
            .fold(0, |set, piece| set | 1 << piece);

        // Patterns right after the operand on the other tracks go along, so that they can spare the
        // sum a whole row.
        let mut taken: Vec<Range<usize>> = Vec::new();
        let mut moved = hidden & tokens;
        for (track, stretches) in statement.tracks.iter().enumerate() {
            let own = statement.stretch_of(flank.operand, track);
            let mut range =
                if track == flank.track { flank.stretches.clone() } else { own..own + 1 };
            while track != flank.track && stretches.get(range.end).is_some_and(is_fixed_tokens) {
                range.end += 1;
                moved |= self.covered(&statement, track, &(range.end - 1..range.end));
            }
            taken.push(range);
        }
        let (mut early, mut late) = (Vec::new(), Vec::new());
        for &test in &statement.tests {
            let reads = written.tests[test].reads;
            let is_in_order = written.tests[test].is_pattern
                || late.iter().all(|&t: &usize| written.tests[t].is_pattern);
            let is_own = reads.pieces() != 0 && reads.pieces() & !moved == 0 && reads.places == 0;
            if is_own && is_in_order { &mut early } else { &mut late }.push(test);
        }
        let reads = late.iter().map(|&test| written.tests[test].reads.pieces());
        if reads.fold(written.other_reads().pieces(), |all, reads| all | reads) & hidden != 0 {
            return None;
        }

        let (table, child) = (self.tables.len(), statement.operands[flank.operand].table);
        let mut sums = self.running_sum(&statement, flank, &taken);
        let mut entry = statement.handing_on(table, child, Vec::new());
        for (track, range) in taken.iter().enumerate() {
            let stretches = statement.tracks[track].clone();
            let mut own = stretches[range.clone()].to_vec();
            for stretch in &mut own {
                stretch.operand = stretch.operand.map(|_| 0);
                if is_long_region(stretch) {
                    stretch.length = Bounds::exactly(stretch.length.min);
                }
            }
            entry.tracks.push(own);
            // Each side sees the other's boundaries as if all between had their least lengths.
            let seen_from_entry = |position: &Position| match *position {
                Position::At(at, by) if at < range.start => {
                    Position::At(0, by - least(&stretches[at..range.start]))
                }
                Position::At(at, by) if at > range.end => {
                    Position::At(range.len(), by + least(&stretches[range.end..at]))
                }
                Position::At(at, by) => Position::At(at - range.start, by),
                from_end => from_end,
            };
            entry.positions.push(statement.positions[track].iter().map(seen_from_entry).collect());
            for position in &mut statement.positions[track] {
                *position = match *position {
                    Position::At(at, by) if at >= range.end => {
                        Position::At(at + 1 - range.len(), by)
                    }
                    Position::At(at, by) if at > range.start => {
                        Position::At(range.start + 1, by - least(&stretches[at..range.end]))
                    }
                    other => other,
                };
            }
            let whole = Stretch::of(flank.operand, sums.shapes[track].length);
            statement.tracks[track].splice(range.clone(), [whole]);
        }
        sums.is_sparse = false;
        (entry.tests, statement.tests) = (early, late);
        statement.operands[flank.operand].table = table;
        let step = stepping(&sums.shapes, flank.track, 1, flank.grows_end);
        self.statements.extend([statement.handing_on(table, table, step), entry]);
        self.unread.push((statement.rule, hidden));
        self.statements[at] = statement;
        self.tables.push(sums);
        Some(())
    }

    /// The table of a running sum over the stretches that are `taken` on each track.
    fn running_sum(&self, statement: &Statement, flank: &Flank, taken: &[Range<usize>]) -> Table {
        let (head, child) =
            (&self.tables[statement.head], &self.tables[statement.operands[flank.operand].table]);
        let mut shapes = Vec::new();
        for (track, range) in taken.iter().enumerate() {
            let (stretches, outer) = (&statement.tracks[track], head.shapes[track]);
            let mut shape = Shape {
                before: outer.before.then(total(&stretches[..range.start])),
                length: total(&stretches[range.clone()]).meet(Bounds { min: 0, ..outer.length }),
                after: outer.after.then(total(&stretches[range.end..])),
            };
            match (track == flank.track, flank.grows_end) {
                (true, true) => shape.after.max = usize::MAX,
                (true, false) => shape.before.max = usize::MAX,
                (false, _) => {}
            }
            shapes.push(shape);
        }
        // A band is convex, so a sum along one track leaves it only by the tokens around.
        let fixed =
            statement.tracks.iter().flatten().map(|stretch| stretch.length.min).sum::<usize>();
        let loose = statement
            .tracks
            .iter()
            .flatten()
            .filter(|s| s.operand.is_none() && !s.length.is_fixed());
        let stays_near = head.margin == 0
            && child.margin == 0
            && statement.operands.len() == 1
            && loose.count() == 1;
        Table {
            name: format!("(running sum of {})", child.name),
            free_starts: shapes.iter().map(|shape| !shape.before.is_fixed()).collect(),
            shapes,
            within: head.within,
            margin: if stays_near { fixed } else { usize::MAX },
            ..child.clone()
        }
    }
}
