//! How long items can be, where the lengths of pieces are expressions that only the run knows.

use super::plan::MOST_SWEPT;
use super::window::Window;
use crate::grammar::{Interval, MOST_TRACKS, Model, NonterminalId, Piece, PieceSymbol, Rule};

/// A grammar of at most [`MOST_SWEPT`] nonterminals, with the values of its ranges.
pub(super) struct Lengths<'r> {
    pub model: &'static Model,
    pub range: &'r dyn Fn(usize) -> Interval,
}

/// The nonterminal that covers a piece, if one does.
fn child(rule: &Rule, piece: &Piece) -> Option<NonterminalId> {
    match piece.symbol {
        PieceSymbol::Child(child, _) => Some(rule.children[child].nonterminal),
        _ => None,
    }
}

impl Lengths<'_> {
    /// The longest item of each nonterminal on tracks of so many tokens, if a length is an expression.
    pub fn longest(&self, tokens: [i64; MOST_TRACKS]) -> Option<[[i64; MOST_SWEPT]; MOST_TRACKS]> {
        self.rules()
            .any(|rule| rule.pieces.iter().any(|piece| piece.range.is_some()))
            .then(|| core::array::from_fn(|track| self.longest_on(track, tokens[track])))
    }

    /// How many columns back a nonterminal's table is read, given the longest items on the first track.
    pub fn lookback(&self, table: usize, longest: &[i64], is_mirrored: bool) -> Option<usize> {
        // The tables of the nonterminals come first, under their numbers.
        let (nonterminal, mut most) = (NonterminalId::new(table), 0);
        for rule in self.rules() {
            let pieces = &rule.pieces[..rule.pieces.partition_point(|piece| piece.component == 0)];
            for at in (0..pieces.len()).filter(|&at| child(rule, &pieces[at]) == Some(nonterminal))
            {
                let later = if is_mirrored { &pieces[..at] } else { &pieces[at + 1..] };
                most = most.max(self.total(rule, later.iter(), longest).min(longest[rule.lhs]));
            }
        }
        usize::try_from(most).ok().filter(|_| table < self.model.nonterminals.len())
    }

    /// The rules that can take part in a derivation.
    fn rules(&self) -> impl Iterator<Item = &'static Rule> {
        let model = self.model;
        model.nonterminals.iter().flat_map(|n| n.rules.iter()).map(|&rule| &model.rules[rule])
    }

    /// The greatest length of a piece by itself.
    fn most(&self, piece: &Piece) -> i64 {
        let range = piece.range.map_or(Interval::ALL, self.range);
        Window::of_bounds(piece.length).last.min(Window::of_lengths(range).last).max(0)
    }

    /// The longest item of each nonterminal: no longer than its parents allow, nor than its rules
    /// can make it.
    fn longest_on(&self, track: usize, tokens: i64) -> [i64; MOST_SWEPT] {
        let (model, mut longest) = (self.model, [0; MOST_SWEPT]);
        if track >= model.tracks {
            return longest;
        }
        let pieces = |rule: &'static Rule| rule.pieces.iter().filter(move |p| p.component == track);
        longest[model.start] = tokens;
        for _ in 0..model.nonterminals.len() {
            for rule in self.rules() {
                for (piece, child) in pieces(rule).filter_map(|p| Some((p, child(rule, p)?))) {
                    longest[child] = longest[child].max(longest[rule.lhs].min(self.most(piece)));
                }
            }
        }
        for _ in 0..model.nonterminals.len() {
            for (at, nonterminal) in model.nonterminals.iter().enumerate() {
                let rules = nonterminal.rules.iter().map(|&rule| &model.rules[rule]);
                let made = rules.map(|rule| self.total(rule, pieces(rule), &longest)).max();
                longest[at] = longest[at].min(made.unwrap_or(0));
            }
        }
        longest
    }

    /// The greatest length of some pieces together.
    fn total<'p>(
        &self,
        rule: &Rule,
        pieces: impl Iterator<Item = &'p Piece>,
        longest: &[i64],
    ) -> i64 {
        let limit = |piece: &Piece| child(rule, piece).map_or(Window::FAR, |child| longest[child]);
        pieces.map(|piece| self.most(piece).min(limit(piece))).sum()
    }
}
