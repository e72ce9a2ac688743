/*
 * Pentad: five little languages on one small, fast, sandboxed engine. C99. The guide is docs/c.md.
 *
 * Generated from the source of the crate pentad-c, by `UPDATE=1 cargo test -p pentad-c --test header`.
 *
 * Ownership. A function borrows what it is given for the length of the call, and copies what it keeps. The exception
 * is user data, which it "takes". What a function gives is either "for the caller to free", with the `_free` function
 * of its type, or "borrowed" for as long as its comment says. What the caller frees, it can free in any order.
 *
 * Failure. A function that fails returns a status other than PENTAD_OK and sets this thread's `pentad_last_error`. Its
 * results are then null, zero or none, and safe to free. A null pointer gives PENTAD_ERROR_NULL, unless it is said to
 * be allowed or comes with a length of zero. Names are C strings in UTF-8.
 *
 * Threads. Any number of threads may compile with an engine, make contexts from it and run the same script, once the
 * engine is no longer being changed. A context or an analysis may move between threads and serves one at a time.
 * Callbacks run on the thread of the run, so one that several threads reach must be safe for that.
 *
 * Callbacks. A callback must return: no `longjmp` and no C++ exception may leave it. It reaches the running context
 * through its `pentad_call`; using that context directly gives PENTAD_ERROR_BUSY. It may run scripts in other contexts.
 */

#ifndef PENTAD_H
#define PENTAD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** An error or a warning. It is only ever borrowed, and so is each text that it gives. */
typedef struct pentad_error pentad_error;

/** An object of the host, as a value refers to it. */
typedef struct pentad_object pentad_object;

/** A call from a script to the host. A callback borrows it until it returns. */
typedef struct pentad_call pentad_call;

/** What a host offers to scripts in every language, and the limits that they run under. */
typedef struct pentad_engine pentad_engine;

/** A script's text with its language and name, before it is compiled. */
typedef struct pentad_source pentad_source;

/** A compiled script. It never changes, and any number of contexts and threads can run it at once. */
typedef struct pentad_script pentad_script;

/** What `pentad_check` found out about a script. */
typedef struct pentad_analysis pentad_analysis;

/** One user's variables and state. It runs any number of scripts, one at a time, and stays usable after an error. */
typedef struct pentad_context pentad_context;

typedef struct pentad_position pentad_position;
typedef struct pentad_text_view pentad_text_view;
typedef struct pentad_bytes_view pentad_bytes_view;
typedef struct pentad_list_view pentad_list_view;
typedef struct pentad_map_view pentad_map_view;
typedef union pentad_content pentad_content;
typedef struct pentad_value pentad_value;
typedef struct pentad_entry pentad_entry;

/* ---- Statuses ---------------------------------------------------------------------------------------------------- */

/**
 * How a call went. Later releases may add positive statuses. Negative ones are the host's own: one that a callback
 * returns comes back unchanged from the run.
 */
typedef int32_t pentad_status;

