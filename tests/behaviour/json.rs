//! The grammar of the example `json`, against serde_json on generated and on mutated documents.

#[path = "../../examples/json/grammar.rs"]
mod grammar;
#[path = "../../examples/json/value.rs"]
mod value;

use fastrand::Rng;
use grammar::{Build, Document};

fn pick<'t>(rng: &mut Rng, texts: &[&'t str]) -> &'t str {
    texts[rng.usize(..texts.len())]
}

fn blanks(rng: &mut Rng) -> &'static str {
    pick(rng, &["", "", "", " ", "\n", "\t", "\r\n "])
}

fn string(rng: &mut Rng) -> String {
    let pieces = [
        "a",
        "n",
        "u",
        " ",
        "é",
        "😀",
        "\u{7f}",
        "/",
        r"\/",
        r"\\",
        r#"\""#,
        r"\b",
        r"\f",
        r"\n",
        r"\r",
        r"\t",
        r"\u0000",
        r"\u00E9",
        r"\ud7ff",
        r"\uE000",
        r"\ud83d\ude00",
        r"\uDBFF\uDFFF",
    ];
    format!("\"{}\"", (0..rng.usize(..4)).map(|_| pick(rng, &pieces)).collect::<String>())
}

fn document(rng: &mut Rng, depth: usize) -> String {
    let bare = match rng.usize(..if depth == 0 { 3 } else { 6 }) {
        0 => pick(rng, &["null", "true", "false"]).into(),
        1 => string(rng),
        2 => {
            let parts: [&[&str]; 4] =
                [&["", "-"], &["0", "7", "120"], &["", ".0", ".25"], &["", "e1", "E+2", "e-03"]];
            parts.map(|texts| pick(rng, texts)).concat()
        }
        3 => {
            let values: Vec<_> = (0..rng.usize(..4)).map(|_| document(rng, depth - 1)).collect();
            format!("[{}{}]", blanks(rng), values.join(","))
        }
        _ => {
            let count = rng.usize(..4);
            let member = |_| {
                format!(
                    "{}{}{}:{}",
                    blanks(rng),
                    string(rng),
                    blanks(rng),
                    document(rng, depth - 1)
                )
            };
            let members: Vec<_> = (0..count).map(member).collect();
            format!("{{{}{}}}", blanks(rng), members.join(","))
        }
    };
    format!("{}{bare}{}", blanks(rng), blanks(rng))
}

fn mutated(rng: &mut Rng, text: &str) -> String {
    let mut letters: Vec<char> = text.chars().collect();
    let at = rng.usize(..=letters.len());
    let others: Vec<char> = "\"\\,:[]{}-+.0123eEudDcCn \n\u{1}\u{c}\u{feff}".chars().collect();
    let added = rng.choice(others).filter(|_| rng.usize(..3) > 0);
    letters.splice(at..letters.len().min(at + rng.usize(..2)), added);
    letters.into_iter().collect()
}

#[test]
fn it_accepts_what_serde_json_does_and_reads_the_same_tree() {
    let (rng, mut parser, mut refused) = (&mut Rng::with_seed(8259), Document.parser(Build), 0);
    for _ in 0..500 {
        let valid = document(rng, 3);
        assert!(parser.parse(&valid).is_ok(), "{valid:?}");
        for text in [mutated(rng, &valid), mutated(rng, &valid), mutated(rng, &valid), valid] {
            match (parser.parse(&text), serde_json::from_str::<serde_json::Value>(&text)) {
                (Ok(tree), Ok(expected)) => {
                    let printed = serde_json::from_str::<serde_json::Value>(&tree.to_string());
                    assert_eq!(printed.unwrap(), expected, "{text:?}");
                }
                (Err(error), Err(_)) => {
                    refused += 1;
                    // The text before the place is the start of a document.
                    let before: String = text.chars().take(error.position().unwrap()).collect();
                    let other = serde_json::from_str::<serde_json::Value>(&before).err();
                    let is_fine =
                        |it: serde_json::Error| it.is_eof() || it.to_string().contains("range");
                    assert!(other.is_none_or(is_fine), "{text:?}: {error}");
                }
                // The RFC lets a reader bound its numbers, and serde_json does.
                (Ok(_), Err(error)) => {
                    assert!(error.to_string().contains("out of range"), "{text:?}")
                }
                (Err(error), Ok(_)) => panic!("{text:?}: {error}"),
            }
        }
    }
    assert!(refused > 500, "{refused}");
}

#[test]
fn the_next_character_always_decides_and_depth_is_no_limit() {
    assert!(Document.explain().contains("Time: O(n) "), "{}", Document.explain());
    let deep = format!("{}{}", "[".repeat(50_000), "]".repeat(50_000));
    assert_eq!(Document.parse(Build, &deep).unwrap().to_string(), deep);
}
