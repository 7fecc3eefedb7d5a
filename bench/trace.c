// The tracer beside Embree, on every workload or on the one named. Exits with status 1 if they find different
// hits.
#include "peers/embree.h"
#include "scene/scene.h"
#include "support/measure.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROUNDS = 7,
    TILE = 8, // a batch of eye rays is a tile of four blocks, each 4x4 pixels
    EYE_BATCHES = FRAME_WIDTH * FRAME_HEIGHT / LIMN_BATCH,
    SCATTERED_BATCHES = 1 << 13,
    BATCHES_A_JOB = 120,
    FEW_TRIANGLES = 1000, // say nothing about the memory that each takes
};

// A ray through an edge may hit either triangle, and one along an outline may miss both.
static const double MOST_DIFFERING = 1e-4;

// Counts what the library holds.
typedef struct meter {
    atomic_size_t held, peak;
} meter;

static void *allocate_metered(void *user, size_t size) {
    meter *memory = user;
    size_t *block = malloc(size + sizeof(max_align_t));
    if (block == NULL) {
        return NULL;
    }
    *block = size;
    const size_t held = atomic_fetch_add(&memory->held, size) + size;
    size_t peak = memory->peak;
    while (peak < held && !atomic_compare_exchange_weak(&memory->peak, &peak, held)) {
    }
    return (max_align_t *)block + 1;
}

static void release_metered(void *user, void *bytes) {
    size_t *block = (size_t *)((max_align_t *)bytes - 1);
    ((meter *)user)->held -= *block;
    free(block);
}

typedef struct stage {
    limn_context *context;
    meter memory;
    workload work;
    limn_tracer *tracer;
    limn_ray_batch first_tile; // of eye rays
    limn_ray_batch *scattered;
} stage;

static double time_limn_build(void *user) {
    stage *set = user;
    const workload *work = &set->work;
    const limn_trace_mesh source = {work->positions, work->indices, work->vertex_count, work->triangle_count,
                                    false};
    limn_error error;
    limn_tracer_destroy(set->tracer);
    const double start = now_ms();
    set->tracer = limn_tracer_create(
        set->context, &(limn_tracer_desc){&source, &(limn_trace_object){.mesh = 1}, 1, 1}, &error);
    require(set->tracer != NULL, error.message);
    return now_ms() - start;
}

static double time_embree_build(void *user) {
    return embree_build(&((const stage *)user)->work);
}

static limn_rect pixel_of(int32_t eye_ray) {
    const int32_t tile = eye_ray / LIMN_BATCH;
    const int32_t i = eye_ray % LIMN_BATCH;
    return (limn_rect){tile % (FRAME_WIDTH / TILE) * TILE + i % 4 + i / 16 % 2 * 4,
                       tile / (FRAME_WIDTH / TILE) * TILE + i / 4 % 4 + i / 32 * 4, 1, 1};
}

// Directions are in pixels, so that a tile's are those of the first plus a whole number.
static limn_ray_batch first_eye_rays(void) {
    limn_ray_batch rays = {.count = LIMN_BATCH};
    for (int32_t i = 0; i < LIMN_BATCH; i++) {
        const limn_rect pixel = pixel_of(i);
        rays.direction[0][i] = (float)(pixel.x + 0.5 - FRAME_WIDTH / 2.0);
        rays.direction[1][i] = (float)(FRAME_HEIGHT / 2.0 - pixel.y - 0.5);
        rays.direction[2][i] = (float)(-FRAME_HEIGHT / 2.0 / tan(CAMERA_FOV / 2));
        rays.t_max[i] = INFINITY;
    }
    return rays;
}

static void aim_at_tile(limn_ray_batch *restrict rays, const limn_ray_batch *restrict first, int32_t tile) {
    const limn_rect corner = pixel_of(tile * LIMN_BATCH);
    for (int32_t i = 0; i < LIMN_BATCH; i++) {
        rays->direction[0][i] = first->direction[0][i] + (float)corner.x;
        rays->direction[1][i] = first->direction[1][i] - (float)corner.y;
    }
}

