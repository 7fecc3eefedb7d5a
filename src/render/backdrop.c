#include "render/backdrop.h"

#include "base/context.h"
#include "base/vector.h"

bool backdrop_draw(const frame *current, limn_pass *pass, const limn_mat4 *to_clip, limn_error *error) {
    if (!current->lights.surroundings.shows_map) {
        return true;
    }
    static const float corners[] = {-1, -1, 3, -1, -1, 3}; // one triangle over the whole frame
    const limn_render_desc *settings = &current->settings;
    const limn_isa isa = current->prepared->context->isa;
    const limn_mat4 rows = limn_mat4_transpose(*to_clip);
    const backdrop_uniforms uniforms = {current->lights.surroundings.map, mat4_column(&rows, 0),
                                        mat4_column(&rows, 1), mat4_column(&rows, 3)};
    const limn_draw_desc draw = {
        .program = {.vertex = KERNEL_FOR(isa, backdrop_vertex_shader),
                    .fragment = KERNEL_FOR(isa, backdrop_fragment_shader),
                    .varying_count = 3},
        .uniforms = &uniforms,
        .uniform_size = sizeof uniforms,
        .attributes = {{.data = corners, .components = 2}},
        .vertex_count = 3,
        .topology = LIMN_TRIANGLES,
        .viewport = {-settings->region.x, -settings->region.y, settings->width, settings->height},
        .cull = LIMN_CULL_NONE,
        .depth = {.compare = LIMN_COMPARE_ALWAYS, .read_only = true},
    };
    return limn_pass_draw(pass, &draw, error);
}
