#include "image/huffman.h"

#include "base/numbers.h"

#include <stdbool.h>

// The leaves come first, lightest first. Then come the nodes that join two others; the last is the root.
typedef struct tree {
    int32_t leaves;
    int32_t symbols[HUFFMAN_MAX_SYMBOLS];
    uint32_t weights[2 * HUFFMAN_MAX_SYMBOLS];
    int32_t parents[2 * HUFFMAN_MAX_SYMBOLS], depths[2 * HUFFMAN_MAX_SYMBOLS];
} tree;

static void tree_add_leaf(tree *nodes, int32_t symbol, uint32_t weight) {
    int32_t at = nodes->leaves++;
    for (; at > 0 && nodes->weights[at - 1] > weight; at--) {
        nodes->symbols[at] = nodes->symbols[at - 1];
        nodes->weights[at] = nodes->weights[at - 1];
    }
    nodes->symbols[at] = symbol;
    nodes->weights[at] = weight;
}

// Huffman's method: join the two lightest until one is left. Joined nodes arise in order of weight, so the
// lightest is always the next leaf or the next of those. Returns the greatest depth.
static int32_t tree_join(tree *nodes) {
    const int32_t root = 2 * nodes->leaves - 2;
    int32_t leaf = 0;
    int32_t joined = nodes->leaves;
    for (int32_t parent = nodes->leaves; parent <= root; parent++) {
        nodes->weights[parent] = 0;
        for (int32_t side = 0; side < 2; side++) {
            const bool leaf_is_lighter =
                leaf < nodes->leaves && (joined == parent || nodes->weights[leaf] <= nodes->weights[joined]);
            const int32_t child = leaf_is_lighter ? leaf++ : joined++;
            nodes->weights[parent] += nodes->weights[child];
            nodes->parents[child] = parent;
        }
    }
    nodes->depths[root] = 0;
    for (int32_t node = root - 1; node >= 0; node--) {
        nodes->depths[node] = nodes->depths[nodes->parents[node]] + 1;
    }
    return nodes->depths[0];
}

static uint16_t reverse_bits(uint32_t bits, int32_t length) {
    uint32_t reversed = 0;
    for (int32_t i = 0; i < length; i++, bits >>= 1) {
        reversed = reversed << 1 | (bits & 1);
    }
    return (uint16_t)reversed;
}

// The lengths alone settle the code: it counts up through the symbols of each length, shortest first.
static void assign_bits(huffman_code *code, int32_t symbols) {
    uint32_t of_length[HUFFMAN_MAX_LENGTH + 1] = {0};
    for (int32_t symbol = 0; symbol < symbols; symbol++) {
        of_length[code->lengths[symbol]]++;
    }
    uint32_t next[HUFFMAN_MAX_LENGTH + 1] = {0};
    for (int32_t length = 2; length <= HUFFMAN_MAX_LENGTH; length++) {
        next[length] = (next[length - 1] + of_length[length - 1]) << 1;
    }
    for (int32_t symbol = 0; symbol < symbols; symbol++) {
        code->bits[symbol] = reverse_bits(next[code->lengths[symbol]]++, code->lengths[symbol]);
    }
}

void huffman_build(const uint32_t *counts, int32_t symbols, int32_t longest, huffman_code *code) {
    tree nodes = {0};
    for (int32_t symbol = 0; symbol < symbols; symbol++) {
        if (counts[symbol] != 0) {
            tree_add_leaf(&nodes, symbol, counts[symbol]);
        }
    }
    for (int32_t symbol = 0; nodes.leaves < 2; symbol++) {
        if (counts[symbol] == 0) {
            tree_add_leaf(&nodes, symbol, 1);
        }
    }
    // A tree that is too deep gets flatter if the rarest symbols pass for more common than they are.
    for (uint32_t least = 2; tree_join(&nodes) > longest; least *= 2) {
        for (int32_t leaf = 0; leaf < nodes.leaves; leaf++) {
            nodes.weights[leaf] = MAX(nodes.weights[leaf], least);
        }
    }
    *code = (huffman_code){0};
    for (int32_t leaf = 0; leaf < nodes.leaves; leaf++) {
        code->lengths[nodes.symbols[leaf]] = (uint8_t)nodes.depths[leaf];
    }
    assign_bits(code, symbols);
}
