//! The macro never panics, is deterministic, and grows linearly.

use crate::expand_tokens;
use fastrand::Rng;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

/// Valid inputs that hold all of the syntax between them.
const VALID: [&str; 7] = [
    "/// Docs.
    pub grammar Edit for ([u8], str) {
        /// More.
        S -> nil() | replace(S, [a: b'a'..=b'z', _]) if a != 0 || true | skip(S, [_{0..}, -]) @ 0.5;
    }
    #[superior] #[derive(Clone)]
    pub(crate) algebra Cost { unit: u32 } for Edit -> Min<u32> {
        nil() => 0, replace(d, a, _) => { d + self.unit } #[inline] skip(d, r) => d + r.len(),
    }",
    "grammar Compare<'a, T: Copy, const N: usize = 1> { most: &'a [T] } for str where T: Eq {
        Test: Truth -> less(Term, '<' | '>', Term{1..=9}) | Test;
        Term: Number -> number(digit('0'..='9')) | minus(x: Term, '-', Term) @ 1.0 / x.len();
    }
    algebra Value<T>(T) for Compare<'static, T> -> { Truth: All<bool>, Number: All<i64> } {
        less(x, _, y) => x < y, digit(c) => c, number(n) => n, minus(x, _, (y | y)) => x - y
    }",
    r#"grammar Fruit for [&str] {
        S -> NP VP @ 1 | () | S S S "." _{2}; NP -> "fruit" @ 0.2 | NP NP; VP -> NP | "flies" NP;
    }"#,
    r#"grammar Dutch for [&str] {
        Root -> saw(n: Subject, (x, y): Object) => [n x "zag" y];
        Object -> help(n: Subject, (x, y): Object) => [n x, "helpen" y] | nil() => [(), ()];
        Subject -> "Jan" | Word::Name(_);
    }"#,
    r#"grammar Saw for Tree<&str> {
        Clause -> saw(x: Noun, z: Adverb) => z("S"(x, "VP"("saw")));
        Noun -> word(w: _) => "NP"(w);
        Adverb -> today() => "S"("today", *) | Adverb;
    }"#,
    "grammar Four for str {
        Start -> start(z: Wrapper) => z('S'(()));
        Wrapper -> stop() => * | wrap(z: Wrapper) => 'S'('a', z('S'('b', *, 'c')), 'd');
    }",
    "grammar Route in Roads { Path -> arrive() | drive(n: _ as u32, turn(Path)) if n > 0 | Path; }
    algebra Short for m::Route -> Min<u32> { arrive() => 0, drive(n, r) => n + r, turn(r) => r }",
];

/// Tokens that the valid inputs lack.
const STRANGE: &str = "from \"\" 99999999999999999999 2147483646 1e999 r#fn Self self __ é :: ? + \
    $ ! .. <- [] {} [0.5] {0} {2147483646} {..0} Answer plain 'a";

fn expand(input: &TokenStream) -> TokenStream {
    expand_tokens(quote!([::wrtg] #input))
}

fn expansion(text: &str) -> String {
    expand(&text.parse().unwrap()).to_string()
}

/// Each token, groups and their contents alike.
fn all_tokens(stream: TokenStream) -> Vec<TokenTree> {
    let with_contents = |token: TokenTree| match &token {
        TokenTree::Group(group) => [all_tokens(group.stream()), vec![token]].concat(),
        _ => vec![token],
    };
    stream.into_iter().flat_map(with_contents).collect()
}

/// Applies `edit` to the list of tokens that holds the one numbered `target`, and its place there.
fn edited(
    stream: TokenStream,
    target: &mut isize,
    edit: &mut impl FnMut(&mut Vec<TokenTree>, usize),
) -> TokenStream {
    let (mut tokens, mut place) = (Vec::from_iter(stream), None);
    for (at, token) in tokens.iter_mut().enumerate() {
        place = place.or((*target == 0).then_some(at));
        *target -= 1;
        if let TokenTree::Group(group) = token {
            *group = Group::new(group.delimiter(), edited(group.stream(), target, edit));
        }
    }
    place.into_iter().for_each(|at| edit(&mut tokens, at));
    tokens.into_iter().collect()
}

fn mutated(input: TokenStream, pool: &[TokenTree], rng: &mut Rng) -> TokenStream {
    let own = all_tokens(input.clone());
    edited(input, &mut rng.isize(0..=own.len() as isize), &mut |tokens, at| {
        let from = if rng.bool() { pool } else { &own };
        let (other, end) = (from[rng.usize(..from.len())].clone(), rng.usize(at..tokens.len()));
        match rng.u8(..8) {
            0 => drop(tokens.remove(at)),
            1 => tokens.insert(at, other),
            2 | 3 => tokens[at] = other,
            4 => tokens.swap(at, end),
            5 => drop(tokens.drain(at..=end)),
            6 => drop(tokens.splice(at..at, tokens[at..=end].to_vec())),
            _ => {
                let delimiters = [Delimiter::None, Delimiter::Parenthesis, Delimiter::Bracket];
                let inner = tokens.drain(at..=end.min(at + 2)).collect();
                tokens.insert(at, Group::new(delimiters[rng.usize(..3)], inner).into());
            }
        }
    })
}

/// Whatever the input is, the output is Rust.
fn assert_survives(input: &TokenStream) {
    let output = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| expand(input)));
    let output = output.unwrap_or_else(|_| panic!("a panic on {input}"));
    syn::parse2::<syn::File>(output).unwrap_or_else(|error| panic!("{error} for {input}"));
}

