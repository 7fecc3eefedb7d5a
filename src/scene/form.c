// Checks a form, measures it, and hands it to its maker.
#include "scene/form.h"

#include "base/numbers.h"
#include "geometry/form.h"
#include "scene/scene.h"

#include <float.h>
#include <math.h>

static double diagonal_of(const limn_vec3 *points, uint32_t count) {
    limn_box box = {points[0], points[0]};
    for (const limn_vec3 *p = points; p < points + count; p++) {
        box.min = (limn_vec3){MIN(box.min.x, p->x), MIN(box.min.y, p->y), MIN(box.min.z, p->z)};
        box.max = (limn_vec3){MAX(box.max.x, p->x), MAX(box.max.y, p->y), MAX(box.max.z, p->z)};
    }
    return point_distance(box.min, box.max);
}

static bool make_from_curves(form_builder *builder, const limn_form_desc *desc, limn_curve *curves[4]) {
    double diagonal = 0;
    for (int32_t i = 0; i < (desc->type == LIMN_FORM_COONS ? 4 : 1); i++) {
        curves[i] = limn_curve_create(builder->context, &desc->curves[i], builder->error);
        if (curves[i] == NULL) {
            return false;
        }
        diagonal = fmax(diagonal, diagonal_of(curves[i]->points, curves[i]->basis.count));
        if (desc->type == LIMN_FORM_LATHE) {
            diagonal = fmax(diagonal, 2 * fabs(curves[i]->points[0].x));
        }
    }
    builder_fit(builder, diagonal + 2 * desc->radius);
    switch (desc->type) {
    case LIMN_FORM_COONS:
        return form_make_coons(builder, curves);
    case LIMN_FORM_LATHE:
        return form_make_lathe(builder, curves[0]);
    case LIMN_FORM_EXTRUSION:
        return form_make_extrusion(builder, curves[0], desc->depth > 0 ? desc->depth : 1, desc->open);
    default:
        return desc->radius > 0 ? form_make_tube(builder, curves[0], desc->radius, desc->open)
                                : form_make_lines(builder, curves[0]);
    }
}

static bool make_patches(form_builder *builder, const limn_patches *patches) {
    if (!check_range("the number of points", patches->point_count, 1, UINT32_MAX, builder->error) ||
        !control_points_check(patches->points, patches->weights, patches->point_count, builder->error)) {
        return false;
    }
    builder_fit(builder, diagonal_of(patches->points, patches->point_count));
    return form_make_patches(builder, patches);
}

static bool make_superellipsoid(form_builder *builder, const double given[2]) {
    double exponents[2];
    for (int32_t i = 0; i < 2; i++) {
        exponents[i] = given[i] != 0 ? given[i] : 1;
        if (!(exponents[i] >= 0.05 && exponents[i] <= 4)) {
            return fail(builder->error, LIMN_ERROR_ARGUMENT, "the exponents must be from 0.05 to 4");
        }
    }
    builder_fit(builder, 2 * sqrt(3));
    return form_make_superellipsoid(builder, exponents);
}

static bool make_form(form_builder *builder, const limn_form_desc *desc) {
    if (!(desc->tolerance >= 0 && desc->radius >= 0 && desc->depth >= 0 &&
          desc->tolerance + desc->radius + desc->depth <= FLT_MAX)) {
        return fail(builder->error, LIMN_ERROR_ARGUMENT,
                    "tolerance, radius and depth must be finite, and not negative");
    }
    switch (desc->type) {
    case LIMN_FORM_PATCH:
        return make_patches(builder, &desc->patches);
    case LIMN_FORM_SUPERELLIPSOID:
        return make_superellipsoid(builder, desc->exponents);
    case LIMN_FORM_POLYHEDRON:
        return form_make_polyhedron(builder, desc->faces);
    case LIMN_FORM_TERRAIN:
        return form_make_terrain(builder, &desc->terrain);
    default:
        break;
    }
    limn_curve *curves[4] = {0};
    const bool ok =
        check_range("form type", desc->type, LIMN_FORM_CURVE, LIMN_FORM_TERRAIN, builder->error) &&
        make_from_curves(builder, desc, curves);
    for (size_t i = 0; i < COUNT_OF(curves); i++) {
        limn_curve_destroy(curves[i]);
    }
    return ok;
}

static limn_id add_built(limn_scene *scene, const form_builder *built) {
    if (built->indices.count == 0) {
        return fail(built->error, LIMN_ERROR_ARGUMENT, "the form has no area");
    }
    limn_mesh_desc desc = {.vertex_count = builder_vertex_count(built),
                           .indices = built->indices.items,
                           .positions = built->positions.items};
    if (built->of_lines) {
        desc.line_count = (uint32_t)(built->indices.count / 2);
    } else {
        desc.triangle_count = (uint32_t)(built->indices.count / 3);
        desc.normals = built->normals.items;
        desc.uvs[0] = built->uvs.items;
    }
    return limn_scene_add_mesh(scene, &desc, built->error);
}

bool form_estimate_vertices(limn_context *context, const limn_form_desc *desc, uint64_t *estimate,
                            limn_error *error) {
    form_builder builder = {
        .context = context, .error = error, .tolerance = desc->tolerance, .only_counts = true};
    const bool ok = make_form(&builder, desc);
    *estimate = builder.counted + builder_vertex_count(&builder);
    builder_free(&builder);
    return ok;
}

// The estimate comes first, so that a form that is too fine is refused at once.
limn_id limn_scene_add_form(limn_scene *scene, const limn_form_desc *desc, limn_error *error) {
    if (!check_given("desc", desc, error) ||
        !form_estimate_vertices(scene->context, desc, &(uint64_t){0}, error)) {
        return 0;
    }
    form_builder builder = {.context = scene->context, .error = error, .tolerance = desc->tolerance};
    const limn_id id = make_form(&builder, desc) ? add_built(scene, &builder) : 0;
    builder_free(&builder);
    return id;
}
