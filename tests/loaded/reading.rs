//! Files as people save them, their faults, and their warnings.

use crate::{FRUIT, assert_close, contents, nltk};
use wrtg::prelude::*;
use wrtg::{LoadedGrammar, Production, Symbol};

#[test]
fn every_encoding_and_line_end_gives_the_same_grammar() {
    let clean = FRUIT.replace("bananas", "café");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{clean}");
    let saved = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&clean, u16::to_le_bytes),
        utf16(&clean, u16::to_be_bytes),
        clean.chars().map(|c| c as u8).collect(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace('\n', " \t\n").replace(' ', "\t").into_bytes(),
        clean.trim_end().into(),
    ];
    for (variant, bytes) in saved.iter().enumerate() {
        let grammar = nltk(bytes);
        assert_eq!(contents(&grammar), contents(&nltk(&clean)), "variant {variant}");
        assert!(grammar.knows("café") && grammar.warnings().is_empty(), "variant {variant}");
    }
    assert!(nltk(b"S -> '\x80'").knows("€"));
}

#[test]
fn what_nltk_refuses_reads_as_people_mean_it() {
    let pairs = [
        ("S->'a'", "S -> 'a'"),
        ("S ->A|'b'\nA-> 'a'", "S -> A\nS -> 'b'\nA -> 'a'"),
        ("S -> 'a' # the only rule", "S -> 'a'"),
        ("S -> '#' \\ # more\n# a comment\n 'b'", "S -> '#' 'b'"),
        ("S -> 'a'\n\n  | 'b'", "S -> 'a' | 'b'"),
        ("S -> 'a' [1e-05]", "S -> 'a' [0.00001]"),
        ("S -> 'a' |", "S -> 'a'\nS ->"),
        ("%start A\nA -> 'a'\nS -> 'b'\n% start S", "%start S\nA -> 'a'\nS -> 'b'"),
    ];
    for (written, meant) in pairs {
        assert_eq!(contents(&nltk(written)), contents(&nltk(meant)), "{written}");
    }
    let names = nltk("S -> PRP$ -LRB- , VP/NP A->B ''");
    let symbols = ["PRP$", "-LRB-", ",", "VP/NP", "A->B"].map(Symbol::nonterminal);
    assert_eq!(
        contents(&names).1,
        [Production::new("S", symbols.into_iter().chain([Symbol::word("")]))]
    );
}

#[test]
fn a_fault_has_its_line_its_column_and_its_cause() {
    let faults: [(&[u8], _, _); 15] = [
        (b"S -> 'a' [0,5]", (1, 11), "comma"),
        (b"S -> A\r\nA -> 'a", (2, 6), "never closed"),
        ("É -> 'é' [0.5".as_bytes(), (1, 10), "never closed"),
        (b"S -> 'a' [-1.2]", (1, 11), "negative"),
        (b"S -> 'a' [NaN]", (1, 11), "no number"),
        (b"S -> 'a' [1e-400]", (1, 11), "beyond"),
        (b"S -> 'a' [0.5] 'b' [0.5]", (1, 20), "second weight"),
        ("S -> ‘a’".as_bytes(), (1, 6), "typographic"),
        (b"S ::= 'a'", (1, 3), "expected `->`"),
        (b"S -> A A -> 'a'", (1, 10), "second `->`"),
        (b"| 'a'", (1, 1), "no rule before"),
        (b"%begin S", (1, 1), "directive"),
        (b"S -> 'a'\n%start T", (2, 1), "`T` has no rule"),
        (b"S -> '\xc3\xa9'\nS -> '\xe9'", (2, 7), "UTF-8"),
        (b"S -> 'a very long word'\0", (1, 24), "no text"),
    ];
    for (bytes, (line, column), cause) in faults {
        let fault = LoadedGrammar::from_nltk(bytes).unwrap_err();
        assert_eq!((fault.line(), fault.column()), (Some(line), Some(column)), "{fault}");
        assert!(fault.to_string().contains(cause), "{fault}");
    }
    assert!(LoadedGrammar::from_nltk("# nothing").unwrap_err().to_string().contains("no rule"));
    let huge = LoadedGrammar::from_nltk(vec![b' '; (64 << 20) + 1]).unwrap_err();
    assert!(huge.to_string().contains("may have 67108864"), "{huge}");
}

#[test]
fn an_undefined_name_gets_the_spelling_that_was_likely_meant() {
    for (text, advice) in
        [("S -> a", "in quotes"), ("S -> 'a' @ 0.5", "`[0.5]`"), ("S -> 'a';", "its line")]
    {
        let warning = nltk(text).warnings()[0].to_string();
        assert!(warning.starts_with("line 1: ") && warning.ends_with(advice), "{warning}");
    }
}

