#include "render/fragment_lists.h"

#include "base/context.h"
#include "image/image.h"
#include "raster/samples.h"
#include "render/mesh_shaders.h"

#include <stdatomic.h>
#include <string.h>

typedef struct listed_fragment {
    size_t behind; // the next in its list, from 1; 0 ends it
    float depth;
    float color[4], hidden[4]; // what it adds, and the share that it takes from what is behind
} listed_fragment;

typedef struct listed_pixel {
    size_t nearest;
    float sum[4]; // of its finished samples
} listed_pixel;

// Only the thread that draws a pixel's tile touches its list, so threads share nothing but `count`.
struct fragment_lists {
    const limn_pass_desc *picture;
    limn_image *opaque;
    listed_pixel *pixels;
    listed_fragment *fragments;
    size_t capacity;
    atomic_size_t count; // goes on past the capacity, to tell how much is needed
};

static listed_pixel *pixel_of(const fragment_lists *lists, const limn_fragment_batch *batch, int32_t i) {
    return &lists->pixels[(size_t)batch->position[1][i] * lists->opaque->desc.width +
                          (size_t)batch->position[0][i]];
}

// The rasterizer fills gaps in a batch with copies of the fragment before, which must not count again.
static bool is_copy(const fragment_lists *lists, const limn_fragment_batch *batch, int32_t i) {
    return i > 0 && pixel_of(lists, batch, i) == pixel_of(lists, batch, i - 1) &&
           batch->primitive[i] == batch->primitive[i - 1];
}

// Of two at the same depth, the later lies on top.
static void insert_fragment(fragment_lists *lists, size_t place, const limn_fragment_batch *batch,
                            int32_t i) {
    listed_fragment *added = &lists->fragments[place];
    added->depth = batch->position[2][i];
    for (int32_t c = 0; c < 4; c++) {
        added->color[c] = batch->color[c][i];
        added->hidden[c] = batch->color[4 + c][i];
    }
    size_t *link = &pixel_of(lists, batch, i)->nearest;
    while (*link != 0 && lists->fragments[*link - 1].depth > added->depth) {
        link = &lists->fragments[*link - 1].behind;
    }
    added->behind = *link;
    *link = place + 1;
}

void fragment_lists_shader(const void *uniforms, limn_fragment_batch *batch) {
    const mesh_uniforms *u = uniforms;
    KERNEL_FOR(u->current->prepared->context->isa, mesh_fragment_shader)(uniforms, batch);
    const size_t first =
        atomic_fetch_add_explicit(&u->lists->count, (size_t)batch->count, memory_order_relaxed);
    for (int32_t i = 0; i < batch->count && first + i < u->lists->capacity; i++) {
        if (batch->discard[i] == 0 && !is_copy(u->lists, batch, i)) {
            insert_fragment(u->lists, first + i, batch, i);
        }
    }
    memset(batch->color, 0, 8 * sizeof *batch->color);
}

// Fills the opaque image and the lists. If those run out of room, they get more and it starts again.
static bool collect_sample(const frame *current, fragment_lists *lists, sample_offset offset,
                           scene_painter *paint, void *user, limn_error *error) {
    limn_context *context = current->prepared->context;
    const limn_render_desc *settings = &current->settings;

    const limn_pass_desc desc = {
        .color = lists->opaque, .clear_color = lists->picture->clear_color, .stats = lists->picture->stats};
    for (;;) {
        for (size_t i = 0; i < (size_t)settings->region.width * settings->region.height; i++) {
            lists->pixels[i].nearest = 0;
        }
        lists->count = 0;
        limn_pass *pass = limn_pass_begin(context, &desc, error);
        if (pass == NULL || !paint(user, pass, sample_shift(settings, offset), lists, error)) {
            limn_pass_cancel(pass);
            return false;
        }
        const bool drawn = limn_pass_end(pass, error);
        if (!drawn || lists->count <= lists->capacity) {
            return drawn;
        }
        memory_free(context, lists->fragments);
        lists->capacity = lists->count + lists->count / 8;
        lists->fragments = memory_allocate(context, lists->capacity, sizeof *lists->fragments, error);
        if (lists->fragments == NULL) {
            return false;
        }
    }
}

