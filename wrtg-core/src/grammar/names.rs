//! Giving each name a number.

use alloc::{string::String, vec::Vec};
use core::hash::BuildHasher;
use hashbrown::{DefaultHashBuilder, HashTable};

/// Names, numbered in the order in which they first appear.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
    table: HashTable<(usize, u64)>,
    hasher: DefaultHashBuilder,
}

impl Names {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn name(&self, number: usize) -> &str {
        &self.text[number.checked_sub(1).map_or(0, |last| self.ends[last])..self.ends[number]]
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        let found = self.table.find(self.hasher.hash_one(name), |entry| self.name(entry.0) == name);
        found.map(|entry| entry.0)
    }

    /// The number of a name, which is new if the name is.
    pub fn number(&mut self, name: &str) -> usize {
        self.find(name).unwrap_or_else(|| {
            let hash = self.hasher.hash_one(name);
            self.table.insert_unique(hash, (self.ends.len(), hash), |entry| entry.1);
            self.text.push_str(name);
            self.ends.push(self.text.len());
            self.ends.len() - 1
        })
    }
}
