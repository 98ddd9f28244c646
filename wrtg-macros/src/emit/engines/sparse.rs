//! The sparse engine, which takes every grammar and needs no plan.

use super::{Choice, Sites};
use quote::quote;
use wrtg_core::__private::explain;

pub(super) fn choose(sites: Sites<'_>) -> Option<Choice> {
    let p = &sites.reader.context.p;
    Some(Choice { engine: quote!(#p::Sparse), items: quote!(), explanation: explain(sites.model) })
}
