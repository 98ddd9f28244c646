//! The rule model as a constant, and its rules as a type.

use super::number;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use std::collections::HashMap;
use std::fmt::Debug;
use wrtg_core::__private::*;
use wrtg_core::Name;

/// The structs without lists, each a constant of its own. Most recur, and are then checked once.
#[derive(Default)]
struct Pool {
    names: HashMap<String, Ident>,
    constants: Vec<TokenStream>,
}

impl Pool {
    /// The name of the constant for `value`, which has the type `kind`.
    fn name(
        &mut self,
        value: impl Debug,
        kind: TokenStream,
        write: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let key = format!("{value:?}");
        let name = self.names.get(&key).cloned().unwrap_or_else(|| {
            let value = write(self);
            let name = format_ident!("V{}", self.constants.len());
            self.constants.push(quote!(const #name: #kind = #value;));
            self.names.insert(key, name.clone());
            name
        });
        quote!(#name)
    }
}

/// A value that can be written as a constant expression, with the core's names in scope.
trait Constant {
    /// Whether it holds a list, which keeps a borrow of it from being promoted.
    const HOLDS_LIST: bool = false;

    fn write(&self, pool: &mut Pool) -> TokenStream;
}

impl Constant for usize {
    fn write(&self, _: &mut Pool) -> TokenStream {
        let value = number(*self);
        match *self {
            usize::MAX => quote!(usize::MAX),
            Bounds::FINITE => quote!(Bounds::FINITE),
            _ => quote!(#value),
        }
    }
}

impl Constant for NonterminalId {
    fn write(&self, _: &mut Pool) -> TokenStream {
        let index = number(self.index());
        quote!(NonterminalId::new(#index))
    }
}

impl Constant for RuleId {
    fn write(&self, _: &mut Pool) -> TokenStream {
        let index = number(self.index());
        quote!(RuleId::new(#index))
    }
}

impl Constant for core::option::Option<usize> {
    fn write(&self, pool: &mut Pool) -> TokenStream {
        self.map(|value| value.write(pool)).map_or(quote!(None), |value| quote!(Some(#value)))
    }
}

impl Constant for isize {
    fn write(&self, _: &mut Pool) -> TokenStream {
        let value = Literal::isize_unsuffixed(*self);
        quote!(#value)
    }
}

impl Constant for bool {
    fn write(&self, _: &mut Pool) -> TokenStream {
        quote!(#self)
    }
}

impl Constant for f64 {
    fn write(&self, _: &mut Pool) -> TokenStream {
        let bits = self.to_bits();
        quote!(f64::from_bits(#bits))
    }
}

impl Constant for Name {
    const HOLDS_LIST: bool = true;

    fn write(&self, _: &mut Pool) -> TokenStream {
        let text = &**self;
        quote!(Name::new(#text))
    }
}

impl<T: Constant, const N: usize> Constant for [T; N] {
    fn write(&self, pool: &mut Pool) -> TokenStream {
        let elements = self.iter().map(|element| element.write(pool));
        quote!([#(#elements),*])
    }
}

impl<T: Constant> Constant for List<T> {
    fn write(&self, pool: &mut Pool) -> TokenStream {
        let elements = self.iter().map(|element| element.write(pool));
        match (self.is_empty(), T::HOLDS_LIST) {
            (true, _) => quote!(List::EMPTY),
            (false, true) => quote!(List::Static(const { &[#(#elements),*] })),
            (false, false) => quote!(List::Static(&[#(#elements),*])),
        }
    }
}

impl<T: Constant> Constant for Rows<T> {
    fn write(&self, pool: &mut Pool) -> TokenStream {
        let Self::Listed(list) = self else { unreachable!("only a file's rows are built late") };
        let list = list.write(pool);
        quote!(Rows::Listed(#list))
    }
}

impl Constant for Cut {
    fn write(&self, pool: &mut Pool) -> TokenStream {
        let (place, offset) = (self.0.write(pool), self.1.write(pool));
        quote!(Cut(#place, #offset))
    }
}

macro_rules! structs {
    ($($name:ident $holds_list:literal { $($field:ident),+ })+) => {$(
        impl Constant for $name {
            const HOLDS_LIST: bool = $holds_list;

            fn write(&self, pool: &mut Pool) -> TokenStream {
                let whole = |pool: &mut Pool| {
                    let Self { $($field),+ } = self;
                    let values = [$($field.write(pool)),+];
                    let fields = [$(format_ident!("{}", stringify!($field))),+];
                    quote!($name { #(#fields: #values),* })
                };
                if $holds_list { whole(pool) } else { pool.name(self, quote!($name), whole) }
            }
        }
    )+};
}

structs! {
    Model true { language, tracks, fan_out, ranges, start, nonterminals, rules, user_rules, log_weights, order, operators, class, cycle }
    Nonterminal true { name, helper, components, indices, first_range, rules, nullable, group, loops }
    Rule true { lhs, kind, weight, conditional, children, pieces, lengths, splits, indices, leaves, picks, terms }
    Child true { nonterminal, cuts }
    Class false { acyclic, monadic, nonlooping, looping }
    Piece false { component, symbol, length, range, start, end }
    Pick false { range, choice }
    Split false { piece, from, after, to, before }
    Bounds false { min, max }
}

macro_rules! enums {
    ($($name:ident { $($variant:ident $(($($field:ident),+))?),+ })+) => {$(
        impl Constant for $name {
            // An enum without fields needs no pool.
            #[allow(unused_variables)]
            fn write(&self, pool: &mut Pool) -> TokenStream {
                match self {$(
                    Self::$variant $(($($field),+))? => {
                        let fields: &[TokenStream] = &[$($($field.write(pool)),+)?];
                        if fields.is_empty() { quote!($name::$variant) } else { quote!($name::$variant(#(#fields),*)) }
                    }
                )+}
            }
        }
    )+};
}

enums! {
    Language { Strings, Trees, Custom }
    Kind { Operator, Chain, Plain, Helper }
    Weight { One, Constant(value, converted), Computed }
    PieceSymbol { Child(child, part), Token(id, arity), Region(id) }
    Term { Operator(operator, arity), Child(child), Piece(piece), Leaf(place), Index(place) }
    Choice { Every, Within, Head(index), Named(place), Offset(index, shift), Computed }
    Shift { By(distance), Down, Up, Unknown }
}

/// An expression of type `&'static Model`.
pub fn constant(p: &TokenStream, model: &Model) -> TokenStream {
    let mut pool = Pool::default();
    let (model, constants) = (model.write(&mut pool), pool.constants);
    quote!({ use #p::*; #(#constants)* &#model })
}

/// The most rules for each of which the engines compile code of its own.
const MOST_UNROLLED: usize = 40;

/// Whether loops over the rules are unrolled.
pub fn is_unrolled(model: &Model) -> bool {
    model.rules.len() <= MOST_UNROLLED
}
