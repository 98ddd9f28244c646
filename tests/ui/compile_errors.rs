//! Each mistake in the folders here gives the error beside it, and `docs/errors.md` lists them all.
//!
//! After a change of wording, run this with `TRYBUILD=overwrite` and read the difference.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// The cases with more than one error. In `apart`, the compiler checks the algebra, not the macro.
const SEVERAL: [(&str, usize); 5] = [
    ("apart/extra_operator", 2),
    ("apart/one_objective_for_two_sorts", 2),
    ("apart/undefined_operator", 3),
    ("apart/undefined_sort", 2),
    ("grammars/independent_mistakes", 6),
];

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

/// The name of each case, as in `names/duplicate_arm`, and what the compiler prints for it.
fn cases() -> Vec<(String, String)> {
    let files = entries(Path::new(".")).filter(|it| it.is_dir()).flat_map(|group| entries(&group));
    let case = |path: PathBuf| {
        let [group, name] = [path.parent().unwrap(), &path].map(|path| path.file_stem().unwrap());
        let output = fs::read_to_string(path.with_extension("stderr")).unwrap();
        (format!("{}/{}", group.display(), name.display()), output)
    };
    files.filter(|path| path.extension().is_some_and(|end| end == "rs")).map(case).collect()
}

fn headlines(output: &str) -> impl Iterator<Item = &str> {
    let lines = output.lines().filter(|line| line.starts_with("error") || line.starts_with("warn"));
    lines.map(|line| line.split_once(": ").unwrap().1)
}

#[test]
fn each_mistake_gives_its_error() {
    trybuild::TestCases::new().compile_fail("*/*.rs");
}

#[test]
fn each_mistake_gives_one_error_on_the_users_tokens() {
    for (name, output) in cases() {
        let expected = SEVERAL.iter().find(|case| case.0 == name).map_or(1, |case| case.1);
        assert_eq!(headlines(&output).count(), expected, "{name}");
        assert!(!output.contains("wrtg! {"), "{name} points at the whole macro");
        assert!(!output.contains("$RUST"), "{name} depends on the standard library's source");
    }
}

#[test]
fn the_page_lists_each_case_with_its_message() {
    let row = |(name, output): (String, String)| {
        let message = headlines(&output).next().unwrap().replace('|', "\\|");
        format!("| `{name}` | {message} |")
    };
    let expected: BTreeSet<String> = cases().into_iter().map(row).collect();
    let page = fs::read_to_string("../../docs/errors.md").unwrap();
    let names_a_case = |line: &&str| {
        line.split(" | ").next().is_some_and(|it| it.starts_with("| `") && it.contains('/'))
    };
    let found = page.lines().filter(names_a_case).map(String::from).collect();
    let [missing, stale] = [&expected - &found, &found - &expected];
    assert!(missing.is_empty() && stale.is_empty(), "add {missing:#?}\nremove {stale:#?}");

    let example = page.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(cases().iter().any(|case| case.1.trim() == example.trim()), "no case gives {example}");
}
