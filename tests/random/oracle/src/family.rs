//! The families of grammars, each aimed at one engine or language algebra.

use crate::forest::Forest;
use crate::generate::Generator;
use crate::grammar::{Grammar, Rule};
use crate::sample::Sample;
use fastrand::Rng;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// Two tracks that grow by fixed steps, each to the right or (mirrored) to the left.
    Grid {
        mirrored: [bool; 2],
        gathers: bool,
    },
    /// One track that grows at one end.
    Linear {
        mirrored: bool,
    },
    /// One track, with rules that split it between two nonterminals.
    Splits {
        mirrored: bool,
    },
    /// Three tracks that grow by fixed steps.
    Cube,
    /// Unbounded regions between tokens, short ones around a child, and three children, on this
    /// many tracks.
    Gaps(usize),
    /// Any rules on this many tracks.
    Free(usize),
    /// Long productions without operators, on this many tracks.
    Plain(usize),
    /// More rules than are unrolled.
    Large,
    Lcfrs,
    TagOnStrings,
    TagOnTrees,
    Numbers,
}

/// What the rules have beside their shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extras {
    None,
    /// Lengths that are expressions, guards and weights of several parts, and operators that
    /// ignore terminals.
    Parts,
    /// Those, and indices.
    Indices,
}

#[derive(Clone, Copy, Debug)]
pub struct Family {
    pub shape: Shape,
    pub extras: Extras,
    /// Whether some input has infinitely many derivations.
    pub loops: bool,
}

const fn finite(shape: Shape) -> Family {
    Family { shape, extras: Extras::None, loops: false }
}

const fn looping(shape: Shape) -> Family {
    Family { shape, extras: Extras::None, loops: true }
}

const fn parted(family: Family) -> Family {
    Family { extras: Extras::Parts, ..family }
}

const fn indexed(family: Family) -> Family {
    Family { extras: Extras::Indices, ..family }
}

/// How many of the families are tested unless others are asked for.
pub const DEFAULT_FAMILIES: usize = 27;

/// The families of the vectorised schedules come first.
pub const FAMILIES: [Family; 54] = [
    finite(Shape::Grid { mirrored: [false, false], gathers: false }),
    finite(Shape::Grid { mirrored: [true, true], gathers: true }),
    finite(Shape::Grid { mirrored: [false, false], gathers: true }),
    finite(Shape::Grid { mirrored: [true, false], gathers: false }),
    finite(Shape::Splits { mirrored: false }),
    finite(Shape::Splits { mirrored: true }),
    finite(Shape::Linear { mirrored: false }),
    finite(Shape::Free(1)),
    finite(Shape::Free(2)),
    finite(Shape::Free(3)),
    finite(Shape::Plain(1)),
    finite(Shape::Large),
    finite(Shape::Lcfrs),
    finite(Shape::TagOnStrings),
    finite(Shape::TagOnTrees),
    looping(Shape::Numbers),
    looping(Shape::Linear { mirrored: true }),
    looping(Shape::Splits { mirrored: false }),
    looping(Shape::Free(1)),
    looping(Shape::Plain(2)),
    looping(Shape::Large),
    looping(Shape::Lcfrs),
    looping(Shape::TagOnTrees),
    indexed(finite(Shape::Linear { mirrored: false })),
    indexed(finite(Shape::Free(2))),
    indexed(looping(Shape::Free(1))),
    parted(finite(Shape::Gaps(1))),
    indexed(finite(Shape::Linear { mirrored: true })),
    indexed(finite(Shape::Grid { mirrored: [false, false], gathers: false })),
    indexed(finite(Shape::Grid { mirrored: [true, false], gathers: true })),
    indexed(finite(Shape::Cube)),
    indexed(finite(Shape::Splits { mirrored: false })),
    indexed(finite(Shape::Gaps(1))),
    indexed(finite(Shape::Free(1))),
    indexed(finite(Shape::Free(3))),
    indexed(finite(Shape::Plain(1))),
    indexed(finite(Shape::Large)),
    indexed(finite(Shape::Lcfrs)),
    indexed(finite(Shape::TagOnStrings)),
    indexed(finite(Shape::TagOnTrees)),
    indexed(looping(Shape::Linear { mirrored: false })),
    indexed(looping(Shape::Free(2))),
    indexed(looping(Shape::Numbers)),
    parted(finite(Shape::Linear { mirrored: false })),
    parted(finite(Shape::Grid { mirrored: [false, false], gathers: false })),
    parted(finite(Shape::Grid { mirrored: [false, false], gathers: true })),
    parted(finite(Shape::Cube)),
    parted(finite(Shape::Splits { mirrored: false })),
    parted(finite(Shape::Gaps(2))),
    parted(finite(Shape::Free(1))),
    parted(finite(Shape::Free(2))),
    parted(finite(Shape::Plain(1))),
    parted(finite(Shape::Lcfrs)),
    parted(looping(Shape::Gaps(1))),
];

impl Family {
    /// Its extras, its shape and whether it loops, as in `indexed-free2-finite`.
    pub fn name(self) -> String {
        let extras = match self.extras {
            Extras::None => "simple",
            Extras::Parts => "parted",
            Extras::Indices => "indexed",
        };
        let shape = format!("{:?}", self.shape).to_lowercase().replace(['(', ')'], "");
        let shape = shape.split(' ').next().unwrap_or_default();
        format!("{extras}-{shape}-{}", if self.loops { "looping" } else { "finite" })
    }

