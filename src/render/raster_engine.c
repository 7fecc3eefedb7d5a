// Draws a frame with the rasterizer: opaque instances first, then the see-through ones from far to near.
#include "render/mesh_shaders.h"

#include "base/context.h"
#include "base/numbers.h"
#include "base/vector.h"
#include "render/backdrop.h"
#include "render/shape_meshes.h"

#include <math.h>
#include <stdlib.h>

typedef struct raster_frame {
    const frame *current;
    limn_mat4 recentre; // moves the world's origin to the frame's
    limn_mat4 to_clip;  // from there
    limn_pass *pass;
    shape_meshes shapes;
    depth_maps maps;
    const depth_map *map;  // the one that `pass` and `to_clip` are of; NULL for the picture
    fragment_lists *lists; // where see-through fragments go, if not straight to the picture
    uint64_t samples_passed;
} raster_frame;

static bool is_diagram(limn_render_pass pass) {
    return pass == LIMN_PASS_OVERDRAW || pass_draws_lines(pass);
}

static bool attribute_is_needed(const mesh_uniforms *u, mesh_attribute attribute) {
    const bool for_lighting =
        attribute == MESH_POSITION || attribute == MESH_NORMAL || attribute == MESH_TANGENT;
    return !is_diagram(u->current->settings.pass) &&
           !(for_lighting && u->color_only && !u->placed->material->reads_position) &&
           (material_needs_attribute(u->placed->material, attribute) ||
            (attribute == MESH_NORMAL && u->placed->geometry == NULL)); // a shape has no facets to show
}

// Feeds the shaders just the attributes that the material needs and the mesh has.
static void connect_attributes(mesh_uniforms *u, const mesh *geometry, limn_draw_desc *draw) {
    // Normals and tangents that the mesh lacks come from the position's derivatives.
    const bool derives_directions =
        u->placed->material->reads_position || u->placed->material->desc.flat ||
        geometry->attributes[MESH_NORMAL] == NULL ||
        (attribute_is_needed(u, MESH_TANGENT) && geometry->attributes[MESH_TANGENT] == NULL);
    limn_program *program = &draw->program;
    for (mesh_attribute attribute = 0; attribute < MESH_ATTRIBUTES; attribute++) {
        const bool needed = program->fragment != NULL && geometry->attributes[attribute] != NULL &&
                            attribute_is_needed(u, attribute);
        const int32_t components = mesh_components(attribute);
        u->first_varying[attribute] = needed ? program->varying_count : NOT_INTERPOLATED;
        if (needed || attribute == MESH_POSITION) {
            draw->attributes[attribute] =
                (limn_attribute){.data = geometry->attributes[attribute], .components = components};
        }
        if (needed) {
            const uint32_t varyings = ((1U << components) - 1) << program->varying_count;
            const bool derivatives =
                attribute >= MESH_UV0 || (attribute == MESH_POSITION && derives_directions);
            program->derivative_mask |= derivatives ? varyings : 0;
            program->centroid_mask |= varyings;
            program->varying_count += components;
        }
    }
    u->first_clip_distance = program->varying_count;
    program->clip_distance_mask = ((1U << u->current->kept.count) - 1) << program->varying_count;
    program->varying_count += u->current->kept.count;
}

static bool is_blended(const frame *current, const instance *placed) {
    const limn_material *material = &placed->material->desc;
    return (material_blends(material) || material_transmits(material)) &&
           current->settings.pass == LIMN_PASS_COLOR;
}

// The passes that show triangles rather than surfaces. `draw` fills the triangles, and has no varyings.
static bool draw_diagram(const raster_frame *raster, limn_draw_desc draw, mesh_uniforms *uniforms,
                         limn_error *error) {
    const frame *current = raster->current;
    draw.program.fragment = KERNEL_FOR(current->prepared->context->isa, mesh_ink_shader);
    draw.program.discards = false;
    if (current->settings.pass == LIMN_PASS_OVERDRAW) {
        uniforms->ink = (limn_rgba){1, 0, 0, 0};
        draw.depth.compare = LIMN_COMPARE_ALWAYS;
        draw.blend =
            (limn_blend_state){.enabled = true, .color = {.src = LIMN_FACTOR_ONE, .dst = LIMN_FACTOR_ONE}};
        return limn_pass_draw(raster->pass, &draw, error);
    }
    if (current->settings.pass == LIMN_PASS_HIDDEN_LINE) { // the faces hide, from a little behind their edges
        limn_draw_desc faces = draw;
        uniforms->ink = current->finish.background;
        faces.depth = (limn_depth_state){.offset_slope = -1, .offset_units = -16};
        if (!limn_pass_draw(raster->pass, &faces, error)) {
            return false;
        }
    } else if (current->settings.culling != LIMN_SWITCH_ON) {
        draw.cull = LIMN_CULL_NONE;
    }
    const float ink = current->finish.background.g < 0.2F && current->finish.background.a > 0 ? 0.8F : 0;
    uniforms->ink = (limn_rgba){ink, ink, ink, 1};
    draw.polygon_mode = LIMN_POLYGON_LINE;
    return limn_pass_draw(raster->pass, &draw, error);
}

