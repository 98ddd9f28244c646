//! A derivation as its tree of operators.

use super::Derivation;
use super::parts::spell;
use crate::grammar::{Kind, PieceSymbol, Term};
use crate::language::{Escaped, Spelled};
use alloc::{string::ToString, vec, vec::Vec};
use core::fmt;

/// What is still to be printed.
enum Unprinted {
    /// A node of the derivation, with all below it.
    Node(usize),
    /// A term of a node's rule, without its arguments.
    Term(usize, Term),
    /// The end of a list of arguments.
    Close,
}

impl<G: Spelled> Derivation<'_, G> {
    /// The terms of a node from left to right, each operator with a `Close` after its arguments.
    fn terms(&self, node: usize) -> Vec<Unprinted> {
        let model = self.subject.grammar.model();
        let children: Vec<usize> = self.flat.children(model, node).collect();
        // For each open operator, the number of arguments that it still lacks.
        let (mut terms, mut lacking) = (Vec::new(), Vec::<usize>::new());
        for &term in model.rules[self.flat.rule(node)].terms.iter() {
            lacking.last_mut().into_iter().for_each(|count| *count -= 1);
            terms.push(match term {
                Term::Child(child) => Unprinted::Node(children[child]),
                _ => Unprinted::Term(node, term),
            });
            if let Term::Operator(_, arity) = term {
                lacking.push(arity);
            }
            while lacking.pop_if(|count| *count == 0).is_some() {
                terms.push(Unprinted::Close);
            }
        }
        terms
    }

    fn write_term(&self, f: &mut fmt::Formatter<'_>, node: usize, term: Term) -> fmt::Result {
        let (model, places) = (self.subject.grammar.model(), self.flat.places(node));
        let token =
            |track: usize, at: usize| spell(&self.subject.unlimited(), track, at).map(Escaped);
        match term {
            Term::Operator(operator, _) => write!(f, "{}(", model.operators[operator]),
            Term::Index(place) => write!(f, "{}", places[place]),
            Term::Leaf(place) => write!(f, "{}", token(0, places[place])?),
            Term::Piece(piece) => {
                let piece = &model.rules[self.flat.rule(node)].pieces[piece];
                let (track, start) = (model.track(piece.component), piece.start.at(places));
                if let PieceSymbol::Token(..) = piece.symbol {
                    return write!(f, "{}", token(track, start)?);
                }
                f.write_str("[")?;
                for at in start..piece.end.at(places) {
                    write!(f, "{}{}", if at > start { " " } else { "" }, token(track, at)?)?;
                }
                f.write_str("]")
            }
            Term::Child(_) => Ok(()),
        }
    }
}

/// The tree of operators, as in `add(digit(1), +, digit(2))`.
///
/// A region is its tokens in square brackets, and a plain production stands as its nonterminal.
/// A rule that only hands an answer on leaves no trace. Tokens are escaped as in
/// [`Derivation::bracketed`].
impl<G: Spelled> fmt::Display for Derivation<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = self.subject.grammar.model();
        let (mut pending, mut separator) = (vec![Unprinted::Node(0)], "");
        while let Some(next) = pending.pop() {
            match next {
                Unprinted::Node(node) => {
                    let rule = &model.rules[self.flat.rule(node)];
                    // Without any operator, a chain rule is as much a production as the others.
                    if rule.kind == Kind::Plain
                        || (rule.kind == Kind::Chain && model.operators.is_empty())
                    {
                        write!(f, "{separator}{}(", Escaped(self.item(node).label().to_string()))?;
                        separator = "";
                        pending.push(Unprinted::Close);
                    }
                    pending.extend(self.terms(node).into_iter().rev());
                }
                Unprinted::Term(node, term) => {
                    f.write_str(separator)?;
                    self.write_term(f, node, term)?;
                    separator = if let Term::Operator(..) = term { "" } else { ", " };
                }
                Unprinted::Close => {
                    f.write_str(")")?;
                    separator = ", ";
                }
            }
        }
        Ok(())
    }
}
