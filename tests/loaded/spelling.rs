//! What NLTK and disco-dop read, with the values that they give.

use crate::{FRUIT, assert_close, contents, nltk};
use std::io::Write;
use wrtg::prelude::*;
use wrtg::{LoadedGrammar, Production, Symbol, TextDecoder, decode_text};

#[track_caller]
fn discodop(rules: impl AsRef<[u8]>, lexicon: impl AsRef<[u8]>) -> LoadedGrammar {
    LoadedGrammar::from_discodop(rules, lexicon, "S").unwrap()
}

#[track_caller]
fn assert_writes_back(grammar: &LoadedGrammar) {
    let (rules, lexicon) = grammar.to_discodop().unwrap();
    assert_eq!(contents(&discodop(rules, lexicon)), contents(grammar));
}

fn warnings(grammar: &LoadedGrammar) -> Vec<String> {
    grammar.warnings().iter().map(ToString::to_string).collect()
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes.as_ref()).unwrap();
    packer.finish().unwrap()
}

#[test]
fn only_a_tab_ends_a_word() {
    let words =
        ["Vitamin B 12", "New York", "10 000", "a\u{a0}b", "\u{a0}", " ", "\u{feff}c", "d\u{2028}"];
    for word in words {
        let grammar = discodop("S\tB\t0\t1\n", format!("b\tB 1\n{word}\tB 1\n"));
        assert_eq!(grammar.parse(Inside, &["b"]), Ok(0.5), "{word:?}");
        assert_eq!(grammar.parse(Inside, &[word]), Ok(0.5), "{word:?}");
        assert_eq!(warnings(&grammar), [""; 0]);
        assert_writes_back(&grammar);
    }
    assert_writes_back(&discodop("", "\u{feff}\u{feff}first\tS 1"));
    let doubtful = discodop("", "\u{feff}a \tS 1\n\u{feff}b\tS 1");
    assert!(doubtful.knows("a ") && doubtful.knows("\u{feff}b"));
    let found = warnings(&doubtful);
    assert!(found[0].contains("a blank") && found[1].contains("byte-order mark"), "{found:?}");
}

#[test]
fn only_a_tab_ends_a_label() {
    for label in ["A\u{a0}B", "\u{a0}A", "A B", "A 0", "A\u{3000}"] {
        let lexicon = format!("a\t{label} 1\tC 1\nb\t{label} 3");
        for rules in [format!("S\t{label}\tC\t01\t1"), format!("1\tS\t{label}\tC")] {
            let grammar = discodop(rules, &lexicon);
            let expected = [Symbol::nonterminal(label), Symbol::nonterminal("C")];
            assert_eq!(contents(&grammar).1[0].rhs, expected);
            assert_eq!(grammar.parse(Inside, &["b", "a"]), Ok(0.75));
            assert_writes_back(&grammar);
        }
    }
    let marked = discodop("S\t\u{feff}A\t0\t1\n\u{feff}A\tB\t0\t1", "b\tB 1\na\tA 1");
    assert_eq!((marked.parse(Count, &["b"]), marked.parse(Count, &["a"])), (Ok(1), Ok(0)));
    let joined = discodop("S\tA\t0\t1\n\u{feff}A\tB\t0\t1", "b\tB 1");
    assert_eq!(joined.parse(Count, &["b"]), Ok(1));
}

#[test]
fn files_that_were_typed_with_spaces_still_read() {
    let clean = contents(&discodop("S\tA\tB\t01\t1", "a\tA 1\tB 2"));
    for rules in ["S A B 01 1", "S\tA B\t01\t1", " S \t A\t\tB\t01 \t1\t", "1 S A B", "1\tS A B"] {
        for lexicon in [" a A 1 B 2", "a\tA 1 B 2", "\ta\tA\t1\tB\t2\t", "a\tA  1 \t B 2 "] {
            assert_eq!(contents(&discodop(rules, lexicon)), clean, "{rules:?} {lexicon:?}");
        }
    }
}