enum {
    /** Success. */
    PENTAD_OK = 0,
    /** From `pentad_resume` alone: the slice of steps is used up. */
    PENTAD_PAUSED = 1,
    /** From a callback, to suspend the run, and then from `pentad_resume`. */
    PENTAD_SUSPENDED = 2,
    /** A pointer that is needed is null. */
    PENTAD_ERROR_NULL = 10,
    /** A name or a text value is not UTF-8. */
    PENTAD_ERROR_UTF8 = 11,
    /** The context or engine is in use, by a run that led to this call or by another thread. Nothing was done. */
    PENTAD_ERROR_BUSY = 12,
    /** The host used the API in another way that cannot work. */
    PENTAD_ERROR_USAGE = 13,
    /** A bug in Pentad. The context or engine that was in use can only be freed. */
    PENTAD_ERROR_INTERNAL = 14,
    /** The text is not a script of its language. */
    PENTAD_ERROR_SYNTAX = 20,
    /** A variable has no value. */
    PENTAD_ERROR_UNKNOWN_VARIABLE = 21,
    /** No function, action or command has this name. */
    PENTAD_ERROR_UNKNOWN_FUNCTION = 22,
    /** No operator has this name. */
    PENTAD_ERROR_UNKNOWN_OPERATOR = 23,
    /** A value has no such field or method. */
    PENTAD_ERROR_ATTRIBUTE = 24,
    /** A function was given the wrong number of arguments, or a command the wrong types. */
    PENTAD_ERROR_ARGUMENTS = 25,
    /** An operation does not work on this type. */
    PENTAD_ERROR_TYPE = 26,
    /** The type is right and the value is not. */
    PENTAD_ERROR_VALUE = 27,
    /** An index is out of range. */
    PENTAD_ERROR_INDEX = 28,
    /** A map has no such key. */
    PENTAD_ERROR_KEY = 29,
    /** A division or remainder by zero. */
    PENTAD_ERROR_ZERO_DIVISION = 30,
    /** A number is too large for what was asked of it. */
    PENTAD_ERROR_OVERFLOW = 31,
    /** An assertion of the script failed. */
    PENTAD_ERROR_ASSERTION = 32,
    /** An included file is missing, forbidden or includes itself. */
    PENTAD_ERROR_INCLUDE = 33,
    /** A file cannot be read. */
    PENTAD_ERROR_FILE = 34,
    /** A callback failed. */
    PENTAD_ERROR_HOST = 35,
    /** The host interrupted the run. */
    PENTAD_ERROR_INTERRUPTED = 36,
    /** A callback suspended a run that cannot be resumed, such as one begun by `pentad_run`. */
    PENTAD_ERROR_CANNOT_SUSPEND = 37,
    /** A compiled file is damaged, or needs something that this release lacks. */
    PENTAD_ERROR_FORMAT = 38,
    /** A warning: the script runs, but probably not as its author meant. */
    PENTAD_ERROR_SUSPICIOUS = 39,
    /** `PENTAD_LIMIT_SOURCE` was reached. */
    PENTAD_ERROR_LIMIT_SOURCE = 101,
    /** `PENTAD_LIMIT_NESTING` was reached. */
    PENTAD_ERROR_LIMIT_NESTING = 102,
    /** `PENTAD_LIMIT_INCLUDES` was reached. */
    PENTAD_ERROR_LIMIT_INCLUDES = 103,
    /** `PENTAD_LIMIT_CALLS` was reached. */
    PENTAD_ERROR_LIMIT_CALLS = 104,
    /** `PENTAD_LIMIT_MEMORY` was reached. */
    PENTAD_ERROR_LIMIT_MEMORY = 105,
    /** `PENTAD_LIMIT_INTEGER_BITS` was reached. */
    PENTAD_ERROR_LIMIT_INTEGER_BITS = 106,
    /** `PENTAD_LIMIT_STEPS` was reached. */
    PENTAD_ERROR_LIMIT_STEPS = 107
};

/* ---- Errors ------------------------------------------------------------------------------------------------------ */

/** A stretch of a script's text. Its pointers are borrowed from wherever it came from. */
struct pentad_position {
    /** The name of the script or included file. */
    const char *file;
    /** The line on which it starts, from 1. */
    size_t line;
    /** The column in characters at which it starts, from 1. */
    size_t column;
    /** Its offset in the file's text, in bytes. */
    size_t offset;
    /** The text of the stretch, without a terminator. */
    const char *text;
    /** The length of that, in bytes. */
    size_t length;
};

/**
 * Why this thread's latest failed call failed, or null if none has. It is borrowed until another call fails, and
 * inside a callback no longer than until that returns. The functions below take null as an error with nothing in it.
 */
const pentad_error *pentad_last_error(void);

/** The status of an error, or the kind of a warning. */
pentad_status pentad_error_status(const pentad_error *error);

/** The error as one line, `file:line:column: message`. Borrowed from the error. */
const char *pentad_error_text(const pentad_error *error);

/** What went wrong, without the position. Its wording may change between releases. Borrowed from the error. */
const char *pentad_error_message(const pentad_error *error);

/** How to fix it, or an empty text. Borrowed from the error. */
const char *pentad_error_help(const pentad_error *error);

/** The unknown name or missing key that it is about, or an empty text. Borrowed from the error. */
const char *pentad_error_subject(const pentad_error *error);

/** Several lines with the source, a caret and the fix, in terminal colours if asked. Borrowed from the error. */
const char *pentad_error_report(const pentad_error *error, bool colored);

/** As `pentad_error_report`, headed as a warning. Borrowed from the error. */
const char *pentad_error_report_as_warning(const pentad_error *error, bool colored);

/**
 * Where it happened, at depth 0, and at greater depths the calls and includes that led there. False if there is no
 * such position. The position borrows from the error.
 */
bool pentad_error_position(const pentad_error *error, size_t depth, pentad_position *position);

/**
 * Makes this the last error and gives its status, for a callback to return. The message is copied, and the engine
 * adds the position. A status that is not a failure becomes `PENTAD_ERROR_HOST`.
 */
pentad_status pentad_fail(pentad_status status, const char *message);

/* ---- Values ------------------------------------------------------------------------------------------------------ */

/** The type of a value. Each is a bit, so that `pentad_engine_command` can take sets of them. */
typedef int32_t pentad_type;

