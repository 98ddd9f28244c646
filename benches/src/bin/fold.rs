//! Grammars of one track, against loops written by hand.

use wrtg::prelude::*;
use wrtg_benches::grammars::*;
use wrtg_benches::timing::Race;
use wrtg_benches::{data, each_set};

fn main() {
    base_pairs();
    matrix_chain();
    stochastic();
    hidden_markov_model();
}

fn splits(tokens: usize) -> usize {
    tokens.pow(3) / 6
}

/// A float to nine digits, so that rivals that round differently agree.
fn rounded(value: f64) -> String {
    format!("{value:.8e}")
}

fn base_pairs() {
    let rna = &data::rna(2000)[..];
    let mut race = Race::new("most base pairs", splits(rna.len()), "splits");
    #[cfg(target_arch = "x86_64")]
    {
        let mut table = Vec::new();
        race.add("by hand, AVX2", move || wrtg_benches::native::fold_by_hand(rna, &mut table));
    }
    each_set!(race, "wrtg", parser = Fold.parser(MostPairs) => parser.parse(rna).unwrap());
    each_set!(race, "wrtg mirrored", parser = MirroredFold.parser(MirroredPairs) => parser.parse(rna).unwrap());
    race.run();
}

fn matrix_chain() {
    let sides: Vec<u64> =
        data::random(1, &Vec::from_iter(1..=200), 501).into_iter().map(u64::from).collect();
    let shapes =
        &sides.windows(2).map(|pair| (pair[0] as u32, pair[1] as u32)).collect::<Vec<_>>()[..];
    let textbook = || {
        let mut costs = vec![vec![0; sides.len()]; sides.len()];
        for (i, j) in (2..sides.len())
            .flat_map(|length| (0..sides.len() - length).map(move |i| (i, i + length)))
        {
            costs[i][j] = (i + 1..j)
                .map(|k| costs[i][k] + costs[k][j] + sides[i] * sides[k] * sides[j])
                .min()
                .unwrap_or(0);
        }
        costs[0][shapes.len()]
    };
    let mut race = Race::new("matrix chain", splits(shapes.len()), "splits");
    race.add("textbook loop", textbook);
    each_set!(race, "wrtg", parser = Chain.parser(Flops) => parser.parse(shapes).unwrap().0);
    race.run();
}

fn stochastic() {
    let rna = &data::rna(600)[..];
    let textbook = || {
        let mut sums = vec![vec![0.2; rna.len() + 1]; rna.len() + 1];
        for (i, j) in (1..=rna.len())
            .flat_map(|length| (0..=rna.len() - length).map(move |i| (i, i + length)))
        {
            let partners = (i..j.saturating_sub(4)).filter(|&k| can_pair(rna[k], rna[j - 1]));
            let weight = |k: usize| if rna[k] == b'C' || rna[j - 1] == b'C' { 4.0 } else { 2.0 };
            let paired: f64 = partners.map(|k| sums[i][k] * weight(k) * sums[k + 1][j - 1]).sum();
            sums[i][j] = 0.55 * sums[i][j - 1] + 0.25 * paired;
        }
        rounded(sums[0][rna.len()].ln())
    };
    let mut race = Race::new("stochastic RNA grammar", splits(rna.len()), "splits");
    race.add("textbook loop", textbook);
    each_set!(race, "wrtg Inside", parser = Fold.parser(Inside) => rounded(parser.parse(rna).unwrap().ln()));
    each_set!(race, "wrtg LogInside", parser = Fold.parser(LogInside) => rounded(parser.parse(rna).unwrap()));
    race.run();
}

fn hidden_markov_model() {
    let rolls = &data::random(2, &[1, 2, 3, 4, 5, 6, 6], 1_000_000)[..];
    let textbook = || {
        let [stay, leave] = [0.15_f64, 0.2 / 6.0].map(f64::ln);
        let loaded = [[0.08_f64, 0.01], [0.4, 0.05]].map(|weights| weights.map(f64::ln));
        let last = rolls.iter().fold([0.5_f64.ln(); 2], |[f, l], &roll| {
            let [keep, enter] = loaded[usize::from(roll == 6)];
            [(f + stay).max(l + leave), (l + keep).max(f + enter)]
        });
        rounded(last[0].max(last[1]))
    };
    let mut race = Race::new("hidden Markov model", rolls.len(), "tokens");
    race.add("textbook loop", textbook);
    each_set!(race, "wrtg LogViterbi", parser = Casino.parser(LogViterbi) => rounded(parser.parse(rolls).unwrap()));
    race.run();
}
