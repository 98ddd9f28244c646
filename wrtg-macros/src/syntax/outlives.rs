//! The bounds `T: 'a` that Rust infers from the fields of a struct. The grammar's traits name the
//! struct, and for a trait Rust infers none.

use super::Header;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::visit_mut::{self, VisitMut};

struct Outlives {
    /// The generic parameters.
    lifetimes: Vec<syn::Lifetime>,
    types: Vec<Ident>,
    /// The lifetimes that the type being visited must outlive.
    within: Vec<syn::Lifetime>,
    bounds: Vec<TokenStream>,
}

impl Outlives {
    fn require(&mut self, parameter: impl ToTokens) {
        let within = self.within.iter().filter(|lifetime| self.lifetimes.contains(lifetime));
        self.bounds.extend(within.map(|lifetime| {
            // With the macro's span, no lint calls the bound needless.
            let lifetime = syn::Lifetime::new(&lifetime.to_string(), Span::call_site());
            quote!(#parameter: #lifetime)
        }));
    }
}

impl VisitMut for Outlives {
    fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
        let before = self.within.len();
        reference.lifetime.iter_mut().for_each(|lifetime| self.visit_lifetime_mut(lifetime));
        self.within.extend(reference.lifetime.clone());
        self.visit_type_mut(&mut reference.elem);
        self.within.truncate(before);
    }

    // As in `Cow<'a, T>`, a type is taken to borrow the types that follow its lifetimes.
    fn visit_path_segment_mut(&mut self, segment: &mut syn::PathSegment) {
        let before = self.within.len();
        if self.types.contains(&segment.ident) {
            self.require(&segment.ident);
        } else if let syn::PathArguments::AngleBracketed(arguments) = &mut segment.arguments {
            let mut lifetimes = Vec::new();
            for argument in &mut arguments.args {
                match argument {
                    syn::GenericArgument::Lifetime(lifetime) => {
                        self.visit_lifetime_mut(lifetime);
                        lifetimes.push(lifetime.clone());
                    }
                    other => {
                        self.within.append(&mut lifetimes);
                        visit_mut::visit_generic_argument_mut(self, other);
                    }
                }
            }
        }
        self.within.truncate(before);
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut syn::Lifetime) {
        if self.lifetimes.contains(lifetime) {
            self.require(lifetime);
        }
    }
}

/// Adds those bounds to the `where` clause.
pub fn state_outlives(Header { generics, fields, .. }: &mut Header) {
    let mut found = Outlives {
        lifetimes: generics.lifetimes().map(|parameter| parameter.lifetime.clone()).collect(),
        types: generics.type_params().map(|parameter| parameter.ident.clone()).collect(),
        within: Vec::new(),
        bounds: Vec::new(),
    };
    fields.iter_mut().for_each(|field| found.visit_type_mut(&mut field.ty));
    for bound in found.bounds.into_iter().flat_map(syn::parse2::<syn::WherePredicate>) {
        generics.make_where_clause().predicates.push(bound);
    }
}
