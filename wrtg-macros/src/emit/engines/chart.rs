//! The chart and the grid, whose plans are in the model.

use super::{Choice, Sites};
use quote::quote;
use wrtg_core::__private::{Engine, explain};

pub(super) fn grid(sites: Sites<'_>) -> Option<Choice> {
    let p = &sites.reader.context.p;
    (sites.model.schedule.engine == Engine::Grid).then(|| Choice {
        engine: quote!(#p::OnGrid),
        items: quote!(),
        explanation: explain(sites.model),
    })
}

pub(super) fn chart(sites: Sites<'_>) -> Option<Choice> {
    let p = &sites.reader.context.p;
    matches!(sites.model.schedule.engine, Engine::Grid | Engine::Chart).then(|| Choice {
        engine: quote!(#p::OnChart),
        items: quote!(),
        explanation: explain(sites.model),
    })
}
