// FLIP's two pipelines. Colour: blur as the eye does, then measure the distance in a perceptual space.
// Features: find edges and points in the luminance, whose differences make the colour error count for more.
#include "compare/flip.h"

#include "base/simd.h"
#include "image/srgb.h"

// Linear sRGB to XYZ over the white point.
static const limn_mat4 RGB_TO_XYZ = {{{0.433895389, 0.376242373, 0.189862239, 0},
                                      {0.212636822, 0.715182982, 0.072180196, 0},
                                      {0.017752423, 0.109465629, 0.872781948, 0},
                                      {0, 0, 0, 1}}};

typedef struct band {
    const image_pair *pair;
    const flip_filters *filters;
    int32_t top, rows;
    size_t length;   // of a row
    float *percepts; // by image, percept, row
    float *filtered; // by kernel, row from the upper margin on
    float *channels; // one row each of Y, and the two opponent colours
    limn_mat4 xyz_to_rgb;
} band;

static float *filtered_row(const band *work, flip_kernel kernel, int32_t row) {
    return work->filtered + ((size_t)kernel * (BAND_ROWS + 2 * work->filters->radius) + row) * work->length;
}

static float *percept_row(const band *work, int32_t which, int32_t row, int32_t percept) {
    return work->percepts + ((size_t)(which * FLIP_PERCEPTS + percept) * BAND_ROWS + row) * work->length;
}

static float linear_from(double byte_scale) {
    const int32_t whole = (int32_t)byte_scale;
    return whole == byte_scale ? SRGB_TO_LINEAR[whole] : (float)limn_srgb_to_linear(byte_scale / UINT8_MAX);
}

// YCxCz, less its constant factors, which filtering does not mind. Past the border, the last pixel repeats.
static void read_opponent_colors(const band *work, int32_t which, int32_t y) {
    const image_pair *pair = work->pair;
    for (int32_t i = 0; i < (int32_t)work->length; i++) {
        const pair_pixel pixel = pair_read(pair, which, CLAMP(i - work->filters->radius, 0, pair->width - 1),
                                           CLAMP(y, 0, pair->height - 1), UINT8_MAX);
        for (int32_t c = 0; c < 3; c++) {
            work->channels[c * work->length + i] =
                linear_from(pixel.channels[c]) * (float)(pixel.channels[3] / UINT8_MAX);
        }
    }
    float *rows[3] = {work->channels, work->channels + work->length, work->channels + 2 * work->length};
    LIMN_FOR_LANES (i, (int32_t)work->length) {
        const limn_vf3 xyz = limn_transform_direction(
            &RGB_TO_XYZ, limn_make3(limn_load(rows[0], i), limn_load(rows[1], i), limn_load(rows[2], i)));
        limn_store(rows[0], i, xyz.y);
        limn_store(rows[1], i, xyz.x - xyz.y);
        limn_store(rows[2], i, xyz.y - xyz.z);
    }
}

// `step` is 1 along a row, and a row's length down a column.
static limn_vf convolve(const flip_filters *filters, flip_kernel kernel, const float *first, size_t step) {
    limn_vf sum = limn_splat(0.0F);
    for (int32_t tap = 0; tap <= 2 * filters->radius; tap++) {
        limn_vf values;
        memcpy(&values, first + tap * step, sizeof values);
        sum += values * filters->taps[kernel][tap];
    }
    return sum;
}

static void filter_rows(const band *work, int32_t which) {
    static const size_t channel_of[FLIP_KERNELS] = {
        [FLIP_BLUR_RED] = 1, [FLIP_BLUR_BLUE] = 2, [FLIP_BLUR_BLUE_2] = 2};
    for (int32_t row = 0; row < work->rows + 2 * work->filters->radius; row++) {
        read_opponent_colors(work, which, work->top - work->filters->radius + row);
        for (flip_kernel kernel = 0; kernel < FLIP_KERNELS; kernel++) {
            LIMN_FOR_LANES (i, work->pair->width) {
                limn_store(filtered_row(work, kernel, row), i,
                           convolve(work->filters, kernel,
                                    work->channels + channel_of[kernel] * work->length + i, 1));
            }
        }
    }
}

LIMN_INLINE limn_vf lab_curve(limn_vf t) {
    const float knee = 6.0F / 29;
    return limn_select(t > knee * knee * knee, limn_pow(t, limn_splat(1.0F / 3)),
                       t / (3 * knee * knee) + 4.0F / 29);
}

