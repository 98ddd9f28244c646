//! Adjacency lists and their strongly connected components, without recursion.

use alloc::vec::Vec;

/// The type in which an [`Adjacency`] stores its numbers.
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
    depths: Vec<usize>,
    open: Vec<usize>,
    /// A node, its next successor, and the least depth that it reaches.
    path: Vec<(usize, usize, usize)>,
}

impl Components {
    /// The components of `graph`.
    pub fn of(graph: &Adjacency<impl Number>) -> Self {
        let mut components = Self::default();
        components.find(graph);
        Self { order: components.order, of: components.of, ..Self::default() }
    }

    /// The same as [`Self::of`], in place, by Tarjan's algorithm.
    pub fn find(&mut self, graph: &Adjacency<impl Number>) {
        self.order.clear();
        reset(&mut self.of, graph.len(), UNSEEN);
        reset(&mut self.depths, graph.len(), UNSEEN);
        for root in 0..graph.len() {
            if self.depths[root] == UNSEEN {
                self.enter(root);
            }
            while let Some((node, next, low)) = self.path.last_mut() {
                if let Some(successor) = graph.get(*node).get(*next).map(|next| next.get()) {
                    *next += 1;
                    if self.depths[successor] == UNSEEN {
                        self.enter(successor);
                    } else if self.of[successor] == UNSEEN {
                        *low = self.depths[successor].min(*low);
                    }
                    continue;
                }
                let (node, low) = (*node, *low);
                self.path.pop();
                if low == self.depths[node] {
                    let start = self.order.len();
                    for member in self.open.drain(low..).rev() {
                        self.of[member] = start;
                        self.order.push(member);
                    }
                } else if let Some(parent) = self.path.last_mut() {
                    parent.2 = parent.2.min(low);
                }
            }
        }
    }

    fn enter(&mut self, node: usize) {
        self.depths[node] = self.open.len();
        self.path.push((node, 0, self.open.len()));
        self.open.push(node);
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