enum {
    /** Python's `None`, fscript's `undefined`, JSON's `null`. A value of all zeros is this. */
    PENTAD_NONE = 0,
    /** In `as.boolean`. */
    PENTAD_BOOL = 1,
    /** In `as.integer`. */
    PENTAD_INT = 2,
    /** In `as.number`. */
    PENTAD_FLOAT = 4,
    /** UTF-8, in `as.text`. */
    PENTAD_TEXT = 8,
    /** In `as.bytes`. A script's text that is not UTF-8 arrives as these too. */
    PENTAD_BYTES = 16,
    /** A list or fscript's array, in `as.list`. */
    PENTAD_LIST = 32,
    /** Python's tuple, in `as.list`. */
    PENTAD_TUPLE = 64,
    /** A dict or fscript's object, in `as.map`. */
    PENTAD_MAP = 128,
    /** A template's software version, in `as.version`. */
    PENTAD_VERSION = 256,
    /**
     * An integer beyond 64 bits: little-endian two's complement in `as.bytes`. `pentad_value_to_json` gives its digits.
     */
    PENTAD_BIG_INT = 512,
    /** An object of the host; see `pentad_object_new`. */
    PENTAD_OBJECT = 1024,
    /** Something that only makes sense inside a script, such as a buffer, described in `as.text`. */
    PENTAD_OPAQUE = 2048,
    /** The set of all types. */
    PENTAD_ANY = -1
};

/** As the length of a text that the host passes: it ends at its first zero byte. */
#define PENTAD_TERMINATED SIZE_MAX

/** Text, which may hold zero bytes. In a value that comes from Pentad, a zero byte follows it too. */
struct pentad_text_view {
    const char *data;
    size_t length;
};

/** Bytes. When they come from Pentad, a zero byte follows them. */
struct pentad_bytes_view {
    const uint8_t *data;
    size_t length;
};

/** The items of a list or tuple. */
struct pentad_list_view {
    const pentad_value *items;
    size_t count;
};

/** The entries of a map, in order. */
struct pentad_map_view {
    const pentad_entry *entries;
    size_t count;
};

/** What a value holds. Its type says which member to read. */
union pentad_content {
    bool boolean;
    int64_t integer;
    double number;
    pentad_text_view text;
    pentad_bytes_view bytes;
    pentad_list_view list;
    pentad_map_view map;
    uint32_t version[4];
    const pentad_object *object;
};

/**
 * Any value that passes between a host and a script.
 *
 * One that the host makes only points to the host's memory, and needs no freeing: a function that takes it copies it.
 * One that Pentad gives "for the caller to free" owns all that it points to, until `pentad_value_free`.
 */
struct pentad_value {
    pentad_type type;
    pentad_content as;
    /** Pentad's own. Null in a value that the host makes. */
    void *owner;
};

/** A key of a map, and its value. */
struct pentad_entry {
    pentad_value key;
    pentad_value value;
};

/* ---- Making and reading values ----------------------------------------------------------------------------------- */

/** None. It owns nothing. */
pentad_value pentad_none(void);

/** True or false. It owns nothing. */
pentad_value pentad_bool(bool boolean);

/** An integer. It owns nothing. */
pentad_value pentad_int(int64_t integer);

/** A double. It owns nothing. */
pentad_value pentad_float(double number);

/** A C string as text. It borrows the string. */
pentad_value pentad_text(const char *text);

/** Text that may hold zero bytes and needs no terminator. It borrows the text. */
pentad_value pentad_sized_text(const char *text, size_t length);

/** Bytes. It borrows them. */
pentad_value pentad_bytes(const void *bytes, size_t length);

/** A list. It borrows the items. */
pentad_value pentad_list(const pentad_value *items, size_t count);

/** A map. It borrows the entries. */
pentad_value pentad_map(const pentad_entry *entries, size_t count);

/** A template's software version. It owns nothing. */
pentad_value pentad_version(uint32_t major, uint32_t minor, uint32_t patch, uint32_t build);

/** Reads two to four numbers joined by dots, with or without a `v` before them. The version owns nothing. */
pentad_status pentad_version_parse(const char *text, pentad_value *version);

/** The value under a text key of a map, or null. It is borrowed from the map. */
const pentad_value *pentad_map_find(pentad_value map, const char *key);

/** Copies a value with all that it points to, for the caller to free. Objects are shared. */
pentad_status pentad_value_copy(pentad_value value, pentad_value *copy);

/** Writes a value as compact JSON: text for the caller to free. */
pentad_status pentad_value_to_json(pentad_value value, pentad_value *json);

/** Frees what a value owns, if anything, and makes it none. Of a value and its copies by assignment, free only one. */
void pentad_value_free(pentad_value *value);

/* ---- User data --------------------------------------------------------------------------------------------------- */

/**
 * Frees user data. A function that takes `data` and `destroy` owns the data from then on, even if it fails: `destroy`
 * is called exactly once, when the last engine, context or value that could use the data is gone, on the thread that
 * let go of it. Either may be null.
 */
typedef void (*pentad_destructor)(void *data);

/* ---- Inside a callback ------------------------------------------------------------------------------------------- */

/**
 * A function, operator, command or computed variable. It gives its result with `pentad_return`, or else none.
 *
 * It returns `PENTAD_OK`, `PENTAD_SUSPENDED`, or a failure: from `pentad_fail`, or from a call of its own that failed.
 */
