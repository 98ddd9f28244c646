//! Nothing recurses on the size of the input.

use crate::common::*;
use wrtg::prelude::*;

const DEEP: usize = sized(50_000, 1_000_000);

wrtg! {
    grammar List for [u8] {
        Row -> nil() | next(Row, _) @ 0.5;
    }

    algebra Length for List -> Max<usize> {
        nil() => 0,
        next(n, _) => n + 1,
    }

    grammar Stalk for Tree<&str> {
        T -> stem(x: T) => "s"(x) | leaf() => "a";
    }
}

#[test]
fn a_cycle_of_a_million_items() {
    on_small_stack(|| {
        let ring = Roads { from: (0..DEEP).map(|at| vec![((at + 1) % DEEP, 1.0)]).collect() };
        let (length, path) = Route.best(Tropical, (&ring, 1)).unwrap();
        assert_eq!((length, path.rules().count()), ((DEEP - 1) as f64, DEEP));
        let (_, message) = divergence(Route.parse(Count, (&ring, 1)));
        assert!(message.len() < 400, "{message}");
    });
}

#[test]
fn a_derivation_a_million_levels_deep() {
    on_small_stack(|| {
        let input = vec![b'a'; DEEP];
        let (length, best) = List.best(Length, &input).unwrap();
        assert_eq!((length, best.eval(Length)), (DEEP, DEEP));
        assert!(best.clone() == best);
        assert!(List.derivation(best.rules(), &input).unwrap() == best);
        assert_eq!(best.bracketed().to_string().matches("(Row").count(), DEEP + 1);
        assert_eq!(format!("{best:?}").matches("Row").count(), DEEP + 1);
    });
}

#[test]
fn ranking_sampling_and_outside_values_at_that_depth() {
    on_small_stack(|| {
        let input = vec![b'a'; DEEP];
        assert_eq!(List.parser(Length).ranked(&input).unwrap().count(), 1);
        let mut parser = List.parser(LogInside);
        assert_eq!(parser.samples(&input, 0).unwrap().next().unwrap().eval(Length), DEEP);
        assert_within(parser.expected_counts(&input).unwrap()[1], DEEP as f64, 1e-6);
        assert_eq!(List.parse(Intersection, &input).unwrap().value(Length), Ok(DEEP));
    });
}

#[test]
fn a_tree_a_million_levels_deep() {
    on_small_stack(|| {
        let built = (0..DEEP).fold(Tree::leaf("a"), |tree, _| Tree::node("s", [tree]));
        let text = built.to_string();
        assert!(text == "(s ".repeat(DEEP) + "a" + &")".repeat(DEEP));
        assert!(Tree::from_brackets(&text).unwrap() == built.clone());
        assert_eq!(Stalk.parse(Count, &built), Ok(1));
    });
}
