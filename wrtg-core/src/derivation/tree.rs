//! A derivation as users hold it.

use super::dot::DotWriter;
use super::flat::Flat;
use super::parts::{ChildOrToken, parts, spell};
use super::{Item, Subtree};
use crate::const_if::const_if;
use crate::engine::ParsedInput;
use crate::fixpoint::Job;
use crate::grammar::{Kind, Language};
use crate::language::{Escaped, Grammar, Spelled};
use crate::run::Settings;
use crate::weight::{Algebra, AlgebraTypes, Monoid};
use alloc::{string::ToString, sync::Arc, vec, vec::Vec};
use core::fmt::{self, Display};

/// One derivation of an input. It borrows the grammar and the input, but not the parser.
///
/// It is stored flat, so no depth troubles the call stack. Two are equal if they apply the same
/// rules in the same places.
///
/// `Display` prints its tree of operators.
///
/// ```
/// # use wrtg::*;
/// wrtg! {
///     grammar Sums for str { S -> add(S, '+', S) | digit('0'..='9'); }
///     algebra Value for Sums -> Max<u32> { add(x, _, y) => x + y, digit(d) => d as u32 - '0' as u32 }
/// }
/// let (_, tree) = Sums.best(Value, "1+2")?;
/// assert_eq!(tree.to_string(), "add(digit(1), +, digit(2))");
/// assert_eq!(tree.bracketed().to_string(), "(S (S 1) + (S 2))");
/// assert_eq!(tree.eval(Value), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Derivation<'a, G: Grammar> {
    pub(super) subject: Arc<ParsedInput<'a, G>>,
    pub(super) flat: Flat,
}

/// What a walk over a derivation meets. The helpers of binarisation are left out.
pub(super) enum WalkEvent {
    Open(usize),
    Token(usize, usize),
    Close,
}

impl<'a, G: Grammar> Derivation<'a, G> {
    pub(super) fn new(subject: &Arc<ParsedInput<'a, G>>, flat: Flat) -> Self {
        Self { subject: Arc::clone(subject), flat }
    }

    /// The whole tree.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// let (_, tree) = grammar.best(Viterbi, &["Mary", "sleeps"])?;
    /// assert_eq!(tree.root().item().to_string(), "S[0..2]");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn root(&self) -> Subtree<'_, G> {
        Subtree::new(self.subject.unlimited(), &self.subject.objects, &self.flat, 0)
    }

    /// All its subtrees, in preorder.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// let (_, tree) = grammar.best(Viterbi, &["Mary", "sleeps"])?;
    /// let names: Vec<&str> = tree.subtrees().map(|subtree| subtree.item().nonterminal()).collect();
    /// assert_eq!(names, ["S", "NP", "VP"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn subtrees(&self) -> impl Iterator<Item = Subtree<'_, G, { usize::MAX }>> {
        let (model, scene) = (self.subject.grammar.model(), self.subject.unlimited());
        let nodes = (0..self.flat.len()).filter(|&node| model.is_user_rule(self.flat.rule(node)));
        nodes.map(move |node| Subtree::new(scene, &self.subject.objects, &self.flat, node))
    }

    /// The numbers of its rules in preorder. Rules count from 0 in the order of declaration.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// let (_, tree) = grammar.best(Viterbi, &["Mary", "sleeps"])?;
    /// assert!(tree.rules().eq([0, 1, 2]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rules(&self) -> impl Iterator<Item = usize> {
        self.subtrees().map(Subtree::rule)
    }

    /// Its value in any algebra.
    ///
    /// For an operator algebra that is the answer itself. For a semiring or a product it is a
    /// `Result`, as from `parse`, since a probability may underflow.
    ///
    /// # Panics
    /// If a `#[checked]` operator algebra overflows, since its answer has no room for an error.
    /// In a product, such as `Both(algebra, Recognize)`, that is [`Error::Overflow`](crate::Error::Overflow).
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// let verb = grammar.derivation([1, 3], &["flies"])?;
    /// assert_eq!(verb.eval(Viterbi), Ok(0.25));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn eval<A>(&self, algebra: A) -> <A as AlgebraTypes<G>>::Evaluated
    where
        A: Algebra<G>,
    {
        let meter = crate::run::Meter::new(usize::MAX);
        let job = Job {
            scene: self.subject.scene(&meter),
            algebra: &algebra,
            settings: &Settings::default(),
        };
        let checked = A::Monoid::check(&algebra, self.subject.grammar.model());
        let value = const_if!(
            A::Monoid::IS_UNIQUE => {
                checked.and_then(|()| self.flat.build_answer(&job).ok_or(crate::run::OVERFLOW))
            },
            else checked.map(|()| self.flat.weigh(&job)),
        );
        A::Monoid::single(&algebra, meter.check().and(value))
    }

    pub(super) fn events(&self) -> impl Iterator<Item = WalkEvent> {
        let model = self.subject.grammar.model();
        let mut open = vec![Some(ChildOrToken::Child(0))];
        core::iter::from_fn(move || {
            loop {
                let node = match open.pop()? {
                    None => return Some(WalkEvent::Close),
                    Some(ChildOrToken::Token(track, at)) => {
                        return Some(WalkEvent::Token(track, at));
                    }
                    Some(ChildOrToken::Child(node)) => node,
                };
                let (rule, children) =
                    (self.flat.rule(node), self.flat.children(model, node).collect::<Vec<_>>());
                let is_shown = model.rules[rule].kind != Kind::Helper;
                open.extend(is_shown.then_some(None));
                open.extend(
                    parts(model, rule, self.flat.places(node), |at| children[at])
                        .into_iter()
                        .rev()
                        .map(Some),
                );
                if is_shown {
                    return Some(WalkEvent::Open(node));
                }
            }
        })
    }

    pub(super) fn item(&self, node: usize) -> Item<'_, G> {
        let lhs = self.subject.grammar.model().rules[self.flat.rule(node)].lhs;
        Item::of(&self.subject, lhs, self.flat.places(node))
    }
}

