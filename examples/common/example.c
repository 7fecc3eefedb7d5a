#include "example.h"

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
    bool help;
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
        } else if (strcmp(word, "--help") == 0) {
            wanted->help = true;
        } else if (word[0] == '-' && word[1] != '\0') {
            fault = "unknown option; try --help";
        } else {
            fault = wanted->output == NULL ? NULL : "only one output can be named";
            wanted->output = word;
        }
        if (fault != NULL) {
            (void)snprintf(error->message, sizeof error->message, "%s: %s", word, fault);
            return false;
        }
    }
    return true;
}

static bool frame_save(const example *program, const request *wanted, limn_error *error) {
    char default_output[256];
    (void)snprintf(default_output, sizeof default_output, "%s.png", program->name);

    limn_context *context = limn_context_create(NULL, error);
    limn_image *image = context != NULL ? limn_image_create(context, &wanted->size, error) : NULL;
    const example_frame frame = {context, image, wanted->size.width, wanted->size.height, wanted->time};
    const bool ok = image != NULL && (program->set_up == NULL || program->set_up(context, error)) &&
                    program->draw(&frame, error) &&
                    limn_image_save(image, wanted->output ? wanted->output : default_output, NULL, error);
    if (image != NULL && program->clean_up != NULL) {
        program->clean_up();
    }
    limn_image_destroy(image);
    limn_context_destroy(context);
    return ok;
}

int example_run(const example *program, int argc, char **argv) {
    request wanted = {.size = {.width = program->width > 0 ? program->width : 512,
                               .height = program->height > 0 ? program->height : 288}};
    limn_error error;
    if (!request_parse(&wanted, argc, argv, &error) ||
        (!wanted.help && !frame_save(program, &wanted, &error))) {
        (void)fprintf(stderr, "%s: %s\n", program->name, error.message);
        return EXIT_ERROR;
    }
    if (wanted.help) {
        printf("Usage: %s [OUTPUT] [--size WxH] [--time SECONDS]\n"
               "Draws one frame. OUTPUT is %s.png unless named; - is standard output.\n",
               program->name, program->name);
    }
    return EXIT_SUCCESS;
}

double example_random(uint32_t seed) {
    uint32_t bits = seed + 1;
    for (int32_t round = 0; round < 3; round++) {
        bits *= 0x9E3779B1;
        bits ^= bits >> 15;
    }
    return bits / 4294967296.0;
}