// Each starts near a random vertex, and points anywhere.
static void scatter_rays(limn_ray_batch *batches, const workload *work) {
    unsigned short seed[3] = {1, 2, 3};
    for (limn_ray_batch *rays = batches; rays < batches + SCATTERED_BATCHES; rays++) {
        *rays = (limn_ray_batch){.count = LIMN_BATCH};
        for (int32_t i = 0; i < LIMN_BATCH; i++) {
            const float *vertex = work->positions + (size_t)(erand48(seed) * work->vertex_count) * 3;
            for (int32_t axis = 0; axis < 3; axis++) {
                rays->origin[axis][i] = vertex[axis] + (float)(erand48(seed) - 0.5);
                rays->direction[axis][i] = (float)(erand48(seed) - 0.5);
            }
            rays->t_max[i] = INFINITY;
        }
    }
}

typedef enum method {
    LIMN,
    EMBREE_SINGLY,
    EMBREE_PACKETS,
    METHODS
} method;

// One way of tracing one set of rays.
typedef struct pass {
    const stage *set;
    method how;
    bool eye;
    int32_t batches;
    atomic_int next;
    float *distances; // infinite for a miss; only written when it is set
} pass;

static void trace_batch(const pass *run, const limn_ray_batch *rays, int32_t index) {
    limn_hit_batch hits;
    if (run->how == LIMN) {
        limn_trace_closest(run->set->tracer, rays, &hits);
    } else if (run->how == EMBREE_SINGLY) {
        embree_trace_singly(rays, &hits, run->eye);
    } else {
        embree_trace_packets(rays, &hits);
    }
    for (int32_t i = 0; run->distances != NULL && i < LIMN_BATCH; i++) {
        run->distances[index * LIMN_BATCH + i] = hits.object[i] != 0 ? hits.t[i] : INFINITY;
    }
}

static void *take_batches(void *user) {
    pass *run = user;
    limn_ray_batch tile = run->set->first_tile;
    for (int32_t first = 0; (first = atomic_fetch_add(&run->next, BATCHES_A_JOB)) < run->batches;) {
        for (int32_t i = first; i < first + BATCHES_A_JOB && i < run->batches; i++) {
            if (run->eye) {
                aim_at_tile(&tile, &run->set->first_tile, i);
            }
            trace_batch(run, run->eye ? &tile : &run->set->scattered[i], i);
        }
    }
    return NULL;
}

static double time_pass(void *user) {
    pass *run = user;
    const int32_t threads = limn_context_threads(run->set->context);
    pthread_t helpers[LIMN_MAX_THREADS];
    run->next = 0;
    const double start = now_ms();
    for (int32_t i = 1; i < threads; i++) {
        require(pthread_create(&helpers[i], NULL, take_batches, run) == 0, "cannot start a thread");
    }
    (void)take_batches(run);
    for (int32_t i = 1; i < threads; i++) {
        (void)pthread_join(helpers[i], NULL);
    }
    return now_ms() - start;
}

// The share of rays for which any of Embree's passes finds another distance than limn.
static double share_differing(pass *passes, int32_t count) {
    const size_t rays = (size_t)passes->batches * LIMN_BATCH;
    float *distances = allocate(rays * count, sizeof *distances);
    for (int32_t i = 0; i < count; i++) {
        passes[i].distances = distances + i * rays;
        (void)time_pass(&passes[i]);
        passes[i].distances = NULL;
    }
    size_t differing = 0;
    for (size_t ray = 0; ray < rays; ray++) {
        bool same = true;
        for (int32_t i = 1; i < count; i++) {
            const float theirs = distances[i * rays + ray];
            const float slack = (passes->eye ? 0 : 1e-4F) + 1e-4F * fminf(theirs, distances[ray]);
            same &= theirs == distances[ray] || fabsf(theirs - distances[ray]) <= slack;
        }
        differing += !same;
    }
    free(distances);
    return (double)differing / (double)rays;
}

static void print_row(const stage *set, const char *task, timing limn, timing embree) {
    printf("%-9s %-22s", set->work.name, task);
    print_timing(limn);
    print_timing(embree);
    printf(" %6.2fx\n", embree.median / limn.median);
}

