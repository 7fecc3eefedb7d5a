#include "cli/render_options.h"

#include <stdlib.h>
#include <string.h>

static bool parse_size(const option *self, const char *text, void *field, limn_error *error) {
    (void)self;
    int32_t size[2];
    if (!read_integers(text, "xX", 2, LIMN_MAX_IMAGE_SIZE, size) || size[0] == 0 || size[1] == 0) {
        return refuse(error, "expected WxH such as 1920x1080, each from 1 to %d", LIMN_MAX_IMAGE_SIZE);
    }
    limn_render_desc *frame = field;
    frame->width = size[0];
    frame->height = size[1];
    return true;
}

static bool parse_region(const option *self, const char *text, void *field, limn_error *error) {
    (void)self;
    int32_t numbers[4];
    if (!read_integers(text, ",", 4, LIMN_MAX_IMAGE_SIZE, numbers) || numbers[2] == 0 || numbers[3] == 0) {
        return refuse(error, "expected X,Y,W,H such as 0,0,640,480, with W and H from 1 to %d",
                      LIMN_MAX_IMAGE_SIZE);
    }
    *(limn_rect *)field = (limn_rect){numbers[0], numbers[1], numbers[2], numbers[3]};
    return true;
}

static bool parse_samples(const option *self, const char *text, void *field, limn_error *error) {
    int32_t doublings = 0;
    if (!parse_choice(self, text, &doublings, error)) {
        return false;
    }
    *(int32_t *)field = 1 << doublings;
    return true;
}

static float linear_from_byte(unsigned long encoded) {
    return (float)limn_srgb_to_linear((double)(encoded & 0xFF) / 255);
}

// The '#' may be left out, since to a shell it starts a comment.
static bool parse_background(const option *self, const char *text, void *field, limn_error *error) {
    (void)self;
    limn_background *background = field;
    if (strcmp(text, "transparent") == 0) {
        *background = (limn_background){.type = LIMN_BACKGROUND_TRANSPARENT};
        return true;
    }
    const char *digits = text + (text[0] == '#');
    if (strlen(digits) != 6 || strspn(digits, "0123456789abcdefABCDEF") != 6) {
        return refuse(error, "expected a colour such as '#ff8800', or transparent");
    }
    const unsigned long rgb = strtoul(digits, NULL, 16);
    *background =
        (limn_background){LIMN_BACKGROUND_COLOR,
                          {linear_from_byte(rgb >> 16), linear_from_byte(rgb >> 8), linear_from_byte(rgb)}};
    return true;
}

#define FIELD(name) offsetof(render_options, name)

const option RENDER_OPTIONS[] = {
    {"output", "FILE", parse_text, FIELD(output), .letter = 'o',
     .help = "a .png, .jpg, .ppm, .hdr or .pfm file, or - for\nstandard output; {name} is the input's name "
             "without\nfolder or extension (default {name}.png)"},
    {"format", "png|jpeg|ppm|hdr|pfm", parse_choice, FIELD(save.type), .low = LIMN_FILE_PNG,
     .help = "the output's type, whatever its extension"},
    {"quality", "N", parse_integer, FIELD(save.jpeg_quality), .low = 1, .high = 100,
     .help = "of a JPEG, 1 to 100 (default 92)"},
    {"size", "WxH", parse_size, FIELD(frame),
     .help = "in pixels (default 1024 wide, in the camera's shape\nor else 4:3)"},
    {"region", "X,Y,W,H", parse_region, FIELD(frame.region),
     .help = "only that part of the frame, as a W by H image;\nthe origin is top left"},
    {"camera", "NAME", parse_text, FIELD(frame.camera),
     .help = "one of the model's cameras, by name or number from 0\n(default the first, else a framed view)"},
    {"view", "front|back|left|right|top|bottom|iso", parse_choice, FIELD(frame.view), .low = LIMN_VIEW_FRONT,
     .help = "frame the whole model from that side"},
    {"up", "x|y|z", parse_choice, FIELD(frame.up), .low = LIMN_AXIS_X,
     .help = "which way is up in the model (default y)"},
    {"lighting", "scene|studio|both", parse_choice, FIELD(frame.lighting), .low = LIMN_LIGHTING_SCENE,
     .help = "(default the model's own lights, else the studio)"},
    {"background", "'#rrggbb'|transparent", parse_background, FIELD(frame.background),
     .help = "an sRGB colour, or none (default grey)"},
    {"tonemap", "none|neutral|aces", parse_choice, FIELD(frame.tonemap), .low = LIMN_TONEMAP_NONE,
     .help = "(default neutral for metallic-roughness models,\nnone for others and in HDR and PFM files)"},
    {"pass", "color|depth|normal|id", parse_choice, FIELD(frame.pass), .low = LIMN_PASS_COLOR,
     .help = "what the pixels hold (default color)"},
    {"engine", "raster", parse_choice, FIELD(frame.engine), .low = LIMN_ENGINE_RASTER,
     .help = "how to draw (default raster)"},
    {"samples", "1|2|4|8", parse_samples, FIELD(frame.samples),
     .help = "in each pixel; 1 is its centre (default 4)"},
    {"anisotropy", "N", parse_integer, FIELD(frame.anisotropy), .low = 1, .high = LIMN_MAX_ANISOTROPY,
     .help = "sharpness of slanted textures, 1 to 16; 1 leaves\nthe file's own filter (default 8)"},
    {"threads", "N", parse_integer, FIELD(context.threads), .low = 1, .high = LIMN_MAX_THREADS,
     .help = "never changes a pixel (default every usable core)"},
    {"confine", "DIR", parse_folder, FIELD(load.confine), .help = "read no file outside DIR"},
    {"repeat", "N", parse_integer, FIELD(repeat), .low = 1, .high = 1000000,
     .help = "draw the whole frame N times, for timing"},
    {"stats", "FILE", parse_text, FIELD(stats),
     .help = "write counts and timings as JSON; takes {name} and -"},
    {0},
};

bool render_options_parse(arguments *line, render_options *options, limn_error *error) {
    if (!options_parse(RENDER_OPTIONS, line, options, error)) {
        return false;
    }
    const limn_render_desc *frame = &options->frame;
    const limn_rect part = frame->region;
    if (frame->camera != NULL && frame->view != LIMN_VIEW_DEFAULT) {
        return refuse(error, "--camera and --view each choose where to look from; give only one");
    }
    if (frame->width != 0 && (part.x + part.width > frame->width || part.y + part.height > frame->height)) {
        return refuse(error, "--region %d,%d,%d,%d reaches outside the %dx%d frame", part.x, part.y,
                      part.width, part.height, frame->width, frame->height);
    }
    return true;
}
