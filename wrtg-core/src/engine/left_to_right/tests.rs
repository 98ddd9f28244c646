//! Both recognisers on random grammars, against a search that tries every split of every span.

use super::diagnosis::diagnose;
use super::earley::Aim;
use super::plan::{Alphabet, Guard, Plan, TerminalId};
use super::reading::{Outcome, Task};
use super::recogniser::Recogniser;
use super::tokens::{Classes, Tokens};
use crate::fixpoint::Instances;
use crate::grammar::{
    Argument, Bounds, Draft, DraftRule, Kind, Language, Model, PieceSymbol, RuleId, Terminal,
    Weight, check, compile,
};
use crate::language::splits::{Odometer, fits, range};
use crate::run::{Meter, Settings};
use alloc::{collections::BTreeSet, format, string::String, vec, vec::Vec};
use core::ops::Range;
use fastrand::Rng;

/// The tokens of each terminal. Some overlap.
const TERMINALS: [&[u8]; 5] = [&[0], &[1], &[2], &[3], &[0, 1]];

/// The strings of the one terminal that is a choice of literals.
const WORDS: [&[u8]; 2] = [&[2], &[2, 3]];

/// The model's terminals after those: the literals, and any token or region.
const LITERAL: usize = TERMINALS.len();
const FREE: usize = LITERAL + 1;

struct Case {
    model: Model,
    guards: Vec<Guard>,
    input: Vec<u8>,
}

/// A rule and its places.
type RuleAndPlaces = (RuleId, Vec<usize>);

impl Tokens for Case {
    fn classify(&self, positions: Range<usize>, classes: &mut Classes) {
        for &token in &self.input[positions] {
            let matching = (0..TERMINALS.len()).filter(|&at| TERMINALS[at].contains(&token));
            classes.push(Some(token), |found| found.extend(matching.map(terminal)));
        }
    }

    fn admits(&self, rule: RuleId, places: &[usize]) -> bool {
        let are_matched = self.model.rules[rule].pieces.iter().all(|piece| {
            let tokens = &self.input[piece.start.at(places)..piece.end.at(places)];
            match piece.symbol {
                PieceSymbol::Token(id @ ..LITERAL, _) => TERMINALS[id].contains(&tokens[0]),
                PieceSymbol::Region(LITERAL) => WORDS.contains(&tokens),
                _ => true,
            }
        });
        let hash =
            |seen: &[usize]| seen.iter().fold(rule.index(), |hash, place| (hash * 5 + place) % 11);
        are_matched
            && match self.guards[rule] {
                Guard::Absent => true,
                Guard::Ends => hash(&places[..2]) > 2,
                Guard::Splits => hash(places) > 3,
            }
    }

    fn range(&self, _: usize) -> Bounds {
        Bounds::ANY
    }

    fn describe(&self, _: usize) -> Option<String> {
        None
    }

    fn label(&self, label: u32) -> String {
        format!("{label}")
    }
}

fn terminal(number: usize) -> TerminalId {
    TerminalId((TerminalId::BUILT_IN + number) as u32)
}

/// A grammar, if the draw gives a sound one. It has only tokens and nonterminals if it `is_plain`.
fn draw(rng: &mut Rng, is_plain: bool) -> Option<(Case, Plan)> {
    let (count, kinds) = (rng.usize(1..=4), if is_plain { 16 } else { 20 });
    let free = |id, region| {
        let tested = id == LITERAL;
        Argument::Terminal(Terminal {
            id,
            track: 0,
            region,
            range: None,
            tested,
            named: false,
            arity: 0,
        })
    };
    let (mut rules, mut guards) = (Vec::new(), Vec::new());
    for lhs in (0..count).flat_map(|lhs| [lhs; 3]) {
        let symbols = (0..[0, 1, 1, 2, 2, 2, 3, 4][rng.usize(..8)]).map(|_| {
            let (nonterminal, min) = (rng.usize(..count), rng.usize(..3));
            let length = Bounds { min, max: [min, min + 2, usize::MAX][rng.usize(..3)] };
            match rng.usize(..kinds) {
                0..9 => Argument::word(rng.usize(..TERMINALS.len())),
                9..16 => Argument::child(nonterminal),
                16 => Argument::Child { nonterminal, length, range: None },
                17 => free(FREE, Some(length)),
                18 => free(FREE, None),
                _ => free(LITERAL, Some(Bounds { min: 1, max: 2 })),
            }
        });
        let rule = DraftRule::plain(lhs, symbols.collect(), Weight::One);
        if rng.usize(..4) > 0 {
            let guard = [Guard::Ends, Guard::Splits].get(rng.usize(..10)).filter(|_| !is_plain);
            // A rule with an operator is not binarised.
            rules.push(DraftRule { kind: Kind::Operator, guarded: guard.is_some(), ..rule });
            guards.push(guard.copied().unwrap_or(Guard::Absent));
        }
    }
    let nonterminals = (0..count).map(|at| (format!("N{at}"), 0)).collect();
    let language = Language::Strings;
    let draft =
        Draft { language, tracks: vec![0], nonterminals, operators: vec![], start: 0, rules };
    let checked = Some(check(&draft)).filter(|checked| checked.problems.is_empty())?;
    let model = compile(draft, checked.components);
    let spell = |number: usize| (terminal(number), number as u32);
    let mut spellings: Vec<_> = (0..LITERAL).map(|number| vec![vec![spell(number)]]).collect();
    spellings
        .push(WORDS.map(|word| word.iter().map(|&token| spell(token.into())).collect()).into());
    spellings.push(Vec::new());
    let terminals = TerminalId::BUILT_IN + TERMINALS.len();
    let plan = Plan::new(&model, &Alphabet { terminals, spellings, guards: guards.clone() });
    Some((Case { model, guards, input: Vec::new() }, plan))
}

