#include "scene/presentation.h"

#include "base/vector.h"

#include <math.h>

static bool check_overlay(const limn_overlay *overlay, uint32_t index, limn_error *error) {
    if ((overlay->text != NULL) == (overlay->image != 0)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "overlays[%u] needs either text or an image", index);
    }
    const double sum = overlay->position[0] + overlay->position[1] + overlay->align[0] + overlay->align[1] +
                       overlay->offset[0] + overlay->offset[1];
    if (!isfinite(sum) || !vec3_is_finite(overlay->anchor) || !(overlay->fade >= 0 && overlay->fade <= 1)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "overlays[%u] needs a finite place, and a fade from 0 to 1",
                    index);
    }
    return check_range("an overlay's scale", overlay->scale, 0, LIMN_MAX_MARK_SIZE, error);
}

bool presentation_check(const limn_render_desc *desc, limn_error *error) {
    const limn_stereo *stereo = &desc->stereo;
    if (!(stereo->eye_separation >= 0 && stereo->convergence >= 0) ||
        !isfinite(stereo->eye_separation + stereo->convergence + stereo->lens_distortion[0] +
                  stereo->lens_distortion[1])) {
        return fail(
            error, LIMN_ERROR_ARGUMENT,
            "stereo needs finite numbers, and an eye_separation and convergence that are not negative");
    }
    if (desc->overlay_count != 0 && desc->overlays == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "overlays is NULL, but overlay_count is not 0");
    }
    for (uint32_t i = 0; i < desc->overlay_count; i++) {
        if (!check_overlay(&desc->overlays[i], i, error)) {
            return false;
        }
    }
    return check_range("stereo.mode", stereo->mode, 0, LIMN_STEREO_SIDE_BY_SIDE, error);
}

bool presentation_keep(limn_scene *scene, limn_render_desc *desc, limn_error *error) {
    if (desc->overlay_count == 0) {
        return true;
    }
    limn_overlay *kept =
        arena_allocate(scene->context, &scene->names, desc->overlay_count * sizeof *kept, error);
    for (uint32_t i = 0; kept != NULL && i < desc->overlay_count; i++) {
        kept[i] = desc->overlays[i];
        if (kept[i].text != NULL) {
            kept[i].text = scene_keep_name(scene, kept[i].text, error);
            if (kept[i].text == NULL) {
                return false;
            }
        }
    }
    desc->overlays = kept;
    return kept != NULL;
}
