#include "cli/render_options.h"

#include <float.h>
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

// A number from 0 to `high`, or without limit if that is 0. In the settings a plain zero is the default.
static bool parse_amount(const option *self, const char *text, void *field, limn_error *error) {
    char *end = NULL;
    const float amount = strtof(text, &end);
    const float most = self->high != 0 ? (float)self->high : FLT_MAX;
    if (end == text || *end != '\0' || !(amount >= 0 && amount <= most)) {
        return self->high != 0 ? refuse(error, "expected a number from 0 to %d", self->high)
                               : refuse(error, "expected a number, 0 or more");
    }
    *(float *)field = amount > 0 ? amount : LIMN_NONE;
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
    {"region", "X,Y,W,H", parse_rect, FIELD(frame.region),
     .help = "only that part of the frame, as a W by H image;\nthe origin is top left"},
    {"camera", "NAME", parse_text, FIELD(frame.camera),
     .help = "one of the file's cameras, by name or number from 0\n(default the first, else a framed view)"},
    {"view", "front|back|left|right|top|bottom|iso", parse_choice, FIELD(frame.view), .low = LIMN_VIEW_FRONT,
     .help = "frame the whole scene from that side"},
    {"up", "x|y|z", parse_choice, FIELD(frame.up), .low = LIMN_AXIS_X,
     .help = "which way is up in the scene (default y)"},
    {"lighting", "scene|studio|both", parse_choice, FIELD(frame.lighting), .low = LIMN_LIGHTING_SCENE,
     .help = "(default the file's own lights, else the studio)"},
    {"background", "'#rrggbb'|transparent", parse_background, FIELD(frame.background),
     .help = "an sRGB colour, or none (default grey)"},
    {"tonemap", "none|neutral|aces", parse_choice, FIELD(frame.tonemap), .low = LIMN_TONEMAP_NONE,
     .help = "(default neutral for metallic-roughness models,\nnone for others and in HDR and PFM files)"},
    {"pass", "color|depth|normal|id", parse_choice, FIELD(frame.pass), .low = LIMN_PASS_COLOR,
     .help = "what the pixels hold (default color)"},
    {"engine", "raster|ray", parse_choice, FIELD(frame.engine), .low = LIMN_ENGINE_RASTER,
     .help = "ray adds shadows, reflection, refraction, depth of\nfield and CSG (default raster)"},
    {"samples", "N", parse_integer, FIELD(frame.samples), .low = 1, .high = LIMN_MAX_RAY_SAMPLES,
     .help = "in each pixel, 1 to 4096; 1 is its centre; raster\nrounds down to 1, 2, 4 or 8 (default 4)"},
    {"max-samples", "N", parse_integer, FIELD(frame.max_samples), .low = 1, .high = LIMN_MAX_RAY_SAMPLES,
     .help = "ray: in a pixel that shows an edge or noise\n(default --samples if given, else 16)"},
    {"light-samples", "N", parse_integer, FIELD(frame.light_samples), .low = 1,
     .high = LIMN_MAX_LIGHT_SAMPLES,
     .help = "ray: for each soft shadow and for occlusion, 1 to\n256 (default 4)"},
    {"max-depth", "N", parse_integer, FIELD(frame.max_depth), .low = 1, .high = LIMN_MAX_RAY_DEPTH,
     .help = "ray: of the tree of rays, 1 to 256; the eye ray is 1\n(default 10)"},
    {"min-weight", "W", parse_amount, FIELD(frame.min_weight), .high = 1,
     .help = "ray: skip rays that would add less than this share;\n0 skips none (default 0.004)"},
    {"occlusion-distance", "D", parse_amount, FIELD(frame.occlusion_distance),
     .help = "ray: what is this near dims ambient light; 0 is off\n(default 0)"},
    {"shadows", "off|on", parse_choice, FIELD(frame.shadows), .low = LIMN_SWITCH_OFF,
     .help = "ray: whether lights cast shadows (default on)"},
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
    if (frame->max_samples != 0 && frame->max_samples < frame->samples) {
        return refuse(error, "--max-samples %d is less than --samples %d", frame->max_samples,
                      frame->samples);
    }
    if (frame->width != 0 && (part.x + part.width > frame->width || part.y + part.height > frame->height)) {
        return refuse(error, "--region %d,%d,%d,%d reaches outside the %dx%d frame", part.x, part.y,
                      part.width, part.height, frame->width, frame->height);
    }
    return true;
}
