//! Why a grammar runs on this engine, in words.

use super::plan::Outlook;
use crate::grammar::Model;
use alloc::{format, string::String};

/// What `explain()` says of a grammar. `otherwise` is the text of the next engine.
pub fn explain(model: &Model, outlook: Outlook, otherwise: &str) -> String {
    match outlook {
        Outlook::Tables => otherwise.into(),
        Outlook::Deterministic => {
            format!(
                "Class: {}nonlooping.\nSchedule: from left to right, by a shift-reduce parser, since the next token \
                 always decides what to do. Tables of all spans would be quadratic.\n\
                 Time: O(n) for n tokens.\nMemory: O(n).\n",
                if model.class.monadic { "monadic, " } else { "" }
            )
        }
        Outlook::Open => format!(
            "{otherwise}First choice: from left to right, with only the items that the input so \
             far allows. That takes O(n) time and memory if a few tokens of lookahead decide what \
             to do, or if doubt stays local. The schedule above takes an input for which it is \
             quicker: a short one, or one that is ambiguous throughout.\n"
        ),
    }
}
