//! A grammar as the source of `wrtg!`: the grammar `G`, and algebras for it.

use crate::grammar::*;
use crate::operators::CHARS;
use std::ops::Range;

fn joined(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    parts.into_iter().collect::<Vec<_>>().join(separator)
}

fn lengths(lengths: &Lengths) -> String {
    match (*lengths.start(), *lengths.end()) {
        (least, ENDLESS) => format!("{{{least}..}}"),
        (least, most) if least == most => format!("{{{least}}}"),
        (least, most) if most % 2 == 0 => format!("{{{least}..={most}}}"),
        (least, most) => format!("{{{least}..{}}}", most + 1),
    }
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
            format!(
                "    N{}{sort} -> {};\n",
                rule.lhs,
                Printer { grammar: self, rule }.alternative(number)
            )
        });
        format!("pub grammar G {input} {{\n{}}}\n", joined(rules, ""))
    }

    /// The declaration of an algebra. `objectives` are those of the two sorts. `body` makes an
    /// operator from its salt, its terminals and its answers, as the arguments of a call.
    pub fn algebra(
        &self,
        header: &str,
        objectives: [&str; 2],
        body: fn(String) -> String,
    ) -> String {
        let objective = match self.nonterminals.iter().any(|nonterminal| nonterminal.is_aside) {
            true => format!("{{ Answer: {}, Aside: {} }}", objectives[0], objectives[1]),
            false => objectives[0].into(),
        };
        let arms = self.operators().map(|(salt, is_answer)| {
            let all = || 0..is_answer.len();
            let codes = |wanted| {
                all()
                    .filter(|&at| is_answer[at] == wanted)
                    .map(|at| format!("p{at}.code()"))
                    .collect::<Vec<_>>()
                    .join(", ")
            };
            let body = body(format!("{salt}, &[{}], &[{}]", codes(false), codes(true)));
            format!("    f{salt}({}) => {body},\n", joined(all().map(|at| format!("p{at}")), ", "))
        });
        format!("{header} for G -> {objective} {{\n{}}}\n", joined(arms, ""))
    }

    /// The implementation of `GLanguage` for `Numbers`.
    pub fn language(&self) -> String {
        let methods = self.operators().map(|(salt, parameters)| {
            let (arity, all) = (parameters.len(), 0..parameters.len());
            let types = vec!["u32"; arity].join(", ");
            let parts = joined(all.map(|at| format!("_way[{at}]")), ", ");
            format!(
                "fn f{salt}(&self, object: &u32, mut found: impl FnMut({types})) {{
                    for _way in ways(self.0, {salt}, *object, {arity}) {{ found({parts}); }}
                }}\n"
            )
        });
        format!("impl GLanguage for Numbers {{ type Object = u32;\n{}}}\n", joined(methods, ""))
    }

    /// The salt of each operator, and whether each of its parameters is an answer.
    fn operators(&self) -> impl Iterator<Item = (u32, Vec<bool>)> {
        self.rules.iter().enumerate().flat_map(|(number, rule)| {
            let is_answer = |at: Option<usize>| {
                at.is_none_or(|at| matches!(rule.arguments[at], Argument::Child(..)))
            };
            let operators = rule.operators(number).into_iter();
            operators.map(move |(salt, all)| (salt, all.into_iter().map(is_answer).collect()))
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
        let watched = (0..count).filter(|&at| self.is_watched(at)).flat_map(|at| self.names(at));
        let watched = joined(watched.map(|name| name + ".code()"), ", ");
        if self.rule.is_guarded {
            text += &format!(" if guard({number}, &[{watched}])");
        }
        match self.rule.weight {
            Weight::One => text,
            Weight::Constant(weight) => format!("{text} @ {weight:?}"),
            Weight::Computed(most) => format!("{text} @ weight({number}, &[{watched}], {most:?})"),
        }
    }

    fn is_watched(&self, at: usize) -> bool {
        self.rule.watches(at)
            && (self.rule.is_guarded || matches!(self.rule.weight, Weight::Computed(_)))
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
            Argument::Child(child, bounds) if *bounds == ANY => format!("N{child}"),
            Argument::Child(child, bounds) => format!("N{child}{}", lengths(bounds)),
            Argument::Region(_, bounds) => format!("_{}", lengths(bounds)),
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
