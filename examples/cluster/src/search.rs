//! `cluster search`: each query's best local alignments in a database.
//!
//! Every worker has all the queries, and its share of the database.
//!
//! ```text
//! for each batch of queries:
//!     every worker:  score the queries against its share, and keep the K best for each
//!     worker 0:      gather those, and broadcast the K best of all
//!     every worker:  align those of them that are in its share
//!     worker 0:      gather the alignments, and print them
//! ```

use crate::align::Scoring;
use crate::cli::{Arguments, Result};
use crate::cluster::Cluster;
use crate::fasta::{self, Record};
use crate::matrix::Matrix;
use crate::post::Post;
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::ffi::OsString;
use std::hash::Hash;
use std::io::{self, Write};
use std::num::NonZero;
use timely::worker::Worker;

pub const OPTIONS: &[&str] = &["--top K", "--matrix FILE", "--open N", "--extend N"];

/// How many queries are searched between two meetings of the workers.
const BATCH: usize = 64;

/// A query and a target by their numbers. Hits are ordered as they are printed: by query, from the
/// best score down, and then as in the database.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Hit {
    query: usize,
    score: Reverse<i32>,
    target: usize,
}

/// A sequence of the database, with its number there.
type Target = (usize, Record);

/// What all workers know.
struct Search {
    queries: Vec<Record>,
    scoring: Scoring,
    top: usize,
}

pub fn main(arguments: &Arguments, files: &[OsString]) -> Result {
    let Some((queries, database @ [_, ..])) = files.split_first() else {
        return Err("search takes a FASTA file of queries and one of a database; see --help".into());
    };
    let top = arguments.get("--top", "a whole number from 1")?.map_or(10, NonZero::get);
    let cost = |option| arguments.get::<u8>(option, "a whole number from 0 to 255");
    let (open, extend) = (cost("--open")?, cost("--extend")?);
    let mut cluster = Cluster::join(arguments)?;

    let (matrix, usual) = match arguments.raw("--matrix") {
        Some(file) => (Matrix::read(file)?, [11, 1]),
        None => (Matrix::uniform(2, -3), [5, 2]),
    };
    let (open, extend) = (open.unwrap_or(usual[0]).into(), extend.unwrap_or(usual[1]).into());
    if extend > open {
        return Err(format!("--extend may not be more than --open, which is {open}").into());
    }
    let scoring = Scoring { matrix, open, extend };
    (&scoring, top).hash(&mut cluster.fingerprint);
    let mut shares = cluster.shares();
    let mut read = |file: &OsString| -> Result<Vec<Record>> {
        let mut records = fasta::read_all(file)?;
        records.len().hash(&mut cluster.fingerprint);
        records.retain(|Record { name, sequence, .. }| {
            (name, sequence).hash(&mut cluster.fingerprint);
            let checked = scoring.matrix.check(sequence);
            if let (Err(error), true) = (&checked, cluster.is_first()) {
                eprintln!("{}: {name} is left out: {error}", file.display());
            }
            checked.is_ok()
        });
        Ok(records)
    };
    let queries = read(queries)?;
    for file in database {
        read(file)?.into_iter().for_each(|record| shares.deal(|number| (number, record)));
    }
    let search = Search { queries, scoring, top };
    cluster.run(shares, move |worker, share| search.work(worker, share))
}

impl Search {
    fn work(&self, worker: &mut Worker, share: &[Target]) -> Result {
        let (mut hits, mut lines) = (Post::<Vec<Hit>>::new(worker), Post::new(worker));
        for first in (0..self.queries.len()).step_by(BATCH) {
            let batch = (first..self.queries.len()).take(BATCH);
            let own = batch.flat_map(|query| self.best(self.hits(query, share))).collect();
            let best = hits.gather(worker, own).map(|all| self.best(all.concat()));
            let best = hits.broadcast(worker, best);
            let own = best.into_iter().filter_map(|hit| Some((hit, self.line(hit, share)?)));
            if let Some(all) = lines.gather(worker, Vec::from_iter(own)) {
                let mut all = all.concat();
                all.sort_unstable();
                let text: String = all.into_iter().map(|line| line.1).collect();
                io::stdout().write_all(text.as_bytes())?;
            }
        }
        Ok(())
    }

    /// The targets that have anything in common with a query.
    fn hits(&self, query: usize, share: &[Target]) -> Vec<Hit> {
        let targets = Vec::from_iter(share.iter().map(|target| &target.1.sequence[..]));
        let scores = self.scoring.scores(&self.queries[query].sequence, &targets);
        let hits = share.iter().zip(scores).filter_map(|((target, record), score)| {
            let score = self.reported(query, record, score).filter(|&score| score > 0)?;
            Some(Hit { query, score: Reverse(score), target: *target })
        });
        hits.collect()
    }

    /// The best few hits of each query.
    fn best(&self, mut hits: Vec<Hit>) -> Vec<Hit> {
        hits.sort_unstable();
        let queries = hits.chunk_by(|a, b| a.query == b.query);
        queries.flat_map(|hits| hits.iter().take(self.top).copied()).collect()
    }

    /// What is printed for a hit, if its target is in this share.
    fn line(&self, hit: Hit, share: &[Target]) -> Option<String> {
        let (_, target) =
            &share[share.binary_search_by_key(&hit.target, |target| target.0).ok()?];
        let query = &self.queries[hit.query];
        let alignment = self.scoring.alignment(&query.sequence, &target.sequence);
        let alignment = self.reported(hit.query, target, alignment);
        let alignment = alignment.as_deref().unwrap_or("*\t*\t*\t*\t*");
        Some(format!("{}\t{}\t{}\t{alignment}\n", query.name, target.name, hit.score.0))
    }

    /// Reports a pair that fails, so that the rest can go on.
    fn reported<T>(
        &self,
        query: usize,
        target: &Record,
        result: std::result::Result<T, wrtg::Error>,
    ) -> Option<T> {
        let query = &self.queries[query].name;
        result.inspect_err(|error| eprintln!("{query} with {}: {error}", target.name)).ok()
    }
}
