//! A plan in words: what it keeps, which rule sets its cost, and which loops can be vectorised.

use super::plan::Plan;
use super::plan::axes::Axis;
use super::plan::geometry::Geometry;
use super::plan::schedule::Block;
use super::plan::statement::{Program, Statement};
use crate::emit::engines::NEXT;
use crate::emit::sites::SiteWriter;
use crate::errors::spelled;
use std::collections::BTreeSet;
use std::fmt::Write;
use wrtg_core::__private::cost::{LETTERS, Order, WIDTH, big_o, class_line, direction, spans_of};
use wrtg_core::__private::{Bounds, RuleId, Shape};

/// The most tables that the text lists.
const MOST_LISTED: usize = 24;

struct Explainer<'e> {
    sites: SiteWriter<'e>,
    plan: &'e Plan<'e>,
    /// The distinct ranges of indices, as written.
    ranges: Vec<String>,
}

/// What `explain()` says of a plan. One with running sums only adds to the plain one's text.
pub fn explain(sites: SiteWriter<'_>, plan: &Plan<'_>) -> String {
    let (model, program) = (sites.model, &plan.program);
    let declared = model.nonterminals.iter().map(|nonterminal| nonterminal.indices).sum();
    let mut ranges: Vec<String> = Vec::new();
    for range in sites.grammar.ranges[..declared].iter().map(spelled) {
        ranges.extend((!ranges.contains(&range)).then_some(range));
    }
    let explainer = Explainer { sites, plan, ranges };
    let (time, costliest) = explainer.time();
    let used: Vec<usize> = (0..program.tables.len())
        .filter(|&table| program.statements.iter().any(|statement| statement.head == table))
        .collect();
    let kept = big_o(&used.iter().map(|&table| explainer.kept(table).1).collect::<Vec<_>>());
    if !program.unread.is_empty() {
        let mut rules: Vec<RuleId> = program.unread.iter().map(|unread| unread.0).collect();
        rules.dedup();
        return format!(
            "{NEXT}If the algebra does not read the long regions of {}, they are running sums. \
             The time is then {time}, and `parse` keeps {kept}.\n",
            sites.listed(&rules)
        );
    }

    let schedule = match plan.column {
        Some(_) => "dense tables, column by column",
        None => "dense tables, span by span, with the rules read from tables",
    };
    let mut text = class_line(model);
    let _ = writeln!(text, "Schedule: {schedule}{}.\nTables:", direction(&program.mirrored));
    for &table in used.iter().take(MOST_LISTED) {
        let (name, (shape, items)) = (&program.tables[table].name, explainer.items(table));
        let kept = explainer.kept(table).0;
        let _ = writeln!(text, "  {name}: {shape}, {}{kept}", big_o(&[items]));
    }
    if let Some(more @ 1..) = used.len().checked_sub(MOST_LISTED) {
        let _ = writeln!(text, "  and {more} more");
    }
    let all = big_o(&used.iter().map(|&table| explainer.items(table).1).collect::<Vec<_>>());
    let _ = writeln!(text, "Time: {time} for {}. {costliest}", explainer.legend());
    let rolled = if kept == all {
        String::new()
    } else {
        format!(" That is for derivations; `parse` keeps {kept}.")
    };
    let _ = writeln!(text, "Memory: {all}.{rolled}");
    text + &explainer.vector_loops()
}

