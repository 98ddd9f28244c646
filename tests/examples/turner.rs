//! An oracle for `rnafold`: made-up parameters, and each structure scored loop by loop.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};

const KINDS: [&[u8; 2]; 6] = [b"CG", b"GC", b"GU", b"UG", b"AU", b"UA"];
const SPECIAL: [(&str, &str); 3] =
    [("Triloops", "GAAAC"), ("Tetraloops", "CAAAAG"), ("Hexaloops", "GAAAAAAC")];

const TABLES: [(&str, &[usize]); 15] = [
    ("stack", &[7, 7]),
    ("mismatch_hairpin", &[7, 5, 5]),
    ("mismatch_internal", &[7, 5, 5]),
    ("mismatch_internal_1n", &[7, 5, 5]),
    ("mismatch_internal_23", &[7, 5, 5]),
    ("mismatch_multi", &[7, 5, 5]),
    ("mismatch_exterior", &[7, 5, 5]),
    ("dangle5", &[7, 5]),
    ("dangle3", &[7, 5]),
    ("int11", &[7, 7, 5, 5]),
    ("int21", &[7, 7, 5, 5, 5]),
    ("int22", &[6, 6, 4, 4, 4, 4]),
    ("hairpin", &[31]),
    ("bulge", &[31]),
    ("internal", &[31]),
];

/// Parameters without any symmetry, so that an index in the wrong place shows. Each entry of a
/// table is a multiple of `unit`.
#[derive(Clone, Copy)]
pub struct Parameters {
    pub unit: i32,
}

/// For each base, the one that it pairs with.
type Partners = Vec<Option<usize>>;

fn kind(first: u8, second: u8) -> Option<usize> {
    KINDS.iter().position(|kind| **kind == [first, second])
}

/// All structures of `bases[from..to]`, in dots and brackets.
pub fn structures(bases: &[u8], from: usize, to: usize, span: usize) -> Vec<String> {
    if from == to {
        return vec![String::new()];
    }
    let mut all: Vec<String> =
        structures(bases, from + 1, to, span).iter().map(|rest| format!(".{rest}")).collect();
    for last in (from + 4..to)
        .filter(|&last| last - from < span && kind(bases[from], bases[last]).is_some())
    {
        let rests = structures(bases, last + 1, to, span);
        for inner in structures(bases, from + 1, last, span) {
            all.extend(rests.iter().map(|rest| format!("({inner}){rest}")));
        }
    }
    all
}

pub fn partners(structure: &str) -> Partners {
    let (mut partners, mut open) = (vec![None; structure.len()], Vec::new());
    for (at, sign) in structure.char_indices() {
        match sign {
            '(' => open.push(at),
            ')' => {
                let first = open.pop().unwrap();
                (partners[first], partners[at]) = (Some(at), Some(first));
            }
            _ => {}
        }
    }
    partners
}

/// The outermost pairs between two positions.
fn outermost(partners: &Partners, mut from: usize, to: usize) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    while from < to {
        pairs.extend(partners[from].map(|last| (from, last)));
        from = partners[from].unwrap_or(from) + 1;
    }
    pairs
}

impl Parameters {
    fn entry(self, name: &str, at: usize) -> i32 {
        let mut hasher = DefaultHasher::new();
        (name, at).hash(&mut hasher);
        self.unit * ((hasher.finish() % 200) as i32 - 140)
    }

    fn get(self, name: &str, indices: &[usize]) -> i32 {
        let sizes = TABLES.iter().find(|table| table.0 == name).unwrap().1;
        self.entry(name, indices.iter().zip(sizes).fold(0, |at, (index, size)| at * size + index))
    }

    /// The file. Its stacks are on line 4.
    pub fn file(self) -> String {
        let mut text = String::from("## RNAfold parameter file v2.0\n");
        for (name, sizes) in TABLES {
            let entries = (0..sizes.iter().product()).map(|at| self.entry(name, at).to_string());
            let entries = Vec::from_iter(entries).join(" ");
            writeln!(text, "# {name}\n/* in 0.01 kcal/mol */\n{entries}\n# {name}_enthalpies\n0")
                .unwrap();
        }
        text += "# ML_params\n7 0 110 0 DEF 0\n# NINIO\n13 0 90\n# Misc\n0 0 31 0 107.856 0\n";
        for (name, bases) in SPECIAL {
            writeln!(text, "# {name}\n{bases} {} 0", self.entry(name, 0)).unwrap();
        }
        text + "# END\n"
    }