#[test]
fn any_number_starts_bitpar() {
    for half in [".5", "+0.5", "5e-1", ".5e0", "0x1p-1", ".5/1"] {
        let grammar = discodop(format!("{half}\tS\tA\tA\n1.5\tS\tA"), "a\tA 1");
        assert_eq!(grammar.parse(Inside, &["a", "a"]), Ok(0.25), "{half}");
    }
    let negative = LoadedGrammar::from_discodop("-.5\tS\tA", "a\tA 1", "S").unwrap_err();
    assert!(negative.to_string().contains("negative"), "{negative}");
    for label in [".5", ".", "-", "e", "1st", "inf", "10 000"] {
        let grammar = discodop(format!("{label}\tA\t0\t1\nS\t{label}\t0\t1"), "a\tA 1");
        assert_eq!(grammar.parse(Count, &["a"]), Ok(1), "{label}");
    }
}

#[test]
fn identical_rules_add_up() {
    let rule = |word, weight| Production::new("S", [Symbol::word(word)]).with_weight(weight);
    let rules = [rule("a", 0.2), rule("b", 0.1), rule("a", 0.7)];
    let built = LoadedGrammar::from_rules("S", rules).unwrap();
    for grammar in [nltk("S -> 'a' [0.2] | 'b' [0.1] | 'a' [0.7]"), built] {
        assert_close(grammar.parse(Inside, &["a"]).unwrap(), 0.9, 1e-15);
        assert_eq!((grammar.parse(Count, &["a"]), grammar.rules().len()), (Ok(1), 2));
        assert!(matches!(&warnings(&grammar)[..], [only] if only.ends_with("weights add up")));
    }
    assert_eq!(nltk("S -> 'a' | 'a'").parse(Both(Count, Inside), &["a"]), Ok((1, 1.0)));
    assert_eq!(nltk("S -> 'a' | 'a' [0.5]").parse(Inside, &["a"]), Ok(1.5));
    let huge = LoadedGrammar::from_nltk("S -> 'a' [1e308] | 'a' [1e308]").unwrap_err();
    assert!(huge.to_string().contains("infinity"), "{huge}");
}

#[test]
fn a_missing_weight_is_one_with_a_warning() {
    let grammar = nltk("S -> A [0.5]\nS -> 'b'\nA -> 'a'");
    assert_eq!(grammar.parse(Inside, &["b"]), Ok(1.0));
    let expected = [
        "line 2: this rule of `S` has no weight, so it weighs 1, where NLTK reads 0",
        "line 3: this rule of `A` has no weight, so it weighs 1, where NLTK reads 0",
    ];
    assert_eq!(warnings(&grammar), expected);
    assert_eq!(warnings(&grammar.with_weights(&[0.5, 0.5, 1.0]).unwrap()), [""; 0]);
    assert_eq!(warnings(&nltk("S -> 'a' | 'b'")), [""; 0]);
}

#[test]
fn the_smallest_weights_are_written_and_read_bit_for_bit() {
    for tiny in [8.8e-318, f64::from_bits(1), f64::MIN_POSITIVE.next_down(), f64::MIN_POSITIVE] {
        let grammar = nltk("S -> 'a' | 'b'").with_weights(&[tiny, 1.0]).unwrap();
        assert_eq!(contents(&nltk(grammar.to_nltk().unwrap())), contents(&grammar));
        assert_eq!(contents(&nltk(format!("S -> 'a' [{tiny:e}] | 'b' [1]"))), contents(&grammar));
        assert_writes_back(&grammar);
        assert_close(grammar.parse(LogInside, &["a"]).unwrap(), tiny.ln(), 1e-9);
    }
    let first = |lexicon| discodop("", lexicon).weights().next().flatten();
    assert_eq!(first("a\tS 0x0.0000000000003p-1022\nb\tS 1"), Some(f64::from_bits(3)));
    assert_eq!(first("a\tS 1e-300\nb\tS 1e10"), Some(1e-300 / 1e10));
    assert_eq!(first("a\tS 1e-320\nb\tS 1e-320"), Some(0.5));
}

