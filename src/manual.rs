//! The manual. Start with the [tutorial], then find your kind of job in the [cookbook].
//!
//! | Page | Topic |
//! |---|---|
//! | [Tutorial](tutorial) | from a recurrence on paper to a program, and the words that the manual uses |
//! | [Cookbook](cookbook) | a short program for each kind of job, with its cost |
//! | [Language](language) | all the syntax of `wrtg!` |
//! | [Algebras](algebras) | objectives, semirings, products, run-time errors, the parser and features |
//! | [Alignment](alignment) | local and semi-global modes, bands, many inputs and score tables |
//! | [Text](text) | `Unique`, syntax errors, and what keeps a parse linear |
//! | [Derivations](derivations) | best and ranked derivations, training, samples, forests and laws |
//! | [Files](files) | large grammars, and their formats |
//! | [RNA folding](rnafold) | the example `rnafold`: the Turner model as a grammar |
//! | [Past one machine](cluster) | training and searching on a cluster |
//! | [Compile errors](errors) | each mistake and its message |
//! | [Performance](performance) | figures, and how to write operators that vectorise |
//! | [The paper](paper) | the theory, cycles, and where wrtg departs from the text |
//! | [Architecture](architecture) | for maintainers |
//!
//! These modules hold no code. The same pages are in the package's folder `docs`.

/// Declares a module for each page of `docs`.
///
/// The pages link to each other by labels, which each page defines at its foot as paths of files.
/// `links.md` defines the same labels as paths of modules, and in Markdown the first definition
/// wins. Doctests go without it, so that a failure names the page and its line. Other builds read
/// no page, so that editing one recompiles nothing.
macro_rules! pages {
    ($($page:ident)*) => {$(
        #[cfg_attr(all(doc, not(doctest)), doc = include_str!("links.md"))]
        #[cfg_attr(doc, doc = include_str!(concat!("../docs/", stringify!($page), ".md")))]
        #[cfg_attr(not(doc), allow(missing_docs))]
        pub mod $page {}
    )*};
}

pages! {
    tutorial cookbook language algebras alignment text derivations files rnafold cluster errors
    performance paper architecture
}
