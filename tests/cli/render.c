// Each flag reaches the picture.
#include "cli/shell.h"

#include <stdio.h>

// One pixel of the square drawn at 16x16, where it covers pixels 4 to 11.
static limn_rgba pixel_of_square(const char *flags, int32_t x, int32_t y) {
    char command[256];
    (void)snprintf(command, sizeof command, "limn render square.gltf --size 16x16 -o picture %s", flags);
    assert_runs(command);
    limn_image *image = test_load_image(test_path("picture"));
    const limn_rgba color = limn_image_get(image, x, y);
    limn_image_destroy(image);
    return color;
}

static bool is_red(limn_rgba color) {
    return color.r == 1 && color.g == 0 && color.b == 0 && color.a == 1;
}

Test(render_command, the_square_is_where_its_camera_sees_it) {
    cr_assert(is_red(pixel_of_square("--tonemap none", 4, 4)));
    cr_assert_not(is_red(pixel_of_square("--tonemap none", 3, 4)));
    cr_assert(
        is_red(pixel_of_square("--tonemap none --camera near --engine raster --region 11,10,3,2", 0, 1)));
    cr_assert_not(is_red(pixel_of_square("--tonemap none --region 11,10,3,2", 1, 1)));
}

Test(render_command, the_background_is_exact) {
    assert_contains(
        assert_runs("limn render square.gltf --size 16x16 --background '#41427A' --format ppm -o -"),
        "255\nABzABz");
    cr_assert_eq(pixel_of_square("--background transparent", 0, 0).a, 0);
    cr_assert_eq(pixel_of_square("--background transparent", 8, 8).a, 1);
    assert_contains(shell("limn render square.gltf --size 8x8 --background transparent -o a.jpg").err,
                    "warning: a.jpg: only a PNG");
}

Test(render_command, float_files_hold_true_values) {
    cr_assert_float_eq(pixel_of_square("--format pfm --pass depth", 8, 8).r, 5, 1e-4);
    cr_assert_eq(strncmp(test_read_text(test_path("picture")), "Pf\n", 3), 0);
    cr_assert_float_eq(pixel_of_square("--format pfm --pass normal", 8, 8).b, 1, 1e-5);
    cr_assert_geq(pixel_of_square("--format pfm --pass id", 8, 8).r, 1);
    cr_assert(is_red(pixel_of_square("--format hdr", 8, 8)));
}

Test(render_command, each_value_gives_its_own_picture) {
    const char *distinct = assert_runs(
        "for flags in --view=front --view=back --view=left --view=right --view=top --view=bottom --view=iso"
        "  --up=x --up=z --samples=1 --samples=2 --samples=8 --tonemap=none --tonemap=neutral --tonemap=aces "
        "--lighting=scene"
        "  --pass=depth --pass=normal --pass=id --format=jpeg '--format=jpeg --quality=20';"
        "do limn render wedge.obj --size 40x30 $flags -o - | cksum; done | sort | uniq -u | wc -l");
    cr_assert_str_eq(distinct, "21\n");
}

Test(render_command, threads_and_repeats_change_no_pixel) {
    assert_runs("limn render wedge.obj --size 200x150 --threads 1 && "
                "limn render wedge.obj --size 200x150 --threads 7 --repeat 3 -o - | cmp - wedge.png");
}

Test(render_command, stats_have_exactly_their_keys) {
    json_t *report = json_printed_by("LIMN_ISA=base limn render wedge.obj --threads 3 --repeat 2 --stats -");
    const char *isa = NULL;
    int threads = 0;
    int triangles = 0;
    double ms[4] = {0};
    int rays[5] = {0};
    cr_assert_eq(json_unpack(report, "{ss ss si si sf sf sf sf s{si si si si si!} s{}!}", "input",
                             &(const char *){NULL}, "isa", &isa, "threads", &threads, "triangles", &triangles,
                             "load_ms", &ms[0], "prepare_ms", &ms[1], "render_ms", &ms[2], "write_ms", &ms[3],
                             "rays", "eye", &rays[0], "eye_hits", &rays[1], "reflected", &rays[2],
                             "refracted", &rays[3], "shadow", &rays[4], "camera"),
                 0);
    cr_assert_str_eq(isa, "base");
    cr_assert(threads == 3 && triangles == 4 && rays[0] == 0);
    cr_assert(ms[0] > 0 && ms[1] >= 0 && ms[2] > 0 && ms[3] > 0);
    json_decref(report);
}

Test(render_command, an_empty_picture_gets_a_warning) {
    const outcome result = shell("limn render square.gltf --camera away --size 8x8 && ls square.png");
    cr_assert_eq(result.status, 0);
    assert_contains(result.err, "limn: warning: square.gltf: nothing is visible");
}

Test(render_command, options_for_rays_without_the_ray_engine_get_a_warning) {
    const outcome result = shell("limn render wedge.obj --size 8x8 --max-depth 3");
    cr_assert_eq(result.status, 0);
    assert_contains(result.err, "warning: wedge.obj: the rasterizer ignores the options for rays");
    assert_runs("limn render wedge.obj --size 8x8 --max-depth 3 --engine raster");
}

Test(render_command, what_the_model_cannot_give_names_the_model) {
    assert_fails("limn render square.gltf --camera side", "square.gltf: ");
    assert_fails("limn render wedge.obj --region 2000,0,5,5", "wedge.obj: ");
    assert_fails("mkdir sub; limn render wedge.obj --confine sub", "wedge.obj: is outside sub");
}