#[test]
fn a_final_backslash_joins_lines_anywhere() {
    let pairs = [
        ("S \\\n -> 'a'", "S -> 'a'"),
        ("S\\\n\\\n->\\\n'a'\\", "S -> 'a'"),
        ("A->B \\\r\n -> 'a'", "A->B -> 'a'"),
        ("%start \\\n S\nA -> 'a'\nS -> A", "%start S\nA -> 'a'\nS -> A"),
        ("% \\\nstart S \\\n\nA -> 'a'\nS -> A", "%start S\nA -> 'a'\nS -> A"),
        ("S -> 'New  \\ \n\\\n   #York' 'a\\'", "S -> 'New #York' 'a\\'"),
        ("# a comment \\\nS -> 'a' \\\n\nS -> 'b'", "S -> 'a' | 'b'"),
        ("S -> 'a'\n\u{feff}S -> '\u{feff}b'", "S -> 'a' | '\u{feff}b'"),
        ("S -> A\u{a0}B\x1fC", "S -> A B C"),
    ];
    for (written, meant) in pairs {
        assert_eq!(contents(&nltk(written)), contents(&nltk(meant)), "{written}");
    }
    let fault = LoadedGrammar::from_nltk("S \\\n -> 'a' \\\n  [x]").unwrap_err();
    assert_eq!((fault.line(), fault.column()), (Some(3), Some(4)));
}

#[test]
fn latin1_is_read_though_some_of_its_bytes_spell_utf8() {
    for text in ["é É»", "«CAFÉ»", "«\u{a0}café\u{a0}»", "ä Fuß«", "«IRMÃ»", "«PÅ» ", "é NESTLÉ®"]
    {
        let bytes: Vec<u8> = text.chars().map(|c| c as u8).collect();
        assert_eq!(decode_text(&bytes).unwrap(), text);
    }
    assert_eq!(decode_text(b"\x93CAF\xc9\x94 caf\xe9\x85\x94").unwrap(), "“CAFÉ” café…”");
    for utf8 in ["café", "sûr", "Là", "λ", "это", "中文", "it’s", "\u{feff}", "😀", "Żal"]
    {
        let mixed = [utf8.as_bytes(), b" \xe9"].concat();
        assert!(decode_text(&mixed).unwrap_err().to_string().contains("UTF-8"), "{utf8}");
    }
}

wrtg! {
    grammar Packed for [&str] from "tests/fixtures/fruit.pcfg.gz";
}

#[test]
fn gzip_is_read_up_to_the_limit_on_unpacked_bytes() {
    let (first, second) = FRUIT.split_at(20);
    for packed in [gzip(FRUIT), [gzip(first), gzip(""), gzip(second), vec![0; 9]].concat()] {
        assert_eq!(contents(&nltk(packed)), contents(&nltk(FRUIT)));
    }
    assert_eq!(contents(Packed.loaded()), contents(&nltk(FRUIT)));
    assert!(discodop(gzip("S\tA\t0\t1"), gzip(b"caf\xe9\tA 1")).knows("café"));

    let (packed, decoder) = ([gzip("12345"), gzip("678")].concat(), TextDecoder::new());
    assert_eq!(decoder.size_limit(8).decode(&packed).unwrap(), "12345678");
    assert!(decoder.size_limit(7).decode(&packed).unwrap_err().to_string().contains("may have 7"));

    let (whole, mut changed) = (gzip(FRUIT), gzip(FRUIT));
    changed[whole.len() - 5] ^= 1;
    let faults = [
        (&whole[..whole.len() - 1], "cut short"),
        (&whole[..40], "cut short"),
        (&changed, "damaged"),
        (&[&whole[..], b"more"].concat(), "damaged"),
        (&gzip(&whole), "twice"),
        (b"BZh91AY&SY\xff\0", "bzip2"),
    ];
    for (bytes, cause) in faults {
        let fault = LoadedGrammar::from_discodop("", bytes, "S").unwrap_err().to_string();
        assert!(fault.starts_with("the lexicon is") && fault.contains(cause), "{fault}");
    }
}
