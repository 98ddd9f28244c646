//! What the syntax of a guard or a pick shows about indices.

use crate::syntax::mention;
use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{BinOp, Expr};
use wrtg_core::__private::{Bounds, Reads};

/// The other side of a comparison with an index, such as `item.0 <= room`.
pub struct Bound {
    pub reads: Reads,
    /// Whether the index is to be the greater side.
    pub is_lower: bool,
}

/// A comparison of an index with something else.
pub struct Comparison {
    operator: BinOp,
    other: Expr,
    is_index_left: bool,
}

/// Whether an expression is just this name.
fn is_name(expression: &Expr, name: &Ident) -> bool {
    syn::parse2::<Ident>(expression.to_token_stream()).is_ok_and(|own| own.unraw() == name.unraw())
}

impl Comparison {
    /// The comparison that a test is, if one of its sides is the `index`.
    pub fn of(test: &TokenStream, index: &Ident) -> Option<Self> {
        let Ok(Expr::Binary(binary)) = syn::parse2(test.clone()) else { return None };
        let (other, is_index_left) =
            match (is_name(&binary.left, index), is_name(&binary.right, index)) {
                (true, false) => (*binary.right, true),
                (false, true) => (*binary.left, false),
                _ => return None,
            };
        Some(Self { operator: binary.op, other, is_index_left })
    }

    /// Whether the index is to be the greater side, and whether the sides may be equal.
    fn order(&self) -> Option<(bool, bool)> {
        let (is_less, admits_equal) = match self.operator {
            BinOp::Lt(_) => (true, false),
            BinOp::Le(_) => (true, true),
            BinOp::Gt(_) => (false, false),
            BinOp::Ge(_) => (false, true),
            _ => return None,
        };
        Some((is_less != self.is_index_left, admits_equal))
    }

    /// The bound that it sets on the index. `reads` tells what an expression reads.
    pub fn bound(&self, reads: impl Fn(&TokenStream) -> Reads) -> Option<Bound> {
        let (is_lower, _) = self.order()?;
        Some(Bound { reads: reads(&self.other.to_token_stream()), is_lower })
    }

    /// The indices for which it holds, if the other side is a literal and they are one range.
    pub fn fixed(&self) -> Option<Bounds> {
        let at_least = |min: usize| Bounds { min, ..Bounds::ANY };
        let literal: syn::LitInt = syn::parse2(self.other.to_token_stream()).ok()?;
        let number = literal.base10_parse::<usize>().ok().filter(|&number| number < 1 << 30)?;
        match (self.operator, self.order()) {
            (BinOp::Eq(_), _) => Some(Bounds::exactly(number)),
            (BinOp::Ne(_), _) if number == 0 => Some(at_least(1)),
            (_, Some((true, admits_equal))) => Some(at_least(number + usize::from(!admits_equal))),
            (_, Some((false, admits_equal))) => {
                Some(Bounds { min: 0, max: number.checked_sub(usize::from(!admits_equal))? })
            }
            _ => None,
        }
    }
}

/// What an expression grows by when `name` grows by one, if it only adds or subtracts that, once.
pub fn slope(expression: &TokenStream, name: &Ident) -> Option<i8> {
    fn of(expression: &Expr, name: &Ident) -> Option<i8> {
        let (left, right, sign) = match expression {
            _ if is_name(expression, name) => return Some(1),
            Expr::Paren(inner) => return of(&inner.expr, name),
            Expr::Group(inner) => return of(&inner.expr, name),
            Expr::Binary(it) if matches!(it.op, BinOp::Add(_)) => (&*it.left, &*it.right, 1),
            Expr::Binary(it) if matches!(it.op, BinOp::Sub(_)) => (&*it.left, &*it.right, -1),
            Expr::MethodCall(call) if call.args.len() == 1 => match &*call.method.to_string() {
                "wrapping_add" => (&*call.receiver, &call.args[0], 1),
                "wrapping_sub" => (&*call.receiver, &call.args[0], -1),
                _ => return None,
            },
            _ => return None,
        };
        match [left, right].map(|side| mention(&side.to_token_stream(), name).is_some()) {
            [true, false] => of(left, name),
            [false, true] => Some(sign * of(right, name)?),
            _ => None,
        }
    }
    of(&syn::parse2(expression.clone()).ok()?, name)
}

#[cfg(test)]
mod tests {
    use super::*;
    use quote::format_ident;

    #[test]
    fn a_comparison_with_a_literal_gives_a_range() {
        let range = |min, max| Some(Bounds { min, max });
        let cases = [
            ("k == 3", range(3, 3)),
            ("0 != k", range(1, usize::MAX)),
            ("k > 2", range(3, usize::MAX)),
            ("2 >= k", range(0, 2)),
            ("k < 2", range(0, 1)),
            ("k < 0", None),
            ("k != 1", None),
            ("k + 1", None),
            ("k == n", None),
            ("j == 0", None),
        ];
        for (text, expected) in cases {
            let comparison = Comparison::of(&text.parse().unwrap(), &format_ident!("k"));
            assert_eq!(comparison.and_then(|it| it.fixed()), expected, "{text}");
        }
    }

    #[test]
    fn a_slope_is_one_or_minus_one() {
        let cases = [
            ("n - 1 - x", Some(-1)),
            ("n - (3 - x)", Some(1)),
            ("x.wrapping_sub(self.x)", Some(1)),
            ("x + x", None),
            ("2 * x", None),
            ("n - next[x]", None),
            ("n", None),
        ];
        for (text, expected) in cases {
            assert_eq!(slope(&text.parse().unwrap(), &format_ident!("x")), expected, "{text}");
        }
    }
}
