// Shaders: the programmable stages of limn/raster.h, as C functions.
//
// They run on several threads at once, in no fixed order, and not at all for hidden fragments. A shader must
// write all of its outputs, and what it writes for one item must depend on that item and the uniforms alone.
// Every batch is padded with valid items to a multiple of 16, so a shader can work on whole vectors (see
// limn/lanes.h).
#ifndef LIMN_SHADER_H
#define LIMN_SHADER_H

#include <limn/maths.h>

enum {
    LIMN_MAX_ATTRIBUTES = 8,
    LIMN_MAX_VARYINGS = 32, // single floats
    LIMN_MAX_TARGETS = 4,
    LIMN_MAX_PATCH_VERTICES = 32,
    LIMN_MAX_PATCH_VALUES = 16,
    LIMN_MAX_TESSELLATION = 64,
};

// Vertices and fragments in batches: the fast form.

typedef struct limn_vertex_batch {
    int32_t count;
    uint32_t instance;                              // in: the same for the whole batch
    limn_ints index;                                // in: each vertex's place in the buffers
    limn_floats attributes[LIMN_MAX_ATTRIBUTES][4]; // in: the components that the draw declares
    limn_floats position[4];                        // out: clip space
    limn_floats point_size;                  // out: in pixels; the draw's own on entry. Only for points
    limn_floats varyings[LIMN_MAX_VARYINGS]; // out: values to interpolate
} limn_vertex_batch;

// The fragments of a batch belong to one draw, but to any primitives and pixels.
typedef struct limn_fragment_batch {
    int32_t count;
    limn_floats varyings[LIMN_MAX_VARYINGS]; // in: interpolated
    limn_floats ddx[LIMN_MAX_VARYINGS];      // in: the exact change per pixel to the right, and
    limn_floats ddy[LIMN_MAX_VARYINGS];      //     downwards, of the varyings in derivative_mask
    limn_ints front_facing;                  // in: 0 for the back of a triangle, else -1
    limn_floats position[4];                 // in, if reads_position: the pixel's centre, depth, and 1/w
    limn_floats point_coord[2];              // in, for points: from (0, 0) at the top left corner to (1, 1)
    limn_ints primitive;                     // in, if reads_primitive: its number, or its patch's
    limn_floats color[4 * LIMN_MAX_TARGETS]; // out: linear red, green, blue and alpha for each target in turn
    limn_floats depth;                       // out, if writes_depth
    limn_ints discard;                       // out, if discards: zero on entry; set it to drop a fragment
} limn_fragment_batch;

typedef void limn_vertex_shader(const void *uniforms, limn_vertex_batch *batch);
typedef void limn_fragment_shader(const void *uniforms, limn_fragment_batch *batch);

// The same, one at a time: slower, but plain C. The fields mean what they do in the batches.

typedef struct limn_vertex_input {
    uint32_t index, instance;
    float attributes[LIMN_MAX_ATTRIBUTES][4]; // components that the draw lacks are 0, 0, 0, 1
} limn_vertex_input;

typedef struct limn_vertex {
    float position[4];
    float point_size;
    float varyings[LIMN_MAX_VARYINGS];
} limn_vertex;

typedef struct limn_fragment {
    float varyings[LIMN_MAX_VARYINGS], ddx[LIMN_MAX_VARYINGS], ddy[LIMN_MAX_VARYINGS];
    bool front_facing;
    float position[4], point_coord[2];
    uint32_t primitive;
    limn_rgba extra_colors[LIMN_MAX_TARGETS - 1]; // out
    float depth;                                  // out
    bool discard;                                 // out
} limn_fragment;

typedef void limn_plain_vertex_shader(const void *uniforms, const limn_vertex_input *in, limn_vertex *out);
// Returns the colour for the first target.
typedef limn_rgba limn_plain_fragment_shader(const void *uniforms, limn_fragment *fragment);

// Tessellation turns each patch into many small primitives. Levels and coordinates are as in OpenGL.

typedef struct limn_patch {
    uint32_t primitive, instance;
    int32_t vertex_count;
    limn_vertex vertices[LIMN_MAX_PATCH_VERTICES]; // from the vertex shader, in whatever space suits you
    // How many segments each edge gets, and the inside. The outer ones are along u = 0, v = 0, then w = 0 for
    // a triangle, or u = 1 and v = 1 for a quad; isolines take the number of lines, then of their segments.
    // Patches that give an edge the same level split it at the same points. A level of 0 drops the patch.
    float outer[4], inner[2];
    float values[LIMN_MAX_PATCH_VALUES]; // zero, for a control shader to fill
} limn_patch;

