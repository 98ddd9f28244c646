//! Tarjan's algorithm for strongly connected components, without recursion.
//!
//! A search goes depth first. A node is *open* from when the search enters it until its component
//! is finished, and its *depth* is its place among the open nodes. A node from which the search
//! reaches no open node of less depth is the first of a component: of all the nodes that are open
//! from there on. So each component is finished after those that it reaches.

use alloc::vec::Vec;

/// A graph that may come into being while it is searched. It keeps the state of its own nodes.
pub(crate) trait Searched {
    type Node: Copy;
    /// How far the search has come among the successors of a node.
    type Cursor;
    type Error;

    /// Notes that a node is now open at this depth. `held` is the memory of the search.
    fn enter(
        &mut self,
        node: Self::Node,
        depth: u32,
        held: usize,
    ) -> Result<Self::Cursor, Self::Error>;

    /// The next successor that the search has never entered. It brings `low` down to the depth of
    /// each open successor that it passes.
    fn advance(
        &mut self,
        node: Self::Node,
        cursor: &mut Self::Cursor,
        low: &mut u32,
    ) -> Result<Option<Self::Node>, Self::Error>;

    /// The search is done with the successors of a node, and perhaps thereby with a component.
    fn leave(
        &mut self,
        cursor: Self::Cursor,
        finished: Option<Component<'_, Self::Node>>,
    ) -> Result<(), Self::Error>;
}

/// A strongly connected component.
pub(crate) struct Component<'c, N> {
    /// Its nodes in the order of their depths.
    pub members: &'c [N],
    /// The depth of the first.
    pub depth: u32,
    /// Whether it holds a cycle.
    pub is_cyclic: bool,
}

/// A node on the way from the root to the node at work.
#[derive(Debug)]
struct PathNode<C> {
    depth: u32,
    /// The least depth that it reaches by one edge or more.
    low: u32,
    cursor: C,
}

/// The reusable memory of searches on nodes `N` with cursors `C`.
#[derive(Debug)]
pub(crate) struct Tarjan<N, C> {
    open: Vec<N>,
    path: Vec<PathNode<C>>,
}

impl<N, C> Default for Tarjan<N, C> {
    fn default() -> Self {
        Self { open: Vec::new(), path: Vec::new() }
    }
}

impl<N: Copy, C> Tarjan<N, C> {
    /// Finishes all that can be reached from `root`, which no search has entered yet.
    #[inline]
    pub fn search<S>(&mut self, graph: &mut S, root: N) -> Result<(), S::Error>
    where
        S: Searched<Node = N, Cursor = C>,
    {
        self.open.clear();
        self.path.clear();
        let mut next = Some(root);
        loop {
            if let Some(node) = next {
                let depth = u32::try_from(self.open.len()).expect("fewer than 2³² nodes are open");
                let held = size_of_val(&self.open[..]) + size_of_val(&self.path[..]);
                let cursor = graph.enter(node, depth, held)?;
                self.open.push(node);
                self.path.push(PathNode { depth, low: u32::MAX, cursor });
            } else if let Some(PathNode { depth, low, cursor }) = self.path.pop() {
                if low >= depth {
                    let members = &self.open[depth as usize..];
                    graph.leave(
                        cursor,
                        Some(Component { members, depth, is_cyclic: low == depth }),
                    )?;
                    self.open.truncate(depth as usize);
                } else if let Some(parent) = self.path.last_mut() {
                    parent.low = parent.low.min(low);
                    graph.leave(cursor, None)?;
                }
            }
            let Some(frame) = self.path.last_mut() else { return Ok(()) };
            let node = self.open[frame.depth as usize];
            next = graph.advance(node, &mut frame.cursor, &mut frame.low)?;
        }
    }
}
