//! Generated code needs no prelude, and no name of the standard library's or of wrtg's.

mod hostile {
    #![no_implicit_prelude]

    macro_rules! shadow {
        ($($name:ident)*) => { $(pub struct $name;)* pub const NAMES: usize = [$({ let _ = $name; }),*].len(); };
    }

    pub mod types {
        pub struct Taken;
    }

    pub use self::types::{self as core, self as std, self as alloc, self as wrtg};
    pub use self::types::{Taken as bool, Taken as char, Taken as f64};

    shadow!(Option Some None Result Ok Err Clone Copy Default Debug Sized FnMut Vec Model List Grammar Error);

    pub struct Steps;

    ::wrtg::wrtg! {
        pub grammar Words for str {
            Text -> nil() | word(Text, letters: _{1..}) if letters.len() < 3 @ 0.5 * 2.0 | skip(Text, '-');
        }

        pub algebra Fewest for Words -> ::wrtg::Min<u32> {
            nil() => 0,
            word(n, _) => n + 1,
            skip(n, _) => n,
        }

        #[no_implicit_prelude]
        pub grammar Looping for ([u8], [u8]) { S -> S | [b'a', -]; }
        pub grammar Trees for Tree<u8> { S -> leaf() => 1; }
        pub grammar Walk in Steps { S -> stop(_ as u8); }
    }

    impl WalkLanguage for Steps {
        type Object = ();

        fn stop(&self, (): &(), mut found: impl ::core::ops::FnMut(u8)) {
            found(1);
        }
    }
}

#[test]
fn the_prelude_may_be_missing_and_its_names_taken() {
    use hostile::{Fewest, Looping, Steps, Trees, Walk, Words};
    use wrtg::{Count, Recognize};

    let _ = (hostile::core::Taken, hostile::std::Taken, hostile::alloc::Taken, hostile::NAMES);
    let _ = (hostile::wrtg::Taken, hostile::bool, hostile::char, hostile::f64);
    assert_eq!(Words.best(Fewest, "abc-d").map(|best| best.0), Ok(3));
    assert_eq!(Looping.parse(Recognize, (b"a", b"")), Ok(true));
    assert_eq!(Walk.parse(Count, (&Steps, ())), Ok(1));
    const { assert!(Trees::IS_ACYCLIC) };
}
