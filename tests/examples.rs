//! The examples, run as programs. `cargo test` builds them; before `cargo test --test examples`,
//! run `cargo build --examples`.

#[path = "examples/align.rs"]
mod align;
#[path = "examples/rnafold.rs"]
mod rnafold;
#[path = "examples/text.rs"]
mod text;
#[path = "examples/turner.rs"]
mod turner;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

fn command(name: &str, arguments: &[&str]) -> Command {
    let test = std::env::current_exe().unwrap();
    let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    let path = test.ancestors().nth(2).unwrap().join("examples").join(file);
    assert!(path.exists(), "{} is missing; run `cargo build --examples`", path.display());
    let mut command = Command::new(path);
    command.args(arguments);
    command
}

/// The lines that an example prints.
#[track_caller]
fn lines(name: &str, arguments: &[&str]) -> Vec<String> {
    let Output { status, stdout, stderr } = command(name, arguments).output().unwrap();
    assert!(status.success() && stderr.is_empty(), "{}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap().lines().map(String::from).collect()
}

/// Asserts that an example fails with one line that holds `words`.
#[track_caller]
fn assert_refused(name: &str, arguments: &[&str], words: &str) {
    let Output { status, stdout, stderr } = command(name, arguments).output().unwrap();
    let message = String::from_utf8(stderr).unwrap();
    assert_eq!(
        (status.code(), stdout.len(), message.lines().count()),
        (Some(1), 0, 1),
        "{message}"
    );
    assert!(message.starts_with("error: ") && message.contains(words), "{message}");
}

fn file(name: &str, content: impl AsRef<[u8]>) -> String {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.fa"));
    std::fs::write(&path, content).unwrap();
    path.to_str().unwrap().into()
}

fn gzip(text: &str) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(text.as_bytes()).unwrap();
    packer.finish().unwrap()
}

fn last_number(line: &str) -> f64 {
    line.rsplit(' ').next().unwrap().parse().unwrap()
}

#[test]
fn edit_distance() {
    // 19825 is the Delannoy number D(6, 7).
    assert_eq!(lines("edit_distance", &[]), ["distance 3", "scripts  19825"]);
}

#[test]
fn align_prints_an_alignment_that_has_its_score() {
    let output = lines("align", &[]);
    let (a, b) = (&output[6], &output[8]);
    assert_eq!(a.replace('-', ""), "GATTACAGATTACACCATGGTACGTTAGC");
    assert_eq!(b.replace('-', ""), "GATTACAGCTTACATGGTACGATTAGC");
    let (mut score, mut before) = (0, (' ', ' '));
    for column in a.chars().zip(b.chars()) {
        score += match (std::mem::replace(&mut before, column), column) {
            (('-', _), ('-', _)) | ((_, '-'), (_, '-')) => -2,
            (_, ('-', _) | (_, '-')) => -5,
            (_, (a, b)) if a == b => 2,
            _ => -3,
        };
    }
    assert_eq!([last_number(&output[1]), last_number(&output[2]), score.into()], [5.0, 33.0, 33.0]);
    assert!(output[4].ends_with(&wrtg::InstructionSet::detect().to_string()));
}

#[test]
fn align_reads_fasta_as_people_save_it() {
    let clean = file("clean", ">a\nGATTACA\n");
    let utf16 = "\u{feff}>é\r\nGATT\r\nACA\r\n".encode_utf16();
    for content in [
        b"\r\n\r\n>a b\r\ngatt\r\n\r\nAC A \r\n\r\n".to_vec(),
        b"\xef\xbb\xbf>a\rGATT\rACA".to_vec(),
        b" \n >caf\xe9\n\tGATTACA".to_vec(),
        b">caf\xe9 caf\xc3\xa9\nGATTACA".to_vec(),
        [gzip(">a\nGAT"), gzip("TACA\n")].concat(),
        utf16.clone().flat_map(u16::to_le_bytes).collect(),
        utf16.flat_map(u16::to_be_bytes).collect(),
    ] {
        let output = lines("align", &[&clean, &file("saved", content)]);
        assert_eq!(output[6..], ["GATTACA", "|||||||", "GATTACA"]);
    }
    for (content, words) in [
        ("", "bad.fa: the file is empty"),
        ("\n\n", "the file is empty"),
        ("GATTACA", "expected '>'"),
        (">a\n", "line 1: no sequence"),
        ("\n>a\nGATT\n\nAC-A", "line 5: '-'"),
        (">a\nGATT\n\n>b\nA\nC-A", "line 6: '-'"),
        (">a\nGATT\n>b\nACA", "a second sequence, \"b\""),
    ] {
        assert_refused("align", &[&clean, &file("bad", content)], words);
    }
    assert_refused("align", &["missing.fa", &clean], "missing.fa");
    assert_refused("align", &[&clean], "two FASTA files");
}

