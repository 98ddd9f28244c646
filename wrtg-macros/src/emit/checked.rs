//! Rewriting `+`, `-` and `*` in the arms of a `#[checked]` algebra. The core's `weight::checked`
//! says what becomes of them.

use super::local;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, Token, UnOp};

/// Rewrites an expression. The locals `context` and `marks` must be in scope there.
pub struct Checker<'c> {
    pub p: &'c TokenStream,
    /// Whether `return None` would leave the twin from here.
    pub may_stop: bool,
    /// How many operations it has rewritten.
    pub count: usize,
}

/// A local that errors show where `expression` stands.
fn operand(name: &str, expression: &Expr) -> Ident {
    let mut operand = local(name);
    operand.set_span(operand.span().located_at(expression.span()));
    operand
}

/// The spans of its first and its last token, between which an error on all of it lies.
pub fn ends(expression: &Expr) -> [Span; 2] {
    let spans: Vec<Span> = expression.to_token_stream().into_iter().map(|it| it.span()).collect();
    [spans.first(), spans.last()].map(|span| span.copied().unwrap_or_else(Span::call_site))
}

/// Whether it holds only literals, so that the compiler finds an overflow in it.
fn is_literal(expression: &Expr) -> bool {
    match expression {
        Expr::Lit(_) => true,
        Expr::Paren(it) => is_literal(&it.expr),
        Expr::Unary(it) => is_literal(&it.expr),
        _ => false,
    }
}

impl Checker<'_> {
    /// Rewrites an expression whose value is the arm's answer. The operation that gives that value
    /// leaves its marks apart from the others'.
    pub fn answer(&mut self, expression: &mut Expr) {
        match expression {
            Expr::Paren(it) => self.answer(&mut it.expr),
            Expr::Block(it) => self.answer_of_block(&mut it.block),
            Expr::If(syn::ExprIf { cond, then_branch, else_branch: Some((_, other)), .. }) => {
                self.visit_expr_mut(cond);
                self.answer_of_block(then_branch);
                self.answer(other);
            }
            _ => {
                let (p, context) = (self.p, local("context"));
                self.operation(expression, quote!(#p::Context::last_marks(#context)));
            }
        }
    }

    fn answer_of_block(&mut self, block: &mut syn::Block) {
        let count = block.stmts.len();
        for (statement, number) in block.stmts.iter_mut().zip(1..) {
            match statement {
                syn::Stmt::Expr(tail, None) if number == count => self.answer(tail),
                other => self.visit_stmt_mut(other),
            }
        }
    }

    /// Rewrites the parts of an expression, then its own operation, which uses these `marks`.
    fn operation(&mut self, expression: &mut Expr, marks: TokenStream) {
        let may_stop = self.may_stop;
        self.may_stop &= !matches!(expression, Expr::Closure(_) | Expr::Async(_));
        match expression {
            // Constants are the compiler's to check.
            Expr::Const(_) => {}
            Expr::Repeat(it) => self.visit_expr_mut(&mut it.expr),
            _ => visit_mut::visit_expr_mut(self, expression),
        }
        self.may_stop = may_stop;
        if let Some(rewritten) = self.rewritten(expression, &marks) {
            // Within a tuple, the arms of the `match` do not each get the error of a wrong type.
            let [first, last] = ends(expression).map(|end| Span::mixed_site().located_at(end));
            let (tuple, field) = (quote_spanned!(first=> (#rewritten,)), quote_spanned!(last=> .0));
            *expression = Expr::Verbatim(quote!(#tuple #field));
            self.count += 1;
        }
    }

    /// `checked` on the `operands` if they are integers, and else `plain`. The result is `value`,
    /// and goes to `finish`.
    fn either(
        &self,
        (method, span, marks): (&str, Span, &TokenStream),
        operands: TokenStream,
        plain: TokenStream,
        finish: TokenStream,
    ) -> TokenStream {
        let span = Span::mixed_site().located_at(span);
        let (p, method) = (super::located(self.p, span), Ident::new(method, span));
        let [context, value] = ["context", "value"].map(local);
        let stop =
            self.may_stop.then(|| quote!(if #p::Context::stops(#context) { return #p::None; }));
        quote_spanned! {span=>
            match #p::Integers(#operands).#method(#marks) {
                #p::None => #plain,
                #p::Some(#value) => { #stop #finish }
            }
        }
    }

    fn rewritten(&self, expression: &Expr, marks: &TokenStream) -> Option<TokenStream> {
        let value = local("value");
        match expression {
            Expr::Unary(syn::ExprUnary { op: op @ UnOp::Neg(_), expr, attrs })
                if attrs.is_empty() && !is_literal(expr) =>
            {
                let it = operand("operand", expr);
                let method = ("checked_neg", op.span(), marks);
                let body = self.either(method, quote!(&#it, &#it), quote!(#op #it), quote!(#value));
                Some(quote!(match (#expr,) { (#it,) => #body }))
            }
            Expr::Binary(syn::ExprBinary { left, op, right, .. }) => {
                let (method, assigns) = match op {
                    BinOp::Add(_) => ("checked_add", false),
                    BinOp::Sub(_) => ("checked_sub", false),
                    BinOp::Mul(_) => ("checked_mul", false),
                    BinOp::AddAssign(_) => ("checked_add", true),
                    BinOp::SubAssign(_) => ("checked_sub", true),
                    BinOp::MulAssign(_) => ("checked_mul", true),
                    _ => return None,
                };
                let (a, b, method) =
                    (operand("left", left), operand("right", right), (method, op.span(), marks));
                if assigns {
                    // The right side comes first, as with built-in types, so it may read the left.
                    let (plain, finish) = (quote!(*#a #op #b), quote!(*#a = #value));
                    let body = self.either(method, quote!(&*#a, &#b), plain, finish);
                    return Some(quote!(match (#right, &mut #left) { (#b, #a) => #body }));
                }
                let body = self.either(method, quote!(&#a, &#b), quote!(#a #op #b), quote!(#value));
                Some(quote!(match (#left, #right) { (#a, #b) => #body }))
            }
            _ => None,
        }
    }
}

/// The input of a macro as expressions, each with the `,` or `;` after it.
fn arguments(input: ParseStream<'_>) -> syn::Result<Vec<(Expr, TokenStream)>> {
    let mut arguments = Vec::new();
    while !input.is_empty() {
        let expression = input.parse()?;
        let separator = match input.parse::<Option<Token![;]>>()? {
            None if !input.is_empty() => input.parse::<Token![,]>()?.to_token_stream(),
            other => other.to_token_stream(),
        };
        arguments.push((expression, separator));
    }
    Ok(arguments)
}

impl VisitMut for Checker<'_> {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        self.operation(expression, local("marks").into_token_stream());
    }

    /// The input of a macro is checked if it is a list of expressions, as that of `vec!` is.
    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        let is_text = call.path.segments.last().is_some_and(|last| last.ident == "stringify");
        let is_readable = !is_text && crate::syntax::check_chains(call.tokens.clone(), 0).is_ok();
        let Some(Ok(mut arguments)) = is_readable.then(|| arguments.parse2(call.tokens.clone()))
        else {
            return;
        };
        let before = self.count;
        arguments.iter_mut().for_each(|argument| self.visit_expr_mut(&mut argument.0));
        if self.count > before {
            call.tokens = arguments.iter().map(|(it, separator)| quote!(#it #separator)).collect();
        }
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}

    fn visit_generic_argument_mut(&mut self, _: &mut syn::GenericArgument) {}
}
