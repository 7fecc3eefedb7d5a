// The list of entities, and those that are not objects: views, the background, lights and materials.
#include "formats/nff/nff.h"

#include "base/numbers.h"
#include "formats/nff/reader.h"

#include <math.h>
#include <string.h>

// Past blanks and comments.
static const char *next_word(const char *text) {
    text += strspn(text, " \t\n");
    while (*text == '#') {
        text += strcspn(text, "\n");
        text += strspn(text, " \t\n");
    }
    return text;
}

// By the "v" and "from" that start a view, which comes before any object.
bool nff_recognise(const bytes *contents, const char *text) {
    (void)contents;
    for (const char *line = next_word(text); *line != '\0'; line = next_word(line + strcspn(line, "\n"))) {
        if (line[0] == 'v' && next_word(line + 1) > line + 1 &&
            strncmp(next_word(line + 1), "from", 4) == 0) {
            return true;
        }
    }
    return false;
}

typedef struct nff_view {
    limn_vec3 from, at, up;
    double degrees, hither;
    int32_t width, height;
} nff_view;

static bool read_resolution(nff_reader *nff, nff_view *view) {
    view->width = (int32_t)nff_read_count(nff, "the width", 1, LIMN_MAX_IMAGE_SIZE);
    view->height = view->width != 0 ? (int32_t)nff_read_count(nff, "the height", 1, LIMN_MAX_IMAGE_SIZE) : 0;
    return view->height != 0;
}

static bool read_angle(nff_reader *nff, nff_view *view) {
    return nff_read_numbers(nff, &view->degrees, 1) &&
           ((view->degrees > 0 && view->degrees < 180) ||
            fail(nff->file->error, LIMN_ERROR_FORMAT, "the angle must be between 0 and 180 degrees"));
}

static bool read_view_fields(nff_reader *nff, nff_view *view) {
    for (bool ok = true; ok;) {
        if (nff_take_keyword(nff, "from")) {
            ok = nff_read_vector(nff, &view->from);
        } else if (nff_take_keyword(nff, "at")) {
            ok = nff_read_vector(nff, &view->at);
        } else if (nff_take_keyword(nff, "up")) {
            ok = nff_read_vector(nff, &view->up);
        } else if (nff_take_keyword(nff, "angle")) {
            ok = read_angle(nff, view);
        } else if (nff_take_keyword(nff, "hither")) {
            ok = nff_read_numbers(nff, &view->hither, 1);
        } else if (nff_take_keyword(nff, "resolution")) {
            ok = read_resolution(nff, view);
        } else {
            return true;
        }
    }
    return false;
}

static limn_axis nearest_axis(limn_vec3 v) {
    if (fabs(v.z) >= fabs(v.x) && fabs(v.z) >= fabs(v.y)) {
        return LIMN_AXIS_Z;
    }
    return fabs(v.y) >= fabs(v.x) ? LIMN_AXIS_Y : LIMN_AXIS_X;
}

static bool read_view(nff_reader *nff) {
    model_file *file = nff->file;
    const uint32_t line = nff->text.line;
    nff_view view = {.up = {0, 0, 1}, .degrees = 45};
    if (!read_view_fields(nff, &view)) {
        return false;
    }
    if (limn_vec3_length(limn_vec3_sub(view.at, view.from)) == 0) {
        nff->text.line = line; // the reader already stands at the next entity
        return fail(file->error, LIMN_ERROR_FORMAT, "a view needs \"from\" and \"at\", at different points");
    }
    if (nff->defaults.up == LIMN_AXIS_DEFAULT) { // the first view
        nff->defaults.up = nearest_axis(view.up);
        nff->defaults.width = view.width;
        nff->defaults.height = view.height;
    }
    const limn_camera_desc camera = {.fov = view.degrees * LIMN_PI / 180,
                                     .fov_between_centers = true,
                                     .aspect = view.height != 0 ? (double)view.width / view.height : 1,
                                     .near = MAX(view.hither, 0)};
    const limn_node_desc node = {.parent = file->parent,
                                 .transform = limn_mat4_aim(view.from, view.at, view.up),
                                 .camera = limn_scene_add_camera(file->scene, &camera, file->error)};
    return node.camera != 0 && limn_scene_add_node(file->scene, &node, file->error) != 0;
}

static bool read_background(nff_reader *nff) {
    return nff_read_color(nff, &nff->defaults.background.color);
}

static bool read_light(nff_reader *nff) {
    nff_light light = {0};
    if (!nff_read_vector(nff, &light.position)) {
        return false;
    }
    light.has_color = line_has_more(&nff->text);
    return (!light.has_color || nff_read_color(nff, &light.color)) &&
           array_push(nff->file->context, &nff->lights, light, nff->file->error);
}

// Lights without a colour share their strength as the format's author has them do.
static bool add_lights(nff_reader *nff) {
    model_file *file = nff->file;
    const float pi = (float)LIMN_PI; // the intensity at which a white surface is white
    for (size_t i = 0; i < nff->lights.count; i++) {
        const nff_light *light = &nff->lights.items[i];
        const float share = 1 / sqrtf((float)nff->lights.count);
        const limn_rgb color = light->has_color ? light->color : (limn_rgb){share, share, share};
        const limn_light_desc desc = {.intensity = {color.r * pi, color.g * pi, color.b * pi},
                                      .no_falloff = true};
        const limn_node_desc node = {.parent = file->parent,
                                     .transform = limn_mat4_translation(light->position),
                                     .light = limn_scene_add_light(file->scene, &desc, file->error)};
        if (node.light == 0 || limn_scene_add_node(file->scene, &node, file->error) == 0) {
            return false;
        }
    }
    return true;
}

