#include "cli/render_options.h"

#include "cli/render_values.h"

#define FIELD(name) offsetof(render_options, name)

const option FRAME_OPTIONS[] = {
    {"size", "WxH", parse_size, FIELD(frame),
     .help = "in pixels (default 1024 wide, in the camera's shape\nor else 4:3; for a window, 1280x720)"},
    {"camera", "NAME", parse_text, FIELD(frame.camera),
     .help = "one of the file's cameras, by name or number from 0\n(default the first, else a framed view)"},
    {"view", "front|back|left|right|top|bottom|iso", parse_choice, FIELD(frame.view), .low = LIMN_VIEW_FRONT,
     .help = "frame the whole scene from that side"},
    {"position", "X,Y,Z", parse_vector, FIELD(frame.viewpoint.position),
     .help = "look from there, instead of using a camera or view"},
    {"target", "X,Y,Z", parse_vector, FIELD(frame.viewpoint.target),
     .help = "look at that point (default 0,0,0)"},
    {"camera-up", "X,Y,Z", parse_vector, FIELD(frame.viewpoint.up),
     .help = "with --position, the direction that is up in the\npicture (default --up)"},
    {"fov", "DEGREES", parse_angle, FIELD(frame.viewpoint.fov),
     .help = "from bottom to top, for --position or a framed view\n(default 40; for a view, 30)"},
    {"projection", "perspective|orthographic", parse_choice, FIELD(frame.viewpoint.projection),
     .low = LIMN_PERSPECTIVE, .help = "for --position or a framed view (default perspective)"},
    {"up", "x|y|z", parse_choice, FIELD(frame.up), .low = LIMN_AXIS_X,
     .help = "which way is up in the scene (default y)"},
    {"time", "SECONDS", parse_seconds, FIELD(frame.time), .help = "the moment to show (default 0)"},
    {"animation", "NAME", parse_text, FIELD(frame.animation),
     .help = "the one to play, by name or number from 0, or none\n(default all that move different nodes)"},
    {"lighting", "scene|studio|both", parse_choice, FIELD(frame.lighting), .low = LIMN_LIGHTING_SCENE,
     .help = "the file's lights, or ones that follow the camera\n(default the file's if it has any)"},
    {"move-light", "N,X,Y,Z", parse_light_move, FIELD(frame.moved_lights),
     .help = "put light N, from 1, there; a directional one comes\nfrom that direction"},
    {"background", "'#rrggbb'|transparent", parse_background, FIELD(frame.background),
     .help = "an sRGB colour, or none (default grey)"},
    {"environment", "FILE", parse_text, FIELD(load.environment),
     .help = "light the scene with a panorama or cross, such as\nan HDR file, and show it as the background"},
    {"exposure", "FACTOR", parse_factor, FIELD(frame.exposure),
     .help = "multiplies the light before tone mapping (default 1)"},
    {"tonemap", "none|neutral|aces", parse_choice, FIELD(frame.tonemap), .low = LIMN_TONEMAP_NONE,
     .help = "brings bright light into range (default neutral for\nmetallic-roughness or an environment, "
             "else none;\nnone in HDR and PFM files)"},
    {"pass", "color|depth|normal|id|uv|mip|overdraw|cost|wireframe|hidden-line", parse_choice,
     FIELD(frame.pass), .low = LIMN_PASS_COLOR, .help = "what the pixels hold (default color)"},
    {"engine", "raster|ray|hybrid", parse_choice, FIELD(frame.engine), .low = LIMN_ENGINE_RASTER,
     .help = "ray adds soft shadows, reflection, refraction,\ndepth of field and CSG; hybrid is ray with "
             "the\nrasterizer finding what is visible (default raster)"},
    {"samples", "N", parse_integer, FIELD(frame.samples), .low = 1, .high = LIMN_MAX_RAY_SAMPLES,
     .help = "in each pixel, 1 to 4096; 1 is its centre; raster\nrounds down to 1, 2, 4 or 8 (default 4)"},
    {"max-samples", "N", parse_integer, FIELD(frame.max_samples), .low = 1, .high = LIMN_MAX_RAY_SAMPLES,
     .help = "ray: in a pixel that shows an edge or noise\n(default --samples if given, else 16)"},
    {"light-samples", "N", parse_integer, FIELD(frame.light_samples), .low = 1,
     .high = LIMN_MAX_LIGHT_SAMPLES,
     .help = "ray: for each soft shadow and for occlusion, 1 to\n256 (default 4)"},
    {"max-depth", "N", parse_integer, FIELD(frame.max_depth), .low = 1, .high = LIMN_MAX_RAY_DEPTH,
     .help = "ray: of the tree of rays, 1 to 256; the eye ray is 1\n(default 10)"},
    {"diffuse-bounces", "N", parse_integer, FIELD(frame.diffuse_bounces), .high = LIMN_MAX_DIFFUSE_BOUNCES,
     .help = "ray: of light between matt surfaces, 0 to 64; above\n0, --samples defaults to 64 (default 0)"},
    {"min-weight", "W", parse_amount, FIELD(frame.min_weight), .high = 1,
     .help = "ray: skip rays that would add less than this share;\n0 skips none (default 0.004)"},
    {"occlusion-distance", "D", parse_amount, FIELD(frame.occlusion_distance),
     .help = "what is this near dims ambient light; 0 is off\n(default 0)"},
    {"shadows", "off|on", parse_choice, FIELD(frame.shadows), .low = LIMN_SWITCH_OFF,
     .help = "whether lights cast shadows (default on for rays or\nwith --ground on, else off)"},
    {"ground", "off|on", parse_choice, FIELD(frame.ground), .low = LIMN_SWITCH_OFF,
     .help = "put a ground under the scene, of which only the\nshadows show (default off)"},
    {"exact-transparency", "off|on", parse_choice, FIELD(frame.exact_transparency), .low = LIMN_SWITCH_OFF,
     .help = "raster: sort see-through surfaces at every sample\n(default off)"},
    {"clip-plane", "X,Y,Z,NX,NY,NZ", parse_clip_plane, FIELD(frame.clip_planes),
     .help =
         "from that point, cut away the side that the normal\npoints to; up to 6 times (default the file's)"},
    {"stereo", "off|anaglyph|side-by-side", parse_choice, FIELD(frame.stereo.mode), .low = LIMN_STEREO_OFF,
     .help = "for red and cyan glasses, or with the left eye on\nthe left (default off)"},
    {"eye-separation", "D", parse_distance, FIELD(frame.stereo.eye_separation),
     .help = "stereo: the distance between the eyes (default a\nthirtieth of --convergence)"},
    {"convergence", "D", parse_distance, FIELD(frame.stereo.convergence),
     .help =
         "stereo: the depth that lies in the screen (default\nthe camera's focus, else the scene's middle)"},
    {"anisotropy", "N", parse_integer, FIELD(frame.anisotropy), .low = 1, .high = LIMN_MAX_ANISOTROPY,
     .help = "sharpness of slanted textures, 1 to 16; 1 leaves\nthe file's own filter (default 8)"},
    {"point-size", "N", parse_integer, FIELD(frame.point_size), .low = 1, .high = LIMN_MAX_MARK_SIZE,
     .help = "of a model's points, 1 to 64 pixels (default 3)"},
    {"line-width", "N", parse_integer, FIELD(frame.line_width), .low = 1, .high = LIMN_MAX_MARK_SIZE,
     .help = "of a model's lines, 1 to 64 pixels (default 2)"},
    {"filter", "nearest|bilinear|trilinear", parse_choice, FIELD(frame.filter), .low = LIMN_FILTERING_NEAREST,
     .help = "for every texture (default its own)"},
    {"culling", "off|on", parse_choice, FIELD(frame.culling), .low = LIMN_SWITCH_OFF,
     .help = "whether backs go unseen (default as materials say)"},
    {"shader", "FILE.so", parse_text, FIELD(shader), .help = "run your own compiled shaders"},
    {"threads", "N", parse_integer, FIELD(context.threads), .low = 1, .high = LIMN_MAX_THREADS,
     .help = "never changes a pixel (default every usable core)"},
    {"scene", "NAME", parse_text, FIELD(load.scene), .help = "a glTF scene, by name or number from 0"},
    {"variant", "NAME", parse_text, FIELD(load.variant),
     .help = "a glTF material variant, by name or number from 0"},
    {"confine", "DIR", parse_folder, FIELD(load.confine), .help = "read no file outside DIR"},
    {0},
};

