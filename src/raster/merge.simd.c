// Stage 9, the output merger: a late depth test for shaders that discard, then blending into the samples.
#include "raster/block.h"

// Sixteen fragments of the batch. Either they are one block in order, and whole vectors can be read and
// written, or they are scattered over the tile.
typedef struct fragment_group {
    int32_t first;  // in the batch and the queue
    uint32_t lanes; // those to merge now: no two of them share a sample
    bool scattered;
} fragment_group;

LIMN_INLINE limn_vf4 one_minus(limn_vf4 v) {
    return (limn_vf4){1.0F - v.x, 1.0F - v.y, 1.0F - v.z, 1.0F - v.w};
}

// The factors come in pairs: a value, then one minus that value.
LIMN_INLINE limn_vf4 blend_factor(limn_blend_factor factor, limn_vf4 src, limn_vf4 dst) {
    limn_vf4 value = simd_splat_rgba((limn_rgba){0});
    switch (factor & ~1U) {
    case LIMN_FACTOR_SRC_COLOR:
        value = src;
        break;
    case LIMN_FACTOR_SRC_ALPHA:
        value = (limn_vf4){src.w, src.w, src.w, src.w};
        break;
    case LIMN_FACTOR_DST_COLOR:
        value = dst;
        break;
    case LIMN_FACTOR_DST_ALPHA:
        value = (limn_vf4){dst.w, dst.w, dst.w, dst.w};
        break;
    default:
        break;
    }
    return (factor & 1U) != 0 ? one_minus(value) : value;
}

LIMN_INLINE limn_vf4 apply_rule(limn_blend_rule rule, limn_vf4 src, limn_vf4 dst) {
    return simd_add4(simd_mul4(src, blend_factor(rule.src, src, dst)),
                     simd_mul4(dst, blend_factor(rule.dst, src, dst)));
}

LIMN_INLINE limn_vf4 blend(const limn_blend_state *state, limn_vf4 src, limn_vf4 dst) {
    return limn_make4(limn_xyz(apply_rule(state->color, src, dst)), apply_rule(state->alpha, src, dst).w);
}

// Stores as much of a block's colour as `needed` says, if it does not already.
LIMN_INLINE void expand_block(tile_state *tile, int32_t block, block_state needed) {
    const block_state state = tile->block_states[block];
    if (state >= needed) {
        return;
    }
    const int32_t planes = needed == BLOCK_SEPARATE ? tile->pass->samples.count : 1;
    LIMN_FOR_LANES (i, BLOCK_PIXELS) {
        const limn_vf4 color = state == BLOCK_CLEAR ? simd_splat_rgba(tile->pass->desc.clear_color)
                                                    : block_load_color(block_color(tile, block, 0), i);
        for (int32_t sample = 0; sample < planes; sample++) {
            block_store_color(block_color(tile, block, sample), i, color);
        }
    }
    tile->block_states[block] = (uint8_t)needed;
}

// The lanes of the vector at `i` that are to be merged now and cover the sample.
LIMN_INLINE uint32_t lanes_covering(const tile_state *tile, fragment_group group, int32_t i, int32_t sample) {
    const limn_vi coverage = limn_load_int(tile->queue.coverage, i);
    return limn_mask_bits((limn_vi)((simd_uint)coverage << (31 - sample))) & group.lanes >> (i - group.first);
}

// Takes the samples that fail out of the fragments' coverage.
static void test_depth_late(tile_state *tile, fragment_group group) {
    fragment_queue *queue = &tile->queue;
    const limn_depth_state *state = &queue->draw->desc.depth;
    const sample_pattern *samples = &tile->pass->samples;
    for (int32_t i = group.first; i < group.first + BLOCK_PIXELS; i += LIMN_LANES) {
        const quad *first_vertices[LIMN_LANES];
        for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
            first_vertices[lane] = (const quad *)tile->triangles[queue->triangle[i + lane]].vertex[0];
        }
        const limn_vf4 vertex = simd_load_quads(first_vertices);
        const limn_vf4 plane = simd_gather_quads(tile->planes, queue->triangle + i, sizeof(depth_plane));
        const limn_vi pixel = limn_load_int(queue->pixel, i);
        const limn_vi dx = (pixel_column(pixel) + tile->left) * PIXEL - (limn_vi)vertex.x;
        const limn_vi dy = (pixel_row(pixel) + tile->top) * PIXEL - (limn_vi)vertex.y;
        const limn_vi place = (pixel & -BLOCK_PIXELS) * samples->count + (pixel & (BLOCK_PIXELS - 1));
        for (int32_t s = 0; s < samples->count; s++) {
            float *stored = tile->depth + sample_index(0, s, samples->count);
            const limn_vf depth = depth_at(plane.x, plane.y, plane.z, dx + samples->x[s], dy + samples->y[s]);
            const uint32_t covering = lanes_covering(tile, group, i, s);
            const uint32_t passed = covering & depth_test(state->compare, depth, simd_gather(stored, place));
            simd_scatter(stored, state->read_only ? 0 : passed, place, depth);
            const limn_vi lost = simd_bits_mask(covering & ~passed) & 1 << s;
            limn_store_int(queue->coverage, i, limn_load_int(queue->coverage, i) & ~lost);
            tile->samples_passed += simd_count_bits(passed);
        }
    }
}

