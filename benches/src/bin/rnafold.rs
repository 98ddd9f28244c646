//! The example `rnafold`, and a plainer grammar for the same model, against ViennaRNA.

#![allow(dead_code, reason = "the benchmark uses a part of the example")]

#[path = "../../../examples/rnafold/bases.rs"]
mod bases;
#[path = "../../../examples/rnafold/folder.rs"]
mod folder;
#[path = "../../../examples/rnafold/grammar.rs"]
mod grammar;
#[path = "../../../examples/rnafold/least.rs"]
mod least;
#[path = "../../../examples/rnafold/model.rs"]
mod model;
#[path = "../../../examples/rnafold/parameters.rs"]
mod parameters;
#[path = "../../../examples/rnafold/table.rs"]
mod table;

use bases::{Base, Bases, Pair, can_pair};
use folder::{Folder, Questions};
use model::Model;
use std::hint::black_box;
use std::ops::ControlFlow;
use std::process::{Command, Stdio};
use wrtg::prelude::*;
use wrtg_benches::data;
use wrtg_benches::timing::{is_wanted, timed};

const RT: f64 = 0.001_987_17 * 310.15;

wrtg! {
    /// The plain version: one rule for all interior loops, and `exp` in each weight.
    grammar Plain<'m> { model: &'m Model } for [Base] {
        Exterior -> empty()
            | unpaired(Exterior, _)
            | stem(Exterior, l: _{0}, Closed, r: _{0}) @ boltzmann(self.model.exterior(Pair::between(l, r)));
        Closed -> hairpin(a: _, h: _{3..}, b: _) if can_pair(a, b) @ boltzmann(self.model.hairpin(h))
            | interior(a: _, l: _{..=30}, Closed, r: _{..=30}, b: _)
                if can_pair(a, b) && l.len() + r.len() <= 30 @ boltzmann(self.model.two_pairs(l, r))
            | multi(a: _, l: _{0}, Branches, Branch, r: _{0}, b: _)
                if can_pair(a, b) @ boltzmann(closing(self.model, l, r));
        Branches -> First | join(Branches, Branch);
        First    -> Branch | lead(_, First) @ boltzmann(self.model.multi_unpaired);
        Branch   -> branch(l: _{0}, Closed, r: _{0}) @ boltzmann(self.model.branch(Pair::between(l, r)))
            | trail(Branch, _) @ boltzmann(self.model.multi_unpaired);
    }

    algebra Energy<'m> { model: &'m Model } for Plain<'m> -> Min<i32> {
        empty() => 0,
        unpaired(e, _) => e,
        stem(e, l, s, r) => e + s + self.model.exterior(Pair::between(l, r)),
        hairpin(_, h, _) => self.model.hairpin(h),
        interior(_, l, e, r, _) => e + self.model.two_pairs(l, r),
        multi(_, l, x, y, r, _) => x + y + closing(self.model, l, r),
        join(x, y) => x + y,
        lead(_, e) => e + self.model.multi_unpaired,
        branch(l, e, r) => e + self.model.branch(Pair::between(l, r)),
        trail(e, _) => e + self.model.multi_unpaired,
    }
}

fn boltzmann(energy: i32) -> f64 {
    (-f64::from(energy) / 100.0 / RT).exp()
}

fn closing(model: &Model, left: Bases<'_>, right: Bases<'_>) -> i32 {
    model.multi_closing + model.branch(Pair::around_both(left, right))
}

/// ViennaRNA's energy and its own seconds, if `WRTG_PYTHON` names a Python that has it.
fn viennarna(job: &str, span: usize, letters: &[u8]) -> Option<(f64, f64)> {
    let output = Command::new(std::env::var_os("WRTG_PYTHON")?)
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/peers/run_viennarna.py"))
        .args([job, &span.to_string(), &String::from_utf8_lossy(letters)])
        .stderr(Stdio::inherit())
        .output();
    let output = String::from_utf8(output.expect("Python runs").stdout).unwrap();
    let (energy, seconds) =
        output.trim().split_once(' ').expect("it prints its answer and its seconds");
    Some((energy.parse().unwrap(), seconds.parse().unwrap()))
}

/// Lets wrtg and ViennaRNA take turns, and prints the least time of each. Their energies must agree.
fn race(name: &str, (job, span, letters): (&str, usize, &[u8]), run: impl Fn(&[Base]) -> f64) {
    if !is_wanted(name) {
        return;
    }
    let bases: Vec<Base> = letters.iter().copied().map(Base::of).collect();
    let (mut ours, mut theirs) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..3 {
        let (energy, seconds) = timed(|| run(&bases));
        ours = ours.min(seconds);
        if let Some((expected, seconds)) = viennarna(job, span, letters) {
            assert!((energy - expected).abs() < 0.02, "{energy} is not {expected}");
            theirs = theirs.min(seconds);
        }
    }
    print!("{name:<34}{:>9.1} ms", ours * 1e3);
    if theirs.is_finite() {
        print!("; ViennaRNA {:>9.1} ms {:>6.2}×", theirs * 1e3, theirs / ours);
    }
    println!();
}

fn main() {
    let model = &parameters::read(&data::text("turner/turner2004.par")).unwrap();
    let (short, genome) = (&data::rna(700)[..], &data::rna(16_569)[..]);
    let (least, pairs) = (("least", short.len(), short), ("pairs", short.len(), short));

    let folder = Folder { model, span: usize::MAX, watcher: &|_| ControlFlow::Continue(()) };
    race("example, least energy", least, |bases| folder.best(bases).unwrap().energy);
    race("example, pair probabilities", pairs, |bases| {
        let (best, questions) =
            (folder.best(bases).unwrap(), Questions { pairs: true, ..Questions::default() });
        folder.ensemble(bases, best.energy, questions).unwrap().energy
    });
    let local = Folder { span: 100, ..folder };
    race("example, genome, span of 100", ("least", 100, genome), |bases| {
        local.best(bases).unwrap().energy
    });

    let plain = Plain { model };
    let least_energy =
        |bases: &[Base]| f64::from(plain.best(Energy { model }, bases).unwrap().0) / 100.0;
    race("plain, least energy", least, least_energy);
    race("plain, pair probabilities", pairs, |bases| {
        black_box(least_energy(bases));
        let mut parser = plain.parser(Inside);
        black_box(parser.posteriors(bases).unwrap());
        -RT * parser.parse(bases).unwrap().ln()
    });
}
