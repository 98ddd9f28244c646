//! A `match` on the number of a rule or of an operator, in a form that compiles in linear time.

use super::{Context, number};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

/// The most arms in one function. The compiler's time for a function grows faster than its size.
const MOST_ARMS: usize = 64;

/// A function that runs one of many bodies, by a number.
pub struct Dispatch<'d> {
    pub context: &'d Context<'d>,
    /// The number, as an expression of type `usize`.
    pub number: TokenStream,
    /// What names its parts.
    pub name: String,
    /// The signature of a part, after its name.
    pub signature: TokenStream,
    /// A call of a part, after its name.
    pub call: TokenStream,
}

impl Dispatch<'_> {
    /// The `match`, and an impl with the parts that it calls.
    ///
    /// A body is its number, its kind and its core. `frame` puts round a core the code that all of
    /// one kind have, so that they can share it. If `is_unrolled` they share nothing, and each arm
    /// tests the const parameter too: a copy of the function for one rule holds no other's code.
    pub fn of<K: PartialEq>(
        &self,
        is_unrolled: bool,
        bodies: &[(usize, K, TokenStream)],
        frame: impl Fn(&K, TokenStream) -> TokenStream,
    ) -> [TokenStream; 2] {
        let Context { p, rule: constant, this, shared, .. } = self.context;
        if is_unrolled {
            let arms = bodies.iter().map(|(at, kind, core)| {
                let (at, body) = (number(*at), frame(kind, core.clone()));
                quote!(#at => match #constant { #at | #p::ANY => { #body } _ => #p::unreachable() },)
            });
            return [self.matching(arms.collect()), quote!()];
        }
        let shared_arms = |bodies: &[(usize, K, TokenStream)]| {
            let kinds = bodies.iter().map(|body| (body.0, &body.1));
            self.grouped(kinds, |&kind| {
                let own = bodies.iter().filter(|body| body.1 == *kind);
                let cores = own.map(|(at, _, core)| (*at, Text(core.to_string(), core)));
                frame(kind, self.grouped(cores, |core| core.1.clone()))
            })
        };
        if bodies.len() <= MOST_ARMS {
            return [shared_arms(bodies), quote!()];
        }
        let Self { signature, call, .. } = self;
        let part = |(index, bodies): (usize, &[(usize, K, TokenStream)])| {
            let (name, body) = (format_ident!("wrtg_{}_{index}", self.name), shared_arms(bodies));
            let [first, last] = [0, bodies.len() - 1].map(|at| number(bodies[at].0));
            (
                quote!(#first..=#last => Self::#name #call,),
                quote!(#[inline(never)] fn #name #signature { #body }),
            )
        };
        let (arms, parts): (TokenStream, TokenStream) =
            bodies.chunks(MOST_ARMS).enumerate().map(part).unzip();
        let head = self.context.implement(quote!(), this.clone(), quote!());
        [self.matching(arms), quote!(#shared #head { #parts })]
    }

    fn matching(&self, arms: TokenStream) -> TokenStream {
        let (p, number) = (&self.context.p, &self.number);
        quote!(match #number { #arms _ => #p::unreachable() })
    }

    /// A `match` with one arm for each distinct key.
    fn grouped<K: PartialEq>(
        &self,
        keys: impl Iterator<Item = (usize, K)>,
        body: impl Fn(&K) -> TokenStream,
    ) -> TokenStream {
        let mut arms: Vec<(K, Vec<Literal>)> = Vec::new();
        for (at, key) in keys {
            match arms.iter_mut().find(|arm| arm.0 == key) {
                Some(arm) => arm.1.push(number(at)),
                None => arms.push((key, vec![number(at)])),
            }
        }
        let arm = |(key, numbers): &(K, Vec<Literal>)| {
            let body = body(key);
            quote!(#(#numbers)|* => { #body })
        };
        self.matching(arms.iter().map(arm).collect())
    }
}

/// Tokens, compared by their text.
struct Text<'t>(String, &'t TokenStream);

impl PartialEq for Text<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}
