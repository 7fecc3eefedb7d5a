// Keyframes. The file lists what holds at each time; the scene wants a channel for each property.
#include "formats/scene/reader.h"

#include <string.h>

typedef struct animation_fields {
    const char *name;
    limn_interpolation interpolation;
    const json_t *keys;
    form_fields path;
    double duration;
} animation_fields;

static const char *const INTERPOLATIONS[] = {"linear", "step", "cubic", "smooth", NULL};
static const scene_key ANIMATION_KEYS[] = {
    {"name", value_text, .offset = offsetof(animation_fields, name)},
    {"interpolation", value_choice, offsetof(animation_fields, interpolation), .choices = INTERPOLATIONS},
    {"keys", value_list, .offset = offsetof(animation_fields, keys)},
    {"path", value_points, offsetof(animation_fields, path.points), ANY_NUMBER},
    {"duration", value_double, offsetof(animation_fields, duration), POSITIVE},
    {"basis", value_choice, offsetof(animation_fields, path.basis), .choices = CURVE_BASES},
    {"degree", value_integer, offsetof(animation_fields, path.degree), .low = 1, .high = LIMN_MAX_DEGREE},
    {"point_weights", value_numbers, offsetof(animation_fields, path.weights), POSITIVE},
    {"knots", value_numbers, offsetof(animation_fields, path.knots), ANY_NUMBER},
    {"tangents", value_points, offsetof(animation_fields, path.tangents), ANY_NUMBER},
};
const scene_section ANIMATION_SECTION = {"animation", NULL, ANIMATION_KEYS, COUNT_OF(ANIMATION_KEYS)};

typedef struct keyframe_fields {
    limn_vec3 value; // of whichever property was read last
    double time;
    const json_t *slopes[2];
} keyframe_fields;

// The rows of KEYFRAME_KEYS start with these.
static const limn_property PROPERTIES[] = {LIMN_PROPERTY_TRANSLATION, LIMN_PROPERTY_ANGLES,
                                           LIMN_PROPERTY_SCALE, LIMN_PROPERTY_TARGET, LIMN_PROPERTY_WEIGHTS};

#define FIELD(name) .offset = offsetof(keyframe_fields, name)
static const scene_key KEYFRAME_KEYS[] = {
    {"position", value_vector, FIELD(value), ANY_NUMBER},
    {"rotation", value_vector, FIELD(value), ANY_NUMBER},
    {"scale", value_triple, FIELD(value), ANY_NUMBER},
    {"target", value_vector, FIELD(value), ANY_NUMBER, .excludes = {"rotation"}},
    {"weights", ANY_NUMBER},
    {"time", value_double, FIELD(time), NOT_NEGATIVE, .required = ALL_TYPES},
    {"slope_in", value_object, FIELD(slopes[0])},
    {"slope_out", value_object, FIELD(slopes[1])},
};
#undef FIELD
const scene_section KEYFRAME_SECTION = {"keyframe", NULL, KEYFRAME_KEYS, COUNT_OF(KEYFRAME_KEYS)};
static const scene_section SLOPE_SECTION = {"slope", NULL, KEYFRAME_KEYS, COUNT_OF(PROPERTIES)};

static const char *const SLOPES[] = {"slope_in", "slope_out"};

// One entry of an "animate".
typedef struct track {
    scene_reader *reader;
    const motion_rules *rules;
    const json_t *source;
    animation_fields fields;
    limn_id animation;
    const scene_channel **link; // where the next channel goes
} track;

static void check_property(const track *from, const json_t *keyframe, size_t row) {
    json_reader *json = &from->reader->json;
    const char *name = KEYFRAME_KEYS[row].name;
    const limn_property property = PROPERTIES[row];
    if (!json_has(keyframe, name)) {
        for (size_t i = 0; i < COUNT_OF(SLOPES); i++) {
            if (json_has(json_object_get(keyframe, SLOPES[i]), name)) {
                json_fail(json, keyframe, SLOPES[i], "has a \"%s\", but its key has none", name);
            }
        }
    } else if (from->rules->aimed && property != LIMN_PROPERTY_TRANSLATION &&
               property != LIMN_PROPERTY_TARGET) {
        json_fail(
            json, keyframe, name,
            "a camera or light has keys only for \"position\" and \"target\"; a group around it can turn");
    } else if (property == LIMN_PROPERTY_WEIGHTS && from->rules->morph_count == 0) {
        json_fail(json, keyframe, name, "needs a mesh with \"morph_positions\"");
    }
}

