// The table in docs/limits.md states the real limits. hostile.c has those that are too costly to reach.
#include "formats/images.h"
#include "formats/scene/plan.h"
#include "formats/scene_text.h"
#include "geometry/mesh.h"
#include "image/codecs.h"
#include "support/files.h"

#include <stdio.h>
#include <stdlib.h>

static int64_t stated(const char *what) {
    char start[100];
    (void)snprintf(start, sizeof start, "\n| %s | ", what);
    const char *row = strstr(test_read_text("docs/limits.md"), start);
    cr_assert_not_null(row, "docs/limits.md has no row for %s", what);
    int64_t limit = 0;
    for (const char *c = row + strlen(start); *c != ' '; c++) {
        limit = *c != ',' ? limit * 10 + (*c - '0') : limit;
    }
    return limit;
}

static bool loads(const char *path) {
    limn_scene *scene = limn_scene_load(test_context(), path, NULL, NULL);
    limn_scene_destroy(scene);
    return scene != NULL;
}

Test(limits, are_the_constants_of_the_headers) {
    cr_assert_eq(stated("Triangles of one mesh"), MESH_MAX_TRIANGLES);
    cr_assert_eq(stated("Particles"), LIMN_MAX_PARTICLES);
    cr_assert_eq(stated("Vertices of one form"), LIMN_MAX_FORM_VERTICES);
    cr_assert_eq(stated("Displaced vertices"), LIMN_MAX_DISPLACED_VERTICES);
    cr_assert_eq(stated("Tessellation level"), LIMN_MAX_TESSELLATION);
    cr_assert_eq(stated("Joints of one vertex"), LIMN_MAX_INFLUENCES);
    cr_assert_eq(stated("Threads"), LIMN_MAX_THREADS);
    cr_assert_eq(stated("Depth of brackets"), JSON_PARSER_MAX_DEPTH);
    cr_assert_eq(stated("Animated properties"), PLAN_MAX_CHANNELS);
    cr_assert_eq(stated("Vertices of all forms and paths"), PLAN_MAX_FORM_VERTICES);
}

Test(limits, of_counts_are_reached_and_not_passed) {
    const int64_t side = stated("Pixels a side");
    for (int32_t more = 0; more <= 1; more++) {
        cr_assert_eq(check_decoded_size(side + more, 1, NULL), !more);
        cr_assert_eq(check_decoded_size(side, stated("Pixels of one image that is read") / side + more, NULL),
                     !more);
        cr_assert_eq(tally_check((tally){.nodes = (double)(stated("Nodes") + more)}, NULL), !more);
        cr_assert_eq(
            tally_check((tally){.triangles = (double)(stated("Triangles, lines and points") + more)}, NULL),
            !more);
        cr_assert_eq(
            tally_check((tally){.deformed = (double)(stated("Skinned or morphed vertices") + more)}, NULL),
            !more);
        const model_file file = {.scene =
                                     &(limn_scene){.claimed_pixels = stated("Pixels of all textures") - 1}};
        cr_assert_eq(images_claim(&file, &(limn_image_desc){.width = 1 + more, .height = 1}), !more);
    }
}

Test(limits, of_settings_are_reached_and_not_passed) {
    static const char *const settings[][2] = {{"Pixels a side", "width"},
                                              {"Samples a pixel", "samples"},
                                              {"Samples a light", "light_samples"},
                                              {"Ray depth", "max_depth"},
                                              {"Diffuse bounces", "diffuse_bounces"}};
    for (size_t i = 0; i < 2 * COUNT_OF(settings); i++) {
        const int value = (int)(stated(settings[i / 2][0]) + i % 2);
        cr_assert_eq(loads(write_scene("a.json", "'render': {'%s': %d}", settings[i / 2][1], value)),
                     i % 2 == 0, "%s", settings[i / 2][0]);
    }
}

// A scene whose `list` is `opening` so many times, then `middle`, then `closing` as often.
static bool loads_repeated(const char *list, const char *opening, const char *middle, const char *closing,
                           int64_t count) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    for (int64_t i = 0; i <= 2 * count; i++) {
        (void)fputs(i < count ? opening : i == count ? middle : closing, stream);
    }
    cr_assert_eq(fclose(stream), 0);
    const char *path = write_scene("a.json", "'%s': [%s]", list, text);
    free(text);
    return loads(path);
}

static bool loads_nested_files(int64_t depth) {
    const char *path = write_scene("0.json", "'objects': []");
    for (int32_t i = 1; i <= depth; i++) {
        char name[32];
        (void)snprintf(name, sizeof name, "%d.json", i);
        path = write_scene(name, "'objects': [{'type': 'model', 'file': '%d.json'}]", i - 1);
    }
    return loads(path);
}

Test(limits, of_scene_files_are_reached_and_not_passed) {
    for (int32_t more = 0; more <= 1; more++) {
        cr_assert_eq(loads_repeated("lights", "{'type': 'ambient'},", "", "", stated("Lights") + more),
                     !more);
        cr_assert_eq(loads_repeated("cameras", "{'position': [0, 0, 1]},", "", "", stated("Cameras") + more),
                     !more);
        cr_assert_eq(loads_repeated("objects", "{'objects': [", "", "]}", stated("Depth of objects") + more),
                     !more);
        cr_assert_eq(loads_repeated("objects", "{'type': 'union', 'objects': [", "{'type': 'box'}", "]}",
                                    stated("Depth of objects inside a solid") + more),
                     !more);
        cr_assert_eq(loads_nested_files(stated("Depth of files that place files") + more), !more);
    }
}
