// Reading JPEG, which stb_image decodes once the file has been tidied.
#include "base/numbers.h"
#include "image/survey/jpeg_markers.h"

// Copies the segments and scans without any stray bytes between them, and adds the end marker.
static size_t tidy(image_survey *file, uint8_t *out) {
    uint8_t *next = out;
    bool in_scan = false;
    for (size_t start = 0;; start = file->at) {
        const uint32_t marker = take_marker(file);
        const size_t marker_at = marker != 0 ? file->at - 2 : file->size;
        next = mempcpy(next, file->data + start, in_scan ? marker_at - start : 0);
        if (marker == 0 || marker == END_OF_IMAGE) {
            return (uint8_t *)mempcpy(next, (uint8_t[]){MARKER_PREFIX, END_OF_IMAGE}, 2) - out;
        }
        if (marker != START_OF_IMAGE && !is_restart(marker)) {
            const size_t length = survey_big_endian(file, 2);
            file->at = MIN(marker_at + 2 + length, file->size);
            in_scan = marker == START_OF_SCAN;
        }
        next = mempcpy(next, file->data + marker_at, file->at - marker_at);
    }
}

// stb_image is stricter than the decoders that most files have been tried with. It must see no bytes but
// those that were surveyed, so a copy that differs is surveyed itself.
limn_image *jpeg_decode(limn_context *context, const char *type, const uint8_t *data, size_t size,
                        limn_error *error) {
    uint8_t *copy = memory_allocate(context, size + 2, 1, error);
    if (copy == NULL) {
        return NULL;
    }
    const size_t kept = tidy(&(image_survey){.data = data, .size = size}, copy);
    const bool sound = (kept == size && memcmp(copy, data, size) == 0) ||
                       jpeg_survey(&(image_survey){type, copy, kept, .error = error});
    limn_image *image = sound ? stb_decode(context, type, copy, kept, error) : NULL;
    memory_free(context, copy);
    return image;
}
