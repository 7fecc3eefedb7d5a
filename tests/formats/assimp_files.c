// Which files reach Assimp, what it may open, and what becomes of damaged ones.
#include "formats/loading.h"
#include "support/assimp.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

TestSuite(assimp_files, .init = require_assimp);

static const char MD5_MESH[] =
    "MD5Version 10\ncommandline \"\"\n\nnumJoints 1\nnumMeshes 1\n\n"
    "joints {\n\t\"root\" -1 ( 0 0 0 ) ( 0 0 0 )\n}\n\n"
    "mesh {\n\tnumverts 3\n\tvert 0 ( 0 0 ) 0 1\n\tvert 1 ( 1 0 ) 1 1\n\tvert 2 ( 0 1 ) 2 1\n"
    "\tnumtris 1\n\ttri 0 0 1 2\n\tnumweights 3\n"
    "\tweight 0 0 1 ( 0 0 0 )\n\tweight 1 0 1 ( 1 0 0 )\n\tweight 2 0 1 ( 0 0 1 )\n}\n";
static const char MD5_ANIMATION[] =
    "MD5Version 10\ncommandline \"\"\n\nnumFrames 2\nnumJoints 1\nframeRate 2\nnumAnimatedComponents 1\n\n"
    "hierarchy {\n\t\"root\" -1 1 0\n}\n\nbaseframe {\n\t( 0 0 0 ) ( 0 0 0 )\n}\n\n"
    "frame 0 {\n\t0\n}\n\nframe 1 {\n\t8\n}\n";

// Two triangles that meet at a right angle.
#define AMF_VERTEX(x, y, z)                                                                                  \
    "<vertex><coordinates><x>" #x "</x><y>" #y "</y><z>" #z "</z></coordinates></vertex>"
#define AMF_TRIANGLE(a, b, c) "<triangle><v1>" #a "</v1><v2>" #b "</v2><v3>" #c "</v3></triangle>"
#define AMF_VERTICES AMF_VERTEX(0, 0, 0) AMF_VERTEX(1, 0, 0) AMF_VERTEX(0, 1, 0) AMF_VERTEX(0, 0, 1)
static const char AMF_CORNER[] =
    "<?xml version='1.0'?>\n<amf><object id='0'><mesh><vertices>" AMF_VERTICES
    "</vertices><volume>" AMF_TRIANGLE(0, 1, 2) AMF_TRIANGLE(0, 3, 1) "</volume></mesh></object></amf>";

Test(assimp_files, content_counts_for_more_than_the_name) {
    const char *const names[] = {"a.off", "b.OFF", "no extension", "wrong.fbx", "notes.txt"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        cr_expect_eq(limn_scene_describe(load_text(names[i], OFF_TRIANGLE)).triangles, 1, "%s", names[i]);
    }
    cr_assert_not_null(freopen(test_write_text("piped", MD5_MESH), "r", stdin));
    cr_assert_eq(limn_scene_describe(load_path("-", NULL)).triangles, 1);
    cr_assert_str_empty(test_warnings());
}

Test(assimp_files, text_may_have_a_mark_and_any_line_ends) {
    const limn_scene *scene =
        load_text("marked", "\xEF\xBB\xBFOFF\r4 1 0\r0 0 0\r2 0 0\r2 1 0\r0 1 0\r4 0 1 2 3");
    cr_assert_eq(limn_scene_describe(scene).triangles, 2);
    assert_near(limn_scene_describe(scene).bounds.max.x, 2, 0);
}

Test(assimp_files, vertex_colours_are_srgb_and_not_dimmed) {
    const limn_scene *scene =
        load_text("a.off", "COFF\n3 1 0\n0 0 0 255 128 0 255\n1 0 0 0 0 0 255\n0 1 0 0 0 0 255\n3 0 1 2\n");
    expect_floats(corner_of(scene, MESH_COLOR, 0), 1, 0.2158605, 0, 1);
    assert_near(limn_scene_material(scene, 1)->color.r, 1, 0);
}

Test(assimp_files, colours_that_amf_lacks_are_not_black) {
    const limn_scene *scene = load_text("a.amf", AMF_CORNER);
    cr_assert_null(scene->meshes.items[0].geometry.attributes[MESH_COLOR]);
    cr_assert_gt(limn_scene_material(scene, 1)->color.r, 0.5);
}

