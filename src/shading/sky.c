#include "shading/sky.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "base/vector.h"
#include "image/image.h"
#include "scene/scene.h"

enum {
    DOME_SIZE = 256,
    LARGEST_PANORAMA_FACE = 1024,
    FINE_BLUR_SIZE = 32,
    BLUR_SIZE = 16,
};

typedef struct cube_faces {
    limn_context *context;
    int32_t size;
    const sky_paint *paint;
    limn_image *images[SKY_FACES];
} cube_faces;

// The centre of a texel, on the cube from -1 to 1.
static limn_vec3 texel_point(int32_t face, int32_t x, int32_t y, int32_t size) {
    const double s = (2 * x + 1.0) / size - 1;
    const double t = (2 * y + 1.0) / size - 1;
    const limn_vec3 points[SKY_FACES] = {{1, -t, -s}, {-1, -t, s}, {s, 1, t},
                                         {s, -1, -t}, {s, -t, 1},  {-s, -t, -1}};
    return points[face];
}

// One infinite or undefined texel would spoil every blurred one.
static float usable(float light) {
    return light > 0 ? MIN(light, 1e9F) : 0;
}

static void set_texel(limn_image *face, int32_t x, int32_t y, float r, float g, float b) {
    ((limn_rgba *)image_row(face, y))[x] = (limn_rgba){usable(r), usable(g), usable(b), 1};
}

static bool faces_create(cube_faces *faces, limn_error *error) {
    const limn_image_desc desc = {.width = faces->size, .height = faces->size, .format = LIMN_FORMAT_RGBA32F};
    bool ok = true;
    for (int32_t face = 0; ok && face < SKY_FACES; face++) {
        faces->images[face] = image_create_uncleared(faces->context, &desc, error);
        ok = faces->images[face] != NULL;
    }
    return ok;
}

// Frees the faces, whether or not they were `filled`.
static limn_texture *faces_to_cube(cube_faces *faces, bool filled, limn_error *error) {
    const limn_texture_desc desc = {.type = LIMN_TEXTURE_CUBE, .images = faces->images};
    limn_texture *cube = filled ? limn_texture_create(faces->context, &desc, error) : NULL;
    for (int32_t face = 0; face < SKY_FACES; face++) {
        limn_image_destroy(faces->images[face]);
    }
    return cube;
}

static bool paint_row(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    (void)error;
    const cube_faces *faces = user;
    const int32_t face = (int32_t)index / faces->size;
    const int32_t y = (int32_t)index % faces->size;
    for (int32_t first = 0; first < faces->size; first += LIMN_BATCH) {
        const int32_t count = MIN(faces->size - first, LIMN_BATCH);
        limn_floats direction[3] = {0};
        limn_floats rgb[3];
        for (int32_t i = 0; i < count; i++) {
            const limn_vec3 d = limn_vec3_normalize(texel_point(face, first + i, y, faces->size));
            direction[0][i] = (float)d.x;
            direction[1][i] = (float)d.y;
            direction[2][i] = (float)d.z;
        }
        KERNEL_FOR(faces->context->isa, sky_shade)(faces->paint, count, direction, rgb);
        for (int32_t i = 0; i < count; i++) {
            set_texel(faces->images[face], first + i, y, rgb[0][i], rgb[1][i], rgb[2][i]);
        }
    }
    return true;
}

static limn_texture *cube_painted(limn_context *context, const sky_paint *paint, int32_t size,
                                  limn_error *error) {
    cube_faces faces = {.context = context, .size = size, .paint = paint};
    const bool filled =
        faces_create(&faces, error) && pool_run(context, (size_t)SKY_FACES * size, paint_row, &faces, error);
    return faces_to_cube(&faces, filled, error);
}

static limn_texture *cube_from_panorama(limn_context *context, const limn_image *image, limn_error *error) {
    int32_t size = FINE_BLUR_SIZE;
    while (size < LARGEST_PANORAMA_FACE && 4 * size < image->desc.width) {
        size *= 2;
    }
    limn_texture *panorama =
        limn_texture_create(context, &(limn_texture_desc){.image = image, .no_mipmaps = true}, error);
    limn_texture *cube =
        panorama != NULL ? cube_painted(context, &(sky_paint){.panorama = panorama}, size, error) : NULL;
    limn_texture_destroy(panorama);
    return cube;
}

// A cross lies on its side or stands upright, and then its last face hangs upside down at the foot.
static void copy_face(const limn_image *from, int32_t face, limn_image *to) {
    static const int32_t cells[SKY_FACES + 1][2] = {{2, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 1}, {3, 1}, {1, 3}};
    const int32_t size = to->desc.width;
    const bool hangs = face == SKY_FACES - 1 && from->desc.height > from->desc.width;
    const int32_t *cell = cells[face + hangs];
    const int32_t step = from->desc.width > size ? size : 0;
    for (int32_t y = 0; y < size; y++) {
        for (int32_t x = 0; x < size; x++) {
            const limn_rgba texel = limn_image_get(from, cell[0] * step + (hangs ? size - 1 - x : x),
                                                   cell[1] * step + (hangs ? size - 1 - y : y));
            set_texel(to, x, y, texel.r, texel.g, texel.b);
        }
    }
}

