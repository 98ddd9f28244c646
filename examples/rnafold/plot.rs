//! The dot plot: a square for each pair, whose area is its probability. The lower triangle shows
//! the structure of the least energy.

use super::folder::{Ensemble, Structure};
use std::fmt::{self, Write};
use std::ops::Range;

/// The side of the matrix, and the room around it, in pixels.
const SIDE: f64 = 720.0;
const MARGIN: f64 = 60.0;

/// The most bases whose letters are large enough to read.
const MOST_LETTERS: usize = 130;

/// The least probability that leaves a visible square.
const FAINTEST: f64 = 1e-4;

const ENSEMBLE: &str = "#1f4e9c";
const BEST: &str = "#c2410c";

/// A sequence with its pairs. It prints as SVG.
pub struct DotPlot<'p> {
    pub title: &'p str,
    pub letters: &'p str,
    pub best: &'p Structure,
    pub ensemble: &'p Ensemble,
}

/// Text as XML, in which most control characters cannot stand even by number.
fn escaped(text: impl Iterator<Item = char>) -> String {
    let escape = |sign: char| match sign {
        '<' | '>' | '&' => format!("&#{};", u32::from(sign)),
        _ if sign.is_control() || matches!(sign, '\u{fffe}' | '\u{ffff}') => " ".into(),
        _ => sign.into(),
    };
    text.map(escape).collect()
}

impl DotPlot<'_> {
    /// The pixels of one base.
    fn cell(&self) -> f64 {
        SIDE / self.letters.len() as f64
    }

    /// Lines at round positions, with their numbers below and to the right.
    fn grid(&self, out: &mut impl Write) -> fmt::Result {
        let steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
        let length = self.letters.len();
        let step = steps.into_iter().find(|step| step * 12 >= length).unwrap_or(length);
        for position in (step..=length).step_by(step) {
            let at = (position as f64 - 0.5) * self.cell();
            writeln!(out, r##"<path d="M{at:.2} 0V{SIDE}M0 {at:.2}H{SIDE}" stroke="#e4e4e4"/>"##)?;
            writeln!(
                out,
                r#"<text x="{at:.2}" y="{}" text-anchor="middle">{position}</text>"#,
                SIDE + 16.0
            )?;
            writeln!(out, r#"<text x="{}" y="{:.2}">{position}</text>"#, SIDE + 6.0, at + 4.0)?;
        }
        writeln!(
            out,
            r##"<path d="M0 0H{SIDE}V{SIDE}H0V0L{SIDE} {SIDE}" fill="none" stroke="#777"/>"##
        )
    }

    /// The sequence, above and to the left.
    fn letters(&self, out: &mut impl Write) -> fmt::Result {
        let size = (1.3 * self.cell()).min(13.0);
        writeln!(out, r#"<g font-family="monospace" font-size="{size:.1}" text-anchor="middle">"#)?;
        for (position, letter) in self.letters.chars().enumerate() {
            let at = (position as f64 + 0.5) * self.cell();
            write!(out, r#"<text x="{at:.2}" y="-5">{letter}</text>"#)?;
            writeln!(out, r#"<text x="-9" y="{:.2}">{letter}</text>"#, at + 0.35 * size)?;
        }
        writeln!(out, "</g>")
    }

    /// A square of this share of a cell's area. In a long sequence a cell counts as three pixels
    /// wide, so that helices stay visible.
    fn square(&self, out: &mut impl Write, [row, column]: [usize; 2], area: f64) -> fmt::Result {
        let side = area.sqrt() * self.cell().max(3.0);
        let [y, x] = [row, column].map(|at| (at as f64 + 0.5) * self.cell() - side / 2.0);
        writeln!(out, r#"<rect x="{x:.2}" y="{y:.2}" width="{side:.2}" height="{side:.2}"/>"#)
    }
}

impl fmt::Display for DotPlot<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (whole, middle) = (SIDE + 2.0 * MARGIN, SIDE / 2.0);
        let ends = |pair: &Range<usize>| [pair.start, pair.end - 1];
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{whole}" height="{whole}" viewBox="-{MARGIN} -{MARGIN} {whole} {whole}" font-family="sans-serif" font-size="12">"#
        )?;
        writeln!(
            out,
            r#"<rect x="-{MARGIN}" y="-{MARGIN}" width="{whole}" height="{whole}" fill="white"/>"#
        )?;
        let title = escaped(self.title.chars().take(80));
        writeln!(
            out,
            r#"<text x="{middle}" y="-32" font-size="16" text-anchor="middle">{title}</text>"#
        )?;
        self.grid(out)?;
        if self.letters.len() <= MOST_LETTERS {
            self.letters(out)?;
        }

        let (legend, energy) = (SIDE + 42.0, self.ensemble.energy);
        writeln!(out, r#"<g fill="{ENSEMBLE}">"#)?;
        for (pair, probability) in self.ensemble.pairs.iter().filter(|pair| pair.1 >= FAINTEST) {
            self.square(out, ends(pair), *probability)?;
        }
        writeln!(
            out,
            r#"<text x="{SIDE}" y="{legend}" text-anchor="end">above: pair probabilities as areas, {energy:.2} kcal/mol</text></g>"#
        )?;

        writeln!(out, r#"<g fill="{BEST}">"#)?;
        for [first, second] in self.best.pairs.iter().map(ends) {
            self.square(out, [second, first], 1.0)?;
        }
        let energy = self.best.energy;
        writeln!(
            out,
            r#"<text y="{legend}">below: the structure of least energy, {energy:.2} kcal/mol</text></g>"#
        )?;
        writeln!(out, "</svg>")
    }
}
