// What the parts of the glTF reader share. A file is a set of lists whose items refer to each other by index:
// nodes to meshes, meshes to accessors and materials, accessors to buffer views, and those to buffers.
#ifndef FORMATS_GLTF_READER_H
#define FORMATS_GLTF_READER_H

#include "formats/json.h"
#include "formats/rehearsal.h"

typedef enum gltf_list {
    GLTF_ACCESSORS,
    GLTF_ANIMATIONS,
    GLTF_BUFFERS,
    GLTF_BUFFER_VIEWS,
    GLTF_CAMERAS,
    GLTF_IMAGES,
    GLTF_LIGHTS,
    GLTF_MATERIALS,
    GLTF_MESHES,
    GLTF_NODES,
    GLTF_SAMPLERS,
    GLTF_SCENES,
    GLTF_SKINS,
    GLTF_TEXTURES,
    GLTF_VARIANTS,
    GLTF_LISTS
} gltf_list;

typedef enum primitive_mode {
    MODE_POINTS,
    MODE_LINES,
    MODE_LINE_LOOP,
    MODE_LINE_STRIP,
    MODE_TRIANGLES,
    MODE_STRIP,
    MODE_FAN,
} primitive_mode;

typedef struct gltf_primitive {
    limn_id mesh, material;
} gltf_primitive;

typedef struct gltf_mesh {
    gltf_primitive *primitives; // those with something to draw; NULL until a node uses the mesh
    size_t count;
    uint32_t target_count; // morph targets, which all its primitives have alike
    double *weights;       // of those, at rest
} gltf_mesh;

// What a node has become. A scene node holds one mesh, so each primitive of each instance is one: a part.
typedef struct gltf_node {
    limn_id id;                     // 0 if it is not in the scene
    limn_id first_part, part_count; // their ids follow each other
    uint32_t target_count;
} gltf_node;

typedef struct tree_node tree_node;

typedef struct gltf_reader {
    model_file *file;
    json_reader *json;
    const json_t *lists[GLTF_LISTS];
    bytes binary_chunk;   // of a GLB file
    uint64_t input_size;  // of the file and of the buffers read so far
    uint64_t image_size;  // of the distinct images in buffer views
    uint64_t output_size; // of the meshes, skins and keys made so far

    // What each item of a list has become.
    bytes *buffers;
    limn_id *image_tickets;
    limn_id *materials;
    limn_material *textured; // the materials with their maps, which hold tickets
    gltf_mesh *meshes;
    gltf_node *nodes;
    tree_node *tree_nodes;

    const json_t *scene; // the chosen one, or NULL
    int64_t variant;     // the chosen one, or -1
    limn_id default_material;
    table geometries; // mesh ids, by the accessors that they were made from
} gltf_reader;

// reader.c

// Finds the lists, and makes room for what their items become.
bool gltf_open_lists(gltf_reader *gltf);
size_t gltf_count(const gltf_reader *gltf, gltf_list list);
// NULL for index -1.
const json_t *gltf_item(const gltf_reader *gltf, gltf_list list, int64_t index);
// The index that a member holds, or -1; and the item that it refers to, or NULL.
int64_t gltf_get_index(gltf_reader *gltf, const json_t *object, const char *key, gltf_list list);
const json_t *gltf_get_item(gltf_reader *gltf, const json_t *object, const char *key, gltf_list list);
const json_t *gltf_get_extension(gltf_reader *gltf, const json_t *object, const char *name);
// Three numbers, each `fallback` if the member is absent, times `factor`.
limn_rgb gltf_get_rgb(gltf_reader *gltf, const json_t *object, const char *key, double fallback,
                      double factor);
// As model_warn and model_tolerate, at a value's place.
void gltf_warn(gltf_reader *gltf, const json_t *place, const char *format, ...) PRINTF_LIKE(3);
bool gltf_tolerate(gltf_reader *gltf, const json_t *place, const char *consequence);
// Counts memory that is about to be used, and fails if the file's size does not justify the total.
bool gltf_spend(gltf_reader *gltf, const json_t *place, uint64_t size);
// model_allocate, counted by gltf_spend.
void *gltf_allocate(gltf_reader *gltf, const json_t *place, uint64_t count, size_t size);
// Finds the item that the user names, by its name or else its index. `index` stays if `wanted` is NULL.
bool gltf_choose(gltf_reader *gltf, gltf_list list, const char *noun, const char *wanted, int64_t *index);

// census.c

// Fails if the nodes that are shown would be past a limit.
bool gltf_check_census(gltf_reader *gltf);

// buffers.c

