// The settings that act on a finished picture: stereo and overlays.
#ifndef SCENE_PRESENTATION_H
#define SCENE_PRESENTATION_H

#include "scene/scene.h"

bool presentation_check(const limn_render_desc *desc, limn_error *error);
// Points `desc` at the scene's own copy of its overlays.
bool presentation_keep(limn_scene *scene, limn_render_desc *desc, limn_error *error);

#endif
