#include "base/vector.h"

#include <math.h>

limn_mat4 mat4_from_columns(limn_vec3 x, limn_vec3 y, limn_vec3 z, limn_vec3 origin) {
    return (limn_mat4){
        {{x.x, y.x, z.x, origin.x}, {x.y, y.y, z.y, origin.y}, {x.z, y.z, z.z, origin.z}, {0, 0, 0, 1}}};
}

limn_vec3 mat4_column(const limn_mat4 *matrix, int32_t column) {
    return (limn_vec3){matrix->m[0][column], matrix->m[1][column], matrix->m[2][column]};
}

limn_mat4 limn_mat4_identity(void) {
    return limn_mat4_scaling((limn_vec3){1, 1, 1});
}

limn_mat4 limn_mat4_translation(limn_vec3 offset) {
    return (limn_mat4){{{1, 0, 0, offset.x}, {0, 1, 0, offset.y}, {0, 0, 1, offset.z}, {0, 0, 0, 1}}};
}

limn_mat4 limn_mat4_scaling(limn_vec3 factors) {
    return (limn_mat4){{{factors.x, 0, 0, 0}, {0, factors.y, 0, 0}, {0, 0, factors.z, 0}, {0, 0, 0, 1}}};
}

// Rodrigues' formula, which unlike a quaternion is exact for quarter turns about the axes.
limn_mat4 limn_mat4_rotation(limn_vec3 axis, double angle) {
    const limn_vec3 a = limn_vec3_normalize(axis);
    const double s = limn_scalar_sin(angle);
    const double c = limn_scalar_cos(angle);
    const limn_vec3 t = limn_vec3_scale(a, 1 - c);
    return (limn_mat4){{{t.x * a.x + c, t.x * a.y - s * a.z, t.x * a.z + s * a.y, 0},
                        {t.y * a.x + s * a.z, t.y * a.y + c, t.y * a.z - s * a.x, 0},
                        {t.z * a.x - s * a.y, t.z * a.y + s * a.x, t.z * a.z + c, 0},
                        {0, 0, 0, 1}}};
}

limn_mat4 limn_mat4_from_quat(limn_quat rotation) {
    const limn_quat q = rotation;
    const double norm = q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w;
    const double s = norm > 0 ? 2 / norm : 0;
    return (limn_mat4){
        {{1 - s * (q.y * q.y + q.z * q.z), s * (q.x * q.y - q.z * q.w), s * (q.x * q.z + q.y * q.w), 0},
         {s * (q.x * q.y + q.z * q.w), 1 - s * (q.x * q.x + q.z * q.z), s * (q.y * q.z - q.x * q.w), 0},
         {s * (q.x * q.z - q.y * q.w), s * (q.y * q.z + q.x * q.w), 1 - s * (q.x * q.x + q.y * q.y), 0},
         {0, 0, 0, 1}}};
}

limn_mat4 limn_mat4_multiply(limn_mat4 a, limn_mat4 b) {
    limn_mat4 product;
    for (int32_t row = 0; row < 4; row++) {
        const double *left = a.m[row];
        for (int32_t column = 0; column < 4; column++) {
            product.m[row][column] = left[0] * b.m[0][column] + left[1] * b.m[1][column] +
                                     left[2] * b.m[2][column] + left[3] * b.m[3][column];
        }
    }
    return product;
}

limn_mat4 limn_mat4_transpose(limn_mat4 matrix) {
    limn_mat4 transposed;
    for (int32_t i = 0; i < 16; i++) {
        transposed.m[i / 4][i % 4] = matrix.m[i % 4][i / 4];
    }
    return transposed;
}

// The determinant of what is left without one row and one column, with its sign.
static double cofactor(const limn_mat4 *matrix, int32_t row, int32_t column) {
    limn_vec3 rest[3];
    for (int32_t i = 0; i < 3; i++) {
        const double *kept = matrix->m[i + (i >= row)];
        rest[i] =
            (limn_vec3){kept[column <= 0 ? 1 : 0], kept[column <= 1 ? 2 : 1], kept[column <= 2 ? 3 : 2]};
    }
    const double minor = limn_vec3_dot(rest[0], limn_vec3_cross(rest[1], rest[2]));
    return (row + column) % 2 == 0 ? minor : -minor;
}

