// Giving the nodes that a plan has made their channels and skins. Keys are shared by all placings.
#include "formats/scene/plan.h"

#include "base/numbers.h"

#include <string.h>

// Where an animation's channels go in this placing. Leaves `id` at 0 if they are left out.
static bool find_animation(scene_plan *plan, const plan_part *part, uint32_t place, const char *choice,
                           limn_id *id, limn_error *error) {
    plan_animation *animation = &plan->animations.items[part->animation_base + place];
    *id = 0;
    if (choice != NULL && strcmp(choice, animation->name) != 0 &&
        (part->nodes == NULL || index_from_name(choice) != place)) {
        return true;
    }
    plan->choices_met += choice != NULL;
    limn_id *known = choice != NULL ? &animation->chosen_id : &animation->id;
    *known = *known != 0 ? *known : limn_scene_add_animation(plan->scene, animation->name, error);
    *id = *known;
    return *id != 0;
}

static bool copy_channels(scene_plan *plan, const plan_part *part, const scene_channel *keys, limn_id node,
                          const char *choice, limn_error *error) {
    limn_scene *scene = plan->scene;
    const scene_channel **link = &scene->nodes.items[node - 1].channels;
    for (; keys != NULL; keys = keys->next) {
        limn_id id = 0;
        if (!find_animation(plan, part, keys->desc.animation - part->id_base - 1, choice, &id, error)) {
            return false;
        }
        if (id == 0) {
            continue;
        }
        scene_channel *copy = arena_allocate(scene->context, &scene->names, sizeof *copy, error);
        if (copy == NULL) {
            return false;
        }
        *copy = (scene_channel){keys->desc, keys->width, NULL};
        copy->desc.animation = id;
        copy->desc.node = node;
        *link = copy;
        link = &copy->next;
        double *duration = &scene->animations.items[id - 1].duration;
        *duration = MAX(*duration, keys->desc.times[keys->desc.key_count - 1]);
    }
    return true;
}

bool plan_move_node(scene_plan *plan, const plan_part *part, limn_id node, const char *choice,
                    limn_error *error) {
    return copy_channels(plan, part, part->channels, node, choice, error);
}

static bool copy_skin(limn_scene *scene, const scene_skin *skin, limn_id shift, limn_id node,
                      limn_error *error) {
    scene_skin *copy = arena_allocate(scene->context, &scene->names, sizeof *copy, error);
    limn_id *joints = copy != NULL ? arena_allocate(scene->context, &scene->names,
                                                    skin->joint_count * sizeof *joints, error)
                                   : NULL;
    if (joints == NULL) {
        return false;
    }
    for (uint32_t i = 0; i < skin->joint_count; i++) {
        joints[i] = skin->joints[i] + shift;
    }
    *copy = (scene_skin){skin->joint_count, joints, skin->inverse_binds};
    scene->nodes.items[node - 1].skeleton = copy;
    return true;
}

bool plan_move_model(scene_plan *plan, const plan_part *model, limn_id before, const char *choice,
                     limn_error *error) {
    bool ok = true;
    for (uint32_t place = 0; ok && place < model->animation_count; place++) { // so that they keep their order
        ok = find_animation(plan, model, place, choice, &(limn_id){0}, error);
    }
    for (uint32_t i = 0; ok && i < model->size.nodes; i++) {
        const scene_node *original = &model->nodes[i];
        const limn_id node = before + i + 1;
        plan->scene->nodes.items[node - 1].weights = original->weights;
        ok = copy_channels(plan, model, original->channels, node, choice, error) &&
             (original->skeleton == NULL ||
              copy_skin(plan->scene, original->skeleton, before - model->node_base, node, error));
    }
    return ok;
}

bool plan_bind_skin(limn_scene *scene, const char *const *names, limn_id group, limn_id node,
                    limn_error *error) {
    limn_id joints[LIMN_MAX_INFLUENCES];
    limn_mat4 binds[LIMN_MAX_INFLUENCES];
    const scene_node *nodes = scene->nodes.items;
    uint32_t count = 0;
    for (; names[count] != NULL; count++) {
        size_t at = group;
        while (at < scene->nodes.count && strcmp(nodes[at].desc.name, names[count]) != 0) {
            at++;
        }
        if (at == scene->nodes.count) {
            return fail(error, LIMN_ERROR_ARGUMENT, "nothing in the mesh's group has the name \"%.80s\"",
                        names[count]);
        }
        if (!limn_mat4_invert(nodes[at].world, &binds[count])) {
            return fail(error, LIMN_ERROR_ARGUMENT, "the joint \"%.80s\" is scaled to nothing", names[count]);
        }
        joints[count] = (limn_id)at + 1;
        binds[count] = limn_mat4_multiply(binds[count], nodes[node - 1].world);
    }
    return limn_scene_set_skin(scene, node, &(limn_skin_desc){count, joints, binds}, error);
}
