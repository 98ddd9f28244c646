//! Two tracks: what operators may be called on, and what becomes of their answers.

use crate::common::*;
use std::cell::Cell;
use wrtg::Error;
use wrtg::prelude::*;

/// It needs no drop, yet is not `Copy`: a clone takes the one reference with it.
struct Lent<'r>(u32, Cell<Option<&'r mut u32>>);

thread_local! {
    /// How often a clone has found a reference, and how often a stale one.
    static TAKEN: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

impl Clone for Lent<'_> {
    fn clone(&self) -> Self {
        // The reference counts its moves. A copy of the bytes would hold it with a stale count.
        let mut reference = self.1.take();
        let is_stale = reference.as_deref().is_some_and(|&moves| moves != self.0);
        let moves = reference.as_deref_mut().map_or(0, |moves| {
            *moves += 1;
            *moves
        });
        let (taken, stale) = TAKEN.get();
        TAKEN.set((taken + usize::from(moves > 0), stale + usize::from(is_stale)));
        Self(moves, Cell::new(reference))
    }
}

impl PartialEq for Lent<'_> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl PartialOrd for Lent<'_> {
    fn partial_cmp(&self, _: &Self) -> Option<std::cmp::Ordering> {
        Some(std::cmp::Ordering::Equal)
    }
}

wrtg! {
    /// Each cell of the first row is given a reference of its own.
    algebra Lender<'r>(Cell<&'r mut [u32]>) for Edit -> Min<Lent<'r>> {
        nil() => Lent(0, Cell::new(None)),
        replace(d, _, _) => d,
        delete(d, _) => d,
        insert(_, _) => {
            let mut rest = self.0.take();
            let reference = rest.split_off_first_mut();
            self.0.set(rest);
            Lent(0, Cell::new(reference))
        },
    }

    /// The table lacks the pairs that only cells outside the band have.
    algebra Partial(Vec<Vec<u32>>) for Edit -> Min<u32> {
        nil() => 0,
        replace(d, a, b) => d + self.0[usize::from(a)][usize::from(b)],
        delete(d, _) => d + 1,
        insert(d, _) => d + 1,
    }

    algebra Boxed for Edit -> Heavy {
        nil() => 0,
        replace(d, a, b) => d + u32::from(a != b),
        delete(d, _) => d + 1,
        insert(d, _) => d + 1,
    }
}

/// The least answer, in memory that counts towards the limit.
struct Heavy;

impl wrtg::Selective for Heavy {}

impl wrtg::Objective for Heavy {
    type Answer = u32;
    type Value = Box<u32>;
    type Output = u32;

    fn unit(answer: u32) -> Box<u32> {
        Box::new(answer)
    }

    fn plus(a: Box<u32>, b: Box<u32>) -> Box<u32> {
        a.min(b)
    }

    fn for_each(value: &Box<u32>, mut visit: impl FnMut(&u32)) {
        visit(value);
    }

    fn finish(value: Option<Box<u32>>) -> Result<u32, Error> {
        Ok(value.map_or(u32::MAX, |value| *value))
    }

    fn heap_bytes(_: &Box<u32>) -> usize {
        64
    }
}

#[test]
fn answers_are_cloned_and_never_copied() {
    let (a, b, mut counters) = (bases(1, 40), bases(2, 40), [0; 400]);
    Edit.parse(Lender(Cell::new(&mut counters)), (&a, &b)).unwrap();
    let (taken, stale) = TAKEN.get();
    assert!(taken > 30 && stale == 0, "{taken} {stale}");
}

#[test]
fn a_lookup_runs_only_on_the_tokens_of_instances() {
    let rows = |a: usize| Vec::from_iter((0..=a).map(|b| u32::from(a != b)));
    let mut parser = Edit.parser(Partial((0..100).map(rows).collect()));
    // Short inputs with high letters share a batch with long ones that have only low letters.
    let (high, low) = (&[9; 40][..], &[1; 40][..]);
    let pairs = (0..20).map(|at| if at % 2 == 0 { (high, &high[..35]) } else { (low, low) });
    assert_eq!(parser.parse_many(pairs), Vec::from_iter((0..20).map(|at| Ok([5, 0][at % 2]))));

    let rising = Vec::from_iter(0..100);
    assert_eq!(parser.band(-50..=0).parse((&rising, &rising)), Ok(0));
}

#[test]
fn memory_that_runs_out_while_a_derivation_is_read_is_an_error() {
    let (a, b) = (bases(1, 40), bases(2, 30));
    let (mut limit, mut refusals) = (0, 0);
    // Each limit is what the last attempt asked for, so that each later stage runs out in turn.
    let (answer, _) = loop {
        match Edit.parser(Boxed).memory_limit(limit).best((&a, &b)) {
            Err(Error::TooLarge { needed, .. }) => limit = needed.max(limit + 5000),
            other => break other.unwrap(),
        }
        refusals += 1;
    };
    assert_eq!(answer, textbook_distance(&a, &b));
    assert!(refusals > 5, "{refusals}");
}
