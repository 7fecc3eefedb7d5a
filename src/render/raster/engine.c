// Draws a frame with the rasterizer: opaque instances first, then the see-through ones from far to near.
#include "render/raster/mesh_draw.h"

#include "base/context.h"
#include "base/vector.h"
#include "render/backdrop.h"
#include "render/raster/depth_pass.h"

#include <math.h>
#include <stdlib.h>

typedef struct raster_frame {
    raster_view view;
    fragment_lists *lists; // where see-through fragments go, if not straight to the picture
    uint64_t samples_passed;
} raster_frame;

static bool draw_blended(const raster_frame *raster, mesh_draw *draw, limn_error *error) {
    const instance *placed = draw->uniforms.placed;
    limn_draw_desc *desc = &draw->desc;
    const limn_id own = placed->node->desc.mesh;
    const uint32_t *sorted =
        own != 0 ? raster->view.current->prepared->scene->meshes.items[own - 1].back_to_front : NULL;
    desc->indices = sorted != NULL ? sorted : desc->indices;
    if (raster->lists != NULL) {
        draw->uniforms.lists = raster->lists;
        desc->program.fragment = fragment_lists_shader;
        desc->program.reads_position = desc->program.reads_primitive = true;
        desc->program.discards = false; // the lists do that, and must only get what passes the depth test
    }
    const limn_blend_rule over = {.src = LIMN_FACTOR_ONE, .dst = LIMN_FACTOR_ONE_MINUS_SRC1_COLOR};
    desc->blend = (limn_blend_state){.enabled = true, .color = over, .alpha = over};
    // Equal depth passes, so that a decal shows on the surface that it lies on.
    desc->depth = (limn_depth_state){.compare = LIMN_COMPARE_GREATER_EQUAL, .read_only = true};
    desc->cull = LIMN_CULL_FRONT; // the far side first, which is the right order for any convex shape
    if (!material_is_one_sided(&placed->material->desc) && !mesh_has_marks(draw->geometry) &&
        !mesh_draw_submit(draw, error)) {
        return false;
    }
    desc->cull = LIMN_CULL_BACK;
    return mesh_draw_submit(draw, error);
}

static bool draw_instance(raster_frame *raster, const instance *placed, limn_error *error) {
    mesh_draw draw;
    if (!mesh_draw_begin(&draw, &raster->view, placed, error)) {
        return false;
    }
    draw.desc.samples_passed = &raster->samples_passed;
    mesh_draw_connect(&draw);
    if (pass_is_diagram(raster->view.current->settings.pass)) {
        return mesh_draw_diagram(&draw, error);
    }
    return draw.uniforms.blends ? draw_blended(raster, &draw, error) : mesh_draw_submit(&draw, error);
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
    const frame *current = raster->view.current;
    const prepared_scene *prepared = current->prepared;
    ARRAY(distant_instance) blended = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < prepared->instances.count; i++) {
        const instance *placed = &prepared->instances.items[i];
        if (!view_may_show(&raster->view, placed)) {
            continue;
        }
        if (instance_is_blended(current, placed)) {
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

// Darkens the background, so it comes before all else.
static bool draw_ground(const raster_frame *raster, limn_error *error) {
    const frame *current = raster->view.current;
    if (current->settings.ground != LIMN_SWITCH_ON || current->settings.pass != LIMN_PASS_COLOR) {
        return true;
    }
    static const float corners[] = {-1, -1, 0, 1, 3, -1, 0, 1, -1, 3, 0, 1};
    const limn_isa isa = current->prepared->context->isa;
    const mesh_uniforms uniforms = {.current = current};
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
    return limn_pass_draw(raster->view.pass, &draw, error);
}

static bool draw_scene(raster_frame *raster, limn_error *error) {
    return backdrop_draw(raster->view.current, raster->view.pass, &raster->view.to_clip, error) &&
           draw_ground(raster, error) && draw_instances(raster, error);
}

static bool paint_sample(void *user, limn_pass *pass, limn_mat4 shift, fragment_lists *lists,
                         limn_error *error) {
    raster_frame *raster = user;
    const limn_mat4 to_clip = raster->view.to_clip;
    raster->view.pass = pass;
    raster->lists = lists;
    raster->view.to_clip = limn_mat4_multiply(shift, to_clip);
    const bool ok = draw_scene(raster, error);
    raster->view.to_clip = to_clip;
    return ok;
}

static bool needs_fragment_lists(const frame *current) {
    const size_t count =
        current->settings.exact_transparency == LIMN_SWITCH_ON ? current->prepared->instances.count : 0;
    for (size_t i = 0; i < count; i++) {
        if (instance_is_blended(current, &current->prepared->instances.items[i])) {
            return true;
        }
    }
    return false;
}

static bool draw_picture(raster_frame *raster, const limn_pass_desc *desc, limn_error *error) {
    if (needs_fragment_lists(raster->view.current)) {
        return fragment_lists_draw(raster->view.current, desc, paint_sample, raster, error);
    }
    raster->view.pass = limn_pass_begin(raster->view.current->prepared->context, desc, error);
    return view_end_pass(&raster->view, raster->view.pass != NULL && draw_scene(raster, error), error);
}

bool raster_engine_draw(const frame *current, limn_render_stats *stats, limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    limn_context *context = current->prepared->context;
    const scene_node *solid = current->prepared->first_operation;
    if (solid != NULL) {
        return fail(error, LIMN_ERROR_UNSUPPORTED, "%s%sCSG needs the ray engine%s", solid->desc.name,
                    solid->desc.name[0] != '\0' ? ": " : "",
                    pass_needs_rasterizer(settings->pass) ? ", which cannot draw this pass"
                                                          : " (--engine ray)");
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
    shape_meshes shapes = {0};
    raster_frame raster = {.view = view_from_camera(current, settings->region, &shapes)};
    const bool ok = depth_maps_draw(&raster.view, error) && draw_picture(&raster, &desc, error);
    arena_free(context, &shapes.memory);
    stats->visible = raster.samples_passed > 0;
    return ok;
}
