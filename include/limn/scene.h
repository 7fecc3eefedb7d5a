// A scene is data: a tree of nodes that place meshes, shapes, cameras and lights.
// The limn_scene_add_* functions copy what they are given, strings too, unless they say otherwise.
#ifndef LIMN_SCENE_H
#define LIMN_SCENE_H

#include <limn/material.h>
#include <limn/settings.h>
#include <limn/shape.h>

typedef struct limn_scene limn_scene;

LIMN_API limn_scene *limn_scene_create(limn_context *context, limn_error *error);
LIMN_API void limn_scene_destroy(limn_scene *scene);

// The scene takes the image over, also when this fails.
LIMN_API limn_id limn_scene_add_image(limn_scene *scene, limn_image *image, limn_error *error);

LIMN_API limn_id limn_scene_add_material(limn_scene *scene, const limn_material *material, limn_error *error);

// Triangles whose corners run counter-clockwise seen from the front. Arrays are packed, one entry a vertex.
typedef struct limn_mesh_desc {
    uint32_t vertex_count;
    uint32_t triangle_count;        // default, without indices, lines or points: a third of vertex_count
    const uint32_t *indices;        // three a triangle; default: the vertices in order
    const float *positions;         // x, y, z; required. Triangles that are not finite go, with a warning
    const float *normals;           // x, y, z; default: each triangle is flat
    const float *tangents;          // x, y, z and handedness, as in glTF; default: derived from the UVs
    const float *uvs[LIMN_UV_SETS]; // u, v
    const float *colors;            // linear r, g, b, a, which multiply the material's colour
    // Instead of triangles, with two indices or one each. They have a width in pixels, cast no shadows, and
    // are lit only if they have normals.
    uint32_t line_count, point_count;
} limn_mesh_desc;

LIMN_API limn_id limn_scene_add_mesh(limn_scene *scene, const limn_mesh_desc *desc, limn_error *error);

// Looks down its node's -Z with +Y up. The node's scale is ignored.
typedef struct limn_camera_desc {
    const char *name;
    limn_projection projection;
    double fov;               // perspective: the vertical angle of view; default 40 degrees
    double height;            // orthographic: how much is seen from bottom to top; required there
    double aspect;            // the width over height it was set up for, which shapes the default image size
    double near;              // nothing closer is drawn; default: as close as the scene needs
    double far;               // nothing farther is drawn; default: no limit
    double aperture;          // the lens's diameter, for depth of field in the ray engine; default: a pinhole
    double focus_distance;    // along the view direction; required with an aperture
    bool fov_between_centers; // fov spans the centres of the outer rows of pixels, as in NFF
} limn_camera_desc;

LIMN_API limn_id limn_scene_add_camera(limn_scene *scene, const limn_camera_desc *desc, limn_error *error);

typedef enum limn_light_type {
    LIMN_LIGHT_POINT,
    LIMN_LIGHT_DIRECTIONAL,
    LIMN_LIGHT_SPOT,
    LIMN_LIGHT_AREA,    // a rectangle in the node's XY plane that shines from its -Z side, by the cosine law
    LIMN_LIGHT_AMBIENT, // the same from every direction: a white matt surface takes on its intensity
} limn_light_type;

// Shines from its node's origin, down the node's -Z. Units are glTF's: a white matt surface that faces an
// intensity of pi, one unit away, has the value 1.
typedef struct limn_light_desc {
    limn_light_type type;
    limn_rgb intensity; // colour times strength; zero is dark
    float range;        // point, spot and area: fades to nothing at this distance; default: no limit
    float inner_angle;  // spot: full strength up to this angle from the axis
    float outer_angle;  // spot: dark beyond this angle; default 45 degrees
    bool no_falloff;    // point, spot and area: as strong at any distance as one unit away
    bool no_shadows;
    // A light with a size casts soft shadows in the ray engine. The node's scale applies.
    float radius;        // point and spot: of the bulb; directional: of its disc in the sky, as an angle
    float width, height; // area; default 1
} limn_light_desc;

LIMN_API limn_id limn_scene_add_light(limn_scene *scene, const limn_light_desc *desc, limn_error *error);

// A transform in the parts that an animation can change one by one: scale, then rotation, then translation.
typedef struct limn_pose {
    limn_vec3 translation;
    limn_quat rotation; // default: none
    limn_vec3 scale;    // default, if all three are zero: 1
} limn_pose;

// Any number of nodes may share a mesh, material, camera or light.
typedef struct limn_node_desc {
    const char *name;
    limn_id parent;      // an earlier node; default: the world
    limn_mat4 transform; // affine, from this node's space to its parent's; default: identity
    limn_pose pose;      // instead of the transform, unless it is all zero
    limn_id mesh;
    limn_shape shape; // instead of a mesh
    // Makes one solid of the shapes below this node, which only the ray engine draws. Each child is an
    // operand; one that is neither shape nor operation stands for the union of its own children.
    limn_csg operation;
    limn_id material; // of the mesh or shape; default: light grey, two-sided
    limn_id camera;
    limn_id light;
} limn_node_desc;

LIMN_API limn_id limn_scene_add_node(limn_scene *scene, const limn_node_desc *desc, limn_error *error);

// Where a copy of some nodes goes, and how it differs.
typedef struct limn_instance_desc {
    const char *name; // these three are those of the copy's top node
    limn_id parent;
    limn_mat4 transform;
    limn_id material; // of every mesh and shape; default: each keeps its own
    bool no_cameras, no_lights;
    // The copy follows only the animations of this name; default: all that the original does.
    const char *animation;
} limn_instance_desc;

// Copies a node and all that is below it so far, and gives the copy's top node. Meshes are shared, not
// copied.
LIMN_API limn_id limn_scene_add_instance(limn_scene *scene, limn_id node, const limn_instance_desc *desc,
                                         limn_error *error);

// Settings that apply wherever a render leaves a field at zero. A field that is zero here keeps what the
// scene had, as from its file. NULL clears them all.
LIMN_API bool limn_scene_set_defaults(limn_scene *scene, const limn_render_desc *defaults, limn_error *error);

typedef struct limn_scene_info {
    uint64_t triangles, vertices; // a mesh counts once for each node that places it
    uint64_t lines, points;
    uint32_t nodes, meshes, materials, images, animations;
    uint32_t shapes, cameras, lights; // those that nodes place
    limn_box bounds; // of all meshes and shapes but endless planes, in world space, before any motion
} limn_scene_info;

LIMN_API limn_scene_info limn_scene_describe(const limn_scene *scene);

// Material ids run from 1 to info.materials. Gives NULL for any other.
LIMN_API const limn_material *limn_scene_material(const limn_scene *scene, limn_id material);

// The name of a placed camera, counted from 0: its own, else its node's, else "". NULL past the last.
LIMN_API const char *limn_scene_camera_name(const limn_scene *scene, uint32_t index);

#endif
