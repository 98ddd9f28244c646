//! A hidden Markov model: the Viterbi path and the posteriors over a million rolls of a die.
//! Its states are a family of nonterminals, so their number is known only at run time.
//! It can also learn its probabilities from the rolls, by the algorithm of Baum and Welch.

#[path = "common/cli.rs"]
mod cli;

use std::io::Write;
use std::process::ExitCode;
use wrtg::prelude::*;

const HELP: &str = "usage: hmm [--dice N] [--train ROUNDS] [ROLLS]

Simulates a casino that now and then swaps its fair die (F) for a loaded one (L, M, N, ...), and
finds out when. ROLLS is from 1 to 10000000; the default is 1000000.

  --dice N        the number of dice, from 1 to 7; the default is 2
  --train ROUNDS  learn the model from the rolls, starting from a rough guess";

/// The letter of each die.
const NAMES: &[u8] = b"FLMNOPQ";

const TO_LOADED: f64 = 0.02;
const TO_FAIR: f64 = 0.05;

/// A model of any number of states. It is in state 0 before the first roll.
struct Model {
    /// The chance to go from one state to another.
    moves: Vec<Vec<f64>>,
    /// The chance of each face in each state.
    emits: Vec<[f64; 6]>,
}

wrtg! {
    /// `Die[s]` covers the rolls so far if the last was of the die `s`. `r in ..` takes each die
    /// that can have come before. Time is linear in the rolls.
    grammar Casino<'m> { model: &'m Model } for [u8] {
        Rolls -> Die[_];
        Die[s in 0..self.model.emits.len()] -> start() if s == 0
            | roll(Die[r in ..], face: _) @ self.model.moves[r][s] * self.model.emits[s][usize::from(face) - 1];
    }
}

/// Die 0 is fair. Die 1 shows a six half of the time, die 2 a five, and so on.
fn casino(dice: usize) -> Model {
    let leaving = if dice > 1 { TO_LOADED } else { 0.0 };
    let chance_to_move = |from: usize, to: usize| match (from, to) {
        (0, 0) => 1.0 - leaving,
        (0, _) => leaving / (dice - 1) as f64,
        (_, 0) => TO_FAIR,
        _ if from == to => 1.0 - TO_FAIR,
        _ => 0.0,
    };
    let chance_of_face = |die: usize, face: usize| match die {
        0 => 1.0 / 6.0,
        _ if face == 7 - die => 0.5,
        _ => 0.1,
    };
    Model {
        moves: (0..dice)
            .map(|from| (0..dice).map(|to| chance_to_move(from, to)).collect())
            .collect(),
        emits: (0..dice)
            .map(|die| [1, 2, 3, 4, 5, 6].map(|face| chance_of_face(die, face)))
            .collect(),
    }
}

/// What one might guess of the casino: each die stays for a while, and favours its face a little.
fn guess(dice: usize) -> Model {
    let mut model = casino(dice);
    let rows = model.moves.iter_mut().map(Vec::as_mut_slice);
    for row in rows.chain(model.emits.iter_mut().map(|row| &mut row[..])) {
        let even = 1.0 / row.len() as f64;
        row.iter_mut().for_each(|chance| *chance = 0.6 * *chance + 0.4 * even);
    }
    model
}

/// One round of Baum-Welch: each chance becomes its share of the expected uses. Gives the
/// log-likelihood of the rolls before that.
fn reestimate(model: &mut Model, faces: &[u8]) -> Result<f64, wrtg::Error> {
    let dice = model.emits.len();
    let mut uses = Model { moves: vec![vec![0.0; dice]; dice], emits: vec![[0.0; 6]; dice] };
    let total =
        Casino { model }.parser(LogInside).expected_instances(faces, |instance, count| {
            // Only `roll` builds a die on a span that is not empty.
            if let (&[die], end @ 1..) = (instance.item().indices(), instance.item().span().end) {
                uses.moves[instance.child(0).indices()[0]][die] += count;
                uses.emits[die][usize::from(faces[end - 1]) - 1] += count;
            }
        })?;
    for die in 0..dice {
        normalise(&mut model.moves[die], &uses.moves[die]);
        normalise(&mut model.emits[die], &uses.emits[die]);
    }
    Ok(total)
}