// Depth alone. The fragment shader runs only to cut holes.
static bool draw_depth(const raster_frame *raster, limn_draw_desc draw, mesh_uniforms *uniforms,
                       const mesh *geometry, limn_error *error) {
    if (uniforms->placed->material->desc.alpha_mode == LIMN_ALPHA_ADD) {
        return true;
    }
    uniforms->color_only = true;
    uniforms->blends = false;
    if (uniforms->placed->material->desc.alpha_mode == LIMN_ALPHA_BLEND) {
        uniforms->alpha_cutoff = 0.5F;
    }
    draw.program.discards = uniforms->alpha_cutoff > 0;
    if (!draw.program.discards) {
        draw.program.fragment = NULL;
    }
    draw.viewport = (limn_rect){0};
    draw.samples_passed = NULL;
    if (raster->map != &raster->maps.view) {
        draw.cull = LIMN_CULL_NONE;
        draw.depth = (limn_depth_state){.offset_slope = -2, .offset_units = -16};
    }
    connect_attributes(uniforms, geometry, &draw);
    return limn_pass_draw(raster->pass, &draw, error);
}

static bool draw_instance(raster_frame *raster, const instance *placed, limn_error *error) {
    const frame *current = raster->current;
    const limn_render_desc *settings = &current->settings;
    const limn_material *material = &placed->material->desc;
    const limn_isa isa = current->prepared->context->isa;
    const mesh *geometry = placed->geometry;
    limn_mat4 world = placed->node->world;
    if (geometry == NULL && !shape_mesh_for(&raster->shapes, current, placed, &geometry, &world, error)) {
        return false;
    }
    mesh_uniforms uniforms = {
        .current = current,
        .placed = placed,
        .maps = &raster->maps,
        .to_world = limn_mat4_multiply(raster->recentre, world),
        .normals_to_world = limn_mat4_for_normals(&world),
        .mirrored = mat4_determinant3(&world) < 0,
        .color_only = material->model == LIMN_UNLIT && settings->pass == LIMN_PASS_COLOR &&
                      settings->shaders.surface == NULL && settings->fog.type == LIMN_FOG_DEFAULT,
        .blends = is_blended(current, placed),
        .alpha_cutoff = frame_alpha_cutoff(current, material),
    };
    uniforms.to_clip = limn_mat4_multiply(raster->to_clip, uniforms.to_world);
    static const limn_topology topologies[] = {LIMN_POINTS, LIMN_LINES, LIMN_TRIANGLES};
    limn_draw_desc draw = {
        .program = {.vertex = KERNEL_FOR(isa, mesh_vertex_shader),
                    .fragment = KERNEL_FOR(isa, mesh_fragment_shader),
                    .discards = uniforms.alpha_cutoff > 0},
        .uniforms = &uniforms,
        .uniform_size = sizeof uniforms,
        .vertex_count = geometry->vertex_count,
        .indices = geometry->indices,
        .index_count = mesh_index_count(geometry),
        .topology = topologies[mesh_corners(geometry) - 1],
        .point_size = (float)settings->point_size,
        .line_width = mesh_has_marks(geometry) ? (float)settings->line_width : 1,
        .viewport = {-settings->region.x, -settings->region.y, settings->width, settings->height},
        .cull = material_is_one_sided(material) ? LIMN_CULL_BACK : LIMN_CULL_NONE,
        .front_is_clockwise = uniforms.mirrored,
        .samples_passed = &raster->samples_passed,
    };
    if (raster->map != NULL) {
        return draw_depth(raster, draw, &uniforms, geometry, error);
    }
    connect_attributes(&uniforms, geometry, &draw);
    if (is_diagram(settings->pass)) {
        return draw_diagram(raster, draw, &uniforms, error);
    }
    if (uniforms.blends) {
        const limn_id own = placed->node->desc.mesh;
        const uint32_t *sorted =
            own != 0 ? current->prepared->scene->meshes.items[own - 1].back_to_front : NULL;
        draw.indices = sorted != NULL ? sorted : draw.indices;
        if (raster->lists != NULL) {
            uniforms.lists = raster->lists;
            draw.program.fragment = fragment_lists_shader;
            draw.program.reads_position = draw.program.reads_primitive = true;
            draw.program.discards = false; // the lists do that, and must only get what passes the depth test
        }
        const limn_blend_rule over = {.src = LIMN_FACTOR_ONE, .dst = LIMN_FACTOR_ONE_MINUS_SRC1_COLOR};
        draw.blend = (limn_blend_state){.enabled = true, .color = over, .alpha = over};
        // Equal depth passes, so that a decal shows on the surface that it lies on.
        draw.depth = (limn_depth_state){.compare = LIMN_COMPARE_GREATER_EQUAL, .read_only = true};
        draw.cull = LIMN_CULL_FRONT; // the far side first, which is the right order for any convex shape
        if (!material_is_one_sided(material) && !mesh_has_marks(geometry) &&
            !limn_pass_draw(raster->pass, &draw, error)) {
            return false;
        }
        draw.cull = LIMN_CULL_BACK;
    }
    return limn_pass_draw(raster->pass, &draw, error);
}

