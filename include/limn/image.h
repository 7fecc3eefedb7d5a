// Pixel buffers and image files. The origin is top left; alpha is straight, not premultiplied.
#ifndef LIMN_IMAGE_H
#define LIMN_IMAGE_H

#include <limn/maths.h>

enum {
    LIMN_MAX_IMAGE_SIZE = 32768 // pixels a side
};

typedef struct limn_rect {
    int32_t x, y, width, height;
} limn_rect;

typedef enum limn_format {
    LIMN_FORMAT_RGBA8,
    LIMN_FORMAT_RGBA16,  // in the machine's byte order
    LIMN_FORMAT_RGBA32F, // always linear
    LIMN_FORMAT_R32F,    // one linear channel, such as depth; reads as grey
} limn_format;

typedef struct limn_image_desc {
    int32_t width, height; // required
    limn_format format;
    bool linear;   // integer channels hold linear values; default: colour is sRGB (alpha is always linear)
    void *pixels;  // the caller's own memory, which must outlive the image; default: allocated, all zero
    size_t stride; // bytes from one row to the next; default: rows are packed
} limn_image_desc;

typedef struct limn_image limn_image;

LIMN_API limn_image *limn_image_create(limn_context *context, const limn_image_desc *desc, limn_error *error);
LIMN_API void limn_image_destroy(limn_image *image);

// The image's description, with `pixels`, `stride` and `linear` filled in.
LIMN_API const limn_image_desc *limn_image_describe(const limn_image *image);

// One pixel in linear light. Outside the image, reading gives zero and writing does nothing.
LIMN_API limn_rgba limn_image_get(const limn_image *image, int32_t x, int32_t y);
LIMN_API void limn_image_set(limn_image *image, int32_t x, int32_t y, limn_rgba color);

typedef enum limn_file_type {
    LIMN_FILE_AUTO, // from the path's extension; PNG where there is none, as for "-" and devices
    LIMN_FILE_PNG,
    LIMN_FILE_JPEG,
    LIMN_FILE_PPM,
    LIMN_FILE_HDR, // Radiance RGBE, linear
    LIMN_FILE_PFM, // 32-bit floats, linear
} limn_file_type;

// The type that LIMN_FILE_AUTO picks for a path. An unknown extension is an error, and gives LIMN_FILE_AUTO.
LIMN_API limn_file_type limn_file_type_of(const char *path, limn_error *error);

// Reads PNG, JPEG, BMP, TGA, GIF, PPM/PGM, HDR or PFM, recognised by content. "-" is standard input.
// The format is the narrowest that loses nothing: RGBA8, RGBA16, RGBA32F, or R32F for a grey PFM.
LIMN_API limn_image *limn_image_load(limn_context *context, const char *path, limn_error *error);

// Loads several files side by side. After a failure all `images` are NULL, and the error names a bad file.
LIMN_API bool limn_image_load_all(limn_context *context, const char *const *paths, size_t count,
                                  limn_image **images, limn_error *error);

typedef struct limn_save_desc {
    limn_file_type type;
    int32_t quality; // of a JPEG, 1 to 100; default 92
} limn_save_desc;

// Writes as limn_write_file does. PNG, JPEG and PPM files hold integer channels as they are and float
// channels as sRGB; HDR and PFM files hold linear light. Only PNG keeps alpha, and names limn's version.
LIMN_API bool limn_image_save(const limn_image *image, const char *path, const limn_save_desc *desc,
                              limn_error *error);

#endif
