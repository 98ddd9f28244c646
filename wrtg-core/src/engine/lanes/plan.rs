//! What the macro tells the engine about a grammar.
//!
//! All positions here count in the direction in which items grow: from the start of a track, or
//! from its end if the track is *mirrored*. Each pair is for the rows, then for the columns.

use crate::grammar::{Bounds, NonterminalId, RuleId};
use crate::language::{Grammar, Scene};
use crate::weight::Stripe;

/// The most tokens of one track that a step reads from its lane's copy.
pub const WIDEST_WINDOW: usize = 16;

/// The plan for one grammar.
#[derive(Debug)]
pub struct LanesPlan {
    /// Which tracks are mirrored.
    pub mirrored: [bool; 2],
    /// What a cell holds.
    pub planes: &'static [Plane],
    /// How a cell is computed, in order.
    pub steps: &'static [Step],
    /// The steps that have a rule, in the order in which those were written.
    pub written: &'static [usize],
    /// How far back a step looks at most; at least 1.
    pub reach: [usize; 2],
    /// The distinct cells that inner steps read, other than their own, by how far back they lie.
    pub backs: &'static [[usize; 2]],
    /// The rows and columns before the inner cells.
    pub leading: [usize; 2],
    /// The rows and columns after them.
    pub trailing: [usize; 2],
    /// How many tokens before an inner cell its steps read.
    pub window: [usize; 2],
    /// Whether tokens of the second track can have a [code](TwoTracks::code).
    pub has_codes: bool,
    /// Whether the start has no plane, and each of its rules gathers in one of its own.
    pub gathers: bool,
    /// Whether the vector loops are compiled in a debug build too, for a test of them.
    pub is_tested: bool,
}

/// One of the values of a cell.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    /// What it is the value of.
    pub subject: PlaneContent,
    /// Which inner cells have it.
    pub presence: Presence,
    /// How far back the steps that read it look.
    pub reach: [usize; 2],
    /// How many tokens can follow it in a derivation of the whole input.
    pub after: [usize; 2],
}

/// What a plane holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlaneContent {
    /// The items of this nonterminal.
    Nonterminal(NonterminalId),
    /// The sum of the instances of this rule of the start whose child ends in the cell, or further
    /// left in its row.
    Gathered(RuleId),
}

/// Which inner cells have a value in a plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    /// Each whose neighbours have theirs in all such planes. Away from the edge of a band that is
    /// each.
    Always,
    /// Only the input can tell.
    Sometimes,
    /// None.
    Never,
}

/// One summand of a plane's value.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The plane that it adds to.
    pub plane: usize,
    /// Its rule. Without one it hands on its child.
    pub rule: Option<RuleId>,
    /// The plane of its child.
    pub child: Option<usize>,
    /// How far back the child lies.
    pub back: [usize; 2],
    /// The cells in which it applies, by the tokens before them.
    pub before: [Bounds; 2],
    /// The same, by the tokens after them.
    pub after: [Bounds; 2],
    /// Whether it applies in the inner cells. It does so in all or in none.
    pub is_inner: bool,
    /// Whether it is the left operand of ⊕. A sum starts with a step that no guard can refuse, and
    /// those that were written before that step come after it.
    pub is_leftward: bool,
    /// Whether all its tokens lie in the plan's window.
    pub is_windowed: bool,
    /// Its token patterns and its guard.
    pub guard: Option<Formula>,
    /// Its weight, if that is an expression.
    pub weight: Option<Formula>,
}

/// An expression in a rule.
#[derive(Clone, Copy, Debug)]
pub struct Formula {
    /// The rule's pieces that it names, each as a bit.
    pub pieces: u64,
    /// Whether it indexes or calls.
    pub is_costly: bool,
}

impl Plane {
    /// Whether some inner cell can have it.
    #[inline(always)]
    pub(super) const fn is_inner(&self) -> bool {
        !matches!(self.presence, Presence::Never)
    }

    /// Whether it is read further away than in the cell below, so that registers will not do.
    #[inline(always)]
    pub(super) const fn is_stored(&self) -> bool {
        self.is_inner() && (self.reach[0] > 1 || self.reach[1] > 0)
    }

    /// Whether it may be read after the next column has overwritten it.
    #[inline(always)]
    pub(super) const fn has_history(&self) -> bool {
        self.is_inner() && (self.reach[1] > 1 || (self.reach[0] > 1 && self.reach[1] > 0))
    }
}

impl Step {
    /// Whether its child lies further back than the three cells next to its own.
    #[inline(always)]
    pub const fn is_far(&self) -> bool {
        self.back[0] > 1 || self.back[1] > 1
    }
}

