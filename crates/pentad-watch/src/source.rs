//! Events from a file or from standard input, as JSON Lines or CSV. A thread of its own reads them.

mod cell;
mod csv;
mod lines;

pub use csv::Columns;

use crate::{
    event::{Body, Inbox, Input, oversized},
    report::unreadable,
};
use lines::{Line, Lines};
use pentad::{Engine, Result, internal::decode_stream};
use std::{
    fs::File,
    io::{self, Read},
    path::Path,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

/// How many lines may stand before the header of a table.
const MOST_TITLE_LINES: usize = 50;

/// An open file or standard input.
pub struct Stream {
    pub name: String,
    /// The size of a file, which is a recording. A pipe has none.
    pub size: Option<u64>,
    /// The bytes read so far.
    pub position: Arc<AtomicU64>,
    format: Option<Format>,
    reader: Option<Box<dyn Read + Send>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Json,
    Csv,
}

impl Stream {
    /// Opens a file, or without one standard input.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let reader = Some(Box::new(io::stdin()) as _);
        let stdin = Self { name: "<stdin>".into(), size: None, position: Arc::default(), format: None, reader };
        let Some(path) = path else { return Ok(stdin) };
        let file = File::open(path).map_err(|cause| unreadable(path, cause))?;
        let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv" | "tsv") => Some(Format::Csv),
            Some("jsonl" | "ndjson" | "json") => Some(Format::Json),
            _ => None,
        };
        let size = file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
        Ok(Self { name: path.display().to_string(), size, format, reader: Some(Box::new(file)), ..stdin })
    }

    /// Starts the thread, which ends with the input or once the inbox is gone.
    pub fn start(&mut self, engine: Engine, columns: Columns, inbox: Inbox) {
        let Some(reader) = self.reader.take() else { return };
        let (name, format, reader) = (self.name.clone(), self.format, Counting(reader, Arc::clone(&self.position)));
        std::thread::spawn(move || {
            let result = decode_stream(&engine, reader).and_then(|reader| {
                let mut lines = Lines::new(reader, &inbox);
                read(&mut lines, format, &columns).and_then(|()| lines.flush())
            });
            _ = inbox.send(Input::End(result.map_err(|cause| unreadable(name, cause))));
        });
    }
}

struct Counting(Box<dyn Read + Send>, Arc<AtomicU64>);

impl Read for Counting {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&length| _ = self.1.fetch_add(length as u64, Ordering::Relaxed))
    }
}

/// Tells the format, if need be, by the first line that is a JSON object or a header, and reads the rest.
fn read(lines: &mut Lines, format: Option<Format>, columns: &Columns) -> io::Result<()> {
    let (mut start, mut is_json) = (Vec::<Line>::new(), format == Some(Format::Json));
    while !is_json
        && start.len() < MOST_TITLE_LINES
        && let Some(line) = lines.next()?
    {
        is_json = format.is_none() && line.text.trim_ascii_start().starts_with(b"{");
        if let Some(table) = columns.header(&line).filter(|table| !is_json && table.is_certain()) {
            return table.read(lines);
        }
        start.extend((!line.is_blank()).then_some(line));
    }
    if !is_json && let Some((table, index)) = columns.likeliest_header(&start, format == Some(Format::Csv)) {
        lines.put_back(start.split_off(index + 1));
        return table.read(lines);
    }
    lines.put_back(start);
    while let Some(line) = lines.next()? {
        if !line.is_blank() {
            lines.emit(
                line.number,
                if line.is_oversized { Body::Malformed(oversized()) } else { Body::Json(line.text) },
            )?;
        }
    }
    Ok(())
}
