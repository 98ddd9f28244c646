//! The items of one parse, as a source of instances.
//!
//! The key of an item is its *state*, then its spans or its object, then its indices. The state is
//! its nonterminal or, along a guide, its node there.

use super::Guide;
use super::keys::Keys;
use super::objects::{ObjectId, Objects};
use crate::fixpoint::{PackedItemId, Pending};
use crate::grammar::{Interval, Language, Model, NonterminalId, RuleId};
use crate::language::{Extent, Grammar, Scene};
use crate::run::Band;
use alloc::vec::Vec;

/// The most nonterminals for which each object has a slot, whether or not it is asked for as those.
const WIDEST_ROW: usize = 16;

/// What deduction has met, in reusable memory.
pub(super) struct Met<G: Grammar> {
    pub keys: Keys,
    pub objects: Objects<G::Object>,
    pub leaves: Vec<G::Leaf>,
    /// The values of [`Grammar::range`].
    pub ranges: Vec<Interval>,
    /// The places of the instance at work, and in a user's language the objects of its children.
    pub places: Vec<usize>,
    pub children: Vec<ObjectId>,
}

impl<G: Grammar> Default for Met<G> {
    fn default() -> Self {
        let (keys, objects, leaves, ranges, places, children) = Default::default();
        Self { keys, objects, leaves, ranges, places, children }
    }
}

/// The source of a parse from the goal down.
pub(super) struct Items<'i, G: Grammar> {
    pub met: &'i mut Met<G>,
    pub guide: Option<&'i Guide>,
    pub band: Option<Band>,
    /// Whether each object has a row of numbers, one for each nonterminal, so that no key is needed.
    pub has_rows: bool,
}

/// Whether `G` parses a user's language.
pub(super) const fn is_custom<G: Grammar>() -> bool {
    matches!(G::MODEL.language, Language::Custom)
}

impl<'i, G: Grammar> Items<'i, G> {
    /// Starts on an input. With `needs_keys`, only an item that is asked for gets a number.
    pub fn new(
        met: &'i mut Met<G>,
        scene: &Scene<'_, '_, G>,
        guide: Option<&'i Guide>,
        band: Option<Band>,
        needs_keys: bool,
    ) -> Self {
        let model = scene.grammar.model();
        met.objects.clear();
        met.leaves.clear();
        met.ranges.clear();
        met.ranges.extend((0..model.ranges).map(|number| scene.grammar.range(number)));

        let (covered, mut greatest) = match is_custom::<G>() {
            true => (1, PackedItemId::MOST),
            false => (2 * model.fan_out, scene.lengths().into_iter().max().unwrap_or(0)),
        };
        greatest = greatest.max(guide.map_or(model.nonterminals.len(), Guide::len));
        let mut indices = 0;
        for family in G::MODEL.nonterminals.iter() {
            indices = indices.max(family.indices);
            let ranges = &met.ranges[family.first_range..][..family.indices];
            greatest = ranges.iter().fold(greatest, |most, range| most.max(range.last));
        }
        met.keys.start(1 + covered + indices, greatest);
        let is_narrow = model.nonterminals.len() <= WIDEST_ROW && !needs_keys;
        let has_rows = is_custom::<G>() && indices == 0 && guide.is_none() && is_narrow;
        Self { met, guide, band, has_rows }
    }

    /// The start on the whole input.
    pub fn goal(&mut self, scene: &Scene<'_, '_, G>) -> PackedItemId {
        let model = scene.grammar.model();
        let state = if self.guide.is_some() { 0 } else { model.start.index() };
        if let Extent::Object(goal) = G::extent(scene.input, 0) {
            let mut object = ObjectId(0);
            self.met.objects.want(goal.clone());
            self.met.objects.number_wanted(|number| object = number);
            return number_on_object::<G>(&mut self.met.keys, self.has_rows, state, object, []);
        }
        let spans = scene.lengths().into_iter().take(model.tracks).flat_map(|length| [0, length]);
        self.met.keys.number(state, spans)
    }

    /// Sets the places of an item, as its instances start with them, and gives its state.
    #[inline]
    pub fn load(&mut self, model: &Model, item: PackedItemId) -> usize {
        let Met { keys, places, .. } = &mut *self.met;
        places.clear();
        if is_custom::<G>() && self.has_rows {
            let row = G::MODEL.nonterminals.len();
            places.extend([item.index() / row, 0]);
            return item.index() % row;
        }
        let mut key = keys.key(item);
        let state = key.next().unwrap_or(0);
        let lhs = self
            .guide
            .map_or(NonterminalId::new(state), |guide| model.rules[guide.rule(state)[0]].lhs);
        let nonterminal = &model.nonterminals[lhs];
        if is_custom::<G>() {
            places.extend([key.next().unwrap_or(0), 0]);
        }
        let count = 2 * nonterminal.components + nonterminal.indices - places.len();
        key.take(count).for_each(|place| places.push(place));
        state
    }

    /// Whether the band allows the item that is loaded, which is one of this rule's.
    #[inline(always)]
    pub(super) fn is_in_band(&self, scene: &Scene<'_, '_, G>, rule: RuleId) -> bool {
        let Some(band) = self.band.filter(|_| G::MODEL.tracks == 2) else { return true };
        let (places, [rows, columns, ..]) = (&self.met.places, scene.lengths());
        let allows = |end: usize| band.allows([places[end], places[2 + end]], [rows, columns]);
        G::MODEL.lhs(rule).helper || (allows(0) && allows(1))
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let Met { keys, objects, leaves, .. } = &*self.met;
        if !is_custom::<G>() {
            return keys.bytes();
        }
        let row = if self.has_rows { G::MODEL.nonterminals.len() } else { 1 };
        match (objects.list.len() * row).max(leaves.len()) {
            PackedItemId::MOST.. => usize::MAX / 2,
            _ => keys.bytes() + objects.bytes() + size_of_val(&leaves[..]),
        }
    }
}

/// The number of an item of a user's language.
#[inline(always)]
pub(super) fn number_on_object<G: Grammar>(
    keys: &mut Keys,
    has_rows: bool,
    state: usize,
    ObjectId(object): ObjectId,
    indices: impl IntoIterator<Item = usize>,
) -> PackedItemId {
    if has_rows {
        PackedItemId::new(object * G::MODEL.nonterminals.len() + state)
    } else {
        keys.number(state, core::iter::once(object).chain(indices))
    }
}

/// Adding the instances of one rule on an item whose places are loaded.
pub(super) struct Expansion<'e, 'i, 'a, G: Grammar + 'a> {
    pub items: &'e mut Items<'i, G>,
    pub scene: &'e Scene<'e, 'a, G>,
    pub item: PackedItemId,
    pub state: usize,
    pub out: &'e mut Pending,
    /// The memory in use elsewhere.
    pub held: usize,
}
