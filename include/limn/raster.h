// The rasterizer: a GPU pipeline whose shaders are C functions. It needs no scene.
//
//     limn_pass *pass = limn_pass_begin(context, &(limn_pass_desc){.color = image}, &error);
//     limn_pass_draw(pass, &draw, &error);   // any number of times
//     limn_pass_end(pass, &error);           // does the work, on all cores
//
// Clip space is -w <= x, y <= w and 0 <= z <= w, with +y towards the top of the image. The projections in
// limn/maths.h and the default depth test take greater depth to be nearer.
//
// Shaders run on several threads at once, in no fixed order, and not at all for hidden fragments. What they
// write for one item must depend on that item and the uniforms alone. Every batch is padded with valid items
// to a multiple of 16, so a shader can work on whole vectors (see limn/lanes.h).
#ifndef LIMN_RASTER_H
#define LIMN_RASTER_H

#include <limn/image.h>

enum {
    LIMN_MAX_ATTRIBUTES = 8,
    LIMN_MAX_VARYINGS = 32, // single floats
    LIMN_MAX_SAMPLES = 8,
};

typedef struct limn_vertex_batch {
    int32_t count;
    limn_ints index;                                // in: each vertex's place in the buffers
    limn_floats attributes[LIMN_MAX_ATTRIBUTES][4]; // in: the components that the draw declares
    limn_floats position[4];                        // out: clip space
    limn_floats varyings[LIMN_MAX_VARYINGS];        // out: values to interpolate
} limn_vertex_batch;

// The fragments of a batch belong to one draw, but to any triangles and pixels.
typedef struct limn_fragment_batch {
    int32_t count;
    limn_floats varyings[LIMN_MAX_VARYINGS]; // in: interpolated with perspective correction
    limn_floats ddx[LIMN_MAX_VARYINGS];      // in: the exact change per pixel to the right, and
    limn_floats ddy[LIMN_MAX_VARYINGS];      //     downwards, of the varyings in derivative_mask
    limn_ints front_facing;                  // in: -1 for the front of a triangle, 0 for the back
    limn_floats color[4];                    // out: linear red, green, blue and alpha
    limn_ints discard;                       // out, if the shader discards: zero on entry; set to drop one
} limn_fragment_batch;

typedef void limn_vertex_shader(const void *uniforms, limn_vertex_batch *batch);
typedef void limn_fragment_shader(const void *uniforms, limn_fragment_batch *batch);

// In the masks, bit n stands for varying n.
typedef struct limn_program {
    limn_vertex_shader *vertex;     // required
    limn_fragment_shader *fragment; // without one, only depth is drawn
    int32_t varying_count;
    uint32_t derivative_mask; // the varyings whose ddx and ddy the fragment shader reads
    uint32_t centroid_mask;   // those taken at a covered sample when the pixel's centre is not covered
    bool discards;            // the fragment shader may set `discard`
} limn_program;

// One input of the vertex shader, in the caller's memory.
typedef struct limn_attribute {
    const float *data;  // NULL leaves the attribute unused
    int32_t components; // 1 to 4
    size_t stride;      // bytes from one vertex to the next; default: packed
} limn_attribute;

typedef enum limn_index_type {
    LIMN_INDEX_UINT32,
    LIMN_INDEX_UINT16,
} limn_index_type;

typedef enum limn_cull {
    LIMN_CULL_NONE,
    LIMN_CULL_BACK,
    LIMN_CULL_FRONT,
} limn_cull;

// A fragment passes when its value stands in this relation to the stored one.
typedef enum limn_compare_op {
    LIMN_COMPARE_GREATER,
    LIMN_COMPARE_GREATER_EQUAL,
    LIMN_COMPARE_LESS,
    LIMN_COMPARE_LESS_EQUAL,
    LIMN_COMPARE_EQUAL,
    LIMN_COMPARE_NOT_EQUAL,
    LIMN_COMPARE_ALWAYS,
    LIMN_COMPARE_NEVER,
} limn_compare_op;