static void merge_block(tile_state *tile, fragment_group group) {
    const limn_blend_state *state = &tile->queue.draw->desc.blend;
    const int32_t block = tile->queue.pixel[group.first] / BLOCK_PIXELS;
    const limn_vi all_samples = limn_splat_int((1 << tile->pass->samples.count) - 1);
    bool whole = true;
    LIMN_FOR_LANES (i, BLOCK_PIXELS) {
        whole &= simd_all_equal(limn_load_int(tile->queue.coverage, group.first + i), all_samples);
    }
    if (whole && !state->enabled) { // nothing of the old colour is left
        LIMN_FOR_LANES (i, BLOCK_PIXELS) {
            block_store_color(block_color(tile, block, 0), i, limn_load4(tile->batch.color, group.first + i));
        }
        tile->block_states[block] = BLOCK_SHARED;
        return;
    }
    expand_block(tile, block, whole ? BLOCK_SHARED : BLOCK_SEPARATE);
    const int32_t planes = tile->block_states[block] == BLOCK_SEPARATE ? tile->pass->samples.count : 1;
    for (int32_t sample = 0; sample < planes; sample++) {
        float *stored = block_color(tile, block, sample);
        LIMN_FOR_LANES (i, BLOCK_PIXELS) {
            const uint32_t bits = lanes_covering(tile, group, group.first + i, sample);
            const limn_vf4 dst = block_load_color(stored, i);
            const limn_vf4 src = limn_load4(tile->batch.color, group.first + i);
            const limn_vf4 out = state->enabled ? blend(state, src, dst) : src;
            block_store_color(
                stored, i,
                (limn_vf4){simd_select_bits(bits, out.x, dst.x), simd_select_bits(bits, out.y, dst.y),
                           simd_select_bits(bits, out.z, dst.z), simd_select_bits(bits, out.w, dst.w)});
        }
    }
}

static void merge_scattered(tile_state *tile, fragment_group group) {
    const limn_blend_state *state = &tile->queue.draw->desc.blend;
    for (int32_t i = group.first; i < group.first + BLOCK_PIXELS; i++) {
        expand_block(tile, (int32_t)((uint32_t)tile->queue.pixel[i] / BLOCK_PIXELS), BLOCK_SEPARATE);
    }
    for (int32_t i = group.first; i < group.first + BLOCK_PIXELS; i += LIMN_LANES) {
        const limn_vi pixel = limn_load_int(tile->queue.pixel, i);
        const limn_vi place = (pixel & -BLOCK_PIXELS) * 4 + (pixel & (BLOCK_PIXELS - 1));
        const limn_vf4 src = limn_load4(tile->batch.color, i);
        for (int32_t sample = 0; sample < tile->pass->samples.count; sample++) {
            const uint32_t bits = lanes_covering(tile, group, i, sample);
            float(*stored)[BLOCK_PIXELS] = (float(*)[BLOCK_PIXELS])block_color(tile, 0, sample);
            limn_vf4 out = src;
            if (state->enabled && bits != 0) {
                out = blend(state, src,
                            (limn_vf4){simd_gather(stored[0], place), simd_gather(stored[1], place),
                                       simd_gather(stored[2], place), simd_gather(stored[3], place)});
            }
            simd_scatter4(stored[0], BLOCK_PIXELS, bits, place, out);
        }
    }
}

static void merge_group(tile_state *tile, fragment_group group) {
    if (tile->queue.draw->desc.program.discards) {
        test_depth_late(tile, group);
    }
    if (group.scattered) {
        merge_scattered(tile, group);
    } else {
        merge_block(tile, group);
    }
}

// Triangles that overlap can put the same sample in a group twice. To keep their order, the group is merged
// in runs that end before each such repeat.
static void merge_in_runs(tile_state *tile, int32_t first) {
    const int32_t *pixel = tile->queue.pixel + first;
    const int32_t *coverage = tile->queue.coverage + first;
    for (int32_t start = 0, end = 0; start < BLOCK_PIXELS; start = end) {
        for (; end < BLOCK_PIXELS && (tile->merging[pixel[end]] & coverage[end]) == 0; end++) {
            tile->merging[pixel[end]] |= (uint8_t)coverage[end];
        }
        for (int32_t i = start; i < end; i++) {
            tile->merging[pixel[i]] = 0;
        }
        merge_group(tile, (fragment_group){first, (1U << end) - (1U << start), true});
    }
}

void KERNEL(merge_batch)(tile_state *tile) {
    fragment_queue *queue = &tile->queue;
    for (int32_t first = 0; first < tile->batch.count; first += BLOCK_PIXELS) {
        const limn_vi block_start = limn_splat_int(queue->pixel[first] & -BLOCK_PIXELS);
        bool scattered = false;
        LIMN_FOR_LANES (i, BLOCK_PIXELS) {
            scattered |= !simd_all_equal(limn_load_int(queue->pixel, first + i),
                                         block_start + simd_lane_numbers() + i);
            if (queue->draw->desc.program.discards) {
                const limn_vi kept = limn_load_int(tile->batch.discard, first + i) == 0;
                limn_store_int(queue->coverage, first + i, limn_load_int(queue->coverage, first + i) & kept);
            }
        }
        if (scattered && queue->draw->ordered) {
            merge_in_runs(tile, first);
        } else {
            merge_group(tile, (fragment_group){first, WHOLE_BLOCK, scattered});
        }
    }
}
