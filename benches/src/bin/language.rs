//! Grammars from files, against the specialised parsers.
//!
//! `WRTG_CKY` is the path of Mark Johnson's `llncky`, and `WRTG_PYTHON` that of a Python with NLTK
//! and disco-dop. A peer without its path is left out.

use std::process::{Command, Stdio};
use wrtg::prelude::*;
use wrtg::{LoadedGrammar, Production, Symbol};
use wrtg_benches::data;
use wrtg_benches::timing::{Race, is_wanted, peak_memory, timed};

fn main() {
    command_talk();
    gum();
    lexicon();
    alpino();
    println!(
        "\npeak memory of all jobs: {} MiB",
        peak_memory().map_or("?".into(), |peak| peak.to_string())
    );
}

fn sentences<'t>(lines: impl Iterator<Item = &'t str>) -> Vec<Vec<&'t str>> {
    lines.map(|line| line.split_whitespace().collect()).collect()
}

/// The sum of the logarithms of the best trees' probabilities.
fn best_trees(grammar: &LoadedGrammar, sentences: &[Vec<&str>]) -> String {
    let mut parser = grammar.parser(LogViterbi);
    let trees = sentences.iter().map(|words| parser.best(words).unwrap());
    format!(
        "{:.3}",
        trees
            .map(|(score, tree)| (score, std::hint::black_box(tree.bracketed().to_string())).0)
            .sum::<f64>()
    )
}

/// Races wrtg against a Python peer, which prints its answer and its own seconds.
fn against_python(job: &str, script: &str, files: &[&str], mut run: impl FnMut() -> String) {
    if !is_wanted(job) {
        return;
    }
    let runs = (0..5).map(|_| timed(&mut run));
    let (answer, seconds) = runs.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    println!("\n{job} = {answer}\n  {:<34}{:>11.2} ms", "wrtg", seconds * 1e3);
    if let Some(python) = std::env::var_os("WRTG_PYTHON") {
        let path = format!("{}/peers/{script}", env!("CARGO_MANIFEST_DIR"));
        let output = Command::new(python)
            .arg(path)
            .args(files.iter().map(|file| data::path(file)))
            .stderr(Stdio::inherit())
            .output();
        let output = String::from_utf8(output.expect("Python runs").stdout).unwrap();
        let (theirs, their_seconds) =
            output.trim().split_once(' ').expect("the peer prints its answer and its seconds");
        assert_eq!(theirs, answer, "{script} disagrees");
        let their_seconds: f64 = their_seconds.parse().unwrap();
        println!(
            "  {script:<34}{:>11.2} ms; wrtg is {:.1}× as fast",
            their_seconds * 1e3,
            their_seconds / seconds
        );
    }
}

fn gum() {
    let text = data::text("gum/sentences.txt");
    let sentences = sentences(text.lines());
    let mut race = Race::new("GUM, best trees with loading", sentences.len(), "sentences");
    if let Some(cky) = std::env::var_os("WRTG_CKY") {
        race.add("Johnson's CKY", move || {
            let output = Command::new(&cky)
                .args(["gum/sentences.txt", "gum/gum.johnson"].map(data::path))
                .output();
            String::from_utf8_lossy(&output.expect("the peer runs").stdout)
                .lines()
                .filter(|line| line.contains("(ROOT"))
                .count()
        });
    }
    let run = || {
        best_trees(&LoadedGrammar::from_nltk(data::bytes("gum/gum.pcfg")).unwrap(), &sentences);
        sentences.len()
    };
    race.add("wrtg", run).run();
}

fn lexicon() {
    const JOB: &str = "GUM, with unused words";
    if is_wanted(JOB) {
        let (text, plain) = (
            data::text("gum/sentences.txt"),
            LoadedGrammar::from_nltk(data::bytes("gum/gum.pcfg")).unwrap(),
        );
        let unused = (0..10_000).map(|word| {
            Production::new("NN", [Symbol::word(format!("unused{word}"))]).with_weight(1e-9)
        });
        let padded = LoadedGrammar::from_rules(plain.start(), plain.rules().chain(unused)).unwrap();
        let sentences = sentences(text.lines());
        Race::new(JOB, sentences.len(), "sentences")
            .add("wrtg", || best_trees(&plain, &sentences))
            .add("wrtg, 10,000 words more", || best_trees(&padded, &sentences))
            .run();
    }
}

fn alpino() {
    let (files, text) = (
        ["alpino/alpino.rules", "alpino/alpino.lex", "alpino/sentences.txt"],
        data::text("alpino/sentences.txt"),
    );
    let grammar =
        LoadedGrammar::from_discodop(data::bytes(files[0]), data::bytes(files[1]), "ROOT").unwrap();
    against_python("Alpino, best trees", "run_discodop.py", &files, || {
        best_trees(&grammar, &sentences(text.lines()))
    });
}

fn command_talk() {
    let files = ["commandtalk/commandtalk.cfg", "commandtalk/commandtalk_sentences.txt"];
    let (grammar, text) =
        (LoadedGrammar::from_nltk(data::bytes(files[0])).unwrap(), data::text(files[1]));
    let sentences = sentences(
        text.lines()
            .filter(|line| !line.starts_with('#'))
            .filter_map(|line| Some(line.split_once(':')?.1)),
    );
    against_python("CommandTalk, counts", "run_nltk.py", &files, || {
        let mut parser = grammar.parser(Count);
        sentences.iter().map(|words| parser.parse(words).unwrap()).sum::<u64>().to_string()
    });
}
