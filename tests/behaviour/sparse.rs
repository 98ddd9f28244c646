//! The sparse engine: its memory, its cycles, and what it shares with the other engines.

use wrtg::LoadedGrammar;
use wrtg::prelude::*;

/// The numbers up to an end. From each there is a step to each greater one, and from each multiple
/// of 100 a step back.
struct Line {
    end: usize,
    has_cycles: bool,
}

wrtg! {
    grammar Steps in Line {
        Rest -> arrive() | step(_ as u64, Rest);
    }

    #[superior]
    algebra Cost for Steps -> Min<u64> {
        arrive() => 0,
        step(cost, rest) => cost + rest,
    }

    /// A family in a language of one's own: `left` more steps, each with one of two colours.
    grammar Exactly { steps: usize } in Line {
        Whole -> Rest[self.steps, _];
        Rest[left in 0..=self.steps, colour in 5..7] -> stop() if left == 0
            | go(left, cost: _ as u64, Rest[left - 1, next in ..]) if left > 0 && next != colour && cost < 1000;
    }

    algebra Weighted for Exactly -> Min<u64> {
        stop() => 0,
        go(left, cost, rest) => left as u64 * cost + rest,
    }

    grammar Twice for str {
        Whole -> join((x, y): Halves) => [x y];
        Halves: Half -> first(a: _, b: _) => [a, b] if a == b
                | next((x, y): Halves, a: _, b: _) => [x a, y b] if a == b;
    }

    algebra Length for Twice -> { Answer: Max<u32>, Half: Max<u8> } {
        join(half) => 2 * u32::from(half),
        first(_, _) => 1,
        next(half, _, _) => half + 1,
    }

    #[__every_engine]
    grammar Pairs for ([u8], [u8]) {
        Start -> nil() | both(Start, [_, _]) | left(Start, [_, -]) | right(Start, [-, _]);
    }
}

impl Line {
    fn steps(&self, from: usize, mut found: impl FnMut(u64, usize)) {
        (from + 1..=self.end).for_each(|to| found(((to - from) as u64).pow(2) + 100, to));
        if self.has_cycles && from.is_multiple_of(100) && from > 0 {
            found(1, from - 3);
        }
    }
}

impl StepsLanguage for Line {
    type Object = usize;

    fn arrive(&self, at: &usize, mut found: impl FnMut()) {
        if *at == self.end {
            found();
        }
    }

    fn step(&self, at: &usize, found: impl FnMut(u64, usize)) {
        self.steps(*at, found);
    }
}

impl ExactlyLanguage for Line {
    type Object = usize;

    fn stop(&self, at: &usize, found: impl FnMut()) {
        self.arrive(at, found);
    }

    fn go(&self, at: &usize, found: impl FnMut(u64, usize)) {
        self.steps(*at, found);
    }
}

#[test]
fn memory_grows_with_the_items_and_not_with_the_instances() {
    // 180,000 instances would take 6 MB, and the first path down passes through all of their items.
    for has_cycles in [false, true] {
        let line = Line { end: 600, has_cycles };
        let mut parser = Steps.parser(Cost).memory_limit(1 << 20);
        // Sixty steps of ten are the cheapest.
        assert_eq!(parser.parse((&line, 0)), Ok(60 * 200));
    }
}

#[test]
fn a_derivation_keeps_its_leaves_where_items_were_expanded_twice() {
    let line = Line { end: 300, has_cycles: true };
    let (cost, best) = Steps.best(Cost, (&line, 0)).unwrap();
    assert_eq!((cost, best.eval(Cost), best.rules().count()), (30 * 200, 30 * 200, 31));
}

