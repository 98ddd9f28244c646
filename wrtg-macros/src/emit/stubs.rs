//! The errors of a faulty item, and stand-ins for its names.
//!
//! A `compile_error!` in the place of a type gives the compiler's error type, about which it says
//! nothing more. So code that uses the item adds no errors, and the rest of the crate is checked.

use super::nodes::enum_name;
use super::suffixed;
use crate::syntax::{Item, operator_shapes};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use std::collections::HashSet;

pub fn stubs(item: &Item) -> TokenStream {
    let (header, mut errors) = (&item.header, item.errors.each());
    let (name, visibility, first) = (suffixed(&header.name, ""), &header.visibility, errors.next());
    let (faulty, generics) = (suffixed(&header.name, "IsFaulty"), &header.generics);
    let conditions: Vec<_> =
        header.attributes.iter().filter(|attribute| attribute.path().is_ident("cfg")).collect();
    let parameters: Vec<_> = generics.params.iter().collect();
    let mut items = vec![
        quote!(#[doc(hidden)] #visibility type #faulty = #first;),
        quote!(#visibility type #name #generics = #faulty;),
        quote!(#visibility const #name: #faulty = loop {};),
    ];
    items.extend(errors);
    if item.is_grammar {
        let (mut operators, mut sorts) = (Vec::new(), Vec::new());
        let body = item.tokens.clone().into_iter().last();
        operator_shapes(body.into_iter().collect(), &mut operators, &mut sorts);
        sorts.extend(sorts.is_empty().then(|| Ident::new("Answer", Span::call_site())));
        let (mut seen_operators, mut seen_sorts) = (HashSet::new(), HashSet::new());
        operators.retain(|operator| seen_operators.insert(operator.0.to_string()));
        sorts.retain(|sort| seen_sorts.insert(sort.to_string()));
        let nodes = sorts.iter().map(|sort| enum_name(&header.name, sort));
        items.extend(
            nodes.map(|node| quote!(#visibility type #node<'a, #(#parameters),*> = #faulty;)),
        );
        let names: Vec<&Ident> = operators.iter().map(|operator| &operator.0).collect();
        let arguments = operators.iter().map(|operator| {
            std::iter::repeat_n(quote!(_: #faulty,), operator.1).collect::<TokenStream>()
        });
        let (algebra, language) =
            (suffixed(&header.name, "Algebra"), suffixed(&header.name, "Language"));
        items.push(quote!(#visibility trait #algebra #generics { #(type #sorts;)* #(fn #names(&self, #arguments) -> #faulty { loop {} })* }));
        items.push(quote!(#visibility trait #language #generics { type Object; #(fn #names(&self, _: #faulty, _: impl Fn(#faulty)) {})* }));
    }
    items.iter().map(|item| quote!(#(#conditions)* #item)).collect()
}
