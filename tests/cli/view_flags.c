// The flags that reproduce a view of the viewer, and writing them back as text.
#include "cli/shell.h"

#include "cli/render_options.h"
#include "cli/render_values.h"

#include <stdlib.h>

// Whether two sets of arguments to `limn render` give the same picture.
static bool draw_alike(const char *first, const char *second) {
    char command[1000];
    (void)snprintf(
        command, sizeof command,
        "limn render --size 40x40 --samples 1 %s -o a.png && limn render --size 40x40 --samples 1 %s"
        " -o b.png || exit 2; limn diff a.png b.png",
        first, second);
    const outcome result = shell(command);
    cr_assert(result.status == 0 || result.status == 1, "%s: %s", command, result.err);
    return result.status == 0;
}

static void write_ball(const char *name, const char *members) {
    char text[600];
    (void)snprintf(text, sizeof text,
                   "{\"version\": 1, %s, \"objects\": [{\"type\": \"sphere\", \"position\": [0.5, 0, 0]}]}",
                   members);
    test_write_text(name, text);
}

Test(view_flags, a_viewpoint_is_the_camera_that_a_scene_file_would_give) {
    write_ball("own.json", "\"camera\": {\"position\": [3, 1, 4], \"target\": [0, 0.5, 0], \"up\": [1, 1, 0],"
                           " \"fov\": 55}");
    cr_assert(draw_alike("own.json", "own.json --position 3,1,4 --target 0,.5,0 --camera-up 1,1,0 --fov 55"));
    cr_assert_not(draw_alike("own.json", "own.json --position 3,1,4 --target 0,.5,0 --fov 55"));
    // 90 degrees see 4 by 4 at a distance of 2.
    cr_assert(draw_alike("square.gltf", "square.gltf --position 0,0,2 --fov 90"));
    cr_assert(draw_alike("square.gltf",
                         "square.gltf --position 0,0,7 --target 0,0,5 --fov 90 --projection orthographic"));
}

Test(view_flags, a_moved_light_is_the_light_that_a_scene_file_would_give) {
    write_ball("left.json", "\"lights\": [{\"position\": [-4, 0, 3]}]");
    write_ball("right.json", "\"lights\": [{\"position\": [4, 0, 3]}]");
    cr_assert_not(draw_alike("right.json", "left.json"));
    cr_assert(draw_alike("right.json", "left.json --move-light 1,0,9,0 --move-light 1,4,0,3"));
    assert_fails("limn render left.json --move-light 2,0,0,1", "light 2 cannot be moved");
}

Test(view_flags, stereo_and_clip_planes_are_those_that_a_scene_file_would_give) {
    write_ball("plain.json", "\"render\": {}");
    write_ball("pair.json",
               "\"render\": {\"stereo\": \"side_by_side\", \"eye_separation\": 1, \"convergence\": 5}");
    write_ball("cut.json",
               "\"render\": {\"clip_planes\": [{\"position\": [0, 0.5, 0], \"normal\": [0, 1, 0]},"
               " {\"normal\": [-1, 0, 0]}]}");
    cr_assert(draw_alike("pair.json", "plain.json --stereo side-by-side --eye-separation 1 --convergence 5"));
    cr_assert_not(draw_alike("pair.json", "plain.json --stereo side-by-side --convergence 5"));
    cr_assert(draw_alike("plain.json", "pair.json --stereo off"));
    cr_assert(draw_alike("cut.json", "plain.json --clip-plane 0,.5,0,0,1,0 --clip-plane 0,0,0,-1,0,0"));
    cr_assert_not(draw_alike("cut.json", "cut.json --clip-plane 0,.5,0,0,1,0"));
}

Test(view_flags, a_scene_file_can_name_every_pass) {
    write_ball("plain.json", "\"render\": {}");
    write_ball("lines.json", "\"render\": {\"pass\": \"hidden_line\"}"); // the last of the list
    cr_assert(draw_alike("lines.json", "plain.json --pass hidden-line"));
    // A pass of one number makes a file of one channel, whoever chooses it.
    write_ball("depth.json", "\"render\": {\"pass\": \"depth\", \"width\": 8}");
    test_write_text("m.json",
                    "{\"version\": 1, \"cases\": [{\"input\": \"depth.json\", \"reference\": \"c.pfm\"}]}");
    assert_runs(
        "limn render plain.json --pass depth --size 8x6 -o a.pfm && limn render depth.json -o b.pfm &&"
        " limn check m.json --update && cmp a.pfm b.pfm && cmp a.pfm c.pfm");
}

