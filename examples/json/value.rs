//! The tree of a document. A parse needs no call stack, so a tree may be of any depth; printing
//! and dropping it therefore keep stacks of their own.

use std::fmt::{self, Write};

/// A JSON value. A number keeps its text, so that no digit is lost.
#[derive(Clone)]
pub enum Json {
    Null,
    Truth(bool),
    Number(String),
    String(String),
    Array(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    fn move_children(&mut self, to: &mut Vec<Self>) {
        match self {
            Self::Array(values) => to.append(values),
            Self::Object(members) => to.extend(members.drain(..).map(|member| member.1)),
            _ => {}
        }
    }
}

impl Drop for Json {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        self.move_children(&mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            orphan.move_children(&mut orphans);
        }
    }
}

/// Something that is still to be printed.
enum Output<'j> {
    Value(&'j Json),
    Name(&'j str),
    Mark(char),
}

impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut later = vec![Output::Value(self)];
        while let Some(next) = later.pop() {
            match next {
                Output::Mark(mark) => f.write_char(mark)?,
                Output::Name(name) => quote(name, f).and_then(|()| f.write_char(':'))?,
                Output::Value(Self::Null) => f.write_str("null")?,
                Output::Value(Self::Truth(truth)) => write!(f, "{truth}")?,
                Output::Value(Self::Number(text)) => f.write_str(text)?,
                Output::Value(Self::String(text)) => quote(text, f)?,
                Output::Value(Self::Array(values)) => {
                    f.write_char('[')?;
                    later.push(Output::Mark(']'));
                    for (at, value) in values.iter().enumerate().rev() {
                        later.push(Output::Value(value));
                        later.extend((at > 0).then_some(Output::Mark(',')));
                    }
                }
                Output::Value(Self::Object(members)) => {
                    f.write_char('{')?;
                    later.push(Output::Mark('}'));
                    for (at, (name, value)) in members.iter().enumerate().rev() {
                        later.extend([Output::Value(value), Output::Name(name)]);
                        later.extend((at > 0).then_some(Output::Mark(',')));
                    }
                }
            }
        }
        Ok(())
    }
}

fn quote(text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_char('"')?;
    for letter in text.chars() {
        match letter {
            '"' | '\\' => write!(f, "\\{letter}")?,
            '\n' => f.write_str("\\n")?,
            '\t' => f.write_str("\\t")?,
            _ if letter.is_control() => write!(f, "\\u{:04x}", u32::from(letter))?,
            _ => f.write_char(letter)?,
        }
    }
    f.write_char('"')
}