impl Explainer<'_> {
    /// The place among the letters of the range with this number.
    fn letter(&self, range: usize) -> usize {
        let text = spelled(&self.sites.grammar.ranges[range]);
        let place = self.ranges.iter().take_while(|&other| *other != text).count();
        (WIDTH + 1 + place).min(LETTERS.len() - 1)
    }

    /// What the letters stand for.
    fn legend(&self) -> String {
        let mut legend = format!("{} tokens", LETTERS[..self.sites.model.tracks].join(", "));
        let mut pieces = self.sites.model.rules.iter().flat_map(|rule| rule.pieces.iter());
        if pieces.any(|piece| piece.length.max == Bounds::FINITE) {
            legend += ", lengths up to w";
        }
        for (letter, range) in LETTERS[WIDTH + 1..].iter().zip(&self.ranges) {
            let _ = write!(legend, ", {letter} indices in `{range}`");
        }
        legend
    }

    /// The items of a table in words, and their number.
    fn items(&self, table: usize) -> (String, Order) {
        let (program, mut order, mut words) = (&self.plan.program, Order::default(), Vec::new());
        let table = &program.tables[table];
        for (track, &shape) in table.shapes.iter().enumerate() {
            let turned = Shape { before: shape.after, after: shape.before, ..shape };
            let (spans, power) = spans_of(if program.mirrored[track] { turned } else { shape });
            let is_wide = shape.length.max == Bounds::FINITE
                && !(shape.before.is_bounded() && shape.after.is_bounded());
            order = order.times(track, power).times(WIDTH, usize::from(is_wide));
            words.push(spans);
        }
        let first_range = program.model.nonterminals[table.indices_of].first_range;
        for range in first_range..first_range + table.indices {
            order = order.times(self.letter(range), 1);
            words.push("indices");
        }
        (words.join(" × "), order)
    }

    /// What `parse` keeps of a table, in words if that is less than all, and the number of items.
    fn kept(&self, table: usize) -> (String, Order) {
        let (plan, all) = (self.plan, self.items(table).1);
        let lookback = plan.lookbacks[table][usize::from(plan.column.is_none())];
        if lookback == usize::MAX
            || all.0[0] == 0
            || plan.program.tables[table].shapes[0].after.is_bounded()
        {
            return (String::new(), all);
        }
        let mut column = all;
        column.0[0] -= 1;
        match (plan.registers()[table], lookback) {
            (Some(_), _) => ("; `parse` keeps it in variables".into(), column),
            (None, Bounds::FINITE) => {
                ("; `parse` keeps O(w) columns".into(), column.times(WIDTH, 1))
            }
            (None, 0) => ("; `parse` keeps one column".into(), column),
            (None, _) => {
                (format!("; `parse` keeps {} columns", (lookback + 1).next_power_of_two()), column)
            }
        }
    }

    /// The number of instances of a statement.
    fn instances(&self, statement: &Statement) -> Order {
        let (program, mut order) = (&self.plan.program, self.items(statement.head).1);
        for (track, stretches) in statement.tracks.iter().enumerate() {
            // Each stretch of unknown length but the longest makes a loop.
            let longest = program.tables[statement.head].shapes[track].length.max;
            let lengths = stretches.iter().map(|stretch| stretch.length.max.min(longest));
            let mut open: Vec<usize> = lengths.filter(|&most| most >= Bounds::FINITE).collect();
            open.sort_unstable();
            for &most in open.iter().rev().skip(1) {
                order = order.times(if most == Bounds::FINITE { WIDTH } else { track }, 1);
            }
        }
        let picks = program.model.rules[statement.rule].picks.iter();
        let free = picks.filter(|pick| statement.applies && pick.choice.is_free());
        free.fold(order, |order, pick| order.times(self.letter(pick.range), 1))
    }

    /// The time, and a sentence that names the rules which take it.
    fn time(&self) -> (String, String) {
        let statements = &self.plan.program.statements;
        let costs: Vec<Order> =
            statements.iter().map(|statement| self.instances(statement)).collect();
        let mut distinct = costs.clone();
        distinct.sort_by_key(|cost| cost.0);
        distinct.dedup();
        let is_greatest =
            |cost: &Order| distinct.iter().all(|other| other == cost || !cost.is_below(other));
        let greatest =
            statements.iter().zip(&costs).filter(|(own, cost)| own.applies && is_greatest(cost));
        let mut greatest: Vec<&Statement> = greatest.map(|(statement, _)| statement).collect();
        if !greatest.iter().all(|own| self.is_rare(own)) {
            greatest.retain(|own| !self.is_rare(own));
        }
        let rules: Vec<RuleId> = greatest.iter().map(|statement| statement.rule).collect();
        (
            big_o(&distinct),
            format!("The most instances are those of {}.", self.sites.listed(&rules)),
        )
    }

    /// Whether a statement is for only a few of its table's items.
    fn is_rare(&self, statement: &Statement) -> bool {
        statement.is_short(&self.plan.program) || statement.is_base_case(&self.plan.program)
    }

    /// The lines that say which rules are offered to the vectoriser, and which go item by item.
    fn vector_loops(&self) -> String {
        let Some(column) = &self.plan.column else { return "Vector loops: none.\n".into() };
        let mut kinds: [Vec<&Statement>; 5] = Default::default();
        let mut open: Vec<&Block> = column.iter().collect();
        while let Some(block) = open.pop() {
            match block {
                Block::Loop(own) => {
                    let pushes = own.pushes.iter().map(|push| &push.0);
                    let kind = match own.axis {
                        Axis::End(_) => 0,
                        Axis::Start(_) => 1,
                        Axis::Index(_) => 2,
                    };
                    kinds[kind].extend(own.maps.iter().chain(pushes).chain(&own.chunked));
                    open.extend(&own.body);
                }
                Block::Item(_, statements) => {
                    for own in statements {
                        kinds[if folds(&self.plan.program, own) { 3 } else { 4 }].push(own);
                    }
                }
                Block::Cycle(items) => kinds[4].extend(items.iter().flat_map(|item| &item.1)),
            }
        }
        let mut kinds = kinds.map(|statements| {
            let counted = statements.into_iter().filter(|own| own.applies && !self.is_rare(own));
            counted.map(|own| own.rule).collect::<BTreeSet<RuleId>>()
        });
        // Of a rule that runs along a row, the scan keeps only the case in which a part is empty.
        kinds[4] = kinds[..4].iter().fold(kinds[4].clone(), |rest, vectorised| &rest - vectorised);
        let [vectorised @ .., scalar] =
            kinds.map(|rules| self.sites.listed(&Vec::from_iter(rules)));
        let ways = [
            "along the last track",
            "along the spans with one end",
            "along the last index",
            "over the instances of one item",
        ];
        let parts = ways.iter().zip(vectorised).filter(|(_, rules)| !rules.is_empty());
        let parts: Vec<String> = parts.map(|(way, rules)| format!("{way} for {rules}")).collect();
        let parts = if parts.is_empty() { "none".into() } else { parts.join("; ") };
        let rest = if scalar.is_empty() { scalar } else { format!("Item by item: {scalar}.\n") };
        format!("Vector loops: {parts}.\n{rest}")
    }
}

/// Whether a statement for one item has a long innermost loop that runs along its operands' rows.
fn folds(program: &Program<'_>, statement: &Statement) -> bool {
    let geometry = Geometry::new(program, statement, None, (None, false));
    let is_along = |operand: usize| {
        let coordinates = geometry.coordinates(program, statement, operand);
        let (last, outer) = coordinates.split_last()?;
        outer
            .iter()
            .all(|own| own.1.depth < geometry.depth)
            .then_some(last.1.depth == geometry.depth)
    };
    let along: Option<Vec<bool>> = (0..statement.operands.len()).map(is_along).collect();
    geometry.depth > 0
        && statement.may_have_many_instances(program)
        && along.is_some_and(|along| along.contains(&true))
}