typedef pentad_status (*pentad_function)(pentad_call *call, void *data);

/** Gives the callback's result, which is copied at once and so may point to the callback's own stack. */
pentad_status pentad_return(pentad_call *call, pentad_value result);

/** The name that the script used, or null for a null call. Borrowed until the callback returns. */
const char *pentad_call_name(pentad_call *call);

/** The number of arguments, or 0 for a null call. */
size_t pentad_call_count(pentad_call *call);

/**
 * Fails unless the number of arguments is from `minimum` to `maximum`. When a function returns this failure or one of
 * the next four, fscript treats it as its own functions' wrong arguments: a warning, and the result 0.
 */
pentad_status pentad_call_expect(pentad_call *call, size_t minimum, size_t maximum);

/** The argument at `index`, from 0, which must be a bool. */
pentad_status pentad_call_bool(pentad_call *call, size_t index, bool *boolean);

/** An argument that must be an integer or a whole float, since fscript's `*` and `/` always give floats. */
pentad_status pentad_call_int(pentad_call *call, size_t index, int64_t *integer);

/** An argument that must be a float or an integer. */
pentad_status pentad_call_float(pentad_call *call, size_t index, double *number);

/**
 * An argument that must be text, borrowed until the callback returns. `length` may be null; text that holds a zero
 * byte is then refused, so that it is never taken for a shorter one.
 */
pentad_status pentad_call_text(pentad_call *call, size_t index, const char **text, size_t *length);

/** An argument of any type, borrowed until the callback returns. One that was not given is none. */
pentad_status pentad_call_argument(pentad_call *call, size_t index, pentad_value *value);

/**
 * Reads a variable of the running context, borrowed until the callback returns. One without a value gives
 * `PENTAD_ERROR_UNKNOWN_VARIABLE`. This and the next five need a context, which a request to an object lacks.
 */
pentad_status pentad_call_get(pentad_call *call, const char *name, pentad_value *value);

/** Writes a variable of the running context. The value is copied. */
pentad_status pentad_call_set(pentad_call *call, const char *name, pentad_value value);

/** What was given to `pentad_context_set_data`, or null. The context still owns it. */
void *pentad_call_context_data(pentad_call *call);

/** Counts the callback's own work towards the step limit. It fails if that is reached or the run is interrupted. */
pentad_status pentad_call_charge(pentad_call *call, size_t steps);

/** Waits as fscript's `sleep_ms` does; see `pentad_engine_on_sleep`. */
pentad_status pentad_call_sleep(pentad_call *call, uint64_t microseconds);

/** Where in the script the call is, borrowed until the callback returns. False if that is not known. */
bool pentad_call_position(pentad_call *call, pentad_position *position);

/* ---- Objects ----------------------------------------------------------------------------------------------------- */

/** What a script asks of an object. Later releases may add requests. Operators are named as Python spells them. */
typedef int32_t pentad_request;

enum {
    /** Reads the field of the call's name. */
    PENTAD_REQUEST_FIELD = 1,
    /** Writes argument 0 to that field. The answer is true if it did. */
    PENTAD_REQUEST_SET_FIELD = 2,
    /** Calls the method of the call's name. */
    PENTAD_REQUEST_METHOD = 3,
    /** Reads the item whose key is argument 0. */
    PENTAD_REQUEST_INDEX = 4,
    /** Runs the command of the call's name on argument 0, for fscript's `exec` and `exec_ex`. */
    PENTAD_REQUEST_COMMAND = 5,
    /** The answer is true if that command could run now, for `can_exec`. */
    PENTAD_REQUEST_CAN_COMMAND = 6,
    /** Calls the object itself. */
    PENTAD_REQUEST_CALL = 7,
    /** The operator of the call's name, with argument 0 on its right. */
    PENTAD_REQUEST_BINARY = 8,
    /** The same with argument 0 on its left, when that had no answer. */
    PENTAD_REQUEST_REFLECTED = 9,
    /** The operator of the call's name, on the object alone. */
    PENTAD_REQUEST_UNARY = 10,
    /** A slice, whose start, stop and step are the arguments. One left out is none. */
    PENTAD_REQUEST_SLICE = 11,
    /** Its truth, as a bool. Without an answer it is true. */
    PENTAD_REQUEST_TRUTH = 12,
    /** Its length, as an integer. */
    PENTAD_REQUEST_LENGTH = 13,
    /** Its text, as Python's `str` gives. */
    PENTAD_REQUEST_TEXT = 14,
    /** Its text, as Python's `repr` gives. */
    PENTAD_REQUEST_REPR = 15
};

/**
 * Answers requests to an object with `pentad_return`. Returning `PENTAD_OK` without an answer means that the object
 * has no such member, and the script's language decides what follows.
 */
typedef pentad_status (*pentad_responder)(pentad_call *call, pentad_request request, void *data);

