// From linear light to an image's pixels, a vector at a time. Both engines end here.
#ifndef IMAGE_ENCODE_H
#define IMAGE_ENCODE_H

#include "base/simd.h"
#include "image/image.h"

// The sRGB curve on 0..1, as a rational function of the square root: within 0.005 of an 8-bit step.
LIMN_INLINE limn_vf encode_srgb(limn_vf linear) {
    const limn_vf s = limn_sqrt(linear);
    const limn_vf above = -0.0471449053F + s * (1.34505218F + s * (10.5907267F + s * 4.35157446F));
    const limn_vf below = 1.0F + s * (9.18627551F + s * 6.05364306F);
    return simd_select_bits(simd_less_equal_bits(linear, limn_splat(0.0031308F)), linear * 12.92F,
                            above / below);
}

LIMN_INLINE simd_uint encode_byte(limn_vf unit) {
    return (simd_uint)limn_to_int(unit * 255.0F + 0.5F);
}

// Processors disagree on the sign of the NaNs that they make, so a float image gets just one kind.
LIMN_INLINE limn_vf encode_float(limn_vf v) {
    return simd_select_bits(simd_equal_bits(v, v), v, limn_splat(__builtin_nanf("")));
}

// Writes LIMN_LANES pixels one after another. The format is any but RGBA16.
LIMN_INLINE void encode_pixels(const limn_image_desc *image, limn_vf4 color, void *out) {
    if (image->format == LIMN_FORMAT_RGBA8) {
        limn_vf4 c = limn_saturate4(color);
        if (!image->linear) {
            c = (limn_vf4){encode_srgb(c.x), encode_srgb(c.y), encode_srgb(c.z), c.w};
        }
        const simd_uint packed =
            encode_byte(c.x) | encode_byte(c.y) << 8 | encode_byte(c.z) << 16 | encode_byte(c.w) << 24;
        memcpy(out, &packed, sizeof packed);
    } else if (image->format == LIMN_FORMAT_R32F) {
        const limn_vf red = encode_float(color.x);
        memcpy(out, &red, sizeof red);
    } else {
        simd_store_quads(out, 1,
                         (limn_vf4){encode_float(color.x), encode_float(color.y), encode_float(color.z),
                                    encode_float(color.w)});
    }
}

// From colour times alpha to the straight alpha that images hold.
LIMN_INLINE limn_vf4 unpremultiply(limn_vf4 color) {
    const limn_vf scale = limn_select(color.w > 0.0F, 1.0F / color.w, limn_splat(0.0F));
    return limn_make4(limn_scale3(limn_xyz(color), scale), color.w);
}

#endif
