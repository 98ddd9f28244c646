//! Least and greatest lengths, as the solutions of equations.

use super::Bounds;
use super::bounds::add;
use super::components::{Adjacency, Components, Number, is_cyclic};
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

/// The rounds after which a length that still grows counts as unbounded.
const ROUNDS: usize = 8;

/// [`Bounds`] in half the memory. A sum of lengths fits 31 bits, and the two values that stand for
/// no known bound are -1 and -2.
#[derive(Clone, Copy)]
pub(super) struct PackedBounds([i32; 2]);

impl PackedBounds {
    pub fn pack(sum: Bounds) -> Self {
        Self([sum.min as i32, sum.max as i32])
    }

    pub fn unpack(self) -> Bounds {
        Bounds { min: self.0[0] as usize, max: self.0[1] as usize }
    }
}

/// `unknown = constant + operand + operand + …`
struct Alternative {
    unknown: u32,
    constant: PackedBounds,
    /// Where its operands start. They end where those of the next alternative start.
    first: u32,
}

/// The alternatives for each of some unknown lengths.
pub(super) struct Equations {
    unknowns: usize,
    alternatives: Vec<Alternative>,
    operands: Vec<u32>,
    /// The few operands that are cut to bounds, by their places in `operands`.
    cuts: Vec<(usize, Bounds)>,
}

impl Equations {
    pub fn new(unknowns: usize) -> Self {
        Self { unknowns, alternatives: Vec::new(), operands: Vec::new(), cuts: Vec::new() }
    }

    /// Adds a whole alternative. Each operand is an unknown, and bounds to which it is cut.
    pub fn add(
        &mut self,
        unknown: usize,
        constant: Bounds,
        operands: impl IntoIterator<Item = (usize, Bounds)>,
    ) {
        self.begin(unknown);
        self.add_constant(constant);
        operands.into_iter().for_each(|(from, cut)| self.add_operand(from, cut));
    }

    /// Opens the alternative `unknown = 0`.
    pub fn begin(&mut self, unknown: usize) {
        self.alternatives.push(Alternative {
            unknown: u32::new(unknown),
            constant: PackedBounds::pack(Bounds::exactly(0)),
            first: u32::new(self.operands.len()),
        });
    }

    /// Adds a constant to the open alternative.
    pub fn add_constant(&mut self, length: Bounds) {
        if let Some(Alternative { constant, .. }) = self.alternatives.last_mut() {
            *constant = PackedBounds::pack(constant.unpack().then(length));
        }
    }

    /// Adds an unknown to the open alternative, cut to these bounds.
    pub fn add_operand(&mut self, unknown: usize, cut: Bounds) {
        if cut != Bounds::ANY {
            self.cuts.push((self.operands.len(), cut));
        }
        self.operands.push(u32::new(unknown));
    }

    /// Bounds that hold every length of each unknown.
    pub fn solve(&self) -> Vec<Bounds> {
        let mut greatest = self.greatest(usize::MAX);
        let constants = (0..self.alternatives.len()).map(|at| self.constant(at));
        let mut written = constants.chain(self.cuts.iter().map(|cut| cut.1));
        if written.any(|bounds| bounds.max == Bounds::FINITE) {
            // What has a bound for one positive value of the run-time lengths has one for all.
            for (max, example) in greatest.iter_mut().zip(self.greatest(1)) {
                if *max == usize::MAX && example != usize::MAX {
                    *max = Bounds::FINITE;
                }
            }
        }
        let bounds = self.least().into_iter().zip(greatest);
        bounds.map(|(min, max)| Bounds { min, max }).collect()
    }

    fn unknown(&self, alternative: usize) -> usize {
        self.alternatives[alternative].unknown.get()
    }

    fn constant(&self, alternative: usize) -> Bounds {
        self.alternatives[alternative].constant.unpack()
    }

    /// Each operand of an alternative, with the bounds to which it is cut.
    fn operands(
        &self,
        alternative: usize,
    ) -> impl ExactSizeIterator<Item = (usize, Bounds)> + Clone {
        let next = self.alternatives.get(alternative + 1);
        let end = next.map_or(self.operands.len(), |next| next.first.get());
        (self.alternatives[alternative].first.get()..end).map(|at| {
            let cut = self.cuts.binary_search_by_key(&at, |cut| cut.0);
            (self.operands[at].get(), cut.map_or(Bounds::ANY, |cut| self.cuts[cut].1))
        })
    }

    /// Each operand, with its alternative.
    fn uses(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        (0..self.alternatives.len())
            .flat_map(|at| self.operands(at).map(move |operand| (operand.0, at)))
    }

    /// The least length of each unknown, or `usize::MAX` if it has none, by Knuth's algorithm.
    pub fn least(&self) -> Vec<usize> {
        let (uses, all) =
            (Adjacency::narrow(self.unknowns, self.uses()), 0..self.alternatives.len());
        let mut waiting: Vec<u32> =
            all.clone().map(|at| u32::new(self.operands(at).len())).collect();
        let (mut least, mut heap) = (vec![usize::MAX; self.unknowns], BinaryHeap::new());
        // Tries an alternative whose operands are all final.
        let offer = |at: usize, least: &mut [usize], heap: &mut BinaryHeap<_>| {
            let length = self.operands(at).fold(self.constant(at).min, |sum, (from, cut)| {
                add(sum, if least[from] <= cut.max { least[from].max(cut.min) } else { usize::MAX })
            });
            if length < least[self.unknown(at)] {
                least[self.unknown(at)] = length;
                heap.push(Reverse((u32::new(length), self.alternatives[at].unknown)));
            }
        };
        all.filter(|&at| waiting[at] == 0).for_each(|at| offer(at, &mut least, &mut heap));
        while let Some(Reverse((length, unknown))) = heap.pop() {
            if length.get() > least[unknown.get()] {
                continue;
            }
            for at in uses.list(unknown.get()) {
                waiting[at] -= 1;
                if waiting[at] == 0 {
                    offer(at, &mut least, &mut heap);
                }
            }
        }
        least
    }

    /// An upper bound on each unknown: widened where a cycle keeps growing, then narrowed.
    /// [`Bounds::FINITE`] counts as `finite`.
    fn greatest(&self, finite: usize) -> Vec<usize> {
        let max = |bounds: Bounds| if bounds.max == Bounds::FINITE { finite } else { bounds.max };
        let heads = (0..self.alternatives.len()).map(|at| (self.unknown(at), at));
        let heads = Adjacency::narrow(self.unknowns, heads);
        let needs = self.uses().map(|(from, at)| (self.unknown(at), from));
        let needs = Adjacency::narrow(self.unknowns, needs);
        let bound = |greatest: &[usize], unknown: usize| {
            let lengths = heads.list(unknown).map(|at| {
                let (operands, constant) = (self.operands(at), max(self.constant(at)));
                operands.fold(constant, |sum, (from, cut)| add(sum, greatest[from].min(max(cut))))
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
        let groups = Components::of(&needs);
        let mut greatest = vec![0; self.unknowns];
        for members in groups.iter() {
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
