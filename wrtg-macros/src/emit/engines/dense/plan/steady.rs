//! A second body for the loop over the ends on the last track, for families with short rows.
//!
//! Far from the edges, each row of a family soon has the same items present as the row before. The
//! body for such *steady* rows is the one that a person writes: all rules of an item together, on
//! plain arrays. It is right for as long as the rows stay alike:
//!
//! - If no guard or pick reads the input, the items that are present follow from those of the rows
//!   before. Once those repeat, they do so for ever.
//! - If one does, the rows must be full, and the body gives up at the first item without a value.

use super::axes::Axis;
use super::geometry::Geometry;
use super::schedule::{Block, Loop};
use super::statement::{Program, Statement, total};
use wrtg_core::__private::Bounds;

/// The farthest back that a steady body may read.
const FARTHEST: usize = 16;

/// The longest rows for which it beats maps, and maps that have a loop around them.
const LONGEST_BESIDE_MAPS: usize = 64;
const LONGEST_BESIDE_STEPS: usize = 8;

/// The body for steady rows, and when it may run.
pub struct SteadyBody {
    pub blocks: Vec<Block>,
    /// The families that it writes.
    pub families: Vec<usize>,
    /// Its statements, and the base cases that it leaves out.
    pub kept: Vec<Statement>,
    pub left_out: Vec<Statement>,
    /// How many ends at the start and at the end of the track it is not for.
    pub margins: [i64; 2],
    /// Whether a guard or a pick reads the input.
    pub needs_all: bool,
    /// The most items that a row may have.
    pub longest: usize,
}

impl Program<'_> {
    /// Whether a table has items at each end on a track that is far from the edges. If not, it has
    /// none there.
    pub fn is_open(&self, table: usize, track: usize) -> bool {
        let shape = &self.tables[table].shapes[track];
        !(shape.before.then(shape.length).is_finite() || shape.after.is_finite())
    }

    /// How many ends at the start and at the end of a track are too near the edge for the lengths of
    /// all these statements to fit, or for none to.
    pub fn margins(&self, statements: &[Statement], track: usize) -> Option<[i64; 2]> {
        let edge = |bounds: Bounds| if bounds.is_bounded() { bounds.max + 1 } else { bounds.min };
        let mut margins = [0; 2];
        for statement in statements {
            let shape = &self.tables[statement.head].shapes[track];
            let lengths = total(&statement.tracks[track]);
            // In a table of one length, a statement of another never fits.
            if !shape.before.is_fixed() && !lengths.contains(shape.length.min) {
                return None;
            }
            let first = edge(shape.before) + edge(shape.length).max(edge(lengths));
            margins = [margins[0].max(first), margins[1].max(edge(shape.after))];
        }
        Some(margins.map(|margin| margin as i64))
    }
}

/// Each statement in some blocks.
fn statements(blocks: &[Block]) -> Vec<Statement> {
    let of = |block: &Block| match block {
        Block::Item(_, statements) => statements.clone(),
        Block::Cycle(items) => items.iter().flat_map(|item| item.1.clone()).collect(),
        Block::Loop(own) => {
            let along =
                own.maps.iter().chain(&own.chunked).chain(own.pushes.iter().map(|it| &it.0));
            along.cloned().chain(statements(&own.body)).collect()
        }
    };
    blocks.iter().flat_map(of).collect()
}

