// limn render: models and scenes in, images out.
#include "cli/commands.h"
#include "cli/job.h"

// One bad file does not stop the others.
static int run_plan(const render_plan *plan, const render_options *options) {
    render_run run;
    limn_error error;
    const bool opened = run_open(&run, options, &error);
    int status = opened ? EXIT_DONE : report_error(NULL, &error);
    for (int32_t i = 0; opened && i < plan->count; i++) {
        if (!job_run(&run, &plan->jobs[i], &error)) {
            status = report_error(run.subject, &error);
        }
    }
    run_close(&run);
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
    const bool ready = plan_make(line, &options, &plan, &error) &&
                       jobs_count_frames(&plan, &options, &error) &&
                       plan_check_other_inputs(&plan, &options, &error);
    const int status = ready ? run_plan(&plan, &options) : report_error(NULL, &error);
    plan_free(&plan);
    return status;
}

const command RENDER_COMMAND = {
    .name = "render",
    .operands = "INPUT...",
    .summary = "Draw scenes and models (glTF, OBJ, FBX and more) as images or video",
    .examples = "  limn render model.glb -o picture.png\n"
                "  limn render scene.json --engine ray --samples 16\n"
                "  limn render part.obj --up z --view iso --background transparent\n"
                "  limn render models/*.glb --size 256x256 -o 'thumbnails/{name}.jpg'\n"
                "  limn render fox.glb --animation Run --fps 30 -o 'run{frame:04}.png'\n"
                "  limn render model.glb --turntable --frames 120 -o - | ffmpeg -i - turn.mp4\n"
                "  limn render film.json --frames 960 --frame-range 0-95 --skip-existing\n"
                "  limn render model.glb --pass depth -o depth.pfm\n"
                "  limn render model.glb --repeat 20 --stats - -o /dev/null\n"
                "  limn render - -o - < model.glb > picture.png\n",
    .options = RENDER_OPTIONS,
    .run = run_render,
};
