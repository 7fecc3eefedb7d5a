#include "support/assimp.h"

#include "scene/posed.h"

#include <criterion/logging.h>

void require_assimp(void) {
    limn_error error;
    limn_scene *scene =
        limn_scene_load(test_context(), test_write_text("probe.off", OFF_TRIANGLE), NULL, &error);
    if (scene == NULL) {
        assert_contains(error.message, "libassimp-dev");
        skip_test("Assimp is absent");
    }
    limn_scene_destroy(scene);
}

size_t posed_vertices(const limn_scene *scene, const char *animation, double time, limn_vec3 *out,
                      size_t most) {
    posed_scene posed;
    limn_error error;
    cr_assert(posed_scene_init(&posed, test_context(), scene, &error) &&
                  posed_scene_select(&posed, animation, &error),
              "%s", error.message);
    posed_scene_set_time(&posed, time);
    size_t count = 0;
    for (size_t i = 0; i < posed.still.nodes.count; i++) {
        const scene_node *node = &posed.still.nodes.items[i];
        const mesh *placed =
            node->desc.mesh != 0 ? &posed.still.meshes.items[node->desc.mesh - 1].geometry : NULL;
        for (size_t k = 0; placed != NULL && k < placed->vertex_count; k++) {
            cr_assert_lt(count, most);
            out[count++] =
                limn_mat4_point(&node->world, limn_vec3_load(placed->attributes[MESH_POSITION] + 3 * k));
        }
    }
    posed_scene_free(&posed);
    return count;
}
