//! A table of energies with any number of indices.

use std::ops::Index;

/// An energy in 0.01 kcal/mol.
pub type Energy = i32;

/// The energy of a loop that cannot form.
pub const FORBIDDEN: Energy = 10_000_000;

/// Energies by `N` indices, of which the last runs fastest.
pub struct Table<const N: usize> {
    sizes: [usize; N],
    energies: Vec<Energy>,
}

impl<const N: usize> Table<N> {
    /// The table with these energies, of which there must be one for each entry.
    pub fn new(sizes: [usize; N], energies: Vec<Energy>) -> Self {
        assert_eq!(energies.len(), sizes.iter().product());
        Self { sizes, energies }
    }

    /// The table whose entries are a function of their indices.
    pub fn from_fn(sizes: [usize; N], energy: impl Fn([usize; N]) -> Energy) -> Self {
        let entry = |mut at: usize| {
            let mut indices = sizes;
            for (index, size) in indices.iter_mut().zip(sizes).rev() {
                *index = at % size;
                at /= size;
            }
            energy(indices)
        };
        Self::new(sizes, (0..sizes.iter().product()).map(entry).collect())
    }
}

impl<const N: usize> Index<[usize; N]> for Table<N> {
    type Output = Energy;

    #[inline]
    fn index(&self, indices: [usize; N]) -> &Energy {
        let at = indices.iter().zip(self.sizes).fold(0, |at, (index, size)| at * size + index);
        &self.energies[at]
    }
}