typedef struct limn_depth_state {
    limn_compare_op compare;
    bool read_only; // test, but leave the stored depth as it is
} limn_depth_state;

typedef enum limn_blend_factor {
    LIMN_FACTOR_ZERO,
    LIMN_FACTOR_ONE,
    LIMN_FACTOR_SRC_COLOR,
    LIMN_FACTOR_ONE_MINUS_SRC_COLOR,
    LIMN_FACTOR_SRC_ALPHA,
    LIMN_FACTOR_ONE_MINUS_SRC_ALPHA,
    LIMN_FACTOR_DST_COLOR,
    LIMN_FACTOR_ONE_MINUS_DST_COLOR,
    LIMN_FACTOR_DST_ALPHA,
    LIMN_FACTOR_ONE_MINUS_DST_ALPHA,
} limn_blend_factor;

// result = fragment * src + stored * dst
typedef struct limn_blend_rule {
    limn_blend_factor src, dst;
} limn_blend_rule;

// Blending happens in linear light, in floats, in the order of drawing.
typedef struct limn_blend_state {
    bool enabled;
    limn_blend_rule color, alpha;
} limn_blend_state;

// The usual transparency: the fragment's colour covers what is there by its alpha.
#define LIMN_BLEND_OVER                                                                                      \
    {                                                                                                        \
        true, {LIMN_FACTOR_SRC_ALPHA, LIMN_FACTOR_ONE_MINUS_SRC_ALPHA}, {                                    \
            LIMN_FACTOR_ONE, LIMN_FACTOR_ONE_MINUS_SRC_ALPHA                                                 \
        }                                                                                                    \
    }

// A list of triangles. Buffers, and whatever the uniforms point to, must last until the pass ends.
typedef struct limn_draw_desc {
    limn_program program;
    const void *uniforms; // handed to both shaders
    size_t uniform_size;  // copy this many bytes at once, so the caller may change them; default: no copy

    uint32_t vertex_count;
    limn_attribute attributes[LIMN_MAX_ATTRIBUTES];
    const void *indices; // default: the vertices in order
    uint32_t index_count;
    limn_index_type index_type;

    limn_rect viewport; // where clip space lands, which may reach past the target; default: the whole target
    limn_cull cull;
    bool front_is_clockwise; // as seen in the image; default: counter-clockwise
    limn_depth_state depth;
    limn_blend_state blend;
} limn_draw_desc;

// Changes finished samples in place before they are averaged into pixels, as tone mapping needs to.
typedef void limn_resolve_shader(const void *uniforms, int32_t count, limn_floats *rgba);

// Samples and depth live only in the tile being drawn, so a pass needs no depth image to test depth.
typedef struct limn_pass_desc {
    limn_image *color; // RGBA8, RGBA32F or R32F. One of `color` and `depth` is required
    limn_image *depth; // R32F, of the same size; receives each pixel's first sample
    int32_t samples;   // a pixel: 1, 2, 4 or 8, in Direct3D's standard patterns; default 1
    limn_rgba clear_color;
    float clear_depth;
    bool keep_color, keep_depth; // start from what the image holds instead of clearing it
    bool premultiplied; // samples hold colour times alpha, as LIMN_BLEND_OVER leaves it: divide for the image
    limn_resolve_shader *resolve;
    const void *resolve_uniforms;
    uint64_t *samples_passed; // receives the number of samples that passed the depth test and were kept
} limn_pass_desc;

typedef struct limn_pass limn_pass;

LIMN_API limn_pass *limn_pass_begin(limn_context *context, const limn_pass_desc *desc, limn_error *error);

// Records a draw. After a failure the pass goes on without that draw.
LIMN_API bool limn_pass_draw(limn_pass *pass, const limn_draw_desc *draw, limn_error *error);

// Draws everything and frees the pass. A failure leaves the images untouched.
LIMN_API bool limn_pass_end(limn_pass *pass, limn_error *error);

// Frees the pass without drawing.
LIMN_API void limn_pass_cancel(limn_pass *pass);

#endif
