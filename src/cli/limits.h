// How far two images may differ, and whether they do: what `limn diff` and `limn check` share.
#ifndef CLI_LIMITS_H
#define CLI_LIMITS_H

#include "cli/options.h"

#include <limn/compare.h>

#include <jansson.h>

enum {
    MAX_IGNORED = 64
};

typedef struct pixel_allowance {
    double amount;
    bool percent; // of the pixels that are not ignored
} pixel_allowance;

typedef struct ignored_rects {
    limn_rect items[MAX_IGNORED];
    size_t count;
} ignored_rects;

// Zero is "not given" everywhere, and LIMN_NONE a zero that was. It owns nothing, so it may be copied.
typedef struct limits {
    int32_t metric; // one more than a limn_metric
    double threshold;
    pixel_allowance max_pixels;
    double max_flip_mean;
    ignored_rects ignored;
    const char *mask; // a path
    bool count_antialiasing;
    double pixels_per_degree;
} limits;

// Its settings are a `limits`.
extern const option LIMIT_OPTIONS[];

// Refuses an option that the metric has no use for. Call it once all options are parsed.
bool limits_check(const limits *allowed, limn_error *error);

typedef enum verdict {
    VERDICT_SAME, // every pixel that is not ignored is equal
    VERDICT_WITHIN_LIMITS,
    VERDICT_DIFFERENT,
    VERDICT_DIFFERENT_SIZES,
} verdict;

typedef struct judgement {
    verdict verdict;
    limn_metric metric;
    int32_t widths[2], heights[2];
    limn_comparison found; // all zero if the sizes differ
} judgement;

// Loads the mask and compares. Unless it is NULL, `picture` receives the picture of the differences, or
// NULL if the sizes differ. Images that differ are no error.
bool limits_judge(limn_context *context, const limits *allowed, const limn_image *a, const limn_image *b,
                  limn_image **picture, judgement *result, limn_error *error);

static inline bool judgement_passes(const judgement *result) {
    return result->verdict == VERDICT_SAME || result->verdict == VERDICT_WITHIN_LIMITS;
}

typedef struct description {
    char text[256];
} description;

// One line for people, such as "different sizes: 640x480 and 800x600".
description judgement_describe(const judgement *result);

// NULL when memory runs out.
json_t *judgement_as_json(const judgement *result);

#endif