#[test]
fn what_is_doubtful_is_a_warning() {
    let grammar = nltk(
        "S -> 'a' [0.5] | Gone [0.2] | Loop [0.1]\nS -> 'a' [0.9]\nLoop -> Loop [1]\nAway -> 'b' [1]",
    );
    let warnings: Vec<_> =
        grammar.warnings().iter().map(|warning| (warning.line(), warning.to_string())).collect();
    let expected = [
        (2, "duplicate (see line 1)"),
        (1, "`Gone` is undefined"),
        (3, "`Loop` derives nothing"),
        (4, "`Away` is unreachable"),
        (1, "sum to 1.7"),
    ];
    assert_eq!(warnings.len(), expected.len(), "{warnings:?}");
    for ((line, text), (expected_line, cause)) in warnings.iter().zip(expected) {
        assert!(*line == Some(expected_line) && text.contains(cause), "{text}");
    }
    assert_eq!(grammar.parse(Both(Count, Inside), &["a"]), Ok((1, 1.4)));
}

#[test]
fn discodop_weights_are_normalised_over_both_files() {
    let lexicon = "a\tS 1/7\tA 0x1.8p+1\r\n\r\nb\tA 1.0";
    for rules in ["S\tA\tA\t01\t1\nS A A 01 2", "3\tS\tA\tA\n"] {
        let grammar = LoadedGrammar::from_discodop(rules, lexicon, "S").unwrap();
        assert_eq!(grammar.weights().flatten().collect::<Vec<f64>>(), [0.75, 0.25, 0.75, 0.25]);
        assert_close(grammar.parse(Inside, &["a", "b"]).unwrap(), 0.75 * 0.75 * 0.25, 1e-15);
    }
}

#[test]
fn a_discodop_fault_names_its_file() {
    let faults = [
        ("S\tA\t2\t1", "a\tA 1", "the rules, line 1, column 5: `2` is no yield"),
        ("S\tA\t01\t1", "a\tA 1", "the rules, line 1, column 1: the layout names symbol 1"),
        ("S\tA\tA\t0\t1", "a\tA 1", "does not use symbol 1"),
        ("S\tA\tA\t010\t1", "a\tA 1", "`A` has fan-out 2 here, but 1 elsewhere"),
        ("S\tA\tA\t0,1\t1", "a\tA 1", "the start `S` has fan-out 2"),
        ("S\tA\t0\t0,5", "a\tA 1", "comma"),
        ("S\tA\t0\t0", "a\tA 1", "cannot be normalised"),
        ("S\tA", "a\tA 1", "expected a left side"),
        ("S\tA\t0\t1", "a\tA 1\nb\tA", "the lexicon, line 2, column 3: the tag `A` has no weight"),
        ("T\tA\t0\t1", "a\tA 1", "the start `S` has no rule"),
    ];
    for (rules, lexicon, message) in faults {
        let fault = LoadedGrammar::from_discodop(rules, lexicon, "S").unwrap_err();
        assert!(fault.to_string().contains(message), "{fault}");
    }
}

#[test]
fn unknown_words_can_fall_back_and_the_start_can_change() {
    let words = ["fruit", "flies", "like", "apples"];
    assert_eq!(nltk(FRUIT).parse(Viterbi, &words), Ok(0.0));
    let fruit = nltk(FRUIT).with_fallback("bananas").unwrap();
    let (probability, tree) = fruit.best(Viterbi, &words).unwrap();
    assert_close(probability, 0.0216, 1e-15);
    assert!(tree.bracketed().to_string().ends_with("(NNS apples))))"));
    assert_eq!(fruit.derivation(tree.rules(), &words).unwrap(), tree);

    let phrases = fruit.clone().with_start("NP").unwrap();
    assert_eq!(phrases.parse(Viterbi, &["fruit", "apples"]), Ok(0.3));
    assert!(fruit.clone().with_start("Nope").unwrap_err().to_string().contains("`Nope`"));
    assert!(fruit.with_fallback("UNK").unwrap_err().to_string().contains("`UNK`"));
}

wrtg! {
    grammar Fruit for [&str] from "tests/fixtures/fruit.pcfg";
}

#[test]
fn a_compiled_file_has_the_methods_and_classes_of_any_grammar() {
    let words = ["fruit", "flies", "like", "bananas"];
    assert_eq!([Fruit::IS_ACYCLIC, Fruit::IS_MONADIC, Fruit::IS_LOOPING], [true, false, false]);
    assert_eq!(contents(Fruit.loaded()), contents(&nltk(FRUIT)));
    assert_eq!(Fruit.explain(), Fruit.loaded().explain());
    let (_, best) = Fruit.best(Viterbi, &words).unwrap();
    assert_eq!(best.rules().collect::<Vec<_>>(), [0, 2, 7, 8, 5, 11, 3, 9]);
    assert_eq!(Fruit.parse(Intersection, &words).unwrap().rules().count(), 14);
    assert_close(Fruit.parser(Inside).expected_counts(&words).unwrap()[1], 0.4, 1e-12);
    assert!(Fruit.best(Viterbi, &["pears"]).unwrap_err().to_string().contains("pears"));
}
