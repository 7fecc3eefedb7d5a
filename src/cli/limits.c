#include "cli/limits.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const METRIC_NAMES[] = {
    [LIMN_METRIC_EXACT] = "exact", [LIMN_METRIC_PIXELMATCH] = "pixelmatch", [LIMN_METRIC_FLIP] = "flip"};
static const char *const VERDICT_NAMES[] = {[VERDICT_SAME] = "same",
                                            [VERDICT_WITHIN_LIMITS] = "within limits",
                                            [VERDICT_DIFFERENT] = "different",
                                            [VERDICT_DIFFERENT_SIZES] = "different sizes"};

// A number from `low` to `high`, with nothing after it but `unit`.
static bool read_number(const char *text, const char *unit, double low, double high, double *number) {
    char *end = NULL;
    const double value = strtod(text, &end);
    *number = value != 0 ? value : LIMN_NONE;
    return end != text && strcmp(end, unit) == 0 && value >= low && value <= high;
}

static bool parse_number(const option *self, const char *text, void *field, limn_error *error) {
    return read_number(text, "", self->low, self->high, field) ||
           refuse(error, "expected a number from %d to %d", self->low, self->high);
}

static bool parse_allowance(const option *self, const char *text, void *field, limn_error *error) {
    (void)self;
    pixel_allowance *allowance = field;
    allowance->percent = text[strspn(text, "0123456789")] != '\0';
    return (allowance->percent ? read_number(text, "%", 0, 100, &allowance->amount)
                               : read_number(text, "", 0, INFINITY, &allowance->amount)) ||
           refuse(error,
                  "expected a whole number of pixels such as 20, or a share up to 100%% such as 0.5%%");
}

static bool parse_ignored(const option *self, const char *text, void *field, limn_error *error) {
    ignored_rects *ignored = field;
    if (ignored->count == MAX_IGNORED) {
        return refuse(error, "more than %d rectangles; use --mask", MAX_IGNORED);
    }
    return parse_rect(self, text, &ignored->items[ignored->count++], error);
}

static bool parse_mask(const option *self, const char *text, void *field, limn_error *error) {
    return strcmp(text, "-") != 0 ? parse_text(self, text, field, error)
                                  : refuse(error, "a mask must be a file, not standard input");
}

#define FIELD(name) offsetof(limits, name)

const option LIMIT_OPTIONS[] = {
    {"metric", "exact|pixelmatch|flip", parse_choice, FIELD(metric), .low = LIMN_METRIC_EXACT + 1,
     .help = "how a pixel's error is measured (default exact)"},
    {"threshold", "T", parse_number, FIELD(threshold), .high = 1,
     .help = "how far one pixel may differ, 0 to 1\n(default 0; 0.1 for pixelmatch)"},
    {"max-pixels", "N|N%", parse_allowance, FIELD(max_pixels),
     .help = "how many pixels may be over that (default 0)"},
    {"max-flip-mean", "M", parse_number, FIELD(max_flip_mean), .high = 1,
     .help =
         "the highest mean FLIP error, 0 to 1; implies\n--metric flip; as the only limit, it alone decides"},
    {"ignore", "X,Y,W,H", parse_ignored, FIELD(ignored), .help = "leave out that rectangle; may be repeated"},
    {"mask", "FILE", parse_mask, FIELD(mask),
     .help = "leave out the pixels where that image is neither\nblack nor transparent"},
    {"count-antialiasing", NULL, parse_switch, FIELD(count_antialiasing),
     .help = "pixelmatch: do not excuse antialiased pixels"},
    {"pixels-per-degree", "P", parse_number, FIELD(pixels_per_degree), .low = 1, .high = 1000,
     .help = "flip: how fine the pixels are to the viewer\n(default 67.02)"},
    {0},
};

static limn_metric metric_of(const limits *allowed) {
    if (allowed->metric != 0) {
        return (limn_metric)(allowed->metric - 1);
    }
    return allowed->max_flip_mean != 0 ? LIMN_METRIC_FLIP : LIMN_METRIC_EXACT;
}

bool limits_check(const limits *allowed, limn_error *error) {
    const limn_metric metric = metric_of(allowed);
    if (metric != LIMN_METRIC_FLIP && allowed->max_flip_mean != 0) {
        return refuse(error, "--max-flip-mean needs --metric flip, not %s", METRIC_NAMES[metric]);
    }
    if (metric != LIMN_METRIC_FLIP && allowed->pixels_per_degree != 0) {
        return refuse(error, "--pixels-per-degree needs --metric flip");
    }
    if (metric != LIMN_METRIC_PIXELMATCH && allowed->count_antialiasing) {
        return refuse(error, "--count-antialiasing needs --metric pixelmatch");
    }
    return true;
}

// One division, so that 57 of 10000 is the very number that "0.57" is read as.
static double percent_differing(const limn_comparison *found) {
    return found->differing_pixels > 0
               ? 100 * (double)found->differing_pixels / (double)found->compared_pixels
               : 0;
}

static verdict verdict_on(const limits *allowed, const limn_comparison *found) {
    if (found->differing_pixels == 0 && isinf(found->psnr)) {
        return VERDICT_SAME;
    }
    const bool limits_mean = allowed->max_flip_mean != 0;
    // FLIP gives nearly every pixel some error, so a limit on the mean would never be reached by default.
    const bool limits_count = !limits_mean || allowed->threshold != 0 || allowed->max_pixels.amount != 0;
    const double count =
        allowed->max_pixels.percent ? percent_differing(found) : (double)found->differing_pixels;
    const bool exceeded = (limits_count && count > fmax(allowed->max_pixels.amount, 0)) ||
                          (limits_mean && found->flip_mean > fmax(allowed->max_flip_mean, 0));
    return exceeded ? VERDICT_DIFFERENT : VERDICT_WITHIN_LIMITS;
}

