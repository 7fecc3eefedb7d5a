// Taking the view out of the window: as a picture, or as the command that draws it.
#include "viewer/viewer.h"

#include "cli/paths.h"
#include "cli/render_values.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

// Creating the file exclusively claims its name, even against another viewer.
static bool claim_name(const char *input, char path[PATH_MAX], limn_error *error) {
    const char *name = is_standard_stream(input) ? "stdin" : last_component(input);
    const char *dot = strrchr(name, '.');
    for (int32_t number = 1;; number++) {
        (void)snprintf(path, PATH_MAX, "%.*s-%03d.png",
                       (int)(dot != NULL && dot != name ? (size_t)(dot - name) : strlen(name)), name, number);
        const int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0) {
            return close(descriptor) == 0 || refuse(error, "%s: cannot write: %s", path, strerror(errno));
        }
        if (errno != EEXIST) {
            return refuse(error, "%s: cannot write: %s", path, strerror(errno));
        }
    }
}

// The scene alone, as far as it has been drawn.
void viewer_save_screenshot(viewer *v) {
    char path[PATH_MAX];
    limn_error error;
    v->last_motion = 0;
    viewer_update_picture(v);
    if (!viewer_compose_scene(v)) {
        return;
    }
    if (!claim_name(v->file->path, path, &error)) {
        viewer_notify(v, "%s", error.message);
    } else if (!limn_image_save(v->canvas, path, NULL, &error)) {
        (void)unlink(path);
        viewer_notify(v, "%s", error.message);
    } else {
        viewer_notify(v, "Saved %s", path);
    }
    report_progress(NULL, v->notice);
}

void viewer_print_command(viewer *v) {
    render_options options = v->options;
    options.frame = viewer_view(v);
    options.context.threads = 0;
    (void)fputs(v->file->path[0] == '-' && !is_standard_stream(v->file->path) ? "limn render ./"
                                                                              : "limn render ",
                stdout);
    write_shell_word(v->file->path, stdout);
    options_write(FRAME_OPTIONS, &options, stdout);
    (void)putchar('\n');
    (void)fflush(stdout);
    viewer_notify(v, "Printed the command for this view");
}
