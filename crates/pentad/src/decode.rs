//! The one place where a file's bytes become text: for scripts, includes, variable files and standard input.

#[cfg(feature = "encodings")]
mod stream;
mod toml;

#[cfg(feature = "encodings")]
pub use stream::decode_stream;
pub use toml::tidy_toml;

use crate::{
    engine::Engine,
    error::{Error, Result},
};
use alloc::{format, string::String, sync::Arc, vec::Vec};
use pentad_vm::{ErrorKind, Fault, Limit, Source, Span};
use std::io::Read;

impl Engine {
    /// Reads files without a byte-order mark in this encoding, such as `gbk`, `windows-1252` or `shift_jis`.
    #[cfg(feature = "encodings")]
    pub fn encoding(&mut self, label: &str) -> Result<&mut Self> {
        let unknown = || {
            Fault::about(ErrorKind::Usage, "unknown encoding", label.as_bytes()).with_help(
                "some that are known: utf-8, utf-16le, gbk, big5, shift_jis, euc-kr, windows-1252, iso-8859-2",
            )
        };
        let encoding =
            encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| Error(unknown()))?;
        Ok(self.edit(|declarations| declarations.encoding = Some(encoding)))
    }

    /// Reads a file or stream, within the source limit, and decodes it to UTF-8. Errors call it `name`.
    ///
    /// A byte-order mark decides the encoding and is dropped, and UTF-16 is recognised without one too. Otherwise the
    /// engine's [`encoding`](Self::encoding) applies, or the bytes stay as they are.
    pub fn read_text(&self, name: &str, reader: impl Read) -> Result<Vec<u8>> {
        let (limit, mut bytes) = (self.limit(Limit::Source), Vec::new());
        reader.take(limit + 1).read_to_end(&mut bytes).map_err(|cause| unreadable(name, cause))?;
        if bytes.len() as u64 > limit {
            let mut fault = Fault::limit(Limit::Source);
            fault.message += &format!(" by `{name}`");
            return Err(Error(fault));
        }
        self.decode(bytes).map_err(|(text, encoding)| {
            let end = Span::new(text.len(), text.len());
            let fault = Fault::syntax(format!("the text is not {encoding} from here on"), end)
                .with_help("name the file's encoding, as in `--encoding gbk`, or save it as UTF-8");
            Error(fault.in_source(&Arc::new(Source { name: name.into(), text: text.into() })))
        })
    }

    /// The length of a file's byte-order mark, and the encoding of the rest.
    fn detect(&self, bytes: &[u8]) -> (usize, Scheme) {
        match bytes {
            [0xef, 0xbb, 0xbf, ..] => (3, Scheme::Unchanged),
            [0xff, 0xfe, ..] => (2, Scheme::LittleEndian),
            [0xfe, 0xff, ..] => (2, Scheme::BigEndian),
            #[cfg(feature = "encodings")]
            _ if self.0.encoding.is_some_and(|encoding| encoding != encoding_rs::UTF_8) => {
                (0, self.0.encoding.map_or(Scheme::Unchanged, Scheme::Named))
            }
            _ if has_wide_ascii(bytes, 1) => (0, Scheme::LittleEndian),
            _ if has_wide_ascii(bytes, 0) => (0, Scheme::BigEndian),
            _ => (0, Scheme::Unchanged),
        }
    }

    /// The error is the text before the first bad byte, and the name of the encoding.
    fn decode(&self, mut bytes: Vec<u8>) -> Result<Vec<u8>, (String, &'static str)> {
        let (mark, scheme) = self.detect(&bytes);
        bytes.drain(..mark);
        match scheme {
            Scheme::Unchanged => Ok(bytes),
            Scheme::LittleEndian => decode_utf16(&bytes, u16::from_le_bytes),
            Scheme::BigEndian => decode_utf16(&bytes, u16::from_be_bytes),
            #[cfg(feature = "encodings")]
            Scheme::Named(encoding) => decode_legacy(&bytes, encoding),
        }
    }

    /// Encodes text with the byte-order mark and the encoding that a file has.
    #[cfg(feature = "tools")]
    pub(crate) fn encode_like(&self, file: &[u8], text: &[u8]) -> Vec<u8> {
        let ((mark, scheme), characters) = (self.detect(file), String::from_utf8_lossy(text));
        let wide = |unit: fn(u16) -> [u8; 2]| characters.encode_utf16().flat_map(unit).collect();
        let encoded: Vec<u8> = match scheme {
            Scheme::Unchanged => text.into(),
            Scheme::LittleEndian => wide(u16::to_le_bytes),
            Scheme::BigEndian => wide(u16::to_be_bytes),
            // The crate reads UTF-16 and does not write it.
            #[cfg(feature = "encodings")]
            Scheme::Named(encoding) if encoding == encoding_rs::UTF_16LE => wide(u16::to_le_bytes),
            #[cfg(feature = "encodings")]
            Scheme::Named(encoding) if encoding == encoding_rs::UTF_16BE => wide(u16::to_be_bytes),
            #[cfg(feature = "encodings")]
            Scheme::Named(encoding) => encoding.encode(&characters).0.into(),
        };
        [&file[..mark], &encoded].concat()
    }
}

/// How a file's bytes stand for text.
enum Scheme {
    /// UTF-8, or bytes that are kept as they are.
    Unchanged,
    /// UTF-16.
    LittleEndian,
    BigEndian,
    #[cfg(feature = "encodings")]
    Named(&'static encoding_rs::Encoding),
}

pub(crate) fn unreadable(name: &str, cause: std::io::Error) -> Error {
    let reason = match cause.kind() {
        std::io::ErrorKind::NotFound => "there is no such file".into(),
        std::io::ErrorKind::IsADirectory => "it is a folder".into(),
        _ => format!("{cause}"),
    };
    let mut fault = Fault::new(ErrorKind::File, format!("cannot read `{name}`: {reason}")).with_subject(name);
    fault.cause = Some(cause.into());
    Error(fault)
}

/// Whether a quarter or more of the pairs of bytes are ASCII with a zero at `high`, as in UTF-16 and in no other text.
fn has_wide_ascii(bytes: &[u8], high: usize) -> bool {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let sample = &pairs[..pairs.len().min(1024)];
    let wide = sample.iter().filter(|pair| pair[high] == 0 && (1..0x80).contains(&pair[1 - high])).count();
    rest.is_empty() && wide > 0 && 4 * wide >= sample.len()
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Vec<u8>, (String, &'static str)> {
    let ((pairs, rest), mut text) = (bytes.as_chunks(), String::new());
    let is_whole =
        char::decode_utf16(pairs.iter().copied().map(unit)).all(|next| next.map(|next| text.push(next)).is_ok());
    if is_whole && rest.is_empty() { Ok(text.into()) } else { Err((text, "UTF-16")) }
}

#[cfg(feature = "encodings")]
fn decode_legacy(bytes: &[u8], encoding: &'static encoding_rs::Encoding) -> Result<Vec<u8>, (String, &'static str)> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::with_capacity(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
        (encoding_rs::DecoderResult::InputEmpty, _) => Ok(text.into()),
        _ => Err((text, encoding.name())),
    }
}
