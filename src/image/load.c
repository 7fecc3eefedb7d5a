// Recognising an image file by its content, since textures often have the wrong extension.
#include "base/pool.h"
#include "image/codecs.h"
#include "image/survey/survey.h"

#include <inttypes.h>
#include <string.h>

static const int64_t MAX_DECODED_PIXELS = (int64_t)16384 * 16384;

typedef struct file_signature {
    const char *type;
    size_t offset;
    const char *magic;
    image_decoder *decode; // NULL for a type that we know only in order to name it
    image_surveyor *survey;
} file_signature;

static const file_signature SIGNATURES[] = {
    {"PNG", 0, "\x89PNG", png_decode, png_survey},
    {"JPEG", 0, "\xFF\xD8", stb_decode, jpeg_survey},
    {"BMP", 0, "BM", stb_decode, bmp_survey},
    {"GIF", 0, "GIF8", stb_decode, gif_survey},
    {"HDR", 0, "#?R", stb_decode, hdr_survey},
    {"PGM", 0, "P2", netpbm_decode, netpbm_survey},
    {"PPM", 0, "P3", netpbm_decode, netpbm_survey},
    {"PGM", 0, "P5", netpbm_decode, netpbm_survey},
    {"PPM", 0, "P6", netpbm_decode, netpbm_survey},
    {"PFM", 0, "PF", netpbm_decode, netpbm_survey},
    {"PFM", 0, "Pf", netpbm_decode, netpbm_survey},
    {"WebP", 8, "WEBP", NULL, NULL},
    {"AVIF and HEIF", 4, "ftyp", NULL, NULL},
    {"KTX", 0, "\xABKTX", NULL, NULL},
    {"DDS", 0, "DDS ", NULL, NULL},
    {"TIFF", 0, "II*", NULL, NULL},
    {"TIFF", 0, "MM", NULL, NULL},
    {"OpenEXR", 0, "v/1\x01", NULL, NULL},
    {"Photoshop", 0, "8BPS", NULL, NULL},
};

// TGA has no magic: go by the flag for a palette, and the image type with or without run-length coding.
static bool looks_like_tga(const uint8_t *data, size_t size) {
    return size >= 18 && data[1] <= 1 && (data[2] & ~8) >= 1 && (data[2] & ~8) <= 3;
}

// NULL for a file that cannot be decoded.
static const file_signature *recognise(const uint8_t *data, size_t size, limn_error *error) {
    static const file_signature tga = {"TGA", .decode = stb_decode, .survey = tga_survey};
    if (looks_like_tga(data, size)) {
        return &tga;
    }
    for (const file_signature *known = SIGNATURES; known < SIGNATURES + COUNT_OF(SIGNATURES); known++) {
        const size_t length = strlen(known->magic);
        if (size < known->offset + length || memcmp(data + known->offset, known->magic, length) != 0) {
            continue;
        }
        if (known->decode == NULL) {
            fail(error, LIMN_ERROR_UNSUPPORTED, "%s images are not supported; convert it to PNG",
                 known->type);
            return NULL;
        }
        return known;
    }
    fail(error, LIMN_ERROR_FORMAT, "%s",
         size == 0 ? "the image is empty" : "not a PNG, JPEG, BMP, TGA, GIF, PPM, PGM, HDR or PFM image");
    return NULL;
}

limn_image *image_decode(limn_context *context, const uint8_t *data, size_t size, limn_error *error) {
    const file_signature *known = recognise(data, size, error);
    const bool whole =
        known != NULL && known->survey(&(image_survey){known->type, data, size, .error = error});
    return whole ? known->decode(context, known->type, data, size, error) : NULL;
}

bool image_measure(bytes file, limn_image_desc *claim, limn_error *error) {
    const file_signature *known = recognise(file.data, file.size, error);
    if (known == NULL) {
        return false;
    }
    image_survey survey = {known->type, file.data, file.size, .header_only = true, .error = error};
    (void)known->survey(&survey);
    *claim = (limn_image_desc){
        .width = (int32_t)survey.width, .height = (int32_t)survey.height, .format = survey.format};
    return survey.width > 0;
}

bool check_decoded_size(int64_t width, int64_t height, limn_error *error) {
    if (width < 1 || height < 1) {
        return fail(error, LIMN_ERROR_FORMAT, "the image is %" PRId64 "x%" PRId64 ", so it has no pixels",
                    width, height);
    }
    if (width > LIMN_MAX_IMAGE_SIZE || height > LIMN_MAX_IMAGE_SIZE || width * height > MAX_DECODED_PIXELS) {
        return fail(error, LIMN_ERROR_LIMIT,
                    "the image is %" PRId64 "x%" PRId64
                    ", too large to read: the limits are %d pixels a side "
                    "and 16384x16384 in all",
                    width, height, LIMN_MAX_IMAGE_SIZE);
    }
    return true;
}

limn_image *limn_image_load(limn_context *context, const char *path, limn_error *error) {
    bytes file;
    if (!check_given("path", path, error) || !file_read(context, path, &file, error)) {
        return NULL;
    }
    limn_image *image = image_decode(context, file.data, file.size, error);
    memory_free(context, file.data);
    if (image == NULL) {
        error_prefix(error, "%s", file_display_name(path));
    }
    return image;
}

typedef struct loading {
    limn_context *context;
    const char *const *paths;
    limn_image **images;
} loading;

static bool load_job(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    const loading *files = user;
    files->images[index] = limn_image_load(files->context, files->paths[index], error);
    return files->images[index] != NULL;
}

bool limn_image_load_all(limn_context *context, const char *const *paths, size_t count, limn_image **images,
                         limn_error *error) {
    for (size_t i = 0; i < count; i++) {
        images[i] = NULL;
    }
    const bool ok = pool_run(context, count, load_job, &(loading){context, paths, images}, error);
    for (size_t i = 0; !ok && i < count; i++) {
        limn_image_destroy(images[i]);
        images[i] = NULL;
    }
    return ok;
}
