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
    if (type == TEXEL_GREY) {
        return (quad){*(const float *)texel};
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
    if (type == TEXEL_GREY) {
        *(float *)texel = value[0];
        return;
    }
    const int_texel rounded = __builtin_convertvector(value + 0.5F, int_texel);
    if (type == TEXEL_UNORM8) {
        *(byte_texel *)texel = __builtin_convertvector(rounded, byte_texel);
    } else {
        *(short_texel *)texel = __builtin_convertvector(rounded, short_texel);
    }
}

// Adds what one texel covers of one layer above.
LIMN_INLINE quad add_area(quad sum, const uint8_t *above, size_t pitch, footprint columns, footprint rows,
                          float weight, texel_type type) {
    UNROLLED
    for (int32_t tap = 0; tap < 9; tap++) {
        const size_t row = tap / 3;
        const size_t column = tap % 3;
        if (row < (size_t)rows.count && column < (size_t)columns.count) {
            sum += texel_read(above + row * pitch + column * texel_size(type), type) *
                   (rows.weights[row] * columns.weights[column] * weight);
        }
    }
    return sum;
}

LIMN_INLINE void filter_row(const limn_texture *texture, int32_t level, int32_t layer, int32_t y,
                            texel_type type) {
    const bool volume = texture->shape.axes == 3;
    const int32_t padding = shape_padding(texture->shape);
    const int32_t width = texture->level_width[level];
    const int32_t width_above = texture->level_width[level - 1];
    const size_t pitch = (width_above + padding) * texel_size(type);
    const size_t layer_pitch = (texture->level_height[level - 1] + padding) * pitch;
    const footprint rows = footprint_of(y, texture->level_height[level - 1]);
    const footprint layers = footprint_of(layer, volume ? texture->level_layers[level - 1] : 1);
    const uint8_t *above = texture_texel(texture, level - 1, volume ? layer * 2 : layer, 0, y * 2);
    uint8_t *out = texture_texel(texture, level, layer, 0, y);
    for (int32_t x = 0; x < width; x++, above += 2 * texel_size(type), out += texel_size(type)) {
        const footprint columns = footprint_of(x, width_above);
        quad sum = {0};
        if (layers.count == 1) {
            sum = add_area(sum, above, pitch, columns, rows, 1, type);
        } else {
            for (int32_t n = 0; n < layers.count; n++) {
                sum = add_area(sum, above + n * layer_pitch, pitch, columns, rows, layers.weights[n], type);
            }
        }
        texel_write(out, type, sum);
    }
}

void KERNEL(mipmap_row)(const limn_texture *texture, int32_t level, int32_t layer, int32_t y) {
    switch (texture->type) { // a constant type gives each its own loop
    case TEXEL_UNORM8:
        filter_row(texture, level, layer, y, TEXEL_UNORM8);
        break;
    case TEXEL_UNORM16:
        filter_row(texture, level, layer, y, TEXEL_UNORM16);
        break;
    case TEXEL_FLOAT:
        filter_row(texture, level, layer, y, TEXEL_FLOAT);
        break;
    case TEXEL_GREY:
        filter_row(texture, level, layer, y, TEXEL_GREY);
        break;
    }
}
