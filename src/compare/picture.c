#include "compare/picture.h"

#include "base/numbers.h"

#include <math.h>

static void paint(limn_image *picture, int32_t x, int32_t y, limn_vec3 color) {
    uint8_t *pixel = (uint8_t *)image_row(picture, y) + (size_t)x * 4;
    pixel[0] = (uint8_t)(color.x + 0.5);
    pixel[1] = (uint8_t)(color.y + 0.5);
    pixel[2] = (uint8_t)(color.z + 0.5);
    pixel[3] = UINT8_MAX;
}

void picture_fade_row(limn_image *picture, const image_pair *pair, int32_t y) {
    for (int32_t x = 0; x < pair->width; x++) {
        const pair_pixel pixel = pair_read(pair, 0, x, y, 1);
        const double *c = pixel.channels;
        const double darkness = (1 - (0.3 * c[0] + 0.59 * c[1] + 0.11 * c[2])) * c[3];
        const double grey = UINT8_MAX * (1 - 0.25 * CLAMP(darkness, 0, 1));
        paint(picture, x, y,
              pair_ignores(pair, x, y) ? (limn_vec3){0.65 * grey, 0.8 * grey, grey}
                                       : (limn_vec3){grey, grey, grey});
    }
}

// Even the smallest error is in full colour: in an exact test, it is as much a failure as the largest.
void picture_mark_error(limn_image *picture, int32_t x, int32_t y, double error) {
    static const limn_vec3 stops[] = {{255, 150, 40}, {225, 20, 30}, {70, 0, 110}};
    const double position = 2 * sqrt(CLAMP(error, 0, 1));
    const int32_t stop = position > 1;
    paint(picture, x, y,
          limn_vec3_add(stops[stop],
                        limn_vec3_scale(limn_vec3_sub(stops[stop + 1], stops[stop]), position - stop)));
}

void picture_mark_excused(limn_image *picture, int32_t x, int32_t y) {
    paint(picture, x, y, (limn_vec3){245, 230, 40});
}
