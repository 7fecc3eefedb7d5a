// An image file from strips. They are encoded as they come, into a spool, which is copied out at the end.
#include "image/codecs.h"
#include "image/jpeg_write.h"
#include "image/png_write.h"

#include <limn/image_writer.h>

#include <stdio.h>
#include <string.h>

// One version of the file. A PNG states at its start whether it has alpha, so two may be under way.
typedef struct draft {
    bool is_open;
    file_writer spool;
    png_writer *png;
} draft;

struct limn_image_writer {
    limn_context *context;
    char *path;
    limn_image_writer_desc desc;
    int32_t rows_added;
    bool failed;
    draft plain, with_alpha;
    jpeg_writer *jpeg; // fills the plain one
};

static void draft_drop(draft *version) {
    if (version->is_open) {
        (void)file_close(&version->spool, false, NULL);
    }
    if (version->png != NULL) {
        png_writer_destroy(version->png);
    }
    *version = (draft){0};
}

static bool draft_open(const limn_image_writer *writer, draft *version, bool alpha, limn_error *error) {
    const limn_image_writer_desc *desc = &writer->desc;
    version->is_open = spool_open(&version->spool, writer->path, error);
    if (!version->is_open || desc->save.type != LIMN_FILE_PNG) {
        return version->is_open;
    }
    version->png =
        png_writer_create(writer->context, desc->width, desc->height, png_layout(desc->format, alpha), error);
    return version->png != NULL;
}

static bool writer_open(limn_image_writer *writer, limn_error *error) {
    const limn_image_writer_desc *desc = &writer->desc;
    if (desc->save.type == LIMN_FILE_JPEG) {
        writer->jpeg = jpeg_writer_create(writer->context, desc, error);
        return writer->jpeg != NULL && draft_open(writer, &writer->plain, false, error);
    }
    return draft_open(writer, &writer->plain, false, error) &&
           (desc->save.type != LIMN_FILE_PNG || desc->opaque ||
            draft_open(writer, &writer->with_alpha, true, error));
}

limn_image_writer *limn_image_writer_create(limn_context *context, const char *path,
                                            const limn_image_writer_desc *desc, limn_error *error) {
    limn_image_writer_desc settings = desc != NULL ? *desc : (limn_image_writer_desc){0};
    if (!check_range("width", settings.width, 1, LIMN_MAX_IMAGE_SIZE, error) ||
        !check_range("height", settings.height, 1, LIMN_MAX_IMAGE_SIZE, error) ||
        !check_range("format", settings.format, LIMN_FORMAT_RGBA8, LIMN_FORMAT_R32F, error) ||
        !save_settle(&settings.save, path, error)) {
        return NULL;
    }
    limn_image_writer *writer = memory_zeroed(context, 1, sizeof *writer, error);
    if (writer == NULL) {
        return NULL;
    }
    writer->context = context;
    writer->desc = settings;
    writer->path = memory_copy_string(context, path, error);
    if (writer->path == NULL || !writer_open(writer, error)) {
        limn_image_writer_destroy(writer);
        return NULL;
    }
    return writer;
}

void limn_image_writer_destroy(limn_image_writer *writer) {
    if (writer != NULL) {
        draft_drop(&writer->plain);
        draft_drop(&writer->with_alpha);
        jpeg_writer_destroy(writer->jpeg);
        memory_free(writer->context, writer->path);
        memory_free(writer->context, writer);
    }
}

static bool draft_add_png(draft *version, const limn_image *strip, limn_error *error) {
    return !version->is_open || png_write_strip(version->png, strip, &version->spool, error);
}

static bool add_png(limn_image_writer *writer, const limn_image *strip, limn_error *error) {
    if (writer->plain.is_open && writer->with_alpha.is_open && !image_is_opaque(strip)) {
        draft_drop(&writer->plain);
    }
    return draft_add_png(&writer->plain, strip, error) && draft_add_png(&writer->with_alpha, strip, error);
}

// The line of a header that gives the size, between the ends of two lines.
static size_t size_line(const limn_image_writer_desc *desc, int32_t height, char line[32]) {
    return desc->save.type == LIMN_FILE_HDR ? snprintf(line, 32, "\n-Y %d +X %d\n", height, desc->width)
                                            : snprintf(line, 32, "\n%d %d\n", desc->width, height);
}

// In PPM, PFM and HDR no row depends on another. So a strip's own file holds its rows as the whole needs
// them, and a header that only has the wrong height.
static bool splice(limn_image_writer *writer, bytes file, int32_t rows, limn_error *error) {
    const limn_image_writer_desc *desc = &writer->desc;
    file_writer *spool = &writer->plain.spool;
    char line[32];
    const size_t old_length = size_line(desc, rows, line);
    const uint8_t *old_line = memmem(file.data, file.size, line, old_length);
    const uint8_t *after = old_line + old_length;
    const uint8_t *body = desc->save.type == LIMN_FILE_HDR ? after : (uint8_t *)rawmemchr(after, '\n') + 1;
    const size_t body_size = file.data + file.size - body;
    const size_t length = size_line(desc, desc->height, line);
    if (writer->rows_added == 0 &&
        !(file_put(spool, file.data, old_line - file.data, error) && file_put(spool, line, length, error) &&
          file_put(spool, after, body - after, error))) {
        return false;
    }
    const size_t header_size = body - file.data - old_length + length;
    const size_t rows_below = desc->height - writer->rows_added - rows; // which come first in a PFM
    return (desc->save.type != LIMN_FILE_PFM ||
            spool_seek(spool, header_size + rows_below * (body_size / rows), error)) &&
           file_put(spool, body, body_size, error);
}

static bool add_rows(limn_image_writer *writer, const limn_image *strip, limn_error *error) {
    if (writer->jpeg != NULL) {
        return jpeg_write_strip(writer->jpeg, strip, &writer->plain.spool, error);
    }
    if (writer->desc.save.type == LIMN_FILE_PNG) {
        return add_png(writer, strip, error);
    }
    bytes file;
    if (!save_encode(strip, &writer->desc.save, &file, error)) {
        return fail_within(error, "%s", writer->path);
    }
    const bool ok = splice(writer, file, strip->desc.height, error);
    memory_free(strip->context, file.data);
    return ok;
}

static bool deliver(limn_image_writer *writer, limn_error *error) {
    const draft *chosen = writer->plain.is_open ? &writer->plain : &writer->with_alpha;
    return spool_deliver(&chosen->spool, writer->path, error);
}

bool limn_image_writer_add(limn_image_writer *writer, const limn_image *strip, limn_error *error) {
    const limn_image_writer_desc *desc = &writer->desc;
    const int32_t rows_left = writer->failed ? 0 : desc->height - writer->rows_added;
    if (strip == NULL || strip->desc.width != desc->width || strip->desc.format != desc->format ||
        strip->desc.height > rows_left) {
        writer->failed = true;
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "%s: a strip must have the image's format, its width of %d, and at most the %d rows left",
                    writer->path, desc->width, rows_left);
    }
    writer->failed =
        !add_rows(writer, strip, error) || (strip->desc.height == rows_left && !deliver(writer, error));
    writer->rows_added += strip->desc.height;
    return !writer->failed;
}
