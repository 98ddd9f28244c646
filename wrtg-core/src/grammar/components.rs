//! Adjacency lists and their strongly connected components, without recursion.

use super::tarjan::{Component, Searched, Tarjan};
use alloc::vec::Vec;
use core::convert::Infallible;

/// A type that stands for a number, such as that in which an [`Adjacency`] stores its numbers.
pub(crate) trait Number: Copy + Default {
    fn new(number: usize) -> Self;
    fn get(self) -> usize;
}

impl Number for usize {
    #[inline(always)]
    fn new(number: usize) -> Self {
        number
    }

    #[inline(always)]
    fn get(self) -> usize {
        self
    }
}

impl Number for u32 {
    #[inline(always)]
    fn new(number: usize) -> Self {
        Self::try_from(number).expect("a grammar has fewer than 2³² symbols")
    }

    #[inline(always)]
    fn get(self) -> usize {
        self as usize
    }
}

/// Lists of numbers, one for each key, in memory that can be reused.
#[derive(Clone, Debug, Default)]
pub(crate) struct Adjacency<N = usize> {
    starts: Vec<N>,
    values: Vec<N>,
}

impl Adjacency {
    /// Groups `pairs` of a key below `keys` and a value, keeping their order.
    pub fn of(keys: usize, pairs: impl Iterator<Item = (usize, usize)> + Clone) -> Self {
        let mut lists = Self::default();
        lists.fill(keys, pairs);
        lists
    }
}

impl Adjacency<u32> {
    /// The same as [`Adjacency::of`] in half the memory, for the parts of a grammar.
    pub fn narrow(keys: usize, pairs: impl Iterator<Item = (usize, usize)> + Clone) -> Self {
        let mut lists = Self::default();
        lists.fill(keys, pairs);
        lists
    }
}

impl<N: Number> Adjacency<N> {
    /// The same as [`Adjacency::of`], in place.
    pub fn fill(&mut self, keys: usize, pairs: impl Iterator<Item = (usize, usize)> + Clone) {
        let add = |sum: &mut N, more: usize| *sum = N::new(sum.get() + more);
        reset(&mut self.starts, keys + 2, N::default());
        pairs.clone().for_each(|(key, _)| add(&mut self.starts[key + 2], 1));
        for key in 2..keys + 2 {
            let before = self.starts[key - 1].get();
            add(&mut self.starts[key], before);
        }
        reset(&mut self.values, self.starts[keys + 1].get(), N::default());
        pairs.for_each(|(key, value)| {
            self.values[self.starts[key + 1].get()] = N::new(value);
            add(&mut self.starts[key + 1], 1);
        });
        self.starts.pop();
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    /// The list of one key.
    #[inline]
    pub fn get(&self, key: usize) -> &[N] {
        &self.values[self.starts[key].get()..self.starts[key + 1].get()]
    }

    /// The same, number by number.
    #[inline]
    pub fn list(&self, key: usize) -> impl Iterator<Item = usize> + Clone {
        self.get(key).iter().map(|value| value.get())
    }

    /// A shortest way from `from` back to itself, with both ends, through nodes that pass `keep`.
    pub fn cycle(&self, from: usize, keep: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut parents = alloc::vec![usize::MAX; self.len()];
        let mut queue = alloc::collections::VecDeque::from([from]);
        while let Some(node) = queue.pop_front() {
            for next in self.list(node) {
                if next == from {
                    let up = |&at: &usize| (at != from).then(|| parents[at]);
                    let mut path: Vec<usize> = core::iter::successors(Some(node), up).collect();
                    path.reverse();
                    path.push(from);
                    return path;
                }
                if parents[next] == usize::MAX && keep(next) {
                    parents[next] = node;
                    queue.push_back(next);
                }
            }
        }
        Vec::new()
    }
}

/// Makes `vec` hold `len` copies of `value`, keeping its memory.
pub(crate) fn reset<T: Clone>(vec: &mut Vec<T>, len: usize, value: T) {
    vec.clear();
    vec.resize(len, value);
}

const UNSEEN: usize = usize::MAX;

/// The strongly connected components of a graph, each after those that it reaches.
#[derive(Debug, Default)]
pub(crate) struct Components {
    /// The nodes, component by component.
    pub order: Vec<usize>,
    /// For each node, where in the order its component starts.
    pub of: Vec<usize>,
    /// The depth of each node that the search has entered.
    depths: Vec<Option<u32>>,
    tarjan: Tarjan<usize, usize>,
}

/// A search for [`Components`].
struct Search<'s, N>(&'s Adjacency<N>, &'s mut Components);

impl<N: Number> Searched for Search<'_, N> {
    type Node = usize;
    /// The number of successors that it has passed.
    type Cursor = usize;
    type Error = Infallible;

    fn enter(&mut self, node: usize, depth: u32, _: usize) -> Result<usize, Infallible> {
        self.1.depths[node] = Some(depth);
        Ok(0)
    }

    fn advance(
        &mut self,
        node: usize,
        passed: &mut usize,
        low: &mut u32,
    ) -> Result<Option<usize>, Infallible> {
        let Self(graph, found) = self;
        for successor in graph.get(node)[*passed..].iter().map(|successor| successor.get()) {
            *passed += 1;
            match found.depths[successor] {
                None => return Ok(Some(successor)),
                Some(depth) if found.of[successor] == UNSEEN => *low = depth.min(*low),
                Some(_) => {}
            }
        }
        Ok(None)
    }

    fn leave(
        &mut self,
        _: usize,
        finished: Option<Component<'_, usize>>,
    ) -> Result<(), Infallible> {
        let Components { order, of, .. } = self.1;
        let start = order.len();
        for &member in finished.iter().flat_map(|component| component.members.iter().rev()) {
            of[member] = start;
            order.push(member);
        }
        Ok(())
    }
}

impl Components {
    /// The components of `graph`.
    pub fn of(graph: &Adjacency<impl Number>) -> Self {
        let mut components = Self::default();
        components.find(graph);
        Self { order: components.order, of: components.of, ..Self::default() }
    }

    /// The same as [`Self::of`], in place.
    pub fn find(&mut self, graph: &Adjacency<impl Number>) {
        self.order.clear();
        reset(&mut self.of, graph.len(), UNSEEN);
        reset(&mut self.depths, graph.len(), None);
        let mut tarjan = core::mem::take(&mut self.tarjan);
        for root in 0..graph.len() {
            if self.depths[root].is_none() {
                let Ok(()) = tarjan.search(&mut Search(graph, self), root);
            }
        }
        self.tarjan = tarjan;
    }

    /// The components, in order.
    pub fn iter(&self) -> impl Iterator<Item = &[usize]> {
        self.order.chunk_by(|&a, &b| self.of[a] == self.of[b])
    }
}

/// Whether a component of `graph` holds a cycle.
pub(crate) fn is_cyclic(graph: &Adjacency<impl Number>, members: &[usize]) -> bool {
    members.len() > 1 || graph.list(members[0]).any(|next| next == members[0])
}

/// The strongly connected components of the graph with these `edges`, each after those that it
/// reaches, and whether each holds a cycle.
pub fn components(nodes: usize, edges: &[(usize, usize)]) -> Vec<(Vec<usize>, bool)> {
    let graph = Adjacency::of(nodes, edges.iter().copied());
    Components::of(&graph)
        .iter()
        .map(|members| (members.to_vec(), is_cyclic(&graph, members)))
        .collect()
}
