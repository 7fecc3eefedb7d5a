// Adding animations, rigs and skins to a scene.
#include "scene/motion.h"

#include "base/numbers.h"

#include <math.h>
#include <string.h>

// Gives NULL for NULL too, so callers check `ok`.
static void *keep(limn_scene *scene, const void *source, size_t count, size_t size, bool *ok,
                  limn_error *error) {
    void *copy = source != NULL && *ok
                     ? arena_allocate(scene->context, &scene->names, MAX(count * size, 1), error)
                     : NULL;
    *ok &= source == NULL || copy != NULL;
    return copy != NULL ? memcpy(copy, source, count * size) : NULL;
}

static bool all_finite(const double *values, size_t count) {
    bool finite = true;
    for (size_t i = 0; i < count; i++) {
        finite &= fabs(values[i]) < 1e38;
    }
    return finite;
}

limn_id limn_scene_add_animation(limn_scene *scene, const char *name, limn_error *error) {
    const scene_animation added = {.name = scene_keep_name(scene, name, error)};
    return added.name != NULL && array_push(scene->context, &scene->animations, added, error)
               ? (limn_id)scene->animations.count
               : 0;
}

limn_animation_info limn_scene_animation(const limn_scene *scene, limn_id animation) {
    if (animation < 1 || animation > scene->animations.count) {
        return (limn_animation_info){0};
    }
    return (limn_animation_info){scene->animations.items[animation - 1].name,
                                 scene->animations.items[animation - 1].duration};
}

static const mesh_rig *rig_of(const limn_scene *scene, limn_id node) {
    const limn_id placed = scene->nodes.items[node - 1].desc.mesh;
    return placed != 0 ? scene->meshes.items[placed - 1].rig : NULL;
}

static bool check_keys(const limn_channel_desc *desc, size_t value_count, limn_error *error) {
    if (desc->key_count == 0 || desc->times == NULL || desc->values == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "a channel needs at least one key, with its time and value");
    }
    if (!all_finite(desc->times, desc->key_count) || !all_finite(desc->values, value_count)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "a key's time or value is not finite");
    }
    for (uint32_t key = 1; key < desc->key_count; key++) {
        if (desc->times[key] < desc->times[key - 1]) {
            return fail(error, LIMN_ERROR_ARGUMENT, "key %u is at %g s, before the one at %g s", key,
                        desc->times[key], desc->times[key - 1]);
        }
    }
    return true;
}

bool limn_scene_add_channel(limn_scene *scene, const limn_channel_desc *desc, limn_error *error) {
    if (!check_given("desc", desc, error) ||
        !check_range("channel animation", desc->animation, 1, (int64_t)scene->animations.count, error) ||
        !check_range("channel node", desc->node, 1, (int64_t)scene->nodes.count, error) ||
        !check_range("channel property", desc->property, 0, LIMN_PROPERTY_TARGET, error) ||
        !check_range("channel interpolation", desc->interpolation, 0, LIMN_INTERPOLATION_SMOOTH, error)) {
        return false;
    }
    scene_node *node = &scene->nodes.items[desc->node - 1];
    const mesh_rig *rig = rig_of(scene, desc->node);
    scene_channel added = {*desc, desc->property == LIMN_PROPERTY_ROTATION ? 4 : 3, node->channels};
    if (desc->property == LIMN_PROPERTY_WEIGHTS) {
        added.width = rig != NULL ? rig->desc.target_count : 0;
    }
    if (added.width == 0) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "a channel of weights needs a node whose mesh has morph targets");
    }
    const size_t value_count =
        (size_t)desc->key_count * added.width * (desc->interpolation == LIMN_INTERPOLATION_CUBIC ? 3 : 1);
    bool ok = check_keys(desc, value_count, error);
    added.desc.times = keep(scene, desc->times, desc->key_count, sizeof(double), &ok, error);
    added.desc.values = keep(scene, desc->values, value_count, sizeof(double), &ok, error);
    const scene_channel *kept = keep(scene, &added, 1, sizeof added, &ok, error);
    if (ok) {
        double *duration = &scene->animations.items[desc->animation - 1].duration;
        *duration = MAX(*duration, desc->times[desc->key_count - 1]);
        node->channels = kept;
    }
    return ok;
}

