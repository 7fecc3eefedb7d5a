#include "example.h"

#include "live.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    EXIT_ERROR = 2,
    MAX_SECONDS = 1000000,
};

typedef struct request {
    const char *output;
    limn_image_desc size;
    double time;
    bool live, check, help;
} request;

static bool size_parse(const char *text, limn_image_desc *size) {
    char *end = NULL;
    const long width = strtol(text, &end, 10);
    const long height = *end == 'x' ? strtol(end + 1, &end, 10) : 0;
    *size = (limn_image_desc){.width = (int32_t)width, .height = (int32_t)height};
    return *end == '\0' && width > 0 && height > 0 && width <= LIMN_MAX_IMAGE_SIZE &&
           height <= LIMN_MAX_IMAGE_SIZE;
}

static bool time_parse(const char *text, double *time) {
    char *end = NULL;
    *time = strtod(text, &end);
    return end != text && *end == '\0' && *time >= 0 && *time <= MAX_SECONDS;
}

static const char *request_conflict(const request *wanted) {
    if (wanted->live && wanted->output != NULL) {
        return "give either an output or --live";
    }
    return wanted->check && (wanted->live || wanted->output != NULL)
               ? "a check takes neither an output nor --live"
               : NULL;
}

static bool request_parse(request *wanted, int argc, char **argv, limn_error *error) {
    for (int i = 1; i < argc; i++) {
        const char *word = argv[i];
        const char *value = i + 1 < argc ? argv[i + 1] : "";
        const char *fault = NULL;
        if (strcmp(word, "--size") == 0) {
            fault = size_parse(value, &wanted->size) ? NULL : "needs WIDTHxHEIGHT, each from 1 to 32768";
            i++;
        } else if (strcmp(word, "--time") == 0) {
            fault = time_parse(value, &wanted->time) ? NULL : "needs seconds, from 0 to 1000000";
            i++;
        } else if (strcmp(word, "--live") == 0) {
            wanted->live = true;
        } else if (strcmp(word, "--check") == 0) {
            wanted->check = true;
        } else if (strcmp(word, "--help") == 0) {
            wanted->help = true;
        } else if (word[0] == '-' && word[1] != '\0') {
            fault = "unknown option; try --help";
        } else {
            fault = wanted->output == NULL ? NULL : "only one output can be named";
            wanted->output = word;
        }
        fault = fault != NULL ? fault : request_conflict(wanted);
        if (fault != NULL) {
            (void)snprintf(error->message, sizeof error->message, "%s: %s", word, fault);
            return false;
        }
    }
    return true;
}

static bool frame_save(const example *program, example_frame frame, const char *output, limn_error *error) {
    frame.image = limn_image_create(frame.context,
                                    &(limn_image_desc){.width = frame.width, .height = frame.height}, error);
    const bool ok = frame.image != NULL && program->draw(&frame, error) &&
                    limn_image_save(frame.image, output, NULL, error);
    limn_image_destroy(frame.image);
    return ok;
}

// Asked for neither a file nor a window, it prefers the window.
static bool frames_deliver(const example *program, const request *wanted, limn_context *context,
                           limn_error *error) {
    const example_frame first = {
        .context = context, .width = wanted->size.width, .height = wanted->size.height, .time = wanted->time};
    if (wanted->output != NULL) {
        return frame_save(program, first, wanted->output, error);
    }
    const live_outcome outcome = live_run(program, first, error);
    if (outcome != LIVE_NO_WINDOW || wanted->live) {
        return outcome == LIVE_CLOSED;
    }
    char output[256];
    (void)snprintf(output, sizeof output, "%s.png", program->name);
    (void)fprintf(stderr, "%s: no window can be opened, so the frame goes to %s\n", program->name, output);
    return frame_save(program, first, output, error);
}

static bool request_serve(const example *program, const request *wanted, limn_error *error) {
    if (wanted->check && program->check == NULL) {
        (void)snprintf(error->message, sizeof error->message, "--check: this example has no check");
        return false;
    }
    limn_context *context = limn_context_create(NULL, error);
    const bool ok =
        context != NULL && (program->set_up == NULL || program->set_up(context, error)) &&
        (wanted->check ? program->check(context, error) : frames_deliver(program, wanted, context, error));
    if (context != NULL && program->clean_up != NULL) {
        program->clean_up();
    }
    limn_context_destroy(context);
    return ok;
}

int example_run(const example *program, int argc, char **argv) {
    request wanted = {.size = {.width = program->width > 0 ? program->width : 512,
                               .height = program->height > 0 ? program->height : 288}};
    limn_error error;
    if (!request_parse(&wanted, argc, argv, &error) ||
        (!wanted.help && !request_serve(program, &wanted, &error))) {
        (void)fprintf(stderr, "%s: %s\n", program->name, error.message);
        return EXIT_ERROR;
    }
    if (wanted.help) {
        printf(
            "Usage: %s [OUTPUT | --live] [--size WxH] [--time SECONDS]\n"
            "Saves one frame to OUTPUT (- is standard output), or runs in a window: space pauses, q quits.\n"
            "With neither, it opens a window if it can, and else writes %s.png.\n",
            program->name, program->name);
        if (program->check != NULL) {
            puts("--check compares what it computes with values that are known otherwise.");
        }
    }
    return EXIT_SUCCESS;
}

bool example_expect(const char *what, double found, double expected, double tolerance, limn_error *error) {
    printf("%s: %.5g, expected %.5g\n", what, found, expected);
    if (found >= expected - tolerance && found <= expected + tolerance) {
        return true;
    }
    (void)snprintf(error->message, sizeof error->message, "%s: off by more than %g", what, tolerance);
    return false;
}

double example_random(uint32_t seed) {
    uint32_t bits = seed + 1;
    for (int32_t round = 0; round < 3; round++) {
        bits *= 0x9E3779B1;
        bits ^= bits >> 15;
    }
    return bits / 4294967296.0;
}
