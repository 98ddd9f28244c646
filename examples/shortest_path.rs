//! Shortest paths, with a graph as the language: a town splits into a road and the next town.

#[path = "common/cli.rs"]
mod cli;

use std::process::ExitCode;
use wrtg::prelude::*;

const HELP: &str = "usage: shortest_path [FROM TO]

Prints the three shortest routes between two towns, from A to F, of a built-in map.";

/// Each road runs both ways, so there are cycles, and infinitely many routes.
const ROADS: [(char, char, u32); 9] = [
    ('A', 'B', 7),
    ('A', 'C', 9),
    ('A', 'F', 14),
    ('B', 'C', 10),
    ('B', 'D', 15),
    ('C', 'D', 11),
    ('C', 'F', 2),
    ('D', 'E', 6),
    ('E', 'F', 9),
];

struct Map {
    goal: char,
}

wrtg! {
    grammar Route in Map {
        Path -> arrive() | drive(_ as u32, Path);
    }

    /// A road never shortens a route, so Knuth's algorithm applies. Here it is Dijkstra's.
    #[superior]
    algebra Shortest for Route -> Min<u32> {
        arrive() => 0,
        drive(length, rest) => length + rest,
    }
}

impl RouteLanguage for Map {
    type Object = char;

    fn arrive(&self, town: &char, mut found: impl FnMut()) {
        if *town == self.goal {
            found();
        }
    }

    fn drive(&self, town: &char, mut found: impl FnMut(u32, char)) {
        for (a, b, length) in ROADS.into_iter().filter(|road| [road.0, road.1].contains(town)) {
            found(length, if a == *town { b } else { a });
        }
    }
}

fn town(name: &str) -> cli::Result<char> {
    match name.to_uppercase().parse() {
        Ok(town @ 'A'..='F') => Ok(town),
        _ => Err(format!("the map has no town {name:?}; its towns are A to F").into()),
    }
}

fn main() -> ExitCode {
    cli::run(HELP, |arguments, out| {
        let (start, goal) = match arguments {
            [] => ('A', 'E'),
            [start, goal] => (town(start)?, town(goal)?),
            _ => return Err("expected two towns, or none; see --help".into()),
        };
        let map = Map { goal };
        for (length, route) in Route.parser(Shortest).ranked((&map, start))?.take(3) {
            let towns = route.subtrees().filter_map(|rest| rest.item().object());
            writeln!(out, "{length}  {}", Vec::from_iter(towns.map(char::to_string)).join(" "))?;
        }
        Ok(())
    })
}
