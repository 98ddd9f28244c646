//! Trees as input, and their brackets.

use wrtg::prelude::*;

#[test]
fn a_tree_reads_as_it_is_built() {
    let noun = Tree::node("NP", [Tree::leaf("Mary")]);
    let verb = Tree::node("VP", [Tree::node("V", [Tree::leaf("sleeps")]), Tree::leaf("well")]);
    let built = Tree::node("S", [noun, verb, Tree::leaf(".")]);
    let text = "(S (NP Mary) (VP (V sleeps) well) .)";
    assert_eq!(built.to_string(), text);
    for text in [text, "\u{feff}( (S\r\n\t(NP Mary)(VP (V sleeps) (well)) .) )\n"] {
        assert_eq!(Tree::from_brackets(text).as_ref(), Ok(&built));
    }
    assert_eq!(built.size(), 8);
    assert_eq!(built.map(str::len).labels().sum::<usize>(), 21);
}

#[test]
fn a_fault_in_brackets_has_its_place_and_cause() {
    for (text, expected) in [
        ("", "line 1, column 1: there is no tree"),
        ("()", "line 1, column 3: there is no tree"),
        ("(S\n (é (NP a)", "line 2, column 2: this `(` is never closed"),
        ("(é a))", "line 1, column 6: this `)` closes nothing"),
        ("(S a) (S b)", "line 1, column 7: a second tree starts here"),
        ("(S ((NP a)))", "line 1, column 4: this `(` needs a label"),
    ] {
        assert_eq!(Tree::from_brackets(text).unwrap_err().to_string(), expected, "{text:?}");
    }
}

#[test]
fn random_text_is_refused_or_read_back_in_the_same_shape() {
    let (mut rng, mut read) = (fastrand::Rng::with_seed(1), 0);
    let symbols = ['(', '(', ')', ')', ' ', 'a', 'a', 'é', '\\', '\u{a0}'];
    for _ in 0..20_000 {
        let text: String = (0..rng.usize(..10)).map(|_| symbols[rng.usize(..10)]).collect();
        if let Ok(tree) = Tree::from_brackets(&text) {
            let written = tree.to_string();
            let again = Tree::from_brackets(&written).unwrap();
            assert_eq!(again.map(drop), tree.map(drop), "{text:?}");
            read += 1;
        }
    }
    assert!(read > 1000);
}
