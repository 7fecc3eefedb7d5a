// An archive is each file's header and data, then a directory that repeats the headers, then an end record.
// Zip64 marks a number as too large, and gives it again elsewhere; some programs do so in any archive.
#include "formats/assimp/zip.h"

#include "base/numbers.h"

#include <libdeflate.h>
#include <string.h>

enum {
    HEADER_SIZE = 30,
    DIRECTORY_HEADER_SIZE = 46,
    END_SIZE = 22,
    LOCATOR_SIZE = 20,
    WIDE_END_SIZE = 56,
    WIDE_NUMBERS_TAG = 1,
    VERSION = 20,
    ENCRYPTED_FLAG = 1,
    SIZES_FOLLOW_FLAG = 8,
    STORED = 0,
    DEFLATED = 8,
};

static bool damaged(const model_file *archive, const char *cause) {
    return fail(archive->error, LIMN_ERROR_FORMAT, "the zip archive is damaged: %s", cause);
}

// NULL unless so many bytes are there, and they start with `signature`.
static const uint8_t *record_at(const model_file *archive, uint64_t offset, uint64_t size,
                                const char *signature) {
    const bytes all = archive->contents;
    const bool fits = offset <= all.size && size <= all.size - offset;
    return fits && memcmp(all.data + offset, signature, strlen(signature)) == 0 ? all.data + offset : NULL;
}

static uint64_t little_endian_64(const uint8_t *data) {
    return little_endian_32(data) | (uint64_t)little_endian_32(data + 4) << 32;
}

static bool find_directory(const model_file *archive, uint64_t *offset, uint64_t *count) {
    const uint8_t *end = NULL;
    for (size_t comment = 0; end == NULL && comment <= UINT16_MAX; comment++) {
        end = record_at(archive, archive->contents.size - END_SIZE - comment, END_SIZE, "PK\5\6");
    }
    if (end == NULL) {
        return damaged(archive, "its end is missing");
    }
    const size_t end_offset = end - archive->contents.data;
    const uint8_t *locator = record_at(archive, end_offset - LOCATOR_SIZE, LOCATOR_SIZE, "PK\6\7");
    const uint8_t *wide =
        locator != NULL ? record_at(archive, little_endian_64(locator + 8), WIDE_END_SIZE, "PK\6\6") : NULL;
    *count = wide != NULL ? little_endian_64(wide + 32) : little_endian_16(end + 10);
    *offset = wide != NULL ? little_endian_64(wide + 48) : little_endian_32(end + 16);
    return *count <= archive->contents.size / DIRECTORY_HEADER_SIZE ||
           damaged(archive, "it claims more files than it holds");
}

// One of a header's extra fields has, in their order, those of the numbers that are marked.
static void widen(const uint8_t *extras, size_t size, uint64_t *const numbers[3]) {
    size_t at = 0;
    while (at + 4 <= size && little_endian_16(extras + at) != WIDE_NUMBERS_TAG) {
        at += 4 + little_endian_16(extras + at + 2);
    }
    at += 4;
    for (size_t i = 0; i < 3; i++) {
        if (*numbers[i] == UINT32_MAX && at + 8 <= size) {
            *numbers[i] = little_endian_64(extras + at);
            at += 8;
        }
    }
}

static bool find_data(const model_file *archive, uint64_t header_offset, zip_entry *entry) {
    const uint8_t *header = record_at(archive, header_offset, HEADER_SIZE, "PK\3\4");
    if (header != NULL) {
        const size_t header_size =
            HEADER_SIZE + little_endian_16(header + 26) + little_endian_16(header + 28);
        entry->packed = record_at(archive, header_offset + header_size, entry->packed_size, "");
    }
    return entry->packed != NULL || damaged(archive, "a file's data is missing");
}

// Moves `offset` on to the directory's next header.
static bool read_entry(model_file *archive, uint64_t *offset, zip_entry *entry) {
    const uint8_t *header = record_at(archive, *offset, DIRECTORY_HEADER_SIZE, "PK\1\2");
    const size_t name_size = header != NULL ? little_endian_16(header + 28) : 0;
    const size_t extras_size = header != NULL ? little_endian_16(header + 30) : 0;
    const uint8_t *name = record_at(archive, *offset + DIRECTORY_HEADER_SIZE, name_size + extras_size, "");
    if (header == NULL || name == NULL) {
        return damaged(archive, "its list of files is incomplete");
    }
    *offset += DIRECTORY_HEADER_SIZE + name_size + extras_size + little_endian_16(header + 32);
    char *terminated = model_allocate(archive, name_size + 1, 1);
    if (terminated == NULL) {
        return false;
    }
    *entry = (zip_entry){memcpy(terminated, name, name_size), little_endian_16(header + 8),
                         little_endian_16(header + 10), little_endian_32(header + 16),
                         .size = little_endian_32(header + 24)};
    uint64_t packed_size = little_endian_32(header + 20);
    uint64_t header_offset = little_endian_32(header + 42);
    widen(name + name_size, extras_size, (uint64_t *[]){&entry->size, &packed_size, &header_offset});
    entry->packed_size = packed_size;
    return find_data(archive, header_offset, entry);
}

