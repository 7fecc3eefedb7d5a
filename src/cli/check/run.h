// One run of `limn check`, and what becomes of each case.
#ifndef CLI_CHECK_RUN_H
#define CLI_CHECK_RUN_H

#include "cli/check/manifest.h"
#include "cli/used_files.h"

typedef struct check_options {
    const char *output, *report, *junit;
    bool update, accept, json;
    int32_t threads;
    const char *confine;
} check_options;

typedef enum case_status {
    CASE_PASSED,
    CASE_UPDATED,
    CASE_FAILED,
    CASE_MISSING, // its reference
    CASE_ERROR,
    CASE_STATUSES,
} case_status;

extern const char *const STATUS_NAMES[CASE_STATUSES];

typedef struct case_result {
    const check_case *of;
    case_status status;
    const char *message;
    strings warnings;
    bool compared;
    judgement judged;
    const char *actual, *diff; // the pictures that were left, or NULL
    json_t *pictures;          // for the report, or NULL
    double seconds;
} case_result;

typedef struct check_run {
    check_options options;
    limn_context *context;
    manifest cases;
    pool *memory;
    case_result *results; // of the cases that the filters chose
    size_t count;
    case_result *current; // whose warnings are being collected
    size_t totals[CASE_STATUSES];
    strings unused;
    used_files used; // by all cases, once that has been needed
    bool knows_used;
} check_run;

// case.c: draws, compares, and leaves pictures or updates the reference.
void case_run(check_run *run, case_result *result);
// Fails if the reference, which is about to be replaced, is the texture or mask of another case.
bool case_check_reference(check_run *run, const check_case *of, limn_error *error);
// A warning hook, with the run as `user`.
void case_warn(void *user, const char *message);

// leftovers.c: the actual and diff pictures in the output folder.
const char *leftover_actual(const check_run *run, const check_case *of);
const char *leftover_diff(const check_run *run, const check_case *of);
// With NULL, those of any case, also of one that is no longer in the manifest.
bool leftovers_remove(const check_run *run, const check_case *of, limn_error *error);
// Makes the actual picture the reference.
bool leftovers_accept(check_run *run, const check_case *of, limn_error *error);

// results.c: as text for people, and as JSON.
void result_print(const check_run *run, const case_result *result);
void results_print_summary(const check_run *run);
json_t *results_as_json(const check_run *run, bool with_pictures);

// junit.c
bool junit_write(const check_run *run, limn_error *error);

// page.c: the HTML report. Adding NULL does nothing.
bool page_add_picture(const check_run *run, case_result *result, const char *role, const limn_image *image,
                      limn_error *error);
bool page_write(const check_run *run, limn_error *error);
const char *page_path(const check_run *run);

#endif
