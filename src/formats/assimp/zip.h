// Zip archives in memory (PKWARE's APPNOTE), as far as it takes to change some of the files in one.
#ifndef FORMATS_ASSIMP_ZIP_H
#define FORMATS_ASSIMP_ZIP_H

#include "formats/model.h"

typedef struct zip_entry {
    const char *name;
    uint16_t flags, method;
    uint32_t checksum;
    uint64_t size; // once unpacked, as the archive claims
    const uint8_t *packed;
    size_t packed_size;
} zip_entry;

typedef struct zip_listing {
    zip_entry *entries; // the model's scratch memory; their data stays in its contents
    size_t count;
} zip_listing;

bool zip_list(model_file *archive, zip_listing *listing);
// Free `contents` also after a failure.
bool zip_unpack(model_file *archive, const zip_entry *entry, bytes *contents);
// Gives the entry a copy of `contents`, uncompressed.
bool zip_store(model_file *archive, zip_entry *entry, bytes contents);
// Replaces the archive's contents, after which the listing is of no more use.
bool zip_write(model_file *archive, zip_listing listing);

#endif
