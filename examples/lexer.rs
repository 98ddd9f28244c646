//! A grammar on the tokens of a lexer, here one that logos generates. It compiles assignments to
//! the code of a stack machine.

#[path = "common/caret.rs"]
mod caret;
#[path = "common/cli.rs"]
mod cli;

use logos::Logos;
use std::collections::VecDeque;
use std::process::ExitCode;
use wrtg::prelude::*;

const HELP: &str = "usage: lexer [PROGRAM...]

Compiles statements such as `let x = 2 * (y + 1); print x;` for a stack machine.";

/// A token may borrow from the source, as long as it is `Copy`.
#[derive(Logos, Clone, Copy, Debug)]
#[logos(skip r"\s+")]
enum Token<'s> {
    #[token("let")]
    Let,
    #[token("print")]
    Print,
    #[regex("[a-zA-Z_][a-zA-Z0-9_]*")]
    Name(&'s str),
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(u64),
    #[regex("[-+*/=();]", |lexer| lexer.slice().chars().next())]
    Sign(char),
}

/// The instructions, in their order.
type Code = VecDeque<String>;

wrtg! {
    /// A terminal is a Rust pattern.
    grammar Program for [Token<'_>] {
        Statements -> nothing() | then(Statements, Statement, Token::Sign(';'));
        Statement  -> assign(Token::Let, Token::Name(_), Token::Sign('='), Sum)
                    | print(Token::Print, Sum);
        Sum        -> binary(Sum, Token::Sign('+' | '-'), Product) | Product;
        Product    -> binary(Product, Token::Sign('*' | '/'), Atom) | Atom;
        Atom       -> operand(Token::Number(_) | Token::Name(_))
                    | group(Token::Sign('('), Sum, Token::Sign(')'));
    }

    algebra Compile for Program -> Unique<Code> {
        nothing() => Code::new(),
        then(first, second, _) => joined(first, second),
        assign(_, name, _, value) => followed(value, format!("store {}", text(name))),
        print(_, value) => followed(value, "print".into()),
        binary(left, sign, right) => followed(joined(left, right), format!("apply {}", text(sign))),
        operand(token) => [format!("push {}", text(token))].into(),
        group(_, code, _) => code,
    }
}

fn text(token: Token<'_>) -> String {
    match token {
        Token::Let => "let".into(),
        Token::Print => "print".into(),
        Token::Name(name) => name.into(),
        Token::Number(number) => number.to_string(),
        Token::Sign(sign) => sign.into(),
    }
}

fn followed(mut code: Code, instruction: String) -> Code {
    code.push_back(instruction);
    code
}

/// Moves the shorter code into the longer, so that deep brackets stay cheap.
fn joined(mut first: Code, mut second: Code) -> Code {
    if first.len() >= second.len() {
        first.append(&mut second);
        return first;
    }
    first.into_iter().rev().for_each(|instruction| second.push_front(instruction));
    second
}

fn main() -> ExitCode {
    cli::run(HELP, |arguments, out| {
        let source = if arguments.is_empty() {
            "let x = 2 * (y + 1); print x;"
        } else {
            &arguments.join(" ")
        };
        let at_byte = |byte: usize, message: &dyn std::fmt::Display| {
            caret::under(source, source[..byte].chars().count(), message)
        };
        let (mut tokens, mut starts) = (Vec::new(), Vec::new());
        for (token, span) in Token::lexer(source).spanned() {
            tokens.push(token.map_err(|()| at_byte(span.start, &"this is no token"))?);
            starts.push(span.start);
        }
        // The position of an error counts tokens. Past the last one is the end of the source.
        let code = Program.parse(Compile, &tokens).map_err(|error| match error.position() {
            Some(token) => at_byte(starts.get(token).copied().unwrap_or(source.len()), &error),
            None => error.into(),
        })?;
        code.iter().try_for_each(|instruction| writeln!(out, "{instruction}"))?;
        Ok(())
    })
}
