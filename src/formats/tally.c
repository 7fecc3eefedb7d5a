#include "formats/tally.h"

static const tally LIMITS = {
    .nodes = 2e6, .triangles = 1e10, .deformed = 1e8, .particles = LIMN_MAX_PARTICLES};

void tally_add(tally *sum, tally part, double times) {
    sum->nodes += part.nodes * times;
    sum->triangles += part.triangles * times;
    sum->deformed += part.deformed * times;
    sum->particles += part.particles * times;
}

tally tally_of_node(const limn_scene *scene, const limn_node_desc *node, const scene_skin *skeleton) {
    tally own = {.nodes = 1, .deformed = skeleton != NULL ? skeleton->joint_count : 0};
    if (node->mesh != 0) {
        const scene_mesh *placed = &scene->meshes.items[node->mesh - 1];
        const mesh *geometry = &placed->geometry;
        own.triangles = (double)geometry->triangle_count + geometry->line_count + geometry->point_count;
        own.deformed += placed->rig != NULL ? geometry->vertex_count : 0;
        own.particles = placed->emitter != NULL ? placed->emitter->count : 0;
    }
    return own;
}

tally tally_of_nodes(const limn_scene *scene, const scene_node *nodes, size_t count) {
    tally sum = {0};
    for (size_t i = 0; i < count; i++) {
        tally_add(&sum, tally_of_node(scene, &nodes[i].desc, nodes[i].skeleton), 1);
    }
    return sum;
}

bool tally_check_count(double count, double limit, const char *things, limn_error *error) {
    return count <= limit ||
           fail(error, LIMN_ERROR_LIMIT, "would make %.0f %s, but the limit is %.0f", count, things, limit);
}

bool tally_check(tally sum, limn_error *error) {
    return tally_check_count(sum.nodes, LIMITS.nodes, "nodes", error) &&
           tally_check_count(sum.particles, LIMITS.particles, "particles", error) &&
           tally_check_count(sum.triangles, LIMITS.triangles, "triangles", error) &&
           tally_check_count(sum.deformed, LIMITS.deformed, "skinned or morphed vertices", error);
}
