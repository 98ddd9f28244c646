use wrtg::prelude::*;

wrtg! {
    grammar Edit for ([u8], [u8]) {
        Script -> nil() | replace(Script, [_, _]) | delete(Script, [_]);
    }
}

fn main() {
    let count: u64 = Edit.parse(Count, (b"ab", b"b")).unwrap();
    println!("{count}");
}
