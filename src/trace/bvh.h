// A bounding volume hierarchy with eight children a node, over items that it knows only by their boxes.
#ifndef TRACE_BVH_H
#define TRACE_BVH_H

#include "base/context.h"
#include "base/simd.h"

enum {
    BVH_WIDTH = 8,
    BVH_MAX_LEAF = 8,
    BVH_MAX_ITEMS = (1 << 28) - 1,
    BVH_MAX_DEPTH = 36,
    BVH_STACK = BVH_MAX_DEPTH * (BVH_WIDTH - 1) + 1, // the most children that a walk can have put off
};

// Boxes lie within this distance of the origin, so that sums and differences of their sides are finite.
#define BVH_MAX_COORDINATE 1e37F

// The fourth values are no part of the box.
typedef struct bvh_box {
    quad low, high;
} bvh_box;

// A child is a node's index, or a leaf: a run of `order`. Unused children come last, and have empty boxes.
typedef struct bvh_node {
    _Alignas(CACHE_LINE) float sides[6][BVH_WIDTH]; // low x, high x, low y, ...
    uint32_t children[BVH_WIDTH];
    int32_t count;
} bvh_node;

// The root is node 0, and children come after their parents: one backward sweep can refit the boxes.
typedef struct bvh {
    bvh_node *nodes;
    uint32_t *order; // the items' ids, leaf after leaf; the last leaf can be read as if it were full
    uint32_t node_count;
} bvh;

// Reorders `items` (see bvh_item). A leaf gets at most `leaf_size` of them. The tree does not depend on the
// number of threads. Call bvh_free even after a failure.
bool bvh_build(limn_context *context, bvh_box *items, uint32_t count, uint32_t leaf_size, bvh *tree,
               limn_error *error);
void bvh_free(limn_context *context, bvh *tree);

// An item is a box that carries its id. Read as a float the id may be denormal, which some processors are
// slow to multiply; with a 1 beside it, neither the box's size nor its centre is.
static inline bvh_box bvh_item(bvh_box box, uint32_t id) {
    float bits;
    memcpy(&bits, &id, sizeof bits);
    box.low[3] = bits;
    box.high[3] = 1;
    return box;
}

static inline uint32_t bvh_item_id(const bvh_box *item) {
    uint32_t words[4];
    memcpy(words, &item->low, sizeof words);
    return words[3];
}

static inline bvh_box bvh_box_empty(void) {
    const float far = __builtin_inff();
    return (bvh_box){{far, far, far, 0}, {-far, -far, -far, 0}};
}

static inline bvh_box bvh_box_union(bvh_box a, bvh_box b) {
    return (bvh_box){quad_min(a.low, b.low), quad_max(a.high, b.high)};
}

static inline bvh_box bvh_child_box(const bvh_node *node, int32_t slot) {
    return (bvh_box){{node->sides[0][slot], node->sides[2][slot], node->sides[4][slot], 0},
                     {node->sides[1][slot], node->sides[3][slot], node->sides[5][slot], 0}};
}

static inline uint32_t bvh_leaf(uint32_t first, uint32_t count) {
    return 1U << 31 | first << 3 | (count - 1);
}

static inline bool bvh_is_leaf(uint32_t child) {
    return child >> 31 != 0;
}

static inline uint32_t bvh_leaf_first(uint32_t child) {
    return child >> 3 & BVH_MAX_ITEMS;
}

static inline uint32_t bvh_leaf_count(uint32_t child) {
    return (child & 7) + 1;
}

#endif
