//! The example `rnafold`, against an enumeration of all structures and against ViennaRNA's answers.

use crate::turner::{Parameters, partners, structures};
use crate::{assert_refused, file, lines};
use std::collections::BTreeMap;

const RT: f64 = 0.001_987_17 * 310.15;
const MILD: Parameters = Parameters { unit: 1 };

/// The structure and the number in a line such as `.(...) ( -1.20)`.
fn scored(line: &str) -> (&str, f64) {
    let (structure, rest) = line.split_once(' ').unwrap();
    (structure, rest[1..rest.len() - 1].trim().parse().unwrap())
}

/// The probabilities in the lines `i j probability`.
fn probabilities(lines: &[String]) -> BTreeMap<(usize, usize), f64> {
    let pair = |line: &String| {
        let [i, j, probability] = Vec::from_iter(line.split(' '))[..] else { panic!("{line}") };
        ((i.parse().unwrap(), j.parse().unwrap()), probability.parse().unwrap())
    };
    lines.iter().map(pair).collect()
}

/// Checks the ranking of all structures, the ensemble and each pair's probability.
fn assert_folds(name: &str, parameters: Parameters, bases: &str, span: usize) {
    let all = structures(bases.as_bytes(), 0, bases.len(), span).into_iter();
    let all = all.map(|structure| (parameters.energy(bases.as_bytes(), &structure), structure));
    let mut expected: Vec<(i32, String)> = all.filter(|found| found.0 < i32::MAX).collect();
    expected.sort();

    let table = file(&format!("{name}_par"), parameters.file());
    let fasta = file(name, format!(">x\n{bases}\n"));
    let arguments =
        ["-P", &table, "--best", "99999", "--pairs", "--span", &span.to_string(), &fasta];
    let output = lines("rnafold", &arguments);
    let (ranking, rest) = output[2..].split_at(expected.len());
    let ranking = ranking.iter().map(|line| scored(line));
    let mut found: Vec<_> =
        ranking.map(|(it, energy)| ((energy * 100.0).round() as i32, it.into())).collect();
    assert!(found.is_sorted_by_key(|found| found.0));
    found.sort();
    assert_eq!(found, expected, "{bases}");

    let least = f64::from(expected[0].0) / 100.0;
    let weight = |energy: i32| ((least - f64::from(energy) / 100.0) / RT).exp();
    let total: f64 = expected.iter().map(|found| weight(found.0)).sum();
    assert!((scored(&rest[0]).1 - (least - RT * total.ln())).abs() < 0.0051, "{}", rest[0]);
    let mut differences = probabilities(&rest[1..]);
    for (energy, structure) in &expected {
        for (i, j) in partners(structure).into_iter().enumerate().filter(|&(i, j)| j > Some(i)) {
            *differences.entry((i + 1, j.unwrap() + 1)).or_default() -= weight(*energy) / total;
        }
    }
    assert!(differences.values().all(|difference| difference.abs() < 2e-6), "{differences:?}");
}

#[test]
fn every_structure_has_the_energy_of_its_loops() {
    assert_folds("rna_mixed", MILD, "GGCUAGAAACGUCAAAAGCU", 99);
    assert_folds("rna_multiloops", MILD, "GAGAAACAGAAAAAACGNAACAC", 99);
    assert_folds("rna_span", MILD, "GGCUAGAAACGUCAAAAGCU", 9);
    assert_folds("rna_open", MILD, "A", 99);
}

#[test]
fn loops_end_at_thirty_bases_and_hairpins_do_not() {
    let [left, right] = [27, 26].map(|count| "A".repeat(count));
    assert_folds("rna_long_left", MILD, &format!("GGG{left}AGAAACCACC"), 99);
    assert_folds("rna_long_right", MILD, &format!("GGAGGAAAC{right}AACCC"), 99);
}

#[test]
fn weights_past_the_floats_do_no_harm() {
    let steep = Parameters { unit: 700 };
    assert_folds("rna_steep", steep, "GGGGAAACCCC", 99);
    // All of the energy is at one end, so that no factor for each base keeps the sums in range.
    assert_folds("rna_uneven", steep, &format!("GGGGGAAACCCCC{}", "A".repeat(20)), 99);
}

