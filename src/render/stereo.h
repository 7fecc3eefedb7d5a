// A stereo picture is two ordinary frames, one for each eye, so no engine knows of it.
#ifndef RENDER_STEREO_H
#define RENDER_STEREO_H

#include "render/frame.h"

typedef enum stereo_eye {
    EYE_MIDDLE, // the camera itself
    EYE_LEFT,
    EYE_RIGHT,
} stereo_eye;

static inline bool stereo_is_on(const limn_render_desc *settings) {
    return settings->stereo.mode > LIMN_STEREO_OFF && !pass_is_data(settings->pass);
}

// Narrows the settings of the whole picture to one eye's, with the region that the whole needs of it.
void stereo_narrow(limn_render_desc *settings, stereo_eye eye);
// Moves the camera of a narrowed frame to the eye, and takes its frustum off the axis.
bool stereo_move_camera(frame *current, stereo_eye eye, limn_error *error);
void stereo_add_stats(limn_render_stats *sum, const limn_render_stats *eye);
// Puts an eye's picture in its place in the whole. The left one comes first.
void stereo_compose(const frame *whole, stereo_eye eye, const frame *seen);

#endif
