// Heights and edges are in the world's units. So a mesh is stretched as its node stretches it, is subdivided
// and displaced at that size, and is then shrunk back.
#include "render/displaced.h"

#include "base/context.h"
#include "base/numbers.h"
#include "base/vector.h"
#include "geometry/tessellate.h"
#include "scene/finer_rig.h"
#include "shading/maps.h"

#include <math.h>

enum {
    EDGES_A_DIAGONAL = 150,
    MOST_MESHES = 4096,
    MOST_TRIANGLES = 2 * LIMN_MAX_DISPLACED_VERTICES, // which are easier to count
};

// All that a displaced mesh depends on.
typedef struct recipe {
    limn_id mesh, material;
    double size; // the squares of the axes together, which tells most recipes apart at once
    limn_shape shape;
    limn_mat4 stretch, shrink;
} recipe;

static double axes_product(const limn_mat4 *matrix, int32_t a, int32_t b) {
    return limn_vec3_dot(mat4_column(matrix, a), mat4_column(matrix, b));
}

static recipe recipe_of(const limn_scene *scene, const scene_node *node) {
    const scene_skin *skin = node->skeleton;
    limn_mat4 world = skin != NULL ? scene->nodes.items[skin->joints[0] - 1].world : node->world;
    if (skin != NULL && skin->inverse_binds != NULL) {
        world = limn_mat4_multiply(world, skin->inverse_binds[0]);
    }
    const double sign = mat4_determinant3(&world) < 0 ? -1 : 1; // which keeps the winding
    recipe made = {node->desc.mesh, node->desc.material, .shape = node->desc.shape,
                   .stretch =
                       mat4_from_columns(limn_vec3_scale(mat4_column(&world, 0), sign),
                                         limn_vec3_scale(mat4_column(&world, 1), sign),
                                         limn_vec3_scale(mat4_column(&world, 2), sign), (limn_vec3){0})};
    if (!limn_mat4_invert(made.stretch, &made.shrink)) {
        made.stretch = made.shrink = limn_mat4_identity();
    }
    for (int32_t axis = 0; axis < 3; axis++) {
        made.size += axes_product(&made.stretch, axis, axis);
    }
    return made;
}

// Transforms that differ by a rotation have axes of the same lengths, at the same angles.
static bool is_same_recipe(const recipe *a, const recipe *b) {
    bool same = a->mesh == b->mesh && a->material == b->material &&
                fabs(a->size - b->size) <= 2e-5 * a->size && shape_is_same(&a->shape, &b->shape);
    for (int32_t i = 0; same && i < 9; i++) {
        same = fabs(axes_product(&a->stretch, i / 3, i % 3) - axes_product(&b->stretch, i / 3, i % 3)) <=
               1e-5 * axes_product(&a->stretch, i / 3, i / 3);
    }
    return same;
}

static double choose_edge(const limn_scene *scene, const recipe *wanted) {
    const limn_mat4 identity = limn_mat4_identity();
    const limn_box box = wanted->mesh != 0 ? scene->meshes.items[wanted->mesh - 1].bounds
                                           : shape_bounds(&wanted->shape, &identity);
    const double diagonal =
        limn_vec3_length(limn_mat4_direction(&wanted->stretch, limn_vec3_sub(box.max, box.min)));
    const double given = scene->materials.items[wanted->material - 1].displacement_edge;
    return given > 0 ? given : diagonal / EDGES_A_DIAGONAL;
}

// Nearly fine enough as it is, since halving an edge does not make it any rounder.
static int32_t choose_segments(const recipe *wanted, double edge) {
    const double radius =
        sqrt(MAX(axes_product(&wanted->stretch, 0, 0), axes_product(&wanted->stretch, 2, 2))) *
        (1 + wanted->shape.tube_radius);
    const double quarter = ceil(1.5 * LIMN_PI / 2 * radius / edge); // 1.5 leaves room for the diagonals
    return 4 * (int32_t)CLAMP(quarter, 4, 256);
}

static bool tessellate_finely(limn_context *context, const recipe *wanted, double edge, mesh *out,
                              limn_error *error) {
    arena memory = {0};
    mesh made;
    const bool ok =
        shape_tessellate(context, &memory, &wanted->shape, choose_segments(wanted, edge), &made, error) &&
        mesh_copy(context, &made, out, error);
    arena_free(context, &memory);
    for (size_t i = 0; ok && i < (size_t)out->vertex_count * 3; i++) { // a sine of 1e-16 would open the seam
        float *value = &out->attributes[MESH_POSITION][i];
        *value = fabsf(*value) < 1e-9F ? 0 : *value;
    }
    return ok;
}

