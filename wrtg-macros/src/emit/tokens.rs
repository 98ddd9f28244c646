//! Names and numbers for generated code, with the spans that they need.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;

/// A name made from the user's. Errors point at theirs, but lints pass it over.
pub(super) fn suffixed(name: &Ident, suffix: &str) -> Ident {
    Ident::new(&format!("{}{suffix}", name.unraw()), name.span().resolved_at(Span::call_site()))
}

/// The tokens shown at `span`, and resolved as before.
pub(super) fn located(tokens: &TokenStream, span: Span) -> TokenStream {
    let each = |mut token: TokenTree| {
        token.set_span(token.span().located_at(span));
        token
    };
    tokens.clone().into_iter().map(each).collect()
}

/// A local variable that no name of the user's can capture or shadow.
pub(super) fn local(name: &str) -> Ident {
    Ident::new(&format!("wrtg_{name}_"), Span::mixed_site())
}

/// A number without a suffix.
pub(super) fn number(value: usize) -> proc_macro2::Literal {
    proc_macro2::Literal::usize_unsuffixed(value)
}

/// The `self` that a method must declare for the user's expressions in it to see it.
#[derive(Default)]
pub(super) struct Receiver(Option<Span>);

impl Receiver {
    /// The tokens with each `self` resolved as the first one was.
    pub(super) fn adopt(&mut self, tokens: &TokenStream) -> TokenStream {
        let each = |token: TokenTree| match token {
            TokenTree::Ident(mut ident) if ident == "self" => {
                ident.set_span(ident.span().resolved_at(*self.0.get_or_insert(ident.span())));
                TokenTree::Ident(ident)
            }
            TokenTree::Group(group) if group.to_string().contains("self") => {
                let mut adopted = Group::new(group.delimiter(), self.adopt(&group.stream()));
                adopted.set_span(group.span());
                TokenTree::Group(adopted)
            }
            other => other,
        };
        tokens.clone().into_iter().map(each).collect()
    }

    /// `self`, resolved at `otherwise` if the user wrote none outside of format strings.
    pub(super) fn name(&self, otherwise: Span) -> Ident {
        Ident::new("self", self.0.unwrap_or(otherwise))
    }
}
