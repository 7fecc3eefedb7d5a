// A .zae file is Collada and its textures in a zip archive. Its text needs the same mending as any other.
#include "formats/assimp/assimp.h"

#include "formats/assimp/zip.h"
#include "formats/encoding.h"

enum {
    // What the text of an archive may unpack to. Collada shrinks to about a tenth.
    BASE_TEXT_SIZE = 16 << 20,
    TEXT_BYTES_A_BYTE = 128,
};

static bool is_collada(const zip_entry *entry) {
    return text_equal_ignoring_case(file_extension(entry->name), "dae");
}

static bool check_text_size(const model_file *archive, zip_listing listing) {
    uint64_t allowed = BASE_TEXT_SIZE + (uint64_t)TEXT_BYTES_A_BYTE * archive->contents.size;
    for (const zip_entry *entry = listing.entries; entry < listing.entries + listing.count; entry++) {
        const uint64_t size = is_collada(entry) ? entry->size : 0;
        if (size > allowed) {
            return fail(archive->error, LIMN_ERROR_LIMIT,
                        "%s: claims far more text than an archive of this size should hold", entry->name);
        }
        allowed -= size;
    }
    return true;
}

// What is not text stays as it is: macOS packs a record of its own beside each file, with the same ending.
static bool mend_entry(model_file *archive, zip_entry *entry) {
    model_file inner = {.context = archive->context, .error = archive->error};
    bool ok = zip_unpack(archive, entry, &inner.contents);
    if (ok && text_decode(inner.context, &inner.contents, inner.error)) {
        ok = collada_mend(&inner) && collada_end_chains(&inner) && zip_store(archive, entry, inner.contents);
    } else {
        ok = ok && inner.error->status != LIMN_ERROR_MEMORY;
    }
    memory_free(inner.context, inner.contents.data);
    return ok || fail_within(archive->error, "%s", entry->name);
}

bool collada_mend_archive(model_file *archive) {
    zip_listing listing = {0};
    bool ok = zip_list(archive, &listing) && check_text_size(archive, listing);
    for (size_t i = 0; ok && i < listing.count; i++) {
        ok = !is_collada(&listing.entries[i]) || mend_entry(archive, &listing.entries[i]);
    }
    return ok && zip_write(archive, listing);
}
