//! The syntax tree. A `tokens` field holds what the user wrote, for errors to point at.

use crate::errors::Errors;
use proc_macro2::{Ident, TokenStream};
use wrtg_core::__private::Bounds;

/// A grammar or an algebra.
pub struct Item {
    pub is_grammar: bool,
    pub header: Header,
    /// `None` if it could not be read.
    pub body: Option<Body>,
    pub errors: Errors,
    pub tokens: TokenStream,
}

/// What declares the struct.
pub struct Header {
    pub attributes: Vec<syn::Attribute>,
    pub visibility: syn::Visibility,
    pub name: Ident,
    pub generics: syn::Generics,
    pub fields: syn::Fields,
    /// Whether the item lacks `#[no_implicit_prelude]`.
    pub has_prelude: bool,
}

impl Header {
    /// Whether a `#[cfg]` may remove the item.
    pub fn is_conditional(&self) -> bool {
        self.attributes.iter().any(|attribute| attribute.path().is_ident("cfg"))
    }
}

pub enum Body {
    Rules(Input, Vec<Definition>),
    File(Input, syn::LitStr),
    Algebra(Algebra),
}

/// What a grammar parses.
#[derive(Clone)]
pub enum Input {
    Tracks(Vec<Track>),
    Tree(Box<syn::Type>),
    Language(Box<syn::Type>),
}

#[derive(Clone)]
pub enum Track {
    Slice(Box<syn::Type>),
    Str,
}

/// `Nonterminal[indices]: Sort -> alternatives;`
pub struct Definition {
    pub docs: Vec<syn::Attribute>,
    pub name: Ident,
    /// Those of a family; `None` if they could not be read.
    pub indices: Option<Vec<IndexRange>>,
    /// The name with its brackets.
    pub head: TokenStream,
    pub sort: Option<Ident>,
    pub alternatives: Vec<Alternative>,
    /// Whether some alternative could not be read.
    pub is_partial: bool,
}

/// `name in range`
pub struct IndexRange {
    /// `None` is `_`.
    pub name: Option<Ident>,
    /// `None` is `..`.
    pub range: Option<TokenStream>,
}

/// An index of a child.
pub enum Index {
    Each(IndexRange),
    Computed(TokenStream),
}

/// `{1..=self.most}`
pub struct Length {
    /// What is known of it before the run.
    pub bounds: Bounds,
    /// A range or one length, if that is not all.
    pub expression: Option<TokenStream>,
}

impl Length {
    pub const ANY: Self = Self { bounds: Bounds::ANY, expression: None };
}

pub struct Alternative {
    pub form: Form,
    pub layout: Option<Layout>,
    pub guard: Option<TokenStream>,
    pub weight: Option<TokenStream>,
    pub tokens: TokenStream,
}

pub enum Form {
    Operator(Call),
    Symbols(Vec<Argument>),
}

/// An operator with its arguments.
pub struct Call {
    pub name: Ident,
    pub arguments: Vec<Argument>,
    pub tokens: TokenStream,
}

pub struct Argument {
    /// Its name, or one for each component.
    pub names: Vec<Ident>,
    pub symbol: Symbol,
    pub tokens: TokenStream,
}

pub enum Symbol {
    /// A bare name may also turn out to be an index.
    Nonterminal(Ident, Vec<Index>, Length),
    /// `_`.
    Any,
    Pattern(TokenStream),
    Region(Length),
    /// One entry a track; `None` is `-`.
    Column(Vec<Option<Argument>>),
    /// `_ as Type`.
    Leaf(Box<syn::Type>),
    Operator(Call),
}

pub struct Layout {
    pub shape: Shape,
    pub tokens: TokenStream,
}

pub enum Shape {
    Tuple(Vec<Vec<Label>>),
    Tree(Node),
}

/// A name or a literal.
pub enum Label {
    Name(Ident),
    Literal(TokenStream),
}

pub enum Node {
    Labelled(Label, Vec<Node>),
    Foot(TokenStream),
    /// `()`.
    Empty,
}

pub struct Algebra {
    pub grammar: syn::Path,
    /// Each sort, unless one objective stands alone, and its objective.
    pub objectives: Vec<(Option<Ident>, syn::Type)>,
    /// `Closed` or `Superior`.
    pub promise: Option<Ident>,
    /// Whether it has `#[checked]`.
    pub is_checked: bool,
    pub arms: Vec<Arm>,
}

/// `operator(patterns) => body`
pub struct Arm {
    pub attributes: Vec<syn::Attribute>,
    pub name: Ident,
    /// `None` if the arm could not be read.
    pub patterns: Option<Vec<TokenStream>>,
    pub body: TokenStream,
    pub head: TokenStream,
}
