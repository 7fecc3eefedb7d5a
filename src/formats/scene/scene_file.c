// The top level of a scene file, its render settings, and the order of reading.
#include "formats/scene/scene_file.h"

#include "formats/scene/reader.h"
#include "scene/scene.h"

#include <string.h>

enum {
    VERSION = 1
};

// The file says 0 where the API, whose zero is the default, says LIMN_NONE.
static void value_amount(const member *from, void *field) {
    float *amount = field;
    value_float(from, amount);
    *amount = *amount != 0 ? *amount : LIMN_NONE;
}

static const scene_key CLIP_PLANE_KEYS[] = {
    {"position", value_vector, offsetof(limn_clip_plane, position), ANY_NUMBER},
    {"normal", value_direction, offsetof(limn_clip_plane, normal), ANY_NUMBER, .required = ALL_TYPES},
};
static const scene_section CLIP_PLANE_SECTION = {"clip plane", NULL, CLIP_PLANE_KEYS,
                                                 COUNT_OF(CLIP_PLANE_KEYS)};

static void value_clip_planes(const member *from, void *field) {
    limn_clip_plane *planes = field;
    const json_t *list = NULL;
    value_list(from, (void *)&list);
    if (json_array_size(list) > LIMN_MAX_CLIP_PLANES) {
        member_fail(from, "has more than %d planes", LIMN_MAX_CLIP_PLANES);
    }
    for (size_t i = 0; !from->json->failed && i < json_array_size(list); i++) {
        (void)section_read(from->reader, &CLIP_PLANE_SECTION, json_array_get(list, i), &planes[i]);
    }
}

#define FIELD(name) offsetof(limn_render_desc, name)
#define CHOICES(...)                                                                                         \
    .low = 1, .choices = (const char *const[]) {                                                             \
        __VA_ARGS__, NULL                                                                                    \
    }
static const scene_key RENDER_KEYS[] = {
    {"engine", value_choice, FIELD(engine), CHOICES("raster", "ray", "hybrid")},
    {"width", value_integer, FIELD(width), .low = 1, .high = LIMN_MAX_IMAGE_SIZE},
    {"height", value_integer, FIELD(height), .low = 1, .high = LIMN_MAX_IMAGE_SIZE},
    {"samples", value_integer, FIELD(samples), .low = 1, .high = LIMN_MAX_RAY_SAMPLES},
    {"anisotropy", value_integer, FIELD(anisotropy), .low = 1, .high = LIMN_MAX_ANISOTROPY},
    {"point_size", value_integer, FIELD(point_size), .low = 1, .high = LIMN_MAX_MARK_SIZE},
    {"line_width", value_integer, FIELD(line_width), .low = 1, .high = LIMN_MAX_MARK_SIZE},
    {"stereo", value_choice, FIELD(stereo.mode), CHOICES("off", "anaglyph", "side_by_side")},
    {"eye_separation", value_double, FIELD(stereo.eye_separation), POSITIVE},
    {"convergence", value_double, FIELD(stereo.convergence), POSITIVE},
    {"lens_distortion", value_pair, FIELD(stereo.lens_distortion), ANY_NUMBER},
    {"clip_planes", value_clip_planes, .offset = FIELD(clip_planes)},
    {"exact_transparency", value_switch, .offset = FIELD(exact_transparency)},
    {"camera", value_text, FIELD(camera), .excludes = {"view"}},
    {"view", value_choice, FIELD(view), CHOICES("front", "back", "left", "right", "top", "bottom", "iso")},
    {"up", value_choice, FIELD(up), CHOICES("x", "y", "z")},
    {"lighting", value_choice, FIELD(lighting), CHOICES("scene", "studio", "both")},
    {"tonemap", value_choice, FIELD(tonemap), CHOICES("none", "neutral", "aces")},
    {"exposure", value_float, FIELD(exposure), POSITIVE},
    {"srgb", value_switch, .offset = FIELD(srgb)},
    {"pass", value_choice, FIELD(pass),
     CHOICES("color", "depth", "normal", "id", "uv", "mip", "overdraw", "cost", "wireframe", "hidden_line")},
    {"max_samples", value_integer, FIELD(max_samples), .low = 1, .high = LIMN_MAX_RAY_SAMPLES},
    {"light_samples", value_integer, FIELD(light_samples), .low = 1, .high = LIMN_MAX_LIGHT_SAMPLES},
    {"max_depth", value_integer, FIELD(max_depth), .low = 1, .high = LIMN_MAX_RAY_DEPTH},
    {"diffuse_bounces", value_integer, FIELD(diffuse_bounces), .low = 0, .high = LIMN_MAX_DIFFUSE_BOUNCES},
    {"min_weight", value_amount, FIELD(min_weight), FRACTION},
    {"occlusion_distance", value_amount, FIELD(occlusion_distance), NOT_NEGATIVE},
    {"ground", value_switch, .offset = FIELD(ground)},
    {"shadows", value_switch, .offset = FIELD(shadows)},
    {"time", value_double, FIELD(time), NOT_NEGATIVE},
    {"animation", value_text, .offset = FIELD(animation)},
};
#undef FIELD
const scene_section RENDER_SECTION = {"render", NULL, RENDER_KEYS, COUNT_OF(RENDER_KEYS)};

