// Reads the statements of an MTL file. A bad one is only a warning, since the model can be drawn without it.
#include "formats/obj/reader.h"

#include "base/numbers.h"
#include "formats/encoding.h"
#include "formats/images.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct mtl_parser {
    model_file *file;
    const char *path;
    line_reader text;
    char place[300]; // the library's name and the current line
} mtl_parser;

static bool is_keyword(const char *word, const char *keyword) {
    return text_equal_ignoring_case(word, keyword);
}

// Reads at least one number, and leaves the values that are not given as they were.
static int32_t read_numbers(mtl_parser *parser, float *values, int32_t most) {
    double numbers[3];
    const int32_t count = line_numbers(&parser->text, numbers, most);
    if (count == 0) {
        return line_fail_expecting(&parser->text, "a number", parser->file->error);
    }
    for (int32_t i = 0; i < count; i++) {
        if (!(fabs(numbers[i]) < 1e30)) {
            return fail(parser->file->error, LIMN_ERROR_FORMAT, "a number is not finite");
        }
    }
    for (int32_t i = 0; i < count; i++) {
        values[i] = (float)numbers[i];
    }
    return count;
}

// r g b, or one number for grey.
static bool read_color(mtl_parser *parser, limn_rgb *color) {
    float c[3] = {0};
    const int32_t count = read_numbers(parser, c, 3);
    if (count == 2 || (count == 1 && line_has_more(&parser->text))) {
        return line_fail_expecting(&parser->text, "a number", parser->file->error);
    }
    if (count > 0) {
        *color = (limn_rgb){MAX(c[0], 0), MAX(c[count / 2], 0), MAX(c[count - 1], 0)};
    }
    return count > 0;
}

// Moves past the next word if it is this option.
static bool take_option(line_reader *text, const char *option) {
    const size_t length = strlen(option);
    const bool found =
        line_has_more(text) && strncmp(text->cursor, option, length) == 0 && is_blank(text->cursor[length]);
    text->cursor += found ? length : 0;
    return found;
}

static bool skip_option(line_reader *text) {
    static const char *const with_one_word[] = {"-blendu",  "-blendv", "-boost", "-cc",
                                                "-imfchan", "-texres", "-type",  "-colorspace"};
    for (size_t i = 0; i < COUNT_OF(with_one_word); i++) {
        if (take_option(text, with_one_word[i])) {
            return line_word(text)[0] != '\0';
        }
    }
    double unused[3];
    return (take_option(text, "-mm") || take_option(text, "-t")) && line_numbers(text, unused, 3) > 0;
}

