// Seamless cubes. Each face gets a margin of the texels that lie over its edges, so a probe never has to know
// that it crosses one.
#include "texture/texture.h"

#include <stdlib.h>
#include <string.h>

// Face 2n looks along axis n, and face 2n + 1 against it. These are the directions of its rows and columns.
static const struct {
    int32_t right[3], down[3];
} FACES[CUBE_FACES] = {
    {{0, 0, -1}, {0, -1, 0}}, {{0, 0, 1}, {0, -1, 0}}, {{1, 0, 0}, {0, 0, 1}},
    {{1, 0, 0}, {0, 0, -1}},  {{1, 0, 0}, {0, -1, 0}}, {{-1, 0, 0}, {0, -1, 0}},
};

static int32_t dot(const int32_t a[3], const int32_t b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

// (x, y) is one step over an edge. Its centre is folded round that edge, in half texels from the cube's
// centre.
static void copy_over_edge(const limn_texture *texture, int32_t level, int32_t layer, int32_t x, int32_t y) {
    const int32_t size = texture->level_width[level];
    const int32_t face = layer % CUBE_FACES;
    int32_t point[3];
    int32_t next = 0;
    for (int32_t axis = 0; axis < 3; axis++) {
        point[axis] =
            (2 * x + 1 - size) * FACES[face].right[axis] + (2 * y + 1 - size) * FACES[face].down[axis];
        if (abs(point[axis]) > size) {
            next = 2 * axis + (point[axis] < 0);
        }
    }
    point[face / 2] = face % 2 == 0 ? size - 1 : 1 - size;
    const uint8_t *source =
        texture_texel(texture, level, layer - face + next, (dot(point, FACES[next].right) + size - 1) / 2,
                      (dot(point, FACES[next].down) + size - 1) / 2);
    memcpy(texture_texel(texture, level, layer, x, y), source, texel_size(texture->type));
}

void cube_stitch(const limn_texture *texture, int32_t level) {
    const int32_t size = texture->level_width[level];
    const int32_t outside[2] = {-1, size};
    for (int32_t layer = 0; layer < texture->level_layers[level]; layer++) {
        for (int32_t i = 0; i < 2 * size; i++) {
            copy_over_edge(texture, level, layer, i / 2, outside[i % 2]);
            copy_over_edge(texture, level, layer, outside[i % 2], i / 2);
        }
        for (int32_t corner = 0; corner < 4; corner++) { // read, but given no weight
            memset(texture_texel(texture, level, layer, outside[corner % 2], outside[corner / 2]), 0,
                   texel_size(texture->type));
        }
    }
}
