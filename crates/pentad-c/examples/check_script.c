/* Checks a user's rule against the host's declarations before accepting it, and explains its result. */

#include "check.h"

static void keep_explanation(const char *text, size_t length, void *data) {
    snprintf(data, 512, "%.*s", (int)length, text);
}

int main(void) {
    pentad_engine *engine = pentad_engine_new();
    const char *help = "";

    pentad_source *source;
    pentad_analysis *analysis;
    const pentad_error *problem;
    OK(pentad_engine_declare_variable(engine, "user.age", PENTAD_INT));
    OK(pentad_source_new(PENTAD_SEL, "rule", "user.aeg >= 18", PENTAD_TERMINATED, &source));
    OK(pentad_check(engine, source, &analysis));
    for (size_t index = 0; (problem = pentad_analysis_problem(analysis, index)) != NULL; index++) {
        help = pentad_error_help(problem);
    }
    CHECK(pentad_analysis_has_errors(analysis) && strcmp(help, "did you mean `age`?") == 0);
    pentad_analysis_free(analysis);
    pentad_source_free(source);

    /* Another program can check scripts with the declarations alone. */
    pentad_engine *editor = pentad_engine_new();
    pentad_value file, needs;
    uint64_t steps;
    OK(pentad_engine_export_declarations(engine, &file));
    OK(pentad_engine_import_declarations(editor, "host.toml", file.as.text.data, file.as.text.length));
    OK(pentad_source_new(PENTAD_SEL, "rule", "user.age >= 18", PENTAD_TERMINATED, &source));
    OK(pentad_check(editor, source, &analysis));
    OK(pentad_analysis_needs(analysis, &needs));
    CHECK(!pentad_analysis_has_errors(analysis) && pentad_analysis_step_bound(analysis, &steps) && steps > 0);
    CHECK(needs.as.list.count == 1 && is_text(*pentad_map_find(needs.as.list.items[0], "name"), "user.age"));
    pentad_value_free(&needs);
    pentad_value_free(&file);
    pentad_analysis_free(analysis);
    pentad_source_free(source);
    pentad_engine_free(editor);

    char explanation[512] = "";
    pentad_context *context;
    OK(pentad_engine_on_explain(engine, keep_explanation, explanation, NULL));
    OK(pentad_engine_value(engine, "temp", pentad_int(18)));
    OK(pentad_context_new(engine, &context));
    OK(pentad_eval(context, PENTAD_SEL, "temp > 20 && open", NULL));
    CHECK(strstr(explanation, "skipped") != NULL);

    pentad_context_free(context);
    pentad_engine_free(engine);
    return 0;
}
