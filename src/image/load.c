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
    image_decoder *decode;  // NULL where the survey does that too
    image_surveyor *survey; // NULL for a type that we know only in order to name it
} file_signature;

static const file_signature SIGNATURES[] = {
    {"PNG", 0, "\x89PNG", png_decode, png_survey},
    {"JPEG", 0, "\xFF\xD8", jpeg_decode, jpeg_survey},
    {"BMP", 0, "BM", NULL, bmp_survey},
    {"GIF", 0, "GIF8", NULL, gif_survey},
    {"HDR", 0, "#?R", NULL, hdr_survey},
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
    static const file_signature tga = {"TGA", .survey = tga_survey};
    if (looks_like_tga(data, size)) {
        return &tga;
    }
    for (const file_signature *known = SIGNATURES; known < SIGNATURES + COUNT_OF(SIGNATURES); known++) {
        const size_t length = strlen(known->magic);
        if (size < known->offset + length || memcmp(data + known->offset, known->magic, length) != 0) {
            continue;
        }
        if (known->survey == NULL) {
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

typedef struct surveyed_file {
    const file_signature *known;
    image_survey survey;
} surveyed_file;

static bool survey_file(const uint8_t *data, size_t size, surveyed_file *file, limn_error *error) {
    file->known = recognise(data, size, error);
    if (file->known == NULL) {
        return false;
    }
    file->survey = (image_survey){file->known->type, data, size, .error = error};
    return file->known->survey(&file->survey);
}

static limn_image *decode_surveyed(limn_context *context, const surveyed_file *file, limn_error *error) {
    const image_survey *first = &file->survey;
    if (file->known->decode != NULL) {
        return file->known->decode(context, first->type, first->data, first->size, error);
    }
    const limn_image_desc desc = {(int32_t)first->width, (int32_t)first->height, .format = first->format};
    image_survey second = {first->type, first->data, first->size,
                           .image = limn_image_create(context, &desc, error)};
    if (second.image != NULL) {
        (void)file->known->survey(&second); // it takes the path of the first, which was sound
    }
    return second.image;
}

limn_image *image_decode(limn_context *context, const uint8_t *data, size_t size, limn_error *error) {
    surveyed_file file;
    return survey_file(data, size, &file, error) ? decode_surveyed(context, &file, error) : NULL;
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

typedef struct loading {
    limn_context *context;
    const char *const *paths;
    bytes *contents;
    surveyed_file *files;
    limn_image **images;
} loading;

static bool survey_job(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    const loading *all = user;
    const char *path = all->paths[index];
    bytes *contents = &all->contents[index];
    return check_given("path", path, error) && file_read(all->context, path, contents, error) &&
           (survey_file(contents->data, contents->size, &all->files[index], error) ||
            fail_within(error, "%s", file_display_name(path)));
}

static bool decode_job(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    const loading *all = user;
    all->images[index] = decode_surveyed(all->context, &all->files[index], error);
    return all->images[index] != NULL || fail_within(error, "%s", file_display_name(all->paths[index]));
}

limn_image *limn_image_load(limn_context *context, const char *path, limn_error *error) {
    bytes contents = {0};
    limn_image *image = NULL;
    loading one = {context, &path, &contents, &(surveyed_file){0}, &image};
    (void)(survey_job(&one, 0, 0, error) && decode_job(&one, 0, 0, error));
    memory_free(context, contents.data);
    return image;
}

// All are surveyed first, so that a false header is found before another picture has taken its memory.
bool limn_image_load_all(limn_context *context, const char *const *paths, size_t count, limn_image **images,
                         limn_error *error) {
    for (size_t i = 0; i < count; i++) {
        images[i] = NULL;
    }
    loading all = {context, paths, memory_zeroed(context, count, sizeof(bytes), error),
                   memory_zeroed(context, count, sizeof(surveyed_file), error), images};
    const bool ok = all.contents != NULL && all.files != NULL &&
                    pool_run(context, count, survey_job, &all, error) &&
                    pool_run(context, count, decode_job, &all, error);
    for (size_t i = 0; all.contents != NULL && i < count; i++) {
        memory_free(context, all.contents[i].data);
        if (!ok) {
            limn_image_destroy(images[i]);
            images[i] = NULL;
        }
    }
    memory_free(context, all.contents);
    memory_free(context, all.files);
    return ok;
}
