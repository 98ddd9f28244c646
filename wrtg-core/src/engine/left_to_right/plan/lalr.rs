//! Building the LALR(1) automaton, conflicts included.
//!
//! First come the LR(0) states. Then each pair of a state and a nonterminal that it waits for gets
//! the set of terminals that can follow there, and each reduction the sets of its pairs.

use super::{AfterDot, Automaton, DotId, Move, NumberLists, Plan, StateId, TerminalId};
use crate::grammar::components::Adjacency;
use alloc::{vec, vec::Vec};
use hashbrown::HashMap;

/// Bounds on the size of a grammar and of its automaton, which keep a build short. A grammar past
/// them runs on Earley's algorithm alone.
const MOST_DOTS: usize = 4_000;
const MOST_STATES: usize = 1_500;
const MOST_ENTRIES: usize = 60_000;

const _: () = assert!(MOST_DOTS < Move::MOST && MOST_STATES < Move::MOST);

/// The automaton of a plan, unless it is too large.
pub(super) fn automaton(plan: &Plan) -> Option<Automaton> {
    if plan.dots.len() > MOST_DOTS || plan.terminals() > MOST_DOTS {
        return None;
    }
    let by_lhs = plan.productions.iter().enumerate().map(|(at, found)| (found.lhs as usize, at));
    let by_lhs = Adjacency::of(plan.nonterminals, by_lhs);
    let states = States::of(plan, &by_lhs)?;
    let mut moves = reductions(plan, &by_lhs, &states);
    let mut gotos = vec![0; states.kernels.len() * plan.nonterminals];
    for (state, edges) in states.edges.iter().enumerate() {
        for &(symbol, target) in edges {
            match symbol.checked_sub(plan.nonterminals).map(|at| TerminalId(at as u32)) {
                None => gotos[state * plan.nonterminals + symbol] = target as u16,
                Some(TerminalId::REGION) => moves[state].push(Move::Guess.pack(TerminalId::REGION)),
                Some(token) => moves[state].push(Move::Shift(StateId(target as u32)).pack(token)),
            }
        }
    }
    moves[states.target(0, plan.start.index())].push(Move::Accept.pack(TerminalId::END));
    moves.iter_mut().for_each(|moves| moves.sort_unstable());
    let kernels = states.kernels.iter().map(|kernel| kernel.iter().map(|dot| dot.0));
    let automaton = Automaton {
        moves: NumberLists::new(moves),
        gotos: gotos.into(),
        kernels: NumberLists::new(kernels),
    };
    (automaton.moves.values.len() <= MOST_ENTRIES).then_some(automaton)
}

/// The LR(0) automaton.
struct States {
    kernels: Vec<Vec<DotId>>,
    /// For each state, sorted: a symbol as in [`Plan::uses`], and the state after it.
    edges: Vec<Vec<(usize, usize)>>,
}

impl States {
    fn of(plan: &Plan, by_lhs: &Adjacency) -> Option<Self> {
        let mut states = Self { kernels: vec![Vec::new()], edges: Vec::new() };
        let mut numbers: HashMap<Vec<DotId>, usize> = HashMap::new();
        // For each nonterminal, the last state that has predicted it.
        let mut predicted = vec![usize::MAX; plan.nonterminals];
        let mut work = 0;
        while let Some(kernel) = states.kernels.get(states.edges.len()) {
            let (state, mut open) = (states.edges.len(), kernel.clone());
            let mut predict = |nonterminal: usize, open: &mut Vec<DotId>| {
                if core::mem::replace(&mut predicted[nonterminal], state) != state {
                    let productions = by_lhs.get(nonterminal).iter();
                    open.extend(productions.map(|&at| plan.productions[at].first));
                }
            };
            // Each symbol that can come next, and the dot after it. The goal has no such dot.
            let mut steps: Vec<(usize, Option<DotId>)> = Vec::new();
            if state == 0 {
                predict(plan.start.index(), &mut open);
                steps.push((plan.start.index(), None));
            }
            while let Some(dot) = open.pop() {
                let Some(symbol) = plan.dot(dot).next.symbol(plan.nonterminals) else { continue };
                steps.push((symbol, Some(dot.advanced())));
                if symbol < plan.nonterminals {
                    predict(symbol, &mut open);
                }
            }
            steps.sort_unstable();
            let mut edges = Vec::new();
            for group in steps.chunk_by(|a, b| a.0 == b.0) {
                let kernel: Vec<DotId> = group.iter().filter_map(|step| step.1).collect();
                let (new, is_goal) = (states.kernels.len(), group[0].1.is_none());
                let target = if is_goal { new } else { *numbers.entry_ref(&kernel).or_insert(new) };
                states.kernels.extend((target == new).then_some(kernel));
                edges.push((group[0].0, target));
            }
            states.edges.push(edges);
            work += steps.len();
            let count = states.kernels.len();
            if count > MOST_STATES || work.max(count * plan.nonterminals) > MOST_ENTRIES {
                return None;
            }
        }
        Some(states)
    }

