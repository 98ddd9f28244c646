//! From the rule model to productions and their dots.

use super::cost::{Cost, yields};
use super::{
    AfterDot, Automaton, Dot, DotId, FlatProduction, Guard, NumberLists, Plan, ProductionId,
    TerminalId,
};
use crate::grammar::{Bounds, Language, Model, NonterminalId, Piece, PieceSymbol, Rule, RuleId};
use alloc::{vec, vec::Vec};

/// The most productions of one rule. Past that, its choices of literals are tested like a guard.
const MOST_CHOICES: usize = 64;

/// The longest region of fixed length that is spelled out token by token.
const MOST_SPELLED: usize = 32;

/// One way to match a terminal of the model: for each token, its terminal and its label.
pub type Spelling = Vec<(TerminalId, u32)>;

/// What the model leaves to the grammar's code: its patterns and its guards.
#[derive(Debug, Default)]
pub struct Alphabet {
    /// The number of terminals, with the built-in ones.
    pub terminals: usize,
    /// For each terminal of the model, the ways to match it; none if it takes any tokens.
    pub spellings: Vec<Vec<Spelling>>,
    /// For each rule, what the spellings leave of its guard. Rules past the end have none.
    pub guards: Vec<Guard>,
}

impl Alphabet {
    /// The label of a token that has no pattern.
    pub const ANY_LABEL: u32 = 0;

    fn spellings(&self, piece: &Piece) -> &[Spelling] {
        match piece.symbol {
            PieceSymbol::Token(id, _) | PieceSymbol::Region(id) => &self.spellings[id],
            PieceSymbol::Child(..) => &[],
        }
    }

    fn guard(&self, rule: RuleId) -> Guard {
        self.guards.get(rule.index()).copied().unwrap_or(Guard::Absent)
    }
}

impl Plan {
    /// Whether the engine can take a grammar: one track, on which each rule concatenates its
    /// symbols in their order, and no families.
    pub fn covers(model: &Model) -> bool {
        let is_in_order = |rule: &Rule| {
            let children = rule.pieces.iter().filter_map(|piece| match piece.symbol {
                PieceSymbol::Child(child, _) => Some(child),
                _ => None,
            });
            children.is_sorted()
        };
        model.language == Language::Strings
            && (model.tracks, model.fan_out) == (1, 1)
            && !model.has_families()
            && RuleId::below(model.rules.len()).all(|rule| is_in_order(&model.rules[rule]))
    }

    /// The plan of an inline grammar that the engine [covers](Self::covers).
    pub fn new(model: &Model, alphabet: &Alphabet) -> Self {
        Self::against(Cost::of(model), model, alphabet)
    }

    /// The plan of a grammar that has this cost on the next engine.
    pub(in super::super) fn against(rival: Cost, model: &Model, alphabet: &Alphabet) -> Self {
        let yields = yields(model);
        let is_filler = fillers(model, alphabet, &yields);
        let (productions, dots) = Default::default();
        let mut builder = Builder { model, alphabet, yields, is_filler, productions, dots };
        for nonterminal in NonterminalId::below(model.nonterminals.len()) {
            model.nonterminals[nonterminal].rules.iter().for_each(|&rule| builder.rule(rule));
        }
        let mut plan = builder.finish(rival);
        plan.automaton = super::lalr::automaton(&plan).unwrap_or(plan.automaton);
        plan
    }
}

/// Whether a rule is `A -> A token`. The letters of a word, the digits of a number and blanks are
/// read by such rules, so a run of their tokens is parsed and built in one loop.
pub fn repeats(rule: &Rule) -> bool {
    matches!((&rule.pieces[..], &rule.children[..]), ([first, second], [child])
        if child.nonterminal == rule.lhs
            && matches!(first.symbol, PieceSymbol::Child(..))
            && second.length == Bounds::exactly(1)
            && rule.places() == 2)
}

/// Which nonterminals derive the empty string at every position, and nothing else.
fn fillers(model: &Model, alphabet: &Alphabet, yields: &[Bounds]) -> Vec<bool> {
    let mut is_filler = vec![false; yields.len()];
    for &nonterminal in model.order.iter().filter(|&&at| yields[at] == Bounds::exactly(0)) {
        is_filler[nonterminal] = model.nonterminals[nonterminal].rules.iter().all(|&rule| {
            alphabet.guard(rule) == Guard::Absent
                && model.rules[rule].pieces.iter().all(|piece| piece.range.is_none())
                && model.rules[rule].children.iter().all(|child| is_filler[child.nonterminal])
        });
    }
    is_filler
}

struct Builder<'b> {
    model: &'b Model,
    alphabet: &'b Alphabet,
    /// The lengths that each nonterminal derives.
    yields: Vec<Bounds>,
    is_filler: Vec<bool>,
    productions: Vec<FlatProduction>,
    dots: Vec<Dot>,
}