// Returns whether the hits agree.
static bool compare_rays(const stage *set, bool eye) {
    const int32_t count = eye ? METHODS : EMBREE_PACKETS;
    pass passes[METHODS];
    contender contenders[METHODS];
    for (int32_t i = 0; i < count; i++) {
        passes[i] = (pass){set, (method)i, eye, .batches = eye ? EYE_BATCHES : SCATTERED_BATCHES};
        contenders[i] = (contender){time_pass, &passes[i]};
    }
    timing times[METHODS];
    race(contenders, count, ROUNDS, times);
    print_row(set, eye ? "eye rays, singly" : "scattered rays, singly", times[LIMN], times[EMBREE_SINGLY]);
    if (eye) {
        print_row(set, "eye rays, 16 at once", times[LIMN], times[EMBREE_PACKETS]);
    }
    const double differing = share_differing(passes, count);
    if (differing > MOST_DIFFERING) {
        printf("THE HITS DISAGREE, for %.3f%% of those rays\n", differing * 100);
    }
    return differing <= MOST_DIFFERING;
}

// The renderer's whole frame, against packets whose distances go to a buffer. Returns whether the pictures
// agree.
static bool compare_depth_pass(const stage *set) {
    limn_scene *scene = workload_scene(set->context, &set->work);
    const limn_render_desc frame = {.width = FRAME_WIDTH,
                                    .height = FRAME_HEIGHT,
                                    .engine = LIMN_ENGINE_RAY,
                                    .pass = LIMN_PASS_DEPTH,
                                    .format = LIMN_FORMAT_R32F};
    timed_renderer own = timed_renderer_create(set->context, scene, &frame);
    pass packets = {set, EMBREE_PACKETS, true, EYE_BATCHES,
                    .distances = allocate(EYE_BATCHES, sizeof(limn_floats))};
    timing times[2];
    race((contender[]){{time_frame, &own}, {time_pass, &packets}}, 2, ROUNDS, times);
    print_row(set, "depth pass, 16 at once", times[0], times[1]);

    const float per_step = -set->first_tile.direction[2][0];
    int32_t differing = 0;
    for (int32_t ray = 0; ray < EYE_BATCHES * LIMN_BATCH; ray++) {
        const limn_rect pixel = pixel_of(ray);
        const float theirs = isinf(packets.distances[ray]) ? 0 : packets.distances[ray] * per_step;
        differing += fabsf(limn_image_get(own.picture, pixel.x, pixel.y).r - theirs) > 1e-4F * theirs;
    }
    free(packets.distances);
    limn_renderer_destroy(own.renderer);
    limn_scene_destroy(scene);
    return differing <= MOST_DIFFERING * EYE_BATCHES * LIMN_BATCH;
}

static void append_mesh(workload *work, const mesh *geometry, limn_mat4 transform) {
    for (size_t i = 0; i < (size_t)geometry->triangle_count * 3; i++) {
        work->indices[(size_t)work->triangle_count * 3 + i] = geometry->indices[i] + work->vertex_count;
    }
    work->triangle_count += geometry->triangle_count;
    for (size_t i = 0; i < geometry->vertex_count; i++) {
        const float *from = geometry->attributes[MESH_POSITION] + i * 3;
        const limn_vec3 p = limn_mat4_point(&transform, (limn_vec3){from[0], from[1], from[2]});
        memcpy(work->positions + (size_t)work->vertex_count++ * 3,
               (float[]){(float)p.x, (float)p.y, (float)p.z}, 3 * sizeof(float));
    }
}

// All of a model's triangles as one mesh, which about fills the frame's height.
static workload workload_of_model(limn_context *context, const char *name, const char *path) {
    limn_error error = {0};
    limn_scene *scene = limn_scene_load(context, path, NULL, &error);
    require(error.status == LIMN_OK, error.message);
    const limn_scene_info info = limn_scene_describe(scene);
    const limn_box box = info.bounds;
    const double scale = 4 / limn_vec3_length(limn_vec3_sub(box.max, box.min));
    const limn_mat4 to_view =
        limn_mat4_multiply(limn_mat4_multiply(limn_mat4_look_at((limn_vec3){1.4, 1.2, 2.6}, (limn_vec3){0},
                                                                (limn_vec3){0, 1, 0}),
                                              limn_mat4_scaling((limn_vec3){scale, scale, scale})),
                           limn_mat4_translation(limn_vec3_scale(limn_vec3_add(box.min, box.max), -0.5)));
    workload work = {name, .positions = allocate(info.vertices, 3 * sizeof(float)),
                     .uvs = allocate(info.vertices, 2 * sizeof(float)),
                     .indices = allocate(info.triangles, 3 * sizeof(uint32_t))};
    for (const scene_node *node = scene->nodes.items; node < scene->nodes.items + scene->nodes.count;
         node++) {
        if (node->desc.mesh != 0) {
            append_mesh(&work, &scene->meshes.items[node->desc.mesh - 1].geometry,
                        limn_mat4_multiply(to_view, node->world));
        }
    }
    limn_scene_destroy(scene);
    return work;
}

