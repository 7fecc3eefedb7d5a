// Cameras and lights, which are placed by where they are and what they look at.
#include "formats/scene/reader.h"

#include <math.h>

typedef struct aim {
    limn_vec3 position, target, up;
} aim;

static double aim_distance(const aim *pose) {
    return limn_vec3_length(limn_vec3_sub(pose->target, pose->position));
}

static bool aim_check(json_reader *json, const json_t *source, const aim *pose) {
    return aim_distance(pose) > 0 ||
           json_fail(json, source, "position", "is the same as the target, so there is no direction");
}

// Straight up or down, where `up` says nothing, the picture's right is +X as on a map; +Y if X is up.
static limn_mat4 aim_transform(const aim *pose) {
    const limn_vec3 forwards = limn_vec3_normalize(limn_vec3_sub(pose->target, pose->position));
    limn_vec3 up = pose->up;
    if (limn_vec3_length(limn_vec3_cross(forwards, up)) < 1e-9) {
        const bool along_x = fabs(forwards.x) > 0.9;
        up = limn_vec3_cross((limn_vec3){!along_x, along_x, 0}, forwards);
    }
    return limn_mat4_aim(pose->position, pose->target, up);
}

// A node that follows a target keeps its parent's +Y up, so any other up takes a parent that is turned so.
static part_id add_aimed(scene_reader *reader, plan_part part, const aim *pose, const limn_vec3 *target) {
    const limn_vec3 up = pose->up;
    const bool is_upright = up.x == 0 && up.y > 0 && up.z == 0;
    const limn_vec3 across =
        limn_vec3_cross(fabs(up.x) > 0.9 ? (limn_vec3){0, 1, 0} : (limn_vec3){1, 0, 0}, up);
    plan_part frame = {.source = part.source,
                       .node.transform = limn_mat4_aim((limn_vec3){0}, limn_vec3_scale(across, -1), up)};
    motion_rules rules = {.aimed = true, .target = target};
    (void)limn_mat4_invert(frame.node.transform, &rules.to_parent);
    if (!motion_read(reader, &rules, &part)) {
        return 0;
    }
    if (part.channels == NULL || is_upright) {
        return reader_add_part(reader, &part);
    }
    part.node.transform = limn_mat4_multiply(rules.to_parent, part.node.transform);
    return part_wrap(reader, &frame, &part) ? reader_add_part(reader, &frame) : 0;
}

typedef struct camera_fields {
    aim pose;
    limn_camera_desc desc;
} camera_fields;

#define FIELD(name) .offset = offsetof(camera_fields, name)
static const scene_key CAMERA_KEYS[] = {
    {.name = "type"},
    {"name", value_text, FIELD(desc.name)},
    {"position", value_vector, FIELD(pose.position), ANY_NUMBER, .required = ALL_TYPES},
    {"target", value_vector, FIELD(pose.target), ANY_NUMBER},
    {"up", value_direction, FIELD(pose.up), ANY_NUMBER},
    {"fov", value_degrees, FIELD(desc.fov), TYPE(LIMN_PERSPECTIVE), .low = FLT_MIN, .high = 179},
    {"height", value_double, FIELD(desc.height), TYPE(LIMN_ORTHOGRAPHIC), POSITIVE},
    {"aspect", value_double, FIELD(desc.aspect), POSITIVE},
    {"near", value_double, FIELD(desc.near), POSITIVE},
    {"far", value_double, FIELD(desc.far), POSITIVE},
    {"aperture", value_double, FIELD(desc.aperture), NOT_NEGATIVE},
    {"focus_distance", value_double, FIELD(desc.focus_distance), POSITIVE},
    {.name = "animate"},
};
#undef FIELD
static const char *const CAMERA_TYPES[] = {"perspective", "orthographic", NULL};
const scene_section CAMERA_SECTION = {"camera", CAMERA_TYPES, CAMERA_KEYS, COUNT_OF(CAMERA_KEYS)};

part_id camera_read(scene_reader *reader, const json_t *source) {
    camera_fields fields = {.pose.up = reader->up, .desc.fov = 40.0 / 180 * LIMN_PI};
    limn_camera_desc *desc = &fields.desc;
    desc->projection = (limn_projection)section_type_of(reader, &CAMERA_SECTION, source);
    if (!section_read(reader, &CAMERA_SECTION, source, &fields) ||
        !aim_check(&reader->json, source, &fields.pose)) {
        return 0;
    }
    const double distance = aim_distance(&fields.pose);
    desc->focus_distance = desc->focus_distance > 0 ? desc->focus_distance : distance;
    if (desc->projection == LIMN_ORTHOGRAPHIC && desc->height == 0) {
        desc->height = 2 * distance * limn_scalar_tan(desc->fov / 2);
    }
    const limn_node_desc node = {.name = desc->name,
                                 .transform = aim_transform(&fields.pose),
                                 .camera =
                                     limn_scene_add_camera(reader->file->scene, desc, reader->file->error)};
    return node.camera != 0 ? add_aimed(reader, (plan_part){.source = source, .node = node}, &fields.pose,
                                        &fields.pose.target)
                            : json_blame(&reader->json, source, NULL);
}

