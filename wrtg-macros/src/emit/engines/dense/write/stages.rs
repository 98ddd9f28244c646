//! The tests of a map, each in the outermost loop that can hold it.

use super::super::plan::geometry::Line;
use super::super::plan::indices::Bound;
use super::nest::Nest;
use super::{Writer, name};
use proc_macro2::TokenStream;
use quote::quote;
use wrtg_core::__private::Reads;
use wrtg_core::__private::dense::is_changed;

/// A statement's tests, by where they run.
#[derive(Default)]
pub(super) struct Stages {
    pub row: Vec<usize>,
    pub mask: Vec<usize>,
    pub step: Vec<usize>,
    pub lane: Vec<usize>,
    /// In the lanes whose children are present.
    pub last: Vec<usize>,
}

impl Writer<'_> {
    /// Where the tests of a map run.
    pub(super) fn stages(&self, nest: &Nest<'_>, along: Reads) -> Stages {
        let (statement, mut stages) = (nest.statement, Stages::default());
        let tests = &self.program.expressions[statement.rule].tests;
        let stage = |test: usize| {
            let reads = tests[test].reads;
            match (is_changed(reads, along), self.depth(nest, reads) > 0) {
                _ if !self.watched(statement, test).is_empty() => 4,
                (_, in_step) if self.bound(nest, test).is_some() => 2 * usize::from(in_step),
                (false, false) => 0,
                (true, false) if nest.geometry.depth > 0 => 1,
                (false, true) => 2,
                (true, _) => 3,
            }
        };
        let mut order = statement.tests.clone();
        order.retain(|&test| tests[test].fixed.is_none());
        order.sort_by_key(|&test| if tests[test].is_pattern { stage(test) } else { 5 });
        let mut reached = 0;
        for test in order {
            // A test stays after those before it, so it may have to run more often than it changes.
            reached = match (reached, stage(test)) {
                (1, 0) => 2,
                (2, 1) => 3,
                (reached, own) => own.max(reached),
            };
            let Stages { row, mask, step, lane, last } = &mut stages;
            [row, mask, step, lane, last][reached].push(test);
        }
        stages
    }

    /// The bound that a test sets on the lanes, if that is the same in each.
    pub(super) fn bound(&self, nest: &Nest<'_>, test: usize) -> Option<&Bound> {
        let along = nest.geometry.changes(self.program, nest.statement, None);
        let bound = self.program.expressions[nest.statement.rule].tests[test].bound.as_ref();
        bound.filter(|bound| nest.statement.applies && !is_changed(bound.reads, along))
    }

    /// Adds the lines for the tests that are the same in each lane, and for the computed picks.
    pub(super) fn lines_of_step(&self, nest: &mut Nest<'_>, stages: &Stages) {
        let (innermost, row, mask) =
            (nest.geometry.depth, name("row", nest.statement.head), name("mask", self.maps.len()));
        let is_masked = if stages.mask.is_empty() {
            quote!(true)
        } else {
            quote!(is_in_mask(#mask, #row, lane_))
        };
        let first = |holds: TokenStream| {
            Line::When(
                quote!(let Some(lane_) = first_lane(lanes_, #[inline(always)] |lane_| #is_masked && #holds)),
            )
        };
        let mut needs_lane = true;
        for &test in &stages.step {
            if std::mem::take(&mut needs_lane) {
                nest.push(innermost, first(quote!(true)));
            }
            let holds = self.hold(nest, &[test], innermost);
            let Some(Bound { is_lower, .. }) = self.bound(nest, test) else {
                nest.push(innermost, Line::When(holds));
                continue;
            };
            let narrowed =
                quote!(let lanes_ = bounded(lanes_, #is_lower, #[inline(always)] |lane_| #holds););
            nest.push(innermost, Line::Do(narrowed));
            needs_lane = true;
        }
        let picks = self.computed_picks(nest);
        if !picks.is_empty() {
            let holds = self.hold(nest, &[&stages.lane[..], &stages.last].concat(), innermost);
            nest.push(innermost, first(holds));
            picks.into_iter().for_each(|line| nest.push(innermost, line));
            nest.push(innermost, Line::Do(quote!(let lanes_ = Window::new(lane_, lanes_.last);)));
        }
    }
}
