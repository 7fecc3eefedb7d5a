// The loop that stands in for recursion. The newest rays are traced first, which keeps the stack short.
#include "render/ray/lanes.h"

#include "base/context.h"
#include "trace/tracer.h"

// Gives NULL, and marks the worker as failed, when memory runs out.
static path_batch *take_batch(ray_worker *worker) {
    path_batch *batch = worker->spare;
    if (batch != NULL) {
        worker->spare = batch->next;
    } else {
        batch =
            context_frame_allocate(worker->current->prepared->context, worker->thread, sizeof *batch, NULL);
        if (batch == NULL) {
            worker->failed = true;
            return NULL;
        }
        memset(batch, 0, sizeof *batch);
    }
    batch->rays.count = 0;
    batch->rays.cull = true;
    return batch;
}

static void push(path_batch **list, path_batch *batch) {
    batch->next = *list;
    *list = batch;
}

LIMN_INLINE bool has_room(const path_batch *batch) {
    return batch->rays.count + LIMN_LANES <= LIMN_BATCH;
}

void KERNEL(push_children)(ray_worker *worker, branch way, uint64_t lanes) {
    path_batch **filling = &worker->filling[way];
    LIMN_FOR_LANES (i, LIMN_BATCH) {
        if (vector_bits(lanes, i) == 0 || (*filling == NULL && (*filling = take_batch(worker)) == NULL)) {
            continue;
        }
        move_paths(worker->traced, *filling, &worker->children, i, vector_bits(lanes, i), false);
        if (!has_room(*filling)) {
            push(&worker->stack, *filling);
            *filling = NULL;
        }
    }
}

static void shade_waiting_hits(ray_worker *worker, int32_t place) {
    path_batch *batch = worker->waiting[place];
    worker->waiting[place] = NULL;
    KERNEL(shade_hits)(worker, batch);
    push(&worker->spare, batch);
}

// Where hits of a kind wait. If all places are taken by others, the fullest is shaded to make room.
static int32_t waiting_place(ray_worker *worker, int32_t kind) {
    int32_t best = 0;
    int32_t best_count = 0;
    for (int32_t place = 0; place < WAITING_KINDS; place++) {
        const path_batch *batch = worker->waiting[place];
        if (batch != NULL && worker->waiting_kind[place] == kind) {
            return place;
        }
        const int32_t count = batch != NULL ? batch->rays.count : LIMN_BATCH + 1;
        best = count > best_count ? place : best;
        best_count = MAX(count, best_count);
    }
    if (worker->waiting[best] != NULL) {
        shade_waiting_hits(worker, best);
    }
    worker->waiting_kind[best] = kind;
    return best;
}

static void add_waiting_hits(ray_worker *worker, const path_batch *batch, int32_t kind, uint64_t lanes) {
    const int32_t place = waiting_place(worker, kind);
    path_batch **waiting = &worker->waiting[place];
    LIMN_FOR_LANES (i, batch->rays.count) {
        if (vector_bits(lanes, i) == 0 || (*waiting == NULL && (*waiting = take_batch(worker)) == NULL)) {
            continue;
        }
        move_paths(worker->traced, *waiting, batch, i, vector_bits(lanes, i), true);
        if (!has_room(*waiting)) {
            shade_waiting_hits(worker, place);
        }
    }
}

// Where a ray still looks towards the background, the grey part of its weight is left as transparency.
static void shade_misses(ray_worker *worker, const path_batch *batch, uint64_t lanes) {
    const path_state *state = &batch->state;
    LIMN_FOR_LANES (i, batch->rays.count) {
        if (vector_bits(lanes, i) != 0) {
            const limn_vf3 weight = limn_load3(state->weight, i);
            const limn_vf grey =
                limn_select(sees_plain_background(worker, state, i),
                            limn_min(limn_min(weight.x, weight.y), weight.z), limn_splat(0.0F));
            const limn_vf3 tint = limn_sub3(weight, limn_make3(grey, grey, grey));
            add_to_samples(worker, state->slot + i, vector_bits(lanes, i),
                           limn_make4(limn_mul3(tint, limn_load3(state->beyond, i)), grey));
        }
    }
}

// With no other rays under way, a batch's slots are those of its eye rays: one after another.
LIMN_INLINE void store_values(ray_worker *worker, const path_batch *batch, int32_t i, limn_vf4 values) {
    const int32_t slot = batch->state.slot[0] + i;
    limn_store(worker->values[0], slot, values.x);
    limn_store(worker->values[1], slot, values.y);
    limn_store(worker->values[2], slot, values.z);
    limn_store(worker->values[3], slot, values.w);
}

