// Finds an OBJ file's libraries, and decides what their materials mean.
#include "formats/obj/reader.h"

#include "base/numbers.h"
#include "formats/images.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct library_search {
    obj_reader *obj;
    mtl_material *materials;
    bool found; // any file for the current statement
    bool any_missing;
} library_search;

// A library that is not there is no failure.
static bool try_library(library_search *search, const char *name) {
    model_file *file = search->obj->file;
    const size_t known_files = file->attachments.count;
    const attachment *library = model_attach(file, file->path, name);
    if (library == NULL) {
        return file->error->status != LIMN_ERROR_MEMORY;
    }
    search->found = true;
    return file->attachments.count == known_files || mtl_read(search->obj, *library, search->materials);
}

// Files get renamed, and the statement inside does not.
static bool try_own_stem(library_search *search) {
    const char *path = search->obj->file->path;
    const char *name = path + strlen(path_folder(path).text);
    const size_t extension = strlen(file_extension(name));
    file_path library;
    (void)snprintf(library.text, sizeof library.text, "%.*s.mtl",
                   (int)(strlen(name) - extension - (extension > 0)), name);
    return strcmp(path, "-") == 0 || try_library(search, library.text);
}

// The statement may hold one name with spaces in it, or a list of names.
static bool read_library_statement(library_search *search, obj_name statement) {
    model_file *file = search->obj->file;
    search->found = false;
    if (!try_library(search, statement.text)) {
        return false;
    }
    if (search->found) {
        return true;
    }
    const limn_error first_problem = *file->error;
    line_reader list = {.cursor = statement.text};
    while (line_has_more(&list)) {
        if (!try_library(search, line_word(&list))) {
            return false;
        }
    }
    if (!search->found && !try_own_stem(search)) {
        return false;
    }
    if (!search->found && model_first_time(file, first_problem.message)) {
        model_warn(file, "line %u: %s; drawing with the default material", statement.line,
                   first_problem.message);
    }
    search->any_missing |= !search->found;
    return true;
}

// Exporters disagree on whether Tr is transparency or opacity. Nobody means a material to be invisible.
static void settle_dissolve(model_file *file, mtl_material *material) {
    float *alpha = &material->values.color.a;
    if (!material->has_dissolve && material->transparency < 1) {
        *alpha = 1 - material->transparency;
    } else if (!material->has_dissolve && model_first_time(file, "Tr 1")) {
        model_warn(file, "%s: \"Tr 1\" would make the material invisible; drawing it opaque",
                   material->transparency_place);
    }
    *alpha = CLAMP(*alpha, 0.0F, 1.0F);
}

// A map multiplies its colour, and exporters leave that out or black when they mean the map alone.
static void settle_colors(model_file *file, mtl_material *material) {
    limn_material *values = &material->values;
    const limn_rgb white = {1, 1, 1};
    if (values->maps[LIMN_MAP_COLOR].image != 0 && !material->has_diffuse) {
        values->color = (limn_rgba){1, 1, 1, values->color.a};
    }
    if (!material->has_specular && images_traits(file, values->maps[LIMN_MAP_SPECULAR].image).exists) {
        values->specular = white;
    }
    if (values->maps[LIMN_MAP_EMISSIVE].image != 0 &&
        values->emissive.r + values->emissive.g + values->emissive.b == 0) {
        values->emissive = white;
    }
    // An exponent of 0 would spread the highlight evenly over everything.
    if (material->illumination < 2 || values->shininess <= 0) {
        values->specular = (limn_rgb){0};
    }
    values->shininess = MAX(values->shininess, 1.0F);
}

// The values of illum that ask for rays.
enum {
    ILLUM_MIRROR = 3,
    ILLUM_SHEET = 4,
    ILLUM_FRESNEL_MIRROR = 5,
    ILLUM_SOLID = 6,
    ILLUM_FRESNEL_SOLID = 7,
    ILLUM_SHEET_WITHOUT_MIRROR = 9,
};

static float brightest(limn_rgb color) {
    return fmaxf(color.r, fmaxf(color.g, color.b));
}

static bool asks_for_solid(const mtl_material *material) {
    return material->illumination == ILLUM_SOLID || material->illumination == ILLUM_FRESNEL_SOLID;
}

