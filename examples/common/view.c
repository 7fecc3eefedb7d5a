#include "view.h"

limn_rect view_panel(const example_frame *frame, int32_t index, int32_t count) {
    const int32_t left = frame->width * index / count;
    const int32_t right = frame->width * (index + 1) / count;
    return (limn_rect){left, 0, right > left ? right - left : 1, frame->height};
}

limn_mat4 view_camera(limn_vec3 eye, limn_vec3 target, double degrees, limn_rect viewport) {
    const double aspect = (double)viewport.width / viewport.height;
    const double fov = 2 * limn_scalar_atan2(limn_scalar_tan(degrees * LIMN_PI / 360), aspect);
    return limn_mat4_multiply(limn_mat4_perspective(fov, aspect, 0.1, 0),
                              limn_mat4_look_at(eye, target, (limn_vec3){0, 1, 0}));
}

limn_vec3 view_orbit(double radius, double height, double angle) {
    return (limn_vec3){radius * limn_scalar_sin(angle), height, radius * limn_scalar_cos(angle)};
}

limn_pass_desc view_pass(const example_frame *frame) {
    return (limn_pass_desc){.color = frame->image, .samples = 4, .clear_color = {0.01F, 0.012F, 0.02F, 1}};
}
