//! Finding the terms of an arm: the parts that an engine may compute ahead of its loop.
//!
//! A term runs whenever its arm does, so the search enters no branch and nothing behind `&&` or
//! `||`. It names no local of the arm. Whether a parameter is an answer is known only if the
//! grammar stands in the same invocation; otherwise the core sorts that out.

use super::uses::{BoundNames, Parameters, bit, each_name};
use proc_macro2::Ident;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, Pat, Stmt, UnOp};
use wrtg_core::__private::{MOST_TERMS, Uses, WrittenTerm, operator_hash};

/// Methods that take an instruction or two, and borrow nothing from their receiver.
const CHEAP: [&str; 12] = [
    "abs",
    "abs_diff",
    "clone",
    "end",
    "into",
    "is_empty",
    "len",
    "start",
    "saturating_add",
    "saturating_sub",
    "wrapping_add",
    "wrapping_sub",
];

/// Further methods that borrow nothing from their receiver.
const NUMERIC: [&str; 16] = [
    "ceil",
    "count",
    "count_ones",
    "exp",
    "floor",
    "ln",
    "log10",
    "log2",
    "pow",
    "powf",
    "powi",
    "product",
    "round",
    "signum",
    "sqrt",
    "sum",
];

/// Methods that give back their receiver or an argument, or what those hold.
const CHOOSING: [&str; 5] = ["clamp", "max", "min", "unwrap", "unwrap_or"];

/// A search through one arm.
pub struct Search<'s> {
    pub parameters: &'s Parameters,
    /// The parameters that are known to be answers.
    pub answers: u64,
    /// The terms of the whole algebra so far.
    pub terms: &'s mut Vec<WrittenTerm>,
    /// What to put in place of the term with this number.
    pub replace: &'s mut dyn FnMut(usize, Expr, Expr) -> Expr,
}

/// Where an expression stands.
#[derive(Clone, Copy)]
struct ExprContext<'p> {
    /// Whether it is copied or moved there. Otherwise a place such as `rows[a]` is only borrowed.
    is_by_value: bool,
    /// The terms around it, and what the innermost of them uses.
    within: u64,
    outer: Option<Uses>,
    /// The names that the arm binds.
    locals: &'p [Ident],
}

