/* How the examples check their own results. */

#ifndef CHECK_H
#define CHECK_H

#include <pentad.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Ends the program unless the condition holds. */
#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)

/* Ends the program unless the call succeeds. */
#define OK(call) CHECK((call) == PENTAD_OK)

/* Returns a failed call's status, as a callback does to pass the error on to the script. */
#define TRY(call)                                                                                                      \
    do {                                                                                                               \
        pentad_status tried = (call);                                                                                  \
        if (tried != PENTAD_OK) return tried;                                                                          \
    } while (0)

static inline void check(bool holds, const char *condition, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
    if (pentad_last_error()) fprintf(stderr, "last %s\n", pentad_error_report(pentad_last_error(), false));
    exit(EXIT_FAILURE);
}

static inline bool is_text(pentad_value value, const char *text) {
    return value.type == PENTAD_TEXT && value.as.text.length == strlen(text) && strcmp(value.as.text.data, text) == 0;
}

static inline bool is_int(pentad_value value, int64_t integer) {
    return value.type == PENTAD_INT && value.as.integer == integer;
}

#endif