/**
 * Makes an object, whose type messages call `type_name`. It takes `data`. The value is for the caller to free; the
 * object lives on for as long as any other value, context or engine refers to it.
 */
pentad_status pentad_object_new(const char *type_name, pentad_responder callback, void *data, pentad_destructor destroy,
                                pentad_value *object);

/** The data of a value that is an object of the named type, or else null. The object still owns it. */
void *pentad_object_data(pentad_value object, const char *type_name);

/* ---- Engines and declarations ------------------------------------------------------------------------------------ */

/** A bound on what a script may use. */
typedef int32_t pentad_limit;

enum {
    /** Bytes of source, includes counted each time they are used. 16 MiB by default. */
    PENTAD_LIMIT_SOURCE = 1,
    /** Depth of syntax, and of data that is read, printed or compared. 256 by default. */
    PENTAD_LIMIT_NESTING = 2,
    /** Depth of includes. 32 by default. */
    PENTAD_LIMIT_INCLUDES = 3,
    /** Depth of calls, `gosub` and `eval`. 10,000 by default. */
    PENTAD_LIMIT_CALLS = 4,
    /** Bytes held by one context. 256 MiB by default. */
    PENTAD_LIMIT_MEMORY = 5,
    /** Bits in one integer. 65,536 by default. */
    PENTAD_LIMIT_INTEGER_BITS = 6,
    /** Steps in one run. 100 million by default. */
    PENTAD_LIMIT_STEPS = 7
};

/** The release of the library, such as "1.2.3". It is static. */
const char *pentad_library_version(void);

/**
 * An engine with no declarations and the default limits, for the caller to free. It is never null. A change to an
 * engine affects only the contexts that are made afterwards.
 */
pentad_engine *pentad_engine_new(void);

/** Frees an engine, or nothing for null. Its scripts and contexts stay usable. */
pentad_status pentad_engine_free(pentad_engine *engine);

/** Changes a limit. `UINT64_MAX` lifts it. */
pentad_status pentad_engine_set_limit(pentad_engine *engine, pentad_limit limit, uint64_t value);

/** The value of a limit. */
pentad_status pentad_engine_limit(const pentad_engine *engine, pentad_limit limit, uint64_t *value);

/** Declares a variable that each context starts with its own copy of. The value is copied. */
pentad_status pentad_engine_value(pentad_engine *engine, const char *name, pentad_value value);

/**
 * Declares a variable that is computed on each read, such as a data source of eve (named without its `$`). It takes
 * `data`. As with all declarations, a later one of the same kind and name replaces it.
 */
pentad_status pentad_engine_computed(pentad_engine *engine, const char *name, pentad_function callback, void *data,
                                     pentad_destructor destroy);

/** Declares a function, which also serves as an action in eve and a statement in pyi. It takes `data`. */
pentad_status pentad_engine_function(pentad_engine *engine, const char *name, pentad_function callback, void *data,
                                     pentad_destructor destroy);

/** Declares a binary operator for eve, written as a word. Its operands are arguments 0 and 1. It takes `data`. */
pentad_status pentad_engine_operator(pentad_engine *engine, const char *name, pentad_function callback, void *data,
                                     pentad_destructor destroy);

/**
 * Declares a statement of pyi or an action of eve that expressions cannot call. It takes `data`.
 *
 * `types` holds the set of types allowed for each of the `count` arguments, such as `PENTAD_INT | PENTAD_FLOAT`. It
 * is copied. `PENTAD_INT` allows big integers too, and `PENTAD_LIST` tuples. None and objects need `PENTAD_ANY`.
 */
pentad_status pentad_engine_command(pentad_engine *engine, const char *name, const pentad_type *types, size_t count,
                                    pentad_function callback, void *data, pentad_destructor destroy);

/** Handles each action of eve that has no declaration of its own; `pentad_call_name` says which. It takes `data`. */
pentad_status pentad_engine_on_action(pentad_engine *engine, pentad_function callback, void *data,
                                      pentad_destructor destroy);

/**
 * Declares eve's operator `matchCron`, which tests a local time such as "2026-03-01T06:30:00" against a cron pattern.
 */
pentad_status pentad_engine_match_cron(pentad_engine *engine);

/** Reads JSON within the engine's limits, into a value for the caller to free. */
pentad_status pentad_parse_json(const pentad_engine *engine, const char *text, size_t length, pentad_value *value);

/* ---- Sources ----------------------------------------------------------------------------------------------------- */

/** A language that Pentad runs. */
typedef int32_t pentad_language;

enum {
    /** For a file: the language that its extension names. */
    PENTAD_BY_EXTENSION = 0,
    /** EveScript: rules of the form "when this, do that". */
    PENTAD_EVE = 1,
    /** PySEL: one expression, with Python's values. */
    PENTAD_SEL = 2,
    /** PyInterpreter: step-by-step sequences. */
    PENTAD_PYI = 3,
    /** AWTK fscript as in its 2020 manual. */
    PENTAD_FSCRIPT = 4,
    /** AWTK fscript today, with blocks, functions, arrays and JSON. */
    PENTAD_FSCRIPT2 = 5,
    /** Universal Robots' ScriptReader: templates. */
    PENTAD_TEMPLATE = 6
};

