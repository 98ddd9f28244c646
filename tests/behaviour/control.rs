//! Threads, progress, cancelling, instruction sets and panics.

use crate::common::*;
use static_assertions::assert_impl_all;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use wrtg::prelude::*;
use wrtg::{Derivation, Error, Forest, InstructionSet, Parser, Progress};

assert_impl_all!(Parser<'static, Edit, Levenshtein>: Send, Sync);
assert_impl_all!(Parser<'static, Fold, DotBracket>: Send);
assert_impl_all!(Parser<'static, Route, Inside>: Send);
assert_impl_all!(Derivation<'static, Fruit>: Send, Sync, Clone);
assert_impl_all!(Forest<'static, Fruit>: Send, Sync, Clone);
assert_impl_all!(Error: Send, Sync, std::error::Error);

#[test]
fn a_batch_keeps_its_order_and_each_error_to_itself() {
    let inputs: Vec<Vec<u8>> = (0..45).map(|length| vec![0; length * 7 % 45]).collect();
    let mut parser = Binary.parser(Count);
    let found = parser.parse_batch(inputs.iter().map(Vec::as_slice));
    assert_eq!(found, inputs.iter().map(|input| parser.parse(input)).collect::<Vec<_>>());
    assert_eq!(found.iter().filter(|result| result.is_err()).count(), 7);
}

#[test]
fn threads_and_instruction_sets_give_the_same_bits() {
    let (a, b) = (bases(1, sized(1100, 5000)), bases(2, sized(600, 4500)));
    let (distance, rna) = (textbook_distance(&a, &b), &a[..sized(140, 700)]);
    let partition = Fold.parse(Inside, rna).unwrap();
    for set in InstructionSet::available() {
        let mut parser = Edit.parser(Levenshtein).instruction_set(set);
        assert_eq!((parser.instructions(), parser.parse_parallel((&a, &b))), (set, Ok(distance)));
        assert_eq!(Fold.parser(Inside).instruction_set(set).parse_parallel(rna), Ok(partition));
    }
    assert_eq!(Edit.parser(Levenshtein).parse_parallel((b"", b"ab")), Ok(2));
    assert_eq!(Cycle.parser(Inside).parse_parallel("a"), Ok(0.8));
}

/// Asserts that `run` reports in order, and that it stops at once when told to.
#[track_caller]
fn assert_watched(
    run: impl Fn(&(dyn Fn(Progress) -> ControlFlow<()> + Sync)) -> Result<(), Error>,
) {
    let reports = Mutex::new(Vec::new());
    let watch = |answer| {
        let result = run(&|progress| (reports.lock().unwrap().push(progress), answer).1);
        (result, std::mem::take(&mut *reports.lock().unwrap()))
    };
    let (result, seen) = watch(ControlFlow::Continue(()));
    assert!(result.is_ok() && seen.len() > 1, "{result:?} {seen:?}");
    assert!(seen.is_sorted_by_key(|progress| progress.done), "{seen:?}");
    assert!(seen.iter().all(|progress| progress.total.is_none_or(|total| progress.done <= total)));
    let (result, seen) = watch(ControlFlow::Break(()));
    assert_error!(result, Cancelled);
    assert_eq!(seen.len(), 1);
}

#[test]
fn every_engine_reports_progress_and_can_be_cancelled() {
    wrtg! {
        grammar Row for [u8] {
            Row -> () | Row _;
        }
    }
    let (long, edit) = (bases(1, 200_000), || Edit.parser(Levenshtein));
    let pair = (&long[..2500], &long[..sized(300, 5000)]);
    assert_watched(|watcher| edit().on_progress(watcher).parse(pair).map(drop));
    assert_watched(|watcher| edit().on_progress(watcher).parse_parallel(pair).map(drop));
    assert_watched(|watcher| {
        Fold.parser(MostPairs).on_progress(watcher).parse(&long[..300]).map(drop)
    });
    assert_watched(|watcher| Row.parser(Count).on_progress(watcher).parse(&long).map(drop));
    let roads = Roads { from: (0..20_000).map(|at| vec![(at.max(1) - 1, 1.0)]).collect() };
    assert_watched(|watcher| {
        Route.parser(Tropical).on_progress(watcher).parse((&roads, 19_999)).map(drop)
    });
}

/// Makes answers that it can count, and panics when its fuse has burnt down.
#[derive(Default)]
struct Bomb {
    fuse: AtomicIsize,
    answers: Arc<()>,
}

type Tracked = (u32, Arc<()>);

impl Bomb {
    fn answer(&self, value: u32) -> Tracked {
        if self.fuse.fetch_sub(1, Relaxed) == 0 {
            resume_unwind(Box::new("the fuse has burnt down"));
        }
        (value, Arc::clone(&self.answers))
    }

    /// Asserts that `parse` survives a panic at any of its operators, and gives `expected` after.
    #[track_caller]
    fn assert_survived(&self, mut parse: impl FnMut() -> Result<Tracked, Error>, expected: u32) {
        self.fuse.store(-1, Relaxed);
        assert_eq!(parse().unwrap().0, expected);
        let calls = -1 - self.fuse.load(Relaxed);
        for fuse in [0, 1, calls / 3, calls / 2, calls - 1] {
            self.fuse.store(fuse, Relaxed);
            assert!(catch_unwind(AssertUnwindSafe(&mut parse)).is_err());
            assert_eq!(parse().unwrap().0, expected);
        }
        drop(parse);
        assert_eq!(Arc::strong_count(&self.answers), 1);
    }
}

wrtg! {
    algebra RiskyEdit<'b>(&'b Bomb) for Edit -> Min<Tracked> {
        nil() => self.0.answer(0),
        replace(d, a, b) => self.0.answer(d.0 + u32::from(a != b)),
        delete(d, _) => self.0.answer(d.0 + 1),
        insert(d, _) => self.0.answer(d.0 + 1),
    }

    algebra RiskyTree<'b>(&'b Bomb) for Binary -> Min<Tracked> {
        fork(x, y) => self.0.answer(1 + x.0.max(y.0)),
        leaf(_) => self.0.answer(0),
    }

    #[superior]
    algebra RiskyRoute<'b>(&'b Bomb) for Route -> Min<Tracked> {
        arrive() => self.0.answer(0),
        drive(_, rest) => self.0.answer(rest.0 + 1),
    }

    grammar Nest for str {
        T -> leaf(_) | fork(T, T) | stem(T);
    }

    #[superior]
    algebra RiskyNest<'b>(&'b Bomb) for Nest -> Min<Tracked> {
        leaf(_) => self.0.answer(0),
        fork(x, y) => self.0.answer(1 + x.0.max(y.0)),
        stem(x) => self.0.answer(x.0 + 1),
    }
}

#[test]
fn a_panic_in_an_operator_leaks_nothing_and_leaves_the_parser_usable() {
    let (bomb, a, b) = (&Bomb::default(), &bases(1, 70)[..], &bases(2, 50)[..]);
    let mut parser = Edit.parser(RiskyEdit(bomb));
    bomb.assert_survived(move || parser.parse((a, b)), textbook_distance(a, b));
    let mut parser = Edit.parser(RiskyEdit(bomb));
    bomb.assert_survived(move || Ok(parser.best((a, b))?.0), textbook_distance(a, b));
    let mut parser = Binary.parser(RiskyTree(bomb));
    bomb.assert_survived(move || parser.parse(&a[..20]), 5);
    let mut parser = Nest.parser(RiskyNest(bomb));
    bomb.assert_survived(move || parser.parse("abcde"), 3);
    let ring = &Roads { from: (0..9).map(|at| vec![((at + 1) % 9, 1.0)]).collect() };
    let mut parser = Route.parser(RiskyRoute(bomb));
    bomb.assert_survived(move || parser.parse((ring, 1)), 8);
}

#[test]
fn a_panic_on_another_thread_reaches_the_caller() {
    let (bomb, a, b) = (&Bomb::default(), &bases(1, 1100)[..], &bases(2, sized(20, 1100))[..]);
    let mut parser = Edit.parser(RiskyEdit(bomb));
    bomb.assert_survived(move || parser.parse_parallel((a, b)), textbook_distance(a, b));
    let mut parser = Binary.parser(RiskyTree(bomb));
    bomb.assert_survived(move || parser.parse_parallel(&a[..sized(33, 200)]), sized(6, 8) as u32);
}