impl SteadyBody {
    /// The steady body of a loop with these `blocks`, if it can have one. `is_in_variables` says
    /// which tables the sweep keeps so.
    pub fn of(
        program: &Program<'_>,
        blocks: &[Block],
        is_in_variables: &dyn Fn(usize) -> bool,
    ) -> Option<Self> {
        let (track, all) = (program.model.tracks - 1, statements(blocks));
        let mut pieces = program.model.rules.iter().flat_map(|rule| rule.pieces.iter());
        if program.model.class.looping || pieces.any(|piece| piece.range.is_some()) {
            return None;
        }
        let is_fit = |table: usize| {
            let own = &program.tables[table];
            let is_family = own.indices == 1 && !own.free_starts[track];
            program.is_open(table, track) && (is_family || is_in_variables(table))
        };
        let open = all.iter().filter(|own| program.is_open(own.head, track)).cloned();
        let (left_out, kept): (Vec<_>, Vec<_>) = open.partition(|own| own.is_short(program));
        let is_plain = |own: &Statement| {
            let is_near = |at: usize| {
                let is_level = |track: usize| own.around(at, track).iter().all(|it| it.is_fixed());
                own.operands[at].check.is_none()
                    && is_fit(own.operands[at].table)
                    && (0..track).all(is_level)
                    && own.around(at, track)[1].max <= FARTHEST
            };
            is_fit(own.head) && (0..own.operands.len()).all(is_near)
        };
        let mut families: Vec<usize> = kept.iter().map(|own| own.head).collect();
        families.retain(|&table| !is_in_variables(table));
        families.sort_unstable();
        families.dedup();
        let is_written = |own: &Statement| kept.iter().any(|other| other.head == own.head);
        if families.is_empty() || !kept.iter().all(is_plain) || !left_out.iter().all(is_written) {
            return None;
        }
        let reads_input = |own: &Statement| {
            let written = &program.expressions[own.rule];
            own.tests.iter().any(|&test| written.tests[test].reads.pieces() != 0)
                || written.picks.iter().any(|pick| pick.pieces() != 0)
                || own.operands.iter().any(|operand| is_in_variables(operand.table))
        };
        let needs_all = kept.iter().filter(|own| families.contains(&own.head)).any(reads_input);
        let mut body = Self {
            blocks: Vec::new(),
            margins: program.margins(&all, track)?,
            families,
            kept,
            left_out,
            needs_all,
            longest: usize::MAX,
        };
        body.blocks = body.fused(program, blocks)?;
        Some(body)
    }

    /// The same blocks with each map in the scan of its row.
    fn fused(&mut self, program: &Program<'_>, blocks: &[Block]) -> Option<Vec<Block>> {
        let track = program.model.tracks - 1;
        let item = |table: usize, statements: Vec<Statement>| {
            let own =
                statements.into_iter().filter(|own| own.head == table && !own.is_short(program));
            Block::Item(table, own.collect())
        };
        let mut fused = Vec::new();
        for block in blocks {
            let all = statements(std::slice::from_ref(block));
            match block {
                _ if !all.iter().any(|own| program.is_open(own.head, track)) => {}
                Block::Item(table, _) => fused.push(item(*table, all)),
                Block::Loop(own) if own.axis == Axis::Index(0) && own.chunked.is_none() => {
                    if !own.tables.iter().all(|table| self.families.contains(table)) {
                        return None;
                    }
                    for map in own.maps.iter().filter(|map| !map.is_short(program)) {
                        let steps =
                            Geometry::new(program, map, Some(own.axis), (None, false)).depth;
                        let longest =
                            if steps > 0 { LONGEST_BESIDE_STEPS } else { LONGEST_BESIDE_MAPS };
                        self.longest = self.longest.min(longest);
                    }
                    let scanned = own.body.iter().map(|block| match block {
                        Block::Item(table, _) => Some(*table),
                        _ => None,
                    });
                    let mut order: Vec<usize> = scanned.collect::<Option<_>>()?;
                    if order.is_empty() {
                        order.clone_from(&own.tables);
                    }
                    fused.push(Block::Loop(Box::new(Loop {
                        body: order.iter().map(|&table| item(table, all.clone())).collect(),
                        tables: order,
                        maps: Vec::new(),
                        pushes: Vec::new(),
                        chunked: None,
                        ..**own
                    })));
                }
                _ => return None,
            }
        }
        Some(fused)
    }
}
