/* The smallest host: one function, one variable, one expression. */

#include <pentad.h>
#include <stdio.h>

static pentad_status fahrenheit(pentad_call *call, void *data) {
    double celsius;
    pentad_status status = pentad_call_float(call, 0, &celsius);
    (void)data;
    return status ? status : pentad_return(call, pentad_float(celsius * 1.8 + 32));
}

int main(void) {
    pentad_engine *engine = pentad_engine_new();
    pentad_context *context = NULL;
    pentad_value result = pentad_none();

    if (pentad_engine_function(engine, "fahrenheit", fahrenheit, NULL, NULL) ||
        pentad_context_new(engine, &context) ||
        pentad_context_set(context, "temp", pentad_int(20)) ||
        pentad_eval(context, PENTAD_SEL, "fahrenheit(temp + 5)", &result)) {
        fprintf(stderr, "%s\n", pentad_error_report(pentad_last_error(), false));
    }
    bool is_right = result.type == PENTAD_FLOAT && result.as.number == 77;

    pentad_value_free(&result);
    pentad_context_free(context);
    pentad_engine_free(engine);
    return is_right ? 0 : 1;
}
