#include "scene/finer_rig.h"

#include <string.h>

typedef struct influence {
    uint32_t joint;
    float weight;
} influence;

// The joints of both ends, each once. Returns how many there are.
static size_t pool_influences(const uint32_t *joints, const float *weights, size_t width, split_edge edge,
                              influence *pool) {
    size_t count = 0;
    for (size_t i = 0; i < 2 * width; i++) {
        const size_t from = edge.ends[i % 2] * width + i / 2;
        size_t at = 0;
        while (at < count && pool[at].joint != joints[from]) {
            at++;
        }
        if (at == count) {
            pool[count++] = (influence){joints[from], 0};
        }
        pool[at].weight += weights[from];
    }
    return count;
}

// A new vertex keeps the heaviest joints that it has room for. Ties go by number, so that both sides of a
// seam choose alike.
static void blend_influences(uint32_t *joints, float *weights, size_t width, split_edge edge, size_t vertex) {
    influence pool[2 * LIMN_MAX_INFLUENCES] = {0};
    const size_t count = pool_influences(joints, weights, width, edge, pool);
    float sum = 0;
    for (size_t k = vertex * width; k < (vertex + 1) * width; k++) {
        influence *best = pool;
        for (influence *other = pool; other < pool + count; other++) {
            if (other->weight > best->weight ||
                (other->weight == best->weight && other->joint < best->joint)) {
                best = other;
            }
        }
        joints[k] = best->joint;
        weights[k] = best->weight;
        sum += best->weight;
        best->weight = 0;
    }
    for (size_t k = vertex * width; k < (vertex + 1) * width; k++) {
        weights[k] /= sum;
    }
}

static bool subdivide_joints(limn_context *context, arena *memory, limn_rig_desc *rig, size_t count,
                             const split_list *splits, limn_error *error) {
    const size_t width = (size_t)rig->influences;
    uint32_t *joints =
        arena_allocate(context, memory, (count + splits->count) * width * sizeof *joints, error);
    float *weights =
        arena_allocate(context, memory, (count + splits->count) * width * sizeof *weights, error);
    if (joints == NULL || weights == NULL) {
        return false;
    }
    rig->joints = memcpy(joints, rig->joints, count * width * sizeof *joints);
    rig->joint_weights = memcpy(weights, rig->joint_weights, count * width * sizeof *weights);
    for (size_t i = 0; i < splits->count; i++) {
        blend_influences(joints, weights, width, splits->items[i], count + i);
    }
    return true;
}

static bool subdivide_targets(limn_context *context, arena *memory, limn_rig_desc *rig, size_t count,
                              const split_list *splits, limn_error *error) {
    limn_morph_target *targets = arena_allocate(context, memory, rig->target_count * sizeof *targets, error);
    if (targets == NULL) {
        return false;
    }
    rig->targets = memcpy(targets, rig->targets, rig->target_count * sizeof *targets);
    for (limn_morph_target *target = targets; target < targets + rig->target_count; target++) {
        const float **changes[] = {&target->positions, &target->normals, &target->tangents};
        for (size_t i = 0; i < COUNT_OF(changes); i++) {
            if (*changes[i] == NULL) {
                continue;
            }
            float *finer =
                arena_allocate(context, memory, (count + splits->count) * 3 * sizeof *finer, error);
            if (finer == NULL) {
                return false;
            }
            splits_interpolate(splits, *changes[i], count, 3, finer);
            *changes[i] = finer;
        }
    }
    return true;
}

const mesh_rig *rig_subdivide(limn_context *context, arena *memory, const mesh_rig *rig, size_t count,
                              const split_list *splits, limn_error *error) {
    mesh_rig *finer = arena_allocate(context, memory, sizeof *finer, error);
    if (finer == NULL) {
        return NULL;
    }
    *finer = *rig;
    const bool ok = (rig->desc.influences == 0 ||
                     subdivide_joints(context, memory, &finer->desc, count, splits, error)) &&
                    (rig->desc.target_count == 0 ||
                     subdivide_targets(context, memory, &finer->desc, count, splits, error));
    return ok ? finer : NULL;
}
