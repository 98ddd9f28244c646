//! The memory limit.

use crate::allocator::measure;
use crate::common::*;
use wrtg::Error;
use wrtg::prelude::*;

const LIMIT: usize = 4 << 20;

/// Asserts that `work` is refused, having held little more than [`LIMIT`].
#[track_caller]
fn assert_stopped<T>(work: impl FnOnce() -> Result<T, Error>) {
    let (result, usage) = measure(|| work().map(drop));
    assert_error!(result, TooLarge, "memory_limit");
    assert!(usage.peak < 2 * LIMIT.cast_signed(), "{usage:?}");
}

#[test]
fn a_table_too_large_is_refused_before_anything_is_allocated() {
    let long = vec![b'A'; 1_000_000];
    let (result, usage) = measure(|| Fold.parse(MostPairs, &long));
    let Err(Error::TooLarge { needed, limit, .. }) = result else { panic!("{result:?}") };
    assert_eq!((limit, usage.calls), (4 << 30, 0));
    assert!(needed >= 4 * 1_000_000 * 1_000_000 / 2);

    let mut parser = Edit.parser(Levenshtein).memory_limit(1000);
    let (result, usage) = measure(|| parser.parse((&long, &long)));
    assert_error!(result, TooLarge);
    assert_eq!(usage.calls, 0);
}

#[test]
fn sizes_past_the_address_space_do_not_wrap() {
    wrtg! {
        grammar Units for [()] {
            S -> S S | _;
        }
    }
    let mut parser = Units.parser(NBest::<8>).memory_limit(usize::MAX);
    assert_error!(parser.parse(&[(); (1 << 30) - 1]), TooLarge);
    assert_error!(parser.parse(&[(); usize::MAX]), Unsupported, "at most");
    assert_eq!(parser.parse(&[(); 4]), Ok([1.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0]));
}

#[test]
fn the_bytes_that_the_error_asks_for_are_enough() {
    let rna = bases(1, 40);
    let refused = Fold.parser(MostPairs).memory_limit(0).parse(&rna);
    let Err(Error::TooLarge { needed, .. }) = refused else { panic!("{refused:?}") };
    assert!(Fold.parser(MostPairs).memory_limit(needed).parse(&rna).is_ok());
    assert_error!(Fold.parser(MostPairs).memory_limit(needed - 1).parse(&rna), TooLarge);
}

#[test]
fn sets_of_answers_count_as_they_grow() {
    let mut parser = Fold.parser(DotBracket).memory_limit(LIMIT);
    assert_stopped(|| parser.parse(&bases(2, 100)));
    assert_eq!(parser.parse(b"GGAAAC").unwrap().len(), 3);
    let mut grouped = Fold.parser(GroupBy(DotBracket, Count)).memory_limit(LIMIT);
    assert_stopped(|| grouped.parse(&bases(2, 100)));
}

#[test]
#[ignore = "fills the default limit of 4 GiB"]
fn all_structures_of_a_hundred_bases_are_an_error() {
    let (result, usage) = measure(|| Fold.parse(DotBracket, &bases(2, 100)).map(drop));
    assert_error!(result, TooLarge);
    assert!(usage.peak < 5 << 30, "{usage:?}");
}

#[test]
fn astronomically_many_ties_are_an_error() {
    assert_stopped(|| Binary.parser(BestDerivations).memory_limit(LIMIT).parse(&[0; 25]));
}

#[test]
fn a_forest_counts_as_it_grows() {
    assert_stopped(|| Binary.parser(Intersection).memory_limit(LIMIT).parse(&[0; 100]));
    assert_stopped(|| Repeat.parser(Count).memory_limit(LIMIT).parse(&vec![0; 100_000]));
}

#[test]
fn an_endless_ranking_stops_at_the_limit_and_says_so() {
    let mut parser = Fold.parser(MostPairs).memory_limit(1 << 17);
    let rna = bases(3, 40);
    let mut ranked = parser.ranked(&rna).unwrap();
    assert!(ranked.by_ref().count() > 1);
    assert!(matches!(ranked.error(), Some(Error::TooLarge { .. })));
}

struct Upwards;

wrtg! {
    grammar Climb in Upwards {
        N -> up(N) | top();
    }
}

impl ClimbLanguage for Upwards {
    /// A number, and whether it splits in endlessly many ways.
    type Object = (u64, bool);

    fn up(&self, &(n, is_wide): &(u64, bool), mut found: impl FnMut((u64, bool))) {
        (1..=if is_wide { 1_000_000 } else { 1 }).for_each(|step| found((n + step, false)));
    }

    fn top(&self, _: &(u64, bool), mut found: impl FnMut()) {
        found();
    }
}

#[test]
fn a_decomposition_that_never_ends_is_stopped() {
    for is_wide in [false, true] {
        let mut parser = Climb.parser(Count).memory_limit(LIMIT);
        assert_stopped(|| parser.parse((&Upwards, (0, is_wide))));
    }
}
