//! One alternative, as a production of the draft.

use super::{Binding, Lowering, Written};
use crate::errors::{counted, spelled};
use crate::syntax::{
    self, Alternative, Call, Form, Index, IndexRange, Length, Symbol, bound_names,
};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use wrtg_core::__private::{
    Argument, Bounds, DraftRule, DraftTerm, IndexName, Kind, Language, Terminal, Weight,
};

/// A rule while it is being lowered.
pub(super) struct Rule {
    pub production: DraftRule,
    pub written: Written,
    /// The names of each argument.
    pub names: Vec<Vec<Ident>>,
    /// The indices that have names.
    pub indices: Vec<(Ident, IndexName)>,
    /// Those names and all others that a guard sees.
    pub seen: Vec<Ident>,
    /// Whether a guard, a weight or an index may look at it.
    is_watched: bool,
    pub is_sound: bool,
    /// Its operators, which get their numbers once the rule is known to be sound.
    operators: Vec<Ident>,
}

/// The value of a weight that is a plain number.
fn number(weight: &TokenStream) -> Option<f64> {
    match syn::parse2(weight.clone()).ok()? {
        syn::Lit::Int(int) if ["", "f64"].contains(&int.suffix()) => int.base10_parse().ok(),
        syn::Lit::Float(float) if ["", "f64"].contains(&float.suffix()) => {
            float.base10_parse().ok()
        }
        _ => None,
    }
}

