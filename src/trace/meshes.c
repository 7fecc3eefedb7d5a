// Builds each mesh's hierarchy, and copies its triangles into the order of the leaves.
#include "base/pool.h"
#include "trace/triangle.h"

enum {
    TRIANGLES_A_JOB = 1 << 13,
    NODES_A_JOB = 1 << 8,
    LARGE_MESH = 1 << 15, // gets all the threads; smaller ones get one each
};

typedef struct mesh_build {
    traced_mesh *mesh;
    bvh_box *items;
} mesh_build;

// A triangle with a corner that is NaN or all but infinite becomes a point, which no ray hits.
LIMN_INLINE triangle load_usable(const traced_mesh *mesh, limn_vi ids) {
    const triangle all = triangle_load(&mesh->source, ids);
    const limn_vf3 reach = limn_add3(abs3(all.a), limn_add3(abs3(all.b), abs3(all.c)));
    const limn_vi usable = reach.x + reach.y + reach.z < BVH_MAX_COORDINATE;
    return triangle_select(usable, all, (triangle){0});
}

static bool bound_triangles(void *user, size_t job, int32_t thread, limn_error *error) {
    (void)thread, (void)error;
    const mesh_build *build = user;
    const uint32_t end = MIN((uint32_t)(job + 1) * TRIANGLES_A_JOB, build->mesh->source.triangle_count);
    for (uint32_t first = (uint32_t)job * TRIANGLES_A_JOB; first < end; first += LIMN_LANES) {
        const limn_vi ids =
            simd_min_int(simd_lane_numbers() + (int32_t)first, limn_splat_int((int32_t)end - 1));
        const lane_box box = triangle_bounds(load_usable(build->mesh, ids));
        simd_store_quads(&build->items[first].low, 2, limn_make4(box.low, (limn_vf)ids)); // as bvh_item would
        simd_store_quads(&build->items[first].high, 2, limn_make4(box.high, limn_splat(1)));
    }
    return true;
}

static void fill_leaf(const traced_mesh *mesh, uint32_t leaf) {
    const uint32_t count = bvh_leaf_count(leaf);
    float *rows = leaf_rows(mesh, leaf);
    if (mesh->tree.order != NULL) {
        memcpy(leaf_ids(mesh, leaf), mesh->tree.order + bvh_leaf_first(leaf), count * sizeof(uint32_t));
    }
    for (uint32_t done = 0; done < count; done += LIMN_LANES) {
        limn_vf ids;
        for (uint32_t lane = 0; lane < LIMN_LANES; lane++) {
            ids[lane] = leaf_ids(mesh, leaf)[MIN(done + lane, count - 1)];
        }
        const triangle t = load_usable(mesh, (limn_vi)ids);
        const limn_vf values[9] = {t.a.x, t.a.y, t.a.z, t.b.x, t.b.y, t.b.z, t.c.x, t.c.y, t.c.z};
        for (uint32_t lane = 0; lane < MIN(count - done, LIMN_LANES); lane++) {
            UNROLLED
            for (uint32_t row = 0; row < 9; row++) {
                rows[row * count + done + lane] = values[row][lane];
            }
        }
    }
}

static bool fill_leaves(void *user, size_t job, int32_t thread, limn_error *error) {
    (void)thread, (void)error;
    const traced_mesh *mesh = user;
    for (size_t i = job * NODES_A_JOB; i < MIN((job + 1) * NODES_A_JOB, mesh->tree.node_count); i++) {
        const bvh_node *node = &mesh->tree.nodes[i];
        for (int32_t slot = 0; slot < node->count; slot++) {
            if (bvh_is_leaf(node->children[slot])) {
                fill_leaf(mesh, node->children[slot]);
            }
        }
    }
    return true;
}

static bvh_box leaf_bounds(const traced_mesh *mesh, uint32_t leaf) {
    const uint32_t count = bvh_leaf_count(leaf);
    const float *rows = leaf_rows(mesh, leaf);
    bvh_box box = bvh_box_empty();
    for (uint32_t i = 0; i < 3 * count; i++) {
        const float *x = rows + (size_t)(i / count * 3) * count + i % count;
        const quad corner = {x[0], x[count], x[(size_t)2 * count], 0};
        box = bvh_box_union(box, (bvh_box){corner, corner});
    }
    return box;
}

// Keeps the tree, and shrinks or grows its boxes around where the triangles are now.
static void refit(const traced_mesh *mesh) {
    for (uint32_t index = mesh->tree.node_count; index-- > 0;) {
        bvh_node *node = &mesh->tree.nodes[index];
        for (int32_t slot = 0; slot < node->count; slot++) {
            const uint32_t child = node->children[slot];
            bvh_box box = bvh_is_leaf(child) ? leaf_bounds(mesh, child) : bvh_box_empty();
            for (int32_t below = 0; !bvh_is_leaf(child) && below < mesh->tree.nodes[child].count; below++) {
                box = bvh_box_union(box, bvh_child_box(&mesh->tree.nodes[child], below));
            }
            for (size_t axis = 0; axis < 3; axis++) {
                node->sides[2 * axis][slot] = box.low[axis];
                node->sides[2 * axis + 1][slot] = box.high[axis];
            }
        }
    }
}

static bool build_mesh(limn_context *context, traced_mesh *mesh, limn_error *error) {
    const uint32_t count = mesh->source.triangle_count;
    if (mesh->corners != NULL) { // kept from before an update
        if (mesh->source.deforms) {
            (void)pool_run(context, DIVIDE_UP(mesh->tree.node_count, NODES_A_JOB), fill_leaves, mesh, error);
            refit(mesh);
        }
        return true;
    }
    mesh_build build = {mesh, memory_allocate(context, ROUND_UP(count, LIMN_LANES), sizeof(bvh_box), error)};
    const bool built = build.items != NULL &&
                       pool_run(context, DIVIDE_UP(count, TRIANGLES_A_JOB), bound_triangles, &build, error) &&
                       bvh_build(context, build.items, count, BVH_MAX_LEAF, &mesh->tree, error);
    memory_free(context, build.items);
    // One triangle more, since a row is read as if its leaf were full.
    mesh->corners = built ? memory_allocate(context, count + 1, LEAF_ROWS * sizeof(float), error) : NULL;
    if (mesh->corners == NULL) {
        return false;
    }
    memset(mesh->corners + (size_t)count * LEAF_ROWS, 0, LEAF_ROWS * sizeof(float));
    (void)pool_run(context, DIVIDE_UP(mesh->tree.node_count, NODES_A_JOB), fill_leaves, mesh, error);
    memory_free(context, mesh->tree.order);
    mesh->tree.order = NULL;
    return true;
}

static bool build_if_small(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    const limn_tracer *tracer = user;
    traced_mesh *mesh = &tracer->meshes[index];
    return mesh->source.triangle_count >= LARGE_MESH || build_mesh(tracer->context, mesh, error);
}

bool tracer_build_meshes(limn_tracer *tracer, limn_error *error) {
    for (traced_mesh *mesh = tracer->meshes; mesh < tracer->meshes + tracer->mesh_count; mesh++) {
        if (mesh->source.triangle_count >= LARGE_MESH && !build_mesh(tracer->context, mesh, error)) {
            return false;
        }
    }
    return pool_run(tracer->context, tracer->mesh_count, build_if_small, tracer, error);
}
