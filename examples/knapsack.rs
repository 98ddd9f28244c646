//! The 0/1 knapsack problem. The room that is left is the index of a family of nonterminals.

#[path = "common/cli.rs"]
mod cli;

use std::process::ExitCode;
use wrtg::Error;
use wrtg::prelude::*;

const HELP: &str = "usage: knapsack [CAPACITY WEIGHT:VALUE...]

Packs the things of the most value that weigh at most CAPACITY together. `7 3:4 4:5 2:3 5:8` has
four things, of which the first weighs 3 and is worth 4.";

/// A weight and a value.
type Thing = (usize, u32);

wrtg! {
    /// `Bag[room]` covers the things so far, of which those taken weigh at most `room`.
    grammar Pack { capacity: usize } for [Thing] {
        Whole -> Bag[self.capacity];
        Bag[room in 0..=self.capacity] -> empty()
            | leave(Bag[room], _)
            | take(Bag[room - thing.0], thing: _) if thing.0 <= room;
    }

    algebra Value for Pack -> Max<u64> {
        empty() => 0,
        leave(sum, _) => sum,
        take(sum, (_, value)) => sum + u64::from(value),
    }

    algebra Taken for Pack -> All<Vec<Thing>> {
        empty() => Vec::new(),
        leave(taken, _) => taken,
        take(mut taken, thing) => {
            taken.push(thing);
            taken
        },
    }
}

fn thing(text: &&str) -> cli::Result<Thing> {
    let read = |(weight, value): (&str, &str)| Some((weight.parse().ok()?, value.parse().ok()?));
    let refuse = || format!("{text:?} is no thing; expected two whole numbers, as in 3:4");
    Ok(text.split_once(':').and_then(read).ok_or_else(refuse)?)
}

fn main() -> ExitCode {
    cli::run(HELP, |arguments, out| {
        let (capacity, things): (usize, Vec<Thing>) = match arguments {
            [] => (7, vec![(3, 4), (4, 5), (2, 3), (5, 8)]),
            [capacity, things @ ..] => (
                capacity.parse().map_err(|_| format!("{capacity:?} is no capacity; see --help"))?,
                things.iter().map(thing).collect::<cli::Result<_>>()?,
            ),
        };
        // More room than all things need would only make the table wider.
        let needed = things.iter().fold(0, |sum: usize, thing| sum.saturating_add(thing.0));
        let pack = Pack { capacity: capacity.min(needed) };

        let (value, best) = match pack.best(Value, &things) {
            Err(Error::TooLarge { .. }) => {
                return Err("the table is too large; weigh in coarser units".into());
            }
            other => other?,
        };
        let taken = best.eval(Taken);
        let weight: usize = taken.iter().map(|thing| thing.0).sum();
        let names: Vec<_> =
            taken.iter().map(|(weight, value)| format!("{weight}:{value}")).collect();
        writeln!(
            out,
            "take {}",
            if taken.is_empty() { "nothing".into() } else { names.join(" ") }
        )?;
        writeln!(out, "weight {weight}, value {value}")?;
        match pack.parse(Count, &things) {
            Err(Error::Overflow { .. }) => writeln!(out, "ways to pack: more than {}", u64::MAX)?,
            count => writeln!(out, "ways to pack: {}", count?)?,
        }
        Ok(())
    })
}
