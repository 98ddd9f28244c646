//! Writes the random grammars as source, each in a module with its algebras and its test.

use std::{env, fs, path::Path};
use wrtg_oracle::{DEFAULT_FAMILIES, Extras, FAMILIES, Family, Grammar, Input, Shape};

/// The checks of `src/compiled.rs`, and whether each needs operators.
const CHECKS: [(&str, bool); 17] = [
    ("best", true),
    ("count", false),
    ("expectations", false),
    ("owned", true),
    ("likeliest", false),
    ("lex", true),
    ("intersection", false),
    ("residues", true),
    ("ties", false),
    ("inside", false),
    ("pareto", true),
    ("rule_numbers", false),
    ("n_best", false),
    ("both", true),
    ("tropical", false),
    ("group_by", true),
    ("viterbi", false),
];

fn variable(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).ok()
}

fn setting(name: &str) -> Option<usize> {
    variable(name).map(|text| text.parse().unwrap_or_else(|_| panic!("{name} is no number")))
}

/// The numbers of the families whose names hold one of the `wanted` parts.
fn families(wanted: &str) -> Vec<usize> {
    let names = FAMILIES.map(Family::name);
    for part in wanted.split(',') {
        assert!(names.iter().any(|name| name.contains(part)), "no {part:?} in {names:#?}");
    }
    (0..names.len()).filter(|&at| wanted.split(',').any(|part| names[at].contains(part))).collect()
}

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let (first, wanted) = (setting("WRTG_SEED").unwrap_or(0), variable("WRTG_FAMILY"));
    let families = wanted.as_deref().map_or((0..DEFAULT_FAMILIES).collect(), families);
    let is_vectorised = |shape: Shape| matches!(shape, Shape::Grid { .. } | Shape::Splits { .. });
    let vectorised = FAMILIES.iter().take_while(|family| is_vectorised(family.shape)).count();
    let is_release = env::var("PROFILE").is_ok_and(|profile| profile == "release");
    let usual = if is_release && wanted.is_none() { vectorised } else { families.len() };
    let count = setting("WRTG_GRAMMARS").unwrap_or(usual);
    let checks = variable("WRTG_CHECKS").unwrap_or("1".into());
    let seeds = first..first + count;
    let each = |seed| module(families[seed % families.len()], seed, &checks);
    let mut source: String = seeds.clone().map(each).collect();
    if first == 0 && wanted.is_none() && count >= families.len() {
        let plans: String = seeds.map(|seed| format!("seed_{seed}::G.explain(), ")).collect();
        source += &format!("#[test] fn every_schedule_is_met() {{ assert_coverage(&[{plans}]); }}");
    }
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap()).join("grammars.rs"), source).unwrap();
}

/// The checks for a grammar: that of the plain value, and those that are `wanted` by name, or as
/// many others in turn.
fn checks(seed: usize, family: Family, grammar: &Grammar, wanted: &str) -> Vec<&'static str> {
    let mut checks = match (grammar.has_plain_rules(), family.loops) {
        (true, _) => vec!["log_inside"],
        (false, true) => vec!["cost"],
        (false, false) => vec!["hash"],
    };
    let fitting = CHECKS.iter().filter(|check| !(check.1 && grammar.has_plain_rules()));
    let fitting = fitting.map(|check| check.0);
    let Ok(count) = wanted.parse::<usize>() else {
        for name in wanted.split(',') {
            assert!(CHECKS.iter().any(|check| check.0 == name), "no {name:?} in {CHECKS:?}");
        }
        checks.extend(fitting.filter(|check| wanted.split(',').any(|name| name == *check)));
        return checks;
    };
    let count = count.min(fitting.clone().count());
    checks.extend(fitting.cycle().skip(seed * count).take(count));
    // The grid finds its best derivation in a way of its own.
    if matches!(family.shape, Shape::Grid { .. }) && !checks.contains(&"best") {
        checks.push("best");
    }
    checks
}

fn algebras(family: Family, grammar: &Grammar) -> String {
    let promise = if family.loops { "#[superior]" } else { "" };
    let cost = format!("{promise} algebra Cost {{ shift: u32 }}");
    [
        grammar.algebra("algebra Hash", (["Wrapping<u32>", "Wrapping<u64>"], false), |call| {
            format!("hash({call}).into()")
        }),
        grammar.algebra(
            "algebra Owning { alive: Arc<()> }",
            (["Wrapping<Owned>"; 2], false),
            |call| format!("Owned(hash({call}), Arc::clone(&self.alive))"),
        ),
        grammar.algebra(&cost, (["Min<u32>", "Min<u64>"], true), |call| {
            format!("cost(self.shift + {call}).into()")
        }),
        grammar.algebra("#[closed] algebra Residues", (["All<u32>", "All<u64>"], true), |call| {
            format!("residue({call}).into()")
        }),
    ]
    .concat()
}

/// The engines that run a grammar's checks again, after the one that wrtg chooses.
fn forced_engines(family: Family, grammar: &Grammar) -> Vec<&'static str> {
    let is_laid_out = matches!(
        family.shape,
        Shape::Lcfrs | Shape::TagOnStrings | Shape::TagOnTrees | Shape::Numbers
    );
    let is_text = grammar.tracks() == 1 && !is_laid_out && family.extras != Extras::Indices;
    let general: &[&str] = if is_laid_out { &[] } else { &["dense", "sparse"] };
    is_text.then_some("left_to_right").into_iter().chain(general.iter().copied()).collect()
}

fn module(number: usize, seed: usize, wanted: &str) -> String {
    let family = FAMILIES[number];
    let (grammar, _) = family.grammar(seed as u64);
    let algebras =
        if grammar.has_plain_rules() { String::new() } else { algebras(family, &grammar) };
    let (mut language, source) = (String::new(), grammar.source());
    let input = match &grammar.input {
        Input::Tracks(tracks) => {
            let track = |(at, &is_text): (usize, &bool)| match is_text {
                true => format!("&case.texts[{at}]"),
                false => format!("&case.sample.tracks[{at}]"),
            };
            tracks.iter().enumerate().map(track).collect::<Vec<_>>().join(", ")
        }
        Input::Tree => "&case.tree".into(),
        Input::Numbers => {
            language = grammar.language();
            "&case.language, case.sample.number.1".into()
        }
    };
    let checks = checks(seed, family, &grammar, wanted).into_iter();
    let checks: String = checks.map(|check| format!("check!({check}, suite);\n")).collect();
    let forced = forced_engines(family, &grammar);
    let attribute = if forced.is_empty() { "" } else { "#[__every_engine]" };
    format!(
        "mod seed_{seed} {{
            use super::*;
            wrtg! {{\n{attribute}\n{source}{algebras}}}
            {language}
            fn input(case: &Case) -> <G as wrtg::Grammar>::Input<'_> {{ ({input}) }}
            #[test]
            fn agrees_with_the_oracle() {{
                let suite = &mut Suite::new({number}, {seed}, G.explain(), G::IS_NONLOOPING);
                for engine in suite.engines(&{forced:?}) {{
                    println!(\"on the engine {{engine:?}}\");
                    suite.engine = engine;
                    {checks}
                }}
            }}
        }}\n"
    )
}
