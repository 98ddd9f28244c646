//! A grammar as plain data.

use crate::expression::{Names, Pick, Test};
use std::ops::{Range, RangeInclusive};

pub type Lengths = RangeInclusive<usize>;

/// The greatest length, which stands for no bound.
pub const ENDLESS: usize = 1 << 20;
pub const ANY: Lengths = 0..=ENDLESS;

#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    /// For each track, whether it is a `str`.
    Tracks(Vec<bool>),
    Tree,
    /// A user's language, whose objects are numbers.
    Numbers,
}

#[derive(Clone, Debug)]
pub struct Grammar {
    pub input: Input,
    pub nonterminals: Vec<Nonterminal>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// Whether it has the second sort.
    pub is_aside: bool,
    /// Whether each of its rules reads a token.
    pub is_solid: bool,
    pub components: usize,
    /// The range of each of its indices.
    pub ranges: Vec<Range<usize>>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub lhs: usize,
    pub form: Form,
    pub arguments: Vec<Argument>,
    pub layout: Layout,
    /// The indices of its children, child by child.
    pub picks: Vec<Pick>,
    /// The conjuncts of its guard.
    pub guard: Vec<Test>,
    pub weight: Weight,
    /// What each part of a computed weight looks at, and whether they are added or multiplied.
    pub parts: Vec<Names>,
    pub is_sum: bool,
    /// The terminals that the operators do not look at.
    pub ignored: Names,
    /// The arguments whose least length is an expression, and those whose greatest is.
    pub hidden: [Names; 2],
}

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// With the arguments that a nested operator takes, if there is one.
    Operator(Option<Range<usize>>),
    Chain,
    Plain,
}

#[derive(Clone, Debug)]
pub enum Argument {
    Child(usize, Lengths),
    /// A track, and the tokens that match.
    Token(usize, RangeInclusive<u8>),
    Region(usize, Lengths),
    /// A token that only the layout holds. These come after all other arguments.
    Literal(u8),
    Leaf,
    /// The index that has this name.
    Index(usize),
}

/// An argument, and one of its components.
pub type Piece = (usize, usize);

#[derive(Clone, Debug)]
pub enum Layout {
    Concatenation,
    Tuple(Vec<Vec<Piece>>),
    Tree(Pattern),
}

/// An elementary tree of a TAG. The numbers are those of arguments.
#[derive(Clone, Debug)]
pub enum Pattern {
    Foot,
    Substitute(usize),
    Adjoin(usize, Box<Pattern>),
    /// On strings an inner node has no argument, and without children it is `()`.
    Label(Option<usize>, Vec<Pattern>),
}

#[derive(Clone, Copy, Debug)]
pub enum Weight {
    One,
    Constant(f64),
    /// An expression of at most this value.
    Computed(f64),
}

impl Grammar {
    pub fn tracks(&self) -> usize {
        if let Input::Tracks(tracks) = &self.input { tracks.len() } else { 1 }
    }

    pub fn has_plain_rules(&self) -> bool {
        self.rules.iter().any(|rule| rule.form == Form::Plain)
    }

    /// What stands in each component of a rule, from left to right; for a tree, in preorder.
    pub(crate) fn pieces(&self, rule: &Rule) -> Vec<Vec<Piece>> {
        let concatenated = |component: usize| {
            let piece = |(at, argument): (usize, &Argument)| match *argument {
                Argument::Token(track, _) | Argument::Region(track, _) => {
                    (track == component).then_some((at, 0))
                }
                Argument::Index(_) => None,
                _ => Some((at, component)),
            };
            rule.arguments.iter().enumerate().filter_map(piece).collect()
        };
        match &rule.layout {
            Layout::Concatenation => {
                (0..self.nonterminals[rule.lhs].components).map(concatenated).collect()
            }
            Layout::Tuple(components) => components.clone(),
            Layout::Tree(pattern) => {
                let mut components = vec![vec![]];
                pattern.flatten(&mut components);
                components
            }
        }
    }
}

impl Rule {
    /// The names that its guard, its weight and its picks look at, or its operators get as indices.
    pub(crate) fn watched(&self) -> Names {
        let is_computed = matches!(self.weight, Weight::Computed(_));
        let parts = self.parts.iter().copied().filter(|_| is_computed);
        let handed = self.arguments.iter().map(|argument| match argument {
            Argument::Index(name) => 1 << name,
            _ => 0,
        });
        let (tests, picks) =
            (self.guard.iter().map(Test::names), self.picks.iter().map(Pick::names));
        parts.chain(handed).chain(tests).chain(picks).fold(0, |all, names| all | names)
    }

    /// The greatest value of each part of a computed weight that is at most `greatest`.
    pub(crate) fn greatest_parts(&self, greatest: f64) -> impl Iterator<Item = (Names, f64)> {
        self.parts.iter().enumerate().map(move |(at, &names)| match self.is_sum {
            true => (names, greatest / self.parts.len() as f64),
            false => (names, if at == 0 { greatest } else { 1.0 }),
        })
    }

    /// Whether a user's language supplies this parameter of an operator.
    pub(crate) fn is_supplied(&self, parameter: Option<usize>) -> bool {
        parameter.is_none_or(|at| !matches!(self.arguments[at], Argument::Index(_)))
    }

    pub fn children(&self) -> impl Iterator<Item = usize> {
        self.arguments.iter().filter_map(|argument| match argument {
            Argument::Child(child, _) => Some(*child),
            _ => None,
        })
    }

    /// The operators of the rule with this number, the inner one first: the salt of each, and its
    /// parameters. `None` is the result of the inner one.
    pub(crate) fn operators(&self, number: usize) -> Vec<(u32, Vec<Option<usize>>)> {
        let count = self.arguments.iter().filter(|a| !matches!(a, Argument::Literal(_))).count();
        let salt = 2 * number as u32;
        match &self.form {
            Form::Operator(None) => vec![(salt, (0..count).map(Some).collect())],
            Form::Operator(Some(inner)) => {
                let (before, after) = ((0..inner.start).map(Some), (inner.end..count).map(Some));
                let outer = before.chain([None]).chain(after).collect();
                vec![(salt + 1, inner.clone().map(Some).collect()), (salt, outer)]
            }
            Form::Chain | Form::Plain => Vec::new(),
        }
    }
}

impl Pattern {
    fn flatten(&self, components: &mut Vec<Vec<Piece>>) {
        let push = |to: &mut Vec<Vec<Piece>>, piece| to.last_mut().unwrap().push(piece);
        match self {
            Self::Foot => components.push(Vec::new()),
            Self::Substitute(site) => push(components, (*site, 0)),
            Self::Adjoin(site, below) => {
                push(components, (*site, 0));
                below.flatten(components);
                push(components, (*site, 1));
            }
            Self::Label(label, children) => {
                label.iter().for_each(|&label| push(components, (label, 0)));
                children.iter().for_each(|child| child.flatten(components));
            }
        }
    }

    /// The number of children of the node that has this argument as its label.
    pub(crate) fn arity(&self, argument: usize) -> Option<usize> {
        match self {
            Self::Label(label, children) if *label == Some(argument) => Some(children.len()),
            Self::Label(_, children) => children.iter().find_map(|child| child.arity(argument)),
            Self::Adjoin(_, below) => below.arity(argument),
            Self::Foot | Self::Substitute(_) => None,
        }
    }
}
