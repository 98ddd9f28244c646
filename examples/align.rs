//! Global, semi-global and local alignment with affine gaps, of two sequences or of one with many.

#[path = "common/cli.rs"]
mod cli;
#[path = "common/fasta.rs"]
mod fasta;
#[path = "common/matrix.rs"]
mod matrix;
#[path = "common/text.rs"]
mod text;

use indicatif::{ProgressBar, ProgressStyle};
use matrix::Matrix;
use std::cmp::Reverse;
use std::io::Write;
use std::ops::Range;
use std::process::ExitCode;
use std::time::Instant;
use wrtg::prelude::*;
use wrtg::{Algebra, Error, Grammar, InstructionSet, Parser};

const HELP: &str = "usage: align [A.fa B.fa]

Aligns the sequences of two FASTA files, or a built-in pair. A match scores +2, a mismatch -3,
the first position of a gap -5 and each further one -2.

  --local          align the best parts of A and B
  --semi-global    align all of A with the best part of B
  --band N         keep the positions in A and B within N of each other, but for the two ends
  --matrix FILE    take the scores of letters from a file in NCBI's format, such as BLOSUM62
  --open N         let the first position of a gap cost N
  --extend N       let each further one cost N, which is at most that
  --cigar          print a CIGAR string with A as the read, in place of the alignment
  --search         score A against each sequence in B.fa, and list those with the best first;
                   with --cigar, also the aligned parts of both and their CIGAR string";

const OPTIONS: &[&str] = &[
    "--local",
    "--semi-global",
    "--band N",
    "--matrix FILE",
    "--open N",
    "--extend N",
    "--cigar",
    "--search",
];

wrtg! {
    grammar Edit for ([u8], [u8]) {
        Script -> nil() | pair(Script, [_, _]) | gap(Script, [_, -]) | gap(Script, [-, _]);
    }

    algebra Levenshtein for Edit -> Min<u32> {
        nil() => 0,
        pair(d, a, b) => d + u32::from(a != b),
        gap(d, _) => d + 1,
    }
}

/// What the command line says about scores and the band.
struct Scheme {
    matrix: Matrix,
    open: i32,
    extend: i32,
    band: Option<isize>,
}

impl Scheme {
    fn parser<'g, G: Grammar, A: Algebra<G>>(
        &self,
        grammar: &'g G,
        algebra: A,
    ) -> Parser<'g, G, A> {
        let parser = Parser::new(grammar, algebra);
        match self.band {
            Some(band) => parser.band(-band..=band),
            None => parser,
        }
    }
}

struct Alignment {
    score: i32,
    /// The parts of A and of B that it covers.
    parts: [Range<usize>; 2],
    /// A letter or `-` of each.
    columns: Vec<[u8; 2]>,
}

/// One kind of alignment.
struct Mode {
    align: Method<[u8], Result<Alignment, Error>>,
    score_each: Method<[fasta::Record], Vec<Result<i32, Error>>>,
}

/// What a mode does with a scheme, a query and its target or targets.
type Method<Targets, Output> = fn(&Scheme, &[u8], &Targets) -> Output;

