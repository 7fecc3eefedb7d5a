#include "render/raster/mesh_draw.h"

#include "base/context.h"

bool instance_is_blended(const frame *current, const instance *placed) {
    const limn_material *material = &placed->material->desc;
    return (material_blends(material) || material_transmits(material)) &&
           current->settings.pass == LIMN_PASS_COLOR;
}

bool mesh_draw_begin(mesh_draw *draw, const raster_view *view, const instance *placed, limn_error *error) {
    const frame *current = view->current;
    const limn_render_desc *settings = &current->settings;
    const limn_material *material = &placed->material->desc;
    placed_mesh at;
    if (!view_place(view, placed, &at, &draw->desc, error)) {
        return false;
    }
    draw->view = view;
    draw->geometry = at.geometry;
    draw->uniforms = (mesh_uniforms){
        .current = current,
        .placed = placed,
        .to_clip = at.to_clip,
        .to_world = at.to_world,
        .normals_to_world = limn_mat4_for_normals(&at.to_world),
        .mirrored = at.mirrored,
        .color_only = material->type == LIMN_UNLIT && settings->pass == LIMN_PASS_COLOR &&
                      settings->shaders.surface == NULL && settings->fog.type == LIMN_FOG_DEFAULT,
        .blends = instance_is_blended(current, placed),
        .alpha_cutoff = frame_alpha_cutoff(current, material),
    };
    const limn_isa isa = current->prepared->context->isa;
    draw->desc.program = (limn_program){.vertex = KERNEL_FOR(isa, mesh_vertex_shader),
                                        .fragment = KERNEL_FOR(isa, mesh_fragment_shader),
                                        .discards = draw->uniforms.alpha_cutoff > 0};
    draw->desc.uniforms = &draw->uniforms;
    draw->desc.uniform_size = sizeof draw->uniforms;
    return true;
}

static bool attribute_is_needed(const mesh_uniforms *u, mesh_attribute attribute) {
    const bool for_lighting =
        attribute == MESH_POSITION || attribute == MESH_NORMAL || attribute == MESH_TANGENT;
    return !pass_is_diagram(u->current->settings.pass) &&
           !(for_lighting && u->color_only && !u->placed->material->reads_position) &&
           (material_needs_attribute(u->placed->material, attribute) ||
            (attribute == MESH_NORMAL && u->placed->geometry == NULL)); // a shape has no facets to show
}

void mesh_draw_connect(mesh_draw *draw) {
    mesh_uniforms *u = &draw->uniforms;
    const mesh *geometry = draw->geometry;
    // Normals and tangents that the mesh lacks come from the position's derivatives.
    const bool derives_directions =
        u->placed->material->reads_position || u->placed->material->desc.flat ||
        geometry->attributes[MESH_NORMAL] == NULL ||
        (attribute_is_needed(u, MESH_TANGENT) && geometry->attributes[MESH_TANGENT] == NULL);
    limn_program *program = &draw->desc.program;
    program->reads_primitive = !u->color_only && instance_is_gouraud(u->placed);
    for (mesh_attribute attribute = 0; attribute < MESH_ATTRIBUTES; attribute++) {
        const bool needed = program->fragment != NULL && geometry->attributes[attribute] != NULL &&
                            attribute_is_needed(u, attribute);
        const int32_t components = mesh_components(attribute);
        u->first_varying[attribute] = needed ? program->varying_count : NOT_INTERPOLATED;
        if (needed) {
            draw->desc.attributes[attribute] =
                (limn_attribute){.data = geometry->attributes[attribute], .components = components};
            const uint32_t varyings = ((1U << components) - 1) << program->varying_count;
            const bool derivatives =
                attribute >= MESH_UV0 || (attribute == MESH_POSITION && derives_directions);
            program->derivative_mask |= derivatives ? varyings : 0;
            program->centroid_mask |= varyings;
            program->varying_count += components;
        }
    }
    u->first_clip_distance = program->varying_count;
    program->clip_distance_mask = ((1U << u->current->kept.count) - 1) << program->varying_count;
    program->varying_count += u->current->kept.count;
}

bool mesh_draw_submit(const mesh_draw *draw, limn_error *error) {
    return limn_pass_draw(draw->view->pass, &draw->desc, error);
}
