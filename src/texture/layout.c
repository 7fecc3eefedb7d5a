// From a descriptor to the shape of a texture and the sizes of its levels.
#include "texture/texture.h"

#include "base/numbers.h"
#include "image/image.h"

static const texture_shape SHAPES[] = {
    [LIMN_TEXTURE_2D] = {.axes = 2},
    [LIMN_TEXTURE_1D] = {.axes = 1},
    [LIMN_TEXTURE_3D] = {.axes = 3},
    [LIMN_TEXTURE_CUBE] = {.axes = 2, .cube = true},
    [LIMN_TEXTURE_1D_ARRAY] = {.axes = 1, .array = true},
    [LIMN_TEXTURE_2D_ARRAY] = {.axes = 2, .array = true},
    [LIMN_TEXTURE_CUBE_ARRAY] = {.axes = 2, .cube = true, .array = true},
};

static bool check_fields(const limn_texture_desc *desc, limn_error *error) {
    if (desc == NULL || (desc->image == NULL && desc->images == NULL)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "texture image is NULL");
    }
    if (desc->image != NULL && desc->images != NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "texture image and images are both set");
    }
    if (texture_source(desc, 0) == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "texture images[0] is NULL");
    }
    if (desc->no_mipmaps && desc->levels > 1) {
        return fail(error, LIMN_ERROR_ARGUMENT, "texture levels is %d, but no_mipmaps is set", desc->levels);
    }
    return check_range("texture type", desc->type, 0, COUNT_OF(SHAPES) - 1, error) &&
           check_range("texture layers", desc->layers, 0, LIMN_MAX_IMAGE_SIZE, error);
}

static bool check_size(texture_shape shape, limn_extent size, const char *field, limn_error *error) {
    const int32_t unit = shape.cube ? CUBE_FACES : 1;
    if (!shape.array && shape.axes < 3 && size.layers != unit) {
        return fail(error, LIMN_ERROR_ARGUMENT, "texture layers is %d, but this type has %d", size.layers,
                    unit);
    }
    if (size.layers % unit != 0) {
        return fail(error, LIMN_ERROR_ARGUMENT, "texture layers is %d, but each cube takes 6", size.layers);
    }
    if (shape.cube && size.width != size.height) {
        return fail(error, LIMN_ERROR_ARGUMENT, "texture %s is %dx%d, but a cube's faces are square", field,
                    size.width, size.height);
    }
    if (shape.axes == 1 && size.height != 1) {
        return fail(error, LIMN_ERROR_ARGUMENT, "texture %s has %d rows, but a 1D texture has one", field,
                    size.height);
    }
    return true;
}

static int32_t count_levels(texture_shape shape, limn_extent size) {
    const int32_t side = MAX(size.width, size.height);
    return 32 - __builtin_clz(shape.axes == 3 ? MAX(side, size.layers) : side);
}

static bool place_levels(limn_texture *texture, limn_extent size, limn_error *error) {
    const int32_t padding = shape_padding(texture->shape);
    int64_t total = 0;
    for (int32_t level = 0; level < texture->levels; level++) {
        const int32_t width = MAX(size.width >> level, 1);
        const int32_t height = MAX(size.height >> level, 1);
        const int32_t layers = texture->shape.axes == 3 ? MAX(size.layers >> level, 1) : size.layers;
        const int64_t start = total + (texture->shape.cube ? width + padding + 1 : 0);
        total += (int64_t)(width + padding) * (height + padding) * layers;
        if (total > INT32_MAX) {
            return fail(error, LIMN_ERROR_LIMIT,
                        "texture layers: %d of %dx%d make more than 2^31 texels in all", size.layers,
                        size.width, size.height);
        }
        texture->level_width[level] = width;
        texture->level_height[level] = height;
        texture->level_layers[level] = layers;
        texture->level_start[level] = (int32_t)start;
    }
    texture->texel_count = (int32_t)total;
    return true;
}

static bool is_srgb(const limn_texture_desc *desc, const limn_image *image) {
    return !image->desc.linear && !desc->data;
}

static bool check_image(const limn_texture *texture, const limn_texture_desc *desc, int32_t level,
                        int32_t index, limn_error *error) {
    if (index > 0 && desc->images == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "texture images is NULL, but its layers and levels need several");
    }
    const limn_image *image = texture_source(desc, index);
    if (image == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "texture images[%d] is NULL", index);
    }
    const int32_t width = texture->level_width[level];
    const int32_t height = texture->level_height[level];
    if (image->desc.width != width || image->desc.height != height) {
        return fail(error, LIMN_ERROR_ARGUMENT, "texture images[%d] is %dx%d, but level %d is %dx%d", index,
                    image->desc.width, image->desc.height, level, width, height);
    }
    if (image->desc.format != texture->format || is_srgb(desc, image) != texture->srgb) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "texture images[%d] differs from images[0] in format or linear", index);
    }
    return true;
}

static bool check_images(const limn_texture *texture, const limn_texture_desc *desc, limn_error *error) {
    int32_t index = 0;
    for (int32_t level = 0; level < MAX(desc->levels, 1); level++) {
        for (int32_t layer = 0; layer < texture->level_layers[level]; layer++) {
            if (!check_image(texture, desc, level, index++, error)) {
                return false;
            }
        }
    }
    return true;
}

static texel_type texel_type_for(limn_format format, bool srgb) {
    if (format_is_float(format)) {
        return format == LIMN_FORMAT_R32F ? TEXEL_GREY : TEXEL_FLOAT;
    }
    return format == LIMN_FORMAT_RGBA8 && !srgb ? TEXEL_UNORM8 : TEXEL_UNORM16;
}

bool texture_lay_out(limn_texture *texture, const limn_texture_desc *desc, limn_error *error) {
    if (!check_fields(desc, error)) {
        return false;
    }
    const limn_image *first = texture_source(desc, 0);
    const texture_shape shape = SHAPES[desc->type];
    const int32_t default_layers = shape.cube ? CUBE_FACES : 1;
    const limn_extent size = {first->desc.width, first->desc.height,
                              desc->layers > 0 ? desc->layers : default_layers};
    const int32_t most_levels = count_levels(shape, size);
    texture->shape = shape;
    texture->format = first->desc.format;
    texture->srgb = is_srgb(desc, first);
    texture->type = texel_type_for(texture->format, texture->srgb);
    texture->levels = desc->levels > 0 ? desc->levels : desc->no_mipmaps ? 1 : most_levels;
    return check_size(shape, size, desc->images != NULL ? "images[0]" : "image", error) &&
           check_range("texture levels", desc->levels, 0, most_levels, error) &&
           place_levels(texture, size, error) && check_images(texture, desc, error);
}
