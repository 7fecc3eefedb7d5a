// A scene's contents. The thing with id n is item n - 1 of its array.
#ifndef SCENE_SCENE_H
#define SCENE_SCENE_H

#include "geometry/mesh.h"

#include <limn/scene.h>

enum {
    MAX_CSG_DEPTH = 64
};

// See motion.h.
typedef struct scene_channel scene_channel;
typedef struct mesh_rig mesh_rig;
typedef struct scene_skin scene_skin;
typedef struct limn_emitter_desc scene_emitter;

typedef struct scene_animation {
    const char *name;
    double duration;
} scene_animation;

typedef struct scene_mesh {
    mesh geometry;
    limn_box bounds;
    uint32_t placements;          // by nodes
    const mesh_rig *rig;          // or NULL
    limn_mat4 posed_world;        // of a posed scene's own mesh
    const scene_emitter *emitter; // or NULL. With one, the bounds hold the particles whichever way they face
    uint32_t *back_to_front;      // a posed emitter's indices, in the order for blending
} scene_mesh;

typedef struct scene_node {
    limn_node_desc desc;
    limn_mat4 world;                     // from the node's space to the world's
    int32_t operand_depth;               // how many operations it lies within; 0 if it is no operand
    limn_id first_operand, last_operand; // of its own operation
    limn_id next_operand;                // of its parent's
    limn_id last_child, previous_sibling;
    limn_id last_copy;             // made by an instance
    const scene_channel *channels; // these three may be NULL
    const scene_skin *skeleton;
    const double *weights;
} scene_node;

typedef struct scene_image {
    limn_image *image;
} scene_image;

// Descriptors are stored with their defaults filled in, and no name is NULL.
struct limn_scene {
    limn_context *context;
    arena names; // and all that is stored about motion
    ARRAY(scene_image) images;
    ARRAY(limn_material) materials;
    ARRAY(scene_mesh) meshes;
    ARRAY(limn_camera_desc) cameras;
    ARRAY(limn_light_desc) lights;
    ARRAY(scene_node) nodes; // parents come before their children
    ARRAY(scene_animation) animations;
    uint32_t particle_count; // of all emitters
    uint64_t claimed_pixels; // by the images of its files
    limn_render_desc defaults;
};

// limn_scene_add_mesh without the copy and the checks, for loaders that have made their own: the scene takes
// the arrays over, also when this fails. Indices must be in range and the triangles finite.
limn_id scene_adopt_mesh(limn_scene *scene, mesh *geometry, limn_error *error);
// Checks and copies a mesh that is to be adopted.
bool scene_copy_mesh(const limn_scene *scene, const limn_mesh_desc *desc, mesh *copy, limn_error *error);

// Scales, then rotates counter-clockwise as seen with v pointing down, then offsets.
void map_set_uv_transform(limn_map *map, const double scale[2], double angle, const double offset[2]);

// The scene's own copy of a name; "" for NULL. Gives NULL when memory runs out.
const char *scene_keep_name(limn_scene *scene, const char *name, limn_error *error);

// For 0, that of a node without one.
limn_material scene_material_or_plain(const limn_scene *scene, limn_id id);

// limn_scene_add_node for a pose that is unset or whole, so that a scale of zero is real.
limn_id scene_add_node(limn_scene *scene, const limn_node_desc *desc, limn_error *error);
// The same for a descriptor whose name is the scene's own already.
limn_id scene_add_node_copy(limn_scene *scene, const limn_node_desc *desc, limn_error *error);
// Takes back a node and all later ones, which must lie below it.
void scene_remove_subtree(limn_scene *scene, limn_id top);

// Makes the changes that an instance asks of each of its nodes.
void instance_restyle(const limn_instance_desc *instance, limn_node_desc *node);
// Adds `top` with the instance's name, place and changes.
limn_id instance_add_top(limn_scene *scene, const limn_instance_desc *instance, limn_node_desc top,
                         limn_error *error);

// Whether alpha is a share, rather than ignored or compared with a cutoff.
static inline bool material_blends(const limn_material *material) {
    return material->alpha_mode == LIMN_ALPHA_BLEND || material->alpha_mode == LIMN_ALPHA_ADD;
}

// Whether floats can hold it.
bool transform_is_usable(const limn_mat4 *transform);

// Cameras and animations can be named by their place from 0. Gives UINT32_MAX for any other name.
uint32_t index_from_name(const char *name);

// The node that places the camera with this index, or NULL.
const scene_node *scene_camera_node(const limn_scene *scene, uint32_t index);

// The box around a node's mesh, shape or solid in world space; empty if it has none, or one without end.
// An operand has none of its own.
limn_box scene_node_bounds(const limn_scene *scene, const scene_node *node);

// Whether it is a whole camera; and whether it is that, or shapes a framed view.
bool viewpoint_is_placed(const limn_viewpoint *viewpoint);
bool viewpoint_is_set(const limn_viewpoint *viewpoint);

// The side of the faces in an image that is shaped as a cross; else 0.
int32_t cross_face_size(const limn_image *image);
// Checks its images.
bool environment_check(const limn_scene *scene, const limn_environment *desc, limn_error *error);
bool fog_check(const limn_fog *fog, limn_error *error);
// Checks the numbers of the environment, the fog and the exposure.
bool atmosphere_check(const limn_render_desc *desc, limn_error *error);

// Checks each field's range.
bool settings_check(const limn_render_desc *desc, limn_error *error);
// `desc`, with its zero fields taken from `defaults`.
limn_render_desc settings_merge(limn_render_desc desc, const limn_render_desc *defaults);

#endif
