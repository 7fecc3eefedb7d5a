// Tallies a metric over two images. Each band of rows has its own tally and they are added in order, so the
// sums do not depend on the threads.
#include "compare/flip.h"
#include "compare/picture.h"
#include "compare/pixelmatch.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "image/pack.h"

#include <float.h>
#include <math.h>

typedef struct tally {
    uint64_t ignored, differing;
    int32_t left, top, right, bottom; // of the differing pixels, if there are any
    double max_error;
    double squared_error, flip_sum;
} tally;

typedef struct comparison {
    limn_context *context;
    limn_compare_desc desc; // with its defaults filled in
    image_pair pair;
    flip_filters filters;
    float *flip_scratch; // for each thread
    tally *bands;
    limn_image *picture;
} comparison;

static void tally_add(tally *sum, const tally *part) {
    if (part->differing > 0) {
        const bool first = sum->differing == 0;
        sum->left = first ? part->left : MIN(sum->left, part->left);
        sum->top = first ? part->top : MIN(sum->top, part->top);
        sum->right = MAX(sum->right, part->right);
        sum->bottom = MAX(sum->bottom, part->bottom);
    }
    sum->ignored += part->ignored;
    sum->differing += part->differing;
    sum->max_error = MAX(sum->max_error, part->max_error);
    sum->squared_error += part->squared_error;
    sum->flip_sum += part->flip_sum;
}

// A NaN equals only a NaN. No distance is infinite, so that all results can be added up and written down.
static double channel_distance(double a, double b) {
    if (a == b || (isnan(a) && isnan(b))) {
        return 0;
    }
    return MIN(fabs(a - b), FLT_MAX);
}

// `flip_error` is NULL for the other metrics.
static tally compare_pixel(const comparison *work, int32_t x, int32_t y, const float *flip_error) {
    const limn_compare_desc *desc = &work->desc;
    // On this scale, the channels of 8-bit and 16-bit images are whole numbers and subtract exactly.
    const pair_pixel a = pair_read(&work->pair, 0, x, y, UINT16_MAX);
    const pair_pixel b = pair_read(&work->pair, 1, x, y, UINT16_MAX);
    tally pixel = {.left = x, .top = y, .right = x, .bottom = y};
    for (int32_t c = 0; c < 4; c++) {
        const double distance = channel_distance(a.channels[c], b.channels[c]) / UINT16_MAX;
        pixel.max_error = MAX(pixel.max_error, distance);
        pixel.squared_error += distance * distance;
    }
    if (flip_error != NULL) {
        pixel.max_error = pixel.flip_sum = *flip_error;
    } else if (desc->metric == LIMN_METRIC_PIXELMATCH) {
        pixel.max_error = pixelmatch_error(&work->pair, x, y);
    }
    if (pixel.max_error <= desc->threshold) {
        return pixel;
    }
    if (desc->metric == LIMN_METRIC_PIXELMATCH && !desc->count_antialiasing &&
        pixelmatch_is_antialiased(&work->pair, x, y)) {
        pixel.max_error = 0;
        if (work->picture != NULL) {
            picture_mark_excused(work->picture, x, y);
        }
        return pixel;
    }
    pixel.differing = 1;
    if (work->picture != NULL) {
        picture_mark_error(work->picture, x, y, pixel.max_error);
    }
    return pixel;
}

static void compare_row(const comparison *work, int32_t y, const float *flip_errors, tally *sum) {
    const image_pair *pair = &work->pair;
    if (work->picture != NULL) {
        picture_fade_row(work->picture, pair, y);
    }
    for (int32_t x = 0; pair->ignored != NULL && x < pair->width; x++) {
        sum->ignored += pair_ignores(pair, x, y);
    }
    for (int32_t x = 0; x < pair->width; x++) {
        x = flip_errors != NULL ? x
                                : pair_next_change(pair, x, y); // FLIP also sees a change in the neighbours
        if (x < pair->width && !pair_ignores(pair, x, y)) {
            const tally pixel = compare_pixel(work, x, y, flip_errors != NULL ? &flip_errors[x] : NULL);
            tally_add(sum, &pixel);
        }
    }
}

static bool compare_band(void *user, size_t band, int32_t thread, limn_error *error) {
    (void)error;
    const comparison *work = user;
    const int32_t top = (int32_t)band * BAND_ROWS;
    const int32_t rows = MIN(work->pair.height - top, BAND_ROWS);
    const size_t length = flip_row_length(&work->pair, &work->filters);
    float *flip_errors = NULL;
    if (work->flip_scratch != NULL) {
        flip_errors = work->flip_scratch + thread * flip_scratch_size(&work->filters) * length;
        KERNEL_FOR(work->context->isa, flip_band)(&work->pair, &work->filters, top, rows, flip_errors);
    }
    tally sum = {0};
    for (int32_t row = 0; row < rows; row++) {
        compare_row(work, top + row, flip_errors != NULL ? flip_errors + row * length : NULL, &sum);
    }
    work->bands[band] = sum;
    return true;
}

