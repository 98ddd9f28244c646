//! What the engine asks of a grammar.

use super::super::interface::Offer;
use super::occasion::Occasion;
use super::plan::{Plan, TerminalId};
use super::reading::Task;
use super::tokens::{Classes, Description, Tokens};
use super::words;
use crate::grammar::Bounds;
use crate::grammar::{ANY, RuleId};
use crate::language::{Grammar, Scene};
use crate::run::Settings;
use alloc::{format, string::String, vec::Vec};
use core::fmt::Debug;
use core::ops::{Deref, Range};

/// The terminals that a token is of.
pub type TokenTerminals = Vec<TerminalId>;

/// A grammar that has a plan for the left-to-right engine. The defaults are for a grammar whose
/// tokens are the words of a lexicon.
pub trait LeftToRightGrammar: Grammar {
    /// Whether the engine takes its parses.
    const LEFT_TO_RIGHT: Offer = Offer::Sometimes;
    /// Whether it does so only when a test asks for it by name.
    const PREFERS_TABLES: bool = false;

    /// The plan.
    fn left_to_right_plan(&self, occasion: Occasion) -> Option<&Plan>;

    /// Adds the terminals of the token at a position, in ascending order, but no built-in one.
    fn token_terminals(&self, scene: &Scene<'_, '_, Self>, at: usize, found: &mut TokenTerminals) {
        found.extend(words::terminal(scene, at));
    }

    /// The token at a position as one byte, if no other token is that byte.
    #[inline(always)]
    fn token_byte(_scene: &Scene<'_, '_, Self>, _at: usize) -> Option<u8> {
        None
    }

    /// The token at a position as a message shows it.
    fn token_text(scene: &Scene<'_, '_, Self>, at: usize) -> Description {
        words::describe(scene, at)
    }

    /// The text of a dot's label. For a grammar of words, that is the word.
    fn terminal_label(&self, label: usize) -> &str {
        words::name(self, label)
    }
}

/// A grammar and its input, for the recognisers.
pub(super) struct Input<'s, 'a, G: Grammar>(pub Scene<'s, 'a, G>);

impl<G: LeftToRightGrammar> Input<'_, '_, G> {
    pub fn length(&self) -> usize {
        self.0.lengths()[0]
    }

    pub fn task<'r>(&'r self, plan: &'r Plan, settings: &'r Settings<'r>) -> Task<'r> {
        Task { plan, tokens: self, length: self.length(), meter: self.0.meter, settings }
    }
}

impl<G: LeftToRightGrammar> Tokens for Input<'_, '_, G> {
    fn classify(&self, positions: Range<usize>, classes: &mut Classes) {
        let scene = &self.0;
        for at in positions {
            let test = |found: &mut TokenTerminals| scene.grammar.token_terminals(scene, at, found);
            classes.push(G::token_byte(scene, at), test);
        }
    }

    fn admits(&self, rule: RuleId, places: &[usize]) -> bool {
        self.0.site(places).admits::<ANY>(rule)
    }

    fn range(&self, number: usize) -> Bounds {
        let range = self.0.grammar.range(number);
        Bounds { min: range.first, max: range.last }
    }

    fn describe(&self, at: usize) -> Description {
        G::token_text(&self.0, at)
    }

    fn label(&self, label: u32) -> String {
        let text = self.0.grammar.terminal_label(label as usize);
        if self.0.sentence().is_some() { format!("{text:?}") } else { text.into() }
    }
}

/// A character as one byte, if it is among the first 256.
#[inline(always)]
pub fn latin1(token: char) -> Option<u8> {
    u8::try_from(token).ok()
}

/// A byte as its literal.
pub fn show_byte(token: u8) -> Description {
    Some(format!("b'{}'", token.escape_ascii()))
}

/// A token to show. If its type is not known to be `Debug`, method lookup goes on to [`Unshown`].
pub struct Shown<'t, T>(pub &'t T);

/// A token that cannot be shown.
pub struct Unshown;

impl<T: Debug> Shown<'_, T> {
    /// The token's `Debug` form.
    pub fn wrtg_text(&self) -> Description {
        Some(format!("{:?}", self.0))
    }
}

impl Unshown {
    /// Nothing.
    pub fn wrtg_text(&self) -> Description {
        None
    }
}

impl<T> Deref for Shown<'_, T> {
    type Target = Unshown;

    fn deref(&self) -> &Unshown {
        &Unshown
    }
}
