//! Each textbook grammar states the textbook's cost, and its class.

use wrtg::prelude::*;

pub struct Graph;

wrtg! {
    grammar Finite for str { S -> A A; A -> 'a' | 'b'; }
    grammar LeftLinear for str { S -> () | S _; }
    grammar RightLinear for str { S -> () | _ S; }
    grammar Lines for [&str] { S -> () | S _{1..=40}; }
    grammar Segments for str { S -> () | S _{1..}; }
    grammar Palindrome for str { S -> () | _ | wrap(a: _, S, b: _) if a == b; }
    grammar Chain for [u8] { S -> _ | S S; }
    grammar Long for str { S -> _ | S S S S S; }
    grammar Fold for [u8] { S -> () | S _ | S P; P -> _ S{3..} _; }
    grammar Edit for ([u8], [u8]) { S -> () | S [_, _] | S [_, -] | S [-, _]; }
    grammar EditBackwards for ([u8], [u8]) { S -> () | [_, _] S | [_, -] S | [-, _] S; }
    grammar Local for ([u8], [u8]) {
        Whole -> S [_{0..}, _{0..}];
        S -> [_{0..}, _{0..}] | S [_, _] | S [_, -] | S [-, _];
    }
    grammar AnyGaps for ([u8], [u8]) { S -> () | S [_, _] | S [_{1..}, -] | S [-, _{1..}]; }
    grammar Three for (str, str, str) { S -> () | S [_, _, _] | S [_, -, -] | S [-, _, -] | S [-, -, _]; }
    grammar Crossing for str {
        S -> join((x, y): P) => [x y];
        P -> pair(a: _, b: _) => [a, b] | cross((x, y): P, (u, v): P) => [x u, y v];
    }
    grammar Trees for Tree<char> { T -> leaf() => 'a' | fork(x: T, y: T) => 'f'(x, y); }
    grammar Nest for str { Outer -> Inner | _; Inner -> Outer; }
    grammar Route in Graph { Path -> step(Path) | stop(); }
}

impl RouteLanguage for Graph {
    type Object = ();

    fn step(&self, (): &(), _: impl FnMut(())) {}
    fn stop(&self, (): &(), _: impl FnMut()) {}
}

#[test]
fn time_and_memory_are_the_textbooks() {
    for (text, time, memory) in [
        (Finite.explain(), "O(1)", "O(1)"),
        (LeftLinear.explain(), "O(n)", "O(n)"),
        (RightLinear.explain(), "O(n)", "O(n)"),
        (Lines.explain(), "O(n)", "O(n)"),
        (Segments.explain(), "O(n²)", "O(n)"),
        (Palindrome.explain(), "O(n²)", "O(n²)"),
        (Chain.explain(), "O(n³)", "O(n²)"),
        (Long.explain(), "O(n³)", "O(n²)"),
        (Fold.explain(), "O(n³)", "O(n²)"),
        (Edit.explain(), "O(nm)", "O(n + m)"),
        (EditBackwards.explain(), "O(nm)", "O(n + m)"),
        (Local.explain(), "O(nm)", "O(n + m)"),
        (AnyGaps.explain(), "O(n²m + nm²)", "O(nm)"),
        (Three.explain(), "O(nml)", "O(nml)"),
        (Crossing.explain(), "O(n⁶)", "O(n⁴)"),
        (Trees.explain(), "O(n)", "O(n)"),
        (Route.explain(), "O(items + rule instances)", "O(items)"),
    ] {
        assert!(text.contains(&format!("Time: {time}")), "not {time}: {text}");
        assert!(text.contains(&format!("Memory: {memory}.")), "not {memory}: {text}");
    }
}

#[test]
fn it_names_the_schedule_and_each_table() {
    let expected = "Class: monadic, nonlooping.
Schedule: a grid of two tracks, in tiles, with some rows in each lane, from right to left.
Tables:
  S: suffixes × suffixes, O(nm)
Time: O(nm) for n, m tokens. The most instances are those of `[_, _] S`, `[_, -] S`, `[-, _] S`.
Memory: O(n + m). That is for `parse`; outside values keep O(nm).
Vector loops: across the lanes for those rules.
Item by item: `()`.
";
    assert_eq!(EditBackwards.explain(), expected);
    assert!(Finite.explain().contains("  S: the whole, O(1)\n  A: a few spans, O(1)\n"));
}

#[test]
fn the_constants_give_the_class() {
    macro_rules! class {
        ($name:ident) => {
            [$name::IS_ACYCLIC, $name::IS_MONADIC, $name::IS_NONLOOPING, $name::IS_LOOPING]
        };
    }
    assert_eq!(class!(Finite), [true, false, true, false]);
    assert_eq!(class!(Edit), [false, true, true, false]);
    assert_eq!(class!(Chain), [false, false, true, false]);
    assert_eq!(class!(Nest), [false, true, false, true]);
    // Only the input can show whether a user's language loops.
    assert_eq!(class!(Route), [false, true, false, false]);
    assert!(Nest.explain().contains("looping (Outer -> Inner -> Outer)"));
}
