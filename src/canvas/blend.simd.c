// Porter and Duff's "over" (1984), in linear light: decode the pixels, mix, and encode them again.
#include "canvas/canvas.h"
#include "image/encode.h"
#include "image/srgb.h"

static uint8_t *run_address(pixel_run run) {
    return (uint8_t *)image_row(run.image, run.y) + run.x * format_size(run.image->desc.format);
}

LIMN_INLINE limn_vf decode_byte(limn_vi shifted, const float *table) {
    return table != NULL ? simd_gather(table, shifted & 255) : limn_to_float(shifted & 255) / 255.0F;
}

static void decode_rgba8(pixel_run run, const float *table, limn_floats *rgba) {
    const uint8_t *pixels = run_address(run);
    LIMN_FOR_LANES (i, run.count) {
        limn_vi packed = {0};
        if (i + LIMN_LANES <= run.count) {
            memcpy(&packed, pixels + i * 4, sizeof packed);
        } else { // the caller's memory may end with the row
            memcpy(&packed, pixels + i * 4, (size_t)(run.count - i) * 4);
        }
        limn_store4(rgba, i,
                    (limn_vf4){decode_byte(packed, table), decode_byte(packed >> 8, table),
                               decode_byte(packed >> 16, table), decode_byte(packed >> 24, NULL)});
    }
}

void KERNEL(run_decode)(pixel_run run, limn_floats *rgba) {
    if (run.image->desc.format == LIMN_FORMAT_RGBA8) {
        decode_rgba8(run, run.image->desc.linear ? NULL : SRGB_TO_LINEAR, rgba);
        return;
    }
    for (int32_t i = 0; i < ROUND_UP(run.count, LIMN_LANES); i++) {
        const limn_rgba color = i < run.count ? limn_image_get(run.image, run.x + i, run.y) : (limn_rgba){0};
        rgba[0][i] = color.r;
        rgba[1][i] = color.g;
        rgba[2][i] = color.b;
        rgba[3][i] = color.a;
    }
}

void KERNEL(run_encode)(pixel_run run, limn_floats *rgba) {
    const limn_image_desc *desc = &run.image->desc;
    if (desc->format == LIMN_FORMAT_RGBA16) {
        for (int32_t i = 0; i < run.count; i++) {
            const limn_rgba color = {rgba[0][i], rgba[1][i], rgba[2][i], rgba[3][i]};
            // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): it does not follow vector stores
            limn_image_set(run.image, run.x + i, run.y, color);
        }
        return;
    }
    uint8_t encoded[LIMN_BATCH * sizeof(limn_rgba)];
    const size_t size = format_size(desc->format);
    LIMN_FOR_LANES (i, run.count) {
        encode_pixels(desc, limn_load4(rgba, i), encoded + i * size);
    }
    memcpy(run_address(run), encoded, run.count * size);
}

// At either end of the range, the other value has no say even if it is infinite or NaN.
LIMN_INLINE limn_vf mix_channel(limn_vf below, limn_vf above, limn_vf share) {
    const limn_vf mixed = limn_select(share >= 1.0F, above, below + (above - below) * share);
    return limn_select(share > 0.0F, mixed, below);
}

void KERNEL(run_blend)(pixel_run run, limn_floats *rgba) {
    limn_floats result[4];
    KERNEL(run_decode)(run, result);
    LIMN_FOR_LANES (i, run.count) {
        const limn_vf4 above = limn_load4(rgba, i);
        const limn_vf4 below = limn_load4(result, i);
        const limn_vf cover = limn_saturate(above.w);
        const limn_vf alpha = mix_channel(below.w, limn_splat(1.0F), cover);
        // With straight alpha, each colour counts by its share of the resulting alpha.
        const limn_vf share = cover / alpha;
        limn_store4(result, i,
                    (limn_vf4){mix_channel(below.x, above.x, share), mix_channel(below.y, above.y, share),
                               mix_channel(below.z, above.z, share), alpha});
    }
    KERNEL(run_encode)(run, result);
}