static void value_background(const member *from, void *field) {
    const char *word = json_string_value(from->value);
    if (word == NULL || word[0] == '#') {
        *(limn_background *)field = (limn_background){LIMN_BACKGROUND_COLOR, member_color(from, from->value)};
    } else if (strcmp(word, "transparent") == 0) {
        *(limn_background *)field = (limn_background){.type = LIMN_BACKGROUND_TRANSPARENT};
    } else {
        member_fail(from, "expected \"transparent\" or a colour: \"#rrggbb\", [r, g, b] or one number");
    }
}

typedef struct file_fields {
    const char *schema;
    const json_t *render, *textures, *materials, *groups;
    group_contents contents;
    limn_render_desc settings;
} file_fields;

#define FIELD(name) .offset = offsetof(file_fields, name)
static const scene_key FILE_KEYS[] = {
    {.name = "version", .required = ALL_TYPES},
    {"$schema", value_text, FIELD(schema)},
    {"camera", value_object, FIELD(contents.camera)},
    {"cameras", value_list, FIELD(contents.cameras)},
    {"lights", value_list, FIELD(contents.lights)},
    {"objects", value_list, FIELD(contents.objects)},
    {"overlays", value_overlays, FIELD(settings)},
    {"materials", value_dictionary, FIELD(materials)},
    {"textures", value_dictionary, FIELD(textures)},
    {"groups", value_dictionary, FIELD(groups)},
    {"background", value_background, FIELD(settings.background)},
    {"environment", value_environment, FIELD(settings.environment)},
    {"fog", value_fog, FIELD(settings.fog)},
    {"render", value_object, FIELD(render)},
};
#undef FIELD
const scene_section FILE_SECTION = {"file", NULL, FILE_KEYS, COUNT_OF(FILE_KEYS)};

uint32_t *reader_slot(scene_reader *reader, table *map, const char *name, const json_t *source) {
    uint32_t *slot = table_slot(reader->file->context, map, name, strlen(name), reader->file->error);
    if (slot == NULL) {
        json_blame(&reader->json, source, NULL);
    }
    return slot;
}

part_id reader_add_part(scene_reader *reader, const plan_part *part) {
    const part_id id = reader->json.failed ? 0 : plan_add(reader->plan, *part, reader->file->error);
    return id != 0 ? id
                   : json_blame(&reader->json, part->source,
                                part->source == reader->json.root ? "objects" : NULL);
}

// Comes before all else, since a newer file has keys that are unknown here.
static bool check_version(json_reader *json) {
    if (!json_has(json->root, "version")) {
        return json_fail(json, json->root, "version", "is missing; a scene file needs \"version\": %d",
                         VERSION);
    }
    const double version = json_get_number(json, json->root, "version", VERSION);
    if (version > VERSION) {
        return fail(json->error, LIMN_ERROR_UNSUPPORTED,
                    "version: is %g, but limn %s reads only version %d; the file needs a newer limn", version,
                    LIMN_VERSION, VERSION);
    }
    return version == VERSION
               ? !json->failed
               : json_fail(json, json->root, "version", "is %g, but must be %d", version, VERSION);
}

// Also what nothing uses is read, so that its faults show now and not on the day that it is first used.
static bool read_definitions(scene_reader *reader, const file_fields *fields) {
    bool ok = true;
    FOR_EACH_MEMBER (at, fields->textures) {
        ok = ok && texture_read(reader, json_object_iter_value(at), &(limn_map){0});
    }
    FOR_EACH_MEMBER (at, fields->materials) {
        ok = ok && material_read_named(reader, json_object_iter_key(at), json_object_iter_value(at)) != 0;
    }
    FOR_EACH_MEMBER (at, fields->groups) {
        ok = ok && group_read_named(reader, json_object_iter_key(at), json_object_iter_value(at)) != 0;
    }
    return ok;
}

