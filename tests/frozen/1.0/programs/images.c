// Contexts, image files, the canvas and comparisons.
#include "check.h"

#include <stdatomic.h>

static const limn_rgba RED = {.r = 1, .a = 1};
static const limn_rgba BLUE = {.b = 1, .a = 1};

static void *allocate(void *live, size_t size) {
    atomic_fetch_add((atomic_int *)live, 1);
    return malloc(size);
}

static void release(void *live, void *memory) {
    atomic_fetch_sub((atomic_int *)live, 1);
    free(memory);
}

static void draw(limn_canvas *canvas, const limn_image *image) {
    limn_canvas_clear(canvas, BLUE);
    limn_canvas_clip(canvas, &(limn_rect){.width = 4, .height = 4});
    limn_canvas_rect(canvas, (limn_rect){.x = 0, .y = 0, .width = 64, .height = 64}, RED);
    limn_canvas_clip(canvas, NULL);
    CHECK(pixel_is(image, 3, 3, 1, 0, 0) && pixel_is(image, 4, 3, 0, 0, 1));

    const limn_line_desc line = {
        .from = {0.5, 8.5}, .to = {60.5, 8.5}, .color = RED, .method = LIMN_METHOD_DDA};
    CHECK(limn_canvas_line(canvas, &line, &error) && pixel_is(image, 30, 8, 1, 0, 0));
    const limn_ellipse_desc disc = {
        .x = 10, .y = 20, .radius_x = 4, .radius_y = 3, .color = RED, .filled = true};
    CHECK(limn_canvas_ellipse(canvas, &disc, &error) && pixel_is(image, 10, 20, 1, 0, 0));

    const limn_point corners[] = {{20, 12}, {40, 12}, {40, 32}};
    const limn_path path = {.points = corners, .count = 3, .verbs = "M L L Z"};
    CHECK(limn_canvas_fill(canvas, &(limn_fill_desc){.path = path, .color = RED, .rule = LIMN_RULE_EVEN_ODD},
                           &error));
    CHECK(pixel_is(image, 36, 16, 1, 0, 0) && pixel_is(image, 41, 20, 0, 0, 1));
    const limn_stroke_desc stroke = {
        .path = path, .color = RED, .width = 4, .cap = LIMN_CAP_ROUND, .join = LIMN_JOIN_BEVEL};
    CHECK(limn_canvas_stroke(canvas, &stroke, &error) && pixel_is(image, 41, 20, 1, 0, 0));

    const limn_blit_desc blit = {.image = image, .part = {.width = 2, .height = 2}, .x = 60, .y = 60};
    CHECK(limn_canvas_blit(canvas, &blit, &error) && pixel_is(image, 61, 61, 1, 0, 0));
    const limn_text_desc text = {.text = "limn", .at = {.y = 36}, .color = RED, .scale = 2};
    limn_point size;
    CHECK(limn_canvas_text(canvas, &text, &error) && limn_text_measure(&text, &size, &error));
    CHECK(size.x == 48 && size.y == 24);
}

static void clip(void) {
    const limn_clip_window window = {.left = 0, .top = 0, .right = 1, .bottom = 1};
    limn_point points[] = {{-1, 0.5}, {9, 0.5}, {0.5, 90}};
    limn_point clipped[8];
    CHECK(limn_clip_polygon(window, points, 3, clipped, 8) == 4);
    CHECK(limn_clip_line(window, &points[0], &points[1]) && about(points[1].x, 1));
}

