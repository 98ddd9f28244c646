//! What one token of lookahead says about each nonterminal. It is worked out for a class when the
//! class is first met, so a grammar of many words pays only for those that occur.

use super::super::plan::{AfterDot, DotId, Plan, TerminalId};
use super::super::tokens::{ClassId, Classes};
use alloc::vec::Vec;
use core::ops::Range;

/// The most memory for facts. Past it they are forgotten, and worked out again as they are needed.
const MOST_BYTES: usize = 16 << 20;

/// What a class says about a nonterminal.
#[derive(Clone, Copy, Default)]
struct ClassFacts {
    /// Whether the nonterminal can start with such a token.
    starts: bool,
    /// Whether such a token can follow it.
    follows: bool,
    /// Its productions that are worth predicting: a stretch of [`Lookahead::predictions`].
    first: u32,
    count: u32,
}

/// The facts of one class, for use with [`Lookahead`].
#[derive(Clone, Copy)]
pub(super) struct ClassView {
    class: ClassId,
    /// Where they start.
    offset: usize,
}

/// The facts of all classes so far, which a parser keeps from one input to the next.
#[derive(Default)]
pub(super) struct Lookahead {
    views: Vec<Option<ClassView>>,
    facts: Vec<ClassFacts>,
    /// The left side and the first dot of each production that is worth predicting.
    predictions: Vec<(u32, DotId)>,
    /// Symbols that can start with the token, and nonterminals that it can follow, still to visit.
    starters: Vec<usize>,
    followed: Vec<u32>,
}

impl Lookahead {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.facts[..]) + size_of_val(&self.predictions[..])
    }

    /// The facts of a class. They may replace those of the views before.
    #[inline]
    pub fn view(&mut self, plan: &Plan, classes: &Classes, class: ClassId) -> ClassView {
        match self.views.get(class.index()) {
            Some(&Some(view)) => view,
            _ => self.study(plan, classes, class),
        }
    }

    /// Where the predictions for a nonterminal are, for [`Self::prediction`].
    #[inline]
    pub fn predictions(&self, view: ClassView, nonterminal: u32) -> Range<usize> {
        let ClassFacts { first, count, .. } = self.facts[view.offset + nonterminal as usize];
        first as usize..(first + count) as usize
    }

    #[inline]
    pub fn prediction(&self, at: usize) -> DotId {
        self.predictions[at].1
    }

    /// Whether an item at this dot may go on, before a token of the view's class.
    #[inline]
    pub fn allows(&self, plan: &Plan, classes: &Classes, view: ClassView, mut dot: DotId) -> bool {
        let facts = |nonterminal: u32| self.facts[view.offset + nonterminal as usize];
        loop {
            match plan.dot(dot).next {
                AfterDot::Token(terminal) => return classes.has(view.class, terminal),
                AfterDot::Region => return true,
                AfterDot::End => return facts(plan.production_at(dot).lhs).follows,
                AfterDot::Child(child) if facts(child).starts => return true,
                AfterDot::Child(_) if plan.dot(dot).is_nullable => dot = dot.advanced(),
                AfterDot::Child(_) => return false,
            }
        }
    }

    fn study(&mut self, plan: &Plan, classes: &Classes, class: ClassId) -> ClassView {
        if self.bytes() > MOST_BYTES {
            self.views.clear();
            self.facts.clear();
            self.predictions.clear();
        }
        let (view, first) = (ClassView { class, offset: self.facts.len() }, self.predictions.len());
        self.facts.resize(view.offset + plan.nonterminals, ClassFacts::default());
        let facts = &mut self.facts[view.offset..];
        if class == ClassId::EVERY {
            self.starters.extend(plan.nonterminals..plan.uses.len());
        } else {
            let terminals = classes.terminals(class).iter();
            self.starters.extend(terminals.map(|terminal| plan.nonterminals + terminal.index()));
        }
        self.followed
            .extend(classes.has(class, TerminalId::END).then_some(plan.start.index() as u32));
        // From each use of such a symbol, go left for as long as the symbols may be empty.
        while let Some(symbol) = self.starters.pop() {
            for &dot in plan.uses.get(symbol) {
                let production = plan.production_at(DotId(dot));
                let mut before = plan.dots[production.first.index()..dot as usize].iter().rev();
                let is_first = before.all(|dot| {
                    if let AfterDot::Child(child) = dot.next {
                        self.followed.push(child);
                    }
                    dot.is_nullable
                });
                if is_first {
                    let lhs = production.lhs as usize;
                    self.predictions.push((production.lhs, production.first));
                    self.starters.extend((!facts[lhs].starts).then_some(lhs));
                    facts[lhs].starts = true;
                }
            }
        }
        while let Some(nonterminal) = self.followed.pop() {
            if !core::mem::replace(&mut facts[nonterminal as usize].follows, true) {
                self.followed.extend(plan.endings.get(nonterminal as usize));
            }
        }
        let nullable = plan.nullable.iter().map(|&number| &plan.productions[number as usize]);
        let nullable = nullable.filter(|production| facts[production.lhs as usize].follows);
        self.predictions.extend(nullable.map(|production| (production.lhs, production.first)));
        self.predictions[first..].sort_unstable();
        let mut kept = first;
        for at in first..self.predictions.len() {
            let prediction = self.predictions[at];
            if kept == first || self.predictions[kept - 1] != prediction {
                let facts = &mut facts[prediction.0 as usize];
                facts.first = kept as u32 - facts.count;
                facts.count += 1;
                self.predictions[kept] = prediction;
                kept += 1;
            }
        }
        self.predictions.truncate(kept);
        self.views.resize(classes.len(), None);
        self.views[class.index()] = Some(view);
        view
    }
}
