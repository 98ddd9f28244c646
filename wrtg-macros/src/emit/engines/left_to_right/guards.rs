//! Moving the parts of a guard that look at one token into that token's terminal.
//!
//! A guard is tested when its rule has ended. A terminal is tested before its token is taken, so
//! it rules a parse out earlier, and it serves as lookahead. But it is tested on every token of the
//! input, so only a part that is unlikely to panic on a stranger may move.

use crate::emit::sites::SiteWriter;
use crate::lower::Binding;
use crate::syntax::bound_names;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{BinOp, Expr};
use wrtg_core::__private::left_to_right::Guard;
use wrtg_core::__private::{Piece, PieceSymbol, RuleId};

/// A guard, divided at its `&&`.
pub(super) struct Divided {
    /// The parts that move, each with the number of its terminal in the model.
    pub moved: Vec<(usize, TokenStream)>,
    /// What the others depend on.
    pub rest: Guard,
}

/// What an expression may do on a token that it was not meant for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Risk {
    /// It only compares.
    Nothing,
    /// It calls a function, which is taken for a predicate on all tokens.
    Call,
    /// It indexes, divides, unwraps or the like.
    Panic,
}

pub(super) fn divide(sites: SiteWriter<'_>, rule: RuleId, guard: &TokenStream) -> Divided {
    let pieces = &sites.model.rules[rule].pieces;
    let names: Vec<Vec<Ident>> = pieces.iter().map(|piece| names(sites, rule, piece)).collect();
    let is_tested = |piece: &Piece| match piece.symbol {
        PieceSymbol::Token(id, _) | PieceSymbol::Region(id) => sites.grammar.patterns[id].is_some(),
        PieceSymbol::Child(..) => false,
    };
    let mut divided = Divided { moved: Vec::new(), rest: Guard::Absent };
    for (part, risk) in conjuncts(guard, &names.concat()) {
        let is_seen = |&at: &usize| names[at].iter().any(|name| mentions(&part, name));
        let seen: Vec<usize> = (0..pieces.len()).filter(is_seen).collect();
        if let [only] = seen[..]
            && let PieceSymbol::Token(id, _) = pieces[only].symbol
        {
            // Whether no other test would have kept the part from running on this token.
            let is_first = divided.rest == Guard::Absent
                && divided.moved.iter().all(|moved| moved.0 == id)
                && (0..pieces.len()).all(|at| at == only || !is_tested(&pieces[at]));
            if risk == Risk::Nothing || (risk == Risk::Call && is_first) {
                divided.moved.push((id, part));
                continue;
            }
        }
        let is_at_split = |&at: &usize| pieces[at].start.0.max(pieces[at].end.0) >= 2;
        let sees_split = divided.rest == Guard::Splits || seen.iter().any(is_at_split);
        divided.rest = if sees_split { Guard::Splits } else { Guard::Ends };
    }
    divided
}

/// The names under which a guard sees a piece.
fn names(sites: SiteWriter<'_>, rule: RuleId, piece: &Piece) -> Vec<Ident> {
    let is_it = |binding: Binding| match (piece.symbol, binding) {
        (PieceSymbol::Token(id, _) | PieceSymbol::Region(id), Binding::Terminal(named)) => {
            id == named
        }
        (PieceSymbol::Child(child, _), Binding::Child(named, _)) => child == named,
        _ => false,
    };
    let bindings = sites.grammar.rules[rule].bindings.iter().filter(|binding| is_it(binding.1));
    let pattern = match piece.symbol {
        PieceSymbol::Token(id, _) => sites.grammar.patterns[id].as_ref(),
        _ => None,
    };
    bindings
        .map(|binding| binding.0.clone())
        .chain(pattern.into_iter().flat_map(bound_names))
        .collect()
}

