#include "support/meshes.h"

#include "support/support.h"

#include <stdlib.h>

limn_vec3 mesh_corner(const mesh *geometry, uint32_t corner) {
    return limn_vec3_load(geometry->attributes[MESH_POSITION] + 3 * (size_t)geometry->indices[corner]);
}

uint32_t mesh_next_corner(uint32_t corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

double mesh_volume(const mesh *geometry) {
    double sum = 0;
    for (uint32_t i = 0; i < 3 * geometry->triangle_count; i += 3) {
        sum += limn_vec3_dot(mesh_corner(geometry, i),
                             limn_vec3_cross(mesh_corner(geometry, i + 1), mesh_corner(geometry, i + 2)));
    }
    return sum / 6;
}

typedef struct edge {
    limn_vec3 from, to;
} edge;

static int compare_edges(const void *a, const void *b) {
    return memcmp(a, b, sizeof(edge));
}

double mesh_open_length(const mesh *geometry) {
    const uint32_t count = 3 * geometry->triangle_count;
    edge *edges = calloc(count, sizeof *edges);
    if (edges == NULL) {
        abort();
    }
    for (uint32_t i = 0; i < count; i++) {
        edges[i] = (edge){mesh_corner(geometry, i), mesh_corner(geometry, mesh_next_corner(i))};
    }
    qsort(edges, count, sizeof *edges, compare_edges);
    double length = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (bsearch(&(edge){edges[i].to, edges[i].from}, edges, count, sizeof *edges, compare_edges) ==
            NULL) {
            length += limn_vec3_length(limn_vec3_sub(edges[i].from, edges[i].to));
        }
    }
    free(edges);
    return length;
}
