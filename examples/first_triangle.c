// One triangle, from nothing but limn's headers. Usage: first_triangle [OUTPUT]
#include <limn/limn.h>
#include <stdio.h>

// Runs for each corner: says where it lands, and hands its colour on.
static void vertex(const void *uniforms, const limn_vertex_input *in, limn_vertex *out) {
    (void)uniforms;
    const float *place = in->attributes[0];
    const float *color = in->attributes[1];
    *out =
        (limn_vertex){.position = {place[0], place[1], 0.5F, 1}, .varyings = {color[0], color[1], color[2]}};
}

// Runs for each pixel, where the varyings are a blend of the corners'.
static limn_rgba fragment(const void *uniforms, limn_fragment *in) {
    (void)uniforms;
    return (limn_rgba){in->varyings[0], in->varyings[1], in->varyings[2], 1};
}

int main(int argc, char **argv) {
    const float places[] = {-0.52F, -0.8F, 0.52F, -0.8F, 0, 0.8F};
    const float colors[] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    const limn_draw_desc draw = {
        .program = {.plain_vertex = vertex, .plain_fragment = fragment, .varying_count = 3},
        .vertex_count = 3,
        .attributes = {{.data = places, .components = 2}, {.data = colors, .components = 3}},
    };

    limn_error error;
    const limn_image_desc size = {.width = 512, .height = 288};
    limn_context *context = limn_context_create(NULL, &error);
    limn_image *image = context ? limn_image_create(context, &size, &error) : NULL;
    const limn_pass_desc pass = {.color = image, .samples = 4, .clear_color = {0.01F, 0.012F, 0.02F, 1}};
    const bool ok = image && limn_pass_run(context, &pass, &draw, 1, &error) &&
                    limn_image_save(image, argc > 1 ? argv[1] : "first_triangle.png", NULL, &error);
    if (!ok) {
        (void)fprintf(stderr, "%s\n", error.message);
    }
    limn_image_destroy(image);
    limn_context_destroy(context);
    return ok ? 0 : 2;
}