impl Lowering<'_> {
    /// Adds an alternative to the draft, unless it has a mistake.
    pub(super) fn rule(
        &mut self,
        lhs: usize,
        head: &[IndexRange],
        alternative: &Alternative,
    ) -> bool {
        let before = self.errors.len();
        let constant = alternative.weight.as_ref().and_then(number);
        if constant.is_some_and(f64::is_infinite) {
            self.errors.add(&alternative.weight, "this weight is too great for an `f64`");
        }
        let written = Written {
            guard: alternative.guard.clone(),
            weight: alternative.weight.clone().filter(|_| constant.is_none()),
            tokens: alternative.tokens.clone(),
            layout: alternative.layout.as_ref().map(|layout| layout.tokens.clone()),
            ..Written::default()
        };
        let weight = constant.map_or(
            if written.weight.is_some() { Weight::Computed } else { Weight::One },
            if self.log_weights { Weight::log_constant } else { Weight::constant },
        );
        let mut rule = Rule {
            production: DraftRule {
                indices: head.len(),
                guarded: written.guard.is_some(),
                ..DraftRule::plain(lhs, Vec::new(), weight)
            },
            is_watched: written.guard.is_some()
                || written.weight.is_some()
                || self.indices.iter().any(|&count| count != Some(0)),
            written,
            indices: Vec::new(),
            seen: Vec::new(),
            names: Vec::new(),
            is_sound: true,
            operators: Vec::new(),
        };
        self.name_indices(&mut rule, head, &alternative.form);
        match &alternative.form {
            Form::Operator(call) => {
                rule.production.kind = Kind::Operator;
                self.call(&mut rule, call);
            }
            Form::Symbols(symbols) => {
                symbols.iter().for_each(|symbol| _ = self.argument(&mut rule, symbol, None));
                rule.production.terms.clear();
                if let [syntax::Argument { symbol: Symbol::Nonterminal(..), .. }] = symbols[..] {
                    rule.production.kind = Kind::Chain;
                } else if self.draft.language == Language::Custom && self.errors.len() == before {
                    self.errors.add(&alternative.tokens, "in a language of your own, only an operator builds an object; name one, as in `pair(A, B)`");
                }
            }
        }
        self.check_names(&rule);
        if self.errors.len() == before && rule.is_sound {
            self.lay_out(&mut rule, alternative.layout.as_ref());
        }
        if self.errors.len() > before || !rule.is_sound {
            return false;
        }
        let mut names = rule.operators.iter();
        for term in &mut rule.production.terms {
            if let DraftTerm::Operator(operator, _) = term {
                *operator = names.next().map_or(0, |name| self.grammar.operators.number(name));
            }
        }
        self.bind(&mut rule);
        self.draft.rules.push(rule.production);
        self.grammar.rules.push(rule.written);
        true
    }

    fn call(&mut self, rule: &mut Rule, call: &Call) {
        let term = rule.production.terms.len();
        rule.production.terms.push(DraftTerm::Argument);
        rule.written.terms.push(call.tokens.clone());
        rule.operators.push(call.name.clone());
        let arity = call.arguments.iter().map(|argument| self.argument(rule, argument, None)).sum();
        rule.production.terms[term] = DraftTerm::Operator(0, arity);
    }

    /// Adds an argument, which stands in a column if it has a `track`, and gives the number of
    /// parameters that it makes.
    fn argument(
        &mut self,
        rule: &mut Rule,
        argument: &syntax::Argument,
        track: Option<usize>,
    ) -> usize {
        let syntax::Argument { names, symbol, tokens } = argument;

        let is_nonterminal = matches!(symbol, Symbol::Nonterminal(..));
        if let (Some(name), Symbol::Operator(_) | Symbol::Column(_)) = (names.first(), symbol) {
            self.errors
                .add(name, "only tokens, regions and nonterminals have names; put the name inside");
        } else if names.len() > 1 && !is_nonterminal {
            self.errors
                .add(tokens, "only a nonterminal has several components; give this one name");
        }
        if let Some(refusal) = self.refusal(argument, track.is_some()) {
            self.errors.add(tokens, refusal);
            return 1;
        }
        let lowered = match symbol {
            Symbol::Operator(call) => {
                self.call(rule, call);
                return 1;
            }
            Symbol::Nonterminal(name, indices, length) => match rule.index(name) {
                Some(index) => {
                    let is_bare = names.is_empty()
                        && length.bounds == Bounds::ANY
                        && length.expression.is_none();
                    if rule.production.kind != Kind::Operator || !is_bare {
                        self.errors.add(tokens, format!("`{name}` is an index, which can only be handed to an operator, as in `f({name})`"));
                    }
                    rule.production.terms.push(DraftTerm::Index(index));
                    rule.written.terms.push(tokens.clone());
                    return 1;
                }
                None => self.child(rule, argument, name, indices, length),
            },
            Symbol::Leaf(kind) => {
                let leaves = &mut self.grammar.leaves;
                let number = *self.leaves.entry(spelled(kind)).or_insert(leaves.len());
                leaves.extend((number == leaves.len()).then(|| *kind.clone()));
                Argument::Leaf(number)
            }
            Symbol::Column(entries) => {
                let entries = entries
                    .iter()
                    .enumerate()
                    .filter_map(|(track, entry)| Some((track, entry.as_ref()?)));
                return entries.map(|(track, entry)| self.argument(rule, entry, Some(track))).sum();
            }
            Symbol::Any | Symbol::Pattern(_) | Symbol::Region(_) => {
                let pattern =
                    if let Symbol::Pattern(pattern) = symbol { Some(pattern) } else { None };
                let length = if let Symbol::Region(length) = symbol { Some(length) } else { None };
                let named = rule.is_watched
                    && (!names.is_empty()
                        || pattern.is_some_and(|pattern| !bound_names(pattern).is_empty()));
                let track = track.unwrap_or(0);
                let string = pattern.and_then(|pattern| self.string(pattern, track, named));
                Argument::Terminal(string.unwrap_or_else(|| Terminal {
                    region: length.map(|length| length.bounds),
                    range: length.and_then(|length| self.length_range(rule, length)),
                    ..self.terminal(pattern, track, named)
                }))
            }
        };
        rule.production.arguments.push(lowered);
        rule.production.terms.push(DraftTerm::Argument);
        rule.written.arguments.push(tokens.clone());
        rule.written.terms.push(tokens.clone());
        rule.names.push(names.clone());
        1
    }

    /// Why this grammar cannot have the argument, if it cannot.
    fn refusal(&self, argument: &syntax::Argument, is_in_column: bool) -> Option<String> {
        let (tracks, language) = (self.draft.tracks.len(), self.draft.language);
        Some(match (&argument.symbol, language) {
            (Symbol::Operator(_) | Symbol::Nonterminal(..), _) => return None,
            (Symbol::Leaf(_), Language::Custom) => return None,
            (Symbol::Leaf(_), _) => {
                "`_ as Type` is a leaf of a language of your own (`in MyLanguage`); a token is `_`"
                    .into()
            }
            (_, Language::Custom) => {
                "a language of your own has no tokens; a leaf that it supplies is `_ as Type`"
                    .into()
            }
            (Symbol::Column(entries), _) if entries.len() == tracks => return None,
            (Symbol::Column(entries), _) => {
                let (found, tracks) = (counted(entries.len(), "place"), counted(tracks, "track"));
                let advice = "write one entry per track, and `-` where nothing is read";
                format!("this column has {found}, but the grammar has {tracks}; {advice}")
            }
            _ if tracks > 1 && !is_in_column => {
                let column = format!("[{}{}]", spelled(&argument.tokens), ", -".repeat(tracks - 1));
                format!("on {tracks} tracks a token stands in a column, as in `{column}`")
            }
            (Symbol::Region(_), Language::Trees) => {
                "a tree has no regions; a nonterminal covers a subtree".into()
            }
            _ => return None,
        })
    }

    fn child(
        &mut self,
        rule: &mut Rule,
        argument: &syntax::Argument,
        name: &Ident,
        indices: &[Index],
        length: &Length,
    ) -> Argument {
        let found = self.nonterminals.find(name);
        rule.is_sound &= found.is_some();
        if found.is_none() && self.undefined.insert(name.to_string()) {
            // Searching all names for each of thousands of errors would take quadratic time.
            let near =
                (self.undefined.len() <= 32).then(|| self.nonterminals.suggest(name)).flatten();
            let advice =
                near.unwrap_or_else(|| match name.to_string().starts_with(char::is_lowercase) {
                    true => format!("an operator is `{name}()`, and a named token `{name}: _`"),
                    false => {
                        format!("add a rule `{name} -> …;` or, for a constant, write its path")
                    }
                });
            self.errors.add(name, format!("no nonterminal `{name}` in this grammar; {advice}"));
        }
        if let Some(child) = found {
            self.pick_indices(rule, argument, child, indices);
        }
        let (range, length) = (self.length_range(rule, length), length.bounds);
        if (length != Bounds::ANY || range.is_some()) && self.draft.language == Language::Custom {
            self.errors
                .add(&argument.tokens, "the objects of a language of your own have no length");
        }
        Argument::Child { nonterminal: found.unwrap_or(0), length, range }
    }

    /// A token. Those with equal patterns share a number, unless they are `named`.
    pub(super) fn terminal(
        &mut self,
        pattern: Option<&TokenStream>,
        track: usize,
        named: bool,
    ) -> Terminal {
        pattern.into_iter().for_each(|pattern| self.check_literals(pattern, track));
        let patterns = &mut self.grammar.patterns;
        let mut fresh = || (patterns.len(), patterns.push(pattern.cloned())).0;
        let key = (pattern.to_token_stream().to_string(), track);
        let id = if named { fresh() } else { *self.terminals.entry(key).or_insert_with(fresh) };
        Terminal {
            id,
            track,
            region: None,
            range: None,
            tested: pattern.is_some(),
            named,
            arity: 0,
        }
    }

    /// Reports a literal that cannot be a token, where the type is one that is known by its name.
    fn check_literals(&mut self, pattern: &TokenStream, track: usize) {
        let expected = self.grammar.input.token_text(track);
        let literals =
            pattern.clone().into_iter().filter(|token| matches!(token, TokenTree::Literal(_)));
        for literal in literals {
            let (found, text) = match syn::parse2(literal.to_token_stream()) {
                Ok(syn::Lit::Char(c)) => ("char", c.value().to_string()),
                Ok(syn::Lit::Str(text)) => ("&str", text.value()),
                Ok(syn::Lit::Byte(byte)) => ("u8", char::from(byte.value()).to_string()),
                _ => continue,
            };
            let each = |prefix: &str| {
                let tokens: Vec<_> = text.chars().map(|c| format!("{prefix}{c:?}")).collect();
                let [plain, arguments] = [" ", ", "].map(|gap| tokens.join(gap));
                match tokens.len() {
                    1 => format!("`{plain}`"),
                    _ => format!("`{plain}`, or between an operator's brackets `{arguments}`"),
                }
            };
            let right = match &*expected {
                _ if expected == found => continue,
                "&str" => format!("`{text:?}`"),
                "char" | "u8" if text.is_empty() => "`()`".into(),
                "char" => each(""),
                "u8" if text.is_ascii() => each("b"),
                _ => continue,
            };
            return self.errors.add(
                literal,
                format!("this is a `{found}`, but the tokens are `{expected}`; write {right}"),
            );
        }
    }

    fn check_names(&mut self, rule: &Rule) {
        let mut seen = std::collections::HashSet::new();
        for name in rule.names.iter().flatten().filter(|name| !seen.insert(name.unraw())) {
            self.errors
                .add(name, format!("`{name}` names two arguments of this alternative; rename one"));
        }
    }

    /// Notes what the guard and the weight see.
    fn bind(&self, rule: &mut Rule) {
        let (mut children, mut leaves) = (0.., 0..);
        let mut pieces = vec![0; rule.production.arguments.len()];
        rule.production.layout.iter().flatten().flatten().for_each(|piece| pieces[piece.0] += 1);
        for ((names, argument), pieces) in
            rule.names.iter().zip(&rule.production.arguments).zip(pieces)
        {
            let binding = match *argument {
                Argument::Child { .. } => Binding::Child(children.next().unwrap_or(0), 0),
                Argument::Terminal(terminal) => Binding::Terminal(terminal.id),
                Argument::Leaf(kind) => Binding::Leaf(leaves.next().unwrap_or(0), kind),
            };
            // A context has one name for two components, and is no region.
            let is_region = self.draft.language == Language::Strings && pieces <= names.len();
            for (part, name) in names.iter().enumerate() {
                match binding {
                    Binding::Child(child, _) if is_region => {
                        rule.written.bindings.push((name.clone(), Binding::Child(child, part)))
                    }
                    Binding::Child(..) => {}
                    other => rule.written.bindings.push((name.clone(), other)),
                }
            }
        }
    }
}