impl Case {
    /// Tokens that the grammar is likely to derive.
    fn sentence(&self, rng: &mut Rng) -> Vec<u8> {
        let (mut tokens, mut open) = (Vec::new(), vec![Err(self.model.start)]);
        for _ in 0..60 {
            match open.pop() {
                Some(Ok(token)) => tokens.push(token),
                Some(Err(nonterminal)) => {
                    let Some(&rule) = rng.choice(self.model.nonterminals[nonterminal].rules.iter())
                    else {
                        break;
                    };
                    let rule = &self.model.rules[rule];
                    open.extend(rule.pieces.iter().rev().map(|piece| match piece.symbol {
                        PieceSymbol::Child(child, _) => Err(rule.children[child].nonterminal),
                        PieceSymbol::Token(id @ ..LITERAL, _) => Ok(TERMINALS[id][0]),
                        _ => Ok(2),
                    }));
                }
                None => break,
            }
        }
        tokens.truncate(9);
        if let Some(at) = rng.choice(0..tokens.len()).filter(|_| rng.usize(..4) == 0) {
            tokens[at] = rng.u8(..4);
        }
        tokens
    }

    fn children(&self, (rule, places): &RuleAndPlaces) -> Vec<[usize; 3]> {
        let children = self.model.rules[*rule].children.iter();
        children
            .map(|it| [it.nonterminal.index(), it.cuts[0].at(places), it.cuts[1].at(places)])
            .collect()
    }

    fn head(&self, (rule, places): &RuleAndPlaces) -> [usize; 3] {
        [self.model.rules[*rule].lhs.index(), places[0], places[1]]
    }

    /// The instances in all derivations of the input.
    fn oracle(&self) -> BTreeSet<RuleAndPlaces> {
        let (length, mut all) = (self.input.len(), Vec::new());
        for &number in self.model.nonterminals.iter().flat_map(|it| it.rules.iter()) {
            for (start, end) in
                (0..=length).flat_map(|end| (0..=end).map(move |start| (start, end)))
            {
                let (rule, mut odometer) = (&self.model.rules[number], Odometer::new());
                let mut places = [vec![start, end], vec![0; rule.splits.len()]].concat();
                while fits(rule, &places) && odometer.advance(rule, &mut places, range) {
                    all.extend(self.admits(number, &places).then(|| (number, places.clone())));
                }
            }
        }
        let (mut derivable, mut sound) = (BTreeSet::new(), Vec::new());
        loop {
            let is_sound =
                |it: &mut RuleAndPlaces| self.children(it).iter().all(|c| derivable.contains(c));
            let found: Vec<RuleAndPlaces> = all.extract_if(.., is_sound).collect();
            if found.is_empty() {
                break;
            }
            derivable.extend(found.iter().map(|instance| self.head(instance)));
            sound.extend(found);
        }
        let (mut wanted, mut used) = (vec![[self.model.start.index(), 0, length]], BTreeSet::new());
        while let Some(item) = wanted.pop() {
            for instance in sound.extract_if(.., |instance| self.head(instance) == item) {
                wanted.extend(self.children(&instance));
                used.insert(instance);
            }
        }
        used
    }

    /// The instances under the goal of the recogniser's forest. None may occur twice.
    fn forest(&self, plan: &Plan, recogniser: &mut Recogniser) -> BTreeSet<RuleAndPlaces> {
        let forest = &mut recogniser.earley.forest;
        let (mut open, mut seen, mut used) = (vec![forest.goal], BTreeSet::new(), BTreeSet::new());
        while let Some(node) = open.pop() {
            let mut found = Instances::default();
            if seen.insert(node) {
                forest.instances(plan, self, node, &mut found, &|_| true);
            }
            for instance in found.from(0) {
                let key = (instance.rule, instance.places.to_vec());
                let children = instance.children.iter().map(|child| forest.key(child));
                let children =
                    children.map(|(at, [start, end])| [at.index(), start as usize, end as usize]);
                assert_eq!(Vec::from_iter(children), self.children(&key));
                used.insert(key);
                open.extend(instance.children.iter());
            }
            assert!(found.from(0).is_sorted_by(|a, b| (a.rule, a.places) < (b.rule, b.places)));
        }
        used
    }
}

