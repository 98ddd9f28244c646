//! The axes of each nonterminal's table, and the direction of each track.

use super::expressions::Expressions;
use wrtg_core::__private::{Bounds, Model, NonterminalId, PieceSymbol, RuleId, Shape, shapes};

/// An axis of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// The end of the span on a track.
    End(usize),
    /// Its start.
    Start(usize),
    /// An index of a family.
    Index(usize),
}

/// All axes, from the outermost loop to the innermost.
pub fn levels(tracks: usize, indices: usize) -> Vec<Axis> {
    let spans = (0..tracks).flat_map(|track| [Axis::End(track), Axis::Start(track)]);
    spans.chain((0..indices).map(Axis::Index)).collect()
}

/// A box of items.
#[derive(Clone, Debug)]
pub struct Table {
    /// For `explain()`.
    pub name: String,
    /// Where its items can lie, in the coordinates of the sweep.
    pub shapes: Vec<Shape>,
    /// On each track, whether an item's start is an axis. If not, it follows from the end.
    pub free_starts: Vec<bool>,
    /// The nonterminal whose indices it has, and their number.
    pub indices_of: NonterminalId,
    pub indices: usize,
    /// The nonterminal whose items are at least as long.
    pub within: usize,
    /// How far outside a band its items can lie.
    pub margin: usize,
    /// Whether each of its items hangs on a guard, so that many are likely to be absent.
    pub is_sparse: bool,
    /// How many columns back the rules as written read it.
    pub reach: usize,
}

impl Table {
    /// Its axes. Items that differ only in the last form a row.
    pub fn axes(&self) -> Vec<Axis> {
        let has = |axis: &Axis| !matches!(*axis, Axis::Start(track) if !self.free_starts[track]);
        levels(self.shapes.len(), self.indices).into_iter().filter(has).collect()
    }

    /// Its last axis.
    pub fn row_axis(&self) -> Axis {
        self.axes().pop().unwrap_or(Axis::End(0))
    }

    /// Whether its rows run along an index.
    pub fn has_index_rows(&self) -> bool {
        self.indices > 0
    }

    /// Whether it has items on more than one span.
    pub fn has_many_spans(&self) -> bool {
        self.shapes.iter().any(|shape| !(shape.before.is_fixed() && shape.after.is_fixed()))
    }

    /// Whether a row has so few items that a vector loop would not pay.
    pub fn has_short_rows(&self) -> bool {
        let is_narrow = |bounds: Bounds| bounds.max.saturating_sub(bounds.min) < 4;
        match self.row_axis() {
            Axis::End(0) => true,
            Axis::End(track) => {
                is_narrow(self.shapes[track].after) || is_narrow(self.shapes[track].length)
            }
            Axis::Start(track) => {
                is_narrow(self.shapes[track].before) || is_narrow(self.shapes[track].length)
            }
            Axis::Index(_) => false,
        }
    }
}

/// Which tracks run mirrored, and a table for each nonterminal.
pub(super) fn of(model: &Model, expressions: &[Expressions]) -> (Vec<bool>, Vec<Table>) {
    let (mut shapes, sparse) = (shapes(model), sparse(model, expressions));
    let votes: Vec<_> =
        (0..model.tracks).map(|track| vote(model, &shapes, &sparse, track)).collect();
    // A track that does not care goes the way of the others, which a band needs.
    let most = votes.iter().copied().find(|vote| vote.is_ne()).is_some_and(|vote| vote.is_gt());
    let mirrored: Vec<bool> =
        votes.iter().map(|vote| if vote.is_eq() { most } else { vote.is_gt() }).collect();
    for shapes in &mut shapes {
        for (shape, _) in shapes.iter_mut().zip(&mirrored).filter(|pair| *pair.1) {
            std::mem::swap(&mut shape.before, &mut shape.after);
        }
    }
    let table = |(at, shapes): (usize, Vec<Shape>)| {
        let id = NonterminalId::new(at);
        let nonterminal = &model.nonterminals[id];
        // Tokens of one class are kept by their ends, where they are neighbours.
        let is_leaf = nonterminal.rules.iter().all(|&rule| model.rules[rule].children.is_empty());
        let is_free = |shape: &Shape| {
            let has_one_length = shape.length.is_fixed() && is_leaf && model.tracks == 1;
            !(shape.before.is_fixed() || has_one_length)
        };
        Table {
            name: if nonterminal.helper {
                "(part of a long production)".into()
            } else {
                nonterminal.name.to_string()
            },
            free_starts: shapes.iter().map(is_free).collect(),
            shapes,
            indices_of: id,
            indices: nonterminal.indices,
            within: at,
            margin: if nonterminal.helper { usize::MAX } else { 0 },
            is_sparse: sparse[at],
            reach: 0,
        }
    };
    (mirrored, shapes.into_iter().enumerate().map(table).collect())
}

/// For each nonterminal, whether all its rules have a guard or only wrap a child like that.
fn sparse(model: &Model, expressions: &[Expressions]) -> Vec<bool> {
    let mut sparse = vec![false; model.nonterminals.len()];
    for _ in 0..4 {
        for &at in model.order.iter() {
            let is_thin = |&number: &RuleId| {
                let rule = &model.rules[number];
                let is_selective =
                    expressions.get(number.index()).is_none_or(Expressions::is_selective);
                let has_sparse_child = rule.children.iter().any(|child| sparse[child.nonterminal]);
                (rule.conditional && is_selective) || (has_sparse_child && rule.splits.is_empty())
            };
            sparse[at] = model.nonterminals[at].rules.iter().all(is_thin);
        }
    }
    sparse
}

/// `Greater` if a track had better run mirrored.
///
/// A split skips a right child that is absent, so the sparse child belongs on the right, above all
/// where neither child's length is bounded. Where that says nothing, the nonterminals should be prefixes.
fn vote(model: &Model, shapes: &[Vec<Shape>], sparse: &[bool], track: usize) -> std::cmp::Ordering {
    // For each direction, the skips in long splits and in short ones.
    let mut skips = [[0; 2]; 2];
    for rule in model.nonterminals.iter().flat_map(|n| n.rules.iter()).map(|&at| &model.rules[at]) {
        let Shape { before, after, .. } = shapes[rule.lhs][track];
        let children = rule.pieces.iter().filter_map(|piece| match piece.symbol {
            PieceSymbol::Child(child, part) if part == track && !piece.length.is_fixed() => {
                Some((sparse[rule.children[child].nonterminal], piece.length.is_bounded()))
            }
            _ => None,
        });
        if let [first, .., last] = Vec::from_iter(children)[..]
            && !before.is_bounded()
            && !after.is_bounded()
        {
            let is_short = usize::from(first.1 || last.1);
            skips[0][is_short] += usize::from(last.0);
            skips[1][is_short] += usize::from(first.0);
        }
    }
    let anchored = |side: fn(&Shape) -> Bounds| {
        shapes.iter().filter(|shapes| side(&shapes[track]).is_fixed()).count()
    };
    (skips[1], anchored(|shape| shape.after)).cmp(&(skips[0], anchored(|shape| shape.before)))
}
