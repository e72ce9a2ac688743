//! Attributes, and the table of methods.
//!
//! Each method is a native named `.upper`, whose first argument is the receiver, so that a call needs no look-up and no
//! bound method. On a receiver of another type it takes the general route, [`call_method`].

mod case;
mod container;
mod layout;
mod numeric;
mod search;
mod split;

use super::{
    codec,
    error::error,
    format::{Arguments, fill_fields},
    sequence::with_suggestion,
    types::{Binding, Function, Type, ask, full_type_name, lossy},
    unicode::{self, Case},
};
use case::Style;
use layout::Place;
use pentad_vm::{Fault, Field, Heap, Intrinsic, Kind, Native, Request, Result, Runtime, Value};
use search::End;

/// A set of receivers: a bit for the values of each type, and above those one for each type itself.
type Receivers = u32;

const fn values_of(class: Type) -> Receivers {
    1 << class as u32
}

const fn type_itself(class: Type) -> Receivers {
    values_of(class) << 16
}

const STR: Receivers = values_of(Type::Str);
const BYTES: Receivers = values_of(Type::Bytes);
const TEXT: Receivers = STR | BYTES;
const LIST: Receivers = values_of(Type::List);
const SEQUENCE: Receivers = TEXT | LIST | values_of(Type::Tuple);
const DICT: Receivers = values_of(Type::Dict);
const FLOAT: Receivers = values_of(Type::Float);
const INT: Receivers = values_of(Type::Int) | values_of(Type::Bool);

#[inline]
fn receiver_bit(heap: &Heap, value: Value) -> Receivers {
    Type::from_value(value).map_or_else(|| values_of(Type::of(heap, value)), type_itself)
}

/// Declares methods as `receivers => "name" "parameters" "help" body(extra arguments)`.
macro_rules! methods {
    ($($receivers:expr => $name:literal $parameters:literal $help:literal $($body:ident)::+($($extra:expr),*);)*) => {
        pub(super) static METHODS: &[Native] = &[$(
            Native::new(concat!(".", $name), $parameters, $help, |runtime, arguments| {
                if receiver_bit(&runtime.heap, arguments[0]) & ($receivers) != 0 {
                    return $($body)::+(runtime, arguments, $($extra),*);
                }
                let name = runtime.heap.new_text($name)?;
                call_method(runtime, arguments[0], name, &arguments[1..])
            })
            .known_as(if matches!($name.as_bytes(), b"append") { Intrinsic::Push } else { Intrinsic::Plain })
        ),*];

        /// Who has each of the [`METHODS`].
        static RECEIVERS: &[Receivers] = &[$($receivers),*];
    };
}

