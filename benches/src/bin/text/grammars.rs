//! The grammars that wrtg runs. The JSON has no escapes, signs or fractions.

use wrtg::prelude::*;

#[derive(Clone, Debug, PartialEq)]
pub enum Json {
    Null,
    Number(f64),
    Text(String),
    List(Vec<Json>),
    Map(Vec<(String, Json)>),
}

wrtg! {
    pub grammar Document for str {
        Element: Value -> padded(Blank, Bare, Blank);
        Bare: Value -> null("null") | number(Digits) | text(Quoted)
            | no_list('[', Blank, ']') | list('[', Elements, ']')
            | no_map('{', Blank, '}') | map('{', Members, '}');
        Elements: List -> element(Element) | elements(Elements, ',', Element);
        Members: Map -> member(Blank, Quoted, Blank, ':', Element)
            | members(Members, ',', Blank, Quoted, Blank, ':', Element);
        Quoted: Text -> quoted('"', Letters, '"');
        Letters: Text -> empty() | push(Letters, c: _) if c != '"';
        Digits: Text -> digit('0'..='9') | push(Digits, '0'..='9');
        Blank: Nothing -> none() | blank(Blank, ' ' | '\n');
    }

    pub algebra Build for Document -> {
        Value: Unique<Json>,
        List: Unique<Vec<Json>>,
        Map: Unique<Vec<(String, Json)>>,
        Text: Unique<String>,
        Nothing: Unique<()>,
    } {
        padded(_, value, _) => value,
        null(_) => Json::Null,
        number(digits) => Json::Number(digits.parse().unwrap()),
        text(text) => Json::Text(text),
        no_list(_, _, _) => Json::List(vec![]),
        list(_, list, _) => Json::List(list),
        no_map(_, _, _) => Json::Map(vec![]),
        map(_, map, _) => Json::Map(map),
        element(value) => vec![value],
        elements(mut list, _, value) => { list.push(value); list },
        member(_, key, _, _, value) => vec![(key, value)],
        members(mut map, _, _, key, _, _, value) => { map.push((key, value)); map },
        quoted(_, text, _) => text,
        empty() => String::new(),
        push(mut text, c) => { text.push(c); text },
        digit(c) => c.into(),
        none() => (),
        blank(_, _) => (),
    }
}

wrtg! {
    pub grammar Calc for str {
        Sum     -> add(Sum, '+', Product) | subtract(Sum, '-', Product) | Product;
        Product -> divide(Product, '/', Atom) | Atom;
        Atom    -> group('(', Sum, ')') | Number;
        Number  -> digit('0'..='9') | digits(Number, '0'..='9');
    }

    /// The same after a character with two readings, which the shift-reduce parser cannot take.
    pub grammar Doubtful for str {
        Whole   -> one('?', Sum) | other('?', Sum);
        Sum     -> add(Sum, '+', Product) | subtract(Sum, '-', Product) | Product;
        Product -> divide(Product, '/', Atom) | Atom;
        Atom    -> group('(', Sum, ')') | Number;
        Number  -> digit('0'..='9') | digits(Number, '0'..='9');
    }
}