// Returns how many joints the vertices name.
static uint32_t normalize_influences(const uint32_t *joints, float *weights, size_t vertex_count,
                                     int32_t influences) {
    uint32_t needed = 0;
    for (size_t first = 0; first < vertex_count * influences; first += influences) {
        float sum = 0;
        for (size_t i = first; i < first + influences; i++) {
            weights[i] = weights[i] > 0 && weights[i] < 1e30F ? weights[i] : 0;
            sum += weights[i];
        }
        for (size_t i = first; i < first + influences; i++) {
            weights[i] = sum > 0 ? weights[i] / sum : (float)(i == first);
            needed = weights[i] > 0 ? MAX(needed, MIN(joints[i], UINT32_MAX - 1) + 1) : needed;
        }
    }
    return needed;
}

static bool check_rig(const limn_scene *scene, limn_id mesh_id, const limn_rig_desc *desc,
                      limn_error *error) {
    if (!check_range("mesh", mesh_id, 1, (int64_t)scene->meshes.count, error) ||
        !check_range("rig influences", desc->influences, 0, LIMN_MAX_INFLUENCES, error)) {
        return false;
    }
    if (scene->meshes.items[mesh_id - 1].rig != NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "mesh %u has a rig already", mesh_id);
    }
    if ((desc->target_count > 0 && desc->targets == NULL) ||
        (desc->influences > 0 && (desc->joints == NULL || desc->joint_weights == NULL))) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "the rig's targets, joints or joint_weights is NULL, though it has a count");
    }
    return desc->target_weights == NULL || all_finite(desc->target_weights, desc->target_count) ||
           fail(error, LIMN_ERROR_ARGUMENT, "a morph weight is not finite");
}

bool limn_scene_rig_mesh(limn_scene *scene, limn_id mesh_id, const limn_rig_desc *desc, limn_error *error) {
    if (!check_rig(scene, mesh_id, desc, error)) {
        return false;
    }
    scene_mesh *rigged = &scene->meshes.items[mesh_id - 1];
    const size_t vertices = rigged->geometry.vertex_count;
    bool ok = true;
    limn_morph_target *targets = keep(scene, desc->targets, desc->target_count, sizeof *targets, &ok, error);
    for (uint32_t i = 0; ok && targets != NULL && i < desc->target_count; i++) {
        targets[i].positions = keep(scene, targets[i].positions, vertices, 3 * sizeof(float), &ok, error);
        targets[i].normals = keep(scene, targets[i].normals, vertices, 3 * sizeof(float), &ok, error);
        targets[i].tangents = keep(scene, targets[i].tangents, vertices, 3 * sizeof(float), &ok, error);
    }
    mesh_rig rig = {.desc = *desc};
    float *weights = keep(scene, desc->joint_weights, vertices, desc->influences * sizeof(float), &ok, error);
    rig.desc.targets = targets;
    rig.desc.target_weights =
        keep(scene, desc->target_weights, desc->target_count, sizeof(double), &ok, error);
    rig.desc.joints = keep(scene, desc->joints, vertices, desc->influences * sizeof(uint32_t), &ok, error);
    rig.desc.joint_weights = weights;
    if (ok && weights != NULL && rig.desc.joints != NULL) {
        rig.joints_needed = normalize_influences(rig.desc.joints, weights, vertices, desc->influences);
    }
    rigged->rig = keep(scene, &rig, 1, sizeof rig, &ok, error);
    return ok;
}

bool limn_scene_set_weights(limn_scene *scene, limn_id node, const double *weights, limn_error *error) {
    if (!check_range("node", node, 1, (int64_t)scene->nodes.count, error)) {
        return false;
    }
    const mesh_rig *rig = rig_of(scene, node);
    if (rig == NULL || weights == NULL || !all_finite(weights, rig->desc.target_count)) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "weights must be finite, and for a node whose mesh has morph targets");
    }
    bool ok = true;
    scene->nodes.items[node - 1].weights =
        keep(scene, weights, rig->desc.target_count, sizeof *weights, &ok, error);
    return ok;
}