    fn target(&self, state: usize, symbol: usize) -> usize {
        let edges = &self.edges[state];
        edges[edges.partition_point(|edge| edge.0 < symbol)].1
    }
}

/// Sets of terminals as rows of bits, some of which must include others.
struct Sets {
    width: usize,
    bits: Vec<u64>,
    /// A set, and one that includes it.
    inclusions: Vec<(usize, usize)>,
}

impl Sets {
    fn insert(&mut self, set: usize, terminal: usize) {
        self.bits[set * self.width + terminal / 64] |= 1 << (terminal % 64);
    }

    fn members(&self, set: usize) -> impl Iterator<Item = TerminalId> {
        let bits = &self.bits[set * self.width..][..self.width];
        let all = (0..64 * self.width).filter(move |at| bits[at / 64] >> (at % 64) & 1 == 1);
        all.map(|at| TerminalId(at as u32))
    }

    /// Grows the first `count` sets until all inclusions hold.
    fn close(&mut self, count: usize) {
        self.bits.resize(count * self.width, 0);
        let wider = Adjacency::of(count, self.inclusions.iter().copied());
        let mut changed: Vec<usize> = (0..count).rev().collect();
        while let Some(from) = changed.pop() {
            for &to in wider.get(from) {
                let mut gained = 0;
                for word in 0..self.width {
                    let [from, to] = [from, to].map(|set| set * self.width + word);
                    gained |= self.bits[from] & !self.bits[to];
                    self.bits[to] |= self.bits[from];
                }
                changed.extend((gained != 0).then_some(to));
            }
        }
    }
}

/// For each state its reductions, packed with each terminal that can follow them.
fn reductions(plan: &Plan, by_lhs: &Adjacency, states: &States) -> Vec<Vec<u32>> {
    // The sets are: for each dot, what the rest of its production can start with; for each state
    // and nonterminal, what can follow; and then one for each reduction.
    let follow = |state: usize, child: usize| plan.dots.len() + state * plan.nonterminals + child;
    let (first_reduction, width) = (follow(states.edges.len(), 0), plan.terminals().div_ceil(64));
    let mut sets = Sets { width, bits: vec![0; first_reduction * width], inclusions: Vec::new() };
    for (at, dot) in plan.dots.iter().enumerate() {
        match dot.next {
            AfterDot::Token(terminal) => sets.insert(at, terminal.index()),
            AfterDot::Region => sets.insert(at, TerminalId::REGION.index()),
            AfterDot::Child(child) => {
                let productions = by_lhs.get(child as usize).iter();
                let firsts = productions.map(|&number| plan.productions[number].first.index());
                sets.inclusions.extend(firsts.map(|first| (first, at)));
                sets.inclusions.extend(dot.is_nullable.then_some((at + 1, at)));
            }
            AfterDot::End => {}
        }
    }
    sets.insert(follow(0, plan.start.index()), TerminalId::END.index());
    let mut reductions: HashMap<(usize, DotId), usize> = HashMap::new();
    for (origin, edges) in states.edges.iter().enumerate() {
        for &(lhs, _) in edges.iter().take_while(|edge| edge.0 < plan.nonterminals) {
            for production in by_lhs.get(lhs).iter().map(|&at| &plan.productions[at]) {
                let (symbols, mut state) = (plan.symbols(production), origin);
                for (at, dot) in symbols.iter().enumerate() {
                    if let AfterDot::Child(child) = dot.next {
                        let here = follow(state, child as usize);
                        sets.inclusions.push((production.first.index() + at + 1, here));
                        if symbols[at + 1..].iter().all(|dot| dot.is_nullable) {
                            sets.inclusions.push((follow(origin, lhs), here));
                        }
                    }
                    let symbol = dot.next.symbol(plan.nonterminals);
                    state = symbol.map_or(state, |symbol| states.target(state, symbol));
                }
                let new = first_reduction + reductions.len();
                let set = *reductions.entry((state, production.first)).or_insert(new);
                sets.inclusions.push((follow(origin, lhs), set));
            }
        }
    }
    sets.close(first_reduction + reductions.len());
    let mut moves = vec![Vec::new(); states.edges.len()];
    for ((state, first), set) in reductions {
        let reduce = Move::Reduce(plan.dot(first).production);
        moves[state].extend(sets.members(set).map(|terminal| reduce.pack(terminal)));
    }
    moves
}
