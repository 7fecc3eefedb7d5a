// How a scene is to be drawn. A field left at zero takes the scene's own setting, else the default given
// here.
#ifndef LIMN_SETTINGS_H
#define LIMN_SETTINGS_H

#include <limn/image.h>

typedef enum limn_engine {
    LIMN_ENGINE_DEFAULT, // raster
    LIMN_ENGINE_RASTER,
    LIMN_ENGINE_RAY,    // adds soft shadows, reflection, refraction, depth of field and CSG
    LIMN_ENGINE_HYBRID, // the ray engine, but the rasterizer finds what the first samples see
} limn_engine;

// A view frames the whole scene from one side. Front looks from +Z, or from -Y when Z is up.
typedef enum limn_view {
    LIMN_VIEW_DEFAULT, // the scene's first camera, else a three-quarter view
    LIMN_VIEW_FRONT,
    LIMN_VIEW_BACK,
    LIMN_VIEW_LEFT,
    LIMN_VIEW_RIGHT,
    LIMN_VIEW_TOP,
    LIMN_VIEW_BOTTOM,
    LIMN_VIEW_ISO,
} limn_view;

typedef enum limn_axis {
    LIMN_AXIS_DEFAULT, // Y
    LIMN_AXIS_X,
    LIMN_AXIS_Y,
    LIMN_AXIS_Z,
} limn_axis;

// Tone mapping acts on what is drawn, never on the background colour.
typedef enum limn_tonemap {
    LIMN_TONEMAP_DEFAULT, // in an integer format, neutral with metallic-roughness or an environment
    LIMN_TONEMAP_NONE,
    LIMN_TONEMAP_NEUTRAL, // Khronos PBR Neutral
    LIMN_TONEMAP_ACES,    // Narkowicz's fit of the ACES filmic curve
} limn_tonemap;

// All passes but colour and the last two are data: they take one sample at each pixel's centre, blend
// nothing, and are zero where empty. One that only one engine can draw picks that engine.
typedef enum limn_render_pass {
    LIMN_PASS_DEFAULT, // colour
    LIMN_PASS_COLOR,
    LIMN_PASS_DEPTH,  // distance along the view direction; in an integer format, near is bright and far dark
    LIMN_PASS_NORMAL, // the shading normal in world space; in an integer format, as (n + 1) / 2
    LIMN_PASS_ID,     // the node's id; in an integer format, its three low bytes as red, green and blue
    LIMN_PASS_UV,     // the first texture coordinates; in an integer format, their fractions
    // In an integer format, these three run from blue through green to red.
    LIMN_PASS_MIP,         // the colour map's mip level, from 0 to 8; without a map, that of one 1024 wide
    LIMN_PASS_OVERDRAW,    // rasterizer: the triangles over each pixel, from 1 to 16
    LIMN_PASS_COST,        // rays: the nodes and primitives that an eye ray must test, from 1 to 128
    LIMN_PASS_WIREFRAME,   // rasterizer: the edges of all triangles
    LIMN_PASS_HIDDEN_LINE, // rasterizer: those that can be seen
} limn_render_pass;

typedef enum limn_background_type {
    LIMN_BACKGROUND_DEFAULT, // a neutral grey
    LIMN_BACKGROUND_COLOR,
    LIMN_BACKGROUND_TRANSPARENT,
    LIMN_BACKGROUND_ENVIRONMENT, // the default where there is one; it is exposed and tone mapped
} limn_background_type;

typedef struct limn_background {
    limn_background_type type;
    limn_rgb color; // only for LIMN_BACKGROUND_COLOR
} limn_background;

typedef enum limn_environment_type {
    LIMN_ENVIRONMENT_DEFAULT, // none
    LIMN_ENVIRONMENT_IMAGE,
    LIMN_ENVIRONMENT_SKY,
} limn_environment_type;

// What lies all around, infinitely far away. It is seen and mirrored, and lights the scene in the studio's
// place.
typedef struct limn_environment {
    limn_environment_type type;
    // Ids of the scene's images: six squares (right, left, top, bottom, front, back), or only the first. That
    // is a cross if it is 4:3 or 3:4, else an equirectangular panorama. The front lies ahead in a front view.
    limn_id images[6];
    limn_rgb zenith, horizon, ground, sun_color; // of a sky; they have no defaults
    limn_vec3 sun;                               // the direction towards it; default: no sun
    float intensity;                             // default 1
    double rotation;                             // counter-clockwise from above
    bool refract; // rasterizer: solid glass shows the environment, bent, instead of what is behind it
} limn_environment;

