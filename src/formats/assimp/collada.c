// Assimp 5.2 misreads some valid Collada. This rewrites such text to say the same in a way that it reads.
#include "formats/assimp/assimp.h"

#include <string.h>

enum {
    SLACK = 1 << 16
};

static const char CAMERA_NAME[] = " name='camera'";
static const char BIND_SHAPE[] = "<bind_shape_matrix>1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</bind_shape_matrix>";

// Counts what is written, and stores it too unless `data` is NULL.
static void put(bytes *out, const char *text, size_t length) {
    if (out->data != NULL) {
        memcpy(out->data + out->size, text, length);
    }
    out->size += length;
}

static bool is_tag(const char *tag, const char *start) {
    return strncmp(tag, start, strlen(start)) == 0 && strspn(tag + strlen(start), " \t\n") > 0;
}

static void rewrite(const char *in, bytes *out) {
    while (*in != '\0') {
        const char *tag = in + strcspn(in, "<");
        const char *end = tag + strcspn(tag, ">");
        const bool opens = *end == '>' && end[-1] != '/';
        put(out, in, end - in);
        if (opens && is_tag(tag, "<camera") && memmem(tag, end - tag, "name", 4) == NULL) {
            put(out, CAMERA_NAME, strlen(CAMERA_NAME)); // or its optics are passed over
        }
        put(out, end, *end == '>');
        if (opens && is_tag(tag, "<skin")) {
            put(out, BIND_SHAPE, strlen(BIND_SHAPE)); // the default, which the file's own then replaces
        }
        in = end + (*end == '>');
        in += strspn(in, " \t\n"); // `<color> 1 0 0 1</color>` is refused
    }
}

bool collada_mend(model_file *file) {
    bytes measured = {0};
    rewrite((const char *)file->contents.data, &measured);
    if (measured.size > 2 * file->contents.size + SLACK) { // a real skin is far longer than what it gets
        return fail(file->error, LIMN_ERROR_FORMAT, "has a great many skins or cameras that hold nothing");
    }
    bytes mended = {.data = memory_zeroed(file->context, measured.size + 1, 1, file->error)};
    if (mended.data == NULL) {
        return false;
    }
    rewrite((const char *)file->contents.data, &mended);
    memory_free(file->context, file->contents.data);
    file->contents = mended;
    return true;
}
