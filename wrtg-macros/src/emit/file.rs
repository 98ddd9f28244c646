//! The code for a grammar from a file, which runs from the tables of a loaded grammar.

use super::grammar::warning;
use super::input::Reader;
use super::structure::structure;
use super::{Context, local, methods};
use crate::lower::File;
use proc_macro2::TokenStream;
use quote::quote;
use wrtg_core::Grammar;

pub fn file(context: &Context<'_>, file: &File) -> TokenStream {
    let Context { p, shared, this, a, s, algebra, .. } = context;
    let (reader, model, path) =
        (Reader { context, input: &file.input }, file.grammar.model(), &file.path);
    let explanation = file.grammar.explain();
    let (structure, head) = (
        structure(context, methods::cost_docs(&explanation)),
        context.implement_trait(quote!(#p::Grammar)),
    );
    let (input, whole, impls, methods) = (
        local("input"),
        reader.whole(a),
        reader.impls(&[]),
        methods::methods(reader, model, &explanation),
    );
    let occasion = local("occasion");
    let warning =
        file.warning.as_ref().map(|note| warning(path.span(), "doubtful_grammar_file", note));
    quote! {
        #structure

        #shared
        #p::needs_std! {
            const _: () = {
                // Including the file makes the crate rebuild when it changes.
                static WRTG_FILE: #p::Embedded = #p::Embedded::new(#p::core::include_bytes!(#path));

                unsafe #head {
                    type Input<#a> = #whole;
                    type Object = ();
                    type Leaf = ();
                    type Engine<#algebra: #p::Algebra<Self>> = #p::LoadedEngines;
                    const MODEL: &'static #p::Model = #p::TEMPLATES;

                    #[inline]
                    fn model(&self) -> &#p::Model {
                        #p::Grammar::model(WRTG_FILE.get())
                    }

                    #[inline]
                    fn lexicon(&self) -> #p::Option<&#p::Lexicon> {
                        #p::Grammar::lexicon(WRTG_FILE.get())
                    }

                    fn shorten<#s, #a: #s>(#input: &#s Self::Input<#a>) -> &#s Self::Input<#s> {
                        #input
                    }

                    fn extent<#s, #a: #s>(#input: &#s Self::Input<#a>, _: #p::usize) -> #p::Extent<#s, ()> {
                        #p::Extent::Words(#input)
                    }
                }

                impl #p::Indexed for #this {
                    #[inline]
                    fn rule_index(&self) -> &#p::RuleIndex {
                        #p::Indexed::rule_index(WRTG_FILE.get())
                    }
                }

                impl #p::left_to_right::LeftToRightGrammar for #this {
                    fn left_to_right_plan(&self, #occasion: #p::left_to_right::Occasion) -> #p::Option<&#p::left_to_right::Plan> {
                        #p::left_to_right::LeftToRightGrammar::left_to_right_plan(WRTG_FILE.get(), #occasion)
                    }
                }

                impl #this {
                    /// The same grammar as a value: for its rules and warnings, or to clone with
                    /// another start or a fallback token.
                    pub fn loaded(&self) -> &'static #p::LoadedGrammar {
                        WRTG_FILE.get()
                    }
                }

                #impls
                #methods
                #warning
            };
        }
    }
}