static void transform_mesh(mesh *geometry, const limn_mat4 *transform) {
    const limn_mat4 for_normals = limn_mat4_for_normals(transform);
    float *positions = geometry->attributes[MESH_POSITION];
    float *normals = geometry->attributes[MESH_NORMAL];
    for (size_t i = 0; i < (size_t)geometry->vertex_count * 3; i += 3) {
        limn_vec3_store(limn_mat4_point(transform, limn_vec3_load(positions + i)), positions + i);
        if (normals != NULL) {
            limn_vec3_store(
                limn_vec3_normalize(limn_mat4_direction(&for_normals, limn_vec3_load(normals + i))),
                normals + i);
        }
    }
}

// The map is read just as shading would read it, at its finest level.
static void read_heights(limn_isa isa, const prepared_material *material, const limn_mat4 *placement,
                         const mesh *geometry, float *heights) {
    static const limn_floats no_change[3];
    for (size_t first = 0; first < geometry->vertex_count; first += LIMN_BATCH) {
        const int32_t count = (int32_t)MIN(geometry->vertex_count - first, LIMN_BATCH);
        limn_floats rows[MESH_ATTRIBUTES][4] = {0};
        for (mesh_attribute attribute = 0; attribute < MESH_ATTRIBUTES; attribute++) {
            const int32_t width = mesh_components(attribute);
            for (int32_t i = 0; geometry->attributes[attribute] != NULL && i < count * width; i++) {
                rows[attribute][i % width][i / width] = geometry->attributes[attribute][first * width + i];
            }
        }
        surface_batch surface = {count,     rows[MESH_POSITION],         no_change,
                                 no_change, .normal = rows[MESH_NORMAL], .placement = placement};
        for (int32_t set = 0; set < LIMN_UV_SETS; set++) {
            surface.uv[set] =
                (limn_lookup){.coords = rows[MESH_UV0 + set], .ddx = no_change, .ddy = no_change};
        }
        map_coordinates coordinates;
        limn_floats rgba[4];
        KERNEL_FOR(isa, map_sample)(material, LIMN_MAP_DISPLACEMENT, &surface, NULL, &coordinates, rgba);
        for (int32_t i = 0; i < count; i++) {
            heights[first + i] = rgba[0][i] * material->desc.displacement_height;
        }
    }
}

static bool subdivide(displaced_scene *displaced, double edge, scene_mesh *out, limn_error *error) {
    const uint32_t count = out->geometry.vertex_count;
    split_list splits = {0};
    bool ok = mesh_subdivide(displaced->context, &out->geometry, edge, &splits, error);
    if (ok && out->rig != NULL) {
        out->rig = rig_subdivide(displaced->context, &displaced->memory, out->rig, count, &splits, error);
        ok = out->rig != NULL;
    }
    memory_free(displaced->context, splits.items);
    return ok;
}

// `out`'s geometry starts as zero, and needs freeing also after a failure.
static bool make_mesh(displaced_scene *displaced, const recipe *wanted, const prepared_material *material,
                      scene_mesh *out, limn_error *error) {
    limn_context *context = displaced->context;
    mesh *geometry = &out->geometry;
    const scene_mesh *given = wanted->mesh != 0 ? &displaced->scene.meshes.items[wanted->mesh - 1] : NULL;
    const double edge = choose_edge(&displaced->scene, wanted);
    out->rig = given != NULL ? given->rig : NULL;
    if (!(given != NULL ? mesh_copy(context, &given->geometry, geometry, error)
                        : tessellate_finely(context, wanted, edge, geometry, error))) {
        return false;
    }
    transform_mesh(geometry, &wanted->stretch);
    if (!subdivide(displaced, edge, out, error) || !mesh_provide_normals(context, geometry, error)) {
        return false;
    }
    float *heights = memory_allocate(context, geometry->vertex_count, sizeof *heights, error);
    if (heights == NULL) {
        return false;
    }
    read_heights(context->isa, material, &wanted->stretch, geometry, heights);
    const bool ok = mesh_displace(context, geometry, heights, error);
    memory_free(context, heights);
    transform_mesh(geometry, &wanted->shrink);
    if (ok && mesh_drop_non_finite(geometry) > 0) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "displacement moves the surface further than floats can hold");
    }
    out->bounds = mesh_own_bounds(geometry);
    return ok;
}

static bool count_mesh(displaced_scene *displaced, const recipe *wanted, limn_error *error) {
    const double edge = choose_edge(&displaced->scene, wanted);
    mesh given = wanted->mesh != 0 ? displaced->scene.meshes.items[wanted->mesh - 1].geometry : (mesh){0};
    arena memory = {0};
    const bool ok = wanted->mesh != 0 || shape_tessellate(displaced->context, &memory, &wanted->shape,
                                                          choose_segments(wanted, edge), &given, error);
    displaced->triangle_count +=
        mesh_count_subdivided(&given, &wanted->stretch, edge, MOST_TRIANGLES - displaced->triangle_count);
    arena_free(displaced->context, &memory);
    return ok && (displaced->triangle_count <= MOST_TRIANGLES ||
                  fail(error, LIMN_ERROR_LIMIT,
                       "displacement needs more than %d vertices; raise displacement_edge, which is %g here",
                       LIMN_MAX_DISPLACED_VERTICES, edge));
}

