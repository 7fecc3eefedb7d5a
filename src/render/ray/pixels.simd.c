// From samples to pixels: each is finished as the rasterizer's are, and then they are averaged.
#include "render/ray/lanes.h"

#include "image/encode.h"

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
    const bool clamp = worker->current->settings.format == LIMN_FORMAT_RGBA8;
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

void KERNEL(write_pixels)(const ray_worker *worker, int32_t samples) {
    const pixel_list *pixels = &worker->pixels;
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
        limn_rgba encoded[LIMN_LANES];
        encode_pixels(&image->desc, color, encoded);
        for (int32_t lane = 0; lane < MIN(pixels->count - i, LIMN_LANES); lane++) {
            uint8_t *out = (uint8_t *)image_row(image, pixels->y[i + lane] - settings->region.y) +
                           (pixels->x[i + lane] - settings->region.x) * size;
            if (size == sizeof(uint32_t)) { // a constant size makes it a single move
                memcpy(out, (const uint8_t *)encoded + lane * sizeof(uint32_t), sizeof(uint32_t));
            } else {
                memcpy(out, &encoded[lane], sizeof(limn_rgba));
            }
        }
    }
}
