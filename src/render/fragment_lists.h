// Transparency in the right order at every sample: an A-buffer (Carpenter 1984). See-through fragments are
// kept in a list for each pixel, sorted by depth, and blended once all are there. The scene is drawn once for
// each sample, so that a fragment covers either all of its pixel or none.
#ifndef RENDER_FRAGMENT_LISTS_H
#define RENDER_FRAGMENT_LISTS_H

#include "render/frame.h"

typedef struct fragment_lists fragment_lists;

// Records the scene's draws in `pass`, with clip space moved by `shift`.
typedef bool scene_painter(void *user, limn_pass *pass, limn_mat4 shift, fragment_lists *lists,
                           limn_error *error);

// Stands in for the pass that `picture` describes.
bool fragment_lists_draw(const frame *current, const limn_pass_desc *picture, scene_painter *paint,
                         void *user, limn_error *error);

// The fragment shader for see-through meshes, whose mesh_uniforms name the lists. It reads the position and
// the primitive, and gives the blender nothing.
void fragment_lists_shader(const void *uniforms, limn_fragment_batch *batch);

#endif
