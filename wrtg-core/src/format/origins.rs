//! Where each rule came from, in four bytes a rule.

use super::fault::Location;
use alloc::vec::Vec;

/// The place of each rule.
#[derive(Clone, Default)]
pub(super) struct Origins {
    /// For each rule, its line, or its number among those that were built in code.
    numbers: Vec<u32>,
    /// The first rule of each source, with its place.
    sources: Vec<(usize, Location)>,
}

/// The number in a place.
fn number(place: Location) -> usize {
    match place {
        Location::Nowhere => 0,
        Location::Rule(number) | Location::Text(_, number, _) => number,
    }
}

/// The place with this number in the same source.
fn moved(place: Location, number: usize) -> Location {
    match place {
        Location::Nowhere => place,
        Location::Rule(_) => Location::Rule(number),
        Location::Text(file, ..) => Location::Text(file, number, 1),
    }
}

impl Origins {
    /// Notes the place of the next rule.
    pub fn push(&mut self, place: Location) {
        if self.sources.last().is_none_or(|source| moved(source.1, number(place)) != place) {
            self.sources.push((self.numbers.len(), place));
        }
        self.numbers.push(u32::try_from(number(place)).unwrap_or(u32::MAX));
    }

    pub fn of(&self, rule: usize) -> Location {
        let source = self.sources.iter().rfind(|source| source.0 <= rule);
        source.map_or(Location::Nowhere, |source| moved(source.1, self.numbers[rule] as usize))
    }
}