/** The language of a name such as "eve" or "fscript2". The name is not kept. */
pentad_status pentad_language_parse(const char *name, pentad_language *language);

/**
 * Copies a script's text into a source for the caller to free, which errors will call `name`. The text is UTF-8,
 * except perhaps in comments and a template's plain text.
 */
pentad_status pentad_source_new(pentad_language language, const char *name, const char *text, size_t length,
                                pentad_source **source);

/** Reads and decodes a file, or unpacks a compiled one, into a source for the caller to free. */
pentad_status pentad_source_read(const pentad_engine *engine, pentad_language language, const char *path,
                                 pentad_source **source);

/** Copies the script that the bytes of a compiled file carry into a source for the caller to free. */
pentad_status pentad_source_unpack(const pentad_engine *engine, const char *name, const void *bytes, size_t length,
                                   pentad_source **source);

/** Frees a source, or nothing for null. */
void pentad_source_free(pentad_source *source);

/** The text of a source, for the caller to free. */
pentad_status pentad_source_text(const pentad_source *source, pentad_value *text);

/** A script in the one layout of its language: text for the caller to free. */
pentad_status pentad_format(const pentad_engine *engine, const pentad_source *source, pentad_value *text);

/** As `pentad_format`, without the comments: text for the caller to free. */
pentad_status pentad_strip_comments(const pentad_engine *engine, const pentad_source *source, pentad_value *text);

/** The content of a compiled file, with a template's includes packed in: bytes for the caller to free. */
pentad_status pentad_pack(const pentad_engine *engine, const pentad_source *source, pentad_value *bytes);

/** eve rules in EveScript's compiled form, which is JSON: text for the caller to free. */
pentad_status pentad_to_eve_json(const pentad_engine *engine, const pentad_source *source, pentad_value *json);

/* ---- Output, warnings, time and files ---------------------------------------------------------------------------- */

/** Takes a line that a script prints, with its line end and without a terminator. It borrows the text. */
typedef pentad_status (*pentad_sink)(const char *text, size_t length, void *data);

/** Takes a warning, which it borrows. Returning its status makes it the error that ends the run. */
typedef pentad_status (*pentad_warning_handler)(const pentad_error *warning, void *data);

/** Waits, or returns `PENTAD_SUSPENDED`. */
typedef pentad_status (*pentad_sleeper)(uint64_t microseconds, void *data);

/** Gives the time, or random bits. */
typedef uint64_t (*pentad_number_source)(void *data);

/**
 * Finds the include `name`, which the file `from` of the template `root` asks for. It borrows the names, and makes a
 * source, which Pentad frees. It must give one file the same name each time, so that a cycle is seen.
 */
typedef pentad_status (*pentad_loader)(const char *name, const char *from, const char *root, pentad_source **source,
                                       void *data);

/** Sends what scripts print to a callback, and not to C's `stdout`. It takes `data`. */
pentad_status pentad_engine_on_output(pentad_engine *engine, pentad_sink callback, void *data,
                                      pentad_destructor destroy);

/** Sends fscript's soft failures, which are otherwise ignored, to a callback. It takes `data`. */
pentad_status pentad_engine_on_warning(pentad_engine *engine, pentad_warning_handler callback, void *data,
                                       pentad_destructor destroy);

/**
 * Has a callback do the waiting for fscript's `sleep_ms`. It takes `data`. By default the thread sleeps, at a step for
 * each microsecond, and can be interrupted.
 */
pentad_status pentad_engine_on_sleep(pentad_engine *engine, pentad_sleeper callback, void *data,
                                     pentad_destructor destroy);

/** Has a callback give the microseconds since 1970, and not the system's clock. It takes `data`. */
pentad_status pentad_engine_clock(pentad_engine *engine, pentad_number_source callback, void *data,
                                  pentad_destructor destroy);

/** Sets the seconds by which local time is ahead of UTC, for fscript's `date_time_create`. The default is zero. */
pentad_status pentad_engine_utc_offset(pentad_engine *engine, int32_t seconds);

/** Has a callback give random bits. It takes `data`. The default generator is fast, and not fit for secrets. */
pentad_status pentad_engine_random(pentad_engine *engine, pentad_number_source callback, void *data,
                                   pentad_destructor destroy);

/** Lets templates include files from a folder and those below it, besides the template's own. The path is copied. */
pentad_status pentad_engine_include_folder(pentad_engine *engine, const char *path);

/** Has a callback find templates' includes, in place of the file system. It takes `data`. */
pentad_status pentad_engine_on_include(pentad_engine *engine, pentad_loader callback, void *data,
                                       pentad_destructor destroy);

