//! The procedural macro behind [wrtg](https://docs.rs/wrtg). Depend on that crate instead.
//!
//! `syntax` turns tokens into a tree, `lower` turns that into the core's rule model and checks it,
//! and `emit`, which cannot fail, writes the code. Errors accumulate.

mod emit;
mod errors;
mod lower;
mod syntax;

#[cfg(test)]
mod tests;

use errors::Errors;
use proc_macro2::{TokenStream, TokenTree};
use syntax::Item;

/// Expands `[path to wrtg] items`. Only `wrtg::wrtg!` calls it.
#[doc(hidden)]
#[proc_macro]
pub fn expand(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand_tokens(input.into()).into()
}

fn expand_tokens(input: TokenStream) -> TokenStream {
    let mut input = input.into_iter();
    let krate = match input.next() {
        Some(TokenTree::Group(path)) => path.stream(),
        _ => quote::quote!(::wrtg),
    };
    let mut stray = Errors::default();
    let mut items = syntax::items(input.collect(), &mut stray);
    lower::check_names(&mut items);
    lower::check_generics(&mut items);
    let grammars: Vec<_> = items.iter_mut().map(lower::grammar).collect();
    let weighed = lower::check_algebras(&mut items, &grammars);

    let mut output = stray.into_tokens();
    for ((item, grammar), weighed) in items.iter().zip(&grammars).zip(weighed) {
        let Item { header, body, .. } = item;
        let context = emit::Context::new(&krate, item);
        let mut needed = [item].into_iter().chain(weighed.map(|at| &items[at]));
        if let Some(faulty) = needed.find(|item| !item.errors.is_empty()) {
            output.extend(emit::stubs(&context, item, faulty));
            continue;
        }
        output.extend(match (body, grammar) {
            (_, Some(lower::Lowered::Rules(grammar))) => emit::grammar(&context, grammar),
            (_, Some(lower::Lowered::File(file))) => emit::file(&context, file),
            (Some(syntax::Body::Algebra(algebra)), _) => {
                let grammar = match weighed.and_then(|at| grammars[at].as_ref()) {
                    Some(lower::Lowered::Rules(grammar)) => Some(&**grammar),
                    _ => None,
                };
                emit::algebra(&context, header, algebra, grammar)
            }
            _ => TokenStream::new(),
        });
    }
    output
}
