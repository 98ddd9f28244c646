//! The questions that the grammar answers about a sequence.

use super::bases::Base;
use super::grammar::{Fold, Scale};
use super::least::{LeastEnergy, can_form};
use super::model::Model;
use std::ops::{ControlFlow, Range};
use wrtg::prelude::*;
use wrtg::{
    Algebra, BySemiring, Derivation, Error, Parsed, Parser, Parses, Progress, SummingAlgebra,
};

/// The gas constant times 37 °C, in kcal/mol.
const RT: f64 = 0.001_987_17 * 310.15;

/// The scale on which a weight is minus an energy.
const ENERGIES: Scale = Scale { per_energy: -1.0, per_base: 0.0 };

/// The least probability of a pair that is kept.
const LEAST_PROBABILITY: f64 = 1e-6;

/// Folds sequences under one model.
pub struct Folder<'f> {
    pub model: &'f Model,
    /// The most bases that a pair may span, with its own two.
    pub span: usize,
    pub watcher: &'f (dyn Fn(Progress) -> ControlFlow<()> + Sync),
}

/// A secondary structure.
pub struct Structure {
    /// From the first base of each pair to its second.
    pub pairs: Vec<Range<usize>>,
    /// In kcal/mol.
    pub energy: f64,
}

/// All structures of a sequence, each in proportion to its Boltzmann weight.
#[derive(Default)]
pub struct Ensemble {
    /// The free energy, in kcal/mol.
    pub energy: f64,
    /// The pairs with their probabilities, if those were asked for.
    pub pairs: Vec<(Range<usize>, f64)>,
    pub samples: Vec<Structure>,
}

/// What to find out about an ensemble, beside its energy.
#[derive(Clone, Copy, Default)]
pub struct Questions {
    pub pairs: bool,
    pub samples: usize,
    pub seed: u64,
}

impl Structure {
    fn new(derivation: &Derivation<'_, Fold<'_>>, energy: f64) -> Self {
        let closed = derivation.subtrees().filter(|tree| tree.item().nonterminal() == "Closed");
        Self { pairs: closed.map(|tree| tree.span()).collect(), energy }
    }

    /// A bracket for each base that pairs, and a dot for each other.
    pub fn brackets(&self, length: usize) -> String {
        let mut signs = vec!['.'; length];
        for pair in &self.pairs {
            (signs[pair.start], signs[pair.end - 1]) = ('(', ')');
        }
        signs.into_iter().collect()
    }
}

impl Ensemble {
    /// RNAfold's summary of each base: `.`, `(` or `)` where that is likelier than 2/3; `{` or `}`
    /// where it mostly pairs that way, `|` where it mostly pairs, and else `,`.
    pub fn brackets(&self, length: usize) -> String {
        let mut shares = vec![(0.0, 0.0); length];
        for (pair, probability) in &self.pairs {
            shares[pair.start].0 += probability;
            shares[pair.end - 1].1 += probability;
        }
        let sign = |(opens, closes): (f64, f64)| {
            let (pairs, most) = (opens + closes, 2.0 / 3.0);
            let signs = [
                (1.0 - pairs > most, '.'),
                (opens > most, '('),
                (closes > most, ')'),
                (pairs <= 0.5, ','),
                (opens > most * pairs, '{'),
                (closes > most * pairs, '}'),
            ];
            signs.into_iter().find(|sign| sign.0).map_or('|', |sign| sign.1)
        };
        shares.into_iter().map(sign).collect()
    }
}

impl<'f> Folder<'f> {
    fn grammar(&self, scale: Scale) -> Fold<'f> {
        Fold { model: self.model, span: self.span, scale }
    }

    fn parser<'g, A: Algebra<Fold<'f>>>(
        &self,
        grammar: &'g Fold<'f>,
        algebra: A,
    ) -> Parser<'g, Fold<'f>, A> {
        Parser::new(grammar, algebra).on_progress(self.watcher)
    }

    /// A structure of the least energy.
    pub fn best(&self, bases: &[Base]) -> Result<Structure, Error> {
        let grammar = self.grammar(ENERGIES);
        let (energy, derivation) = self.parser(&grammar, BySemiring(LeastEnergy)).best(bases)?;
        Ok(Structure::new(&derivation, f64::from(energy) / 100.0))
    }

    /// The `count` structures of the least energies, the best first.
    pub fn ranked(&self, bases: &[Base], count: usize) -> Result<Vec<Structure>, Error> {
        let grammar = self.grammar(ENERGIES);
        let mut parser = self.parser(&grammar, BySemiring(LeastEnergy));
        let mut ranked = parser.ranked(bases)?;
        let best = ranked.by_ref().take(count).take_while(|found| can_form(found.0));
        let best =
            best.map(|(energy, it)| Structure::new(&it, f64::from(energy) / 100.0)).collect();
        ranked.error().map_or(Ok(best), |error| Err(error.clone()))
    }

    /// The ensemble of a sequence whose least energy is `least`.
    pub fn ensemble(
        &self,
        bases: &[Base],
        least: f64,
        questions: Questions,
    ) -> Result<Ensemble, Error> {
        // The sum of the weights leaves the floats at about -437 kcal/mol. Its energy is a little
        // below the least, so a share of that for each base keeps the sum near 1.
        let per_base = 1.07 * least / RT / bases.len().max(1) as f64;
        let grammar = self.grammar(Scale { per_energy: -0.01 / RT, per_base });
        match self.sum(&grammar, Inside, f64::ln, bases, questions) {
            // Where one part of a long sequence has most of the energy, no one share will do.
            Err(Error::Overflow { .. } | Error::Underflow { .. }) => {
                self.sum(&grammar, LogInside, |ln| ln, bases, questions)
            }
            other => other,
        }
    }

    /// The ensemble under an algebra that sums. `ln` gives the logarithm of its value.
    fn sum<'g, A>(
        &self,
        grammar: &'g Fold<'f>,
        algebra: A,
        ln: fn(Parsed<'g, Fold<'f>, A>) -> f64,
        bases: &'g [Base],
        questions: Questions,
    ) -> Result<Ensemble, Error>
    where
        A: SummingAlgebra<Fold<'f>> + Parses<Fold<'f>>,
    {
        let Scale { per_energy, per_base } = grammar.scale;
        let energy = |weight: f64| (weight - per_base * bases.len() as f64) / per_energy / 100.0;
        let mut parser = self.parser(grammar, algebra);
        let mut ensemble =
            Ensemble { energy: energy(ln(parser.parse(bases)?)), ..Ensemble::default() };
        if questions.pairs {
            let posteriors = parser.posteriors(bases)?;
            let likely = posteriors.iter().filter(|found| found.1 >= LEAST_PROBABILITY);
            let closed = likely.filter(|(item, _)| item.nonterminal() == "Closed");
            ensemble.pairs = closed.map(|(item, probability)| (item.span(), probability)).collect();
        }
        if questions.samples > 0 {
            let mut samples = parser.samples(bases, questions.seed)?;
            for sample in samples.by_ref().take(questions.samples) {
                ensemble.samples.push(Structure::new(&sample, energy(sample.eval(LogViterbi)?)));
            }
            samples.error().map_or(Ok(()), |error| Err(error.clone()))?;
        }
        Ok(ensemble)
    }
}
