//! The user's names and the macro's never meet.

use wrtg::prelude::*;

#[test]
fn it_works_inside_a_function_with_local_types() {
    #[derive(Clone, Copy)]
    enum Step {
        Up,
        Down,
    }

    #[derive(Clone, Debug, PartialEq, PartialOrd)]
    struct Height(u32);

    wrtg! {
        grammar Dyck for [Step] { Path -> nil() | arch(Path, Step::Up, Path, Step::Down); }

        algebra Peak for Dyck -> Max<Height> {
            nil() => Height(0),
            arch(before, _, inside, _) => Height(before.0.max(inside.0 + 1)),
        }
    }

    assert_eq!(Dyck.parse(Peak, &[Step::Up, Step::Up, Step::Down, Step::Down]), Ok(Height(2)));
}

#[test]
fn identifiers_may_be_raw() {
    wrtg! {
        grammar r#Raw { r#in: char } for str {
            r#struct: r#Kind -> r#loop() | r#match(r#struct, r#if: _) if r#if != self.r#in
                              | r#move(r#as: r#struct, r#last: '!') => [last r#as];
        }

        algebra r#Length for Raw -> { Kind: Max<u32> } {
            r#loop() => 0,
            r#match(r#fn, _) => r#fn + 1,
            r#move(n, _) => n + 10,
        }
    }

    let (length, best) = Raw { r#in: '-' }.best(Length, "!ab").unwrap();
    assert_eq!(length, 12);
    assert!(matches!(best.root().node(), RawKindNode::Match(_, 'b') | RawKindNode::Move(_, '!')));
}

#[test]
fn bindings_and_types_may_have_the_names_of_the_macros_own() {
    #[derive(Clone, Copy)]
    struct A(u8);

    wrtg! {
        grammar G<'a, 's> { a: &'a u8, s: &'s u8 } for [A] {
            Model -> apply(site: _, wrtg_site_: _, wrtg_value_: _, rule: _)
                if [site.0, wrtg_site_.0, wrtg_value_.0, rule.0] == [*self.a, *self.s, 3, 4]
                | weight(Model, _) | parse(_) | clone(Model, Model);
        }

        algebra R for G<'static, 'static> -> Max<u8> {
            apply(algebra, wrtg_algebra_, children, wrtg_sum_) => algebra.0 + wrtg_algebra_.0 + children.0 + wrtg_sum_.0,
            weight(input, _) => input,
            parse(_) => 0,
            clone(wrtg_child0_, wrtg_child1_) => wrtg_child0_ + wrtg_child1_,
        }
    }

    assert_eq!(G { a: &1, s: &2 }.parse(R, &[A(1), A(2), A(3), A(4), A(5)]), Ok(10));
}

#[test]
#[allow(non_upper_case_globals)]
fn constants_may_have_the_names_of_generated_parameters() {
    const algebra: char = 'a';
    const input: char = 'b';
    const rules: char = 'c';
    const object: u8 = 1;
    const found: u8 = 2;

    struct Once;

    wrtg! {
        grammar Abc for str { S -> abc(a: _, b: _, c: _) if [a, b, c] == [algebra, input, rules]; }
        grammar Leaf in Once { S -> leaf(n: _ as u8) if n == object + found; }
    }

    impl LeafLanguage for Once {
        type Object = u8;

        fn leaf(&self, n: &u8, mut report: impl FnMut(u8)) {
            report(*n);
        }
    }

    assert_eq!([Abc.parse(Count, "abc"), Abc.parse(Count, "abd")], [Ok(1), Ok(0)]);
    assert_eq!([Leaf.parse(Count, (&Once, 3)), Leaf.parse(Count, (&Once, 4))], [Ok(1), Ok(0)]);
}

#[test]
fn a_condition_removes_an_item_with_all_its_code() {
    wrtg! {
        #[cfg(false)]
        grammar Letter for [Undefined] { S -> other(_); }

        #[cfg(true)]
        grammar Letter for str { S -> letter(_); }

        #[cfg(false)]
        algebra Code for Undefined -> Max<Undefined> { other(_) => 0 }

        #[cfg(true)]
        algebra Code for Letter -> Max<u32> { letter(c) => c.into() }
    }

    assert_eq!(Letter.parse(Code, "a"), Ok(97));
}

#[test]
fn an_unreachable_nonterminal_can_be_allowed() {
    wrtg! {
        #[allow(deprecated)]
        grammar Spare for str { S -> 'a'; Unused -> 'b'; }
    }

    assert_eq!([Spare.parse(Count, "a"), Spare.parse(Count, "b")], [Ok(1), Ok(0)]);
}