Test(assimp_files, a_sharp_edge_stays_sharp_where_triangles_share_its_vertices) {
    const char *const files[][2] = {{"a.amf", AMF_CORNER},
                                    {"a.off", "OFF\n4 2 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 1 2\n3 0 3 1\n"}};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const limn_scene *scene = load_text(files[i][0], files[i][1]);
        for (uint32_t corner = 0; corner < 6; corner++) {
            expect_floats(corner_of(scene, MESH_NORMAL, corner), 0, corner >= 3, corner < 3);
        }
    }
}

static void note_file(void *user, const char *path) {
    (void)snprintf(user, 1000, "%s", path);
}

Test(assimp_files, a_companion_file_is_found_and_reported) {
    char used[1000] = "";
    (void)test_write_text("WALK.md5anim", MD5_ANIMATION);
    const limn_scene *scene = load_path(test_write_text("walk.md5mesh", MD5_MESH),
                                        &(limn_load_desc){.uses_file = note_file, .uses_file_user = used});
    assert_contains(used, "/WALK.md5anim");
    limn_vec3 before[3];
    limn_vec3 after[3];
    cr_assert_eq(posed_vertices(scene, NULL, 0, before, 3), 3);
    cr_assert_eq(posed_vertices(scene, NULL, 0.25, after, 3), 3);
    assert_near(after[0].x - before[0].x, 4, 1e-5);
}

Test(assimp_files, a_companion_outside_the_confines_is_not_read) {
    const char *model = test_write_text("inside/walk.md5mesh", MD5_MESH);
    cr_assert_eq(symlink(test_write_text("outside.md5anim", MD5_ANIMATION), test_path("inside/walk.md5anim")),
                 0);
    cr_assert_eq(load_path(model, NULL)->animations.count, 1);
    cr_assert_eq(load_path(model, &(limn_load_desc){.confine = test_path("inside")})->animations.count, 0);
}

Test(assimp_files, a_companion_that_is_a_pipe_is_not_waited_for, .timeout = 60) {
    cr_assert_eq(mkfifo(test_path("walk.md5anim"), 0600), 0);
    cr_assert_eq(load_text("walk.md5mesh", MD5_MESH)->animations.count, 0);
}

Test(assimp_files, damage_gives_an_error_and_leaves_no_process) {
    expect_load_error(test_write_text("words.fbx", "this is no model at all\n"), "Assimp");
    expect_load_error(test_write_text("huge.off", "OFF\n2000000000 1 0\n0 0 0\n"), "Assimp");
    // A corner far outside the vertices.
    char damaged[sizeof MD5_MESH + 20];
    const char *corner = strstr(MD5_MESH, "2\n\tnumweights");
    (void)snprintf(damaged, sizeof damaged, "%.*s99999999%s", (int)(corner - MD5_MESH), MD5_MESH, corner + 1);
    expect_load_error(test_write_text("wild.md5mesh", damaged), "Assimp");
    cr_assert(waitpid(-1, NULL, WNOHANG) < 0 && errno == ECHILD);
}

// The child waits here for its companion file. Rather than use up its time, it gets the signal that would
// follow.
static void run_out_of_time(void *user, const char *path) {
    (void)path;
    char children[32] = "";
    const int list = open("/proc/thread-self/children", O_RDONLY | O_CLOEXEC);
    const bool listed = read(list, children, sizeof children - 1) > 0;
    (void)close(list);
    const pid_t child = (pid_t)strtol(children, NULL, 10);
    if (listed && child > 0 && prlimit(child, RLIMIT_CPU, NULL, user) == 0) {
        cr_assert_eq(kill(child, SIGXCPU), 0);
    }
}

Test(assimp_files, the_child_has_a_time_limit) {
    (void)signal(SIGXCPU, SIG_IGN); // which the child must not inherit
    (void)test_write_text("walk.md5anim", MD5_ANIMATION);
    struct rlimit seconds = {0};
    limn_error error;
    limn_scene *scene =
        limn_scene_load(test_context(), test_write_text("walk.md5mesh", MD5_MESH),
                        &(limn_load_desc){.uses_file = run_out_of_time, .uses_file_user = &seconds}, &error);
    limn_scene_destroy(scene);
    if (seconds.rlim_max == 0) {
        skip_test("this kernel does not list a thread's children");
    }
    cr_assert_eq(seconds.rlim_cur, 10);
    cr_assert(scene == NULL && error.status == LIMN_ERROR_LIMIT);
    assert_contains(error.message, "did not finish reading it in time");
}

Test(assimp_files, memory_may_run_out) {
    (void)test_write_text("walk.md5anim", MD5_ANIMATION);
    expect_safe_shortage(test_write_text("walk.md5mesh", MD5_MESH));
}
