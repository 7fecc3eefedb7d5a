// The inside of a patch is regular: a grid for a quad, and rings for a triangle. Each outer edge is split by
// its own level alone and stitched to the inside, so two patches that agree on an edge's level leave no
// crack.
#include "raster/tessellator.h"

#include "base/numbers.h"

#include <math.h>

// An edge split into `count` segments: at[0] = 0 up to at[count] = 1.
typedef struct subdivision {
    int32_t count;
    float at[LIMN_MAX_TESSELLATION + 1];
} subdivision;

// The points along one side of a ring, counter-clockwise, and how far along that side each is.
typedef struct ring_side {
    int32_t count; // of segments
    uint16_t points[LIMN_MAX_TESSELLATION + 1];
    float at[LIMN_MAX_TESSELLATION + 1];
} ring_side;

static subdivision subdivide(float level, limn_spacing spacing) {
    const bool odd = spacing == LIMN_SPACING_FRACTIONAL_ODD;
    const double least = spacing == LIMN_SPACING_FRACTIONAL_EVEN ? 2 : 1;
    double length = CLAMP(level, least, LIMN_MAX_TESSELLATION - odd); // in full segments
    subdivision edge = {.count = (int32_t)ceil(length)};
    if (spacing == LIMN_SPACING_EQUAL) {
        length = edge.count;
    } else if (edge.count % 2 != odd) {
        edge.count++;
    }
    // The two segments next to the middle are the short ones. Positions are multiples of 2^-16 and mirror
    // exactly, so an edge has the same points whichever way a patch runs along it.
    for (int32_t i = 0; i <= edge.count / 2; i++) {
        const double position = i > 0 && i == edge.count / 2 ? (length - edge.count % 2) / 2 : i;
        edge.at[i] = (float)(floor(position / length * 65536 + 0.5) / 65536);
        edge.at[edge.count - i] = 1 - edge.at[i];
    }
    return edge;
}

// An inner level of 1 would leave nothing to stitch to, so it counts as just over 1.
static subdivision subdivide_inside(float level, limn_spacing spacing) {
    return subdivide(level > 1.0001F ? level : 1.0001F, spacing);
}

static uint16_t add_point(domain_mesh *mesh, float u, float v, float w) {
    float *point = mesh->points[mesh->point_count];
    point[0] = u;
    point[1] = v;
    point[2] = w;
    return (uint16_t)mesh->point_count++;
}

static void add_triangle(domain_mesh *mesh, uint16_t a, uint16_t b, uint16_t c) {
    mesh->indices[mesh->index_count++] = a;
    mesh->indices[mesh->index_count++] = b;
    mesh->indices[mesh->index_count++] = c;
}

// Fills the band between two sides, always taking the segment next whose middle comes first.
static void stitch(domain_mesh *mesh, const ring_side *outer, const ring_side *inner) {
    for (int32_t o = 0, i = 0; o < outer->count || i < inner->count;) {
        if (i == inner->count ||
            (o < outer->count && outer->at[o] + outer->at[o + 1] <= inner->at[i] + inner->at[i + 1])) {
            add_triangle(mesh, outer->points[o], outer->points[o + 1], inner->points[i]);
            o++;
        } else {
            add_triangle(mesh, outer->points[o], inner->points[i + 1], inner->points[i]);
            i++;
        }
    }
}

// Each side ends at the point where the next begins.
static void close_ring(ring_side *sides, int32_t count) {
    for (int32_t side = 0; side < count; side++) {
        sides[side].points[sides[side].count] = sides[(side + 1) % count].points[0];
    }
}

// Side s of a triangle runs from the corner where coordinate s is 1 to where the next is. Ring n has its
// corners where lines meet that stand on the outer edges, n points from their ends.
static void triangle_ring(domain_mesh *mesh, const subdivision *const edges[3], int32_t ring,
                          ring_side sides[3]) {
    for (int32_t side = 0; side < 3; side++) {
        const subdivision *edge = edges[side];
        const float inset = edge->at[ring] / 3;
        sides[side].count = edge->count - 2 * ring;
        for (int32_t i = 0; i <= sides[side].count; i++) {
            const float at = sides[side].at[i] = edge->at[ring + i];
            float point[3];
            point[side] = 1 - at - inset;
            point[(side + 1) % 3] = at - inset;
            point[(side + 2) % 3] = 2 * inset;
            const bool is_new =
                i < sides[side].count || (i == 0 && side == 0); // the last ring may be one point
            sides[side].points[i] =
                is_new ? add_point(mesh, point[0], point[1], point[2]) : sides[0].points[0];
        }
    }
    close_ring(sides, 3);
}

