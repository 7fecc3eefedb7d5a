// Frames as a YUV4MPEG2 stream, which ffmpeg and most players read.
#ifndef CLI_VIDEO_H
#define CLI_VIDEO_H

#include "cli/sequence.h"

typedef struct video {
    const char *path; // the caller sets these two
    frame_rate rate;
    FILE *stream;    // NULL for standard output
    bool spooled;    // the stream is a nameless file, which becomes `path` when it is complete
    uint8_t *planes; // room for one frame
} video;

// Every image is RGBA8, and as large as the first.
bool video_add(video *out, const limn_image *image, limn_error *error);
// A regular file is only written now, so that a failure or Ctrl-C leaves the old one as it was.
bool video_finish(video *out, limn_error *error);
void video_free(video *out);

#endif
