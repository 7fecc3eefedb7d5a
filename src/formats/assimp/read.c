// Adds the child's records to the scene. Nothing in them is trusted: the size of each part is checked as it
// is taken, and indices and values by the scene's own functions.
#include "formats/assimp/assimp.h"

#include "formats/assimp/process.h"
#include "formats/images.h"
#include "formats/tally.h"
#include "scene/motion.h"

typedef struct reader {
    process child;
    model_file *file;
    // How many of each the scene had before this model.
    limn_id nodes_before, meshes_before, materials_before;
    limn_id animation;
} reader;

static bool answer_open(reader *model) {
    const char *name = process_take_text(&model->child);
    if (model->child.failed) {
        return false;
    }
    // Assimp tries many names that need not exist, and reports those that it misses.
    const attachment *found = model_attach(model->file, model->file->path, name);
    if (found == NULL && model->file->error->status == LIMN_ERROR_MEMORY) {
        return false;
    }
    process_answer(&model->child, found != NULL ? found->contents : (bytes){0});
    return true;
}

static bool take_warning(reader *model) {
    const char *text = process_take_text(&model->child);
    if (!model->child.failed && model_first_time(model->file, text)) {
        model_warn(model->file, "%s", text);
    }
    return true;
}

static bool take_failure(reader *model) {
    limn_status status;
    process_take(&model->child, &status, sizeof status);
    const char *text = process_take_text(&model->child);
    status = status == LIMN_ERROR_UNSUPPORTED || status == LIMN_ERROR_LIMIT ? status : LIMN_ERROR_FORMAT;
    return !model->child.failed && fail(model->file->error, status, "%s", text);
}

// Turns the map's image into a ticket.
static bool request_image(reader *model, limn_map *map, const char *material, const bytes *embedded,
                          uint32_t embedded_count) {
    model_file *file = model->file;
    const char *name = process_take_text(&model->child);
    if (model->child.failed || !check_range("embedded image", map->image, 0, embedded_count, file->error)) {
        return false;
    }
    if (map->image != 0) {
        map->image = images_request(file, embedded[map->image - 1], name);
    } else if (*name != '\0') {
        const attachment *found = model_attach(file, file->path, name);
        map->image = found != NULL ? images_request(file, found->contents, name) : IMAGE_MISSING;
        if (found == NULL) {
            return model_tolerate(file, *material != '\0' ? material : "material",
                                  "drawing without this texture");
        }
    }
    return map->image != 0 || *name == '\0';
}

// In these formats a map takes the place of its colour, and only an image's contents say what it means.
static bool add_material(model_file *file, limn_material material) {
    image_use uses[LIMN_MAP_SLOTS] = {0};
    if (images_traits(file, material.maps[LIMN_MAP_COLOR].image).exists) {
        material.color = (limn_rgba){1, 1, 1, material.color.a};
    }
    if (material.maps[LIMN_MAP_EMISSIVE].image != 0) {
        material.emissive = (limn_rgb){1, 1, 1};
    }
    if (images_traits(file, material.maps[LIMN_MAP_NORMAL].image).grey) {
        uses[LIMN_MAP_NORMAL] = IMAGE_HEIGHT_AS_NORMALS;
    }
    images_settle_alpha(file, &material, &uses[LIMN_MAP_OPACITY]);
    return images_add_material(file, material, uses) != 0 ||
           fail_within(file->error, "material %s", material.name);
}

static bool take_materials(reader *model) {
    materials_record counts;
    process_take(&model->child, &counts, sizeof counts);
    bytes *embedded = model_allocate(model->file, counts.image_count + (size_t)1, sizeof *embedded);
    limn_material *materials =
        model_allocate(model->file, counts.material_count + (size_t)1, sizeof *materials);
    bool ok = embedded != NULL && materials != NULL && !model->child.failed;
    for (uint32_t i = 0; ok && i < counts.image_count; i++) {
        embedded[i] = process_take_bytes(&model->child);
        ok = !model->child.failed;
    }
    for (uint32_t i = 0; ok && i < counts.material_count; i++) {
        process_take(&model->child, &materials[i], sizeof *materials);
        materials[i].name = process_take_text(&model->child);
        for (limn_map_slot slot = 0; ok && slot < LIMN_MAP_SLOTS; slot++) {
            ok = request_image(model, &materials[i].maps[slot], materials[i].name, embedded,
                               counts.image_count);
        }
    }
    ok = ok && images_decode(model->file);
    for (uint32_t i = 0; ok && i < counts.material_count; i++) {
        ok = add_material(model->file, materials[i]);
    }
    return ok;
}

static limn_id scene_id(limn_id in_model, limn_id before) {
    return in_model != 0 ? before + in_model : 0;
}

static limn_node_desc take_node_desc(reader *model) {
    node_record node;
    process_take(&model->child, &node, sizeof node);
    return (limn_node_desc){.name = process_take_text(&model->child),
                            .parent =
                                node.parent != 0 ? model->nodes_before + node.parent : model->file->parent,
                            .transform = node.transform,
                            .mesh = scene_id(node.mesh, model->meshes_before),
                            .material = scene_id(node.material, model->materials_before)};
}