static void tessellate_triangle(limn_spacing spacing, const float outer[4], float inner, domain_mesh *mesh) {
    const subdivision edges[3] = {subdivide(outer[2], spacing), subdivide(outer[0], spacing),
                                  subdivide(outer[1], spacing)};
    ring_side rings[2][3] = {0};
    triangle_ring(mesh, (const subdivision *const[]){&edges[0], &edges[1], &edges[2]}, 0, rings[0]);
    int32_t ring = 0;
    if (mesh->point_count > 3 || subdivide(inner, spacing).count > 1) {
        const subdivision inside = subdivide_inside(inner, spacing);
        while (2 * (ring + 1) <= inside.count) {
            ring++;
            triangle_ring(mesh, (const subdivision *const[]){&inside, &inside, &inside}, ring,
                          rings[ring % 2]);
            for (int32_t side = 0; side < 3; side++) {
                stitch(mesh, &rings[(ring + 1) % 2][side], &rings[ring % 2][side]);
            }
        }
    }
    const ring_side *last = rings[ring % 2];
    if (last[0].count == 1) {
        add_triangle(mesh, last[0].points[0], last[1].points[0], last[2].points[0]);
    }
}

// The sides run along v = 0, u = 1, v = 1 and u = 0.
static void quad_outline(domain_mesh *mesh, limn_spacing spacing, const float outer[4], ring_side sides[4]) {
    for (int32_t side = 0; side < 4; side++) {
        const subdivision edge = subdivide(outer[(side + 1) % 4], spacing);
        sides[side].count = edge.count;
        sides[side].at[edge.count] = 1;
        for (int32_t i = 0; i < edge.count; i++) {
            const float at = sides[side].at[i] = edge.at[i];
            const float around[5] = {0, at, 1, 1 - at, 0}; // v on this side; u is v on the next
            sides[side].points[i] = add_point(mesh, around[side + 1], around[side], 0);
        }
    }
    close_ring(sides, 4);
}

static void tessellate_quad(limn_spacing spacing, const float outer[4], const float inner[2],
                            domain_mesh *mesh) {
    ring_side outline[4];
    quad_outline(mesh, spacing, outer, outline);
    if (mesh->point_count == 4 && subdivide(inner[0], spacing).count == 1 &&
        subdivide(inner[1], spacing).count == 1) {
        add_triangle(mesh, 0, 1, 2);
        add_triangle(mesh, 0, 2, 3);
        return;
    }
    const subdivision inside[2] = {subdivide_inside(inner[0], spacing), subdivide_inside(inner[1], spacing)};
    const int32_t columns = inside[0].count - 1;
    const int32_t rows = inside[1].count - 1;
    const int32_t first = mesh->point_count;
    for (int32_t i = 0; i < columns * rows; i++) {
        const uint16_t point =
            add_point(mesh, inside[0].at[1 + i % columns], inside[1].at[1 + i / columns], 0);
        if (i % columns > 0 && i >= columns) {
            add_triangle(mesh, (uint16_t)(point - columns - 1), (uint16_t)(point - columns), point);
            add_triangle(mesh, (uint16_t)(point - columns - 1), point, (uint16_t)(point - 1));
        }
    }
    const int32_t starts[4] = {0, columns - 1, columns * rows - 1, columns * (rows - 1)};
    const int32_t steps[4] = {1, columns, -1, -columns};
    for (int32_t side = 0; side < 4; side++) {
        ring_side border = {.count = inside[side % 2].count - 2};
        for (int32_t i = 0; i <= border.count; i++) {
            border.points[i] = (uint16_t)(first + starts[side] + i * steps[side]);
            border.at[i] = inside[side % 2].at[1 + i];
        }
        stitch(mesh, &outline[side], &border);
    }
}

static void tessellate_isolines(limn_spacing spacing, const float outer[4], domain_mesh *mesh) {
    const subdivision lines = subdivide(outer[0], LIMN_SPACING_EQUAL);
    const subdivision along = subdivide(outer[1], spacing);
    for (int32_t line = 0; line < lines.count; line++) {
        for (int32_t i = 0; i <= along.count; i++) {
            const uint16_t point = add_point(mesh, along.at[i], lines.at[line], 0);
            if (i > 0) {
                mesh->indices[mesh->index_count++] = point - 1;
                mesh->indices[mesh->index_count++] = point;
            }
        }
    }
}

void tessellate_domain(limn_domain domain, limn_spacing spacing, const float outer[4], const float inner[2],
                       domain_mesh *out) {
    static const int32_t edge_counts[] = {
        [LIMN_DOMAIN_TRIANGLE] = 3, [LIMN_DOMAIN_QUAD] = 4, [LIMN_DOMAIN_ISOLINES] = 2};
    out->point_count = 0;
    out->index_count = 0;
    for (int32_t edge = 0; edge < edge_counts[domain]; edge++) {
        if (!(outer[edge] > 0)) {
            return;
        }
    }
    if (domain == LIMN_DOMAIN_TRIANGLE) {
        tessellate_triangle(spacing, outer, inner[0], out);
    } else if (domain == LIMN_DOMAIN_QUAD) {
        tessellate_quad(spacing, outer, inner, out);
    } else {
        tessellate_isolines(spacing, outer, out);
    }
}
