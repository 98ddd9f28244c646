//! What arms tell an engine: the pieces that they read, and terms that it may supply.

#![allow(clippy::manual_checked_ops, reason = "the operators are written as users write them")]

use std::cell::Cell;
use wrtg::__private::{
    Arms, Carrier, Marks, MonoidOf, Operands, Reads, RuleId, Site, Weighs, term_at, term_bytes,
};
use wrtg::prelude::*;
use wrtg::{Algebra, Grammar};

wrtg! {
    grammar Fold for [u8] {
        S -> nil() | skip(S, _) | close(_, _{..}, S, _{..}, _) | twice(bump(bump(S, _), _));
    }
}

const SKIP: usize = 1;
const CLOSE: usize = 2;
const TWICE: usize = 3;

fn bulge(left: usize, right: usize) -> i16 {
    (3 * left + right) as i16
}

// These stand apart from their grammar, so the macro cannot know which parameters are answers.
wrtg! {
    algebra Energy { pairs: Vec<Vec<i16>>, calls: Cell<usize> } for Fold -> Min<i16> {
        nil() => 0,
        skip(e, _) => e + 1,
        close(a, l, e, r, b) => e + bulge(l.len(), r.len()) - self.pair(a, b),
        twice(e) => e + 3,
        bump(e, x) => e - self.pairs[0][usize::from(x)],
    }

    #[checked]
    algebra Narrow for Fold -> Max<i8> {
        nil() => 0,
        skip(e, x) => e + if x == 1 { 5 } else { -4 },
        close(a, l, e, _, _) => if a == 0 { e } else { e + (60 / a) as i8 * l.start() as i8 },
        twice(e) => e,
        bump(e, _) => e - 9,
    }

    algebra Text { names: Vec<String> } for Fold -> Min<String> {
        nil() => String::new(),
        skip(s, x) => s + self.name(x).to_uppercase().as_str() + self.name(x),
        close(_, l, s, _, _) => format!("{s}{l:?}"),
        twice(s) => s,
        bump(s, x) => s + &self.names[usize::from(x)],
    }
}

impl Energy {
    fn new() -> Self {
        Self { pairs: vec![vec![1, -7], vec![9, 4]], calls: Cell::new(0) }
    }

    fn pair(&self, a: u8, b: u8) -> i16 {
        self.calls.set(self.calls.get() + 1);
        self.pairs[usize::from(a)][usize::from(b)]
    }
}

impl Text {
    fn name(&self, x: u8) -> &str {
        &self.names[usize::from(x)]
    }
}

const fn arms<A: Algebra<Fold>>() -> Arms {
    A::ARMS
}

/// What each outermost term of a rule reads, and whether it is costly.
fn terms<A: Algebra<Fold>>(rule: usize) -> Vec<(Reads, bool)> {
    let (arms, model, rule) = (A::ARMS, Fold::MODEL, RuleId::new(rule));
    let set = arms.outermost(model, rule, arms.terms(model, rule));
    let each = (0..64).filter(|number| set >> number & 1 == 1);
    each.map(|number| arms.term(model, rule, number)).map(|it| (it.reads, it.is_costly)).collect()
}

#[test]
fn arms_say_which_pieces_they_read() {
    let (model, nothing) = (Fold::MODEL, Reads::NOTHING);
    assert_eq!(arms::<Energy>().reads(model, RuleId::new(SKIP)), nothing);
    let close = Reads { whole: 0b10001, length: 0b01010, ..nothing };
    assert_eq!(arms::<&Energy>().reads(model, RuleId::new(CLOSE)), close);
    assert_eq!(
        arms::<Energy>().reads(model, RuleId::new(TWICE)),
        Reads { whole: 0b110, ..nothing }
    );
    assert_eq!(arms::<Inside>().reads(model, RuleId::new(CLOSE)), nothing);
    assert_eq!(
        arms::<Lex<Energy, Narrow>>().reads(model, RuleId::new(CLOSE)),
        Reads { start: 0b10, ..close }
    );
    // The name is only in a string.
    assert_eq!(arms::<Text>().reads(model, RuleId::new(CLOSE)), Reads { whole: 0b10, ..nothing });
    assert!(arms::<Both<Count, &Narrow>>().is_checked() && !arms::<Energy>().is_checked());
}

#[test]
fn terms_use_no_answer_and_stay_in_their_branches() {
    let nothing = Reads::NOTHING;
    let (lengths, bases) =
        (Reads { length: 0b01010, ..nothing }, Reads { whole: 0b10001, ..nothing });
    assert_eq!(terms::<Energy>(CLOSE), [(lengths, true), (bases, true)]);
    assert_eq!(terms::<Both<Count, &Energy>>(CLOSE), terms::<Energy>(CLOSE));
    assert_eq!(terms::<Narrow>(SKIP), [(Reads { whole: 0b10, ..nothing }, false)]);
    assert_eq!(terms::<Narrow>(CLOSE), []);
    // One number cannot stand for the term of both calls of `bump`.
    assert_eq!(terms::<Energy>(TWICE), []);
}

