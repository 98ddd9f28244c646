//! Clippy and rustdoc on the two guest crates. Built alone, they get wrtg without `alloc`.
//! `.ci/run` runs these.

use std::path::Path;
use std::process::Command;

/// The target folder.
fn target() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap()
}

/// Runs a command of cargo on the guests, and gives its output.
fn cargo(arguments: &[&str]) -> String {
    let mut command = Command::new(env!("CARGO"));
    command.args(arguments).args(["--offline", "-p", "guest-grammars", "-p", "guest-algebras"]);
    let output = command.env("CARGO_TARGET_DIR", target()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "compiles wrtg twice more"]
fn strict_lints_pass_without_std_and_alloc() {
    let features = cargo(&["tree", "--edges", "normal,no-proc-macro", "--format", "{lib}[{f}]"]);
    assert!(features.contains("wrtg_core[]"), "{features}");
    cargo(&["clippy", "--no-deps"]);
}

#[test]
#[ignore = "compiles wrtg twice more"]
fn doc_comments_and_the_cost_reach_rustdoc() {
    cargo(&["doc", "--no-deps"]);
    for (page, text) in [
        ("struct.Edit", "Every way to edit one sequence into another."),
        ("struct.Edit", "The edits, from left to right."),
        ("struct.Edit", "Time: O(nm)"),
        ("struct.Edit", "IS_LOOPING"),
        ("struct.Compare", "The greatest number."),
        ("struct.Levenshtein", "Each edit costs one."),
        ("struct.Levenshtein", "A match is free."),
        ("trait.EditAlgebra", "delete(Script, [_, -])"),
    ] {
        let path = target().join(format!("doc/guest_grammars/{page}.html"));
        assert!(std::fs::read_to_string(path).unwrap().contains(text), "{page} lacks {text}");
    }
}
