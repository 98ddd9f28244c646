//! Arithmetic on text, in linear time. A syntax error is shown with a caret under its place.

#[path = "common/caret.rs"]
mod caret;
#[path = "common/cli.rs"]
mod cli;

use std::process::ExitCode;
use wrtg::prelude::*;

const HELP: &str = "usage: calculator [--] [EXPRESSION...]

Evaluates an expression of numbers, + - * / ^, brackets, `pi` and `sqrt(…)`. Put `--` before one
that starts with a minus.";

wrtg! {
    /// Each level of precedence is a nonterminal. Left recursion groups to the left.
    grammar Calculator for str {
        Sum     -> add(Sum, '+', Product) | subtract(Sum, '-', Product) | Product;
        Product -> multiply(Product, '*', Factor) | divide(Product, '/', Factor) | Factor;
        Factor  -> negate(Blanks, '-', Factor) | power(Operand, '^', Factor) | Operand;
        Operand -> padded(Blanks, Atom, Blanks);
        Atom    -> group('(', Sum, ')') | root("sqrt(", Sum, ')') | pi("pi")
                 | number(Numeral);
        Numeral: Text   -> Digits | fraction(Digits, '.', Digits);
        Digits: Text    -> digit('0'..='9') | digits(Digits, '0'..='9');
        Blanks: Nothing -> none() | blank(Blanks, ' ' | '\t' | '\n');
    }

    /// `Unique` runs each operator once, on the input's one derivation.
    algebra Value for Calculator -> { Answer: Unique<f64>, Text: Unique<String>, Nothing: Unique<()> } {
        add(x, _, y) => x + y,
        subtract(x, _, y) => x - y,
        multiply(x, _, y) => x * y,
        divide(x, _, y) => x / y,
        negate(_, _, x) => -x,
        power(x, _, y) => x.powf(y),
        padded(_, x, _) => x,
        group(_, x, _) => x,
        root(_, x, _) => x.sqrt(),
        pi(_) => std::f64::consts::PI,
        number(text) => text.parse().unwrap_or(f64::NAN),
        fraction(whole, _, part) => whole + "." + &part,
        digit(digit) => digit.into(),
        digits(mut text, digit) => { text.push(digit); text },
        none() => (),
        blank(_, _) => (),
    }
}

fn main() -> ExitCode {
    cli::run(HELP, |arguments, out| {
        let text =
            if arguments.is_empty() { "2 * (3 + 4) ^ 2 - sqrt(16)" } else { &arguments.join(" ") };
        let value = Calculator.parse(Value, text).map_err(|error| caret::locate(text, error))?;
        if !value.is_finite() {
            return Err("the expression has no finite value".into());
        }
        Ok(writeln!(out, "{value}")?)
    })
}
