// The rasterizer: a GPU pipeline whose shaders are C functions (see limn/shader.h). It needs no scene.
//
//     limn_pass *pass = limn_pass_begin(context, &(limn_pass_desc){.color = image}, &error);
//     if (pass != NULL) {
//         limn_pass_draw(pass, &draw, &error);   // any number of times
//         limn_pass_end(pass, &error);           // does the work, on all cores
//     }
//
// Clip space is -w <= x, y <= w and 0 <= z <= w, with +y towards the top of the image. The projections in
// limn/maths.h and the default depth test take greater depth to be nearer.
#ifndef LIMN_RASTER_H
#define LIMN_RASTER_H

#include <limn/image.h>
#include <limn/shader.h>

enum {
    LIMN_MAX_RASTER_SAMPLES = 8,
    LIMN_MAX_RASTER_MARK_SIZE = 4096, // of points and lines, in pixels
};

// One input of the vertex shader, in the caller's memory.
typedef struct limn_attribute {
    const float *data;  // NULL leaves the attribute unused
    int32_t components; // 1 to 4
    size_t stride;      // bytes from one entry to the next; default: packed
    uint32_t divisor;   // one entry for each so many instances; default: one for each vertex
} limn_attribute;

typedef enum limn_index_type {
    LIMN_INDEX_UINT32,
    LIMN_INDEX_UINT16,
} limn_index_type;

// How vertices make primitives, as in OpenGL. Neighbours given for adjacency are seen by a geometry shader
// only.
typedef enum limn_topology {
    LIMN_TRIANGLES,
    LIMN_TRIANGLE_STRIP,
    LIMN_TRIANGLE_FAN,
    LIMN_POINTS,
    LIMN_LINES,
    LIMN_LINE_STRIP,
    LIMN_LINE_LOOP,
    LIMN_LINES_ADJACENCY,
    LIMN_LINE_STRIP_ADJACENCY,
    LIMN_TRIANGLES_ADJACENCY,
    LIMN_TRIANGLE_STRIP_ADJACENCY,
    LIMN_PATCHES,
} limn_topology;

typedef enum limn_cull {
    LIMN_CULL_NONE,
    LIMN_CULL_BACK,
    LIMN_CULL_FRONT,
} limn_cull;

typedef enum limn_polygon_mode {
    LIMN_POLYGON_FILL,
    LIMN_POLYGON_LINE,
    LIMN_POLYGON_POINT,
} limn_polygon_mode;

typedef struct limn_depth_state {
    limn_compare_op compare; // of the fragment's depth to the stored one
    bool read_only;          // test, but leave the stored depth as it is
    // Polygon offset, added to the depth of triangles in any polygon mode: so many times the depth's largest
    // change per pixel, and so many times the smallest step that a float can make there.
    float offset_slope, offset_units;
} limn_depth_state;

typedef enum limn_stencil_op {
    LIMN_STENCIL_KEEP,
    LIMN_STENCIL_ZERO,
    LIMN_STENCIL_REPLACE,   // with the reference
    LIMN_STENCIL_INCREMENT, // up to 255
    LIMN_STENCIL_DECREMENT, // down to 0
    LIMN_STENCIL_INVERT,
    LIMN_STENCIL_INCREMENT_WRAP,
    LIMN_STENCIL_DECREMENT_WRAP,
} limn_stencil_op;

typedef struct limn_stencil_face {
    limn_compare_op compare; // of the reference to the stored value
    uint8_t reference;
    uint8_t ignored_bits;   // by the comparison
    uint8_t protected_bits; // from the operations
    limn_stencil_op fail, depth_fail, pass;
} limn_stencil_face;

typedef struct limn_stencil_state {
    bool enabled;
    bool two_sided; // otherwise `front` applies to backs too
    limn_stencil_face front, back;
} limn_stencil_state;

// SRC1 is the colour that the shader wrote for a second target, in a pass that has only one.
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
    LIMN_FACTOR_CONSTANT_COLOR,
    LIMN_FACTOR_ONE_MINUS_CONSTANT_COLOR,
    LIMN_FACTOR_CONSTANT_ALPHA,
    LIMN_FACTOR_ONE_MINUS_CONSTANT_ALPHA,
    LIMN_FACTOR_SRC1_COLOR,
    LIMN_FACTOR_ONE_MINUS_SRC1_COLOR,
    LIMN_FACTOR_SRC1_ALPHA,
    LIMN_FACTOR_ONE_MINUS_SRC1_ALPHA,
    LIMN_FACTOR_SRC_ALPHA_SATURATE,
} limn_blend_factor;

typedef enum limn_blend_equation {
    LIMN_EQUATION_ADD,              // fragment * src + stored * dst
    LIMN_EQUATION_SUBTRACT,         // fragment * src - stored * dst
    LIMN_EQUATION_REVERSE_SUBTRACT, // stored * dst - fragment * src
    LIMN_EQUATION_MIN,              // without factors
    LIMN_EQUATION_MAX,
} limn_blend_equation;

typedef struct limn_blend_rule {
    limn_blend_factor src, dst;
    limn_blend_equation equation;
} limn_blend_rule;

// Blending happens in linear light, in floats, in the order of drawing, and alike for every target.
typedef struct limn_blend_state {
    bool enabled;
    limn_blend_rule color, alpha;
    limn_rgba constant;
} limn_blend_state;

