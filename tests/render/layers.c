// The glTF material extensions against the formulas of their specifications, in both engines.
#include "render/stage.h"

#include <math.h>

// A viewer and a light on either side of the normal, at these angles to it.
typedef struct setup {
    double view, light;
} setup;

static limn_vec3 at_angle(double angle) {
    return (limn_vec3){sin(angle), 0, cos(angle)};
}

static setup random_setup(uint64_t *random) {
    const double view = test_uniform(random, 0, 1.4);
    return (setup){view, test_uniform(random, -1.4, 1.4)};
}

static limn_material random_base(uint64_t *random, int32_t round) {
    limn_material material = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    material.color.r = (float)test_uniform(random, 0, 1);
    material.metallic = (float)(round % 3) / 2;
    material.roughness = (float)test_uniform(random, 0.2, 1);
    return material;
}

static limn_rgba look_at_square(limn_scene *scene, limn_material material, double view) {
    stage_square(scene, material, limn_mat4_identity(), (limn_mesh_desc){0});
    const limn_viewpoint viewpoint = {.position = limn_vec3_scale(at_angle(view), 5), .fov = 0.01};
    return stage_middle(scene, (limn_render_desc){.lighting = LIMN_LIGHTING_SCENE, .viewpoint = viewpoint});
}

// The red that comes back under a light of intensity 1.
static double lit_in(limn_scene *scene, limn_material material, setup s) {
    stage_light(scene, (limn_light_desc){.type = LIMN_LIGHT_DIRECTIONAL, .intensity = {1, 1, 1}},
                at_angle(s.light));
    return look_at_square(scene, material, s.view).r;
}

static double lit(limn_material material, setup s) {
    return lit_in(stage_create(test_context()), material, s);
}

// The same in even surroundings of brightness 1.
static double surrounded(limn_material material, double view) {
    limn_scene *scene = stage_create(test_context());
    stage_light(scene, (limn_light_desc){.type = LIMN_LIGHT_AMBIENT, .intensity = {1, 1, 1}}, at_angle(0));
    return look_at_square(scene, material, view).r;
}

static double mix(double a, double b, double t) {
    return a + (b - a) * t;
}

static double schlick(double straight_on, double grazing, double angle) {
    return mix(straight_on, grazing, pow(1 - cos(angle), 5));
}

// This and the next functions give a BRDF times the cosine at the light.
static double microfacets(double roughness, setup s) {
    const double a2 = pow(roughness, 4);
    const double distribution = a2 / (LIMN_PI * pow(pow(cos((s.view + s.light) / 2), 2) * (a2 - 1) + 1, 2));
    return distribution * cos(s.light) / (cos(s.light) + sqrt(mix(a2, 1, pow(cos(s.light), 2)))) /
           (cos(s.view) + sqrt(mix(a2, 1, pow(cos(s.view), 2))));
}

// `red` and `strongest` are channels of the non-metal's reflectance straight on, before its strength.
static double base_layer(const limn_material *m, double red, double strongest, setup s) {
    const double half = (s.view - s.light) / 2;
    const double specular = microfacets(m->roughness, s);
    const double diffuse = m->color.r / LIMN_PI * cos(s.light);
    const double dielectric = (1 - m->specular_strength * schlick(strongest, 1, half)) * diffuse +
                              m->specular_strength * schlick(red, 1, half) * specular;
    return mix(dielectric, schlick(m->color.r, 1, half) * specular, m->metallic);
}

static double sheen_curve(double x, double alpha) {
    const double t = pow(1 - alpha, 2);
    return mix(21.5473, 25.3245, t) / (1 + mix(3.82987, 3.32435, t) * pow(x, mix(0.19823, 0.16801, t))) +
           mix(-1.97760, -1.27393, t) * x + mix(-4.32054, -4.85967, t);
}

static double sheen_lambda(double cosine, double alpha) {
    return exp(cosine < 0.5 ? sheen_curve(cosine, alpha)
                            : 2 * sheen_curve(0.5, alpha) - sheen_curve(1 - cosine, alpha));
}