static bool check_keyframes(const track *from) {
    json_reader *json = &from->reader->json;
    double latest = 0;
    for (size_t i = 0; !json->failed && i < json_array_size(from->fields.keys); i++) {
        const json_t *keyframe = json_array_get(from->fields.keys, i);
        keyframe_fields fields = {0};
        if (section_read(from->reader, &KEYFRAME_SECTION, keyframe, &fields) && fields.time < latest) {
            json_fail(json, keyframe, "time", "is %g, but the key before it is at %g", fields.time, latest);
        }
        latest = fields.time;
        for (size_t k = 0; k < COUNT_OF(SLOPES); k++) {
            if (fields.slopes[k] != NULL && from->fields.interpolation != LIMN_INTERPOLATION_CUBIC) {
                json_fail(json, keyframe, SLOPES[k], "needs \"interpolation\": \"cubic\"");
            }
            (void)section_read(from->reader, &SLOPE_SECTION, fields.slopes[k], &fields);
        }
        for (size_t row = 0; row < COUNT_OF(PROPERTIES); row++) {
            check_property(from, keyframe, row);
        }
    }
    return !json->failed;
}

static void store_vector(const track *from, size_t row, limn_vec3 value, double *out) {
    if (from->rules->aimed) {
        value = limn_mat4_direction(&from->rules->to_parent, value);
    } else if (PROPERTIES[row] == LIMN_PROPERTY_ANGLES) {
        value = limn_vec3_scale(value, LIMN_PI / 180);
    }
    memcpy(out, (const double[]){value.x, value.y, value.z}, 3 * sizeof *out);
}

// `holder` is a keyframe or one of its slopes. Leaves `out` as it is if that does not have the property.
static void read_value(const track *from, const json_t *holder, size_t row, double *out) {
    const scene_key *key = &KEYFRAME_KEYS[row];
    const member value = {from->reader, &from->reader->json, holder, key, json_object_get(holder, key->name)};
    if (value.value != NULL && key->read == NULL) {
        member_numbers(&value, value.value, out, from->rules->morph_count);
    } else if (value.value != NULL) {
        limn_vec3 vector;
        key->read(&value, &vector);
        store_vector(from, row, vector, out);
    }
}

// Gives room for the times and then the values, all zero. NULL after a failure.
static double *add_channel(track *from, size_t row, size_t count, limn_interpolation interpolation) {
    limn_scene *scene = from->reader->file->scene;
    limn_error *error = from->reader->file->error;
    const size_t width = PROPERTIES[row] == LIMN_PROPERTY_WEIGHTS ? from->rules->morph_count : 3;
    const size_t size =
        count * (1 + width * (interpolation == LIMN_INTERPOLATION_CUBIC ? 3 : 1)) * sizeof(double);
    scene_channel *added = arena_allocate(scene->context, &scene->names, sizeof *added, error);
    double *numbers = added != NULL ? arena_allocate(scene->context, &scene->names, size, error) : NULL;
    if (numbers == NULL) {
        json_blame(&from->reader->json, from->source, NULL);
        return NULL;
    }
    *added = (scene_channel){
        {from->animation, 0, PROPERTIES[row], interpolation, (uint32_t)count, numbers, numbers + count},
        (uint32_t)width,
        NULL};
    *from->link = added;
    from->link = &added->next;
    return memset(numbers, 0, size);
}

static size_t count_keys(const track *from, size_t row) {
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(from->fields.keys); i++) {
        count += json_has(json_array_get(from->fields.keys, i), KEYFRAME_KEYS[row].name);
    }
    return count;
}

static void read_channel(track *from, size_t row) {
    const size_t count = count_keys(from, row);
    const size_t width = PROPERTIES[row] == LIMN_PROPERTY_WEIGHTS ? from->rules->morph_count : 3;
    const bool cubic = from->fields.interpolation == LIMN_INTERPOLATION_CUBIC;
    double *time = count > 0 ? add_channel(from, row, count, from->fields.interpolation) : NULL;
    double *value = time != NULL ? time + count : NULL;
    for (size_t i = 0; time != NULL && i < json_array_size(from->fields.keys); i++) {
        const json_t *keyframe = json_array_get(from->fields.keys, i);
        if (!json_has(keyframe, KEYFRAME_KEYS[row].name)) {
            continue;
        }
        *time++ = json_number_value(json_object_get(keyframe, "time"));
        const json_t *const holders[] = {json_object_get(keyframe, SLOPES[0]), keyframe,
                                         json_object_get(keyframe, SLOPES[1])};
        for (size_t k = cubic ? 0 : 1; k < (cubic ? 3U : 2U); k++) {
            read_value(from, holders[k], row, value);
            value += width;
        }
    }
}

// Many close keys along the curve, timed by the distance so far, so that the speed is even.
static void read_path(track *from) {
    enum {
        POSITION_ROW = 0,
        KEYS_PER_POINT = 120
    };
    const size_t all_steps = KEYS_PER_POINT * ((size_t)from->fields.path.points[0].count - 1);
    const size_t steps = is_rehearsed(from->reader->file) ? 1 : all_steps;
    limn_curve *curve = path_create(from->reader, from->source, &from->fields.path, all_steps + 1);
    double *times =
        curve != NULL ? add_channel(from, POSITION_ROW, steps + 1, LIMN_INTERPOLATION_LINEAR) : NULL;
    if (times != NULL) {
        limn_vec3 before = limn_curve_point(curve, 0);
        double length = 0;
        for (size_t i = 0; i <= steps; i++) {
            const limn_vec3 point = limn_curve_point(curve, (double)i / (double)steps);
            times[i] = length += limn_vec3_length(limn_vec3_sub(point, before));
            store_vector(from, POSITION_ROW, point, times + steps + 1 + 3 * i);
            before = point;
        }
        for (size_t i = 0; length > 0 && i <= steps; i++) {
            times[i] = times[i] / length * from->fields.duration;
        }
    }
    limn_curve_destroy(curve);
}

