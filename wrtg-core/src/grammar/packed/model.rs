//! The model of a packed grammar.

use super::{PackedGrammar, PackedSymbol};
use crate::grammar::components::{Adjacency, Components, Number, is_cyclic};
use crate::grammar::lay_out::Facts;
use crate::grammar::outline::Outline;
use crate::grammar::*;

use alloc::{string::String, sync::Arc, vec, vec::Vec};

/// The order of nonterminals on one span. A helper that never shares a span has no place in it.
struct SpanOrder {
    order: Vec<NonterminalId>,
    /// For each nonterminal that may have a place, [`Nonterminal::group`] and its `loops`.
    of: Vec<[u32; 2]>,
    /// A loop with both its ends, or nothing.
    cycle: Vec<usize>,
}

impl PackedGrammar {
    /// The model. That of a huge grammar builds its rows from `self` on first use.
    pub fn model(self: &Arc<Self>) -> Model {
        let SpanOrder { order, of: groups, cycle } = self.groups();
        let (written, is_lazy) = (&*self.written, self.is_huge());
        let (for_nonterminals, for_rules) = (Arc::clone(self), Arc::clone(self));
        let nonterminals = Rows::build(self.nonterminal_count(), is_lazy, move |number| {
            let group = groups.get(number).map_or([number, 0], |group| group.map(u32::get));
            for_nonterminals.nonterminal(NonterminalId::new(number), group)
        });
        let monadic = (0..written.len()).all(|rule| written.children(rule).nth(1).is_none());
        let looping = !cycle.is_empty();
        Model {
            fan_out: self.components.iter().copied().max().unwrap_or(1),
            start: NonterminalId::new(written.start),
            rules: Rows::build(self.rule_count(), is_lazy, move |rule| {
                for_rules.rule(RuleId::new(rule))
            }),
            user_rules: written.len(),
            order: order.into(),
            class: Class { acyclic: self.is_acyclic, monadic, nonlooping: !looping, looping },
            cycle: spell_cycle(&nonterminals, cycle.into_iter().map(NonterminalId::new)).into(),
            nonterminals,
            ..TEMPLATES.clone()
        }
    }

    fn name(&self, nonterminal: NonterminalId) -> &str {
        if self.helper(nonterminal).is_some() {
            ""
        } else {
            self.written.nonterminals.name(nonterminal.index())
        }
    }

    fn nonterminal(&self, number: NonterminalId, [group, loops]: [usize; 2]) -> Nonterminal {
        Nonterminal {
            name: String::from(self.name(number)).into(),
            helper: self.helper(number).is_some(),
            components: self.components(number),
            indices: 0,
            first_range: 0,
            rules: self.rules_of(number).collect(),
            nullable: self.is_nullable(PackedSymbol::nonterminal(number.index())),
            group,
            loops,
        }
    }

    /// The children that can cover the whole span of a rule, because all else may be empty.
    fn on_the_same_span(&self, rule: RuleId) -> impl Iterator<Item = usize> + Clone {
        let solid = self.rhs(rule).filter(|&symbol| !self.is_nullable(symbol)).count();
        let is_alone =
            move |&symbol: &PackedSymbol| solid == usize::from(!self.is_nullable(symbol));
        self.rhs(rule).filter(|symbol| !symbol.is_word()).filter(is_alone).map(PackedSymbol::number)
    }

    fn groups(&self) -> SpanOrder {
        let needs = self.useful_rules().flat_map(|rule| {
            self.on_the_same_span(rule).map(move |child| (self.lhs(rule).index(), child))
        });
        let count = self.components.len() + self.helpers.sharing_spans;
        let needs = Adjacency::narrow(count, needs);
        let found = Components::of(&needs);
        let (mut order, mut of) = (Vec::new(), vec![[0; 2]; count]);
        for members in found.iter().filter(|members| self.reached.get(members[0]) != Some(&false)) {
            let loops = if is_cyclic(&needs, members) { members.len() } else { 0 };
            members.iter().for_each(|&member| of[member] = [order.len(), loops].map(u32::new));
            order.extend(members.iter().copied().map(NonterminalId::new));
        }
        drop(found);
        let looping = of.iter().position(|&[_, loops]| loops > 0);
        let cycle = looping.map(|first| needs.cycle(first, |_| true)).unwrap_or_default();
        SpanOrder { order, of, cycle }
    }
}
