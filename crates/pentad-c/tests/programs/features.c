/* What the examples leave out: every type of value, zero bytes, objects, services, sources, limits and threads. */

#define _POSIX_C_SOURCE 200809L

#include "../../examples/check.h"
#include <pthread.h>
#include <unistd.h>

static pentad_engine *engine;
static pentad_context *context;
/* The context's own. */
static pentad_engine *own;

/* Frees the value, and says whether it had this JSON. */
static bool was(pentad_value *value, const char *expected) {
    pentad_value json;
    OK(pentad_value_to_json(*value, &json));
    bool is_same = is_text(json, expected);
    if (!is_same) fprintf(stderr, "found %s\n", json.as.text.data);
    pentad_value_free(&json), pentad_value_free(value);
    return is_same;
}

static bool gives(pentad_language language, const char *text, const char *expected) {
    pentad_value result;
    OK(pentad_eval(context, language, text, &result));
    return was(&result, expected);
}

static pentad_status echo(pentad_call *call, void *data) {
    pentad_value value;
    (void)data;
    TRY(pentad_call_argument(call, 0, &value));
    return pentad_return(call, value);
}

static pentad_status measure(pentad_call *call, void *data) {
    const char *text;
    size_t length = 0;
    TRY(pentad_call_text(call, 0, &text, data ? &length : NULL));
    return pentad_return(call, pentad_int((int64_t)length));
}

static void values(void) {
    pentad_value big = pentad_bytes("\0\0\0\0\0\0\0\0\0\1", 10), version, result, copy;
    big.type = PENTAD_BIG_INT;
    OK(pentad_version_parse("v5.9", &version));
    pentad_value pair[] = {pentad_none(), pentad_bool(true)}, tuple = pentad_list(pair, 2);
    tuple.type = PENTAD_TUPLE;
    pentad_entry entry = {pentad_int(1), pentad_list(NULL, 0)};
    pentad_value all[] = {pentad_int(INT64_MIN), pentad_float(0.5), pentad_sized_text("a\0b", 3),
                          pentad_bytes("\xff", 1), big, version, tuple, pentad_map(&entry, 1)};
    OK(pentad_context_set(context, "all", pentad_list(all, 8)));
    OK(pentad_engine_function(own, "echo", echo, NULL, NULL));
    OK(pentad_eval(context, PENTAD_SEL, "echo(all)", &result));
    OK(pentad_value_copy(result, &copy));
    pentad_value_free(&result), pentad_value_free(&result);
    for (size_t index = 0; index < 8; index++) CHECK(copy.as.list.items[index].type == all[index].type);
    CHECK(was(&copy, "[-9223372036854775808,0.5,\"a\\u0000b\",[255],4722366482869645213696,"
                     "{\"$version\":\"5.9.0.0\"},[null,true],{\"1\":[]}]"));

    OK(pentad_engine_function(own, "sized", measure, own, NULL));
    OK(pentad_engine_function(own, "terminated", measure, NULL, NULL));
    CHECK(gives(PENTAD_SEL, "sized(all[2])", "3"));
    CHECK(pentad_eval(context, PENTAD_SEL, "terminated(all[2])", NULL) == PENTAD_ERROR_VALUE);

    pentad_script *script;
    pentad_text_view text;
    OK(pentad_context_set_raw_text(context, "raw", "\xe9\0!", 3));
    OK(pentad_compile(engine, PENTAD_TEMPLATE, "<{{ raw }}>", &script));
    OK(pentad_render(context, script, &text));
    CHECK(text.length == 5 && memcmp(text.data, "<\xe9\0!>", 5) == 0);
    pentad_script_free(script);
}

static pentad_status use_context(pentad_call *call, void *data) {
    pentad_value value;
    pentad_position position;
    CHECK(pentad_call_context_data(call) == data && pentad_call_count(call) == 2);
    CHECK(pentad_call_position(call, &position) && position.line == 2 && strcmp(position.file, "script") == 0);
    CHECK(pentad_call_get(call, "missing", &value) == PENTAD_ERROR_UNKNOWN_VARIABLE);
    TRY(pentad_call_get(call, "first", &value));
    TRY(pentad_call_set(call, "third", value));
    return pentad_call_charge(call, 5000);
}