// The rows after "path" describe it, and mean nothing without it.
static bool check_keys_or_path(const track *from) {
    json_reader *json = &from->reader->json;
    if (json_has(from->source, "path")) {
        return json_require(json, from->source, "duration");
    }
    for (size_t row = COUNT_OF(ANIMATION_KEYS) - 1; strcmp(ANIMATION_KEYS[row].name, "path") != 0; row--) {
        if (json_has(from->source, ANIMATION_KEYS[row].name)) {
            return json_fail(json, from->source, ANIMATION_KEYS[row].name, "needs a \"path\"");
        }
    }
    return json_require(json, from->source, "keys");
}

// Animations of one name are one, whichever objects and files they are written in.
static bool name_animation(track *from) {
    scene_plan *plan = from->reader->plan;
    limn_error *error = from->reader->file->error;
    if (strcmp(from->fields.name, "none") == 0) {
        return json_fail(&from->reader->json, from->source, "name",
                         "\"none\" stands for no animation; choose another name");
    }
    uint32_t *known = reader_slot(from->reader, &plan->animation_names, from->fields.name, from->source);
    if (known != NULL && *known == 0) {
        const plan_animation added = {.name = scene_keep_name(plan->scene, from->fields.name, error)};
        if (added.name == NULL || !array_push(plan->scene->context, &plan->animations, added, error)) {
            return json_blame(&from->reader->json, from->source, NULL);
        }
        *known = (uint32_t)plan->animations.count;
    }
    from->animation = known != NULL ? *known : 0;
    return known != NULL;
}

static void read_track(track *from) {
    from->fields = (animation_fields){.name = "main"};
    if (!section_read(from->reader, &ANIMATION_SECTION, from->source, &from->fields) ||
        !check_keys_or_path(from) || !check_keyframes(from) || !name_animation(from)) {
        return;
    }
    const scene_channel **first = from->link;
    if (json_has(from->source, "path")) {
        read_path(from);
    }
    for (size_t row = 0; row < COUNT_OF(PROPERTIES); row++) {
        read_channel(from, row);
    }
    if (from->link == first) {
        json_fail(&from->reader->json, from->source, "keys",
                  "needs a key with something that moves, such as \"position\"");
    }
}

static bool has_channel(const scene_channel *keys, limn_id animation, limn_property property,
                        const scene_channel *end) {
    while (keys != end && (keys->desc.animation != animation || keys->desc.property != property)) {
        keys = keys->next;
    }
    return keys != end;
}

// Refuses keys that would silently lose to others, and keeps a moving camera or light facing its target.
static void complete_channels(track *from, const plan_part *part) {
    enum {
        TARGET_ROW = 3
    };
    json_reader *json = &from->reader->json;
    for (const scene_channel *keys = part->channels; !json->failed && keys != NULL; keys = keys->next) {
        from->animation = keys->desc.animation;
        const bool follows = has_channel(part->channels, from->animation, LIMN_PROPERTY_TARGET, NULL);
        if (has_channel(part->channels, from->animation, keys->desc.property, keys)) {
            json_fail(json, part->source, "animate",
                      "two entries of one name move the same thing; give them different names");
        } else if (follows && keys->desc.property == LIMN_PROPERTY_ANGLES) {
            json_fail(json, part->source, "animate", "has keys for both \"rotation\" and \"target\"");
        } else if (!follows && from->rules->target != NULL) {
            double *time = add_channel(from, TARGET_ROW, 1, LIMN_INTERPOLATION_STEP);
            if (time != NULL) {
                store_vector(from, TARGET_ROW, *from->rules->target, time + 1);
            }
        }
    }
}

bool motion_read(scene_reader *reader, const motion_rules *rules, plan_part *part) {
    json_reader *json = &reader->json;
    const json_t *given = json_object_get(part->source, "animate");
    const bool is_list = json_is_array(given);
    given = is_list ? json_get_array(json, part->source, "animate", JSON_OBJECT)
                    : json_get_object(json, part->source, "animate");
    track current = {.reader = reader, .rules = rules, .link = &part->channels};
    for (size_t i = 0; !json->failed && i < (is_list ? json_array_size(given) : given != NULL); i++) {
        current.source = is_list ? json_array_get(given, i) : given;
        read_track(&current);
    }
    complete_channels(&current, part);
    return !json->failed;
}
