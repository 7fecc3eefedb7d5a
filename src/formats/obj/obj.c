// Runs the steps of reading an OBJ file, and settles what only the whole file shows.
#include "formats/obj/obj.h"

#include "base/numbers.h"
#include "formats/number.h"
#include "formats/obj/reader.h"

#include <string.h>

bool obj_recognise(const bytes *contents, const char *text) {
    (void)contents;
    for (const char *line = text; *line != '\0'; line += strcspn(line, "\n")) {
        line += strspn(line, " \t\n");
        double number = 0;
        if (line[0] == 'v' && is_blank(line[1]) &&
            number_parse(line + 1 + strspn(line + 1, " \t"), '.', &number) > 0) {
            return true;
        }
    }
    return false;
}

static void warn_of_oddities(const obj_reader *obj) {
    static const char *const messages[OBJ_ODDITIES] = {
        [OBJ_ODD_UV] = "texture coordinates that are not finite are taken as 0",
        [OBJ_ODD_SHORT_FACE] = "faces with fewer than three corners are left out",
        [OBJ_ODD_SHORT_LINE] = "lines with fewer than two vertices are left out",
        [OBJ_ODD_FREE_FORM] = "free-form curves and surfaces are not drawn",
        [OBJ_ODD_VAIN_UV] = "faces refer to vt lines, but the file has none",
        [OBJ_ODD_VAIN_NORMAL] = "faces refer to vn lines, but the file has none",
        [OBJ_ODD_COMMA] = "taking commas as decimal points",
    };
    for (obj_oddity oddity = 0; oddity < OBJ_ODDITIES; oddity++) {
        uint32_t line = 0;
        for (size_t i = 0; line == 0 && i < obj->chunks.count; i++) {
            line = obj->chunks.items[i].first_lines[oddity];
        }
        if (line != 0) {
            model_warn(obj->file, "line %u: %s", line, messages[oddity]);
        }
    }
}

static bool review_statements(const obj_reader *obj) {
    model_file *file = obj->file;
    obj_name unknown = {0};
    for (size_t i = 0; unknown.text == NULL && i < obj->chunks.count; i++) {
        unknown = obj->chunks.items[i].unknown_word;
    }
    if (obj->counts[OBJ_V] == 0 && unknown.text != NULL) {
        return fail(file->error, LIMN_ERROR_FORMAT,
                    "line %u: found \"%.40s\" and no vertices: this is not OBJ", unknown.line, unknown.text);
    }
    if (obj->counts[OBJ_V] == 0) {
        return fail(file->error, LIMN_ERROR_FORMAT, "the file has no vertices");
    }
    if (unknown.text != NULL) {
        model_warn(file, "line %u: unknown statements such as \"%.40s\" are passed over", unknown.line,
                   unknown.text);
    }
    warn_of_oddities(obj);
    return true;
}

// Colours are sRGB from 0 to 1, but some scanners write bytes. Gives 0 if the file has none.
static double find_white(const obj_reader *obj) {
    double white = 0;
    for (size_t i = 0; i < obj->chunks.count; i++) {
        const obj_chunk *chunk = &obj->chunks.items[i];
        for (size_t k = 0; k < chunk->colors.count; k++) {
            const limn_rgba c = chunk->colors.items[k];
            white = c.a * MAX(c.r, MAX(c.g, c.b)) >= 2 ? 255 : MAX(white, 1);
        }
    }
    return white;
}

static bool gather_colors(obj_reader *obj) {
    const double white = find_white(obj);
    if (white == 0) {
        return true;
    }
    obj->colors = model_allocate(obj->file, obj->counts[OBJ_V], sizeof(limn_rgba));
    for (size_t i = 0; obj->colors != NULL && i < obj->chunks.count; i++) {
        const obj_chunk *chunk = &obj->chunks.items[i];
        for (size_t k = 0; k < chunk->counts[OBJ_V]; k++) {
            const limn_rgba c =
                k < chunk->colors.count ? chunk->colors.items[k] : (limn_rgba){255, 255, 255, 0};
            obj->colors[chunk->counts_before[OBJ_V] + k] =
                (limn_rgba){(float)limn_srgb_to_linear(MIN(c.r / white, 1)),
                            (float)limn_srgb_to_linear(MIN(c.g / white, 1)),
                            (float)limn_srgb_to_linear(MIN(c.b / white, 1)), 1};
        }
    }
    return obj->colors != NULL;
}

// With a copy of the name, since the text is freed early.
static bool keep_name(model_file *file, obj_names *names, obj_name name) {
    name.text = arena_copy_string(file->context, &file->scratch, name.text, file->error);
    return name.text != NULL && array_push(file->context, names, name, file->error);
}

// Counts from 1, in the order of first use. Gives 0 when memory runs out.
static uint32_t material_number(obj_reader *obj, obj_name name) {
    model_file *file = obj->file;
    uint32_t *number =
        table_slot(file->context, &obj->material_numbers, name.text, strlen(name.text), file->error);
    if (number != NULL && *number == 0 && keep_name(file, &obj->materials, name)) {
        *number = (uint32_t)obj->materials.count;
    }
    return number != NULL ? *number : 0;
}

// Gives each run the file's number for its material, and carries `state` on from one chunk to the next.
static bool join_chunk(obj_reader *obj, const obj_chunk *chunk, obj_run *state) {
    size_t names_taken = 0;
    for (size_t i = 0; i <= chunk->runs.count; i++) {
        obj_run last = chunk->state;
        obj_run *run = i < chunk->runs.count ? &chunk->runs.items[i] : &last;
        while (names_taken < run->material) {
            state->material = material_number(obj, chunk->materials.items[names_taken++]);
            if (state->material == 0) {
                return false;
            }
        }
        state->smoothing_group = run->has_group ? run->smoothing_group : state->smoothing_group;
        run->material = state->material;
        run->smoothing_group = state->smoothing_group;
    }
    bool ok = true;
    for (size_t i = 0; ok && i < chunk->libraries.count; i++) {
        ok = keep_name(obj->file, &obj->libraries, chunk->libraries.items[i]);
    }
    return ok;
}

static bool join_chunks(obj_reader *obj) {
    obj_run state = {.smoothing_group = SMOOTH_BY_ANGLE};
    bool ok = gather_colors(obj);
    for (size_t i = 0; ok && i < obj->chunks.count; i++) {
        ok = join_chunk(obj, &obj->chunks.items[i], &state);
    }
    return ok;
}

bool obj_read(model_file *file) {
    obj_reader obj = {.file = file};
    bool ok =
        obj_make_chunks(&obj) && obj_read_statements(&obj) && review_statements(&obj) && join_chunks(&obj);
    // Each step's input goes before the next step's output comes, which keeps the peak of memory low.
    memory_free(file->context, file->contents.data);
    file->contents = (bytes){0};
    ok = ok && obj_make_elements(&obj);
    obj_free_chunks(&obj);
    memory_free(file->context, obj.exact_positions);
    ok = ok && obj_read_materials(&obj) && obj_build_meshes(&obj);
    const void *const arrays[] = {obj.chunks.items,   obj.positions,        obj.uvs,
                                  obj.normals.items,  obj.smoothing_groups, obj.libraries.items,
                                  obj.materials.items};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        memory_free(file->context, arrays[i]);
    }
    for (obj_shape shape = 0; shape < OBJ_SHAPES; shape++) {
        for (obj_keyword list = 0; list < OBJ_LISTS; list++) {
            memory_free(file->context, obj.elements[shape].indices[list]);
        }
    }
    table_free(file->context, &obj.material_numbers);
    return ok;
}
