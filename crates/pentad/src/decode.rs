//! The one place where a file's bytes become text: for scripts, includes, variable files and standard input.

#[cfg(feature = "encodings")]
mod stream;

#[cfg(feature = "encodings")]
pub use stream::decode_stream;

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

    /// The error is the text before the first bad byte, and the name of the encoding.
    fn decode(&self, bytes: Vec<u8>) -> Result<Vec<u8>, (String, &'static str)> {
        match bytes.as_slice() {
            [0xef, 0xbb, 0xbf, rest @ ..] => Ok(rest.into()),
            [0xff, 0xfe, rest @ ..] => decode_utf16(rest, u16::from_le_bytes),
            [0xfe, 0xff, rest @ ..] => decode_utf16(rest, u16::from_be_bytes),
            #[cfg(feature = "encodings")]
            _ if self.0.encoding.is_some_and(|encoding| encoding != encoding_rs::UTF_8) => {
                decode_legacy(&bytes, self.0.encoding.unwrap_or(encoding_rs::UTF_8))
            }
            _ if has_wide_ascii(&bytes, 1) => decode_utf16(&bytes, u16::from_le_bytes),
            _ if has_wide_ascii(&bytes, 0) => decode_utf16(&bytes, u16::from_be_bytes),
            _ => Ok(bytes),
        }
    }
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
