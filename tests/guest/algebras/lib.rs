//! Algebras for another crate's grammars, in a strict crate of edition 2024 that reaches wrtg only
//! through that crate's re-export.

#![no_std]
#![forbid(unsafe_code, missing_docs, unused_qualifications, unused)]
#![deny(warnings, clippy::pedantic)]

use guest_grammars::CompareAlgebra;
use guest_grammars::Token;
use guest_grammars::engine::{Max, Min, wrtg};

wrtg! {
    /// The length of the longest common subsequence.
    pub algebra Common for guest_grammars::Edit -> Max<usize> {
        nil() => 0,
        replace(n, a, b) => n + usize::from(a == b),
        delete(n, _) => n,
        insert(n, _) => n,
    }

    #[superior]
    pub algebra Truth for Compare -> { Truth: Min<bool>, Number: Min<u8> } {
        less(x, _, y) => x < y,
        number(token) => if let Token::Number(n) = token { n } else { 0 },
        unread(_, _) => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::{Common, Token, Truth};
    use core::mem::MaybeUninit;
    use guest_grammars::{Compare, Edit, distance};

    #[test]
    fn the_dependency_can_be_renamed_in_edition_2021() {
        assert_eq!(distance(b"kitten", b"sitting"), Some(3));
    }

    #[test]
    fn the_macro_works_through_a_re_export_on_another_crates_grammar() {
        let memory = &mut [MaybeUninit::uninit(); 1 << 14];
        assert_eq!(Edit.parser(Common).parse_in((b"kitten", b"sitting"), memory), Ok(4));
        let tokens = [Token::Number(1), Token::Less, Token::Number(2)];
        assert_eq!(Compare { most: 9 }.parser(Truth).parse_in(&tokens, memory), Ok(true));
    }
}