    /// The grammar with this seed, and small inputs for it. Several of them have derivations, in
    /// which every nonterminal takes part, but for a family without members.
    pub fn grammar(self, seed: u64) -> (Grammar, Vec<(Sample, Forest)>) {
        let rng = &mut Rng::with_seed(seed);
        loop {
            let grammar = Generator::new(self, rng).grammar();
            let cases = small_cases(&grammar, rng);
            let forests = || cases.iter().map(|case| &case.1).filter(|forest| !forest.is_empty());
            let is_used = |at| forests().any(|f| f.items.iter().any(|item| item.nonterminal == at));
            let is_empty = |at: usize| {
                let ends = |rule: &Rule| rule.lhs == at && rule.children().count() == 0;
                let uses = |rule: &Rule| rule.lhs == 0 && rule.children().any(|child| child == at);
                grammar.nonterminals[at].ranges.iter().any(Range::is_empty)
                    && grammar.rules.iter().any(ends)
                    && grammar.rules.iter().any(uses)
            };
            if forests().count() >= 6
                && (0..grammar.nonterminals.len()).all(|at| is_used(at) || is_empty(at))
                && self.loops == forests().any(|forest| !forest.is_finite())
                && self.scales(&grammar, rng)
            {
                return (grammar, cases);
            }
        }
    }

    /// Whether the long inputs of a vectorised family are likely to have derivations.
    fn scales(self, grammar: &Grammar, rng: &mut Rng) -> bool {
        let (budget, items) = match self.shape {
            Shape::Grid { .. } => (50_000, 500),
            Shape::Splits { .. } => (14_000, 200),
            Shape::Linear { .. } => (14_000, 30),
            _ => return true,
        };
        let budget = if self.extras == Extras::Indices { 4 * budget } else { budget };
        let derives = |_| {
            let lengths = [rng.usize(24..30), rng.usize(24..60)];
            let sample = Sample::random(&lengths[..grammar.tracks()], rng);
            Forest::of(grammar, &sample, budget).is_some_and(|forest| forest.items.len() > items)
        };
        (0..3).all(derives)
    }

    /// Inputs of growing length, on both sides of the widths of vectors, strips and tiles, for as
    /// long as the oracle can afford them. Those that take long need `is_patient`.
    pub fn long_cases(
        self,
        grammar: &Grammar,
        seed: u64,
        is_patient: bool,
    ) -> Vec<(Sample, Forest)> {
        let rng = &mut Rng::with_seed(seed);
        let edge = 64 * rng.usize(2..=8);
        let on_one = |ranges: &[Range<usize>]| ranges.chunks(1).map(Vec::from).collect();
        let (mut ranges, slow): (Vec<_>, Vec<_>) = match (self.shape, grammar.tracks()) {
            (Shape::TagOnTrees | Shape::Numbers, _) => (vec![], vec![]),
            (Shape::Lcfrs | Shape::TagOnStrings, _) => {
                (on_one(&[8..11, 11..14]), on_one(&[14..17, 17..20]))
            }
            (Shape::Grid { .. }, _) => (
                vec![
                    vec![0..4, 15..70],
                    vec![15..70, 0..4],
                    vec![14..20, 14..40],
                    vec![19..26, 19..26],
                    vec![28..40, 60..72],
                    vec![60..72, 28..40],
                    vec![edge - 2..edge + 8, 21..40],
                    vec![21..26, 1020..1040],
                ],
                vec![
                    vec![520..1100, 21..26],
                    vec![4090..4200, 21..26],
                    vec![130..200, 1025..1100],
                    vec![513..530, 1025..1040],
                ],
            ),
            (Shape::Cube, _) => (
                vec![vec![3..7; 3], vec![2..5, 2..5, 17..40], vec![17..40, 2..5, 2..5]],
                vec![vec![17..22; 3]],
            ),
            (_, 1) => (
                on_one(&[10..20, 28..40, 60..72, 131..140]),
                on_one(&[125..131, 254..270, 385..520]),
            ),
            (_, 2) => (
                vec![vec![5..9; 2], vec![1..3, 30..70]],
                vec![vec![126..135, 1..3], vec![18..24; 2]],
            ),
            _ => (vec![vec![2..5; 3], vec![0..2, 16..36, 1..3]], vec![vec![5..9; 3]]),
        };
        ranges.extend(slow.into_iter().filter(|_| is_patient));
        let splits = matches!(self.shape, Shape::Splits { .. });
        let budget = if is_patient {
            3_000_000
        } else if splits {
            1_500_000
        } else {
            200_000
        };
        let mut draw = |ranges: &[Range<usize>]| {
            let lengths: Vec<usize> = ranges.iter().map(|range| rng.usize(range.clone())).collect();
            let sample = Sample::random(&lengths, rng);
            Forest::of(grammar, &sample, budget).map(|forest| (sample, forest))
        };
        // An input without derivations shows little, so it gets a second chance.
        let case = |ranges: &Vec<_>| match draw(ranges)? {
            (_, forest) if forest.is_empty() => draw(ranges),
            case => Some(case),
        };
        ranges.iter().map_while(case).collect()
    }
}

/// Up to a dozen inputs that have derivations, and a few that have none.
fn small_cases(grammar: &Grammar, rng: &mut Rng) -> Vec<(Sample, Forest)> {
    let (mut cases, mut seen) = (Vec::<(Sample, Forest)>::new(), Vec::new());
    let mut room = [12, 4];
    for attempt in 0..80 {
        let Some(sample) = Sample::small(grammar, attempt, rng) else { continue };
        if room[0] == 0 || seen.contains(&sample) {
            continue;
        }
        seen.push(sample.clone());
        let Some(forest) = Forest::of(grammar, &sample, 20_000) else { continue };
        if let room @ 1.. = &mut room[usize::from(forest.is_empty())] {
            *room -= 1;
            cases.push((sample, forest));
        }
    }
    cases
}
