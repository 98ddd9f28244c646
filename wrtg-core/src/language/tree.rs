//! Trees as input.

use super::{Escaped, Text, Track};
use alloc::{collections::VecDeque, vec::Vec};
use core::fmt;

/// An ordered tree with a label on each node: the input of a TAG or a regular tree grammar.
///
/// It is stored flat, so no depth troubles the call stack. `Display` writes brackets.
///
/// ```
/// # use wrtg::*;
/// let tree = Tree::node("S", [Tree::leaf("Mary"), Tree::node("VP", [Tree::leaf("sleeps")])]);
/// assert_eq!(tree.to_string(), "(S Mary (VP sleeps))");
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Tree<T> {
    /// In preorder.
    labels: VecDeque<T>,
    skeleton: Skeleton,
}

/// A tree without its labels: for each node in preorder, its size and its number of children.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Skeleton(VecDeque<(usize, usize)>);

impl Skeleton {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The position after the subtree at `node`; past the last node, a position that no span has.
    #[inline]
    pub(crate) fn end(&self, node: usize) -> usize {
        self.0.get(node).map_or(self.len() + 1, |entry| node + entry.0)
    }

    #[inline]
    pub(crate) fn arity(&self, node: usize) -> usize {
        self.0[node].1
    }
}

impl<T> Tree<T> {
    /// A tree of one node.
    ///
    /// ```
    /// # use wrtg::*;
    /// assert_eq!(Tree::leaf('a').size(), 1);
    /// ```
    pub fn leaf(label: T) -> Self {
        Self::from_preorder(alloc::vec![label], alloc::vec![(1, 0)])
    }

    /// A node above `children`. Building a tree of n nodes this way takes O(n log n) time.
    ///
    /// ```
    /// # use wrtg::*;
    /// assert_eq!(Tree::node('+', [Tree::leaf('1'), Tree::leaf('2')]).to_string(), "(+ 1 2)");
    /// ```
    pub fn node(label: T, children: impl IntoIterator<Item = Self>) -> Self {
        let mut before: Vec<Self> = children.into_iter().collect();
        let arity = before.len();
        // The largest child keeps its memory, and the others move in around it.
        let Some(largest) = (0..arity).max_by_key(|&at| before[at].size()) else {
            return Self::leaf(label);
        };
        let after = before.split_off(largest + 1);
        let mut tree = before.swap_remove(largest);
        for child in after {
            tree.labels.extend(child.labels);
            tree.skeleton.0.extend(child.skeleton.0);
        }
        for child in before.into_iter().rev() {
            child.labels.into_iter().rev().for_each(|label| tree.labels.push_front(label));
            child.skeleton.0.into_iter().rev().for_each(|node| tree.skeleton.0.push_front(node));
        }
        tree.labels.push_front(label);
        tree.skeleton.0.push_front((tree.labels.len(), arity));
        tree
    }

    pub(super) fn from_preorder(labels: Vec<T>, nodes: Vec<(usize, usize)>) -> Self {
        Self { labels: labels.into(), skeleton: Skeleton(nodes.into()) }
    }

    /// The number of its nodes.
    ///
    /// ```
    /// # use wrtg::*;
    /// assert_eq!(Tree::from_brackets("(S Mary (VP sleeps))")?.size(), 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn size(&self) -> usize {
        self.labels.len()
    }

    /// Its labels in preorder. Positions in a derivation count these.
    ///
    /// ```
    /// # use wrtg::*;
    /// let tree = Tree::from_brackets("(S Mary (VP sleeps))")?;
    /// assert!(tree.labels().eq(&["S", "Mary", "VP", "sleeps"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn labels(&self) -> impl ExactSizeIterator<Item = &T> {
        self.labels.iter()
    }

    /// The same tree with other labels.
    ///
    /// ```
    /// # use wrtg::*;
    /// let tree = Tree::from_brackets("(S Mary (VP sleeps))")?;
    /// assert_eq!(tree.map(str::len).to_string(), "(1 4 (2 6))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn map<U>(self, label: impl FnMut(T) -> U) -> Tree<U> {
        Tree { labels: self.labels.into_iter().map(label).collect(), skeleton: self.skeleton }
    }

    #[doc(hidden)]
    pub fn __skeleton(&self) -> &Skeleton {
        &self.skeleton
    }

    fn write(
        &self,
        f: &mut fmt::Formatter<'_>,
        label: impl Fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
    ) -> fmt::Result {
        let mut open = Vec::new();
        for (node, text) in self.labels.iter().enumerate() {
            f.write_str(if node > 0 { " " } else { "" })?;
            if self.skeleton.arity(node) > 0 {
                f.write_str("(")?;
                open.push(self.skeleton.end(node));
            }
            label(text, f)?;
            while open.pop_if(|end| *end == node + 1).is_some() {
                f.write_str(")")?;
            }
        }
        Ok(())
    }
}

impl<T> Track for Tree<T> {
    type Token = T;

    fn token<'s>(&'s self, _: &Text<'s>, _: usize, at: usize) -> &'s T {
        &self.labels[at]
    }
}

impl<T: fmt::Display> fmt::Display for Tree<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, |label, f| Escaped(label).fmt(f))
    }
}

impl<T: fmt::Debug> fmt::Debug for Tree<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, T::fmt)
    }
}