#[test]
fn the_command_line_has_help_and_takes_a_closed_pipe() {
    assert_eq!(lines("align", &["--help"])[0], "usage: align [A.fa B.fa]");
    assert_refused("align", &["--fast"], "--fast");

    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command("align", &[]).stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn fold() {
    let output = lines("fold", &[]);
    assert_eq!(output.len(), 6);
    assert!(output[1..].iter().all(|line| line.matches('(').count() as f64 == last_number(line)));
    assert_eq!(lines("fold", &["gggaaatcc"])[..2], ["GGGAAAUCC  pairs", "(((...)))  3"]);
    assert_refused("fold", &["GGXA"], "base 3 is 'X'");
}

#[test]
fn matrix_chain() {
    // The instance in Cormen, Leiserson, Rivest and Stein.
    let expected = ["((30x35 (35x15 15x5)) ((5x10 10x20) 20x25))", "15125 multiplications"];
    assert_eq!(lines("matrix_chain", &[]), expected);
    let most = lines("matrix_chain", &["4294967295"; 3]);
    assert_eq!(most[1], format!("{} multiplications", u128::from(u32::MAX).pow(3)));
    assert_refused("matrix_chain", &["3", "0"], "\"0\" is no size");
    assert_refused("matrix_chain", &["3"], "two sizes");
}

#[test]
fn knapsack() {
    assert_eq!(lines("knapsack", &[]), ["take 2:3 5:8", "weight 7, value 11", "ways to pack: 9"]);
    assert_eq!(lines("knapsack", &["2", "3:9"])[0], "take nothing");
    assert_eq!(lines("knapsack", &["1000000000000", "3:9"])[1], "weight 3, value 9");
    assert_refused("knapsack", &["7", "3"], "\"3\" is no thing");
}

#[test]
fn pcfg() {
    let expected = [
        "trees 2, probability 0.0360",
        "0.0216 (S (NP (NN fruit) (NNS flies)) (VP (VBP like) (NP (NNS bananas))))",
        "0.0144 (S (NP (NN fruit)) (VP (VBZ flies) (PP (IN like) (NP (NNS bananas)))))",
    ];
    assert_eq!(lines("pcfg", &[]), expected);
    assert_refused("pcfg", &["time", "flies"], "does not derive \"time flies\"");
}

#[test]
fn cross_serial() {
    assert_eq!(lines("cross_serial", &[])[1], "Jan saw Piet help Marie read");
    assert_refused("cross_serial", &["Jan Piet zag helpen lezen"], "does not derive");
}

#[test]
fn pseudoknot() {
    assert_eq!(lines("pseudoknot", &[])[1], "((((...[[[[))))...]]]]  8");
    assert_eq!(lines("pseudoknot", &["GGGAAAUCC"])[1], "(((...)))  3");
    assert_refused("pseudoknot", &[&"A".repeat(51)], "too many");
}

#[test]
fn tag() {
    assert_eq!(lines("tag", &[])[2], "meaning  see(mary, some(man), yesterday)");
    assert_refused("tag", &["(S (NP"], "line 1, column 4");
    assert_refused("tag", &["(S Mary)"], "does not derive");
}

#[test]
fn shortest_path() {
    assert_eq!(lines("shortest_path", &[]), ["20  A C F E", "23  A F E", "24  A C F C F E"]);
    assert_eq!(lines("shortest_path", &["b", "B"])[..2], ["0  B", "14  B A B"]);
    assert_refused("shortest_path", &["A", "Z"], "no town \"Z\"");
}

#[test]
fn travelling_salesman() {
    // The points lie on a convex outline: 9 + 5 + 5 + 3 + 8.
    assert_eq!(lines("travelling_salesman", &[])[1], "length 30.000");
    let triangle = lines("travelling_salesman", &["--", "0,0", "-3,0", "0,4"]);
    assert_eq!(triangle, ["0 -> 1 -> 2 -> 0", "length 12.000"]);
    assert_refused("travelling_salesman", &["0,0", "1,nan"], "\"1,nan\" is no point");
    assert_refused("travelling_salesman", &["0,0"; 17], "too many");
}

#[test]
fn training_never_lowers_the_likelihood() {
    let output = lines("train", &[]);
    let likelihoods: Vec<f64> = output[..10].iter().map(|line| last_number(line)).collect();
    assert!(likelihoods.is_sorted() && likelihoods[9] > likelihoods[0] + 1.0, "{likelihoods:?}");
    // One sentence with one tree gets all the weight.
    assert_eq!(last_number(&lines("train", &["she eats"])[9]), 0.0);
    assert_refused("train", &["eats she"], "\"eats she\": the grammar does not derive");
}

#[test]
fn hmm_finds_the_loaded_die() {
    let output = lines("hmm", &["5000"]);
    for line in &output[3..] {
        assert!(last_number(line.trim_end_matches("% right")) > 80.0, "{line}");
    }
    assert_eq!(output.len(), 5);
    assert_refused("hmm", &["0"], "from 1 to");
    assert!(lines("hmm", &["--dice", "4", "2000"])[3].contains("NNNNNNNNNN"));
    assert_refused("hmm", &["--dice", "8"], "from 1 to 7");
}

#[test]
fn hmm_learns_which_face_is_loaded() {
    let output = lines("hmm", &["--train", "8", "1500"]);
    assert!(output[..8].iter().map(|line| last_number(line)).is_sorted(), "{output:?}");
    assert!(last_number(output[9].trim_end_matches(']')) > 0.4, "{}", output[9]);
    assert_refused("hmm", &["--train", "x"], "a number of rounds");
}

#[test]
fn crf_tags_words_that_it_has_not_seen() {
    let output = lines("crf", &[]);
    assert!(last_number(&output[9]) > last_number(&output[0]) / 10.0, "{output:?}");
    assert_eq!(output[10], "13 of 13 test words get the right tag");
    let untagged = file("crf_untagged", "the/D dog/N\nthe cat");
    assert_refused("crf", &[&untagged, &untagged], "line 2");
}

#[test]
fn parse_prints_trees_lists_counts_and_probabilities() {
    // The two trees of the first sentence have 0.5 · 0.4 · 0.6 · 0.3 · 0.6 and 0.2 · 0.4 · 0.3 · 0.6.
    let (first, second) = (0.0216_f64, 0.0144_f64);
    let tree = "(S (NP (NN fruit) (NNS flies)) (VP (VBP like) (NP (NNS bananas))))";
    let grammar = file("parse_grammar", "S -> S S [0.25] | 'a' [0.75]");
    let sentences = file("parse_sentences", "a a a a\r\na");
    assert_eq!(lines("parse", &["--count", &grammar, &sentences]), ["5", "1"]);
    let output = lines("parse", &["--nbest", "3", &grammar, &sentences]);
    assert_eq!(output.iter().map(|line| line.is_empty()).position(|gap| gap), Some(3));
    assert_eq!(output[4..], [format!("{:.6}\t(S a)", 0.75_f64.ln()), String::new()]);

    let printed = |arguments| {
        String::from_utf8(command("parse", arguments).output().unwrap().stdout).unwrap()
    };
    assert!(printed(&[]).starts_with(&format!("{:.6}\t{tree}\n", first.ln())));
    assert!(printed(&["--probability"]).starts_with(&format!("{:.6}\n", (first + second).ln())));
}

#[test]
fn parse_goes_on_after_a_sentence_that_fails() {
    let (grammar, sentences) = (file("parse_one", "S -> 'a'"), file("parse_unknown", "b\na\n"));
    let input = std::fs::File::open(&sentences).unwrap();
    let Output { status, stdout, stderr } =
        command("parse", &[&grammar]).stdin(input).output().unwrap();
    let message = String::from_utf8(stderr).unwrap();
    assert_eq!((status.code(), &stdout[..]), (Some(1), &b"\n0.000000\t(S a)\n"[..]));
    assert!(message.starts_with("line 1: ") && message.contains("\"b\""), "{message}");
    assert_eq!(lines("parse", &["--count", "--fallback", "a", &grammar, &sentences]), ["1", "1"]);
    assert_refused("parse", &[&file("parse_comma", "S -> 'a' [0,5]"), &sentences], "line 1");
    assert_refused("parse", &["--nbest", "0"], "from 1");
}

#[test]
fn parse_keeps_a_word_with_a_no_break_space_and_reads_gzip() {
    let rules = "S -> '10\u{a0}000' | 'a\u{2009}b' | '\u{feff}c' | 'x' 'y'";
    let grammar = file("parse_spaces", gzip(rules));
    let sentences = "10\u{a0}000\na\u{2009}b\n\u{feff}c\nx\u{3000}y\nx\u{a0}y";
    let sentences = file("parse_spaced", gzip(sentences));
    assert_eq!(lines("parse", &[&grammar, "--count", &sentences]), ["1", "1", "1", "1", "0"]);
}

#[test]
fn options_have_one_reader() {
    assert_eq!(lines("parse", &["--nbest=1"]), lines("parse", &["--nbest", "1"]));
    assert_eq!(lines("parse", &["-h"]), lines("parse", &["--help"]));
    assert_refused("parse", &["--nbest"], "--nbest");
    assert_refused("parse", &["--count=1"], "--count");
    assert_refused("parse", &["--count", "--probability"], "only one");
    assert_refused("parse", &["a", "b", "c"], "unexpected argument \"c\"");
}