/// Whether a name may be used in `tokens`, if only in a format string.
fn mentions(tokens: &TokenStream, name: &Ident) -> bool {
    tokens.clone().into_iter().any(|token| match token {
        TokenTree::Ident(ident) => ident.unraw() == name.unraw(),
        TokenTree::Group(group) => mentions(&group.stream(), name),
        TokenTree::Literal(text) => {
            let text = text.to_string();
            text.contains('{') && text.contains(&name.unraw().to_string())
        }
        TokenTree::Punct(_) => false,
    })
}

/// The operands of a chain of `&&`, from left to right.
fn conjuncts(guard: &TokenStream, names: &[Ident]) -> Vec<(TokenStream, Risk)> {
    let Ok(whole) = syn::parse2::<Expr>(guard.clone()) else {
        return vec![(guard.clone(), Risk::Panic)];
    };
    let (mut open, mut found) = (vec![whole], Vec::new());
    while let Some(part) = open.pop() {
        match part {
            Expr::Binary(pair) if matches!(pair.op, BinOp::And(_)) => {
                open.extend([*pair.right, *pair.left]);
            }
            // A lone `||` binds less tightly than the `&&` that joins the parts again.
            Expr::Binary(ref pair) if matches!(pair.op, BinOp::Or(_)) => {
                found.push((quote::quote!((#part)), risk(&part, names)));
            }
            _ => found.push((part.to_token_stream(), risk(&part, names))),
        }
    }
    found
}

/// The risk of an expression in a rule that binds these `names`.
fn risk(expression: &Expr, names: &[Ident]) -> Risk {
    let risk = |inner: &Expr| risk(inner, names);
    let is_unbound = |name: &Ident| {
        name != "self" && !names.contains(name) && name.to_string().starts_with(char::is_lowercase)
    };
    let worst =
        |least: Risk, all: &mut dyn Iterator<Item = &Expr>| all.map(risk).fold(least, Risk::max);
    match expression {
        // It is likely misspelt, and a copy of the guard would repeat the compiler's error.
        Expr::Path(path) if path.path.get_ident().is_some_and(is_unbound) => Risk::Panic,
        Expr::Lit(_) | Expr::Path(_) => Risk::Nothing,
        Expr::Paren(inner) => risk(&inner.expr),
        Expr::Group(inner) => risk(&inner.expr),
        Expr::Cast(inner) => risk(&inner.expr),
        Expr::Reference(inner) => risk(&inner.expr),
        Expr::Field(inner) => risk(&inner.base),
        Expr::Unary(inner) if !matches!(inner.op, syn::UnOp::Neg(_)) => risk(&inner.expr),
        Expr::Array(array) => worst(Risk::Nothing, &mut array.elems.iter()),
        Expr::Range(range) => {
            worst(Risk::Nothing, &mut range.start.iter().chain(&range.end).map(|end| &**end))
        }
        Expr::Binary(pair) => match pair.op {
            BinOp::Eq(_)
            | BinOp::Ne(_)
            | BinOp::Lt(_)
            | BinOp::Le(_)
            | BinOp::Gt(_)
            | BinOp::Ge(_)
            | BinOp::And(_)
            | BinOp::Or(_) => risk(&pair.left).max(risk(&pair.right)),
            _ => Risk::Panic,
        },
        Expr::Macro(call) => {
            super::overlap::matches_macro(&call.mac).map_or(Risk::Panic, |found| risk(&found.0))
        }
        Expr::Call(call) => worst(Risk::Call, &mut call.args.iter()),
        Expr::MethodCall(call) => {
            let name = call.method.to_string();
            let least = match &*name {
                _ if name.starts_with("unwrap") || name.starts_with("expect") => Risk::Panic,
                _ if name.starts_with("is_") && call.args.is_empty() => Risk::Nothing,
                "contains" | "starts_with" | "ends_with" => Risk::Nothing,
                _ => Risk::Call,
            };
            worst(least, &mut call.args.iter().chain([&*call.receiver]))
        }
        _ => Risk::Panic,
    }
}
