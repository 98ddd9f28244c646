//! The intersection of a grammar and an input.

use super::Item;
use super::dot::DotWriter;
use super::parts::{ChildOrToken, parts, spell};
use super::trim::trim;
use crate::Error;
use crate::engine::{Estimate, ParsedInput, Request, Session};
use crate::fixpoint::{Graph, Instance, Job, Solver, Values};
use crate::grammar::ItemId;
use crate::language::{Grammar, Spelled};
use crate::run::{Meter, Settings};
use crate::weight::{Algebra, Monoid, Output, ValueAlgebra};
use alloc::{format, sync::Arc, vec, vec::Vec};
use core::fmt::{self, Display};

/// All derivations of an input, packed: a grammar whose nonterminals are items. Each of its rules
/// takes part in a derivation. It prints one rule per line, the start's first.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
/// let forest = grammar.parse(Intersection, &["Mary", "sleeps"])?;
/// assert_eq!(forest.to_string().lines().next(), Some("S[0..2] -> NP[0..1] VP[1..2]"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Forest<'a, G: Grammar> {
    subject: Arc<ParsedInput<'a, G>>,
    graph: Graph,
    /// The parser's memory limit and round limit.
    limits: (usize, usize),
}

/// A rule of a [`Forest`]: a rule of the grammar, in one place.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
/// let forest = grammar.parse(Intersection, &["Mary", "sleeps"])?;
/// let rule = forest.rules().next().unwrap();
/// assert_eq!((rule.number(), rule.item().span()), (0, 0..2));
/// assert!(rule.children().map(|item| item.nonterminal()).eq(["NP", "VP"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct ForestRule<'f, 'a, G: Grammar> {
    forest: &'f Forest<'a, G>,
    instance: Instance<'f>,
    parts: Vec<ChildOrToken<ItemId>>,
}

impl<'a, G: Grammar> Forest<'a, G> {
    pub(crate) fn new<A>(
        subject: Arc<ParsedInput<'a, G>>,
        session: Option<Session<'_, 'a, G, A>>,
        settings: &Settings<'_>,
    ) -> Result<Self, Error>
    where
        A: Algebra<G>,
    {
        let trimmed = session.map(|mut session| {
            let (job, deduction) = session.parts();
            trim(&job, deduction, |_, _| true)
        });
        let limits = (settings.memory_limit, settings.round_limit);
        Ok(Self { subject, graph: trimmed.transpose()?.unwrap_or_default(), limits })
    }

    /// Whether the input has no derivation.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// assert!(grammar.parse(Intersection, &["sleeps", "Mary"])?.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn is_empty(&self) -> bool {
        self.graph.len() == 0
    }

    /// The value of the input in any algebra, without parsing it again. A cycle under an algebra
    /// that is not closed is [`Error::Diverged`].
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// let forest = grammar.parse(Intersection, &["a"; 4])?;
    /// assert_eq!(forest.value(Count), Ok(5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn value<A>(&self, algebra: A) -> Result<Output<G, A>, Error>
    where
        A: ValueAlgebra<G>,
    {
        let (grammar, (memory_limit, round_limit)) = (self.subject.grammar, self.limits);
        A::Monoid::check(&algebra, grammar.model())?;
        let settings = Settings { memory_limit, round_limit, ..Settings::default() };
        let value = Request { grammar, algebra: &algebra, settings }.bracketed(
            |Request { algebra, settings, .. }| {
                let (meter, mut solver) = (Meter::new(memory_limit), Solver::default());
                let job = Job { scene: self.subject.scene(&meter), algebra: *algebra, settings };
                let value = Values::default().evaluate(
                    &job,
                    &mut solver,
                    &self.graph,
                    ItemId::new(0),
                    false,
                )?;
                Ok(Estimate { value, doubt: solver.delicate })
            },
        )?;
        A::Monoid::finish(&algebra, value)
    }

    fn item(&self, item: ItemId) -> Item<'_, G> {
        let instance = self.graph.instances.get(self.graph.range(item).start);
        Item::of(
            &self.subject,
            self.subject.grammar.model().rules[instance.rule].lhs,
            instance.places,
        )
    }

    fn is_helper(&self, item: ItemId) -> bool {
        self.graph
            .of(item)
            .next()
            .is_some_and(|instance| !self.subject.grammar.model().is_user_rule(instance.rule))
    }

    /// Its items, the start first.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// let forest = grammar.parse(Intersection, &["Mary", "sleeps"])?;
    /// assert_eq!(forest.items().next().unwrap().to_string(), "S[0..2]");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn items(&self) -> impl Iterator<Item = Item<'_, G>> {
        self.graph.items().filter(|&item| !self.is_helper(item)).map(|item| self.item(item))
    }

    /// Its rules, item by item. They are those of the user's grammar, so a long production can
    /// have far more of them than the forest takes to store.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// // Three words, two ways to pair neighbours, and two ways to split the whole.
    /// assert_eq!(grammar.parse(Intersection, &["a"; 3])?.rules().count(), 3 + 2 + 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rules(&self) -> impl Iterator<Item = ForestRule<'_, 'a, G>> {
        let model = self.subject.grammar.model();
        let parts_of =
            |i: Instance<'_>| parts(model, i.rule, i.places, |child| i.children.at(child));
        let instances =
            self.graph.instances.from(0).filter(|instance| model.is_user_rule(instance.rule));
        instances.flat_map(move |instance| {
            // Rules in the making: the parts that are done, and the others in reverse.
            let mut open =
                vec![(Vec::new(), parts_of(instance).into_iter().rev().collect::<Vec<_>>())];
            core::iter::from_fn(move || {
                loop {
                    let (mut parts, mut rest) = open.pop()?;
                    while let Some(part) = rest.pop_if(
                        |part| !matches!(*part, ChildOrToken::Child(item) if self.is_helper(item)),
                    ) {
                        parts.push(part);
                    }
                    let Some(ChildOrToken::Child(helper)) = rest.pop() else {
                        return Some(ForestRule { forest: self, instance, parts });
                    };
                    for way in self
                        .graph
                        .range(helper)
                        .rev()
                        .map(|at| parts_of(self.graph.instances.get(at)))
                    {
                        open.push((
                            parts.clone(),
                            rest.iter().copied().chain(way.into_iter().rev()).collect(),
                        ));
                    }
                }
            })
        })
    }
}

