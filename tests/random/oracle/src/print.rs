//! A grammar as the source of `wrtg!`: the grammar `G`, and algebras for it.

use crate::expression::{HEAD, Names, PICKS, Pick, index_name, members, salt};
use crate::grammar::*;
use crate::operators::CHARS;
use std::ops::Range;

fn joined(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    parts.into_iter().collect::<Vec<_>>().join(separator)
}

/// A number, as an expression if it `is_hidden`.
fn number(value: usize, is_hidden: bool) -> String {
    if is_hidden { format!("hidden({value})") } else { value.to_string() }
}

/// The range from `first` up to before `end`, in either of its spellings.
fn range(first: String, end: usize, is_hidden: bool) -> String {
    match end % 2 {
        1 => format!("{first}..={}", number(end - 1, is_hidden)),
        _ => format!("{first}..{}", number(end, is_hidden)),
    }
}

/// Indices in their brackets, or nothing.
fn bracketed(indices: impl Iterator<Item = String>) -> String {
    let text = joined(indices, ", ");
    if text.is_empty() { text } else { format!("[{text}]") }
}

/// What a parameter of an operator is.
#[derive(Clone, Copy, PartialEq)]
enum Parameter {
    Answer,
    Terminal,
    Ignored,
    Index,
}

fn name((argument, part): Piece) -> String {
    format!("x{argument}_{part}")
}

impl Grammar {
    /// The declaration of `G`.
    pub fn source(&self) -> String {
        let track = |&is_text: &bool| String::from(if is_text { "str" } else { "[u8]" });
        let input = match &self.input {
            Input::Tracks(tracks) if tracks.len() == 1 => format!("for {}", track(&tracks[0])),
            Input::Tracks(tracks) => format!("for ({})", joined(tracks.iter().map(track), ", ")),
            Input::Tree => "for Tree<u8>".into(),
            Input::Numbers => "in Numbers".into(),
        };
        let rules = self.rules.iter().enumerate().map(|(number, rule)| {
            let sort = if self.nonterminals[rule.lhs].is_aside { ": Aside" } else { "" };
            let ranges = self.nonterminals[rule.lhs].ranges.iter().enumerate();
            let indices = ranges.map(|(at, Range { start, end })| {
                format!("{} in {}", index_name(HEAD + at), range(start.to_string(), *end, true))
            });
            format!(
                "    N{}{}{sort} -> {};\n",
                rule.lhs,
                bracketed(indices),
                Printer { grammar: self, rule }.alternative(number)
            )
        });
        format!("pub grammar G {input} {{\n{}}}\n", joined(rules, ""))
    }

    /// The declaration of an algebra. `objectives` are those of the two sorts. `body` makes an
    /// operator from its salt, its terminals and its answers, as the arguments of a call.
    ///
    /// Unless it `distributes` over the objective, it looks at the regions that it ignores. That
    /// keeps an engine from making running sums of them.
    pub fn algebra(
        &self,
        header: &str,
        (objectives, distributes): ([&str; 2], bool),
        body: fn(String) -> String,
    ) -> String {
        let objective = match self.nonterminals.iter().any(|nonterminal| nonterminal.is_aside) {
            true => format!("{{ Answer: {}, Aside: {} }}", objectives[0], objectives[1]),
            false => objectives[0].into(),
        };
        let arms = self.operators().map(|(salt, parameters)| {
            let all = || 0..parameters.len();
            let is_ignored = |at: usize| parameters[at] == Parameter::Ignored;
            let codes = |wanted| {
                all()
                    .filter(|&at| (parameters[at] == Parameter::Answer) == wanted)
                    .map(|at| match (is_ignored(at), distributes) {
                        (true, true) => "0".into(),
                        (true, false) => format!("{{ p{at}.code(); 0 }}"),
                        (false, _) => format!("p{at}.code()"),
                    })
                    .collect::<Vec<_>>()
                    .join(", ")
            };
            let body = body(format!("{salt}, &[{}], &[{}]", codes(false), codes(true)));
            let pattern =
                |at| if is_ignored(at) && distributes { "_".into() } else { format!("p{at}") };
            format!("    f{salt}({}) => {body},\n", joined(all().map(pattern), ", "))
        });
        format!("{header} for G -> {objective} {{\n{}}}\n", joined(arms, ""))
    }