static limn_texture *cube_from_images(limn_context *context, const limn_scene *scene, const uint32_t *ids,
                                      limn_error *error) {
    const limn_image *first = scene->images.items[ids[0] - 1].image;
    const int32_t size = ids[1] != 0 ? first->desc.width : cross_face_size(first);
    if (size == 0) {
        return cube_from_panorama(context, first, error);
    }
    cube_faces faces = {.context = context, .size = size};
    const bool created = faces_create(&faces, error);
    for (int32_t face = 0; created && face < SKY_FACES; face++) {
        copy_face(ids[1] != 0 ? scene->images.items[ids[face] - 1].image : first, face, faces.images[face]);
    }
    return faces_to_cube(&faces, created, error);
}

static void find_patches(const limn_texture *cube, int32_t size, sky_patch *patches) {
    const float lod = (float)limn_scalar_log2((double)limn_texture_size(cube, 0).width / size);
    for (int32_t i = 0; i < SKY_FACES * size * size; i++) {
        const limn_vec3 point = texel_point(i / (size * size), i % size, i / size % size, size);
        const float coords[3] = {(float)point.x, (float)point.y, (float)point.z};
        const limn_rgba light =
            limn_texture_sample_one(cube, NULL, &(limn_plain_lookup){.coords = coords, .lod = lod});
        const double distance = limn_vec3_length(point);
        patches[i] = (sky_patch){limn_vec3_normalize(point),
                                 {light.r, light.g, light.b},
                                 (float)(1 / (distance * distance * distance))};
    }
}

static bool blur_cubes(sky *map, limn_context *context, limn_error *error) {
    sky_patch *patches =
        memory_allocate(context, (size_t)SKY_FACES * FINE_BLUR_SIZE * FINE_BLUR_SIZE, sizeof *patches, error);
    bool ok = patches != NULL;
    for (int32_t cube = 1; ok && cube <= SKY_BLURS; cube++) {
        const int32_t size = cube == 1 ? FINE_BLUR_SIZE : BLUR_SIZE;
        find_patches(map->cubes[0], size, patches);
        const sky_paint paint = {
            .patches = patches, .patch_count = SKY_FACES * size * size, .roughness = (float)cube / SKY_BLURS};
        map->cubes[cube] = cube_painted(context, &paint, size, error);
        ok = map->cubes[cube] != NULL;
    }
    memory_free(context, patches);
    return ok;
}

static bool is_same_color(limn_rgb a, limn_rgb b) {
    return a.r == b.r && a.g == b.g && a.b == b.b;
}

static bool has_same_cubes(const limn_environment *a, const limn_environment *b) {
    bool same = a->type == b->type && is_same_color(a->zenith, b->zenith) &&
                is_same_color(a->horizon, b->horizon) && is_same_color(a->ground, b->ground) &&
                is_same_color(a->sun_color, b->sun_color) &&
                limn_vec3_length(limn_vec3_sub(a->sun, b->sun)) == 0;
    for (int32_t face = 0; face < SKY_FACES; face++) {
        same = same && a->images[face] == b->images[face];
    }
    return same;
}

bool sky_update(sky *map, limn_context *context, const limn_scene *scene, const limn_environment *desc,
                limn_vec3 up, limn_error *error) {
    const limn_vec3 ahead = up.z != 0 ? (limn_vec3){0, 1, 0} : (limn_vec3){0, 0, -1};
    const limn_mat4 upright =
        limn_mat4_transpose(mat4_from_columns(limn_vec3_cross(ahead, up), up, ahead, (limn_vec3){0}));
    limn_environment source = *desc;
    source.intensity = desc->intensity != 0 ? desc->intensity : 1;
    if (limn_vec3_length(desc->sun) != 0) {
        source.sun = limn_vec3_normalize(limn_mat4_direction(&upright, desc->sun));
    }
    if (!has_same_cubes(&map->source, &source)) {
        sky_free(map);
        if (!environment_check(scene, desc, error)) {
            return false;
        }
        map->cubes[0] = desc->type == LIMN_ENVIRONMENT_SKY
                            ? cube_painted(context, &(sky_paint){.dome = &source}, DOME_SIZE, error)
                            : cube_from_images(context, scene, desc->images, error);
        if (map->cubes[0] == NULL || !blur_cubes(map, context, error)) {
            return false;
        }
    }
    map->source = source;
    map->from_world = limn_mat4_multiply(upright, limn_mat4_rotation(up, -desc->rotation));
    return true;
}

void sky_free(sky *map) {
    for (int32_t cube = 0; cube <= SKY_BLURS; cube++) {
        limn_texture_destroy(map->cubes[cube]);
    }
    *map = (sky){0};
}