static bool read_map_options(mtl_parser *parser, limn_map *map, float *bump_scale) {
    line_reader *text = &parser->text;
    float scale[3] = {1, 1, 1};
    float offset[3] = {0, 0, 0};
    for (bool ok = true; ok;) {
        if (take_option(text, "-s")) {
            ok = read_numbers(parser, scale, 3) > 0;
        } else if (take_option(text, "-o")) {
            ok = read_numbers(parser, offset, 3) > 0;
        } else if (take_option(text, "-bm")) {
            ok = read_numbers(parser, bump_scale, 1) > 0;
        } else if (take_option(text, "-clamp")) {
            map->sampler.wrap_u = is_keyword(line_word(text), "on") ? LIMN_WRAP_CLAMP : LIMN_WRAP_REPEAT;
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
        (void)read_numbers(parser, bump_scale, 1);
        *late_option = '\0';
        parser->text.cursor = name;
    }
    return line_rest(&parser->text);
}

static bool read_map(mtl_parser *parser, limn_material *material, limn_map_slot slot) {
    model_file *file = parser->file;
    limn_map map = {.image = IMAGE_MISSING};
    float bump_scale = 1;
    if (!read_map_options(parser, &map, &bump_scale)) {
        return false;
    }
    const char *name = read_map_name(parser, &bump_scale);
    if (name[0] == '\0') {
        return true;
    }
    const attachment *found = model_attach(file, parser->path, name);
    if (found == NULL && file->error->status != LIMN_ERROR_MEMORY) {
        found = model_attach(file, file->path, name);
    }
    if (found != NULL) {
        char label[700];
        (void)snprintf(label, sizeof label, "%s: %.300s", parser->place, name);
        map.image = images_request(file, found->contents, label);
    }
    material->maps[slot] = map;
    material->normal_scale = slot == LIMN_MAP_NORMAL ? bump_scale : material->normal_scale;
    return found != NULL ? map.image != 0
                         : model_tolerate(file, parser->place, "drawing without this texture");
}

static bool read_diffuse(mtl_parser *parser, mtl_material *material) {
    limn_rgb color = {0};
    if (!read_color(parser, &color)) {
        return false;
    }
    material->values.color = (limn_rgba){color.r, color.g, color.b, material->values.color.a};
    material->has_diffuse = color.r + color.g + color.b > 0;
    return true;
}

static bool read_transparency(mtl_parser *parser, mtl_material *material) {
    if (read_numbers(parser, &material->transparency, 1) == 0) {
        return false;
    }
    material->transparency_place =
        arena_copy_string(parser->file->context, &parser->file->scratch, parser->place, parser->file->error);
    return material->transparency_place != NULL;
}

static bool read_statement(mtl_parser *parser, const char *word, mtl_material *material) {
    static const struct {
        const char *keyword;
        limn_map_slot slot;
    } maps[] = {{"map_Kd", LIMN_MAP_COLOR},  {"map_Ks", LIMN_MAP_SPECULAR}, {"map_Ke", LIMN_MAP_EMISSIVE},
                {"map_d", LIMN_MAP_OPACITY}, {"map_bump", LIMN_MAP_NORMAL}, {"bump", LIMN_MAP_NORMAL},
                {"norm", LIMN_MAP_NORMAL},   {"map_Kn", LIMN_MAP_NORMAL}};
    limn_material *values = &material->values;
    for (size_t i = 0; i < COUNT_OF(maps); i++) {
        if (is_keyword(word, maps[i].keyword)) {
            return read_map(parser, values, maps[i].slot);
        }
    }
    if (is_keyword(word, "Kd")) {
        return read_diffuse(parser, material);
    }
    if (is_keyword(word, "Ks")) {
        material->has_specular = read_color(parser, &values->specular);
        return material->has_specular;
    }
    if (is_keyword(word, "Ke")) {
        return read_color(parser, &values->emissive);
    }
    if (is_keyword(word, "Ns")) {
        return read_numbers(parser, &values->shininess, 1) > 0;
    }
    if (is_keyword(word, "Tf")) {
        return read_color(parser, &material->filter);
    }
    if (is_keyword(word, "Ni")) {
        return read_numbers(parser, &material->density, 1) > 0;
    }
    if (is_keyword(word, "d")) {
        (void)take_option(&parser->text, "-halo");
        material->has_dissolve = read_numbers(parser, &values->color.a, 1) > 0;
        return material->has_dissolve;
    }
    if (is_keyword(word, "Tr")) {
        return read_transparency(parser, material);
    }
    return !is_keyword(word, "illum") || read_numbers(parser, &material->illumination, 1) > 0;
}

// Sets `current` to NULL for a material that no face uses, or that is defined already.
static bool start_material(obj_reader *obj, const char *name, mtl_material *materials,
                           mtl_material **current) {
    const uint32_t *number =
        table_slot(obj->file->context, &obj->material_numbers, name, strlen(name), obj->file->error);
    *current =
        number != NULL && *number != 0 && !materials[*number - 1].defined ? &materials[*number - 1] : NULL;
    if (*current != NULL) {
        **current = (mtl_material){limn_material_default(LIMN_CLASSIC), .defined = true, .illumination = 2,
                                   .filter = {1, 1, 1}};
        (*current)->values.color = (limn_rgba){0.8F, 0.8F, 0.8F, 1};
    }
    return number != NULL;
}

static bool read_statements(obj_reader *obj, mtl_parser *parser, const char *name, mtl_material *materials) {
    mtl_material *current = NULL;
    bool ok = true;
    for (const char *word = lines_next(&parser->text); ok && word != NULL; word = lines_next(&parser->text)) {
        (void)snprintf(parser->place, sizeof parser->place, "%s: line %u", name, parser->text.line);
        if (is_keyword(word, "newmtl")) {
            ok = start_material(obj, line_rest(&parser->text), materials, &current);
        } else if (current != NULL && !read_statement(parser, word, current)) {
            ok = model_tolerate(obj->file, parser->place, "passing over this line");
        }
    }
    if (ok && parser->text.comma_line != 0) {
        model_warn(obj->file, "%s: line %u: taking commas as decimal points", name, parser->text.comma_line);
    }
    return ok;
}

bool mtl_read(obj_reader *obj, attachment library, mtl_material *materials) {
    model_file *file = obj->file;
    mtl_parser parser = {.file = file, .path = library.path};
    const char *name = strrchr(library.path, '/') + 1;
    // Reading cuts the text up, and an attachment's bytes are shared.
    bytes text = library.contents;
    text.data = memory_copy(file->context, text.data, text.size + 1, 1, file->error);
    const bool ok = text.data != NULL && (lines_open(file->context, &text, &parser.text, file->error)
                                              ? read_statements(obj, &parser, name, materials)
                                              : model_tolerate(file, name, "drawing without this library"));
    memory_free(file->context, text.data);
    return ok;
}
