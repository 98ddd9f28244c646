//! The program, run as one process and as several on the loopback address.

use std::io::{BufRead, BufReader, Read};
use std::net::TcpListener;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use wrtg::LoadedGrammar;

const GRAMMAR: &str = "\
S -> NP VP
NP -> NP PP | 'she' | 'fish' | 'stars' | 'forks'
VP -> V NP | VP PP | V
PP -> 'with' NP
V -> 'sees' | 'eats'";

const SENTENCES: &str = "\
she eats fish
she eats fish with forks

she eats with forks
eats she
she sees stars
she sees fish with stars with forks
she eats pears
fish with stars eats";

const TRAIN: &str = "train grammar sentences --out out --rounds";

/// The folder of one test, in which its processes run.
struct Folder(PathBuf);

/// A process, which is killed if a test fails before it ends.
struct Process(Child);

#[derive(Debug)]
struct Ended {
    code: Option<i32>,
    out: String,
    errors: String,
}

impl Folder {
    fn new(name: &str) -> Self {
        let folder = Self(PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name));
        let _ = std::fs::remove_dir_all(&folder.0);
        std::fs::create_dir_all(&folder.0).unwrap();
        folder.write("grammar", GRAMMAR);
        folder.write("sentences", SENTENCES);
        let listeners = [(); 3].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        folder.write(
            "hosts",
            &listeners.map(|free| free.local_addr().unwrap().to_string()).join("\n"),
        );
        folder
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.join(name)).unwrap()
    }

    fn start(&self, arguments: &str) -> Process {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cluster"));
        command.args(arguments.split(' ')).current_dir(&self.0);
        Process(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
    }

    /// Starts so many processes, the last one first.
    fn start_all(&self, processes: usize, arguments: &str) -> Vec<Process> {
        let start = |p| self.start(&format!("{arguments} -h hosts -n {processes} -p {p}"));
        let mut all: Vec<Process> = (0..processes).rev().map(start).collect();
        all.reverse();
        all
    }

    /// What process 0 prints, and the messages of all, in a run that succeeds.
    #[track_caller]
    fn run(&self, processes: usize, arguments: &str) -> (String, Vec<String>) {
        let all =
            Vec::from_iter(self.start_all(processes, arguments).into_iter().map(Process::end));
        assert!(all.iter().all(|ended| ended.code == Some(0)), "{all:?}");
        assert!(all[1..].iter().all(|ended| ended.out.is_empty()), "{all:?}");
        let mut errors =
            Vec::from_iter(all.iter().flat_map(|ended| ended.errors.lines().map(String::from)));
        errors.sort();
        (all[0].out.clone(), errors)
    }
}

impl Process {
    /// Waits for the end, and fails if the process hangs.
    fn end(mut self) -> Ended {
        let drain = |pipe: Option<Box<dyn Read + Send>>| {
            std::thread::spawn(|| {
                pipe.map_or(String::new(), |pipe| std::io::read_to_string(pipe).unwrap())
            })
        };
        let out = drain(self.0.stdout.take().map(|pipe| Box::new(pipe) as _));
        let errors = drain(self.0.stderr.take().map(|pipe| Box::new(pipe) as _));
        let deadline = Instant::now() + Duration::from_secs(120);
        while self.0.try_wait().unwrap().is_none() {
            assert!(Instant::now() < deadline, "the process hangs");
            std::thread::sleep(Duration::from_millis(10));
        }
        let code = self.0.wait().unwrap().code();
        Ended { code, out: out.join().unwrap(), errors: errors.join().unwrap() }
    }

