// What happens between shading and blending when the shader has a say in which samples are drawn.
#include "raster/block.h"

#include "raster/depth_stencil.h"

// Alpha is rounded to a number of samples. Which those are turns from pixel to pixel, against visible
// patterns.
LIMN_INLINE limn_vi alpha_coverage(limn_vf alpha, limn_vi checker, int32_t samples) {
    const limn_vi count = limn_to_int(limn_saturate(alpha) * (float)samples + 0.5F);
    const limn_vi lowest = limn_to_int((limn_vf)((count + 127) << 23)) - 1; // 2^count - 1
    const limn_vi turned = (lowest << samples / 2 | lowest >> (samples - samples / 2)) & ((1 << samples) - 1);
    return limn_select_int((checker & 1) == 0, lowest, turned);
}

void KERNEL(narrow_coverage)(tile_state *tile) {
    fragment_queue *queue = &tile->queue;
    const limn_draw_desc *desc = &queue->draw->desc;
    limn_fragment_batch *batch = &tile->batch;
    LIMN_FOR_LANES (i, batch->count) {
        limn_vi coverage = limn_load_int(queue->coverage, i);
        if (desc->program.discards) {
            coverage &= limn_load_int(batch->discard, i) == 0;
        }
        if (desc->smooth) {
            coverage &= limn_load(tile->smoothing, i) > 0.0F;
            limn_store(batch->color[3], i, limn_load(batch->color[3], i) * limn_load(tile->smoothing, i));
        }
        if (desc->alpha_to_coverage && tile->pass->samples.count > 1) {
            const limn_vi pixel = limn_load_int(queue->pixel, i);
            const int32_t origin =
                desc->viewport.x + desc->viewport.y; // so that a region has the frame's pattern
            coverage &=
                alpha_coverage(limn_load(batch->color[3], i), pixel_column(pixel) + pixel_row(pixel) - origin,
                               tile->pass->samples.count);
        }
        limn_store_int(queue->coverage, i, coverage);
    }
}

// Returns the lanes that pass.
static uint32_t test_scattered_samples(tile_state *tile, int32_t i, limn_vi place, uint32_t covered,
                                       limn_vf depth) {
    const limn_draw_desc *desc = &tile->queue.draw->desc;
    uint32_t passed = covered & compare_lanes(desc->depth.compare, depth, simd_gather(tile->depth, place));
    if (desc->stencil.enabled) {
        limn_vf stencil = simd_gather(tile->stencil, place);
        limn_ints facing;
        for (int32_t lane = 0; lane < LIMN_LANES; lane++) { // the shader may have scribbled on its own copy
            facing[lane] = tile->triangles[tile->queue.triangle[i + lane]].front_facing;
        }
        const uint32_t front = limn_mask_bits(limn_load_int(facing, 0));
        passed = stencil_test(&desc->stencil.front, covered & front, passed, &stencil) |
                 stencil_test(&desc->stencil.back, covered & ~front, passed, &stencil);
        simd_scatter(tile->stencil, covered, place, stencil);
    }
    simd_scatter(tile->depth, desc->depth.read_only ? 0 : passed, place, depth);
    return passed;
}

void KERNEL(test_late)(tile_state *tile, int32_t first, uint32_t lanes) {
    fragment_queue *queue = &tile->queue;
    const sample_pattern *samples = &tile->pass->samples;
    const bool writes_depth = queue->draw->desc.program.writes_depth;
    uint64_t samples_passed = 0;
    for (int32_t i = first; i < first + BLOCK_PIXELS; i += LIMN_LANES) {
        const fragment_depths plane = depths_of_fragments(tile, i);
        const limn_vi pixel = limn_load_int(queue->pixel, i);
        const limn_vi place = (pixel & -BLOCK_PIXELS) * samples->count + (pixel & (BLOCK_PIXELS - 1));
        for (int32_t s = 0; s < samples->count; s++) {
            const limn_vf given = writes_depth ? limn_load(tile->batch.depth, i)
                                               : fragment_depth(&plane, samples->x[s], samples->y[s]);
            const limn_vf depth = writes_depth || queue->draw->offsets_depth ? limn_saturate(given) : given;
            const uint32_t covered = lanes_covering(queue, i, s) & lanes >> (i - first);
            const uint32_t passed = test_scattered_samples(tile, i, place + s * BLOCK_PIXELS, covered, depth);
            const limn_vi lost = simd_bits_mask(covered & ~passed) & 1 << s;
            limn_store_int(queue->coverage, i, limn_load_int(queue->coverage, i) & ~lost);
            samples_passed += simd_count_bits(passed);
        }
    }
    count_passed_samples(queue->draw, samples_passed);
}
