//! Lifetimes, type and const parameters, and `where`.

use wrtg::prelude::*;

wrtg! {
    /// Pieces of at most `N` tokens that pass a test.
    grammar Pieces<'t, T: Copy, F, const N: usize = 2> { allowed: &'t [T], test: F } for [T]
    where
        T: PartialEq,
        F: Fn(&[T]) -> bool,
    {
        S -> nil() | piece(S, first: _, rest: _{0..})
            if rest.len() < N && self.allowed.contains(&first) && (self.test)(&rest);
    }

    algebra Cost<'t, 'c, T, F, C, const N: usize> where T: Copy + PartialEq, F: Fn(&[T]) -> bool {
        grammar: &'c Pieces<'t, T, F, N>,
        costs: &'c [C; N],
    } for Pieces<'t, T, F, N> -> Min<C>
    where
        C: Copy + Default + PartialOrd + std::ops::Add<Output = C>,
    {
        nil() => C::default(),
        piece(sum, _, rest) => sum + self.costs[rest.len() % self.grammar.allowed.len()],
    }
}

#[test]
fn fields_have_lifetimes_and_type_and_const_parameters() {
    let (allowed, costs) = (vec!['a', 'b', 'c'], [2.0, 3.0, 3.5]);
    let pieces = Pieces::<_, _, 3> { allowed: &allowed, test: |rest: &[char]| rest != ['b'] };
    assert_eq!(
        pieces.parse(Cost { grammar: &pieces, costs: &costs }, &['a', 'b', 'b', 'a']),
        Ok(5.5)
    );
    assert_eq!(pieces.parse(Count, &['a', 'b']), Ok(1));
}

wrtg! {
    grammar Edit<T: Copy> for ([T], [T]) {
        S -> nil() | replace(S, [_, _]) | delete(S, [_, -]) | insert(S, [-, _]);
    }

    algebra Distance<T: Copy + PartialEq> for Edit<T> -> Min<u32> {
        nil() => 0,
        replace(d, a, b) => d + u32::from(a != b),
        delete(d, _) => d + 1,
        insert(d, _) => d + 1,
    }

    algebra Gaps(u32) for Edit<char> -> Min<u32> {
        nil() => 0,
        replace(d, _, _) => d,
        delete(d, _) => d + self.0,
        insert(d, _) => d + self.0,
    }
}

#[test]
fn an_item_without_fields_has_new() {
    let words = (&["to", "be"][..], &["not", "to", "be"][..]);
    assert_eq!(Edit::new().parse(Distance::new(), words), Ok(1));
    let edit = Edit::new();
    let (distance, best) = edit.best(&Distance::default(), (b"ab", b"ac")).unwrap();
    assert_eq!(distance, 1);
    assert!(matches!(best.root().node(), EditNode::Replace(_, b'b', b'c')));
    assert_eq!(Edit::new().parse(Lex(Gaps(4), Count), (&['a'], &['b', 'c'])), Ok((4, 2)));
}

struct Longest;

impl<F> wrtg::GenericAlgebra<F> for Longest {}

impl<T: Copy> EditAlgebra<T> for Longest {
    type Answer = Max<u32>;

    fn nil(&self) -> u32 {
        0
    }
    fn replace(&self, n: u32, _: T, _: T) -> u32 {
        n + 1
    }
    fn delete(&self, n: u32, _: T) -> u32 {
        n + 1
    }
    fn insert(&self, n: u32, _: T) -> u32 {
        n + 1
    }
}

#[test]
fn an_algebra_for_a_generic_grammar_can_be_written_by_hand() {
    assert_eq!(Edit::new().parse(Longest, (&[1.5, 2.5], &[3.5])), Ok(3));
}

/// The ways to take a slice apart from its front.
struct Front<T>(Vec<T>);

wrtg! {
    grammar List<T: Clone> in Front<T> { S -> nil() | cons(_ as T, S); }

    algebra Joined for List<String> -> All<String> {
        nil() => String::new(),
        cons(head, tail) => head + &tail,
    }
}

impl<T: Clone> ListLanguage<T> for Front<T> {
    type Object = usize;

    fn nil(&self, at: &usize, mut found: impl FnMut()) {
        if *at == self.0.len() {
            found();
        }
    }

    fn cons(&self, at: &usize, mut found: impl FnMut(T, usize)) {
        if let Some(head) = self.0.get(*at) {
            found(head.clone(), at + 1);
        }
    }
}

#[test]
fn a_language_can_be_generic() {
    let front = Front(vec!["a".to_owned(), "b".to_owned()]);
    assert_eq!(List::new().parse(Joined, (&front, 0)), Ok(["ab".to_owned()].into()));
}

wrtg! {
    grammar Words<'w> for [&'w str] { S -> nil() | word(S, _); }

    grammar Known<'k> { words: &'k [&'k str] } for [&str] {
        S -> nil() | word(S, word: _) if self.words.contains(&word);
    }

    algebra Letters for Known -> Max<usize> {
        nil() => 0,
        word(n, word) => n + word.len(),
    }
}

#[test]
fn lifetimes_need_not_be_spelled_out() {
    let word = String::from("she");
    let words = [word.as_str()];
    assert_eq!(Words.parse(Count, &words), Ok(1));
    assert_eq!(Known { words: &words }.parse(Letters, &words), Ok(3));
}
