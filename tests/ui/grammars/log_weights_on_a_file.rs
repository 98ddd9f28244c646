use wrtg::prelude::*;

wrtg! {
    #[log_weights]
    grammar English for [&str] from "english.cfg";
}

fn main() {
    let _ = English.parse(LogInside, &["she", "eats"]);
}