/// Makes `chances` the shares of `uses`, unless there are none.
fn normalise(chances: &mut [f64], uses: &[f64]) {
    let sum: f64 = uses.iter().sum();
    if sum > 0.0 {
        chances.iter_mut().zip(uses).for_each(|(chance, uses)| *chance = uses / sum);
    }
}

/// Learns a model of the rolls, and prints it.
fn train(dice: usize, faces: &[u8], rounds: usize, out: &mut dyn Write) -> cli::Result<Model> {
    let mut model = guess(dice);
    for round in 1..=rounds {
        writeln!(out, "round {round} log-likelihood {:.3}", reestimate(&mut model, faces)?)?;
        out.flush()?;
    }
    for (die, (moves, emits)) in model.moves.iter().zip(&model.emits).enumerate() {
        writeln!(out, "die {} moves {moves:.3?} faces {emits:.3?}", char::from(NAMES[die]))?;
    }
    Ok(model)
}

/// The faces, and for each the die that showed it.
fn simulate(dice: usize, rolls: usize) -> (Vec<u8>, Vec<usize>) {
    let (mut rng, mut die) = (fastrand::Rng::with_seed(6), 0);
    let roll = |_| {
        let luck = rng.f64();
        if die > 0 && luck < TO_FAIR {
            die = 0;
        } else if die == 0 && dice > 1 && luck < TO_LOADED {
            die = 1 + (luck / TO_LOADED * (dice - 1) as f64) as usize;
        }
        let face = rng.u8(1..=if die == 0 { 6 } else { 10 });
        (if face > 6 { 7 - die as u8 } else { face }, die)
    };
    (0..rolls).map(roll).unzip()
}

fn main() -> ExitCode {
    cli::run_with_options(HELP, &["--dice N", "--train ROUNDS"], |arguments, out| {
        let rolls = match arguments.texts()?[..] {
            [] => Some(1_000_000),
            [rolls] => rolls.parse().ok().filter(|rolls| (1..=10_000_000).contains(rolls)),
            _ => None,
        };
        let rolls = rolls.ok_or("expected one number from 1 to 10000000")?;
        let dice = arguments.get("--dice", "a number from 1 to 7")?.unwrap_or(2);
        if !(1..=7).contains(&dice) {
            return Err(format!("--dice takes a number from 1 to 7, not {dice}").into());
        }
        let (faces, truth) = simulate(dice, rolls);
        let model = match arguments.get("--train", "a number of rounds")? {
            Some(rounds) => train(dice, &faces, rounds, out)?,
            None => casino(dice),
        };
        let grammar = Casino { model: &model };

        // A plain probability would underflow after some hundred rolls, so these are logarithms.
        let (best, path) = grammar.best(LogViterbi, &faces)?;
        let mut viterbi = vec![0; faces.len()];
        for item in path.subtrees().map(|rest| rest.item()) {
            if let (&[die], end @ 1..) = (item.indices(), item.span().end) {
                viterbi[end - 1] = die;
            }
        }
        let mut parser = grammar.parser(LogInside);
        let (total, posteriors) = (parser.parse(&faces)?, parser.posteriors(&faces)?);
        let likeliest = |end: usize| {
            let span = 0..end;
            let share = |die: usize| {
                posteriors.get_indexed("Die", &[die], std::slice::from_ref(&span)).unwrap_or(0.0)
            };
            (0..dice).rev().max_by(|&a, &b| share(a).total_cmp(&share(b))).unwrap_or(0)
        };
        let likely: Vec<usize> = (1..=faces.len()).map(likeliest).collect();

        // Show the first long stretch of a loaded die.
        let from = truth.windows(25).position(|dice| !dice.contains(&0));
        let from = from.unwrap_or(0).saturating_sub(15);
        writeln!(out, "ln P(rolls) {total:.3}, ln P(rolls, best path) {best:.3}")?;
        writeln!(
            out,
            "rolls      {}",
            String::from_iter(faces[from..].iter().take(60).map(u8::to_string))
        )?;
        for (name, dice) in [("die", &truth), ("Viterbi", &viterbi), ("posterior", &likely)] {
            let first = dice[from..].iter().take(60).map(|&die| char::from(NAMES[die]));
            let right = dice.iter().zip(&truth).filter(|(guess, die)| guess == die).count();
            let share = 100.0 * right as f64 / faces.len() as f64;
            writeln!(out, "{name:10} {}  {share:.1}% right", String::from_iter(first))?;
        }
        Ok(())
    })
}
