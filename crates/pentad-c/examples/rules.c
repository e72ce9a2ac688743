/* eve: data sources, an operator and actions, and rules that arrive as a compiled file. */

#include "check.h"

static const char RULES[] = "if ($light near 10) { say(\"dusk\") }\n"
                            "if ($currentTime matchCron \"30 6 * * *\") { water(2) }\n";

typedef struct {
    double light;
    char log[128];
} garden;

static pentad_status read_light(pentad_call *call, void *data) {
    return pentad_return(call, pentad_float(((garden *)data)->light));
}

static pentad_status is_near(pentad_call *call, void *data) {
    double left, right;
    (void)data;
    TRY(pentad_call_float(call, 0, &left));
    TRY(pentad_call_float(call, 1, &right));
    return pentad_return(call, pentad_bool(left - right < 5 && right - left < 5));
}

static pentad_status log_action(pentad_call *call, void *data) {
    garden *state = data;
    pentad_value argument, json;
    TRY(pentad_call_argument(call, 0, &argument));
    TRY(pentad_value_to_json(argument, &json));
    size_t used = strlen(state->log);
    snprintf(state->log + used, sizeof state->log - used, "%s(%s) ", pentad_call_name(call), json.as.text.data);
    pentad_value_free(&json);
    return PENTAD_OK;
}

int main(void) {
    garden state = {12, ""};
    pentad_engine *engine = pentad_engine_new();
    OK(pentad_engine_computed(engine, "light", read_light, &state, NULL));
    OK(pentad_engine_operator(engine, "near", is_near, NULL, NULL));
    OK(pentad_engine_on_action(engine, log_action, &state, NULL));
    OK(pentad_engine_match_cron(engine));

    /* The bytes are what `pentad compile` writes to a file. */
    pentad_source *source;
    pentad_value file;
    pentad_script *rules;
    OK(pentad_source_new(PENTAD_EVE, "garden.es", RULES, PENTAD_TERMINATED, &source));
    OK(pentad_pack(engine, source, &file));
    OK(pentad_load(engine, file.as.bytes.data, file.as.bytes.length, &rules));
    pentad_value_free(&file);
    pentad_source_free(source);

    pentad_context *context;
    OK(pentad_context_new(engine, &context));
    OK(pentad_context_set(context, "currentTime", pentad_text("2026-03-01T06:30:00")));
    OK(pentad_run(context, rules, NULL));
    state.light = 80;
    OK(pentad_run(context, rules, NULL));
    CHECK(strcmp(state.log, "say(\"dusk\") water(2) water(2) ") == 0);

    pentad_script_free(rules);
    pentad_context_free(context);
    pentad_engine_free(engine);
    return 0;
}
