//! Recognising a grammar of two prefixes, and cutting its cells into planes and steps.

use crate::lower::{Binding, Grammar};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use wrtg_core::__private::lanes::{
    Formula, MOST_STEPS, Plane, PlaneContent, Presence, Step, WIDEST_WINDOW,
};
use wrtg_core::__private::{
    Bounds, Cut, Language, Model, NonterminalId, Piece, PieceSymbol, Rule, RuleId, Shape, shapes,
};

/// A plan before anything is known of its inner cells.
pub struct Outline {
    pub mirrored: [bool; 2],
    pub planes: Vec<Plane>,
    /// Plane by plane, in the order in which the rules were written.
    pub steps: Vec<Step>,
    pub gathers: bool,
}

/// The outline, if the grammar has two tracks and each nonterminal is a pair of prefixes (or of
/// suffixes) that grows by steps of fixed sizes. The start may instead gather.
pub fn outline(grammar: &Grammar, model: &Model) -> Option<Outline> {
    let rules_of =
        |nonterminal: NonterminalId| model.nonterminals[nonterminal].rules.iter().copied();
    let useful = || model.order.iter().flat_map(|&at| rules_of(at)).map(|at| &model.rules[at]);
    let is_straight = |piece: &Piece| !matches!(piece.symbol, PieceSymbol::Child(_, part) if part != piece.component);
    let fits = model.language == Language::Strings
        && model.tracks == 2
        && model.class.nonlooping
        && !model.is_parametric()
        && 2 * model.rules.len() <= MOST_STEPS
        && useful().all(|rule| rule.children.len() <= 1 && rule.lengths.len() == 2)
        && useful().all(|rule| rule.pieces.len() < 64 && rule.pieces.iter().all(is_straight));
    fits.then_some(())?;

    let shapes = shapes(model);
    let is_anchored = |track: usize, side: fn(&Shape) -> Bounds| {
        model.order.iter().all(|&at| side(&shapes[at][track]).max == 0)
    };
    let mirrored = [0, 1].map(|track| !is_anchored(track, |shape| shape.before));
    (0..2).all(|track| !mirrored[track] || is_anchored(track, |shape| shape.after)).then_some(())?;
    let after = |nonterminal: NonterminalId| {
        let side = |track: usize| (shapes[nonterminal][track], mirrored[track]);
        [0, 1].map(side).map(
            |(shape, is_mirrored)| if is_mirrored { shape.before.max } else { shape.after.max },
        )
    };

    let is_step = |rule: &Rule| {
        rule.splits.is_empty() && rest(rule).is_none_or(|rest| rest.iter().all(|it| it.is_fixed()))
    };
    let gathers = !rules_of(model.start).all(|at| is_step(&model.rules[at]));
    let is_start_used = useful()
        .flat_map(|rule| rule.children.iter())
        .any(|child| child.nonterminal == model.start);
    (!(gathers && is_start_used)).then_some(())?;
    let held: Vec<NonterminalId> =
        model.order.iter().copied().filter(|&at| !(gathers && at == model.start)).collect();

    let plane =
        |subject, after| Plane { subject, presence: Presence::Sometimes, reach: [0; 2], after };
    let step = |plane: usize, number: RuleId| {
        let (rule, written) = (&model.rules[number], grammar.rules.get(number.index()));
        let child = rule
            .children
            .first()
            .and_then(|child| held.iter().position(|&at| at == child.nonterminal));
        let guard = written.and_then(|written| written.guard.as_ref());
        let weight = written.and_then(|written| written.weight.as_ref());
        Step {
            plane,
            rule: Some(number),
            child,
            back: [0; 2],
            before: [rule.lengths[0], rule.lengths[1]],
            after: [Bounds::exactly(0); 2],
            is_inner: false,
            is_leftward: false,
            is_windowed: false,
            guard: rule.conditional.then(|| formula(grammar, model, number, guard)),
            weight: weight.map(|weight| formula(grammar, model, number, Some(weight))),
        }
    };
    let (mut planes, mut steps) = (Vec::new(), Vec::new());
    for &nonterminal in &held {
        for number in rules_of(nonterminal) {
            let rule = &model.rules[number];
            is_step(rule).then_some(())?;
            steps.push(Step {
                back: rest(rule).map_or([0; 2], |rest| rest.map(|it| it.min)),
                after: after(nonterminal).map(|max| Bounds { min: 0, max }),
                is_windowed: window(rule, mirrored).is_some(),
                ..step(planes.len(), number)
            });
        }
        planes.push(plane(PlaneContent::Nonterminal(nonterminal), after(nonterminal)));
    }
    for number in rules_of(model.start).filter(|_| gathers) {
        let (rule, mut own) = (&model.rules[number], step(planes.len(), number));
        // The cell must fix the instance.
        for track in 0..2 {
            let pieces = || rule.pieces.iter().filter(|piece| piece.component == track);
            let is_child = |piece: &&Piece| matches!(piece.symbol, PieceSymbol::Child(..));
            (pieces().filter(|piece| !is_child(piece) && !piece.length.is_fixed()).count() <= 1)
                .then_some(())?;
            own.before[track] =
                pieces().find(is_child).map_or(own.before[track], |child| child.length);
        }
        own.after = rest(rule).unwrap_or(own.after);
        // Hands on the sum of the columns before, as far as the end of the row.
        steps.push(Step {
            rule: None,
            child: Some(planes.len()),
            back: [0, 1],
            before: [Bounds::ANY, Bounds { min: 1, ..Bounds::ANY }],
            after: own.after.map(|rest| Bounds { min: 0, ..rest }),
            guard: None,
            weight: None,
            ..own
        });
        steps.push(own);
        planes.push(plane(PlaneContent::Gathered(number), own.after.map(|rest| rest.max)));
    }
    (!steps.is_empty()).then_some(Outline { mirrored, planes, steps, gathers })
}

