//! String literals on tracks of characters and bytes.

use wrtg::prelude::*;

wrtg! {
    grammar Genes for [u8] {
        Gene   -> gene(b"ATG", Codons, stop: b"TAA" | b"TAG" | "TGA") if stop[2] == b'A';
        Codons -> none() | codon(Codons, _{3});
    }
    algebra Stop for Genes -> Max<usize> {
        gene(start, codons, stop) => 100 * codons + 10 * start.len() + stop.start(),
        none() => 0,
        codon(count, _) => count + 1,
    }

    grammar Signs for str {
        Row -> nothing("") | sign(Row, "<=" | '<' | "=" | "≠" | "<");
    }
    algebra Split for Signs -> All<String> {
        nothing(_) => String::new(),
        sign(row, sign) => format!("{row}[{}]", sign.as_str()),
    }

    grammar Spelling for (str, [u8]) {
        Word -> () | Word ["ph", b"f"] | Word ["ß", "ss"] | Word [-, "é"] | Word ['a', b'a'];
    }

    grammar Copies for str {
        Whole  -> join((x, y): Halves) => [x "==" y];
        Halves -> nil() => [(), ()] | step((x, y): Halves) => [x "ab", y "c"];
    }
}

#[test]
fn a_literal_is_a_region_for_the_operator_and_the_guard() {
    assert_eq!(Genes.parse(Stop, b"ATGCCCTGA"), Ok(136));
    assert_eq!(Genes.parse(Stop, b"ATGTAA"), Ok(33));
    assert!(Genes.parse(Stop, b"ATGCCCTAG").is_err());
    assert!(Genes.parse(Stop, b"AGGTAA").is_err());
}

#[test]
fn a_choice_of_literals_may_have_several_lengths() {
    let expected = ["[<=][≠]", "[<][=][≠]"].map(String::from);
    assert_eq!(Signs.parse(Split, "<=≠"), Ok(expected.into()));
}

#[test]
fn literals_stand_in_columns_and_layouts() {
    assert_eq!(Spelling.parse(Count, ("phaß", "faéss".as_bytes())), Ok(1));
    assert_eq!(Spelling.parse(Count, ("pha", b"pa")), Ok(0));
    assert_eq!(Copies.parse(Count, "abab==cc"), Ok(1));
    assert_eq!(Copies.parse(Count, "abba==cc"), Ok(0));
}
