//! The inputs of one grammar, with what the oracle knows of them.

use crate::types::Numbers;
use std::fmt::Debug;
use std::mem::MaybeUninit;
use wrtg::{Error, InstructionSet, Tree};
use wrtg_oracle::{Extras, FAMILIES, Forest, Operator, Sample, operators::CHARS};

pub struct Case {
    pub sample: Sample,
    pub texts: Vec<String>,
    pub tree: Tree<u8>,
    pub language: Numbers,
    pub forest: Forest,
    pub is_finite: bool,
    likely: std::cell::OnceCell<Forest>,
}

pub struct Suite {
    pub operator: Operator,
    /// The engine that must run the checks, or `None` for the one that wrtg chooses.
    pub engine: Option<&'static str>,
    cases: Vec<Case>,
    plan: &'static str,
}

/// A way to call a parser.
#[derive(Clone, Copy, Debug)]
pub enum Call {
    Parse(InstructionSet),
    Parallel,
    /// On memory that starts this many bytes into a cache line.
    Lent(usize),
}

/// Exactly `bytes` of dirty memory, which start `offset` bytes into a cache line.
pub fn lend(
    memory: &mut Vec<MaybeUninit<u8>>,
    offset: usize,
    bytes: usize,
) -> &mut [MaybeUninit<u8>] {
    memory.resize(bytes + 128, MaybeUninit::new(1));
    let line = memory.as_ptr().addr().wrapping_neg() % 64;
    &mut memory[line + offset..][..bytes]
}

fn tree(nodes: &mut dyn Iterator<Item = (&u8, &usize)>) -> Tree<u8> {
    let (&label, &arity) = nodes.next().unwrap_or((&0, &0));
    Tree::node(label, (0..arity).map(|_| tree(nodes)))
}

impl Case {
    fn new((sample, forest): (Sample, Forest)) -> Self {
        let text = |track: &Vec<u8>| track.iter().map(|&token| CHARS[usize::from(token)]).collect();
        Self {
            texts: sample.tracks.iter().map(text).collect(),
            tree: tree(&mut sample.tracks.iter().flatten().zip(&sample.arities)),
            language: Numbers(sample.number.0),
            is_finite: forest.is_finite(),
            likely: Default::default(),
            sample,
            forest,
        }
    }

    /// The derivations whose probability is not zero.
    pub fn likely(&self) -> &Forest {
        self.likely.get_or_init(|| self.forest.trimmed(|instance| instance.weight != Some(0.0)))
    }

    /// Whether it is small enough for the slow ways of the oracle.
    pub fn is_small(&self) -> bool {
        self.forest.size() <= 1500 && self.sample.tracks.concat().len() <= 40
    }
}

impl Suite {
    pub fn new(family: usize, seed: u64, plan: &'static str, is_nonlooping: bool) -> Self {
        let family = FAMILIES[family];
        let (grammar, mut cases) = family.grammar(seed);
        println!("{} with the seed {seed}\n{}{plan}", family.name(), grammar.source());
        // Where only the indices keep items from deriving themselves, the macro cannot know.
        if family.extras != Extras::Indices || family.loops {
            assert_eq!(is_nonlooping, !family.loops);
        }
        // Between the long inputs and the short, so that a parser meets memory it has used.
        let middle = cases.len() / 2;
        cases.splice(middle..middle, family.long_cases(&grammar, seed, !cfg!(debug_assertions)));
        let cases = cases.into_iter().map(Case::new).collect();
        Self { operator: Operator::of(&grammar), engine: None, cases, plan }
    }

    /// `None` for the engine that wrtg chooses, then those of the `others` that it is not.
    pub fn engines(&self, others: &[&'static str]) -> Vec<Option<&'static str>> {
        let schedule = self.plan.lines().find(|line| line.starts_with("Schedule:"));
        let is_chosen = |name: &str| {
            name == "dense" && schedule.is_some_and(|line| line.starts_with("Schedule: dense"))
        };
        [None]
            .into_iter()
            .chain(others.iter().filter(|name| !is_chosen(name)).copied().map(Some))
            .collect()
    }

    /// Each case, named in the output of a test that fails.
    pub fn cases(&self, check: &str) -> impl Iterator<Item = &Case> {
        let cases = self.cases.iter().filter(move |case| match self.engine {
            // On a very ambiguous input, that engine would have handed over long ago.
            Some("left_to_right") => case.forest.size() <= 30_000,
            // Long inputs are there for the vector loops, and this engine has none.
            Some("sparse") => case.is_small(),
            _ => true,
        });
        cases.inspect(move |Case { sample, forest, .. }| {
            let lengths: Vec<usize> = sample.tracks.iter().map(Vec::len).collect();
            let shown = Some(sample).filter(|_| lengths.iter().sum::<usize>() <= 40);
            println!("{check} on {lengths:?} tokens, {} instances: {shown:?}", forest.size());
        })
    }

    /// Checks that `agrees` accepts the value of a case, and that all calls give that value.
    #[track_caller]
    pub fn check_calls<T: Debug + PartialEq>(
        &self,
        case: &Case,
        parse: &mut dyn FnMut(Call) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let value = parse(Call::Parse(InstructionSet::detect()));
        // No other engine that is forced works in lent memory.
        if !matches!(self.engine, None | Some("dense")) {
            return value;
        }
        // Without optimisation the calls differ little, and take long.
        let is_slow = cfg!(debug_assertions) && case.sample.tracks.concat().len() > 120;
        let offsets: &[usize] = if case.is_small() { &[0, 1, 17, 33, 49] } else { &[1] };
        let lower = InstructionSet::available().filter(|&set| set != InstructionSet::detect());
        let others = lower
            .map(Call::Parse)
            .chain(offsets.iter().copied().map(Call::Lent))
            .filter(|_| !is_slow);
        for call in others.chain([Call::Parallel]) {
            match (call, parse(call)) {
                (Call::Lent(_), Err(Error::Unsupported { .. }))
                    if self.plan.contains("a forest") || !self.plan.contains("nonlooping") => {}
                (_, other) => assert_eq!(other, value, "{call:?}"),
            }
        }
        value
    }
}

/// Asserts that each schedule is that of some grammar.
pub fn assert_coverage(plans: &[&str]) {
    let wanted: [&[&str]; 13] = [
        &["in each lane.", "N0: prefixes × prefixes"],
        &["in each lane.", "N0: the whole × the whole"],
        &["in each lane, from right to left", "N0: the whole × the whole"],
        &["in each lane, some tracks from right to left"],
        &["nonlooping", "column by column.", "along the spans with one end"],
        &["nonlooping", "column by column, from right to left", "along the spans with one end"],
        &[" looping", "column by column", "along the spans with one end"],
        &["along the last index"],
        &["running sums"],
        &["nonlooping", "read from tables"],
        &[" looping", "read from tables"],
        &["part of a long production"],
        &[" looping", "a forest"],
    ];
    for words in wanted {
        let is_met = plans.iter().any(|plan| words.iter().all(|words| plan.contains(words)));
        assert!(is_met, "no grammar has {words:?}");
    }
}
