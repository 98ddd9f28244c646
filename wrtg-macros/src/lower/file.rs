//! A grammar from a file.
use crate::syntax::{Header, Input};
pub struct File;
pub fn read(_: &Header, _: &Input, path: &syn::LitStr) -> syn::Result<File> {
    Err(crate::errors::error(path, "todo"))
}
