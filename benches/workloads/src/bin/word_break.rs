//! The fewest words of a dictionary that spell a text. The grammar grows to the left.

use workloads::{Rng, race};
use wrtg::prelude::*;

type Words = std::collections::HashSet<Vec<u8>>;

wrtg! {
    grammar Spelling<'w> { words: &'w Words } for [u8] {
        Text -> word(w: _{1..=8}, Text) if self.words.contains(&*w) | nil();
    }
    algebra Fewest for Spelling -> Min<u32> {
        nil() => 0,
        word(_, n) => n + 1,
    }
}

fn textbook(words: &Words, text: &[u8]) -> u32 {
    let mut fewest = vec![u32::MAX / 2; text.len() + 1];
    fewest[text.len()] = 0;
    for start in (0..text.len()).rev() {
        for end in start + 1..=text.len().min(start + 8) {
            if words.contains(&text[start..end]) {
                fewest[start] = fewest[start].min(fewest[end] + 1);
            }
        }
    }
    fewest[0]
}

fn main() {
    let mut rng = Rng(37);
    let mut words: Words = (0..3000).map(|at| rng.dna(2 + at % 7)).collect();
    words.extend(b"ACGT".map(|letter| vec![letter]));
    let text = rng.dna(50_000);
    let ours = || Spelling { words: &words }.parse(Fewest, &text).unwrap().into();
    let theirs = || textbook(&words, &text).into();
    race("word_break", ours, theirs);
}