// From near to far, and last the opaque surface.
static void blend_list(const fragment_lists *lists, limn_fragment_batch *batch, int32_t i) {
    const float *opaque = (const float *)image_row(lists->opaque, (int32_t)batch->position[1][i]) +
                          4 * (size_t)batch->position[0][i];
    for (int32_t c = 0; c < 4; c++) {
        float color = 0;
        float showing = 1;
        for (size_t at = pixel_of(lists, batch, i)->nearest; at != 0; at = lists->fragments[at - 1].behind) {
            color += showing * lists->fragments[at - 1].color[c];
            showing *= 1 - lists->fragments[at - 1].hidden[c];
        }
        batch->color[c][i] = color + showing * opaque[c];
    }
}

// Adds a finished sample to each pixel's sum, which after the last is the picture.
static void add_samples(const void *uniforms, limn_fragment_batch *batch) {
    const fragment_lists *lists = uniforms;
    const limn_pass_desc *picture = lists->picture;
    memset(batch->color, 0, 4 * sizeof *batch->color);
    for (int32_t i = 0; i < batch->count; i++) {
        blend_list(lists, batch, i);
    }
    if (picture->resolve != NULL) {
        picture->resolve(picture->resolve_uniforms, batch->count, batch->color);
    }
    const bool clamps = picture->color->desc.format == LIMN_FORMAT_RGBA8;
    for (int32_t i = 0; i < batch->count; i++) {
        if (is_copy(lists, batch, i)) {
            continue;
        }
        float *sum = pixel_of(lists, batch, i)->sum;
        for (int32_t c = 0; c < 4; c++) {
            sum[c] += clamps ? CLAMP(batch->color[c][i], 0, 1) : batch->color[c][i];
            batch->color[c][i] = sum[c] / (float)picture->samples;
        }
    }
}

// One triangle that holds the whole target.
static void cover_target(const void *uniforms, limn_vertex_batch *batch) {
    (void)uniforms;
    for (int32_t i = 0; i < LIMN_BATCH; i++) {
        const int32_t corner = i < batch->count ? batch->index[i] : 0;
        batch->position[0][i] = corner == 1 ? 3 : -1;
        batch->position[1][i] = corner == 2 ? 3 : -1;
        batch->position[2][i] = 0.5F;
        batch->position[3][i] = 1;
    }
}

bool fragment_lists_draw(const frame *current, const limn_pass_desc *picture, scene_painter *paint,
                         void *user, limn_error *error) {
    limn_context *context = current->prepared->context;
    const limn_rect region = current->settings.region;
    const limn_image_desc size = {
        .width = region.width, .height = region.height, .format = LIMN_FORMAT_RGBA32F, .linear = true};
    fragment_lists lists = {.picture = picture, .opaque = image_create_uncleared(context, &size, error)};
    if (lists.opaque != NULL) {
        lists.pixels = memory_zeroed(context, (size_t)size.width * size.height, sizeof *lists.pixels, error);
    }
    const limn_pass_desc target = {.color = picture->color, .premultiplied = picture->premultiplied};
    const limn_draw_desc cover = {.program = {.vertex = cover_target,
                                              .fragment = add_samples,
                                              .reads_position = true,
                                              .reads_primitive = true},
                                  .uniforms = &lists,
                                  .vertex_count = 3};
    bool ok = lists.pixels != NULL;
    for (int32_t sample = 0; ok && sample < picture->samples; sample++) {
        ok =
            collect_sample(current, &lists, sample_offset_of(picture->samples, sample), paint, user, error) &&
            limn_pass_run(context, &target, &cover, 1, error);
    }
    memory_free(context, lists.fragments);
    memory_free(context, lists.pixels);
    limn_image_destroy(lists.opaque);
    return ok;
}