static double fibres(double roughness, limn_vec3 view, limn_vec3 light) {
    const double alpha = roughness * roughness;
    const double half = limn_vec3_normalize(limn_vec3_add(view, light)).z;
    const double distribution = (2 + 1 / alpha) * pow(fmax(1 - half * half, 0), 0.5 / alpha) / (2 * LIMN_PI);
    return distribution / ((1 + sheen_lambda(view.z, alpha) + sheen_lambda(light.z, alpha)) * 4 * view.z);
}

static double fibres_integral(double roughness, double view) {
    const int32_t steps = 40;
    double sum = 0;
    for (int32_t row = 0; row < steps; row++) {
        for (int32_t column = 0; column < steps; column++) {
            const double z = (row + 0.5) / steps;
            const double turn = (column + 0.5) / steps * LIMN_PI;
            sum += fibres(roughness, at_angle(view),
                          (limn_vec3){sqrt(1 - z * z) * cos(turn), sqrt(1 - z * z) * sin(turn), z});
        }
    }
    return sum * 2 * LIMN_PI / (steps * steps);
}

Test(layers, specular_scales_and_tints_only_what_is_not_metal) {
    uint64_t random = 1;
    for (int32_t i = 0; i < 24; i++) {
        limn_material m = random_base(&random, i);
        const setup s = random_setup(&random);
        m.adjusts_specular = true;
        m.specular = (limn_rgb){(float)test_uniform(&random, 0, 30), 10, 0};
        m.specular_strength = (float)(i % 4) / 3;
        const double red = fmin(0.04 * m.specular.r, 1);
        const double expected = base_layer(&m, red, fmax(red, 0.4), s);
        assert_near(lit(m, s), expected, 1e-3 * expected + 1e-6);
    }
}

Test(layers, a_white_specular_at_full_strength_changes_nothing) {
    uint64_t random = 2;
    for (int32_t i = 0; i < 6; i++) {
        limn_material m = random_base(&random, i);
        m.transmission = i < 3 ? 0 : 0.5F;
        m.thin = true;
        const double plain = surrounded(m, 1.2);
        m.adjusts_specular = true;
        m.specular = (limn_rgb){1, 1, 1};
        assert_near(surrounded(m, 1.2), plain, 1e-5);
    }
}

Test(layers, no_specular_leaves_a_matt_surface) {
    limn_material m = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    m.color.r = 0.25F;
    m.adjusts_specular = true;
    m.specular_strength = 0;
    assert_near(surrounded(m, 1.4), 0.25, 1e-5);
}

Test(layers, sheen_is_the_lobe_of_estevez_and_kulla) {
    uint64_t random = 3;
    limn_material m = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    m.color = (limn_rgba){0, 0, 0, 1};
    m.adjusts_specular = true;
    m.specular_strength = 0;
    m.sheen.r = 0.8F;
    for (int32_t i = 0; i < 24; i++) {
        const setup s = random_setup(&random);
        m.sheen_roughness = (float)test_uniform(&random, 0.3, 1);
        const double expected = 0.8 * fibres(m.sheen_roughness, at_angle(s.view), at_angle(s.light));
        assert_near(lit(m, s), expected, 2e-3 * expected + 1e-6);
        assert_near(surrounded(m, s.view), 0.8 * fibres_integral(m.sheen_roughness, s.view), 0.03);
    }
}

Test(layers, sheen_takes_its_light_from_the_surface_under_it) {
    uint64_t random = 4;
    for (int32_t i = 0; i < 12; i++) {
        limn_material m = random_base(&random, i);
        const setup s = random_setup(&random);
        m.sheen.g = 1;
        const double under = base_layer(&m, 0.04, 0.04, s);
        const double caught = fmax(fibres_integral(0.5, s.view), fibres_integral(0.5, s.light));
        assert_near(lit(m, s), under * (1 - caught), 0.02 * under);
    }
}