/// Runs a product as an engine with tables does, and gives the value of its second algebra.
struct Tabled<A, B>(Both<A, B>, Cell<Marks>);

struct Supplier<'s, V, const SET: u64> {
    child: Option<V>,
    table: [u64; 64],
    marks: &'s Cell<Marks>,
}

impl<V, const SET: u64> Operands<V> for Supplier<'_, V, SET> {
    const SUPPLIED: u64 = SET;
    const KEEPS_OVERFLOW: bool = true;

    fn get(&self, _: usize) -> &V {
        self.child.as_ref().unwrap()
    }

    fn term(&self, number: usize, bytes: usize) -> u64 {
        assert!(bytes == 8 || self.table[number] >> (8 * bytes) == 0);
        self.table[number]
    }

    fn note(&self, marks: Marks) {
        self.marks.set(self.marks.get().join(marks));
    }
}

type Pair = Both<Narrow, Energy>;

impl Tabled<Narrow, Energy> {
    fn run<const R: usize, const SET: u64>(
        &self,
        site: Site<'_, '_, Fold>,
        child: Option<i16>,
    ) -> i16 {
        let mut table = [0; 64];
        for number in (0..64).filter(|number| SET >> number & 1 == 1) {
            let value = term_at::<Fold, Pair, R>(&self.0, number, site);
            assert_eq!(value.bytes, term_bytes::<Fold, Pair, R>(&self.0, number));
            table[number] = value.bits;
        }
        let (calls, child) = (self.0.1.calls.get(), child.map(|energy| (125, energy)));
        let operands = Supplier::<_, SET> { child, table, marks: &self.1 };
        let value = <Pair as Algebra<Fold>>::apply::<R>(&self.0, RuleId::new(R), site, &operands);
        assert_eq!(self.0.1.calls.get(), calls, "a term that was supplied has run");
        value.1
    }
}

impl Weighs<Tabled<Narrow, Energy>> for Fold {
    type Monoid = MonoidOf<Fold, Energy>;

    fn apply<const R: usize>(
        tabled: &Tabled<Narrow, Energy>,
        rule: RuleId,
        site: Site<'_, '_, Self>,
        children: &impl Operands<Carrier<Self::Monoid, Tabled<Narrow, Energy>>>,
    ) -> i16 {
        const fn all(rule: usize) -> u64 {
            arms::<Pair>().terms(Fold::MODEL, RuleId::new(rule))
        }
        match rule.index() {
            SKIP => tabled.run::<SKIP, { all(SKIP) }>(site, Some(*children.get(0))),
            CLOSE => tabled.run::<CLOSE, { all(CLOSE) }>(site, Some(*children.get(0))),
            TWICE => tabled.run::<TWICE, { all(TWICE) }>(site, Some(*children.get(0))),
            _ => tabled.run::<0, 0>(site, None),
        }
    }
}

#[test]
fn supplied_terms_give_the_same_value_and_do_not_run() {
    for input in [&[0, 0, 0, 0][..], &[0, 1, 1, 0, 1, 0, 0, 1]] {
        let tabled = Tabled(Both(Narrow, Energy::new()), Cell::new(Marks::NONE));
        let mut parser = Fold.parser(tabled);
        assert_eq!(parser.parse(input), Fold.parse(Energy::new(), input));
        // 125 + 5 is too much for an `i8`, and only the engine's own sink has heard of it.
        assert_eq!(parser.algebra().1.get().overflowed(), input.contains(&1));
    }
}

#[test]
fn terms_that_are_no_numbers_stay_in_place() {
    let text = Text { names: vec!["a".into(), "b".into()] };
    assert_eq!(Fold.parse(&text, &[1]).unwrap(), "Bb");
    let set = arms::<Text>().terms(Fold::MODEL, RuleId::new(SKIP));
    assert_ne!(set, 0);
    assert_eq!(term_bytes::<Fold, Text, SKIP>(&text, set.trailing_zeros() as usize), 0);
}

/// An algebra, written without `unsafe`, that reads a token which its rule does not have.
struct Nosy;

impl Weighs<Nosy> for Fold {
    type Monoid = MonoidOf<Fold, Energy>;

    fn apply<const R: usize>(
        _: &Nosy,
        _: RuleId,
        site: Site<'_, '_, Self>,
        _: &impl Operands<Carrier<Self::Monoid, Nosy>>,
    ) -> i16 {
        (*site.token(*site.input(), 0, 1 << 30)).into()
    }
}

#[test]
#[should_panic = "out of bounds"]
fn a_token_outside_the_input_is_a_panic() {
    let _ = Fold.parse(Nosy, b"GACCCUC");
}
