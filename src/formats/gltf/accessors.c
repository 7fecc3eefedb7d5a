// Typed arrays. All bounds are checked on opening, so that reading an element cannot fail.
#include "formats/gltf/reader.h"

#include "base/numbers.h"

#include <inttypes.h>
#include <string.h>

static size_t component_size(gltf_component component) {
    return component >= GLTF_UINT32 ? 4 : (component >= GLTF_INT16 ? 2 : 1);
}

bool gltf_component_is_unsigned(gltf_component component) {
    return component == GLTF_UINT8 || component == GLTF_UINT16 || component == GLTF_UINT32;
}

static uint32_t component_bits(const uint8_t *data, gltf_component component) {
    const size_t size = component_size(component);
    return size == 4 ? little_endian_32(data) : (size == 2 ? little_endian_16(data) : data[0]);
}

static float component_value(const uint8_t *data, gltf_component component, bool normalized) {
    const uint32_t bits = component_bits(data, component);
    float value = 0;
    if (component == GLTF_FLOAT) {
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    const int64_t range = INT64_C(1) << (8 * component_size(component));
    const int64_t largest = (gltf_component_is_unsigned(component) ? range : range / 2) - 1;
    value = (float)(bits > largest ? bits - range : bits);
    return normalized ? MAX(value / (float)largest, -1.0F) : value;
}

static uint32_t sparse_index(const gltf_accessor *accessor, uint32_t i) {
    const gltf_array *indices = &accessor->sparse_indices;
    return component_bits(indices->data + i * indices->stride, indices->component);
}

static const uint8_t *element_address(const gltf_accessor *accessor, uint32_t element) {
    static const uint8_t zeros[16 * sizeof(float)] = {0};
    for (uint32_t low = 0, high = accessor->sparse_count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        const uint32_t replaced = sparse_index(accessor, middle);
        if (replaced == element) {
            return accessor->sparse_values.data + middle * accessor->sparse_values.stride;
        }
        low = replaced < element ? middle + 1 : low;
        high = replaced < element ? high : middle;
    }
    return accessor->values.data != NULL ? accessor->values.data + element * accessor->values.stride : zeros;
}

void gltf_accessor_floats(const gltf_accessor *accessor, uint32_t element, float *out) {
    const uint8_t *data = element_address(accessor, element);
    const gltf_component component = accessor->values.component;
    for (int32_t i = 0; i < accessor->components; i++) {
        out[i] = component_value(data + i * component_size(component), component, accessor->normalized);
    }
}

void gltf_accessor_doubles(const gltf_accessor *accessor, uint32_t element, double *out) {
    float stored[16];
    gltf_accessor_floats(accessor, element, stored);
    for (int32_t i = 0; i < accessor->components; i++) {
        out[i] = stored[i];
    }
}

uint32_t gltf_accessor_integer(const gltf_accessor *accessor, uint32_t element) {
    return component_bits(element_address(accessor, element), accessor->values.component);
}

static gltf_component get_component(json_reader *json, const json_t *object) {
    const uint64_t code = json_get_size(json, object, "componentType", GLTF_FLOAT);
    if (json_require(json, object, "componentType") &&
        (code < GLTF_INT8 || code > GLTF_FLOAT || code == GLTF_UINT32 - 1)) {
        json_fail(json, object, "componentType", "%" PRIu64 " is not a component type", code);
        return GLTF_FLOAT;
    }
    return (gltf_component)code;
}

// Points `array`, whose component is set, at `count` elements in the buffer view that `object` refers to.
static bool open_array(gltf_reader *gltf, const json_t *object, uint32_t count, int32_t components,
                       gltf_array *array) {
    json_reader *json = gltf->json;
    const json_t *view = gltf_get_item(gltf, object, "bufferView", GLTF_BUFFER_VIEWS);
    const uint64_t size = components * component_size(array->component);
    const uint64_t offset = json_get_size(json, object, "byteOffset", 0);
    const uint64_t stride = json_get_size(json, view, "byteStride", 0);
    bytes contents;
    if (!gltf_read_view(gltf, object, &contents)) {
        return false;
    }
    if (stride != 0 && (stride < size || stride > UINT16_MAX)) {
        return json_fail(json, view, "byteStride", "%" PRIu64 " does not suit elements of %" PRIu64 " bytes",
                         stride, size);
    }
    array->stride = stride != 0 ? stride : size;
    // The last element need not fill its stride.
    const uint64_t end = offset + (count > 0 ? (uint64_t)(count - 1) * array->stride + size : 0);
    if (end > contents.size) {
        return json_fail(json, object, NULL,
                         "its %u elements end at byte %" PRIu64 ", but its buffer view has only %zu", count,
                         end, contents.size);
    }
    array->data = contents.data + offset;
    return true;
}

static uint32_t get_count(json_reader *json, const json_t *object, uint32_t most) {
    const uint64_t count = json_get_size(json, object, "count", 0);
    if (json_require(json, object, "count") && count > most) {
        json_fail(json, object, "count", "is %" PRIu64 ", but can be at most %u", count, most);
        return 0;
    }
    return (uint32_t)count;
}

static bool open_sparse(gltf_reader *gltf, const json_t *sparse, gltf_accessor *accessor) {
    json_reader *json = gltf->json;
    const json_t *indices = json_get_object(json, sparse, "indices");
    const json_t *values = json_get_object(json, sparse, "values");
    if (!json_require(json, sparse, "indices") || !json_require(json, sparse, "values")) {
        return false;
    }
    const uint32_t count = get_count(json, sparse, accessor->count);
    accessor->sparse_indices.component = get_component(json, indices);
    accessor->sparse_values.component = accessor->values.component;
    if (!gltf_component_is_unsigned(accessor->sparse_indices.component)) {
        return json_fail(json, indices, "componentType", "indices must be unsigned integers");
    }
    if (!open_array(gltf, indices, count, 1, &accessor->sparse_indices) ||
        !open_array(gltf, values, count, accessor->components, &accessor->sparse_values)) {
        return false;
    }
    // The check is repeated for each primitive that uses the accessor, so it counts towards the limit too.
    if (!gltf_spend(gltf, sparse, count)) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t index = sparse_index(accessor, i);
        if (index >= accessor->count || (i > 0 && index <= sparse_index(accessor, i - 1))) {
            return json_fail(json, indices, NULL, "item %u is %u, but they must rise and stay under %u", i,
                             index, accessor->count);
        }
    }
    accessor->sparse_count = count;
    return true;
}

