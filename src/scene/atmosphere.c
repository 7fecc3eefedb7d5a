// Checks of the environment, the fog and the exposure.
#include "scene/scene.h"

#include "base/vector.h"
#include "image/image.h"

#include <math.h>

int32_t cross_face_size(const limn_image *image) {
    const int32_t width = image->desc.width;
    const int32_t height = image->desc.height;
    if (3 * width == 4 * height) {
        return width / 4;
    }
    return 4 * width == 3 * height ? width / 3 : 0;
}

bool environment_check(const limn_scene *scene, const limn_environment *desc, limn_error *error) {
    const int32_t count = desc->images[1] != 0 ? 6 : 1;
    for (int32_t i = 0; desc->type == LIMN_ENVIRONMENT_IMAGE && i < count; i++) {
        if (desc->images[i] < 1 || desc->images[i] > scene->images.count) {
            return fail(error, LIMN_ERROR_ARGUMENT, "environment.images[%d] is not an image of the scene", i);
        }
        const limn_image_desc *face = &scene->images.items[desc->images[i] - 1].image->desc;
        const int32_t size = scene->images.items[desc->images[0] - 1].image->desc.width;
        if (count > 1 && (face->width != size || face->height != size)) {
            return fail(error, LIMN_ERROR_ARGUMENT, "face %d is %dx%d, but all must be squares of one size",
                        i, face->width, face->height);
        }
    }
    return true;
}

static bool is_amount(float value) {
    return value >= 0 && isfinite(value);
}

static bool is_light(limn_rgb color) {
    return is_amount(color.r) && is_amount(color.g) && is_amount(color.b);
}

bool fog_check(const limn_fog *fog, limn_error *error) {
    if (!is_light(fog->color) || !is_amount(fog->density) || !is_amount(fog->start) || !is_amount(fog->end)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the fog's numbers must be finite and not negative");
    }
    if (fog->type == LIMN_FOG_LINEAR && fog->end <= fog->start) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the fog's end must lie beyond its start");
    }
    return check_range("fog.type", fog->type, 0, LIMN_FOG_SQUARED, error);
}

bool atmosphere_check(const limn_render_desc *desc, limn_error *error) {
    const limn_environment *around = &desc->environment;
    if (!is_amount(desc->exposure)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "exposure must be a finite number above 0");
    }
    if (!is_light(around->zenith) || !is_light(around->horizon) || !is_light(around->ground) ||
        !is_light(around->sun_color) || !is_amount(around->intensity) || !vec3_is_finite(around->sun) ||
        !isfinite(around->rotation)) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "the environment's numbers must be finite, and its light not negative");
    }
    return check_range("environment.type", around->type, 0, LIMN_ENVIRONMENT_SKY, error) &&
           fog_check(&desc->fog, error);
}
