//! Decodes input that may never end, a piece at a time.

use super::has_wide_ascii;
use crate::engine::Engine;
use alloc::{boxed::Box, vec, vec::Vec};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::io::{self, Cursor, Read};

const PIECE: usize = 16 * 1024;
/// Stands for bytes that the encoding does not allow. UTF-8 never has it, so the reader notices.
const INVALID: u8 = 0xff;

/// Gives a stream as UTF-8, choosing the encoding as [`Engine::read_text`] does. It waits for the first bytes.
pub fn decode_stream<'a>(engine: &Engine, mut reader: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let (mut start, mut piece) = (Vec::new(), [0; 2048]);
    while start.len() < "\u{feff}".len() {
        match reader.read(&mut piece) {
            Ok(0) => break,
            Ok(length) => start.extend(&piece[..length]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    let pairs = &start[..start.len() & !1];
    let (encoding, mark) = Encoding::for_bom(&start).unwrap_or_else(|| {
        let wide = [(UTF_16LE, 1), (UTF_16BE, 0)].into_iter().find(|&(_, high)| has_wide_ascii(pairs, high));
        (engine.0.encoding.filter(|&named| named != UTF_8).or(wide.map(|(wide, _)| wide)).unwrap_or(UTF_8), 0)
    });
    let reader = Cursor::new(start.split_off(mark)).chain(reader);
    if encoding == UTF_8 {
        return Ok(Box::new(reader));
    }
    let decoder = Some(encoding.new_decoder_without_bom_handling());
    Ok(Box::new(Decoding { reader, decoder, text: Cursor::default() }))
}

struct Decoding<R> {
    reader: R,
    /// Gone once the input has ended.
    decoder: Option<Decoder>,
    text: Cursor<Vec<u8>>,
}

impl<R: Read> Read for Decoding<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder
            && self.text.position() == self.text.get_ref().len() as u64
        {
            let (mut piece, mut decoded, mut text) = (vec![0; PIECE], vec![0; PIECE], Vec::new());
            let length = self.reader.read(&mut piece)?;
            let mut rest = &piece[..length];
            loop {
                let (result, read, written) =
                    decoder.decode_to_utf8_without_replacement(rest, &mut decoded, length == 0);
                text.extend(&decoded[..written]);
                rest = &rest[read..];
                match result {
                    DecoderResult::InputEmpty => break,
                    DecoderResult::Malformed(..) => text.push(INVALID),
                    DecoderResult::OutputFull => {}
                }
            }
            self.text = Cursor::new(text);
            self.decoder.take_if(|_| length == 0);
        }
        self.text.read(buffer)
    }
}