bool gltf_open_accessor(gltf_reader *gltf, const json_t *object, const char *key, int32_t fewest,
                        int32_t most, gltf_accessor *accessor) {
    static const char *const types[] = {"SCALAR", "VEC2", "VEC3", "VEC4", "MAT2", "MAT3", "MAT4", NULL};
    // Nothing in glTF takes a MAT2 or MAT3, whose columns would be padded.
    static const int32_t components[] = {1, 2, 3, 4, 0, 0, 16};
    json_reader *json = gltf->json;
    const json_t *source = gltf_get_item(gltf, object, key, GLTF_ACCESSORS);
    if (!json_require(json, object, key) || !json_require(json, source, "type")) {
        return false;
    }
    const int32_t type = json_get_choice(json, source, "type", types);
    *accessor = (gltf_accessor){.components = components[type]};
    accessor->count = get_count(json, source, INT32_MAX);
    accessor->normalized = json_get_bool(json, source, "normalized", false);
    accessor->values.component = get_component(json, source);
    const json_t *sparse = json_get_object(json, source, "sparse");
    if (accessor->components < fewest || accessor->components > most) {
        return json_fail(json, object, key, "cannot use an accessor of type %s", types[type]);
    }
    return !json->failed &&
           (!json_has(source, "bufferView") ||
            open_array(gltf, source, accessor->count, accessor->components, &accessor->values)) &&
           (sparse == NULL || open_sparse(gltf, sparse, accessor));
}
