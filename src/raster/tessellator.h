// The fixed-function tessellator: from levels to points of a triangle or square, and the primitives between.
#ifndef RASTER_TESSELLATOR_H
#define RASTER_TESSELLATOR_H

#include <limn/shader.h>

enum {
    MOST_DOMAIN_POINTS = (LIMN_MAX_TESSELLATION + 1) * (LIMN_MAX_TESSELLATION + 1),
    MOST_DOMAIN_INDICES = 6 * LIMN_MAX_TESSELLATION * LIMN_MAX_TESSELLATION,
};

typedef struct domain_mesh {
    int32_t point_count, index_count;
    float points[MOST_DOMAIN_POINTS][3];   // u, v, w
    uint16_t indices[MOST_DOMAIN_INDICES]; // three a triangle, counter-clockwise; or two a line
} domain_mesh;

void tessellate_domain(limn_domain domain, limn_spacing spacing, const float outer[4], const float inner[2],
                       domain_mesh *out);

#endif
