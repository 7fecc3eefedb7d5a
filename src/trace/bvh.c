// Builds from the top down, in waves of parallel tasks. A task with many items makes one node and leaves its
// children to the next wave; any other makes its whole subtree. Which is which depends on the items alone.
#include "trace/bvh.h"

#include "base/pool.h"
#include "trace/split.h"

enum {
    SUBTREE_ITEMS = 1 << 13,
    // From here on runs are halved, so that ten more levels are enough for BVH_MAX_ITEMS.
    BALANCED_DEPTH = BVH_MAX_DEPTH - 11,
};

typedef struct build_task {
    item_run run;
    int32_t depth;
    uint32_t parent, slot;        // the task whose one node has this as a child
    item_run children[BVH_WIDTH]; // of that one node
    ARRAY(bvh_node) nodes;        // children are numbered within the task
    uint32_t first_node;          // in the finished tree
} build_task;

typedef struct builder {
    limn_context *context;
    bvh_box *items;
    uint32_t leaf_size;
    ARRAY(build_task) tasks;
    size_t wave; // its first task
    bvh *tree;
} builder;

static double box_area(bvh_box box) {
    const quad size = box.high - box.low;
    return (double)size[0] * (size[1] + size[2]) + (double)size[1] * size[2];
}

// The run that gains most from a split, or -1. Even one that could be a leaf may use a spare child.
static int32_t run_to_split(const builder *build, const item_run *runs, int32_t count, bool balanced) {
    int32_t chosen = -1;
    double largest = 0;
    for (int32_t i = 0; i < count; i++) {
        const double size = balanced ? runs[i].count : box_area(runs[i].bounds);
        const bool larger =
            chosen < 0 || size > largest || (size == largest && runs[i].count > runs[chosen].count);
        if (runs[i].count > DIVIDE_UP(build->leaf_size, 2) && larger) {
            chosen = i;
            largest = size;
        }
    }
    return chosen;
}

static int32_t divide_run(const builder *build, item_run run, int32_t depth, item_run runs[BVH_WIDTH]) {
    const bool balanced = depth >= BALANCED_DEPTH;
    int32_t count = run.count > 0;
    runs[0] = run;
    for (; count < BVH_WIDTH; count++) {
        const int32_t chosen = run_to_split(build, runs, count, balanced);
        if (chosen < 0) {
            break;
        }
        item_run halves[2];
        if (balanced) {
            run_split_by_count(build->items, runs[chosen], halves);
        } else {
            run_split_by_area(build->context, build->items, runs[chosen], halves);
        }
        runs[chosen] = halves[0];
        runs[count] = halves[1];
    }
    return count;
}

// Children that are not leaves are left for the caller to link.
static bvh_node make_node(const builder *build, item_run run, int32_t depth, item_run runs[BVH_WIDTH]) {
    bvh_node node = {.count = divide_run(build, run, depth, runs)};
    for (int32_t slot = 0; slot < BVH_WIDTH; slot++) {
        const bvh_box box = slot < node.count ? runs[slot].bounds : bvh_box_empty();
        for (size_t axis = 0; axis < 3; axis++) {
            node.sides[2 * axis][slot] = box.low[axis];
            node.sides[2 * axis + 1][slot] = box.high[axis];
        }
        if (slot < node.count && runs[slot].count <= build->leaf_size) {
            node.children[slot] = bvh_leaf(runs[slot].first, runs[slot].count);
        }
    }
    return node;
}

// NOLINTNEXTLINE(misc-no-recursion): no deeper than BVH_MAX_DEPTH
static bool build_subtree(const builder *build, build_task *task, item_run run, int32_t depth,
                          limn_error *error) {
    item_run runs[BVH_WIDTH];
    const bvh_node node = make_node(build, run, depth, runs);
    const size_t index = task->nodes.count;
    bool ok = array_push(build->context, &task->nodes, node, error);
    for (int32_t slot = 0; ok && slot < node.count; slot++) {
        if (!bvh_is_leaf(node.children[slot])) {
            task->nodes.items[index].children[slot] = (uint32_t)task->nodes.count;
            ok = build_subtree(build, task, runs[slot], depth + 1, error);
        }
    }
    return ok;
}

