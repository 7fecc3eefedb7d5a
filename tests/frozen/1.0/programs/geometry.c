// Maths, curves, and rays without a scene.
#include "check.h"

static const limn_vec3 X = {.x = 1};
static const limn_vec3 Y = {.y = 1};
static const limn_vec3 Z = {.z = 1};

static void numbers(void) {
    CHECK(about(limn_scalar_sin(LIMN_PI / 6), 0.5) && about(limn_scalar_cos(LIMN_PI), -1));
    CHECK(about(limn_scalar_tan(limn_scalar_atan2(3, 2)), 1.5));
    CHECK(about(limn_scalar_exp2(3), 8) && about(limn_scalar_log2(8), 3) &&
          about(limn_scalar_pow(9, 0.5), 3));
    CHECK(about(limn_srgb_to_linear(0.5), 0.214) && about(limn_linear_to_srgb(0.214), 0.5));

    const limn_vec3 v = limn_vec3_sub(limn_vec3_add(limn_vec3_scale(X, 3), Y), limn_vec3_scale(Y, 5));
    CHECK(about(limn_vec3_length(v), 5) && about(limn_vec3_dot(limn_vec3_normalize(v), X), 0.6));
    float xyz[3];
    limn_vec3_store(limn_vec3_cross(X, Y), xyz);
    CHECK(about_vec3(limn_vec3_load(xyz), 0, 0, 1));
}

static void matrices(void) {
    limn_mat4 m = limn_mat4_multiply(limn_mat4_translation(Z), limn_mat4_rotation(Z, LIMN_PI / 2));
    CHECK(about_vec3(limn_mat4_point(&m, X), 0, 1, 1) && about_vec3(limn_mat4_direction(&m, X), 0, 1, 0));
    CHECK(about(m.m[2][3], 1) && about(limn_mat4_transpose(m).m[3][2], 1));
    CHECK(limn_mat4_invert(limn_mat4_scaling((limn_vec3){2, 4, 8}), &m) && about(m.m[1][1], 0.25));
    m = limn_mat4_from_quat((limn_quat){.z = 1, .w = 1});
    m = limn_mat4_multiply(limn_mat4_identity(), limn_mat4_for_normals(&m));
    CHECK(about_vec3(limn_vec3_normalize(limn_mat4_direction(&m, X)), 0, 1, 0));
    m = limn_mat4_multiply(limn_mat4_look_at(X, Z, Y), limn_mat4_aim(X, Z, Y));
    CHECK(about_vec3(limn_mat4_point(&m, Y), 0, 1, 0));

    float clip[4];
    m = limn_mat4_perspective(LIMN_PI / 2, 1, 1, 0);
    limn_mat4_project(&m, (limn_vec3){.x = 1, .z = -1}, clip);
    CHECK(about(clip[0], 1) && about(clip[2], 1) && about(clip[3], 1));
    m = limn_mat4_orthographic(4, 4, 1, 3);
    CHECK(about_vec3(limn_mat4_point(&m, (limn_vec3){.y = 2, .z = -3}), 0, 1, 0));
}

static void curves(limn_context *context) {
    const limn_curve_desc desc = {.spline = {.basis = LIMN_BASIS_BEZIER, .count = 3, .degree = 2},
                                  .points = (limn_vec3[]){X, Y, Z}};
    limn_curve *curve = limn_curve_create(context, &desc, &error);
    CHECK(curve && about_vec3(limn_curve_point(curve, 0.5), 0.25, 0.5, 0.25));
    limn_curve_destroy(curve);
    const limn_terrain slope = {.heights = (float[]){0, 1, 0, 1}, .columns = 2, .rows = 2, .size = {2, 4, 2}};
    CHECK(about(limn_terrain_height(&slope, 0, 0), 2));
}

// Three rays down -Z: at a triangle, into a dent in a box, and past both.
static void rays(limn_context *context) {
    const limn_trace_mesh mesh = {
        .positions = (float[]){4, -1, 0, 6, -1, 0, 5, 1, 0}, .vertex_count = 3, .triangle_count = 1};
    const limn_trace_object objects[] = {
        {.mesh = 1},
        {.operation = LIMN_CSG_DIFFERENCE},
        {.operand_of = 2, .shape = {.type = LIMN_SHAPE_BOX}},
        {.operand_of = 2,
         .shape = {.type = LIMN_SHAPE_SPHERE},
         .transform = limn_mat4_translation((limn_vec3){.z = 1.5})},
    };
    const limn_tracer_desc desc = {.meshes = &mesh, .mesh_count = 1, .objects = objects, .object_count = 4};
    limn_tracer *tracer = limn_tracer_create(context, &desc, &error);
    CHECK(tracer && limn_tracer_update(tracer, &desc, &error));

    const limn_ray_batch batch = {.count = 3,
                                  .origin = {{5, 0, 9}, {0}, {3, 3, 3}},
                                  .direction = {[2] = {-1, -1, -1}},
                                  .t_max = {9, 9, 9}};
    limn_hit_batch hits;
    limn_contact_batch contacts;
    limn_ints blocked;
    limn_trace_closest(tracer, &batch, &hits);
    limn_trace_contacts(tracer, &batch, &hits, &contacts);
    limn_trace_any(tracer, &batch, blocked);
    CHECK(hits.object[0] == 1 && about(hits.t[0], 3) && about(hits.barycentric[1][0], 0.5));
    CHECK(hits.object[1] == 4 && about(contacts.position[2][1], 0.5) && about(contacts.normal[2][1], 1));
    CHECK(hits.object[2] == 0 && blocked[1] == -1 && blocked[2] == 0);
    limn_tracer_destroy(tracer);
}

int main(void) {
    limn_context *context = limn_context_create(&(limn_context_desc){.threads = 1}, &error);
    CHECK(context);
    numbers();
    matrices();
    curves(context);
    rays(context);
    limn_context_destroy(context);
    return 0;
}
