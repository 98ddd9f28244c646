//! The modes and options of the example `align`.

use crate::{assert_refused, file, lines};

#[test]
fn it_leaves_out_the_flanks_that_its_mode_allows() {
    let read = file("flanked-read", ">r\nCCCCGATTACAGGCATTAC\n");
    let genome = file("flanked-genome", ">g\nTTTTTTGATTACAGGTCATTACGG\n");
    let local = lines("align", &["--local", "--cigar", &read, &genome]);
    // Fifteen matches and a gap of one.
    assert_eq!(local[2], "affine score     25");
    assert_eq!(local[5..], ["aligned parts    5-19 and 7-22", "CIGAR            4S9M1D6M"]);
    // The four letters in front are now a gap.
    let whole = lines("align", &["--semi-global", "--cigar", &read, &genome]);
    assert_eq!([&whole[2], &whole[6]], ["affine score     14", "CIGAR            4I9M1D6M"]);

    assert_refused("align", &["--band", "2", &read, &genome], "widen --band");
    assert_refused("align", &["--band", "wide"], "--band takes a whole number");
    assert_refused("align", &["--local", "--semi-global"], "not both");
}

#[test]
fn it_searches_many_sequences_with_a_matrix() {
    let matrix = file("two-letters", "  A  C\nA 4 -1\nC -1 9\n");
    let query = file("search-query", ">q\nACCA\n");
    let many = file("search-many", ">none\nAAAA\n>all\nACCA\n>gap\nACCCA\n");
    let options = ["--search", "--matrix", &matrix, "--open", "3"];
    let found = lines("align", &[&options[..], &[&query, &many]].concat());
    assert_eq!(found, ["all\t26", "gap\t23", "none\t6"]);

    let strange = file("search-strange", ">fine\nAC\n>odd\nAGC\n");
    assert_refused("align", &[&options[..], &[&query, &strange]].concat(), "odd: letter 2 is 'G'");
}

#[test]
fn a_gap_that_is_cheaper_to_open_again_is_refused() {
    assert_refused("align", &["--open", "1", "--extend", "3"], "must not exceed --open");
}
