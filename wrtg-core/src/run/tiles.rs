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

mod threaded {
    use super::{Error, Settings, Tile};
    use alloc::{vec, vec::Vec};
    use std::sync::{Mutex, MutexGuard, PoisonError};

    struct Shared<'s> {
        settings: &'s Settings<'s>,
        tile: Tile<'s>,
        columns: usize,
        state: Mutex<QueueState>,
    }

    struct QueueState {
        /// The tiles done in each strip, and whether a task is at work on it.
        strips: Vec<(usize, bool)>,
        done: usize,
        /// Whether a thread is in the progress callback.
        is_reporting: bool,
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
        let mut state = QueueState {
            strips: vec![(0, false); strips],
            done: 0,
            is_reporting: false,
            error: None,
        };
        state.strips[0].1 = true;
        let shared = Shared { settings, tile, columns, state: Mutex::new(state) };
        rayon::scope(|scope| shared.work(scope, 0, 0));
        let QueueState { done, error, .. } =
            shared.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        error.map_or_else(|| settings.report(done, Some(done)), Err)
    }

    impl Shared<'_> {
        fn lock(&self) -> MutexGuard<'_, QueueState> {
            self.state.lock().unwrap_or_else(PoisonError::into_inner)
        }

        /// Counts a tile, and reports that unless it is the last or a report is under way. No lock
        /// is held meanwhile, since the callback may hand its thread other tiles to run.
        fn report(&self) -> Result<(), Error> {
            let mut state = self.lock();
            state.done += 1;
            let (done, total) = (state.done, state.strips.len() * self.columns);
            if state.is_reporting || state.error.is_some() || done == total {
                return Ok(());
            }
            state.is_reporting = true;
            drop(state);
            let result = self.settings.report(done, Some(total));
            // After a cancellation the callback is not called again.
            self.lock().is_reporting = result.is_err();
            result
        }

        /// Runs a strip until it catches up with the one above. No thread ever waits for another.
        fn work<'t>(&'t self, scope: &rayon::Scope<'t>, strip: usize, mut column: usize) {
            loop {
                let result = (self.tile)(strip, column).and_then(|()| self.report());
                let mut state = self.lock();
                column += 1;
                state.error = state.error.take().or(result.err());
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
