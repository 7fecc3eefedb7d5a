#include "formats/scene/plan.h"

#include "base/numbers.h"

#include <string.h>

bool plan_check_depth(uint32_t depth, limn_error *error) {
    return depth <= PLAN_MAX_DEPTH ||
           fail(error, LIMN_ERROR_LIMIT, "objects are nested more than %d deep", PLAN_MAX_DEPTH);
}

static part_id push_part(scene_plan *plan, const plan_part *part, limn_error *error) {
    const bool added =
        plan_check_depth(part->size.depth, error) &&
        (part->node.operation == LIMN_CSG_NONE || part->size.depth <= MAX_CSG_DEPTH ||
         fail(error, LIMN_ERROR_LIMIT, "CSG is nested more than %d deep", MAX_CSG_DEPTH)) &&
        tally_check(part->geometry, error) &&
        tally_check_count((double)part->size.channels, PLAN_MAX_CHANNELS, "animated properties", error) &&
        tally_check_count((double)part->size.cameras, PLAN_MAX_FIXTURES, "cameras", error) &&
        tally_check_count((double)part->size.lights, PLAN_MAX_FIXTURES, "lights", error) &&
        array_push(plan->scene->context, &plan->parts, *part, error);
    return added ? (part_id)plan->parts.count : 0;
}

static void count_node(part_size *size, const limn_node_desc *node, const scene_channel *channels) {
    for (; channels != NULL; channels = channels->next) {
        size->channels++;
    }
    size->nodes++;
    size->cameras += node->camera != 0;
    size->lights += node->light != 0;
}

part_id plan_add(scene_plan *plan, plan_part part, limn_error *error) {
    count_node(&part.size, &part.node, part.channels);
    tally_add(&part.geometry, tally_of_node(plan->scene, &part.node, NULL), 1);
    for (size_t i = 0; i < part.child_count; i++) {
        const part_size *child = &plan->parts.items[part.children[i] - 1].size;
        tally_add(&part.geometry, plan->parts.items[part.children[i] - 1].geometry, 1);
        part.size.nodes += child->nodes;
        part.size.channels += child->channels;
        part.size.cameras += part.style.no_cameras ? 0 : child->cameras;
        part.size.lights += part.style.no_lights ? 0 : child->lights;
        part.size.depth = MAX(part.size.depth, child->depth + 1);
    }
    part.node.name = scene_keep_name(plan->scene, part.node.name, error);
    return part.node.name != NULL ? push_part(plan, &part, error) : 0;
}

part_id plan_take_nodes(scene_plan *plan, size_t first, size_t first_animation, limn_error *error) {
    limn_scene *scene = plan->scene;
    const size_t count = scene->nodes.count - first;
    scene_node *nodes = arena_allocate(scene->context, &plan->memory, (count + 1) * sizeof *nodes, error);
    if (nodes == NULL) {
        return 0;
    }
    plan_part part = {.nodes = nodes,
                      .node_base = (limn_id)first,
                      .id_base = (limn_id)first_animation,
                      .animation_base = (uint32_t)plan->animations.count,
                      .animation_count = (uint32_t)(scene->animations.count - first_animation)};
    for (size_t i = first_animation; i < scene->animations.count; i++) {
        if (!array_push(scene->context, &plan->animations,
                        (plan_animation){.name = scene->animations.items[i].name}, error)) {
            return 0;
        }
    }
    for (size_t i = 0; i < count; i++) {
        nodes[i] = scene->nodes.items[first + i];
        nodes[i].desc.parent -= nodes[i].desc.parent != 0 ? (limn_id)first : 0;
        count_node(&part.size, &nodes[i].desc, nodes[i].channels);
    }
    part.size.channels += part.animation_count; // each is looked at in each placing
    part.geometry = tally_of_nodes(scene, nodes, count);
    scene->animations.count = first_animation;
    scene->nodes.count = first;
    return push_part(plan, &part, error);
}

// What a part takes from those above it.
typedef struct heritage {
    limn_id parent;
    limn_id material;
    limn_instance_desc style;
    const json_t *blamed; // the nearest object of the outermost file: the others' documents are closed
    bool in_other_file;
} heritage;

static bool fades(const limn_scene *scene, const limn_node_desc *node) {
    const scene_emitter *emitter = node->mesh != 0 ? scene->meshes.items[node->mesh - 1].emitter : NULL;
    return emitter != NULL && (emitter->colors[0].a < 1 || emitter->colors[1].a < 1);
}

