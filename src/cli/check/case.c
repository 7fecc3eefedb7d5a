// One case: draw it, compare it with its reference, and keep what a person needs to judge a difference.
#include "cli/check/files.h"
#include "cli/check/run.h"
#include "cli/frame.h"
#include "cli/paths.h"
#include "cli/progress.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

// What a case holds until it ends.
typedef struct case_work {
    check_run *run;
    case_result *result;
    const check_case *of;
    bool reference_in_use; // by the model, as a texture for instance
    limn_scene *scene;
    limn_renderer *renderer;
    const limn_image *drawn, *actual;
    limn_image *reloaded, *expected, *diff;
} case_work;

void case_warn(void *user, const char *message) {
    check_run *run = user;
    report_warning(run->current != NULL ? run->current->of->name : NULL, message);
    if (run->current != NULL) {
        strings_add(run->memory, &run->current->warnings, message);
    }
}

static void note_used_file(void *user, const char *path) {
    case_work *work = user;
    work->reference_in_use |= is_same_file(path, work->of->reference);
}

// A pipe that a manifest names would keep the run waiting for ever.
static bool check_regular(const char *path, limn_error *error) {
    return path == NULL || !is_stream(path) || refuse(error, "%s: is not a regular file", path);
}

static bool draw(case_work *work, limn_error *error) {
    const check_case *of = work->of;
    if (!check_regular(of->input, error) || !check_regular(of->reference, error) ||
        !check_regular(of->allowed.mask, error)) {
        return false;
    }
    const limn_load_desc load = {
        .confine = work->run->options.confine, .uses_file = note_used_file, .uses_file_user = work};
    work->scene = limn_scene_load(work->run->context, of->input, &load, error);
    if (work->scene == NULL) {
        return false;
    }
    note_used_file(work, of->input);
    note_used_file(work, of->allowed.mask != NULL ? of->allowed.mask : "");
    if (work->reference_in_use) {
        return refuse(error, "%s: cannot be the reference, since the case reads it too", of->reference);
    }
    progress meter = progress_begin(1);
    limn_render_desc frame = of->frame;
    frame.progress = progress_hook;
    frame.progress_user = &meter;
    work->renderer = limn_renderer_create(work->run->context, work->scene, error);
    limn_frame_info planned;
    if (work->renderer != NULL && limn_renderer_plan(work->renderer, &frame, &planned, error)) {
        frame.format = frame_format_for(of->type, planned.settings.pass); // which may be the scene's own
        work->drawn = limn_renderer_draw(work->renderer, &frame, error);
    }
    progress_erase();
    if (work->drawn == NULL) {
        return refuse(error, "%s: %s", of->input, error->message);
    }
    const limn_render_stats stats = limn_renderer_stats(work->renderer);
    frame_warn_of_surprises(&frame, work->scene, &stats, case_warn, work->run);
    return true;
}

static bool save(const limn_image *image, const char *path, limn_error *error) {
    return make_folders_for(path, error) && limn_image_save(image, path, NULL, error);
}

// Only PNG keeps all that was drawn. Any other reference is compared with what its type of file would hold.
static bool round_like_reference(case_work *work, limn_error *error) {
    work->actual = work->drawn;
    if (work->of->type != LIMN_FILE_PNG) {
        const char *path = leftover_actual(work->run, work->of);
        work->reloaded =
            save(work->drawn, path, error) ? limn_image_load(work->run->context, path, error) : NULL;
        work->actual = work->reloaded;
        (void)unlink(path);
    }
    return work->actual != NULL;
}

static bool judge(case_work *work, limn_error *error) {
    check_run *run = work->run;
    case_result *result = work->result;
    const char *reference = work->of->reference;
    if (access(reference, F_OK) != 0 && errno == ENOENT) {
        result->status = CASE_MISSING;
        result->message = pool_format(run->memory, "no reference %s", reference);
        return true;
    }
    work->expected = limn_image_load(run->context, reference, error);
    if (work->expected == NULL) {
        // The new picture is still good, and can take a damaged reference's place.
        result->status = CASE_ERROR;
        result->message = pool_format(run->memory, "%s", error->message);
        return error->status != LIMN_ERROR_IO && error->status != LIMN_ERROR_MEMORY;
    }
    result->compared = limits_judge(run->context, &work->of->allowed, work->expected, work->actual,
                                    &work->diff, &result->judged, error);
    result->status = judgement_passes(&result->judged) ? CASE_PASSED : CASE_FAILED;
    result->message = pool_format(run->memory, "%s", judgement_describe(&result->judged).text);
    return result->compared;
}

static bool find_used_files(check_run *run, limn_error *error) {
    const limn_load_desc load = {.confine = run->options.confine};
    const char *last = ""; // the variants of an input follow one another
    bool ok = true;
    for (const check_case *of = run->cases.first; ok && of != NULL; of = of->next) {
        ok = used_files_note(&run->used, of->allowed.mask, of->name, error);
        if (ok && of->input != NULL && strcmp(of->input, last) != 0) {
            last = of->input;
            ok = used_files_add(&run->used, last, load, run->options.threads, error);
        }
    }
    return ok;
}

bool case_check_reference(check_run *run, const check_case *of, limn_error *error) {
    if (!is_foreign_file(of->reference)) {
        return true;
    }
    run->knows_used = run->knows_used || find_used_files(run, error);
    return run->knows_used && used_files_check(&run->used, of->reference, of->input, error);
}

static bool update_reference(case_work *work, limn_error *error) {
    case_result *result = work->result;
    if (result->status == CASE_MISSING) {
        result->message = pool_format(work->run->memory, "made %s", work->of->reference);
    }
    result->status = CASE_UPDATED;
    return case_check_reference(work->run, work->of, error) && save(work->drawn, work->of->reference, error);
}

static bool leave_picture(const limn_image *image, const char *path, const char **left, limn_error *error) {
    *left = image != NULL && save(image, path, error) ? path : NULL;
    return image == NULL || *left != NULL;
}

static bool keep_pictures(case_work *work, limn_error *error) {
    const check_run *run = work->run;
    case_result *result = work->result;
    const bool same = result->compared && result->judged.verdict == VERDICT_SAME;
    if (run->options.report != NULL && !same &&
        !(page_add_picture(run, result, "expected", work->expected, error) &&
          page_add_picture(run, result, "actual", work->actual, error) &&
          page_add_picture(run, result, "diff", work->diff, error))) {
        return false;
    }
    if (result->status == CASE_PASSED) {
        return true;
    }
    return run->options.update
               ? update_reference(work, error)
               : leave_picture(work->drawn, leftover_actual(run, work->of), &result->actual, error) &&
                     leave_picture(work->diff, leftover_diff(run, work->of), &result->diff, error);
}

void case_run(check_run *run, case_result *result) {
    const double start = now_ms();
    case_work work = {.run = run, .result = result, .of = result->of};
    limn_error error;
    run->current = result;
    const bool ok = leftovers_remove(run, work.of, &error) &&
                    (work.of->fault == NULL || refuse(&error, "%s", work.of->fault)) && draw(&work, &error) &&
                    round_like_reference(&work, &error) && judge(&work, &error) &&
                    keep_pictures(&work, &error);
    if (!ok) {
        result->status = CASE_ERROR;
        result->message = pool_format(run->memory, "%s", error.message);
    }
    limn_image_destroy(work.diff);
    limn_image_destroy(work.expected);
    limn_image_destroy(work.reloaded);
    limn_renderer_destroy(work.renderer);
    limn_scene_destroy(work.scene);
    run->current = NULL;
    result->seconds = (now_ms() - start) / 1000;
}
