// limn render: models and scenes in, images out.
#include "cli/commands.h"
#include "cli/frame.h"
#include "cli/json.h"
#include "cli/paths.h"
#include "cli/plan.h"
#include "cli/progress.h"
#include "cli/shader_library.h"

#include <math.h>
#include <stdlib.h>

typedef struct render_run {
    const render_options *options;
    limn_context *context;
    const char *subject; // the file that messages are about, for as long as the library cannot name it itself
} render_run;

typedef struct job_stats {
    double load_ms, write_ms;
    limn_render_stats frame; // with the median render_ms
} job_stats;

typedef struct output_guard {
    const render_job *job;
    const char *endangered; // an output that is also one of the model's own files
} output_guard;

static int compare_times(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *times, int32_t count) {
    qsort(times, count, sizeof *times, compare_times);
    return (times[(count - 1) / 2] + times[count / 2]) / 2;
}

static const limn_image *draw_frames(const render_options *options, const render_job *job,
                                     limn_renderer *renderer, limn_render_stats *stats, limn_error *error) {
    limn_render_desc frame = options->frame;
    frame.format = frame_format_for(job->type, frame.pass);
    const int32_t count = options->repeat != 0 ? options->repeat : 1;
    double *times = calloc(count, sizeof *times);
    if (times == NULL) {
        describe_error(error, "out of memory");
        return NULL;
    }
    progress meter = progress_begin(count);
    frame.progress = progress_hook;
    frame.progress_user = &meter;
    const limn_image *image = NULL;
    for (int32_t i = 0; i < count && (i == 0 || image != NULL); i++) {
        meter.frame = i;
        image = limn_renderer_draw(renderer, &frame, error);
        *stats = limn_renderer_stats(renderer);
        times[i] = stats->render_ms;
        (void)progress_hook(&meter, 1);
    }
    progress_erase();
    stats->render_ms = median(times, count);
    free(times);
    return image;
}

static double to_microsecond(double ms) {
    return round(ms * 1000) / 1000;
}

static json_t *stats_as_json(const limn_context *context, const limn_scene *scene, const job_stats *stats) {
    const limn_ray_counts counts = stats->frame.rays;
    json_t *rays = json_pack("{sI sI sI sI sI}", "eye", (json_int_t)counts.eye, "eye_hits",
                             (json_int_t)counts.eye_hits, "reflected", (json_int_t)counts.reflected,
                             "refracted", (json_int_t)counts.refracted, "shadow", (json_int_t)counts.shadow);
    return json_pack("{ss si sI sf sf sf sf so}", "isa", limn_isa_name(limn_context_isa(context)), "threads",
                     limn_context_threads(context), "triangles",
                     (json_int_t)limn_scene_describe(scene).triangles, "load_ms",
                     to_microsecond(stats->load_ms), "prepare_ms", to_microsecond(stats->frame.prepare_ms),
                     "render_ms", to_microsecond(stats->frame.render_ms), "write_ms",
                     to_microsecond(stats->write_ms), "rays", rays);
}

static bool write_outputs(const render_run *run, const render_job *job, const limn_scene *scene,
                          const limn_image *image, job_stats *stats, limn_error *error) {
    limn_save_desc save = run->options->save;
    save.type = job->type;
    const double start = now_ms();
    if (!limn_image_save(image, job->output, &save, error)) {
        return false;
    }
    stats->write_ms = now_ms() - start;
    if (!is_standard_stream(job->output)) {
        report_progress(job->output, "written");
    }
    return job->stats == NULL ||
           json_write_report(stats_as_json(run->context, scene, stats), job->stats, error);
}

