//! Timing rivals in turns, so that a disturbance of the machine meets them all alike.

use std::fmt::Debug;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// The least rounds of a race, and the time after which it starts no further one.
const ROUNDS: usize = 3;
const BUDGET: Duration = Duration::from_secs(3);

/// Whether the command line asks for a job: by a part of its name, or by naming none.
pub fn is_wanted(job: &str) -> bool {
    let mut words = std::env::args().skip(1).peekable();
    words.peek().is_none() || words.any(|word| job.contains(&word))
}

/// Something with a name that does a job.
type Rival<'r, T> = (String, Box<dyn FnMut() -> T + 'r>);

/// Several ways to do one job. The first is the one that ratios refer to.
pub struct Race<'r, T> {
    job: &'r str,
    /// The work in one run, and its unit.
    work: (f64, &'r str),
    rivals: Vec<Rival<'r, T>>,
}

impl<'r, T: PartialEq + Debug> Race<'r, T> {
    /// A job that does this much `work`, counted in `unit`.
    pub fn new(job: &'r str, work: usize, unit: &'r str) -> Self {
        Self { job, work: (work as f64, unit), rivals: Vec::new() }
    }

    /// Adds a rival.
    pub fn add(&mut self, name: impl Into<String>, run: impl FnMut() -> T + 'r) -> &mut Self {
        self.rivals.push((name.into(), Box::new(run)));
        self
    }

    /// Prints the least time of each rival. All must agree with the first.
    pub fn run(&mut self) {
        if !is_wanted(self.job) {
            return;
        }
        let (began, mut least) = (Instant::now(), vec![f64::INFINITY; self.rivals.len()]);
        let mut expected = None;
        for round in 0.. {
            if round >= ROUNDS && began.elapsed() > BUDGET {
                break;
            }
            for ((name, run), least) in self.rivals.iter_mut().zip(&mut least) {
                let (answer, seconds) = timed(run);
                *least = least.min(seconds);
                match &expected {
                    Some(expected) => assert_eq!(&answer, expected, "{name} disagrees"),
                    None => expected = Some(answer),
                }
            }
        }
        let answer: String = expected
            .map(|answer| format!("{answer:?}"))
            .unwrap_or_default()
            .chars()
            .take(40)
            .collect();
        println!("\n{} = {answer}", self.job);
        for ((name, _), seconds) in self.rivals.iter().zip(&least) {
            let (rate, unit, ratio) = (self.work.0 / seconds, self.work.1, least[0] / seconds);
            let (rate, scale) = [(1e9, "G "), (1e6, "M ")]
                .iter()
                .find(|scale| rate >= scale.0 / 10.0)
                .map_or((rate, ""), |scale| (rate / scale.0, scale.1));
            println!(
                "  {name:<34}{:>11.2} ms {rate:>9.2} {scale}{unit}/s {ratio:>8.2}×",
                seconds * 1e3
            );
        }
    }
}

/// The result of `run`, and its seconds.
pub fn timed<T>(run: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = black_box(run());
    (result, start.elapsed().as_secs_f64())
}

/// The most memory that this process has held, in MiB, where Linux tells.
pub fn peak_memory() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<usize>().ok()? >> 10)
}

/// Adds wrtg to a race once for each instruction set, the best first. `$run` sees the parser.
#[macro_export]
macro_rules! each_set {
    ($race:expr, $name:expr, $parser:ident = $new:expr => $run:expr) => {
        for set in wrtg::InstructionSet::available().collect::<Vec<_>>().into_iter().rev() {
            let mut $parser = $new.instruction_set(set);
            $race.add(format!("{}, {set}", $name), move || $run);
        }
    };
}