impl Search<'_> {
    /// Replaces the terms in `body`. `replace` gets each as it was written, and with the terms
    /// inside it replaced.
    pub fn arm(&mut self, body: &mut Expr) {
        let mut locals = BoundNames::default();
        locals.visit_expr_mut(body);
        if !Traits::of(body).is_opaque && self.parameters.hidden == 0 {
            self.visit(
                body,
                ExprContext { is_by_value: true, within: 0, outer: None, locals: &locals.names },
            );
        }
    }

    fn visit(&mut self, expression: &mut Expr, position: ExprContext<'_>) {
        let Some(term) = self.term(expression, position) else {
            return self.visit_parts(expression, position);
        };
        let (number, written) = (self.terms.len(), expression.clone());
        self.terms.push(term);
        let within = position.within | bit(number);
        self.visit_parts(expression, ExprContext { within, outer: Some(term.uses), ..position });
        let inner = std::mem::replace(expression, Expr::PLACEHOLDER);
        *expression = (self.replace)(number, written, inner);
    }

    /// Visits the parts of an expression that run whenever it does.
    fn visit_parts(&mut self, expression: &mut Expr, position: ExprContext<'_>) {
        let mut parts: Vec<(&mut Expr, bool)> = Vec::new();
        let by_value = |part| (part, true);
        match expression {
            Expr::Paren(it) => parts.push((&mut it.expr, position.is_by_value)),
            Expr::Binary(it) => {
                let is_by_value = !is_comparison(&it.op);
                parts.push((&mut it.left, is_by_value));
                if !matches!(it.op, BinOp::And(_) | BinOp::Or(_)) {
                    parts.push((&mut it.right, is_by_value));
                }
            }
            Expr::Unary(it) => parts.push((&mut it.expr, !matches!(it.op, UnOp::Deref(_)))),
            Expr::Cast(it) => parts.push((&mut it.expr, true)),
            Expr::Call(it) => parts.extend(it.args.iter_mut().map(by_value)),
            Expr::MethodCall(it) => {
                parts.push((&mut it.receiver, false));
                parts.extend(it.args.iter_mut().map(by_value));
            }
            Expr::Index(it) => parts.extend([(&mut *it.expr, false), (&mut *it.index, true)]),
            Expr::Field(it) => parts.push((&mut it.base, false)),
            Expr::Tuple(it) => parts.extend(it.elems.iter_mut().map(by_value)),
            Expr::Array(it) => parts.extend(it.elems.iter_mut().map(by_value)),
            Expr::Struct(it) => {
                parts.extend(it.fields.iter_mut().map(|field| (&mut field.expr, true)))
            }
            Expr::If(it) => parts.push((&mut it.cond, true)),
            Expr::Match(it) => parts.push((&mut it.expr, false)),
            Expr::Block(it) => parts.extend(it.block.stmts.iter_mut().filter_map(statement)),
            _ => {}
        }
        for (part, is_by_value) in parts {
            self.visit(part, ExprContext { is_by_value, ..position });
        }
    }

    /// The expression as a term, if it can be one and is worth being one.
    fn term(&self, expression: &mut Expr, position: ExprContext<'_>) -> Option<WrittenTerm> {
        let may_be_number = match &*expression {
            Expr::Call(call) => !is_constructor(&call.func),
            Expr::If(it) => it.else_branch.is_some(),
            Expr::Binary(_) | Expr::Cast(_) | Expr::Match(_) | Expr::MethodCall(_) => true,
            Expr::Unary(it) if !matches!(it.op, UnOp::Deref(_)) => true,
            Expr::Unary(_) | Expr::Index(_) | Expr::Field(_) => position.is_by_value,
            _ => false,
        };
        if !may_be_number || self.terms.len() == MOST_TERMS || may_borrow_temporary(expression) {
            return None;
        }
        let (tokens, traits) = (expression.to_token_stream(), Traits::of(expression));
        let (uses, mut names_local) = (self.parameters.uses(&tokens), false);
        each_name(&tokens, &mut |name, _| names_local |= position.locals.contains(&name.unraw()));
        let changing = self.answers | self.parameters.that(|bound| bound.is_mutable);
        // Within a term, only a part that depends on less can be computed less often.
        let is_worthwhile = (traits.is_costly || traits.is_awkward) && position.outer != Some(uses);
        let is_free = !names_local && uses.named & changing == 0 && !is_binding(expression);
        let text = if is_lookup(expression) { operator_hash(&tokens.to_string()) | 1 } else { 0 };
        let term = WrittenTerm {
            uses,
            is_costly: traits.is_costly,
            is_indexed: traits.is_indexed,
            within: position.within,
            text,
        };
        (is_worthwhile && is_free).then_some(term)
    }
}

/// Whether an expression is a name with fields and indices, so that its arm has no say in its type.
fn is_lookup(expression: &Expr) -> bool {
    match expression {
        Expr::Index(it) => is_lookup(&it.expr),
        Expr::Field(it) => is_lookup(&it.base),
        other => matches!(other, Expr::Path(_)),
    }
}

/// The expression of a statement, and whether it is used by value.
fn statement(statement: &mut Stmt) -> Option<(&mut Expr, bool)> {
    match statement {
        Stmt::Local(local) => {
            let pattern = if let Pat::Type(typed) = &local.pat { &typed.pat } else { &local.pat };
            let is_by_value = matches!(pattern, Pat::Ident(name) if name.by_ref.is_none());
            Some((&mut local.init.as_mut()?.expr, is_by_value))
        }
        Stmt::Expr(tail, None) => Some((tail, true)),
        _ => None,
    }
}

/// Whether it is a condition with `let`, which may stand only after `if`.
fn is_binding(expression: &Expr) -> bool {
    match expression {
        Expr::Binary(it) => is_binding(&it.left) || is_binding(&it.right),
        _ => matches!(expression, Expr::Let(_)),
    }
}

fn is_comparison(operator: &BinOp) -> bool {
    use BinOp::{Eq, Ge, Gt, Le, Lt, Ne};
    matches!(operator, Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_))
}

/// Whether it is `+=` or the like.
fn is_assignment(operator: &BinOp) -> bool {
    !is_comparison(operator) && operator.to_token_stream().to_string().ends_with('=')
}

/// Whether a function is called like a type, or `new`.
fn is_constructor(function: &Expr) -> bool {
    let Expr::Path(path) = function else { return false };
    let name = path.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
    name == "new" || name.starts_with(char::is_uppercase)
}

