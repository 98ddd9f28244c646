//! The loops within one statement, with exact bounds, and where each boundary and index then lies.
//!
//! Boundaries are fixed from the far end of a span inwards. On the track of the lanes, a bounded
//! region beside the lane loops over its length instead, so that the child behind it moves with the
//! lane:
//!
//! ```text
//! lane                                   end of the column
//!  | a | l: 0..=30 |   Closed   | r | b |
//!  '--- lane + d ---'           k
//!
//! for k in …:  for d in …:  for lane in …:  Closed[lane + 1 + d, k]
//! ```

use super::Program;
use super::axes::Axis;
use super::statement::{Position, Statement, Stretch, fixed_offset, total};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use wrtg_core::__private::{Bounds, Choice, Reads};

/// A position or an index: the lane if it moves with that, plus a variable, plus a number.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Point {
    pub is_lane: bool,
    pub variable: Option<String>,
    pub offset: i64,
    /// The number of the statement's loops around the variable.
    pub depth: usize,
}

/// A number as an `i64`.
pub fn signed(number: i64) -> TokenStream {
    let literal = Literal::i64_suffixed(number);
    quote!(#literal)
}

impl Point {
    /// The variable of this name, within `depth` loops.
    pub fn named(name: String, depth: usize) -> Self {
        Self { variable: Some(name), depth, ..Self::default() }
    }

    /// The variable of the loop over an axis.
    pub fn of(axis: Axis) -> Self {
        Self::named(
            match axis {
                Axis::End(track) => format!("end{track}_"),
                Axis::Start(track) => format!("start{track}_"),
                Axis::Index(index) => format!("index{index}_"),
            },
            0,
        )
    }

    fn lane() -> Self {
        Self { is_lane: true, ..Self::default() }
    }

    pub fn plus(&self, offset: i64) -> Self {
        Self { offset: self.offset + offset, ..self.clone() }
    }

    /// It as an expression, without the lane.
    pub fn shift(&self) -> TokenStream {
        let (variable, offset) =
            (self.variable.as_ref().map(|name| format_ident!("{name}")), signed(self.offset));
        match variable {
            Some(variable) if self.offset == 0 => quote!(#variable),
            Some(variable) => quote!((#variable + #offset)),
            None => quote!((#offset)),
        }
    }

    /// It as an expression, in the lane `lane_`.
    pub fn tokens(&self) -> TokenStream {
        let shift = self.shift();
        if self.is_lane { quote!((lane_ + #shift)) } else { shift }
    }
}

/// A line of a nest. All later ones are inside it.
#[derive(Clone)]
pub enum Line {
    /// A statement.
    Do(TokenStream),
    /// The statement that names lengths which are known only at run time.
    Lengths(TokenStream),
    /// `if condition { … }`.
    When(TokenStream),
    /// `for variable in window { … }`, upwards.
    Loop(String, TokenStream),
    /// `for variable in iterator { … }`, in place of a `Loop` that can skip some of its turns.
    Each(String, TokenStream),
    /// The loop over the ranges of a `Within` pick, which is written once its places are known.
    Within(usize),
}

/// The loops of a statement.
pub struct Geometry {
    /// The lines, each with the number of loops that it is in or opens.
    pub lines: Vec<(usize, Line)>,
    pub depth: usize,
    /// The boundaries of the statement on each track.
    pub boundaries: Vec<Vec<Point>>,
    pub head_indices: Vec<Point>,
    /// The rule's picks. Those that are computed have the variable `pick{n}_`.
    pub picks: Vec<Point>,
    variables: usize,
}

/// Static lengths as a `Window`.
pub fn window(bounds: Bounds) -> TokenStream {
    let first = signed(bounds.min.min(1 << 40) as i64);
    let last = if bounds.is_bounded() { signed(bounds.max as i64) } else { quote!(Window::FAR) };
    quote!(Window::new(#first, #last))
}

/// The lengths that a stretch can have; `Ok` if they are known now.
type Extent = Result<Bounds, TokenStream>;

/// The lengths of some stretches together, as a `Window`.
fn sum(extents: &[Extent]) -> TokenStream {
    let known =
        window(extents.iter().flatten().fold(Bounds::exactly(0), |sum, own| sum.then(*own)));
    let open = extents.iter().filter_map(|extent| extent.as_ref().err());
    quote!(#known #(.plus(#open))*)
}

impl Geometry {
    /// The loops for one item or, along `lanes`, for a row. A `pivot` is the stretch of an operand
    /// whose start the scan has just reached. `is_inner` says that all lengths are known to fit.
    pub fn new(
        program: &Program<'_>,
        statement: &Statement,
        lanes: Option<Axis>,
        (pivot, is_inner): (Option<usize>, bool),
    ) -> Self {
        let head = &program.tables[statement.head];
        let point = |axis: Axis| if lanes == Some(axis) { Point::lane() } else { Point::of(axis) };
        let head_indices = (0..head.indices).map(|index| point(Axis::Index(index))).collect();
        let (lines, boundaries, picks) = Default::default();
        let mut geometry = Self { lines, depth: 0, boundaries, head_indices, picks, variables: 0 };
        for (track, shape) in head.shapes.iter().enumerate() {
            let end = point(Axis::End(track));
            let start = match (head.free_starts[track], shape.before.is_fixed()) {
                (true, _) => point(Axis::Start(track)),
                (false, true) => Point::default().plus(shape.before.min as i64),
                (false, false) => end.plus(-(shape.length.min as i64)),
            };
            let mut stretches = statement.tracks[track].clone();
            let mut extents: Vec<Extent> = stretches
                .iter()
                .map(|stretch| geometry.extent(statement, track, stretch))
                .collect();
            let all = total(&stretches);
            let always_fits = extents.iter().all(Result::is_ok)
                && (is_inner || shape.length.meet(all) == shape.length);
            let is_backwards = end.is_lane;
            if is_backwards {
                stretches.reverse();
                extents.reverse();
            }
            let ends = if is_backwards { [end, start] } else { [start, end] };
            let mut cut = Cutter { geometry: &mut geometry, stretches, extents, is_backwards };
            let mut points = cut.boundaries(ends, pivot, always_fits);
            if is_backwards {
                points.reverse();
            }
            geometry.boundaries.push(points);
        }
        if statement.applies {
            geometry.pick(program, statement);
        }
        geometry
    }

    fn push(&mut self, line: Line) {
        self.depth += usize::from(matches!(line, Line::Loop(..) | Line::Within(_)));
        self.lines.push((self.depth, line));
    }

    /// Adds a line after all others within `depth` loops.
    pub fn insert(&mut self, depth: usize, line: Line) {
        self.lines.insert(self.lines.partition_point(|line| line.0 <= depth), (depth, line));
    }

    fn fresh(&mut self, kind: &str) -> String {
        self.variables += 1;
        format!("{kind}{}_", self.variables)
    }

    /// The lengths of a stretch. If they are known only at run time, they get a variable.
    fn extent(&mut self, statement: &Statement, track: usize, stretch: &Stretch) -> Extent {
        let range = stretch.range.map(|range| quote!(.meet(Window::of_lengths(ranges_[#range]))));
        let operand = stretch.operand.filter(|_| stretch.length.max == Bounds::FINITE).map(|at| {
            let table = statement.operands[at].table;
            quote!(.meet(tables_[#table].layout.lengths(#track)))
        });
        if range.is_none() && operand.is_none() {
            return Ok(stretch.length);
        }
        let (name, known) = (format_ident!("{}", self.fresh("lengths")), window(stretch.length));
        self.lines.insert(0, (0, Line::Lengths(quote!(let #name = #known #range #operand;))));
        self.lines.insert(1, (0, Line::When(quote!(!#name.is_empty()))));
        Err(quote!(#name))
    }

    /// Adds a loop for each free pick.
    fn pick(&mut self, program: &Program<'_>, statement: &Statement) {
        let rule = &program.model.rules[statement.rule];
        for (at, pick) in rule.picks.iter().enumerate() {
            let (name, range) = (format!("pick{at}_"), pick.range);
            match pick.choice {
                Choice::Every => {
                    self.push(Line::Loop(name.clone(), quote!(Window::of_indices(ranges_[#range]))))
                }
                Choice::Within => self.push(Line::Within(at)),
                _ => {}
            }
            self.picks.push(Point::named(name, self.depth));
        }
        for (at, pick) in rule.picks.iter().enumerate() {
            let own = Point { depth: self.depth, ..self.picks[at].clone() };
            self.picks[at] = match pick.choice {
                Choice::Every | Choice::Within => continue,
                Choice::Head(index) => self.head_indices[index].clone(),
                Choice::Named(place) => self.picks[place - rule.first_pick()].clone(),
                choice if let Some((index, by)) = fixed_offset(choice) => {
                    self.head_indices[index].plus(by)
                }
                Choice::Offset(index, _) => {
                    Point { is_lane: self.head_indices[index].is_lane, ..own }
                }
                Choice::Computed => own,
            };
        }
    }

    /// Where a boundary of the rule as written lies.
    pub fn position(&self, track: usize, position: Position) -> Point {
        match position {
            Position::At(at, offset) => self.boundaries[track][at].plus(offset),
            Position::FromEnd(tokens) => Point::named(format!("tokens{track}_"), 0).plus(-tokens),
        }
    }

    /// The start and the end of each piece of the rule, in the order of the input.
    pub fn pieces(&self, program: &Program<'_>, statement: &Statement) -> Vec<[Point; 2]> {
        let mut pieces = vec![Default::default(); program.model.rules[statement.rule].pieces.len()];
        for (track, positions) in statement.positions.iter().enumerate() {
            for (piece, pair) in
                program.pieces(statement.rule, track).into_iter().zip(positions.windows(2))
            {
                let sides = if program.mirrored[track] { [1, 0] } else { [0, 1] };
                pieces[piece] = sides.map(|side| self.position(track, pair[side]));
            }
        }
        pieces
    }

    /// What of an instance changes with the lane or, given a `depth`, within more loops than that.
    pub fn changes(
        &self,
        program: &Program<'_>,
        statement: &Statement,
        depth: Option<usize>,
    ) -> Reads {
        let changes = |point: &Point| depth.map_or(point.is_lane, |depth| point.depth > depth);
        let mut reads = Reads::NOTHING;
        for (piece, [start, end]) in self.pieces(program, statement).iter().enumerate() {
            let differ = match depth {
                None => start.is_lane != end.is_lane,
                Some(_) => start.variable != end.variable && (changes(start) || changes(end)),
            };
            reads.start |= u64::from(changes(start)) << piece;
            reads.end |= u64::from(changes(end)) << piece;
            reads.length |= u64::from(differ) << piece;
        }
        let rule = &program.model.rules[statement.rule];
        let indices =
            (rule.head()..).zip(&self.head_indices).chain((rule.first_pick()..).zip(&self.picks));
        for (place, point) in indices.filter(|_| statement.applies) {
            reads.places |= u64::from(changes(point)) << place;
        }
        reads
    }

    /// The value of each axis of an operand.
    pub fn coordinates(
        &self,
        program: &Program<'_>,
        statement: &Statement,
        operand: usize,
    ) -> Vec<(Axis, Point)> {
        let own = &statement.operands[operand];
        let point = |axis: Axis| match (axis, own.first_pick) {
            (Axis::Start(track), _) => {
                self.boundaries[track][statement.stretch_of(operand, track)].clone()
            }
            (Axis::End(track), _) => {
                self.boundaries[track][statement.stretch_of(operand, track) + 1].clone()
            }
            (Axis::Index(index), Some(first)) => self.picks[first + index].clone(),
            (Axis::Index(index), None) => self.head_indices[index].clone(),
        };
        program.tables[own.table].axes().into_iter().map(|axis| (axis, point(axis))).collect()
    }
}

/// The stretch that takes up what the others leave. Those between it and a lane are short regions.
fn elastic(stretches: &[Stretch], is_lane: bool) -> Option<usize> {
    let variable = || (0..stretches.len()).filter(|&at| !stretches[at].length.is_fixed());
    let is_short =
        |at: &usize| stretches[*at].operand.is_none() && stretches[*at].length.is_finite();
    variable().find(|at| !(is_lane && is_short(at))).or(variable().next_back())
}

/// Cuts the span on one track. Its stretches are listed from the *near* end, where the lane is if
/// this track has it.
struct Cutter<'c> {
    geometry: &'c mut Geometry,
    stretches: Vec<Stretch>,
    extents: Vec<Extent>,
    /// Whether the near end is the span's end, so that going on means going down.
    is_backwards: bool,
}

impl Cutter<'_> {
    /// The positions that lie `lengths` beyond `from`, or before it. All three are `Window`s.
    fn beyond(&self, from: &TokenStream, lengths: &TokenStream, is_before: bool) -> TokenStream {
        if self.is_backwards == is_before {
            quote!(#from.plus(#lengths))
        } else {
            quote!(#from.minus(#lengths))
        }
    }

    /// Keeps the lanes from which these stretches can reach `point`.
    fn narrow(&mut self, point: TokenStream, stretches: std::ops::Range<usize>) {
        let fitting =
            self.beyond(&quote!(Window::at(#point)), &sum(&self.extents[stretches]), true);
        self.geometry.push(Line::Do(quote!(let lanes_ = lanes_.meet(#fitting);)));
    }

    fn boundaries(
        &mut self,
        [near, far]: [Point; 2],
        pivot: Option<usize>,
        always_fits: bool,
    ) -> Vec<Point> {
        let (mut count, sign) = (self.stretches.len(), if self.is_backwards { -1 } else { 1 });
        let (near_tokens, far_tokens) = (near.tokens(), far.tokens());
        let origin = if near.is_lane { quote!(lanes_) } else { quote!(Window::at(#near_tokens)) };
        let has_lanes = quote!(!lanes_.is_empty());
        // Even on a later track, the whole length is tested before the first loop.
        let lengths = sum(&self.extents);
        if near.is_lane {
            let fitting = self.beyond(&quote!(Window::at(#far_tokens)), &lengths, true);
            self.geometry.insert(0, Line::Do(quote!(let lanes_ = lanes_.meet(#fitting);)));
            self.geometry.insert(0, Line::When(has_lanes.clone()));
        } else if !always_fits {
            self.geometry
                .insert(0, Line::When(quote!(#lengths.contains(#far_tokens - #near_tokens))));
        }
        let mut points = vec![far; count + 1];
        if let Some(pivot) = pivot {
            self.geometry.depth += 1;
            let (start, lengths) =
                (Point { depth: 1, ..Point::of(Axis::Start(0)) }, sum(&self.extents[pivot..]));
            self.geometry.push(Line::When(quote!(#lengths.contains(#far_tokens - start0_))));
            self.geometry
                .push(Line::Do(quote!(let lanes_ = lanes_.meet(Window::new(0, start0_ - 1));)));
            self.narrow(start.tokens(), 0..pivot);
            self.geometry.push(Line::When(has_lanes));
            (points[pivot], count) = (start, pivot);
        }

        let elastic = elastic(&self.stretches[..count], near.is_lane).unwrap_or(0);
        for at in (elastic + 1..count).rev() {
            let after = points[at + 1].clone();
            points[at] = match self.stretches[at].length {
                length if length.is_fixed() => after.plus(-sign * length.min as i64),
                _ => {
                    let after = after.tokens();
                    let own = self.beyond(
                        &quote!(Window::at(#after)),
                        &sum(&self.extents[at..=at]),
                        true,
                    );
                    let reached = self.beyond(&origin, &sum(&self.extents[..at]), false);
                    let name = self.geometry.fresh("split");
                    self.geometry.push(Line::Loop(name.clone(), quote!(#own.meet(#reached))));
                    let split = Point::named(name, self.geometry.depth);
                    if near.is_lane {
                        self.narrow(split.tokens(), 0..at);
                    }
                    split
                }
            };
        }
        points[0] = near;
        for at in 0..elastic {
            let before = points[at].clone();
            points[at + 1] = match self.stretches[at].length {
                length if length.is_fixed() => before.plus(sign * length.min as i64),
                _ => {
                    // The variable is the distance from the lane.
                    let (shift, goal) = (before.shift(), points[elastic + 1].tokens());
                    let own = self.beyond(
                        &quote!(Window::at(#shift)),
                        &sum(&self.extents[at..=at]),
                        false,
                    );
                    let left = self.beyond(
                        &quote!(Window::at(#goal)),
                        &sum(&self.extents[at + 1..=elastic]),
                        true,
                    );
                    let name = self.geometry.fresh("shift");
                    self.geometry
                        .push(Line::Loop(name.clone(), quote!(#own.meet(#left.minus(lanes_)))));
                    let point = Point { is_lane: true, ..Point::named(name, self.geometry.depth) };
                    let shift = point.shift();
                    self.narrow(quote!(#goal - #shift), at + 1..elastic + 1);
                    point
                }
            };
        }
        points
    }
}