const option RENDER_OPTIONS[] = {
    {"output", "FILE", parse_text, FIELD(output), .letter = 'o',
     .help =
         "a .png, .jpg, .ppm, .hdr, .pfm or .y4m file, or - for\nstandard output; {name} is the input's name "
         "without\nfolder or extension, {frame} or {frame:04} the\nframe's number from 0 (default "
         "{name}.png)"},
    {"format", "png|jpeg|ppm|hdr|pfm|y4m", parse_choice, FIELD(format), .low = LIMN_FILE_PNG,
     .help = "the output's type, whatever its extension"},
    {"quality", "N", parse_integer, FIELD(save.quality), .low = 1, .high = 100,
     .help = "of a JPEG, 1 to 100 (default 92)"},
    {"region", "X,Y,W,H", parse_rect, FIELD(frame.region),
     .help = "only that part of the frame, as a W by H image;\nthe origin is top left"},
    {"frames", "N", parse_integer, FIELD(frames), .low = 1, .high = MAX_FRAMES,
     .help = "draw a sequence of N frames from --time on, as\nnumbered images or Y4M (default the whole "
             "animation)"},
    {"fps", "RATE", parse_frame_rate, FIELD(rate), .help = "frames a second in a sequence (default 24)"},
    {"turntable", NULL, parse_switch, FIELD(frame.turntable),
     .help = "turn the scene once round during a sequence"},
    {"frame-range", "FIRST-LAST[:STEP]", parse_frame_range, FIELD(range),
     .help = "draw only those frames of the sequence, from 0;\nwithout LAST, up to its end"},
    {"skip-existing", NULL, parse_switch, FIELD(skip_existing),
     .help = "draw nothing whose file is already there"},
    {"strip-height", "N", parse_integer, FIELD(strip_height), .low = 1, .high = LIMN_MAX_IMAGE_SIZE,
     .help = "draw N rows at a time; never changes a pixel\n(default all, unless the image is very large)"},
    {"repeat", "N", parse_integer, FIELD(repeat), .low = 1, .high = 1000000,
     .help = "draw the whole frame N times, for timing"},
    {"stats", "FILE", parse_text, FIELD(stats),
     .help = "write counts and timings as JSON; takes {name} and -"},
    {.more = FRAME_OPTIONS},
};