// The usual transparency: the fragment's colour covers what is there by its alpha.
// clang-format off
#define LIMN_BLEND_OVER {true, {LIMN_FACTOR_SRC_ALPHA, LIMN_FACTOR_ONE_MINUS_SRC_ALPHA, LIMN_EQUATION_ADD}, \
                         {LIMN_FACTOR_ONE, LIMN_FACTOR_ONE_MINUS_SRC_ALPHA, LIMN_EQUATION_ADD}, {0, 0, 0, 0}}
// clang-format on

typedef enum limn_color_channel {
    LIMN_RED = 1,
    LIMN_GREEN = 2,
    LIMN_BLUE = 4,
    LIMN_ALPHA = 8,
    LIMN_ALL_CHANNELS = 15,
} limn_color_channel;

// Transform feedback: keeps the primitives that the last of the vertex, evaluation and geometry shaders
// makes, in order, as separate points, lines or triangles. The data is there once the pass has ended.
typedef struct limn_feedback {
    float *data;     // for each vertex: its position if wanted, then the chosen varyings
    size_t capacity; // in vertices; primitives that do not fit whole are left out
    bool with_position;
    uint32_t varying_mask;
    uint64_t *vertex_count; // receives how many the draw made, whether they fit or not
} limn_feedback;

// Buffers, counters, and whatever the uniforms point to, must last until the pass ends.
typedef struct limn_draw_desc {
    limn_program program;
    const void *uniforms; // handed to every shader
    size_t uniform_size;  // copy this many bytes at once, so the caller may change them; default: no copy

    uint32_t vertex_count;
    limn_attribute attributes[LIMN_MAX_ATTRIBUTES];
    const void *indices; // default: the vertices in order
    uint32_t index_count;
    limn_index_type index_type;
    bool primitive_restart; // the type's largest index ends a strip, fan or loop, and starts the next
    limn_topology topology;
    int32_t patch_vertices;  // for patches; default 3
    uint32_t instance_count; // default 1

    limn_feedback feedback;
    bool no_raster; // stop after feedback

    limn_rect viewport; // where clip space lands, which may reach past the target; default: the whole target
    limn_rect scissor;  // nothing is drawn outside; default: no limit
    limn_cull cull;
    bool front_is_clockwise; // as seen in the image; default: counter-clockwise
    limn_polygon_mode polygon_mode;
    float point_size, line_width; // in pixels; default 1
    bool smooth;                  // lines, and points as discs, multiply alpha by their share of the pixel

    bool alpha_to_coverage; // keep only as many of a pixel's samples as the first target's alpha says
    limn_stencil_state stencil;
    limn_depth_state depth;
    uint64_t *samples_passed; // an occlusion query: the number of samples that pass all tests is added to it
    limn_blend_state blend;
    uint32_t masked_channels; // limn_color_channel bits that keep their stored value
} limn_draw_desc;

// Changes finished samples in place before they are averaged into pixels, as tone mapping needs to.
typedef void limn_resolve_shader(const void *uniforms, int32_t count, limn_floats *rgba);

typedef struct limn_pass_stats {
    double geometry_ms;         // from vertices to bins
    double tiles_ms;            // from bins to pixels
    uint64_t draws, primitives; // as given, with all instances
    uint64_t binned;            // triangles left after culling, once for each tile that they touch
} limn_pass_stats;

// All images have one size, and any may be left out: samples, depth and stencil live in the tile being drawn,
// so tests need no image. Without any, a pass is for transform feedback only.
typedef struct limn_pass_desc {
    limn_image *color;                              // RGBA8, RGBA32F or R32F
    limn_image *extra_colors[LIMN_MAX_TARGETS - 1]; // further targets, without gaps; cleared to zero
    limn_image *depth, *stencil;                    // R32F; each receives a pixel's first sample
    int32_t samples; // a pixel: 1, 2, 4 or 8, in Direct3D's standard patterns; default 1
    limn_rgba clear_color;
    float clear_depth;
    uint8_t clear_stencil;
    bool keep_color, keep_depth, keep_stencil; // start from what the images hold instead of clearing them

    limn_pass_stats *stats; // filled in when the pass ends

    // These apply to the first target.
    bool unclamped;     // blend values outside 0 to 1 even for an 8-bit image
    bool premultiplied; // samples hold colour times alpha, as LIMN_BLEND_OVER leaves it: divide for the image
    limn_resolve_shader *resolve;
    const void *resolve_uniforms;
} limn_pass_desc;

typedef struct limn_pass limn_pass;

LIMN_API limn_pass *limn_pass_begin(limn_context *context, const limn_pass_desc *desc, limn_error *error);

// Records a draw. After a failure the pass goes on without that draw.
LIMN_API bool limn_pass_draw(limn_pass *pass, const limn_draw_desc *draw, limn_error *error);

// Draws everything and frees the pass. A failure leaves the images untouched.
LIMN_API bool limn_pass_end(limn_pass *pass, limn_error *error);

// Frees the pass without drawing.
LIMN_API void limn_pass_cancel(limn_pass *pass);

// A whole pass in one call.
LIMN_API bool limn_pass_run(limn_context *context, const limn_pass_desc *desc, const limn_draw_desc *draws,
                            size_t draw_count, limn_error *error);

#endif
