#include "shading/finish.h"

#include "base/simd.h"

// Khronos PBR Neutral: colours stay as they are up to a knee, above which the peak is compressed and
// whitened.
LIMN_INLINE limn_vf3 tonemap_neutral(limn_vf3 color) {
    const float knee = 0.76F;
    const float headroom = 1 - knee;
    // The 4% that every dielectric reflects is taken off, so that a surface shows its own base colour.
    const limn_vf darkest = limn_min(limn_min(color.x, color.y), color.z);
    const limn_vf sheen =
        limn_select(darkest < 0.08F, darkest - 6.25F * darkest * darkest, limn_splat(0.04F));
    const limn_vf3 base = limn_sub3(color, limn_make3(sheen, sheen, sheen));
    const limn_vf peak = limn_max(limn_max(base.x, base.y), base.z);
    const limn_vi bright = peak > knee;
    if (!limn_any(bright)) {
        return base;
    }
    const limn_vf compressed = 1.0F - headroom * headroom / (peak + (headroom - knee));
    const limn_vf whiteness = 1.0F - 1.0F / (0.15F * (peak - compressed) + 1.0F);
    const limn_vf3 white = limn_make3(compressed, compressed, compressed);
    return limn_select3(bright, limn_mix3(limn_scale3(base, compressed / peak), white, whiteness), base);
}

// Narkowicz's fit (2016), which takes its input already exposed.
LIMN_INLINE limn_vf aces_curve(limn_vf x) {
    return limn_saturate(x * (2.51F * x + 0.03F) / (x * (2.43F * x + 0.59F) + 0.14F));
}

LIMN_INLINE limn_vf3 tonemap(limn_tonemap curve, limn_vf3 color) {
    const limn_vf3 c = {limn_clamp(color.x, 0, 1e9F), limn_clamp(color.y, 0, 1e9F),
                        limn_clamp(color.z, 0, 1e9F)};
    return curve == LIMN_TONEMAP_ACES ? limn_make3(aces_curve(c.x), aces_curve(c.y), aces_curve(c.z))
                                      : tonemap_neutral(c);
}

void KERNEL(finish_samples)(const void *uniforms, int32_t count, limn_floats *rgba) {
    const finish_settings *settings = uniforms;
    LIMN_FOR_LANES (i, count) {
        limn_vf4 color = limn_load4(rgba, i);
        if (settings->exposure != 0) {
            color = limn_make4(limn_scale3(limn_xyz(color), limn_splat(settings->exposure)), color.w);
        }
        if (settings->tonemap != LIMN_TONEMAP_NONE) {
            color = limn_make4(tonemap(settings->tonemap, limn_xyz(color)), color.w);
        }
        if (settings->background.a == 0) { // a highlight on glass needs enough alpha to carry it
            color.w = limn_max(limn_saturate(limn_max(limn_max(color.x, color.y), color.z)), color.w);
        }
        limn_store4(rgba, i,
                    limn_add4(color, limn_scale4(limn_splat_rgba(settings->background), 1.0F - color.w)));
    }
}