impl Builder<'_> {
    /// Adds the productions of a rule: one for each choice of a spelling for each terminal.
    fn rule(&mut self, number: RuleId) {
        let (alphabet, rule) = (self.alphabet, &self.model.rules[number]);
        let counts = rule.pieces.iter().map(|piece| alphabet.spellings(piece).len().max(1));
        let choices = counts.fold(1, usize::saturating_mul);
        if choices > MOST_CHOICES {
            return self.production(number, Guard::Splits, |piece| {
                Some(alphabet.spellings(piece)).filter(|all| all.len() == 1).map(|all| &all[0])
            });
        }
        for mut choice in 0..choices {
            self.production(number, alphabet.guard(number), |piece| {
                let all = Some(alphabet.spellings(piece)).filter(|all| !all.is_empty())?;
                let spelling = &all[choice % all.len()];
                choice /= all.len();
                Some(spelling)
            });
        }
    }

    fn production<'s>(
        &mut self,
        number: RuleId,
        guard: Guard,
        mut spell: impl FnMut(&Piece) -> Option<&'s Spelling>,
    ) {
        let (rule, first) = (&self.model.rules[number], self.dots.len());
        let blank = Dot {
            next: AfterDot::End,
            production: ProductionId(self.productions.len() as u32),
            length: Bounds::ANY,
            range: None,
            label: Alphabet::ANY_LABEL,
            is_split: false,
            is_nullable: false,
            may_merge: false,
            is_tail: false,
        };
        let token = |(terminal, label)| Dot { next: AfterDot::Token(terminal), label, ..blank };
        // The last dot is always the one to fill in next. What is known of it so far stays.
        self.dots.push(blank);
        let mut open_lengths = 0;
        for (at, piece) in rule.pieces.iter().enumerate() {
            let (length, range) = (piece.length, piece.range.map(|range| range as u32));
            match (piece.symbol, spell(piece)) {
                (PieceSymbol::Child(child, _), _) => {
                    let child = rule.children[child].nonterminal;
                    let is_implied = length.meet(self.yields[child]) == self.yields[child];
                    self.append(Dot {
                        next: AfterDot::Child(child.index() as u32),
                        length: if is_implied { Bounds::ANY } else { length },
                        range,
                        is_nullable: length.min == 0,
                        ..blank
                    });
                }
                (_, Some(spelling)) => spelling.iter().for_each(|&one| self.append(token(one))),
                (_, None) if length.is_fixed() && range.is_none() && length.min <= MOST_SPELLED => {
                    let any = token((TerminalId::ANY, Alphabet::ANY_LABEL));
                    (0..length.min).for_each(|_| self.append(any));
                }
                (_, None) => self.append(Dot { next: AfterDot::Region, length, range, ..blank }),
            }
            open_lengths += usize::from(!length.is_fixed());
            if let Some(after) = self.dots.last_mut() {
                after.is_split |= rule.splits.iter().any(|split| split.piece == at);
                after.may_merge = open_lengths > 1 && !length.is_fixed();
            }
        }
        let last = self.dots.len() - 1;
        let symbols = &mut self.dots[first..last];
        let is_child = |dot: &Dot| matches!(dot.next, AfterDot::Child(_));
        let is_bounded = symbols.iter().any(Dot::is_bounded_child);
        for dot in symbols.iter_mut().rev().take_while(|_| guard == Guard::Absent) {
            let AfterDot::Child(child) = dot.next else { break };
            dot.is_tail = !dot.is_bounded_child();
            if !dot.is_tail || !self.is_filler[child as usize] {
                break;
            }
        }
        self.productions.push(FlatProduction {
            rule: number.index() as u32,
            lhs: rule.lhs.index() as u32,
            first: DotId(first as u32),
            symbols: symbols.len() as u32,
            children: rule.children.len() as u32,
            lead: symbols.iter().take_while(|dot| !is_child(dot)).count() as u32,
            splits: rule.splits.len() as u32,
            guard,
            is_bounded,
            repeats: repeats(rule),
        });
    }

    /// Puts a symbol after the last dot, and a new last dot after the symbol.
    fn append(&mut self, symbol: Dot) {
        let Some(last) = self.dots.pop() else { return };
        self.dots.push(Dot { is_split: last.is_split, may_merge: last.may_merge, ..symbol });
        self.dots.push(Dot { is_split: false, may_merge: false, ..last });
    }

    /// The plan without its automaton.
    fn finish(self, rival: Cost) -> Plan {
        let nonterminals = self.yields.len();
        let symbols = self.dots.iter().map(|dot| dot.next.symbol(nonterminals)).enumerate();
        let uses: Vec<_> = symbols.filter_map(|(dot, symbol)| Some((symbol?, dot))).collect();
        let (mut endings, mut nullable, mut fillers) = (Vec::new(), Vec::new(), Vec::new());
        for (number, production) in self.productions.iter().enumerate() {
            let symbols = &self.dots[production.first.index()..][..production.symbols as usize];
            for dot in symbols.iter().rev() {
                if let AfterDot::Child(child) = dot.next {
                    endings.push((production.lhs as usize, child as usize));
                    if dot.is_tail && self.is_filler[child as usize] {
                        fillers.push(child);
                    }
                }
                if !dot.is_nullable {
                    break;
                }
            }
            if symbols.iter().all(|dot| dot.is_nullable) {
                nullable.push(number as u32);
            }
        }
        endings.sort_unstable();
        endings.dedup();
        fillers.sort_unstable();
        fillers.dedup();
        Plan {
            start: self.model.start,
            nonterminals,
            ranges: self.model.ranges,
            uses: NumberLists::grouped(nonterminals + self.alphabet.terminals, &uses),
            endings: NumberLists::grouped(nonterminals, &endings),
            nullable: nullable.into(),
            fillers: fillers.into(),
            automaton: Automaton::NONE,
            rival,
            productions: self.productions.into(),
            dots: self.dots.into(),
        }
    }
}
