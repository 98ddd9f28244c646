//! RNA folding under the Turner model: the least energy, the ensemble, and pair probabilities.
//!
//! Start with `grammar.rs`. `model.rs` has the energies, and `folder.rs` asks the questions.

mod bases;
#[path = "../common/cli.rs"]
mod cli;
#[path = "../common/fasta.rs"]
mod fasta;
mod folder;
mod grammar;
mod least;
mod model;
mod parameters;
mod plot;
mod table;
#[path = "../common/text.rs"]
mod text;

use bases::Base;
use cli::{Arguments, Result};
use fasta::Record;
use folder::{Folder, Questions, Structure};
use indicatif::{ProgressBar, ProgressStyle};
use model::Model;
use plot::DotPlot;
use std::fmt::Write as _;
use std::io::Write;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const HELP: &str = "\
Folds each sequence of a FASTA file, DNA or RNA, and prints it as RNAfold does. Energies are in kcal/mol.

Usage: rnafold [OPTIONS] [SEQUENCES.fa]

  -P, --parameters FILE  energies in ViennaRNA's format, such as rna_turner2004.par;
                         without it, a small simplified model
  -p, --partition        also the ensemble: how each base tends to pair, and [the free energy]
      --pairs            with that, a line `i j probability` for each pair, counting from 1
      --plot FILE.svg    with that, a dot plot; for several sequences FILE-1.svg, FILE-2.svg, ...
      --best N           the N structures of least energy, in place of one
      --samples N        N structures drawn from the ensemble, each as `structure {energy}`
      --seed N           the seed of the samples
      --span N           let no pair span more than N bases, which makes long sequences quick

The file `-` is the standard input. Without a file it folds a built-in sequence.";

const OPTIONS: [&str; 8] = [
    "-P --parameters FILE",
    "-p --partition",
    "--pairs",
    "--plot FILE",
    "--best N",
    "--samples N",
    "--seed N",
    "--span N",
];

/// The phenylalanine tRNA of yeast.
const BUILT_IN: &str =
    "GCGGAUUUAGCUCAGUUGGGAGAGCGCCAGACUGAAGAUCUGGAGGUCCUGUGUUCGAUCCACAGAAUUCGCACCA";

/// What to print for each sequence.
struct Report {
    best: usize,
    lists_pairs: bool,
    questions: Questions,
}

impl Report {
    fn new(arguments: &Arguments) -> Result<Self> {
        let pairs = ["--partition", "--pairs", "--plot"].iter().any(|option| arguments.has(option));
        let samples = positive(arguments, "--samples")?.unwrap_or(0);
        let seed = arguments.get("--seed", "a whole number")?.unwrap_or(0);
        Ok(Self {
            best: positive(arguments, "--best")?.unwrap_or(1),
            lists_pairs: arguments.has("--pairs"),
            questions: Questions { pairs, samples, seed },
        })
    }

    /// The lines for one sequence. Its dot plot goes to `plot`.
    fn of(&self, folder: &Folder<'_>, record: &Record, plot: Option<PathBuf>) -> Result<String> {
        let bases: Vec<Base> = record.sequence.iter().copied().map(Base::of).collect();
        let letters = &String::from_utf8_lossy(&record.sequence).replace('T', "U");
        let mut out = format!(">{}\n{letters}\n", record.title.replace(char::is_control, " "));
        let brackets = |structure: &Structure| structure.brackets(bases.len());

        let structures = match self.best {
            1 => vec![folder.best(&bases)?],
            count => folder.ranked(&bases, count)?,
        };
        for structure in &structures {
            writeln!(out, "{} ({})", brackets(structure), column(structure.energy))?;
        }
        if !self.questions.pairs && self.questions.samples == 0 {
            return Ok(out);
        }

        let best = &structures[0];
        let ensemble = &folder.ensemble(&bases, best.energy, self.questions)?;
        if self.questions.pairs {
            writeln!(out, "{} [{}]", ensemble.brackets(bases.len()), column(ensemble.energy))?;
        }
        for sample in &ensemble.samples {
            writeln!(out, "{} {{{}}}", brackets(sample), column(sample.energy))?;
        }
        for (pair, probability) in ensemble.pairs.iter().filter(|_| self.lists_pairs) {
            writeln!(out, "{} {} {probability:.6}", pair.start + 1, pair.end)?;
        }
        if let Some(path) = plot {
            let picture = DotPlot { title: &record.title, letters, best, ensemble };
            text::in_file(&path, std::fs::write(&path, picture.to_string()))?;
        }
        Ok(out)
    }
}

/// An energy as RNAfold shows it. Adding zero turns -0.00 into 0.00.
fn column(energy: f64) -> String {
    format!("{:7.2}", (energy * 100.0).round() / 100.0 + 0.0)
}

fn positive(arguments: &Arguments, option: &str) -> Result<Option<usize>> {
    Ok(arguments.get::<NonZero<usize>>(option, "a positive number")?.map(NonZero::get))
}

fn records(arguments: &Arguments) -> Result<Vec<Record>> {
    match &arguments.values[..] {
        [] => {
            let (title, name) = ("tRNA-Phe of yeast, built in".into(), "tRNA-Phe".into());
            Ok(vec![Record { title, name, sequence: BUILT_IN.into() }])
        }
        [path] if path == "-" => fasta::read_stdin(),
        [path] => fasta::read_all(path),
        _ => Err("expected one file of sequences; see --help".into()),
    }
}

/// Where the dot plot goes for the record with this number, counting from 1, among `count`.
fn plot_path(path: &Path, number: usize, count: usize) -> PathBuf {
    if count == 1 {
        return path.into();
    }
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}.svg"));
    path.with_file_name(name)
}

fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    let (report, span) = (Report::new(arguments)?, positive(arguments, "--span")?);
    let records = records(arguments)?;
    let model = match arguments.raw("--parameters").map(Path::new) {
        Some(path) => text::in_file(path, parameters::read(&text::read(path)?))?,
        None => {
            writeln!(out, "# a simplified model; give --parameters FILE.par for real energies")?;
            Model::simplified()
        }
    };

    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} sequences {msg}")?;
    let bar = ProgressBar::new(records.len() as u64).with_style(style);
    let watcher = &|progress: wrtg::Progress| {
        let percent = progress.total.and_then(|total| (100 * progress.done).checked_div(total));
        bar.set_message(
            percent.map(|percent| format!("(this pass {percent:3}%)")).unwrap_or_default(),
        );
        ControlFlow::Continue(())
    };
    let folder = Folder { model: &model, span: span.unwrap_or(usize::MAX), watcher };
    let mut has_failed = false;
    for (record, number) in records.iter().zip(1..) {
        let plot =
            arguments.raw("--plot").map(|path| plot_path(path.as_ref(), number, records.len()));
        match report.of(&folder, record, plot) {
            Ok(lines) => {
                bar.suspend(|| out.write_all(lines.as_bytes()).and_then(|()| out.flush()))?
            }
            Err(error) => {
                let is_large = matches!(error.downcast_ref(), Some(wrtg::Error::TooLarge { .. }));
                let advice = if is_large { "; or try --span 200" } else { "" };
                bar.suspend(|| eprintln!("error: {:?}: {error}{advice}", record.name));
                has_failed = true;
            }
        }
        bar.inc(1);
    }
    bar.finish_and_clear();
    if has_failed { Err(cli::Reported.into()) } else { Ok(()) }
}

fn main() -> ExitCode {
    cli::run_with_options(HELP, &OPTIONS, run)
}
