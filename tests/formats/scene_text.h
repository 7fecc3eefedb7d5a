// Scene files for tests, in which ' stands for ".
#ifndef TESTS_FORMATS_SCENE_TEXT_H
#define TESTS_FORMATS_SCENE_TEXT_H

#include "formats/loading.h"

// Writes a file of version 1 with these further members, and gives its path.
const char *write_scene(const char *name, const char *format, ...) PRINTF_LIKE(2);
#define load_scene(...) load_path(write_scene("scene.json", __VA_ARGS__), NULL)

// Writes full.json, which has one of each kind of thing, and the files that it names.
const char *write_full_scene(void);

// Counts from 0 among the nodes that have a mesh, shape, camera or light.
const scene_node *placed_node(const limn_scene *scene, size_t index);

// Where a node puts a point of its own space.
void expect_point_at(const scene_node *node, limn_vec3 local, limn_vec3 world, int32_t line);
#define expect_point(node, x, y, z, ...)                                                                     \
    expect_point_at(node, (limn_vec3){x, y, z}, (limn_vec3){__VA_ARGS__}, __LINE__)

#endif
