// Chooses the reader for a file.
#include "formats/assimp/assimp.h"
#include "formats/encoding.h"
#include "formats/gltf/gltf.h"
#include "formats/json.h"
#include "formats/nff/nff.h"
#include "formats/obj/obj.h"
#include "formats/ply/ply.h"
#include "formats/rehearsal.h"
#include "formats/scene/scene_file.h"
#include "formats/stl/stl.h"
#include "scene/scene.h"

#include <stdlib.h>
#include <string.h>

enum {
    SAMPLE_SIZE = 1 << 16, // how much of a file is looked at to recognise it
    LARGEST_READ_TWICE = 4 << 20,
};

typedef struct model_format {
    const char *extensions[2];
    // `text` is the start of the file, decoded; "" if that is binary.
    bool (*recognise)(const bytes *contents, const char *text);
    bool (*read)(model_file *file);
    // If there is one, it is tried before the file has been read into memory.
    bool (*read_large)(model_file *file);
} model_format;

static bool json_recognise(const bytes *contents, const char *text) {
    (void)contents;
    return json_text_is_object(text);
}

// At their top level, glTF has an "asset" and a scene file a "version".
static bool json_read(model_file *file) {
    if (!text_decode(file->context, &file->contents, file->error)) {
        return false;
    }
    const char *text = (const char *)file->contents.data;
    return json_text_has(text, "asset") && !json_text_has(text, "version") ? gltf_read(file)
                                                                           : scene_file_read(file);
}

static const model_format FORMATS[] = {
    {{"json", "jsonc"}, json_recognise, json_read, NULL},
    {{"gltf", "glb"}, gltf_recognise, gltf_read, NULL},
    {{"ply"}, ply_recognise, ply_read, NULL},
    {{"stl"}, stl_recognise, stl_read, stl_read_large},
    {{"obj"}, obj_recognise, obj_read, NULL},
    {{"nff"}, nff_recognise, nff_read, NULL},
    {{NULL}, assimp_recognise, assimp_read, NULL}, // last, so that limn's own readers come first
};

static const model_format *format_by_extension(const char *path) {
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        for (size_t k = 0; k < COUNT_OF(FORMATS[i].extensions) && FORMATS[i].extensions[k] != NULL; k++) {
            if (text_equal_ignoring_case(file_extension(path), FORMATS[i].extensions[k])) {
                return &FORMATS[i];
            }
        }
    }
    return assimp_knows_extension(path) ? &FORMATS[COUNT_OF(FORMATS) - 1] : NULL;
}

static const model_format *format_by_content(model_file *file) {
    bytes sample = {0};
    const bool is_text = text_decode_start(file->context, &file->contents, SAMPLE_SIZE, &sample, file->error);
    const model_format *format = NULL;
    if (is_text || file->error->status != LIMN_ERROR_MEMORY) {
        for (size_t i = 0; format == NULL && i < COUNT_OF(FORMATS); i++) {
            const bool fits = FORMATS[i].recognise(&file->contents, is_text ? (const char *)sample.data : "");
            format = fits ? &FORMATS[i] : NULL;
        }
        if (format == NULL) {
            fail(file->error, LIMN_ERROR_UNSUPPORTED,
                 "is not in a format that limn reads (scene JSON, glTF, GLB, OBJ, STL, PLY, NFF; FBX, "
                 "Collada, 3DS and others through Assimp)");
        }
    }
    memory_free(file->context, sample.data);
    return format;
}

bool model_read(model_file *file) {
    if (file->contents.size == 0) {
        return fail(file->error, LIMN_ERROR_FORMAT, "the file is empty");
    }
    const model_format *format = format_by_extension(file->path);
    format = format != NULL ? format : format_by_content(file);
    if (format == NULL) {
        return false;
    }
    // The other readers can count only by doing all their work, which is too much to repeat for a large file.
    const bool counts_quickly = format->read == json_read || format->read == gltf_read;
    return (is_rehearsed(file) && !counts_quickly && file->contents.size > LARGEST_READ_TWICE) ||
           format->read(file);
}

static bool check_choices(const model_file *file) {
    return file->took_choices || (file->desc.scene == NULL && file->desc.variant == NULL) ||
           fail(file->error, LIMN_ERROR_ARGUMENT, "only glTF files have scenes and variants to choose from");
}

static bool read_path(model_file *file) {
    const model_format *format = format_by_extension(file->path);
    const bool done = format != NULL && format->read_large != NULL && format->read_large(file);
    return (done || file_read(file->context, file->path, &file->contents, file->error)) &&
           (((done || model_read(file)) && check_choices(file)) ||
            fail_within(file->error, "%s", file_display_name(file->path)));
}

bool model_load(limn_scene *scene, limn_id parent, const char *path, const limn_load_desc *desc,
                limn_error *error) {
    limn_error problem = {0};
    model_file file = {.context = scene->context,
                       .scene = scene,
                       .parent = parent,
                       .desc = desc != NULL ? *desc : (limn_load_desc){0},
                       .error = &problem,
                       .path = path};
    if (!check_given("path", path, error)) {
        return false;
    }
    const bool ok = path_check_confined(path, file.desc.confine, &problem) && read_path(&file);
    model_close(&file);
    // What the scene refuses as an argument came from the file.
    const limn_status status = problem.status == LIMN_ERROR_ARGUMENT ? LIMN_ERROR_FORMAT : problem.status;
    return ok || fail(error, status, "%s", problem.message);
}

static bool load_environment(limn_scene *scene, const limn_load_desc *desc, limn_error *error) {
    if (desc == NULL || desc->environment == NULL || desc->skip_images) {
        return true;
    }
    limn_image *image = path_check_confined(desc->environment, desc->confine, error)
                            ? limn_image_load(scene->context, desc->environment, error)
                            : NULL;
    const limn_id id = image != NULL ? limn_scene_add_image(scene, image, error) : 0;
    file_path real;
    if (id != 0 && desc->uses_file != NULL && realpath(desc->environment, real.text) != NULL) {
        desc->uses_file(desc->uses_file_user, real.text);
    }
    scene->defaults.environment = (limn_environment){.type = LIMN_ENVIRONMENT_IMAGE, .images = {id}};
    scene->defaults.background = (limn_background){0};
    return id != 0;
}

limn_scene *limn_scene_load(limn_context *context, const char *path, const limn_load_desc *desc,
                            limn_error *error) {
    limn_scene *scene = limn_scene_create(context, error);
    if (scene != NULL && !(model_load(scene, 0, path, desc, error) && load_environment(scene, desc, error))) {
        limn_scene_destroy(scene);
        return NULL;
    }
    return scene;
}

limn_id limn_scene_add_model(limn_scene *scene, const char *path, const limn_load_desc *desc,
                             const limn_instance_desc *placement, limn_error *error) {
    const limn_instance_desc instance = placement != NULL ? *placement : (limn_instance_desc){0};
    const limn_id top = instance_add_top(scene, &instance, (limn_node_desc){0}, error);
    if (top == 0) {
        return 0;
    }
    const limn_render_desc defaults = scene->defaults;
    const bool loaded = model_load(scene, top, path, desc, error);
    scene->defaults = defaults;
    if (!loaded) {
        scene_remove_subtree(scene, top);
        return 0;
    }
    for (size_t i = top; i < scene->nodes.count; i++) {
        instance_restyle(&instance, &scene->nodes.items[i].desc);
    }
    return top;
}