/// Gotoh's three tables. The modes differ only in the `$flank` that is left out at either end.
macro_rules! mode {
    ($name:ident, $flank:tt) => {
        mod $name {
            use super::*;

            wrtg! {
                grammar Gotoh for ([u8], [u8]) {
                    Whole    -> end(Best, $flank);
                    Best     -> begin($flank) | pair(Best, [_, _]) | Deleted | Inserted;
                    Deleted  -> open_delete(Best, [_, -]) | delete(Deleted, [_, -]);
                    Inserted -> open_insert(Best, [-, _]) | insert(Inserted, [-, _]);
                }

                #[checked]
                algebra Affine<'s>(&'s Scheme) for Gotoh -> Max<i32> {
                    end(s, _, _) => s,
                    begin(_, _) => 0,
                    pair(s, a, b) => s + i32::from(self.0.matrix.score(a, b)),
                    open_delete(s, _) => s - self.0.open,
                    open_insert(s, _) => s - self.0.open,
                    delete(s, _) => s - self.0.extend,
                    insert(s, _) => s - self.0.extend,
                }
            }

            pub const MODE: Mode = Mode { align, score_each };

            /// Reads the best alignment off the typed view of its derivation, from right to left.
            fn align(scheme: &Scheme, a: &[u8], b: &[u8]) -> Result<Alignment, Error> {
                use GotohNode::*;
                let (score, best) = scheme.parser(&Gotoh, Affine(scheme)).best((a, b))?;
                let (mut columns, mut ends, mut rest) = (Vec::new(), [0; 2], best.root());
                loop {
                    let column;
                    (rest, column) = match rest.node() {
                        End(rest, a, b) => {
                            ends = [a.start(), b.start()];
                            (rest, None)
                        }
                        Pair(rest, a, b) => (rest, Some([a, b])),
                        OpenDelete(rest, a) | Delete(rest, a) => (rest, Some([a, b'-'])),
                        OpenInsert(rest, b) | Insert(rest, b) => (rest, Some([b'-', b])),
                        Begin(a, b) => {
                            columns.reverse();
                            let parts = [a.end()..ends[0], b.end()..ends[1]];
                            return Ok(Alignment { score, parts, columns });
                        }
                    };
                    columns.extend(column);
                }
            }

            /// The inputs share their first track, so they share its table of scores.
            fn score_each(
                scheme: &Scheme,
                a: &[u8],
                many: &[fasta::Record],
            ) -> Vec<Result<i32, Error>> {
                let pairs = many.iter().map(|record| (a, &record.sequence[..]));
                scheme.parser(&Gotoh, Affine(scheme)).parse_many(pairs)
            }
        }
    };
}

mode!(global, [_{0}, _{0}]);
mode!(semi_global, [_{0}, _{0..}]);
mode!(local, [_{0..}, _{0..}]);

impl Alignment {
    /// Its CIGAR string, in which the rest of a read of this length is clipped.
    fn cigar(&self, read: usize) -> String {
        let operation = |column: &[u8; 2]| match column {
            [_, b'-'] => 'I',
            [b'-', _] => 'D',
            _ => 'M',
        };
        let runs = self.columns.chunk_by(|a, b| operation(a) == operation(b));
        let runs = runs.map(|run| (run.len(), operation(&run[0])));
        let all = [(self.parts[0].start, 'S')]
            .into_iter()
            .chain(runs)
            .chain([(read - self.parts[0].end, 'S')]);
        match self.columns.is_empty() {
            true => "*".into(),
            false => all
                .filter(|run| run.0 > 0)
                .map(|(count, letter)| format!("{count}{letter}"))
                .collect(),
        }
    }

    /// Its parts, counted from 1.
    fn places(&self) -> [String; 2] {
        let place = |part: Range<usize>| match part.is_empty() {
            true => "nothing".into(),
            false => format!("{}-{}", part.start + 1, part.end),
        };
        self.parts.clone().map(place)
    }
}

/// The error in the words of this program.
fn explained(error: Error) -> String {
    match error {
        Error::NoParse { .. } => "no alignment stays within the band; widen --band".into(),
        Error::Overflow { .. } => "a score does not fit into 32 bits".into(),
        other => other.to_string(),
    }
}

fn align_pair(
    arguments: &cli::Arguments,
    (mode, scheme): (&Mode, &Scheme),
    [a, b]: [&[u8]; 2],
    out: &mut dyn Write,
) -> cli::Result {
    let start = Instant::now();
    let distance = match scheme.parser(&Edit, Levenshtein).parse((a, b)) {
        Ok(distance) => distance.to_string(),
        Err(Error::NoParse { .. }) => "none within the band".into(),
        Err(error) => return Err(error.into()),
    };
    let (first, start) = (start.elapsed(), Instant::now());
    let alignment = (mode.align)(scheme, a, b).map_err(explained)?;
    let second = start.elapsed();

    writeln!(out, "lengths          {} and {}", a.len(), b.len())?;
    writeln!(out, "edit distance    {distance}")?;
    writeln!(out, "affine score     {}", alignment.score)?;
    writeln!(out, "time             {first:.1?} (distance), {second:.1?} (score and alignment)")?;
    writeln!(out, "instruction set  {}", InstructionSet::detect())?;
    if arguments.has("--local") || arguments.has("--semi-global") {
        writeln!(out, "aligned parts    {}", alignment.places().join(" and "))?;
    }
    if arguments.has("--cigar") {
        return Ok(writeln!(out, "CIGAR            {}", alignment.cigar(a.len()))?);
    }
    for block in alignment.columns.chunks(60) {
        let [a, b] = [0, 1].map(|row| String::from_iter(block.iter().map(|c| char::from(c[row]))));
        let marks = String::from_iter(block.iter().map(|column| match column {
            [b'-', _] | [_, b'-'] => ' ',
            [a, b] if a == b => '|',
            _ => '.',
        }));
        writeln!(out, "\n{a}\n{marks}\n{b}")?;
    }
    Ok(())
}

