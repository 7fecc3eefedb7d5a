// limn diff: whether two images differ, where, and by how much.
#include "cli/diff.h"

#include "cli/commands.h"
#include "cli/json.h"
#include "cli/paths.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

bool diff_judge_files(limn_context *context, const limits *allowed, const char *const paths[2],
                      limn_image **picture, judgement *result, limn_error *error) {
    limn_image *images[2];
    const bool ok = limn_image_load_all(context, paths, 2, images, error) &&
                    limits_judge(context, allowed, images[0], images[1], picture, result, error);
    limn_image_destroy(images[0]);
    limn_image_destroy(images[1]);
    return ok;
}

static bool check_output(const diff_options *options, const char *const paths[2], limn_error *error) {
    const bool standard = is_standard_stream(options->output);
    const char *name = standard ? "standard output" : options->output;
    const char *const inputs[] = {paths[0], paths[1], options->allowed.mask};
    for (int32_t i = 0; i < 3 && inputs[i] != NULL; i++) {
        if (is_same_file(standard ? "/dev/stdout" : options->output,
                         is_standard_stream(inputs[i]) ? "/dev/stdin" : inputs[i])) {
            return refuse(error, "%s: will not write over the input %s", name, input_name(inputs[i]));
        }
    }
    if (standard && options->json) {
        return refuse(error, "standard output cannot hold both the picture and --json");
    }
    if (is_terminal(options->output)) {
        return refuse(error, "%s: will not write an image to a terminal", name);
    }
    return limn_file_type_of(options->output, error) != LIMN_FILE_AUTO;
}

static bool print_judgement(const diff_options *options, const judgement *result, limn_error *error) {
    if (options->json) {
        return json_write_report(judgement_as_json(result), "-", error);
    }
    const bool taken = options->output != NULL && is_standard_stream(options->output);
    (void)fprintf(taken ? stderr : stdout, "%s\n", judgement_describe(result).text);
    return true;
}

static int diff_files(limn_context *context, const diff_options *options, const char *const paths[2]) {
    const bool drawing = options->output != NULL;
    limn_image *picture = NULL;
    judgement result;
    limn_error error;
    const bool ok =
        (!drawing || check_output(options, paths, &error)) &&
        diff_judge_files(context, &options->allowed, paths, drawing ? &picture : NULL, &result, &error) &&
        (picture == NULL || limn_image_save(picture, options->output, NULL, &error)) &&
        print_judgement(options, &result, &error);
    limn_image_destroy(picture);
    if (!ok) {
        return report_error(NULL, &error);
    }
    if (drawing && result.verdict == VERDICT_DIFFERENT_SIZES) {
        report_warning(NULL, "no picture is written, since the sizes differ");
    }
    return judgement_passes(&result) ? EXIT_DONE : EXIT_DIFFERENT;
}

static bool check_operands(const arguments *line, limn_error *error) {
    if (line->count != 2) {
        return refuse(error, "diff takes two images or two folders, but was given %d; try 'limn diff --help'",
                      line->count);
    }
    if (is_standard_stream(line->words[0]) && is_standard_stream(line->words[1])) {
        return refuse(error, "only one of the images can come from standard input");
    }
    if (is_folder(line->words[0]) == is_folder(line->words[1])) {
        return true;
    }
    const char *other = line->words[is_folder(line->words[0]) ? 1 : 0];
    return is_standard_stream(other) || access(other, F_OK) == 0
               ? refuse(error, "%s: not a folder; give two images or two folders", input_name(other))
               : refuse(error, "%s: cannot open: %s", other, strerror(errno));
}

static const option DIFF_OPTIONS[] = {
    {"output", "FILE", parse_text, offsetof(diff_options, output), .letter = 'o',
     .help = "write a picture of where and how much they differ;\nfor two folders, a folder of pictures"},
    {"json", NULL, parse_switch, offsetof(diff_options, json), .help = "print JSON"},
    {"threads", "N", parse_integer, offsetof(diff_options, context.threads), .low = 1,
     .high = LIMN_MAX_THREADS, .help = "never changes a result (default every usable core)"},
    {.more = LIMIT_OPTIONS},
};

static int run_diff(arguments *line) {
    diff_options options = {0};
    limn_error error;
    if (!options_parse(DIFF_OPTIONS, line, &options, &error)) {
        return report_error(NULL, &error);
    }
    if (line->help) {
        return command_print_help(&DIFF_COMMAND);
    }
    const bool valid = limits_check(&options.allowed, &error) && check_operands(line, &error);
    limn_context *context = valid ? limn_context_create(&options.context, &error) : NULL;
    if (context == NULL) {
        return report_error(NULL, &error);
    }
    const char *const paths[] = {line->words[0], line->words[1]};
    const int status = (is_folder(paths[0]) ? diff_folders : diff_files)(context, &options, paths);
    limn_context_destroy(context);
    return status;
}

const command DIFF_COMMAND = {
    .name = "diff",
    .operands = "A B",
    .summary = "Compare two images or two folders; exit with 1 if they differ",
    .examples = "  limn diff expected.png actual.png -o changes.png\n"
                "  limn diff a.png b.png --metric pixelmatch --max-pixels 0.1%\n"
                "  limn diff a.png b.jpg --max-flip-mean 0.05 --json\n"
                "  limn diff before/ after/ --ignore 0,0,200,40 -o changes/\n"
                "  limn render model.glb -o - | limn diff expected.png -\n",
    .options = DIFF_OPTIONS,
    .run = run_diff,
};