bool zip_list(model_file *archive, zip_listing *listing) {
    uint64_t offset = 0;
    uint64_t count = 0;
    if (!find_directory(archive, &offset, &count)) {
        return false;
    }
    *listing = (zip_listing){model_allocate(archive, count + 1, sizeof *listing->entries), count};
    bool ok = listing->entries != NULL;
    for (size_t i = 0, taken = 0; ok && i < count; i++) {
        ok = read_entry(archive, &offset, &listing->entries[i]);
        taken += listing->entries[i].packed_size;
        ok = ok && (taken <= archive->contents.size || damaged(archive, "its files overlap"));
    }
    return ok;
}

// Leaves a failure to the checksum, unless it is for lack of memory.
static bool inflate_entry(const zip_entry *entry, bytes *contents, limn_error *error) {
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    if (inflater == NULL) {
        return fail_memory(error);
    }
    size_t written = 0;
    const enum libdeflate_result result = libdeflate_deflate_decompress(
        inflater, entry->packed, entry->packed_size, contents->data, entry->size, &written);
    libdeflate_free_decompressor(inflater);
    contents->size = result == LIBDEFLATE_SUCCESS ? written : 0;
    return true;
}

bool zip_unpack(model_file *archive, const zip_entry *entry, bytes *contents) {
    if ((entry->flags & ENCRYPTED_FLAG) != 0 || (entry->method != STORED && entry->method != DEFLATED)) {
        return fail(archive->error, LIMN_ERROR_UNSUPPORTED,
                    "is encrypted, or compressed by another method than deflate; unpack the archive first");
    }
    *contents = (bytes){.data = memory_allocate(archive->context, entry->size + 1, 1, archive->error)};
    if (contents->data == NULL) {
        return false;
    }
    if (entry->method == STORED) {
        contents->size = MIN(entry->size, entry->packed_size);
        memcpy(contents->data, entry->packed, contents->size);
    } else if (!inflate_entry(entry, contents, archive->error)) {
        return false;
    }
    contents->data[contents->size] = 0;
    return (contents->size == entry->size &&
            libdeflate_crc32(0, contents->data, contents->size) == entry->checksum) ||
           damaged(archive, "this file does not match its size and checksum");
}

bool zip_store(model_file *archive, zip_entry *entry, bytes contents) {
    uint8_t *copy = model_allocate(archive, contents.size + 1, 1);
    if (copy == NULL) {
        return false;
    }
    entry->method = STORED;
    entry->checksum = libdeflate_crc32(0, contents.data, contents.size);
    entry->packed = memcpy(copy, contents.data, contents.size);
    entry->size = entry->packed_size = contents.size;
    return true;
}

static uint8_t *put_number(uint8_t *place, uint64_t number, size_t size) {
    for (size_t i = 0; i < size; i++) {
        place[i] = (uint8_t)(number >> 8 * i);
    }
    return place + size;
}

// What a file's two headers have in common. The place is zeroed, so a field that is passed over is 0.
static uint8_t *put_fields(uint8_t *place, const zip_entry *entry) {
    place = put_number(place, VERSION, 2);
    place = put_number(place, entry->flags & ~SIZES_FOLLOW_FLAG, 2);
    place = put_number(place, entry->method, 2) + 4; // the date
    place = put_number(place, entry->checksum, 4);
    place = put_number(place, entry->packed_size, 4);
    place = put_number(place, entry->size, 4);
    return put_number(place, strlen(entry->name), 2) + 2; // the extra fields' size
}

bool zip_write(model_file *archive, zip_listing listing) {
    size_t files_size = 0;
    size_t directory_size = 0;
    for (size_t i = 0; i < listing.count; i++) {
        files_size += HEADER_SIZE + strlen(listing.entries[i].name) + listing.entries[i].packed_size;
        directory_size += DIRECTORY_HEADER_SIZE + strlen(listing.entries[i].name);
    }
    bytes out = {.size = files_size + directory_size + END_SIZE};
    if (out.size >= UINT32_MAX || listing.count >= UINT16_MAX) {
        return fail(archive->error, LIMN_ERROR_LIMIT,
                    "the zip archive holds 4 GiB or 65,535 files, or more; unpack it first");
    }
    out.data = memory_zeroed(archive->context, out.size + 1, 1, archive->error);
    if (out.data == NULL) {
        return false;
    }
    uint8_t *file = out.data;
    uint8_t *directory = out.data + files_size;
    for (const zip_entry *entry = listing.entries; entry < listing.entries + listing.count; entry++) {
        directory = put_number(mempcpy(directory, "PK\1\2", 4), VERSION, 2);
        directory = put_fields(directory, entry) + 10; // the comment's size, the disk and the attributes
        directory = mempcpy(put_number(directory, file - out.data, 4), entry->name, strlen(entry->name));
        file = mempcpy(put_fields(mempcpy(file, "PK\3\4", 4), entry), entry->name, strlen(entry->name));
        file = mempcpy(file, entry->packed, entry->packed_size);
    }
    uint8_t *end = (uint8_t *)mempcpy(directory, "PK\5\6", 4) + 4; // the disks
    end = put_number(put_number(end, listing.count, 2), listing.count, 2);
    (void)put_number(put_number(end, directory_size, 4), files_size, 4);
    memory_free(archive->context, archive->contents.data);
    archive->contents = out;
    return true;
}