static bool draw_scene(render_run *run, const render_job *job, const limn_scene *scene, job_stats *stats,
                       limn_error *error) {
    run->subject = input_name(job->input);
    limn_renderer *renderer = limn_renderer_create(run->context, scene, error);
    const limn_image *image =
        renderer != NULL ? draw_frames(run->options, job, renderer, &stats->frame, error) : NULL;
    bool ok = image != NULL;
    if (ok) {
        frame_warn_of_surprises(&run->options->frame, scene, &stats->frame, warning_hook, &run->subject);
        if (run->options->frame.background.type == LIMN_BACKGROUND_TRANSPARENT &&
            job->type != LIMN_FILE_PNG) {
            report_warning(job->output, "only a PNG file keeps the transparent background");
        }
        run->subject = NULL;
        ok = write_outputs(run, job, scene, image, stats, error);
    }
    limn_renderer_destroy(renderer);
    return ok;
}

// A model's texture often has the very name of the default output, as house.png beside house.obj.
static void note_used_file(void *user, const char *path) {
    output_guard *guard = user;
    const char *const outputs[] = {guard->job->output, guard->job->stats};
    for (int32_t i = 0; i < 2; i++) {
        if (outputs[i] != NULL && !is_standard_stream(outputs[i]) && is_same_file(outputs[i], path)) {
            guard->endangered = outputs[i];
        }
    }
}

static bool run_job(render_run *run, const render_job *job, limn_error *error) {
    output_guard guard = {.job = job};
    limn_load_desc load = run->options->load;
    load.uses_file = note_used_file;
    load.uses_file_user = &guard;
    run->subject = NULL;
    const double start = now_ms();
    limn_scene *scene = limn_scene_load(run->context, job->input, &load, error);
    job_stats stats = {.load_ms = now_ms() - start};
    bool ok = scene != NULL;
    if (ok && guard.endangered != NULL) {
        ok = refuse(error, "%s: will not write over a file that %s uses; choose another name with -o",
                    guard.endangered, input_name(job->input));
    }
    ok = ok && draw_scene(run, job, scene, &stats, error);
    limn_scene_destroy(scene);
    return ok;
}

// One bad file does not stop the others.
static int run_plan(const render_plan *plan, const render_options *options) {
    render_run run = {.options = options};
    limn_context_desc setup = options->context;
    setup.warn = warning_hook;
    setup.warn_user = &run.subject;
    limn_error error;
    run.context = limn_context_create(&setup, &error);
    if (run.context == NULL) {
        return report_error(NULL, &error);
    }
    int status = EXIT_DONE;
    for (int32_t i = 0; i < plan->count; i++) {
        if (!run_job(&run, &plan->jobs[i], &error)) {
            status = report_error(run.subject, &error);
        }
    }
    limn_context_destroy(run.context);
    return status;
}

static int run_render(arguments *line) {
    render_options options = {0};
    limn_error error;
    if (!render_options_parse(line, &options, &error)) {
        return report_error(NULL, &error);
    }
    if (line->help) {
        return command_print_help(&RENDER_COMMAND);
    }
    if (line->count == 0) {
        describe_error(&error, "render needs a model or scene to draw; try 'limn render --help'");
        return report_error(NULL, &error);
    }
    render_plan plan;
    shader_library library = {0};
    const bool ready = plan_make(line, &options, &plan, &error) &&
                       (options.shader == NULL || shader_library_open(&library, options.shader, &error));
    options.frame.shaders = library.shaders;
    const int status = ready ? run_plan(&plan, &options) : report_error(NULL, &error);
    shader_library_close(&library);
    plan_free(&plan);
    return status;
}

const command RENDER_COMMAND = {
    .name = "render",
    .operands = "INPUT...",
    .summary = "Draw models (glTF, GLB, OBJ, STL, PLY) and scenes (JSON, NFF) as images",
    .examples = "  limn render model.glb -o picture.png\n"
                "  limn render scene.json --engine ray --samples 16\n"
                "  limn render part.obj --up z --view iso --background transparent\n"
                "  limn render models/*.glb --size 256x256 -o 'thumbnails/{name}.jpg'\n"
                "  limn render model.glb --pass depth -o depth.pfm\n"
                "  limn render model.glb --repeat 20 --stats - -o /dev/null\n"
                "  limn render - -o - < model.glb > picture.png\n",
    .options = RENDER_OPTIONS,
    .run = run_render,
};
