//! What `explain()` says of a grammar whose items are found one by one.

use crate::grammar::cost::{Order, big_o, class_line};
use crate::grammar::{Child, Language, Model, Nonterminal, Piece, Rule};
use alloc::{format, string::String, vec::Vec};
use core::fmt::Write;

/// The most tables that the text lists.
const MOST_LISTED: usize = 24;

/// The tables of a grammar, and their greatest cost. `schedule` says how items are found.
pub fn explain(model: &Model, schedule: &str) -> String {
    let mut text = format!("{}Schedule: {schedule}.\n", class_line(model));
    if model.language == Language::Custom {
        return text
            + "Time: O(items + rule instances).\n\
               Memory: O(items). While a cycle is solved, its rule instances are kept too.\n";
    }

    text += "Tables:\n";
    let (mut memory, mut costliest) = (0, (0, ""));
    let used = model.nonterminals.iter().filter(|nonterminal| !nonterminal.rules.is_empty());
    for (listed, nonterminal) in used.clone().enumerate() {
        let (shape, items) = table(model, nonterminal);
        let name =
            if nonterminal.helper { "(part of a long production)" } else { &nonterminal.name };
        if listed < MOST_LISTED {
            let _ = writeln!(text, "  {name}: {shape}, {}", power(items));
        }
        memory = memory.max(items);
        for &rule in nonterminal.rules.iter() {
            let instances = items + free_splits(model, &model.rules[rule]);
            if instances > costliest.0 {
                costliest = (instances, name);
            }
        }
    }
    if let Some(more @ 1..) = used.count().checked_sub(MOST_LISTED) {
        let _ = writeln!(text, "  and {more} more");
    }
    let unit = if model.language == Language::Trees { "nodes" } else { "tokens" };
    let longest = if model.tracks > 1 { " on each track" } else { "" };
    let each = if model.has_families() { ", times the choices of indices" } else { "" };
    let (time, memory) = (power(costliest.0), power(memory));
    let cause = format!("A rule of {} sets it.", costliest.1);
    text + &format!("Time: {time} for n {unit}{longest}{each}. {cause}\nMemory: {memory}{each}.\n")
}

/// A power of the input's length, as in `O(n³)`.
fn power(degree: usize) -> String {
    big_o(&[Order::default().times(0, degree)])
}

/// What a nonterminal's items cover, and the power of the input's length in their number.
fn table(model: &Model, nonterminal: &Nonterminal) -> (String, usize) {
    match (model.language, nonterminal.components) {
        (Language::Trees, 1) => ("subtrees".into(), 1),
        (Language::Trees, _) => ("contexts".into(), 2),
        (_, 1) => ("spans".into(), 2),
        (_, components) => (format!("tuples of {components} spans"), 2 * components),
    }
}

/// The number of positions in a rule that can lie anywhere, once its left side is fixed.
fn free_splits(model: &Model, rule: &Rule) -> usize {
    if model.language == Language::Trees {
        let is_context = |child: &&Child| model.nonterminals[child.nonterminal].components > 1;
        return rule.children.iter().filter(is_context).count();
    }
    let long = rule.pieces.iter().filter(|piece| !piece.length.is_bounded());
    let long: Vec<&Piece> = long.collect();
    // In each component, the last long piece takes what the others leave.
    long.windows(2).filter(|pair| pair[0].component == pair[1].component).count()
}
