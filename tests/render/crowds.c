// Very many instances of one mesh.
#include "render/stage.h"

#include <stdlib.h>

enum {
    SIDE = 317,
    TRIANGLES = 100000
};

// Anything that visited each instance's mesh would have ten thousand million triangles to go through.
Test(crowds, only_the_instance_in_view_is_drawn_of_a_hundred_thousand) {
    limn_scene *scene = stage_create(test_context());
    uint32_t *indices = calloc(TRIANGLES, 3 * sizeof *indices); // all but the first have no area
    cr_assert_not_null(indices);
    indices[1] = 1;
    indices[2] = 2;
    const limn_mesh_desc desc = {.vertex_count = 3,
                                 .triangle_count = TRIANGLES,
                                 .indices = indices,
                                 .positions = (float[]){-1, -1, 0, 1, -1, 0, 0, 1, 0}};
    const limn_id mesh = limn_scene_add_mesh(scene, &desc, NULL);
    free(indices);
    const limn_id material = stage_material(scene, unlit((limn_rgba){0, 1, 0, 1}));
    const limn_mat4 turn = limn_mat4_rotation((limn_vec3){0, 0, 1}, 0.5);
    for (int32_t row = 0; row < SIDE; row++) {
        for (int32_t column = 0; column < SIDE; column++) {
            const limn_mat4 place = limn_mat4_translation((limn_vec3){column * 10, row * 10, 0});
            stage_node(scene, (limn_node_desc){.mesh = mesh,
                                               .material = material,
                                               .transform = limn_mat4_multiply(place, turn)});
        }
    }
    stage_front_camera(scene);
    limn_renderer *renderer = limn_renderer_create(test_context(), scene, NULL);
    const limn_image *image =
        limn_renderer_draw(renderer, &(limn_render_desc){.width = 9, .height = 9}, NULL);
    cr_assert_not_null(image);
    cr_assert_eq(((const uint8_t *)test_pixel(image, 4, 4))[1], 255);
    cr_assert_eq(limn_renderer_stats(renderer).raster.primitives, TRIANGLES);
    limn_renderer_destroy(renderer);
    limn_scene_destroy(scene);
}