fn search(
    arguments: &cli::Arguments,
    (mode, scheme): (&Mode, &Scheme),
    query: &[u8],
    records: &[fasta::Record],
    out: &mut dyn Write,
) -> cli::Result {
    // It shows only on a terminal.
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} sequences, {eta} left")?;
    let bar = ProgressBar::new(records.len() as u64).with_style(style);
    let mut lines = Vec::new();
    for share in records.chunks(512) {
        for (record, score) in share.iter().zip((mode.score_each)(scheme, query, share)) {
            let name = &record.name;
            lines.push(match score {
                Ok(score) if arguments.has("--cigar") => {
                    let found = (mode.align)(scheme, query, &record.sequence).map_err(explained)?;
                    let (places, cigar) = (found.places().join("\t"), found.cigar(query.len()));
                    (Some(score), format!("{name}\t{score}\t{places}\t{cigar}"))
                }
                Ok(score) => (Some(score), format!("{name}\t{score}")),
                Err(Error::NoParse { .. }) => (None, format!("{name}\tnone within the band")),
                Err(error) => return Err(format!("{name}: {}", explained(error)).into()),
            });
            bar.inc(1);
        }
    }
    bar.finish_and_clear();
    lines.sort_by_key(|line| Reverse(line.0));
    Ok(lines.iter().try_for_each(|line| writeln!(out, "{}", line.1))?)
}

fn align(arguments: &cli::Arguments, out: &mut dyn Write) -> cli::Result {
    let mode = match (arguments.has("--local"), arguments.has("--semi-global")) {
        (true, true) => return Err("give --local or --semi-global, not both".into()),
        (true, _) => local::MODE,
        (_, true) => semi_global::MODE,
        _ => global::MODE,
    };
    let cost = |option, default| -> cli::Result<i32> {
        Ok(arguments.get::<u16>(option, "a cost from 0 to 65535")?.unwrap_or(default).into())
    };
    let band = arguments.get::<usize>("--band", "a whole number")?;
    let scheme = Scheme {
        matrix: arguments.raw("--matrix").map_or(Ok(Matrix::uniform(2, -3)), Matrix::read)?,
        open: cost("--open", 5)?,
        extend: cost("--extend", 2)?,
        band: band.map(|band| band.try_into().unwrap_or(isize::MAX)),
    };
    // The grammar would then open a new gap at each position.
    if scheme.extend > scheme.open {
        return Err(format!("--extend is {}, and must not exceed --open", scheme.extend).into());
    }
    let read = |path| -> cli::Result<Vec<u8>> {
        let sequence = fasta::read(path)?;
        text::in_file(std::path::Path::new(path), scheme.matrix.check(&sequence))?;
        Ok(sequence)
    };
    let (a, b) = match &arguments.values[..] {
        [query, many] if arguments.has("--search") => {
            let (query, records) = (read(query)?, fasta::read_all(many)?);
            for fasta::Record { name, sequence, .. } in &records {
                let checked =
                    scheme.matrix.check(sequence).map_err(|error| format!("{name}: {error}"));
                text::in_file(many.as_ref(), checked)?;
            }
            return search(arguments, (&mode, &scheme), &query, &records, out);
        }
        _ if arguments.has("--search") => return Err("--search needs two FASTA files".into()),
        [] => (b"GATTACAGATTACACCATGGTACGTTAGC".into(), b"GATTACAGCTTACATGGTACGATTAGC".into()),
        [a, b] => (read(a)?, read(b)?),
        _ => return Err("expected two FASTA files, or none; see --help".into()),
    };
    scheme.matrix.check(&a).and(scheme.matrix.check(&b))?;
    align_pair(arguments, (&mode, &scheme), [&a, &b], out)
}

fn main() -> ExitCode {
    cli::run_with_options(HELP, OPTIONS, align)
}
