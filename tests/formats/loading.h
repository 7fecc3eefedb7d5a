// What the tests of the readers share.
#ifndef TESTS_FORMATS_LOADING_H
#define TESTS_FORMATS_LOADING_H

#include "support/support.h"

#include "scene/scene.h"

#define OBJ_TRIANGLE "v 0 0 0\nv 1 0 0\nv 0 1 0\n"

// Loads a file that must be good. The scene lasts until the next call, or the end of the test.
const limn_scene *load_path(const char *path, const limn_load_desc *desc);
const limn_scene *load_text(const char *name, const char *text);
// Loading must fail with the file's path and then `message`.
void expect_load_error(const char *path, const char *message);

// Writes JSON in which ' stands for ", which it replaces in `text`.
const char *write_json(const char *name, char *text);
// The same after a header for glTF. The buffer is "data.bin".
const char *write_gltf(const char *members, const void *buffer, size_t size);
// Pixels are RGBA, row by row.
void write_png(const char *name, const uint8_t (*pixels)[4], int32_t width, int32_t height);

// An attribute's value at a corner of the first mesh.
const float *corner_of(const limn_scene *scene, mesh_attribute attribute, uint32_t corner);
void expect_floats_at(const float *found, const double *expected, size_t count, int line);
#define expect_floats(found, ...)                                                                            \
    expect_floats_at(found, (const double[]){__VA_ARGS__}, COUNT_OF(((const double[]){__VA_ARGS__})),        \
                     __LINE__)

// Loads a file that must be good and whose first mesh and node must be those of the text `twin`.
void expect_twin(const char *path, const char *twin);
// The same for the text itself as other programs save it: in UTF-16, with CRLF, with CR and so on.
void expect_text_forms_agree(const char *name, const char *text);
// Running out of memory at any point must end in no worse than an error.
void expect_safe_shortage(const char *path);
// So must any one byte changed, or the rest cut off. This overwrites the file.
void expect_safe_damage(const char *path);
// Both.
void expect_safe_failures(const char *path);

size_t warning_count(void);

#endif
