// The statements of an MTL file that name an image: a keyword, options, and a name.
#include "formats/obj/mtl.h"

#include "formats/encoding.h"

#include <stdio.h>
#include <string.h>

static bool skip_option(line_reader *text) {
    static const char *const with_one_word[] = {"-blendu", "-blendv", "-boost",     "-cc",
                                                "-texres", "-type",   "-colorspace"};
    for (size_t i = 0; i < COUNT_OF(with_one_word); i++) {
        if (mtl_take_option(text, with_one_word[i])) {
            return line_word(text)[0] != '\0';
        }
    }
    double unused[3];
    return (mtl_take_option(text, "-mm") || mtl_take_option(text, "-t")) && line_numbers(text, unused, 3) > 0;
}

// r, g, b, or m for matte; luminance and depth leave the image as it is.
static image_use channel_use(const char *channel) {
    static const char *const names[IMAGE_USES] = {[IMAGE_RED_AS_GREY] = "r",
                                                  [IMAGE_GREEN_AS_GREY] = "g",
                                                  [IMAGE_BLUE_AS_GREY] = "b",
                                                  [IMAGE_ALPHA_AS_GREY] = "m"};
    for (image_use use = 0; use < IMAGE_USES; use++) {
        if (names[use] != NULL && text_equal_ignoring_case(channel, names[use])) {
            return use;
        }
    }
    return IMAGE_AS_IT_IS;
}

static bool read_map_options(mtl_parser *parser, limn_map *map, float *bump_scale, image_use *use) {
    line_reader *text = &parser->text;
    float scale[3] = {1, 1, 1};
    float offset[3] = {0, 0, 0};
    for (bool ok = true; ok;) {
        if (mtl_take_option(text, "-s")) {
            ok = mtl_read_numbers(parser, scale, 3) > 0;
        } else if (mtl_take_option(text, "-o")) {
            ok = mtl_read_numbers(parser, offset, 3) > 0;
        } else if (mtl_take_option(text, "-bm")) {
            ok = mtl_read_numbers(parser, bump_scale, 1) > 0;
        } else if (mtl_take_option(text, "-imfchan")) {
            *use = channel_use(line_word(text));
        } else if (mtl_take_option(text, "-clamp")) {
            map->sampler.wrap_u =
                text_equal_ignoring_case(line_word(text), "on") ? LIMN_WRAP_CLAMP : LIMN_WRAP_REPEAT;
            map->sampler.wrap_v = map->sampler.wrap_u;
        } else if (!skip_option(text)) {
            // The options speak of a v that points up, and the meshes' points down.
            const float rows[2][3] = {{scale[0], 0, offset[0]}, {0, scale[1], 1 - scale[1] - offset[1]}};
            memcpy(map->uv_transform, rows, sizeof rows);
            return true;
        }
    }
    return false;
}

// The name is what follows the options. Some exporters put -bm after it.
static const char *read_map_name(mtl_parser *parser, float *bump_scale) {
    char *late_option = strstr(parser->text.cursor, " -bm ");
    if (late_option != NULL) {
        char *name = parser->text.cursor;
        parser->text.cursor = late_option + strlen(" -bm ");
        (void)mtl_read_numbers(parser, bump_scale, 1);
        *late_option = '\0';
        parser->text.cursor = name;
    }
    return line_rest(&parser->text);
}

// A texture that cannot be had is a warning, and leaves the map's image missing.
static bool request_image(mtl_parser *parser, const char *name, limn_map *map) {
    model_file *file = parser->file;
    const attachment *found = model_attach(file, parser->path, name);
    if (found == NULL && file->error->status != LIMN_ERROR_MEMORY) {
        found = model_attach(file, file->path, name);
    }
    if (found == NULL) {
        return model_tolerate(file, parser->place, "drawing without this texture");
    }
    char label[700];
    (void)snprintf(label, sizeof label, "%s: %.300s", parser->place, name);
    map->image = images_request(file, found->contents, label);
    return map->image != 0;
}