// Frees the workload.
static bool compare(stage *set, workload work) {
    set->work = work;
    const size_t before = atomic_load(&set->memory.held);
    set->memory.peak = before;
    timing times[2];
    race((contender[]){{time_limn_build, set}, {time_embree_build, set}}, 2, ROUNDS, times);
    print_row(set, "build", times[0], times[1]);
    scatter_rays(set->scattered, &set->work);
    bool agree = compare_rays(set, true);
    agree &= compare_rays(set, false);
    if (work.triangle_count > FEW_TRIANGLES) {
        const double triangles = set->work.triangle_count;
        const double own = 12 * (set->work.vertex_count + triangles);
        printf("%-9s bytes a triangle, with %.0f of positions and indices: %.0f at the peak, %.0f kept\n",
               set->work.name, own / triangles, ((double)(set->memory.peak - before) + own) / triangles,
               ((double)(set->memory.held - before) + own) / triangles);
    }
    agree &= compare_depth_pass(set);
    limn_tracer_destroy(set->tracer);
    set->tracer = NULL;
    workload_free(&set->work);
    return agree;
}

static bool compare_all(stage *set, const char *only) {
    static const char *const models[][2] = {{"toycar", "gltf/ToyCar/glTF/ToyCar.gltf"},
                                            {"bunny", "obj/bunny/stanford-bunny.obj"}};
    bool agree = true;
    for (workload_kind kind = 0; kind < WORKLOAD_KINDS; kind++) {
        workload work = workload_make(kind);
        if (only == NULL || strcmp(only, work.name) == 0) {
            agree &= compare(set, work);
        } else {
            workload_free(&work);
        }
    }
    for (size_t i = 0; i < sizeof models / sizeof *models; i++) {
        char *path = sample_path(models[i][1]);
        if (path == NULL) {
            printf("%-9s skipped: DATA does not hold %s\n", models[i][0], models[i][1]);
        } else if (only == NULL || strcmp(only, models[i][0]) == 0) {
            agree &= compare(set, workload_of_model(set->context, models[i][0], path));
        }
        free(path);
    }
    require(set->work.name != NULL, "usage: trace [fill|overdraw|tiny|toycar|bunny]");
    return agree;
}

int main(int count, char **words) {
    static limn_ray_batch scattered[SCATTERED_BATCHES];
    stage set = {.first_tile = first_eye_rays(), .scattered = scattered};
    limn_error error;
    set.context = limn_context_create(
        &(limn_context_desc){.allocator = {allocate_metered, release_metered, &set.memory}}, &error);
    require(set.context != NULL, error.message);
    const int32_t threads = limn_context_threads(set.context);
    printf("Tracer: limn %s (%s) and %s\n", limn_version(), limn_isa_name(limn_context_isa(set.context)),
           embree_start(threads));
    printf("%dx%d eye rays, %d scattered rays, %d threads; ms: median (quartiles) of %d alternating runs\n",
           FRAME_WIDTH, FRAME_HEIGHT, SCATTERED_BATCHES * LIMN_BATCH, threads, ROUNDS);
    printf("%-9s %-22s %8s %-15s %8s %-15s %7s\n", "workload", "task, and Embree's way", "limn", "", "Embree",
           "", "ratio");
    const bool agree = compare_all(&set, count > 1 ? words[1] : NULL);
    printf("the hits %s\n\n", agree ? "agree" : "DISAGREE");
    embree_stop();
    limn_context_destroy(set.context);
    return agree ? 0 : 1;
}
