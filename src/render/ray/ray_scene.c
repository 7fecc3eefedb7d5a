#include "render/ray/ray_scene.h"

#include "base/numbers.h"
#include "base/vector.h"
#include "geometry/shape.h"

#include <string.h>

static float_transform narrow(const limn_mat4 *matrix) {
    float_transform narrowed;
    for (int32_t i = 0; i < 12; i++) {
        narrowed.rows[i / 4][i % 4] = (float)matrix->m[i / 4][i % 4];
    }
    return narrowed;
}

static int32_t kind_of(const prepared_scene *prepared, const instance *placed) {
    uint32_t geometry = placed->node->desc.shape.type;
    for (mesh_attribute attribute = 0; placed->geometry != NULL && attribute < MESH_ATTRIBUTES; attribute++) {
        geometry |= (uint32_t)(placed->geometry->attributes[attribute] != NULL) << attribute;
    }
    const uint32_t is_mesh = placed->geometry != NULL;
    const uint32_t material = (uint32_t)(placed->material - prepared->materials);
    return (int32_t)((material << 1 | is_mesh) << MESH_ATTRIBUTES | geometry);
}

// The shadow of a surface that no map or vertex colour varies. shadows.simd.c does the same for any other.
static limn_rgb even_shadow_color(const limn_material *material) {
    float alpha = material->alpha_mode == LIMN_ALPHA_BLEND ? CLAMP(material->color.a, 0.0F, 1.0F) : 1;
    if (material->alpha_mode == LIMN_ALPHA_ADD ||
        (material->alpha_mode == LIMN_ALPHA_MASK && material->color.a < material->alpha_cutoff)) {
        alpha = 0;
    }
    const float metal = material->type == LIMN_METALLIC_ROUGHNESS ? CLAMP(material->metallic, 0.0F, 1.0F) : 0;
    const float passing =
        material_transmits(material) ? alpha * MIN(material->transmission, 1) * (1 - metal) : 0;
    return (limn_rgb){1 - alpha + material->color.r * passing, 1 - alpha + material->color.g * passing,
                      1 - alpha + material->color.b * passing};
}

static void describe_instance(ray_scene *traced, const prepared_scene *prepared, const instance *placed,
                              limn_trace_object *object, ray_object *out) {
    const limn_material *material = &placed->material->desc;
    const bool see_through = material->alpha_mode != LIMN_ALPHA_OPAQUE || material_transmits(material);
    const bool textured = placed->material->has_maps;
    object->layers = see_through ? LAYER_SEE_THROUGH : LAYER_OPAQUE;
    object->one_sided = material_is_one_sided(material);
    traced->has_see_through |= see_through;
    traced->has_cutouts |= material->alpha_mode != LIMN_ALPHA_OPAQUE;
    traced->has_media |= material_is_medium(material);
    traced->has_textures |= textured;

    limn_mat4 transform = object->transform;
    if (placed->geometry == NULL) {
        (void)limn_mat4_invert(object->transform, &transform); // a shape without an inverse is never hit
    }
    const limn_mat4 for_normals = limn_mat4_for_normals(&object->transform);
    *out = (ray_object){
        .placed = placed,
        .normals_to_world = narrow(&for_normals),
        .transform = narrow(&transform),
        .details = {shape_top_radius(&object->shape), mat4_determinant3(&object->transform) < 0 ? -1 : 1},
        .kind = kind_of(prepared, placed),
        .even_shadow =
            material->alpha_mode == LIMN_ALPHA_ADD ||
            (!textured && (placed->geometry == NULL || placed->geometry->attributes[MESH_COLOR] == NULL)),
        .shadow_color = even_shadow_color(material),
    };
}

// `numbers` receives each node's object, for its operands to refer to.
static uint32_t list_objects(ray_scene *traced, const prepared_scene *prepared, limn_trace_object *objects,
                             uint32_t *numbers) {
    const limn_mat4 recentre = limn_mat4_translation(limn_vec3_scale(traced->origin, -1));
    uint32_t count = 0;
    uint32_t marks = 0;
    size_t next = 0; // instances are in the order of their nodes
    for (size_t i = 0; i < prepared->scene->nodes.count; i++) {
        const scene_node *node = &prepared->scene->nodes.items[i];
        const bool is_instance =
            next < prepared->instances.count && prepared->instances.items[next].node == node;
        if (!is_instance && node->desc.operation == LIMN_CSG_NONE) {
            continue;
        }
        objects[count] = (limn_trace_object){
            .transform = limn_mat4_multiply(recentre, node->world),
            .mesh = node->desc.mesh,
            .shape = node->desc.shape,
            .operation = node->desc.operation,
            .operand_of = node->operand_depth > 0 ? numbers[node->desc.parent - 1] : 0,
        };
        numbers[i] = ++count;
        if (is_instance) {
            const instance *placed = &prepared->instances.items[next++];
            const bool is_marks = mesh_has_marks(placed->geometry);
            limn_trace_object *object = &objects[count - 1];
            describe_instance(traced, prepared, is_marks ? &traced->marks[marks++].placed : placed, object,
                              &traced->objects[count]);
            if (is_marks) { // the quads come after the scene's own meshes
                object->mesh = (uint32_t)prepared->scene->meshes.count + marks;
                object->layers = LAYER_MARKS;
                object->one_sided = false;
            }
        }
    }
    return count;
}