    /// The energy of a structure, in 0.01 kcal/mol.
    pub fn energy(self, bases: &[u8], structure: &str) -> i32 {
        let partners = &partners(structure);
        let base =
            |at: usize| b"ACGU".iter().position(|&base| base == bases[at]).map_or(0, |at| at + 1);
        let pair = |i: usize, j: usize| kind(bases[i], bases[j]).unwrap();
        let weak = |i, j| if pair(i, j) < 2 { 0 } else { 31 };
        let branch = |x, y| {
            -50 + weak(x, y) + self.get("mismatch_multi", &[pair(x, y), base(x - 1), base(y + 1)])
        };

        let exterior = |(k, l): (usize, usize)| match (k > 0, l + 1 < bases.len()) {
            (true, true) => self.get("mismatch_exterior", &[pair(k, l), base(k - 1), base(l + 1)]),
            (true, false) => self.get("dangle5", &[pair(k, l), base(k - 1)]),
            (false, true) => self.get("dangle3", &[pair(k, l), base(l + 1)]),
            (false, false) => 0,
        } + weak(k, l);

        let hairpin = |i: usize, j: usize| {
            let size = j - i - 1;
            if let Some((name, _)) =
                SPECIAL.iter().find(|special| special.1.as_bytes() == &bases[i..=j])
            {
                return self.entry(name, 0);
            }
            let beyond = if size > 30 { (107.856 * (size as f64 / 30.0).ln()) as i32 } else { 0 };
            let mismatch = self.get("mismatch_hairpin", &[pair(i, j), base(i + 1), base(j - 1)]);
            self.get("hairpin", &[size.min(30)])
                + beyond
                + if size == 3 { weak(i, j) } else { mismatch }
        };

        let interior = |i: usize, j: usize, k: usize, l: usize| {
            let (p, q, a, b) = (pair(i, j), pair(l, k), k - i - 1, j - l - 1);
            let [i1, j1, k1, l1] = [i + 1, j - 1, k - 1, l + 1].map(base);
            let general = |table| {
                let size = self.get("internal", &[a + b]) + (13 * a.abs_diff(b) as i32).min(90);
                size + self.get(table, &[p, i1, j1]) + self.get(table, &[q, l1, k1])
            };
            Some(match (a.min(b), a.max(b)) {
                _ if a + b > 30 => return None,
                (0, 0) => self.get("stack", &[p, q]),
                (0, 1) => self.get("bulge", &[1]) + self.get("stack", &[p, q]),
                (0, size) => self.get("bulge", &[size]) + weak(i, j) + weak(k, l),
                (1, 1) => self.get("int11", &[p, q, i1, j1]),
                (1, 2) if a == 1 => self.get("int21", &[p, q, i1, l1, j1]),
                (1, 2) => self.get("int21", &[q, p, l1, i1, k1]),
                (2, 2) => self.get("int22", &[p, q, i1 - 1, k1 - 1, l1 - 1, j1 - 1]),
                (1, _) => general("mismatch_internal_1n"),
                (2, 3) => general("mismatch_internal_23"),
                _ => general("mismatch_internal"),
            })
        };

        let closed = |(i, j): (usize, usize)| match outermost(partners, i + 1, j)[..] {
            [] => Some(hairpin(i, j)),
            [(k, l)] => interior(i, j, k, l),
            ref inner => {
                let unpaired = j - i - 1 - inner.iter().map(|(k, l)| l - k + 1).sum::<usize>();
                let branches: i32 = inner.iter().map(|&(k, l)| branch(k, l)).sum();
                Some(110 + 7 * unpaired as i32 + branch(j, i) + branches)
            }
        };
        let pairs = (0..bases.len()).filter_map(|i| Some((i, partners[i].filter(|&j| j > i)?)));
        let loops: Option<i32> = pairs.map(closed).sum();
        let outside: i32 = outermost(partners, 0, bases.len()).into_iter().map(exterior).sum();
        loops.map_or(i32::MAX, |loops| loops + outside)
    }
}
