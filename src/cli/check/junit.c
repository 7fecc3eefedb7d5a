// The results as JUnit XML, in the form that Jenkins, GitLab and GitHub's actions read.
#include "cli/check/files.h"
#include "cli/check/run.h"
#include "cli/paths.h"

#include <string.h>

// Fit for an attribute too. XML 1.0 cannot hold most control characters, U+FFFE or U+FFFF, even as
// references.
static void write_text(FILE *xml, const char *text) {
    while (*text != '\0') {
        char utf8[5];
        take_character(&text, utf8);
        if (strchr("&<>\"'\t\n\r", utf8[0]) != NULL) {
            (void)fprintf(xml, "&#%d;", utf8[0]);
        } else {
            const bool banned = strcmp(utf8, "\xEF\xBF\xBE") == 0 || strcmp(utf8, "\xEF\xBF\xBF") == 0;
            print_safely(xml, banned ? "?" : utf8);
        }
    }
}

// Writes nothing if `text` is NULL.
static void write_between(FILE *xml, const char *before, const char *text, const char *after) {
    if (text != NULL) {
        (void)fputs(before, xml);
        write_text(xml, text);
        (void)fputs(after, xml);
    }
}

static void write_case(FILE *xml, const char *suite, const case_result *result) {
    write_between(xml, "    <testcase name=\"", result->of->name, "\"");
    write_between(xml, " classname=\"", suite, "\"");
    (void)fprintf(xml, " time=\"%.3f\">\n", result->seconds);
    if (result->status != CASE_PASSED && result->status != CASE_UPDATED) {
        const char *tag = result->status == CASE_ERROR ? "error" : "failure";
        (void)fprintf(xml, "      <%s type=\"%s\"", tag, STATUS_NAMES[result->status]);
        write_between(xml, " message=\"", result->message, "\">");
        write_text(xml, result->message); // some servers show only this
        (void)fprintf(xml, "</%s>\n", tag);
    }
    write_between(xml, "      <system-out>input: ", result->of->input, "\n");
    write_between(xml, "reference: ", result->of->reference, "\n");
    write_between(xml, "updated: ", result->status == CASE_UPDATED ? result->message : NULL, "\n");
    for (size_t i = 0; i < result->warnings.count; i++) {
        write_between(xml, "warning: ", result->warnings.items[i], "\n");
    }
    write_between(xml, "[[ATTACHMENT|", result->diff, "]]\n");
    write_between(xml, "[[ATTACHMENT|", result->actual, "]]\n");
    (void)fputs("</system-out>\n    </testcase>\n", xml);
}

static void write_opening(FILE *xml, const char *start, const check_run *run) {
    double seconds = 0;
    for (size_t i = 0; i < run->count; i++) {
        seconds += run->results[i].seconds;
    }
    write_between(xml, start, input_name(run->cases.path), "\"");
    (void)fprintf(xml, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" time=\"%.3f\">\n", run->count,
                  run->totals[CASE_FAILED] + run->totals[CASE_MISSING], run->totals[CASE_ERROR], seconds);
}

bool junit_write(const check_run *run, limn_error *error) {
    file_bytes file = {0};
    FILE *xml = must(open_memstream(&file.data, &file.size));
    (void)fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n", xml);
    write_opening(xml, "<testsuites name=\"", run);
    write_opening(xml, "  <testsuite name=\"", run);
    for (size_t i = 0; i < run->count; i++) {
        write_case(xml, input_name(run->cases.path), &run->results[i]);
    }
    (void)fputs("  </testsuite>\n</testsuites>\n", xml);
    return write_collected(xml, &file, run->options.junit, error);
}
