//! Faults that random grammars have found, as grammars that no change of the generator can lose.

use crate::suite::lend;
use wrtg::prelude::*;

wrtg! {
    grammar Pieces for ([u8], [u8]) {
        Whole -> four(Part, Part, Part, Part);
        Part  -> part([_{0..}, _{0..}]);
    }
}

#[test]
fn a_rule_of_many_splits_stays_in_its_memory() {
    let (parser, input) = (Pieces.parser(Count), (&[0, 0][..], &[0][..]));
    let (mut memory, bytes) = (Vec::new(), parser.memory_needed(input).unwrap());
    for offset in 0..64 {
        // Two tokens go into four parts in ten ways, and one token in four.
        assert_eq!(parser.parse_in(input, lend(&mut memory, offset, bytes)), Ok(40));
    }
}
