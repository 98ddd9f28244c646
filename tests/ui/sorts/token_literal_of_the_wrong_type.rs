use wrtg::prelude::*;

wrtg! {
    grammar Dna for [u8] {
        Run -> () | Run 'A';
    }
}

fn main() {
    let count: u64 = Dna.parse(Count, b"AA").unwrap();
    println!("{count}");
}
