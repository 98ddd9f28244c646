//! Running a table of tiles, each after the one above it and the one to its left.

use super::Settings;
use crate::Error;

type Tile<'t> = &'t dyn Fn(usize, usize) -> Result<(), Error>;

/// Calls `tile` with each strip and column. Tiles of different strips may run at once if
/// `settings.threads` is set.
pub(crate) fn each_tile(
    settings: &Settings<'_>,
    [strips, columns]: [usize; 2],
    tile: Tile<'_>,
) -> Result<(), Error> {
    #[cfg(feature = "rayon")]
    if settings.threads && strips > 1 && columns > 1 {
        return threaded::run(settings, [strips, columns], tile);
    }
    for strip in 0..strips {
        for column in 0..columns {
            tile(strip, column)?;
            settings.report(strip * columns + column + 1, Some(strips * columns))?;
        }
    }
    Ok(())
}

#[cfg(feature = "rayon")]
mod threaded {
    use super::{Error, Settings, Tile};
    use alloc::{vec, vec::Vec};
    use std::sync::{Mutex, PoisonError};

    struct Shared<'s> {
        settings: &'s Settings<'s>,
        tile: Tile<'s>,
        columns: usize,
        state: Mutex<State>,
    }

    struct State {
        /// The tiles done in each strip, and whether a task is at work on it.
        strips: Vec<(usize, bool)>,
        done: usize,
        error: Option<Error>,
    }

    // SAFETY: `Settings::threads` vouches for all that a tile reads, and tiles that run at once
    // write different memory.
    unsafe impl Sync for Shared<'_> {}

    pub fn run(
        settings: &Settings<'_>,
        [strips, columns]: [usize; 2],
        tile: Tile<'_>,
    ) -> Result<(), Error> {
        let mut state = State { strips: vec![(0, false); strips], done: 0, error: None };
        state.strips[0].1 = true;
        let shared = Shared { settings, tile, columns, state: Mutex::new(state) };
        rayon::scope(|scope| shared.work(scope, 0, 0));
        shared.state.into_inner().unwrap_or_else(PoisonError::into_inner).error.map_or(Ok(()), Err)
    }

    impl Shared<'_> {
        /// Runs a strip until it catches up with the one above. No thread ever waits for another.
        fn work<'t>(&'t self, scope: &rayon::Scope<'t>, strip: usize, mut column: usize) {
            loop {
                let result = (self.tile)(strip, column);
                let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
                column += 1;
                state.done += 1;
                let total = Some(state.strips.len() * self.columns);
                if state.error.is_none() {
                    state.error =
                        result.and_then(|()| self.settings.report(state.done, total)).err();
                }
                if state.error.is_some() {
                    return;
                }
                if let Some((next, working @ false)) = state.strips.get_mut(strip + 1) {
                    let next = *next;
                    *working = true;
                    scope.spawn(move |scope| self.work(scope, strip + 1, next));
                }
                let ready =
                    strip.checked_sub(1).map_or(self.columns, |above| state.strips[above].0);
                state.strips[strip] = (column, column < ready);
                if column == ready {
                    return;
                }
            }
        }
    }
}
