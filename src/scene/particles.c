#include "scene/particles.h"

#include "base/context.h"
#include "base/numbers.h"
#include "base/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct particle {
    limn_vec3 centre;
    double size; // 0 once it is dead
    double life; // the share that has passed
} particle;

// From -1 to 1, by SplitMix64.
static double next_random(uint64_t *state) {
    *state += UINT64_C(0x9E3779B97F4A7C15);
    uint64_t bits = (*state ^ (*state >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94D049BB133111EB);
    return (double)((bits ^ (bits >> 31)) >> 11) * 0x1p-52 - 1;
}

static limn_vec3 random_in_ball(uint64_t *state, double radius) {
    limn_vec3 point;
    do {
        point.x = next_random(state);
        point.y = next_random(state);
        point.z = next_random(state);
    } while (limn_vec3_dot(point, point) > 1);
    return limn_vec3_scale(point, radius);
}

static double between(double start, double end, double share) {
    return start + (end - start) * share;
}

static particle particle_at(const scene_emitter *emitter, uint32_t number, double time) {
    uint64_t state = (uint64_t)emitter->seed << 32 | number;
    const limn_vec3 birthplace = random_in_ball(&state, emitter->source_radius);
    const limn_vec3 velocity = limn_vec3_add(emitter->velocity, random_in_ball(&state, emitter->spread));
    const double lives = time / emitter->lifetime;
    const double staggered = lives - floor(lives) + (double)number / emitter->count;
    const double life = emitter->burst ? MIN(lives, 1) : staggered - floor(staggered);
    const double age = life * emitter->lifetime;
    const limn_vec3 mean_velocity = limn_vec3_add(velocity, limn_vec3_scale(emitter->gravity, age / 2));
    return (particle){limn_vec3_add(birthplace, limn_vec3_scale(mean_velocity, age)),
                      life < 1 ? between(emitter->sizes[0], emitter->sizes[1], life) : 0, life};
}

limn_box particles_bounds(const scene_emitter *emitter, double time) {
    limn_box bounds = box_empty();
    for (uint32_t i = 0; i < emitter->count; i++) {
        const particle one = particle_at(emitter, i, time);
        const limn_vec3 reach = limn_vec3_scale((limn_vec3){1, 1, 1}, one.size * sqrt(0.5));
        bounds =
            box_union(bounds, (limn_box){limn_vec3_sub(one.centre, reach), limn_vec3_add(one.centre, reach)});
    }
    return bounds;
}

// Under a mirroring node `axes[0]` runs to the left on the screen, so the cell is mirrored to make up for it.
static void write_square(const scene_emitter *emitter, const particle *one, const limn_vec3 axes[2],
                         bool mirrored, size_t number, mesh *out) {
    const limn_rgba *ends = emitter->colors;
    const float color[4] = {
        (float)between(ends[0].r, ends[1].r, one->life), (float)between(ends[0].g, ends[1].g, one->life),
        (float)between(ends[0].b, ends[1].b, one->life), (float)between(ends[0].a, ends[1].a, one->life)};
    const int32_t cells = emitter->columns * emitter->rows;
    const int32_t cell = MIN((int32_t)(one->life * cells), cells - 1);
    for (int32_t corner = 0; corner < 4; corner++) {
        const int32_t across = corner % 2;
        const int32_t down = corner / 2;
        const limn_vec3 offset =
            limn_vec3_add(limn_vec3_scale(axes[0], across - 0.5), limn_vec3_scale(axes[1], 0.5 - down));
        const limn_vec3 at = limn_vec3_add(one->centre, limn_vec3_scale(offset, one->size));
        const int32_t column = cell % emitter->columns + (mirrored ? 1 - across : across);
        const int32_t row = cell / emitter->columns + down;
        const float position[3] = {(float)at.x, (float)at.y, (float)at.z};
        const float uv[2] = {(float)column / (float)emitter->columns, (float)row / (float)emitter->rows};
        const size_t vertex = number * 4 + (size_t)corner;
        memcpy(out->attributes[MESH_POSITION] + vertex * 3, position, sizeof position);
        memcpy(out->attributes[MESH_COLOR] + vertex * 4, color, sizeof color);
        memcpy(out->attributes[MESH_UV0] + vertex * 2, uv, sizeof uv);
    }
}

static void write_indices(uint32_t *indices, size_t place, uint32_t number) {
    static const uint32_t corners[6] = {0, 2, 1, 1, 2, 3};
    for (size_t i = 0; i < COUNT_OF(corners); i++) {
        indices[place * COUNT_OF(corners) + i] = number * 4 + corners[i];
    }
}

static int deepest_first(const void *first, const void *second) {
    const particle_depth *a = first;
    const particle_depth *b = second;
    const int by_depth = (a->depth < b->depth) - (a->depth > b->depth);
    return by_depth != 0 ? by_depth : (a->number > b->number) - (a->number < b->number);
}

void particles_face(scene_mesh *own, double time, const limn_mat4 *world, const limn_mat4 *camera,
                    particle_depth *depths) {
    // In the node's space, the view's planes have the normal `backwards`, and its rows lie along `right`.
    const limn_mat4 planes = limn_mat4_multiply(limn_mat4_transpose(*world), *camera);
    const limn_vec3 backwards = limn_vec3_normalize(mat4_column(&planes, 2));
    const limn_vec3 right = limn_vec3_normalize(limn_vec3_cross(mat4_column(&planes, 1), backwards));
    const limn_vec3 axes[2] = {right, limn_vec3_cross(backwards, right)};
    const bool mirrored = limn_vec3_dot(right, mat4_column(&planes, 0)) < 0;
    for (uint32_t i = 0; i < own->emitter->count; i++) {
        const particle one = particle_at(own->emitter, i, time);
        write_square(own->emitter, &one, axes, mirrored, i, &own->geometry);
        depths[i] = (particle_depth){-limn_vec3_dot(one.centre, backwards), i};
    }
    qsort(depths, own->emitter->count, sizeof *depths, deepest_first);
    for (uint32_t i = 0; i < own->emitter->count; i++) {
        write_indices(own->back_to_front, i, depths[i].number);
    }
}

bool particles_check_count(uint64_t count, limn_error *error) {
    return count <= LIMN_MAX_PARTICLES ||
           fail(error, LIMN_ERROR_LIMIT, "the scene has more than %d particles", LIMN_MAX_PARTICLES);
}

static double color_weight(limn_rgba color) {
    return (double)fabsf(color.r) + fabsf(color.g) + fabsf(color.b) + fabsf(color.a);
}

static limn_emitter_desc with_defaults(limn_emitter_desc emitter) {
    emitter.lifetime = emitter.lifetime != 0 ? emitter.lifetime : 1;
    emitter.columns = emitter.columns != 0 ? emitter.columns : 1;
    emitter.rows = emitter.rows != 0 ? emitter.rows : 1;
    if (emitter.sizes[0] == 0 && emitter.sizes[1] == 0) {
        emitter.sizes[0] = emitter.sizes[1] = 0.1;
    }
    if (color_weight(emitter.colors[0]) + color_weight(emitter.colors[1]) == 0) {
        emitter.colors[0] = emitter.colors[1] = (limn_rgba){1, 1, 1, 1};
    }
    return emitter;
}

static bool check_emitter(const limn_emitter_desc *emitter, limn_error *error) {
    const double life = emitter->lifetime;
    if (!(life >= 1e-9 && life <= 1e9)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the particles' lifetime must be from 1e-9 to 1e9 seconds");
    }
    if (!(emitter->source_radius >= 0 && emitter->spread >= 0 && emitter->sizes[0] >= 0 &&
          emitter->sizes[1] >= 0)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "an emitter's radius, spread and sizes cannot be negative");
    }
    const double speed =
        limn_vec3_length(emitter->velocity) + emitter->spread + limn_vec3_length(emitter->gravity) * life;
    if (!(emitter->source_radius + speed * life + emitter->sizes[0] + emitter->sizes[1] < 1e30) ||
        !isfinite(color_weight(emitter->colors[0]) + color_weight(emitter->colors[1]))) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the particles' paths or colours are not finite");
    }
    return check_range("emitter count", emitter->count, 1, LIMN_MAX_PARTICLES, error) &&
           check_range("emitter columns", emitter->columns, 1, MAX_ATLAS_SIDE, error) &&
           check_range("emitter rows", emitter->rows, 1, MAX_ATLAS_SIDE, error);
}

