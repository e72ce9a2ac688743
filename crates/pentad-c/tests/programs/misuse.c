/* A host's mistakes give statuses: null, bad UTF-8, wrong constants, re-entry. User data is destroyed exactly once. */

#include "../../examples/check.h"

#define REFUSED(call, status) CHECK((call) == PENTAD_ERROR_##status && last_status() == PENTAD_ERROR_##status)

static pentad_engine *engine;
static pentad_context *context;
static pentad_script *script;
static int destroyed;

static pentad_status last_status(void) { return pentad_error_status(pentad_last_error()); }

static void count_destruction(void *data) { ++*(int *)data; }

static pentad_status give_status(pentad_call *call, void *data) {
    int64_t status;
    (void)data;
    TRY(pentad_call_int(call, 0, &status));
    return (pentad_status)status;
}

static pentad_status answer_nothing(pentad_call *call, pentad_request request, void *data) {
    (void)call, (void)request, (void)data;
    return PENTAD_OK;
}

static void nulls(void) {
    pentad_value value = pentad_int(1);
    pentad_script *made = script;
    pentad_position position;
    REFUSED(pentad_compile(NULL, PENTAD_SEL, "1", &made), NULL);
    CHECK(made == NULL && strcmp(pentad_error_text(pentad_last_error()), "`engine` is null") == 0);
    REFUSED(pentad_compile(engine, PENTAD_SEL, NULL, &made), NULL);
    REFUSED(pentad_compile(engine, PENTAD_SEL, "1", NULL), NULL);
    REFUSED(pentad_compile_file(engine, PENTAD_SEL, NULL, &made), NULL);
    REFUSED(pentad_compile_source(engine, NULL, &made), NULL);
    REFUSED(pentad_load(engine, NULL, 8, &made), NULL);
    REFUSED(pentad_load(engine, NULL, 0, &made), FORMAT);
    REFUSED(pentad_run(NULL, script, &value), NULL);
    CHECK(value.type == PENTAD_NONE);
    REFUSED(pentad_run(context, NULL, NULL), NULL);
    REFUSED(pentad_resume(NULL, 1, NULL), NULL);
    REFUSED(pentad_interrupt(NULL), NULL);
    REFUSED(pentad_context_new(engine, NULL), NULL);
    REFUSED(pentad_context_set(context, NULL, value), NULL);
    REFUSED(pentad_context_set(context, "x", pentad_text(NULL)), NULL);
    REFUSED(pentad_context_set(context, "x", pentad_list(NULL, 1)), NULL);
    REFUSED(pentad_context_set(context, "x", pentad_map(NULL, 1)), NULL);
    OK(pentad_context_set(context, "x", pentad_list(NULL, 0)));
    REFUSED(pentad_return(NULL, value), NULL);
    REFUSED(pentad_fail(PENTAD_ERROR_HOST, NULL), NULL);
    CHECK(!pentad_call_name(NULL) && !pentad_call_count(NULL) && !pentad_call_context_data(NULL));
    CHECK(!pentad_context_engine(NULL) && !pentad_map_find(value, NULL) && !pentad_object_data(value, NULL));
    CHECK(!*pentad_error_text(NULL) && !pentad_error_position(NULL, 0, &position) && !pentad_call_position(NULL, NULL));
    REFUSED(pentad_check(engine, NULL, NULL), NULL);
    CHECK(pentad_analysis_has_errors(NULL) && !pentad_analysis_problem(NULL, 0));
    OK(pentad_engine_free(NULL));
    OK(pentad_context_free(NULL));
    pentad_script_free(NULL), pentad_source_free(NULL), pentad_value_free(NULL);
}

static void wrong_arguments(void) {
    pentad_value value = pentad_int(1), list;
    pentad_context *other;
    pentad_variable variable, again;
    const pentad_type types[] = {PENTAD_OBJECT};
    REFUSED(pentad_context_set(context, "\xff", value), UTF8);
    REFUSED(pentad_context_set(context, "x", pentad_text("caf\xe9")), UTF8);
    REFUSED(pentad_eval(context, PENTAD_SEL, "'\xc3'", NULL), UTF8);
    REFUSED(pentad_parse_json(engine, "\"\xff\"", 3, &value), UTF8);
    REFUSED(pentad_eval(context, 77, "1", NULL), USAGE);
    REFUSED(pentad_eval(context, PENTAD_BY_EXTENSION, "1", NULL), USAGE);
    REFUSED(pentad_engine_set_limit(engine, 0, 1), USAGE);
    REFUSED(pentad_engine_command(engine, "c", types, 1, give_status, NULL, NULL), USAGE);
    REFUSED(pentad_engine_declare_variable(engine, "x", PENTAD_INT | PENTAD_TEXT), USAGE);
    REFUSED(pentad_engine_encoding(engine, "morse"), USAGE);
    REFUSED(pentad_engine_free(pentad_context_engine(context)), USAGE);
    REFUSED(pentad_context_set_object(context, value), USAGE);
    REFUSED(pentad_context_set(context, "x", pentad_list(&value, SIZE_MAX)), USAGE);
    REFUSED(pentad_resume(context, 1, NULL), USAGE);
    REFUSED(pentad_context_get(context, "missing", &value), UNKNOWN_VARIABLE);
    value.type = 3;
    REFUSED(pentad_context_set(context, "x", value), USAGE);
    list = pentad_list(&list, 1);
    REFUSED(pentad_context_set(context, "x", list), LIMIT_NESTING);

    OK(pentad_context_new(engine, &other));
    OK(pentad_context_variable(other, "x", &variable));
    OK(pentad_context_variable(other, "x", &again));
    CHECK(variable == again);
    OK(pentad_context_variable(context, "x", &again));
    REFUSED(pentad_context_bind(context, variable, pentad_none()), USAGE);
    REFUSED(pentad_context_bind(other, variable + 1, pentad_none()), USAGE);
    REFUSED(pentad_context_bind(other, 0, pentad_none()), USAGE);
    pentad_context_free(other);
}

