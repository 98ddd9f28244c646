//! The items of an input with their rule instances, the paper's value computation, and enumeration.

/// The rounds after which values count as having no limit.
const ROUNDS: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub nonterminal: usize,
    /// The start and the end of each component or, among numbers, the number; then zeros.
    pub bounds: [u16; 6],
    /// Its indices, then zeros.
    pub indices: [u16; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct Instance {
    pub rule: usize,
    /// For each argument the number of its item, or what an operator sees of a terminal.
    pub(crate) arguments: [u32; 8],
    /// Which arguments are items, as bits.
    pub(crate) children: u8,
    pub weight: Option<f64>,
}

/// A node of a derivation, which is a list of them in preorder: a rule and an item.
pub type Node = (usize, Item);

/// Items, the goal first, and the instances that build each. All take part in a derivation.
#[derive(Clone, Debug, Default)]
pub struct Forest {
    pub items: Vec<Item>,
    pub instances: Vec<Vec<Instance>>,
}

impl Instance {
    pub(crate) fn is_child(&self, argument: usize) -> bool {
        self.children >> argument & 1 == 1
    }

    pub fn children(&self) -> impl Iterator<Item = usize> {
        (0..8).filter(|&at| self.is_child(at)).map(|at| self.arguments[at] as usize)
    }
}

impl Forest {
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    pub fn size(&self) -> usize {
        self.instances.iter().map(Vec::len).sum()
    }

    /// The items in groups of one length, the shortest first. None needs a longer one.
    fn levels(&self) -> Vec<Vec<usize>> {
        let length = |&at: &usize| -> u16 {
            self.items[at].bounds.chunks(2).map(|span| span[1].saturating_sub(span[0])).sum()
        };
        let mut order: Vec<usize> = (0..self.items.len()).collect();
        order.sort_by_cached_key(|at| (length(at), !self.items[*at].nonterminal));
        order.chunk_by(|a, b| length(a) == length(b)).map(Vec::from).collect()
    }

    /// The value computation algorithm of Mörbitz and Vogler, run on one level after another.
    /// `None` is the zero, which absorbs. The result is `None` if there is no fixpoint.
    pub(crate) fn values<V: Clone + PartialEq>(
        &self,
        plus: impl Fn(V, V) -> V,
        wt: impl Fn(usize, &Instance, &[V]) -> Option<V>,
    ) -> Option<Vec<Option<V>>> {
        let mut v: Vec<Option<V>> = vec![None; self.items.len()];
        let mut operands = Vec::new();
        for level in self.levels() {
            (0..ROUNDS).find(|_| {
                let mut changed = false;
                for &a in &level {
                    let mut v_new = None;
                    for r in &self.instances[a] {
                        operands.clear();
                        operands.extend(r.children().map_while(|child| v[child].clone()));
                        let is_derivable = operands.len() == r.children.count_ones() as usize;
                        v_new = match (v_new, is_derivable.then(|| wt(a, r, &operands)).flatten()) {
                            (Some(sum), Some(term)) => Some(plus(sum, term)),
                            (sum, term) => sum.or(term),
                        };
                    }
                    changed |= v[a] != v_new;
                    v[a] = v_new;
                }
                !changed
            })?;
        }
        Some(v)
    }

    /// The derivations that use only instances that `keep` accepts.
    pub fn trimmed(&self, keep: impl Fn(&Instance) -> bool) -> Self {
        let derivable =
            self.values(|(), ()| (), |_, instance, _| keep(instance).then_some(())).unwrap();
        let (mut forest, mut numbers) = (Self::default(), vec![0; self.items.len()]);
        let mut reached: Vec<usize> = derivable.first().into_iter().flatten().map(|()| 0).collect();
        while let Some(&item) = reached.get(forest.items.len()) {
            let mut instances = self.instances[item].clone();
            instances.retain(|i| keep(i) && i.children().all(|child| derivable[child].is_some()));
            for instance in &mut instances {
                for at in (0..8).filter(|at| instance.children >> at & 1 == 1) {
                    let child = instance.arguments[at] as usize;
                    if child > 0 && numbers[child] == 0 {
                        numbers[child] = reached.len() as u32;
                        reached.push(child);
                    }
                    instance.arguments[at] = numbers[child];
                }
            }
            forest.items.push(self.items[item]);
            forest.instances.push(instances);
        }
        forest
    }

    /// Whether it has finitely many derivations.
    pub fn is_finite(&self) -> bool {
        let mut finite = vec![false; self.items.len()];
        self.levels().into_iter().all(|mut open| {
            while !open.is_empty() {
                let before = open.len();
                open.retain(|&at| {
                    finite[at] = self.instances[at].iter().all(|i| i.children().all(|c| finite[c]));
                    !finite[at]
                });
                if open.len() == before {
                    return false;
                }
            }
            true
        })
    }

    /// Each derivation as a forest of its own, with its items in preorder; `None` if they are many.
    pub fn derivations(&self) -> Option<Vec<Self>> {
        self.count().filter(|&count| count <= 300 && self.size() <= 1000)?;
        let all = if self.is_empty() { Vec::new() } else { self.enumerate(0) };
        let tree = |nodes: Vec<(usize, Instance)>| {
            let items = nodes.iter().map(|node| self.items[node.0]).collect();
            Self::tree(items, nodes.iter().map(|node| vec![node.1]).collect())
        };
        Some(all.into_iter().map(tree).collect())
    }

    fn enumerate(&self, item: usize) -> Vec<Vec<(usize, Instance)>> {
        let with = |instance: &Instance| {
            instance.children().fold(vec![vec![(item, *instance)]], |starts, child| {
                let ends = self.enumerate(child);
                starts.iter().flat_map(|s| ends.iter().map(|e| [&s[..], e].concat())).collect()
            })
        };
        self.instances[item].iter().flat_map(with).collect()
    }

    /// The forest whose instances have as children the items after them, read as a preorder.
    fn tree(items: Vec<Item>, mut instances: Vec<Vec<Instance>>) -> Self {
        let mut roots = Vec::new();
        for (node, alike) in instances.iter_mut().enumerate().rev() {
            let children = alike[0].children;
            for at in (0..8).filter(|at| children >> at & 1 == 1) {
                let child = roots.pop().unwrap();
                alike.iter_mut().for_each(|instance| instance.arguments[at] = child);
            }
            roots.push(node as u32);
        }
        Self { items, instances }
    }

    /// The nodes of a forest that is one derivation.
    pub fn nodes(&self) -> Vec<Node> {
        self.instances.iter().map(|alike| alike[0].rule).zip(self.items.iter().copied()).collect()
    }

    /// The derivations that have these nodes, or `None` if none has. They differ only in where
    /// their terminals lie.
    pub fn along(&self, nodes: &[Node]) -> Option<Self> {
        let wanted: std::collections::BTreeSet<Item> = nodes.iter().map(|node| node.1).collect();
        let known = self.items.iter().zip(&self.instances).filter(|item| wanted.contains(item.0));
        let known: std::collections::BTreeMap<_, _> = known.collect();
        let (mut roots, mut instances) = (Vec::new(), Vec::new());
        for &(rule, item) in nodes.iter().rev() {
            let mut alike: Vec<Instance> = known.get(&item)?.to_vec();
            alike.retain(|instance| instance.rule == rule);
            let below =
                roots.split_off(roots.len().checked_sub(alike.first()?.children().count())?);
            alike.retain(|i| i.children().map(|child| &self.items[child]).eq(below.iter().rev()));
            instances.push(Some(alike).filter(|alike| !alike.is_empty())?);
            roots.push(item);
        }
        instances.reverse();
        let items = nodes.iter().map(|node| node.1).collect();
        (roots == [*self.items.first()?]).then(|| Self::tree(items, instances))
    }
}
