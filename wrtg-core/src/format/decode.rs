//! From the bytes of a file to its text.

use super::fault::{FormatError, Location};
use super::latin1;
use super::lines::{MARK, error_after};
use super::unpack::unpack;
use alloc::{borrow::Cow, format, string::String};

/// The text of a file, decoded as a grammar file is: for sentences that were saved like one.
///
/// It may be UTF-8, UTF-16 or Latin-1, of at most 64 MiB, and with the feature `gzip` it may be
/// gzipped. A byte-order mark at its start is left out. [`TextDecoder`] reads larger files.
///
/// ```
/// assert_eq!(wrtg::decode_text(b"caf\xe9")?, "café");
/// # Ok::<(), wrtg::FormatError>(())
/// ```
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>, FormatError> {
    TextDecoder::new().decode(bytes)
}

/// [`decode_text`] with settings, for a corpus or a database.
///
/// ```
/// let decoder = wrtg::TextDecoder::new().size_limit(1 << 30).lossy();
/// assert_eq!(decoder.decode(b"caf\xc3\xa9 \xff")?, "café \u{fffd}");
/// # Ok::<(), wrtg::FormatError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct TextDecoder {
    size_limit: usize,
    is_lossy: bool,
}

impl Default for TextDecoder {
    fn default() -> Self {
        Self::new()
    }
}

impl TextDecoder {
    /// The decoder of grammar files.
    pub const fn new() -> Self {
        Self { size_limit: 64 << 20, is_lossy: false }
    }

    /// Sets the most bytes that a file may have, once it is unpacked. The default is 64 MiB.
    ///
    /// ```
    /// # use wrtg::*;
    /// assert!(TextDecoder::new().size_limit(4).decode(b"too long").is_err());
    /// ```
    #[must_use]
    pub const fn size_limit(self, bytes: usize) -> Self {
        Self { size_limit: bytes, ..self }
    }

    /// Reads what fits no encoding as U+FFFD, and keeps zero bytes. By default both are errors.
    ///
    /// ```
    /// # use wrtg::*;
    /// assert!(TextDecoder::new().decode(b"caf\xc3\xa9 \xff").is_err());
    /// assert!(TextDecoder::new().lossy().decode(b"caf\xc3\xa9 \xff").is_ok());
    /// ```
    #[must_use]
    pub const fn lossy(self) -> Self {
        Self { is_lossy: true, ..self }
    }

    /// The text of a file, without a byte-order mark at its start.
    ///
    /// ```
    /// # use wrtg::*;
    /// assert_eq!(TextDecoder::new().decode(b"\xff\xfeh\0i\0")?, "hi");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn decode(self, bytes: &[u8]) -> Result<Cow<'_, str>, FormatError> {
        Ok(match self.marked(bytes, None)? {
            Cow::Borrowed(text) => text.strip_prefix(MARK).unwrap_or(text).into(),
            Cow::Owned(mut text) if text.starts_with(MARK) => {
                text.remove(0);
                text.into()
            }
            text => text,
        })
    }

    /// The text with its mark. `file` says which file it is, where a format has two.
    pub(super) fn marked<'b>(
        self,
        bytes: &'b [u8],
        file: Option<&'static str>,
    ) -> Result<Cow<'b, str>, FormatError> {
        let bytes = unpack(bytes, self.size_limit).map_err(|cause| {
            Location::Nowhere.error(format!("{} {cause}", file.unwrap_or("the file")))
        })?;
        let text = match bytes {
            Cow::Borrowed(bytes) => self.text(bytes, file)?,
            Cow::Owned(bytes) => self.text(&bytes, file)?.into_owned().into(),
        };
        match text.find('\0').filter(|_| !self.is_lossy) {
            Some(at) => {
                Err(error_after(&text[..at], file, "this is a zero byte, so the file is no text"))
            }
            None => Ok(text),
        }
    }

    /// Finds the encoding of unpacked bytes, and reads them.
    fn text<'b>(
        self,
        bytes: &'b [u8],
        file: Option<&'static str>,
    ) -> Result<Cow<'b, str>, FormatError> {
        // Without a mark, UTF-16 shows in the zero half of each ASCII character.
        let zeros = |first: usize| {
            bytes.iter().take(4096).skip(first).step_by(2).filter(|&&byte| byte == 0).count()
        };
        let few = bytes.len().min(4096) / 8;
        let unit = match bytes {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                return Err(error_after("", file, "this is UTF-32; save the file as UTF-8"));
            }
            [0xff, 0xfe, ..] => u16::from_le_bytes,
            [0xfe, 0xff, ..] => u16::from_be_bytes,
            _ if zeros(1) > few.max(4 * zeros(0)) => u16::from_le_bytes,
            _ if zeros(0) > few.max(4 * zeros(1)) => u16::from_be_bytes,
            // A text in another script has few zeros, but may well begin in ASCII.
            [1..0x80, 0, ..] if zeros(1) > 1 => u16::from_le_bytes,
            [0, 1..0x80, ..] if zeros(0) > 1 => u16::from_be_bytes,
            _ => return self.utf8_or_latin1(bytes, file),
        };
        self.utf16(bytes, file, unit).map(Cow::from)
    }

    fn utf8_or_latin1<'b>(
        self,
        bytes: &'b [u8],
        file: Option<&'static str>,
    ) -> Result<Cow<'b, str>, FormatError> {
        if let Ok(text) = core::str::from_utf8(bytes) {
            Ok(text.into())
        } else if let Some(text) = latin1::read(bytes) {
            Ok(text.into())
        } else if self.is_lossy {
            Ok(String::from_utf8_lossy(bytes))
        } else {
            let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            let cause =
                "this byte is not UTF-8, but others in the file are; save all of it as UTF-8";
            Err(error_after(valid, file, cause))
        }
    }

    fn utf16(
        self,
        bytes: &[u8],
        file: Option<&'static str>,
        unit: fn([u8; 2]) -> u16,
    ) -> Result<String, FormatError> {
        let ((pairs, rest), mut text) = (bytes.as_chunks(), String::new());
        let broken = |text: &str| error_after(text, file, "the UTF-16 is broken here");
        for c in char::decode_utf16(pairs.iter().copied().map(unit)) {
            let c = c.ok().or(self.is_lossy.then_some(char::REPLACEMENT_CHARACTER));
            text.push(c.ok_or_else(|| broken(&text))?);
        }
        if rest.is_empty() || self.is_lossy { Ok(text) } else { Err(broken(&text)) }
    }
}
