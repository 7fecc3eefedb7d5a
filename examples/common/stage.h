// Builds a scene for one frame, and ray traces it. After a step that fails the rest do nothing, so only the
// last needs testing.
#ifndef COMMON_STAGE_H
#define COMMON_STAGE_H

#include "example.h"

typedef struct stage {
    limn_context *context;
    limn_scene *scene; // NULL after a failure
    limn_error *error;
    limn_rgb sky;
    float haze; // the distance at which things have half faded into the sky; default: they never do
    limn_vec3 eye;
} stage;

stage stage_open(limn_context *context, limn_rgb sky, limn_error *error);

limn_id stage_material(stage *self, limn_material material);
limn_id stage_paint(stage *self, limn_rgb color, float roughness);
limn_id stage_node(stage *self, limn_node_desc node);
// A node that is moved from its parent's origin, and turned there about an axis.
limn_id stage_joint(stage *self, limn_id parent, limn_vec3 offset, limn_vec3 axis, double angle);
// A shape that reaches `size` from its centre along each axis.
void stage_part(stage *self, limn_id parent, limn_shape_type type, limn_vec3 centre, limn_vec3 size,
                limn_id material);
void stage_ball(stage *self, limn_id parent, limn_vec3 centre, double radius, limn_id material);
// A smooth surface through side * side points, given row by row. `colors` has an RGBA for each.
void stage_sheet(stage *self, int32_t side, const float *positions, const float *colors);
// A light that shines towards the origin.
void stage_light(stage *self, limn_vec3 from, limn_light_desc light);
// A warm sun, and cool light from all around.
void stage_daylight(stage *self, limn_vec3 sun);

// Each of these two ends the stage.
bool stage_show(stage *self, const example_frame *frame, limn_vec3 eye, limn_vec3 target);
// For checks: a ray that falls from 1 above the point must first hit something at that point.
bool stage_expect_top(stage *self, const char *what, limn_vec3 point, double tolerance);

#endif
