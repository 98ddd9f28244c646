//! The user's patterns, guards and weights in parts, each with what it reads of an instance.
//!
//! What an expression reads is found from the names in its tokens. That may be too much, never too
//! little: a name that is shadowed still counts.

use super::indices::{Bound, Comparison, slope};
use crate::emit::sites::SiteWriter;
use crate::lower::Binding;
use crate::syntax::bound_names;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{BinOp, Expr};
use wrtg_core::__private::{Bounds, PieceSymbol, Reads, Rule, RuleId};

/// A pattern, or one operand of the `&&` chain of a guard.
pub struct Test {
    /// The operand; `None` for a pattern, which is that of the one piece that it reads.
    pub tokens: Option<TokenStream>,
    pub is_pattern: bool,
    pub reads: Reads,
    /// Whether it calls or indexes, so that a loop around it is unlikely to vectorise.
    pub is_opaque: bool,
    /// What it compares the head's last index with, if it is such a comparison.
    pub bound: Option<Bound>,
    /// The values of that index for which it holds, if they are known now.
    pub fixed: Option<Bounds>,
}

/// An operand of the outermost operators of a weight, or the whole weight.
pub struct Part {
    /// The operator before it.
    pub operator: Option<BinOp>,
    pub tokens: TokenStream,
    pub reads: Reads,
    pub is_opaque: bool,
    /// Whether it reads only indices and at most one byte, so that its values can be numbered.
    pub has_key: bool,
    /// Whether it is arithmetic on literals and constants, which the compiler does.
    pub is_constant: bool,
}

/// All of one rule's expressions.
pub struct Expressions {
    /// The patterns, then the guard.
    pub tests: Vec<Test>,
    pub parts: Vec<Part>,
    /// What each pick reads.
    pub picks: Vec<Reads>,
    /// For each computed pick that moves in step with the last free one, 1 or -1.
    pub slopes: Vec<Option<i8>>,
}

/// The names of a rule, each with its piece or its place as a `Reads`, and whether it is a region.
pub fn names(sites: SiteWriter<'_>, number: RuleId) -> Vec<(Ident, Reads, bool)> {
    let rule = &sites.model.rules[number];
    let whole = |piece: usize| Reads { whole: 1 << piece, ..Reads::NOTHING };
    let mut names = Vec::new();
    for (name, binding) in
        sites.grammar.rules.get(number.index()).iter().flat_map(|rule| &rule.bindings)
    {
        if let Binding::Index(index) = binding {
            names.push((
                name.clone(),
                Reads { places: 1 << index.place(rule), ..Reads::NOTHING },
                false,
            ));
        } else if let Some(piece) = SiteWriter::piece_of(rule, *binding) {
            names.push((
                name.clone(),
                whole(piece),
                !matches!(rule.pieces[piece].symbol, PieceSymbol::Token(..)),
            ));
        }
    }
    for (piece, pattern) in patterns(sites, rule) {
        names.extend(bound_names(pattern).into_iter().map(|name| (name, whole(piece), false)));
    }
    names
}

/// The pieces of a rule that have a pattern, each with that.
pub fn patterns<'s>(sites: SiteWriter<'s>, rule: &Rule) -> Vec<(usize, &'s TokenStream)> {
    let pattern = |piece: usize| match rule.pieces[piece].symbol {
        PieceSymbol::Token(id, _) | PieceSymbol::Region(id) => {
            Some((piece, sites.grammar.patterns[id].as_ref()?))
        }
        PieceSymbol::Child(..) => None,
    };
    (0..rule.pieces.len()).filter_map(pattern).collect()
}

/// What some tokens read, and whether they call or index.
pub fn reads(tokens: &TokenStream, names: &[(Ident, Reads, bool)]) -> (Reads, bool) {
    let tokens: Vec<TokenTree> = tokens.clone().into_iter().collect();
    let (mut all, mut is_opaque) = (Reads::NOTHING, false);
    let text = |at: usize| tokens.get(at).map(ToString::to_string).unwrap_or_default();
    for (at, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) => {
                let inner = reads(&group.stream(), names);
                let follows_value = at > 0
                    && !matches!(tokens[at - 1], TokenTree::Punct(_))
                    && text(at - 1) != "if";
                let is_cheap =
                    ["len", "is_empty", "start", "end", "from", "abs", "min", "max", "abs_diff"];
                is_opaque |= inner.1
                    || (follows_value
                        && matches!(
                            group.delimiter(),
                            Delimiter::Parenthesis | Delimiter::Bracket
                        )
                        && !is_cheap.contains(&&*text(at - 1)));
                all = all.join(inner.0);
            }
            TokenTree::Ident(ident) => {
                for &(_, own, is_region) in
                    names.iter().filter(|name| name.0.unraw() == ident.unraw())
                {
                    let is_method = is_region && text(at + 1) == "." && text(at + 3) == "()";
                    all = all.join(match &*text(at + 2) {
                        "len" | "is_empty" if is_method => {
                            Reads { length: own.whole, ..Reads::NOTHING }
                        }
                        "start" if is_method => Reads { start: own.whole, ..Reads::NOTHING },
                        "end" if is_method => Reads { end: own.whole, ..Reads::NOTHING },
                        "track" if is_method => Reads::NOTHING,
                        _ => own,
                    });
                }
            }
            // A format string can name a variable.
            TokenTree::Literal(_) if text(at).contains('{') => {
                let named =
                    names.iter().filter(|name| text(at).contains(&name.0.unraw().to_string()));
                all = named.fold(all, |all, name| all.join(name.1));
            }
            _ => {}
        }
    }
    (all, is_opaque)
}

