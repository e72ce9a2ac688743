//! Scripts that ask for too much end with status 3, the limit's name, how to raise it, and the line.

use crate::{Ending, Folder};

const MEMORY: [&str; 2] = ["the memory limit", "--max-memory"];
const INTEGER: [&str; 2] = ["the integer size limit", "--max-integer-bits"];
const STEPS: [&str; 2] = ["the step limit", "--max-steps"];
const CALLS: [&str; 2] = ["the call depth limit", "--max-calls"];
const NESTING: [&str; 2] = ["the nesting limit", "--max-nesting"];
const SOURCE: [&str; 2] = ["the source limit", "--max-source"];

/// Each script stands on the second line of a file with this extension.
fn assert_refused<T: AsRef<str>>([name, flag]: [&str; 2], options: &str, extension: &str, scripts: &[T]) {
    for script in scripts.iter().map(T::as_ref) {
        eprintln!("{script:.100}");
        let file = format!("bomb.{extension}");
        let ending = Folder::new().write(&file, format!("\n{script}\n")).run(&format!("{file} {options}"));
        ending.assert_fails(3, &[name, flag, &format!("{file}:2:")]);
    }
}

#[test]
fn huge_integers() {
    assert_refused(INTEGER, "", "sel", &["9 ** 9 ** 9", "(2 ** 60000) * (2 ** 60000)", "int('9' * 10000000)"]);
    let pyi = [
        "print 1<<10**12",
        "print pow(10,10**30)",
        "print math.factorial(10**9)",
        "print math.comb(10**9,10**8)",
        "print math.perm(10**9)",
        "print math.prod(range(1,10**9))",
        "print int.from_bytes(b'x'*10**7)",
    ];
    assert_refused(INTEGER, "", "pyi", &pyi);
    assert_refused(INTEGER, "--set n=3", "pyi", &["n = n*n ; goto 2"]);
    assert_refused(INTEGER, "", "es", &[format!("go({})", "9".repeat(1_000_000))]);
}

#[test]
fn huge_repetition_padding_widths_ranges_and_arrays() {
    let sel = [
        "'x' * 10 ** 12",
        "'x'.split() * 10 ** 10",
        "'x'.encode() * 10 ** 12",
        "'x'.center(10 ** 12)",
        "'x'.zfill(10 ** 12)",
        "'\\t'.expandtabs(2 * 10 ** 9)",
        "'%2000000000d' % 1",
        "'%.2000000000f' % 1",
        "'{:>99999999999}'.format(1)",
        "(1).to_bytes(10 ** 12)",
        "('x' * 100000).replace('x', 'y' * 100000)",
        "('x' * 100000).join('y' * 100000)",
    ];
    assert_refused(MEMORY, "", "sel", &sel);
    let pyi = [
        "print len([0]*10**12)",
        "print len(list(range(10**12)))",
        "print len(sorted(range(10**12)))",
        "print len(bytes(10**12))",
        "print f'{1:0{10**11},}'",
    ];
    assert_refused(MEMORY, "", "pyi", &pyi);
    let replace = "len(replace(s, \"x\", s))";
    assert_refused(MEMORY, &format!("--set s={}", "x".repeat(100_000)), "fscript", &[replace]);
    // As in the original, fscript's formats are cut to a fixed length.
    let widest = Folder::new().write("a.fs", "print(len(iformat('%2000000000d', 1)))").run("a.fs");
    assert_eq!(widest, Ending::printing("62 \n"));
    let fscript2 = [
        "array_create_repeated(0, 2000000000)",
        "typed_array_create('double', 2000000000)",
        "wbuffer_skip(wbuffer_create(), 2000000000)",
        "ubjson_load('[$Z#lzzzz')",
    ];
    assert_refused(MEMORY, "", "fs", &fscript2);
}

#[test]
fn doubling_text() {
    assert_refused(MEMORY, "--set s=x", "pyi", &["s = s+s ; goto 2"]);
    assert_refused(MEMORY, "--set s=x", "fscript", &["while(true, set(s, s + s))"]);
    assert_refused(MEMORY, "--set s=x", "fs", &["while (true) { s = s + s }"]);
}

/// These fill their memory a little at a time, which takes a debug build long, so they get less of it.
#[test]
fn endless_growth() {
    let fscript2 = [
        "a = array_create() while (true) { array_push(a, 1) }",
        "a = 0 while (true) { a = array_create(a) }",
        "o = object_create() while (true) { object_set(o, 'k' + o.#size, o) }",
        "a = array_create() repeat_times (60) { a = array_create(a, a) } json_save(a)",
    ];
    assert_refused(MEMORY, "--max-memory 2MiB", "fs", &fscript2);
    assert_refused(MEMORY, "--max-memory 2MiB --set l=[]", "pyi", &["var n = bool(l.append(l)) ; goto 2"]);
    assert_refused(
        MEMORY,
        "--max-memory 2MiB --set i=0",
        "fscript",
        &["while(true, set(i, i + 1), set(\"v\" + i, i))"],
    );
    assert_refused(MEMORY, "--max-memory 2MiB --json", "fs", &["a = 0 repeat_times (60) { a = array_create(a, a) } a"]);
}