static bool compare_images(limn_context *context, const limits *allowed, const limn_image *a,
                           const limn_image *b, const limn_compare_desc *desc, judgement *result,
                           limn_error *error) {
    if (result->widths[0] != result->widths[1] || result->heights[0] != result->heights[1]) {
        result->verdict = VERDICT_DIFFERENT_SIZES;
        return true;
    }
    const limn_image_desc *mask = desc->mask != NULL ? limn_image_describe(desc->mask) : NULL;
    if (mask != NULL && (mask->width != result->widths[0] || mask->height != result->heights[0])) {
        return refuse(error, "%s: the mask is %dx%d, but the images are %dx%d", allowed->mask, mask->width,
                      mask->height, result->widths[0], result->heights[0]);
    }
    if (!limn_compare_images(context, a, b, desc, &result->found, error)) {
        return false;
    }
    result->verdict = verdict_on(allowed, &result->found);
    return true;
}

bool limits_judge(limn_context *context, const limits *allowed, const limn_image *a, const limn_image *b,
                  limn_image **picture, judgement *result, limn_error *error) {
    const limn_image_desc *first = limn_image_describe(a);
    const limn_image_desc *second = limn_image_describe(b);
    *result = (judgement){.verdict = VERDICT_DIFFERENT,
                          .metric = metric_of(allowed),
                          .widths = {first->width, second->width},
                          .heights = {first->height, second->height}};
    if (picture != NULL) {
        *picture = NULL;
    }
    limn_image *mask = allowed->mask != NULL ? limn_image_load(context, allowed->mask, error) : NULL;
    const limn_compare_desc desc = {
        .metric = result->metric,
        .threshold = allowed->threshold,
        .count_antialiasing = allowed->count_antialiasing,
        .pixels_per_degree = allowed->pixels_per_degree,
        .ignored = allowed->ignored.items,
        .ignored_count = allowed->ignored.count,
        .mask = mask,
        .picture = picture,
    };
    const bool ok = (allowed->mask == NULL || mask != NULL) &&
                    compare_images(context, allowed, a, b, &desc, result, error);
    limn_image_destroy(mask);
    return ok;
}

#define APPEND(line, ...)                                                                                    \
    (void)snprintf((line).text + strlen((line).text), sizeof(line).text - strlen((line).text), __VA_ARGS__)

description judgement_describe(const judgement *result) {
    const limn_comparison *found = &result->found;
    description line = {""};
    APPEND(line, "%s", VERDICT_NAMES[result->verdict]);
    if (result->verdict == VERDICT_DIFFERENT_SIZES) {
        APPEND(line, ": %dx%d and %dx%d", result->widths[0], result->heights[0], result->widths[1],
               result->heights[1]);
    } else if (found->compared_pixels == 0) {
        APPEND(line, ", since every pixel is ignored");
    } else if (result->verdict != VERDICT_SAME) {
        APPEND(line, ": %" PRIu64 " of %" PRIu64 " pixels differ%s", found->differing_pixels,
               found->compared_pixels, found->differing_pixels == 1 ? "s" : "");
        if (found->differing_pixels > 0) {
            APPEND(line, " (%.3g%%) in the box %d,%d,%d,%d", percent_differing(found), found->box.x,
                   found->box.y, found->box.width, found->box.height);
        }
        APPEND(line, "; largest error %.4g, PSNR %.2f dB", found->max_error, found->psnr);
        if (result->metric == LIMN_METRIC_FLIP) {
            APPEND(line, ", mean FLIP %.6g", found->flip_mean);
        }
    }
    return line;
}

// JSON has no infinity.
static json_t *number_or_null(bool known, double number) {
    return known && isfinite(number) ? json_real(number) : json_null();
}

json_t *judgement_as_json(const judgement *result) {
    const limn_comparison *found = &result->found;
    const bool compared = result->verdict != VERDICT_DIFFERENT_SIZES;
    const limn_rect box = found->box;
    json_t *sizes = json_pack("[{si si} {si si}]", "width", result->widths[0], "height", result->heights[0],
                              "width", result->widths[1], "height", result->heights[1]);
    json_t *around = found->differing_pixels > 0 ? json_pack("{si si si si}", "x", box.x, "y", box.y, "width",
                                                             box.width, "height", box.height)
                                                 : json_null();
    json_t *differing = compared ? json_integer((json_int_t)found->differing_pixels) : json_null();
    json_t *mean = result->metric == LIMN_METRIC_FLIP ? number_or_null(compared, found->flip_mean) : NULL;
    return json_pack("{ss sb ss so sI so so so so* so}", "verdict", VERDICT_NAMES[result->verdict], "passed",
                     judgement_passes(result), "metric", METRIC_NAMES[result->metric], "sizes", sizes,
                     "compared_pixels", (json_int_t)found->compared_pixels, "differing_pixels", differing,
                     "max_error", number_or_null(compared, found->max_error), "psnr",
                     number_or_null(compared, found->psnr), "flip_mean", mean, "box", around);
}
