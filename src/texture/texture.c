// A texture's life: making, updating, asking and destroying.
#include "texture/texture.h"

static uint16_t *make_srgb_table(limn_context *context, limn_format format, limn_error *error) {
    const int32_t largest = format == LIMN_FORMAT_RGBA8 ? UINT8_MAX : UINT16_MAX;
    uint16_t *table = memory_allocate(context, largest + 1, sizeof *table, error);
    for (int32_t value = 0; table != NULL && value <= largest; value++) {
        table[value] = (uint16_t)(limn_srgb_to_linear((double)value / largest) * UINT16_MAX + 0.5);
    }
    return table;
}

static bool allocate_parts(limn_texture *texture, limn_error *error) {
    texture->texels =
        memory_allocate(texture->context, texture->texel_count, texel_size(texture->type), error);
    if (texture->texels == NULL) {
        return false;
    }
    texture->to_linear = texture->srgb ? make_srgb_table(texture->context, texture->format, error) : NULL;
    return !texture->srgb || texture->to_linear != NULL;
}

limn_texture *limn_texture_create(limn_context *context, const limn_texture_desc *desc, limn_error *error) {
    limn_texture layout = {.context = context};
    if (!texture_lay_out(&layout, desc, error)) {
        return NULL;
    }
    limn_texture *texture = memory_copy(context, &layout, 1, sizeof layout, error);
    if (texture == NULL || !allocate_parts(texture, error)) {
        limn_texture_destroy(texture);
        return NULL;
    }
    texture_fill(texture, desc);
    return texture;
}

void limn_texture_destroy(limn_texture *texture) {
    if (texture != NULL) {
        memory_free(texture->context, texture->to_linear);
        memory_free(texture->context, texture->texels);
        memory_free(texture->context, texture);
    }
}

// Names the fields of a descriptor that make two layouts differ, or gives NULL.
static const char *layout_difference(const limn_texture *a, const limn_texture *b) {
    if (a->shape.axes != b->shape.axes || a->shape.cube != b->shape.cube ||
        a->shape.array != b->shape.array) {
        return "type";
    }
    if (a->level_width[0] != b->level_width[0] || a->level_height[0] != b->level_height[0]) {
        return "image size";
    }
    if (a->level_layers[0] != b->level_layers[0]) {
        return "layers";
    }
    if (a->levels != b->levels) {
        return "levels or no_mipmaps";
    }
    if (a->format != b->format) {
        return "image format";
    }
    return a->srgb != b->srgb ? "data or the image's linear" : NULL;
}

bool limn_texture_update(limn_texture *texture, const limn_texture_desc *desc, limn_error *error) {
    if (!check_given("texture", texture, error)) {
        return false;
    }
    limn_texture layout = {0};
    if (!texture_lay_out(&layout, desc, error)) {
        return false;
    }
    const char *field = layout_difference(texture, &layout);
    if (field != NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "texture %s cannot change in an update", field);
    }
    texture_fill(texture, desc);
    return true;
}

int32_t limn_texture_levels(const limn_texture *texture) {
    return texture->levels;
}

limn_extent limn_texture_size(const limn_texture *texture, int32_t level) {
    if (level < 0 || level >= texture->levels) {
        return (limn_extent){0};
    }
    return (limn_extent){texture->level_width[level], texture->level_height[level],
                         texture->level_layers[level]};
}
