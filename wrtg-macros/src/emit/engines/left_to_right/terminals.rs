//! The terminals of a grammar: its distinct tests of one token, and their texts in syntax errors.

use super::guards::{Divided, divide};
use super::overlap::TokenSet;
use crate::emit::sites::SiteWriter;
use crate::errors::spelled;
use crate::lower::{Binding, Word};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::HashMap;
use wrtg_core::__private::RuleId;
use wrtg_core::__private::left_to_right::{Alphabet, Guard, Spelling, TerminalId};

/// A test of one token.
pub(super) struct Terminal {
    pub pattern: Option<TokenStream>,
    /// What the conditions call the token.
    pub names: Vec<Ident>,
    /// The parts of a guard that look at nothing but this token.
    pub conditions: Vec<TokenStream>,
    /// What the syntax tells of the tokens that pass.
    pub tokens: TokenSet,
}

/// All terminals but the built-in ones.
#[derive(Default)]
pub(super) struct Terminals {
    pub list: Vec<Terminal>,
    pub labels: Vec<String>,
    pub alphabet: Alphabet,
    numbers: HashMap<String, TerminalId>,
    label_numbers: HashMap<String, u32>,
}

/// A pattern or a condition, with the blanks that a person would write.
fn written(tokens: &TokenStream) -> String {
    let tight =
        [(" ..= ", "..="), ("' .. '", "'..'"), ("' ..", "'.."), (" . ", "."), (" !(", "!(")];
    tight.iter().fold(spelled(tokens), |text, (from, to)| text.replace(from, to))
}

impl Terminals {
    pub fn of(sites: SiteWriter<'_>) -> Self {
        let (grammar, mut terminals) = (sites.grammar, Self::default());
        let noun = if grammar.input.token_text(0) == "char" { "character" } else { "token" };
        terminals.label(format!("any {noun}"));
        // A token that a guard can see has a terminal of the model to itself.
        let mut conditions: HashMap<usize, Vec<TokenStream>> = HashMap::new();
        let mut names: HashMap<usize, Vec<Ident>> = HashMap::new();
        for (rule, written) in grammar.rules.iter().enumerate() {
            let Divided { moved, rest } = match &written.guard {
                Some(guard) => divide(sites, RuleId::new(rule), guard),
                None => Divided { moved: Vec::new(), rest: Guard::Absent },
            };
            terminals.alphabet.guards.push(rest);
            moved.into_iter().for_each(|(id, part)| conditions.entry(id).or_default().push(part));
            for (name, binding) in &written.bindings {
                if let Binding::Terminal(id) = binding
                    && conditions.contains_key(id)
                {
                    names.entry(*id).or_default().push(name.clone());
                }
            }
        }
        for (id, pattern) in grammar.patterns.iter().enumerate() {
            let conditions = conditions.remove(&id).unwrap_or_default();
            let spellings = if let Some(words) = grammar.words.get(&id) {
                words.iter().map(|word| terminals.spell(word)).collect()
            } else if pattern.is_some() || !conditions.is_empty() {
                let mut label = pattern.as_ref().map_or(format!("a {noun}"), written);
                if !conditions.is_empty() {
                    label += &format!(" with `{}`", written(&quote!(#(#conditions)&&*)));
                }
                let names = names.remove(&id).unwrap_or_default();
                let terminal = terminals.number(pattern.clone(), names, conditions);
                vec![vec![(terminal, terminals.label(label))]]
            } else {
                Vec::new()
            };
            terminals.alphabet.spellings.push(spellings);
        }
        terminals.alphabet.terminals = TerminalId::BUILT_IN + terminals.list.len();
        terminals
    }

    /// The tokens of a string literal. Where the first is expected, an error names the whole.
    fn spell(&mut self, word: &Word) -> Spelling {
        let token = |(at, token)| {
            let label = if at == 0 { word.text.clone() } else { format!("{token}") };
            (self.number(Some(quote!(#token)), Vec::new(), Vec::new()), self.label(label))
        };
        word.tokens.iter().enumerate().map(token).collect()
    }

    fn number(
        &mut self,
        pattern: Option<TokenStream>,
        names: Vec<Ident>,
        conditions: Vec<TokenStream>,
    ) -> TerminalId {
        let key = quote!(#(#names)* @ #pattern if #(#conditions);*).to_string();
        *self.numbers.entry(key).or_insert_with(|| {
            let tokens = TokenSet::of(pattern.as_ref(), &names, &conditions);
            self.list.push(Terminal { pattern, names, conditions, tokens });
            TerminalId((TerminalId::BUILT_IN + self.list.len() - 1) as u32)
        })
    }

    fn label(&mut self, text: String) -> u32 {
        *self.label_numbers.entry(text).or_insert_with_key(|text| {
            self.labels.push(text.clone());
            self.labels.len() as u32 - 1
        })
    }
}