/** Reads files without a byte-order mark in this encoding, such as "gbk" or "windows-1252". The label is not kept. */
pentad_status pentad_engine_encoding(pentad_engine *engine, const char *label);

/* ---- Compiling --------------------------------------------------------------------------------------------------- */

/** Compiles a C string of UTF-8, which is copied, into a script for the caller to free. */
pentad_status pentad_compile(const pentad_engine *engine, pentad_language language, const char *text,
                             pentad_script **script);

/** Compiles a file, or loads a compiled one, into a script for the caller to free. */
pentad_status pentad_compile_file(const pentad_engine *engine, pentad_language language, const char *path,
                                  pentad_script **script);

/** Compiles a source, which stays the caller's, into a script for the caller to free. */
pentad_status pentad_compile_source(const pentad_engine *engine, const pentad_source *source, pentad_script **script);

/** Verifies and copies the bytes of a compiled file or a code section, into a script for the caller to free. */
pentad_status pentad_load(const pentad_engine *engine, const void *bytes, size_t length, pentad_script **script);

/** Frees a script, or nothing for null. A run that has begun goes on. */
void pentad_script_free(pentad_script *script);

/** The language that a script was written in. */
pentad_status pentad_script_language(const pentad_script *script, pentad_language *language);

/** A script's code alone, which is all that a device needs: bytes for the caller to free. */
pentad_status pentad_script_code_section(const pentad_script *script, pentad_value *bytes);

/** A script's bytecode for a person to read: text for the caller to free. */
pentad_status pentad_script_disassemble(const pentad_script *script, pentad_value *text);

/* ---- Checking and explaining ------------------------------------------------------------------------------------- */

/** Takes several lines that show why a condition came out as it did. It borrows the text, which has no terminator. */
typedef void (*pentad_listener)(const char *text, size_t length, void *data);

/**
 * Tells `pentad_check` of a variable that the host will set, of one type or `PENTAD_ANY`. It has no effect on a run.
 * The path is copied: "user.age" declares a field, and "*" and "user.*" stand for all other names.
 */
pentad_status pentad_engine_declare_variable(pentad_engine *engine, const char *path, pentad_type declared);

/** The engine's names and types as the file that `pentad check --host` reads: text for the caller to free. */
pentad_status pentad_engine_export_declarations(const pentad_engine *engine, pentad_value *text);

/**
 * Copies the declarations in such a file, which errors call `name`. A function that the engine has keeps its callback
 * and gains the types of its parameters, for `pentad_check`. Any other fails if a script calls it.
 */
pentad_status pentad_engine_import_declarations(pentad_engine *engine, const char *name, const char *text,
                                                size_t length);

/**
 * Finds a script's syntax errors, its language's traps, and whatever does not fit the engine's declarations, without
 * running it. It succeeds whatever it finds, and gives an analysis for the caller to free.
 */
pentad_status pentad_check(const pentad_engine *engine, const pentad_source *source, pentad_analysis **analysis);

/** Frees an analysis, or nothing for null. */
void pentad_analysis_free(pentad_analysis *analysis);

/** Whether any problem is more than a warning. True for null, so that a check which failed is not taken for a pass. */
bool pentad_analysis_has_errors(const pentad_analysis *analysis);

/**
 * The problem at `index` in order of position, or null after the last. A warning has the status
 * `PENTAD_ERROR_SUSPICIOUS`. It is borrowed from the analysis.
 */
const pentad_error *pentad_analysis_problem(const pentad_analysis *analysis, size_t index);

/**
 * What the script takes from its host, as a list of maps for the caller to free. Each has a "kind" (variable,
 * function, operator or include), a "name", and the "file", "line" and "column" of its first use.
 */
pentad_status pentad_analysis_needs(const pentad_analysis *analysis, pentad_value *needs);

/** The most steps that a run can take, apart from work that grows with the data. False if the script can loop. */
bool pentad_analysis_step_bound(const pentad_analysis *analysis, uint64_t *steps);

/** Has scripts that are compiled afterwards explain their conditions to a callback as they run. It takes `data`. */
pentad_status pentad_engine_on_explain(pentad_engine *engine, pentad_listener callback, void *data,
                                       pentad_destructor destroy);

/* ---- Contexts and variables -------------------------------------------------------------------------------------- */

/** A variable of one context, resolved once so that a hot loop need not look its name up. It needs no freeing. */
typedef uint64_t pentad_variable;

/** A context for the caller to free, with the declarations and limits that the engine has now. */
pentad_status pentad_context_new(const pentad_engine *engine, pentad_context **context);

/** Frees a context, or nothing for null. From one of its own callbacks it fails, and frees nothing. */
pentad_status pentad_context_free(pentad_context *context);

/**
 * The context's own engine, or null for null. What is declared or set there holds for this context alone, and at once:
 * a private function, its own output sink, other limits. It is borrowed from the context.
 */
pentad_engine *pentad_context_engine(pentad_context *context);