#[test]
fn valid_inputs_expand_without_errors_and_alike_each_time() {
    for text in VALID {
        let first = expansion(text);
        assert!(!first.contains("compile_error"), "{first}");
        assert_eq!(first, expansion(text));
    }
    // Each `HashMap` has an order of its own, so many errors show any that leaks.
    let faulty = VALID.concat().replace("S,", "Z,").replace("(x, y)", "(x, x)").replace("=> 0", "");
    assert!(expansion(&faulty).matches("compile_error").count() > 3);
    assert!((0..4).all(|_| expansion(&faulty) == expansion(&faulty)));
}

#[test]
fn no_truncation_panics() {
    for input in VALID.map(|text| text.parse::<TokenStream>().unwrap()) {
        for mut target in 0..all_tokens(input.clone()).len() as isize {
            assert_survives(&edited(input.clone(), &mut target, &mut |list, at| list.truncate(at)));
        }
    }
}

#[test]
fn no_mutation_panics() {
    let pool = all_tokens((VALID.concat() + STRANGE.trim_end()).parse().unwrap());
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let valid = VALID[rng.usize(..VALID.len())].parse().unwrap();
        assert_survives(&(0..rng.u8(1..4)).fold(valid, |input, _| mutated(input, &pool, &mut rng)));
    }
}

#[test]
fn the_expansion_grows_linearly() {
    let shapes: [fn(usize) -> String; 3] = [
        |at| format!("N{at} -> N{} {at} N0 @ 0.5 | {at};", at + 1),
        |at| format!("N{at} -> f{at}(N{}, x: _) if x != {at};", at + 1),
        |at| format!("N0 -> Undefined{at};"),
    ];
    for shape in shapes {
        let size = |count: usize| {
            let rules: String = (0..count).map(shape).collect();
            expansion(&format!("grammar G for [u32] {{ {rules} N{count} -> end(_); }}")).len()
        };
        // Both sizes are past unrolling, and their numbers have as many digits.
        let (small, large) = (size(110), size(440));
        assert!(small < large && 2 * large < 9 * small, "{small} grew to {large}");
    }
}

#[test]
fn deep_nesting_is_refused() {
    let nested = |depth: usize| {
        expansion(
            &format!("grammar G for str {{ S -> {}_{}; }}", "f(".repeat(depth), ")".repeat(depth))
                .replace("f(_", "g(_"),
        )
    };
    assert!(!nested(63).contains("compile_error"));
    for depth in [64, 10_000] {
        assert!(nested(depth).contains("reads brackets at most 64 deep"));
    }
}

#[test]
fn long_chains_of_operators_are_refused() {
    for link in [
        "!",
        "- ",
        "& ",
        "x + ",
        "|x| ",
        "|x, y| ",
        "return ",
        "if x {} else ",
        "x = ",
        "A::<",
        ".. ",
    ] {
        let body = link.repeat(10_000);
        let output = expansion(&format!("algebra A for G -> Min<u8> {{ f(x) => {body} x }}"));
        assert!(output.contains("at most 256 operators in a row"), "{link}");
    }
}