/// The length of what a rule adds to its child on each track, if it has a child.
fn rest(rule: &Rule) -> Option<[Bounds; 2]> {
    let mut rest = [Bounds::exactly(0); 2];
    for piece in rule.pieces.iter().filter(|piece| !matches!(piece.symbol, PieceSymbol::Child(..)))
    {
        rest[piece.component] = rest[piece.component].then(piece.length);
    }
    (!rule.children.is_empty()).then_some(rest)
}

/// How far from the growing end the tokens of a rule lie on each track, if all lie near it.
pub fn window(rule: &Rule, mirrored: [bool; 2]) -> Option<[usize; 2]> {
    let mut window = [0; 2];
    for piece in rule.pieces.iter().filter(|piece| matches!(piece.symbol, PieceSymbol::Token(..))) {
        let (track, Cut(place, offset)) = (piece.component, piece.start);
        let is_mirrored = mirrored[track];
        (place == 2 * track + usize::from(!is_mirrored)).then_some(())?;
        window[track] = window[track].max(offset.unsigned_abs() + usize::from(is_mirrored));
    }
    window.iter().all(|&tokens| tokens <= WIDEST_WINDOW).then_some(window)
}

/// What an expression of a rule reads, with the rule's patterns, which it comes after.
fn formula(
    grammar: &Grammar,
    model: &Model,
    number: RuleId,
    expression: Option<&TokenStream>,
) -> Formula {
    // A name may hide in a format string, so the text is searched for words.
    let text = expression.map(ToString::to_string).unwrap_or_default();
    let words: Vec<&str> =
        text.split(|char: char| !(char.is_alphanumeric() || char == '_')).collect();
    let bindings = grammar.rules.get(number.index()).map_or(&[][..], |rule| &rule.bindings);
    let is_named = |piece: &Piece| {
        bindings.iter().any(|(name, binding)| {
            let is_it = match (piece.symbol, *binding) {
                (
                    PieceSymbol::Token(id, _) | PieceSymbol::Region(id),
                    Binding::Terminal(wanted),
                ) => id == wanted,
                (PieceSymbol::Child(child, part), Binding::Child(wanted, wanted_part)) => {
                    (child, part) == (wanted, wanted_part)
                }
                _ => false,
            };
            is_it && words.contains(&&*syn::ext::IdentExt::unraw(name).to_string())
        })
    };
    let has_pattern = |piece: &Piece| matches!(piece.symbol, PieceSymbol::Token(id, _) if grammar.patterns[id].is_some());
    let pieces = model.rules[number].pieces.iter().enumerate();
    let read = pieces.filter(|(_, piece)| is_named(piece) || has_pattern(piece));
    Formula {
        pieces: read.fold(0, |set, (at, _)| set | 1 << at),
        is_costly: expression.is_some_and(is_costly),
    }
}

/// Whether an expression indexes, calls or divides.
fn is_costly(tokens: &TokenStream) -> bool {
    const KEYWORDS: [&str; 5] = ["if", "match", "in", "else", "return"];
    let mut follows_operand = false;
    tokens.clone().into_iter().any(|token| {
        let (is_costly, is_operand) = match &token {
            TokenTree::Group(group) => {
                let is_applied = follows_operand && group.delimiter() != Delimiter::Brace;
                (is_applied || is_costly(&group.stream()), true)
            }
            TokenTree::Ident(word) => (false, !KEYWORDS.iter().any(|keyword| word == keyword)),
            TokenTree::Punct(punct) => (matches!(punct.as_char(), '/' | '%'), false),
            TokenTree::Literal(_) => (false, true),
        };
        follows_operand = is_operand;
        is_costly
    })
}
