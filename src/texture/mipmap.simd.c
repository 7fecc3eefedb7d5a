// Each texel of a mip level is the mean of the area that it covers in the level above (Williams 1983).
#include "texture/texture.h"

#include "base/simd.h"

typedef uint8_t byte_texel __attribute__((vector_size(4), aligned(1), may_alias));
typedef uint16_t short_texel __attribute__((vector_size(8), aligned(1), may_alias));
typedef int32_t int_texel __attribute__((vector_size(16)));

// The texels above that one texel covers along an axis, starting at twice its own position.
typedef struct footprint {
    int32_t count;
    float weights[3];
} footprint;

// An odd size does not halve evenly: a texel then covers one texel above and parts of its two neighbours.
LIMN_INLINE footprint footprint_of(int32_t position, int32_t size_above) {
    if (size_above == 1) {
        return (footprint){1, {1}};
    }
    if (size_above % 2 == 0) {
        return (footprint){2, {0.5F, 0.5F}};
    }
    const int32_t size = size_above / 2;
    const float share = 1.0F / (float)size_above;
    return (footprint){
        3, {(float)(size - position) * share, (float)size * share, (float)(position + 1) * share}};
}

LIMN_INLINE quad texel_read(const uint8_t *texel, texel_type type) {
    if (type == TEXEL_FLOAT) {
        return *(const quad *)texel;
    }
    const uint16_t *shorts = (const uint16_t *)texel;
    const int_texel wide = type == TEXEL_UNORM8 ? (int_texel){texel[0], texel[1], texel[2], texel[3]}
                                                : (int_texel){shorts[0], shorts[1], shorts[2], shorts[3]};
    return __builtin_convertvector(wide, quad);
}

LIMN_INLINE void texel_write(uint8_t *texel, texel_type type, quad value) {
    if (type == TEXEL_FLOAT) {
        *(quad *)texel = value;
        return;
    }
    const int_texel rounded = __builtin_convertvector(value + 0.5F, int_texel);
    if (type == TEXEL_UNORM8) {
        *(byte_texel *)texel = __builtin_convertvector(rounded, byte_texel);
    } else {
        *(short_texel *)texel = __builtin_convertvector(rounded, short_texel);
    }
}

LIMN_INLINE void filter_row(const limn_texture *texture, int32_t level, int32_t y, texel_type type) {
    const int32_t width = texture->level_width[level];
    const int32_t width_above = texture->level_width[level - 1];
    const size_t pitch_above = (size_t)(width_above + 1) * type;
    const footprint rows = footprint_of(y, texture->level_height[level - 1]);
    const uint8_t *above = texture_row(texture, level - 1, y * 2);
    uint8_t *out = texture_row(texture, level, y);
    for (int32_t x = 0; x < width; x++, above += (size_t)2 * type, out += type) {
        const footprint columns = footprint_of(x, width_above);
        quad sum = {0};
        UNROLLED
        for (int32_t tap = 0; tap < 9; tap++) {
            const size_t row = tap / 3;
            const size_t column = tap % 3;
            if (row < (size_t)rows.count && column < (size_t)columns.count) {
                sum += texel_read(above + row * pitch_above + column * type, type) *
                       (rows.weights[row] * columns.weights[column]);
            }
        }
        texel_write(out, type, sum);
    }
}

void KERNEL(mipmap_row)(const limn_texture *texture, int32_t level, int32_t y) {
    switch (texture->type) { // a constant type gives each its own loop
    case TEXEL_UNORM8:
        filter_row(texture, level, y, TEXEL_UNORM8);
        break;
    case TEXEL_UNORM16:
        filter_row(texture, level, y, TEXEL_UNORM16);
        break;
    case TEXEL_FLOAT:
        filter_row(texture, level, y, TEXEL_FLOAT);
        break;
    }
}
