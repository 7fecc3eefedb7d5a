// The Khronos feature tests of materials, textures and alpha show what their READMEs call correct.
#include "conformance/samples.h"

#include <math.h>
#include <stdio.h>

enum {
    SIDE = 400
};

// A square of pixels, by its middle.
typedef struct patch {
    int32_t x, y, radius;
} patch;

static const patch EVERYWHERE = {SIDE / 2, SIDE / 2, SIDE / 2 - 1};

typedef void picture_check(const limn_image *picture);
typedef bool pixel_test(limn_rgba color);

// In each engine, from the front and without perspective, so that the model just fills a square picture.
static void check_pass(const char *name, const char *folder, limn_render_pass pass, picture_check *check) {
    char path[200];
    (void)snprintf(path, sizeof path, "gltf/%s/%s/%s.%s", name, folder, name,
                   strcmp(folder, "glTF") == 0 ? "gltf" : "glb");
    limn_scene *scene = load_sample(path);
    const limn_box box = limn_scene_describe(scene).bounds;
    const limn_vec3 middle = limn_vec3_scale(limn_vec3_add(box.min, box.max), 0.5);
    const double size = fmax(box.max.x - box.min.x, box.max.y - box.min.y);
    limn_render_desc desc = {
        .width = SIDE,
        .height = SIDE,
        .samples = 4,
        .format = LIMN_FORMAT_RGBA32F,
        .pass = pass,
        .tonemap = LIMN_TONEMAP_NONE,
        .background = {LIMN_BACKGROUND_COLOR, {0, 0, 0}},
        .viewpoint = {.position = {middle.x, middle.y, middle.z + 2 * size},
                      .target = middle,
                      .fov = 2 * atan(0.25),
                      .projection = LIMN_ORTHOGRAPHIC},
    };
    for (int32_t traced = 0; traced < 2; traced++) {
        limn_error error;
        desc.engine = traced != 0 ? LIMN_ENGINE_RAY : LIMN_ENGINE_RASTER;
        limn_image *picture = limn_render(test_context(), scene, &desc, &error);
        cr_assert_not_null(picture, "%s", error.message);
        check(picture);
        limn_image_destroy(picture);
    }
    limn_scene_destroy(scene);
}

static void check_colors(const char *name, const char *folder, picture_check *check) {
    check_pass(name, folder, LIMN_PASS_COLOR, check);
}

static int32_t area(patch p) {
    return (2 * p.radius + 1) * (2 * p.radius + 1);
}

static limn_rgba pixel_of(const limn_image *picture, patch p, int32_t index) {
    const int32_t side = 2 * p.radius + 1;
    return limn_image_get(picture, p.x - p.radius + index % side, p.y - p.radius + index / side);
}

static limn_vec3 mean(const limn_image *picture, patch p) {
    limn_vec3 sum = {0};
    for (int32_t i = 0; i < area(p); i++) {
        const limn_rgba color = pixel_of(picture, p, i);
        sum = limn_vec3_add(sum, (limn_vec3){color.r, color.g, color.b});
    }
    return limn_vec3_scale(sum, 1.0 / area(p));
}

static double share(const limn_image *picture, patch p, pixel_test *test) {
    int32_t count = 0;
    for (int32_t i = 0; i < area(p); i++) {
        count += test(pixel_of(picture, p, i));
    }
    return (double)count / area(p);
}

static void expect_mean(const limn_image *picture, patch p, limn_vec3 expected, double tolerance) {
    const limn_vec3 found = mean(picture, p);
    cr_expect(limn_vec3_length(limn_vec3_sub(found, expected)) <= tolerance,
              "(%d, %d): %g %g %g, not %g %g %g", p.x, p.y, found.x, found.y, found.z, expected.x, expected.y,
              expected.z);
}

static void expect_share(const limn_image *picture, patch p, pixel_test *test, double least, double most) {
    const double found = share(picture, p, test);
    cr_expect(found >= least && found <= most, "(%d, %d): a share of %g", p.x, p.y, found);
}

static bool is_red(limn_rgba c) {
    return c.r > 3 * fmaxf(c.g, c.b) + 0.05F;
}

static bool is_green(limn_rgba c) {
    return c.g > 2 * fmaxf(c.r, c.b) + 0.02F;
}

static bool is_blue(limn_rgba c) {
    return c.b > 3 * fmaxf(c.r, c.g) + 0.05F;
}

static bool is_yellow(limn_rgba c) {
    return fminf(c.r, c.g) > 3 * c.b + 0.02F;
}

static bool is_cyan(limn_rgba c) {
    return fminf(c.g, c.b) > 3 * c.r + 0.02F;
}

static bool is_dark(limn_rgba c) {
    return c.r + c.g + c.b < 0.2F;
}