impl<G: Spelled> Forest<'_, G> {
    /// The forest in Graphviz's DOT language: a box for each item, and an oval for each rule.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// assert!(grammar.parse(Intersection, &["a"; 3])?.dot().to_string().starts_with("digraph"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn dot(&self) -> impl Display {
        fmt::from_fn(move |f| {
            let (model, scene) = (self.subject.grammar.model(), self.subject.unlimited());
            let (mut dot, mut ids) = (DotWriter::begin(f, "forest")?, self.graph.len()..);
            for item in self.graph.items().filter(|&item| !self.is_helper(item)) {
                dot.item(item.index(), self.item(item), None)?;
            }
            for rule in self.rules() {
                let (id, number) = (ids.next().unwrap_or(0), rule.instance.rule);
                let operator = crate::RuleInfo { model, id: number }.operator();
                dot.rule(
                    id,
                    &operator
                        .map_or(format!("{number}"), |operator| format!("{number}: {operator}")),
                )?;
                dot.edge(rule.instance.head.index(), id)?;
                for &part in &rule.parts {
                    match part {
                        ChildOrToken::Child(item) => dot.edge(id, item.index())?,
                        ChildOrToken::Token(track, at) => {
                            let token = ids.next().unwrap_or(0);
                            dot.token(token, &spell(&scene, track, at)?)?;
                            dot.edge(id, token)?;
                        }
                    }
                }
            }
            dot.end()
        })
    }
}

impl<'f, G: Grammar> ForestRule<'f, '_, G> {
    /// The number of the grammar's rule.
    pub fn number(&self) -> usize {
        self.instance.rule.index()
    }

    /// The item that it builds.
    pub fn item(&self) -> Item<'f, G> {
        self.forest.item(self.instance.head)
    }

    /// The items that it builds on, from left to right.
    pub fn children(&self) -> impl Iterator<Item = Item<'f, G>> {
        self.parts.iter().filter_map(|&part| {
            if let ChildOrToken::Child(item) = part { Some(self.forest.item(item)) } else { None }
        })
    }
}

/// Prints as `S[0..2] -> NP[0..1] 'sleeps'`, or as `S[0..2] -> f(NP[0..1], 'sleeps')`.
impl<G: Spelled> Display for ForestRule<'_, '_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (model, scene) = (self.forest.subject.grammar.model(), self.forest.subject.unlimited());
        let operator = crate::RuleInfo { model, id: self.instance.rule }.operator();
        let is_bracketed = operator.is_some() || self.parts.is_empty();
        write!(
            f,
            "{} -> {}{}",
            self.item(),
            operator.unwrap_or(""),
            if is_bracketed { "(" } else { "" }
        )?;
        for (index, &part) in self.parts.iter().enumerate() {
            f.write_str(if index == 0 {
                ""
            } else if is_bracketed {
                ", "
            } else {
                " "
            })?;
            match part {
                ChildOrToken::Child(item) => self.forest.item(item).fmt(f)?,
                ChildOrToken::Token(track, at) => {
                    write!(f, "'{}'", spell(&scene, track, at)?.escape_debug())?
                }
            }
        }
        f.write_str(if is_bracketed { ")" } else { "" })
    }
}

impl<G: Spelled> Display for Forest<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rules().try_for_each(|rule| writeln!(f, "{rule}"))
    }
}

impl<G: Grammar> fmt::Debug for ForestRule<'_, '_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} by rule {} from {:?}",
            self.item(),
            self.number(),
            self.children().collect::<Vec<_>>()
        )
    }
}

impl<G: Grammar> fmt::Debug for Forest<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Forest")?;
        f.debug_list().entries(self.items()).finish()
    }
}

impl<G: Grammar> Clone for Forest<'_, G> {
    fn clone(&self) -> Self {
        Self { subject: Arc::clone(&self.subject), graph: self.graph.clone(), limits: self.limits }
    }
}