static void variables(void) {
    pentad_variable first, second;
    pentad_value value;
    uint64_t steps;
    size_t bytes;
    void *data;
    OK(pentad_context_clear(context));
    OK(pentad_engine_value(own, "given", pentad_int(7)));
    OK(pentad_context_variable(context, "first", &first));
    OK(pentad_context_variable(context, "second", &second));
    OK(pentad_context_bind(context, second, pentad_text("longer than a short text")));
    OK(pentad_context_assign(context, first, second));
    OK(pentad_context_unbind(context, second));
    OK(pentad_context_set_data(context, &steps, NULL));
    OK(pentad_context_data(context, &data));
    OK(pentad_engine_function(own, "use_context", use_context, data, NULL));
    OK(pentad_eval(context, PENTAD_FSCRIPT, "\nuse_context(1, 2)", NULL));
    OK(pentad_context_steps(context, &steps));
    OK(pentad_context_memory(context, &bytes));
    CHECK(data == &steps && steps >= 5000 && bytes > 0);
    OK(pentad_context_names(context, &value));
    CHECK(was(&value, "[\"given\",\"first\",\"third\"]"));
    OK(pentad_context_get(context, "third", &value));
    CHECK(was(&value, "\"longer than a short text\""));
    OK(pentad_engine_value(own, "fconsts.TOP", pentad_int(9)));
    CHECK(gives(PENTAD_FSCRIPT2, "fconsts.TOP + given", "16"));
}

/* Keeps the latest request as "request name count", and answers as little as each allows. */
static pentad_status spy(pentad_call *call, pentad_request request, void *data) {
    int64_t number;
    snprintf(data, 64, "%d %s %zu", request, pentad_call_name(call), pentad_call_count(call));
    CHECK(pentad_call_charge(call, 1) == PENTAD_ERROR_USAGE);
    if (request == PENTAD_REQUEST_METHOD) {
        TRY(pentad_call_expect(call, 1, 1));
        TRY(pentad_call_int(call, 0, &number));
        return pentad_return(call, pentad_int(number + 1));
    }
    if (request == PENTAD_REQUEST_LENGTH) return pentad_return(call, pentad_int(3));
    if (request == PENTAD_REQUEST_TEXT) return pentad_return(call, pentad_text("spy"));
    return pentad_return(call, pentad_bool(true));
}

static void objects(void) {
    static char seen[64];
    const struct {
        pentad_language language;
        const char *script;
        pentad_request request;
        const char *rest;
    } cases[] = {
        {PENTAD_SEL, "it.level", PENTAD_REQUEST_FIELD, "level 0"},
        {PENTAD_FSCRIPT2, "it.level = 1", PENTAD_REQUEST_SET_FIELD, "level 1"},
        {PENTAD_SEL, "it.next(1)", PENTAD_REQUEST_METHOD, "next 1"},
        {PENTAD_SEL, "it[5]", PENTAD_REQUEST_INDEX, " 1"},
        {PENTAD_FSCRIPT, "exec(\"go\", \"far\")", PENTAD_REQUEST_COMMAND, "go 1"},
        {PENTAD_FSCRIPT2, "can_exec('go', 'far')", PENTAD_REQUEST_CAN_COMMAND, "go 1"},
        {PENTAD_SEL, "it(1, 2)", PENTAD_REQUEST_CALL, " 2"},
        {PENTAD_SEL, "it + 1", PENTAD_REQUEST_BINARY, "+ 1"},
        {PENTAD_SEL, "1 * it", PENTAD_REQUEST_REFLECTED, "* 1"},
        {PENTAD_SEL, "-it", PENTAD_REQUEST_UNARY, "- 0"},
        {PENTAD_SEL, "it[1:2]", PENTAD_REQUEST_SLICE, " 3"},
        {PENTAD_SEL, "!it", PENTAD_REQUEST_TRUTH, " 0"},
        {PENTAD_PYI, "var n = len(it)", PENTAD_REQUEST_LENGTH, " 0"},
        {PENTAD_TEMPLATE, "{{ it }}", PENTAD_REQUEST_TEXT, " 0"},
    };
    pentad_value object;
    OK(pentad_object_new("spy", spy, seen, NULL, &object));
    OK(pentad_context_set(context, "it", object));
    OK(pentad_context_set_object(context, object));
    pentad_value_free(&object);
    for (size_t index = 0; index < sizeof cases / sizeof *cases; index++) {
        char expected[64];
        snprintf(expected, sizeof expected, "%d %s", cases[index].request, cases[index].rest);
        OK(pentad_eval(context, cases[index].language, cases[index].script, NULL));
        check(strcmp(seen, expected) == 0, seen, cases[index].script, (int)index);
    }
    CHECK(gives(PENTAD_SEL, "it.next(2.0)", "3"));
    CHECK(pentad_eval(context, PENTAD_SEL, "it.next(2.5)", NULL) == PENTAD_ERROR_TYPE);
    CHECK(pentad_eval(context, PENTAD_SEL, "it.next()", NULL) == PENTAD_ERROR_ARGUMENTS);
    OK(pentad_context_set(context, "name", pentad_sized_text("go\0away", 7)));
    CHECK(gives(PENTAD_FSCRIPT, "exec(name, \"\")", "false"));

    OK(pentad_eval(context, PENTAD_SEL, "echo(it)", &object));
    CHECK(pentad_object_data(object, "spy") == seen && pentad_object_data(object, "lamp") == NULL);
    pentad_value_free(&object);
}