static void patterns_are_in_the_outer_corners(const limn_image *picture) {
    for (int32_t corner = 0; corner < 4; corner++) {
        const int32_t x = corner % 2 == 0 ? 22 : SIDE - 22;
        const bool top = corner < 2;
        expect_share(picture, (patch){x, top ? 22 : SIDE - 22, 14}, is_dark, 0.15, 0.7);
        expect_share(picture, (patch){x, top ? 140 : SIDE - 140, 14}, is_dark, 0, 0);
    }
    expect_share(picture, (patch){100, 110, 20}, is_yellow, 1, 1);
    expect_share(picture, (patch){300, 110, 20}, is_red, 1, 1);
    expect_share(picture, (patch){100, 280, 20}, is_blue, 1, 1);
    expect_share(picture, (patch){300, 280, 20}, is_green, 1, 1);
}

Test(gltf_materials, texture_coordinates) {
    check_colors("TextureCoordinateTest", "glTF", patterns_are_in_the_outer_corners);
}

static void every_box_is_like_its_sample(const limn_image *picture) {
    expect_share(picture, EVERYWHERE, is_red, 0, 0);
    for (int32_t y = 79; y < 380; y += 40) {
        const double sample = share(picture, (patch){300, y, 15}, is_green);
        cr_expect_gt(sample, 0.05);
        expect_share(picture, (patch){217, y, 15}, is_green, sample - 0.04, sample + 0.04);
    }
}

Test(gltf_materials, texture_settings) {
    check_colors("TextureSettingsTest", "glTF", every_box_is_like_its_sample);
}

static void offsets_apply_and_arrows_reach_their_marks(const limn_image *picture) {
    expect_share(picture, (patch){20, 80, 8}, is_green, 1, 1);
    expect_share(picture, (patch){160, 80, 8}, is_blue, 1, 1);
    expect_share(picture, (patch){295, 80, 8}, is_cyan, 1, 1);
    expect_share(picture, (patch){41, 295, 2}, is_dark, 1, 1);
    expect_share(picture, (patch){188, 250, 1}, is_dark, 1, 1);
    expect_share(picture, (patch){320, 274, 1}, is_dark, 1, 1);
}

Test(gltf_materials, texture_transform) {
    check_colors("TextureTransformTest", "glTF", offsets_apply_and_arrows_reach_their_marks);
}

static void maps_match_the_factors(const limn_image *picture) {
    static const int32_t columns[] = {206, 283, 361};
    for (int32_t y = 148; y < 310; y += 77) {
        const limn_vec3 factors = mean(picture, (patch){129, y, 14});
        cr_expect_gt(factors.y, 0.05);
        for (int32_t i = 0; i < 3; i++) {
            expect_mean(picture, (patch){columns[i], y, 14}, factors, 0.05 * limn_vec3_length(factors));
        }
    }
}

Test(gltf_materials, texture_encoding) {
    check_colors("TextureEncodingTest", "glTF-Binary", maps_match_the_factors);
}

// The stripes are greener than they are red, and the marble behind them is not.
static double stripes(const limn_image *picture, int32_t x, double alpha) {
    const int32_t y = (int32_t)(165 + 72 * alpha);
    double sum = 0;
    for (int32_t offset = -9; offset <= 9; offset += 9) {
        const limn_vec3 color = mean(picture, (patch){x + offset, y, 4});
        sum += (color.y - color.x) / color.y / 3;
    }
    return sum;
}

static void ramps_are_kept_blended_and_cut(const limn_image *picture) {
    const int32_t columns[] = {66, 205, 275, 345}; // opaque, then cut at 0.25, 0.5 and 0.75
    double blended = -1;
    for (int32_t quarter = 0; quarter < 4; quarter++) {
        const double alpha = (quarter + 0.5) / 4;
        for (int32_t i = 0; i < 4; i++) {
            const double found = stripes(picture, columns[i], alpha);
            cr_expect(quarter >= i ? found > 0.25 : found < 0, "box %d at %g: %g", i, alpha, found);
        }
        cr_expect_gt(stripes(picture, 136, alpha), blended + 0.04);
        blended = stripes(picture, 136, alpha);
    }
    expect_share(picture, EVERYWHERE, is_red, 0, 0);
}

Test(gltf_materials, alpha_modes) {
    check_colors("AlphaBlendModeTest", "glTF-Binary", ramps_are_kept_blended_and_cut);
}

static void ticks_have_no_crosses(const limn_image *picture) {
    const int32_t columns[] = {90, 200, 317};
    for (int32_t i = 0; i < 3; i++) {
        expect_mean(picture, (patch){columns[i], 131, 43}, mean(picture, (patch){columns[i], 305, 43}),
                    0.015);
    }
    expect_share(picture, (patch){90, 131, 43}, is_red, 0.1, 0.3);
}