// With the share of a surface's light that is left at a distance d.
typedef enum limn_fog_type {
    LIMN_FOG_DEFAULT,     // none
    LIMN_FOG_LINEAR,      // (end - d) / (end - start)
    LIMN_FOG_EXPONENTIAL, // exp(-density d)
    LIMN_FOG_SQUARED,     // exp(-(density d)^2)
} limn_fog_type;

// It veils surfaces, not the background.
typedef struct limn_fog {
    limn_fog_type type;
    limn_rgb color;
    float start, end, density;
} limn_fog;

typedef enum limn_lighting {
    LIMN_LIGHTING_DEFAULT, // the scene's lights, with surroundings for metal only; without any, the studio
    LIMN_LIGHTING_SCENE,   // the scene's lights only
    LIMN_LIGHTING_STUDIO,  // lights that follow the camera, and surroundings for metal to reflect
    LIMN_LIGHTING_BOTH,
} limn_lighting;

typedef enum limn_switch {
    LIMN_SWITCH_DEFAULT,
    LIMN_SWITCH_OFF,
    LIMN_SWITCH_ON,
} limn_switch;

enum {
    LIMN_MAX_RAY_SAMPLES = 4096,
    LIMN_MAX_RAY_DEPTH = 256,
    LIMN_MAX_MARK_SIZE = 64, // of points and lines
    LIMN_MAX_DIFFUSE_BOUNCES = 64,
    LIMN_MAX_LIGHT_SAMPLES = 256,
};

typedef enum limn_projection {
    LIMN_PERSPECTIVE,
    LIMN_ORTHOGRAPHIC,
} limn_projection;

// A camera that is not in the scene. It counts if position and target differ; otherwise the rest shapes a
// view.
typedef struct limn_viewpoint {
    limn_vec3 position, target;
    limn_vec3 up; // default: the world's
    double fov;   // vertical; default 40 degrees; for a view, 30 across the shorter side
    // An orthographic one sees as much as a perspective one would at the target, and also what is behind it.
    limn_projection projection;
} limn_viewpoint;

typedef enum limn_filtering {
    LIMN_FILTERING_DEFAULT, // each map's own, with the frame's anisotropy
    LIMN_FILTERING_NEAREST,
    LIMN_FILTERING_BILINEAR,
    LIMN_FILTERING_TRILINEAR,
} limn_filtering;

enum {
    LIMN_MAX_MOVED_LIGHTS = 8
};

typedef struct limn_light_move {
    uint32_t light;     // from 1, as limn_renderer_light counts; 0 moves none
    limn_vec3 position; // for a directional light, the direction towards it
} limn_light_move;

typedef enum limn_stereo_mode {
    LIMN_STEREO_DEFAULT, // off
    LIMN_STEREO_OFF,
    LIMN_STEREO_ANAGLYPH,     // red for the left eye, cyan for the right
    LIMN_STEREO_SIDE_BY_SIDE, // the left eye's picture in the left half
} limn_stereo_mode;

// Two eyes, either side of a perspective camera. Data passes, plans and picks are those of the camera itself,
// and a frame's counts are the sums for both eyes.
typedef struct limn_stereo {
    limn_stereo_mode mode;
    double eye_separation; // default: a thirtieth of the convergence
    double convergence;    // the depth of the screen; default: the camera's focus, else the scene's middle
    // At r half heights from its centre, an eye's picture shows what lies at r (1 + [0] r^2 + [1] r^4).
    double lens_distortion[2];
} limn_stereo;

// Text or an image over the picture. Nothing hides, lights or tone-maps it, and data passes leave it out.
typedef struct limn_overlay {
    const char *text;   // in the built-in font
    limn_id image;      // instead of text: the id of one of the scene's, drawn pixel for pixel
    double position[2]; // from the picture's top left corner, 0, to its bottom right, 1
    bool anchored;      // instead of a position, it is where the camera sees `anchor`
    limn_vec3 anchor;
    double align[2];  // the point of the overlay that goes there, from 0 to 1 likewise
    double offset[2]; // in pixels, right and down
    limn_rgba color;  // of text; default white
    int32_t scale;    // magnifies text; default: once for each 240 rows of the picture
    float fade;       // from 0, as it is, to 1, invisible
} limn_overlay;

enum {
    LIMN_MAX_CLIP_PLANES = 6
};

