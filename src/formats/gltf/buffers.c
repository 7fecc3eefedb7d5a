// Where the bytes are: URIs, buffers, and views into buffers.
#include "formats/gltf/reader.h"

#include "formats/number.h"

#include <inttypes.h>
#include <string.h>

static int32_t hex_digit(char c) {
    const int32_t letter = c | 0x20;
    return is_digit(c) ? c - '0' : (letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1);
}

// A % that starts no escape stays. Returns the length; `out` needs room for the text and its NUL.
static size_t percent_decode(const char *text, char *out) {
    size_t length = 0;
    for (const char *c = text; *c != '\0'; c++) {
        if (*c == '%' && hex_digit(c[1]) >= 0 && hex_digit(c[2]) >= 0) {
            out[length++] = (char)(hex_digit(c[1]) * 16 + hex_digit(c[2]));
            c += 2;
        } else {
            out[length++] = *c;
        }
    }
    out[length] = '\0';
    return length;
}

// In place. Takes both the usual alphabet and the one for URLs, with or without padding and line breaks.
static bool base64_decode(bytes *data, limn_error *error) {
    static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    uint8_t digits[256] = {['-'] = 63, ['_'] = 64}; // each value plus one
    for (uint8_t i = 0; i < 64; i++) {
        digits[(uint8_t)alphabet[i]] = i + 1;
    }
    size_t size = 0;
    uint32_t bits = 0;
    int32_t bit_count = 0;
    for (size_t i = 0; i < data->size; i++) {
        const uint8_t c = data->data[i];
        if (digits[c] != 0) {
            bits = bits << 6 | (digits[c] - 1U);
            bit_count += 6;
        } else if (c == '=') {
            bit_count = 0;
        } else if (c > ' ') {
            return fail(error, LIMN_ERROR_FORMAT, "character %zu of the data is not base64", i + 1);
        }
        if (bit_count >= 8) {
            bit_count -= 8;
            data->data[size++] = (uint8_t)(bits >> bit_count);
        }
    }
    data->size = size;
    return true;
}

// data:[media type][;base64],payload
static bool read_data_uri(model_file *file, const char *uri, bytes *contents) {
    const char *comma = strchr(uri, ',');
    if (comma == NULL) {
        return fail(file->error, LIMN_ERROR_FORMAT, "the data URI has no comma");
    }
    char *payload = model_allocate(file, strlen(comma), 1);
    if (payload == NULL) {
        return false;
    }
    *contents = (bytes){(uint8_t *)payload, percent_decode(comma + 1, payload)};
    const bool base64 = comma - uri >= 7 && memcmp(comma - 7, ";base64", 7) == 0;
    return !base64 || base64_decode(contents, file->error);
}

bool gltf_read_uri(gltf_reader *gltf, const char *uri, bytes *contents) {
    model_file *file = gltf->file;
    if (strncmp(uri, "data:", 5) == 0) {
        return read_data_uri(file, uri, contents);
    }
    char *name = model_allocate(file, strlen(uri) + 1, 1);
    if (name == NULL) {
        return false;
    }
    const size_t length = percent_decode(uri, name);
    const size_t known_files = file->attachments.count;
    const attachment *found = model_attach(file, file->path, strlen(name) == length ? name : uri);
    // Some exporters do not escape names, so "100%25" may be just what the file is called.
    if (found == NULL && file->error->status != LIMN_ERROR_MEMORY && strcmp(name, uri) != 0) {
        found = model_attach(file, file->path, uri);
    }
    if (found != NULL) {
        *contents = found->contents;
        gltf->input_size += file->attachments.count > known_files ? contents->size : 0;
    }
    return found != NULL;
}

static bool read_buffer(gltf_reader *gltf, int64_t index) {
    json_reader *json = gltf->json;
    const json_t *buffer = gltf_item(gltf, GLTF_BUFFERS, index);
    const char *uri = json_get_string(json, buffer, "uri", NULL);
    bytes contents = gltf->binary_chunk;
    if (uri == NULL && (index != 0 || contents.data == NULL)) {
        return json_fail(json, buffer, NULL, "has no uri, and no binary chunk goes with it");
    }
    if (json->failed || (uri != NULL && !gltf_read_uri(gltf, uri, &contents))) {
        return json_blame(json, buffer, "uri");
    }
    const uint64_t length = json_get_size(json, buffer, "byteLength", contents.size);
    if (length > contents.size) {
        return json_fail(
            json, buffer, NULL, "%.300s is cut short: it has %zu bytes, but byteLength is %" PRIu64,
            uri != NULL && strncmp(uri, "data:", 5) != 0 ? uri : "the data", contents.size, length);
    }
    gltf->buffers[index] = (bytes){contents.data, length};
    return !json->failed;
}

bool gltf_read_view(gltf_reader *gltf, const json_t *object, bytes *contents) {
    json_reader *json = gltf->json;
    const json_t *view = gltf_get_item(gltf, object, "bufferView", GLTF_BUFFER_VIEWS);
    const int64_t index = gltf_get_index(gltf, view, "buffer", GLTF_BUFFERS);
    const uint64_t offset = json_get_size(json, view, "byteOffset", 0);
    const uint64_t length = json_get_size(json, view, "byteLength", 0);
    if (!json_require(json, object, "bufferView") || !json_require(json, view, "buffer") ||
        !json_require(json, view, "byteLength") || json->failed) {
        return false;
    }
    const bytes *buffer = &gltf->buffers[index];
    if (buffer->data == NULL && !read_buffer(gltf, index)) {
        return false;
    }
    if (offset + length > buffer->size) {
        return json_fail(json, view, NULL, "ends at byte %" PRIu64 ", but its buffer has only %zu",
                         offset + length, buffer->size);
    }
    *contents = (bytes){buffer->data + offset, length};
    return true;
}