    #[track_caller]
    fn assert_fails(self, words: &str) {
        let ended = self.end();
        let last = ended.errors.lines().last().unwrap_or_default();
        assert!(
            ended.code == Some(1) && last.starts_with("error: ") && last.contains(words),
            "{ended:?}"
        );
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn likelihoods(out: &str) -> Vec<f64> {
    let number = |(round, line): (usize, &str)| {
        line.strip_prefix(&format!("round {round} log-likelihood ")).unwrap().parse().unwrap()
    };
    (1..).zip(out.lines()).map(number).collect()
}

#[test]
fn a_round_gives_the_weights_that_were_worked_out_on_paper() {
    let folder = Folder::new("paper");
    // `a` has two trees, of weights 0.2 and 0.6, so the counts are 0.25, 0.75 and 1.
    folder.write(
        "grammar",
        "S -> 'a' [0.2] | A [0.6] | 'b' [0.2]\nA -> 'a' [1]\nIdle -> 'c' [0.3] | 'd' [0.7]",
    );
    folder.write("sentences", "a\nb");
    let ended = folder.start(&format!("{TRAIN} 2")).end();
    let trained = LoadedGrammar::from_nltk(folder.read("out")).unwrap();
    let found = likelihoods(&ended.out).into_iter().chain(trained.weights().flatten());
    let expected = [0.16_f64.ln(), 0.25_f64.ln(), 0.125, 0.375, 0.5, 1.0, 0.3, 0.7];
    let found = Vec::from_iter(found);
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{found:?}");
}

#[test]
fn any_number_of_processes_trains_the_same_grammar() {
    let folder = Folder::new("train");
    let alone = (folder.run(1, &format!("{TRAIN} 6")), folder.read("out"));
    let ((out, errors), _) = &alone;
    assert!(likelihoods(out).len() == 6 && likelihoods(out).is_sorted(), "{out}");
    assert!(errors[0].starts_with("sentences, line 5: "), "{errors:?}");
    assert!(errors[1].starts_with("sentences, line 8: ") && errors[1].contains("pears"));
    assert_eq!(errors[2], "warning: round 1 leaves out 2 of 8 sentences");
    for (processes, workers) in [(1, "-w 2"), (2, "-w 1"), (2, "-w 2 -z"), (3, "-w 3")] {
        std::fs::remove_file(folder.0.join("out")).unwrap();
        let together = folder.run(processes, &format!("{TRAIN} 6 {workers}"));
        assert_eq!((together, folder.read("out")), alone, "{processes} with {workers}");
    }
}

#[test]
fn a_stopped_run_goes_on_from_its_file() {
    let folder = Folder::new("resume");
    folder.run(1, &format!("{TRAIN} 5"));
    let whole = folder.read("out");
    folder.run(2, &format!("{TRAIN} 2"));
    assert_ne!(folder.read("out"), whole);
    folder.run(2, "train out sentences --out out --rounds 3");
    assert_eq!(folder.read("out"), whole);
}

#[test]
fn a_killed_process_ends_the_others_with_an_error() {
    for (processes, killed) in [(2, 1), (2, 0), (3, 1)] {
        let folder = Folder::new("killed");
        let mut all = folder.start_all(processes, &format!("{TRAIN} 1000000 -w 2"));
        let mut first = String::new();
        BufReader::new(all[0].0.stdout.as_mut().unwrap()).read_line(&mut first).unwrap();
        assert!(first.starts_with("round 1 "), "{first}");
        drop(all.remove(killed));
        all.into_iter().for_each(|other| other.assert_fails("lost the connection to process"));
        assert_eq!(LoadedGrammar::from_nltk(folder.read("out")).unwrap().rules().len(), 12);
    }
}

#[test]
fn a_process_that_is_missing_or_differs_is_an_error() {
    let folder = Folder::new("differs");
    let start = |p, rest: &str| {
        folder.start(&format!("train {rest} --out out --rounds 2 -h hosts -n 2 -p {p}"))
    };
    start(0, "grammar sentences --wait 1").assert_fails("no process 1");
    start(1, "grammar sentences --wait 1").assert_fails("no process 0");
    folder.write("fewer", "she eats");
    for (rest, messages) in [
        ("grammar fewer", ["process 1 has other files", "process 0 has other files"]),
        ("grammar sentences -w 2", ["another -n or -w"; 2]),
        ("absent sentences", ["lost the connection to process 1", "absent: "]),
    ] {
        let both = [start(0, "grammar sentences"), start(1, rest)];
        both.into_iter().zip(messages).for_each(|(process, words)| process.assert_fails(words));
    }
}

#[test]
fn a_wrong_command_says_what_is_wrong() {
    let folder = Folder::new("wrong");
    folder.write("unknown", "pears");
    for (arguments, words) in [
        ("learn", "`train` or `search`"),
        ("train grammar", "a file of sentences"),
        ("train grammar sentences --out out", "--rounds"),
        ("train grammar sentences --rounds 1", "--out"),
        ("train grammar sentences --rounds 1 --out no/folder", "no/folder"),
        ("train grammar sentences --rounds 1 --top 3", "the other command"),
        ("train grammar unknown --rounds 1 --out out", "no sentence has a parse"),
        ("search a b --top 0", "from 1"),
        ("search a b -p 1", "too high"),
        ("search a b -h hosts -n 4", "needs 4 addresses"),
        ("search grammar grammar", "expected '>'"),
    ] {
        folder.start(arguments).assert_fails(words);
    }
}

/// The textbook's loop, for +2, -3 and gaps of 5 and 2.
fn smith_waterman(a: &[u8], b: &[u8]) -> i32 {
    let (mut above, mut inserted, mut top) = (vec![0; b.len() + 1], vec![-99; b.len() + 1], 0);
    for &x in a {
        let (mut row, mut deleted) = (vec![0], -99);
        for (j, &y) in b.iter().enumerate() {
            inserted[j] = (inserted[j] - 2).max(above[j + 1] - 5);
            deleted = (deleted - 2).max(row[j] - 5);
            let paired = above[j] + if x == y { 2 } else { -3 };
            row.push(paired.max(inserted[j]).max(deleted).max(0));
            top = top.max(row[j + 1]);
        }
        above = row;
    }
    top
}

#[test]
fn any_number_of_processes_finds_the_best_alignments() {
    let (folder, mut seed) = (Folder::new("search"), 1_u32);
    let mut letter = || {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        char::from(b"ACGT"[(seed >> 30) as usize])
    };
    let [queries, targets] = ["queries", "targets"].map(|name| {
        let all = Vec::from_iter((0..70).map(|n| String::from_iter((0..10 + n).map(|_| letter()))));
        let records =
            all.iter().enumerate().map(|(n, sequence)| format!(">{n} title\n{sequence}\n"));
        folder.write(name, &String::from_iter(records));
        all
    });
    let mut expected = Vec::new();
    for (q, query) in queries.iter().enumerate() {
        let scores =
            targets.iter().map(|target| smith_waterman(query.as_bytes(), target.as_bytes()));
        let mut hits = Vec::from_iter(scores.enumerate());
        hits.sort_by_key(|hit| -hit.1);
        expected.extend(hits[..3].iter().map(|(t, score)| format!("{q}\t{t}\t{score}\t")));
    }
    let alone = folder.run(1, "search queries targets --top 3");
    assert_eq!(alone.0.lines().count(), expected.len());
    alone
        .0
        .lines()
        .zip(expected)
        .for_each(|(line, start)| assert!(line.starts_with(&start), "{line}"));
    assert_eq!(folder.run(2, "search queries targets --top 3"), alone);
    assert_eq!(folder.run(2, "search queries targets --top 3 -w 2"), alone);
}

#[test]
fn an_alignment_has_its_positions_and_a_score_past_sixteen_bits() {
    let folder = Folder::new("matrix");
    folder.write(
        "matrix",
        "# Large scores\n A C G\nA 9000 -9000 -9000\nC -9000 9000 -9000\nG -9000 -9000 -9000",
    );
    folder.write("queries", ">q\nGACGGCA");
    folder.write("first", ">odd\nAXA\n>gap\nGGACCAG");
    folder.write("second", ">none\nGG\n>short\nC");
    let (out, errors) = folder.run(2, "search queries first second --matrix matrix");
    let lines = Vec::from_iter(out.lines());
    assert_eq!(lines[0], "q\tgap\t35988\t2\t7\t3\t6\t2M2I2M");
    assert!(lines.len() == 2 && lines[1].starts_with("q\tshort\t9000\t"), "{out}");
    assert_eq!(errors, ["first: odd is left out: letter 2 is 'X', which the matrix lacks"]);
}