// The opacity of particles implies blending as that of a material does, but others may share the material.
static bool let_blend(scene_plan *plan, limn_id *id, limn_error *error) {
    limn_material material = scene_material_or_plain(plan->scene, *id);
    if (material.alpha_mode != LIMN_ALPHA_OPAQUE) {
        return true;
    }
    material.alpha_mode = LIMN_ALPHA_BLEND;
    limn_id *twin = table_slot(plan->scene->context, &plan->blended, id, sizeof *id, error);
    if (twin != NULL && *twin == 0) {
        *twin = limn_scene_add_material(plan->scene, &material, error);
    }
    return twin != NULL && (*id = *twin) != 0;
}

static limn_id build_node(scene_plan *plan, limn_node_desc node, const heritage *above, json_reader *json) {
    const bool is_drawn = node.mesh != 0 || node.shape.type != LIMN_SHAPE_NONE;
    node.material = !is_drawn ? 0 : node.material != 0 ? node.material : above->material;
    instance_restyle(&above->style, &node);
    const bool ok = !fades(plan->scene, &node) || let_blend(plan, &node.material, json->error);
    const limn_id id = ok ? scene_add_node_copy(plan->scene, &node, json->error) : 0;
    return id != 0 ? id : json_blame(json, above->blamed, NULL);
}

static bool build_model(scene_plan *plan, const plan_part *part, const heritage *above, json_reader *json) {
    const limn_id before = (limn_id)plan->scene->nodes.count;
    for (size_t i = 0; i < part->size.nodes; i++) {
        limn_node_desc node = part->nodes[i].desc;
        node.parent = node.parent != 0 ? before + node.parent : above->parent;
        if (build_node(plan, node, above, json) == 0) {
            return false;
        }
    }
    return plan_move_model(plan, part, before, above->style.animation, json->error) ||
           json_blame(json, above->blamed, NULL);
}

// Comes after the whole group, since a joint may be written after its mesh.
static bool bind_skins(const scene_plan *plan, const plan_part *group, const heritage *inside,
                       json_reader *json) {
    limn_id node = inside->parent + 1;
    for (size_t i = 0; i < group->child_count; i++) {
        const plan_part *child = &plan->parts.items[group->children[i] - 1];
        if (child->joints != NULL &&
            !plan_bind_skin(plan->scene, child->joints, inside->parent, node, json->error)) {
            return inside->in_other_file ? json_blame(json, inside->blamed, NULL)
                                         : json_blame(json, child->source, "joints");
        }
        node += (limn_id)child->size.nodes;
    }
    return true;
}

static bool check_choice(const char *choice, bool met, const json_t *blamed, json_reader *json) {
    return choice == NULL || met || strcmp(choice, "none") == 0 ||
           json_fail(json, blamed, "animation",
                     "nothing here has an animation \"%.80s\"; limn info lists those of a file", choice);
}

// NOLINTNEXTLINE(misc-no-recursion): at most PLAN_MAX_DEPTH deep
static bool build_part(scene_plan *plan, part_id id, heritage above, json_reader *json) {
    const plan_part *part = &plan->parts.items[id - 1];
    if (part->nodes != NULL) {
        return build_model(plan, part, &above, json);
    }
    limn_node_desc node = part->node;
    node.parent = above.parent;
    above.blamed = above.in_other_file ? above.blamed : part->source;
    above.parent = build_node(plan, node, &above, json);
    above.material = node.material != 0 ? node.material : above.material;
    above.in_other_file |= part->places_file;
    above.style.material = above.style.material != 0 ? above.style.material : part->style.material;
    above.style.no_cameras |= part->style.no_cameras;
    above.style.no_lights |= part->style.no_lights;
    bool ok =
        above.parent != 0 && (plan_move_node(plan, part, above.parent, above.style.animation, json->error) ||
                              json_blame(json, above.blamed, NULL));
    above.style.animation = part->style.animation != NULL ? part->style.animation : above.style.animation;
    const size_t met = plan->choices_met;
    for (size_t i = 0; ok && i < part->child_count; i++) {
        ok = build_part(plan, part->children[i], above, json);
    }
    return ok && check_choice(part->style.animation, plan->choices_met != met, above.blamed, json) &&
           bind_skins(plan, part, &above, json);
}

bool plan_build(scene_plan *plan, part_id part, limn_id parent, json_reader *json) {
    limn_scene *scene = plan->scene;
    const size_t needed = scene->nodes.count + plan->parts.items[part - 1].size.nodes;
    return array_reserve(scene->context, &scene->nodes, needed, json->error) &&
           build_part(plan, part, (heritage){.parent = parent}, json);
}

void plan_free(scene_plan *plan) {
    limn_context *context = plan->scene->context;
    arena_free(context, &plan->memory);
    memory_free(context, plan->parts.items);
    memory_free(context, plan->animations.items);
    table_free(context, &plan->animation_names);
    table_free(context, &plan->models);
    table_free(context, &plan->images);
    table_free(context, &plan->image_sides);
    table_free(context, &plan->forms);
    table_free(context, &plan->blended);
}
