// The results as lines for people, and as JSON for --json and the HTML report.
#include "cli/check/run.h"
#include "cli/json.h"
#include "cli/paths.h"

#include <string.h>

const char *const STATUS_NAMES[CASE_STATUSES] = {[CASE_PASSED] = "passed",
                                                 [CASE_UPDATED] = "updated",
                                                 [CASE_FAILED] = "failed",
                                                 [CASE_MISSING] = "missing",
                                                 [CASE_ERROR] = "error"};

static bool prints_text(const check_run *run) {
    return !run->options.json && (run->options.junit == NULL || !is_standard_stream(run->options.junit));
}

static void print_line(const char *label, const char *text) {
    printf("%-8s ", label);
    print_safely(stdout, text);
    (void)putchar('\n');
    (void)fflush(stdout); // in step with standard error, and as each case ends
}

void result_print(const check_run *run, const case_result *result) {
    const bool plain = strcmp(result->message, "same") == 0 || result->status == CASE_ERROR;
    if (prints_text(run)) {
        print_line(STATUS_NAMES[result->status],
                   plain ? result->of->name
                         : pool_format(run->memory, "%s: %s", result->of->name, result->message));
    }
    if (result->status == CASE_ERROR) {
        limn_error error;
        describe_error(&error, "%s", result->message);
        (void)report_error(result->of->name, &error);
    }
}

void results_print_summary(const check_run *run) {
    if (!prints_text(run)) {
        return;
    }
    for (size_t i = 0; i < run->unused.count; i++) {
        print_line("unused", run->unused.items[i]);
    }
    printf("%zu case%s", run->count, run->count == 1 ? "" : "s");
    const char *separator = ": ";
    for (int32_t status = 0; status < CASE_STATUSES; status++) {
        if (run->totals[status] > 0) {
            printf("%s%zu %s%s", separator, run->totals[status], STATUS_NAMES[status],
                   status == CASE_ERROR && run->totals[status] > 1 ? "s" : "");
            separator = ", ";
        }
    }
    (void)putchar('\n');
    if (run->totals[CASE_FAILED] + run->totals[CASE_MISSING] > 0) {
        print_safely(stdout,
                     pool_format(run->memory, "The new pictures are in %s; if they are right, add --accept.",
                                 run->options.output));
        (void)putchar('\n');
    }
    (void)fflush(stdout);
}

static json_t *text_or_null(const char *text) {
    return text != NULL ? json_from_text(text) : json_null();
}

static json_t *strings_as_json(const strings *list) {
    json_t *array = must(json_array());
    for (size_t i = 0; i < list->count; i++) {
        (void)json_array_append_new(array, must(json_from_text(list->items[i])));
    }
    return array;
}

static json_t *result_as_json(const case_result *result, bool with_pictures) {
    const check_case *of = result->of;
    json_t *object = must(
        json_pack("{so ss so so so so so so so so sO*}", "name", json_from_text(of->name), "status",
                  STATUS_NAMES[result->status], "message", json_from_text(result->message), "input",
                  json_from_text(of->input), "flags", json_from_text(of->flags_text), "limits",
                  json_from_text(of->limits_text), "reference", text_or_null(of->reference), "actual",
                  text_or_null(result->actual), "diff", text_or_null(result->diff), "warnings",
                  strings_as_json(&result->warnings), "pictures", with_pictures ? result->pictures : NULL));
    (void)json_object_set_new(object, "comparison",
                              result->compared ? must(judgement_as_json(&result->judged)) : json_null());
    return object;
}

json_t *results_as_json(const check_run *run, bool with_pictures) {
    json_t *counts = must(json_object());
    for (int32_t status = 0; status < CASE_STATUSES; status++) {
        (void)json_object_set_new(counts, STATUS_NAMES[status],
                                  must(json_integer((json_int_t)run->totals[status])));
    }
    json_t *list = must(json_array());
    for (size_t i = 0; i < run->count; i++) {
        (void)json_array_append_new(list, result_as_json(&run->results[i], with_pictures));
    }
    const bool passed = run->totals[CASE_PASSED] + run->totals[CASE_UPDATED] == run->count;
    return must(json_pack("{ss so sb so so so}", "limn", limn_version(), "manifest",
                          json_from_text(input_name(run->cases.path)), "passed", passed, "counts", counts,
                          "cases", list, "unused", strings_as_json(&run->unused)));
}
