// Morph targets, then linear blend skinning: each vertex goes through the weighted sum of its joints'
// matrices.
#include "scene/posed.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "base/vector.h"

#include <math.h>
#include <string.h>

enum {
    VERTICES_A_JOB = 4096
};

typedef struct deformation {
    const scene_mesh *rest;
    const double *weights; // or NULL
    const limn_mat4 *joints;
    mesh *out;
} deformation;

static void morph(const deformation *work, mesh_attribute attribute, size_t first, size_t end) {
    const limn_rig_desc *rig = &work->rest->rig->desc;
    const size_t components = mesh_components(attribute);
    float *out = work->out->attributes[attribute];
    memcpy(out + first * components, work->rest->geometry.attributes[attribute] + first * components,
           (end - first) * components * sizeof *out);
    for (uint32_t target = 0; work->weights != NULL && target < rig->target_count; target++) {
        const float *const changes[] = {rig->targets[target].positions, rig->targets[target].normals,
                                        rig->targets[target].tangents};
        const float *change = changes[attribute];
        const float weight = (float)work->weights[target];
        for (size_t i = first * 3; change != NULL && weight != 0 && i < end * 3; i++) {
            out[i / 3 * components + i % 3] += change[i] * weight;
        }
    }
}

static void skin_vertex(const deformation *work, size_t vertex) {
    const limn_rig_desc *rig = &work->rest->rig->desc;
    limn_mat4 blend = {0};
    for (size_t i = vertex * rig->influences; i < (vertex + 1) * rig->influences; i++) {
        for (int32_t cell = 0; rig->joint_weights[i] > 0 && cell < 12; cell++) {
            blend.m[cell / 4][cell % 4] +=
                work->joints[rig->joints[i]].m[cell / 4][cell % 4] * rig->joint_weights[i];
        }
    }
    float *position = work->out->attributes[MESH_POSITION] + vertex * 3;
    limn_vec3_store(limn_mat4_point(&blend, limn_vec3_load(position)), position);
    if (work->out->attributes[MESH_NORMAL] != NULL) {
        float *normal = work->out->attributes[MESH_NORMAL] + vertex * 3;
        const limn_mat4 for_normals = limn_mat4_for_normals(&blend);
        limn_vec3_store(limn_mat4_direction(&for_normals, limn_vec3_load(normal)), normal);
    }
    if (work->out->attributes[MESH_TANGENT] != NULL) {
        float *tangent = work->out->attributes[MESH_TANGENT] + vertex * 4;
        limn_vec3_store(limn_vec3_normalize(limn_mat4_direction(&blend, limn_vec3_load(tangent))), tangent);
    }
}

static bool deform_vertices(void *user, size_t job, int32_t thread, limn_error *error) {
    (void)thread, (void)error;
    const deformation *work = user;
    const size_t first = job * VERTICES_A_JOB;
    const size_t end = MIN(first + VERTICES_A_JOB, work->out->vertex_count);
    morph(work, MESH_POSITION, first, end);
    for (mesh_attribute attribute = MESH_NORMAL; attribute <= MESH_TANGENT; attribute++) {
        if (work->out->attributes[attribute] != NULL) {
            morph(work, attribute, first, end);
        }
    }
    for (size_t vertex = first; work->joints != NULL && vertex < end; vertex++) {
        skin_vertex(work, vertex);
    }
    for (float *value = work->out->attributes[MESH_POSITION] + first * 3;
         value < work->out->attributes[MESH_POSITION] + end * 3; value++) {
        *value = isfinite(*value) ? *value : 0; // every mesh promises that
    }
    return true;
}

void mesh_deform(limn_context *context, const scene_mesh *rest, const double *weights,
                 const limn_mat4 *joints, mesh *out) {
    deformation work = {rest, weights, joints, out};
    (void)pool_run(context, DIVIDE_UP((size_t)out->vertex_count, VERTICES_A_JOB), deform_vertices, &work,
                   NULL);
}
