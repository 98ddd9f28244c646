//! Recognising an index that is one of the left side's, plus or minus something.

use crate::syntax::mention;
use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{BinOp, Expr};
use wrtg_core::__private::Shift;

/// The shift, if `expression` is `name` plus or minus terms that do not mention it.
pub(super) fn offset(expression: &TokenStream, name: &Ident) -> Option<Shift> {
    shift(&syn::parse2(expression.clone()).ok()?, name)
}

fn shift(expression: &Expr, name: &Ident) -> Option<Shift> {
    let has_name = |term: &Expr| mention(&term.to_token_stream(), name).is_some();
    // What holds the name, the other term, whether that is added, and whether that may wrap.
    let (base, term, is_added, wraps) = match expression {
        Expr::Path(path) => {
            return (path.path.get_ident()?.unraw() == name.unraw()).then_some(Shift::By(0));
        }
        Expr::Paren(inner) => return shift(&inner.expr, name),
        Expr::Group(inner) => return shift(&inner.expr, name),
        Expr::Binary(sum) => match sum.op {
            BinOp::Add(_) if has_name(&sum.right) => (&*sum.right, &*sum.left, true, false),
            BinOp::Add(_) => (&*sum.left, &*sum.right, true, false),
            BinOp::Sub(_) => (&*sum.left, &*sum.right, false, false),
            _ => return None,
        },
        Expr::MethodCall(call) if call.args.len() == 1 => match &*call.method.to_string() {
            "wrapping_add" => (&*call.receiver, &call.args[0], true, true),
            "wrapping_sub" => (&*call.receiver, &call.args[0], false, true),
            _ => return None,
        },
        _ => return None,
    };
    if has_name(term) {
        return None;
    }
    let step = match (literal(term), is_added) {
        (Some(number), true) => Shift::By(number),
        (Some(number), false) => Shift::By(-number),
        // Wrapping is how one adds a number that may be negative.
        (None, _) if wraps => Shift::Unknown,
        (None, true) => Shift::Up,
        (None, false) => Shift::Down,
    };
    Some(then(shift(base, name)?, step))
}

/// The value of a literal that is small enough for sums of it to fit an `isize` on any target.
fn literal(term: &Expr) -> Option<isize> {
    let number: syn::LitInt = syn::parse2(term.to_token_stream()).ok()?;
    number.base10_parse().ok().filter(|number| (0..1 << 20).contains(number))
}

/// One shift after another.
fn then(first: Shift, second: Shift) -> Shift {
    match (first, second) {
        (Shift::By(a), Shift::By(b)) => Shift::By(a + b),
        (Shift::By(0), other) | (other, Shift::By(0)) => other,
        (Shift::Down | Shift::By(..0), Shift::Down | Shift::By(..0)) => Shift::Down,
        (Shift::Up | Shift::By(1..), Shift::Up | Shift::By(1..)) => Shift::Up,
        _ => Shift::Unknown,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_are_recognised_with_their_sign() {
        let cases = [
            ("k + 1", Some(Shift::By(1))),
            ("(2 + k).wrapping_sub(5)", Some(Shift::By(-3))),
            ("k - item.k - 1", Some(Shift::Down)),
            ("w * 2 + k", Some(Shift::Up)),
            ("k + 1 - w", Some(Shift::Unknown)),
            ("k.wrapping_add(step as usize)", Some(Shift::Unknown)),
            ("w - k", None),
            ("k + k", None),
            ("k - k % 2", None),
            ("k - format!(\"{k}\").len()", None),
            ("j + 1", None),
        ];
        for (text, expected) in cases {
            assert_eq!(
                offset(&text.parse().unwrap(), &quote::format_ident!("k")),
                expected,
                "{text}"
            );
        }
    }
}
