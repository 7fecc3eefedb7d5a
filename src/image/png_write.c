// A PNG (ISO/IEC 15948) is a row of chunks. The IDAT chunks together hold one zlib stream (RFC 1950) of
// filtered rows. Here each band of rows becomes a chunk without a look at any other, so threads can share the
// work, and the file does not depend on their number.
#include "image/png_write.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "image/deflate.h"

#include <endian.h>
#include <libdeflate.h>
#include <string.h>

enum {
    BAND_SIZE = 1 << 17, // bytes, about: enough to pay for its codes, and few enough to stay in the cache
    BANDS_A_THREAD = 4,  // in a batch, after which the threads wait for the file
    CHUNK_START = 8,     // length and type
    CHUNK_FRAME = 12,    // those and the CRC
    FILTER_SUB = 1,
    ADLER_MODULUS = 65521,
};

typedef struct band {
    uint8_t *chunk;
    size_t chunk_size, rows_size;
    uint32_t adler; // of its filtered rows alone
} band;

typedef struct workspace {
    uint8_t *rows;
    void *scratch;
} workspace;

struct png_writer {
    limn_context *context;
    int32_t width, height;
    packing layout;
    size_t row_size; // with the byte that names the filter
    int32_t band_rows, batch_bands, workspace_count;
    workspace *workspaces; // one for each thread or for each band, whichever are fewer
    band *bands;           // of a batch

    int32_t rows_written;
    limn_image *held; // the start of a band that the next strip must complete
    int32_t rows_held;
    uint32_t adler;
    const limn_image *strip;
    int32_t batch_top; // in the strip
};

static void store_big_endian(uint8_t *place, uint32_t value) {
    const uint32_t swapped = htobe32(value);
    memcpy(place, &swapped, sizeof swapped);
}

// Frames the `size` bytes that lie CHUNK_START after `chunk`. Returns the size of the whole.
static size_t chunk_seal(uint8_t *chunk, const char type[4], size_t size) {
    store_big_endian(chunk, (uint32_t)size);
    memcpy(chunk + 4, type, 4);
    store_big_endian(chunk + CHUNK_START + size, libdeflate_crc32(0, chunk + 4, 4 + size));
    return size + CHUNK_FRAME;
}

static uint8_t *chunk_append(uint8_t *end, const char type[4], const void *data, size_t size) {
    memcpy(end + CHUNK_START, data, size);
    return end + chunk_seal(end, type, size);
}

// Adler's checksum is 1 plus the sum of the bytes, and the sum of all the values that this took on the way.
// So those of a second part only need raising by the sum of the first.
static uint32_t adler_join(uint32_t first, uint32_t second, size_t second_size) {
    const uint64_t raise = (first & 0xFFFF) + ADLER_MODULUS - 1;
    const uint64_t low = ((second & 0xFFFF) + raise) % ADLER_MODULUS;
    const uint64_t high = ((first >> 16) + (second >> 16) + raise * second_size) % ADLER_MODULUS;
    return (uint32_t)(high << 16 | low);
}

// Each byte less that of the pixel to its left. With repeats found in the rows above, this does nearly as
// well as the cleverer filters and is quicker both ways. Spills up to two vectors past the row.
static void filter_row(const png_writer *png, int32_t y, uint8_t *out) {
    const size_t step = packed_pixel_size(png->layout);
    *out++ = FILTER_SUB;
    memset(out, 0, step);
    image_pack_row(png->strip, y, png->layout, out + step);
    for (const uint8_t *end = out + png->row_size - 1; out < end; out += sizeof(byte_vector)) {
        *(byte_vector *)out = *(const byte_vector *)(out + step) - *(const byte_vector *)out;
    }
}

static bool encode_band(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)error;
    const png_writer *png = user;
    const workspace *work =
        &png->workspaces[png->workspace_count == png->batch_bands ? index : (size_t)thread];
    const int32_t top = png->batch_top + (int32_t)index * png->band_rows;
    const int32_t rows = MIN(png->band_rows, png->strip->desc.height - top);
    for (int32_t row = 0; row < rows; row++) {
        filter_row(png, top + row, work->rows + row * png->row_size);
    }
    band *made = &png->bands[index];
    made->rows_size = rows * png->row_size;
    memset(work->rows + made->rows_size, 0, sizeof(uint64_t)); // read, to no effect, by the compressor
    made->adler = libdeflate_adler32(1, work->rows, made->rows_size);
    const size_t size = deflate_piece(work->rows, made->rows_size, packed_pixel_size(png->layout),
                                      work->scratch, made->chunk + CHUNK_START);
    made->chunk_size = chunk_seal(made->chunk, "IDAT", size);
    return true;
}

static bool write_batch(png_writer *png, file_writer *file, limn_error *error) {
    const int32_t rows_left = png->strip->desc.height - png->batch_top;
    const int32_t count = MIN(png->batch_bands, DIVIDE_UP(rows_left, png->band_rows));
    bool ok = pool_run(png->context, count, encode_band, png, error);
    for (const band *made = png->bands; ok && made < png->bands + count; made++) {
        png->adler = adler_join(png->adler, made->adler, made->rows_size);
        ok = file_put(file, made->chunk, made->chunk_size, error);
    }
    return ok;
}