// Whether the instance's box lies wholly to one side of the frame, or behind the eye.
static bool is_out_of_view(const raster_frame *raster, const instance *placed) {
    if (raster->current->settings.shaders.deform != NULL) { // vertices may then leave the box
        return false;
    }
    const double *w_row = raster->to_clip.m[3];
    uint32_t sides = box_is_empty(placed->bounds) ? 0 : UINT32_MAX; // a plane has no box
    for (int32_t corner = 0; corner < 8 && sides != 0; corner++) {
        const limn_vec3 p = limn_vec3_sub(box_corner(placed->bounds, corner), raster->current->origin);
        const limn_vec3 clip = limn_mat4_point(&raster->to_clip, p);
        const double w = limn_vec3_dot((limn_vec3){w_row[0], w_row[1], w_row[2]}, p) + w_row[3];
        sides &= (clip.x < -w) | (clip.x > w) << 1 | (clip.y < -w) << 2 | (clip.y > w) << 3 | (w < 0) << 4;
    }
    return sides != 0;
}

typedef struct distant_instance {
    double depth;
    const instance *placed;
} distant_instance;

static int farthest_first(const void *first, const void *second) {
    const distant_instance *a = first;
    const distant_instance *b = second;
    if (a->depth != b->depth) {
        return a->depth > b->depth ? -1 : 1;
    }
    return (a->placed > b->placed) - (a->placed < b->placed); // qsort is not stable
}

static bool draw_instances(raster_frame *raster, limn_error *error) {
    const frame *current = raster->current;
    const prepared_scene *prepared = current->prepared;
    ARRAY(distant_instance) blended = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < prepared->instances.count; i++) {
        const instance *placed = &prepared->instances.items[i];
        if (is_out_of_view(raster, placed)) {
            continue;
        }
        if (is_blended(current, placed)) {
            const depth_range range = camera_depth_range(&current->camera, placed->bounds);
            const distant_instance later = {
                box_is_empty(placed->bounds) ? INFINITY : (range.nearest + range.farthest) / 2, placed};
            ok = array_push(prepared->context, &blended, later, error);
        } else {
            ok = draw_instance(raster, placed, error);
        }
    }
    if (blended.count > 1) {
        qsort(blended.items, blended.count, sizeof *blended.items, farthest_first);
    }
    for (size_t i = 0; ok && i < blended.count; i++) {
        ok = draw_instance(raster, blended.items[i].placed, error);
    }
    memory_free(prepared->context, blended.items);
    return ok;
}

static bool draw_map(raster_frame *raster, const depth_map *map, limn_error *error) {
    const frame *current = raster->current;
    const prepared_scene *prepared = current->prepared;
    raster->map = map;
    raster->to_clip = map->to_clip;
    raster->pass = limn_pass_begin(prepared->context, &(limn_pass_desc){.depth = map->image}, error);
    bool ok = raster->pass != NULL;
    for (size_t i = 0; ok && i < prepared->instances.count; i++) {
        const instance *placed = &prepared->instances.items[i];
        ok = !instance_blocks_light(placed) || is_out_of_view(raster, placed) ||
             draw_instance(raster, placed, error);
    }
    if (!ok) {
        limn_pass_cancel(raster->pass);
    }
    return ok && limn_pass_end(raster->pass, error);
}

// Leaves `raster` ready for the picture.
static bool draw_maps(raster_frame *raster, limn_error *error) {
    const limn_mat4 to_clip = raster->to_clip;
    depth_maps *maps = &raster->maps;
    bool ok = depth_maps_place(maps, raster->current, &to_clip, error) &&
              (maps->view.image == NULL || draw_map(raster, &maps->view, error));
    for (size_t i = 0; ok && i < maps->shadows.count; i++) {
        ok = draw_map(raster, &maps->shadows.items[i], error);
    }
    raster->map = NULL;
    raster->to_clip = to_clip;
    return ok;
}