#[test]
fn a_language_of_ones_own_may_have_families() {
    let line = Line { end: 6, has_cycles: false };
    // Of the steps 1 + 5, 2 + 4 and 3 + 3, in which the first counts twice, 2 + 4 is the cheapest.
    let (cost, best) = Exactly { steps: 2 }.best(Weighted, (&line, 0)).unwrap();
    assert_eq!(cost, 2 * 104 + 116);
    let items =
        best.subtrees().map(|tree| (tree.item().indices().to_vec(), tree.item().object().copied()));
    let expected = [(vec![], 0), (vec![2, 5], 0), (vec![1, 6], 2), (vec![0, 5], 6)];
    assert_eq!(items.collect::<Vec<_>>(), expected.map(|(indices, at)| (indices, Some(at))));
}

#[test]
fn the_values_of_objects_can_be_read() {
    let (line, mut costs) = (Line { end: 3, has_cycles: false }, Vec::new());
    let visit = |item: wrtg::Item<'_, Steps>, cost| costs.push((*item.object().unwrap(), cost));
    Steps.parser(Cost).for_each_value((&line, 0), "Rest", visit).unwrap();
    costs.sort();
    assert_eq!(costs, [(0, 109), (1, 104), (2, 101), (3, 0)]);
}

#[test]
fn the_values_of_tuples_can_be_read_though_the_input_has_no_derivation() {
    let mut items = Vec::new();
    let visit = |item: wrtg::Item<'_, Twice>, _| items.push(item.to_string());
    Twice.parser(Count).for_each_value("abcab", "Halves", visit).unwrap();
    items.retain(|item| item.starts_with("Halves[0") || item.starts_with("Halves[1"));
    items.sort();
    assert_eq!(items, ["Halves[0..1,3..4]", "Halves[0..2,3..5]", "Halves[1..2,4..5]"]);
}

#[test]
fn the_values_of_another_sort_are_refused() {
    let refused = Twice.parser(Length).for_each_value("abab", "Halves", |_, _| {}).unwrap_err();
    assert!(refused.to_string().contains("the start's sort"), "{refused}");
}

#[test]
fn the_values_of_a_loaded_grammar_can_be_read() {
    let values = |grammar: &LoadedGrammar, words: &[&str], engine| {
        let (mut parser, mut found) = (grammar.parser(Count).__engine(Some(engine)), Vec::new());
        let visit = |item: wrtg::Item<'_, _>, count| found.push(format!("{item} {count}"));
        parser.for_each_value(words, "A", visit).unwrap();
        found.sort();
        found
    };
    let spans = LoadedGrammar::from_nltk("S -> A 'b' | 'b' A\nA -> A A | 'a'").unwrap();
    let expected = ["A[0..1] 1", "A[0..2] 1", "A[0..3] 2", "A[1..2] 1", "A[1..3] 1", "A[2..3] 1"];
    assert_eq!(values(&spans, &["a", "a", "a", "b"], "loaded"), expected);
    assert_eq!(values(&spans, &["a", "a", "a", "?"], "sparse"), expected);

    let (rules, lexicon) = ("S\tA\tB\t010\t1\nA\tB\tB\t0,1\t1\n", "b\tB 1\n");
    let tuples = LoadedGrammar::from_discodop(rules, lexicon, "S").unwrap();
    assert_eq!(values(&tuples, &["b"; 3], "loaded"), ["A[0..1,2..3] 1"]);
}

#[test]
fn a_band_leaves_out_the_same_items_as_in_a_loop() {
    let (rows, columns) = (6, 7);
    let mut paths = vec![vec![0_u64; columns + 1]; rows + 1];
    paths[0][0] = 1;
    for (i, j) in (0..=rows).flat_map(|i| (i.max(1) - 1..=columns.min(i + 2)).map(move |j| (i, j)))
    {
        let from = |up: usize, back: usize| Some(paths[i.checked_sub(up)?][j.checked_sub(back)?]);
        paths[i][j] += [from(1, 1), from(1, 0), from(0, 1)].into_iter().flatten().sum::<u64>();
    }
    let mut parser = Pairs.parser(Count).band(-1..=2).__engine(Some("sparse"));
    assert_eq!(parser.parse((&[0; 6], &[0; 7])), Ok(paths[rows][columns]));
}
