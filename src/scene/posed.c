#include "scene/posed.h"

#include "base/numbers.h"
#include "base/vector.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const mesh_rig *deforming_rig(const limn_scene *scene, const scene_node *node) {
    const mesh_rig *rig = node->desc.mesh != 0 ? scene->meshes.items[node->desc.mesh - 1].rig : NULL;
    return rig != NULL && (rig->desc.target_count > 0 || node->skeleton != NULL) ? rig : NULL;
}

static const scene_emitter *emitter_of(const limn_scene *scene, const scene_node *node) {
    return node->desc.mesh != 0 ? scene->meshes.items[node->desc.mesh - 1].emitter : NULL;
}

static void *allocate(posed_scene *posed, size_t count, size_t size, limn_error *error) {
    return arena_allocate(posed->context, &posed->memory, count * size + READ_AHEAD, error);
}

// The copy has its own positions, normals and tangents; that of an emitter, all its attributes.
static bool add_deformed_mesh(posed_scene *posed, scene_node *node, limn_error *error) {
    scene_mesh *own = &posed->still.meshes.items[posed->still.meshes.count++];
    *own = posed->still.meshes.items[node->desc.mesh - 1];
    node->desc.mesh = (limn_id)posed->still.meshes.count;
    const mesh_attribute last = own->emitter != NULL ? MESH_UV0 : MESH_TANGENT;
    for (mesh_attribute attribute = MESH_POSITION; attribute <= last; attribute++) {
        float **values = &own->geometry.attributes[attribute];
        if (*values != NULL) {
            *values = allocate(posed, own->geometry.vertex_count, mesh_components(attribute) * sizeof(float),
                               error);
            if (*values == NULL) {
                return false;
            }
        }
    }
    if (own->emitter != NULL) {
        own->back_to_front = allocate(posed, mesh_index_count(&own->geometry), sizeof(uint32_t), error);
    }
    return own->emitter == NULL || own->back_to_front != NULL;
}

static bool prepare_emitters(posed_scene *posed, limn_error *error) {
    uint64_t total = 0;
    uint32_t most = 0;
    for (size_t i = 0; posed->source->particle_count > 0 && i < posed->source->nodes.count; i++) {
        const scene_emitter *emitter = emitter_of(posed->source, &posed->source->nodes.items[i]);
        if (emitter != NULL) {
            total += emitter->count;
            most = MAX(most, emitter->count);
            posed->longest_life = MAX(posed->longest_life, emitter->lifetime);
        }
    }
    if (total == 0) {
        return true;
    }
    posed->duration = posed->longest_life;
    posed->depths =
        particles_check_count(total, error) ? allocate(posed, most, sizeof *posed->depths, error) : NULL;
    return posed->depths != NULL;
}

static bool has_own_mesh(const limn_scene *scene, const scene_node *node) {
    return deforming_rig(scene, node) != NULL || emitter_of(scene, node) != NULL;
}

static bool make_own_copies(posed_scene *posed, size_t deforming, size_t most_weights, size_t most_joints,
                            limn_error *error) {
    const limn_scene *source = posed->source;
    scene_node *nodes = allocate(posed, source->nodes.count, sizeof *nodes, error);
    scene_mesh *meshes = allocate(posed, source->meshes.count + deforming, sizeof *meshes, error);
    posed->moved = allocate(posed, source->nodes.count, sizeof(bool), error);
    posed->weights = allocate(posed, most_weights, sizeof(double), error);
    posed->joint_matrices = allocate(posed, most_joints, sizeof(limn_mat4), error);
    if (nodes == NULL || meshes == NULL || posed->moved == NULL || posed->weights == NULL ||
        posed->joint_matrices == NULL) {
        return false;
    }
    posed->still.nodes.items = memcpy(nodes, source->nodes.items, source->nodes.count * sizeof *nodes);
    posed->still.meshes.items = meshes;
    for (size_t i = 0; i < source->meshes.count; i++) {
        meshes[i] = source->meshes.items[i];
    }
    for (size_t i = 0; i < source->nodes.count; i++) {
        if (has_own_mesh(source, &nodes[i]) && !add_deformed_mesh(posed, &nodes[i], error)) {
            return false;
        }
    }
    return true;
}