static bool settle_desc(limn_compare_desc *desc, limn_error *error) {
    if (!(desc->threshold >= 0 && desc->threshold <= 1) && desc->threshold != LIMN_NONE) {
        return fail(error, LIMN_ERROR_ARGUMENT, "threshold is %g, but must be from 0 to 1", desc->threshold);
    }
    desc->threshold =
        desc->threshold == 0 && desc->metric == LIMN_METRIC_PIXELMATCH ? 0.1 : MAX(desc->threshold, 0);
    desc->pixels_per_degree = desc->pixels_per_degree != 0 ? desc->pixels_per_degree : 67.02;
    if (!(desc->pixels_per_degree >= 1 && desc->pixels_per_degree <= FLIP_MOST_PIXELS_PER_DEGREE)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "pixels_per_degree is %g, but must be from 1 to %d",
                    desc->pixels_per_degree, FLIP_MOST_PIXELS_PER_DEGREE);
    }
    if (desc->ignored == NULL && desc->ignored_count > 0) {
        return fail(error, LIMN_ERROR_ARGUMENT, "ignored_count is %zu, but ignored is NULL",
                    desc->ignored_count);
    }
    return check_range("metric", desc->metric, LIMN_METRIC_EXACT, LIMN_METRIC_FLIP, error);
}

static bool allocate_work(comparison *work, size_t band_count, limn_error *error) {
    const image_pair *pair = &work->pair;
    if (work->desc.metric == LIMN_METRIC_FLIP) {
        flip_filters_init(&work->filters, work->desc.pixels_per_degree);
        work->flip_scratch =
            memory_allocate(work->context, work->context->threads * flip_scratch_size(&work->filters),
                            flip_row_length(pair, &work->filters) * sizeof(float), error);
        if (work->flip_scratch == NULL) {
            return false;
        }
    }
    if (work->desc.picture != NULL) {
        work->picture = image_create_uncleared(
            work->context, &(limn_image_desc){.width = pair->width, .height = pair->height}, error);
        if (work->picture == NULL) {
            return false;
        }
    }
    work->bands = memory_allocate(work->context, band_count, sizeof(tally), error);
    return work->bands != NULL;
}

static limn_comparison summarize(const comparison *work, size_t band_count) {
    const image_pair *pair = &work->pair;
    tally sum = {0};
    for (size_t band = 0; band < band_count; band++) {
        tally_add(&sum, &work->bands[band]);
    }
    limn_comparison result = {
        .compared_pixels = (uint64_t)pair->width * pair->height - sum.ignored,
        .differing_pixels = sum.differing,
        .max_error = sum.max_error,
        .psnr = INFINITY,
        .flip_mean = sum.flip_sum,
    };
    if (sum.differing > 0) {
        result.box = (limn_rect){sum.left, sum.top, sum.right - sum.left + 1, sum.bottom - sum.top + 1};
    }
    if (sum.squared_error > 0) {
        const double channels = image_is_opaque(pair->images[0]) && image_is_opaque(pair->images[1]) ? 3 : 4;
        result.psnr = 3.0102999566398120 *
                      limn_scalar_log2(channels * (double)result.compared_pixels / sum.squared_error);
        result.flip_mean /= (double)result.compared_pixels;
    }
    return result;
}

bool limn_compare_images(limn_context *context, const limn_image *a, const limn_image *b,
                         const limn_compare_desc *desc, limn_comparison *result, limn_error *error) {
    if (a == NULL || b == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "an image to compare is NULL");
    }
    comparison work = {.context = context, .desc = desc != NULL ? *desc : (limn_compare_desc){0}};
    const size_t band_count = DIVIDE_UP(a->desc.height, BAND_ROWS);
    const bool ok =
        settle_desc(&work.desc, error) && pair_init(&work.pair, context, a, b, &work.desc, error) &&
        allocate_work(&work, band_count, error) && pool_run(context, band_count, compare_band, &work, error);
    if (ok) {
        *result = summarize(&work, band_count);
    }
    if (ok && work.desc.picture != NULL) {
        *work.desc.picture = work.picture;
    } else {
        limn_image_destroy(work.picture);
    }
    memory_free(context, work.bands);
    memory_free(context, work.flip_scratch);
    pair_free(context, &work.pair);
    return ok;
}
