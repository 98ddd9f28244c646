//! Rules as `explain()` quotes them.

use crate::emit::sites::SiteWriter;
use crate::errors::spelled;
use wrtg_core::__private::RuleId;

/// The most rules in a list.
const MOST_LISTED: usize = 24;

impl SiteWriter<'_> {
    /// Some rules, as they were written.
    pub(super) fn listed(&self, rules: &[RuleId]) -> String {
        let families = self.model.nonterminals.iter().filter(|own| own.indices > 0);
        let tight = |text: String| {
            let names = families.clone().map(|family| &family.name);
            names.fold(text, |text, name| text.replace(&format!("{name} ["), &format!("{name}[")))
        };
        let rule = |&rule: &RuleId| match self.grammar.rules.get(rule.index()) {
            Some(written) => format!("`{}`", tight(spelled(&written.tokens).replace('\n', " "))),
            None => "a part of a long production".into(),
        };
        let mut rules = rules.to_vec();
        rules.dedup();
        rules.iter().take(MOST_LISTED).map(rule).collect::<Vec<_>>().join(", ")
    }
}
