//! Least and greatest lengths, as the solutions of equations.

use super::Bounds;
use super::bounds::add;
use super::components::{Adjacency, Components, is_cyclic};
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::{cmp::Reverse, ops::Range};

/// The rounds after which a length that still grows counts as unbounded.
const ROUNDS: usize = 8;

/// Alternatives of the form `length = constant + operand + operand + …`.
pub(super) struct Equations {
    unknowns: usize,
    alternatives: Vec<(usize, Bounds, Range<usize>)>,
    /// An unknown, and bounds to which it is cut.
    operands: Vec<(usize, Bounds)>,
}

impl Equations {
    pub fn new(unknowns: usize) -> Self {
        Self { unknowns, alternatives: Vec::new(), operands: Vec::new() }
    }

    pub fn add(
        &mut self,
        unknown: usize,
        constant: Bounds,
        operands: impl IntoIterator<Item = (usize, Bounds)>,
    ) {
        let start = self.operands.len();
        self.operands.extend(operands);
        self.alternatives.push((unknown, constant, start..self.operands.len()));
    }

    /// Bounds that hold every length of each unknown.
    pub fn solve(&self) -> Vec<Bounds> {
        let mut greatest = self.greatest(usize::MAX);
        let constants = self.alternatives.iter().map(|alternative| alternative.1);
        let mut written = constants.chain(self.operands.iter().map(|operand| operand.1));
        if written.any(|bounds| bounds.max == Bounds::FINITE) {
            // What has a bound for one positive value of the run-time lengths has one for all.
            for (max, example) in greatest.iter_mut().zip(self.greatest(1)) {
                if *max == usize::MAX && example != usize::MAX {
                    *max = Bounds::FINITE;
                }
            }
        }
        self.least().into_iter().zip(greatest).map(|(min, max)| Bounds { min, max }).collect()
    }

    fn operands(&self, alternative: usize) -> &[(usize, Bounds)] {
        &self.operands[self.alternatives[alternative].2.clone()]
    }

    fn uses(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        (0..self.alternatives.len())
            .flat_map(|at| self.operands(at).iter().map(move |operand| (operand.0, at)))
    }

    /// The least length of each unknown, or `usize::MAX` if it has none, by Knuth's algorithm.
    pub fn least(&self) -> Vec<usize> {
        let uses = Adjacency::of(self.unknowns, self.uses());
        let mut waiting: Vec<usize> = self.alternatives.iter().map(|a| a.2.len()).collect();
        let mut least = vec![usize::MAX; self.unknowns];
        let mut heap: BinaryHeap<_> = (self.alternatives.iter())
            .filter(|alternative| alternative.2.is_empty())
            .map(|&(unknown, constant, _)| Reverse((constant.min, unknown)))
            .collect();
        while let Some(Reverse((length, unknown))) = heap.pop() {
            if length >= least[unknown] {
                continue;
            }
            least[unknown] = length;
            for &at in uses.get(unknown) {
                waiting[at] -= 1;
                if waiting[at] == 0 {
                    let (head, constant, _) = self.alternatives[at];
                    let length =
                        self.operands(at).iter().fold(constant.min, |sum, &(from, cut)| {
                            let fits = least[from] <= cut.max;
                            add(sum, if fits { least[from].max(cut.min) } else { usize::MAX })
                        });
                    heap.push(Reverse((length, head)));
                }
            }
        }
        least
    }

    /// An upper bound on each unknown: widened where a cycle keeps growing, then narrowed.
    /// [`Bounds::FINITE`] counts as `finite`.
    fn greatest(&self, finite: usize) -> Vec<usize> {
        let max = |bounds: Bounds| if bounds.max == Bounds::FINITE { finite } else { bounds.max };
        let heads = self.alternatives.iter().enumerate().map(|(at, a)| (a.0, at));
        let heads = Adjacency::of(self.unknowns, heads);
        let needs = self.uses().map(|(from, at)| (self.alternatives[at].0, from));
        let needs = Adjacency::of(self.unknowns, needs);
        let bound = |greatest: &[usize], unknown: usize| {
            let lengths = heads.get(unknown).iter().map(|&at| {
                let operands = self.operands(at).iter();
                let constant = max(self.alternatives[at].1);
                operands.fold(constant, |sum, &(from, cut)| add(sum, greatest[from].min(max(cut))))
            });
            lengths.max().unwrap_or(0)
        };
        let settle = |greatest: &mut [usize], members: &[usize], rounds: usize| {
            (0..rounds).any(|_| {
                members.iter().fold(true, |still, &member| {
                    let length = bound(greatest, member);
                    (core::mem::replace(&mut greatest[member], length) == length) && still
                })
            })
        };
        let mut greatest = vec![0; self.unknowns];
        for members in Components::of(&needs).iter() {
            let cyclic = is_cyclic(&needs, members);
            if settle(&mut greatest, members, if cyclic { ROUNDS } else { 1 }) || !cyclic {
                continue;
            }
            let top = members.iter().map(|&member| greatest[member]).max().unwrap_or(0);
            members.iter().for_each(|&member| greatest[member] = top);
            if members.iter().any(|&member| bound(&greatest, member) > top) {
                members.iter().for_each(|&member| greatest[member] = usize::MAX);
            }
            settle(&mut greatest, members, ROUNDS);
        }
        greatest
    }
}
