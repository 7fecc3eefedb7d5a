// Frames a second while the viewer orbits a model, on an X server of its own, and what the window adds to the
// bare render. LIMN_PROGRAM names the program, and LIMN_DATA the folder of sample files.
#include "support/measure.h"

#include <fcntl.h>
#include <jansson.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const char FRAMES[] = "240";
static const char SIZE[] = "1280x720";
static const double MOST_COST = 1.25;

static const struct {
    const char *name, *path;
} MODELS[] = {
    {"bunny", "obj/bunny/stanford-bunny.obj"},
    {"ToyCar", "gltf/ToyCar/glTF/ToyCar.gltf"},
};

static pid_t server;

// Starts a program, and reads the first line that it prints.
static pid_t start_and_read(const char *const *words, char *line, int size) {
    posix_spawn_file_actions_t actions;
    pid_t child = 0;
    int ends[2] = {-1, -1};
    require(pipe2(ends, O_CLOEXEC) == 0 && posix_spawn_file_actions_init(&actions) == 0 &&
                posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO) == 0 &&
                posix_spawnp(&child, words[0], &actions, NULL, (char *const *)words, environ) == 0,
            "limn or Xvfb is missing");
    (void)posix_spawn_file_actions_destroy(&actions);
    (void)close(ends[1]);
    FILE *output = fdopen(ends[0], "r");
    require(output != NULL && fgets(line, size, output) != NULL, "limn view or Xvfb failed");
    (void)fclose(output);
    return child;
}

static void stop_server(void) {
    (void)kill(server, SIGTERM);
    (void)waitpid(server, NULL, 0);
}

static void start_server(void) {
    char display[16] = ":";
    server = start_and_read((const char *[]){"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset",
                                             "-screen", "0", "1280x720x24", NULL},
                            display + 1, sizeof display - 1);
    display[strcspn(display, "\n")] = '\0';
    require(atexit(stop_server) == 0 && setenv("DISPLAY", display, 1) == 0 &&
                setenv("SDL_VIDEODRIVER", "x11", 1) == 0 &&
                setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", 1) == 0 &&
                setenv("DBUS_SYSTEM_BUS_ADDRESS", "disabled:", 1) == 0,
            "cannot name the display");
}

static double figure(const json_t *report, const char *run, const char *key) {
    const json_t *value = json_object_get(json_object_get(report, run), key);
    require(json_is_number(value), "limn view printed no such report");
    return json_number_value(value);
}

static void time_model(const char *program, const char *name, const char *path) {
    char line[1024];
    int status = 0;
    const pid_t child =
        start_and_read((const char *[]){program, "view", path, "--benchmark", FRAMES, "--size", SIZE, NULL},
                       line, sizeof line);
    require(waitpid(child, &status, 0) == child && status == 0, "limn view failed");
    json_t *report = json_loads(line, 0, NULL);
    const double render = figure(report, "full_quality", "render_ms");
    const double window = figure(report, "full_quality", "window_ms");
    printf("%-8s %9.1f %9.1f %8.0f %10.2f %10.2f %6.2fx%s\n", name, figure(report, "full_quality", "fps"),
           figure(report, "moving", "fps"), figure(report, "moving", "lowered_frames"), render, window,
           window / render, window > MOST_COST * render ? "  OVER THE TARGET" : "");
    (void)fflush(stdout);
    json_decref(report);
}

int main(void) {
    const char *program = getenv("LIMN_PROGRAM");
    const char *data = getenv("LIMN_DATA");
    if (program == NULL || data == NULL || data[0] == '\0') {
        printf("Skipped the viewer: run make bench with DATA, the folder of sample files.\n\n");
        return 0;
    }
    start_server();
    printf("Viewer: one orbit of %s frames at %s under Xvfb, with the statistics shown\n", FRAMES, SIZE);
    printf("ms are medians at full quality; the window's cost should be at most %.2fx\n", MOST_COST);
    printf("%-8s %9s %9s %8s %10s %10s %7s\n", "model", "full fps", "moving", "lowered", "render ms",
           "window ms", "cost");
    for (size_t i = 0; i < sizeof MODELS / sizeof *MODELS; i++) {
        char path[PATH_MAX];
        (void)snprintf(path, sizeof path, "%s/%s", data, MODELS[i].path);
        if (access(path, R_OK) == 0) {
            time_model(program, MODELS[i].name, path);
        } else {
            printf("%-8s skipped: there is no %s\n", MODELS[i].name, path);
        }
    }
    printf("\n");
    return 0;
}
