//! What a grammar adds to a release build: a program with it, against one without.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use wrtg_benches::timing::{is_wanted, timed};

const ALIGNMENT: &str = "
    grammar G for ([u8], [u8]) {
        Alignment -> Paired | Deleted | Inserted;
        Paired    -> nil() | pair(Alignment, [_, _]);
        Deleted   -> open(Paired, [_, -]) | open(Inserted, [_, -]) | extend(Deleted, [_, -]);
        Inserted  -> open(Paired, [-, _]) | extend(Inserted, [-, _]);
    }
    algebra A for G -> Max<i32> {
        nil() => 0,
        pair(s, a, b) => s + if a == b { 2 } else { -3 },
        open(s, _) => s - 5,
        extend(s, _) => s - 2,
    }";

const FOLDING: &str = "
    grammar G for [u8] {
        Structure -> nil() | skip(Structure, _) | join(Structure, Stem);
        Stem      -> pair(a: _, Inside, b: _) if a != b;
        Inside    -> hairpin(_{3..}) | Stem | bulge(_{1..=9}, Stem) | join(Many, Stem);
        Many      -> Stem | join(Many, Stem);
    }
    algebra A for G -> Min<i32> {
        nil() => 0,
        skip(e, _) => e,
        join(a, b) => a + b,
        pair(_, e, _) => e - 3,
        hairpin(bases) => bases.len() as i32,
        bulge(bases, e) => e + bases.len() as i32,
    }";

/// A grammar of 2,000 rules with an algebra `A`: plain productions, or ones with operators.
fn big(operators: bool) -> String {
    let mut text = String::from("grammar G for [u8] {\n");
    for at in 0..500 {
        let [next, far, token] = [(at + 1) % 500, (7 * at + 3) % 500, at % 250];
        let _ = match operators {
            true => writeln!(
                text,
                "N{at} -> leaf({token}) | two(N{next}, N{far}) | left({token}, N{far}) | right(N{next}, _);"
            ),
            false => writeln!(
                text,
                "N{at} -> {token} @ 0.4 | N{next} N{far} @ 0.3 | {token} N{far} @ 0.2 | N{far} N{next} N{far} @ 0.1;"
            ),
        };
    }
    let algebra = "algebra A for G -> Min<u32> { leaf(_) => 1, two(a, b) => a + b, left(_, n) => n + 1, right(n, _) => n + 2 }";
    text + "}\n" + if operators { algebra } else { "" }
}

/// The least seconds that building this `main.rs` takes, with wrtg already built.
fn build(folder: &Path, main: &str) -> f64 {
    let once = |round: usize| {
        std::fs::write(folder.join("src/main.rs"), format!("{main}\n// {round}")).unwrap();
        let (status, seconds) = timed(|| {
            Command::new(env!("CARGO"))
                .args(["build", "--release", "--quiet"])
                .current_dir(folder)
                .status()
        });
        assert!(status.unwrap().success());
        seconds
    };
    (0..3).map(once).fold(f64::INFINITY, f64::min)
}

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (folder, wrtg) = (root.join("target/compile"), root.parent().unwrap());
    std::fs::create_dir_all(folder.join("src")).unwrap();
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2024\"\n[workspace]\n[dependencies]\nwrtg.path = {wrtg:?}\n"
    );
    std::fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    let empty = build(&folder, "fn main() {}");
    for (job, items, call) in [
        ("ten rules, two tracks", ALIGNMENT.into(), "A, (input, input)"),
        ("ten rules, context-free", FOLDING.into(), "A, input"),
        ("2,000 rules with operators", big(true), "A, input"),
        ("2,000 plain productions", big(false), "Viterbi, input"),
    ] {
        if is_wanted(job) {
            let input =
                "let text = std::env::args().collect::<String>(); let input = text.as_bytes();";
            let main = format!(
                "use wrtg::prelude::*;\nwrtg! {{ {items} }}\nfn main() {{ {input} println!(\"{{:?}}\", G.parse({call})); }}"
            );
            println!("{job:<28}adds {:>5.1} s", build(&folder, &main) - empty);
        }
    }
}
