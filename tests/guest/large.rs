//! A grammar so large that the macro cuts its functions into parts.

use wrtg::prelude::*;

macro_rules! large {
    ($($operator:ident $token:literal)*) => {
        wrtg! {
            grammar Large<T: Copy + Into<u32>> { banned: T } for [T] {
                S -> nil() | Tail $(
                   | $operator(S, x: _) if x.into() == $token && $token != self.banned.into()
                     @ f64::from(x.into())
                )*;
                Tail -> last(S, _{100});
            }

            algebra Digits for Large<u8> -> Max<u32> {
                nil() => 0,
                $($operator(n, _) => 100 * n + $token,)*
                last(n, _) => n + 1,
            }
        }
    };
}

large! {
    p0 0 p1 1 p2 2 p3 3 p4 4 p5 5 p6 6 p7 7 p8 8 p9 9 p10 10 p11 11 p12 12 p13 13 p14 14
    p15 15 p16 16 p17 17 p18 18 p19 19 p20 20 p21 21 p22 22 p23 23 p24 24 p25 25 p26 26
    p27 27 p28 28 p29 29 p30 30 p31 31 p32 32 p33 33 p34 34 p35 35 p36 36 p37 37 p38 38
    p39 39 p40 40 p41 41 p42 42 p43 43 p44 44 p45 45 p46 46 p47 47 p48 48 p49 49 p50 50
    p51 51 p52 52 p53 53 p54 54 p55 55 p56 56 p57 57 p58 58 p59 59 p60 60 p61 61 p62 62
    p63 63 p64 64 p65 65 p66 66 p67 67 p68 68 p69 69
}

#[test]
fn each_rule_keeps_its_operator_its_guard_its_weight_and_its_node() {
    let large = Large { banned: 65_u8 };
    for token in (1..70).filter(|&token| token != 65) {
        let input = [2, token];
        let (digits, best) = large.best(Digits, &input).unwrap();
        assert_eq!(digits, 200 + u32::from(token));
        assert_eq!(format!("{:?}", best.root().node()), format!("P{token}"));
        assert_eq!(large.parse(Viterbi, &input), Ok(2.0 * f64::from(token)));
    }
    assert_eq!(large.parse(Count, &[65]), Ok(0));
    assert_eq!(large.parse(Digits, &[99; 100]), Ok(1));
}
