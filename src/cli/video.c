#include "cli/video.h"

#include "cli/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

// Y4M has no tag for the matrix, and ffmpeg takes it to be BT.601's. These are its rows, times 2^16, for
// luma from 16 to 235 and chroma from 16 to 240.
static const int32_t LUMA[3] = {16829, 33039, 6416};
static const int32_t CHROMA[2][3] = {{-9714, -19070, 28784}, {28784, -24103, -4681}};

static int32_t weigh(const int32_t row[3], const limn_image_desc *image, int32_t x, int32_t y) {
    x = x < image->width ? x : image->width - 1; // an odd size repeats its edge
    y = y < image->height ? y : image->height - 1;
    const uint8_t *rgb = (const uint8_t *)image->pixels + y * image->stride + (size_t)x * 4;
    return row[0] * rgb[0] + row[1] * rgb[1] + row[2] * rgb[2];
}

// Luma for each pixel, then blue and red chroma for the middle of each two by two.
static void convert(const limn_image_desc *image, uint8_t *out) {
    for (int32_t y = 0; y < image->height; y++) {
        for (int32_t x = 0; x < image->width; x++) {
            *out++ = (uint8_t)((weigh(LUMA, image, x, y) + (16 << 16) + (1 << 15)) >> 16);
        }
    }
    for (int32_t plane = 0; plane < 2; plane++) {
        const int32_t *row = CHROMA[plane];
        for (int32_t y = 0; y < image->height; y += 2) {
            for (int32_t x = 0; x < image->width; x += 2) {
                const int32_t sum = weigh(row, image, x, y) + weigh(row, image, x + 1, y) +
                                    weigh(row, image, x, y + 1) + weigh(row, image, x + 1, y + 1);
                *out++ = (uint8_t)((sum + (128 << 18) + (1 << 17)) >> 18);
            }
        }
    }
}

static bool refuse_writing(const video *out, limn_error *error) {
    return refuse(error, "%s: cannot write: %s", out->path, strerror(errno));
}

// Beside the output if possible, since the folder for temporary files is often small.
static FILE *open_spool(const char *path) {
    char folder[PATH_MAX + 2];
    (void)snprintf(folder, sizeof folder, "%.*s.", (int)(last_component(path) - path), path);
    const int descriptor = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    FILE *spool = descriptor >= 0 ? fdopen(descriptor, "w+") : tmpfile();
    if (descriptor >= 0 && spool == NULL) {
        (void)close(descriptor);
    }
    return spool;
}

static bool put(video *out, const void *data, size_t size, limn_error *error) {
    if (out->stream == NULL) {
        return limn_write_file(out->path, data, size, error);
    }
    return (fwrite(data, 1, size, out->stream) == size && fflush(out->stream) == 0) ||
           refuse_writing(out, error);
}

static bool begin(video *out, const limn_image_desc *image, limn_error *error) {
    if (!is_standard_stream(out->path)) {
        out->spooled = !is_stream(out->path);
        out->stream = out->spooled ? open_spool(out->path) : fopen(out->path, "ae");
        if (out->stream == NULL) {
            return refuse_writing(out, error);
        }
    }
    char header[128];
    (void)snprintf(header, sizeof header, "YUV4MPEG2 W%d H%d F%d:%d Ip A1:1 C420jpeg XCOLORRANGE=LIMITED\n",
                   image->width, image->height, out->rate.frames, out->rate.seconds);
    return put(out, header, strlen(header), error);
}

bool video_add(video *out, const limn_image *image, limn_error *error) {
    const limn_image_desc *frame = limn_image_describe(image);
    const size_t size = (size_t)frame->width * frame->height +
                        (size_t)2 * ((frame->width + 1) / 2) * ((frame->height + 1) / 2);
    if (out->planes == NULL) {
        out->planes = malloc(size);
        if (out->planes == NULL) {
            return refuse(error, "out of memory");
        }
        if (!begin(out, frame, error)) {
            return false;
        }
    }
    convert(frame, out->planes);
    return put(out, "FRAME\n", strlen("FRAME\n"), error) && put(out, out->planes, size, error);
}

bool video_finish(video *out, limn_error *error) {
    if (!out->spooled) {
        return true;
    }
    const size_t size = (size_t)ftello(out->stream);
    void *whole = mmap(NULL, size, PROT_READ, MAP_SHARED, fileno(out->stream), 0);
    if (whole == MAP_FAILED) {
        return refuse_writing(out, error);
    }
    const bool written = limn_write_file(out->path, whole, size, error);
    (void)munmap(whole, size);
    return written;
}

void video_free(video *out) {
    if (out->stream != NULL) {
        (void)fclose(out->stream);
    }
    free(out->planes);
}