#[test]
fn samples_follow_the_ensemble() {
    let (table, bases) = (file("rna_samples_par", MILD.file()), "GGAAACC");
    let fasta = file("rna_samples", format!(">x\n{bases}"));
    let output = lines("rnafold", &["-P", &table, "-p", "--samples", "2000", &fasta]);
    let ((best, least), ensemble) = (scored(&output[2]), scored(&output[3]).1);
    let samples: Vec<_> = output[4..].iter().map(|line| scored(line)).collect();
    assert!(
        samples
            .iter()
            .all(|it| (it.1 * 100.0).round() == MILD.energy(bases.as_bytes(), it.0).into())
    );
    let share = samples.iter().filter(|sample| sample.0 == best).count() as f64 / 2000.0;
    assert!((share - ((ensemble - least) / RT).exp()).abs() < 0.04, "{share}");
}

#[test]
fn it_prints_as_rnafold_does_and_plots_each_record() {
    let output = lines("rnafold", &[]);
    assert!(output[0].contains("simplified model") && output[3].starts_with("((((((("));

    let fasta = file("rna_records", ">one <b> & more\ngggg\naaatccc\n>two\nAAAA\n");
    let plot = fasta.replace(".fa", ".svg");
    let output = lines("rnafold", &["--plot", &plot, &fasta]);
    assert_eq!(output[1..3], [">one <b> & more", "GGGGAAAUCCC"]);
    assert_eq!(output[5..], [">two", "AAAA", ".... (   0.00)", ".... [   0.00]"]);
    let picture = std::fs::read_to_string(plot.replace(".svg", "-1.svg")).unwrap();
    assert!(picture.contains("one &#60;b&#62; &#38; more") && picture.matches("<rect").count() > 6);
}

#[test]
fn the_liberties_of_viennarnas_own_files_change_nothing() {
    let loose = MILD.file().replace(" 107.856 0", "").replacen("# stack", "/* open /*\n# stack", 1);
    let [strict, loose] = [("rna_strict_par", MILD.file()), ("rna_loose_par", loose)]
        .map(|(name, text)| lines("rnafold", &["-p", "--parameters", &file(name, text)]));
    assert_eq!(strict, loose);
}

#[test]
fn a_bad_parameter_file_is_refused_with_its_line() {
    let good = MILD.file();
    let last = good.lines().count();
    let cases = [
        (good.replacen("*/\n", "*/\n1.5 ", 1), "line 4: \"1.5\" is not an energy".into()),
        (
            good.replacen("*/\n", "*/\n7 ", 1),
            "line 2: the section `stack` has 50 values, but needs 49".into(),
        ),
        (good.replacen("*/\n", "*/\n99999999999 ", 1), "line 4: ".into()),
        (
            good.replace("# bulge\n", "# bulges\n"),
            format!("line {last}: the file ends without the section `bulge`"),
        ),
        (good.replace("# Triloops", "# Trilops"), "\"Trilops\" is not a known section".into()),
        (good.replace("# END\n", ""), "the file ends without `# END`".into()),
        (good.replace("107.856", "NaN"), "\"NaN\" is not a number".into()),
        (good.replace("GAAAC ", "GAAC "), "is not a hairpin of 5 bases".into()),
        (good.clone() + "# stack\n", "is already on line 2".into()),
        (good.clone() + "/* open", format!("line {}: this comment has no end", last + 1)),
        (">x\nACGU".into(), "line 1: ".into()),
    ];
    for (text, words) in cases {
        assert_refused("rnafold", &["--parameters", &file("rna_bad_par", text)], &words);
    }
    assert_refused("rnafold", &["--span", "0"], "--span takes a positive number");
}

#[test]
#[ignore = "needs WRTG_DATA, and a release build"]
fn turner_2004_gives_the_answers_of_viennarna() {
    let folder = std::env::var("WRTG_DATA").expect("WRTG_DATA names the folder of the real data");
    let table = format!("{folder}/turner/turner2004.par");
    let expected = std::fs::read_to_string(format!("{folder}/turner/expected.tsv")).unwrap();
    for row in expected.lines().skip(1) {
        let row = Vec::from_iter(row.split('\t'));
        let [least, ensemble, pairs] = [2, 3, 4].map(|at| row[at].parse::<f64>().unwrap());
        let fasta = file("rna_turner", format!(">{}\n{}\n", row[0], row[1]));
        let output = lines("rnafold", &["--parameters", &table, "--pairs", &fasta]);
        assert_eq!(scored(&output[2]).1, least, "{}", row[0]);
        assert!((scored(&output[3]).1 - ensemble).abs() <= 0.02, "{}", row[0]);
        let sum: f64 = probabilities(&output[4..]).values().sum();
        assert!((sum / pairs - 1.0).abs() <= 0.005, "{}", row[0]);
    }
}
