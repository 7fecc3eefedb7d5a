// Small scenes built through the public API.
#ifndef RENDER_STAGE_H
#define RENDER_STAGE_H

#include "support/pictures.h"

limn_scene *stage_create(limn_context *context);
limn_id stage_node(limn_scene *scene, limn_node_desc node);
limn_id stage_material(limn_scene *scene, limn_material material);
limn_material unlit(limn_rgba color);

// The square from (-1, -1) to (1, 1) that faces +Z, with the image upright on it. `extra` may add attributes.
limn_id stage_square(limn_scene *scene, limn_material material, limn_mat4 transform, limn_mesh_desc extra);
// A unit sphere with normals and UVs.
limn_id stage_ball(limn_scene *scene, limn_material material, limn_mat4 transform);
limn_id stage_shape(limn_scene *scene, limn_shape shape, limn_material material, limn_mat4 transform);
// Scales, then moves.
limn_mat4 placed_at(limn_vec3 position, double scale);
// An image of one pixel.
limn_id stage_texel(limn_scene *scene, const uint8_t rgba[4]);
// An image of seeded noise, blue enough to serve as a normal map too.
limn_id stage_noise(limn_scene *scene, int32_t size);

void stage_camera(limn_scene *scene, limn_camera_desc camera, limn_vec3 eye, limn_vec3 target);
// An orthographic camera at z = 5 that sees the square exactly.
void stage_front_camera(limn_scene *scene);
// `from` is where the light is, or for a directional one where it comes from. It points at the origin.
void stage_light(limn_scene *scene, limn_light_desc light, limn_vec3 from);

// Asserts that the render succeeds.
limn_image *stage_render(const limn_scene *scene, limn_render_desc desc);
// The middle pixel of a 9 x 9 render in linear floats. Destroys the scene.
// Unless `desc` names an engine, asserts that both give the same.
limn_rgba stage_middle(limn_scene *scene, limn_render_desc desc);

#endif
