#include "formats/scene_text.h"

#include <stdio.h>
#include <stdlib.h>

const char *write_scene(const char *name, const char *format, ...) {
    char *members = NULL;
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    cr_assert_geq(vasprintf(&members, format, arguments), 0);
    va_end(arguments);
    cr_assert_gt(asprintf(&text, "{'version': 1%s%s}", members[0] != '\0' ? ", " : "", members), 0);
    const char *path = write_json(name, text);
    free(members);
    free(text);
    return path;
}

const scene_node *placed_node(const limn_scene *scene, size_t index) {
    for (size_t i = 0;; i++) {
        cr_assert_lt(i, scene->nodes.count, "too few nodes place something");
        const limn_node_desc *desc = &scene->nodes.items[i].desc;
        if ((desc->mesh | desc->shape.type | desc->camera | desc->light) != 0 && index-- == 0) {
            return &scene->nodes.items[i];
        }
    }
}

void expect_point_at(const scene_node *node, limn_vec3 local, limn_vec3 world, int32_t line) {
    const limn_vec3 found = limn_mat4_point(&node->world, local);
    cr_assert_lt(limn_vec3_length(limn_vec3_sub(found, world)), 1e-9, "line %d: is at %g, %g, %g", line,
                 found.x, found.y, found.z);
}

const char *write_full_scene(void) {
    write_png("full.png", (const uint8_t[][4]){{0}}, 1, 1);
    (void)test_write_text("full.obj", OBJ_TRIANGLE "f 1 2 3\n");
    (void)write_scene("inner.json", "'objects': [{'type': 'model', 'file': 'full.obj'}]");
    return write_scene(
        "full.json",
        "'camera': {'name': 'a', 'position': [0, 0, 5]}, 'lights': [{'position': [1, 2, 3]}], // comment\n"
        "'textures': {'t': {'file': 'full.png'}}, 'render': {'camera': 'a', 'samples': 2},"
        "'materials': {'m': {'color_map': 't', 'opacity_map': {'type': 'checker', 'colors': [0, "
        "'#ffffff']}}},"
        "'groups': {'g': {'type': 'union', 'objects': [{'type': 'cone', 'from': [0, 0, 0], 'to': [1, 1, "
        "1]}]}},"
        "'objects': [{'type': 'instance', 'group': 'g', 'material': 'm'}, {'type': 'model', 'file': "
        "'inner.json'},"
        " {'type': 'mesh', 'positions': [[0, 0, 0], [1, 0, 0], [0, 1, 0]], 'triangles': [[0, 1, 2]],"
        "  'colors': [0, 1, 0], 'material': '#102030'}]");
}