static void write_costs(ray_worker *worker, const path_batch *batch) {
    limn_ints cost = {0};
    limn_floats rgba[4];
    trace_cost(worker->traced->tracer, &batch->rays, &batch->hits, cost);
    LIMN_FOR_LANES (i, batch->rays.count) {
        limn_store(rgba[0], i, limn_to_float(limn_load_int(cost, i)));
    }
    KERNEL(pass_counts)(worker->current, batch->rays.count, rgba);
    LIMN_FOR_LANES (i, batch->rays.count) {
        store_values(worker, batch, i, limn_load4(rgba, i));
    }
}

static void write_depths(ray_worker *worker, const path_batch *batch) {
    limn_contact_batch contacts;
    limn_floats rgba[4];
    KERNEL(trace_contacts)(worker->traced->tracer, &batch->rays, &batch->hits, true, &contacts);
    const surface_batch surface = {.count = batch->rays.count, .position = contacts.position};
    KERNEL(pass_values)(worker->current, NULL, &surface, rgba);
    LIMN_FOR_LANES (i, batch->rays.count) {
        const limn_vi hit = limn_load_int(batch->hits.object, i) != 0;
        const limn_vf depth = limn_select(hit, limn_load(rgba[0], i), limn_splat(0.0F));
        store_values(worker, batch, i, (limn_vf4){depth, depth, depth, limn_to_float(-hit)});
    }
}

static void sort_by_kind(ray_worker *worker, path_batch *batch, uint64_t hits) {
    const int32_t count = batch->rays.count;
    limn_ints kinds = {0};
    for (int32_t i = 0; i < count; i++) {
        kinds[i] = worker->traced->objects[batch->hits.object[i]].kind;
    }
    for (uint64_t left = hits, alike = 0; left != 0; left &= ~alike) {
        const int32_t kind = kinds[__builtin_ctzll(left)];
        alike = lanes_with(kinds, count, left, kind);
        if (alike == first_lanes(count) && !has_room(batch)) { // already a full batch of one kind
            KERNEL(shade_hits)(worker, batch);
        } else {
            add_waiting_hits(worker, batch, kind, alike);
        }
    }
}

// Returns the number of rays that hit something.
static int32_t sort_hits(ray_worker *worker, path_batch *batch) {
    const int32_t count = batch->rays.count;

    const uint64_t misses = lanes_with(batch->hits.object, count, first_lanes(count), 0);
    const uint64_t hits = first_lanes(count) & ~misses;
    const limn_render_desc *settings = &worker->current->settings;
    uint64_t unsorted = hits;
    if (settings->pass == LIMN_PASS_COLOR) {
        if (settings->ground == LIMN_SWITCH_ON && misses != 0) {
            KERNEL(shade_ground)(worker, batch, misses);
        }
        shade_misses(worker, batch, misses);
    } else if (settings->pass == LIMN_PASS_COST) {
        write_costs(worker, batch);
        unsorted = 0;
    } else if (worker->only_depth && hits != 0) {
        write_depths(worker, batch);
        unsorted = 0;
    }
    if (unsorted != 0) {
        sort_by_kind(worker, batch, unsorted);
    }
    push(&worker->spare, batch);
    return __builtin_popcountll(hits);
}

static void trace_stack(ray_worker *worker) {
    while (worker->stack != NULL) {
        path_batch *batch = worker->stack;
        worker->stack = batch->next;
        clip_region_narrow(&worker->current->kept, &batch->rays);
        limn_trace_closest(worker->traced->tracer, &batch->rays, &batch->hits);
        sort_hits(worker, batch);
    }
}

void KERNEL(trace_eye_rays)(ray_worker *worker, int32_t first, int32_t sample) {
    path_batch *batch = take_batch(worker);
    if (batch != NULL) {
        KERNEL(make_eye_rays)(worker, first, sample, batch);
        clip_region_narrow(&worker->current->kept, &batch->rays);
        worker->counts.eye += batch->rays.count;
        if (sample < worker->visibility->samples) {
            KERNEL(visibility_find_hits)
            (worker->visibility, worker->traced, worker->pixels.x + first, worker->pixels.y + first, sample,
             &batch->rays, &batch->hits);
        } else {
            limn_trace_closest(worker->traced->tracer, &batch->rays, &batch->hits);
        }
        worker->counts.eye_hits += sort_hits(worker, batch);
        trace_stack(worker);
    }
}

void KERNEL(finish_paths)(ray_worker *worker) {
    for (bool busy = true; busy;) {
        for (int32_t place = 0; place < WAITING_KINDS; place++) {
            if (worker->waiting[place] != NULL) {
                shade_waiting_hits(worker, place);
            }
        }
        for (branch way = 0; way < BRANCHES; way++) {
            if (worker->filling[way] != NULL) {
                push(&worker->stack, worker->filling[way]);
                worker->filling[way] = NULL;
            }
        }
        busy = worker->stack != NULL;
        trace_stack(worker);
    }
}
