//! Real memory, as the allocator sees it, against the limits.

#![allow(unsafe_code)]

use crate::{engine, limited, refusal, run};
use pentad::{Language, Language::*, Limit, Source};
use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
};

/// What a typical allocator adds to each block.
const BLOCK_OVERHEAD: isize = 16;

thread_local! {
    /// The bytes that this thread holds, and the most that it has held.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

fn count(change: isize) {
    let (held, most) = HELD.get();
    HELD.set((held + change, most.max(held + change)));
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize + BLOCK_OVERHEAD);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize) - BLOCK_OVERHEAD);
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        // SAFETY: the caller's promise.
        unsafe { System.realloc(block, layout, size) }
    }
}

/// The most bytes that `work` holds at once, and those that it leaves behind.
pub fn measure(work: impl FnOnce()) -> (usize, isize) {
    HELD.set((0, 0));
    work();
    let (held, most) = HELD.get();
    (most as usize, held)
}

const GROWTH: &[(Language, &str)] = &[
    (Fscript, "set(s, \"x\") while(true, set(s, s + s))"),
    (Fscript, "set(s, \"xx\") while(true, set(s, replace(s, \"x\", s)))"),
    (Fscript, "set(i, 0) while(true, set(i, i + 1), set(\"a name that is long \" + i, i))"),
    (Fscript2, "a = array_create() while (true) { array_push(a, 1) }"),
    (Fscript2, "a = array_create(1) while (true) { a = array_create(a) }"),
    (Fscript2, "a = array_create() while (true) { array_push(a, 'some text, at least fifteen bytes' + a.size) }"),
    (Fscript2, "a = array_create() while (true) { array_push(a, wbuffer_create(), date_time_create()) }"),
    (Fscript2, "n = 2 while (true) { n = n + n array_sort(array_create_repeated(1.5, n)) }"),
    (Fscript2, "o = object_create() i = 0 while (true) { i = i + 1 object_set(o, 'k' + i, object_create()) }"),
    (Fscript2, "w = wbuffer_create() while (true) { wbuffer_skip(w, 1000) }"),
    (Fscript2, "s = '1' while (true) { s = '[' + s + ',' + s + ']' json_load(s) }"),
    (Fscript2, "a = array_create(1) while (true) { a = array_create(a, a) json_save(a) }"),
    (Fscript2, "s = 'a,' while (true) { s = s + s array_create_with_str(s, ',') }"),
    (Fscript2, "function f(n) { return f(n + 1) + 1 } f(0)"),
    (Fscript2, "s = 'eval(s)' eval(s)"),
    (Fscript2, "i = 0 s = 'i = i + 1 eval(s + \";\" + i)' eval(s)"),
    (Fscript2, "s = 'x+x*x;' while (true) { s = s + s eval(s) }"),
    (Fscript2, "s = 'x.x.x;' while (true) { s = s + s eval(s) }"),
    (Fscript2, "s = 'f()' while (true) { s = s + s eval('function f(' + replace(s, '()', ',') + 'z) {}' + s) }"),
    (Pyi, "gosub 1"),
    (Pyi, "var s = 'é'\ns = s+s.upper() ; goto 2"),
    (Pyi, "var n = 1\nn = n*2 ; var m = len(sorted(map(str,range(n)))) ; goto 2"),
    (Pyi, "var n = 1\nn = n*2 ; var m = len(dict(zip(range(n),range(n)))) ; goto 2"),
    (Pyi, "var n = 1\nn = n*2 ; var m = len(repr(['\\0'*n]*4)) ; goto 2"),
    (Pyi, "var n = 1\nn = n*2 ; var m = len(('ab '*n).split()) ; goto 2"),
    (Pyi, "var n = 1\nn = n*2 ; var m = len(f'{1.5:0{n},.{n}f}') ; goto 2"),
];

#[test]
fn a_run_never_holds_much_more_than_its_limit_and_its_context_frees_it_all() {
    const LIMIT: usize = 256 << 10;
    let mut engine = limited(Limit::Memory, LIMIT as u64);
    engine.set_limit(Limit::Calls, u64::MAX);
    let complaints: Vec<_> = GROWTH
        .iter()
        .filter_map(|&(language, text)| {
            let (script, mut reached) = (engine.compile(language, text).unwrap(), None);
            let (most, left) = measure(|| reached = Some(refusal(engine.context().run(&script)).0));
            let is_right = reached == Some(Limit::Memory) && most <= 2 * LIMIT && left == 0;
            (!is_right).then(|| format!("{text}: {reached:?}, {most} bytes at most, {left} left"))
        })
        .collect();
    assert!(complaints.is_empty(), "{complaints:#?}");
}