// Cuts away all that is on one side of it, shadows and reflections too. The cut is left open.
typedef struct limn_clip_plane {
    limn_vec3 position; // any point of it, in the world
    limn_vec3 normal;   // towards what is cut away; zero cuts nothing
} limn_clip_plane;

// Points of one material, in world space. Rows are as in limn/shader.h.
typedef struct limn_surface_batch {
    int32_t count;
    limn_floats position[3], normal[3], to_viewer[3];
    limn_floats uv[2];         // zero where there are none
    limn_floats base_color[4]; // with maps applied
    limn_floats color[3];      // in: as limn has lit it, without what rays will add; out: as it is to be
} limn_surface_batch;

typedef void limn_surface_shader(const void *uniforms, limn_surface_batch *batch);
// Moves vertices, in their mesh's own space. `normal` is NULL where the draw has no use for it.
typedef void limn_deform_shader(const void *uniforms, int32_t count, limn_floats *position,
                                limn_floats *normal);

// The caller's own code in a frame. The rules of limn/shader.h apply.
typedef struct limn_scene_shaders {
    limn_surface_shader *surface; // both engines
    limn_deform_shader *deform;   // the rasterizer only
    const void *uniforms;
} limn_scene_shaders;

typedef struct limn_render_desc {
    // The image.
    int32_t width, height; // of the frame; default 1024 wide, in the camera's aspect or else 4:3
    limn_rect region;      // the part of the frame to draw, which is the image's size; default: all of it
    limn_format format;    // RGBA8, RGBA32F, or R32F for a pass that is one number
    limn_engine engine;
    limn_render_pass pass;
    int32_t samples; // a pixel, of which the rasterizer takes the most of 1, 2, 4 and 8 that fits; default 4

    // From where, and when.
    const char *camera;       // a camera's name, or its index from 0
    limn_view view;           // instead of a camera
    limn_viewpoint viewpoint; // instead of either
    limn_axis up;             // the world's up direction, for views and the studio
    limn_stereo stereo;
    double time; // in seconds, or LIMN_NONE for a real 0; past the end, the last pose stays
    // An animation's name, its index from 0, or "none". By default all play that share no node with an
    // earlier one.
    const char *animation;
    // The scene turns by an angle about an upright axis through its middle, counter-clockwise from above,
    // with its own lights. A view then has room for every angle.
    bool turntable;
    double turntable_angle;

    // Surfaces.
    int32_t anisotropy; // for every trilinear texture, 1 to 16; default 8
    limn_filtering filter;
    limn_switch culling;            // whether backs go unseen; default: as each material says
    limn_switch exact_transparency; // the rasterizer sorts at every sample, not whole meshes; default off
    int32_t point_size, line_width; // of a mesh's points and lines, in pixels; default 3 and 2
    limn_clip_plane clip_planes[LIMN_MAX_CLIP_PLANES]; // default, if none has a normal: the scene's
    limn_scene_shaders shaders;

    // Light and surroundings.
    limn_lighting lighting;
    limn_light_move moved_lights[LIMN_MAX_MOVED_LIGHTS];
    limn_switch shadows;      // default on for rays or with a ground, else off
    limn_switch ground;       // a level one under the scene, of which only the shadows show; default off
    float occlusion_distance; // what is this near dims ambient light; default, or LIMN_NONE: nothing does
    limn_background background;
    limn_environment environment;
    limn_fog fog;

    // From light to pixels.
    float exposure; // multiplies the light before tone mapping; default 1
    limn_tonemap tonemap;
    limn_switch srgb; // off stores light in 8 bits as it is, which NFF scenes are made for; default on
    const limn_overlay *overlays; // later ones go on top
    uint32_t overlay_count;

    // For the ray engine.
    int32_t max_samples; // where the first samples show an edge or noise; default: `samples` if set, else 16
    int32_t light_samples; // rays to each light with a size, and for occlusion, where eye rays hit; default 4
    int32_t max_depth;     // of the tree of rays, in which an eye ray is 1; default 10
    // How often light passes from one matt surface to another. By default, or with LIMN_NONE, it does not. If
    // it does, `samples` defaults to 64, and emissive materials light the scene, but unlit ones do not.
    int32_t diffuse_bounces;
    float min_weight; // a ray that would add less than this share is not traced; default 0.004; or LIMN_NONE

    // Called now and then during a long frame, on the caller's thread. Returning false cancels the frame.
    bool (*progress)(void *user, double fraction_done);
    void *progress_user;
} limn_render_desc;

#endif
