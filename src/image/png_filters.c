// Undoing PNG's filters. Each byte is stored as its difference from a guess, which is made from the same
// channel of the pixels to the left, above and above left. The channels of a pixel go side by side.
#include "image/codecs.h"
#include "image/pack.h"

#include <limn/lanes.h>

#include <endian.h>
#include <string.h>

typedef enum png_filter {
    FILTER_NONE,
    FILTER_SUB,
    FILTER_UP,
    FILTER_AVERAGE,
    FILTER_PAETH,
} png_filter;

// Four lanes hold a pixel and four are idle, since a narrower vector may become scalar code.
typedef int16_t channels __attribute__((vector_size(16)));
typedef uint64_t channel_halves __attribute__((vector_size(16)));

// Gives each of the four bytes a lane, in an order that only pixel_store needs to know.
LIMN_INLINE channels pixel_load(const uint8_t *place) {
    uint32_t word = 0;
    memcpy(&word, place, sizeof word);
    return (channels)(channel_halves){word | (uint64_t)word << 24} & 0xFF;
}

LIMN_INLINE void pixel_store(uint8_t *place, channels pixel, uint32_t opaque) {
    const uint64_t spread = ((channel_halves)pixel)[0];
    const uint32_t word = (uint32_t)(spread | spread >> 24) | opaque;
    memcpy(place, &word, sizeof word);
}

LIMN_INLINE channels magnitude(channels value) {
    const channels sign = value >> 15;
    return (value ^ sign) - sign;
}

// The neighbour that is nearest to left + above - corner; in a tie, the first of the three.
LIMN_INLINE channels guess_paeth(channels left, channels above, channels corner) {
    const channels from_left = magnitude(above - corner);
    const channels from_above = magnitude(left - corner);
    const channels from_corner = magnitude(left + above - corner - corner);
    const channels not_left = (from_left > from_above) | (from_left > from_corner);
    const channels not_above = from_above > from_corner;
    return (left & ~not_left) | (((above & ~not_above) | (corner & not_above)) & not_left);
}

typedef struct png_row {
    const uint8_t *stored, *above;
    size_t stored_step, above_step;
    uint8_t *pixels;
    int32_t width;
} png_row;

typedef uint32_t word_vector __attribute__((vector_size(16)));

LIMN_INLINE byte_vector bytes_load(const uint8_t *place) {
    uint32_t word = 0;
    memcpy(&word, place, sizeof word);
    return (byte_vector)(word_vector){word};
}

// These two are inlined with each filter, so that no loop has to ask which one it is. A guess that is just
// one neighbour needs no lanes wider than a byte.
LIMN_INLINE void unfilter_simple_row(png_filter filter, png_row row) {
    const uint32_t opaque = row.stored_step == 3 ? htole32(0xFF000000) : 0;
    byte_vector left = {0};
    for (size_t x = 0; x < (size_t)row.width; x++) {
        const byte_vector above = bytes_load(row.above + x * row.above_step);
        const byte_vector guess = filter == FILTER_SUB  ? left
                                  : filter == FILTER_UP ? above
                                                        : (byte_vector){0};
        left = bytes_load(row.stored + x * row.stored_step) + guess;
        const uint32_t word = ((word_vector)left)[0] | opaque;
        memcpy(row.pixels + 4 * x, &word, sizeof word);
    }
}

LIMN_INLINE void unfilter_row(png_filter filter, png_row row) {
    const uint32_t opaque = row.stored_step == 3 ? htole32(0xFF000000) : 0;
    channels left = {0};
    channels corner = {0};
    for (size_t x = 0; x < (size_t)row.width; x++) {
        const channels above = pixel_load(row.above + x * row.above_step);
        const channels guess =
            filter == FILTER_PAETH ? guess_paeth(left, above, corner) : (left + above) >> 1;
        left = (pixel_load(row.stored + x * row.stored_step) + guess) & 0xFF;
        corner = above;
        pixel_store(row.pixels + 4 * x, left, opaque);
    }
}

bool png_unfilter(const uint8_t *rows, size_t pixel_size, const limn_image_desc *image, limn_error *error) {
    static const uint8_t above_the_top[4] = {0};
    png_row row = {
        .above = above_the_top, .stored_step = pixel_size, .pixels = image->pixels, .width = image->width};
    for (int32_t y = 0; y < image->height; y++, rows += 1 + pixel_size * row.width) {
        row.stored = rows + 1;
        switch (rows[0]) {
        case FILTER_NONE:
            unfilter_simple_row(FILTER_NONE, row);
            break;
        case FILTER_SUB:
            unfilter_simple_row(FILTER_SUB, row);
            break;
        case FILTER_UP:
            unfilter_simple_row(FILTER_UP, row);
            break;
        case FILTER_AVERAGE:
            unfilter_row(FILTER_AVERAGE, row);
            break;
        case FILTER_PAETH:
            unfilter_row(FILTER_PAETH, row);
            break;
        default:
            return fail(error, LIMN_ERROR_FORMAT, "row %d: the PNG image has an unknown filter", y);
        }
        row.above = row.pixels;
        row.above_step = 4;
        row.pixels += 4 * (size_t)row.width;
    }
    return true;
}
