// What the parts of the scene file's reader share. A function that gives an id gives 0 after a failure, which
// the JSON reader knows of.
#ifndef FORMATS_SCENE_READER_H
#define FORMATS_SCENE_READER_H

#include "formats/scene/keys.h"
#include "formats/scene/plan.h"

#include <limn/form.h>

struct scene_reader {
    model_file *file;
    json_reader json;
    scene_plan *plan;
    limn_vec3 up;    // the default for cameras and lights
    table materials; // by name: the scene's ids
    table groups;    // by name: parts
};

// What the file itself holds, and so may any group.
typedef struct group_contents {
    const json_t *camera, *cameras, *lights, *objects;
} group_contents;

// The arrays of a mesh that is written out in the file.
typedef struct mesh_arrays {
    float *positions, *normals, *uvs, *colors;
    uint32_t *indices;
    float *morph_positions, *morph_normals; // one morph after another
    double *weights;
    const char **joints; // then NULL
    float *joint_weights;
} mesh_arrays;

// table_slot for a name. Gives NULL after blaming `source`.
uint32_t *reader_slot(scene_reader *reader, table *map, const char *name, const json_t *source);
// plan_add, which blames the part's source.
part_id reader_add_part(scene_reader *reader, const plan_part *part);

// animations.c
typedef struct motion_rules {
    bool aimed;              // a camera or light: only its position and target can have keys
    limn_mat4 to_parent;     // aimed: from the file's space to that of the node's parent
    const limn_vec3 *target; // aimed: what it keeps facing while only its position has keys, or NULL
    size_t morph_count;
} motion_rules;

// Reads the "animate" of the part's source into its channels.
bool motion_read(scene_reader *reader, const motion_rules *rules, plan_part *part);

// atmosphere.c
extern const scene_section ENVIRONMENT_SECTION, FOG_SECTION;
value_reader value_environment; // limn_environment
value_reader value_fog;         // limn_fog

// fixtures.c
part_id camera_read(scene_reader *reader, const json_t *source);
part_id light_read(scene_reader *reader, const json_t *source);

// materials.c
limn_id material_read_named(scene_reader *reader, const char *name, const json_t *source);
value_reader value_material; // limn_id

// textures.c
bool texture_read(scene_reader *reader, const json_t *source, limn_map *map);
// The size of a texture's image, also where a pixel stands in for it.
bool texture_measure(scene_reader *reader, limn_id image, int32_t sides[2]);
value_reader value_texture; // limn_map
value_reader value_image;   // limn_id

// overlays.c
value_reader value_overlays; // limn_render_desc

// objects.c
// Adds `inner`, and gives it to `outer` as its only child.
bool part_wrap(scene_reader *reader, plan_part *outer, const plan_part *inner);
part_id group_read_named(scene_reader *reader, const char *name, const json_t *source);
// Reads the contents as the part's children.
bool group_read_contents(scene_reader *reader, const group_contents *contents, plan_part *part);

// shapes.c
typedef struct shape_measures {
    double radius, top_radius, tube_radius, height;
    limn_vec3 size;
    double sides[2]; // of a rectangle
    limn_vec3 axis;
    limn_vec3 from, to;
} shape_measures;

// Gives the shape its proportions, and the transform that takes it from its one size to these measures.
bool shape_fit(json_reader *json, const json_t *source, shape_measures measures, limn_shape *shape,
               limn_mat4 *transform);

// meshes.c. The fields are those of mesh_arrays.
value_reader value_vertex_vectors, value_vertex_pairs, value_vertex_colors, value_triangles;
value_reader value_morphs, value_weights, value_joints, value_joint_weights;
// Room for the items of a list in the member. NULL after a failure.
void *member_allocate(const member *from, const json_t *list, size_t item_size);
size_t morph_count_of(const json_t *object);
limn_id mesh_add(scene_reader *reader, const json_t *source, const mesh_arrays *arrays);

// forms.c
typedef struct point_list {
    const limn_vec3 *items;
    uint32_t count;
} point_list;

typedef struct number_list {
    const double *items;
    uint32_t count;
} number_list;

typedef struct form_fields {
    limn_form_desc desc;
    limn_basis basis;
    int32_t degree;
    double degrees[2], grid[2];
    point_list points[4], tangents;
    number_list weights, knots[2];
    limn_id height_map; // an image of the scene
} form_fields;

extern const char *const CURVE_BASES[];

value_reader value_points, value_borders; // point_list, and four of them
value_reader value_numbers;               // number_list
value_reader value_patch_indices;         // limn_patches
value_reader value_heights;               // limn_terrain
value_reader value_height_map;            // limn_id
limn_id form_add(scene_reader *reader, const json_t *source, limn_form_type type, const form_fields *fields);

// The curve of an animation's path. Counts `samples` against the file's limit. NULL after a failure.
limn_curve *path_create(scene_reader *reader, const json_t *source, const form_fields *fields,
                        size_t samples);

// models.c
// Finds the file that the member names, and tells the caller's hook.
bool member_locate(const member *from, file_path *found);
value_reader value_model; // part_id

#endif
