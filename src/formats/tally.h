// What a file's nodes add up to once every instance is placed. A few bytes can ask for any number of those,
// so readers count first, and refuse a file before they make its nodes. docs/limits.md states the limits.
#ifndef FORMATS_TALLY_H
#define FORMATS_TALLY_H

#include "scene/motion.h"

// Doubles, since a product of two counts that a file claims may not fit an integer.
typedef struct tally {
    double nodes;
    double triangles; // with lines and points
    double deformed;  // vertices and joints of skins and morphs, of which each node needs its own copy
    double particles;
} tally;

void tally_add(tally *sum, tally part, double times);

// `skeleton` may be NULL.
tally tally_of_node(const limn_scene *scene, const limn_node_desc *node, const scene_skin *skeleton);
tally tally_of_nodes(const limn_scene *scene, const scene_node *nodes, size_t count);

// These fail with LIMN_ERROR_LIMIT.
bool tally_check(tally sum, limn_error *error);
bool tally_check_count(double count, double limit, const char *things, limn_error *error);

#endif
