// Turns a caller's pass into the state that the stages read, and names any field that is wrong.
#include "raster/pipeline.h"

#include "base/numbers.h"
#include "image/image.h"
#include "raster/samples.h"

#include <stdlib.h>

static bool sample_pattern_init(sample_pattern *pattern, int32_t count, limn_error *error) {
    if (!has_sample_pattern(count)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "samples is %d, but the rasterizer takes 1, 2, 4 or 8",
                    count);
    }
    *pattern = (sample_pattern){.count = count};
    for (int32_t s = 0; s < count; s++) {
        const int32_t dx = sample_offset_of(count, s).x * (PIXEL / 16);
        const int32_t dy = sample_offset_of(count, s).y * (PIXEL / 16);
        pattern->x[s] = PIXEL / 2 + dx;
        pattern->y[s] = PIXEL / 2 + dy;
        pattern->reach = MAX(pattern->reach, MAX(abs(dx), abs(dy)));
    }
    return true;
}

// The first image sets the size that the others must have.
static bool add_image(pass_setup *setup, const char *field, const limn_image *image, bool is_color,
                      limn_error *error) {
    if (image == NULL) {
        return true;
    }
    const limn_image_desc *desc = &image->desc;
    if (is_color ? desc->format == LIMN_FORMAT_RGBA16 : desc->format != LIMN_FORMAT_R32F) {
        return fail(error, LIMN_ERROR_ARGUMENT, "%s must be %s", field,
                    is_color ? "RGBA8, RGBA32F or R32F" : "R32F");
    }
    if (setup->width != 0 && (desc->width != setup->width || desc->height != setup->height)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "%s is %dx%d, but the pass's first image is %dx%d", field,
                    desc->width, desc->height, setup->width, setup->height);
    }
    setup->width = desc->width;
    setup->height = desc->height;
    return true;
}

static bool add_targets(pass_setup *setup, const limn_pass_desc *desc, limn_error *error) {
    static const char *const fields[LIMN_MAX_TARGETS] = {"color", "extra_colors[0]", "extra_colors[1]",
                                                         "extra_colors[2]"};
    for (int32_t i = 0; i < LIMN_MAX_TARGETS; i++) {
        limn_image *image = i == 0 ? desc->color : desc->extra_colors[i - 1];
        if (image == NULL) {
            continue;
        }
        if (i != setup->target_count) {
            return fail(error, LIMN_ERROR_ARGUMENT, "%s is set, but %s is not", fields[i],
                        fields[setup->target_count]);
        }
        if (!add_image(setup, fields[i], image, true, error)) {
            return false;
        }
        setup->targets[setup->target_count++] = (target_setup){
            .image = image,
            .clear = i == 0 ? desc->clear_color : (limn_rgba){0},
            .clamps = image->desc.format == LIMN_FORMAT_RGBA8 && !(i == 0 && desc->unclamped),
            .premultiplied = i == 0 && desc->premultiplied,
            .resolve = i == 0 ? desc->resolve : NULL,
        };
    }
    return true;
}

bool pass_setup_init(pass_setup *setup, limn_context *context, const limn_pass_desc *desc,
                     limn_error *error) {
    *setup = (pass_setup){.context = context, .desc = desc != NULL ? *desc : (limn_pass_desc){0}};
    desc = &setup->desc;
    if (!add_targets(setup, desc, error) || !add_image(setup, "depth", desc->depth, false, error) ||
        !add_image(setup, "stencil", desc->stencil, false, error) ||
        !sample_pattern_init(&setup->samples, desc->samples != 0 ? desc->samples : 1, error)) {
        return false;
    }
    if ((desc->keep_color && desc->color == NULL) || (desc->keep_depth && desc->depth == NULL) ||
        (desc->keep_stencil && desc->stencil == NULL)) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "keep_color, keep_depth and keep_stencil each need their image");
    }
    setup->uses_stencil = desc->stencil != NULL;
    setup->tile_columns = DIVIDE_UP(setup->width, TILE_SIZE);
    setup->tile_count = setup->tile_columns * DIVIDE_UP(setup->height, TILE_SIZE);
    return true;
}
