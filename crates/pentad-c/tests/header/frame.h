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

DECLARATIONS

#ifdef __cplusplus
}
#endif

#endif
