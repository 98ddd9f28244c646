//! Trees in brackets, as treebanks write them.

use super::Tree;
use super::escaped::is_special;
use alloc::vec::Vec;
use core::fmt;

/// Why a text is no tree in brackets.
///
/// ```
/// # use wrtg::*;
/// let error = Tree::from_brackets("(S Mary\n sleeps))").unwrap_err();
/// assert_eq!((error.line(), error.column()), (2, 9));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BracketError {
    line: usize,
    column: usize,
    cause: &'static str,
}

impl BracketError {
    /// The line of the fault, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Its column, in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl fmt::Display for BracketError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.line, self.column, self.cause)
    }
}

impl core::error::Error for BracketError {}

impl<'a> Tree<&'a str> {
    /// Reads one tree, such as `(S (NP Mary) (VP sleeps))`.
    ///
    /// An outermost pair of brackets without a label, as in the Penn Treebank, is skipped. A
    /// backslash keeps the next character in the label. Labels borrow from `text`, so the
    /// backslash stays too.
    ///
    /// ```
    /// # use wrtg::*;
    /// assert_eq!(Tree::from_brackets("( (NP Mary) )")?, Tree::node("NP", [Tree::leaf("Mary")]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_brackets(text: &'a str) -> Result<Self, BracketError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let fault = |at: usize, cause| {
            let line = text[..at].rsplit('\n').next().unwrap_or_default();
            let column = line.chars().count() + 1;
            Err(BracketError { line: text[..at].matches('\n').count() + 1, column, cause })
        };
        let (mut labels, mut nodes) = (Vec::new(), Vec::<(usize, usize)>::new());
        // Each open bracket, and its node unless it is the one without a label.
        let mut open: Vec<(usize, Option<usize>)> = Vec::new();
        let mut words = words(text).peekable();
        while let Some((at, word)) = words.next() {
            if word == ")" {
                let Some((_, node)) = open.pop() else {
                    return fault(at, "this `)` closes nothing");
                };
                node.into_iter().for_each(|node| nodes[node].0 = labels.len() - node);
                continue;
            }
            let label = match word {
                "(" => words.next_if(|next| !matches!(next.1, "(" | ")")).map(|next| next.1),
                _ => Some(word),
            };
            match (open.last().and_then(|parent| parent.1), label) {
                (Some(parent), Some(_)) => nodes[parent].1 += 1,
                (None, _) if !labels.is_empty() => return fault(at, "a second tree starts here"),
                (_, None) if !open.is_empty() => return fault(at, "this `(` needs a label"),
                _ => {}
            }
            if word == "(" {
                open.push((at, label.map(|_| labels.len())));
            }
            labels.extend(label);
            nodes.extend(label.map(|_| (1, 0)));
        }
        match open.last() {
            Some(&(at, _)) => fault(at, "this `(` is never closed"),
            None if labels.is_empty() => fault(text.len(), "there is no tree"),
            None => Ok(Self::from_preorder(labels, nodes)),
        }
    }
}

/// The brackets and labels of `text`, with their offsets.
fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut rest = text;
    core::iter::from_fn(move || {
        rest = rest.trim_start();
        let mut escaped = false;
        let ends = |c: char| {
            let ends = !escaped && is_special(c) && c != '\\';
            escaped = !escaped && c == '\\';
            ends
        };
        let length = rest.find(ends).unwrap_or(rest.len()).max(1);
        let word = (text.len() - rest.len(), rest.get(..length)?);
        rest = &rest[length..];
        Some(word)
    })
}