static uint64_t give_number(void *data) { return *(uint64_t *)data; }

static pentad_status advance_clock(uint64_t microseconds, void *data) {
    *(uint64_t *)data += microseconds;
    return PENTAD_OK;
}

static pentad_status nap(pentad_call *call, void *data) {
    (void)data;
    return pentad_call_sleep(call, 1000);
}

static pentad_status refuse_output(const char *text, size_t length, void *data) {
    (void)text, (void)length, (void)data;
    return pentad_fail(-28, "the disk is full");
}

static void services(void) {
    static uint64_t now = 5000000;
    OK(pentad_engine_clock(own, give_number, &now, NULL));
    OK(pentad_engine_random(own, give_number, &now, NULL));
    OK(pentad_engine_on_sleep(own, advance_clock, &now, NULL));
    OK(pentad_engine_function(own, "nap", nap, NULL, NULL));
    OK(pentad_engine_utc_offset(own, 7200));
    CHECK(gives(PENTAD_FSCRIPT2, "sleep_ms(20); nap(); time_now_ms()", "5021"));
    CHECK(gives(PENTAD_FSCRIPT2, "var date = date_time_create(); date.hour", "2"));
    CHECK(gives(PENTAD_FSCRIPT2, "random() == random()", "true"));
    OK(pentad_engine_on_output(own, refuse_output, NULL, NULL));
    CHECK(pentad_eval(context, PENTAD_FSCRIPT, "print(1)", NULL) == -28);
}

static void sources(void) {
    pentad_source *source, *unpacked;
    pentad_script *script;
    pentad_value value, file;
    pentad_language language;
    OK(pentad_language_parse("fscript2", &language));
    OK(pentad_source_new(language, "answer.fs", "6*7 // why not", PENTAD_TERMINATED, &source));
    OK(pentad_format(engine, source, &value));
    CHECK(was(&value, "\"6 * 7 // why not\\n\""));
    OK(pentad_strip_comments(engine, source, &value));
    CHECK(was(&value, "\"6 * 7\\n\""));
    CHECK(pentad_to_eve_json(engine, source, &value) == PENTAD_ERROR_USAGE);
    OK(pentad_context_pack(context, source, &file));
    OK(pentad_source_unpack(engine, "answer.pbc", file.as.bytes.data, file.as.bytes.length, &unpacked));
    OK(pentad_source_text(unpacked, &value));
    CHECK(was(&value, "\"6 * 7\\n\""));
    CHECK(pentad_load(engine, file.as.bytes.data, file.as.bytes.length - 1, &script) == PENTAD_ERROR_FORMAT);
    pentad_source_free(source), pentad_source_free(unpacked);

    char path[] = "/tmp/pentad-\xe9-XXXXXX";
    int descriptor = mkstemp(path);
    CHECK(write(descriptor, file.as.bytes.data, file.as.bytes.length) > 0 && close(descriptor) == 0);
    pentad_value_free(&file);
    OK(pentad_compile_file(engine, PENTAD_BY_EXTENSION, path, &script));
    CHECK(unlink(path) == 0 && pentad_source_read(engine, PENTAD_SEL, path, &source) == PENTAD_ERROR_FILE);
    OK(pentad_script_code_section(script, &file));
    pentad_script_free(script);
    OK(pentad_load(engine, file.as.bytes.data, file.as.bytes.length, &script));
    pentad_value_free(&file);
    OK(pentad_script_language(script, &language));
    OK(pentad_script_disassemble(script, &value));
    CHECK(language == PENTAD_FSCRIPT2 && value.as.text.length > 0);
    pentad_value_free(&value);
    OK(pentad_run(context, script, &value));
    CHECK(was(&value, "42.0"));
    pentad_script_free(script);

    const char *names[] = {"eve", "sel", "pyi", "fscript", "fscript2", "template"};
    const pentad_language all[] = {
        PENTAD_EVE, PENTAD_SEL, PENTAD_PYI, PENTAD_FSCRIPT, PENTAD_FSCRIPT2, PENTAD_TEMPLATE};
    for (size_t index = 0; index < 6; index++) {
        CHECK(!pentad_language_parse(names[index], &language) && language == all[index]);
    }
}

