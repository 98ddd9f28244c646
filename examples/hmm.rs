//! A hidden Markov model: the Viterbi path and the posteriors over a million rolls of a die.

#[path = "common/cli.rs"]
mod cli;

use std::process::ExitCode;
use wrtg::prelude::*;

const HELP: &str = "usage: hmm [ROLLS]

Simulates a casino that now and then swaps its fair die (F) for a loaded one (L), and finds out
when. ROLLS is from 1 to 10000000; the default is 1000000.";

const TO_LOADED: f64 = 0.02;
const TO_FAIR: f64 = 0.05;

/// The loaded die shows a six half of the time.
fn chance(face: u8) -> f64 {
    if face == 6 { 0.5 } else { 0.1 }
}

wrtg! {
    /// `Fair` covers the rolls so far if the last was of the fair die. Time is linear.
    grammar Casino for [u8] {
        Rolls  -> Fair | Loaded;
        Fair   -> start()
                | fair(Fair, _) @ (1.0 - TO_LOADED) / 6.0
                | fair(Loaded, _) @ TO_FAIR / 6.0;
        Loaded -> loaded(Loaded, face: _) @ (1.0 - TO_FAIR) * chance(face)
                | loaded(Fair, face: _) @ TO_LOADED * chance(face);
    }
}

/// The faces, and for each whether the die was loaded.
fn simulate(rolls: usize) -> (Vec<u8>, Vec<bool>) {
    let (mut rng, mut is_loaded) = (fastrand::Rng::with_seed(6), false);
    let roll = |_| {
        is_loaded ^= rng.f64() < if is_loaded { TO_FAIR } else { TO_LOADED };
        let face = if is_loaded { rng.u8(1..=10).min(6) } else { rng.u8(1..=6) };
        (face, is_loaded)
    };
    (0..rolls).map(roll).unzip()
}

fn main() -> ExitCode {
    cli::run(HELP, |arguments, out| {
        let rolls = match arguments {
            [] => Some(1_000_000),
            [rolls] => rolls.parse().ok().filter(|rolls| (1..=10_000_000).contains(rolls)),
            _ => None,
        };
        let (faces, truth) = simulate(rolls.ok_or("expected one number from 1 to 10000000")?);

        // A plain probability would underflow after some hundred rolls, so these are logarithms.
        let (best, path) = Casino.best(LogViterbi, &faces)?;
        let mut viterbi = vec![false; faces.len()];
        for rest in path.subtrees().filter(|rest| rest.item().nonterminal() == "Loaded") {
            viterbi[rest.span().end - 1] = true;
        }
        let mut parser = Casino.parser(LogInside);
        let (total, posteriors) = (parser.parse(&faces)?, parser.posteriors(&faces)?);
        let is_likely = |end| posteriors.get("Loaded", 0..end).is_some_and(|share| share > 0.5);
        let likely: Vec<bool> = (1..=faces.len()).map(is_likely).collect();

        // Show the first long stretch of the loaded die.
        let from = truth.windows(25).position(|dice| dice == [true; 25]);
        let from = from.unwrap_or(0).saturating_sub(15);
        writeln!(out, "ln P(rolls) {total:.3}, ln P(rolls, best path) {best:.3}")?;
        writeln!(
            out,
            "rolls      {}",
            String::from_iter(faces[from..].iter().take(60).map(u8::to_string))
        )?;
        for (name, dice) in [("die", &truth), ("Viterbi", &viterbi), ("posterior", &likely)] {
            let first =
                dice[from..].iter().take(60).map(|&is_loaded| if is_loaded { 'L' } else { 'F' });
            let right = dice.iter().zip(&truth).filter(|(guess, die)| guess == die).count();
            let share = 100.0 * right as f64 / faces.len() as f64;
            writeln!(out, "{name:10} {}  {share:.1}% right", String::from_iter(first))?;
        }
        Ok(())
    })
}