// Exporters put these models on opaque materials too, Maya's on every one, and on cut-outs and decals. So it
// takes a second sign to make glass: a dissolve, or a solid that bends light and lets some through.
static bool is_glass(const mtl_material *material) {
    const limn_material *values = &material->values;
    const bool sheet =
        material->illumination == ILLUM_SHEET || material->illumination == ILLUM_SHEET_WITHOUT_MIRROR;
    if (values->maps[LIMN_MAP_COLOR].image != 0 || values->maps[LIMN_MAP_OPACITY].image != 0) {
        return false;
    }
    return values->color.a < 1
               ? sheet || asks_for_solid(material)
               : asks_for_solid(material) && material->density > 1 && brightest(material->filter) > 0;
}

// One colour serves both the matt part and the light that passes, and the Kd of glass is often near black. So
// the colour is made bright and the matt share small. Of Tf only the hue counts, since files disagree on
// whether it is what passes or what is stopped.
static void make_glass(mtl_material *material) {
    limn_material *values = &material->values;
    const limn_rgb kd = {values->color.r, values->color.g, values->color.b};
    const limn_rgb tf = material->filter;
    const float opacity = values->color.a < 1 ? values->color.a : 0;
    const float lift = 1 - brightest(kd);
    values->color = tf.r != tf.g || tf.g != tf.b
                        ? (limn_rgba){tf.r / brightest(tf), tf.g / brightest(tf), tf.b / brightest(tf), 1}
                        : (limn_rgba){MAX(kd.r + lift, 0), MAX(kd.g + lift, 0), MAX(kd.b + lift, 0), 1};
    values->diffuse = brightest(kd) * opacity;
    values->transmission = 1 - opacity;
    values->thin = !asks_for_solid(material);
    values->fresnel = material->illumination != ILLUM_SHEET_WITHOUT_MIRROR;
    values->ior = material->density >= 1 ? material->density : values->ior;
}

static void settle_rays(mtl_material *material) {
    limn_material *values = &material->values;
    const bool mirror = material->illumination == ILLUM_MIRROR ||
                        material->illumination == ILLUM_FRESNEL_MIRROR || asks_for_solid(material);
    if (is_glass(material)) {
        make_glass(material);
    } else if (mirror && values->maps[LIMN_MAP_SPECULAR].image == 0) { // no map could confine the mirror
        const limn_rgb ks = values->specular;
        values->reflection = (limn_rgb){MIN(ks.r, 1), MIN(ks.g, 1), MIN(ks.b, 1)};
    }
}

static limn_id add_material(model_file *file, mtl_material *material, const char *name) {
    image_use uses[LIMN_MAP_SLOTS] = {IMAGE_AS_IT_IS};
    material->values.name = name;
    settle_dissolve(file, material);
    settle_rays(material);
    settle_colors(file, material);
    images_settle_alpha(file, &material->values, &uses[LIMN_MAP_OPACITY]);
    if (images_traits(file, material->values.maps[LIMN_MAP_NORMAL].image).grey) {
        uses[LIMN_MAP_NORMAL] = IMAGE_HEIGHT_AS_NORMALS;
    }
    return images_add_material(file, material->values, uses);
}

// What exporters write after usemtl for faces without a material.
static bool means_none(const char *name) {
    return name[0] == '\0' || strcmp(name, "(null)") == 0 || strcmp(name, "None") == 0;
}

bool obj_read_materials(obj_reader *obj) {
    model_file *file = obj->file;
    library_search search = {obj,
                             .materials = model_allocate(file, obj->materials.count, sizeof(mtl_material))};
    obj->material_ids = model_allocate(file, obj->materials.count + 1, sizeof(limn_id));
    bool ok = search.materials != NULL && obj->material_ids != NULL;
    for (size_t i = 0; ok && i < obj->libraries.count; i++) {
        ok = read_library_statement(&search, obj->libraries.items[i]);
    }
    if (ok && obj->libraries.count == 0 && obj->materials.count > 0) {
        ok = try_own_stem(&search);
    }
    ok = ok && images_decode(file);
    for (size_t i = 0; ok && i < obj->materials.count; i++) {
        const obj_name *name = &obj->materials.items[i];
        if (search.materials[i].defined) {
            obj->material_ids[i + 1] = add_material(file, &search.materials[i], name->text);
            ok = obj->material_ids[i + 1] != 0;
        } else if (!search.any_missing && !means_none(name->text)) {
            model_warn(file, "line %u: no library defines \"%.100s\"; drawing with the default material",
                       name->line, name->text);
        }
    }
    return ok;
}