// Sets the levels, and may change the vertices and their number.
typedef void limn_control_shader(const void *uniforms, limn_patch *patch);
// Makes a vertex at each point of the domain. attributes[0] holds u, v and, for a triangle, w.
typedef void limn_evaluation_shader(const void *uniforms, const limn_patch *patch, limn_vertex_batch *batch);

typedef enum limn_domain {
    LIMN_DOMAIN_TRIANGLE,
    LIMN_DOMAIN_QUAD,
    LIMN_DOMAIN_ISOLINES,
} limn_domain;

typedef enum limn_spacing {
    LIMN_SPACING_EQUAL,           // the level is rounded up
    LIMN_SPACING_FRACTIONAL_EVEN, // two segments grow as the level does, so that nothing jumps
    LIMN_SPACING_FRACTIONAL_ODD,
} limn_spacing;

typedef struct limn_tessellation {
    limn_control_shader *control;       // default: the levels below apply to every patch
    limn_evaluation_shader *evaluation; // required for patches, and only for them
    limn_domain domain;
    limn_spacing spacing;
    bool clockwise;           // triangles' corners, with u to the right and v up; default: counter-clockwise
    bool points;              // make a point of each vertex, and no triangles or lines
    float outer[4], inner[2]; // each defaults to 1
} limn_tessellation;

// A geometry shader turns each primitive into any number of others.

typedef struct limn_primitive {
    uint32_t primitive, instance;
    int32_t vertex_count; // 1, 2 or 3; with adjacency 4 or 6, in OpenGL's order
    const limn_vertex *vertices[6];
} limn_primitive;

typedef struct limn_primitive_stream limn_primitive_stream;

// Adds a vertex to the strip of triangles or lines being made, or makes a point of it.
LIMN_API void limn_emit_vertex(limn_primitive_stream *out, const limn_vertex *vertex);
// Ends the strip; the next vertex starts a new one.
LIMN_API void limn_end_strip(limn_primitive_stream *out);

typedef void limn_geometry_shader(const void *uniforms, const limn_primitive *in, limn_primitive_stream *out);

typedef enum limn_primitive_type {
    LIMN_PRIMITIVE_TRIANGLE,
    LIMN_PRIMITIVE_LINE,
    LIMN_PRIMITIVE_POINT,
} limn_primitive_type;

// The shaders of a draw. In the masks, bit n stands for varying n.
typedef struct limn_program {
    limn_vertex_shader *vertex;     // this or plain_vertex is required
    limn_fragment_shader *fragment; // without this or plain_fragment, only depth and stencil are drawn
    limn_plain_vertex_shader *plain_vertex;
    limn_plain_fragment_shader *plain_fragment;
    limn_tessellation tessellation;
    limn_geometry_shader *geometry;
    limn_primitive_type geometry_output;

    int32_t varying_count;       // that go from each stage to the next
    uint32_t derivative_mask;    // those whose ddx and ddy the fragment shader reads
    uint32_t centroid_mask;      // those taken at a covered sample when the pixel's centre is not covered
    uint32_t flat_mask;          // those not interpolated, but taken from the primitive's last vertex
    uint32_t noperspective_mask; // those interpolated on the screen rather than in space
    uint32_t clip_distance_mask; // those that cut the primitive away where they are negative

    // What the fragment shader does. Each costs time, so it must say so.
    bool reads_position, reads_primitive, writes_depth, discards;
} limn_program;

// Compute: a function over a grid, on all cores. It may write memory that no other item touches.

typedef struct limn_compute_batch {
    int32_t count;   // exactly: the items past it are copies of the last, and must not be written again
    uint64_t first;  // the first item's number, counting along x, then y, then z; a multiple of LIMN_BATCH
    limn_ints id[3]; // x, y and z in the grid
} limn_compute_batch;

typedef void limn_compute_shader(void *uniforms, const limn_compute_batch *batch);

typedef struct limn_dispatch_desc {
    limn_compute_shader *shader;
    void *uniforms;
    int32_t size[3]; // y and z default to 1
} limn_dispatch_desc;

// Returns when all is done.
LIMN_API bool limn_dispatch(limn_context *context, const limn_dispatch_desc *desc, limn_error *error);

#endif
