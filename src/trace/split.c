// The surface area heuristic: a ray meets a box about in proportion to its area, so a good split has a small
// sum of area times count. Only the planes between a few bins are tried (Wald 2007).
#include "trace/split.h"

#include "base/pool.h"

#include <float.h>

enum {
    MAX_BINS = 32,
    MAX_SHARES = 16,      // jobs that bin one long run
    LEAST_SHARE = 1 << 14 // items that are worth a job
};

typedef int32_t int_quad __attribute__((vector_size(16)));

// Maps an item to a bin on each axis.
typedef struct bin_grid {
    quad origin, scale;
    int32_t count;
} bin_grid;

typedef struct bin_set {
    bvh_box boxes[MAX_BINS][3];
    int_quad counts[MAX_BINS];
} bin_set;

// Items in the bins under `bin` go to the first half.
typedef struct split_plane {
    int32_t axis, bin;
} split_plane;

static inline void run_include(item_run *run, bvh_box item) {
    const quad centre = item.low + item.high;
    run->bounds = bvh_box_union(run->bounds, item);
    run->centres = bvh_box_union(run->centres, (bvh_box){centre, centre});
}

item_run run_measure(const bvh_box *items, uint32_t first, uint32_t count) {
    item_run run = {bvh_box_empty(), bvh_box_empty(), first, count};
    for (uint32_t i = first; i < first + count; i++) {
        run_include(&run, items[i]);
    }
    return run;
}

void run_split_by_count(const bvh_box *items, item_run run, item_run halves[2]) {
    halves[0] = run_measure(items, run.first, run.count / 2);
    halves[1] = run_measure(items, run.first + run.count / 2, run.count - run.count / 2);
}

static bin_grid grid_over(const item_run *run) {
    const int32_t count = (int32_t)MIN(4 + run->count / 8, MAX_BINS);
    const quad size = quad_max(run->centres.high - run->centres.low, (quad){1e-30F, 1e-30F, 1e-30F, 1});
    return (bin_grid){run->centres.low, (float)count * 0.999F / size, count};
}

static inline int_quad grid_locate(const bin_grid *grid, bvh_box item) {
    return __builtin_convertvector((item.low + item.high - grid->origin) * grid->scale, int_quad);
}

static void bins_fill(bin_set *bins, bin_grid grid, const bvh_box *items, size_t count) {
    for (int32_t bin = 0; bin < grid.count; bin++) {
        bins->boxes[bin][0] = bins->boxes[bin][1] = bins->boxes[bin][2] = bvh_box_empty();
        bins->counts[bin] = (int_quad){0};
    }
    for (size_t i = 0; i < count; i++) {
        const bvh_box item = items[i];
        const int_quad bin = grid_locate(&grid, item);
        UNROLLED
        for (int32_t axis = 0; axis < 3; axis++) {
            bins->boxes[bin[axis]][axis] = bvh_box_union(bins->boxes[bin[axis]][axis], item);
            bins->counts[bin[axis]][axis]++;
        }
    }
}

typedef struct shared_binning {
    bin_grid grid;
    const bvh_box *items;
    size_t count, shares;
    bin_set bins[MAX_SHARES];
} shared_binning;

static bool fill_share(void *user, size_t share, int32_t thread, limn_error *error) {
    (void)thread, (void)error;
    shared_binning *work = user;
    const size_t first = work->count * share / work->shares;
    const size_t end = work->count * (share + 1) / work->shares;
    bins_fill(&work->bins[share], work->grid, work->items + first, end - first);
    return true;
}

static void bins_fill_in_parallel(limn_context *context, bin_set *bins, bin_grid grid, const bvh_box *items,
                                  size_t count) {
    shared_binning work = {grid, items, count, .shares = MIN(count / LEAST_SHARE, MAX_SHARES)};
    (void)pool_run(context, work.shares, fill_share, &work, NULL);
    *bins = work.bins[0];
    for (size_t share = 1; share < work.shares; share++) {
        for (int32_t bin = 0; bin < grid.count; bin++) {
            for (int32_t axis = 0; axis < 3; axis++) {
                bins->boxes[bin][axis] =
                    bvh_box_union(bins->boxes[bin][axis], work.bins[share].boxes[bin][axis]);
            }
            bins->counts[bin] += work.bins[share].counts[bin];
        }
    }
}