static bool write_start(const png_writer *png, file_writer *file, limn_error *error) {
    // There is no date, so that the same picture is always the same file.
    static const char software[] = "Software\0limn " LIMN_VERSION;
    static const uint8_t zlib_header[] = {0x78, 0x01}; // DEFLATE with its whole window, made in a hurry
    uint8_t header[13] = {
        [8] = png->layout.type == SAMPLE_8 ? 8 : 16, [9] = png->layout.channels == 3 ? 2 : 6};
    store_big_endian(header, png->width);
    store_big_endian(header + 4, png->height);
    uint8_t start[128 + sizeof software] = "\x89PNG\r\n\x1A\n";
    uint8_t *end = chunk_append(start + 8, "IHDR", header, sizeof header);
    end = chunk_append(end, "tEXt", software, sizeof software - 1);
    end = chunk_append(end, "IDAT", zlib_header, sizeof zlib_header);
    return file_put(file, start, end - start, error);
}

static bool write_end(const png_writer *png, file_writer *file, limn_error *error) {
    uint8_t zlib_end[6] = {0x03, 0x00}; // an empty final block, then the checksum
    store_big_endian(zlib_end + 2, png->adler);
    uint8_t chunks[sizeof zlib_end + CHUNK_FRAME + CHUNK_FRAME];
    (void)chunk_seal(chunk_append(chunks, "IDAT", zlib_end, sizeof zlib_end), "IEND", 0);
    return file_put(file, chunks, sizeof chunks, error);
}

// Whole bands, but for the picture's last.
static bool write_bands(png_writer *png, const limn_image *strip, file_writer *file, limn_error *error) {
    bool ok = png->rows_written > 0 || write_start(png, file, error);
    png->strip = strip;
    for (png->batch_top = 0; ok && png->batch_top < strip->desc.height;
         png->batch_top += png->batch_bands * png->band_rows) {
        ok = write_batch(png, file, error);
    }
    png->rows_written += strip->desc.height;
    return ok && (png->rows_written < png->height || write_end(png, file, error));
}

static bool hold_rows(png_writer *png, const limn_image *rows, file_writer *file, limn_error *error) {
    const limn_image_desc room = {.width = png->width, .height = png->band_rows, .format = rows->desc.format};
    png->held = png->held != NULL ? png->held : image_create_uncleared(png->context, &room, error);
    if (png->held == NULL) {
        return false;
    }
    image_copy_rows(png->held, png->rows_held, rows);
    png->rows_held += rows->desc.height;
    if (png->rows_held < MIN(png->band_rows, png->height - png->rows_written)) {
        return true;
    }
    png->held->desc.height = png->rows_held;
    png->rows_held = 0;
    return write_bands(png, png->held, file, error);
}

bool png_write_strip(png_writer *png, const limn_image *strip, file_writer *file, limn_error *error) {
    limn_image rows = *strip;
    bool ok = true;
    for (int32_t top = 0; ok && top < strip->desc.height; top += rows.desc.height) {
        const int32_t left = strip->desc.height - top;
        const int32_t in_bands =
            png->rows_written + left == png->height ? left : left - left % png->band_rows;
        const bool direct = png->rows_held == 0 && in_bands > 0;
        rows.desc.pixels = image_row(strip, top);
        rows.desc.height = direct ? in_bands : MIN(left, png->band_rows - png->rows_held);
        ok = (direct ? write_bands : hold_rows)(png, &rows, file, error);
    }
    return ok;
}

// Most of this is room for the worst case, and costs nothing until it is touched.
static bool allocate_buffers(png_writer *png, limn_error *error) {
    limn_context *context = png->context;
    const size_t size = png->band_rows * png->row_size;
    png->workspaces = memory_zeroed(context, png->workspace_count, sizeof(workspace), error);
    png->bands = memory_zeroed(context, png->batch_bands, sizeof(band), error);
    bool ok = png->workspaces != NULL && png->bands != NULL;
    for (int32_t i = 0; ok && i < png->workspace_count; i++) {
        workspace *work = &png->workspaces[i];
        work->rows = memory_allocate(context, 1, size + 2 * sizeof(byte_vector), error);
        work->scratch = memory_allocate(context, 1, deflate_scratch_size(size), error);
        ok = work->rows != NULL && work->scratch != NULL;
    }
    for (int32_t i = 0; ok && i < png->batch_bands; i++) {
        png->bands[i].chunk = memory_allocate(context, 1, deflate_bound(size) + CHUNK_FRAME, error);
        ok = png->bands[i].chunk != NULL;
    }
    return ok;
}

png_writer *png_writer_create(limn_context *context, int32_t width, int32_t height, packing layout,
                              limn_error *error) {
    png_writer setup = {.context = context, .width = width, .height = height, .layout = layout, .adler = 1};
    setup.row_size = 1 + width * packed_pixel_size(layout);
    setup.band_rows = MIN((int32_t)DIVIDE_UP(BAND_SIZE, setup.row_size), height);
    setup.batch_bands = MIN(BANDS_A_THREAD * context->threads, DIVIDE_UP(height, setup.band_rows));
    setup.workspace_count = MIN(context->threads, setup.batch_bands);
    png_writer *png = memory_copy(context, &setup, 1, sizeof setup, error);
    if (png != NULL && !allocate_buffers(png, error)) {
        png_writer_destroy(png);
        return NULL;
    }
    return png;
}

void png_writer_destroy(png_writer *png) {
    limn_context *context = png->context;
    for (int32_t i = 0; png->workspaces != NULL && i < png->workspace_count; i++) {
        memory_free(context, png->workspaces[i].rows);
        memory_free(context, png->workspaces[i].scratch);
    }
    for (int32_t i = 0; png->bands != NULL && i < png->batch_bands; i++) {
        memory_free(context, png->bands[i].chunk);
    }
    limn_image_destroy(png->held);
    memory_free(context, png->workspaces);
    memory_free(context, png->bands);
    memory_free(context, png);
}
