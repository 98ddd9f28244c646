//! A model's cost in words: its tables, its schedule, its time and its memory.

use super::*;
use alloc::{format, string::String, vec, vec::Vec};
use core::fmt::Write;

/// The most tables that the text lists.
const MOST_LISTED: usize = 24;

/// The names of the lengths of the tracks.
const LENGTHS: [&str; MOST_TRACKS] = ["n", "m", "l", "p", "q", "r"];

/// The power of each track's length in a cost.
type Degrees = [usize; MOST_TRACKS];

/// Explains how a grammar is parsed, and at what cost.
pub fn explain(model: &Model) -> String {
    let Class { acyclic, monadic, nonlooping, looping } = model.class;
    let classes = [(acyclic, "acyclic"), (monadic, "monadic"), (nonlooping, "nonlooping")];
    let mut classes: Vec<String> = classes.iter().filter(|c| c.0).map(|c| c.1.into()).collect();
    if looping {
        classes.push(format!("looping ({})", model.cycle));
    } else if !nonlooping && model.language != Language::Custom {
        classes.push("loops where the indices do".into());
    } else if !nonlooping {
        classes.push("loops where the language does".into());
    }
    let mut text = format!("Class: {}.\nSchedule: {}.\n", classes.join(", "), schedule(model));
    if model.language == Language::Custom {
        return text
            + "Time: O(items + rule instances).\nMemory: O(items), and on a cycle its rule instances.\n";
    }

    text += "Tables:\n";
    let (mut time, mut memory) = (Vec::new(), Vec::new());
    let used = model.nonterminals.iter().filter(|nonterminal| !nonterminal.rules.is_empty());
    for (listed, nonterminal) in used.clone().enumerate() {
        let (shape, items) = table(model, nonterminal);
        if listed < MOST_LISTED {
            let name =
                if nonterminal.helper { "(part of a long production)" } else { &nonterminal.name };
            let _ = writeln!(text, "  {name}: {shape}, {}", big_o(&[items]));
        }
        memory.push(items);
        time.extend(nonterminal.rules.iter().map(|&rule| instances(model, rule, items)));
    }
    if let Some(more @ 1..) = used.count().checked_sub(MOST_LISTED) {
        let _ = writeln!(text, "  and {more} more");
    }
    let memory = match model.schedule.engine {
        Engine::Grid => "O(n + m)".into(),
        _ => big_o(&memory),
    };
    let unit = if model.language == Language::Trees { "nodes" } else { "tokens" };
    let lengths = LENGTHS[..model.tracks].join(", ");
    let each = if model.has_families() { ", times the choices of indices" } else { "" };
    text + &format!("Time: {} for {lengths} {unit}{each}.\nMemory: {memory}{each}.\n", big_o(&time))
}

fn schedule(model: &Model) -> String {
    let Schedule { engine, streams, mirrored, .. } = model.schedule;
    let mut text = String::from(match engine {
        Engine::Grid => "a grid of two tracks, in tiles, by vectorised anti-diagonals",
        Engine::Chart if streams > 0 => "a chart in strips, with splits as vectorised maps",
        Engine::Chart => "a chart, span by span",
        Engine::Forest => "a forest, on demand from the goal down",
        Engine::Tables => "a sparse chart, from the words up",
    });
    match mirrored[..model.tracks].iter().filter(|&&mirrored| mirrored).count() {
        0 => {}
        all if all == model.tracks => text += ", from right to left",
        _ => text += ", some tracks from right to left",
    }
    if engine == Engine::Chart && model.rules.len() > program::MOST_UNROLLED {
        text += ", with the rules read from tables";
    }
    text
}

/// The shape of a nonterminal's table in words, and the number of its items.
fn table(model: &Model, nonterminal: &Nonterminal) -> (String, Degrees) {
    let mut items = [0; MOST_TRACKS];
    if nonterminal.shapes.is_empty() {
        let (words, degree) = match (model.language, nonterminal.components) {
            (Language::Trees, 1) => ("subtrees".into(), 1),
            (Language::Trees, _) => ("contexts".into(), 2),
            (_, 1) => ("spans".into(), 2),
            (_, components) => (format!("tuples of {components} spans"), 2 * components),
        };
        items[0] = degree;
        return (words, items);
    }
    let mut words = vec![];
    for (track, shape) in nonterminal.shapes.iter().enumerate() {
        let (mut before, mut after) = (shape.before.is_bounded(), shape.after.is_bounded());
        if model.schedule.mirrored[track] {
            (before, after) = (after, before);
        }
        let (word, degree) = match (before, shape.length.is_bounded(), after) {
            (true, _, true) if shape.before.max == 0 && shape.after.max == 0 => ("the whole", 0),
            (true, _, true) => ("a few spans", 0),
            (true, true, _) => ("the beginning", 0),
            (_, true, true) => ("the end", 0),
            (true, ..) => ("prefixes", 1),
            (.., true) => ("suffixes", 1),
            (_, true, _) => ("short spans", 1),
            _ => ("all spans", 2),
        };
        items[track] = degree;
        words.push(word);
    }
    (words.join(" × "), items)
}

/// The number of instances of a rule whose left side has this many `items`.
fn instances(model: &Model, rule: usize, mut items: Degrees) -> Degrees {
    let rule = &model.rules[rule];
    if model.language == Language::Trees {
        let is_context = |child: &&Child| model.nonterminals[child.nonterminal].components > 1;
        items[0] += rule.children.iter().filter(is_context).count();
        return items;
    }
    let shapes = &model.nonterminals[rule.lhs].shapes;
    for component in 0..rule.lengths.len() {
        if shapes.get(component).is_none_or(|shape| !shape.length.is_bounded()) {
            let long = |piece: &&Piece| piece.component == component && !piece.length.is_bounded();
            items[model.track(component)] += rule.pieces.iter().filter(long).count().max(1) - 1;
        }
    }
    items
}

/// The sum of those `terms` that no other one dominates.
fn big_o(terms: &[Degrees]) -> String {
    let mut kept: Vec<Degrees> = Vec::new();
    let below = |a: &Degrees, b: &Degrees| a.iter().zip(b).all(|(a, b)| a <= b);
    for term in terms {
        if !kept.iter().any(|other| below(term, other)) {
            kept.retain(|other| !below(other, term));
            kept.push(*term);
        }
    }
    let power = |(name, &degree): (&&str, &usize)| match degree {
        0 => String::new(),
        1 => (*name).into(),
        _ => {
            let digits: Vec<char> = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().collect();
            let raised = |digit: u8| digits[usize::from(digit - b'0')];
            name.chars().chain(format!("{degree}").bytes().map(raised)).collect()
        }
    };
    let product = |term: &Degrees| LENGTHS.iter().zip(term).map(power).collect::<String>();
    let sum = kept.iter().map(product).collect::<Vec<_>>().join(" + ");
    format!("O({})", if sum.is_empty() { "1" } else { &sum })
}