impl LanesPlan {
    /// How many columns before the last one a lane keeps, for the planes that have a history.
    #[inline(always)]
    pub(super) const fn history(&self) -> usize {
        let (mut columns, mut at) = (0, 0);
        while at < self.planes.len() {
            if self.planes[at].has_history() && self.planes[at].reach[1] > columns {
                columns = self.planes[at].reach[1];
            }
            at += 1;
        }
        columns
    }

    /// Whether only the input can tell if an inner cell has some value.
    #[inline(always)]
    pub(super) const fn has_flags(&self) -> bool {
        let mut at = 0;
        while at < self.planes.len() && !matches!(self.planes[at].presence, Presence::Sometimes) {
            at += 1;
        }
        at < self.planes.len()
    }

    /// Whether this is the last inner step of its plane.
    pub(super) const fn is_last_inner(&self, step: usize) -> bool {
        let mut later = step + 1;
        while later < self.steps.len() {
            if self.steps[later].is_inner && self.steps[later].plane == self.steps[step].plane {
                return false;
            }
            later += 1;
        }
        self.steps[step].is_inner
    }

    /// The plane of a nonterminal or of a rule that gathers, if it has one.
    pub(super) const fn plane_of(&self, subject: PlaneContent) -> Option<usize> {
        let mut plane = 0;
        while plane < self.planes.len() {
            let is_it = match (self.planes[plane].subject, subject) {
                (PlaneContent::Nonterminal(a), PlaneContent::Nonterminal(b)) => {
                    a.index() == b.index()
                }
                (PlaneContent::Gathered(a), PlaneContent::Gathered(b)) => a.index() == b.index(),
                _ => false,
            };
            if is_it {
                return Some(plane);
            }
            plane += 1;
        }
        None
    }
}

/// Flags that take no memory.
#[derive(Clone)]
pub struct AllPresent;

impl Stripe for AllPresent {
    type Item = bool;

    #[inline(always)]
    fn splat(_: &bool) -> Self {
        Self
    }

    #[inline(always)]
    fn get(&self, _: usize) -> bool {
        true
    }

    #[inline(always)]
    fn set(&mut self, _: usize, _: bool) {}

    #[inline(always)]
    fn shift_from(&mut self, _: &Self, _: core::ops::Range<usize>) {}
}

/// Something to do for each step of a plan.
pub trait EachStep {
    /// Does it for the step `S`, whose rule is `R` if it has one.
    fn step<const S: usize, const R: usize>(&mut self);
}

/// A grammar that has a [`LanesPlan`]. The macro implements it.
pub trait TwoTracks: Grammar {
    /// The plan.
    const PLAN: &'static LanesPlan;

    /// A token of the first track.
    type Down<'a>: Copy
    where
        Self: 'a;
    /// A token of the second.
    type Across<'a>: Copy
    where
        Self: 'a;
    /// A token of the first track for each of `L` lanes.
    type DownStripe<'a, const L: usize>: Stripe<Item = Self::Down<'a>>
    where
        Self: 'a;
    /// The same for the second.
    type AcrossStripe<'a, const L: usize>: Stripe<Item = Self::Across<'a>>
    where
        Self: 'a;
    /// Whether each of `L` lanes has a value: [`AllPresent`] unless some plane can lack one.
    type Flags<const L: usize>: Stripe<Item = bool>;
    /// The tokens in the window of one cell: an array for each track.
    type Tokens<'a>
    where
        Self: 'a;

    /// Visits the steps.
    fn each_step(visitor: &mut impl EachStep);

    /// The tokens of both tracks.
    fn tracks<'s, 'a>(
        scene: &Scene<'s, 'a, Self>,
    ) -> (&'s [Self::Down<'a>], &'s [Self::Across<'a>])
    where
        Self: 'a;

    /// Where the first track of an input lies in memory.
    fn address<'a>(input: &Self::Input<'a>) -> usize
    where
        Self: 'a;

    /// A number that only equal tokens of the second track share, if the token has one.
    fn code<'a>(token: Self::Across<'a>) -> Option<u8>
    where
        Self: 'a;

    /// The same for the first track.
    fn down_code<'a>(token: Self::Down<'a>) -> Option<u8>
    where
        Self: 'a;

    /// The window whose tokens these functions give, from left to right.
    fn tokens<'a>(
        down: impl Fn(usize) -> Self::Down<'a>,
        across: impl Fn(usize) -> Self::Across<'a>,
    ) -> Self::Tokens<'a>
    where
        Self: 'a;

    /// A window as an input, and the characters of each track that is a string.
    fn as_input<'s, 'a: 's>(tokens: &'s Self::Tokens<'a>) -> (Self::Input<'s>, [&'s [char]; 2])
    where
        Self: 'a;
}
