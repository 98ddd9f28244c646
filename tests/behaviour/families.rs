//! Families and lengths that are expressions, at the edges of what they promise.

use wrtg::prelude::*;

macro_rules! ranged {
    ($name:ident, $range:expr, $length:expr) => {
        wrtg! {
            grammar $name for [()] {
                Whole -> At[_];
                At[k in $range] -> part(k, _{$length});
            }
        }
    };
}

ranged!(FromMacro, 2..2 + 3, 1..=1 + 1);

wrtg! {
    /// The last three indices that there are.
    grammar Top for [u8] {
        Whole -> At[usize::MAX];
        At[k in usize::MAX - 2..=usize::MAX] -> stop(k) | step(At[k - (1 << 0)], b'a'..=b'z') @ 0.5;
    }

    algebra Last for Top -> Min<usize> {
        stop(k) => k,
        step(k, _) => k,
    }

    /// Brackets after a name that is no family are a column, and a lower-case name a nonterminal.
    grammar AsBefore for [u8] {
        Whole -> pair(word, word);
        word  -> Stem [1];
        Stem  -> 0;
    }

    grammar Framed { length: usize } for str {
        Whole  -> join((x, y): Halves[self.length]) => [x y];
        Halves[k in 0..=self.length] -> rest(a: _{self.length}, b: _{..self.length}) => [a, b] if k == 0
            | wrap((x, y): Halves[k - 1], k, c: _) => [x, y c] if k > 0;
    }
}

#[test]
fn ranges_and_lengths_may_come_from_a_macro() {
    let counts = [0, 1, 2, 3].map(|length| FromMacro.parse(Count, &vec![(); length]));
    assert_eq!(counts, [Ok(0), Ok(3), Ok(3), Ok(0)]);
}

#[test]
fn a_range_may_end_at_the_greatest_index() {
    assert_eq!(Top.parse(Last, b"ab"), Ok(usize::MAX - 2));
    assert!(Top.parse(Last, b"abc").is_err());
}

#[test]
fn derivations_show_their_indices() {
    let (most, less) = (usize::MAX, usize::MAX - 1);
    let (_, best) = Top.best(Last, b"a").unwrap();
    assert_eq!(best.bracketed().to_string(), format!("(Whole (At[{most}] (At[{less}]) a))"));
    assert!(best.dot().to_string().contains(&format!("At[{less}][0..0]")));
    let TopNode::Step(below, b'a') = best.root().node() else { panic!("{best:?}") };
    assert!(matches!(below.node(), TopNode::Stop(index) if index == less));
    assert_eq!(Top.derivation(best.rules(), b"a"), Ok(best.clone()));

    let posteriors = Top.parser(Inside).posteriors(b"a").unwrap();
    let span = 0..1;
    let whole = std::slice::from_ref(&span);
    assert_eq!(posteriors.get_indexed("At", &[most], whole), Some(1.0));
    assert_eq!(posteriors.get_indexed("At", &[less], whole), Some(0.0));
    assert_eq!(posteriors.get_indexed("At", &[most, 0], whole), None);
    assert_eq!(posteriors.get("At", 0..1), None);
    assert_eq!(Top.parser(Last).check_laws(b"ab"), Ok(()));
}

#[test]
fn a_grammar_without_families_reads_as_it_did() {
    assert_eq!(AsBefore.parse(Count, &[0, 1, 0, 1]), Ok(1));
}

#[test]
fn layouts_take_indices_and_lengths() {
    // Two characters, then none or one, and then one for each step of the index.
    let counts =
        ["abc", "abcd", "abcde", "abcdef"].map(|text| Framed { length: 2 }.parse(Count, text));
    assert_eq!(counts, [Ok(0), Ok(1), Ok(1), Ok(0)]);
}
