use wrtg::prelude::*;

wrtg! {
    grammar English for [&str] from "Cargo.toml";
}

fn main() {
    let _ = English.parse(Count, &["she", "eats"]);
}