static void save_and_compare(limn_context *context, limn_image *image) {
    CHECK(limn_file_type_of("a.jpg", &error) == LIMN_FILE_JPEG);
    CHECK(limn_image_save(image, "a.png", NULL, &error));
    CHECK(limn_image_save(image, "b.data", &(limn_save_desc){.type = LIMN_FILE_PPM}, &error));
    limn_image *loaded[2];
    CHECK(limn_image_load_all(context, (const char *[]){"a.png", "b.data"}, 2, loaded, &error));
    limn_comparison result;
    CHECK(limn_compare_images(context, loaded[0], loaded[1], NULL, &result, &error) &&
          result.differing_pixels == 0);

    limn_image_set(loaded[1], 50, 2, RED);
    limn_image *picture = NULL;
    const limn_compare_desc how = {.metric = LIMN_METRIC_EXACT,
                                   .threshold = LIMN_NONE,
                                   .picture = &picture,
                                   .ignored = &(limn_rect){.width = 1, .height = 1},
                                   .ignored_count = 1};
    CHECK(limn_compare_images(context, image, loaded[1], &how, &result, &error));
    CHECK(result.differing_pixels == 1 && result.box.x == 50 && result.compared_pixels == 64 * 64 - 1);
    CHECK(limn_image_describe(picture)->width == 64);
    limn_image_destroy(picture);
    limn_image_destroy(loaded[0]);
    limn_image_destroy(loaded[1]);
}

static void write_in_strips(limn_context *context, const limn_image *strip) {
    const limn_image_writer_desc desc = {.width = 64,
                                         .height = 128,
                                         .format = LIMN_FORMAT_RGBA8,
                                         .opaque = true,
                                         .save = {.type = LIMN_FILE_PNG}};
    limn_image_writer *writer = limn_image_writer_create(context, "tall.png", &desc, &error);
    CHECK(writer && limn_image_writer_add(writer, strip, &error) &&
          limn_image_writer_add(writer, strip, &error));
    limn_image_writer_destroy(writer);
    limn_image *tall = limn_image_load(context, "tall.png", &error);
    CHECK(tall && pixel_is(tall, 3, 64 + 3, 1, 0, 0));
    limn_image_destroy(tall);
}

static void find_key(void *found, const char *json) {
    *(bool *)found = strstr(json, "\"key\"") != NULL && strstr(json, "comment") == NULL;
}

static void read_text(limn_context *context) {
    const char text[] = "{\"key\": 1, /* a comment */}";
    bool found = false;
    CHECK(limn_write_file("a.json", text, strlen(text), &error));
    CHECK(limn_read_json(context, "a.json", find_key, &found, &error) && found);
    limn_suggestion best = {.word = "glas"};
    limn_suggest(&best, "glass", 5);
    CHECK(strcmp(best.name, "glass") == 0);
}

static void fail(limn_context *context) {
    CHECK(limn_image_create(context, &(limn_image_desc){.width = -1, .height = 1}, &error) == NULL);
    CHECK(error.status == LIMN_ERROR_ARGUMENT);
    CHECK(limn_image_load(context, "absent.png", &error) == NULL && error.status == LIMN_ERROR_IO);
    CHECK(strstr(error.message, "absent.png") != NULL);
    CHECK(limn_write_file("bad.ttf", "no font", 7, &error));
    limn_font *font = limn_font_load(context, "bad.ttf", NULL);
    CHECK(font == NULL);
    limn_font_destroy(font);
}

int main(void) {
    atomic_int live = 0;
    const limn_context_desc setup = {.threads = 2,
                                     .isa = LIMN_ISA_BASE,
                                     .allocator = {.allocate = allocate, .release = release, .user = &live}};
    limn_context *context = limn_context_create(&setup, &error);
    CHECK(context && limn_context_threads(context) == 2);
    CHECK(strcmp(limn_isa_name(limn_context_isa(context)), "base") == 0 &&
          strcmp(limn_version(), LIMN_VERSION) == 0);

    limn_image *image = limn_image_create(context, &(limn_image_desc){.width = 64, .height = 64}, &error);
    limn_canvas *canvas = image ? limn_canvas_create(context, image, &error) : NULL;
    CHECK(canvas && live > 0);
    draw(canvas, image);
    clip();
    save_and_compare(context, image);
    write_in_strips(context, image);
    read_text(context);
    fail(context);
    limn_canvas_destroy(canvas);
    limn_image_destroy(image);
    limn_context_destroy(context);
    CHECK(live == 0);
    return 0;
}
