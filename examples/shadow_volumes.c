// Exact shadows on every surface. A geometry shader builds the volume of darkness behind each object, and the
// stencil counts how many volumes each pixel's surface lies inside.
#include "common/still_life.h"
#include "common/view.h"

static uint32_t adjacency[PROP_COUNT][12 * MESH_MAX_VERTICES];

// Lists each triangle with its neighbours: a corner, the far corner of the triangle across the next edge, and
// so on. A tube's grid wraps around both ways.
static void adjacency_list(const mesh *tube, uint32_t *indices) {
    static const int32_t steps[12][2] = {{0, 0}, {0, -1}, {1, 0}, {2, 1}, {1, 1}, {0, 1},
                                         {0, 0}, {1, 0},  {1, 1}, {1, 2}, {0, 1}, {-1, 0}};
    for (int32_t cell = 0; cell < tube->columns * tube->rows; cell++) {
        for (int32_t i = 0; i < 12; i++) {
            const int32_t column = (cell + steps[i][0] + tube->columns) % tube->columns;
            const int32_t row = (cell / tube->columns + steps[i][1] + tube->rows) % tube->rows;
            *indices++ = row * (tube->columns + 1) + column;
        }
    }
}

static bool faces_lamp(const solid *object, const limn_vertex *a, const limn_vertex *b,
                       const limn_vertex *c) {
    const limn_vec3 corner = limn_vec3_load(a->varyings + SOLID_POSITION);
    const limn_vec3 normal =
        limn_vec3_cross(limn_vec3_sub(limn_vec3_load(b->varyings + SOLID_POSITION), corner),
                        limn_vec3_sub(limn_vec3_load(c->varyings + SOLID_POSITION), corner));
    return limn_vec3_dot(normal, limn_vec3_sub(object->lamp, corner)) > 0;
}

static void strip_emit(limn_primitive_stream *out, const limn_vertex *const *vertices, int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        limn_emit_vertex(out, vertices[i]);
    }
    limn_end_strip(out);
}

// The volume is closed by the lit triangles, by their copies at infinity, and by a wall from each edge where
// a lit triangle meets an unlit one.
static void extrude(const void *uniforms, const limn_primitive *in, limn_primitive_stream *out) {
    const solid *object = uniforms;
    const limn_vertex *const *near = in->vertices;
    if (!faces_lamp(object, near[0], near[2], near[4])) {
        return;
    }
    // A point minus the lamp is a direction, and so a point at infinity, in clip space as in any other.
    float lamp[4];
    limn_mat4_project(&object->camera, object->lamp, lamp);
    limn_vertex far[6] = {0};
    for (int32_t i = 0; i < 6; i += 2) {
        for (int32_t c = 0; c < 4; c++) {
            far[i].position[c] = near[i]->position[c] - lamp[c];
        }
    }
    strip_emit(out, (const limn_vertex *[]){near[0], near[2], near[4]}, 3);
    strip_emit(out, (const limn_vertex *[]){&far[4], &far[2], &far[0]}, 3);
    for (int32_t from = 0; from < 6; from += 2) {
        const int32_t to = (from + 2) % 6;
        if (!faces_lamp(object, near[from], near[from + 1], near[to])) {
            strip_emit(out, (const limn_vertex *[]){near[from], &far[from], near[to], &far[to]}, 4);
        }
    }
}

// Counts the faces that are hidden behind the surface: backs up and fronts down. Unlike counting those in
// front of it, this also works with the eye in shadow.
static limn_draw_desc volume_draw(const prop *caster, const uint32_t *indices) {
    const limn_program program = {.vertex = solid_vertex, .geometry = extrude, .varying_count = 3};
    limn_draw_desc volume = mesh_draw(caster->shape, program, &caster->uniforms);
    volume.topology = LIMN_TRIANGLES_ADJACENCY;
    volume.indices = indices;
    volume.index_count *= 2;
    volume.cull = LIMN_CULL_NONE;
    volume.depth.read_only = true;
    volume.stencil = (limn_stencil_state){
        .enabled = true,
        .two_sided = true,
        .front = {.compare = LIMN_COMPARE_ALWAYS, .depth_fail = LIMN_STENCIL_DECREMENT_WRAP},
        .back = {.compare = LIMN_COMPARE_ALWAYS, .depth_fail = LIMN_STENCIL_INCREMENT_WRAP},
    };
    return volume;
}

static bool draw(const example_frame *frame, limn_error *error) {
    prop props[PROP_COUNT];
    solid unlit[PROP_COUNT];
    limn_draw_desc draws[3 * PROP_COUNT];
    size_t count = 0;
    still_life_arrange(frame, props);

    // First everything as if in shadow, then the volumes, then everything lit where the count is 0.
    for (int32_t i = 0; i < PROP_COUNT; i++) {
        unlit[i] = props[i].uniforms;
        unlit[i].lamp_color = (limn_rgb){0};
        draws[count++] = mesh_draw(props[i].shape, SOLID_PROGRAM, &unlit[i]);
    }
    for (int32_t i = PROP_FLOOR + 1; i < PROP_COUNT; i++) {
        adjacency_list(props[i].shape, adjacency[i]);
        draws[count++] = volume_draw(&props[i], adjacency[i]);
    }
    for (int32_t i = 0; i < PROP_COUNT; i++) {
        limn_draw_desc *lit = &draws[count++];
        *lit = mesh_draw(props[i].shape, SOLID_PROGRAM, &props[i].uniforms);
        lit->depth.compare = LIMN_COMPARE_EQUAL;
        lit->stencil =
            (limn_stencil_state){.enabled = true, .front = {.compare = LIMN_COMPARE_EQUAL, .reference = 0}};
    }
    const limn_pass_desc pass = view_pass(frame);
    return limn_pass_run(frame->context, &pass, draws, count, error);
}

int main(int argc, char **argv) {
    return example_run(&(example){.name = "shadow_volumes", .set_up = still_life_set_up, .draw = draw}, argc,
                       argv);
}
