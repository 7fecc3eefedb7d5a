// Textures: an image, how it is sampled, and how it lies on the surface.
#include "formats/scene/reader.h"

#include "formats/images.h"
#include "image/codecs.h"
#include "scene/scene.h"

#include <string.h>

// Large enough that the blur at an edge comes from the mip level that suits the pixel, not from the texels.
enum {
    CHECKER_SIZE = 128
};

// Two by two squares, in floats so that colour and data slots read the same values.
static limn_image *checker_create(limn_context *context, int32_t size, const limn_rgb colors[2],
                                  limn_error *error) {
    const limn_image_desc desc = {.width = size, .height = size, .format = LIMN_FORMAT_RGBA32F};
    limn_image *image = limn_image_create(context, &desc, error);
    for (int32_t i = 0; image != NULL && i < size * size; i++) {
        const int32_t x = i % size;
        const int32_t y = i / size;
        const limn_rgb color = colors[(2 * x < size) != (2 * y < size)];
        limn_image_set(image, x, y, (limn_rgba){color.r, color.g, color.b, 1});
    }
    return image;
}

static uint32_t *sides_slot(scene_reader *reader, limn_id image) {
    return table_slot(reader->file->context, &reader->plan->image_sides, &image, sizeof image,
                      reader->file->error);
}

bool texture_measure(scene_reader *reader, limn_id image, int32_t sides[2]) {
    const uint32_t *both = sides_slot(reader, image);
    if (both != NULL) {
        sides[0] = (int32_t)(*both >> 16);
        sides[1] = (int32_t)(*both & UINT16_MAX);
    }
    return both != NULL;
}

// Takes the image over; it may be NULL after a failure.
static limn_id image_add(scene_reader *reader, limn_image *image, const limn_image_desc *claim) {
    const limn_id id =
        image != NULL ? limn_scene_add_image(reader->file->scene, image, reader->file->error) : 0;
    uint32_t *sides = id != 0 ? sides_slot(reader, id) : NULL;
    if (sides == NULL) {
        return 0;
    }
    *sides = (uint32_t)claim->width << 16 | (uint32_t)claim->height;
    return id;
}

// A terrain has as many vertices as its map has pixels, so the header counts even where images are skipped.
// But there a bad one is no error.
static bool image_open(const model_file *file, const file_path *path, bytes *encoded,
                       limn_image_desc *claim) {
    if (located_file_read(file->context, path, encoded, file->error) &&
        image_measure(*encoded, claim, file->error)) {
        return images_claim(file, claim);
    }
    *claim = (limn_image_desc){.width = 1, .height = 1};
    return file->desc.skip_images && file->error->status != LIMN_ERROR_MEMORY;
}

static limn_id image_read(scene_reader *reader, const file_path *path) {
    const model_file *file = reader->file;
    bytes encoded = {0};
    limn_image_desc claim = {0};
    limn_image *image = NULL;
    if (image_open(file, path, &encoded, &claim)) {
        image = images_are_skipped(file)
                    ? checker_create(file->context, 1, (const limn_rgb[2]){{1, 1, 1}}, file->error)
                    : image_decode(file->context, encoded.data, encoded.size, file->error);
    }
    memory_free(file->context, encoded.data);
    return image_add(reader, image, &claim);
}

void value_image(const member *from, void *field) {
    model_file *file = from->reader->file;
    file_path path;
    limn_id *id = member_locate(from, &path)
                      ? reader_slot(from->reader, &from->reader->plan->images, path.text, from->value)
                      : NULL;
    if (id == NULL) {
        return;
    }
    if (*id == 0) {
        *id = image_read(from->reader, &path);
    }
    if (*id == 0) {
        fail_within(file->error, "%.300s", json_string_value(from->value));
        member_blame(from);
    }
    *(limn_id *)field = *id;
}

static limn_id checker_add(scene_reader *reader, const json_t *source, const limn_rgb colors[2]) {
    model_file *file = reader->file;
    uint8_t recipe[1 + 2 * sizeof *colors] = {0}; // no path starts with a zero
    memcpy(recipe + 1, colors, 2 * sizeof *colors);
    limn_id *id = table_slot(file->context, &reader->plan->images, recipe, sizeof recipe, file->error);
    const limn_image_desc claim = {
        .width = CHECKER_SIZE, .height = CHECKER_SIZE, .format = LIMN_FORMAT_RGBA32F};
    if (id != NULL && *id == 0 && images_claim(file, &claim)) {
        const int32_t size = images_are_skipped(file) ? 1 : CHECKER_SIZE;
        *id = image_add(reader, checker_create(file->context, size, colors, file->error), &claim);
    }
    return id != NULL && *id != 0 ? *id : json_blame(&reader->json, source, NULL);
}

static void value_two_colors(const member *from, void *field) {
    if (json_array_size(from->value) != 2) {
        member_fail(from, "expected an array of two colours");
    }
    for (size_t i = 0; i < 2; i++) {
        ((limn_rgb *)field)[i] = member_color(from, json_array_get(from->value, i));
    }
}

