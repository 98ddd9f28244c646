//! Whether two terminals can match one token, as far as their syntax tells.
//!
//! The answer only decides whether a second engine is compiled, and what `explain()` says. Paths
//! that end differently are taken for different variants; if two constants are equal after all,
//! the parse is still right.

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::{BinOp, Expr, Lit, Pat};

/// The values that a pattern allows.
enum Values {
    Unknown,
    /// Numbers, bytes or characters, with both ends.
    Range(i128, i128),
    /// A string, or a variant with what is known of its fields.
    Named(String, Vec<(String, Values)>),
    Either(Vec<Values>),
}

/// The tokens that are in all of `within`, and in none of `outside`.
#[derive(Default)]
pub(super) struct TokenSet {
    within: Vec<Values>,
    outside: Vec<Values>,
}

/// The scrutinee and the pattern of `matches!(scrutinee, pattern)`.
pub(super) fn matches_macro(call: &syn::Macro) -> Option<(Expr, Pat)> {
    let arguments = |input: ParseStream<'_>| {
        let scrutinee = input.parse()?;
        input.parse::<syn::Token![,]>()?;
        Ok((scrutinee, Pat::parse_multi_with_leading_vert(input)?))
    };
    call.path.is_ident("matches").then(|| call.parse_body_with(arguments).ok())?
}

impl TokenSet {
    /// The tokens that fit a pattern and `conditions`, which know the token by these `names`.
    pub fn of(pattern: Option<&TokenStream>, names: &[Ident], conditions: &[TokenStream]) -> Self {
        let read = |tokens: &TokenStream| {
            let pattern = Pat::parse_multi_with_leading_vert.parse2(tokens.clone());
            pattern.map_or(Values::Unknown, |pattern| Values::of(&pattern))
        };
        let is_token = |found: &Expr| matches!(found, Expr::Path(found) if names.iter().any(|name| found.path.is_ident(name)));
        let mut set = Self { within: pattern.map(read).into_iter().collect(), ..Self::default() };
        for condition in conditions.iter().filter_map(|tokens| syn::parse2(tokens.clone()).ok()) {
            let (condition, holds) = match condition {
                Expr::Unary(not) if matches!(not.op, syn::UnOp::Not(_)) => (*not.expr, false),
                other => (other, true),
            };
            let (values, is_within) = match condition {
                Expr::Binary(pair) if is_token(&pair.left) => match pair.op {
                    BinOp::Eq(_) => (read(&pair.right.to_token_stream()), holds),
                    BinOp::Ne(_) => (read(&pair.right.to_token_stream()), !holds),
                    _ => continue,
                },
                Expr::Macro(call) => match matches_macro(&call.mac) {
                    Some((found, pattern)) if is_token(&found) => (Values::of(&pattern), holds),
                    _ => continue,
                },
                _ => continue,
            };
            if is_within { &mut set.within } else { &mut set.outside }.push(values);
        }
        set
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let is_excluded = |a: &Self, b: &Self| a.within.iter().any(|a| a.is_among(&b.outside));
        self.within.iter().all(|a| other.within.iter().all(|b| a.overlaps(b)))
            && !is_excluded(self, other)
            && !is_excluded(other, self)
    }
}

fn number(literal: &Lit) -> Option<i128> {
    match literal {
        Lit::Char(found) => Some(u32::from(found.value()).into()),
        Lit::Byte(found) => Some(found.value().into()),
        Lit::Int(found) => found.base10_parse().ok(),
        Lit::Bool(found) => Some(found.value.into()),
        _ => None,
    }
}

impl Values {
    fn of(pattern: &Pat) -> Self {
        let named = |path: &syn::Path, fields| {
            Self::Named(path.segments.last().to_token_stream().to_string(), fields)
        };
        // The fields after a `..` have no known number.
        let numbered = |fields: &mut dyn Iterator<Item = &Pat>| {
            let known = fields.take_while(|field| !matches!(field, Pat::Rest(_))).enumerate();
            known.map(|(at, field)| (at.to_string(), Self::of(field))).collect()
        };
        match pattern {
            Pat::Or(or) => Self::Either(or.cases.iter().map(Self::of).collect()),
            Pat::Paren(inner) => Self::of(&inner.pat),
            Pat::Reference(inner) => Self::of(&inner.pat),
            Pat::Ident(name) => name.subpat.as_ref().map_or(Self::Unknown, |sub| Self::of(&sub.1)),
            Pat::Lit(literal) => match (&literal.lit, number(&literal.lit)) {
                (_, Some(value)) => Self::Range(value, value),
                (Lit::Str(text), _) => Self::Named(text.value(), Vec::new()),
                _ => Self::Unknown,
            },
            Pat::Range(range) => {
                let end = |end: &Option<Box<Expr>>, open: i128| match end.as_deref() {
                    None => Some(open),
                    Some(Expr::Lit(literal)) => number(&literal.lit),
                    Some(_) => None,
                };
                let is_half_open = matches!(range.limits, syn::RangeLimits::HalfOpen(_));
                match (end(&range.start, i128::MIN), end(&range.end, i128::MAX)) {
                    (Some(low), Some(high)) => {
                        Self::Range(low, high.saturating_sub(is_half_open.into()))
                    }
                    _ => Self::Unknown,
                }
            }
            Pat::Path(unit) => named(&unit.path, Vec::new()),
            Pat::TupleStruct(tuple) => named(&tuple.path, numbered(&mut tuple.elems.iter())),
            Pat::Tuple(tuple) => Self::Named(String::new(), numbered(&mut tuple.elems.iter())),
            Pat::Struct(record) => {
                let field = |field: &syn::FieldPat| {
                    (field.member.to_token_stream().to_string(), Self::of(&field.pat))
                };
                named(&record.path, record.fields.iter().map(field).collect())
            }
            _ => Self::Unknown,
        }
    }

    fn overlaps(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Either(cases), other) | (other, Self::Either(cases)) => {
                cases.iter().any(|case| case.overlaps(other))
            }
            (Self::Range(low, high), Self::Range(first, last)) => low <= last && first <= high,
            (Self::Named(name, fields), Self::Named(other, others)) => {
                let agrees = |(field, values): &(String, Self)| {
                    others.iter().all(|other| other.0 != *field || values.overlaps(&other.1))
                };
                name == other && fields.iter().all(agrees)
            }
            _ => true,
        }
    }

    /// Whether each value is known to be in one of `others`.
    fn is_among(&self, others: &[Self]) -> bool {
        match self {
            Self::Either(cases) => cases.iter().all(|case| case.is_among(others)),
            _ => others.iter().any(|other| match (self, other) {
                (_, Self::Either(cases)) => self.is_among(cases),
                (Self::Range(low, high), Self::Range(first, last)) => first <= low && high <= last,
                (Self::Named(name, _), Self::Named(other, fields)) => {
                    name == other && fields.is_empty()
                }
                _ => false,
            }),
        }
    }
}