typedef struct light_fields {
    const char *name;
    aim pose;
    limn_vec3 direction;
    limn_rgb color;
    double intensity, intensity_at;
    double inner_angle, outer_angle, angular_radius;
    double size[2];
    limn_light_desc desc;
} light_fields;

#define FIELD(name) .offset = offsetof(light_fields, name)
#define SPOT TYPE(LIMN_LIGHT_SPOT)
#define AREA TYPE(LIMN_LIGHT_AREA)
#define SUN TYPE(LIMN_LIGHT_DIRECTIONAL)
#define BULBS (TYPE(LIMN_LIGHT_POINT) | SPOT)
#define LAMPS (BULBS | AREA)
static const scene_key LIGHT_KEYS[] = {
    {.name = "type"},
    {"name", value_text, FIELD(name)},
    {"color", value_color, FIELD(color)},
    {"intensity", value_double, FIELD(intensity), NOT_NEGATIVE},
    {"position", value_vector, FIELD(pose.position), LAMPS | SUN, ANY_NUMBER, .required = LAMPS},
    {"target", value_vector, FIELD(pose.target), LAMPS | SUN, ANY_NUMBER},
    {"direction", value_direction, FIELD(direction), SUN, ANY_NUMBER, .excludes = {"position", "target"}},
    {"shadows", value_negated, FIELD(desc.no_shadows), LAMPS | SUN},
    {"intensity_at", value_double, FIELD(intensity_at), LAMPS, POSITIVE},
    {"falloff", value_negated, FIELD(desc.no_falloff), LAMPS},
    {"range", value_float, FIELD(desc.range), LAMPS, POSITIVE},
    {"radius", value_float, FIELD(desc.radius), BULBS, NOT_NEGATIVE},
    {"angular_radius", value_degrees, FIELD(angular_radius), SUN, .high = 45},
    {"outer_angle", value_degrees, FIELD(outer_angle), SPOT, .low = FLT_MIN, .high = 180},
    {"inner_angle", value_degrees, FIELD(inner_angle), SPOT, .high = 180},
    {"size", value_pair, FIELD(size), AREA, POSITIVE},
    {"up", value_direction, FIELD(pose.up), AREA, ANY_NUMBER},
    {"animate", .types = LAMPS | SUN, .excludes = {"direction"}},
};
#undef FIELD
static const char *const LIGHT_TYPES[] = {"point", "directional", "spot", "area", "ambient", NULL};
const scene_section LIGHT_SECTION = {"light", LIGHT_TYPES, LIGHT_KEYS, COUNT_OF(LIGHT_KEYS)};

// The file gives the value of a white matt surface that faces the light at its target, which needs no
// knowledge of units and holds at any scale.
static limn_rgb light_intensity(const light_fields *fields) {
    const limn_light_type type = fields->desc.type;
    double strength = fields->intensity * (type == LIMN_LIGHT_AMBIENT ? 1 : LIMN_PI);
    const double distance = fields->intensity_at > 0 ? fields->intensity_at : aim_distance(&fields->pose);
    if ((TYPE(type) & LAMPS) != 0 && !fields->desc.no_falloff && distance > 0) {
        strength *= distance * distance;
    }
    const limn_rgb color = fields->color;
    return (limn_rgb){(float)(color.r * strength), (float)(color.g * strength), (float)(color.b * strength)};
}

part_id light_read(scene_reader *reader, const json_t *source) {
    json_reader *json = &reader->json;
    const limn_light_type type = (limn_light_type)section_type_of(reader, &LIGHT_SECTION, source);
    light_fields fields = {.pose.up = reader->up,
                           .direction = limn_vec3_scale(reader->up, -1),
                           .color = {1, 1, 1},
                           .intensity = type == LIMN_LIGHT_AMBIENT ? 0.2 : 1,
                           .outer_angle = LIMN_PI / 4,
                           .size = {1, 1},
                           .desc.type = type};
    if (!section_read(reader, &LIGHT_SECTION, source, &fields)) {
        return 0;
    }
    const limn_vec3 target = fields.pose.target;
    if (type == LIMN_LIGHT_DIRECTIONAL && !json_has(source, "position") && !json_has(source, "target")) {
        fields.pose.target = fields.direction;
    }
    if ((TYPE(type) & (SPOT | AREA | SUN)) != 0 && !aim_check(json, source, &fields.pose)) {
        return 0;
    }
    limn_light_desc *desc = &fields.desc;
    desc->intensity = light_intensity(&fields);
    desc->outer_angle = (float)fields.outer_angle;
    desc->inner_angle =
        (float)(json_has(source, "inner_angle") ? fields.inner_angle : 0.75 * fields.outer_angle);
    desc->radius = type == LIMN_LIGHT_DIRECTIONAL ? (float)fields.angular_radius : desc->radius;
    desc->width = (float)fields.size[0];
    desc->height = (float)fields.size[1];
    const limn_node_desc node = {.name = fields.name,
                                 .transform = aim_transform(&fields.pose),
                                 .light =
                                     limn_scene_add_light(reader->file->scene, desc, reader->file->error)};
    return node.light != 0 ? add_aimed(reader, (plan_part){.source = source, .node = node}, &fields.pose,
                                       type != LIMN_LIGHT_POINT ? &target : NULL)
                           : json_blame(json, source, NULL);
}
