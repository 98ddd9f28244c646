//! Reading, at the top of an operator, guard or weight, the fields that its branches use.
//!
//! The optimiser turns `if a == b { self.hit } else { self.miss }` into one load through a chosen
//! address, and leaves that of `if a == b { self.hit } else { 0 }` in its branch. A loop around
//! either does not vectorise. With the fields in locals it does, if the optimiser is kept from
//! moving their loads back.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, Member, Stmt, UnOp};

const NUMBERS: [&str; 14] = [
    "i8", "i16", "i32", "i64", "isize", "u8", "u16", "u32", "u64", "usize", "f32", "f64", "bool",
    "char",
];

/// `body` with locals in place of those fields, which are set before it. The body is an expression
/// or the inside of a block.
pub fn read_early(context: &super::Context<'_>, body: TokenStream) -> TokenStream {
    let Ok(mut block) = syn::parse2::<syn::Block>(quote!({ #body })) else { return body };
    let mut reader =
        FieldRewriter { fields: &context.header.fields, is_in_branch: false, read: Vec::new() };
    reader.visit_block_mut(&mut block);
    // Under `#[cfg]`, a branch may name a field that is not there.
    if reader.read.is_empty() || has_condition(&mut block) {
        return body;
    }
    let (p, statements) = (&context.p, block.stmts);
    let locals = (0..reader.read.len()).map(local);
    let (fields, receiver) = (&reader.read, reader.read[0].clone().into_iter().next());
    quote!({ #(let #locals = #fields;)* #p::keep_reads_above(#receiver); #(#statements)* })
}

fn local(at: usize) -> Ident {
    super::local(&format!("field{at}"))
}

fn has_condition(block: &mut syn::Block) -> bool {
    struct Finder(bool);

    impl VisitMut for Finder {
        fn visit_attribute_mut(&mut self, attribute: &mut syn::Attribute) {
            self.0 |= attribute.path().is_ident("cfg");
        }
    }

    let mut finder = Finder(false);
    finder.visit_block_mut(block);
    finder.0
}

/// Replaces the fields in branches that are known to be `Copy`.
struct FieldRewriter<'r> {
    fields: &'r syn::Fields,
    is_in_branch: bool,
    /// Each of them once.
    read: Vec<TokenStream>,
}

/// The first field in a path such as `self.scores.hit`, and how many fields the path has.
fn field_path(expression: &Expr) -> Option<(&Member, usize)> {
    let Expr::Field(field) = expression else { return None };
    match &*field.base {
        Expr::Path(base) if base.path.is_ident("self") => Some((&field.member, 1)),
        base => field_path(base).map(|(first, depth)| (first, depth + 1)),
    }
}

impl FieldRewriter<'_> {
    /// Whether `expression` is a field that is declared as a number.
    fn is_number(&self, expression: &Expr) -> bool {
        let Some((Member::Named(name), 1)) = field_path(expression) else { return false };
        self.fields.iter().any(|field| {
            field.ident.as_ref() == Some(name)
                && NUMBERS.contains(&&*field.ty.to_token_stream().to_string())
        })
    }

    /// Visits an expression that is used by value. A field of `&self` that stands so is `Copy`,
    /// unless it is a `&mut`, which is borrowed anew.
    fn visit_value(&mut self, expression: &mut Expr) {
        let is_lent = |field: &syn::Field| matches!(&field.ty, syn::Type::Reference(it) if it.mutability.is_some());
        match field_path(expression) {
            Some(_) if self.is_in_branch && !self.fields.iter().any(is_lent) => {
                self.replace(expression)
            }
            _ => self.visit_expr_mut(expression),
        }
    }

    fn replace(&mut self, expression: &mut Expr) {
        let text = expression.to_token_stream().to_string();
        let at = self.read.iter().position(|read| read.to_string() == text).unwrap_or_else(|| {
            self.read.push(expression.to_token_stream());
            self.read.len() - 1
        });
        let mut local = local(at);
        local.set_span(local.span().located_at(expression.span()));
        *expression = Expr::Verbatim(local.into_token_stream());
    }

    fn in_branch(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.is_in_branch, true);
        visit(self);
        self.is_in_branch = outer;
    }
}

impl VisitMut for FieldRewriter<'_> {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        match expression {
            _ if self.is_in_branch && self.is_number(expression) => self.replace(expression),
            // What these do with a field may need the field itself, or may be done later.
            Expr::Async(_) | Expr::Closure(_) | Expr::RawAddr(_) | Expr::Unsafe(_) => {}
            Expr::Reference(it) if field_path(&it.expr).is_some() => {}
            Expr::If(it) => {
                self.visit_expr_mut(&mut it.cond);
                self.in_branch(|reader| {
                    reader.visit_block_mut(&mut it.then_branch);
                    it.else_branch.iter_mut().for_each(|branch| reader.visit_value(&mut branch.1));
                });
            }
            Expr::Match(it) => {
                self.visit_expr_mut(&mut it.expr);
                self.in_branch(|reader| {
                    it.arms.iter_mut().for_each(|arm| reader.visit_value(&mut arm.body))
                });
            }
            Expr::Binary(it) if matches!(it.op, BinOp::And(_) | BinOp::Or(_)) => {
                self.visit_expr_mut(&mut it.left);
                self.in_branch(|reader| reader.visit_expr_mut(&mut it.right));
            }
            Expr::Binary(it)
                if matches!(
                    it.op,
                    BinOp::Add(_) | BinOp::Sub(_) | BinOp::Mul(_) | BinOp::Div(_)
                ) =>
            {
                self.visit_value(&mut it.left);
                self.visit_value(&mut it.right);
            }
            Expr::Unary(it) if matches!(it.op, UnOp::Neg(_)) => self.visit_value(&mut it.expr),
            _ => visit_mut::visit_expr_mut(self, expression),
        }
    }

    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        match statement {
            Stmt::Expr(tail, None) => self.visit_value(tail),
            // A function in here has another `self`.
            Stmt::Item(_) => {}
            _ => visit_mut::visit_stmt_mut(self, statement),
        }
    }
}
