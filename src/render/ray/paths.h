// What the steps of the ray engine pass to one another. See engine.h for the steps.
#ifndef RENDER_RAY_PATHS_H
#define RENDER_RAY_PATHS_H

#include "render/ray/engine.h"
#include "render/ray/hybrid.h"

enum {
    RAY_TILE_SIZE = 32,
    RAY_TILE_PIXELS = RAY_TILE_SIZE * RAY_TILE_SIZE,
    SAMPLES_AT_ONCE = 4, // of each pixel; more rays under way make fuller batches
    WAITING_KINDS = 12,
    NESTED_MEDIA = 4,
    MOST_LAYERS = 255, // surfaces that a ray may pass by their alpha, or a shadow ray at all
};

// The fields of path_state.history.
enum {
    HISTORY_DEPTH = 0xFFF,   // 1 for an eye ray
    HISTORY_LAYER = 1 << 12, // counts the surfaces passed by their alpha
    HISTORY_LAYERS = 0xFF << 12,
    HISTORY_REFLECTED = 1 << 20, // it no longer looks towards the background
    HISTORY_BOUNCE = 1 << 21,    // counts the matt surfaces that it came off
    HISTORY_BOUNCES = 0x7F << 21,
};

// What rays carry beside their geometry: all rows, so that lanes can move between batches row by row.
typedef struct path_state {
    limn_ints slot;   // the sample that it adds to
    limn_ints number; // of that sample in its pixel, with the bits reversed
    limn_ints seed;   // from the pixel and the branches taken, for random numbers
    limn_ints history;
    limn_floats weight[3]; // its share in the sample
    limn_floats beyond[3]; // what it sees if it hits nothing

    // Only in a scene with glass: the materials that it is inside of, innermost first; 0 for none.
    limn_ints media[NESTED_MEDIA];
    // Only in a scene with textures: how it changes from one sample to the next in x and in y (Igehy 1999).
    limn_floats origin_change[2][3], direction_change[2][3];
} path_state;

typedef struct path_batch {
    limn_ray_batch rays; // directions have unit length
    path_state state;
    limn_hit_batch hits;
    struct path_batch *next; // on the stack, or among the spare ones
} path_batch;

// A batch of hits of one kind, as surface points.
typedef struct hit_surface {
    surface_batch surface;
    const prepared_material *material;
    limn_contact_batch contacts;
    limn_floats facing[3]; // the geometric normal, on the side that the ray came from
    limn_floats lift[3];   // from a flat triangle up to the curved surface that its normals stand for
    limn_floats to_viewer[3];
    limn_ints front_facing;
    limn_floats position_change[2][3], normal_change[2][3];
    limn_floats attributes[MESH_ATTRIBUTES][4];
    limn_floats uv_change[LIMN_UV_SETS][2][2];
    const limn_mat4 *placements[LIMN_BATCH];
} hit_surface;

typedef enum branch {
    BRANCH_REFLECTED,
    BRANCH_ONWARD, // refracted, or passed by alpha
    BRANCHES
} branch;

// Pixels of the frame that are being sampled, padded to whole batches.
typedef struct pixel_list {
    int32_t count;
    _Alignas(CACHE_LINE) int32_t x[RAY_TILE_PIXELS], y[RAY_TILE_PIXELS];
    _Alignas(CACHE_LINE) float sum[4][RAY_TILE_PIXELS]; // of the finished samples so far, premultiplied
    float darkest[4][RAY_TILE_PIXELS], brightest[4][RAY_TILE_PIXELS];
} pixel_list;

typedef struct surveyed_pixel {
    float sum[4];
    int32_t uneven; // all ones if its samples disagree
} surveyed_pixel;

// Every pixel's first samples. The area reaches one pixel past the region, so that its edge is refined as in
// the whole frame.
typedef struct pixel_survey {
    limn_rect area;
    surveyed_pixel *pixels;
} pixel_survey;

// The camera in the tracer's space.
typedef struct view_basis {
    limn_vec3 eye, forwards;
    limn_vec3
        step[2];   // one pixel to the right and one down: at a distance of 1, or for parallel rays anywhere
    float axis_x;  // counted from a pixel's centre
    float spacing; // of the samples, in pixels, for filtering textures
    bool parallel;
} view_basis;

