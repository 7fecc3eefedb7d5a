// The API from C++: a file to a picture, with a shader on lanes and a lambda as a hook.
#include "check.h"

#include <limn/lanes.h>
#include <memory>

template <typename T>
static std::unique_ptr<T, void (*)(T *)> own(T *object, void (*destroy)(T *)) {
    CHECK(object);
    return {object, destroy};
}

static void halve(const void *, limn_surface_batch *batch) {
    LIMN_FOR_LANES (i, batch->count) {
        limn_store3(batch->color, i, limn_scale3(limn_load3(batch->color, i), limn_splat(0.5F)));
    }
}

int main() {
    int warnings = 0;
    limn_context_desc setup{};
    setup.warn = [](void *count, const char *) { ++*static_cast<int *>(count); };
    setup.warn_user = &warnings;
    const auto context = own(limn_context_create(&setup, &error), limn_context_destroy);

    const char model[] = "mtllib absent.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    CHECK(limn_write_file("bare.obj", model, sizeof model - 1, &error));
    own(limn_scene_load(context.get(), "bare.obj", nullptr, &error), limn_scene_destroy);
    CHECK(warnings > 0);

    const char text[] = R"({"version": 1, "objects": [{"type": "box", "material": {"type": "unlit"}}]})";
    CHECK(limn_write_file("box.json", text, sizeof text - 1, &error));
    const auto scene = own(limn_scene_load(context.get(), "box.json", nullptr, &error), limn_scene_destroy);
    limn_render_desc frame{};
    frame.width = frame.height = 16;
    frame.region = {8, 8, 1, 1};
    frame.format = LIMN_FORMAT_RGBA32F;
    frame.shaders.surface = halve;
    const auto image = own(limn_render(context.get(), scene.get(), &frame, &error), limn_image_destroy);
    CHECK(pixel_is(image.get(), 0, 0, 0.5, 0.5, 0.5));

    const limn_blend_state over = LIMN_BLEND_OVER;
    CHECK(over.enabled && over.color.src == LIMN_FACTOR_SRC_ALPHA);
}