static bool check_skin(const limn_scene *scene, limn_id node, const limn_skin_desc *desc, limn_error *error) {
    const mesh_rig *rig = rig_of(scene, node);
    if (rig == NULL || rig->desc.influences == 0 || desc->joints == NULL || desc->joint_count == 0) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "a skin needs joints, and a node whose mesh has joint weights");
    }
    if (desc->joint_count < rig->joints_needed) {
        return fail(error, LIMN_ERROR_ARGUMENT, "a vertex follows joint %u, but the skin has %u",
                    rig->joints_needed - 1, desc->joint_count);
    }
    for (uint32_t i = 0; i < desc->joint_count; i++) {
        if (!check_range("skin joint", desc->joints[i], 1, (int64_t)scene->nodes.count, error)) {
            return false;
        }
        if (desc->inverse_binds != NULL && !all_finite((const double *)&desc->inverse_binds[i], 16)) {
            return fail(error, LIMN_ERROR_ARGUMENT, "the inverse bind matrix of joint %u is not finite", i);
        }
    }
    return true;
}

bool limn_scene_set_skin(limn_scene *scene, limn_id node, const limn_skin_desc *desc, limn_error *error) {
    if (!check_given("desc", desc, error)) {
        return false;
    }
    bool ok = check_range("node", node, 1, (int64_t)scene->nodes.count, error) &&
              check_skin(scene, node, desc, error);
    scene_skin added = {desc->joint_count,
                        keep(scene, desc->joints, desc->joint_count, sizeof(limn_id), &ok, error), NULL};
    added.inverse_binds = keep(scene, desc->inverse_binds, desc->joint_count, sizeof(limn_mat4), &ok, error);
    const scene_skin *kept = keep(scene, &added, 1, sizeof added, &ok, error);
    if (ok) {
        scene->nodes.items[node - 1].skeleton = kept;
    }
    return ok;
}

bool motion_copy(limn_scene *scene, limn_id original, limn_id copy, const char *animation,
                 limn_error *error) {
    scene_node *from = &scene->nodes.items[original - 1];
    scene_node *to = &scene->nodes.items[copy - 1];
    from->last_copy = copy;
    to->skeleton = from->skeleton;
    to->weights = from->weights;
    to->channels = animation == NULL ? from->channels : NULL;
    bool ok = true;
    const scene_channel **link = &to->channels;
    for (const scene_channel *keys = from->channels; ok && animation != NULL && keys != NULL;
         keys = keys->next) {
        if (strcmp(scene->animations.items[keys->desc.animation - 1].name, animation) == 0) {
            scene_channel *kept =
                keep(scene, &(scene_channel){keys->desc, keys->width, NULL}, 1, sizeof *kept, &ok, error);
            *link = kept;
            link = ok ? &kept->next : link;
        }
    }
    return ok;
}

bool motion_rebind(limn_scene *scene, limn_id top, limn_error *error) {
    bool ok = true;
    for (scene_node *node = &scene->nodes.items[top - 1];
         ok && node < scene->nodes.items + scene->nodes.count; node++) {
        if (node->skeleton == NULL) {
            continue;
        }
        scene_skin bound = *node->skeleton;
        bound.joints = keep(scene, bound.joints, bound.joint_count, sizeof(limn_id), &ok, error);
        for (uint32_t i = 0; ok && i < bound.joint_count;
             i++) { // a joint outside the copied nodes stays as it is
            const limn_id copy = scene->nodes.items[bound.joints[i] - 1].last_copy;
            bound.joints[i] = copy >= top && copy <= scene->nodes.count ? copy : bound.joints[i];
        }
        node->skeleton = keep(scene, &bound, 1, sizeof bound, &ok, error);
    }
    return ok;
}
