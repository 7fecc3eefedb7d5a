// stb encodes only whole pictures. So a large one is cut into bands that are encoded apart, and their scans
// are joined by restart markers, at which a decoder starts afresh (ITU-T T.81, B.2.4.4).
#include "image/jpeg_write.h"

#include "base/numbers.h"
#include "image/codecs.h"
#include "image/image.h"
#include "image/pack.h"
#include "image/survey/jpeg_markers.h"

enum {
    MARKER_SIZE = 2,
    BLOCK_SIZE = 8,
    MOST_UNITS = 0xFFFF, // between restarts. A unit is one block, or two by two where colour is subsampled
};

struct jpeg_writer {
    limn_image_writer_desc desc;
    limn_image *band;
    int32_t rows_waiting, bands_written;
};

static int32_t units_across(int32_t width, int32_t unit_size) {
    return (width + unit_size - 1) / unit_size;
}

jpeg_writer *jpeg_writer_create(limn_context *context, const limn_image_writer_desc *desc,
                                limn_error *error) {
    const int32_t rows = MOST_UNITS / units_across(desc->width, BLOCK_SIZE) / 2 * 2 * BLOCK_SIZE;
    const limn_image_desc band = {desc->width, MIN(rows, desc->height), .format = desc->format};
    jpeg_writer *jpeg = memory_zeroed(context, 1, sizeof *jpeg, error);
    if (jpeg == NULL) {
        return NULL;
    }
    *jpeg = (jpeg_writer){.desc = *desc, .band = image_create_uncleared(context, &band, error)};
    if (jpeg->band == NULL) {
        memory_free(context, jpeg);
        return NULL;
    }
    return jpeg;
}

void jpeg_writer_destroy(jpeg_writer *jpeg) {
    if (jpeg != NULL) {
        limn_context *context = jpeg->band->context;
        limn_image_destroy(jpeg->band);
        memory_free(context, jpeg);
    }
}

// A segment is a marker, then its length without that in two bytes.
static uint8_t *after_segment(uint8_t *segment) {
    return segment + MARKER_SIZE + (segment[2] << 8 | segment[3]);
}

static uint8_t *find_segment(bytes file, uint8_t marker) {
    uint8_t *segment = file.data + MARKER_SIZE;
    while (segment[1] != marker) {
        segment = after_segment(segment);
    }
    return segment;
}

// That of the first band, with the whole picture's height and the distance between restarts.
static bool put_header(const jpeg_writer *jpeg, bytes first, file_writer *file, limn_error *error) {
    uint8_t *frame = find_segment(first, BASELINE_FRAME);
    frame[5] = (uint8_t)(jpeg->desc.height >> 8);
    frame[6] = (uint8_t)jpeg->desc.height;
    const int32_t unit_size = BLOCK_SIZE * (frame[11] >> 4); // luma's sampling factor
    const int32_t units = units_across(jpeg->desc.width, unit_size) * (jpeg->band->desc.height / unit_size);
    const uint8_t interval[] = {MARKER_PREFIX, RESTART_INTERVAL, 0, 4, (uint8_t)(units >> 8), (uint8_t)units};
    uint8_t *scan = find_segment(first, START_OF_SCAN);
    return file_put(file, first.data, scan - first.data, error) &&
           (jpeg->band->desc.height == jpeg->desc.height ||
            file_put(file, interval, sizeof interval, error)) &&
           file_put(file, scan, after_segment(scan) - scan, error);
}

static bool put_band(jpeg_writer *jpeg, bool is_last, file_writer *file, limn_error *error) {
    limn_image rows = *jpeg->band;
    rows.desc.height = jpeg->rows_waiting;
    bytes encoded;
    if (!stb_encode(&rows, &jpeg->desc.save, &encoded, error)) {
        return false;
    }
    encoded.data[encoded.size - 1] =
        (uint8_t)(is_last ? END_OF_IMAGE : FIRST_RESTART + jpeg->bands_written % 8);
    const uint8_t *coded = after_segment(find_segment(encoded, START_OF_SCAN));
    const bool ok = (jpeg->bands_written > 0 || put_header(jpeg, encoded, file, error)) &&
                    file_put(file, coded, encoded.data + encoded.size - coded, error);
    memory_free(rows.context, encoded.data);
    jpeg->bands_written++;
    jpeg->rows_waiting = 0;
    return ok;
}

bool jpeg_write_strip(jpeg_writer *jpeg, const limn_image *strip, file_writer *file, limn_error *error) {
    const int32_t band_height = jpeg->band->desc.height;
    for (int32_t y = 0; y < strip->desc.height;) {
        limn_image rows = *strip;
        rows.desc.pixels = image_row(strip, y);
        rows.desc.height = MIN(strip->desc.height - y, band_height - jpeg->rows_waiting);
        image_copy_rows(jpeg->band, jpeg->rows_waiting, &rows);
        y += rows.desc.height;
        jpeg->rows_waiting += rows.desc.height;
        const bool is_last = jpeg->bands_written * band_height + jpeg->rows_waiting == jpeg->desc.height;
        if ((is_last || jpeg->rows_waiting == band_height) && !put_band(jpeg, is_last, file, error)) {
            return false;
        }
    }
    return true;
}
