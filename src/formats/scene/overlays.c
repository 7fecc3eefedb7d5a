// Text and images over the picture.
#include "formats/scene/reader.h"
#include "scene/scene.h"

static void value_ink(const member *from, void *field) {
    const limn_rgb color = member_color(from, from->value);
    *(limn_rgba *)field = (limn_rgba){color.r, color.g, color.b, 1};
}

// The API, whose zero is the default, has the opposite of opacity.
static void value_fade(const member *from, void *field) {
    double opacity = 0;
    value_double(from, &opacity);
    *(float *)field = (float)(1 - opacity);
}

#define FIELD(name) .offset = offsetof(limn_overlay, name)
static const scene_key OVERLAY_KEYS[] = {
    {"text", value_text, FIELD(text), .excludes = {"image"}},
    {"image", value_image, FIELD(image), .excludes = {"color", "scale"}},
    {"position", value_pair, FIELD(position), ANY_NUMBER, .excludes = {"anchor"}},
    {"anchor", value_vector, FIELD(anchor), ANY_NUMBER},
    {"align", value_pair, FIELD(align), ANY_NUMBER},
    {"offset", value_pair, FIELD(offset), ANY_NUMBER},
    {"color", value_ink, FIELD(color), NOT_NEGATIVE},
    {"scale", value_integer, FIELD(scale), .low = 1, .high = LIMN_MAX_MARK_SIZE},
    {"opacity", value_fade, FIELD(fade), FRACTION},
};
#undef FIELD
const scene_section OVERLAY_SECTION = {"overlay", NULL, OVERLAY_KEYS, COUNT_OF(OVERLAY_KEYS)};

static bool overlay_read(scene_reader *reader, const json_t *source, limn_overlay *overlay) {
    *overlay = (limn_overlay){.anchored = json_has(source, "anchor")};
    return section_read(reader, &OVERLAY_SECTION, source, overlay) &&
           (overlay->text != NULL || overlay->image != 0 ||
            json_fail(&reader->json, source, "text", "is missing; an overlay needs \"text\" or \"image\""));
}

void value_overlays(const member *from, void *field) {
    const json_t *list = NULL;
    value_list(from, (void *)&list);
    const size_t count = json_array_size(list);
    if (from->json->failed || count == 0) {
        return;
    }
    model_file *file = from->reader->file;
    limn_overlay *overlays = arena_allocate(file->scene->context, &from->reader->plan->memory,
                                            count * sizeof *overlays, file->error);
    if (overlays == NULL) {
        member_blame(from);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        if (!overlay_read(from->reader, json_array_get(list, i), &overlays[i])) {
            return;
        }
    }
    limn_render_desc *settings = field;
    settings->overlays = overlays;
    settings->overlay_count = (uint32_t)count;
}
