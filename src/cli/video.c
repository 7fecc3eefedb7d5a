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

static int32_t weigh(const int32_t row[3], int32_t red, int32_t green, int32_t blue) {
    return row[0] * red + row[1] * green + row[2] * blue;
}

static void convert_luma(const uint8_t *pixel, size_t width, uint8_t *out) {
    for (size_t x = 0; x < width; x++, pixel += 4) {
        out[x] = (uint8_t)((weigh(LUMA, pixel[0], pixel[1], pixel[2]) + (16 << 16) + (1 << 15)) >> 16);
    }
}

// For the middle of each two by two. An odd width repeats its edge.
static void convert_chroma(const uint8_t *upper, const uint8_t *lower, size_t width, uint8_t *blue,
                           uint8_t *red) {
    for (size_t x = 0; x < width; x += 2, upper += 8, lower += 8) {
        const size_t next = x + 1 < width ? 4 : 0;
        const int32_t r = upper[0] + upper[next] + lower[0] + lower[next];
        const int32_t g = upper[1] + upper[next + 1] + lower[1] + lower[next + 1];
        const int32_t b = upper[2] + upper[next + 2] + lower[2] + lower[next + 2];
        *blue++ = (uint8_t)((weigh(CHROMA[0], r, g, b) + (128 << 18) + (1 << 17)) >> 18);
        *red++ = (uint8_t)((weigh(CHROMA[1], r, g, b) + (128 << 18) + (1 << 17)) >> 18);
    }
}

// A plane of luma, then one each of blue and red chroma.
static void convert(const limn_image_desc *image, uint8_t *out) {
    const size_t width = image->width;
    const size_t height = image->height;
    const size_t chroma_width = (width + 1) / 2;
    for (size_t y = 0; y < height; y++) {
        const uint8_t *row = (const uint8_t *)image->pixels + y * image->stride;
        convert_luma(row, width, out + y * width);
        if (y % 2 == 0) {
            uint8_t *blue = out + height * width + y / 2 * chroma_width;
            convert_chroma(row, y + 1 < height ? row + image->stride : row, width, blue,
                           blue + (height + 1) / 2 * chroma_width);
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
