// Ear clipping. Every simple polygon has an ear: a corner whose triangle lies wholly inside it (Meisters,
// "Polygons have ears", 1975). Cutting it off leaves a simple polygon with one corner fewer.
#include "geometry/polygon.h"

#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

enum {
    SMALL_POLYGON = 16,     // needs no allocation
    TESTS_A_CORNER = 16384, // bounds the search in a tangle that has no ears
};

typedef struct corner {
    double x, y;
    uint32_t previous, next;
    bool clipped;
} corner;

// Only a corner that is not convex can spoil an ear.
typedef struct dent {
    double x;
    uint32_t corner;
} dent;

typedef struct outline {
    corner *corners;
    dent *dents; // sorted by x
    uint32_t dent_count;
    int64_t tests_left;
} outline;

// Twice the triangle's area; positive when it runs counter-clockwise.
static double turn(const corner *a, const corner *b, const corner *c) {
    return (b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x);
}

static bool coincide(const corner *a, const corner *b) {
    return a->x == b->x && a->y == b->y;
}

// Drops the axis that the polygon faces most, and looks from the side where it runs counter-clockwise.
static void flatten(const limn_vec3 *points, uint32_t count, corner *corners) {
    limn_vec3 area = {0};
    for (uint32_t i = 2; i < count; i++) {
        area = limn_vec3_add(area, limn_vec3_cross(limn_vec3_sub(points[i - 1], points[0]),
                                                   limn_vec3_sub(points[i], points[0])));
    }
    const double facing[3] = {area.x, area.y, area.z};
    int32_t axis = fabs(area.x) > fabs(area.y) ? 0 : 1;
    axis = fabs(facing[axis]) > fabs(area.z) ? axis : 2;
    for (uint32_t i = 0; i < count; i++) {
        const double p[3] = {points[i].x, points[i].y, points[i].z};
        corners[i] = (corner){.x = p[(axis + 1) % 3],
                              .y = facing[axis] < 0 ? -p[(axis + 2) % 3] : p[(axis + 2) % 3],
                              .previous = i > 0 ? i - 1 : count - 1,
                              .next = i + 1 < count ? i + 1 : 0};
    }
}

static int compare_dents(const void *first, const void *second) {
    const dent *a = first;
    const dent *b = second;
    return a->x != b->x ? (a->x < b->x ? -1 : 1) : (a->corner > b->corner) - (a->corner < b->corner);
}

static void find_dents(outline *shape, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        const corner *b = &shape->corners[i];
        if (turn(&shape->corners[b->previous], b, &shape->corners[b->next]) <= 0) {
            shape->dents[shape->dent_count++] = (dent){b->x, i};
        }
    }
    qsort(shape->dents, shape->dent_count, sizeof(dent), compare_dents);
}

static uint32_t first_dent_from(const outline *shape, double x) {
    uint32_t low = 0;
    for (uint32_t high = shape->dent_count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        if (shape->dents[middle].x < x) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static bool is_ear(outline *shape, const corner *b) {
    const corner *a = &shape->corners[b->previous];
    const corner *c = &shape->corners[b->next];
    const double area = turn(a, b, c);
    if (area <= 0) {
        // A repeated point or a spike without width can go at no cost.
        return area == 0 && (a->x - b->x) * (c->x - b->x) + (a->y - b->y) * (c->y - b->y) >= 0;
    }
    const double right = MAX(a->x, MAX(b->x, c->x));
    uint32_t i = first_dent_from(shape, MIN(a->x, MIN(b->x, c->x)));
    for (; i < shape->dent_count && shape->dents[i].x <= right; i++) {
        const corner *p = &shape->corners[shape->dents[i].corner];
        shape->tests_left--;
        if (!p->clipped && turn(c, a, p) >= 0 && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 &&
            !coincide(p, a) && !coincide(p, b) && !coincide(p, c)) {
            return false;
        }
    }
    return true;
}

static void clip_ears(outline *shape, uint32_t count, uint32_t *triangles) {
    corner *corners = shape->corners;
    uint32_t tip = 1;
    for (uint32_t left = count; left >= 3; left--, triangles += 3) {
        // After a whole lap without an ear, the polygon crosses itself and any corner will do.
        for (uint32_t tried = 0;
             left > 3 && tried < left && shape->tests_left-- > 0 && !is_ear(shape, &corners[tip]); tried++) {
            tip = corners[tip].next;
        }
        corner *ear = &corners[tip];
        triangles[0] = ear->previous;
        triangles[1] = tip;
        triangles[2] = ear->next;
        corners[ear->previous].next = ear->next;
        corners[ear->next].previous = ear->previous;
        ear->clipped = true;
        // Going on from the next corner makes a fan. Skipping one keeps the ears small, and so quick to test.
        tip = shape->dent_count == 0 || left <= 4 ? ear->next : corners[ear->next].next;
    }
}

bool polygon_triangulate(limn_context *context, const limn_vec3 *points, uint32_t count, uint32_t *triangles,
                         limn_error *error) {
    corner few_corners[SMALL_POLYGON];
    dent few_dents[SMALL_POLYGON];
    outline shape = {few_corners, few_dents, 0, (int64_t)count * TESTS_A_CORNER};
    void *allocated = NULL;
    if (count < 3) {
        return fail(error, LIMN_ERROR_ARGUMENT, "a polygon needs three corners");
    }
    if (count > SMALL_POLYGON) {
        allocated = memory_allocate(context, count, sizeof(corner) + sizeof(dent), error);
        if (allocated == NULL) {
            return false;
        }
        shape.corners = allocated;
        shape.dents = (dent *)(shape.corners + count);
    }
    flatten(points, count, shape.corners);
    find_dents(&shape, count);
    clip_ears(&shape, count, triangles);
    memory_free(context, allocated);
    return true;
}
