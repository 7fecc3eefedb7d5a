// The environment and the fog.
#include "formats/scene/reader.h"

#include "scene/scene.h"

enum {
    IMAGE,
    SKY,
    FACES,
};

#define FIELD(name) .offset = offsetof(limn_environment, name)
static const scene_key ENVIRONMENT_KEYS[] = {
    {.name = "type"},
    {"file", value_image, FIELD(images[0]), .types = TYPE(IMAGE), .required = TYPE(IMAGE)},
    {"right", value_image, FIELD(images[0]), .types = TYPE(FACES), .required = TYPE(FACES)},
    {"left", value_image, FIELD(images[1]), .types = TYPE(FACES), .required = TYPE(FACES)},
    {"top", value_image, FIELD(images[2]), .types = TYPE(FACES), .required = TYPE(FACES)},
    {"bottom", value_image, FIELD(images[3]), .types = TYPE(FACES), .required = TYPE(FACES)},
    {"front", value_image, FIELD(images[4]), .types = TYPE(FACES), .required = TYPE(FACES)},
    {"back", value_image, FIELD(images[5]), .types = TYPE(FACES), .required = TYPE(FACES)},
    {"zenith", value_color, FIELD(zenith), .types = TYPE(SKY)},
    {"horizon", value_color, FIELD(horizon), .types = TYPE(SKY)},
    {"ground", value_color, FIELD(ground), .types = TYPE(SKY)},
    {"sun", value_direction, FIELD(sun), ANY_NUMBER, .types = TYPE(SKY)},
    {"sun_color", value_color, FIELD(sun_color), .types = TYPE(SKY)},
    {"intensity", value_float, FIELD(intensity), POSITIVE},
    {"rotation", value_degrees, FIELD(rotation), ANY_NUMBER},
    {"refract", value_bool, FIELD(refract)},
};
#undef FIELD
const scene_section ENVIRONMENT_SECTION = {"environment",
                                           (const char *const[]){"image", "sky", "faces", NULL},
                                           ENVIRONMENT_KEYS, COUNT_OF(ENVIRONMENT_KEYS)};

void value_environment(const member *from, void *field) {
    const model_file *file = from->reader->file;
    const json_t *source = NULL;
    value_object(from, (void *)&source);
    limn_environment *desc = field;
    *desc = (limn_environment){.zenith = {0.12F, 0.3F, 0.75F},
                               .horizon = {0.75F, 0.82F, 0.9F},
                               .ground = {0.2F, 0.18F, 0.16F},
                               .sun_color = {1, 0.9F, 0.7F}};
    if (section_read(from->reader, &ENVIRONMENT_SECTION, source, desc)) {
        desc->type = desc->images[0] != 0 ? LIMN_ENVIRONMENT_IMAGE : LIMN_ENVIRONMENT_SKY;
        if (!environment_check(file->scene, desc, file->error)) {
            member_blame(from);
        }
    }
}

enum {
    EXPONENTIAL,
    SQUARED,
    LINEAR,
};

#define FIELD(name) .offset = offsetof(limn_fog, name)
static const scene_key FOG_KEYS[] = {
    {.name = "type"},
    {"color", value_color, FIELD(color)},
    {"density", value_float, FIELD(density), NOT_NEGATIVE, .types = TYPE(EXPONENTIAL) | TYPE(SQUARED),
     .required = TYPE(EXPONENTIAL) | TYPE(SQUARED)},
    {"start", value_float, FIELD(start), NOT_NEGATIVE, .types = TYPE(LINEAR)},
    {"end", value_float, FIELD(end), POSITIVE, .types = TYPE(LINEAR), .required = TYPE(LINEAR)},
};
#undef FIELD
const scene_section FOG_SECTION = {"fog", (const char *const[]){"exponential", "squared", "linear", NULL},
                                   FOG_KEYS, COUNT_OF(FOG_KEYS)};

void value_fog(const member *from, void *field) {
    static const limn_fog_type types[] = {LIMN_FOG_EXPONENTIAL, LIMN_FOG_SQUARED, LIMN_FOG_LINEAR};
    const json_t *source = NULL;
    value_object(from, (void *)&source);
    limn_fog *fog = field;
    fog->color = (limn_rgb){0.75F, 0.82F, 0.9F};
    if (section_read(from->reader, &FOG_SECTION, source, fog)) {
        fog->type = types[section_type_of(from->reader, &FOG_SECTION, source)];
        if (!fog_check(fog, from->reader->file->error)) {
            member_blame(from);
        }
    }
}