static pentad_status come_back(pentad_call *call, void *data) {
    (void)data;
    REFUSED(pentad_eval(context, PENTAD_SEL, "1", NULL), BUSY);
    REFUSED(pentad_context_set(context, "x", pentad_none()), BUSY);
    REFUSED(pentad_engine_function(pentad_context_engine(context), "f", come_back, NULL, NULL), BUSY);
    REFUSED(pentad_context_free(context), BUSY);
    OK(pentad_engine_function(engine, "come_back", give_status, NULL, NULL));
    pentad_script_free(script);
    return pentad_return(call, pentad_int(41));
}

static pentad_status recurse(pentad_call *call, void *data) {
    pentad_context *inner;
    (void)call;
    ++*(int *)data;
    TRY(pentad_context_new(engine, &inner));
    pentad_status status = pentad_eval(inner, PENTAD_SEL, "recurse()", NULL);
    pentad_context_free(inner);
    return status;
}

static void re_entry(void) {
    pentad_value result;
    int depth = 0;
    OK(pentad_engine_function(pentad_context_engine(context), "come_back", come_back, NULL, NULL));
    OK(pentad_run(context, script, &result));
    CHECK(is_int(result, 42));

    OK(pentad_engine_function(engine, "recurse", recurse, &depth, NULL));
    CHECK(recurse(NULL, &depth) == PENTAD_ERROR_LIMIT_CALLS && depth == 65);
}

static void statuses_of_callbacks(void) {
    OK(pentad_engine_function(pentad_context_engine(context), "give", give_status, NULL, NULL));
    CHECK(pentad_eval(context, PENTAD_FSCRIPT2, "\ngive(-7)", NULL) == -7);
    CHECK(strcmp(pentad_error_text(pentad_last_error()), "script:2:1: `give` failed with status -7") == 0);
    /* The error before a callback is not taken for the callback's own, and outlives one that succeeds. */
    CHECK(pentad_fail(-7, "earlier") == -7);
    const char *earlier = pentad_error_message(pentad_last_error());
    OK(pentad_eval(context, PENTAD_SEL, "give(0)", NULL));
    CHECK(strcmp(earlier, "earlier") == 0);
    CHECK(pentad_eval(context, PENTAD_SEL, "give(-7)", NULL) == -7);
    CHECK(strstr(pentad_error_message(pentad_last_error()), "give") != NULL);
    REFUSED(pentad_eval(context, PENTAD_SEL, "give(1)", NULL), HOST);
    REFUSED(pentad_eval(context, PENTAD_SEL, "give(2)", NULL), CANNOT_SUSPEND);
    REFUSED(pentad_fail(PENTAD_OK, "not a failure"), HOST);
}

static void use_dying_context(void *data) {
    REFUSED(pentad_context_clear(context), BUSY);
    REFUSED(pentad_context_free(context), BUSY);
    count_destruction(data);
}

static void use_changing_engine(void *data) {
    REFUSED(pentad_engine_match_cron(engine), BUSY);
    count_destruction(data);
}

static void destructors(void) {
    pentad_value object;
    REFUSED(pentad_engine_function(NULL, "f", give_status, &destroyed, count_destruction), NULL);
    REFUSED(pentad_engine_function(engine, "\xff", give_status, &destroyed, count_destruction), UTF8);
    REFUSED(pentad_engine_on_output(engine, NULL, &destroyed, count_destruction), NULL);
    REFUSED(pentad_object_new("thing", answer_nothing, &destroyed, count_destruction, NULL), NULL);
    REFUSED(pentad_context_set_data(NULL, &destroyed, count_destruction), NULL);
    CHECK(destroyed == 5);

    destroyed = 0;
    OK(pentad_engine_function(engine, "f", give_status, &destroyed, use_changing_engine));
    OK(pentad_engine_function(engine, "f", give_status, &destroyed, count_destruction));
    CHECK(destroyed == 1);

    OK(pentad_context_new(engine, &context));
    OK(pentad_engine_free(engine));
    OK(pentad_object_new("thing", answer_nothing, &destroyed, count_destruction, &object));
    OK(pentad_context_set(context, "thing", object));
    pentad_value_free(&object);
    OK(pentad_context_collect_garbage(context));
    OK(pentad_eval(context, PENTAD_SEL, "f(0)", NULL));
    CHECK(destroyed == 1);
    OK(pentad_context_remove(context, "thing"));
    OK(pentad_context_collect_garbage(context));
    CHECK(destroyed == 2);

    OK(pentad_context_set_data(context, &destroyed, use_dying_context));
    OK(pentad_context_free(context));
    CHECK(destroyed == 4);
}

int main(void) {
    CHECK(pentad_last_error() == NULL);
    engine = pentad_engine_new();
    OK(pentad_context_new(engine, &context));
    OK(pentad_compile(engine, PENTAD_SEL, "come_back() + 1", &script));
    nulls();
    wrong_arguments();
    re_entry();
    statuses_of_callbacks();
    OK(pentad_context_free(context));
    destructors();
    return 0;
}
