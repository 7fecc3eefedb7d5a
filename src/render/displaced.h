// A scene with its displacement maps applied. It is an ordinary scene, so no engine needs to know of them.
#ifndef RENDER_DISPLACED_H
#define RENDER_DISPLACED_H

#include "scene/scene.h"
#include "shading/material.h"

typedef ARRAY(struct recipe) recipe_list;

// All zero is empty.
typedef struct displaced_scene {
    // Shares all with the source, but for its own nodes and list of meshes if anything is displaced. That
    // list ends with the displaced meshes.
    limn_scene scene;
    limn_context *context;
    bool has_own_lists;
    size_t shared_meshes;
    uint64_t triangle_count; // of the others
    recipe_list recipes;     // one for each of those
    arena memory;
} displaced_scene;

static inline bool material_displaces(const limn_material *material) {
    return map_is_set(&material->maps[LIMN_MAP_DISPLACEMENT]) && material->displacement_height != 0;
}

// Counts what is to be made, and fails if that is past a limit. `materials` go by id. The result needs
// freeing also after a failure.
bool displaced_scene_plan(displaced_scene *displaced, limn_context *context, const limn_scene *source,
                          const prepared_material *materials, limn_error *error);
// By now, the materials that displace have their textures.
bool displaced_scene_make(displaced_scene *displaced, const prepared_material *materials, limn_error *error);
void displaced_scene_free(displaced_scene *displaced);

#endif
