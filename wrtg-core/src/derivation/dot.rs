//! Writing Graphviz's DOT language.

use super::Item;
use crate::language::Grammar;
use alloc::string::ToString;
use core::fmt::{self, Display, Write};

/// A graph that is being written. Nodes are numbers, so no text of a user's is ever a name.
pub(super) struct DotWriter<'f, 'w>(&'f mut fmt::Formatter<'w>);

/// Prints as the inside of a quoted label, in which Graphviz finds no escape and no entity.
fn quoted(text: &str) -> impl Display {
    fmt::from_fn(move |f| {
        text.chars().try_for_each(|c| match c {
            '"' | '\\' => write!(f, "\\{c}"),
            '&' => f.write_str("&amp;"),
            _ if c.is_control() => write!(f, "\\{}", c.escape_default()),
            _ => f.write_char(c),
        })
    })
}

impl<'f, 'w> DotWriter<'f, 'w> {
    pub fn begin(f: &'f mut fmt::Formatter<'w>, name: &str) -> Result<Self, fmt::Error> {
        writeln!(
            f,
            "digraph {name} {{\n  ordering=out;\n  node [shape=box, style=rounded];\n  edge [arrowhead=none];"
        )?;
        Ok(Self(f))
    }

    pub fn item<G: Grammar>(
        &mut self,
        id: usize,
        item: Item<'_, G>,
        operator: Option<&str>,
    ) -> fmt::Result {
        write!(self.0, "  n{id} [label=\"{}", quoted(&item.to_string()))?;
        operator.map_or(Ok(()), |operator| write!(self.0, "\\n{}", quoted(operator)))?;
        self.0.write_str("\"];\n")
    }

    pub fn rule(&mut self, id: usize, label: &str) -> fmt::Result {
        writeln!(
            self.0,
            "  n{id} [label=\"{}\", shape=ellipse, fontsize=10, width=0.3, height=0.3];",
            quoted(label)
        )
    }

    pub fn token(&mut self, id: usize, text: &str) -> fmt::Result {
        writeln!(self.0, "  n{id} [label=\"{}\", shape=plaintext, fontcolor=blue];", quoted(text))
    }

    pub fn edge(&mut self, from: usize, to: usize) -> fmt::Result {
        writeln!(self.0, "  n{from} -> n{to};")
    }

    pub fn end(self) -> fmt::Result {
        self.0.write_str("}\n")
    }
}