// One thread's working memory.
typedef struct ray_worker {
    const frame *current;
    const ray_scene *traced;
    const visibility_buffer *visibility;
    view_basis view;
    bool only_depth; // and no surface has holes, so that a hit needs no material and a ray no state
    int32_t thread;
    bool failed; // out of memory; rays are then dropped until the stack is empty
    limn_ray_counts counts;

    path_batch *stack, *spare;
    path_batch *filling[BRANCHES];      // kept apart, since rays of one branch tend to run alike
    path_batch *waiting[WAITING_KINDS]; // hits, each batch of one kind
    int32_t waiting_kind[WAITING_KINDS];
    path_batch children, probes, gathered; // scratch

    pixel_list pixels, settled;
    // For each slot: red, green and blue, and how much of the background shows. Each is a whole multiple of
    // 2^-32, which a double adds without rounding up to 2^21; past that, the result is clamped anyway.
    _Alignas(CACHE_LINE) double light[SAMPLES_AT_ONCE * RAY_TILE_PIXELS][4];
    _Alignas(CACHE_LINE) float values[4][RAY_TILE_PIXELS]; // the one sample of a pass other than colour
} ray_worker;

// Lists the tile at the top left of `within`, as far as it lies in there.
KERNEL_DECLARE(void, list_tile, (limn_rect within, pixel_list *pixels));
// Adds samples `first` up to `end` of the listed pixels to their sums.
KERNEL_DECLARE(void, sample_pixels, (ray_worker * worker, int32_t first, int32_t end));
// Writes the listed pixels, whose sums hold that many samples, to the image.
KERNEL_DECLARE(void, write_pixels, (const ray_worker *worker, const pixel_list *pixels, int32_t samples));

KERNEL_DECLARE(void, survey_record, (const pixel_survey *survey, const pixel_list *pixels));
// Gives the pixels their sums of that many samples, and moves those that need more to `unsettled`.
KERNEL_DECLARE(void, survey_divide,
               (const pixel_survey *survey, int32_t samples, pixel_list *pixels, pixel_list *unsettled));

// The rays of one sample for up to a batch of the listed pixels, starting at `first`.
KERNEL_DECLARE(void, make_eye_rays,
               (const ray_worker *worker, int32_t first, int32_t sample, path_batch *out));
// Traces a batch of eye rays, and such of their descendants as make full batches.
KERNEL_DECLARE(void, trace_eye_rays, (ray_worker * worker, int32_t first, int32_t sample));
// Traces and shades all that is left.
KERNEL_DECLARE(void, finish_paths, (ray_worker * worker));
// Queues those of worker->children whose bit is set.
KERNEL_DECLARE(void, push_children, (ray_worker * worker, branch way, uint64_t lanes));

// Without `differentials`, textures are read at their finest level.
KERNEL_DECLARE(void, find_surface,
               (const ray_scene *traced, path_batch *batch, bool differentials, hit_surface *out));
KERNEL_DECLARE(void, shade_hits, (ray_worker * worker, path_batch *batch));
// Dims the rays in `misses` by the shadows on the ground that they pass through.
KERNEL_DECLARE(void, shade_ground, (ray_worker * worker, path_batch *batch, uint64_t misses));
// Dims `color` by what lies along each of worker->probes' rays.
KERNEL_DECLARE(void, cast_shadows, (ray_worker * worker, limn_floats *color));

// The index of refraction on each ray's side of the surface, over that on the other.
KERNEL_DECLARE(void, find_eta,
               (const ray_worker *worker, const path_batch *batch, const hit_surface *hit, float *eta));
// Sends rays on through the part of each surface that alpha leaves out.
KERNEL_DECLARE(void, bounce_past,
               (ray_worker * worker, const path_batch *batch, const hit_surface *hit, const float *alpha));
// Sends a ray from the matt part of each surface, which takes over the ambient light in scattered->color.
KERNEL_DECLARE(void, bounce_diffusely,
               (ray_worker * worker, const path_batch *batch, const hit_surface *hit,
                const shading_points *points, uint64_t lanes, scattering *scattered));
// Sends the reflected and refracted rays. What is not worth a ray, the environment adds to scattered->color.
KERNEL_DECLARE(void, bounce_off,
               (ray_worker * worker, const path_batch *batch, const hit_surface *hit,
                const shading_points *points, const float *eta, uint64_t lanes, scattering *scattered));

#endif
