//! Tables as spreadsheets save them: any of four separators, perhaps a title above the header, and empty rows.

use super::{
    cell::Numbers,
    lines::{Line, Lines},
};
use crate::{
    config::DecimalMark,
    event::{Body, LARGEST, oversized, utf8, variable_name, with_encoding_help},
    report::{excerpt, prefixed, problem},
};
use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use pentad::{Result, Value};
use std::{collections::HashMap, io, sync::Arc};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// A quote that is still open after this many lines was a stray one.
const MOST_LINES_IN_ROW: usize = 100;

/// What the runner looks for in a table.
pub struct Columns {
    /// The names that rules and the config read, under themselves and in lower case.
    read: HashMap<String, Arc<str>>,
    /// Those that every row needs.
    required: Vec<String>,
    key: Option<String>,
    decimal: Option<DecimalMark>,
}

impl Columns {
    pub fn new<'a>(
        read: impl Iterator<Item = &'a str>,
        required: impl Iterator<Item = &'a str>,
        key: Option<&str>,
        decimal: Option<DecimalMark>,
    ) -> Self {
        let names: Vec<_> = read.map(Arc::<str>::from).collect();
        let folded = names.iter().map(|name| (name.to_lowercase(), Arc::clone(name)));
        let read = folded.chain(names.iter().map(|name| (name.to_string(), Arc::clone(name)))).collect();
        Self {
            read,
            required: required.map(String::from).collect(),
            key: key.map(|key| variable_name(key).into()),
            decimal,
        }
    }

    /// A line read as a header, with the separator that suits it best.
    pub(super) fn header(&self, line: &Line) -> Option<Table<'_>> {
        let separators = SEPARATORS.into_iter().rev().filter(|it| *it == b',' || line.text.contains(it));
        separators.filter_map(|separator| Table::new(self, line, separator)).max_by_key(Table::rank)
    }

    /// The best header among lines of which none is certainly one, and its index.
    pub(super) fn likeliest_header(&self, lines: &[Line], is_table: bool) -> Option<(Table<'_>, usize)> {
        let tables = lines.iter().enumerate().rev().filter_map(|(index, line)| Some((self.header(line)?, index)));
        tables.max_by_key(|(table, _)| table.rank()).filter(|(table, _)| is_table || table.known > 0)
    }
}

pub(super) struct Table<'a> {
    columns: &'a Columns,
    splitter: Splitter,
    header: Vec<u8>,
    header_line: u64,
    names: Vec<Arc<str>>,
    /// How many of the names something reads.
    known: usize,
    numbers: Numbers,
}

impl<'a> Table<'a> {
    fn new(columns: &'a Columns, line: &Line, separator: u8) -> Option<Self> {
        let mut splitter = Splitter::new(separator);
        splitter.split(&line.text).then_some(())?;
        let name = |cell| {
            let name = variable_name(&String::from_utf8_lossy(cell)).into_owned();
            let read = columns.read.get(&name).or_else(|| columns.read.get(&name.to_lowercase()));
            read.cloned().unwrap_or_else(|| name.into())
        };
        let names: Vec<_> = splitter.cells().map(name).collect();
        let known = names.iter().filter(|name| columns.read.contains_key(&***name)).count();
        let numbers = Numbers::new(columns.decimal, separator);
        Some(Self { columns, splitter, header: line.text.clone(), header_line: line.number, names, known, numbers })
    }

    fn rank(&self) -> (usize, usize) {
        (self.known, self.names.iter().filter(|name| !name.is_empty()).count())
    }

    fn missing(&self) -> Option<&String> {
        self.columns.required.iter().find(|required| !self.names.iter().any(|name| **name == ***required))
    }

    /// Whether this is the header, and no title that happens to hold a name.
    pub fn is_certain(&self) -> bool {
        let (known, named) = self.rank();
        self.missing().is_none() && known > 0 && (named > 1 || self.names.len() == 1 && self.columns.read.len() == 1)
    }