static void slices_and_limits(void) {
    pentad_script *script;
    pentad_position position;
    pentad_value result;
    pentad_status status;
    uint64_t limit;
    OK(pentad_compile(engine, PENTAD_FSCRIPT2, "\nrepeat_times(5000) { n = 1 }\n'done'", &script));
    OK(pentad_start(context, script));
    pentad_script_free(script);
    CHECK(pentad_resume(context, 100, &result) == PENTAD_PAUSED);
    CHECK(pentad_context_position(context, &position) && position.line == 2);
    while ((status = pentad_resume(context, 100, &result)) == PENTAD_PAUSED) continue;
    CHECK(status == PENTAD_OK && was(&result, "\"done\"") && !pentad_context_position(context, &position));

    OK(pentad_interrupt(context));
    OK(pentad_clear_interrupt(context));
    OK(pentad_engine_set_limit(own, PENTAD_LIMIT_MEMORY, 100000));
    OK(pentad_engine_set_limit(own, PENTAD_LIMIT_CALLS, 20));
    CHECK(!pentad_engine_limit(own, PENTAD_LIMIT_CALLS, &limit) && limit == 20);
    CHECK(!pentad_engine_limit(engine, PENTAD_LIMIT_CALLS, &limit) && limit == 10000);
    CHECK(pentad_eval(context, PENTAD_SEL, "all_of_it * 1", NULL) == PENTAD_ERROR_UNKNOWN_VARIABLE);
    CHECK(strcmp(pentad_error_subject(pentad_last_error()), "all_of_it") == 0);
    CHECK(pentad_eval(context, PENTAD_SEL, "first * 100000", NULL) == PENTAD_ERROR_LIMIT_MEMORY);
    CHECK(pentad_eval(context, PENTAD_FSCRIPT2, "function f() { f() }\nf()", NULL) == PENTAD_ERROR_LIMIT_CALLS);
    CHECK(pentad_error_position(pentad_last_error(), 1, &position) && position.offset == 15);
    CHECK(!pentad_error_position(pentad_last_error(), 100, &position));
}

static void *run_shared(void *script) {
    pentad_context *mine;
    pentad_value result;
    CHECK(pentad_last_error() == NULL);
    OK(pentad_context_new(engine, &mine));
    OK(pentad_run(mine, script, &result));
    CHECK(is_int(result, 1000) && pentad_run(mine, NULL, NULL) == PENTAD_ERROR_NULL);
    pentad_context_free(mine);
    return NULL;
}

static void *run_into_running_context(void *unused) {
    CHECK(pentad_context_clear(context) == PENTAD_ERROR_BUSY);
    OK(pentad_interrupt(context));
    return unused;
}

static pentad_status wait_for_thread(pentad_call *call, void *data) {
    pthread_t thread;
    (void)call;
    return pthread_create(&thread, NULL, run_into_running_context, data) || pthread_join(thread, NULL) ? -1 : PENTAD_OK;
}

static void threads(void) {
    pthread_t workers[4];
    pentad_script *script;
    OK(pentad_compile(engine, PENTAD_FSCRIPT2, "n = 0; repeat_times(1000) { n = n + 1 } n", &script));
    for (size_t index = 0; index < 4; index++) CHECK(pthread_create(&workers[index], NULL, run_shared, script) == 0);
    for (size_t index = 0; index < 4; index++) CHECK(pthread_join(workers[index], NULL) == 0);
    pentad_script_free(script);

    OK(pentad_engine_function(own, "wait", wait_for_thread, NULL, NULL));
    CHECK(pentad_eval(context, PENTAD_FSCRIPT2, "wait(); while (true) {}", NULL) == PENTAD_ERROR_INTERRUPTED);
}

/* A script's lines come between the host's, also when the output is a file and so is buffered. */
static void default_output(void) {
    char written[32] = "";
    FILE *file = tmpfile();
    CHECK(file != NULL && dup2(fileno(file), STDOUT_FILENO) >= 0);
    printf("before ");
    OK(pentad_eval(context, PENTAD_FSCRIPT, "print(1)", NULL));
    printf("after");
    CHECK(fflush(stdout) == 0 && pread(fileno(file), written, sizeof written - 1, 0) > 0 && fclose(file) == 0);
    CHECK(strcmp(written, "before 1 \nafter") == 0);
}

int main(void) {
    CHECK(strchr(pentad_library_version(), '.') != NULL);
    engine = pentad_engine_new();
    OK(pentad_context_new(engine, &context));
    own = pentad_context_engine(context);
    default_output();
    values();
    variables();
    objects();
    services();
    sources();
    threads();
    slices_and_limits();
    pentad_context_free(context);
    pentad_engine_free(engine);
    return 0;
}