// Gives the node its mesh, which stays empty for now. There is a recipe for each.
static bool displace_node(displaced_scene *displaced, scene_node *node, limn_error *error) {
    recipe_list *recipes = &displaced->recipes;
    limn_scene *scene = &displaced->scene;
    if (node->desc.shape.type == LIMN_SHAPE_PLANE || node->operand_depth > 0) {
        return fail(error, LIMN_ERROR_UNSUPPORTED, "%s cannot be displaced",
                    node->operand_depth > 0 ? "an operand of CSG" : "an endless plane, unlike a rectangle,");
    }
    const recipe wanted = recipe_of(scene, node);
    size_t found = 0;
    while (found < recipes->count && !is_same_recipe(&recipes->items[found], &wanted)) {
        found++;
    }
    if (found == MOST_MESHES) {
        return fail(error, LIMN_ERROR_LIMIT,
                    "more than %d displaced objects differ in shape, size or material", MOST_MESHES);
    }
    const size_t index = displaced->shared_meshes + found;
    if (found == recipes->count && !(array_push(displaced->context, recipes, wanted, error) &&
                                     array_push(displaced->context, &scene->meshes, (scene_mesh){0}, error) &&
                                     count_mesh(displaced, &wanted, error))) {
        return false;
    }
    scene->meshes.items[index].placements++;
    node->desc.mesh = (limn_id)index + 1;
    node->desc.shape = (limn_shape){0};
    return true;
}

// Lines, points and particles have no surface to move.
static bool has_surface(const limn_scene *scene, const scene_node *node) {
    const scene_mesh *placed = node->desc.mesh != 0 ? &scene->meshes.items[node->desc.mesh - 1] : NULL;
    return placed != NULL ? placed->geometry.triangle_count > 0 && placed->emitter == NULL
                          : node->desc.shape.type != LIMN_SHAPE_NONE;
}

static bool make_own_lists(displaced_scene *displaced, limn_error *error) {
    limn_scene *scene = &displaced->scene;
    displaced->has_own_lists = true;
    scene->nodes.items =
        memory_copy(displaced->context, scene->nodes.items, scene->nodes.count, sizeof(scene_node), error);
    const scene_mesh *shared = scene->meshes.items;
    scene->meshes.items = NULL;
    scene->meshes.count = scene->meshes.capacity = 0;
    bool ok = scene->nodes.items != NULL;
    for (size_t i = 0; ok && i < displaced->shared_meshes; i++) {
        ok = array_push(displaced->context, &scene->meshes, shared[i], error);
    }
    return ok;
}

static bool blame(const prepared_material *material, limn_error *error) {
    return material->desc.name[0] != '\0' && fail_within(error, "material \"%.80s\"", material->desc.name);
}

// All meshes are counted before any is made, so that a scene that is too fine is refused at once.
bool displaced_scene_plan(displaced_scene *displaced, limn_context *context, const limn_scene *source,
                          const prepared_material *materials, limn_error *error) {
    *displaced =
        (displaced_scene){.scene = *source, .context = context, .shared_meshes = source->meshes.count};
    bool ok = true;
    for (size_t i = 0; ok && i < source->nodes.count; i++) {
        const scene_node *node = &source->nodes.items[i];
        const prepared_material *material = &materials[node->desc.material];
        if (!material_displaces(&material->desc) || !has_surface(source, node)) {
            continue;
        }
        ok = (displaced->has_own_lists || make_own_lists(displaced, error)) &&
             (displace_node(displaced, &displaced->scene.nodes.items[i], error) || blame(material, error));
    }
    return ok;
}

bool displaced_scene_make(displaced_scene *displaced, const prepared_material *materials, limn_error *error) {
    bool ok = true;
    for (size_t i = 0; ok && i < displaced->recipes.count; i++) {
        const recipe *wanted = &displaced->recipes.items[i];
        ok = make_mesh(displaced, wanted, &materials[wanted->material],
                       &displaced->scene.meshes.items[displaced->shared_meshes + i], error) ||
             blame(&materials[wanted->material], error);
    }
    return ok;
}

void displaced_scene_free(displaced_scene *displaced) {
    if (!displaced->has_own_lists) {
        return;
    }
    for (size_t i = displaced->shared_meshes; i < displaced->scene.meshes.count; i++) {
        mesh_free(displaced->context, &displaced->scene.meshes.items[i].geometry);
    }
    memory_free(displaced->context, displaced->scene.meshes.items);
    memory_free(displaced->context, displaced->scene.nodes.items);
    memory_free(displaced->context, displaced->recipes.items);
    arena_free(displaced->context, &displaced->memory);
}
