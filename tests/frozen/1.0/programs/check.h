// What the sample programs share. They ask only for results that follow from the manual, never for exact
// pictures, which a later release may correct.
#ifndef CHECK_H
#define CHECK_H

#include <limn/limn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if LIMN_VERSION_NUMBER < 10000
#error "these programs need limn 1.0 or later"
#endif

static limn_error error;

#define CHECK(condition) check((condition) ? true : false, #condition, __FILE__, __LINE__)

static inline void check(bool holds, const char *condition, const char *file, int line) {
    if (!holds) {
        (void)fprintf(stderr, "%s:%d: not true: %s (last error: %s)\n", file, line, condition, error.message);
        exit(1);
    }
}

static inline bool about(double value, double expected) {
    return value > expected - 0.02 && value < expected + 0.02;
}

static inline bool about_vec3(limn_vec3 v, double x, double y, double z) {
    return about(v.x, x) && about(v.y, y) && about(v.z, z);
}

static inline bool about_color(limn_rgba color, double r, double g, double b) {
    return about(color.r, r) && about(color.g, g) && about(color.b, b);
}

static inline bool pixel_is(const limn_image *image, int32_t x, int32_t y, double r, double g, double b) {
    return about_color(limn_image_get(image, x, y), r, g, b);
}

#endif
