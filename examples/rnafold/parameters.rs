//! Reading a parameter file of ViennaRNA: `# name` opens a section, and `/* … */` is a comment.

use super::bases::{Base, PAIRS};
use super::model::{LONGEST, Model};
use super::table::{Energy, FORBIDDEN, Table};
use std::collections::BTreeMap;

type Result<T> = std::result::Result<T, String>;

/// The greatest size of an energy. No sum over a loop then comes near `FORBIDDEN`.
const GREATEST: Energy = 100_000;

/// The factor by which a loop's energy grows with the logarithm of its size, unless a file has one.
const EXTRAPOLATION: f64 = 107.856;

/// The sections of the format, beside those of enthalpies.
const SECTIONS: &str = "stack mismatch_hairpin mismatch_internal mismatch_internal_1n \
    mismatch_internal_23 mismatch_multi mismatch_exterior dangle5 dangle3 int11 int21 int22 hairpin \
    bulge internal ML_params NINIO Misc Triloops Tetraloops Hexaloops END";

/// A word of the file, and the number of its line.
#[derive(Clone, Copy)]
struct Word<'t>(&'t str, usize);

struct Section<'t> {
    title: Word<'t>,
    words: Vec<Word<'t>>,
}

struct File<'t> {
    sections: BTreeMap<String, Section<'t>>,
    lines: usize,
}

/// The model in the text of a file. An error starts with its line.
pub fn read(text: &str) -> Result<Model> {
    let text = without_comments(text)?;
    let file = File::new(&text)?;
    let kinds = PAIRS + 1;
    let mismatch = |name: &str| file.table(name, [kinds, 5, 5]);
    let by_size = |name: &str| file.table(name, [LONGEST + 1]);
    // In these three, an enthalpy follows most energies.
    let (multi, ninio) = (file.words("ML_params", 6)?, file.words("NINIO", 3)?);
    // The factor for long loops and its enthalpy may be left out.
    let misc = file.words("Misc", 4).or_else(|_| file.words("Misc", 6))?;
    let model = Model {
        stack: file.table("stack", [kinds; 2])?,
        mismatch_hairpin: mismatch("mismatch_hairpin")?,
        mismatch_interior: mismatch("mismatch_internal")?,
        mismatch_1n: mismatch("mismatch_internal_1n")?,
        mismatch_23: mismatch("mismatch_internal_23")?,
        mismatch_multi: mismatch("mismatch_multi")?,
        mismatch_exterior: mismatch("mismatch_exterior")?,
        dangle5: file.table("dangle5", [kinds, 5])?,
        dangle3: file.table("dangle3", [kinds, 5])?,
        int11: file.table("int11", [kinds, kinds, 5, 5])?,
        int21: file.table("int21", [kinds, kinds, 5, 5, 5])?,
        int22: with_unknowns(&file.table("int22", [PAIRS, PAIRS, 4, 4, 4, 4])?),
        hairpin: by_size("hairpin")?,
        bulge: by_size("bulge")?,
        interior: by_size("internal")?,
        multi_unpaired: multi[0].energy()?,
        multi_closing: multi[2].energy()?,
        multi_branch: multi[4].energy()?,
        asymmetry: ninio[0].energy()?,
        most_asymmetry: ninio[2].energy()?,
        weak_end: misc[2].energy()?,
        extrapolation: misc.get(4).map_or(Ok(EXTRAPOLATION), |word| word.factor())?,
        special_hairpins: file.special_hairpins()?,
    };
    file.check_whole().map(|()| model)
}

/// The text with a blank in place of each comment, and its lines as they were.
fn without_comments(text: &str) -> Result<String> {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some((before, opened)) = rest.split_once("/*") {
        kept += before;
        // One of ViennaRNA's own files leaves a comment open before a title.
        let closed = opened.split_once("*/").filter(|(comment, _)| !comment.contains("\n#"));
        let Some((comment, after)) = closed.or_else(|| Some(opened.split_at(opened.find("\n#")?)))
        else {
            return Err(format!(
                "line {}: this comment has no end",
                kept.matches('\n').count() + 1
            ));
        };
        kept.push(' ');
        kept.extend(comment.matches('\n'));
        rest = after;
    }
    Ok(kept + rest)
}

/// The table of 2 × 2 loops with entries for unknown bases, each the worst of those that it may be.
fn with_unknowns(known: &Table<6>) -> Table<6> {
    let any = |base: usize| if base == 0 { 0..4 } else { base - 1..base };
    Table::from_fn([PAIRS + 1, PAIRS + 1, 5, 5, 5, 5], |[p, q, a, b, c, d]| {
        if p == PAIRS || q == PAIRS {
            return FORBIDDEN;
        }
        let twos = |x, y| any(x).flat_map(move |x| any(y).map(move |y| (x, y)));
        let all = twos(a, b).flat_map(|(a, b)| twos(c, d).map(move |(c, d)| [p, q, a, b, c, d]));
        all.map(|indices| known[indices]).max().unwrap_or(FORBIDDEN)
    })
}

