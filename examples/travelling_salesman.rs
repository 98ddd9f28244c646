//! The algorithm of Held and Karp, with sets as the language.

#[path = "common/cli.rs"]
mod cli;

use std::process::ExitCode;
use wrtg::prelude::*;

const HELP: &str = "usage: travelling_salesman [X,Y...]

Prints the shortest round trip through up to 16 points, which count from 0.
Put `--` before the points if one starts with a minus.";

/// The time doubles with each point.
const MOST: usize = 16;

struct Points(Vec<(f64, f64)>);

/// Where the salesman is, and the set of the points that he has yet to visit.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Stop {
    at: usize,
    left: u32,
}

wrtg! {
    grammar Trip in Points {
        Rest -> home(_ as f64) | visit(_ as f64, Rest);
    }

    algebra Shortest for Trip -> Min<f64> {
        home(length) => length,
        visit(length, rest) => length + rest,
    }
}

impl Points {
    fn distance(&self, from: usize, to: usize) -> f64 {
        (self.0[from].0 - self.0[to].0).hypot(self.0[from].1 - self.0[to].1)
    }
}

impl TripLanguage for Points {
    type Object = Stop;

    fn home(&self, stop: &Stop, mut found: impl FnMut(f64)) {
        if stop.left == 0 {
            found(self.distance(stop.at, 0));
        }
    }

    fn visit(&self, stop: &Stop, mut found: impl FnMut(f64, Stop)) {
        for at in (0..self.0.len()).filter(|at| stop.left & (1 << at) != 0) {
            found(self.distance(stop.at, at), Stop { at, left: stop.left ^ (1 << at) });
        }
    }
}

fn point(text: &&str) -> cli::Result<(f64, f64)> {
    let number = |text: &str| text.trim().parse().ok().filter(|x: &f64| x.abs() <= 1e100);
    let point = text.split_once(',').and_then(|(x, y)| number(x).zip(number(y)));
    point.ok_or_else(|| format!("{text:?} is no point; expected one such as 3,4.5").into())
}

fn main() -> ExitCode {
    cli::run(HELP, |arguments, out| {
        let texts = match arguments.len() {
            0 => &["0,0", "6,4", "3,0", "0,4", "9,0", "3,8", "6,0", "0,8"],
            1..=MOST => arguments,
            many => return Err(format!("{many} points are too many; the most is {MOST}").into()),
        };
        let points = Points(texts.iter().map(point).collect::<cli::Result<_>>()?);
        let start = Stop { at: 0, left: (1 << texts.len()) - 2 };
        let (length, trip) = Trip.best(Shortest, (&points, start))?;
        for stop in trip.subtrees().filter_map(|rest| rest.item().object()) {
            write!(out, "{} -> ", stop.at)?;
        }
        writeln!(out, "0\nlength {length:.3}")?;
        Ok(())
    })
}