    /// The implementation of `GLanguage` for `Numbers`.
    pub fn language(&self) -> String {
        let methods = self.operators().map(|(salt, parameters)| {
            let arity = parameters.iter().filter(|&&kind| kind != Parameter::Index).count();
            let types = vec!["u32"; arity].join(", ");
            let parts = joined((0..arity).map(|at| format!("_way[{at}]")), ", ");
            format!(
                "fn f{salt}(&self, object: &u32, mut found: impl FnMut({types})) {{
                    for _way in ways(self.0, {salt}, *object, {arity}) {{ found({parts}); }}
                }}\n"
            )
        });
        format!("impl GLanguage for Numbers {{ type Object = u32;\n{}}}\n", joined(methods, ""))
    }

    /// The salt of each operator, and its parameters.
    fn operators(&self) -> impl Iterator<Item = (u32, Vec<Parameter>)> {
        self.rules.iter().enumerate().flat_map(|(number, rule)| {
            let kind = |at: Option<usize>| match at.map(|at| (at, &rule.arguments[at])) {
                None | Some((_, Argument::Child(..))) => Parameter::Answer,
                Some((_, Argument::Index(_))) => Parameter::Index,
                Some((at, _)) if rule.ignored >> at & 1 == 1 => Parameter::Ignored,
                Some(_) => Parameter::Terminal,
            };
            let operators = rule.operators(number).into_iter();
            operators.map(move |(salt, all)| (salt, all.into_iter().map(kind).collect()))
        })
    }
}

struct Printer<'p> {
    grammar: &'p Grammar,
    rule: &'p Rule,
}