// Scenes are usually built around zero, and floats are finest there. So the origin moves only as far as it
// must to reach a scene that lies elsewhere.
static limn_vec3 choose_origin(limn_box bounds) {
    if (box_is_empty(bounds)) {
        return (limn_vec3){0};
    }
    return (limn_vec3){CLAMP(0, bounds.min.x, bounds.max.x), CLAMP(0, bounds.min.y, bounds.max.y),
                       CLAMP(0, bounds.min.z, bounds.max.z)};
}

static bool update_marks(ray_scene *traced, const frame *current, limn_error *error) {
    const prepared_scene *prepared = current->prepared;
    if (traced->marks == NULL) {
        traced->marks = memory_zeroed(prepared->context, prepared->mark_instances, sizeof(mark_quads), error);
        traced->mark_count = traced->marks != NULL ? prepared->mark_instances : 0;
    }
    mark_quads *next = traced->marks;
    bool ok = next != NULL;
    for (size_t i = 0; ok && i < prepared->instances.count; i++) {
        const instance *placed = &prepared->instances.items[i];
        ok = !mesh_has_marks(placed->geometry) || marks_face_camera(current, placed, next++, error);
    }
    return ok;
}

static bool update_tracer(ray_scene *traced, const prepared_scene *prepared, limn_error *error) {
    limn_context *context = prepared->context;
    const limn_scene *scene = prepared->scene;
    size_t most = prepared->instances.count;
    for (size_t i = 0; i < scene->nodes.count; i++) {
        most += scene->nodes.items[i].desc.operation != LIMN_CSG_NONE;
    }
    memory_free(context, traced->objects);
    bool ok = false;
    traced->origin = choose_origin(prepared->rest_bounds);
    traced->objects = memory_zeroed(context, most + 1, sizeof(ray_object), error);
    const size_t mesh_count = scene->meshes.count + traced->mark_count;
    limn_trace_mesh *meshes = memory_allocate(context, mesh_count, sizeof *meshes, error);
    limn_trace_object *objects = memory_allocate(context, most, sizeof *objects, error);
    uint32_t *numbers = memory_allocate(context, scene->nodes.count, sizeof *numbers, error);
    if (traced->objects != NULL && meshes != NULL && objects != NULL && numbers != NULL) {
        for (size_t i = 0; i < mesh_count; i++) {
            const mesh *geometry = i < scene->meshes.count ? &scene->meshes.items[i].geometry
                                                           : &traced->marks[i - scene->meshes.count].quads;
            meshes[i] = (limn_trace_mesh){geometry->attributes[MESH_POSITION], geometry->indices,
                                          geometry->vertex_count, geometry->triangle_count,
                                          i >= prepared->posed.source->meshes.count};
        }
        traced->object_count = list_objects(traced, prepared, objects, numbers);
        const limn_tracer_desc desc = {.meshes = meshes,
                                       .objects = objects,
                                       .mesh_count = (uint32_t)mesh_count,
                                       .object_count = traced->object_count};
        if (traced->tracer != NULL) {
            ok = limn_tracer_update(traced->tracer, &desc, error);
        } else {
            traced->tracer = limn_tracer_create(context, &desc, error);
            ok = traced->tracer != NULL;
        }
    }
    memory_free(context, numbers);
    memory_free(context, objects);
    memory_free(context, meshes);
    return ok;
}

bool ray_scene_update(ray_scene *traced, const frame *current, limn_error *error) {
    const prepared_scene *prepared = current->prepared;
    const limn_render_desc *settings = &current->settings;
    const mark_facing facing = {current->camera.transform, current->pixel_size,
                                current->camera.desc.projection, settings->point_size, settings->line_width};
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-*): at worst it updates in vain
    const bool still_faces = traced->mark_count == 0 || memcmp(&facing, &traced->facing, sizeof facing) == 0;
    if (traced->tracer != NULL && traced->culling == settings->culling &&
        traced->pose == prepared->posed.pose_count && still_faces) {
        return true;
    }
    traced->culling = settings->culling;
    traced->pose = prepared->posed.pose_count;
    traced->facing = facing;
    const bool ok = update_marks(traced, current, error) && update_tracer(traced, prepared, error);
    if (!ok) {
        ray_scene_free(prepared->context, traced);
    }
    return ok;
}

void ray_scene_free(limn_context *context, ray_scene *traced) {
    limn_tracer_destroy(traced->tracer);
    for (size_t i = 0; i < traced->mark_count; i++) {
        mesh_free(context, &traced->marks[i].quads);
    }
    memory_free(context, traced->marks);
    memory_free(context, traced->objects);
    *traced = (ray_scene){0};
}
