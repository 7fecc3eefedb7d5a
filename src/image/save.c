// Choosing a file type, and writing an image as one.
#include "image/codecs.h"
#include "image/jpeg_write.h"
#include "image/png_write.h"

#include <strings.h>

limn_file_type limn_file_type_of(const char *path, limn_error *error) {
    if (!check_given("path", path, error)) {
        return LIMN_FILE_AUTO;
    }
    static const struct {
        const char *extension;
        limn_file_type type;
    } known[] = {
        {"", LIMN_FILE_PNG},    {"png", LIMN_FILE_PNG}, {"jpg", LIMN_FILE_JPEG}, {"jpeg", LIMN_FILE_JPEG},
        {"ppm", LIMN_FILE_PPM}, {"hdr", LIMN_FILE_HDR}, {"pfm", LIMN_FILE_PFM},
    };
    const char *extension = file_extension(path);
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (strcasecmp(extension, known[i].extension) == 0) {
            return known[i].type;
        }
    }
    fail(error, LIMN_ERROR_UNSUPPORTED, "%s: cannot write '.%s' files; use .png, .jpg, .ppm, .hdr or .pfm",
         path, extension);
    return LIMN_FILE_AUTO;
}

static bool save_png(const limn_image *image, const char *path, limn_error *error) {
    const packing layout = png_layout(image->desc.format, !image_is_opaque(image));
    png_writer *png = png_writer_create(image->context, image->desc.width, image->desc.height, layout, error);
    if (png == NULL) {
        return fail_within(error, "%s", path);
    }
    file_writer file;
    const bool written =
        file_open(&file, path, error) && file_close(&file, png_write_strip(png, image, &file, error), error);
    png_writer_destroy(png);
    return written;
}

static bool save_jpeg(const limn_image *image, const char *path, limn_save_desc save, limn_error *error) {
    const limn_image_writer_desc desc = {image->desc.width, image->desc.height, image->desc.format,
                                         .save = save};
    jpeg_writer *jpeg = jpeg_writer_create(image->context, &desc, error);
    if (jpeg == NULL) {
        return fail_within(error, "%s", path);
    }
    file_writer file;
    const bool written = file_open(&file, path, error) &&
                         file_close(&file, jpeg_write_strip(jpeg, image, &file, error), error);
    jpeg_writer_destroy(jpeg);
    return written;
}

bool save_settle(limn_save_desc *settings, const char *path, limn_error *error) {
    settings->quality = settings->quality != 0 ? settings->quality : 92;
    settings->type = settings->type != LIMN_FILE_AUTO ? settings->type : limn_file_type_of(path, error);
    return settings->type != LIMN_FILE_AUTO && check_given("path", path, error) &&
           check_range("type", settings->type, 0, LIMN_FILE_PFM, error) &&
           check_range("quality", settings->quality, 1, 100, error);
}

bool save_encode(const limn_image *image, const limn_save_desc *desc, bytes *file, limn_error *error) {
    const bool netpbm = desc->type == LIMN_FILE_PPM || desc->type == LIMN_FILE_PFM;
    return (netpbm ? netpbm_encode : stb_encode)(image, desc, file, error);
}

bool limn_image_save(const limn_image *image, const char *path, const limn_save_desc *desc,
                     limn_error *error) {
    limn_save_desc settings = desc != NULL ? *desc : (limn_save_desc){0};
    if (!check_given("image", image, error) || !save_settle(&settings, path, error)) {
        return false;
    }
    if (settings.type == LIMN_FILE_PNG) {
        return save_png(image, path, error);
    }
    if (settings.type == LIMN_FILE_JPEG) {
        return save_jpeg(image, path, settings, error);
    }
    bytes file;
    if (!save_encode(image, &settings, &file, error)) {
        return fail_within(error, "%s", path);
    }
    const bool written = limn_write_file(path, file.data, file.size, error);
    memory_free(image->context, file.data);
    return written;
}
