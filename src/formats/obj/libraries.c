// Finds an OBJ file's libraries, and has the materials that it uses added to the scene.
#include "formats/obj/mtl.h"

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
            obj->material_ids[i + 1] = mtl_add_material(file, &search.materials[i], name->text);
            ok = obj->material_ids[i + 1] != 0;
        } else if (!search.any_missing && !means_none(name->text)) {
            model_warn(file, "line %u: no library defines \"%.100s\"; drawing with the default material",
                       name->line, name->text);
        }
    }
    return ok;
}
