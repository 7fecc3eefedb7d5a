// Keyframes. A channel names a node and a property; its sampler holds the times and values.
#include "formats/gltf/reader.h"

#include <limn/animation.h>

#include <inttypes.h>
#include <string.h>

typedef struct channel_reader {
    gltf_reader *gltf;
    const json_t *source;
    limn_channel_desc desc; // for the first of the scene nodes that it moves
    limn_id node_count;
    uint32_t values_a_key; // without the slopes of a cubic one
    gltf_accessor times, values;
} channel_reader;

// Leaves `node_count` at 0 if the channel moves nothing in the scene, or something that an extension defines.
static void find_target(channel_reader *reader) {
    static const char *const paths[] = {[LIMN_PROPERTY_TRANSLATION] = "translation",
                                        [LIMN_PROPERTY_ROTATION] = "rotation",
                                        [LIMN_PROPERTY_SCALE] = "scale",
                                        [LIMN_PROPERTY_WEIGHTS] = "weights"};
    gltf_reader *gltf = reader->gltf;
    const json_t *target = json_get_object(gltf->json, reader->source, "target");
    const char *path = json_get_string(gltf->json, target, "path", "");
    const int64_t index = gltf_get_index(gltf, target, "node", GLTF_NODES);
    for (limn_property property = 0; index >= 0 && property < COUNT_OF(paths); property++) {
        const gltf_node *node = &gltf->nodes[index];
        if (strcmp(path, paths[property]) != 0 || node->id == 0) {
            continue;
        }
        const bool morphs = property == LIMN_PROPERTY_WEIGHTS;
        reader->desc.property = property;
        reader->desc.node = morphs ? node->first_part : node->id;
        reader->node_count = morphs ? (node->target_count > 0 ? node->part_count : 0) : 1;
        reader->values_a_key = morphs ? node->target_count : 1;
    }
}

static bool open_sampler(channel_reader *reader, const json_t *samplers) {
    static const char *const interpolations[] = {[LIMN_INTERPOLATION_LINEAR] = "LINEAR",
                                                 [LIMN_INTERPOLATION_STEP] = "STEP",
                                                 [LIMN_INTERPOLATION_CUBIC] = "CUBICSPLINE",
                                                 NULL};
    static const int32_t components[] = {[LIMN_PROPERTY_TRANSLATION] = 3,
                                         [LIMN_PROPERTY_ROTATION] = 4,
                                         [LIMN_PROPERTY_SCALE] = 3,
                                         [LIMN_PROPERTY_WEIGHTS] = 1};
    json_reader *json = reader->gltf->json;
    const int64_t index = json_get_index(json, reader->source, "sampler", samplers, "samplers");
    if (!json_require(json, reader->source, "sampler") || index < 0) {
        return false;
    }
    const json_t *sampler = json_array_get(samplers, index);
    const int32_t width = components[reader->desc.property];
    reader->desc.interpolation =
        (limn_interpolation)json_get_choice(json, sampler, "interpolation", interpolations);
    return gltf_open_accessor(reader->gltf, sampler, "input", 1, 1, &reader->times) &&
           gltf_open_accessor(reader->gltf, sampler, "output", width, width, &reader->values);
}

static void read_numbers(const gltf_accessor *accessor, double *numbers) {
    for (uint32_t i = 0; i < accessor->count; i++) {
        gltf_accessor_doubles(accessor, i, numbers + (size_t)i * accessor->components);
    }
}

// A model can be drawn without one of its channels, so keys that make no sense are only a warning.
static bool add_keys(channel_reader *reader) {
    const model_file *file = reader->gltf->file;
    limn_channel_desc desc = reader->desc;
    desc.key_count = reader->times.count;
    const uint64_t expected = (uint64_t)desc.key_count * reader->values_a_key *
                              (desc.interpolation == LIMN_INTERPOLATION_CUBIC ? 3 : 1);
    if (reader->values.count != expected) {
        gltf_warn(reader->gltf, reader->source,
                  "its %u keys need %" PRIu64 " values, but have %u; left out this channel", desc.key_count,
                  expected, reader->values.count);
        return true;
    }
    const uint64_t count = desc.key_count + expected * reader->values.components;
    double *numbers = gltf_spend(reader->gltf, reader->source, count * sizeof *numbers)
                          ? memory_allocate(file->context, count, sizeof *numbers, file->error)
                          : NULL;
    if (numbers == NULL) {
        return false;
    }
    read_numbers(&reader->times, numbers);
    read_numbers(&reader->values, numbers + desc.key_count);
    desc.times = numbers;
    desc.values = numbers + desc.key_count;
    bool ok = true;
    for (limn_id i = 0; ok && i < reader->node_count; i++, desc.node++) {
        ok = (i == 0 || gltf_spend(reader->gltf, reader->source, count * sizeof *numbers)) &&
             (limn_scene_add_channel(file->scene, &desc, file->error) ||
              gltf_tolerate(reader->gltf, reader->source, "left out this channel"));
    }
    memory_free(file->context, numbers);
    return ok;
}

static bool read_animation(gltf_reader *gltf, const json_t *source) {
    json_reader *json = gltf->json;
    const json_t *channels = json_get_array(json, source, "channels", JSON_OBJECT);
    const json_t *samplers = json_get_array(json, source, "samplers", JSON_OBJECT);
    const char *name = json_get_string(json, source, "name", NULL);
    const limn_id id =
        json->failed ? 0 : limn_scene_add_animation(gltf->file->scene, name, gltf->file->error);
    bool ok = id != 0;
    for (size_t i = 0; ok && i < json_array_size(channels); i++) {
        channel_reader reader = {.gltf = gltf, .source = json_array_get(channels, i), .desc.animation = id};
        find_target(&reader);
        ok = !json->failed &&
             (reader.node_count == 0 || (open_sampler(&reader, samplers) && add_keys(&reader)));
    }
    return ok;
}

bool gltf_read_animations(gltf_reader *gltf) {
    bool ok = true;
    for (size_t i = 0; ok && i < gltf_count(gltf, GLTF_ANIMATIONS); i++) {
        ok = read_animation(gltf, gltf_item(gltf, GLTF_ANIMATIONS, (int64_t)i));
    }
    return ok;
}
