//! What the compiler knows of the rules of a grammar from a file.

use super::*;
use crate::list::{List, Name};

/// The model of a grammar whose own is built at run time. Its rules stand for all rules of their
/// form, so that weighing one is compiled for that form: see `template`.
pub const TEMPLATES: &Model = {
    const CHILD: Child = Child { nonterminal: NonterminalId::new(0), cuts: List::EMPTY };
    const fn rule(kind: Kind, children: &'static [Child]) -> Rule {
        Rule {
            lhs: NonterminalId::new(0),
            kind,
            weight: if matches!(kind, Kind::Helper) { Weight::One } else { Weight::Computed },
            conditional: false,
            children: List::Static(children),
            pieces: List::EMPTY,
            lengths: List::EMPTY,
            splits: List::EMPTY,
            indices: 0,
            leaves: 0,
            picks: List::EMPTY,
            terms: List::EMPTY,
        }
    }
    const ONE: &[Child] = &[CHILD];
    const TWO: &[Child] = &[CHILD, CHILD];
    const RULES: &[Rule] = &[
        rule(Kind::Plain, ONE),
        rule(Kind::Plain, TWO),
        rule(Kind::Helper, ONE),
        rule(Kind::Helper, TWO),
    ];
    &Model {
        language: Language::Strings,
        tracks: 1,
        fan_out: 1,
        ranges: 0,
        start: NonterminalId::new(0),
        nonterminals: Rows::Listed(List::EMPTY),
        rules: Rows::Listed(List::Static(RULES)),
        user_rules: 0,
        log_weights: false,
        order: List::EMPTY,
        operators: List::EMPTY,
        class: Class { acyclic: false, monadic: false, nonlooping: false, looping: true },
        cycle: Name::new(""),
    }
};

/// The rule of [`TEMPLATES`] with one or two children.
pub(crate) const fn template(is_helper: bool, children: usize) -> usize {
    2 * is_helper as usize + children - 1
}
