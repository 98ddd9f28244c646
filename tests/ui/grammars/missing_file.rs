use wrtg::prelude::*;

wrtg! {
    grammar English for [&str] from "english.cfg";
}

fn main() {
    let _ = English.parse(Count, &["she", "eats"]);
}
