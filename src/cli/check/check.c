// limn check: draws the cases of a manifest and compares each with its reference picture.
#include "cli/check/files.h"
#include "cli/check/run.h"
#include "cli/commands.h"
#include "cli/json.h"
#include "cli/paths.h"
#include "cli/pattern.h"

#include <fnmatch.h>
#include <string.h>
#include <unistd.h>

#define FIELD(name) offsetof(check_options, name)

static const option CHECK_OPTIONS[] = {
    {"update", NULL, parse_switch, FIELD(update),
     .help = "write the reference of each case that does not pass"},
    {"accept", NULL, parse_switch, FIELD(accept),
     .help = "draw nothing; take the last run's actual pictures as\nthe new references"},
    {"output", "DIR", parse_text, FIELD(output), .letter = 'o',
     .help = "for actual and diff pictures (default NAME.results\nbeside the manifest NAME.json)"},
    {"report", "DIR", parse_text, FIELD(report),
     .help = "write DIR/index.html, a page that needs no other file"},
    {"junit", "FILE", parse_text, FIELD(junit), .help = "write the results as JUnit XML"},
    {"json", NULL, parse_switch, FIELD(json), .help = "print the results as JSON"},
    {"threads", "N", parse_integer, FIELD(threads), .low = 1, .high = LIMN_MAX_THREADS,
     .help = "never changes a pixel (default every usable core)"},
    {"confine", "DIR", parse_folder, FIELD(confine), .help = "let the inputs read no file outside DIR"},
    {0},
};

static bool check_usage(const arguments *line, const check_options *options, limn_error *error) {
    if (line->count == 0) {
        return refuse(error, "check needs a manifest; try 'limn check --help'");
    }
    if (options->accept && options->update) {
        return refuse(error, "--update draws again and --accept does not; give only one");
    }
    if (options->json && options->junit != NULL && is_standard_stream(options->junit)) {
        return refuse(error, "--json and --junit - would both write to standard output");
    }
    return true;
}

static bool filter_matches(const char *filter, const check_case *candidate) {
    return strcmp(filter, candidate->name) == 0 || strcmp(filter, candidate->family) == 0 ||
           fnmatch(filter, candidate->name, 0) == 0;
}

static bool check_filter(const manifest *cases, const char *filter, limn_error *error) {
    limn_suggestion best = {.word = filter};
    for (const check_case *each = cases->first; each != NULL; each = each->next) {
        if (filter_matches(filter, each)) {
            return true;
        }
        limn_suggest(&best, each->family, strlen(each->family));
        limn_suggest(&best, each->name, strlen(each->name));
    }
    const char *file = input_name(cases->path);
    return best.name[0] != '\0'
               ? refuse(error, "%s: no case matches '%s'; did you mean '%s'?", file, filter, best.name)
               : refuse(error, "%s: no case matches '%s'; give a whole name, or a glob such as 'tea*'", file,
                        filter);
}

static bool choose_cases(check_run *run, char *const *filters, int32_t count, limn_error *error) {
    for (int32_t i = 0; i < count; i++) {
        if (!check_filter(&run->cases, filters[i], error)) {
            return false;
        }
    }
    run->results = pool_allocate(run->memory, run->cases.count * sizeof *run->results);
    for (const check_case *each = run->cases.first; each != NULL; each = each->next) {
        bool chosen = count == 0;
        for (int32_t i = 0; i < count; i++) {
            chosen |= filter_matches(filters[i], each);
        }
        if (chosen) {
            run->results[run->count++].of = each;
        }
    }
    return true;
}

// Before the first case, so that a long run does not end in a report that has nowhere to go.
static bool prepare_outputs(check_run *run, limn_error *error) {
    check_options *options = &run->options;
    if (options->output == NULL) {
        const placeholder stem = placeholder_for_input(run->cases.path);
        options->output = path_beside(run->memory, run->cases.path,
                                      pool_format(run->memory, "%.*s.results", (int)stem.length, stem.text));
    }
    if (options->junit != NULL) {
        bool taken = is_same_file(options->junit, run->cases.path);
        for (const check_case *each = run->cases.first; each != NULL; each = each->next) {
            taken |= is_same_file(options->junit, each->input) ||
                     (each->reference != NULL && is_same_file(options->junit, each->reference));
        }
        if (taken) {
            return refuse(error, "%s: will not write over a file that the check reads", options->junit);
        }
    }
    return (options->junit == NULL || make_folders_for(options->junit, error)) &&
           (options->report == NULL || make_folders_for(page_path(run), error));
}

