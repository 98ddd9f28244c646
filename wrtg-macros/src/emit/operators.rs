//! The trait `…Algebra`, and how a type that implements it weighs each rule.

use super::dispatch::Dispatch;
use super::model::is_unrolled;
use super::sites::SiteWriter;
use super::{Context, local, located, number, suffixed};
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use wrtg_core::__private::{Kind, Parameter, Rule, Term};

/// The number by which an algebra that cannot see its grammar names an operator.
pub fn operator_hash(name: &Ident) -> u64 {
    wrtg_core::__private::operator_hash(&name.to_string())
}

/// The sorts of a rule's children, and its own.
pub type Sorts = (Vec<usize>, usize);

impl SiteWriter<'_> {
    fn has_plain_productions(self) -> bool {
        self.model.rules.iter().any(|rule| rule.kind == Kind::Plain)
    }

    /// The answers of a sort in the algebra `of`.
    fn answer(self, of: &TokenStream, sort: usize) -> TokenStream {
        let (p, methods, sort) = (
            &self.reader.context.p,
            self.reader.context.sibling("Algebra"),
            &self.grammar.sorts.list[sort],
        );
        quote!(<<#of as #methods>::#sort as #p::Objective>::Answer)
    }

    /// The type of a parameter that is no answer, or else `answer` of its sort.
    pub fn parameter(
        self,
        parameter: Parameter,
        answer: impl Fn(usize) -> TokenStream,
    ) -> TokenStream {
        let Context { p, a, .. } = self.reader.context;
        match parameter {
            Parameter::Answer(sort) => answer(sort),
            Parameter::Token(track) => self.reader.token(track, Some(a)),
            Parameter::Region(track) => {
                let track = self.reader.track(track, a);
                quote!(#p::Region<#a, #track>)
            }
            Parameter::Leaf(kind) => quote::ToTokens::to_token_stream(&self.grammar.leaves[kind]),
            Parameter::Index => quote!(#p::usize),
        }
    }

    /// For each operator: its name, the types of its parameters and its result in the algebra `of`.
    pub fn signatures(
        self,
        of: TokenStream,
    ) -> impl Iterator<Item = (Ident, Vec<TokenStream>, TokenStream)> {
        self.grammar.operators.list.iter().zip(&self.grammar.signatures).map(
            move |(name, signature)| {
                let parameters = signature
                    .parameters
                    .iter()
                    .map(|&parameter| self.parameter(parameter, |sort| self.answer(&of, sort)));
                (name.clone(), parameters.collect(), self.answer(&of, signature.result))
            },
        )
    }

    /// The trait.
    pub fn algebra_trait(self) -> TokenStream {
        let Context { p, header, shared, this, a, span, .. } = self.reader.context;
        let (name, visibility, generics) =
            (suffixed(&header.name, "Algebra"), &header.visibility, &header.generics);
        let sorts = self.grammar.sorts.list.iter().map(|sort| {
            let doc = format!("The objective for the sort `{sort}`.");
            quote_spanned!(sort.span().resolved_at(*span)=> #[doc = #doc] type #sort: #p::Objective;)
        });
        let methods = self.signatures(quote!(Self)).zip(&self.grammar.signatures).map(
            |((name, parameters, result), signature)| {
                let rule = &self.grammar.rules[signature.at.rule].tokens;
                let doc = format!(
                    "The operator `{name}`, as in `` {} ``.",
                    crate::errors::spelled(rule).replace('`', "'").replace('\n', " ")
                );
                // The compiler shows the method at the operator's first use.
                let span = name.span().resolved_at(*span);
                let result = located(&result, span);
                let parameters = parameters.iter().zip(&signature.parameters).map(|pair| match pair {
                    (answer, Parameter::Answer(_)) => located(answer, span),
                    (users, _) => users.clone(),
                });
                // An `allow` would clash with a user's `forbid`, so it stands only where it is needed.
                let allow = (signature.parameters.len() > 6).then(|| quote!(#[allow(clippy::too_many_arguments)]));
                quote_spanned!(span=> #[doc = #doc] #allow fn #name<#a>(&self, #(_: #parameters),*) -> #result;)
            },
        );
        let plain = self
            .has_plain_productions()
            .then(|| quote_spanned!(*span=> #p::NamesAllProductions<#this> +));
        let generic = generics
            .type_params()
            .next()
            .map(|_| quote_spanned!(*span=> #p::GenericAlgebra<#this> +));
        let doc = format!(
            "An operator algebra for `{}`: an objective for each sort, and a method for each operator.",
            header.name
        );
        let (wheres, twins) = (&generics.where_clause, self.default_twins());
        quote_spanned! {*span=>
            #shared
            #[doc = #doc]
            #visibility trait #name #generics: #plain #generic #p::AlgebraFor<#this> #wheres { #(#sorts)* #(#methods)* #twins }
        }
    }

    /// The impls that make each type with the trait an algebra, and that publish the signature.
    pub fn algebra_impls(self) -> TokenStream {
        let context @ Context { p, this, a, algebra, rule: constant, header, .. } =
            self.reader.context;
        let methods = context.sibling("Algebra");
        let bound = quote!(#algebra: #methods);
        let published = self.signatures(quote!(#algebra)).map(|(name, parameters, result)| {
            let (hash, parameters) = (operator_hash(&name), parameters.iter().rfold(quote!(()), |later, kind| quote!((#kind, #later))));
            let head = context.implement(bound.clone(), quote!(#p::Operator<#hash, #algebra> for #this), quote!());
            quote!(#head { type Parameters = for<#a> fn(&#a ()) -> #parameters; type Result = #result; })
        });

        let sorts = &self.grammar.sorts.list;
        let forwarded = self.signatures(quote!(#algebra)).map(|(name, parameters, result)| {
            let values: Vec<Ident> =
                (0..parameters.len()).map(|at| local(&format!("value{at}"))).collect();
            quote!(#[inline(always)] fn #name<#a>(&self, #(#values: #parameters),*) -> #result {
                <#algebra as #methods>::#name(*self, #(#values),*)
            })
        });
        let by_reference =
            context.implement(bound.clone(), quote!(#methods for &#algebra), quote!());
        let generic = header
            .generics
            .type_params()
            .next()
            .map(|_| quote!(#algebra: #p::GenericAlgebra<#this>));
        let weighs = context.implement(
            bound.clone(),
            quote!(#p::Weighs<#algebra> for #this),
            quote!(#generic),
        );
        let [instance, rule, site, children] = ["algebra", "rule", "site", "children"].map(local);
        // With plain productions no type has the trait. An attempt gets its error, and its uses none.
        let weighed = if self.has_plain_productions() { 0 } else { self.model.rules.len() };
        let rules = self.model.rules.iter().enumerate().take(weighed);
        let objectives = self.objectives();
        let value = quote!(#p::Carrier<#p::Objectives<#objectives>, #algebra>);
        let parameters = quote! {
            (
                #instance: &#algebra,
                #rule: #p::RuleId,
                #site: #p::Site<'_, '_, Self>,
                #children: &impl #p::Operands<#value>,
            ) -> #value
        };
        let bodies: Vec<_> = rules.map(|(at, rule)| self.answer_of(at, rule)).collect();
        let [body, parts] = Dispatch {
            context,
            number: quote!(#rule.index()),
            name: "apply".into(),
            signature: quote!(<#bound> #parameters),
            call: quote!((#instance, #rule, #site, #children)),
        }
        .of(is_unrolled(self.model), &bodies, |sorts, answer| self.sum(sorts.as_ref(), answer));
        let inline = is_unrolled(self.model)
            .then(|| quote!(#[cfg_attr(not(debug_assertions), inline(always))]));
        let probe = is_unrolled(self.model).then(|| self.probe_method(weighed));
        let (twins, [moving, moving_parts]) = (self.forwarded_twins(), self.moving_method(weighed));
        quote! {
            #(#published)*
            #by_reference { #(type #sorts = <#algebra as #methods>::#sorts;)* #(#forwarded)* #twins }
            #weighs {
                type Monoid = #p::Objectives<#objectives>;
                const ARMS: #p::Arms = <#algebra as #methods>::WRTG_ARMS;

                #inline
                fn apply<const #constant: #p::usize> #parameters { #body }

                #moving
                #probe
            }
            #parts
            #moving_parts
        }
    }

    /// The type that holds the objectives of all sorts.
    pub fn objectives(self) -> TokenStream {
        let context @ Context { p, algebra, .. } = self.reader.context;
        let methods = context.sibling("Algebra");
        match &self.grammar.sorts.list[..] {
            [sort] => quote!(#p::OneSort<<#algebra as #methods>::#sort>),
            sorts => sorts.iter().rfold(
                quote!(()),
                |later, sort| quote!(#p::MoreSorts<<#algebra as #methods>::#sort, #later>),
            ),
        }
    }

    /// The type that names a sort among the objectives.
    pub fn sort_place(self, sort: usize) -> TokenStream {
        let p = &self.reader.context.p;
        (0..sort).fold(quote!(()), |place, _| quote!(#p::Next<#place>))
    }

    /// A rule's number, its sorts, and a statement that adds to the local `sum` its answer for one
    /// answer of each child. A chain rule has no sorts, and gives its child's value.
    fn answer_of(self, at: usize, rule: &Rule) -> (usize, Option<Sorts>, TokenStream) {
        let (p, children) = (&self.reader.context.p, local("children"));
        let Some(&Term::Operator(operator, _)) = rule.terms.first() else {
            return (at, None, quote!(#p::Clone::clone(#p::Operands::get(#children, 0))));
        };
        let (result, mut sorts) = (self.grammar.signatures[operator].result, Vec::new());
        self.child_sorts(operator, &mut rule.terms[1..].iter(), &mut sorts);
        let answer = self.term(rule, &mut rule.terms.iter(), Parameter::Answer(result), false);
        let (algebra, has_children) = (&self.reader.context.algebra, !sorts.is_empty());
        let [site, context, sum, value] = ["site", "context", "sum", "value"].map(local);
        let statement = quote! {
            let #context = #p::Applying::<Self, #algebra, _>::new(#site, #children, #has_children);
            if let #p::Some(#value) = #answer { #sum.add(#value) }
            #context.finish()
        };
        (at, Some((sorts, result)), statement)
    }

    /// The value of a rule: the sum that `answer` makes over all combinations of the children's answers.
    fn sum(self, sorts: Option<&Sorts>, answer: TokenStream) -> TokenStream {
        let Some(&(ref sorts, result)) = sorts else { return answer };
        let (p, objectives) = (&self.reader.context.p, self.objectives());
        let [site, children, sum] = ["site", "children", "sum"].map(local);
        let child = |at: usize| (number(at), local(&format!("child{at}")));
        let place = |sort: usize| self.sort_place(sort);
        let loops = sorts.iter().enumerate().rfold(quote!({ #answer }), |inner, (at, &sort)| {
            let ((at, answer), sort) = (child(at), place(sort));
            quote!(<#objectives as #p::Sort<#sort>>::for_each(#p::Operands::get(#children, #at), #[inline(always)] |#answer| {
                if #sum.is_open() { #inner }
            }))
        });
        let (result, all) = (place(result), (0..sorts.len()).map(number));
        quote! {
            let mut #sum = #p::Answers::<#objectives, #result>::new(#site);
            #loops;
            #sum.finish(&[#(#p::Operands::get(#children, #all)),*])
        }
    }

    /// The next term as an expression, which is an `Option`. The locals that hold the children's
    /// answers are references, unless they `are_moved`.
    pub fn term(
        self,
        rule: &Rule,
        terms: &mut std::slice::Iter<'_, Term>,
        parameter: Parameter,
        are_moved: bool,
    ) -> TokenStream {
        let p = &self.reader.context.p;
        match terms.next() {
            Some(&Term::Operator(operator, _)) => {
                let parameters = self.grammar.signatures[operator].parameters.iter();
                let arguments = parameters.map(|&it| self.term(rule, terms, it, are_moved));
                self.call_twin(operator, arguments.collect())
            }
            Some(&Term::Child(child)) if are_moved => {
                let answer = local(&format!("child{child}"));
                quote!(#p::Some(#answer))
            }
            Some(&term) => {
                let value = self.operand(rule, term, parameter);
                quote!(#p::Some(#value))
            }
            None => quote!(#p::unreachable()),
        }
    }

    /// A term that is no operator, as an expression.
    pub fn operand(self, rule: &Rule, term: Term, parameter: Parameter) -> TokenStream {
        let p = &self.reader.context.p;
        match (term, parameter) {
            (Term::Child(child), _) => {
                let answer = local(&format!("child{child}"));
                quote!(#p::Clone::clone(#answer))
            }
            (Term::Piece(piece), _) => self.piece(&rule.pieces[piece]),
            (Term::Leaf(place), Parameter::Leaf(kind)) => self.leaf(place, kind),
            (Term::Index(place), _) => Self::index(place),
            _ => quote!(#p::unreachable()),
        }
    }

    /// Adds the sort of each child under an operator whose arguments are the next `terms`.
    pub fn child_sorts(
        self,
        operator: usize,
        terms: &mut std::slice::Iter<'_, Term>,
        sorts: &mut Vec<usize>,
    ) {
        for &parameter in &self.grammar.signatures[operator].parameters {
            match (terms.next(), parameter) {
                (Some(&Term::Operator(inner, _)), _) => self.child_sorts(inner, terms, sorts),
                (Some(Term::Child(_)), Parameter::Answer(sort)) => sorts.push(sort),
                _ => {}
            }
        }
    }
}
