/* pyi: typed commands, a run in slices from a main loop, limits, and stopping a script from a signal handler. */

#include "check.h"
#include <signal.h>

static const char SEQUENCE[] = "valve 2 True\n"
                               "var level = measure()\n"
                               "valve 2 (level < 40)\n";

static pentad_context *context;

static pentad_status set_valve(pentad_call *call, void *data) {
    bool *valves = data;
    int64_t number;
    TRY(pentad_call_int(call, 0, &number));
    if (number < 0 || number > 3) return pentad_fail(PENTAD_ERROR_INDEX, "the valves are numbered 0 to 3");
    return pentad_call_bool(call, 1, &valves[number]);
}

static pentad_status start_measuring(pentad_call *call, void *data) {
    (void)call, (void)data;
    return PENTAD_SUSPENDED;
}

static void on_signal(int number) {
    (void)number;
    pentad_interrupt(context);
}

static pentad_status press_control_c(pentad_call *call, void *data) {
    (void)call, (void)data;
    return raise(SIGINT) ? PENTAD_ERROR_HOST : PENTAD_OK;
}

int main(void) {
    bool valves[4] = {false};
    pentad_engine *engine = pentad_engine_new();
    const pentad_type types[] = {PENTAD_INT, PENTAD_BOOL};
    OK(pentad_engine_command(engine, "valve", types, 2, set_valve, valves, NULL));
    OK(pentad_engine_function(engine, "measure", start_measuring, NULL, NULL));
    OK(pentad_engine_function(engine, "press", press_control_c, NULL, NULL));
    OK(pentad_context_new(engine, &context));
    CHECK(pentad_eval(context, PENTAD_PYI, "valve 2.0 True", NULL) == PENTAD_ERROR_ARGUMENTS);

    pentad_script *script;
    OK(pentad_compile(engine, PENTAD_PYI, SEQUENCE, &script));
    pentad_status status;
    OK(pentad_start(context, script));
    do {
        status = pentad_resume(context, 1000, NULL);
        if (status == PENTAD_SUSPENDED) {
            CHECK(valves[2]);
            OK(pentad_provide(context, pentad_float(52.5)));
        }
        /* The main loop's other work goes here. */
    } while (status == PENTAD_PAUSED || status == PENTAD_SUSPENDED);
    CHECK(status == PENTAD_OK && !valves[2]);
    pentad_script_free(script);

    signal(SIGINT, on_signal);
    CHECK(pentad_eval(context, PENTAD_FSCRIPT2, "press(); while (true) {}", NULL) == PENTAD_ERROR_INTERRUPTED);

    OK(pentad_engine_set_limit(pentad_context_engine(context), PENTAD_LIMIT_STEPS, 10000));
    CHECK(pentad_eval(context, PENTAD_FSCRIPT2, "while (true) {}", NULL) == PENTAD_ERROR_LIMIT_STEPS);

    pentad_context_free(context);
    pentad_engine_free(engine);
    return 0;
}