// CIELAB, with the colours of dark pixels drawn together as they are to the eye (the Hunt effect).
static limn_vf3 hunt_lab(limn_vf3 rgb) {
    const limn_vf3 xyz = limn_transform_direction(&RGB_TO_XYZ, rgb);
    const limn_vf y = lab_curve(xyz.y);
    const limn_vf lightness = 116.0F * y - 16.0F;
    return limn_make3(lightness, 5.0F * (lab_curve(xyz.x) - y) * lightness,
                      2.0F * (y - lab_curve(xyz.z)) * lightness);
}

static limn_vf filter_columns(const band *work, flip_kernel across, flip_kernel down, int32_t row,
                              int32_t i) {
    return convolve(work->filters, down, filtered_row(work, across, row) + i, work->length);
}

static void perceive(const band *work, int32_t which) {
    filter_rows(work, which);
    for (int32_t row = 0; row < work->rows; row++) {
        LIMN_FOR_LANES (i, work->pair->width) {
            limn_vf blurred[4];
            for (flip_kernel kernel = FLIP_BLUR_Y; kernel <= FLIP_BLUR_BLUE_2; kernel++) {
                blurred[kernel] = filter_columns(work, kernel, kernel, row, i);
            }
            const limn_vf y = blurred[FLIP_BLUR_Y];
            const limn_vf3 xyz = {y + blurred[FLIP_BLUR_RED], y,
                                  y - blurred[FLIP_BLUR_BLUE] - blurred[FLIP_BLUR_BLUE_2]};
            const limn_vf3 rgb = limn_transform_direction(&work->xyz_to_rgb, xyz);
            const limn_vf3 lab =
                hunt_lab(limn_make3(limn_saturate(rgb.x), limn_saturate(rgb.y), limn_saturate(rgb.z)));
            limn_vf percepts[FLIP_PERCEPTS] = {lab.x, lab.y, lab.z};
            for (flip_kernel detector = FLIP_EDGE; detector <= FLIP_POINT; detector++) {
                const limn_vf along_x = filter_columns(work, detector, FLIP_SMOOTH, row, i);
                const limn_vf along_y = filter_columns(work, FLIP_SMOOTH, detector, row, i);
                percepts[3 + detector - FLIP_EDGE] = limn_sqrt(along_x * along_x + along_y * along_y);
            }
            for (int32_t percept = 0; percept < FLIP_PERCEPTS; percept++) {
                limn_store(percept_row(work, which, row, percept), i, percepts[percept]);
            }
        }
    }
}

// HyAB (Abasi et al. 2020), which suits large differences, compressed.
LIMN_INLINE limn_vf color_distance(limn_vf3 change) {
    return limn_pow(limn_abs(change.x) + limn_sqrt(change.y * change.y + change.z * change.z),
                    limn_splat(0.7F));
}

void KERNEL(flip_band)(const image_pair *pair, const flip_filters *filters, int32_t top, int32_t rows,
                       float *scratch) {
    band work = {
        .pair = pair, .filters = filters, .top = top, .rows = rows, .length = flip_row_length(pair, filters)};
    work.percepts = scratch;
    work.filtered = percept_row(&work, 2, 0, 0);
    work.channels = filtered_row(&work, FLIP_KERNELS, 0);
    (void)limn_mat4_invert(RGB_TO_XYZ, &work.xyz_to_rgb);
    perceive(&work, 0);
    perceive(&work, 1);

    // Green against blue is the largest distance. The lower 0.4 of that range gets 0.95 of the error's.
    const limn_vf largest = color_distance(limn_sub3(hunt_lab(limn_splat_rgb((limn_rgb){0, 1, 0})),
                                                     hunt_lab(limn_splat_rgb((limn_rgb){0, 0, 1}))));
    for (int32_t row = 0; row < rows; row++) {
        LIMN_FOR_LANES (i, pair->width) {
            limn_vf change[FLIP_PERCEPTS];
            for (int32_t percept = 0; percept < FLIP_PERCEPTS; percept++) {
                change[percept] = limn_load(percept_row(&work, 0, row, percept), i) -
                                  limn_load(percept_row(&work, 1, row, percept), i);
            }
            const limn_vf distance = color_distance(limn_make3(change[0], change[1], change[2])) / largest;
            const limn_vf color = limn_select(distance < 0.4F, distance * (0.95F / 0.4F),
                                              0.95F + (distance - 0.4F) * (0.05F / 0.6F));
            const limn_vf feature =
                limn_sqrt(limn_max(limn_abs(change[3]), limn_abs(change[4])) * 0.70710678F);
            limn_store(percept_row(&work, 0, row, 0), i, limn_saturate(limn_pow(color, 1.0F - feature)));
        }
    }
}
