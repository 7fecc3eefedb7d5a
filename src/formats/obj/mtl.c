// Reads the statements of an MTL file. A bad one is only a warning, since the model can be drawn without it.
#include "formats/obj/mtl.h"

#include "base/numbers.h"
#include "formats/encoding.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static bool is_keyword(const char *word, const char *keyword) {
    return text_equal_ignoring_case(word, keyword);
}

int32_t mtl_read_numbers(mtl_parser *parser, float *values, int32_t most) {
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

bool mtl_take_option(line_reader *text, const char *option) {
    const size_t length = strlen(option);
    const bool found =
        line_has_more(text) && strncmp(text->cursor, option, length) == 0 && is_blank(text->cursor[length]);
    text->cursor += found ? length : 0;
    return found;
}

// r g b, or one number for grey.
static bool read_color(mtl_parser *parser, limn_rgb *color) {
    float c[3] = {0};
    const int32_t count = mtl_read_numbers(parser, c, 3);
    if (count == 2 || (count == 1 && line_has_more(&parser->text))) {
        return line_fail_expecting(&parser->text, "a number", parser->file->error);
    }
    if (count > 0) {
        *color = (limn_rgb){MAX(c[0], 0), MAX(c[count / 2], 0), MAX(c[count - 1], 0)};
    }
    return count > 0;
}

// Pr, Pm, Pc and Pcr
static bool read_share(mtl_parser *parser, mtl_material *material, float *share) {
    if (mtl_read_numbers(parser, share, 1) == 0) {
        return false;
    }
    *share = CLAMP(*share, 0.0F, 1.0F);
    material->is_physical = true;
    return true;
}

// The PBR extension, and the maps.
static bool read_newer_statement(mtl_parser *parser, const char *word, mtl_material *material) {
    limn_material *values = &material->values;
    if (is_keyword(word, "Pr")) {
        material->has_roughness = read_share(parser, material, &values->roughness);
        return material->has_roughness;
    }
    if (is_keyword(word, "Pm")) {
        return read_share(parser, material, &values->metallic);
    }
    if (is_keyword(word, "Pc")) {
        return read_share(parser, material, &values->clearcoat);
    }
    if (is_keyword(word, "Pcr")) {
        return read_share(parser, material, &values->clearcoat_roughness);
    }
    if (is_keyword(word, "Ps")) {
        material->is_physical = true;
        return read_color(parser, &values->sheen);
    }
    return mtl_read_map(parser, word, material);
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
    if (mtl_read_numbers(parser, &material->transparency, 1) == 0) {
        return false;
    }
    material->transparency_place =
        arena_copy_string(parser->file->context, &parser->file->scratch, parser->place, parser->file->error);
    return material->transparency_place != NULL;
}

static bool read_statement(mtl_parser *parser, const char *word, mtl_material *material) {
    limn_material *values = &material->values;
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
        return mtl_read_numbers(parser, &values->shininess, 1) > 0;
    }
    if (is_keyword(word, "Tf")) {
        return read_color(parser, &material->filter);
    }
    if (is_keyword(word, "Ni")) {
        return mtl_read_numbers(parser, &material->density, 1) > 0;
    }
    if (is_keyword(word, "d")) {
        (void)mtl_take_option(&parser->text, "-halo");
        material->has_dissolve = mtl_read_numbers(parser, &values->color.a, 1) > 0;
        return material->has_dissolve;
    }
    if (is_keyword(word, "Tr")) {
        return read_transparency(parser, material);
    }
    if (is_keyword(word, "illum")) {
        return mtl_read_numbers(parser, &material->illumination, 1) > 0;
    }
    return read_newer_statement(parser, word, material);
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
    parser->from_blender = strncmp(parser->text.next_line, "# Blender", strlen("# Blender")) == 0;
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