// Leaves only the cases that have an actual picture.
static bool choose_acceptable(check_run *run, limn_error *error) {
    const size_t chosen = run->count;
    run->count = 0;
    for (size_t i = 0; i < chosen; i++) {
        const check_case *of = run->results[i].of;
        if (of->fault == NULL && access(leftover_actual(run, of), F_OK) == 0) {
            run->results[run->count++].of = of;
        }
    }
    return run->count > 0 ||
           refuse(error, "%s: nothing to accept: no run has left an actual picture here for these cases",
                  run->options.output);
}

static void case_accept(check_run *run, case_result *result) {
    limn_error error;
    const bool ok = leftovers_accept(run, result->of, &error);
    result->status = ok ? CASE_UPDATED : CASE_ERROR;
    result->message =
        pool_format(run->memory, ok ? "accepted as %s" : "%s", ok ? result->of->reference : error.message);
}

static int run_cases(check_run *run) {
    for (case_result *result = run->results; result < run->results + run->count; result++) {
        (run->options.accept ? case_accept : case_run)(run, result);
        run->totals[result->status]++;
        result_print(run, result);
    }
    run->unused = manifest_unused_references(&run->cases);
    results_print_summary(run);

    int status = run->totals[CASE_FAILED] + run->totals[CASE_MISSING] > 0 ? EXIT_DIFFERENT : EXIT_DONE;
    limn_error error;
    if (run->options.junit != NULL && !junit_write(run, &error)) {
        status = report_error(NULL, &error);
    }
    if (run->options.report != NULL && !page_write(run, &error)) {
        status = report_error(NULL, &error);
    }
    if (run->options.json && !json_write_report(results_as_json(run, false), "-", &error)) {
        status = report_error(NULL, &error);
    }
    return run->totals[CASE_ERROR] > 0 ? EXIT_ERROR : status;
}

static bool prepare_run(check_run *run, const arguments *line, limn_error *error) {
    const limn_context_desc setup = {.threads = run->options.threads, .warn = case_warn, .warn_user = run};
    run->context = limn_context_create(&setup, error);
    if (run->context == NULL || !manifest_read(run->context, line->words[0], &run->cases, error) ||
        !choose_cases(run, line->words + 1, line->count - 1, error) || !prepare_outputs(run, error)) {
        return false;
    }
    // A run of some cases leaves the pictures of the others, which may yet be accepted.
    return run->options.accept ? choose_acceptable(run, error)
                               : line->count > 1 || leftovers_remove(run, NULL, error);
}

static int run_check(arguments *line) {
    check_run run = {.memory = &run.cases.memory};
    limn_error error;
    if (!options_parse(CHECK_OPTIONS, line, &run.options, &error)) {
        return report_error(NULL, &error);
    }
    if (line->help) {
        return command_print_help(&CHECK_COMMAND);
    }
    const int status = check_usage(line, &run.options, &error) && prepare_run(&run, line, &error)
                           ? run_cases(&run)
                           : report_error(NULL, &error);
    for (size_t i = 0; i < run.count; i++) {
        json_decref(run.results[i].pictures);
    }
    used_files_free(&run.used);
    manifest_free(&run.cases);
    limn_context_destroy(run.context);
    return status;
}

const command CHECK_COMMAND = {
    .name = "check",
    .operands = "MANIFEST [NAME]...",
    .summary = "Draw the cases of a manifest and compare them with their references",
    .examples =
        "  limn check images.json --report report --junit junit.xml\n"
        "  limn check images.json --accept\n"
        "  limn check images.json teapot 'chair-*' --update\n"
        "\nA manifest:\n"
        "  {\"version\": 1,\n"
        "   \"defaults\": {\"flags\": \"--size 320x240\", \"reference\": \"expected/{name}.png\"},\n"
        "   \"cases\": [{\"input\": \"models/*.glb\"},\n"
        "             {\"input\": \"part.obj\", \"flags\": \"--up z\", \"limits\": \"--max-pixels 9\"}]}\n"
        "\nThe exit status is 0 when all pass, 1 when a picture differs or has no\n"
        "reference, and 2 after any error.\n",
    .options = CHECK_OPTIONS,
    .run = run_check,
};
