//! A view of one node of a derivation.

use super::Item;
use super::flat::Flat;
use crate::grammar::{Kind, Term};
use crate::language::{Grammar, OneTrack, Region, Scene};
use alloc::{vec, vec::Vec};
use core::fmt;
use core::ops::Range;

/// A node of a [`Derivation`](super::Derivation), with all below it.
///
/// `SORT` says which enum [`Self::node`] gives: 0 is the sort of the start. The subtrees of
/// [`Self::children`] may be of any sort, and have no typed view.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
/// let (_, tree) = grammar.best(Viterbi, &["Mary", "sleeps"])?;
/// let verb_phrase = tree.root().children().last().unwrap();
/// assert_eq!((verb_phrase.rule(), verb_phrase.span()), (2, 1..2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Subtree<'d, G: Grammar + 'd, const SORT: usize = 0> {
    scene: Scene<'d, 'd, G>,
    objects: &'d [G::Object],
    flat: &'d Flat,
    node: usize,
    /// The term of the node's rule that this is: 0, unless it is a nested operator.
    term: usize,
}

/// A grammar that has an enum for the sort with this number, which [`Subtree::node`] gives.
///
/// `wrtg!` implements it for each sort of a grammar. The start's sort has the number 0.
///
/// ```
/// # use wrtg::*;
/// fn top<'d, G: Typed<0>>(tree: &'d Derivation<'_, G>) -> G::Node<'d> {
///     tree.root().node()
/// }
/// ```
pub trait Typed<const SORT: usize>: Grammar {
    /// The enum, with a variant for each operator of the sort.
    type Node<'d>
    where
        Self: 'd;

    /// The variant for an operator, or for a plain production.
    #[doc(hidden)]
    fn node(operator: Option<usize>, arguments: Arguments<'_, Self>) -> Self::Node<'_>;
}

impl<G: Grammar, const SORT: usize> Clone for Subtree<'_, G, SORT> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Grammar, const SORT: usize> Copy for Subtree<'_, G, SORT> {}

impl<'d, G: Grammar, const SORT: usize> Subtree<'d, G, SORT> {
    pub(super) fn new(
        scene: Scene<'d, 'd, G>,
        objects: &'d [G::Object],
        flat: &'d Flat,
        node: usize,
    ) -> Self {
        Self { scene, objects, flat, node, term: 0 }
    }

    fn at<const S: usize>(self, node: usize, term: usize) -> Subtree<'d, G, S> {
        Subtree { scene: self.scene, objects: self.objects, flat: self.flat, node, term }
    }

    fn written(self) -> &'d crate::grammar::Rule {
        &self.scene.grammar.model().rules[self.flat.rule(self.node)]
    }

    /// Its operator with the arguments, as the enum that `wrtg!` made for its sort. Rules that
    /// only hand an answer on are passed through.
    ///
    /// ```
    /// # use wrtg::*;
    /// wrtg! {
    ///     grammar Sums for str { S -> add(S, '+', S) | digit('0'..='9'); }
    /// }
    /// let (_, tree) = Sums.best(Recognize, "1+2")?;
    /// let SumsNode::Add(_, '+', right) = tree.root().node() else { panic!() };
    /// assert!(matches!(right.node(), SumsNode::Digit('2')));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn node(mut self) -> <G as Typed<SORT>>::Node<'d>
    where
        G: Typed<SORT>,
    {
        while self.written().kind == Kind::Chain {
            self.node += 1;
        }
        let operator = match self.written().terms.get(self.term) {
            Some(&Term::Operator(operator, _)) => Some(operator),
            _ => None,
        };
        <G as Typed<SORT>>::node(operator, Arguments(self.at(self.node, self.term + 1)))
    }

    /// The number of its rule.
    pub fn rule(self) -> usize {
        self.flat.rule(self.node).index()
    }

    /// Its nonterminal and what that covers. For a nested operator, those of its rule.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// let (_, tree) = grammar.best(Viterbi, &["Mary", "sleeps"])?;
    /// assert_eq!(tree.root().item().nonterminal(), "S");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn item(self) -> Item<'d, G> {
        Item::new(
            self.scene.grammar.model(),
            self.objects,
            self.written().lhs,
            self.flat.places(self.node),
        )
    }

    /// The positions that its item covers on the first track.
    pub fn span(self) -> Range<usize> {
        self.item().span()
    }

    /// The tokens of [`Self::span`], in a grammar of one track.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// let (_, tree) = grammar.best(Viterbi, &["Mary", "sleeps"])?;
    /// assert_eq!(*tree.root().region(), ["Mary", "sleeps"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn region(self) -> Region<'d, G::Track<'d>>
    where
        G: OneTrack,
    {
        self.scene.region(G::track(self.scene.input), 0, [self.span().start, self.span().end])
    }

    /// The subtrees of the nonterminals of its rule.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// let (_, tree) = grammar.best(Viterbi, &["Mary", "sleeps"])?;
    /// assert!(tree.root().children().map(|child| child.span()).eq([0..1, 1..2]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn children(self) -> impl Iterator<Item = Subtree<'d, G, { usize::MAX }>> {
        let (model, mut open) = (self.scene.grammar.model(), vec![self.node]);
        core::iter::from_fn(move || {
            loop {
                let node = open.pop()?;
                if node != self.node && model.is_user_rule(self.flat.rule(node)) {
                    return Some(self.at(node, 0));
                }
                open.extend(self.flat.children(model, node).collect::<Vec<_>>().into_iter().rev());
            }
        })
    }
}

impl<G: Grammar, const SORT: usize> fmt::Debug for Subtree<'_, G, SORT> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} by rule {}", self.item(), self.rule())
    }
}

/// The arguments of an operator, to be taken in order.
pub struct Arguments<'d, G: Grammar + 'd>(Subtree<'d, G>);

impl<'d, G: Grammar> Arguments<'d, G> {
    /// The grammar and its input.
    pub fn scene(&self) -> Scene<'d, 'd, G> {
        self.0.scene
    }

    /// Steps over the next argument, and gives its first term.
    fn take(&mut self) -> Term {
        let (terms, mut missing) = (&self.0.written().terms, 1);
        let first = terms[self.0.term];
        while missing > 0 {
            missing = missing - 1
                + if let Term::Operator(_, arity) = terms[self.0.term] { arity } else { 0 };
            self.0.term += 1;
        }
        first
    }

    /// The next argument, which is an answer.
    pub fn subtree<const SORT: usize>(&mut self) -> Subtree<'d, G, SORT> {
        let Subtree { scene, flat, node, term, .. } = self.0;
        let child = match self.take() {
            Term::Child(child) => flat.children(scene.grammar.model(), node).nth(child),
            _ => None,
        };
        child.map_or(self.0.at(node, term), |child| self.0.at(child, 0))
    }

    /// The next argument, which is no answer: its track and its span. In place of a span, a leaf
    /// has its number and an index its value.
    pub fn terminal(&mut self) -> (usize, [usize; 2]) {
        let places = self.0.flat.places(self.0.node);
        match self.take() {
            Term::Piece(piece) => {
                let piece = &self.0.written().pieces[piece];
                (
                    self.0.scene.grammar.model().track(piece.component),
                    [piece.start.at(places), piece.end.at(places)],
                )
            }
            Term::Leaf(place) | Term::Index(place) => (0, [places[place]; 2]),
            _ => unreachable!("the signature has a terminal here"),
        }
    }
}
