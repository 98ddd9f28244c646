//! Layouts, as components of pieces.
//!
//! A tree becomes the string of its nodes in preorder or, on a string input, of its leaves. The
//! foot cuts that string in two, and a context wraps its two components round what is adjoined.

use super::Lowering;
use super::rule::Rule;
use crate::errors::{counted, did_you_mean, spelled};
use crate::syntax::{Label, Layout, Node, Shape};
use proc_macro2::Ident;
use std::collections::HashMap;
use syn::ext::IdentExt;
use wrtg_core::__private::{Argument, Kind, Language, Terminal};

/// A layout while it is being lowered.
struct Laying {
    components: Vec<Vec<(usize, usize)>>,
    /// For each name its argument, its component, and whether it is used.
    names: HashMap<Ident, (usize, usize, bool)>,
}

impl Laying {
    fn push(&mut self, piece: (usize, usize)) {
        self.components.last_mut().into_iter().for_each(|component| component.push(piece));
    }
}

impl Lowering<'_> {
    pub(super) fn lay_out(&mut self, rule: &mut Rule, layout: Option<&Layout>) {
        let (language, tracks) = (self.draft.language, self.draft.tracks.len());
        let Some(Layout { shape, tokens }) = layout else { return self.check_concatenation(rule) };
        let refusal = match shape {
            _ if language == Language::Custom => {
                Some("a language of your own says how objects split; remove the layout")
            }
            _ if tracks > 1 => Some("a layout needs a grammar of one track"),
            Shape::Tuple(_) if language == Language::Trees => {
                Some("on trees a layout is a tree, as in `\"S\"(x, y)`")
            }
            Shape::Tree(Node::Empty) if language == Language::Trees => {
                Some("a tree has at least one node")
            }
            _ => None,
        };
        if let Some(refusal) = refusal {
            return self.errors.add(tokens, refusal);
        }
        let places = rule.names.iter().enumerate().flat_map(|(argument, names)| {
            names
                .iter()
                .enumerate()
                .map(move |(part, name)| (name.unraw(), (argument, part, false)))
        });
        let (mut laying, before) =
            (Laying { components: Vec::new(), names: places.collect() }, self.errors.len());
        match shape {
            Shape::Tuple(components) => {
                for labels in components {
                    laying.components.push(Vec::new());
                    for label in labels {
                        self.piece(rule, &mut laying, label, 0)
                            .into_iter()
                            .for_each(|piece| laying.push(piece));
                    }
                }
            }
            Shape::Tree(root) => {
                laying.components.push(Vec::new());
                self.node(rule, &mut laying, root);
            }
        }
        for (names, tokens) in rule.names.iter().zip(&rule.written.arguments) {
            if names.is_empty() {
                self.errors.add(
                    tokens,
                    format!(
                        "the layout must place this argument, so it needs a name: `x: {}`",
                        spelled(tokens)
                    ),
                );
            }
        }
        // A name that is misspelt, or stands twice, is likely to stand for the unused one.
        let unused = rule.names.iter().flatten().filter(|name| !laying.names[&name.unraw()].2);
        for name in unused.skip(self.errors.len() - before).collect::<Vec<_>>() {
            self.errors.add(
                name,
                format!(
                    "the layout does not use `{name}`; it must use each component exactly once"
                ),
            );
        }
        rule.production.layout = Some(laying.components);
    }

    /// Checks a rule without a layout.
    fn check_concatenation(&mut self, rule: &Rule) {
        let (production, tracks) = (&rule.production, self.draft.tracks.len());
        if self.draft.language == Language::Trees && production.arguments.len() != 1 {
            let advice = if production.kind == Kind::Operator {
                "add a layout"
            } else {
                "write an operator with a layout"
            };
            self.errors.add(&rule.written.tokens, format!("trees cannot be concatenated; {advice}, as in `pair(x: A, y: B) => \"S\"(x, y)`"));
        }
        for ((names, argument), tokens) in
            rule.names.iter().zip(&production.arguments).zip(&rule.written.arguments)
        {
            if matches!(argument, Argument::Child { .. })
                && !names.is_empty()
                && names.len() != tracks.max(1)
            {
                self.errors.add(tokens, match tracks {
                    0 | 1 => "an argument of several components needs a layout, as in `=> [x y]`".into(),
                    _ => format!("on {} a nonterminal has a region on each; name them all, as in `(u, v): …`", counted(tracks, "track")),
                });
            }
        }
    }

    /// The piece that a label stands for. A token gets this `arity`.
    fn piece(
        &mut self,
        rule: &mut Rule,
        laying: &mut Laying,
        label: &Label,
        arity: usize,
    ) -> Option<(usize, usize)> {
        let (argument, part) = match label {
            Label::Literal(literal) => {
                let string = self.string(literal, 0, false);
                let terminal = string.unwrap_or_else(|| self.terminal(Some(literal), 0, false));
                rule.production.arguments.push(Argument::Terminal(terminal));
                (rule.production.arguments.len() - 1, 0)
            }
            Label::Name(name) => self.use_name(rule, laying, name)?,
        };
        if let Argument::Terminal(terminal) = &mut rule.production.arguments[argument] {
            *terminal = Terminal { arity, ..*terminal };
        }
        Some((argument, part))
    }

    fn use_name(
        &mut self,
        rule: &Rule,
        laying: &mut Laying,
        name: &Ident,
    ) -> Option<(usize, usize)> {
        let message = match laying.names.get_mut(&name.unraw()) {
            Some((argument, part, used @ false)) => {
                return Some(((*argument, *part), *used = true).0);
            }
            Some(_) => {
                format!("the layout uses `{name}` twice; it must use each component exactly once")
            }
            None => {
                let names: Vec<String> =
                    rule.names.iter().flatten().map(Ident::to_string).collect();
                let advice = did_you_mean(&name.to_string(), names.iter().map(String::as_str));
                format!(
                    "no argument is named `{name}`; {}",
                    advice.unwrap_or_else(|| format!("name one, as in `{name}: A`"))
                )
            }
        };
        self.errors.add(name, message);
        None
    }

    fn node(&mut self, rule: &mut Rule, laying: &mut Laying, node: &Node) {
        let (label, children) = match node {
            Node::Empty => return,
            Node::Foot(_) if laying.components.len() == 1 => {
                return laying.components.push(Vec::new());
            }
            Node::Foot(foot) => {
                return self
                    .errors
                    .add(foot, "this is a second foot; a context has exactly one `*`");
            }
            Node::Labelled(label, children) => (label, children),
        };
        let on_trees = self.draft.language == Language::Trees;
        // The yield of a tree leaves out its inner labels.
        let is_read = on_trees || children.is_empty() || matches!(label, Label::Name(_));
        let arity = children.iter().filter(|child| !matches!(child, Node::Empty)).count();
        let piece = is_read
            .then(|| self.piece(rule, laying, label, if on_trees { arity } else { 0 }))
            .flatten();
        let is_child = piece.is_some_and(|piece| {
            matches!(rule.production.arguments[piece.0], Argument::Child { .. })
        });
        if let (Label::Name(name), Some((argument, _)), false) = (label, piece, children.is_empty())
        {
            if is_child
                && (children.len() > 1
                    || rule.names[argument].len() > 1
                    || (on_trees && arity == 0))
            {
                self.errors.add(
                    name,
                    format!("an adjoining site has one name and one tree under it: `{name}(tree)`"),
                );
            } else if !is_child && !on_trees {
                self.errors.add(name, format!("on a string only leaves are read, so the token `{name}` cannot have children"));
            }
        } else if let (Label::Name(name), Some((argument, _))) = (label, piece)
            && on_trees
            && rule.names[argument].len() > 1
        {
            self.errors
                .add(name, "on trees an argument has one name; a context is adjoined as `z(tree)`");
        }
        piece.into_iter().for_each(|piece| laying.push(piece));
        children.iter().for_each(|child| self.node(rule, laying, child));
        if let Some((argument, _)) = piece.filter(|_| is_child && !children.is_empty()) {
            laying.push((argument, 1));
        }
    }
}