Test(view_flags, zero_bounces_override_those_of_a_scene_file) {
    test_write_text("plain.json", "{\"version\": 1, \"render\": {\"engine\": \"ray\"}, \"objects\": ["
                                  "{\"type\": \"disc\", \"radius\": 3}, {\"type\": \"sphere\"}]}");
    assert_runs("sed 's/\"ray\"/&, \"diffuse_bounces\": 2/' plain.json >bounced.json");
    cr_assert_not(draw_alike("plain.json", "bounced.json"));
    cr_assert(draw_alike("plain.json", "bounced.json --diffuse-bounces 0"));
}

Test(view_flags, exact_transparency_draws_crossed_veils_as_rays_do) {
    test_write_text("veils.json", "{\"version\": 1, \"background\": 0, \"objects\": ["
                                  "{\"type\": \"disc\", \"normal\": [1, 0, 1], \"radius\": 9, \"material\":"
                                  " {\"type\": \"unlit\", \"color\": [1, 0, 0], \"opacity\": 0.5}},"
                                  "{\"type\": \"disc\", \"normal\": [-1, 0, 1], \"radius\": 9, \"material\":"
                                  " {\"type\": \"unlit\", \"color\": [0, 1, 0], \"opacity\": 0.5}}],"
                                  " \"camera\": {\"position\": [0, 0, 3]}}");
    cr_assert_not(draw_alike("veils.json --engine ray", "veils.json"));
    cr_assert(draw_alike("veils.json --engine ray", "veils.json --exact-transparency on"));
}

Test(view_flags, culling_decides_whether_a_back_is_seen) {
    cr_assert(draw_alike("square.gltf", "square.gltf --position 0,0,-2 --fov 90 --culling off"));
    cr_assert(draw_alike("square.gltf --camera away", "square.gltf --position 0,0,-2 --fov 90 --culling on"));
}

Test(view_flags, each_filter_and_pass_gives_a_picture_of_its_own) {
    test_write_text("dots.ppm", "P6 2 2 255\n\1\1\1\377\377\377\377\377\377\1\1\1");
    test_write_text("floor.mtl", "newmtl dots\nmap_Kd dots.ppm\n");
    test_write_text("floor.obj",
                    "mtllib floor.mtl\nusemtl dots\nv -9 0 9\nv 9 0 9\nv 0 0 -90\nvt 0 0\nvt 9 0\n"
                    "vt 4 50\nf 1/1 2/2 3/3\n");
    cr_assert_str_eq(
        assert_runs("for filter in nearest bilinear trilinear; do limn render floor.obj --size 40x40"
                    " --position 0,2,8 --filter $filter -o - | cksum; done | sort -u | wc -l"),
        "3\n");
    cr_assert_str_eq(
        assert_runs("for pass in color depth normal id uv mip overdraw cost wireframe hidden-line; do"
                    " limn render wedge.obj --size 40x40 --pass $pass -o - | cksum; done |"
                    " sort -u | wc -l"),
        "10\n");
}

