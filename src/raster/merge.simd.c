// Stage 9, the output merger: any late tests, then blending into the samples of each target.
#include "raster/block.h"

#include "raster/blend.h"

// Sixteen fragments of the batch. Either they are one block in order, and whole vectors can be read and
// written, or they are scattered over the tile.
typedef struct fragment_group {
    int32_t first;  // in the batch and the queue
    uint32_t lanes; // those to merge now: no two of them share a sample
    bool scattered;
} fragment_group;

// Stores as much of a block's colour as `needed` says, if it does not already.
LIMN_INLINE void expand_block(tile_target *target, int32_t samples, int32_t block, block_state needed) {
    const block_state state = target->block_states[block];
    if (state >= needed) {
        return;
    }
    const int32_t planes = needed == BLOCK_SEPARATE ? samples : 1;
    LIMN_FOR_LANES (i, BLOCK_PIXELS) {
        const limn_vf4 color = state == BLOCK_CLEAR ? limn_splat_rgba(target->setup->clear)
                                                    : block_load_color(block_color(target, block, 0), i);
        for (int32_t sample = 0; sample < planes; sample++) {
            block_store_color(block_color(target, block, sample), i, color);
        }
    }
    target->block_states[block] = (uint8_t)needed;
}

LIMN_INLINE limn_vf4 merge_with(const tile_state *tile, const tile_target *target, int32_t i,
                                limn_vf4 stored) {
    const limn_draw_desc *desc = &tile->queue.draw->desc;
    const blend_inputs in = {limn_load4(target->shaded, i), stored, limn_load4(tile->batch.color + 4, i),
                             limn_splat_rgba(desc->blend.constant)};
    return merged_color(desc, target->setup->clamps, in);
}

static void merge_block(const tile_state *tile, tile_target *target, fragment_group group) {
    const fragment_queue *queue = &tile->queue;
    const int32_t samples = tile->pass->samples.count;
    const int32_t block = queue->pixel[group.first] / BLOCK_PIXELS;
    bool whole = true;
    LIMN_FOR_LANES (i, BLOCK_PIXELS) {
        whole &= simd_all_equal(limn_load_int(queue->coverage, group.first + i),
                                limn_splat_int((1 << samples) - 1));
    }
    if (whole && !queue->draw->reads_target) { // nothing of the old colour is left
        LIMN_FOR_LANES (i, BLOCK_PIXELS) {
            block_store_color(block_color(target, block, 0), i, limn_load4(target->shaded, group.first + i));
        }
        target->block_states[block] = BLOCK_SHARED;
        return;
    }
    expand_block(target, samples, block, whole ? BLOCK_SHARED : BLOCK_SEPARATE);
    const int32_t planes = target->block_states[block] == BLOCK_SEPARATE ? samples : 1;
    for (int32_t sample = 0; sample < planes; sample++) {
        float *stored = block_color(target, block, sample);
        LIMN_FOR_LANES (i, BLOCK_PIXELS) {
            const uint32_t bits = lanes_covering(queue, group.first + i, sample);
            const limn_vf4 dst = block_load_color(stored, i);
            const limn_vf4 out = merge_with(tile, target, group.first + i, dst);
            block_store_color(
                stored, i,
                (limn_vf4){simd_select_bits(bits, out.x, dst.x), simd_select_bits(bits, out.y, dst.y),
                           simd_select_bits(bits, out.z, dst.z), simd_select_bits(bits, out.w, dst.w)});
        }
    }
}

static void merge_scattered(const tile_state *tile, tile_target *target, fragment_group group) {
    const fragment_queue *queue = &tile->queue;
    const int32_t samples = tile->pass->samples.count;
    for (int32_t i = group.first; i < group.first + BLOCK_PIXELS; i++) {
        expand_block(target, samples, (int32_t)((uint32_t)queue->pixel[i] / BLOCK_PIXELS), BLOCK_SEPARATE);
    }
    for (int32_t i = group.first; i < group.first + BLOCK_PIXELS; i += LIMN_LANES) {
        const limn_vi pixel = limn_load_int(queue->pixel, i);
        const limn_vi place = (pixel & -BLOCK_PIXELS) * 4 + (pixel & (BLOCK_PIXELS - 1));
        for (int32_t sample = 0; sample < samples; sample++) {
            const uint32_t bits = lanes_covering(queue, i, sample) & group.lanes >> (i - group.first);
            float(*stored)[BLOCK_PIXELS] = (float(*)[BLOCK_PIXELS])block_color(target, 0, sample);
            limn_vf4 out = limn_load4(target->shaded, i);
            if (queue->draw->reads_target && bits != 0) {
                out = merge_with(tile, target, i,
                                 (limn_vf4){simd_gather(stored[0], place), simd_gather(stored[1], place),
                                            simd_gather(stored[2], place), simd_gather(stored[3], place)});
            }
            simd_scatter4(stored[0], BLOCK_PIXELS, bits, place, out);
        }
    }
}

static void merge_group(tile_state *tile, fragment_group group) {
    if (tile->queue.draw->tests_late) {
        KERNEL(test_late)(tile, group.first, group.lanes);
    }
    for (tile_target *target = tile->targets; target < tile->targets + tile->pass->target_count; target++) {
        if (group.scattered) {
            merge_scattered(tile, target, group);
        } else {
            merge_block(tile, target, group);
        }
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
    const fragment_queue *queue = &tile->queue;
    if (queue->draw->tests_late) {
        KERNEL(narrow_coverage)(tile);
    }
    for (int32_t first = 0; first < tile->batch.count; first += BLOCK_PIXELS) {
        const limn_vi block_start = limn_splat_int(queue->pixel[first] & -BLOCK_PIXELS);
        bool scattered = false;
        LIMN_FOR_LANES (i, BLOCK_PIXELS) {
            scattered |= !simd_all_equal(limn_load_int(queue->pixel, first + i),
                                         block_start + simd_lane_numbers() + i);
        }
        if (scattered && queue->draw->ordered) {
            merge_in_runs(tile, first);
        } else {
            merge_group(tile, (fragment_group){first, WHOLE_BLOCK, scattered});
        }
    }
}
