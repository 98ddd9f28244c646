//! Reading derivations off a grid that has kept its edges: a tile is filled again when needed.

use super::gather::{extent, places};
use super::step::{is_present, spans};
use super::{Grid, PAD};
use crate::Error;
use crate::fixpoint::{Deduction, Instances, Job, PASS};
use crate::grammar::program::ANY;
use crate::grammar::{Fill, Sweep};
use crate::language::Grammar;
use crate::language::splits::fits;
use crate::weight::{Algebra, Value, Weighing};
use core::ops::Range;

impl<V: Clone + PartialEq> Grid<'_, V> {
    /// Whether each item can have a number.
    pub fn check_numbers<G: Grammar>(&self) -> Result<(), Error> {
        let planes = G::MODEL.nonterminals.len() + G::MODEL.rules.len();
        let count =
            self.size[0].checked_mul(self.size[1]).and_then(|cells| cells.checked_mul(2 * planes));
        count
            .map(drop)
            .ok_or(Error::Unsupported { reason: "the items of this input outnumber `usize`" })
    }

    /// The number of an item. The planes after the nonterminals' hold, in their first column,
    /// what each rule has gathered from each row.
    fn number(&self, plane: usize, [i, j]: [usize; 2]) -> usize {
        (plane * self.size[0] + i) * self.size[1] + j
    }

    fn item(&self, number: usize) -> (usize, [usize; 2]) {
        let row = number / self.size[1];
        (row / self.size[0], [row % self.size[0], number % self.size[1]])
    }

    /// The value of a nonterminal in a cell.
    fn get<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        nonterminal: usize,
        cell: [usize; 2],
    ) -> Option<&V>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let (layout, schedule) = (self.layout, &G::MODEL.schedule);
        let (inner, fill) = (self.is_inner::<G>(cell), G::MODEL.nonterminals[nonterminal].fill);
        assert!(cell[0] < self.size[0] && cell[1] < self.size[1] && fill != Fill::Goal);
        let mut slot = self.band_slot::<G>(cell);
        if inner {
            let tile =
                [0, 1].map(|track| (cell[track] - schedule.margins[track]) / layout.tile[track]);
            let kept = self.whole.len().min(layout.tiles[0] * layout.tiles[1]);
            let found = self.whole[..kept].iter().position(|whole| whole.0 == tile);
            self.whole[..=found.unwrap_or(kept - 1)].rotate_right(1);
            let diagonals =
                layout.tile[0] + layout.tile[1] + schedule.steps[0] + schedule.steps[1] + 1;
            let first = layout.whole_tiles + self.whole[0].1 * diagonals * layout.pitch;
            if found.is_none() {
                // No tile is there while an operator could still panic.
                self.whole[0].0 = [usize::MAX; 2];
                self.fill_tile(job, tile, Some(first));
                self.whole[0].0 = tile;
            }
            let origin = self.bounds::<G>(tile).0;
            let [row, column] = [cell[0] - origin[0], cell[1] - origin[1]];
            slot = first + (row + column) * layout.pitch + PAD - schedule.steps[0] + row;
        }
        let (slots, slot) = (self.store.slots, nonterminal * layout.plane + slot);
        // SAFETY: the cell is in a band or in the tile just filled, and `self` stays borrowed.
        unsafe { is_present(slots, slot, fill, inner).then(|| slots.value(slot)) }
    }
}

/// Rows or columns in the order of their positions in the input.
fn forwards<G: Grammar>(track: usize, range: Range<usize>) -> impl Iterator<Item = usize> {
    let mirrored = G::MODEL.schedule.mirrored[track];
    range.clone().map(move |at| if mirrored { range.start + range.end - 1 - at } else { at })
}

impl<G: Grammar, A: Algebra<G>> Deduction<G, A> for Grid<'_, Value<G, A>> {
    fn goal(&self) -> usize {
        self.number(G::MODEL.start, [self.size[0] - 1, self.size[1] - 1])
    }

    fn value(&mut self, job: &Job<'_, '_, G, A>, item: usize) -> Value<G, A> {
        let (plane, cell) = self.item(item);
        let value = match G::MODEL.nonterminals.get(plane) {
            Some(nonterminal) if nonterminal.fill == Fill::Goal => self.gathered(job),
            Some(_) => self.get(job, plane, cell).cloned(),
            None => match G::MODEL.rules[plane - G::MODEL.nonterminals.len()].sweep {
                Sweep::Gather(gather) => self.row_sum::<G>(gather.stream, cell[0]).cloned().value(),
                _ => None,
            },
        };
        value.expect("the item has a value")
    }

    fn instances(&mut self, job: &Job<'_, '_, G, A>, item: usize, out: &mut Instances) {
        let (size, (plane, cell)) = (self.size, self.item(item));
        let gathered = plane.checked_sub(G::MODEL.nonterminals.len());
        let rules = gathered
            .as_ref()
            .map_or_else(|| &*G::MODEL.nonterminals[plane].rules, core::slice::from_ref);
        for &number in rules {
            let rule = &G::MODEL.rules[number];
            let mut offer = |grid: &mut Self, places: &[usize], at: [usize; 2]| {
                let children = rule.children.iter().map(|child| child.nonterminal);
                if children.clone().all(|child| grid.get(job, child, at).is_some())
                    && job.scene.site(places).admits::<ANY>(number)
                {
                    out.push(item, number, children.map(|child| grid.number(child, at)), places);
                }
            };
            match &rule.sweep {
                Sweep::Gather(gather) if gathered.is_some() => {
                    for at in
                        forwards::<G>(1, extent(gather, size, 1)).map(|column| [cell[0], column])
                    {
                        offer(self, &places::<G>(rule, size, at)[..rule.places()], at);
                    }
                }
                Sweep::Gather(gather) => {
                    let rows = forwards::<G>(0, extent(gather, size, 0));
                    for row in
                        rows.filter(|&row| !self.row_sum::<G>(gather.stream, row).is_absent())
                    {
                        out.push(
                            item,
                            PASS,
                            [self.number(G::MODEL.nonterminals.len() + number, [row, 0])],
                            &[],
                        );
                    }
                }
                Sweep::Step(back, _) if fits(rule, &spans::<G>(size, cell)) => {
                    offer(self, &spans::<G>(size, cell), [cell[0] - back[0], cell[1] - back[1]]);
                }
                _ => {}
            }
        }
    }

    fn may_cycle(&self, _: &Job<'_, '_, G, A>, _: usize, _: usize) -> bool {
        false
    }
}