Test(gltf_materials, vertex_colors) {
    check_colors("VertexColorTest", "glTF-Binary", ticks_have_no_crosses);
}

// On each side of its middle, a mapped dome leans outwards as far as the real one does.
static void expect_same_dome(const limn_image *normals, int32_t real_x, int32_t mapped_x, int32_t y) {
    for (int32_t corner = 0; corner < 4; corner++) {
        const int32_t dx = corner % 2 == 0 ? -6 : 6;
        const int32_t dy = corner < 2 ? -6 : 6;
        const limn_vec3 real = mean(normals, (patch){real_x + dx, y + dy, 1});
        cr_expect(real.x * dx > 1 && real.y * dy < -1, "(%d, %d) is no dome", real_x, y);
        expect_mean(normals, (patch){mapped_x + dx, y + dy, 1}, real, 0.12);
    }
}

static void turned_maps_match_the_geometry(const limn_image *normals) {
    for (int32_t y = 33; y < 330; y += 72) {
        for (int32_t x = 26; x < 330; x += 144) {
            expect_same_dome(normals, x, x + 58, y);
        }
    }
}

static void mirrored_maps_match_the_geometry(const limn_image *normals) {
    static const int32_t painted[] = {66, 111, 160};
    for (int32_t y = 76; y < 310; y += 56) {
        for (int32_t i = 0; i < 3; i++) {
            expect_same_dome(normals, 21, painted[i], y);
            expect_same_dome(normals, 243, 288 + 45 * i, y);
        }
    }
}

Test(gltf_materials, normal_maps) {
    check_pass("NormalTangentTest", "glTF-Binary", LIMN_PASS_NORMAL, turned_maps_match_the_geometry);
    check_pass("NormalTangentMirrorTest", "glTF-Binary", LIMN_PASS_NORMAL, mirrored_maps_match_the_geometry);
}

static void every_face_has_the_plain_color(const limn_image *picture) {
    for (int32_t y = 140; y <= 260; y += 60) {
        for (int32_t x = 30; x <= 150; x += 60) {
            expect_mean(picture, (patch){x, y, 0}, (limn_vec3){1, 0.215, 0}, 0.004);
            expect_mean(picture, (patch){SIDE - x, y, 0}, (limn_vec3){0, 0.215, 1}, 0.004);
        }
    }
}

Test(gltf_materials, unlit) {
    check_colors("UnlitTest", "glTF-Binary", every_face_has_the_plain_color);
}

static void each_cube_doubles_the_glow(const limn_image *picture) {
    for (int32_t i = 0; i < 5; i++) {
        expect_mean(picture, (patch){50 + 75 * i, 175, 8},
                    limn_vec3_scale((limn_vec3){0.1, 0.5, 0.9}, 1 << i), 0.05);
    }
}

Test(gltf_materials, emissive_strength) {
    check_colors("EmissiveStrengthTest", "glTF-Binary", each_cube_doubles_the_glow);
}

// Lit from above, an opaque ball would be darker below. Here a light square of the cloth shows there.
static void the_cloth_shows_through(const limn_image *picture) {
    cr_expect_gt(mean(picture, (patch){130, 186, 2}).x, 1.5 * mean(picture, (patch){130, 160, 2}).x);
    expect_share(picture, (patch){135, 173, 14}, is_yellow, 0.7, 1);
    expect_share(picture, (patch){187, 173, 14}, is_green, 0.3, 0.9); // with holes
    expect_share(picture, (patch){135, 275, 14}, is_yellow, 0.3, 1);  // metal
    expect_share(picture, (patch){239, 173, 14}, is_red, 0.3, 1);
}

Test(gltf_materials, transmission) {
    check_colors("TransmissionTest", "glTF-Binary", the_cloth_shows_through);
}

static bool is_glaring(limn_rgba c) {
    return c.g > 0.9F;
}

static void smooth_metal_glares_and_rough_paint_is_even(const limn_image *picture) {
    expect_share(picture, (patch){52, 26, 13}, is_glaring, 0.03, 0.3);
    expect_share(picture, (patch){372, 26, 13}, is_glaring, 0, 0);
    expect_share(picture, (patch){372, 346, 13}, is_glaring, 0, 0);
    for (int32_t y = 26; y < 300; y += 53) { // the less metal, the more matt light beside the highlight
        cr_expect_lt(mean(picture, (patch){50, y + 6, 2}).y, mean(picture, (patch){50, y + 59, 2}).y);
    }
}

Test(gltf_materials, metal_and_roughness) {
    check_colors("MetalRoughSpheresNoTextures", "glTF-Binary", smooth_metal_glares_and_rough_paint_is_even);
}
