// Loads Assimp and has it read the model.
#include "formats/assimp/import.h"

#ifdef ASSIMP_LIBRARY

#include "formats/encoding.h"

#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <dlfcn.h>
#include <string.h>
#include <unistd.h>

static void *find_function(void *library, const char *name) {
    void *function = library != NULL ? dlsym(library, name) : NULL;
    if (function == NULL) {
        child_fail(LIMN_ERROR_UNSUPPORTED,
                   "this format needs Assimp, in the version that limn was built with: install it (Debian "
                   "package libassimp-dev), and if that is not enough, build limn again (%s)",
                   dlerror());
    }
    return function;
}

static assimp_functions load_assimp(void) {
    void *library = dlopen(ASSIMP_LIBRARY, RTLD_LAZY);
    if (library == NULL) { // another system may keep the same version in another folder
        library = dlopen(&ASSIMP_LIBRARY[strlen(path_folder(ASSIMP_LIBRARY).text)], RTLD_LAZY);
    }
    assimp_functions ai;
#define FIND(name) ai.name = (__typeof__(ai.name))find_function(library, #name);
    ASSIMP_FUNCTIONS(FIND)
#undef FIND
    return ai;
}

// Assimp reads past some faults, and only logs them: "Error, T0: cause\n". The first is kept.
static void note_fault(const char *message, char *user) {
    limn_error *fault = (limn_error *)(void *)user;
    const char *cause = strstr(message, ": ");
    const bool is_fault =
        strncmp(message, "Error", 5) == 0 && strstr(message, "no material assigned") == NULL;
    if (fault->status == LIMN_OK && is_fault && cause != NULL) {
        error_set(fault, LIMN_ERROR_FORMAT, "Assimp: %.*s; the model may be incomplete",
                  (int)strcspn(cause + 2, "\n"), cause + 2);
    }
}

static const struct aiScene *read_scene(const assimp_functions *ai, struct aiFileIO *files,
                                        const char *name) {
    struct aiPropertyStore *options = ai->aiCreatePropertyStore();
    ai->aiSetImportPropertyInteger(options, AI_CONFIG_IMPORT_FBX_PRESERVE_PIVOTS, 0);
    const unsigned steps =
        aiProcess_Triangulate | aiProcess_SortByPType | aiProcess_GenUVCoords | aiProcess_TransformUVCoords;
    const struct aiScene *scene = ai->aiImportFileExWithProperties(name, steps, files, options);
    if (scene == NULL && strstr(ai->aiGetErrorString(), "std::bad_") != NULL) {
        child_fail(LIMN_ERROR_LIMIT,
                   "Assimp ran out of memory while reading it; the file is probably damaged");
    }
    if (scene == NULL) {
        child_fail(LIMN_ERROR_FORMAT, "Assimp: %s", ai->aiGetErrorString());
    }
    return scene;
}

void import_model(parent_link *parent, const char *name, bytes contents) {
    importer model = {.ai = load_assimp(),
                      .is_fbx = text_equal_ignoring_case(file_extension(name), "fbx"),
                      .is_3ds = text_equal_ignoring_case(file_extension(name), "3ds")};
    child_forbid_opening();
    limn_error fault = {0};
    model.ai.aiAttachLogStream(&(struct aiLogStream){note_fault, (char *)&fault});
    struct aiFileIO files = import_files(parent, name, contents);
    model.scene = read_scene(&model.ai, &files, name);
    import_materials(&model);
    import_meshes(&model);
    import_nodes(&model);
    import_motion(&model);
    import_cameras_and_lights(&model);
    if (fault.status != LIMN_OK) {
        child_begin(RECORD_WARNING);
        child_send_text(fault.message);
    }
    child_begin(RECORD_END);
    _exit(0);
}

#else

void import_model(parent_link *parent, const char *name, bytes contents) {
    (void)parent, (void)name, (void)contents;
    child_fail(LIMN_ERROR_UNSUPPORTED,
               "this format needs Assimp: install it (Debian package libassimp-dev) and build limn again");
}

#endif