methods! {
    TEXT => "capitalize" "text" "Only the first character as a capital." case::recase(Style::Sentence);
    STR => "casefold" "text" "A form for comparing without regard to case." case::recase(Style::All(Case::Folded));
    TEXT => "lower" "text" "In lower case." case::recase(Style::All(Case::Lower));
    TEXT => "swapcase" "text" "Upper and lower case exchanged." case::recase(Style::Swapped);
    TEXT => "title" "text" "Each word with a capital." case::recase(Style::Words);
    TEXT => "upper" "text" "In upper case." case::recase(Style::All(Case::Upper));

    TEXT => "isalnum" "text" "Whether it is all letters and numerals." case::is_all(case::is_alphanumeric, false);
    TEXT => "isalpha" "text" "Whether it is all letters." case::is_all(unicode::is_letter, false);
    TEXT => "isascii" "text" "Whether it is all ASCII." case::is_all(|character| character.is_ascii(), true);
    STR => "isdecimal" "text" "Whether it is all decimal digits." case::is_all(unicode::is_decimal, false);
    TEXT => "isdigit" "text" "Whether it is all digits, raised ones included." case::is_all(unicode::is_digit, false);
    TEXT => "islower" "text" "Whether its letters are all small." case::has_case(|letter, _| letter.is_lowercase());
    STR => "isnumeric" "text" "Whether it is all numerals of any kind." case::is_all(unicode::is_numeric, false);
    STR => "isprintable" "text" "Whether nothing in it is invisible." case::is_all(unicode::is_printable, true);
    TEXT => "isspace" "text" "Whether it is all white space." case::is_space();
    TEXT => "istitle" "text" "Whether each word has one capital, first." case::has_case(case::fits_title);
    TEXT => "isupper" "text" "Whether its letters are all capitals." case::has_case(|letter, _| letter.is_uppercase());

    SEQUENCE => "count" "sequence, item, [start], [end]" "How often it occurs." container::count();
    TEXT => "endswith" "text, suffix, [start], [end]" "Whether it ends so." search::has_affix(End::Right);
    TEXT => "find" "text, part, [start], [end]" "Where it first occurs, or -1." search::find(End::Left);
    SEQUENCE => "index" "sequence, item, [start], [end]" "Where it first occurs, or an error." container::index();
    TEXT => "removeprefix" "text, prefix" "Without that start." search::remove_affix(End::Left);
    TEXT => "removesuffix" "text, suffix" "Without that end." search::remove_affix(End::Right);
    TEXT => "replace" "text, old, new, [count]" "With new in the place of old." search::replace();
    TEXT => "rfind" "text, part, [start], [end]" "Where it last occurs, or -1." search::find(End::Right);
    TEXT => "rindex" "text, part, [start], [end]" "Where it last occurs, or an error." search::index(End::Right);
    TEXT => "startswith" "text, prefix, [start], [end]" "Whether it starts so." search::has_affix(End::Left);

    TEXT => "join" "separator, texts" "The texts with the separator between them." split::join();
    TEXT => "lstrip" "text, [characters]" "Trimmed on the left." split::strip(&[End::Left]);
    TEXT => "partition" "text, separator" "Before, at and after the first separator." split::partition(End::Left);
    TEXT => "rpartition" "text, separator" "Before, at and after the last separator." split::partition(End::Right);
    TEXT => "rsplit" "text, [separator], [count]" "Its fields, split from the right." split::split(End::Right);
    TEXT => "rstrip" "text, [characters]" "Trimmed on the right." split::strip(&[End::Right]);
    TEXT => "split" "text, [separator], [count]" "Its fields, by default its words." split::split(End::Left);
    TEXT => "splitlines" "text, [keep_ends]" "Its lines." split::split_lines();
    TEXT => "strip" "text, [characters]" "Trimmed on both sides." split::strip(&[End::Left, End::Right]);

    TEXT => "center" "text, width, [fill]" "Padded on both sides." layout::justify(Place::Middle);
    TEXT => "expandtabs" "text, [size]" "With blanks for tabs." layout::expand_tabs();
    TEXT => "ljust" "text, width, [fill]" "Padded on the right." layout::justify(Place::Left);
    TEXT => "rjust" "text, width, [fill]" "Padded on the left." layout::justify(Place::Right);
    TEXT => "zfill" "text, width" "Padded with zeros after any sign." layout::justify(Place::AfterZeros);
    STR => "format" "text, values.." "With the values in its fields." format();
    STR => "format_map" "text, dict" "With a dict's values in its named fields." format_map();

    BYTES => "decode" "bytes, [encoding], [errors]" "The text that they encode." codec::decode();
    STR => "encode" "text, [encoding], [errors]" "Its bytes, by default in UTF-8." codec::encode();
    BYTES | FLOAT => "hex" "value, [separator], [group]" "Its exact content in hexadecimal." numeric::hex();
    type_itself(Type::Bytes) => "fromhex" "bytes, text" "The bytes that hexadecimal digits spell." codec::from_hex();

    LIST => "append" "list, item" "Adds an item at the end." container::append();
    LIST | DICT => "clear" "container" "Removes everything." container::clear();
    LIST | DICT => "copy" "container" "A shallow copy." container::copy();
    LIST => "extend" "list, items" "Adds items at the end." container::extend();
    LIST => "insert" "list, index, item" "Adds an item before an index." container::insert();
    LIST | DICT => "pop" "container, [key], [default]" "Removes an item and gives it." container::pop();
    LIST => "remove" "list, item" "Removes the first equal item." container::remove();
    LIST => "reverse" "list" "Reverses it in place." container::reverse();
    LIST => "sort" "list" "Sorts it in place." container::sort();

    DICT => "get" "dict, key, [default]" "The value under a key, or the default." container::get();
    DICT => "items" "dict" "A list of its keys and values in pairs." container::items();
    DICT => "keys" "dict" "A list of its keys." container::column(|(key, _)| [key]);
    DICT => "setdefault" "dict, key, [default]" "Like `get`, but also stores the default." container::set_default();
    DICT => "update" "dict, [pairs]" "Sets the keys of another dict or of pairs." container::update();
    DICT => "values" "dict" "A list of its values." container::column(|(_, value)| [value]);

    INT => "bit_count" "int" "The ones among its binary digits." numeric::bit_count();
    INT => "bit_length" "int" "The number of its binary digits." numeric::bit_length();
    INT => "to_bytes" "int, [length], [order]" "Its bytes, in 'big' or 'little' order." numeric::to_bytes();
    type_itself(Type::Int) => "from_bytes" "int, bytes, [order]" "The integer that bytes spell." numeric::from_bytes();
    FLOAT => "is_integer" "float" "Whether it is whole." numeric::is_integer();
}