#[test]
fn cycles_are_freed_while_the_script_runs() {
    let text = "repeat_times (20000) { a = array_create() o = object_create() array_push(a, o) o.back = a }";
    run(&mut limited(Limit::Memory, 64 << 10).context(), Fscript2, text).unwrap();
}

#[test]
fn what_is_too_large_is_refused_before_it_is_allocated() {
    for (language, text) in [
        (Sel, "'x' * 300000000"),
        (Sel, "9 ** 9 ** 9"),
        (Pyi, "print len(list(range(20000000)))"),
        (Pyi, "print 'x'.center(300000000)"),
        (Fscript2, "array_create_repeated(0, 20000000)"),
    ] {
        let (most, _) = measure(|| _ = refusal(run(&mut engine().context(), language, text)));
        assert!(most < 64 << 10, "{text}: {most}");
    }
}

/// What comes first, what is repeated, and what comes last, in the scripts that are densest in code.
const DENSE: &[(Language, [&str; 3])] = &[
    (Eve, ["", "a()", ""]),
    (Eve, ["", "if(1<1)a()", ""]),
    (Eve, ["if(1<1", "||1<1&&1<1", ")a()"]),
    (Eve, ["{\"statements\":[", "0,", "0]}"]),
    (Sel, ["a", "+a*a", ""]),
    (Sel, ["a", "+a(a)", ""]),
    (Sel, ["a", "+a()", ""]),
    (Sel, ["a", "+a[:]", ""]),
    (Sel, ["a", "[:]", ""]),
    (Sel, ["a(", "a+a,", "a)"]),
    (Pyi, ["", "a;", ""]),
    (Pyi, ["", "a a\n", ""]),
    (Pyi, ["a", " a", ""]),
    (Pyi, ["", "goto a\n", ""]),
    (Pyi, ["", "for a a a a {\n}\n", ""]),
    (Pyi, ["print a", "<a", ""]),
    (Pyi, ["print a", "+a()", ""]),
    (Pyi, ["print a", "+math.a", ""]),
    (Pyi, ["print [", "a+a,", "]"]),
    (Pyi, ["print f'", "{a}", "'"]),
    (Fscript, ["", "e()", ""]),
    (Fscript, ["", "e(e)", ""]),
    (Fscript, ["", "e+e;", ""]),
    (Fscript, ["", "le(e)", ""]),
    (Fscript2, ["", "e=e ", ""]),
    (Fscript2, ["", "e.e ", ""]),
    (Fscript2, ["", "e.e.e=e ", ""]),
    (Fscript2, ["", "set('e.e.e',e)", ""]),
    (Fscript2, ["e", ".e", "=1"]),
    (Fscript2, ["", "repeat(e,e,e,e){}", ""]),
    (Fscript2, ["", "until(e){}", ""]),
    (Fscript2, ["function f(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z){}", "f()", ""]),
    (Template, ["", "{{a}}b", ""]),
    (Template, ["", "{%include 1%}", ""]),
    (Template, ["{%include '", "{{a}}b", "'%}"]),
];

/// At the default source limit, this many bytes for each of its bytes are 1.5 GiB.
const BYTES_PER_SOURCE_BYTE: usize = 96;

#[test]
fn compiling_takes_bounded_memory_or_is_refused() {
    const LIMIT: usize = 32 << 10;
    let engine = limited(Limit::Source, LIMIT as u64);
    let mut complaints = Vec::new();
    for &(language, [first, unit, last]) in DENSE {
        let source = |count| Source::new(language, "dense", format!("{first}{}{last}", unit.repeat(count)));
        // The dearest script is the longest that is accepted, which this comes within a sixth of.
        let mut count = (LIMIT - first.len() - last.len()) / unit.len();
        let mut is_refused = true;
        while is_refused {
            let (most, _) = measure(|| {
                let error = engine.compile_source(&source(count)).err();
                is_refused = error.is_some_and(|error| error.kind() == pentad::ErrorKind::Limit(Limit::Source));
            });
            if most > BYTES_PER_SOURCE_BYTE * LIMIT {
                complaints.push(format!("{language} {unit} × {count}: {} bytes a byte", most / LIMIT));
            }
            count -= count / 6;
        }
    }
    assert!(complaints.is_empty(), "{complaints:#?}");
}

#[test]
fn formatting_deep_blocks_does_not_multiply_their_size() {
    for (language, opening, line) in [(Eve, "if (true) {", "a()"), (Pyi, "if a {", "a"), (Fscript2, "if (a) {", "a")] {
        let text = [opening, line, "}"].map(|part| format!("{part}\n").repeat(250)).concat();
        let formatted = engine().format(&Source::new(language, "deep", text)).unwrap();
        assert!(formatted.split(|&byte| byte == b'\n').all(|line| line.len() <= 80), "{language}");
    }
}