static bool add_node(reader *model, const limn_node_desc *node) {
    return !model->child.failed && (limn_scene_add_node(model->file->scene, node, model->file->error) != 0 ||
                                    fail_within(model->file->error, "node %s", node->name));
}

static bool take_node(reader *model) {
    const limn_node_desc node = take_node_desc(model);
    return add_node(model, &node);
}

static bool take_camera(reader *model) {
    limn_camera_desc camera;
    process_take(&model->child, &camera, sizeof camera);
    limn_node_desc node = take_node_desc(model);
    if (model->child.failed) {
        return false;
    }
    camera.name = node.name;
    node.camera = limn_scene_add_camera(model->file->scene, &camera, model->file->error);
    return node.camera != 0 ? add_node(model, &node)
                            : model_tolerate(model->file, node.name, "leaving it out");
}

static bool take_light(reader *model) {
    limn_light_desc light;
    process_take(&model->child, &light, sizeof light);
    limn_node_desc node = take_node_desc(model);
    if (model->child.failed) {
        return false;
    }
    node.light = limn_scene_add_light(model->file->scene, &light, model->file->error);
    return node.light != 0 ? add_node(model, &node)
                           : model_tolerate(model->file, node.name, "leaving it out");
}

static bool take_skin(reader *model) {
    skin_record skin;
    process_take(&model->child, &skin, sizeof skin);
    limn_id *joints = process_take_array(&model->child, skin.joint_count, sizeof *joints);
    const limn_skin_desc desc = {skin.joint_count, joints,
                                 process_take_array(&model->child, skin.joint_count, sizeof(limn_mat4))};
    for (uint32_t i = 0; joints != NULL && i < skin.joint_count; i++) {
        joints[i] = scene_id(joints[i], model->nodes_before);
    }
    return !model->child.failed &&
           limn_scene_set_skin(model->file->scene, scene_id(skin.node, model->nodes_before), &desc,
                               model->file->error);
}

static bool take_animation(reader *model) {
    const char *name = process_take_text(&model->child);
    model->animation =
        model->child.failed ? 0 : limn_scene_add_animation(model->file->scene, name, model->file->error);
    return model->animation != 0;
}

static size_t channel_width(const limn_scene *scene, const limn_channel_desc *channel) {
    if (channel->property != LIMN_PROPERTY_WEIGHTS) {
        return channel->property == LIMN_PROPERTY_ROTATION ? 4 : 3;
    }
    const limn_id placed = scene->nodes.items[channel->node - 1].desc.mesh;
    const mesh_rig *rig = placed != 0 ? scene->meshes.items[placed - 1].rig : NULL;
    return rig != NULL ? rig->desc.target_count : 0;
}

static bool take_channel(reader *model) {
    model_file *file = model->file;
    channel_record keys;
    process_take(&model->child, &keys, sizeof keys);
    limn_channel_desc desc = {model->animation, scene_id(keys.node, model->nodes_before), keys.property,
                              .key_count = keys.key_count};
    if (model->child.failed ||
        !check_range("channel node", desc.node, 1, (int64_t)file->scene->nodes.count, file->error)) {
        return false;
    }
    desc.times = process_take_array(&model->child, keys.key_count, sizeof(double));
    desc.values =
        process_take_array(&model->child, keys.key_count * channel_width(file->scene, &desc), sizeof(double));
    return !model->child.failed && (limn_scene_add_channel(file->scene, &desc, file->error) ||
                                    model_tolerate(file, "animation", "leaving this channel out"));
}

static bool take_mesh(reader *model) {
    return assimp_take_mesh(&model->child);
}

static bool take_records(reader *model) {
    static bool (*const takers[RECORD_END])(reader *) = {
        [RECORD_OPEN] = answer_open,         [RECORD_WARNING] = take_warning, [RECORD_FAILURE] = take_failure,
        [RECORD_MATERIALS] = take_materials, [RECORD_MESH] = take_mesh,       [RECORD_NODE] = take_node,
        [RECORD_CAMERA] = take_camera,       [RECORD_LIGHT] = take_light,     [RECORD_SKIN] = take_skin,
        [RECORD_ANIMATION] = take_animation, [RECORD_CHANNEL] = take_channel};
    for (;;) {
        record_kind kind;
        process_take(&model->child, &kind, sizeof kind);
        if (model->child.failed || !check_range("Assimp's record", kind, 0, RECORD_END, model->file->error)) {
            return false;
        }
        if (kind == RECORD_END) {
            return true;
        }
        if (!takers[kind](model)) {
            return false;
        }
        arena_reset(&model->child.parts);
    }
}

bool assimp_read(model_file *file) {
    reader model = {.file = file,
                    .nodes_before = (limn_id)file->scene->nodes.count,
                    .meshes_before = (limn_id)file->scene->meshes.count,
                    .materials_before = (limn_id)file->scene->materials.count};
    const size_t stored_size = file->contents.size;
    file_path name;
    if (!assimp_prepare(file, &name) || !process_start(&model.child, file, name.text, stored_size)) {
        return false;
    }
    const bool ok = take_records(&model);
    process_finish(&model.child);
    const size_t added = file->scene->nodes.count - model.nodes_before;
    return ok &&
           (added == 0 ||
            tally_check(tally_of_nodes(file->scene, file->scene->nodes.items + model.nodes_before, added),
                        file->error));
}
