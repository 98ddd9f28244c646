//! Cutting long plain productions into short ones, which keeps parsing cubic.
//!
//! Each prefix becomes a helper nonterminal with one rule, shared by all productions that start
//! with it. The user's rule keeps its number, weight and guard.

use super::{Argument, Draft, DraftRule, Kind, Weight};
use alloc::{string::String, vec::Vec};
use hashbrown::HashMap;

/// Whether a symbol counts towards the two that a rule may keep. Tokens do not.
fn is_variable(symbol: &Argument) -> bool {
    !matches!(symbol, Argument::Terminal(terminal) if terminal.length().is_fixed())
}

/// Adds the helpers to `draft` and to `components`.
pub(super) fn binarise(draft: &mut Draft, components: &mut Vec<usize>) {
    let mut helpers: HashMap<Vec<Argument>, usize> = HashMap::new();
    let indices = draft.indices();
    let is_named = |symbol: &Argument| match *symbol {
        Argument::Terminal(terminal) => terminal.named,
        Argument::Child { nonterminal, .. } => indices[nonterminal] > 0,
        _ => false,
    };
    for index in 0..draft.rules.len() {
        let rule = &mut draft.rules[index];
        let is_short = (0..draft.tracks.len().max(1)).all(|track| {
            let is_on =
                |symbol: &&Argument| !matches!(symbol, Argument::Terminal(t) if t.track != track);
            rule.arguments.iter().filter(is_on).filter(|symbol| is_variable(symbol)).count() <= 2
        });
        if rule.kind != Kind::Plain || rule.layout.is_some() || is_short {
            continue;
        }
        // A named token and a child with indices stay in the user's rule, where the guard is.
        let mut kept: Vec<Argument> = Vec::new();
        let (mut run, mut width) = (0, 0);
        let symbols = core::mem::take(&mut rule.arguments);
        let fold_all = symbols.iter().any(is_named);
        for (at, &symbol) in symbols.iter().enumerate() {
            let counts = usize::from(is_variable(&symbol));
            let full = width + counts > 2;
            if width == 2 && (full || is_named(&symbol)) {
                fold(draft, components, &mut helpers, &mut kept, run);
                width = 1;
            }
            kept.push(symbol);
            (run, width) = if is_named(&symbol) { (kept.len(), 0) } else { (run, width + counts) };
            if fold_all && width == 2 && at + 1 == symbols.len() {
                fold(draft, components, &mut helpers, &mut kept, run);
            }
        }
        draft.rules[index].arguments = kept;
    }
}

/// Replaces `symbols[from..]` by their helper.
fn fold(
    draft: &mut Draft,
    components: &mut Vec<usize>,
    helpers: &mut HashMap<Vec<Argument>, usize>,
    symbols: &mut Vec<Argument>,
    from: usize,
) {
    let helper = *helpers.entry_ref(&symbols[from..]).or_insert_with(|| {
        let helper = draft.nonterminals.len();
        draft.nonterminals.push((String::new(), 0));
        components.push(draft.tracks.len().max(1));
        let rule = DraftRule::plain(helper, symbols[from..].to_vec(), Weight::One);
        draft.rules.push(DraftRule { kind: Kind::Helper, ..rule });
        helper
    });
    symbols.truncate(from);
    symbols.push(Argument::child(helper));
}