/** Writes a variable. eve's `$x` is named "x". The value is copied. */
pentad_status pentad_context_set(pentad_context *context, const char *name, pentad_value value);

/** Writes text that need not be UTF-8 to a variable, for fscript and templates, whose text is bytes. It is copied. */
pentad_status pentad_context_set_raw_text(pentad_context *context, const char *name, const char *text, size_t length);

/** Copies a variable into a value for the caller to free. One without a value gives `PENTAD_ERROR_UNKNOWN_VARIABLE`. */
pentad_status pentad_context_get(pentad_context *context, const char *name, pentad_value *value);

/** Takes the value from a variable. */
pentad_status pentad_context_remove(pentad_context *context, const char *name);

/** Puts every variable back as it was in a new context. Handles stay valid. */
pentad_status pentad_context_clear(pentad_context *context);

/** The names of the variables that have a value: a list for the caller to free. */
pentad_status pentad_context_names(pentad_context *context, pentad_value *names);

/** A handle to a variable, which need not have a value yet. It is valid for as long as the context. */
pentad_status pentad_context_variable(pentad_context *context, const char *name, pentad_variable *variable);

/** Writes a variable through its handle. The value is copied. */
pentad_status pentad_context_bind(pentad_context *context, pentad_variable variable, pentad_value value);

/** Takes the value from a variable through its handle. */
pentad_status pentad_context_unbind(pentad_context *context, pentad_variable variable);

/** Gives `target` the value of `source`, sharing a list or map instead of copying it. */
pentad_status pentad_context_assign(pentad_context *context, pentad_variable target, pentad_variable source);

/**
 * Keeps a pointer for callbacks to reach through `pentad_call_context_data`. It takes `data`, and lets go of the last.
 */
pentad_status pentad_context_set_data(pentad_context *context, void *data, pentad_destructor destroy);

/** What was given to `pentad_context_set_data`, or null. The context still owns it. */
pentad_status pentad_context_data(pentad_context *context, void **data);

/** Sets the object whose commands fscript's `exec` runs. The context shares it, and the value stays the caller's. */
pentad_status pentad_context_set_object(pentad_context *context, pentad_value object);

/** As `pentad_pack`, with the context's variables settling includes that data names: bytes for the caller to free. */
pentad_status pentad_context_pack(pentad_context *context, const pentad_source *source, pentad_value *bytes);

/** The bytes that count towards the memory limit now, garbage included. */
pentad_status pentad_context_memory(pentad_context *context, size_t *bytes);

/** Frees garbage now, and so lets go of the objects that scripts no longer hold. It also happens by itself. */
pentad_status pentad_context_collect_garbage(pentad_context *context);

/* ---- Running ----------------------------------------------------------------------------------------------------- */

/**
 * Runs a script to its end. Its value is an expression's result, fscript's last value, a template's text, and
 * otherwise none, for the caller to free. `result` may be null.
 */
pentad_status pentad_run(pentad_context *context, const pentad_script *script, pentad_value *result);

/** Compiles a C string of UTF-8 and runs it once. The result is for the caller to free. `result` may be null. */
pentad_status pentad_eval(pentad_context *context, pentad_language language, const char *text, pentad_value *result);

/**
 * Runs a template without copying its text, which has no terminator and need not be UTF-8. It is borrowed until the
 * context is next used.
 */
pentad_status pentad_render(pentad_context *context, const pentad_script *script, pentad_text_view *text);

/**
 * Begins a run that `pentad_resume` carries out in slices, abandoning any that is not over. The context keeps its own
 * reference to the script.
 */
pentad_status pentad_start(pentad_context *context, const pentad_script *script);

/**
 * Goes on with the run for about `steps` steps. It gives `PENTAD_PAUSED`, `PENTAD_SUSPENDED`, a failure, or
 * `PENTAD_OK` and a result for the caller to free. `result` may be null. Variables may be used between slices.
 */
pentad_status pentad_resume(pentad_context *context, uint64_t steps, pentad_value *result);

/** Gives the result of the callback that suspended the run, which is otherwise none. The value is copied. */
pentad_status pentad_provide(pentad_context *context, pentad_value value);

/**
 * Ends the context's current run, or if there is none its next, with `PENTAD_ERROR_INTERRUPTED`. Any thread, callback
 * or signal handler may call this at any time before the context is freed.
 */
pentad_status pentad_interrupt(pentad_context *context);

/** Takes back an interrupt that no run has seen yet. It may be called wherever `pentad_interrupt` may. */
pentad_status pentad_clear_interrupt(pentad_context *context);

/** Where a paused or suspended run is, borrowed until the context is next used. False if there is no such run. */
bool pentad_context_position(pentad_context *context, pentad_position *position);

/** The steps that the context's paused or last run has taken. */
pentad_status pentad_context_steps(pentad_context *context, uint64_t *steps);

#ifdef __cplusplus
}
#endif

#endif
