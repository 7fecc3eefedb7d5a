// A scene is data: a tree of nodes that place meshes, cameras and lights.
// The limn_scene_add_* functions copy what they are given, strings too, unless they say otherwise.
#ifndef LIMN_SCENE_H
#define LIMN_SCENE_H

#include <limn/material.h>
#include <limn/settings.h>

typedef struct limn_scene limn_scene;

LIMN_API limn_scene *limn_scene_create(limn_context *context, limn_error *error);
LIMN_API void limn_scene_destroy(limn_scene *scene);

// The scene takes the image over, also when this fails.
LIMN_API limn_id limn_scene_add_image(limn_scene *scene, limn_image *image, limn_error *error);

LIMN_API limn_id limn_scene_add_material(limn_scene *scene, const limn_material *material, limn_error *error);

// Triangles whose corners run counter-clockwise seen from the front. Arrays are packed, one entry a vertex.
typedef struct limn_mesh_desc {
    uint32_t vertex_count;
    uint32_t triangle_count;
    const uint32_t *indices;        // three a triangle; default: the vertices in order
    const float *positions;         // x, y, z; required. Triangles that are not finite go, with a warning
    const float *normals;           // x, y, z; default: each triangle is flat
    const float *tangents;          // x, y, z and handedness, as in glTF; default: derived from the UVs
    const float *uvs[LIMN_UV_SETS]; // u, v
    const float *colors;            // linear r, g, b, a, which multiply the material's colour
} limn_mesh_desc;

LIMN_API limn_id limn_scene_add_mesh(limn_scene *scene, const limn_mesh_desc *desc, limn_error *error);

typedef enum limn_projection {
    LIMN_PERSPECTIVE,
    LIMN_ORTHOGRAPHIC,
} limn_projection;

// Looks down its node's -Z with +Y up. The node's scale is ignored.
typedef struct limn_camera_desc {
    const char *name;
    limn_projection projection;
    double fov_y;  // perspective: the vertical angle of view; default 40 degrees
    double height; // orthographic: how much is seen from bottom to top; required there
    double aspect; // the width over height it was set up for, which shapes the default image size
    double near;   // nothing closer is drawn; default: as close as the scene needs
    double far;    // nothing farther is drawn; default: no limit
} limn_camera_desc;

LIMN_API limn_id limn_scene_add_camera(limn_scene *scene, const limn_camera_desc *desc, limn_error *error);

typedef enum limn_light_type {
    LIMN_LIGHT_POINT,
    LIMN_LIGHT_DIRECTIONAL,
    LIMN_LIGHT_SPOT,
} limn_light_type;

// Shines from its node's origin, down the node's -Z. Units are glTF's: a white matt surface that faces an
// intensity of pi, one unit away, has the value 1.
typedef struct limn_light_desc {
    limn_light_type type;
    limn_rgb intensity; // colour times strength
    float range;        // point and spot: fades to nothing at this distance; default: no limit
    float inner_angle;  // spot: full strength up to this angle from the axis
    float outer_angle;  // spot: dark beyond this angle; default 45 degrees
} limn_light_desc;

LIMN_API limn_id limn_scene_add_light(limn_scene *scene, const limn_light_desc *desc, limn_error *error);

// Any number of nodes may share a mesh, material, camera or light.
typedef struct limn_node_desc {
    const char *name;
    limn_id parent;      // an earlier node; default: the world
    limn_mat4 transform; // affine, from this node's space to its parent's; default: identity
    limn_id mesh;
    limn_id material; // of the mesh; default: light grey, two-sided
    limn_id camera;
    limn_id light;
} limn_node_desc;

LIMN_API limn_id limn_scene_add_node(limn_scene *scene, const limn_node_desc *desc, limn_error *error);

// Settings that apply wherever a render leaves a field at zero.
LIMN_API bool limn_scene_set_defaults(limn_scene *scene, const limn_render_desc *defaults, limn_error *error);

typedef struct limn_scene_info {
    uint64_t triangles, vertices; // a mesh counts once for each node that places it
    uint32_t nodes, meshes, materials, images;
    uint32_t cameras, lights; // those that nodes place
    limn_box bounds;          // of all triangles, in world space
} limn_scene_info;

LIMN_API limn_scene_info limn_scene_describe(const limn_scene *scene);

// Material ids run from 1 to info.materials. Gives NULL for any other.
LIMN_API const limn_material *limn_scene_material(const limn_scene *scene, limn_id material);

// The name of a placed camera, counted from 0: its own, else its node's, else "". NULL past the last.
LIMN_API const char *limn_scene_camera_name(const limn_scene *scene, uint32_t index);

#endif