#define SLOT(name) (UINT32_C(1) << LIMN_MAP_##name)

typedef struct map_statement {
    const char *keyword;
    uint32_t slots;
    bool is_fallback; // gives way to another statement for the same slot
    bool blender_only;
} map_statement;

// Without its PBR option, Blender puts roughness and metalness where the old format has room.
static const map_statement MAP_STATEMENTS[] = {
    {"map_Kd", .slots = SLOT(COLOR)},
    {"map_Ks", .slots = SLOT(SPECULAR)},
    {"map_Ke", .slots = SLOT(EMISSIVE)},
    {"map_emissive", .slots = SLOT(EMISSIVE)},
    {"map_d", .slots = SLOT(OPACITY)},
    {"map_opacity", .slots = SLOT(OPACITY)},
    {"map_Tr", SLOT(OPACITY), .is_fallback = true},
    {"norm", .slots = SLOT(NORMAL)},
    {"map_Kn", .slots = SLOT(NORMAL)},
    {"map_tangentSpaceNormal", .slots = SLOT(NORMAL)},
    {"bump", SLOT(NORMAL), .is_fallback = true},
    {"map_bump", SLOT(NORMAL), .is_fallback = true},
    {"disp", SLOT(NORMAL), .is_fallback = true},
    {"map_disp", SLOT(NORMAL), .is_fallback = true},
    {"map_Ns", SLOT(ROUGHNESS), .is_fallback = true, .blender_only = true},
    {"refl", SLOT(METALLIC), .is_fallback = true, .blender_only = true},
    {"map_refl", SLOT(METALLIC), .is_fallback = true, .blender_only = true},
    {"map_Ns", .slots = SLOT(GLOSSINESS)},
    {"map_Pr", .slots = SLOT(ROUGHNESS)},
    {"map_roughness", .slots = SLOT(ROUGHNESS)},
    {"map_Pm", .slots = SLOT(METALLIC)},
    {"map_metallic", .slots = SLOT(METALLIC)},
    {"map_Ps", .slots = SLOT(SHEEN)},
    {"map_Pc", .slots = SLOT(CLEARCOAT)},
    {"map_Pcr", .slots = SLOT(CLEARCOAT_ROUGHNESS)},
    {"map_ao", .slots = SLOT(OCCLUSION)},
    {"map_ORM", .slots = SLOT(OCCLUSION) | SLOT(ROUGHNESS) | SLOT(METALLIC)},
};

static bool read_map(mtl_parser *parser, mtl_material *material, const map_statement *statement) {
    limn_map map = {.image = IMAGE_MISSING};
    float bump_scale = 1;
    image_use use = IMAGE_AS_IT_IS;
    if (!read_map_options(parser, &map, &bump_scale, &use)) {
        return false;
    }
    const char *name = read_map_name(parser, &bump_scale);
    if (name[0] == '\0') {
        return true;
    }
    if (!request_image(parser, name, &map)) {
        return false;
    }
    limn_material *values = &material->values;
    for (limn_map_slot slot = 0; slot < LIMN_MAP_SLOTS; slot++) {
        const bool taken = values->maps[slot].image != 0 && values->maps[slot].image != IMAGE_MISSING;
        if ((statement->slots >> slot & 1) != 0 && !(taken && statement->is_fallback)) {
            values->maps[slot] = map;
            values->normal_scale = slot == LIMN_MAP_NORMAL ? bump_scale : values->normal_scale;
            material->uses[slot] = use;
        }
    }
    return true;
}

bool mtl_read_map(mtl_parser *parser, const char *keyword, mtl_material *material) {
    for (size_t i = 0; i < COUNT_OF(MAP_STATEMENTS); i++) {
        const map_statement *statement = &MAP_STATEMENTS[i];
        if (text_equal_ignoring_case(keyword, statement->keyword) &&
            (parser->from_blender || !statement->blender_only)) {
            return read_map(parser, material, statement);
        }
    }
    return true;
}
