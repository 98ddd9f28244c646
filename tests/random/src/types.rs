//! The types that the generated algebras and languages use.

use std::marker::PhantomData;
use std::sync::Arc;
use wrtg::{Error, Objective, Region};
use wrtg_oracle::operators::region;

/// What the oracle's operators see of an argument.
pub trait Code {
    fn code(&self) -> u32;
}

macro_rules! codes {
    ($($kind:ty => |$this:ident| $code:expr,)*) => {$(
        impl Code for $kind {
            #[inline(always)]
            fn code(&self) -> u32 {
                let $this = self;
                $code
            }
        }
    )*};
}

codes! {
    u8 => |token| u32::from(*token),
    char => |token| u32::from(*token) % 4,
    u32 => |answer| *answer,
    u64 => |answer| *answer as u32,
    usize => |index| *index as u32,
    Owned => |answer| answer.0,
    Region<'_, [u8]> => |tokens| {
        let [first, last] = [tokens.first(), tokens.last()].map(|token| token.map_or(0, Code::code));
        region(tokens.start(), tokens.end(), first, last)
    },
    Region<'_, str> => |text| {
        let last = text.as_str().chars().next_back().as_ref().map_or(0, Code::code);
        region(text.start(), text.end(), text.first().map_or(0, Code::code), last)
    },
}

/// An answer that must be dropped, and exactly once: its `Arc` counts those that are alive.
#[derive(Clone, Debug, PartialEq)]
pub struct Owned(pub u32, pub Arc<()>);

/// The objective that adds modulo 2³².
pub struct Wrapping<T>(PhantomData<T>);

macro_rules! wrapping {
    ($($kind:ty => |$a:ident, $b:ident| $sum:expr,)*) => {$(
        impl Objective for Wrapping<$kind> {
            type Answer = $kind;
            type Value = $kind;
            type Output = Option<u32>;

            #[inline(always)]
            fn unit(answer: $kind) -> $kind {
                answer
            }

            #[inline(always)]
            fn plus($a: $kind, $b: $kind) -> $kind {
                $sum
            }

            #[inline(always)]
            fn for_each(value: &$kind, mut visit: impl FnMut(&$kind)) {
                visit(value);
            }

            fn finish(value: Option<$kind>) -> Result<Option<u32>, Error> {
                Ok(value.as_ref().map(Code::code))
            }
        }
    )*};
}

wrapping! {
    u32 => |a, b| a.wrapping_add(b),
    u64 => |a, b| a.wrapping_add(b),
    Owned => |a, b| Owned(a.0.wrapping_add(b.0), b.1),
}

/// The oracle's language of numbers, by its seed.
pub struct Numbers(pub u32);