#[test]
fn both_recognisers_find_the_forest_of_the_oracle() {
    let (meter, settings) = (&Meter::new(usize::MAX), &Settings::default());
    let (rng, mut decided, mut derived) = (&mut Rng::with_seed(1), 0, 0);
    let grammars = std::env::var("WRTG_GRAMMARS").map_or(1000, |count| count.parse().unwrap());
    for round in 0..grammars {
        let Some((mut case, plan)) = draw(rng, round % 3 == 0) else { continue };
        let mut recogniser = Recogniser::default();
        for _ in 0..6 {
            case.input = case.sentence(rng);
            let (expected, length) = (case.oracle(), case.input.len());
            let task = Task { plan: &plan, tokens: &case, length, meter, settings };
            let Recogniser { classes, lr, earley, .. } = &mut recogniser;
            let reading = &mut task.reading(classes);
            let fast = lr.run(reading, true).unwrap();
            for aim in [Aim::Verdict, Aim::Forest] {
                let outcome = earley.run(reading, aim).unwrap();
                assert_eq!(outcome != Outcome::Accepted, expected.is_empty(), "round {round}");
            }
            if !expected.is_empty() {
                derived += 1;
                assert_eq!(case.forest(&plan, &mut recogniser), expected, "round {round}");
            }
            if fast == Outcome::Accepted {
                decided += 1;
                recogniser.plant(&plan, meter).unwrap();
                assert_eq!(case.forest(&plan, &mut recogniser), expected, "round {round}");
            }
            assert!(!matches!(fast, Outcome::Rejected(_)) || expected.is_empty(), "round {round}");
        }
    }
    assert!(decided > grammars / 8 && derived > decided + grammars / 8, "{decided} of {derived}");
}

/// Whether some input of a grammar of tokens and nonterminals starts with `prefix`: whether the
/// start derives a path through the automaton that reads `prefix` and then anything.
fn is_viable(model: &Model, prefix: &[u8]) -> bool {
    let (last, mut paths) = (prefix.len(), BTreeSet::new());
    loop {
        let known = paths.len();
        for rule in
            model.nonterminals.iter().flat_map(|it| it.rules.iter()).map(|&at| &model.rules[at])
        {
            for start in 0..=last {
                let step = |from: BTreeSet<usize>, piece: &crate::grammar::Piece| {
                    let leads = |from: usize, to: usize| match piece.symbol {
                        PieceSymbol::Child(at, _) => {
                            paths.contains(&(rule.children[at].nonterminal, from, to))
                        }
                        _ if from == last => to == last,
                        PieceSymbol::Token(id, _) => {
                            to == from + 1 && TERMINALS[id].contains(&prefix[from])
                        }
                        PieceSymbol::Region(_) => false,
                    };
                    (0..=last).filter(|&to| from.iter().any(|&from| leads(from, to))).collect()
                };
                let ends = rule.pieces.iter().fold(BTreeSet::from([start]), step);
                paths.extend(ends.into_iter().map(|end| (rule.lhs, start, end)));
            }
        }
        if paths.len() == known {
            return paths.contains(&(model.start, 0, last));
        }
    }
}

#[test]
fn an_error_is_at_the_first_token_that_nothing_can_follow() {
    let (rng, mut errors) = (&mut Rng::with_seed(2), 0);
    let grammars = std::env::var("WRTG_GRAMMARS").map_or(500, |count| count.parse().unwrap());
    for round in 0..grammars {
        let Some((mut case, plan)) = draw(rng, true) else { continue };
        case.input = case.sentence(rng);
        case.input.truncate(5);
        case.input.extend(rng.bool().then(|| rng.u8(..4)));
        let error = diagnose(&plan, &case, (case.input.len(), false), usize::MAX);
        assert_eq!(error.is_some(), case.oracle().is_empty(), "round {round}");
        let Some(error) = error else { continue };
        let viable =
            (1..=case.input.len()).take_while(|&end| is_viable(&case.model, &case.input[..end]));
        assert_eq!(error.position, viable.count(), "round {round}");
        case.input.truncate(error.position);
        assert_eq!(error.may_end, !case.oracle().is_empty(), "round {round}");
        for token in 0..4 {
            let is_named =
                |label: &String| TERMINALS[label.parse::<usize>().unwrap()].contains(&token);
            let is_right = is_viable(&case.model, &[&case.input[..], &[token]].concat());
            assert_eq!(error.expected.iter().any(is_named), is_right, "round {round}");
        }
        errors += 1;
    }
    assert!(errors > grammars / 10);
}
