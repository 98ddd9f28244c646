use wrtg::prelude::*;

fn main() {
    wrtg! {
        grammar Text<T: Copy> for [T] {
            Word -> nil() | push(Wrod, _);
        }
    }

    wrtg! {
        algebra Length for Text<u8> -> Max<u32> {
            nil() => 0,
            push(n, _) => n + 1,
        }
    }

    println!("{:?}", Text::new().parse(Length, b"ab"));
}
