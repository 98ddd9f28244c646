//! The short copy of a scan along a row.
//!
//! If a scan has no loop within it, its tests are most of its work. So it finds the stretch of its
//! row in which they are known to hold, its *run*, and has a copy without them:
//!
//! ```text
//! run = the items to which the maps have given a sum, which all lengths fit,
//!       whose operands lie within their rows, and which no base case applies to
//! while items are left:
//!     if the one rule hands on the last item:  the running sums of the rest of the run
//!     while the item is in the run and the last one has a value:  the short body
//!     the whole body
//! ```

use super::super::plan::Program;
use super::super::plan::axes::Axis;
use super::super::plan::geometry::{Geometry, Point, signed};
use super::super::plan::schedule::{Block, Direction, Loop};
use super::super::plan::statement::Statement;
use super::nest::Nest;
use super::{Writer, name, variables};
use proc_macro2::TokenStream;
use quote::quote;

/// Whether a loop runs along rows and has no loop within it.
fn is_plain_scan(program: &Program<'_>, whole: &Loop) -> bool {
    let is_flat =
        |statement: &Statement| Geometry::new(program, statement, None, (None, false)).depth == 0;
    let is_plain = |block: &Block| match block {
        Block::Item(table, statements) => {
            program.tables[*table].row_axis() == whole.axis
                && !program.tables[*table].has_short_rows()
                && statements.iter().all(is_flat)
        }
        _ => false,
    };
    whole.pushes.is_empty() && whole.body.iter().all(is_plain)
}

impl Writer<'_> {
    /// The short body of a loop, if it gets one.
    pub(super) fn short_body(&mut self, whole: &Loop) -> Option<TokenStream> {
        is_plain_scan(self.program, whole).then(|| {
            self.is_in_run = true;
            let short = self.blocks(&whole.body);
            self.is_in_run = false;
            short
        })
    }

    /// The loop over a `window` whose turns are `short` in the run.
    pub(super) fn with_short_body(
        &mut self,
        whole: &Loop,
        window: &TokenStream,
        turn: &TokenStream,
        short: &TokenStream,
    ) -> TokenStream {
        let (variable, run, used) =
            (Point::of(whole.axis).tokens(), self.run(whole), variables(short));
        let last = whole.tables.iter().map(|&table| name("last", table));
        // Each turn sets them all, but only those that it reads must have a value.
        let last = last.filter(|last| used.iter().filter(|&own| own == last).count() > 1);
        let ([first, past], is_before, stride) = match whole.direction {
            Direction::Down => ([quote!(last), quote!(first)], quote!(>=), signed(-1)),
            _ => ([quote!(first), quote!(last)], quote!(<=), signed(1)),
        };
        let algebra = &self.sites.reader.context.algebra;
        let at_once = self.running_sums(whole);
        quote! {
            let (all_, mut run_) = (#window, Window::EMPTY);
            if const { is_small::<Value<Self, #algebra>>() } && all_.len() > 2 { #run }
            let mut #variable = all_.#first;
            while all_.contains(#variable) {
                if const { is_small::<Value<Self, #algebra>>() } && run_.contains(#variable) {
                    #at_once
                    while #variable #is_before run_.#past #(&& #last.is_some())* {
                        #short
                        #variable += #stride;
                    }
                    if !all_.contains(#variable) {
                        break;
                    }
                }
                #turn
                #variable += #stride;
            }
        }
    }

    /// The code that does the rest of the run at once, if its one statement may turn out to hand on
    /// the item before.
    fn running_sums(&self, whole: &Loop) -> Option<TokenStream> {
        let statement = whole.neighbourly(self.program)?;
        let table = statement.head;
        let fits = self.mapped[table]
            && self.steady.is_none()
            && statement.applies
            && statement.tests.is_empty();
        let (variable, descends) =
            (Point::of(whole.axis).tokens(), whole.direction == Direction::Down);
        let (row, last, rule) = (name("row", table), name("last", table), statement.rule.index());
        let (items, next) = match descends {
            true => (quote!(Window::new(run_.first, #variable)), quote!(run_.first - 1)),
            false => (quote!(Window::new(#variable, run_.last)), quote!(run_.last + 1)),
        };
        fits.then(|| quote! {
            if let Some(before_) = &#last
                && let Some(sum_) = running_sums::<#descends, #rule, _, _>(job_, &mut tables_[#table], (#row, #items), before_)
            {
                (#last, #variable) = (Some(sum_), #next);
            }
        })
    }

    /// The code that sets `run_`.
    fn run(&mut self, whole: &Loop) -> TokenStream {
        let held = std::mem::take(&mut self.held);
        let runs = whole.tables.iter().map(|&table| {
            let row = name("row", table);
            match self.mapped[table] {
                _ if self.steady.is_some() => quote!(#row.window()),
                true => quote!(tables_[#table].run(#row)),
                false => quote!(#row.window().meet(tables_[#table].writable())),
            }
        });
        let mut code = quote!(run_ = all_ #(.meet(#runs))* #(.meet(#held))*;);
        let statements = whole.body.iter().flat_map(|block| match block {
            Block::Item(_, statements) => &statements[..],
            _ => &[],
        });
        if !matches!(whole.axis, Axis::Index(_)) {
            let (variable, fits) =
                (Point::of(whole.axis).tokens(), statements.map(|statement| self.fits(statement)));
            return quote!(#code run_ = trimmed(run_, #[inline(always)] |#variable| true #(&& #fits)*););
        }
        for statement in statements {
            let fits = if self.steady.is_some() { quote!(true) } else { self.fits(statement) };
            let indices = statement.fixed_indices(self.program);
            code.extend(if indices.is_bounded() {
                let past = signed(indices.max as i64 + 1);
                quote!(if #fits { run_ = run_.at_least(#past); })
            } else if statement.is_base_case(self.program) {
                quote!(if #fits { run_ = Window::EMPTY; })
            } else {
                let clipped = self.clipped(statement, &quote!(run_)).unwrap_or(quote!(run_));
                quote!(run_ = if #fits { #clipped } else { Window::EMPTY };)
            });
        }
        code
    }

    /// Whether the lengths of a statement fit the item that the loops have reached.
    pub(super) fn fits(&self, statement: &Statement) -> TokenStream {
        let geometry = Geometry::new(self.program, statement, None, (None, false));
        let nest = Nest { statement, geometry };
        let outside = nest.geometry.lines.partition_point(|line| line.0 == 0);
        let lines = self.nested(&nest, &nest.geometry.lines[..outside], quote!(fits_ = true;));
        quote!(({ let mut fits_ = false; #lines fits_ }))
    }
}
