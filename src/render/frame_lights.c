// Chooses a frame's lights and surroundings: the scene's own, the studio's, or both.
#include "render/frame.h"

#include "base/vector.h"

static void brighten(hemispheres *light, limn_rgb color) {
    light->sky = (limn_rgb){light->sky.r + color.r, light->sky.g + color.g, light->sky.b + color.b};
    light->ground =
        (limn_rgb){light->ground.r + color.r, light->ground.g + color.g, light->ground.b + color.b};
}

// Under a scene's own lights alone, metal would have nothing to mirror and be black. It gets the scene's own
// background if there is one, else the studio's walls.
static void leave_studio(environment *surroundings, const limn_scene *scene, limn_lighting choice) {
    const limn_background *own = &scene->defaults.background;
    surroundings->matt = (hemispheres){0};
    surroundings->metal_only = own->type != LIMN_BACKGROUND_COLOR;
    if (own->type == LIMN_BACKGROUND_COLOR || choice == LIMN_LIGHTING_SCENE) {
        const limn_rgb color = own->type == LIMN_BACKGROUND_COLOR ? own->color : (limn_rgb){0};
        surroundings->backdrop = (hemispheres){color, color};
        surroundings->softbox_brightness = 0;
    }
}

static bool move_lights(const frame *current, light_list *lights, limn_error *error) {
    for (int32_t i = 0; i < LIMN_MAX_MOVED_LIGHTS; i++) {
        const limn_light_move *move = &current->settings.moved_lights[i];
        if (move->light > lights->count) {
            return fail(error, LIMN_ERROR_ARGUMENT, "light %u cannot be moved: the frame has %zu",
                        move->light, lights->count);
        }
        prepared_light *light = move->light != 0 ? &lights->items[move->light - 1] : NULL;
        if (light != NULL && light->desc.type == LIMN_LIGHT_DIRECTIONAL) {
            light->backwards = limn_vec3_normalize(move->position);
        } else if (light != NULL) {
            light->position = limn_vec3_sub(move->position, current->origin);
        }
    }
    return true;
}

bool frame_place_lights(frame *current, light_list *storage, limn_error *error) {
    const limn_scene *scene = current->prepared->scene;
    limn_context *context = current->prepared->context;
    const limn_lighting choice = current->settings.lighting;
    environment *surroundings = &current->lights.surroundings;
    if (!array_reserve(context, storage, STUDIO_LIGHTS, error)) {
        return false;
    }
    studio_arrange(&current->camera.transform, axis_direction(current->settings.up), storage->items,
                   surroundings);
    storage->count = STUDIO_LIGHTS;
    if (choice == LIMN_LIGHTING_DEFAULT || choice == LIMN_LIGHTING_SCENE) {
        storage->count = 0;
        leave_studio(surroundings, scene, choice);
    }
    surroundings->background = current->settings.background.color;

    const limn_mat4 recentre = limn_mat4_translation(limn_vec3_scale(current->origin, -1));
    for (size_t i = 0; i < scene->nodes.count && choice != LIMN_LIGHTING_STUDIO; i++) {
        const scene_node *node = &scene->nodes.items[i];
        if (node->desc.light == 0) {
            continue;
        }
        const limn_light_desc *desc = &scene->lights.items[node->desc.light - 1];
        const limn_mat4 transform = limn_mat4_multiply(recentre, node->world);
        if (desc->type == LIMN_LIGHT_AMBIENT) {
            brighten(&surroundings->matt, desc->intensity);
        } else if (!array_push(context, storage, light_prepare(desc, &transform), error)) {
            return false;
        }
    }
    current->lights.lights = storage->items;
    current->lights.light_count = storage->count;
    return move_lights(current, storage, error);
}