bool posed_scene_init(posed_scene *posed, limn_context *context, const limn_scene *source,
                      limn_error *error) {
    *posed = (posed_scene){.still = *source, .source = source, .context = context};
    size_t deforming = 0;
    size_t most_weights = 0;
    size_t most_joints = 0;
    for (size_t i = 0; i < source->nodes.count; i++) {
        const scene_node *node = &source->nodes.items[i];
        const mesh_rig *rig = deforming_rig(source, node);
        posed->moves |= has_own_mesh(source, node) || node->channels != NULL;
        deforming += has_own_mesh(source, node);
        most_weights = rig != NULL ? MAX(most_weights, rig->desc.target_count) : most_weights;
        most_joints = node->skeleton != NULL ? MAX(most_joints, node->skeleton->joint_count) : most_joints;
    }
    // Twice the room: a new choice is made in the second half, and compared with the first.
    posed->playing = allocate(posed, source->animations.count, 2 * sizeof(bool), error);
    if (posed->playing == NULL || !prepare_emitters(posed, error) ||
        (posed->moves && !make_own_copies(posed, deforming, most_weights, most_joints, error))) {
        return false;
    }
    memset(posed->playing, 0, source->animations.count);
    if (!posed_scene_select(posed, NULL, error)) {
        return false;
    }
    posed_scene_set_time(posed, 0);
    return true;
}

void posed_scene_free(posed_scene *posed) {
    arena_free(posed->context, &posed->memory);
}

// Animations that share a node are alternatives, such as a walk and a run: the first of them plays.
static void choose_by_default(const limn_scene *scene, bool *playing) {
    for (size_t i = 0; i < scene->animations.count; i++) {
        playing[i] = true;
    }
    for (size_t i = 0; i < scene->nodes.count; i++) {
        limn_id first = UINT32_MAX;
        for (const scene_channel *keys = scene->nodes.items[i].channels; keys != NULL; keys = keys->next) {
            first = MIN(first, keys->desc.animation);
        }
        for (const scene_channel *keys = scene->nodes.items[i].channels; keys != NULL; keys = keys->next) {
            playing[keys->desc.animation - 1] &= keys->desc.animation == first;
        }
    }
}

static bool choose_by_name(const limn_scene *scene, const char *wanted, bool *playing, limn_error *error) {
    char known[400] = "";
    bool found = false;
    for (size_t i = 0; i < scene->animations.count; i++) {
        const char *name = scene->animations.items[i].name;
        const size_t used = strlen(known);
        playing[i] = strcmp(name, wanted) == 0;
        found |= playing[i];
        (void)snprintf(known + used, sizeof known - used, "%s%zu '%s'", i > 0 ? ", " : "its animations are ",
                       i, name);
    }
    const uint32_t index = index_from_name(wanted);
    if (!found && index < scene->animations.count) {
        found = playing[index] = true;
    }
    return found || strcmp(wanted, "none") == 0 ||
           fail(error, LIMN_ERROR_ARGUMENT, "the scene has no animation '%s'; %s", wanted,
                known[0] != '\0' ? known : "it has none");
}

bool posed_scene_select(posed_scene *posed, const char *animation, limn_error *error) {
    const limn_scene *scene = posed->source;
    bool *chosen = posed->playing + scene->animations.count;
    if (animation == NULL && scene->animations.count > 0) {
        choose_by_default(scene, chosen);
    } else if (animation != NULL && !choose_by_name(scene, animation, chosen, error)) {
        return false;
    }
    if (memcmp(posed->playing, chosen, scene->animations.count) != 0) {
        memcpy(posed->playing, chosen, scene->animations.count);
        posed->is_posed = false;
        posed->selection_count++;
        posed->duration = posed->longest_life;
        for (size_t i = 0; i < scene->animations.count; i++) {
            posed->duration =
                chosen[i] ? MAX(posed->duration, scene->animations.items[i].duration) : posed->duration;
        }
    }
    return true;
}

