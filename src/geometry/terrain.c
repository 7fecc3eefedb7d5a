// A height field. Each cell is cut along the diagonal on which x and z grow together.
#include "geometry/form.h"

#include "base/numbers.h"

#include <math.h>

static bool terrain_is_usable(const limn_terrain *terrain) {
    return terrain->heights != NULL && terrain->columns > 1 && terrain->rows > 1 && terrain->size.x > 0 &&
           terrain->size.y > 0 && terrain->size.z > 0;
}

static limn_vec3 grid_point(const limn_terrain *terrain, uint32_t column, uint32_t row) {
    return (limn_vec3){((double)column / (terrain->columns - 1) - 0.5) * terrain->size.x,
                       terrain->heights[(size_t)row * terrain->columns + column] * terrain->size.y,
                       ((double)row / (terrain->rows - 1) - 0.5) * terrain->size.z};
}

double limn_terrain_height(const limn_terrain *terrain, double x, double z) {
    if (!terrain_is_usable(terrain)) {
        return NAN;
    }
    const double across = CLAMP(x / terrain->size.x + 0.5, 0, 1) * (terrain->columns - 1);
    const double down = CLAMP(z / terrain->size.z + 0.5, 0, 1) * (terrain->rows - 1);
    const uint32_t column = MIN((uint32_t)across, terrain->columns - 2);
    const uint32_t row = MIN((uint32_t)down, terrain->rows - 2);
    const double u = across - column;
    const double v = down - row;
    const double aside = grid_point(terrain, column + (u > v), row + (u <= v)).y;
    return grid_point(terrain, column, row).y * (1 - MAX(u, v)) + aside * fabs(u - v) +
           grid_point(terrain, column + 1, row + 1).y * MIN(u, v);
}

static bool add_grid_point(form_builder *builder, const limn_terrain *terrain, uint32_t column,
                           uint32_t row) {
    const limn_vec3 across = limn_vec3_sub(grid_point(terrain, MIN(column + 1, terrain->columns - 1), row),
                                           grid_point(terrain, column - (column > 0), row));
    const limn_vec3 down = limn_vec3_sub(grid_point(terrain, column, MIN(row + 1, terrain->rows - 1)),
                                         grid_point(terrain, column, row - (row > 0)));
    return builder_add_vertex(builder, grid_point(terrain, column, row),
                              limn_vec3_normalize(limn_vec3_cross(down, across)),
                              (double)column / (terrain->columns - 1), (double)row / (terrain->rows - 1));
}

static bool terrain_check(const limn_terrain *terrain, limn_error *error) {
    return terrain_is_usable(terrain) ||
           fail(error, LIMN_ERROR_ARGUMENT, "a grid of heights needs at least 2 by 2 of them, and a size");
}

bool form_make_terrain(form_builder *builder, const limn_terrain *terrain) {
    if (!terrain_check(terrain, builder->error)) {
        return false;
    }
    const uint32_t columns = terrain->columns;
    if ((uint64_t)columns * terrain->rows > LIMN_MAX_FORM_VERTICES) {
        return fail(builder->error, LIMN_ERROR_LIMIT, "a terrain has at most %d heights",
                    LIMN_MAX_FORM_VERTICES);
    }
    if (builder->only_counts) {
        return builder_count(builder, (uint64_t)columns * terrain->rows);
    }
    bool ok = true;
    for (uint32_t i = 0; ok && i < columns * terrain->rows; i++) {
        ok = add_grid_point(builder, terrain, i % columns, i / columns) &&
             (i < columns || i % columns == 0 ||
              (builder_add_triangle(builder, i - columns - 1, i - 1, i) &&
               builder_add_triangle(builder, i - columns - 1, i, i - columns)));
    }
    return ok;
}