impl Word<'_> {
    fn is_not(self, expected: &str) -> String {
        let start: String = self.0.chars().take(40).collect();
        format!("line {}: {start:?} is not {expected}", self.1)
    }

    fn energy(self) -> Result<Energy> {
        match (self.0, self.0.parse()) {
            ("INF", _) => Ok(FORBIDDEN),
            ("DEF", _) => Ok(-50),
            (_, Ok(energy)) if (-GREATEST..=GREATEST).contains(&energy) => Ok(energy),
            _ => Err(self.is_not(&format!("an energy: an integer within ±{GREATEST}, INF or DEF"))),
        }
    }

    fn factor(self) -> Result<f64> {
        let factor = self.0.parse().ok().filter(|factor: &f64| factor.abs() <= GREATEST.into());
        factor.ok_or_else(|| self.is_not(&format!("a number within ±{GREATEST}")))
    }
}

impl<'t> File<'t> {
    fn new(text: &'t str) -> Result<Self> {
        let (mut sections, mut open) = (BTreeMap::new(), None);
        for (line, number) in text.lines().map(str::trim).zip(1..) {
            if line.is_empty() || line.starts_with("##") {
                continue;
            }
            if let Some(title) = line.strip_prefix('#').map(str::trim) {
                // Older files say "interior".
                let name = title.replace("interior", "internal");
                let section = Section { title: Word(title, number), words: Vec::new() };
                if let Some(Section { title: Word(_, first), .. }) =
                    sections.insert(name.clone(), section)
                {
                    return Err(format!(
                        "line {number}: the section {title:?} is already on line {first}"
                    ));
                }
                open = Some(name);
            } else if let Some(section) = open.as_ref().and_then(|name| sections.get_mut(name)) {
                section.words.extend(line.split_whitespace().map(|word| Word(word, number)));
            } else {
                return Err(Word(line, number).is_not("the title of a section, such as `# stack`"));
            }
        }
        Ok(Self { sections, lines: text.lines().count().max(1) })
    }

    /// The words of a section, which must have this many.
    fn words(&self, name: &str, count: usize) -> Result<&[Word<'t>]> {
        let Some(Section { title: Word(title, line), words }) = self.sections.get(name) else {
            return Err(format!("line {}: the file ends without the section `{name}`", self.lines));
        };
        if words.len() != count {
            let found = words.len();
            return Err(format!(
                "line {line}: the section `{title}` has {found} values, but needs {count}"
            ));
        }
        Ok(words)
    }

    fn table<const N: usize>(&self, name: &str, sizes: [usize; N]) -> Result<Table<N>> {
        // A stray word is a more exact fault than the wrong count that it causes.
        let words = self.sections.get(name).into_iter().flat_map(|section| &section.words);
        let energies = words.map(|word| word.energy()).collect::<Result<_>>()?;
        self.words(name, sizes.iter().product())?;
        Ok(Table::new(sizes, energies))
    }

    /// Some sections are optional, so without this a misspelt or a cut one would go unnoticed.
    fn check_whole(&self) -> Result<()> {
        let is_known = |name: &str| {
            let name = name.strip_suffix("_enthalpies").unwrap_or(name);
            SECTIONS.split_whitespace().any(|known| known == name)
        };
        match self.sections.iter().find(|section| !is_known(section.0)) {
            Some((_, section)) => Err(section.title.is_not("a known section")),
            None if self.sections.contains_key("END") => Ok(()),
            None => Err(format!("line {}: the file ends without `# END`; is it cut?", self.lines)),
        }
    }

    /// Lines of bases, an energy and an enthalpy. A file need not have any.
    fn special_hairpins(&self) -> Result<BTreeMap<Vec<Base>, Energy>> {
        let mut hairpins = BTreeMap::new();
        for (name, length) in [("Triloops", 5), ("Tetraloops", 6), ("Hexaloops", 8)] {
            let words = self.sections.get(name).map_or(&[][..], |section| &section.words);
            for line in words.chunk_by(|a, b| a.1 == b.1) {
                let bases: Vec<Base> = line[0].0.bytes().map(Base::of).collect();
                if bases.len() != length || bases.contains(&Base::Unknown) {
                    return Err(line[0].is_not(&format!("a hairpin of {length} bases")));
                }
                let energy = line.get(1).ok_or_else(|| line[0].is_not("followed by an energy"))?;
                hairpins.insert(bases, energy.energy()?);
            }
        }
        Ok(hairpins)
    }
}
