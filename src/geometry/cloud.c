// Points fall into the cells of a grid. A cell's normal is the direction in which the points in and around it
// spread least (Hoppe et al., 1992).
#include "geometry/cloud.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "base/vector.h"

#include <math.h>
#include <string.h>

enum {
    FEWEST_POINTS = 256, // fewer do not suggest a surface
    POINTS_A_CELL = 2,
    MOST_CELLS = 1 << 17,
};

typedef struct cell {
    int32_t place[3];
    float normal[3];
    double count, sum[3], products[3][3]; // of positions from the grid's corner
} cell;

typedef struct grid {
    const mesh *cloud;
    limn_vec3 corner;
    double cell_size;
    cell *cells;
    uint32_t cell_count, capacity;
    uint32_t *slots; // a hash table of cell numbers from 1, at most half full
    uint32_t mask;
} grid;

static uint32_t *find_slot(const grid *space, const int32_t place[3]) {
    uint32_t slot = (uint32_t)hash_bytes(place, 3 * sizeof *place) & space->mask;
    while (space->slots[slot] != 0 &&
           memcmp(space->cells[space->slots[slot] - 1].place, place, 3 * sizeof *place) != 0) {
        slot = (slot + 1) & space->mask;
    }
    return &space->slots[slot];
}

static void locate(const grid *space, uint32_t point, double offset[3], int32_t place[3]) {
    const float *p = space->cloud->attributes[MESH_POSITION] + (size_t)space->cloud->indices[point] * 3;
    const double corner[3] = {space->corner.x, space->corner.y, space->corner.z};
    for (int32_t axis = 0; axis < 3; axis++) {
        offset[axis] = (p[axis] - corner[axis]) / space->cell_size;
        place[axis] = (int32_t)offset[axis];
    }
}

// False if the cells are too small, and so too many.
static bool fill_cells(grid *space) {
    memset(space->slots, 0, ((size_t)space->mask + 1) * sizeof *space->slots);
    space->cell_count = 0;
    for (uint32_t point = 0; point < space->cloud->point_count; point++) {
        cell fresh = {0};
        double p[3];
        locate(space, point, p, fresh.place);
        uint32_t *slot = find_slot(space, fresh.place);
        if (*slot == 0) {
            if (space->cell_count == space->capacity) {
                return false;
            }
            space->cells[space->cell_count] = fresh;
            *slot = ++space->cell_count;
        }
        cell *home = &space->cells[*slot - 1];
        home->count++;
        for (int32_t i = 0; i < 3; i++) {
            home->sum[i] += p[i];
            for (int32_t k = 0; k < 3; k++) {
                home->products[i][k] += p[i] * p[k];
            }
        }
    }
    return true;
}

static cell sum_around(const grid *space, const cell *middle) {
    cell total = {0};
    for (int32_t step = 0; step < 27; step++) {
        const int32_t place[3] = {middle->place[0] + step % 3 - 1, middle->place[1] + step / 3 % 3 - 1,
                                  middle->place[2] + step / 9 - 1};
        const uint32_t number = *find_slot(space, place);
        for (int32_t i = 0; number != 0 && i < 3; i++) {
            const cell *other = &space->cells[number - 1];
            total.count += i == 0 ? other->count : 0;
            total.sum[i] += other->sum[i];
            for (int32_t k = 0; k < 3; k++) {
                total.products[i][k] += other->products[i][k];
            }
        }
    }
    return total;
}

// The covariance's least eigenvector is its adjugate's greatest, to which repeated multiplication leads.
static limn_vec3 direction_of_least_spread(const cell *points) {
    limn_vec3 rows[3];
    for (int32_t i = 0; i < 3; i++) {
        const double mean = points->sum[i] / points->count;
        rows[i] = (limn_vec3){points->products[i][0] - mean * points->sum[0],
                              points->products[i][1] - mean * points->sum[1],
                              points->products[i][2] - mean * points->sum[2]};
    }
    limn_vec3 columns[3];
    limn_vec3 normal = {0};
    for (int32_t i = 0; i < 3; i++) {
        columns[i] = limn_vec3_cross(rows[(i + 1) % 3], rows[(i + 2) % 3]);
        normal = limn_vec3_length(columns[i]) > limn_vec3_length(normal) ? columns[i] : normal;
    }
    const limn_mat4 adjugate = mat4_from_columns(columns[0], columns[1], columns[2], (limn_vec3){0});
    for (int32_t round = 0; round < 3; round++) {
        normal = limn_vec3_normalize(limn_mat4_direction(&adjugate, normal));
    }
    return limn_vec3_length(normal) > 0.5 ? normal : (limn_vec3){0, 1, 0};
}

static void write_normals(grid *space, float *normals) {
    while (!fill_cells(space)) {
        space->cell_size *= 1.25;
    }
    for (cell *own = space->cells; own < space->cells + space->cell_count; own++) {
        const cell around = sum_around(space, own);
        limn_vec3_store(direction_of_least_spread(&around), own->normal);
    }
    for (uint32_t point = 0; point < space->cloud->point_count; point++) {
        double offset[3];
        int32_t place[3];
        locate(space, point, offset, place);
        memcpy(normals + (size_t)space->cloud->indices[point] * 3,
               space->cells[*find_slot(space, place) - 1].normal, 3 * sizeof(float));
    }
}

bool cloud_estimate_normals(limn_context *context, mesh *cloud, limn_error *error) {
    if (cloud->point_count < FEWEST_POINTS || cloud->attributes[MESH_NORMAL] != NULL ||
        cloud->attributes[MESH_COLOR] != NULL) {
        return true;
    }
    const limn_box bounds = mesh_own_bounds(cloud);
    grid space = {.cloud = cloud,
                  .corner = bounds.min,
                  .capacity = MIN(cloud->point_count / POINTS_A_CELL, MOST_CELLS)};
    // Too small for most surfaces, as a start.
    space.cell_size =
        MAX(limn_vec3_length(limn_vec3_sub(bounds.max, bounds.min)), 1e-30) / (4 * sqrt(space.capacity));
    space.mask = UINT32_MAX >> __builtin_clz(space.capacity * 2);
    space.cells = memory_allocate(context, space.capacity, sizeof(cell), error);
    space.slots = memory_allocate(context, (size_t)space.mask + 1, sizeof(uint32_t), error);
    float *normals = memory_zeroed(context, cloud->vertex_count, 3 * sizeof(float), error);
    const bool ok = space.cells != NULL && space.slots != NULL && normals != NULL;
    if (ok) {
        write_normals(&space, normals);
        cloud->attributes[MESH_NORMAL] = normals;
    } else {
        memory_free(context, normals);
    }
    memory_free(context, space.cells);
    memory_free(context, space.slots);
    return ok;
}