impl Printer<'_> {
    fn alternative(&self, number: usize) -> String {
        let Rule { form, arguments, layout, .. } = self.rule;
        let count = arguments.iter().filter(|a| !matches!(a, Argument::Literal(_))).count();
        let mut text = match form {
            Form::Plain if count == 0 => "()".into(),
            Form::Plain | Form::Chain => self.arguments(0..count).join(" "),
            Form::Operator(None) => {
                format!("f{}({})", 2 * number, self.arguments(0..count).join(", "))
            }
            Form::Operator(Some(inner)) => {
                let call =
                    format!("f{}({})", 2 * number + 1, self.arguments(inner.clone()).join(", "));
                let all =
                    [self.arguments(0..inner.start), vec![call], self.arguments(inner.end..count)];
                format!("f{}({})", 2 * number, all.concat().join(", "))
            }
        };
        let component = |pieces: &Vec<Piece>| match &pieces[..] {
            [] => "()".into(),
            pieces => joined(pieces.iter().map(|&piece| self.label(piece)), " "),
        };
        text += &match layout {
            Layout::Concatenation => String::new(),
            Layout::Tuple(tuple) => format!(" => [{}]", joined(tuple.iter().map(component), ", ")),
            Layout::Tree(pattern) => format!(" => {}", self.pattern(pattern)),
        };
        if !self.rule.guard.is_empty() {
            let tests = self.rule.guard.iter().enumerate();
            let tests = tests.map(|(at, test)| test.source(salt(number, at), &|n| self.codes(n)));
            text += &format!(" if {}", joined(tests, " && "));
        }
        match self.rule.weight {
            Weight::One => text,
            Weight::Constant(weight) => format!("{text} @ {weight:?}"),
            Weight::Computed(most) => {
                let parts =
                    self.rule.greatest_parts(most).enumerate().map(|(at, (names, most))| {
                        format!("weight({}, {}, {most:?})", salt(number, at), self.codes(names))
                    });
                format!("{text} @ {}", joined(parts, if self.rule.is_sum { " + " } else { " * " }))
            }
        }
    }

    fn is_watched(&self, name: usize) -> bool {
        self.rule.watched() >> name & 1 == 1
    }

    /// The codes of some names, as a slice.
    fn codes(&self, names: Names) -> String {
        let each = |name| if name < HEAD { self.names(name) } else { vec![index_name(name)] };
        format!("&[{}]", joined(members(names).flat_map(each).map(|name| name + ".code()"), ", "))
    }

    fn lengths(&self, at: usize, lengths: &Lengths) -> String {
        let hidden = self.rule.hidden.map(|names| names >> at & 1 == 1);
        let least = number(*lengths.start(), hidden[0]);
        match *lengths.end() {
            ENDLESS => format!("{{{least}..}}"),
            most if most == *lengths.start() && hidden[0] == hidden[1] => format!("{{{least}}}"),
            most => format!("{{{}}}", range(least, most + 1, hidden[1])),
        }
    }

    /// The brackets of the child that is this argument.
    fn picks(&self, at: usize) -> String {
        let count = |arguments: &[Argument]| -> usize {
            let indices = |argument: &Argument| match argument {
                Argument::Child(child, _) => self.grammar.nonterminals[*child].ranges.len(),
                _ => 0,
            };
            arguments.iter().map(indices).sum()
        };
        let codes = |names| self.codes(names);
        let picks = count(&self.rule.arguments[..at])..count(&self.rule.arguments[..=at]);
        bracketed(picks.map(|pick| {
            let is_named = self.is_watched(PICKS + pick);
            let name = if is_named { index_name(PICKS + pick) } else { "_".into() };
            match &self.rule.picks[pick] {
                Pick::Every if is_named => format!("{name} in .."),
                Pick::Every => name,
                Pick::Within(first, end) => {
                    format!("{name} in {}..{}", first.source(&codes), end.source(&codes))
                }
                Pick::Value(value) => value.source(&codes),
            }
        }))
    }

    fn names(&self, at: usize) -> Vec<String> {
        let parts = match (&self.rule.arguments[at], &self.rule.layout) {
            (_, Layout::Tree(_)) => 1,
            (Argument::Child(child, _), _) => self.grammar.nonterminals[*child].components,
            _ => 1,
        };
        (0..parts).map(|part| name((at, part))).collect()
    }

    /// These arguments, with neighbours on different tracks in one column.
    fn arguments(&self, range: Range<usize>) -> Vec<String> {
        let track = |at: usize| match self.rule.arguments[at] {
            Argument::Token(track, _) | Argument::Region(track, _) if self.grammar.tracks() > 1 => {
                Some(track)
            }
            _ => None,
        };
        let column = |members: &[usize]| {
            let entry = |wanted| {
                members
                    .iter()
                    .find(|&&at| track(at) == Some(wanted))
                    .map_or("-".into(), |&at| self.argument(at))
            };
            match track(members[0]) {
                Some(_) => format!("[{}]", joined((0..self.grammar.tracks()).map(entry), ", ")),
                None => self.argument(members[0]),
            }
        };
        Vec::from_iter(range)
            .chunk_by(|&a, &b| track(a).is_some() && track(a) < track(b))
            .map(column)
            .collect()
    }

    fn argument(&self, at: usize) -> String {
        let symbol = match &self.rule.arguments[at] {
            Argument::Child(child, bounds) if *bounds == ANY => {
                format!("N{child}{}", self.picks(at))
            }
            Argument::Child(child, bounds) => {
                format!("N{child}{}{}", self.picks(at), self.lengths(at, bounds))
            }
            Argument::Region(_, bounds) => format!("_{}", self.lengths(at, bounds)),
            Argument::Index(name) => return index_name(*name),
            Argument::Token(track, tokens) => {
                let literal = |token| self.literal(*track, token);
                match (*tokens.start(), *tokens.end()) {
                    (0, 3) => "_".into(),
                    (first, last) if first == last => literal(first),
                    (1.., _) if self.rule.form != Form::Plain => {
                        joined(tokens.clone().map(literal), " | ")
                    }
                    (first, last) => format!("{}..={}", literal(first), literal(last)),
                }
            }
            Argument::Literal(token) => self.literal(0, *token),
            Argument::Leaf => "_ as u32".into(),
        };
        match &self.names(at)[..] {
            _ if !self.is_watched(at) && matches!(self.rule.layout, Layout::Concatenation) => {
                symbol
            }
            [name] => format!("{name}: {symbol}"),
            names => format!("({}): {symbol}", names.join(", ")),
        }
    }

    fn literal(&self, track: usize, token: u8) -> String {
        match &self.grammar.input {
            Input::Tracks(tracks) if tracks[track] => format!("{:?}", CHARS[usize::from(token)]),
            _ => token.to_string(),
        }
    }

    fn label(&self, piece: Piece) -> String {
        match self.rule.arguments[piece.0] {
            Argument::Literal(token) => self.literal(0, token),
            _ => name(piece),
        }
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        match pattern {
            Pattern::Foot => "*".into(),
            Pattern::Substitute(site) => name((*site, 0)),
            Pattern::Adjoin(site, below) => {
                format!("{}({})", name((*site, 0)), self.pattern(below))
            }
            Pattern::Label(label, children) if children.is_empty() => {
                label.map_or("()".into(), |label| self.label((label, 0)))
            }
            Pattern::Label(label, children) => {
                let label = label.map_or(self.literal(0, 0), |label| self.label((label, 0)));
                format!("{label}({})", joined(children.iter().map(|c| self.pattern(c)), ", "))
            }
        }
    }
}