static part_id read_document(scene_reader *reader, file_fields *fields) {
    json_reader *json = &reader->json;
    bool ok = check_version(json) && section_read(reader, &FILE_SECTION, json->root, fields) &&
              section_read(reader, &RENDER_SECTION, fields->render, &fields->settings);
    const limn_axis up = fields->settings.up != LIMN_AXIS_DEFAULT ? fields->settings.up : LIMN_AXIS_Y;
    reader->up = (limn_vec3){up == LIMN_AXIS_X, up == LIMN_AXIS_Y, up == LIMN_AXIS_Z};
    plan_part whole = {.source = json->root};
    ok = ok && read_definitions(reader, fields) && group_read_contents(reader, &fields->contents, &whole);
    table_free(reader->file->context, &reader->materials);
    table_free(reader->file->context, &reader->groups);
    return ok ? reader_add_part(reader, &whole) : 0;
}

static bool check_chosen_camera(scene_reader *reader, const file_fields *fields) {
    const limn_scene *scene = reader->file->scene;
    limn_suggestion nearest = {.word = fields->settings.camera};
    for (size_t i = 0; nearest.word != NULL && i < scene->nodes.count; i++) {
        const limn_node_desc *node = &scene->nodes.items[i].desc;
        if (node->camera == 0) {
            continue;
        }
        const char *own = scene->cameras.items[node->camera - 1].name;
        if (strcmp(own, nearest.word) == 0 || strcmp(node->name, nearest.word) == 0) {
            return true;
        }
        limn_suggest(&nearest, own, strlen(own));
    }
    return nearest.word == NULL ||
           json_fail(&reader->json, fields->render, "camera", "\"%.80s\" is not among the cameras%s",
                     nearest.word, json_hint_of(&nearest).text);
}

static bool check_chosen_animation(scene_reader *reader, const file_fields *fields) {
    const limn_scene *scene = reader->file->scene;
    limn_suggestion nearest = {.word = fields->settings.animation};
    bool found = nearest.word == NULL || strcmp(nearest.word, "none") == 0;
    for (size_t i = 0; !found && i < scene->animations.count; i++) {
        const char *name = scene->animations.items[i].name;
        found = strcmp(name, nearest.word) == 0;
        limn_suggest(&nearest, name, strlen(name));
    }
    return found ||
           json_fail(&reader->json, fields->render, "animation", "\"%.80s\" is not among the animations%s",
                     nearest.word, json_hint_of(&nearest).text);
}

// Reads the document of `user`, a reader that is under way, into a scene that is then dropped.
static bool rehearse(const void *user, limn_error *error) {
    const scene_reader *real = user;
    limn_scene *scene = limn_scene_create(real->file->context, error);
    if (scene == NULL) {
        return false;
    }
    model_file file = {.context = scene->context,
                       .scene = scene,
                       .desc = real->file->desc,
                       .error = error,
                       .path = real->file->path,
                       .rehearsal = real->file->rehearsal};
    file.desc.uses_file = NULL;
    scene_plan plan = {.scene = scene};
    scene_reader reader = {.file = &file, .json = {.root = real->json.root, .error = error}, .plan = &plan};
    const bool ok = read_document(&reader, &(file_fields){0}) != 0;
    plan_free(&plan);
    model_close(&file);
    limn_scene_destroy(scene);
    return ok;
}

static bool read_outermost(scene_reader reader) {
    model_file *file = reader.file;
    scene_plan plan = {.scene = file->scene};
    rehearsal state = {.run = rehearse, .user = &reader};
    reader.plan = &plan;
    file->rehearsal = &state;
    file_fields fields = {0};
    const part_id whole = read_document(&reader, &fields);
    file->rehearsal = NULL;
    const bool ok = (state.refusal.status == LIMN_OK ||
                     fail(file->error, state.refusal.status, "%s", state.refusal.message)) &&
                    whole != 0 && plan_build(&plan, whole, file->parent, &reader.json) &&
                    check_chosen_camera(&reader, &fields) && check_chosen_animation(&reader, &fields) &&
                    limn_scene_set_defaults(file->scene, &fields.settings, file->error);
    plan_free(&plan);
    return ok;
}

// A file that another places is built by that one, whose settings hold.
static bool read_placed(scene_reader reader) {
    const part_id whole = read_document(&reader, &(file_fields){0});
    reader.plan->latest_file = whole;
    return whole != 0;
}

bool scene_file_read(model_file *file) {
    scene_reader reader = {.file = file, .plan = file->plan};
    const bool ok = json_open_unique(file->context, &file->contents, &reader.json, file->error) &&
                    (file->plan != NULL ? read_placed(reader) : read_outermost(reader));
    json_close(&reader.json);
    return ok;
}
