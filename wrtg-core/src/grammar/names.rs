//! Giving each name a number.

use super::components::Number;
use alloc::{string::String, vec::Vec};
use core::hash::BuildHasher;
use hashbrown::{DefaultHashBuilder, HashTable};

/// Names, numbered in the order in which they first appear.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

/// The name that has this number, among those that `ends` cuts `text` into.
fn name<'t>(text: &'t str, ends: &[usize], number: usize) -> &'t str {
    &text[number.checked_sub(1).map_or(0, |last| ends[last])..ends[number]]
}

impl Names {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn name(&self, number: usize) -> &str {
        name(&self.text, &self.ends, number)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        let found = self.table.find(self.hasher.hash_one(name), |at| self.name(at.get()) == name);
        found.map(|at| at.get())
    }

    /// The number of a name, which is new if the name is.
    pub fn number(&mut self, new: &str) -> usize {
        self.find(new).unwrap_or_else(|| {
            let number = self.len();
            self.text.push_str(new);
            self.ends.push(self.text.len());
            let hash = |at: &u32| self.hasher.hash_one(name(&self.text, &self.ends, at.get()));
            self.table.insert_unique(self.hasher.hash_one(new), u32::new(number), hash);
            number
        })
    }
}
