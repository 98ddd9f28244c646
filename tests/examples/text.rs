//! The examples that parse text.

use crate::{assert_refused, command, file, lines};

/// The last two lines of an example's error: the input, and the caret under it.
#[track_caller]
fn place(name: &str, arguments: &[&str]) -> Vec<String> {
    let output = command(name, arguments).output().unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
    String::from_utf8(output.stderr).unwrap().lines().skip(1).map(String::from).collect()
}

#[test]
fn calculator() {
    assert_eq!(lines("calculator", &[]), ["94"]);
    assert_eq!(lines("calculator", &["--", "-2^2 + 10 - 4 - 2^3^2 / 0.5"]), ["-1022"]);
    assert_eq!(place("calculator", &["1 + (2 *)"]), ["  1 + (2 *)", "          ^"]);
    assert_refused("calculator", &["1/0"], "no finite value");
}

#[test]
fn json() {
    assert_eq!(lines("json", &[]), [r#"{"name":"café","sizes":[1,-2.5e3,null],"open":true}"#]);
    let faulty = file("json_comma", "[\n \"é\", 01]");
    assert_eq!(place("json", &[&faulty]), ["   \"é\", 01]", "         ^"]);
}

#[test]
fn lexer() {
    let code = ["push 8", "push a", "apply -", "push 1", "apply -", "print"];
    assert_eq!(lines("lexer", &["print 8 - a - 1;"]), code);
    assert_eq!(place("lexer", &["let let = 1;"]), ["  let let = 1;", "      ^"]);
    assert_eq!(place("lexer", &["print é;"]), ["  print é;", "        ^"]);
}
