//! Each engine takes a grammar whose lifetime and type parameter only its fields use.

use wrtg::prelude::*;

wrtg! {
    grammar Grid<'m, F: Fn(u8) -> bool> { banned: &'m [u8], test: F } for ([u8], [u8]) {
        S -> nil() | pair(S, [a: _, b: _]) if !self.banned.contains(&a) && (self.test)(b)
            | down(S, [_, -]) | across(S, [-, _]);
    }

    grammar Local<'m, F: Fn(char) -> bool> { banned: &'m str, test: F } for (str, str) {
        Whole -> within([_{0..}, _{0..}], S, [_{0..}, _{0..}]);
        S -> nil() | pair(S, [a: _, b: _]) if !self.banned.contains(a) && (self.test)(b);
    }

    grammar Spans<'m, F: Fn(u8) -> bool> { banned: &'m [u8], test: F } for [u8] {
        S -> leaf(a: _) if !self.banned.contains(&a) && (self.test)(a) | join(S, S) | three(S, S, S);
    }

    grammar Family<'m, F: Fn(u8) -> bool> { sizes: &'m [usize], test: F } for [u8] {
        Whole -> S[_];
        S[k in 0..self.sizes.len()] -> nil() | step(S[self.sizes[k]], a: _) if (self.test)(a);
    }

    grammar Text<'m, F: Fn(char) -> bool> { banned: &'m str, test: F } for str {
        S -> leaf(c: 'a'..='z') if !self.banned.contains(c) && (self.test)(c) | nest('(', S, S, ')');
    }

    grammar Copies<'m, F: Fn(char) -> bool> { banned: &'m str, test: F } for str {
        Whole -> join((x, y): Halves) => [x y];
        Halves -> nil() => [(), ()]
            | step((x, y): Halves, a: _, b: _) => [x a, y b] if a == b && !self.banned.contains(a) && (self.test)(b);
    }
}

#[test]
fn on_two_tracks() {
    let (banned, limit) = (vec![b'x'], b'y');
    let grid = Grid { banned: &banned, test: |b| b < limit };
    assert_eq!(grid.parse(Count, (b"a", b"b")), Ok(3));
    assert_eq!(
        grid.parser(Count).parse_many([(&b"x"[..], &b"b"[..]), (b"a", b"z")]),
        [Ok(2), Ok(2)]
    );
    let banned = String::from("x");
    let local = Local { banned: &banned, test: |b| b < char::from(limit) };
    assert_eq!(local.parse(Count, ("ax", "b")), Ok(7));
}

#[test]
fn on_one_track() {
    let (bytes, text, sizes, limit) = (vec![b'x'], String::from("x"), vec![1, 0, 7], b'y');
    let (byte, letter) = (|a: u8| a < limit, |c: char| c < char::from(limit));
    assert_eq!(Spans { banned: &bytes, test: byte }.parse(Count, b"abc"), Ok(3));
    assert_eq!(Family { sizes: &sizes, test: byte }.parse(Count, b"abc"), Ok(2));
    assert_eq!(Text { banned: &text, test: letter }.parse(Count, "(a(bc))"), Ok(1));
    assert_eq!(Copies { banned: &text, test: letter }.parse(Count, "abab"), Ok(1));
}