Test(layers, a_coat_is_mixed_in_by_its_reflectance_and_dims_a_glow) {
    uint64_t random = 5;
    for (int32_t i = 0; i < 24; i++) {
        limn_material m = random_base(&random, i);
        const setup s = random_setup(&random);
        m.emissive.r = 0.2F;
        m.clearcoat = (float)test_uniform(&random, 0, 1);
        m.clearcoat_roughness = (float)test_uniform(&random, 0.1, 1);
        const double expected =
            mix(0.2 + base_layer(&m, 0.04, 0.04, s), microfacets(m.clearcoat_roughness, s),
                m.clearcoat * schlick(0.04, 1, s.view));
        assert_near(lit(m, s), expected, 1e-3 * expected);
    }
}

Test(layers, a_coat_and_the_surface_each_follow_their_own_normal_map) {
    const setup s = {0.3, 0.9};
    const double tilt = atan(0.6 * 0.5);
    for (int32_t on_coat = 0; on_coat < 2; on_coat++) {
        limn_scene *scene = stage_create(test_context());
        limn_material m = limn_material_default(LIMN_METALLIC_ROUGHNESS);
        m.clearcoat = 1;
        m.clearcoat_roughness = 0.4F;
        *(on_coat != 0 ? &m.clearcoat_normal_scale : &m.normal_scale) = 0.5F;
        limn_image *texel = test_image(test_context(), 1, 1, LIMN_FORMAT_RGBA32F);
        memcpy(test_pixel(texel, 0, 0), (const float[]){0.8F, 0.5F, 1, 1}, 4 * sizeof(float));
        m.maps[on_coat != 0 ? LIMN_MAP_CLEARCOAT_NORMAL : LIMN_MAP_NORMAL].image =
            limn_scene_add_image(scene, texel, NULL);
        const setup tilted = {s.view - tilt, s.light - tilt};
        const setup coat = on_coat != 0 ? tilted : s;
        assert_near(lit_in(scene, m, s),
                    mix(base_layer(&m, 0.04, 0.04, on_coat != 0 ? s : tilted), microfacets(0.4, coat),
                        schlick(0.04, 1, coat.view)),
                    1e-4);
    }
}

Test(layers, rays_see_a_neighbour_in_a_smooth_coat_over_a_rough_surface) {
    limn_scene *scene = stage_create(test_context());
    limn_material m = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    m.roughness = 1;
    m.clearcoat = 1;
    stage_square(scene, m, limn_mat4_identity(), (limn_mesh_desc){0});
    stage_ball(scene, unlit((limn_rgba){1, 0, 0, 1}), placed_at(limn_vec3_scale(at_angle(-1), 3), 1));
    const limn_render_desc desc = {
        .engine = LIMN_ENGINE_RAY, .lighting = LIMN_LIGHTING_SCENE, .viewpoint = {.position = at_angle(1)}};
    assert_near(stage_middle(scene, desc).r, schlick(0.04, 1, 1), 1e-3);
}

Test(layers, maps_read_their_own_channels_and_colour_spaces) {
    const limn_rgb color = {0.033105F, 0.132868F, 0.603827F}; // 51, 102 and 204 in sRGB
    const setup s = {1.1, 0.4};
    limn_material m = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    m.adjusts_specular = true;
    m.specular = m.sheen = color;
    m.specular_strength = m.sheen_roughness = 0.6F;
    m.roughness = 1 - 0.8F * 0.6F;
    m.clearcoat = 0.2F;
    m.clearcoat_roughness = 0.4F;
    const double expected = lit(m, s);

    limn_scene *scene = stage_create(test_context());
    const limn_id packed = stage_texel(scene, (uint8_t[]){51, 102, 204, 153});
    m.specular = m.sheen = (limn_rgb){1, 1, 1};
    m.specular_strength = m.sheen_roughness = m.clearcoat = m.clearcoat_roughness = 1;
    m.roughness = 0.2F;
    m.maps[LIMN_MAP_SPECULAR].image = packed;
    for (limn_map_slot slot = LIMN_MAP_GLOSSINESS; slot <= LIMN_MAP_CLEARCOAT_ROUGHNESS; slot++) {
        m.maps[slot].image = packed;
    }
    assert_near(lit_in(scene, m, s), expected, 2e-5);
}