fn format(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    fill_fields(runtime, arguments[0], Arguments::Positional(&arguments[1..]))
}

fn format_map(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    fill_fields(runtime, arguments[0], Arguments::Named(arguments[1]))
}

/// The methods that some of `receivers` have, with their names.
fn methods_of(receivers: Receivers) -> impl Iterator<Item = (&'static str, &'static Native)> {
    let methods = METHODS.iter().zip(RECEIVERS).filter(move |(_, owners)| **owners & receivers != 0);
    methods.map(|(native, _)| (&native.name[1..], native))
}

/// `receiver.name(arguments)`, for any receiver and name.
pub(super) fn call_method(
    runtime: &mut Runtime<'_>,
    receiver: Value,
    name: Value,
    arguments: &[Value],
) -> Result<Value> {
    if let Some(result) = ask(runtime, receiver, Request::Method(name, arguments))? {
        return Ok(result);
    }
    let callee = get_field(runtime, Field { object: receiver, name, path: Value::NONE })?;
    runtime.call(callee, arguments)
}

/// `object.name`: the type, a method, a dict's item or what a host's object answers.
pub(super) fn get_field(runtime: &mut Runtime<'_>, Field { object, name, .. }: Field) -> Result<Value> {
    if let Some(value) = ask(runtime, object, Request::Field(name))? {
        return Ok(value);
    }
    let (heap, class) = (&mut runtime.heap, Type::from_value(object));
    let spelling = heap.text(&name).unwrap_or_default();
    let method = |receivers, binding| {
        let (_, native) = methods_of(receivers).find(|(name, _)| name.as_bytes() == spelling)?;
        Some(Function { native, binding })
    };
    let function = method(receiver_bit(heap, object), Binding::Bound(object))
        .or_else(|| method(values_of(class?), Binding::Unbound(class?)));
    match (spelling, class, function) {
        (b"__class__", ..) => return Ok(Type::of(heap, object).value()),
        (b"__name__", Some(class), _) => return heap.new_text(class.name()),
        (.., Some(function)) => return heap.new_object(function),
        _ => {}
    }
    if object.kind() == Kind::Map
        && let Some(item) = heap.map_get(object, name)?
    {
        return Ok(item);
    }
    Err(missing_attribute(runtime, object, name)?)
}

#[cold]
fn missing_attribute(runtime: &mut Runtime<'_>, object: Value, name: Value) -> Result<Fault> {
    let (name, class) = (lossy(runtime.heap.text(&name).unwrap_or_default()), Type::from_value(object));
    let fault = match class {
        Some(class) => error!(Attribute, "type object '{}' has no attribute '{name}'", class.name()),
        None => error!(Attribute, "'{}' object has no attribute '{name}'", full_type_name(runtime, object)?),
    };
    let methods = methods_of(receiver_bit(&runtime.heap, object) | class.map_or(0, values_of)).map(|(name, _)| name);
    Ok(with_suggestion(&runtime.heap, fault, &name, object, methods))
}
