// Stage 2, vertex processing: fetch the attributes, run the vertex shader, project onto the screen.
#include "raster/geometry.h"

#include "base/simd.h"

// Buffers hold one vertex after another; shaders want one component after another.
static void fetch_attribute(const limn_attribute *attribute, uint32_t vertex_count, const int32_t *index,
                            int32_t count, limn_floats *components) {
    // Reading four floats at once is safe for all but the buffer's last vertices.
    const uint32_t safe_count = vertex_count > 3 ? vertex_count - 3 : 0;
    LIMN_FOR_LANES (i, count) {
        if (limn_all((simd_uint)limn_load_int(index, i) < safe_count)) {
            limn_store4(components, i, simd_gather_quads(attribute->data, index + i, attribute->stride));
            continue;
        }
        for (int32_t lane = i; lane < i + LIMN_LANES; lane++) {
            const uint8_t *source =
                (const uint8_t *)attribute->data + (uint32_t)index[lane] * attribute->stride;
            for (int32_t c = 0; c < attribute->components; c++) {
                memcpy(&components[c][lane], source + c * sizeof(float), sizeof(float));
            }
        }
    }
}

// The sides are tested against the guard band, not the viewport: the rasterizer skips what is off screen for
// free, which is far cheaper than clipping it.
LIMN_INLINE limn_vi outcode_of(limn_vf4 p, const viewport_transform *viewport) {
    const limn_vf reach_x = p.w * viewport->guard_x;
    const limn_vf reach_y = p.w * viewport->guard_y;
    const limn_vi planes = ((p.z > p.w) & OUTSIDE_NEAR) | ((p.z < 0.0F) & OUTSIDE_FAR) |
                           ((p.x < -reach_x) & OUTSIDE_LEFT) | ((p.x > reach_x) & OUTSIDE_RIGHT) |
                           ((p.y < -reach_y) & OUTSIDE_BOTTOM) | ((p.y > reach_y) & OUTSIDE_TOP);
    const limn_vi finite = limn_abs(p.x) + limn_abs(p.y) + limn_abs(p.z) + limn_abs(p.w) < 3e38F;
    return planes | ((~finite | ((planes == 0) & (p.w < SMALLEST_W))) & OUTSIDE_NUMBERS);
}

LIMN_INLINE limn_vf snap_to_subpixels(limn_vf device_coordinate, float scale, int32_t centre) {
    const float limit = (GUARD_BAND + 1.0F) * PIXEL;
    return (limn_vf)(limn_to_int(limn_floor(limn_clamp(device_coordinate * scale, -limit, limit) + 0.5F)) +
                     centre);
}

// The perspective divide and the viewport transform. The result means nothing for a vertex with an outcode.
LIMN_INLINE limn_vf4 project(limn_vf4 p, const viewport_transform *viewport) {
    const limn_vf inverse_w = 1.0F / p.w;
    return (limn_vf4){snap_to_subpixels(p.x * inverse_w, viewport->scale_x, viewport->centre_x),
                      snap_to_subpixels(p.y * inverse_w, viewport->scale_y, viewport->centre_y), p.z / p.w,
                      inverse_w};
}

void KERNEL(store_vertices)(geometry_state *state, int32_t first, int32_t count, const limn_floats *positions,
                            const limn_floats *varyings) {
    const viewport_transform viewport = state->viewport;
    const size_t slots = state->draw->vertex_slots;
    limn_vi outside = limn_splat_int(0);
    LIMN_FOR_LANES (i, count) {
        const limn_vf4 position = limn_load4(positions, i);
        const limn_vi outcode = outcode_of(position, &viewport);
        outside |= outcode;
        limn_store_int(state->outcodes, first + i, outcode);
        for (int32_t c = 0; c < 4; c++) {
            limn_store(state->clip_positions[c], first + i, limn_load(positions[c], i));
        }
        quad *out = (quad *)state->vertices + (first + i) * slots;
        simd_store_quads(out, slots, project(position, &viewport));
        for (size_t slot = 1; slot < slots; slot++) {
            simd_store_quads(out + slot, slots, limn_load4(varyings + (slot - 1) * 4, i));
        }
    }
    state->needs_clipping |= limn_any(outside != 0);
}

static void fetch_instance_attribute(const limn_attribute *attribute, uint32_t instance, int32_t count,
                                     limn_floats *components) {
    const uint8_t *entry =
        (const uint8_t *)attribute->data + instance / attribute->divisor * attribute->stride;
    for (int32_t c = 0; c < attribute->components; c++) {
        float value = 0;
        memcpy(&value, entry + c * sizeof value, sizeof value);
        LIMN_FOR_LANES (i, count) {
            limn_store(components[c], i, limn_splat(value));
        }
    }
}

void KERNEL(shade_vertex_batch)(geometry_state *state, int32_t first) {
    const limn_draw_desc *desc = &state->draw->desc;
    limn_vertex_batch *batch = &state->batch;
    const int32_t count = MIN(ROUND_UP(state->vertex_count - first, MAX_LANES), LIMN_BATCH);
    batch->count = count;
    batch->instance = state->work->instance;
    LIMN_FOR_LANES (i, count) {
        limn_store_int(batch->index, i, limn_load_int(state->sources, first + i));
        limn_store(batch->point_size, i, limn_splat(desc->point_size));
    }
    for (int32_t a = 0; a < LIMN_MAX_ATTRIBUTES; a++) {
        const limn_attribute *attribute = &desc->attributes[a];
        if (attribute->data != NULL && attribute->divisor != 0) {
            fetch_instance_attribute(attribute, batch->instance, count, batch->attributes[a]);
        } else if (attribute->data != NULL) {
            fetch_attribute(attribute, desc->vertex_count, state->sources + first, count,
                            batch->attributes[a]);
        }
    }
    if (desc->program.vertex != NULL) {
        desc->program.vertex(desc->uniforms, batch);
    } else {
        run_plain_vertex_shader(desc, batch);
    }
    batch->count = count;
}
