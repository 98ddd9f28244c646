//! The weight of an instance, from parts that are each computed as seldom as they can be.

use super::super::plan::expressions::Part;
use super::map::Lanes;
use super::methods::part_name;
use super::nest::Nest;
use super::{Writer, name};
use proc_macro2::TokenStream;
use quote::quote;
use syn::BinOp;
use wrtg_core::__private::dense::is_changed;
use wrtg_core::__private::{Reads, RuleId};

impl Lanes {
    /// Whether a part has a key that leaves out only the lane.
    fn is_keyed(&self, part: &Part) -> bool {
        part.has_key && !is_changed(Reads { places: 0, ..part.reads }, self.along)
    }

    /// Whether a part has to be computed for each instance.
    pub fn is_in_loop(&self, part: &Part) -> bool {
        is_changed(part.reads, self.along)
            && !self.is_keyed(part)
            && (!self.has_steps || is_changed(part.reads, self.across))
    }
}

impl Writer<'_> {
    /// The number of the values of the byte and the indices in `reads`, the lane aside, and the
    /// `KeyDigit` of each digit.
    pub(super) fn key(&self, nest: &Nest<'_>, reads: &Reads) -> (TokenStream, Vec<TokenStream>) {
        let (model, geometry) = (self.program.model, &nest.geometry);
        let rule = &model.rules[nest.statement.rule];
        let (mut number, mut keys) = (quote!(0_i64), Vec::new());
        if let Some(piece) = reads.pieces().checked_ilog2() {
            let (places, token) =
                (self.places(nest, geometry.depth), self.sites.piece(&rule.pieces[piece as usize]));
            let site = self.site(nest.statement.rule, reads.pieces(), quote!(places_));
            number = quote!(({ let places_ = #places; let site_ = #site; #token as i64 }));
            keys.push(quote!(KeyDigit::Byte));
        }
        let first_range = model.nonterminals[rule.lhs].first_range;
        let heads = geometry
            .head_indices
            .iter()
            .enumerate()
            .map(|(at, point)| (rule.head() + at, first_range + at, point));
        let picks = geometry
            .picks
            .iter()
            .enumerate()
            .map(|(at, point)| (rule.first_pick() + at, rule.picks[at].range, point));
        for (place, range, point) in heads.chain(picks) {
            if reads.places >> place & 1 == 1 && !point.is_lane {
                let value = point.tokens();
                number = quote!(digit(#number, ranges_[#range], #value));
                keys.push(quote!(KeyDigit::Index(#range)));
            }
        }
        (number, keys)
    }

    /// Whether the parts of a rule's weight are put together on the other scale too.
    fn converts(&self, rule: RuleId) -> bool {
        let parts = &self.program.expressions[rule].parts;
        let is_product = matches!(
            parts.last().and_then(|part| part.operator),
            Some(BinOp::Mul(_) | BinOp::Div(_))
        );
        parts.len() == 1 || (is_product && !self.program.model.log_weights)
    }

    /// A part, computed in the lane `lane_`.
    fn computed(&self, nest: &Nest<'_>, part: usize) -> TokenStream {
        let (rule, weights) = (nest.statement.rule, self.weights_type());
        let (method, places, converts) =
            (part_name(rule, part), self.places(nest, nest.geometry.depth), self.converts(rule));
        let pieces = self.program.expressions[rule].parts[part].reads.pieces();
        let site = self.site(rule, pieces, quote!(places_));
        let number = quote!(({ let places_ = #places; grammar(job_).#method(Some(#site)) }));
        match self.program.expressions[rule].parts.len() {
            1 => quote!(#weights::only_part(#number)),
            _ => quote!(#weights::part(#number, #converts)),
        }
    }

    /// A part in the lane `lane_`, which is kept if it has a key.
    fn scalar(&mut self, nest: &Nest<'_>, at: usize) -> TokenStream {
        let part = &self.program.expressions[nest.statement.rule].parts[at];
        let (computed, weights) = (self.computed(nest, at), self.weights_type());
        if !part.has_key || part.is_constant {
            return computed;
        }
        let ((key, keys), kept) = (self.key(nest, &part.reads), name("kept", self.weights.len()));
        self.weights.push(quote!(WeightPlan { along: None, keys: Some(&[#(#keys),*]) }));
        if part.reads.places == 0 {
            let count: usize = if keys.is_empty() { 1 } else { 256 };
            self.preamble.extend(quote!(let #kept = #weights::of_length(#kept, #count);));
        }
        // A lookup by indices is no quicker in our table than in the user's.
        let pays =
            if part.reads.places == 0 { quote!(true) } else { quote!(#weights::ARE_CONVERTED) };
        quote!((if #pays { #weights::kept(#kept, #key, #[inline(always)] || #computed) } else { #computed }))
    }

    /// Whether the algebra reads a rule's weight and all its parts are numbers, and the weight from
    /// those `parts` if so.
    fn whole(&self, rule: RuleId, parts: &[TokenStream]) -> [TokenStream; 2] {
        let (weights, converts) = (self.weights_type(), self.converts(rule));
        let (count, methods) = (parts.len(), (0..parts.len()).map(|at| part_name(rule, at)));
        let operators =
            self.program.expressions[rule].parts.iter().map(|part| match part.operator {
                Some(BinOp::Add(_)) => quote!(+),
                Some(BinOp::Sub(_)) => quote!(-),
                Some(BinOp::Mul(_)) => quote!(*),
                Some(_) => quote!(/),
                None => quote!(),
            });
        let is_split = quote!((#weights::ARE_READ #(&& grammar(job_).#methods(None).is_some())*));
        let whole = quote!(if #is_split { Some(#weights::whole(#(#operators #parts)*, #count, #converts)) } else { None });
        [is_split, whole]
    }

    /// The weight of an instance, or `None` if the rule is to compute it.
    pub(super) fn weight_of_item(&mut self, nest: &Nest<'_>) -> TokenStream {
        let parts = &self.program.expressions[nest.statement.rule].parts;
        if !parts.iter().any(|part| part.has_key) {
            return quote!(None);
        }
        let parts: Vec<TokenStream> = (0..parts.len()).map(|at| self.scalar(nest, at)).collect();
        let [_, whole] = self.whole(nest.statement.rule, &parts);
        whole
    }

    /// For a step of a map: whether `lane_` must have an instance, the code that prepares the
    /// parts, and the weight in the lane `lane_`, which is the one numbered `at_`.
    pub(super) fn weight_of_lanes(
        &mut self,
        nest: &Nest<'_>,
        lanes: &mut Lanes,
    ) -> [TokenStream; 3] {
        let (statement, weights) = (nest.statement, self.weights_type());
        let written = &self.program.expressions[statement.rule].parts;
        if written.iter().all(|part| lanes.is_in_loop(part)) {
            return [quote!(false), quote!(), quote!(None)];
        }
        let (mut prepared, mut parts, mut has_scalar) = (Vec::new(), Vec::new(), false);
        for (at, part) in written.iter().enumerate() {
            let (variable, computed) = (name("part", at), self.computed(nest, at));
            if lanes.is_in_loop(part) {
                parts.push(computed);
            } else if !is_changed(part.reads, lanes.along) {
                let scalar = self.scalar(nest, at);
                prepared.push(
                    quote!(let #variable = if is_split_ { #scalar } else { WeightPart::NONE };),
                );
                parts.push(quote!(#variable));
                has_scalar = true;
            } else {
                let (memo, table) = (name("parts", self.weights.len()), statement.head);
                let (mut key, mut keys) = (quote!(0), quote!(None));
                if lanes.is_keyed(part) {
                    let (number, digits) = self.key(nest, &part.reads);
                    (key, keys) = (number, quote!(Some(&[#(#digits),*])));
                    has_scalar |= part.reads.pieces() != 0;
                } else {
                    lanes.begin.extend(quote!(#memo.forget();));
                }
                self.weights.push(quote!(WeightPlan { along: Some(#table), keys: #keys }));
                let mut along = quote!(#weights::along(#memo, [#key, origin_], &step_, admits_, #[inline(always)] move |lane_| #computed));
                if lanes.is_uniform && !is_changed(part.reads, lanes.across) {
                    let same = name("same", at);
                    lanes.kept.extend(quote!(let mut #same = None;));
                    along = quote!(match #same {
                        Some(columns_) if is_uniform_ => columns_,
                        _ => {
                            let columns_ = #along;
                            #same = is_uniform_.then_some(columns_);
                            columns_
                        }
                    });
                }
                prepared.push(
                    quote!(let #variable = if is_split_ { #along } else { [PerLane::EMPTY; 2] };),
                );
                parts.push(quote!(#weights::in_lane(#variable, Lane::new(at_))));
            }
        }
        let [is_split, whole] = self.whole(statement.rule, &parts);
        [
            quote!((#has_scalar && #is_split)),
            quote!(let is_split_ = #is_split; #(#prepared)*),
            whole,
        ]
    }
}