/// Whether it names memory that is there already, rather than making a value.
fn is_place(expression: &Expr) -> bool {
    match expression {
        Expr::Path(_) | Expr::Lit(_) => true,
        Expr::Paren(it) => is_place(&it.expr),
        Expr::Field(it) => is_place(&it.base),
        Expr::Index(it) => is_place(&it.expr),
        Expr::Unary(it) => matches!(it.op, UnOp::Deref(_)) && is_place(&it.expr),
        _ => false,
    }
}

/// Whether its value may refer to one of its temporaries, as that of `name(x).as_str()` does. In
/// the branch that a term is put into, those would be dropped too early.
fn may_borrow_temporary(expression: &Expr) -> bool {
    match expression {
        Expr::Path(_) | Expr::Lit(_) | Expr::Binary(_) | Expr::Range(_) => false,
        Expr::If(_) | Expr::Match(_) => false,
        Expr::Paren(it) => may_borrow_temporary(&it.expr),
        Expr::Cast(it) => !matches!(*it.ty, syn::Type::Path(_)) && may_borrow_temporary(&it.expr),
        Expr::Unary(it) => matches!(it.op, UnOp::Deref(_)) && may_borrow_temporary(&it.expr),
        Expr::Field(it) => may_borrow_temporary(&it.base),
        Expr::Index(it) => may_borrow_temporary(&it.expr),
        Expr::Reference(it) => !is_place(&it.expr),
        Expr::Tuple(it) => it.elems.iter().any(may_borrow_temporary),
        Expr::Array(it) => it.elems.iter().any(may_borrow_temporary),
        Expr::Call(it) => it.args.iter().any(may_borrow_temporary),
        Expr::MethodCall(it) => {
            let is_among = |names: &[&str]| names.iter().any(|name| it.method == name);
            if is_among(&NUMERIC)
                || (is_among(&CHEAP) && it.method != "clone" && it.method != "into")
            {
                return false;
            }
            let is_moved = is_among(&CHOOSING) || is_among(&CHEAP) || it.method == "track";
            (!is_moved && !is_place(&it.receiver))
                || may_borrow_temporary(&it.receiver)
                || it.args.iter().any(may_borrow_temporary)
        }
        _ => true,
    }
}

/// What an expression holds.
#[derive(Default)]
struct Traits {
    /// Something that hides when its parts run, or what their names mean.
    is_opaque: bool,
    /// An index, a call or a division.
    is_costly: bool,
    /// An index.
    is_indexed: bool,
    /// An `if`, a `match` or a field of a parameter: cheap alone, but less so in a vector loop.
    is_awkward: bool,
}

impl Traits {
    fn of(expression: &mut Expr) -> Self {
        let mut traits = Self::default();
        traits.visit_expr_mut(expression);
        traits
    }
}

impl VisitMut for Traits {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        use Expr::*;
        match &*expression {
            Binary(it) if is_assignment(&it.op) => self.is_opaque = true,
            Binary(it) => self.is_costly |= matches!(it.op, BinOp::Div(_) | BinOp::Rem(_)),
            Index(_) => (self.is_costly, self.is_indexed) = (true, true),
            Call(it) => {
                let is_conversion = it.func.to_token_stream().to_string().ends_with(":: from");
                self.is_costly |= !is_conversion && !is_constructor(&it.func);
            }
            MethodCall(it) => {
                let mut cheap = CHEAP.iter().chain(&CHOOSING).chain(&["track"]);
                self.is_costly |= !cheap.any(|name| it.method == name);
            }
            If(_) | Match(_) => self.is_awkward = true,
            Field(it) => {
                self.is_awkward |= matches!(&*it.base, Path(base) if !base.path.is_ident("self"))
            }
            Array(_) | Block(_) | Cast(_) | Let(_) | Lit(_) | Paren(_) | Path(_) | Range(_)
            | Reference(_) | Repeat(_) | Struct(_) | Tuple(_) | Unary(_) => {}
            _ => self.is_opaque = true,
        }
        visit_mut::visit_expr_mut(self, expression);
    }

    fn visit_local_init_mut(&mut self, init: &mut syn::LocalInit) {
        self.is_opaque |= init.diverge.is_some();
        visit_mut::visit_local_init_mut(self, init);
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {
        self.is_opaque = true;
    }

    fn visit_macro_mut(&mut self, _: &mut syn::Macro) {
        self.is_opaque = true;
    }

    fn visit_attribute_mut(&mut self, _: &mut syn::Attribute) {
        self.is_opaque = true;
    }
}
