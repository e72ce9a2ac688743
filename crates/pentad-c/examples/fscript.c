/* fscript: global and private functions, commands for `exec`, printing and warnings. */

#include "check.h"

static pentad_status repeat_text(pentad_call *call, void *data) {
    const char *text;
    int64_t times;
    char result[64] = "";
    (void)data;
    TRY(pentad_call_expect(call, 2, 2));
    TRY(pentad_call_text(call, 0, &text, NULL));
    TRY(pentad_call_int(call, 1, &times));
    if (times < 0 || times > 8 || strlen(text) > 7) return pentad_fail(PENTAD_ERROR_VALUE, "that would be too long");
    while (times--) strcat(result, text);
    return pentad_return(call, pentad_text(result));
}

static pentad_status next_ticket(pentad_call *call, void *data) {
    int *counter = data;
    return pentad_return(call, pentad_int(++*counter));
}

static pentad_status answer_lamp(pentad_call *call, pentad_request request, void *data) {
    int64_t *brightness = data;
    const char *name = pentad_call_name(call);
    if (request == PENTAD_REQUEST_FIELD && strcmp(name, "brightness") == 0) {
        return pentad_return(call, pentad_int(*brightness));
    }
    if (request == PENTAD_REQUEST_COMMAND && strcmp(name, "toggle") == 0) {
        *brightness = *brightness ? 0 : 100;
        return pentad_return(call, pentad_bool(true));
    }
    return PENTAD_OK; /* No answer: it has no such member. */
}

static pentad_status keep_line(const char *text, size_t length, void *data) {
    snprintf(data, 64, "%.*s", (int)length, text);
    return PENTAD_OK;
}

static pentad_status be_strict(const pentad_error *warning, void *data) {
    (void)data;
    return pentad_error_status(warning);
}

int main(void) {
    pentad_engine *engine = pentad_engine_new();
    pentad_context *context, *other;
    pentad_value result;
    int *counter = calloc(1, sizeof *counter);
    CHECK(counter != NULL);

    /* For all contexts made from now on. */
    OK(pentad_engine_function(engine, "repeat_text", repeat_text, NULL, NULL));
    OK(pentad_context_new(engine, &context));
    /* For this context alone, which frees the counter in the end. */
    OK(pentad_engine_function(pentad_context_engine(context), "ticket", next_ticket, counter, free));

    char line[64] = "";
    OK(pentad_engine_on_output(pentad_context_engine(context), keep_line, line, NULL));
    OK(pentad_eval(context, PENTAD_FSCRIPT, "print(repeat_text(\"ab\", 2), ticket(), ticket())", NULL));
    CHECK(strcmp(line, "abab 1 2 \n") == 0);

    /* An unknown function and wrong arguments are soft failures, until a handler returns them. */
    OK(pentad_context_new(engine, &other));
    OK(pentad_eval(other, PENTAD_FSCRIPT, "ticket() + repeat_text(1)", &result));
    CHECK(is_int(result, 0));
    OK(pentad_engine_on_warning(pentad_context_engine(other), be_strict, NULL, NULL));
    CHECK(pentad_eval(other, PENTAD_FSCRIPT, "ticket()", NULL) == PENTAD_ERROR_UNKNOWN_FUNCTION);
    CHECK(pentad_eval(context, PENTAD_FSCRIPT, "repeat_text(\"ab\", 99)", NULL) == PENTAD_ERROR_VALUE);
    CHECK(strcmp(pentad_error_text(pentad_last_error()), "script:1:1: that would be too long") == 0);

    int64_t brightness = 0;
    pentad_value lamp;
    OK(pentad_object_new("lamp", answer_lamp, &brightness, NULL, &lamp));
    OK(pentad_context_set_object(context, lamp));
    OK(pentad_context_set(context, "lamp", lamp));
    pentad_value_free(&lamp);
    OK(pentad_eval(context, PENTAD_FSCRIPT2, "exec('toggle', ''); lamp.brightness", &result));
    CHECK(is_int(result, 100));

    pentad_context_free(other);
    pentad_context_free(context);
    pentad_engine_free(engine);
    return 0;
}
