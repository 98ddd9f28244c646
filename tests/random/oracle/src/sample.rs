//! Inputs.

use crate::grammar::{Argument, Grammar, Input, Layout};
use fastrand::Rng;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sample {
    /// The tokens of each track, or the labels of a tree in preorder.
    pub tracks: Vec<Vec<u8>>,
    /// In a tree, the number of children of each node.
    pub arities: Vec<usize>,
    /// In the language of numbers, the language's seed and the object.
    pub number: (u32, u32),
}

/// For each component its tokens, each with its number of children.
type Yield = Vec<Vec<(u8, usize)>>;

impl Sample {
    pub(crate) fn random(lengths: &[usize], rng: &mut Rng) -> Self {
        let track = |&length: &usize| (0..length).map(|_| rng.u8(..4)).collect();
        Self { tracks: lengths.iter().map(track).collect(), ..Self::default() }
    }

    /// The empty input at first; then mostly yields of the grammar, its guards and lengths aside.
    pub(crate) fn small(grammar: &Grammar, attempt: usize, rng: &mut Rng) -> Option<Self> {
        let longest = match grammar.input {
            Input::Numbers => {
                return Some(Self { number: (rng.u32(..), rng.u32(..9)), ..Self::default() });
            }
            Input::Tree => 24,
            Input::Tracks(_) => 12 / grammar.tracks(),
        };
        if grammar.input != Input::Tree && attempt.is_multiple_of(4) {
            let most = attempt.min(longest * 3 / 4);
            let lengths: Vec<usize> = (0..grammar.tracks()).map(|_| rng.usize(..=most)).collect();
            return Some(Self::random(&lengths, rng));
        }
        let derived = derive(grammar, 0, &mut 16, rng)?;
        let mut tracks: Vec<Vec<u8>> =
            derived.iter().map(|track| track.iter().map(|token| token.0).collect()).collect();
        if attempt % 4 == 1 && !tracks[0].is_empty() {
            let at = rng.usize(..tracks[0].len());
            tracks[0][at] = rng.u8(..4);
        }
        let arities = derived[0].iter().map(|token| token.1).collect();
        let is_small = tracks.iter().all(|track| track.len() <= longest);
        let arities = if grammar.input == Input::Tree { arities } else { Vec::new() };
        is_small.then_some(Self { tracks, arities, number: (0, 0) })
    }

    /// In a tree, the position after the subtree at `node`.
    pub(crate) fn end(&self, node: usize) -> usize {
        (0..self.arities[node]).fold(node + 1, |child, _| self.end(child))
    }
}

/// The yield of a random derivation of at most `fuel` rules.
fn derive(grammar: &Grammar, lhs: usize, fuel: &mut usize, rng: &mut Rng) -> Option<Yield> {
    *fuel = fuel.checked_sub(1)?;
    let rules: Vec<_> = grammar.rules.iter().filter(|rule| rule.lhs == lhs).collect();
    let [a, b] = [rng.choice(&rules)?, rng.choice(&rules)?];
    let rule = if (a.children().count() > b.children().count()) == (*fuel > 12) { a } else { b };
    let mut parts = Vec::new();
    for (at, argument) in rule.arguments.iter().enumerate() {
        let arity = if let Layout::Tree(tree) = &rule.layout { tree.arity(at) } else { None };
        let tokens = match argument {
            Argument::Child(child, _) => {
                parts.push(derive(grammar, *child, fuel, rng)?);
                continue;
            }
            Argument::Token(_, tokens) => vec![rng.u8(tokens.clone())],
            Argument::Literal(token) => vec![*token],
            Argument::Region(_, lengths) => {
                let length = (lengths.start() + rng.usize(..2)).min(*lengths.end());
                (0..length).map(|_| rng.u8(..4)).collect()
            }
            Argument::Index(_) => Vec::new(),
            Argument::Leaf => return None,
        };
        parts.push(vec![tokens.into_iter().map(|token| (token, arity.unwrap_or(0))).collect()]);
    }
    let component = |pieces: Vec<(usize, usize)>| {
        pieces.into_iter().flat_map(|(at, part)| parts[at][part].clone()).collect()
    };
    Some(grammar.pieces(rule).into_iter().map(component).collect())
}
