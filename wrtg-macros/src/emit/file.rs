//! The code for a grammar from a file.
pub fn file(_: &super::Context<'_>, _: &crate::lower::File) -> proc_macro2::TokenStream {
    proc_macro2::TokenStream::new()
}