    fn check_header(&self) -> io::Result<()> {
        let mut read: Vec<_> = self.names.iter().filter(|name| self.columns.read.contains_key(&***name)).collect();
        read.sort();
        let fault = match (self.missing(), read.windows(2).find(|pair| pair[0] == pair[1])) {
            (Some(name), _) => format!("has no column `{name}`, only {}", excerpt(&self.names.join(", "))),
            (None, Some(twins)) => format!("has two columns `{}`", twins[0]),
            (None, None) => return Ok(()),
        };
        Err(io::Error::other(format!("the header on line {} {fault}", self.header_line)))
    }

    /// Reads the rows below the header.
    pub fn read(mut self, lines: &mut Lines) -> io::Result<()> {
        self.check_header()?;
        while let Some(line) = lines.next()? {
            // Files that were joined repeat their header.
            if line.is_blank() || line.text == self.header {
                continue;
            }
            let row = match line.is_oversized {
                true => Err(oversized()),
                false if self.splitter.split(&line.text) || self.continue_row(&line, lines)? => self.row(),
                false => Err(problem("a quote is never closed")),
            };
            if !row.as_ref().is_ok_and(Vec::is_empty) {
                lines.emit(line.number, row.map_or_else(Body::Malformed, Body::Row))?;
            }
        }
        Ok(())
    }

    /// Reads on while a quote is open. If that gives no whole row, the further lines are rows of their own.
    fn continue_row(&mut self, first: &Line, lines: &mut Lines) -> io::Result<bool> {
        let (mut further, mut size) = (Vec::new(), first.text.len());
        while further.len() < MOST_LINES_IN_ROW
            && let Some(line) = lines.next()?
        {
            size += line.text.len();
            let is_too_long = line.is_oversized || size > LARGEST;
            let is_closed = !is_too_long && self.splitter.feed(&line.text);
            if is_closed && self.splitter.ends.len() == self.names.len() {
                return Ok(true);
            }
            further.push(line);
            if is_closed || is_too_long {
                break;
            }
        }
        lines.put_back(further);
        Ok(false)
    }

    fn row(&mut self) -> Result<Vec<(Arc<str>, Value)>> {
        let mut fields = Vec::with_capacity(self.splitter.ends.len().min(self.names.len()));
        for (index, cell) in self.splitter.cells().enumerate() {
            let text = utf8(cell).map_err(with_encoding_help)?.trim();
            let value = match self.names.get(index) {
                _ if text.is_empty() => continue,
                None => return Err(problem(format!("it has more cells than the header's {}", self.names.len()))),
                Some(name) if name.is_empty() => continue,
                // `1.10` and `1.1` are two devices.
                Some(name) if Some(&**name) == self.columns.key.as_deref() => {
                    text.parse().ok().filter(|number: &i64| number.to_string() == text).map_or(text.into(), Value::Int)
                }
                Some(name) => match self.numbers.read(text) {
                    Err(_) if !self.columns.read.contains_key(&**name) => continue,
                    value => value.map_err(|error| prefixed(format_args!("column `{name}`"), error))?,
                },
            };
            fields.push((Arc::clone(&self.names[index]), value));
        }
        Ok(fields)
    }
}

/// Cuts a row into cells, and takes their quotes off.
struct Splitter {
    reader: Reader,
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Splitter {
    fn new(separator: u8) -> Self {
        Self { reader: ReaderBuilder::new().delimiter(separator).build(), text: Vec::new(), ends: Vec::new() }
    }

    /// Begins a row with a line, and says whether that ends it.
    fn split(&mut self, line: &[u8]) -> bool {
        self.reader.reset();
        self.text.clear();
        self.ends.clear();
        self.feed(line)
    }

    /// Adds a line to the row, and says whether that ends it.
    fn feed(&mut self, line: &[u8]) -> bool {
        let (mut length, mut is_whole) = (self.text.len(), false);
        self.text.resize(length + line.len() + "\n".len() + 1, 0);
        for mut input in [line, b"\n"] {
            while !input.is_empty() {
                let (result, read, written) = self.reader.read_field(input, &mut self.text[length..]);
                (input, length) = (&input[read..], length + written);
                if let ReadFieldResult::Field { record_end } = result {
                    self.ends.push(length);
                    is_whole = record_end;
                }
            }
        }
        self.text.truncate(length);
        is_whole
    }

    fn cells(&self) -> impl Iterator<Item = &[u8]> {
        self.ends.iter().scan(0, |start, &end| Some(&self.text[std::mem::replace(start, end)..end]))
    }
}