Test(view_flags, bad_values_and_combinations) {
    static const char *const cases[][2] = {
        {"--position 1,2", "expected X,Y,Z"},
        {"--target 1,2,nan", "expected X,Y,Z"},
        {"--position 1,2,3 --target 1,2,3", "the same point"},
        {"--position 1,2,3 --view top", "give only one"},
        {"--camera-up 0,0,1", "needs --position"},
        {"--camera near --fov 20", "do not apply to --camera"},
        {"--turntable -o a.mp4", "video only as .y4m"},
        {"--size 8192x8193 -o a.y4m", "too large for video"},
        {"--fov 180", "less than 180"},
        {"--move-light 0,1,1,1", "counts the lights from 1"},
        {"$(seq -f --move-light=%g,1,1,1 9)", "at most 8"},
        {"--exposure 0", "expected a number, more than 0"},
        {"--eye-separation 0", "expected a distance"},
        {"--clip-plane 0,1,0", "expected a point and a normal"},
        {"--clip-plane 0,1,0,0,0,0", "a normal that is not zero"},
        {"$(seq -f --clip-plane=%g,0,0,1,0,0 7)", "at most 6"},
        {"--stereo anaglyph --view top --projection orthographic", "needs a perspective camera"},
        {"--stereo anaglyph --view top --eye-separation 1e9", "cannot converge"},
        {"--shader absent.so", "absent.so: cannot open"},
        {"--shader wedge.obj", "not a complete shared library"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char command[200];
        (void)snprintf(command, sizeof command, "limn render square.gltf %s", cases[i][0]);
        assert_fails(command, cases[i][1]);
    }
    assert_fails("limn render square.gltf --position 0,0,0", "are the same point");
    assert_fails("limn view", "needs one model or scene");
    assert_fails("limn view square.gltf -o a.png", "unknown option");
}

Test(view_flags, a_manifest_cannot_name_a_shader) {
    test_write_text(
        "m.json", "{\"version\": 1, \"cases\": [{\"input\": \"wedge.obj\", \"flags\": \"--shader a.so\"}]}");
    const outcome result = shell("limn check m.json");
    cr_assert_eq(result.status, 2);
    assert_contains(result.err, "no file may name code to run");
}

// The words stay in `text`, a line each. Padding is cleared too, so that results can be compared as bytes.
static void parse_lines(char *text, render_options *options) {
    char *words[100];
    arguments line = {.words = words};
    for (char *word = strsep(&text, "\n"); word != NULL && word[0] != '\0'; word = strsep(&text, "\n")) {
        words[line.count++] = word;
    }
    memset(options, 0, sizeof *options);
    limn_error error;
    cr_assert(options_parse(FRAME_OPTIONS, &line, options, &error), "%s", error.message);
    cr_assert_eq(line.count, 0);
}

Test(view_flags, every_flag_survives_being_written_and_read_by_a_shell) {
    char given[] =
        "--size=33x7\n--camera=it's $HOME; \"a\" *\n--view=iso\n--position=0.1,-1e-30,6378137.123456789\n"
        "--target=0,0,0.30000000000000004\n--camera-up=0,0,-1\n--fov=33.3333333333\n"
        "--projection=orthographic\n--up=z\n--lighting=both\n--move-light=3,1,2,3\n"
        "--move-light=1,-0.7,0,1e9\n--background=#01fe80\n--tonemap=aces\n--pass=hidden-line\n"
        "--environment=a.hdr\n--exposure=1.5\n"
        "--engine=ray\n--samples=3\n--max-samples=9\n--light-samples=2\n--max-depth=4\n--diffuse-bounces=0\n-"
        "-min-weight=0\n"
        "--occlusion-distance=0.1\n--shadows=off\n--ground=on\n--anisotropy=2\n--filter=bilinear\n--culling="
        "on\n"
        "--shader=my shader.so\n--threads=2\n--confine=.\n--time=0.30000000000000004\n--animation=a walk\n"
        "--stereo=side-by-side\n--eye-separation=0.065\n--convergence=2\n--exact-transparency=on\n"
        "--clip-plane=0,0,0,0,1,0\n--clip-plane=-1,0.1,2,3,0,-1e-9\n"
        "--point-size=3\n--line-width=2\n--scene=1\n--variant=red\n";
    for (const option *known = FRAME_OPTIONS; known->name != NULL; known++) {
        assert_contains(given, known->name);
    }
    render_options before;
    parse_lines(given, &before);
    char command[2000] = "printf '%s\\n'";
    FILE *stream = fmemopen(command, sizeof command, "a");
    options_write(FRAME_OPTIONS, &before, stream);
    cr_assert_eq(fclose(stream), 0);
    char *words = strdup(assert_runs(command));
    render_options after;
    parse_lines(words, &after);

    cr_assert_str_eq(after.frame.camera, before.frame.camera);
    cr_assert_str_eq(after.shader, before.shader);
    cr_assert_str_eq(after.load.confine, before.load.confine);
    cr_assert_str_eq(after.frame.animation, before.frame.animation);
    before.frame.animation = after.frame.animation;
    before.frame.camera = after.frame.camera;
    cr_assert_arr_eq(&after.frame, &before.frame, sizeof after.frame, "%s", command);
    cr_assert_eq(after.context.threads, 2);
    free(words);
}