// The scene's own mesh only gives posed ones their form: its squares have no size.
static bool make_squares(limn_context *context, uint32_t count, mesh *out, limn_error *error) {
    static const mesh_attribute attributes[] = {MESH_POSITION, MESH_COLOR, MESH_UV0};
    *out = (mesh){.vertex_count = count * 4, .triangle_count = count * 2};
    out->indices = memory_allocate(context, mesh_index_count(out), sizeof(uint32_t), error);
    bool ok = out->indices != NULL;
    for (size_t i = 0; ok && i < COUNT_OF(attributes); i++) {
        out->attributes[attributes[i]] =
            memory_zeroed(context, out->vertex_count, mesh_components(attributes[i]) * sizeof(float), error);
        ok = out->attributes[attributes[i]] != NULL;
    }
    for (uint32_t i = 0; ok && i < count; i++) {
        write_indices(out->indices, i, i);
    }
    return ok;
}

limn_id limn_scene_add_emitter(limn_scene *scene, const limn_emitter_desc *desc, limn_error *error) {
    const limn_emitter_desc emitter = with_defaults(desc != NULL ? *desc : (limn_emitter_desc){0});
    if (!check_emitter(&emitter, error) ||
        !particles_check_count((uint64_t)scene->particle_count + emitter.count, error)) {
        return 0;
    }
    scene_emitter *kept = arena_allocate(scene->context, &scene->names, sizeof *kept, error);
    mesh squares = {0};
    if (kept == NULL || !make_squares(scene->context, emitter.count, &squares, error)) {
        mesh_free(scene->context, &squares);
        return 0;
    }
    *kept = emitter;
    const limn_id id = scene_adopt_mesh(scene, &squares, error);
    if (id != 0) {
        scene->meshes.items[id - 1].emitter = kept;
        scene->meshes.items[id - 1].bounds = particles_bounds(kept, 0);
        scene->particle_count += emitter.count;
    }
    return id;
}
