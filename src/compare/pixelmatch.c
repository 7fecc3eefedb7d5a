#include "compare/pixelmatch.h"

#include "base/numbers.h"

#include <math.h>

static const double LARGEST_SQUARED_DISTANCE = 35215;
static const double GOLDEN_RATIO = 1.618033988749895;
static const limn_vec3 TO_Y = {0.29889531, 0.58662247, 0.11448223};
static const limn_vec3 TO_I = {0.59597799, -0.27417610, -0.32180189};
static const limn_vec3 TO_Q = {0.21147017, -0.52261711, 0.31114694};

typedef struct place {
    int32_t x, y;
} place;

static pair_pixel read_bytes(const image_pair *pair, int32_t which, place at) {
    return pair_read(pair, which, at.x, at.y, UINT8_MAX);
}

// Pixels that are not opaque go over a backdrop that changes from place to place, so that no colour can hide
// against it.
static limn_vec3 color_difference(const image_pair *pair, place at, pair_pixel first, pair_pixel second) {
    const double *a = first.channels;
    const double *b = second.channels;
    const double offset = 4 * ((double)at.y * pair->width + at.x);
    const double periods[3] = {1, GOLDEN_RATIO, GOLDEN_RATIO + 1};
    double difference[3];
    for (int32_t c = 0; c < 3; c++) {
        difference[c] = a[c] - b[c];
        if (a[3] < UINT8_MAX || b[3] < UINT8_MAX) {
            const double backdrop = (int64_t)(offset / periods[c]) % 2 == 0 ? 48 : 207;
            difference[c] = (a[c] * a[3] - b[c] * b[3] - backdrop * (a[3] - b[3])) / UINT8_MAX;
        }
    }
    return (limn_vec3){difference[0], difference[1], difference[2]};
}

double pixelmatch_error(const image_pair *pair, int32_t x, int32_t y) {
    const place at = {x, y};
    const limn_vec3 rgb = color_difference(pair, at, read_bytes(pair, 0, at), read_bytes(pair, 1, at));
    const limn_vec3 yiq = {limn_vec3_dot(rgb, TO_Y), limn_vec3_dot(rgb, TO_I), limn_vec3_dot(rgb, TO_Q)};
    return sqrt((0.5053 * yiq.x * yiq.x + 0.299 * yiq.y * yiq.y + 0.1957 * yiq.z * yiq.z) /
                LARGEST_SQUARED_DISTANCE);
}

// Column by column. Returns how many there are: fewer than 8 on the border.
static int32_t list_neighbours(const image_pair *pair, place centre, place neighbours[8]) {
    int32_t count = 0;
    for (int32_t x = MAX(centre.x - 1, 0); x <= MIN(centre.x + 1, pair->width - 1); x++) {
        for (int32_t y = MAX(centre.y - 1, 0); y <= MIN(centre.y + 1, pair->height - 1); y++) {
            if (x != centre.x || y != centre.y) {
                neighbours[count++] = (place){x, y};
            }
        }
    }
    return count;
}

// Whether in both images it is part of an area of one colour.
static bool is_in_flat_area(const image_pair *pair, place centre) {
    place neighbours[8];
    const int32_t count = list_neighbours(pair, centre, neighbours);
    for (int32_t which = 0; which < 2; which++) {
        const pair_pixel own = read_bytes(pair, which, centre);
        int32_t identical = count < 8;
        for (int32_t i = 0; i < count; i++) {
            const pair_pixel other = read_bytes(pair, which, neighbours[i]);
            identical += own.channels[0] == other.channels[0] && own.channels[1] == other.channels[1] &&
                         own.channels[2] == other.channels[2] && own.channels[3] == other.channels[3];
        }
        if (identical < 3) {
            return false;
        }
    }
    return true;
}

// A step of an edge has few equals, and lies between a darker and a brighter side, one of which is flat.
static bool is_step(const image_pair *pair, int32_t which, place centre) {
    place neighbours[8];
    const int32_t count = list_neighbours(pair, centre, neighbours);
    const pair_pixel own = read_bytes(pair, which, centre);
    int32_t equal = count < 8;
    double lowest = 0;
    double highest = 0;
    place extremes[2] = {centre, centre};
    for (int32_t i = 0; i < count; i++) {
        const double change =
            limn_vec3_dot(color_difference(pair, centre, own, read_bytes(pair, which, neighbours[i])), TO_Y);
        equal += change == 0;
        if (change < lowest) {
            lowest = change;
            extremes[0] = neighbours[i];
        } else if (change > highest) {
            highest = change;
            extremes[1] = neighbours[i];
        }
    }
    return equal <= 2 && lowest < 0 && highest > 0 &&
           (is_in_flat_area(pair, extremes[0]) || is_in_flat_area(pair, extremes[1]));
}

bool pixelmatch_is_antialiased(const image_pair *pair, int32_t x, int32_t y) {
    return is_step(pair, 0, (place){x, y}) || is_step(pair, 1, (place){x, y});
}
