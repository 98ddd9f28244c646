//! Packed files: gzip is read, and other archives are named.

use alloc::{borrow::Cow, format, string::String};

const GZIP: &[u8] = b"\x1f\x8b";

/// How the files of other packers begin.
const OTHERS: [(&[u8], &str); 4] = [
    (b"PK\x03\x04", "zip"),
    (b"1AY&SY", "bzip2"),
    (b"\xfd7zXZ\0", "xz"),
    (b"\x28\xb5\x2f\xfd", "Zstandard"),
];

/// The bytes of a file, unpacked if need be, or what is wrong with the file.
pub(super) fn unpack(bytes: &[u8], limit: usize) -> Result<Cow<'_, [u8]>, String> {
    let bytes = if bytes.starts_with(GZIP) { gunzip(bytes, limit)? } else { bytes.into() };
    // bzip2 starts with `BZh` and a digit, which a text might as well.
    let start = if bytes.starts_with(b"BZh") { bytes.get(4..).unwrap_or(&[]) } else { &bytes };
    if bytes.len() > limit {
        Err(format!("has {} bytes, and may have {limit}", bytes.len()))
    } else if bytes.starts_with(GZIP) {
        Err("is packed with gzip twice; unpack it once".into())
    } else if let Some((_, packer)) = OTHERS.iter().find(|other| start.starts_with(other.0))
        && core::str::from_utf8(&bytes).is_err()
    {
        Err(format!("is packed with {packer}; unpack it first"))
    } else {
        Ok(bytes)
    }
}

/// Unpacks each member of a gzip file: `bgzip` writes many, and so does `cat a.gz b.gz`.
#[cfg(feature = "gzip")]
fn gunzip(mut bytes: &[u8], limit: usize) -> Result<Cow<'_, [u8]>, String> {
    use std::io::Read;
    let mut unpacked = alloc::vec::Vec::new();
    // Tapes and some archivers pad a file with zeros.
    while bytes.iter().any(|&byte| byte != 0) {
        let room = ((limit - unpacked.len()) as u64).saturating_add(1);
        let read =
            flate2::bufread::GzDecoder::new(&mut bytes).take(room).read_to_end(&mut unpacked);
        read.map_err(|cause| format!("is gzip, but damaged or cut short: {cause}"))?;
        if unpacked.len() > limit {
            return Err(format!("is gzip that unpacks to too many bytes; it may have {limit}"));
        }
    }
    Ok(unpacked.into())
}

#[cfg(not(feature = "gzip"))]
fn gunzip(_: &[u8], _: usize) -> Result<Cow<'_, [u8]>, String> {
    Err("is packed with gzip; unpack it, or turn on wrtg's feature `gzip`".into())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_error_for_gzip_says_gzip_with_or_without_the_feature() {
        let fault = super::unpack(b"\x1f\x8b\x08\0", 100).unwrap_err();
        let advice = if cfg!(feature = "gzip") { "is gzip, but damaged" } else { "feature `gzip`" };
        assert!(fault.contains(advice), "{fault}");
    }
}
