//! Derivations and forests as text and as Graphviz's DOT.

use crate::common::*;
use wrtg::prelude::*;

wrtg! {
    grammar Words for [&str] {
        Row -> word(_) | join(Row, Row);
    }
}

const HOSTILE: &[&str] = &["\"]; a -> b; \"", "\\", "\\N", "&lt;", "two\nlines", "", "(é)"];

/// The labels of a graph as they are written. Each must be a closed string within its line.
fn labels(dot: &str) -> Vec<&str> {
    let rests = dot.lines().filter_map(|line| line.split_once("[label=\""));
    let label = |(_, rest): (&str, &'_ str)| {
        let mut is_escaped = false;
        let ends = |c| {
            !std::mem::replace(&mut is_escaped, false) && {
                is_escaped = c == '\\';
                c == '"'
            }
        };
        rest.find(ends).expect("an open string")
    };
    rests.map(|parts| &parts.1[..label(parts)]).collect()
}

#[test]
fn tokens_are_escaped_in_dot() {
    let (_, best) = Words.best(Recognize, HOSTILE).unwrap();
    let forest = Words.parse(Intersection, HOSTILE).unwrap();
    let expected = [r#"\"]; a -> b; \""#, r"\\", r"\\N", "&amp;lt;", r"two\\nlines", "", "(é)"];
    for dot in [best.dot().to_string(), forest.dot().to_string()] {
        assert!(dot.starts_with("digraph ") && dot.ends_with("}\n"));
        let labels = labels(&dot);
        assert!(expected.iter().all(|token| labels.contains(token)), "{labels:?}");
    }
}

#[test]
fn a_derivation_is_drawn_as_a_tree() {
    let dot = Fruit.best(Viterbi, SENTENCE).unwrap().1.dot().to_string();
    assert_eq!(labels(&dot)[..4], ["S[0..4]", "NP[0..2]", "NN[0..1]", "fruit"]);
    assert_eq!((labels(&dot).len(), dot.matches(" -> ").count()), (12, 11));
}

#[test]
fn hostile_tokens_keep_the_shape_of_brackets() {
    let text = Words.best(Recognize, HOSTILE).unwrap().1.bracketed().to_string();
    assert_eq!(Tree::from_brackets(&text).unwrap().size(), 7 + 7 + 6, "{text}");
    assert!(!text.contains('\n'));
}

#[test]
fn a_forest_prints_as_a_grammar() {
    let text = Cycle.parse(Intersection, "a").unwrap().to_string();
    let expected = [
        "Start[0..1] -> Outer[0..1]",
        "Outer[0..1] -> Inner[0..1]",
        "Outer[0..1] -> 'a'",
        "Inner[0..1] -> Outer[0..1]",
    ];
    assert_eq!(text.lines().collect::<Vec<_>>(), expected);
    assert_eq!(Cycle.parse(Intersection, "c").unwrap().to_string(), "");
}
