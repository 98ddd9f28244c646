//! Code that is generic over the grammar and the algebra.

use core::mem::MaybeUninit;
use wrtg::prelude::*;
use wrtg::{Grammar, Output, Parser, SelectiveAlgebra, SummingAlgebra, ValueAlgebra};

wrtg! {
    grammar Halves for str { S -> both(S, S) @ 0.25 | 'a' @ 0.5; }
}

fn best_rules<'a, G: Grammar, A: SelectiveAlgebra<G>>(
    grammar: &'a G,
    algebra: A,
    input: G::Input<'a>,
) -> Vec<usize> {
    Parser::new(grammar, algebra).best(input).unwrap().1.rules().collect()
}

fn counts<'a, G: Grammar, A: SummingAlgebra<G>>(
    grammar: &'a G,
    algebra: A,
    input: G::Input<'a>,
) -> Vec<f64> {
    Parser::new(grammar, algebra).expected_counts(input).unwrap()
}

fn on_the_stack<G: Grammar, A: ValueAlgebra<G>>(
    grammar: &G,
    algebra: A,
    input: G::Input<'_>,
) -> Output<G, A> {
    Parser::new(grammar, algebra).parse_in(input, &mut [MaybeUninit::uninit(); 1 << 15]).unwrap()
}

#[test]
fn each_method_has_a_bound_that_users_can_name() {
    assert_eq!(best_rules(&Halves, Viterbi, "aa"), [0, 1, 1]);
    assert_eq!(counts(&Halves, Inside, "aaa"), [2.0, 3.0]);
    assert_eq!(on_the_stack(&Halves, Inside, "aa"), 0.0625);
}

#[test]
fn a_grammar_lists_its_rules() {
    let rules = Halves.rules().map(|rule| (rule.number(), rule.nonterminal(), rule.operator()));
    assert_eq!(Vec::from_iter(rules), [(0, "S", Some("both")), (1, "S", None)]);
}
