/* sel: an expression compiled once and run many times, lists and maps in both directions, and errors. */

#include "check.h"

static void run_many_times(const pentad_engine *engine, pentad_context *context) {
    const double readings[] = {18.5, 23.0, 20.0, 31.5};
    int warm = 0;
    OK(pentad_context_set(context, "mode", pentad_text("home")));

    pentad_script *rule;
    pentad_variable temp;
    OK(pentad_compile(engine, PENTAD_SEL, "temp > 20 && mode != 'away'", &rule));
    OK(pentad_context_variable(context, "temp", &temp));
    for (size_t index = 0; index < 4; index++) {
        pentad_value result;
        OK(pentad_context_bind(context, temp, pentad_float(readings[index])));
        OK(pentad_run(context, rule, &result));
        warm += result.type == PENTAD_BOOL && result.as.boolean;
        pentad_value_free(&result);
    }
    pentad_script_free(rule);
    CHECK(warm == 2);
}

static void pass_data(const pentad_engine *engine, pentad_context *context) {
    pentad_value scores[] = {pentad_int(3), pentad_float(4.5)};
    pentad_entry user[] = {{pentad_text("name"), pentad_text("Ada")}, {pentad_text("scores"), pentad_list(scores, 2)}};
    OK(pentad_context_set(context, "user", pentad_map(user, 2)));

    pentad_value result;
    OK(pentad_eval(context, PENTAD_SEL, "user.scores * 2", &result));
    CHECK(result.type == PENTAD_LIST && result.as.list.count == 4 && result.as.list.items[3].as.number == 4.5);
    pentad_value_free(&result);

    pentad_value settings;
    OK(pentad_parse_json(engine, "{\"unit\": \"bar\", \"most\": 8}", PENTAD_TERMINATED, &settings));
    CHECK(is_text(*pentad_map_find(settings, "unit"), "bar") && pentad_map_find(settings, "least") == NULL);
    pentad_value_free(&settings);
}

static void look_at_an_error(pentad_context *context) {
    OK(pentad_context_set(context, "pressure", pentad_float(2.5)));
    CHECK(pentad_eval(context, PENTAD_SEL, "2 * presure", NULL) == PENTAD_ERROR_UNKNOWN_VARIABLE);

    const pentad_error *error = pentad_last_error();
    pentad_position position;
    CHECK(pentad_error_position(error, 0, &position) && position.line == 1 && position.column == 5);
    CHECK(strcmp(pentad_error_help(error), "did you mean `pressure`?") == 0);
}

int main(void) {
    pentad_engine *engine = pentad_engine_new();
    pentad_context *context;
    OK(pentad_context_new(engine, &context));
    run_many_times(engine, context);
    pass_data(engine, context);
    look_at_an_error(context);
    pentad_context_free(context);
    pentad_engine_free(engine);
    return 0;
}
