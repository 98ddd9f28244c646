//! LCFRS, TAG and users' own languages, against what they should recognise.

use crate::common::*;
use wrtg::prelude::*;

wrtg! {
    /// Fan-out three, with the components reordered: cⁿaⁿbⁿ.
    grammar Three for str {
        Start -> join((x, y, z): Runs) => [z x y];
        Runs  -> nil() => [(), (), ()]
               | step((x, y, z): Runs) => [x 'a', 'b' y, z 'c'];
    }

    /// A guard on named tokens: a word, then its exact copy.
    grammar Copied for str {
        Whole  -> join((x, y): Halves) => [x y];
        Halves -> nil() => [(), ()]
                | step((x, y): Halves, a: _, b: _) => [x a, y b] if a == b;
    }

    /// Without adjoining sites, a regular tree grammar: the formulas that are true.
    grammar Truths for Tree<&str> {
        True  -> one() => "1"
               | not(x: False) => "not"(x)
               | and(x: True, y: True) => "and"(x, y);
        False -> zero() => "0"
               | not(x: True) => "not"(x)
               | and(x: False, y: Any) => "and"(x, y)
               | and(x: True, y: False) => "and"(x, y);
        Any   -> True | False;
    }

    /// Adjoining at any depth: aⁿ above bⁿ.
    grammar Tower for Tree<char> {
        Start -> start(z: Wrap) => z('e');
        Wrap  -> stop() => * | wrap(z: Wrap) => 'a'(z('b'(*)));
    }

    /// The ways to write a number as an ordered product, with a nested operator.
    grammar Factorise in Naturals {
        Product -> one() | times(factor(_ as u32), Product);
    }

    algebra Written for Factorise -> All<String> {
        one() => "1".to_string(),
        factor(n) => n.to_string(),
        times(left, right) => format!("{left}·{right}"),
    }
}

/// Every word over `letters` up to a length.
fn words(letters: &str, longest: usize) -> Vec<String> {
    let mut words = vec![String::new()];
    for at in 0.. {
        if words[at].len() == longest {
            break;
        }
        let word = words[at].clone();
        words.extend(letters.chars().map(|letter| format!("{word}{letter}")));
    }
    words
}

fn is_runs(word: &str, letters: &str) -> bool {
    let run = |letter| std::iter::repeat_n(letter, word.len() / letters.len());
    word.chars().eq(letters.chars().flat_map(run))
}

#[test]
fn rewriting_systems_recognise_their_languages_and_no_more() {
    let (mut three, mut copied) = (Three.parser(Count), Copied.parser(Count));
    for word in words("abc", 6) {
        let (left, right) = word.split_at(word.len() / 2);
        assert_eq!(three.parse(&word), Ok(is_runs(&word, "cab").into()), "{word}");
        assert_eq!(copied.parse(&word), Ok((left == right).into()), "{word}");
    }
}

#[test]
fn a_tag_recognises_its_yields_and_no_more() {
    let mut parser = Four.parser(Count);
    let longer = ["aabbccdd", "aabbcdcd", "ababccdd", "aaabbbcccddd", "aabbbcccdd"];
    for word in words("abcd", 4).iter().map(String::as_str).chain(longer) {
        assert_eq!(parser.parse(word), Ok(is_runs(word, "abcd").into()), "{word}");
    }
}

#[test]
fn a_tag_recognises_its_trees_and_no_more() {
    for word in words("ab", 6) {
        let tree = word.chars().rfold(Tree::leaf('e'), |tree, label| Tree::node(label, [tree]));
        assert_eq!(Tower.parse(Count, &tree), Ok(is_runs(&word, "ab").into()), "{tree}");
    }
}

fn formula(rng: &mut fastrand::Rng, depth: usize) -> (Tree<&'static str>, bool) {
    match rng.usize(..if depth == 0 { 2 } else { 6 }) {
        0 => (Tree::leaf("0"), false),
        1 => (Tree::leaf("1"), true),
        2 | 3 => {
            let (tree, value) = formula(rng, depth - 1);
            (Tree::node("not", [tree]), !value)
        }
        _ => {
            let (left, right) = (formula(rng, depth - 1), formula(rng, depth - 1));
            (Tree::node("and", [left.0, right.0]), left.1 && right.1)
        }
    }
}

#[test]
fn a_regular_tree_grammar() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let (tree, value) = formula(&mut rng, 6);
        assert_eq!(Truths.parse(Count, &tree), Ok(value.into()), "{tree}");
    }
    for text in ["(and 1)", "(and 1 1 1)", "(1 1)", "not", "(and (1 1))"] {
        assert_eq!(Truths.parse(Count, &Tree::from_brackets(text).unwrap()), Ok(0), "{text}");
    }
}

struct Naturals;

impl FactoriseLanguage for Naturals {
    type Object = u32;

    fn one(&self, n: &u32, mut found: impl FnMut()) {
        if *n == 1 {
            found();
        }
    }

    fn factor(&self, n: &u32, mut found: impl FnMut(u32)) {
        found(*n);
    }

    fn times(&self, n: &u32, mut found: impl FnMut(u32, u32)) {
        (2..=*n).filter(|&factor| n.is_multiple_of(factor)).for_each(|at| found(at, n / at));
    }
}

#[test]
fn a_language_of_the_user() {
    let all = Factorise.parse(Written, (&Naturals, 6)).unwrap();
    assert_eq!(Vec::from_iter(all), ["2·3·1", "3·2·1", "6·1"]);
    assert_eq!(Factorise.parse(Count, (&Naturals, 1024)), Ok(512));

    let (_, first) = Factorise.best(Recognize, (&Naturals, 12)).unwrap();
    let objects = first.subtrees().map(|subtree| *subtree.item().object().unwrap());
    assert_eq!(objects.collect::<Vec<_>>(), [12, 6, 3, 1]);
    assert_eq!(first.eval(Written), "2·2·3·1");
}
