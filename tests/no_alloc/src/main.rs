//! Parses in memory on the stack. There is no allocator, so if anything needed one, this would not
//! link. The C library only starts the program. Run it with
//! `cargo run --manifest-path tests/no_alloc/Cargo.toml`; it fails if an answer is wrong.

#![no_std]
#![no_main]

use core::ffi::{c_char, c_int};
use core::mem::MaybeUninit;
use wrtg::Error;
use wrtg::prelude::*;

wrtg! {
    grammar Edit for (str, str) {
        Script -> nil() | pair(Script, [_, _]) | gap(Script, [_, -]) | gap(Script, [-, _]);
    }

    algebra Distance for Edit -> Min<u16> {
        nil() => 0,
        pair(d, a, b) => d + u16::from(a != b),
        gap(d, _) => d + 1,
    }

    grammar Looping for [u8] {
        S -> S S @ 0.25 | S @ 0.5 | b'a' @ 0.5;
    }
}

#[link(name = "c")]
unsafe extern "C" {
    safe fn abort() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    abort()
}

/// The precompiled `core` names this, though nothing unwinds here.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

/// The exit status is the number of the first check that fails, from 1.
#[unsafe(no_mangle)]
extern "C" fn main(_: c_int, _: *const *const c_char) -> c_int {
    let memory = &mut [MaybeUninit::uninit(); 1 << 16];
    let (parser, input) =
        (Edit.parser(Distance), ("a kitten is sitting on a mat", "a mitten is fitting on a cät"));
    let needed = parser.memory_needed(input).unwrap_or(0);
    let checks = [
        parser.parse_in(input, &mut memory[..needed]) == Ok(4),
        matches!(parser.parse_in(input, &mut memory[..needed / 2]), Err(Error::TooLarge { .. })),
        Edit.parser(Count).parse_in(("ab", "c"), memory) == Ok(5),
        Looping.parser(Viterbi).parse_in(b"aa", memory) == Ok(0.0625),
    ];
    (1..).zip(checks).find(|check| !check.1).map_or(0, |check| check.0)
}
