// One texel as four floats, on the scale that it is stored in.
#ifndef TEXTURE_TEXEL_H
#define TEXTURE_TEXEL_H

#include "base/simd.h"
#include "texture/texture.h"

typedef uint8_t byte_texel __attribute__((vector_size(4), aligned(1), may_alias));
typedef uint16_t short_texel __attribute__((vector_size(8), aligned(1), may_alias));
typedef int32_t int_texel __attribute__((vector_size(16)));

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

#endif