// Decodes a data URI or reads a file. The error names no place.
bool gltf_read_uri(gltf_reader *gltf, const char *uri, bytes *contents);
// The bytes of the buffer view that the object's "bufferView" refers to.
bool gltf_read_view(gltf_reader *gltf, const json_t *object, bytes *contents);

// accessors.c

typedef enum gltf_component {
    GLTF_INT8 = 5120,
    GLTF_UINT8 = 5121,
    GLTF_INT16 = 5122,
    GLTF_UINT16 = 5123,
    GLTF_UINT32 = 5125,
    GLTF_FLOAT = 5126,
} gltf_component;

typedef struct gltf_array {
    const uint8_t *data; // NULL stands for zeros
    size_t stride;
    gltf_component component;
} gltf_array;

// An array of scalars, vectors or matrices that is known to lie within its buffer.
typedef struct gltf_accessor {
    uint32_t count;
    int32_t components;
    bool normalized;
    gltf_array values;
    uint32_t sparse_count; // elements that are replaced
    gltf_array sparse_indices, sparse_values;
} gltf_accessor;

// Opens the accessor that a member refers to, whose elements must have from `fewest` to `most` components.
bool gltf_open_accessor(gltf_reader *gltf, const json_t *object, const char *key, int32_t fewest,
                        int32_t most, gltf_accessor *accessor);
// Writes the components of one element.
void gltf_accessor_floats(const gltf_accessor *accessor, uint32_t element, float *out);
void gltf_accessor_doubles(const gltf_accessor *accessor, uint32_t element, double *out);
bool gltf_component_is_unsigned(gltf_component component);
// For an accessor of unsigned scalars.
uint32_t gltf_accessor_integer(const gltf_accessor *accessor, uint32_t element);

// primitives.c and rigs.c

// Which of a primitive's vertices its mesh has.
typedef struct gltf_vertices {
    uint32_t stored; // in each attribute's accessor
    uint32_t count;
    uint32_t first;   // the mesh takes a run that starts here,
    uint32_t *picked; // or else the ones in this list
} gltf_vertices;

// Where the values of an attribute go.
typedef struct gltf_column {
    float *values;
    size_t stride;        // floats from one vertex to the next
    int32_t fewest, most; // components; a missing one is left as it is
    bool fractions;       // integers count as normalized, whether or not the exporter says so
} gltf_column;

bool gltf_read_column(gltf_reader *gltf, const json_t *attributes, const char *name,
                      const gltf_vertices *vertices, gltf_column column);
// Leaves `id` at 0 where there is nothing to draw.
bool gltf_read_geometry(gltf_reader *gltf, const gltf_mesh *owner, const json_t *primitive, limn_id *id);
bool gltf_needs_rig(const gltf_mesh *owner, const json_t *attributes);
// Gives the mesh `id` its primitive's morph targets and joint weights.
bool gltf_read_rig(gltf_reader *gltf, const gltf_mesh *owner, const json_t *primitive,
                   const gltf_vertices *vertices, limn_id id);

// placement.c

// Adds a node with its fixtures and, unless that is skinned, its mesh. A `bare` one has only its transform.
bool gltf_place_node(gltf_reader *gltf, int64_t index, limn_id parent, bool bare);
// For a node with a skin, once the joints are placed.
bool gltf_place_skinned_mesh(gltf_reader *gltf, int64_t index);

// materials.c, meshes.c, fixtures.c, nodes.c and animations.c

// The materials get their textures last, so that any other fault is found before the images are decoded.
bool gltf_read_materials(gltf_reader *gltf);
bool gltf_add_textures(gltf_reader *gltf);
// The material with this index; for -1, the default one. Gives 0 on failure.
limn_id gltf_material(gltf_reader *gltf, int64_t index);
// Reads a mesh the first time that it is asked for.
const gltf_mesh *gltf_read_mesh(gltf_reader *gltf, int64_t index);
// The "weights" of a mesh or node, in scratch memory: one for each morph target, and 0 where they run out.
double *gltf_read_weights(gltf_reader *gltf, const json_t *object, uint32_t target_count);
// Adds the camera and the light that a node has to the scene, and puts their ids in `desc`.
bool gltf_read_fixtures(gltf_reader *gltf, const json_t *node, limn_node_desc *desc);
// Checks that the nodes form trees, and finds those that the chosen scene shows. It makes nothing.
bool gltf_link_nodes(gltf_reader *gltf);
bool gltf_node_is_shown(const gltf_reader *gltf, int64_t index);
bool gltf_read_nodes(gltf_reader *gltf);
bool gltf_read_animations(gltf_reader *gltf);

#endif
