//! Grammars and algebras that `macro_rules!` writes.

use wrtg::prelude::*;

#[test]
fn expressions_keep_their_precedence() {
    macro_rules! scaled {
        ($factor:expr, $test:expr, $chance:expr) => {
            wrtg! {
                grammar One for [i32] {
                    S -> one(x: _) if x * $factor == 6 && !$test @ 0.5 * $chance;
                }

                algebra Scaled for One -> Max<i32> { one(x) => x * $factor + (x * $factor).abs() }
            }
        };
    }
    scaled!(1 + 1, size_of::<u8>() == 2, 0.25 + 0.25);

    assert_eq!(One.parse(Scaled, &[3]), Ok(12));
    assert_eq!(One.parse(Viterbi, &[3]), Ok(0.25));
    assert_eq!(One.parse(Count, &[5]), Ok(0));
}

#[test]
fn every_kind_of_fragment_can_stand_for_its_part() {
    macro_rules! runs {
        (
            $(#[$meta:meta])* $visibility:vis $name:ident<$life:lifetime>, $track:ty, $objective:ty,
            $path:path, $letter:pat, $end:literal, $least:literal, $weight:expr,
            $answer:pat_param => $body:block
        ) => {
            wrtg! {
                $(#[$meta])*
                $visibility grammar $name<$life> { label: &$life str } for $track {
                    S -> end($end, _{$least..}) @ $weight | push(S, $letter) if !self.label.is_empty();
                }

                $visibility algebra Length<$life> for $path -> $objective {
                    end(_, _) => 0,
                    push($answer, _) => $body,
                }
            }
        };
    }
    runs! {
        #[derive(Clone, Copy)] pub(crate) Runs<'t>, [i8], Max<u32>, Runs<'t>, 1 | 2, -1, 1, 0.5, n => { n + 1 }
    }

    let runs = Runs { label: "runs" };
    assert_eq!(runs.parse(Length::new(), &[-1, 1, 2, 1]), Ok(2));
    assert_eq!(runs.parse(Viterbi, &[-1, 7]), Ok(0.5));
}

#[test]
fn hygiene_keeps_the_callers_names_apart_from_the_macros() {
    macro_rules! sums {
        ($other:ident, $body:expr, $($operator:ident $token:literal)*) => {
            wrtg! {
                grammar Sums for str { S -> one('1') $(| $operator(S, $token, S))*; }

                algebra Value { unit: u32 } for Sums -> Max<u32> {
                    one(_) => self.unit,
                    $($operator(x, _, $other) => x + $body,)*
                }
            }
        };
    }
    sums!(x, 10 * x, add '+' plus '&');

    assert_eq!(Sums.parse(Value { unit: 2 }, "1&1"), Ok(22));
}

#[test]
fn a_block_that_reads_fields_draws_no_lint() {
    wrtg! {
        grammar One for [u8] { S -> one(_); }

        algebra Line { slope: u8, offset: u8 } for One -> Max<u8> {
            one(x) => { self.slope * x + self.offset }
        }
    }

    assert_eq!(One.parse(Line { slope: 2, offset: 1 }, &[3]), Ok(7));
}