/// The operands of the outermost operators of an expression that pass `is_wanted`, each with the
/// operator before it.
fn operands(
    tokens: &TokenStream,
    is_wanted: fn(&BinOp) -> bool,
) -> Vec<(Option<BinOp>, TokenStream)> {
    let (mut operands, mut rest) = (Vec::new(), syn::parse2::<Expr>(tokens.clone()).ok());
    while let Some(Expr::Binary(binary)) =
        rest.take_if(|rest| matches!(rest, Expr::Binary(binary) if is_wanted(&binary.op)))
    {
        operands.push((Some(binary.op), binary.right.to_token_stream()));
        rest = Some(*binary.left);
    }
    let first = rest.filter(|_| !operands.is_empty());
    operands.push((None, first.map_or(tokens.clone(), |first| first.to_token_stream())));
    operands.reverse();
    operands
}

impl Expressions {
    pub fn of(sites: SiteWriter<'_>, number: RuleId) -> Self {
        let (rule, written) = (&sites.model.rules[number], sites.grammar.rules.get(number.index()));
        let names = names(sites, number);
        let name_at =
            |place: usize| names.iter().find(|own| own.1.places == 1 << place).map(|own| &own.0);
        let pattern = |(piece, _): (usize, _)| {
            let reads = Reads { whole: 1 << piece, ..Reads::NOTHING };
            Test {
                tokens: None,
                is_pattern: true,
                reads,
                is_opaque: false,
                bound: None,
                fixed: None,
            }
        };
        let mut tests: Vec<Test> = patterns(sites, rule).into_iter().map(pattern).collect();
        if let Some(guard) = written.and_then(|written| written.guard.as_ref()) {
            for (_, tokens) in operands(guard, |operator| matches!(operator, BinOp::And(_))) {
                let (reads, is_opaque) = reads(&tokens, &names);
                let last = rule.indices.checked_sub(1).and_then(|at| name_at(rule.head() + at));
                let comparison = last.and_then(|index| Comparison::of(&tokens, index));
                tests.push(Test {
                    tokens: Some(tokens),
                    is_pattern: false,
                    reads,
                    is_opaque,
                    bound: comparison
                        .as_ref()
                        .and_then(|it| it.bound(|other| self::reads(other, &names).0)),
                    fixed: comparison.as_ref().and_then(Comparison::fixed),
                });
            }
        }

        let is_byte = |piece: usize| {
            let piece = &rule.pieces[piece];
            matches!(piece.symbol, PieceSymbol::Token(..))
                && sites.grammar.input.token_text(piece.component) == "u8"
        };
        let part = |(operator, tokens): (Option<BinOp>, TokenStream)| {
            let (reads, is_opaque) = reads(&tokens, &names);
            let pieces = reads.pieces();
            let has_key =
                pieces == 0 || (pieces.is_power_of_two() && is_byte(pieces.ilog2() as usize));
            let is_constant =
                reads == Reads::NOTHING && !is_opaque && !tokens.to_string().contains("self");
            Part { operator, tokens, reads, is_opaque, has_key, is_constant }
        };
        let mut parts = Vec::new();
        if let Some(weight) = written.and_then(|written| written.weight.as_ref()) {
            let mut split =
                operands(weight, |operator| matches!(operator, BinOp::Add(_) | BinOp::Sub(_)));
            if split.len() == 1 {
                split =
                    operands(weight, |operator| matches!(operator, BinOp::Mul(_) | BinOp::Div(_)));
            }
            let whole = part((None, weight.clone()));
            parts = split.into_iter().map(part).collect();
            // Parts gain nothing if the whole can be kept as cheaply as one of them.
            if whole.has_key && parts.iter().any(|part| part.reads == whole.reads) {
                parts = vec![whole];
            }
        }
        let picks = written.iter().flat_map(|written| &written.picks);
        let last_free = rule.picks.iter().rposition(|pick| pick.choice.is_free());
        let last_free = last_free.and_then(|at| name_at(rule.first_pick() + at));
        let slopes = picks.clone().map(|pick| slope(pick.as_ref()?, last_free?)).collect();
        let picks =
            picks.map(|pick| pick.as_ref().map_or(Reads::NOTHING, |pick| reads(pick, &names).0));
        Self { tests, parts, picks: picks.collect(), slopes }
    }

    /// Whether a test may refuse most instances. A comparison of indices is not expected to.
    pub fn is_selective(&self) -> bool {
        let compares =
            |test: &Test| test.reads.places != 0 && test.reads.pieces() == 0 && !test.is_opaque;
        !self.tests.iter().all(compares)
    }

    /// What the weight and the picks read.
    pub fn other_reads(&self) -> Reads {
        let parts = self.parts.iter().map(|part| part.reads);
        parts.chain(self.picks.iter().copied()).fold(Reads::NOTHING, Reads::join)
    }
}