bool limn_mat4_invert(limn_mat4 matrix, limn_mat4 *inverse) {
    double determinant = 0;
    for (int32_t column = 0; column < 4; column++) {
        determinant += matrix.m[3][column] * cofactor(&matrix, 3, column);
    }
    if (!isnormal(determinant)) {
        return false;
    }
    for (int32_t i = 0; i < 16; i++) {
        inverse->m[i / 4][i % 4] = cofactor(&matrix, i % 4, i / 4) / determinant;
    }
    return true;
}

double mat4_determinant3(const limn_mat4 *matrix) {
    return cofactor(matrix, 3, 3);
}

// The cofactors are the inverse transpose times the determinant, and exist where the inverse does not.
limn_mat4 limn_mat4_for_normals(const limn_mat4 *matrix) {
    limn_vec3 columns[3];
    double longest = 0;
    for (int32_t i = 0; i < 3; i++) {
        columns[i] = limn_vec3_cross(mat4_column(matrix, (i + 1) % 3), mat4_column(matrix, (i + 2) % 3));
        longest = fmax(longest, limn_vec3_length(columns[i]));
    }
    const double scale = (mat4_determinant3(matrix) < 0 ? -1 : 1) / (longest > 0 ? longest : 1);
    return mat4_from_columns(limn_vec3_scale(columns[0], scale), limn_vec3_scale(columns[1], scale),
                             limn_vec3_scale(columns[2], scale), (limn_vec3){0});
}

limn_vec3 limn_mat4_direction(const limn_mat4 *affine, limn_vec3 direction) {
    const double(*m)[4] = affine->m;
    return (limn_vec3){m[0][0] * direction.x + m[0][1] * direction.y + m[0][2] * direction.z,
                       m[1][0] * direction.x + m[1][1] * direction.y + m[1][2] * direction.z,
                       m[2][0] * direction.x + m[2][1] * direction.y + m[2][2] * direction.z};
}

limn_vec3 limn_mat4_point(const limn_mat4 *affine, limn_vec3 point) {
    return limn_vec3_add(limn_mat4_direction(affine, point), mat4_column(affine, 3));
}

void limn_mat4_project(const limn_mat4 *matrix, limn_vec3 point, float xyzw[4]) {
    for (int32_t i = 0; i < 4; i++) {
        const double *row = matrix->m[i];
        xyzw[i] = (float)(row[0] * point.x + row[1] * point.y + row[2] * point.z + row[3]);
    }
}

limn_mat4 limn_mat4_aim(limn_vec3 eye, limn_vec3 target, limn_vec3 up) {
    limn_vec3 back = limn_vec3_normalize(limn_vec3_sub(eye, target));
    if (limn_vec3_length(back) == 0) {
        back = (limn_vec3){0, 0, 1};
    }
    limn_vec3 right = limn_vec3_cross(limn_vec3_normalize(up), back);
    if (limn_vec3_length(right) < 1e-12) { // looking straight up or down: any roll will do
        right = limn_vec3_cross(vec3_perpendicular(back), back);
    }
    right = limn_vec3_normalize(right);
    return mat4_from_columns(right, limn_vec3_cross(back, right), back, eye);
}

limn_mat4 limn_mat4_look_at(limn_vec3 eye, limn_vec3 target, limn_vec3 up) {
    const limn_mat4 turn = limn_mat4_aim((limn_vec3){0}, limn_vec3_sub(target, eye), up);
    return limn_mat4_multiply(limn_mat4_transpose(turn), limn_mat4_translation(limn_vec3_scale(eye, -1)));
}

limn_mat4 limn_mat4_perspective(double fov_y, double aspect, double near, double far) {
    const double zoom = 1 / limn_scalar_tan(fov_y / 2);
    const double slope = far > 0 ? near / (far - near) : 0;
    return (limn_mat4){
        {{zoom / aspect, 0, 0, 0}, {0, zoom, 0, 0}, {0, 0, slope, near * (1 + slope)}, {0, 0, -1, 0}}};
}

limn_mat4 limn_mat4_orthographic(double width, double height, double near, double far) {
    return (limn_mat4){{{2 / width, 0, 0, 0},
                        {0, 2 / height, 0, 0},
                        {0, 0, 1 / (far - near), far / (far - near)},
                        {0, 0, 0, 1}}};
}
