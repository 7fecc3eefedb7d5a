// The hybrid engine: the rasterizer finds the triangle that each eye ray hits, and the ray engine goes on
// from there.
#ifndef RENDER_RAY_HYBRID_H
#define RENDER_RAY_HYBRID_H

#include "base/kernel.h"
#include "render/ray/ray_scene.h"

// Is seen where triangles only approximate what is there, so that a ray must find the hit.
#define MUST_TRACE UINT32_MAX

// The triangles of all objects are numbered through, from 1. All zero knows nothing.
typedef struct visibility_buffer {
    limn_rect area;
    int32_t samples;
    uint32_t *seen;          // a whole image for each sample in turn; 0 is the background
    uint32_t *first_numbers; // of each object, by the tracer's numbers, and of one more
} visibility_buffer;

typedef struct number_uniforms {
    limn_mat4 to_clip;
    uint32_t first_number; // or MUST_TRACE
} number_uniforms;

// Rasterizes the frame's first samples. Call visibility_free even after a failure.
bool visibility_draw(const frame *current, const ray_scene *traced, visibility_buffer *out,
                     limn_error *error);
void visibility_free(limn_context *context, visibility_buffer *buffer);

// limn_trace_closest for the eye rays of one sample of some pixels. `rays` is changed and put back.
KERNEL_DECLARE(void, visibility_find_hits,
               (const visibility_buffer *buffer, const ray_scene *traced, const int32_t *x, const int32_t *y,
                int32_t sample, limn_ray_batch *rays, limn_hit_batch *hits));
KERNEL_DECLARE(void, visibility_place_vertices, (const void *uniforms, limn_vertex_batch *batch));
KERNEL_DECLARE(void, visibility_write_numbers, (const void *uniforms, limn_fragment_batch *batch));

#endif
