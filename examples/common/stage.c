#include "stage.h"

#include "meshes.h"

#include <limn/lanes.h>

#include <assert.h>

stage stage_open(limn_context *context, limn_rgb sky, limn_error *error) {
    return (stage){
        .context = context, .scene = limn_scene_create(context, error), .error = error, .sky = sky};
}

static void stage_close(stage *self) {
    limn_scene_destroy(self->scene);
    self->scene = NULL;
}

static limn_id stage_keep(stage *self, limn_id added) {
    if (added == 0) {
        stage_close(self);
    }
    return added;
}

limn_id stage_material(stage *self, limn_material material) {
    return self->scene == NULL
               ? 0
               : stage_keep(self, limn_scene_add_material(self->scene, &material, self->error));
}

limn_id stage_paint(stage *self, limn_rgb color, float roughness) {
    limn_material paint = limn_material_default(LIMN_CLASSIC);
    const float gloss = 0.7F * (1 - roughness);
    paint.color = (limn_rgba){color.r, color.g, color.b, 1};
    paint.specular = (limn_rgb){gloss, gloss, gloss};
    paint.shininess = 8 / (roughness * roughness + 0.05F);
    return stage_material(self, paint);
}

limn_id stage_node(stage *self, limn_node_desc node) {
    return self->scene == NULL ? 0 : stage_keep(self, limn_scene_add_node(self->scene, &node, self->error));
}

limn_id stage_joint(stage *self, limn_id parent, limn_vec3 offset, limn_vec3 axis, double angle) {
    const limn_mat4 transform =
        limn_mat4_multiply(limn_mat4_translation(offset), limn_mat4_rotation(axis, angle));
    return stage_node(self, (limn_node_desc){.parent = parent, .transform = transform});
}

void stage_part(stage *self, limn_id parent, limn_shape_type type, limn_vec3 centre, limn_vec3 size,
                limn_id material) {
    stage_node(self, (limn_node_desc){.parent = parent,
                                      .pose = {centre, {0, 0, 0, 1}, size},
                                      .shape = {.type = type},
                                      .material = material});
}

void stage_ball(stage *self, limn_id parent, limn_vec3 centre, double radius, limn_id material) {
    stage_part(self, parent, LIMN_SHAPE_SPHERE, centre, (limn_vec3){radius, radius, radius}, material);
}

// From the point before to the point after, or from or to this one at an edge.
static limn_vec3 sheet_slope(const float *point, int32_t place, int32_t side, size_t stride) {
    return limn_vec3_sub(limn_vec3_load(place + 1 < side ? point + stride : point),
                         limn_vec3_load(place > 0 ? point - stride : point));
}

void stage_sheet(stage *self, int32_t side, const float *positions, const float *colors) {
    static float normals[MESH_MAX_VERTICES][3];
    static uint32_t indices[6 * MESH_MAX_VERTICES];
    assert(side * side <= MESH_MAX_VERTICES);
    uint32_t count = 0;
    for (int32_t i = 0; i < side * side; i++) {
        const float *point = positions + (size_t)3 * i;
        const limn_vec3 across = sheet_slope(point, i % side, side, 3);
        const limn_vec3 down = sheet_slope(point, i / side, side, (size_t)3 * side);
        limn_vec3_store(limn_vec3_normalize(limn_vec3_cross(down, across)), normals[i]);
        const uint32_t cell[6] = {i, i + side, i + 1, i + 1, i + side, i + side + 1};
        for (int32_t k = 0; k < 6 && i % side + 1 < side && i / side + 1 < side; k++) {
            indices[count++] = cell[k];
        }
    }
    const limn_mesh_desc sheet = {.vertex_count = side * side,
                                  .triangle_count = count / 3,
                                  .indices = indices,
                                  .positions = positions,
                                  .normals = normals[0],
                                  .colors = colors};
    const limn_id white = stage_paint(self, (limn_rgb){1, 1, 1}, 0.9F);
    if (self->scene != NULL) {
        const limn_id added = stage_keep(self, limn_scene_add_mesh(self->scene, &sheet, self->error));
        stage_node(self, (limn_node_desc){.mesh = added, .material = white});
    }
}

void stage_light(stage *self, limn_vec3 from, limn_light_desc light) {
    if (self->scene != NULL) {
        const limn_id added = stage_keep(self, limn_scene_add_light(self->scene, &light, self->error));
        const limn_mat4 aimed = light.type == LIMN_LIGHT_DIRECTIONAL
                                    ? limn_mat4_aim(from, (limn_vec3){0, 0, 0}, (limn_vec3){0, 1, 0})
                                    : limn_mat4_translation(from);
        stage_node(self, (limn_node_desc){.light = added, .transform = aimed});
    }
}

void stage_daylight(stage *self, limn_vec3 sun) {
    stage_light(
        self, sun,
        (limn_light_desc){.type = LIMN_LIGHT_DIRECTIONAL, .intensity = {2.7F, 2.3F, 1.8F}, .radius = 0.03F});
    stage_light(self, sun, (limn_light_desc){.type = LIMN_LIGHT_AMBIENT, .intensity = {0.27F, 0.31F, 0.41F}});
}

static void haze_add(const void *uniforms, limn_surface_batch *batch) {
    const stage *self = uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf far =
            limn_distance(limn_load3(batch->position, i), limn_splat3(self->eye)) / self->haze;
        limn_store3(
            batch->color, i,
            limn_mix3(limn_splat_rgb(self->sky), limn_load3(batch->color, i), limn_exp2(-far * far * far)));
    }
}

bool stage_show(stage *self, const example_frame *frame, limn_vec3 eye, limn_vec3 target) {
    self->eye = eye;
    const limn_render_desc desc = {
        .width = frame->width,
        .height = frame->height,
        .engine = LIMN_ENGINE_RAY,
        .samples = frame->live ? 1 : 6,
        .light_samples = frame->live ? 1 : 3,
        .viewpoint = {.position = eye, .target = target, .fov = LIMN_PI / 6},
        .background = {LIMN_BACKGROUND_COLOR, self->sky},
        .shaders = {.surface = self->haze > 0 ? haze_add : NULL, .uniforms = self},
    };
    limn_image *picture =
        self->scene != NULL ? limn_render(self->context, self->scene, &desc, self->error) : NULL;
    limn_canvas *canvas =
        picture != NULL ? limn_canvas_create(self->context, frame->image, self->error) : NULL;
    const bool ok =
        canvas != NULL && limn_canvas_blit(canvas, &(limn_blit_desc){.image = picture}, self->error);
    limn_canvas_destroy(canvas);
    limn_image_destroy(picture);
    stage_close(self);
    return ok;
}

bool stage_expect_top(stage *self, const char *what, limn_vec3 point, double tolerance) {
    const limn_render_desc desc = {
        .width = 2,
        .height = 2,
        .viewpoint = {.position = {point.x, point.y + 1, point.z}, .target = point, .up = {0, 0, 1}}};
    limn_renderer *renderer =
        self->scene != NULL ? limn_renderer_create(self->context, self->scene, self->error) : NULL;
    limn_pick pick;
    const bool ok = renderer != NULL && limn_renderer_pick(renderer, &desc, 1, 1, &pick, self->error) &&
                    example_expect(what, limn_vec3_length(limn_vec3_sub(pick.position, point)), 0, tolerance,
                                   self->error);
    limn_renderer_destroy(renderer);
    stage_close(self);
    return ok;
}