// The bins on one side of a plane, for all three axes at once.
typedef struct bin_sweep {
    bvh_box boxes[3];
    int_quad counts;
} bin_sweep;

// Adds a bin, and returns each axis's cost: NaN while its side is empty. `unit` keeps areas from overflowing.
LIMN_INLINE quad sweep_add(bin_sweep *sweep, const bin_set *bins, int32_t bin, float unit) {
    quad size[3];
    UNROLLED
    for (int32_t axis = 0; axis < 3; axis++) {
        sweep->boxes[axis] = bvh_box_union(sweep->boxes[axis], bins->boxes[bin][axis]);
        size[axis] = (sweep->boxes[axis].high - sweep->boxes[axis].low) * unit;
    }
    sweep->counts += bins->counts[bin];
    const quad x = {size[0][0], size[1][0], size[2][0], 0};
    const quad y = {size[0][1], size[1][1], size[2][1], 0};
    const quad z = {size[0][2], size[1][2], size[2][2], 0};
    return (x * (y + z) + y * z) * __builtin_convertvector(sweep->counts, quad);
}

// Its bin is 0 if no plane has items on both sides.
static split_plane cheapest_plane(const bin_set *bins, int32_t count, bvh_box bounds) {
    const quad size = bounds.high - bounds.low;
    const float unit = 1 / MAX(size[0] + size[1] + size[2], FLT_MIN);
    const bin_sweep empty = {{bvh_box_empty(), bvh_box_empty(), bvh_box_empty()}, {0}};
    quad above[MAX_BINS];
    bin_sweep sweep = empty;
    for (int32_t bin = count - 1; bin > 0; bin--) {
        above[bin] = sweep_add(&sweep, bins, bin, unit);
    }
    quad least = {FLT_MAX, FLT_MAX, FLT_MAX, FLT_MAX};
    int_quad best = {0};
    sweep = empty;
    for (int32_t bin = 1; bin < count; bin++) {
        const quad cost = sweep_add(&sweep, bins, bin - 1, unit) + above[bin];
        const int_quad better = cost < least;
        best = (better & bin) | (best & ~better);
        least = quad_min(cost, least);
    }
    const int32_t of_two = least[1] < least[0];
    const int32_t axis = least[2] < least[of_two] ? 2 : of_two;
    return (split_plane){axis, best[axis]};
}

// Moves the first half's items to the front without a branch, which could not be predicted.
static uint32_t partition(bvh_box *items, uint32_t count, const bin_grid *grid, split_plane plane) {
    const int32_t axis = plane.axis;
    const float origin = grid->origin[axis];
    const float scale = grid->scale[axis];
    uint32_t front = 0;
    for (uint32_t i = 0; i < count; i++) {
        const bool below = (items[i].low[axis] + items[i].high[axis] - origin) * scale < (float)plane.bin;
        const bvh_box item = items[i];
        items[i] = items[front];
        items[front] = item;
        front += below;
    }
    return front;
}

void run_split_by_area(limn_context *context, bvh_box *items, item_run run, item_run halves[2]) {
    const bin_grid grid = grid_over(&run);
    bin_set bins;
    if (run.count >= 2 * LEAST_SHARE) {
        bins_fill_in_parallel(context, &bins, grid, items + run.first, run.count);
    } else {
        bins_fill(&bins, grid, items + run.first, run.count);
    }
    const split_plane plane = cheapest_plane(&bins, grid.count, run.bounds);
    if (plane.bin == 0) {
        run_split_by_count(items, run, halves);
        return;
    }
    const uint32_t front = partition(items + run.first, run.count, &grid, plane);
    halves[0] = run_measure(items, run.first, front);
    halves[1] = run_measure(items, run.first + front, run.count - front);
}
