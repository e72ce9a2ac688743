/* A template whose includes come from memory. */

#include "check.h"

static const char PROGRAM[] = "{% if software >= v5.10 %}\n"
                              "{% include 'payload' %}\n"
                              "{% endif %}\n";

static pentad_status load(const char *name, const char *from, const char *root, pentad_source **source, void *data) {
    (void)from, (void)root, (void)data;
    if (strcmp(name, "payload") != 0) return PENTAD_ERROR_INCLUDE;
    return pentad_source_new(PENTAD_TEMPLATE, name, "set_target_payload({{ mass }})", PENTAD_TERMINATED, source);
}

int main(void) {
    pentad_engine *engine = pentad_engine_new();
    pentad_context *context;
    pentad_value text;
    OK(pentad_engine_on_include(engine, load, NULL, NULL));
    OK(pentad_context_new(engine, &context));
    OK(pentad_context_set(context, "software", pentad_version(5, 23, 0, 0)));
    OK(pentad_context_set(context, "mass", pentad_float(1.5)));

    OK(pentad_eval(context, PENTAD_TEMPLATE, PROGRAM, &text));
    CHECK(is_text(text, "set_target_payload(1.500000)"));
    pentad_value_free(&text);

    CHECK(pentad_eval(context, PENTAD_TEMPLATE, "{% include 'gripper' %}", NULL) == PENTAD_ERROR_INCLUDE);
    CHECK(strstr(pentad_error_message(pentad_last_error()), "gripper") != NULL);

    pentad_context_free(context);
    pentad_engine_free(engine);
    return 0;
}
