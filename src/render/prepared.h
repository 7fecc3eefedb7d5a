// A scene made ready to draw: all the work that does not depend on the camera.
#ifndef RENDER_PREPARED_H
#define RENDER_PREPARED_H

#include "render/displaced.h"
#include "scene/posed.h"
#include "shading/material.h"

// A node that has something to draw.
typedef struct instance {
    const scene_node *node;
    const mesh *geometry; // NULL for a shape
    const prepared_material *material;
    limn_box bounds; // in world space; empty for a plane or an operand of CSG
} instance;

static inline bool instance_is_gouraud(const instance *placed) {
    return placed->material->desc.gouraud && placed->geometry != NULL && !mesh_has_marks(placed->geometry);
}

// One image can be needed both as colour and as data.
typedef struct image_textures {
    limn_texture *color, *data;
} image_textures;

typedef struct prepared_scene {
    limn_context *context;
    displaced_scene displaced;
    posed_scene posed;
    const limn_scene *scene;  // the posed one
    uint64_t bounded_pose;    // the pose that the boxes are of
    limn_box rest_bounds;     // before any was asked for
    image_textures *textures; // for each of the scene's images; made if an instance needs them
    // By id, with the default material at 0. Then all of them again, unlit, for marks that have no normals.
    prepared_material *materials;
    ARRAY(instance) instances;
    limn_box bounds;
    uint64_t triangles; // lines and points count as one each
    size_t mark_instances;
    float widest_outline;
    bool has_lights, has_planes, has_creases;
    const scene_node *first_operation; // NULL without CSG
    bool physically_based;             // some instance's material is metallic-roughness
} prepared_scene;

// `prepared` starts as zero, and needs freeing also after a failure.
bool prepared_scene_init(prepared_scene *prepared, limn_context *context, const limn_scene *scene,
                         limn_error *error);
void prepared_scene_free(prepared_scene *prepared);
void prepared_scene_apply_settings(prepared_scene *prepared, const limn_render_desc *settings);

// Poses the scene as the settings say.
bool prepared_scene_set_time(prepared_scene *prepared, const limn_render_desc *settings, limn_error *error);

#endif
