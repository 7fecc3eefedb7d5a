#include "formats/images.h"

#include "base/pool.h"
#include "formats/rehearsal.h"
#include "formats/tally.h"
#include "image/codecs.h"
#include "image/image.h"

static const double MAX_PIXELS = 65536.0 * 65536;

struct model_image {
    bytes encoded;
    const char *label;
    limn_image *decoded; // the scene's own once ids[IMAGE_AS_IT_IS] is set
    limn_error problem;  // why `decoded` is NULL
    bool claimed, examined;
    image_traits traits;
    limn_id ids[IMAGE_USES];
};

limn_id images_request(model_file *file, bytes encoded, const char *label) {
    uint32_t *ticket = table_slot(file->context, &file->image_tickets, &encoded, sizeof encoded, file->error);
    if (ticket != NULL && *ticket == 0) {
        const model_image image = {.encoded = encoded,
                                   .label =
                                       arena_copy_string(file->context, &file->scratch, label, file->error)};
        if (image.label != NULL && array_push(file->context, &file->images, image, file->error)) {
            *ticket = (limn_id)file->images.count;
        }
    }
    return ticket != NULL ? *ticket : 0;
}

static limn_image *white_pixel(limn_context *context, limn_error *error) {
    limn_image *image = limn_image_create(context, &(limn_image_desc){.width = 1, .height = 1}, error);
    if (image != NULL) {
        limn_image_set(image, 0, 0, (limn_rgba){1, 1, 1, 1});
    }
    return image;
}

bool images_are_skipped(const model_file *file) {
    return file->desc.skip_images || is_rehearsed(file);
}

static bool decode_job(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    const model_file *file = user;
    model_image *image = &file->images.items[index];
    image->decoded = images_are_skipped(file) ? white_pixel(file->context, &image->problem)
                                              : image_decode(file->context, image->encoded.data,
                                                             image->encoded.size, &image->problem);
    return image->decoded != NULL || image->problem.status != LIMN_ERROR_MEMORY || fail_memory(error);
}

bool images_claim(const model_file *file, const limn_image_desc *image) {
    const uint64_t pixels = file->desc.skip_images ? 0 : (uint64_t)image->width * image->height;
    file->scene->claimed_pixels += pixels;
    return tally_check_count((double)file->scene->claimed_pixels, MAX_PIXELS, "pixels of textures",
                             file->error) &&
           rehearsal_spend(file, pixels * format_size(image->format));
}

// One whose header is damaged gets its warning when it is decoded.
bool images_claim_all(model_file *file) {
    bool ok = true;
    for (size_t i = 0; ok && i < file->images.count; i++) {
        limn_image_desc claim;
        model_image *image = &file->images.items[i];
        ok = image->claimed || !image_measure(image->encoded, &claim, NULL) || images_claim(file, &claim);
        image->claimed = true;
    }
    return ok;
}

bool images_decode(model_file *file) {
    if (!images_claim_all(file) ||
        !pool_run(file->context, file->images.count, decode_job, file, file->error)) {
        return false;
    }
    for (size_t i = 0; i < file->images.count; i++) {
        const model_image *image = &file->images.items[i];
        if (image->decoded == NULL) {
            model_warn(file, "%s: %s; drawing without this texture", image->label, image->problem.message);
        }
    }
    return true;
}

static model_image *usable_image(const model_file *file, limn_id ticket) {
    model_image *image = ticket != 0 && ticket != IMAGE_MISSING ? &file->images.items[ticket - 1] : NULL;
    return image != NULL && image->decoded != NULL ? image : NULL;
}

image_traits images_traits(model_file *file, limn_id ticket) {
    model_image *image = usable_image(file, ticket);
    if (image != NULL && !image->examined) {
        image->traits = texels_examine(image->decoded);
        image->examined = true;
    }
    return image != NULL ? image->traits : (image_traits){0};
}

void images_settle_alpha(model_file *file, limn_material *material, image_use *opacity_use) {
    limn_map *opacity = &material->maps[LIMN_MAP_OPACITY];
    const image_traits colors = images_traits(file, material->maps[LIMN_MAP_COLOR].image);
    const image_traits mask = images_traits(file, opacity->image);
    bool cuts_out = colors.alpha_cuts_out;
    bool blends = false;
    if (mask.exists && *opacity_use != IMAGE_AS_IT_IS && *opacity_use != IMAGE_ALPHA_AS_GREY) {
        cuts_out = *opacity_use == IMAGE_RED_AS_GREY && mask.red_cuts_out;
        blends = !cuts_out;
    } else if (opacity->image == material->maps[LIMN_MAP_COLOR].image) {
        blends = colors.has_alpha && !cuts_out;
        *opacity = (limn_map){0};
    } else if (mask.exists) {
        cuts_out = mask.has_alpha ? mask.alpha_cuts_out : mask.red_cuts_out;
        blends = !cuts_out;
        *opacity_use = mask.has_alpha ? IMAGE_ALPHA_AS_GREY : IMAGE_AS_IT_IS;
    }
    if (blends || material->color.a < 1) {
        material->alpha_mode = LIMN_ALPHA_BLEND;
    } else if (cuts_out) {
        material->alpha_mode = LIMN_ALPHA_MASK;
    }
}

static limn_id add_to_scene(model_file *file, model_image *image, image_use use) {
    if (use == IMAGE_AS_IT_IS) {
        const limn_id id = limn_scene_add_image(file->scene, image->decoded, file->error);
        image->decoded = id != 0 ? image->decoded : NULL;
        return id;
    }
    limn_image *derived = NULL;
    if (use == IMAGE_HEIGHT_AS_NORMALS) {
        derived = texels_height_to_normals(image->decoded, file->error);
    } else if (use == IMAGE_GREY_AS_ALPHA) {
        derived = texels_grey_to_alpha(image->decoded, file->error);
    } else {
        derived = texels_channel_to_grey(image->decoded, (int32_t)use - IMAGE_RED_AS_GREY, file->error);
    }
    return derived != NULL ? limn_scene_add_image(file->scene, derived, file->error) : 0;
}

limn_id images_add_material(model_file *file, limn_material material, const image_use *uses) {
    for (limn_map_slot slot = 0; slot < LIMN_MAP_SLOTS; slot++) {
        limn_map *map = &material.maps[slot];
        model_image *image = usable_image(file, map->image);
        const image_use use = uses != NULL ? uses[slot] : IMAGE_AS_IT_IS;
        if (image == NULL) {
            // Without the map that says where, the whole surface would glow.
            material.emissive =
                slot == LIMN_MAP_EMISSIVE && map->image != 0 ? (limn_rgb){0} : material.emissive;
            // Nor should it all be a mirror, as the factors beside a glossiness map usually say.
            if (slot == LIMN_MAP_GLOSSINESS && map->image != 0) {
                material.adjusts_specular = false;
                material.roughness = 0.5F + 0.5F * material.roughness;
            }
            *map = (limn_map){0};
            continue;
        }
        image->ids[use] = image->ids[use] != 0 ? image->ids[use] : add_to_scene(file, image, use);
        map->image = image->ids[use];
        if (map->image == 0) {
            return 0;
        }
    }
    return limn_scene_add_material(file->scene, &material, file->error);
}

void images_free(model_file *file) {
    for (size_t i = 0; i < file->images.count; i++) {
        if (file->images.items[i].ids[IMAGE_AS_IT_IS] == 0) {
            limn_image_destroy(file->images.items[i].decoded);
        }
    }
    memory_free(file->context, file->images.items);
    table_free(file->context, &file->image_tickets);
}
