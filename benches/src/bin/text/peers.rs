//! The same JSON in other parsers, each in its own idiom, to the same tree.

use crate::grammars::Json;
use earlgrey::{EarleyForest, EarleyParser, GrammarBuilder};
use pest::Parser;
use pest::iterators::Pair;

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
    WHITESPACE = _{ " " | "\n" }
    document = _{ SOI ~ value ~ EOI }
    value = _{ null | number | text | list | map }
    null = { "null" }
    number = @{ ASCII_DIGIT+ }
    text = @{ "\"" ~ (!"\"" ~ ANY)* ~ "\"" }
    list = { "[" ~ (value ~ ("," ~ value)*)? ~ "]" }
    map = { "{" ~ (text ~ ":" ~ value ~ ("," ~ text ~ ":" ~ value)*)? ~ "}" }
"#]
struct Pest;

pub fn pest(text: &str) -> Json {
    fn unquoted(pair: &Pair<'_, Rule>) -> String {
        pair.as_str()[1..pair.as_str().len() - 1].into()
    }

    fn tree(pair: Pair<'_, Rule>) -> Json {
        match pair.as_rule() {
            Rule::number => Json::Number(pair.as_str().parse().unwrap()),
            Rule::text => Json::Text(unquoted(&pair)),
            Rule::list => Json::List(pair.into_inner().map(tree).collect()),
            Rule::map => {
                let mut parts = pair.into_inner();
                let member = || Some((unquoted(&parts.next()?), tree(parts.next()?)));
                Json::Map(std::iter::from_fn(member).collect())
            }
            _ => Json::Null,
        }
    }
    tree(Pest::parse(Rule::document, text).unwrap().next().unwrap())
}

peg::parser! {
    grammar rules() for str {
        rule _ = [' ' | '\n']*
        rule text() -> String = "\"" letters:$([^ '"']*) "\"" { letters.into() }
        rule member() -> (String, Json) = _ key:text() _ ":" value:element() { (key, value) }
        rule bare() -> Json
            = "null" { Json::Null }
            / digits:$(['0'..='9']+) { Json::Number(digits.parse().unwrap()) }
            / text:text() { Json::Text(text) }
            / "[" list:(element() ** ",") _ "]" { Json::List(list) }
            / "{" map:(member() ** ",") _ "}" { Json::Map(map) }
        pub rule element() -> Json = _ value:bare() _ { value }
    }
}

pub fn peg(text: &str) -> Json {
    rules::element(text).unwrap()
}

/// earlgrey has one type of answer, so lists, maps and strings grow as values of `Json`.
pub struct Earlgrey(EarleyParser, EarleyForest<'static, Json>);

/// What a rule makes of the answers of its symbols.
type Action = fn(Vec<Json>) -> Json;

/// The answer of the symbol `AT`.
fn pick<const AT: usize>(mut answers: Vec<Json>) -> Json {
    answers.swap_remove(AT)
}

/// The first answer, with the last one added to it. A member is a key, a blank, `:` and a value.
fn grow(mut answers: Vec<Json>) -> Json {
    let last = answers.pop().unwrap();
    let key =
        answers.len().checked_sub(3).map(|at| std::mem::replace(&mut answers[at], Json::Null));
    match (answers.swap_remove(0), key, last) {
        (Json::Text(text), _, Json::Text(letter)) => Json::Text(text + &letter),
        (Json::List(mut list), _, value) => {
            list.push(value);
            Json::List(list)
        }
        (Json::Map(mut map), Some(Json::Text(key)), value) => {
            map.push((key, value));
            Json::Map(map)
        }
        other => unreachable!("{other:?}"),
    }
}

const RULES: [(&str, Action); 19] = [
    ("Element -> Blank Bare Blank", pick::<1>),
    ("Bare -> n u l l", |_| Json::Null),
    ("Bare -> Digits", |answers| match &answers[0] {
        Json::Text(digits) => Json::Number(digits.parse().unwrap()),
        other => unreachable!("{other:?}"),
    }),
    ("Bare -> Quoted", pick::<0>),
    ("Bare -> [ Blank ]", |_| Json::List(Vec::new())),
    ("Bare -> [ Elements ]", pick::<1>),
    ("Bare -> { Blank }", |_| Json::Map(Vec::new())),
    ("Bare -> { Members }", pick::<1>),
    ("Elements -> Element", Json::List),
    ("Elements -> Elements , Element", grow),
    ("Members -> Blank Quoted Blank : Element", |mut answers| {
        answers[0] = Json::Map(Vec::new());
        grow(answers)
    }),
    ("Members -> Members , Blank Quoted Blank : Element", grow),
    ("Quoted -> \" Letters \"", pick::<1>),
    ("Letters -> ", |_| Json::Text(String::new())),
    ("Letters -> Letters letter", grow),
    ("Digits -> digit", pick::<0>),
    ("Digits -> Digits digit", grow),
    ("Blank -> ", |_| Json::Null),
    ("Blank -> Blank blank", |_| Json::Null),
];

impl Earlgrey {
    pub fn new() -> Self {
        let mut grammar = GrammarBuilder::default()
            .terminal("letter", |token| token != "\"")
            .terminal("digit", |token| token.as_bytes()[0].is_ascii_digit())
            .terminal("blank", |token| token == " " || token == "\n");
        for name in "n u l [ ] { } , : \"".split(' ') {
            grammar = grammar.terminal(name, move |token| token == name);
        }
        let sides = RULES.map(|rule| rule.0.split_once(" -> ").unwrap());
        sides.iter().for_each(|(lhs, _)| grammar.nonterm_try(lhs));
        for (lhs, rhs) in sides {
            grammar = grammar.rule(lhs, &Vec::from_iter(rhs.split_whitespace()));
        }
        let mut forest = EarleyForest::new(|_, token| Json::Text(token.into()));
        RULES.iter().for_each(|&(rule, action)| forest.action(rule, action));
        Self(EarleyParser::new(grammar.into_grammar("Element").unwrap()), forest)
    }

    pub fn parse(&self, text: &str) -> Json {
        let tokens = text.split_inclusive(|_| true);
        self.1.eval(&self.0.parse(tokens).unwrap()).unwrap()
    }
}
