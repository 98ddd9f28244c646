//! Under a semiring a long operator rule is binarised, and nothing else shows it.

use wrtg::prelude::*;

wrtg! {
    #[__every_engine]
    grammar Ternary for [u8] {
        Tree -> leaf(x: _) @ 0.1 * f64::from(x)
              | three(Tree, Tree, Tree) @ 0.25
              | marked(Tree, Tree, x: 2 | 3, Tree, _{1..}) if x != 3 @ 0.01 * f64::from(x);
    }

    algebra Leaves for Ternary -> Max<u32> {
        leaf(_) => 1,
        three(a, b, c) => a + b + c,
        marked(a, b, _, c, _) => a + b + c,
    }
}

#[test]
fn the_values_are_those_of_the_rules_as_written() {
    let input = [1, 3, 2, 2, 1, 3, 1, 2, 1, 2, 3];
    let sparse = Some("sparse");
    assert_eq!(Ternary.parse(Count, &input), Ternary.parser(Count).__engine(sparse).parse(&input));
    // The ternary trees of eleven leaves.
    assert_eq!(Ternary.parse(Count, &[1; 11]), Ok(273));
    assert_eq!(Ternary.parse(Leaves, &input), Ok(11));

    let weighted = || Viterbi.with_weights(&[0.5, 0.125, 0.25]);
    let (weight, best) = Ternary.best(weighted(), &input).unwrap();
    assert_eq!(Ternary.parser(weighted()).__engine(sparse).parse(&input), Ok(weight));
    assert_eq!(best.eval(weighted()), Ok(weight));
    assert!(best.rules().all(|rule| rule < 3) && Ternary.rules().len() == 3);
}

#[test]
fn the_cost_is_cubic() {
    let semiring = Ternary.explain().lines().find(|line| line.starts_with("Under a semiring"));
    assert!(semiring.is_some_and(|line| line.contains("O(n³)")), "{}", Ternary.explain());
}
