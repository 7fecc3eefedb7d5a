// From samples to pixels: each is finished as the rasterizer's are, and then they are averaged.
#include "render/ray/lanes.h"

#include "image/encode.h"

LIMN_INLINE limn_vi even_bits(limn_vi z) {
    return (z & 1) | (z >> 1 & 2) | (z >> 2 & 4) | (z >> 3 & 8) | (z >> 4 & 16);
}

// Pixels go in the order of a Z curve, so that each 4, 16 or 64 in a row make a square.
void KERNEL(list_tile)(limn_rect within, pixel_list *pixels) {
    int32_t count = 0;
    LIMN_FOR_LANES (z, RAY_TILE_PIXELS) {
        const limn_vi x = even_bits(simd_lane_numbers() + z);
        const limn_vi y = even_bits((simd_lane_numbers() + z) >> 1);
        const uint32_t inside = limn_mask_bits((x < within.width) & (y < within.height));
        simd_compress(pixels->x + count, inside, x + within.x);
        simd_compress(pixels->y + count, inside, y + within.y);
        count += simd_count_bits(inside);
    }
    pixels->count = count;
}

// One sample of a batch of the listed pixels, premultiplied. Its sums are left at zero for the next round.
static void take_samples(ray_worker *worker, int32_t sample, int32_t first, int32_t count,
                         limn_floats *rgba) {
    LIMN_FOR_LANES (i, count) {
        if (worker->current->settings.pass != LIMN_PASS_COLOR) {
            for (int32_t c = 0; c < 4; c++) {
                limn_store(rgba[c], i, limn_load(worker->values[c], first + i));
                limn_store(worker->values[c], first + i, limn_splat(0.0F));
            }
            continue;
        }
        sample_sums *light =
            (sample_sums *)worker->light + (ptrdiff_t)sample % SAMPLES_AT_ONCE * RAY_TILE_PIXELS + first + i;
        quad narrow[LIMN_LANES];
        const quad *sources[LIMN_LANES];
        for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
            narrow[lane] = __builtin_convertvector(light[lane], quad);
            sources[lane] = &narrow[lane];
        }
        memset(light, 0, LIMN_LANES * sizeof *light);
        const limn_vf4 sum = simd_load_quads(sources);
        limn_store4(rgba, i,
                    (limn_vf4){limn_clamp(sum.x, 0, 0x1p20F), limn_clamp(sum.y, 0, 0x1p20F),
                               limn_clamp(sum.z, 0, 0x1p20F), limn_saturate(1.0F - sum.w)});
    }
    KERNEL(finish_samples)(&worker->current->finish, count, rgba);
}

static void add_samples(ray_worker *worker, int32_t sample) {
    pixel_list *pixels = &worker->pixels;
    const limn_render_desc *settings = &worker->current->settings;
    const bool surveys = sample < settings->samples && settings->max_samples > settings->samples;
    const bool clamp = settings->format == LIMN_FORMAT_RGBA8;
    for (int32_t first = 0; first < pixels->count; first += LIMN_BATCH) {
        const int32_t count = MIN(pixels->count - first, LIMN_BATCH);
        limn_floats rgba[4];
        take_samples(worker, sample, first, count, rgba);
        for (int32_t c = 0; c < 4; c++) {
            LIMN_FOR_LANES (i, count) {
                const limn_vf value = clamp ? limn_saturate(limn_load(rgba[c], i)) : limn_load(rgba[c], i);
                const int32_t at = first + i;
                const bool is_first = sample == 0;
                limn_store(pixels->sum[c], at, is_first ? value : limn_load(pixels->sum[c], at) + value);
                if (!surveys) {
                    continue;
                }
                limn_store(pixels->darkest[c], at,
                           is_first ? value : limn_min(limn_load(pixels->darkest[c], at), value));
                limn_store(pixels->brightest[c], at,
                           is_first ? value : limn_max(limn_load(pixels->brightest[c], at), value));
            }
        }
    }
}

void KERNEL(sample_pixels)(ray_worker *worker, int32_t first, int32_t end) {
    for (int32_t round = first; round < end && !worker->failed; round += SAMPLES_AT_ONCE) {
        const int32_t round_end = MIN(round + SAMPLES_AT_ONCE, end);
        for (int32_t pixel = 0; pixel < worker->pixels.count; pixel += LIMN_BATCH) {
            for (int32_t sample = round; sample < round_end; sample++) {
                KERNEL(trace_eye_rays)(worker, pixel, sample);
            }
        }
        KERNEL(finish_paths)(worker);
        for (int32_t sample = round; sample < round_end; sample++) {
            add_samples(worker, sample);
        }
    }
}

// Columns are in bytes. A constant size makes each pixel a single move.
LIMN_INLINE void place_pixels(const limn_image_desc *image, const lane_ints *columns, const lane_ints *rows,
                              const void *encoded, size_t size, int32_t count) {
    uint8_t *const first = image->pixels;
    const size_t stride = image->stride;
    UNROLLED
    for (int32_t lane = 0; lane < count; lane++) {
        memcpy(first + (uint32_t)rows->at[lane] * stride + (uint32_t)columns->at[lane],
               (const uint8_t *)encoded + lane * size, size);
    }
}

void KERNEL(write_pixels)(const ray_worker *worker, const pixel_list *pixels, int32_t samples) {
    const limn_render_desc *settings = &worker->current->settings;
    const limn_image *image = worker->current->image;
    const size_t size = format_size(image->desc.format);
    const limn_vf divisor = limn_splat((float)samples);
    LIMN_FOR_LANES (i, pixels->count) {
        limn_vf4 color = {limn_load(pixels->sum[0], i) / divisor, limn_load(pixels->sum[1], i) / divisor,
                          limn_load(pixels->sum[2], i) / divisor, limn_load(pixels->sum[3], i) / divisor};
        if (settings->background.type == LIMN_BACKGROUND_TRANSPARENT) {
            color = unpremultiply(color);
        }
        limn_rgba encoded[LIMN_LANES] = {0};
        encode_pixels(&image->desc, color, encoded);
        const int32_t count = MIN(pixels->count - i, LIMN_LANES);
        lane_ints columns;
        lane_ints rows;
        simd_spill(&columns, (limn_load_int(pixels->x, i) - settings->region.x) * (int32_t)size);
        simd_spill(&rows, limn_load_int(pixels->y, i) - settings->region.y);
        if (size == sizeof(uint32_t)) {
            place_pixels(&image->desc, &columns, &rows, encoded, sizeof(uint32_t), count);
        } else {
            place_pixels(&image->desc, &columns, &rows, encoded, sizeof(limn_rgba), count);
        }
    }
}