// Darkens the background, so it comes before all else.
static bool draw_ground(const raster_frame *raster, limn_error *error) {
    const frame *current = raster->current;
    if (current->settings.ground != LIMN_SWITCH_ON || current->settings.pass != LIMN_PASS_COLOR) {
        return true;
    }
    static const float corners[] = {-1, -1, 0, 1, 3, -1, 0, 1, -1, 3, 0, 1};
    const limn_isa isa = current->prepared->context->isa;
    const mesh_uniforms uniforms = {.current = current, .maps = &raster->maps};
    const limn_draw_desc draw = {
        .program = {.vertex = KERNEL_FOR(isa, ground_vertex_shader),
                    .fragment = KERNEL_FOR(isa, ground_fragment_shader),
                    .reads_position = true},
        .uniforms = &uniforms,
        .uniform_size = sizeof uniforms,
        .vertex_count = 3,
        .attributes = {{.data = corners, .components = 4}},
        .depth = {.compare = LIMN_COMPARE_ALWAYS, .read_only = true},
        .blend = LIMN_BLEND_OVER,
    };
    return limn_pass_draw(raster->pass, &draw, error);
}

static bool draw_scene(raster_frame *raster, limn_error *error) {
    return backdrop_draw(raster->current, raster->pass, &raster->to_clip, error) &&
           draw_ground(raster, error) && draw_instances(raster, error);
}

static bool paint_sample(void *user, limn_pass *pass, limn_mat4 shift, fragment_lists *lists,
                         limn_error *error) {
    raster_frame *raster = user;
    const limn_mat4 to_clip = raster->to_clip;
    raster->pass = pass;
    raster->lists = lists;
    raster->to_clip = limn_mat4_multiply(shift, to_clip);
    const bool ok = draw_scene(raster, error);
    raster->to_clip = to_clip;
    return ok;
}

static bool needs_fragment_lists(const frame *current) {
    const size_t count =
        current->settings.exact_transparency == LIMN_SWITCH_ON ? current->prepared->instances.count : 0;
    for (size_t i = 0; i < count; i++) {
        if (is_blended(current, &current->prepared->instances.items[i])) {
            return true;
        }
    }
    return false;
}

static bool draw_picture(raster_frame *raster, const limn_pass_desc *desc, limn_error *error) {
    if (needs_fragment_lists(raster->current)) {
        return fragment_lists_draw(raster->current, desc, paint_sample, raster, error);
    }
    raster->pass = limn_pass_begin(raster->current->prepared->context, desc, error);
    if (raster->pass == NULL || !draw_scene(raster, error)) {
        limn_pass_cancel(raster->pass);
        return false;
    }
    return limn_pass_end(raster->pass, error);
}

bool raster_engine_draw(const frame *current, limn_render_stats *stats, limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    limn_context *context = current->prepared->context;
    const scene_node *solid = current->prepared->first_operation;
    if (solid != NULL) {
        return fail(error, LIMN_ERROR_UNSUPPORTED, "%s%sCSG needs the ray engine (--engine ray)",
                    solid->desc.name, solid->desc.name[0] != '\0' ? ": " : "");
    }
    limn_pass_desc desc = {
        .color = current->image,
        .samples = raster_samples(settings),
        .premultiplied = settings->background.type == LIMN_BACKGROUND_TRANSPARENT,
        .unclamped = true,
        .stats = &stats->raster,
    };
    if (settings->pass == LIMN_PASS_OVERDRAW) {
        desc.resolve = KERNEL_FOR(context->isa, pass_counts);
        desc.resolve_uniforms = current;
    } else if (settings->tonemap == LIMN_TONEMAP_NONE && settings->exposure == 0 &&
               !desc.premultiplied) { // then all there is to finish is the background
        desc.clear_color = current->finish.background;
    } else {
        desc.resolve = KERNEL_FOR(context->isa, finish_samples);
        desc.resolve_uniforms = &current->finish;
    }
    const limn_mat4 *camera = &current->camera.transform;
    const limn_mat4 turn = mat4_from_columns(mat4_column(camera, 0), mat4_column(camera, 1),
                                             mat4_column(camera, 2), (limn_vec3){0});
    raster_frame raster = {
        .current = current,
        .recentre = limn_mat4_translation(limn_vec3_scale(current->origin, -1)),
        .to_clip =
            limn_mat4_multiply(camera_projection(&current->camera, (double)settings->width / settings->height,
                                                 current->prepared),
                               limn_mat4_transpose(turn)),
    };
    const bool ok = draw_maps(&raster, error) && draw_picture(&raster, &desc, error);
    depth_maps_free(context, &raster.maps);
    arena_free(context, &raster.shapes.memory);
    stats->visible = raster.samples_passed > 0;
    return ok;
}
