// Binary numbers are written as this machine has them, which must be little-endian.
#include "support/model_files.h"

#include "support/measure.h"

#include <math.h>
#include <stdio.h>

enum {
    SIDES = 500, // vertices in each ring
    STL_HEADER_SIZE = 80,
};

typedef struct vertex {
    float position[3], normal[3], uv[2];
} vertex;

// The normal is that of the torus without its ribs.
static vertex vertex_at(uint32_t index, uint32_t vertex_count) {
    const double u = (double)(index - index % SIDES) / vertex_count;
    const double v = (double)(index % SIDES) / SIDES;
    const limn_vec3 outwards = {cos(2 * LIMN_PI * u), 0, sin(2 * LIMN_PI * u)};
    const double level = cos(2 * LIMN_PI * v);
    const limn_vec3 normal = {outwards.x * level, sin(2 * LIMN_PI * v), outwards.z * level};
    const double radius = 1 + 0.05 * sin(2 * LIMN_PI * (7 * u + 5 * v));
    vertex result = {.uv = {(float)u, (float)v}};
    limn_vec3_store(limn_vec3_add(limn_vec3_scale(outwards, 3), limn_vec3_scale(normal, radius)),
                    result.position);
    limn_vec3_store(normal, result.normal);
    return result;
}

// Each vertex starts a square of two triangles.
static uint32_t corner_at(uint32_t triangle, uint32_t corner, uint32_t vertex_count) {
    static const uint32_t steps[2][3][2] = {{{0, 0}, {0, 1}, {1, 1}}, {{0, 0}, {1, 1}, {1, 0}}};
    const uint32_t *step = steps[triangle % 2][corner];
    const uint32_t ring = triangle / 2 / SIDES + step[0];
    return (ring * SIDES + (triangle / 2 + step[1]) % SIDES) % vertex_count;
}

static void write_triple(FILE *file, bool ascii, const char *before, const float *values) {
    if (ascii) {
        (void)fprintf(file, "%s%.6f %.6f %.6f\n", before, values[0], values[1], values[2]);
    } else {
        (void)fwrite(values, sizeof *values, 3, file);
    }
}

static void write_obj(FILE *file, bool bare, uint32_t vertex_count) {
    for (uint32_t i = 0; i < vertex_count; i++) {
        write_triple(file, true, "v ", vertex_at(i, vertex_count).position);
    }
    for (uint32_t i = 0; !bare && i < vertex_count; i++) {
        const vertex point = vertex_at(i, vertex_count);
        (void)fprintf(file, "vt %.6f %.6f\n", point.uv[0], point.uv[1]);
    }
    for (uint32_t i = 0; !bare && i < vertex_count; i++) {
        write_triple(file, true, "vn ", vertex_at(i, vertex_count).normal);
    }
    for (uint32_t i = 0; i < vertex_count * 2; i++) {
        (void)fputc('f', file);
        for (uint32_t k = 0; k < 3; k++) {
            const uint32_t index = corner_at(i, k, vertex_count) + 1;
            (void)(bare ? fprintf(file, " %u", index) : fprintf(file, " %u/%u/%u", index, index, index));
        }
        (void)fputc('\n', file);
    }
}

static void write_stl(FILE *file, bool ascii, uint32_t vertex_count) {
    const uint32_t triangle_count = vertex_count * 2;
    (void)fprintf(file, ascii ? "solid %-*s\n" : "%-*s", STL_HEADER_SIZE, "torus");
    (void)fwrite(&triangle_count, sizeof triangle_count, !ascii, file);
    for (uint32_t i = 0; i < triangle_count; i++) {
        write_triple(file, ascii, "facet normal ", vertex_at(i / 2, vertex_count).normal);
        for (uint32_t k = 0; k < 3; k++) {
            write_triple(file, ascii, k == 0 ? "outer loop\nvertex " : "vertex ",
                         vertex_at(corner_at(i, k, vertex_count), vertex_count).position);
        }
        (void)(ascii ? fputs("endloop\nendfacet\n", file) : (int)fwrite("\0", 1, 2, file));
    }
    (void)fputs(ascii ? "endsolid torus\n" : "", file);
}

static void write_ply(FILE *file, model_form form, uint32_t vertex_count) {
    const bool ascii = form == FORM_PLY_ASCII;
    (void)fprintf(file,
                  "ply\nformat %s 1.0\nelement vertex %u\nproperty float x\nproperty float y\n"
                  "property float z\n%selement face %u\nproperty list uchar int vertex_indices\nend_header\n",
                  ascii ? "ascii" : "binary_little_endian", vertex_count,
                  form == FORM_PLY ? "property float nx\nproperty float ny\nproperty float nz\n" : "",
                  vertex_count * 2);
    for (uint32_t i = 0; i < vertex_count; i++) {
        const vertex point = vertex_at(i, vertex_count);
        write_triple(file, ascii, "", point.position);
        if (form == FORM_PLY) {
            write_triple(file, ascii, "", point.normal);
        }
    }
    for (uint32_t i = 0; i < vertex_count * 2; i++) {
        const uint32_t corners[3] = {corner_at(i, 0, vertex_count), corner_at(i, 1, vertex_count),
                                     corner_at(i, 2, vertex_count)};
        if (ascii) {
            (void)fprintf(file, "3 %u %u %u\n", corners[0], corners[1], corners[2]);
        } else {
            (void)fputc(3, file);
            (void)fwrite(corners, sizeof corners, 1, file);
        }
    }
}

void model_file_write(const char *path, model_form form, uint32_t triangle_count) {
    FILE *file = fopen(path, "wb");
    require(file != NULL, "cannot create a model file");
    if (form == FORM_OBJ || form == FORM_OBJ_BARE) {
        write_obj(file, form == FORM_OBJ_BARE, triangle_count / 2);
    } else if (form == FORM_STL || form == FORM_STL_ASCII) {
        write_stl(file, form == FORM_STL_ASCII, triangle_count / 2);
    } else {
        write_ply(file, form, triangle_count / 2);
    }
    require(ferror(file) == 0 && fclose(file) == 0, "cannot write a model file");
}
