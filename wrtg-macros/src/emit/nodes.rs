//! The enums that give a typed view of a derivation, one for each sort.

use super::dispatch::Dispatch;
use super::sites::SiteWriter;
use super::{Context, local, number, suffixed};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use wrtg_core::__private::{Kind, Parameter, Rule};

/// The variant for an operator: its name in camel case.
pub fn variant_name(operator: &Ident) -> Ident {
    let text = operator.unraw().to_string();
    let words = text.split('_').flat_map(|word| {
        word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1))
    });
    let name = syn::parse_str::<Ident>(&words.collect::<String>())
        .map_or_else(|_| format!("Op{text}"), |name| name.to_string());
    Ident::new(&name, operator.span().resolved_at(Span::call_site()))
}

/// The name of a grammar's enum for a sort.
pub fn enum_name(grammar: &Ident, sort: &Ident) -> Ident {
    suffixed(
        grammar,
        &if sort == "Answer" { "Node".into() } else { format!("{}Node", sort.unraw()) },
    )
}

impl SiteWriter<'_> {
    /// The enum for a sort, and the impl that makes it.
    pub fn node_enum(self, sort: usize) -> TokenStream {
        let context @ Context { p, header, shared, this, a, .. } = self.reader.context;
        let (name, visibility) =
            (enum_name(&header.name, &self.grammar.sorts.list[sort]), &header.visibility);
        let [operator, arguments, f] = ["rule", "arguments", "f"].map(local);
        let field = |at: usize| local(&format!("field{at}"));
        let operators = self
            .grammar
            .signatures
            .iter()
            .enumerate()
            .filter(|signature| signature.1.result == sort);
        let (mut variants, mut arms, mut names) = (Vec::new(), Vec::new(), Vec::new());
        for (at, signature) in operators.clone() {
            let written = &self.grammar.operators.list[at];
            let (variant, doc) = (variant_name(written), format!("The operator `{written}`."));
            let subtree = |sort: usize| {
                let sort = number(sort);
                quote!(#p::Subtree<#a, #this, #sort>)
            };
            let fields =
                signature.parameters.iter().map(|&parameter| self.parameter(parameter, subtree));
            let values = (0..signature.parameters.len()).map(field);
            let has_fields = !signature.parameters.is_empty();
            // In the macro's parentheses, no lint finds that a field is never read.
            let (fields, values) =
                has_fields.then(|| (quote!((#((#fields)),*)), quote!((#(#values),*)))).unzip();
            variants.push(quote!(#[doc = #doc] #variant #fields));
            arms.push((at, &signature.parameters, quote!(#name::#variant #values)));
            names.push(variant);
        }
        let is_plain =
            |rule: &Rule| rule.kind == Kind::Plain && self.grammar.sort_of[rule.lhs] == sort;
        let mut plain = quote!(#p::unreachable());
        if self.model.rules.iter().any(is_plain) {
            let doc = "A production without an operator.";
            variants.push(quote!(#[doc = #doc] Plain));
            names.push(Ident::new("Plain", Span::call_site()));
            plain = quote!(#name::Plain);
        }
        // A match by value need not name a variant that cannot exist.
        if !operators
            .flat_map(|(_, signature)| &signature.parameters)
            .any(|parameter| matches!(parameter, Parameter::Answer(_)))
        {
            variants
                .push(quote!(#[doc(hidden)] __Never(#p::Infallible, #p::PhantomData<&#a #this>)));
        }
        let (parameters, wheres) = (header.generics.params.iter(), &header.generics.where_clause);
        let own = header.generics.params.iter().map(|parameter| match parameter {
            syn::GenericParam::Lifetime(parameter) => {
                quote::ToTokens::to_token_stream(&parameter.lifetime)
            }
            syn::GenericParam::Type(syn::TypeParam { ident, .. })
            | syn::GenericParam::Const(syn::ConstParam { ident, .. }) => quote!(#ident),
        });
        let own: Vec<TokenStream> = own.collect();
        let doc = format!(
            "A node of the sort `{}` in a derivation of `{}`, with its arguments.",
            self.grammar.sorts.list[sort], header.name
        );
        let [body, parts] = Dispatch {
            context,
            number: quote!(#operator),
name: format!("node{sort}"),
            signature: quote!(<#a>(#operator: #p::usize, mut #arguments: #p::Arguments<#a, Self>) -> #name<#a, #(#own),*>),
            call: quote!((#operator, #arguments)),
        }
        .of(false, &arms, |parameters, node| {
            let values = parameters.iter().map(|&parameter| self.argument(parameter));
            let fields = (0..parameters.len()).map(field);
            quote!(#(let #fields = #values;)* #node)
        });
        let (sort, texts) = (number(sort), names.iter().map(Ident::to_string));
        let typed = context.implement_trait(quote!(#p::Typed<#sort>));
        let debug =
            context.implement(quote!(), quote!(#p::fmt::Debug for #name<'_, #(#own),*>), quote!());
        quote! {
            #shared
            #[doc = #doc]
            #visibility enum #name<#a, #(#parameters),*> #wheres { #(#variants,)* }

            #shared
            #typed {
                type Node<#a> = #name<#a, #(#own),*> where Self: #a;

                fn node(#operator: #p::Option<#p::usize>, mut #arguments: #p::Arguments<'_, Self>) -> Self::Node<'_> {
                    match #operator { #p::Some(#operator) => #body, #p::None => #plain }
                }
            }
            #parts

            #shared
            #[automatically_derived]
            #debug {
                fn fmt(&self, #f: &mut #p::fmt::Formatter<'_>) -> #p::fmt::Result {
                    #f.write_str(match self { #(Self::#names { .. } => #texts,)* _ => #p::unreachable() })
                }
            }
        }
    }

    /// The next argument of a node.
    fn argument(self, parameter: Parameter) -> TokenStream {
        let (p, [arguments, span]) = (&self.reader.context.p, ["arguments", "span"].map(local));
        let (scene, start) = (quote!(#arguments.scene()), quote!(#span[0]));
        let kind = match parameter {
            Parameter::Answer(_) => return quote!(#arguments.subtree()),
            Parameter::Index => return quote!(#arguments.terminal().1[0]),
            Parameter::Leaf(kind) => {
                let leaf = super::language::read_leaf(p, kind, &scene, &start);
                return quote!({ let (_, #span) = #arguments.terminal(); #leaf });
            }
            Parameter::Token(kind) | Parameter::Region(kind) => kind,
        };
        let kinds = self.grammar.input.track_types();
        let arms = (0..kinds.len()).filter(|&track| kinds[track] == kind).map(|track| {
            let value = match parameter {
                Parameter::Token(_) => self.reader.read_token(&scene, track, &start),
                _ => self.reader.read_region(&scene, track, &quote!(#span)),
            };
            let track = number(track);
            quote!((#track, #span) => #value,)
        });
        quote!(match #arguments.terminal() { #(#arms)* _ => #p::unreachable() })
    }
}
