//! Splits a stream into lines of bounded length, and passes the events made of them on in batches.

use crate::event::{Body, Inbox, Input, LARGEST};
use std::io::{self, BufRead, BufReader, Read};

/// Handing events over one by one would cost more than running them.
const BATCH: usize = 256;
const BUFFER: usize = 64 * 1024;

pub struct Line {
    pub number: u64,
    /// Without its line end, and empty if it is oversized.
    pub text: Vec<u8>,
    pub is_oversized: bool,
}

impl Line {
    pub fn is_blank(&self) -> bool {
        !self.is_oversized && self.text.trim_ascii().is_empty()
    }
}

pub struct Lines<'a> {
    reader: BufReader<Box<dyn Read>>,
    count: u64,
    /// Whether the last line ended in a CR, which a LF may still follow.
    is_after_return: bool,
    /// Lines to give again, the next one last.
    returned: Vec<Line>,
    batch: Vec<(u64, Body)>,
    inbox: &'a Inbox,
}

impl<'a> Lines<'a> {
    pub fn new(reader: Box<dyn Read>, inbox: &'a Inbox) -> Self {
        let reader = BufReader::with_capacity(BUFFER, reader);
        Self { reader, count: 0, is_after_return: false, returned: Vec::new(), batch: Vec::new(), inbox }
    }

    /// The next line, which ends in LF, CRLF or CR.
    pub fn next(&mut self) -> io::Result<Option<Line>> {
        if let Some(line) = self.returned.pop() {
            return Ok(Some(line));
        }
        let mut line = Line { number: self.count + 1, text: Vec::new(), is_oversized: false };
        loop {
            // A live stream may now be silent for hours.
            if self.reader.buffer().is_empty() {
                self.flush()?;
            }
            let bytes = match self.reader.fill_buf() {
                Ok([]) if line.text.is_empty() && !line.is_oversized => return Ok(None),
                Ok([]) => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                bytes => bytes?,
            };
            let start = usize::from(std::mem::take(&mut self.is_after_return) && bytes[0] == b'\n');
            let end = memchr::memchr2(b'\n', b'\r', &bytes[start..]).map_or(bytes.len(), |length| start + length);
            line.is_oversized |= line.text.len() + end - start > LARGEST;
            if line.is_oversized {
                line.text = Vec::new()
            } else {
                line.text.extend(&bytes[start..end])
            }
            let line_end = bytes.get(end).copied();
            self.reader.consume(end + usize::from(line_end.is_some()));
            if let Some(line_end) = line_end {
                self.is_after_return = line_end == b'\r';
                break;
            }
        }
        self.count += 1;
        Ok(Some(line))
    }

    /// Makes these lines the next ones.
    pub fn put_back(&mut self, lines: Vec<Line>) {
        self.returned.extend(lines.into_iter().rev());
    }

    pub fn emit(&mut self, number: u64, body: Body) -> io::Result<()> {
        self.batch.push((number, body));
        if self.batch.len() < BATCH { Ok(()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        if self.batch.is_empty() {
            return Ok(());
        }
        let batch = std::mem::replace(&mut self.batch, Vec::with_capacity(BATCH));
        self.inbox.send(Input::Lines(batch)).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}
