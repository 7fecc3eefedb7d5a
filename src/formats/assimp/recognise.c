// Which files go to Assimp. This is known without it, so that a message can say what to install.
#include "formats/assimp/assimp.h"

#include "formats/encoding.h"

#include <stdio.h>
#include <string.h>

enum {
    HEADER_SIZE = 4096,
    LISTING_SIZE = 1 << 16
};

static const char *const EXTENSIONS[] = {
    "3d",    "3ds",     "3mf", "ac",  "ac3d", "acc", "amf", "ase",     "ask",     "assbin", "b3d",
    "blend", "bvh",     "cob", "csm", "dae",  "dxf", "fbx", "hmp",     "ifc",     "ifczip", "iqm",
    "irr",   "irrmesh", "lwo", "lws", "lxo",  "md2", "md3", "md5anim", "md5mesh", "mdc",    "mdl",
    "mesh",  "ms3d",    "ndo", "off", "ogex", "pk3", "pmx", "prj",     "q3o",     "q3s",    "raw",
    "scn",   "sib",     "smd", "ter", "x",    "x3d", "xgl", "zae",     "zgl"};

typedef struct signature {
    const char *mark, *extension;
} signature;

// How binary files start.
static const signature BINARY[] = {{"Kaydara FBX Binary", "fbx"},
                                   {"INTERQUAKEMODEL", "iqm"},
                                   {"BLENDER", "blend"},
                                   {"IDP2", "md2"},
                                   {"IDP3", "md3"},
                                   {"IDPC", "mdc"},
                                   {"IDPO", "mdl"},
                                   {"IDST", "mdl"},
                                   {"MS3D000000", "ms3d"},
                                   {"BB3D", "b3d"},
                                   {"PMX ", "pmx"},
                                   {"xof 03", "x"},
                                   {"ASSIMP.binary", "assbin"}};

// What text files have near their start.
static const signature TEXT[] = {{"<COLLADA", "dae"},
                                 {"FBXHeaderExtension", "fbx"},
                                 {"<X3D", "x3d"},
                                 {"<amf", "amf"},
                                 {"numMeshes", "md5mesh"},
                                 {"numAnimatedComponents", "md5anim"},
                                 {"*3DSMAX_ASCIIEXPORT", "ase"},
                                 {"AC3Db", "ac"},
                                 {"ISO-10303-21", "ifc"},
                                 {"HIERARCHY\nROOT", "bvh"},
                                 {"0\nSECTION\n", "dxf"}};

bool assimp_knows_extension(const char *path) {
    bool known = false;
    for (size_t i = 0; i < COUNT_OF(EXTENSIONS); i++) {
        known |= text_equal_ignoring_case(file_extension(path), EXTENSIONS[i]);
    }
    return known;
}

static bool has_at(const bytes *contents, size_t offset, const char *mark) {
    return contents->size >= offset + strlen(mark) &&
           memcmp(contents->data + offset, mark, strlen(mark)) == 0;
}

static const char ZIP_MARK[] = "PK\3\4";

// How the names of the models in zip archives end.
static const signature ZIPPED[] = {{".model", "3mf"}, {".dae", "zae"}, {".ifc", "ifczip"}};

// An archive's list of names is at its end.
static const char *zipped_format(const bytes *contents) {
    const size_t start = contents->size > LISTING_SIZE ? contents->size - LISTING_SIZE : 0;
    for (size_t i = 0; i < COUNT_OF(ZIPPED); i++) {
        if (memmem(contents->data + start, contents->size - start, ZIPPED[i].mark, strlen(ZIPPED[i].mark)) !=
            NULL) {
            return ZIPPED[i].extension;
        }
    }
    return NULL;
}

static const char *binary_format(const bytes *contents) {
    if (has_at(contents, 0, ZIP_MARK)) {
        return zipped_format(contents);
    }
    for (size_t i = 0; i < COUNT_OF(BINARY); i++) {
        if (has_at(contents, 0, BINARY[i].mark)) {
            return BINARY[i].extension;
        }
    }
    if (has_at(contents, 0, "FORM") && (has_at(contents, 8, "LWO") || has_at(contents, 8, "LXOB"))) {
        return "lwo";
    }
    // The main chunk, then that of the version or of the objects.
    const bool is_3ds = has_at(contents, 0, "MM") && (has_at(contents, 6, "\2") || has_at(contents, 6, "=="));
    return is_3ds ? "3ds" : NULL;
}

// After any comments, "OFF" with letters in front that say what a vertex has.
static bool is_off(const char *text) {
    for (text += strspn(text, " \t\n"); *text == '#'; text += strspn(text, " \t\n")) {
        text += strcspn(text, "\n");
    }
    text += strspn(text, "STCN4n");
    return strncmp(text, "OFF", 3) == 0 && strchr(" \t\n0123456789", text[3]) != NULL;
}

static const char *text_format(const char *text) {
    for (size_t i = 0; i < COUNT_OF(TEXT); i++) {
        if (memmem(text, strnlen(text, HEADER_SIZE), TEXT[i].mark, strlen(TEXT[i].mark)) != NULL) {
            return TEXT[i].extension;
        }
    }
    return is_off(text) ? "off" : NULL;
}

bool assimp_recognise(const bytes *contents, const char *text) {
    return binary_format(contents) != NULL || text_format(text) != NULL;
}

// Leaves `format` NULL, and the contents as they are, unless they are text of a known kind.
static bool prepare_text(model_file *file, const char **format) {
    bytes text = file->contents;
    text.data = memory_copy(file->context, text.data, text.size + 1, 1, file->error);
    const bool is_text = text.data != NULL && text_decode(file->context, &text, file->error);
    *format = is_text ? text_format((const char *)text.data) : NULL;
    if (*format == NULL) {
        memory_free(file->context, text.data);
        return is_text || file->error->status != LIMN_ERROR_MEMORY;
    }
    memory_free(file->context, file->contents.data);
    file->contents = text;
    return strcmp(*format, "dae") != 0 || (collada_mend(file) && collada_end_chains(file));
}

bool assimp_prepare(model_file *file, file_path *name) {
    const char *format = binary_format(&file->contents);
    if (format == NULL && !prepare_text(file, &format)) {
        return false;
    }
    // The stem stays, since companion files share it.
    const char *own = file->path + strlen(path_folder(file->path).text);
    const char *extension = file_extension(own);
    const int stem = (int)(strlen(own) - strlen(extension)) - (*extension != '\0');
    const bool keeps = format == NULL || text_equal_ignoring_case(extension, format);
    (void)snprintf(name->text, sizeof name->text, "%.*s.%s", stem, own, keeps ? extension : format);
    const bool is_archive = has_at(&file->contents, 0, ZIP_MARK);
    return !is_archive || !text_equal_ignoring_case(file_extension(name->text), "zae") ||
           collada_mend_archive(file);
}