static bool check_viewpoint(const limn_render_desc *frame, limn_error *error) {
    const limn_viewpoint *from = &frame->viewpoint;
    const bool placed = vector_was_given(from->position) || vector_was_given(from->target);
    if (placed && limn_vec3_length(limn_vec3_sub(from->position, from->target)) == 0) {
        return refuse(error, "--position and --target are the same point");
    }
    if (placed && (frame->camera != NULL || frame->view != LIMN_VIEW_DEFAULT)) {
        return refuse(error, "--position, --camera and --view each choose where to look from; give only one");
    }
    if (frame->camera != NULL && (from->fov != 0 || from->projection != LIMN_PERSPECTIVE)) {
        return refuse(error, "--fov and --projection do not apply to --camera");
    }
    return placed || limn_vec3_length(from->up) == 0 || refuse(error, "--camera-up needs --position");
}

static bool check_combination(const render_options *options, limn_error *error) {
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
    return check_viewpoint(frame, error);
}

bool render_options_parse(arguments *line, render_options *options, limn_error *error) {
    return options_parse(RENDER_OPTIONS, line, options, error) && check_combination(options, error);
}

const option VIEW_OPTIONS[] = {
    {"benchmark", "N", parse_integer, offsetof(view_options, benchmark_frames), .low = 1, .high = 100000,
     .help = "orbit for N frames, print their times as JSON, and quit"},
    {.more = FRAME_OPTIONS},
};

bool view_options_parse(arguments *line, view_options *options, limn_error *error) {
    if (!options_parse(VIEW_OPTIONS, line, options, error) || !check_combination(&options->render, error)) {
        return false;
    }
    return line->help || line->count == 1 ||
           refuse(error, "view needs one model or scene; try 'limn view --help'");
}