#[test]
fn a_templates_output() {
    assert_refused(MEMORY, &format!("--set s={}", "x".repeat(100_000)), "script", &["{{ s }}".repeat(3000)]);
}

#[test]
fn includes_that_fan_out_or_go_deep() {
    let folder = Folder::new();
    for level in 0..40 {
        let include = format!("{{% include '{}.script' %}}", level + 1);
        folder.write(&format!("{level}.script"), format!("{}\n{}", " ".repeat(1000), include.repeat(10)));
    }
    folder.write("40.script", "end");
    folder.run("20.script").assert_fails(3, &[SOURCE[0], SOURCE[1], ".script:2:"]);
    folder.run("0.script").assert_fails(3, &["the include depth limit", "--max-includes", "32.script:2:"]);
}

#[test]
fn endless_loops_and_long_builtins() {
    let options = "--max-steps 100000";
    assert_refused(STEPS, options, "fscript", &["while(true, noop())"]);
    let fscript2 = [
        "while (true) {}",
        "repeat (i, 0, 1, 0) {}",
        "function f(n) { if (n > 0) { f(n - 1) f(n - 1) } } f(60)",
        "while (true) { no_such_function() }",
        "is_prime(9223372036854775783) while (true) {}",
        "sleep_ms(1000000)",
    ];
    assert_refused(STEPS, options, "fs", &fscript2);
    let pyi = [
        "goto 2",
        "print sum(range(10**18))",
        "print max(range(10**18))",
        "print pow(3**40000,3**40000,7**20000)",
        "print [[[0]*1000]*1000]*1000==[[[0]*1000]*1000]*1000",
        "sleep 1000",
    ];
    assert_refused(STEPS, options, "pyi", &pyi);
    assert_refused(STEPS, options, "sel", &["('x' * 1000000).title().swapcase().count('y')"]);
}

#[test]
fn deep_syntax() {
    let deep = |before: &str, opening: &str| format!("{before}{}", opening.repeat(100_000));
    assert_refused(NESTING, "", "es", &[deep("if ", "("), deep("if (", "!"), deep("", "if (true) ")]);
    assert_refused(NESTING, "", "sel", &[deep("", "("), deep("", "-"), deep("", "a["), deep("", "2**")]);
    assert_refused(NESTING, "", "pyi", &[deep("print ", "[") + &deep("", "]"), deep("print ", "~") + "1"]);
    assert_refused(NESTING, "", "fscript", &[deep("", "("), deep("", "f(")]);
    assert_refused(NESTING, "--max-nesting 1e9", "fs", &[deep("", "("), deep("", "if (1) {")]);
    assert_refused(
        NESTING,
        "",
        "json",
        &[deep("{\"statements\":[", "{\"if\":true,\"then\":") + "[]" + &deep("", "}") + "]}"],
    );
    let ending = Folder::new().write("a.script", deep("", "{% if a %}\n")).run("a.script");
    ending.assert_fails(3, &[NESTING[0], "a.script:257:"]);
}

#[test]
fn deep_recursion() {
    assert_refused(CALLS, "", "fs", &["function f() { return f() + 1 } f()"]);
    assert_refused(CALLS, "", "pyi", &["gosub 2"]);
    Folder::new().write("a.fs", "s = '\\neval(s)' eval(s)").run("a.fs").assert_fails(3, &[CALLS[0], "eval:2:"]);
    assert_refused(MEMORY, "--max-calls 1e18 --max-memory 2MiB", "pyi", &["gosub 2"]);
}

#[test]
fn deep_and_cyclic_data() {
    let deep = "a = 0 repeat_times (50000) { a = array_create(a) }";
    let cyclic = "a = object_create() a.next = a";
    for data in [deep, cyclic] {
        assert_refused(
            NESTING,
            "--json",
            "fs",
            &["a", "json_save(a)", "ubjson_save(a)"].map(|it| format!("{data} {it}")),
        );
        let dropped = Folder::new().write("a.fs", format!("{data} print(a == a) a = 0")).run("a.fs");
        assert_eq!((dropped.status, &*dropped.errors), (Some(0), ""));
    }
    assert_refused(NESTING, "", "fs", &["json_load(array_join(array_create_repeated('[', 100000), ''))"]);
    assert_refused(NESTING, "--set a=[] --set b=[]", "sel", &["a.append(a) || b.append(b) || a == b"]);
    let ending =
        Folder::new().write("deep.json", "{\"a\":\n".to_owned() + &"[".repeat(100_000)).run("-e a --vars deep.json");
    ending.assert_fails(3, &[NESTING[0], "deep.json:2:"]);
}

#[test]
fn endless_and_dense_source() {
    Folder::new().run("--lang sel - < /dev/zero").assert_fails(3, &SOURCE);
    assert_refused(SOURCE, "--max-source 64KiB", "pyi", &["a;".repeat(30_000)]);
}

#[test]
fn raising_a_limit_lets_the_script_through() {
    let folder = Folder::new();
    assert_eq!(folder.run("-e '(2 ** 70000).bit_length()' --max-integer-bits 70001"), Ending::printing("70001\n"));
    folder.write("deep.sel", "(".repeat(1024) + "1" + &")".repeat(1024));
    assert_eq!(folder.run("deep.sel --max-nesting 1024"), Ending::printing("1\n"));
}
