//! Weighted interval scheduling: each item looks back to an index that the data names.

use workloads::{Rng, race};
use wrtg::prelude::*;

/// The number of jobs that end before this one starts, and its value.
type Job = (usize, u64);

wrtg! {
    grammar Plan<'j> { jobs: &'j [Job] } for [()] {
        Whole -> Best[self.jobs.len()];
        Best[j in 0..=self.jobs.len()] -> nil() if j == 0
            | skip(Best[j - 1]) if j > 0
            | take(Best[self.jobs[j - 1].0], j) if j > 0;
    }
    algebra Value<'j> { jobs: &'j [Job] } for Plan -> Max<u64> {
        nil() => 0,
        skip(value) => value,
        take(value, j) => value + self.jobs[j - 1].1,
    }
}

fn textbook(jobs: &[Job]) -> u64 {
    let mut best = vec![0; jobs.len() + 1];
    for (j, &(before, value)) in jobs.iter().enumerate() {
        best[j + 1] = best[j].max(best[before] + value);
    }
    best[jobs.len()]
}

fn main() {
    let mut rng = Rng(51);
    let job = |j: usize| (j.saturating_sub(rng.below(50)), rng.bits() % 1000);
    let jobs = &Vec::from_iter((0..200_000).map(job));
    let ours = || Plan { jobs }.parse(Value { jobs }, &[]).unwrap() as f64;
    let theirs = || textbook(jobs) as f64;
    race("jobs", ours, theirs);
}
