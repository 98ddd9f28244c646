//! The grammar of JSON, and the algebra that builds its tree.

use super::value::Json;
use wrtg::prelude::*;

wrtg! {
    pub grammar Document for str {
        Element: Value -> padded(Blanks, Bare, Blanks);
        Bare: Value -> null("null") | truth("true" | "false") | number(Number) | string(Quoted)
            | no_array('[', Blanks, ']') | array('[', Elements, ']')
            | no_object('{', Blanks, '}') | object('{', Members, '}');
        Elements: Array -> element(Element) | elements(Elements, ',', Element);
        Members: Object -> member(Name, ':', Element) | members(Members, ',', Name, ':', Element);
        Name: Text -> name(Blanks, Quoted, Blanks);
        Blanks: Nothing -> none() | blank(Blanks, ' ' | '\t' | '\n' | '\r');

        Number: Text -> Decimal | join(Decimal, Exponent);
        Decimal: Text -> Integer | Fraction;
        Integer: Text -> Natural | join(start('-'), Natural);
        Natural: Text -> start('0') | Positive;
        Positive: Text -> start('1'..='9') | push(Positive, '0'..='9');
        Fraction: Text -> push(push(Integer, '.'), '0'..='9') | push(Fraction, '0'..='9');
        Exponent: Text -> push(Marker, '0'..='9') | push(Exponent, '0'..='9');
        Marker: Text -> start('e' | 'E') | push(start('e' | 'E'), '+' | '-');

        Quoted: Text -> quoted('"', Letters, '"');
        Letters: Text -> empty()
            | push(Letters, ' ' | '!' | '#'..='[' | ']'..)
            | escape(Letters, '\\', '"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't')
            | code(Letters, "\\u", Scalar);
        /// Half of a surrogate pair is no character, so it cannot stand alone.
        Scalar: Code -> Unit | pair(High, "\\u", Low);
        Unit: Code -> unit(hex('0'..='9' | 'a'..='c' | 'A'..='C' | 'e' | 'f' | 'E' | 'F'), Hex, Hex, Hex)
            | unit(hex('d' | 'D'), hex('0'..='7'), Hex, Hex);
        High: Code -> unit(hex('d' | 'D'), hex('8' | '9' | 'a' | 'b' | 'A' | 'B'), Hex, Hex);
        Low: Code -> unit(hex('d' | 'D'), hex('c'..='f' | 'C'..='F'), Hex, Hex);
        Hex: Code -> hex('0'..='9' | 'a'..='f' | 'A'..='F');
    }

    /// Answers are moved, so a list grows in place.
    pub algebra Build for Document -> {
        Value: Unique<Json>,
        Array: Unique<Vec<Json>>,
        Object: Unique<Vec<(String, Json)>>,
        Text: Unique<String>,
        Code: Unique<u32>,
        Nothing: Unique<()>,
    } {
        padded(_, value, _) => value,
        null(_) => Json::Null,
        truth(word) => Json::Truth(word.as_str() == "true"),
        number(text) => Json::Number(text),
        string(text) => Json::String(text),
        no_array(_, _, _) => Json::Array(Vec::new()),
        array(_, values, _) => Json::Array(values),
        no_object(_, _, _) => Json::Object(Vec::new()),
        object(_, members, _) => Json::Object(members),
        element(value) => vec![value],
        elements(mut values, _, value) => { values.push(value); values },
        member(name, _, value) => vec![(name, value)],
        members(mut members, _, name, _, value) => { members.push((name, value)); members },
        name(_, text, _) => text,
        none() => (),
        blank(_, _) => (),

        empty() => String::new(),
        start(letter) => letter.into(),
        push(mut text, letter) => { text.push(letter); text },
        join(text, more) => text + &more,
        quoted(_, text, _) => text,
        escape(mut text, _, letter) => { text.push(unescaped(letter)); text },
        code(mut text, _, code) => { text.extend(char::from_u32(code)); text },
        pair(high, _, low) => 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00),
        unit(a, b, c, d) => (a << 12) | (b << 8) | (c << 4) | d,
        hex(digit) => digit.to_digit(16).unwrap_or_default(),
    }
}

/// What a letter stands for after a backslash.
fn unescaped(letter: char) -> char {
    match letter {
        'b' => '\u{8}',
        'f' => '\u{c}',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        other => other,
    }
}