static bool run_task(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    const builder *build = user;
    build_task *task = &build->tasks.items[build->wave + index];
    if (task->run.count <= SUBTREE_ITEMS) {
        return build_subtree(build, task, task->run, task->depth, error);
    }
    const bvh_node node = make_node(build, task->run, task->depth, task->children);
    return array_push(build->context, &task->nodes, node, error);
}

static bool queue_children(builder *build, uint32_t parent, limn_error *error) {
    for (int32_t slot = 0; slot < BVH_WIDTH; slot++) {
        const build_task *task = &build->tasks.items[parent];
        const build_task child = {task->children[slot], task->depth + 1, parent, .slot = slot};
        if (child.run.count > build->leaf_size && !array_push(build->context, &build->tasks, child, error)) {
            return false;
        }
    }
    return true;
}

static bool run_waves(builder *build, limn_error *error) {
    bool ok = true;
    while (ok && build->wave < build->tasks.count) {
        const size_t end = build->tasks.count;
        ok = pool_run(build->context, end - build->wave, run_task, build, error);
        for (; ok && build->wave < end; build->wave++) {
            ok = queue_children(build, (uint32_t)build->wave, error);
        }
    }
    return ok;
}

static bool copy_task(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread, (void)error;
    const builder *build = user;
    const build_task *task = &build->tasks.items[index];
    for (size_t i = 0; i < task->nodes.count; i++) {
        bvh_node *node = &build->tree->nodes[task->first_node + i];
        *node = task->nodes.items[i];
        for (int32_t slot = 0; slot < node->count; slot++) {
            const uint32_t child = node->children[slot];
            if (!bvh_is_leaf(child)) {
                node->children[slot] += task->first_node;
                continue;
            }
            const uint32_t first = bvh_leaf_first(child);
            for (uint32_t item = first; item < first + bvh_leaf_count(child); item++) {
                build->tree->order[item] = bvh_item_id(&build->items[item]);
            }
        }
    }
    return true;
}

static bool join_tasks(builder *build, limn_error *error) {
    bvh *tree = build->tree;
    build_task *tasks = build->tasks.items;
    for (size_t i = 0; i < build->tasks.count; i++) {
        tasks[i].first_node = tree->node_count;
        tree->node_count += (uint32_t)tasks[i].nodes.count;
    }
    tree->nodes = memory_allocate(build->context, tree->node_count, sizeof *tree->nodes, error);
    tree->order =
        memory_zeroed(build->context, tasks[0].run.count + BVH_MAX_LEAF, sizeof *tree->order, error);
    if (tree->nodes == NULL || tree->order == NULL ||
        !pool_run(build->context, build->tasks.count, copy_task, build, error)) {
        return false;
    }
    for (size_t i = 1; i < build->tasks.count; i++) {
        tree->nodes[tasks[tasks[i].parent].first_node].children[tasks[i].slot] = tasks[i].first_node;
    }
    return true;
}

bool bvh_build(limn_context *context, bvh_box *items, uint32_t count, uint32_t leaf_size, bvh *tree,
               limn_error *error) {
    *tree = (bvh){0};
    builder build = {context, items, leaf_size, .tree = tree};
    const build_task root = {.run = run_measure(items, 0, count)};
    const bool ok = array_push(context, &build.tasks, root, error) && run_waves(&build, error) &&
                    join_tasks(&build, error);
    for (size_t i = 0; i < build.tasks.count; i++) {
        memory_free(context, build.tasks.items[i].nodes.items);
    }
    memory_free(context, build.tasks.items);
    return ok;
}

void bvh_free(limn_context *context, bvh *tree) {
    memory_free(context, tree->nodes);
    memory_free(context, tree->order);
    *tree = (bvh){0};
}