// Of several channels that play on one property, the one added last counts.
static const scene_channel *playing_channel(const posed_scene *posed, const scene_node *node,
                                            limn_property property) {
    const scene_channel *keys = node->channels;
    while (keys != NULL && (keys->desc.property != property || !posed->playing[keys->desc.animation - 1])) {
        keys = keys->next;
    }
    return keys;
}

static limn_mat4 rotation_from_angles(limn_vec3 angles) {
    return limn_mat4_multiply(limn_mat4_rotation((limn_vec3){0, 0, 1}, angles.z),
                              limn_mat4_multiply(limn_mat4_rotation((limn_vec3){0, 1, 0}, angles.y),
                                                 limn_mat4_rotation((limn_vec3){1, 0, 0}, angles.x)));
}

static limn_mat4 local_transform(const posed_scene *posed, const scene_node *node) {
    limn_pose pose =
        pose_is_set(&node->desc.pose) ? node->desc.pose : pose_from_matrix(&node->desc.transform);
    limn_mat4 turn = limn_mat4_from_quat(pose.rotation);
    bool animated = false;
    for (limn_property property = LIMN_PROPERTY_TRANSLATION; property <= LIMN_PROPERTY_TARGET; property++) {
        const scene_channel *keys =
            property != LIMN_PROPERTY_WEIGHTS ? playing_channel(posed, node, property) : NULL;
        if (keys == NULL) {
            continue;
        }
        double v[4];
        channel_evaluate(keys, posed->time, v);
        const limn_vec3 value = {v[0], v[1], v[2]};
        animated = true;
        if (property == LIMN_PROPERTY_TRANSLATION || property == LIMN_PROPERTY_SCALE) {
            *(property == LIMN_PROPERTY_SCALE ? &pose.scale : &pose.translation) = value;
        } else if (property == LIMN_PROPERTY_ROTATION) {
            turn = limn_mat4_from_quat((limn_quat){v[0], v[1], v[2], v[3]});
        } else if (property == LIMN_PROPERTY_ANGLES) {
            turn = rotation_from_angles(value);
        } else {
            turn =
                limn_mat4_aim((limn_vec3){0}, limn_vec3_sub(value, pose.translation), (limn_vec3){0, 1, 0});
        }
    }
    return animated ? limn_mat4_multiply(limn_mat4_translation(pose.translation),
                                         limn_mat4_multiply(turn, limn_mat4_scaling(pose.scale)))
                    : node->desc.transform;
}

static limn_mat4 joint_to_world(const posed_scene *posed, const scene_skin *skeleton, uint32_t joint) {
    const limn_mat4 world = posed->still.nodes.items[skeleton->joints[joint] - 1].world;
    return skeleton->inverse_binds != NULL ? limn_mat4_multiply(world, skeleton->inverse_binds[joint])
                                           : world;
}

// Vertices stay near the first joint, so that floats hold them well wherever it is. If that is mirrored, so
// is the mesh's winding. Returns the transform from there to the world.
static limn_mat4 place_joints(posed_scene *posed, const scene_skin *skeleton) {
    const limn_mat4 first = joint_to_world(posed, skeleton, 0);
    const limn_mat4 mirror = limn_mat4_scaling((limn_vec3){mat4_determinant3(&first) < 0 ? -1 : 1, 1, 1});
    const limn_mat4 from_world =
        limn_mat4_multiply(mirror, limn_mat4_translation(limn_vec3_scale(mat4_column(&first, 3), -1)));
    for (uint32_t joint = 0; joint < skeleton->joint_count; joint++) {
        posed->joint_matrices[joint] = limn_mat4_multiply(from_world, joint_to_world(posed, skeleton, joint));
    }
    return limn_mat4_multiply(limn_mat4_translation(mat4_column(&first, 3)), mirror);
}

