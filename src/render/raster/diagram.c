// Draws a mesh's triangles as such: counted, or as edges.
#include "render/raster/mesh_draw.h"

#include "base/context.h"

bool pass_is_diagram(limn_render_pass pass) {
    return pass == LIMN_PASS_OVERDRAW || pass_draws_lines(pass);
}

static bool count_layers(mesh_draw *draw, limn_error *error) {
    draw->uniforms.ink = (limn_rgba){1, 0, 0, 0};
    draw->desc.depth.compare = LIMN_COMPARE_ALWAYS;
    draw->desc.blend =
        (limn_blend_state){.enabled = true, .color = {.src = LIMN_FACTOR_ONE, .dst = LIMN_FACTOR_ONE}};
    return mesh_draw_submit(draw, error);
}

// The faces lie a little behind their own edges.
static bool hide_what_is_behind(mesh_draw *draw, limn_error *error) {
    draw->uniforms.ink = draw->view->current->finish.background;
    draw->desc.depth = (limn_depth_state){.offset_slope = -1, .offset_units = -16};
    const bool ok = mesh_draw_submit(draw, error);
    draw->desc.depth = (limn_depth_state){0};
    return ok;
}

bool mesh_draw_diagram(mesh_draw *draw, limn_error *error) {
    const frame *current = draw->view->current;
    draw->desc.program.fragment = KERNEL_FOR(current->prepared->context->isa, mesh_ink_shader);
    draw->desc.program.discards = false;
    if (current->settings.pass == LIMN_PASS_OVERDRAW) {
        return count_layers(draw, error);
    }
    if (current->settings.pass == LIMN_PASS_HIDDEN_LINE) {
        if (!hide_what_is_behind(draw, error)) {
            return false;
        }
    } else if (current->settings.culling != LIMN_SWITCH_ON) {
        draw->desc.cull = LIMN_CULL_NONE;
    }
    const float ink = current->finish.background.g < 0.2F && current->finish.background.a > 0 ? 0.8F : 0;
    draw->uniforms.ink = (limn_rgba){ink, ink, ink, 1};
    draw->desc.polygon_mode = LIMN_POLYGON_LINE;
    return mesh_draw_submit(draw, error);
}