// One choice for both directions.
static void value_wrap(const member *from, void *field) {
    limn_sampler *sampler = field;
    value_choice(from, &sampler->wrap_u);
    sampler->wrap_v = sampler->wrap_u;
}

// One choice for texels that are larger than a pixel and for those that are smaller.
static void value_filter(const member *from, void *field) {
    limn_sampler *sampler = field;
    value_choice(from, &sampler->mag_filter);
    sampler->min_filter = sampler->mag_filter;
}

typedef struct texture_fields {
    limn_map map;
    limn_rgb colors[2], border;
    double scale[2], offset[2], rotation;
} texture_fields;

#define FIELD(name) .offset = offsetof(texture_fields, name)
#define IMAGE TYPE(LIMN_PATTERN_NONE)
#define VEINED (TYPE(LIMN_PATTERN_MARBLE) | TYPE(LIMN_PATTERN_WOOD))
#define FRACTAL (VEINED | TYPE(LIMN_PATTERN_TURBULENCE) | TYPE(LIMN_PATTERN_CLOUDS))
static const char *const MAPPINGS[] = {"uv", "planar", "cylindrical", "spherical", "box", "solid", NULL};
static const char *const FILTERS[] = {"linear", "nearest", NULL};
static const char *const MIP_FILTERS[] = {"linear", "nearest", "none", NULL};
static const char *const WRAPS[] = {"repeat", "mirror", "clamp", "border", NULL};
static const scene_key TEXTURE_KEYS[] = {
    {.name = "type"},
    {"scale", value_pair, FIELD(scale), ANY_NUMBER},
    {"rotation", value_degrees, FIELD(rotation), ANY_NUMBER},
    {"offset", value_pair, FIELD(offset), ANY_NUMBER},
    {"uv_set", value_integer, FIELD(map.uv_set), .high = LIMN_UV_SETS - 1},
    {"mapping", value_choice, FIELD(map.mapping), .choices = MAPPINGS},
    {"file", value_image, FIELD(map.image), IMAGE, .required = IMAGE},
    {"filter", value_filter, FIELD(map.sampler), IMAGE, .choices = FILTERS},
    {"mip_filter", value_choice, FIELD(map.sampler.mip_filter), IMAGE, .choices = MIP_FILTERS},
    {"wrap", value_wrap, FIELD(map.sampler), IMAGE, .choices = WRAPS},
    {"wrap_u", value_choice, FIELD(map.sampler.wrap_u), IMAGE, .choices = WRAPS},
    {"wrap_v", value_choice, FIELD(map.sampler.wrap_v), IMAGE, .choices = WRAPS},
    {"border", value_color, FIELD(border), IMAGE},
    {"colors", value_two_colors, FIELD(colors), ~IMAGE},
    {"octaves", value_integer, FIELD(map.pattern.octaves), FRACTAL, .low = 1, .high = LIMN_MAX_OCTAVES},
    {"distortion", value_float, FIELD(map.pattern.distortion), VEINED, .high = 100},
    {"mortar", value_float, FIELD(map.pattern.mortar), TYPE(LIMN_PATTERN_BRICK), .high = 0.5},
};
#undef FIELD
static const char *const TEXTURE_TYPES[] = {"image",      "checker", "stripes", "brick",  "noise",
                                            "turbulence", "marble",  "wood",    "clouds", NULL};
const scene_section TEXTURE_SECTION = {"texture", TEXTURE_TYPES, TEXTURE_KEYS, COUNT_OF(TEXTURE_KEYS)};

bool texture_read(scene_reader *reader, const json_t *source, limn_map *map) {
    texture_fields fields = {.map.pattern = {.distortion = 1, .mortar = 0.05F},
                             .colors = {{0.8F, 0.8F, 0.8F}, {0.1F, 0.1F, 0.1F}},
                             .scale = {1, 1}};
    if (!section_read(reader, &TEXTURE_SECTION, source, &fields)) {
        return false;
    }
    *map = fields.map;
    map_set_uv_transform(map, fields.scale, fields.rotation, fields.offset);
    if (json_has(source, "border")) {
        map->sampler.border = (limn_rgba){fields.border.r, fields.border.g, fields.border.b, 1};
    }
    const limn_pattern_type type = (limn_pattern_type)section_type_of(reader, &TEXTURE_SECTION, source);
    if (type == LIMN_PATTERN_CHECKER &&
        map->mapping == LIMN_MAPPING_UV) { // as an image, it shows what filters do
        map->image = checker_add(reader, source, fields.colors);
        map->sampler.mag_filter = LIMN_FILTER_NEAREST; // edges stay crisp however close they come
    } else if (type != LIMN_PATTERN_NONE) {
        map->pattern.type = type;
        memcpy(map->pattern.colors, fields.colors, sizeof fields.colors);
        return true;
    }
    return map->image != 0;
}

void value_texture(const member *from, void *field) {
    const json_t *source = json_is_string(from->value) ? member_look_up(from, "textures") : from->value;
    if (json_is_object(source)) {
        (void)texture_read(from->reader, source, field);
    } else {
        member_fail(from, "expected a texture or its name");
    }
}