// Returns the transform that the deformed mesh needs.
static limn_mat4 deform_node(posed_scene *posed, size_t index) {
    const scene_node *node = &posed->still.nodes.items[index];
    const scene_mesh *rest = &posed->source->meshes.items[posed->source->nodes.items[index].desc.mesh - 1];
    scene_mesh *own = &posed->still.meshes.items[node->desc.mesh - 1];
    if (own->emitter != NULL) {
        own->bounds = particles_bounds(own->emitter, posed->time);
        return node->world;
    }
    const scene_channel *keys = playing_channel(posed, node, LIMN_PROPERTY_WEIGHTS);
    const double *weights = node->weights != NULL ? node->weights : rest->rig->desc.target_weights;
    if (keys != NULL) {
        channel_evaluate(keys, posed->time, posed->weights);
        weights = posed->weights;
    }
    const limn_mat4 world = node->skeleton != NULL ? place_joints(posed, node->skeleton) : node->world;
    mesh_deform(posed->context, rest, weights, node->skeleton != NULL ? posed->joint_matrices : NULL,
                &own->geometry);
    own->bounds = mesh_own_bounds(&own->geometry);
    return world;
}

// A transform that floats cannot hold makes the node vanish.
static limn_mat4 usable(limn_mat4 world) {
    return transform_is_usable(&world) ? world : limn_mat4_scaling((limn_vec3){0});
}

void posed_scene_set_time(posed_scene *posed, double time) {
    time = CLAMP(time, -1e30, posed->longest_life > 0 ? 1e30 : posed->duration); // streams never end
    if (!posed->moves || (posed->is_posed && time == posed->time)) {
        return;
    }
    posed->time = time;
    posed->is_posed = true;
    posed->pose_count++;
    scene_node *nodes = posed->still.nodes.items;
    const size_t count = posed->still.nodes.count;
    for (size_t i = 0; i < count; i++) {
        const limn_id parent = nodes[i].desc.parent;
        posed->moved[i] = nodes[i].channels != NULL || nodes[i].skeleton != NULL ||
                          (parent != 0 && posed->moved[parent - 1]);
        if (posed->moved[i]) {
            const limn_mat4 local =
                nodes[i].channels != NULL ? local_transform(posed, &nodes[i]) : nodes[i].desc.transform;
            nodes[i].world = usable(parent != 0 ? limn_mat4_multiply(nodes[parent - 1].world, local) : local);
        }
    }
    // A skinned node may itself be a joint, so its transform changes only once every skin has read it.
    for (size_t i = 0; i < count; i++) {
        if (nodes[i].desc.mesh > posed->source->meshes.count) {
            posed->still.meshes.items[nodes[i].desc.mesh - 1].posed_world = usable(deform_node(posed, i));
            posed->moved[i] = true;
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (nodes[i].skeleton != NULL) {
            nodes[i].world = posed->still.meshes.items[nodes[i].desc.mesh - 1].posed_world;
        }
    }
}

void posed_scene_face(posed_scene *posed, const limn_mat4 *camera) {
    bool faces = posed->faced_pose == posed->pose_count;
    for (int32_t i = 0; i < 9; i++) {
        faces &= camera->m[i / 3][i % 3] == posed->faced_camera.m[i / 3][i % 3];
    }
    if (posed->longest_life == 0 || faces) {
        return;
    }
    posed->faced_camera = *camera;
    posed->faced_pose = ++posed->pose_count;
    for (size_t i = 0; i < posed->still.nodes.count; i++) {
        const scene_node *node = &posed->still.nodes.items[i];
        if (emitter_of(&posed->still, node) != NULL) {
            particles_face(&posed->still.meshes.items[node->desc.mesh - 1], posed->time, &node->world, camera,
                           posed->depths);
        }
    }
}
