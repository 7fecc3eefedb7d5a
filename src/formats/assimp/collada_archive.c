// A .zae file is Collada and its textures in a zip archive. Its text needs the same mending as any other.
#include "formats/assimp/assimp.h"

#include "formats/assimp/zip.h"
#include "formats/encoding.h"

#include <string.h>

enum {
    // What the text of an archive may unpack to. Collada shrinks to about a tenth.
    BASE_TEXT_SIZE = 16 << 20,
    TEXT_BYTES_A_BYTE = 128,
};

static bool is_manifest(const zip_entry *entry) {
    return strcmp(entry->name, "manifest.xml") == 0;
}

static bool is_text(const zip_entry *entry) {
    return is_manifest(entry) || text_equal_ignoring_case(file_extension(entry->name), "dae");
}

static bool check_text_size(const model_file *archive, zip_listing listing) {
    uint64_t allowed = BASE_TEXT_SIZE + (uint64_t)TEXT_BYTES_A_BYTE * archive->contents.size;
    for (const zip_entry *entry = listing.entries; entry < listing.entries + listing.count; entry++) {
        const uint64_t size = is_text(entry) ? entry->size : 0;
        if (size > allowed) {
            return fail(archive->error, LIMN_ERROR_LIMIT,
                        "%s: claims far more text than an archive of this size should hold", entry->name);
        }
        allowed -= size;
    }
    return true;
}

// macOS packs a record of its own for each file, with the same ending. Assimp might take that for the model.
static void drop_resource_records(zip_listing *listing) {
    size_t kept = 0;
    for (size_t i = 0; i < listing->count; i++) {
        const char *name = listing->entries[i].name;
        if (strncmp(name, "._", 2) != 0 && strstr(name, "/._") == NULL && strstr(name, "\\._") == NULL) {
            listing->entries[kept++] = listing->entries[i];
        }
    }
    listing->count = kept;
}

// The manifest names the model by a URL, which may have spaces around it and a fragment. Assimp wants a file.
static void mend_manifest(bytes *contents) {
    char *text = (char *)contents->data;
    char *root = strstr(text, "<dae_root");
    char *name = root != NULL ? strchr(root, '>') : NULL;
    if (name != NULL) {
        name++;
        char *start = name + strspn(name, " \t\n");
        const char *rest = start + strcspn(start, "<");
        const char *fragment = strcasestr(start, ".dae#");
        size_t length = (fragment != NULL && fragment < rest ? fragment + strlen(".dae") : rest) - start;
        while (length > 0 && strchr(" \t\n", start[length - 1]) != NULL) {
            length--;
        }
        memmove(start + length, rest, strlen(rest) + 1);
        memmove(name, start, strlen(start) + 1);
        contents->size = strlen(text);
    }
}

static bool mend_entry(model_file *archive, zip_entry *entry) {
    model_file inner = {.context = archive->context, .error = archive->error};
    bool ok = zip_unpack(archive, entry, &inner.contents) &&
              text_decode(inner.context, &inner.contents, inner.error);
    if (ok && is_manifest(entry)) {
        mend_manifest(&inner.contents);
    } else {
        ok = ok && collada_mend(&inner) && collada_end_chains(&inner);
    }
    ok = ok && zip_store(archive, entry, inner.contents);
    memory_free(inner.context, inner.contents.data);
    return ok || fail_within(archive->error, "%s", entry->name);
}

bool collada_mend_archive(model_file *archive) {
    zip_listing listing = {0};
    if (!zip_list(archive, &listing)) {
        return false;
    }
    drop_resource_records(&listing);
    bool ok = check_text_size(archive, listing);
    for (size_t i = 0; ok && i < listing.count; i++) {
        ok = !is_text(&listing.entries[i]) || mend_entry(archive, &listing.entries[i]);
    }
    return ok && zip_write(archive, listing);
}