enum {
    FILL_RED,
    FILL_GREEN,
    FILL_BLUE,
    FILL_DIFFUSE,
    FILL_SPECULAR,
    FILL_SHINE,
    FILL_TRANSMITTANCE,
    FILL_IOR,
    FILL_NUMBERS
};

static limn_material material_from_fill(const float fill[FILL_NUMBERS]) {
    limn_material material = limn_material_default(LIMN_CLASSIC);
    const float specular = fill[FILL_SPECULAR];
    material.color = (limn_rgba){fill[FILL_RED], fill[FILL_GREEN], fill[FILL_BLUE], 1};
    material.diffuse = fill[FILL_DIFFUSE];
    material.reflection = (limn_rgb){specular, specular, specular};
    // An exponent of 0 would spread the highlight evenly over everything.
    material.specular = fill[FILL_SHINE] > 0 ? material.reflection : (limn_rgb){0};
    material.shininess = fill[FILL_SHINE] > 0 ? fill[FILL_SHINE] : 1;
    material.highlight = LIMN_HIGHLIGHT_PHONG;
    material.fresnel = false;
    material.transmission = MIN(fill[FILL_TRANSMITTANCE], 1);
    material.ior = fill[FILL_IOR] > 0 ? fill[FILL_IOR] : 1;
    // NFF has no ambient term. In its author's pictures, it is what a purely matt surface lacks of a Kd of 1.
    if (specular == 0 && material.transmission == 0 && material.diffuse < 1) {
        const float rest = 1 - material.diffuse;
        material.emissive =
            (limn_rgb){fill[FILL_RED] * rest, fill[FILL_GREEN] * rest, fill[FILL_BLUE] * rest};
    }
    return material;
}

// Files repeat a material wherever they go back to it.
static bool read_fill(nff_reader *nff) {
    model_file *file = nff->file;
    double numbers[FILL_NUMBERS];
    if (!nff_read_numbers(nff, numbers, FILL_NUMBERS)) {
        return false;
    }
    float fill[FILL_NUMBERS];
    for (int32_t i = 0; i < FILL_NUMBERS; i++) {
        fill[i] = (float)MAX(numbers[i], 0);
    }
    limn_id *id = table_slot(file->context, &nff->material_ids, fill, sizeof fill, file->error);
    if (id != NULL && *id == 0) {
        const limn_material material = material_from_fill(fill);
        *id = limn_scene_add_material(file->scene, &material, file->error);
    }
    nff->material = id != NULL ? *id : 0;
    return nff->material != 0;
}

static bool read_entity(nff_reader *nff) {
    static const struct {
        const char *keyword;
        bool (*read)(nff_reader *nff);
    } entities[] = {{"v", read_view},        {"b", read_background}, {"l", read_light},
                    {"f", read_fill},        {"c", nff_read_cone},   {"s", nff_read_sphere},
                    {"p", nff_read_polygon}, {"pp", nff_read_patch}};
    for (size_t i = 0; i < COUNT_OF(entities); i++) {
        if (nff_take_keyword(nff, entities[i].keyword)) {
            return entities[i].read(nff);
        }
    }
    if (nff_take_keyword(nff, "nff")) {
        return fail(nff->file->error, LIMN_ERROR_UNSUPPORTED,
                    "is WorldToolKit's NFF, a different format of the same name");
    }
    return line_fail_expecting(&nff->text, "v, b, l, f, c, s, p or pp", nff->file->error);
}

static bool read_entities(nff_reader *nff) {
    while (lines_find_word(&nff->text)) {
        if (!read_entity(nff)) {
            return fail_within(nff->file->error, "line %u", nff->text.line);
        }
    }
    if (nff->text.comma_line != 0) {
        model_warn(nff->file, "line %u: taking commas as decimal points", nff->text.comma_line);
    }
    return true;
}

static void reader_free(nff_reader *nff) {
    limn_context *context = nff->file->context;
    for (size_t i = 0; i < nff->groups.count; i++) {
        memory_free(context, nff->groups.items[i].positions.items);
        memory_free(context, nff->groups.items[i].normals.items);
    }
    memory_free(context, nff->groups.items);
    memory_free(context, nff->lights.items);
    memory_free(context, nff->points.items);
    memory_free(context, nff->normals.items);
    memory_free(context, nff->triangles.items);
    table_free(context, &nff->material_ids);
    table_free(context, &nff->group_numbers);
}

bool nff_read(model_file *file) {
    nff_reader nff = {.file = file,
                      .defaults = {.background.type = LIMN_BACKGROUND_COLOR, .srgb = LIMN_SWITCH_OFF}};
    // A file that is placed within another scene leaves that scene's settings alone.
    const bool ok = lines_open(file->context, &file->contents, &nff.text, file->error) &&
                    read_entities(&nff) && add_lights(&nff) && nff_build_meshes(&nff) &&
                    (file->parent != 0 || limn_scene_set_defaults(file->scene, &nff.defaults, file->error));
    reader_free(&nff);
    return ok;
}