impl<G: Spelled> Derivation<'_, G> {
    /// The tree of nonterminals and tokens as a treebank writes it: `(S (NP Mary) (VP sleeps))`.
    ///
    /// A backslash stands before each bracket, blank and backslash in a label, and an empty one is
    /// `\e`. Where constituents can be discontinuous a token has its position, as in `2=up`; on
    /// several tracks it has its track, as in `1:A`. A member of a family has its indices, as
    /// in `State[1]`.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// let (_, tree) = grammar.best(Viterbi, &["Mary", "sleeps"])?;
    /// assert_eq!(tree.bracketed().to_string(), "(S (NP Mary) (VP sleeps))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn bracketed(&self) -> impl Display {
        fmt::from_fn(move |f| {
            let (model, scene) = (self.subject.grammar.model(), self.subject.unlimited());
            let is_discontinuous = model.language == Language::Strings && model.fan_out > 1;
            for (index, event) in self.events().enumerate() {
                match event {
                    WalkEvent::Open(node) => {
                        let name = Escaped(self.item(node).label().to_string());
                        write!(f, "{}({name}", if index > 0 { " " } else { "" })?;
                    }
                    WalkEvent::Token(track, at) => match Escaped(spell(&scene, track, at)?) {
                        token if model.tracks > 1 => write!(f, " {track}:{token}")?,
                        token if is_discontinuous => write!(f, " {at}={token}")?,
                        token => write!(f, " {token}")?,
                    },
                    WalkEvent::Close => f.write_str(")")?,
                }
            }
            Ok(())
        })
    }

    /// The tree in Graphviz's DOT language.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// let (_, tree) = grammar.best(Viterbi, &["Mary", "sleeps"])?;
    /// assert!(tree.dot().to_string().starts_with("digraph"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn dot(&self) -> impl Display {
        fmt::from_fn(move |f| {
            let (model, scene) = (self.subject.grammar.model(), self.subject.unlimited());
            let (mut dot, mut path) = (DotWriter::begin(f, "derivation")?, Vec::new());
            for (id, event) in self.events().enumerate() {
                let parent = path.last().copied();
                match event {
                    WalkEvent::Open(node) => {
                        let rule = crate::RuleInfo { model, id: self.flat.rule(node) };
                        dot.item(id, self.item(node), rule.operator())?;
                        path.push(id);
                    }
                    WalkEvent::Token(track, at) => dot.token(id, &spell(&scene, track, at)?)?,
                    WalkEvent::Close => {
                        path.pop();
                        continue;
                    }
                }
                parent.map_or(Ok(()), |parent| dot.edge(parent, id))?;
            }
            dot.end()
        })
    }
}

impl<G: Grammar> Clone for Derivation<'_, G> {
    fn clone(&self) -> Self {
        Self::new(&self.subject, self.flat.clone())
    }
}

impl<'b, G: Grammar> PartialEq<Derivation<'b, G>> for Derivation<'_, G> {
    fn eq(&self, other: &Derivation<'b, G>) -> bool {
        // Objects and leaves are numbered in the order in which a parse meets them.
        let is_custom = self.subject.grammar.model().language == Language::Custom;
        let is_same = |node: usize| match (self.flat.places(node), other.flat.places(node)) {
            (a, b) if is_custom => {
                a[1] == b[1]
                    && self.subject.objects[a[0]] == other.subject.objects[b[0]]
                    && self.item(node).indices() == other.item(node).indices()
            }
            (a, b) => a == b,
        };
        self.flat.len() == other.flat.len()
            && (0..self.flat.len())
                .all(|node| self.flat.rule(node) == other.flat.rule(node) && is_same(node))
    }
}

impl<G: Grammar> Eq for Derivation<'_, G> {}

impl<G: Grammar> fmt::Debug for Derivation<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Derivation")?;
        f.debug_list().entries(self.subtrees()).finish()
    }
}
