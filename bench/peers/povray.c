#include "peers/povray.h"

#include "support/measure.h"

#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

// As installed, POV-Ray may use files in its current folder and in few others, so it gets a copy of the
// scene.
static char folder[] = "/tmp/limn-bench-XXXXXX";
static limn_render_desc settings;
static int32_t thread_count;
static char version[64] = "POV-Ray";

typedef struct work_path {
    char text[64];
} work_path;

static work_path in_folder(const char *name) {
    work_path path;
    (void)snprintf(path.text, sizeof path.text, "%s/%s", folder, name);
    return path;
}

static void remove_folder(void) {
    (void)remove(in_folder("scene.pov").text);
    (void)remove(in_folder("picture.ppm").text);
    (void)remove(in_folder("log").text);
    (void)remove(folder);
}

void povray_start(int32_t threads, const limn_render_desc *frame) {
    settings = *frame;
    thread_count = threads;
    require(mkdtemp(folder) != NULL && atexit(remove_folder) == 0, "cannot make a folder for POV-Ray");
}

// A scene that names no assumed_gamma has its colours stored as they are, just as limn does for NFF.
void povray_load(const char *path) {
    FILE *copy = fopen(in_folder("scene.pov").text, "w");
    FILE *source = fopen(path != NULL ? path : "/dev/null", "r");
    require(copy != NULL && source != NULL, "cannot copy a scene for POV-Ray");
    for (int c = getc(source); c != EOF; c = getc(source)) {
        (void)putc(c, copy);
    }
    (void)fprintf(copy, "\nglobal_settings { max_trace_level %d adc_bailout %g }\n", settings.max_depth,
                  settings.min_weight);
    require(!ferror(source) && !ferror(copy) && fclose(source) == 0 && fclose(copy) == 0,
            "cannot copy a scene for POV-Ray");
}

// No antialiasing, window or progress messages.
static void run(povray_bounding bounding, const char *output) {
    char options[128];
    (void)snprintf(options, sizeof options, "+Iscene.pov +W%d +H%d +WT%d +BM%d -A -D -V %s", settings.width,
                   settings.height, thread_count, (int)bounding, output);
    const char *words[] = {"sh", "-c", "cd \"$1\" && exec povray $2 >log 2>&1", "sh", folder, options, NULL};
    pid_t child = 0;
    int status = 0;
    require(posix_spawnp(&child, "sh", NULL, NULL, (char *const *)words, environ) == 0 &&
                waitpid(child, &status, 0) == child && status == 0,
            "povray is missing, or failed");
}

// From a line such as "Trace Time: 0 hours 0 minutes 1 seconds (1.427 seconds)".
double povray_trace(povray_bounding bounding) {
    run(bounding, "-F");
    FILE *log = fopen(in_folder("log").text, "r");
    require(log != NULL, "cannot read POV-Ray's messages");
    double seconds = -1;
    for (char line[256]; fgets(line, sizeof line, log) != NULL;) {
        const char *number = strstr(line, "Ray Tracer Version ");
        const char *bracket = strchr(line, '(');
        if (number != NULL) {
            number += strlen("Ray Tracer Version ");
            (void)snprintf(version, sizeof version, "POV-Ray %.*s", (int)strcspn(number, " \n"), number);
        } else if (strstr(line, "Trace Time:") != NULL && bracket != NULL) {
            seconds = strtod(bracket + 1, NULL);
        }
    }
    (void)fclose(log);
    require(seconds >= 0, "POV-Ray reported no trace time");
    return seconds * 1000;
}

limn_image *povray_picture(limn_context *context) {
    run(POVRAY_BOXES, "+FP +Opicture.ppm");
    limn_error error;
    limn_image *picture = limn_image_load(context, in_folder("picture.ppm").text, &error);
    require(picture != NULL, error.message);
    return picture;
}

const char *povray_version(void) {
    return version;
}
