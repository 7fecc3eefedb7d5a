// Cameras and lights. One with impossible values is left out, since the rest can be drawn without it.
#include "formats/gltf/reader.h"

#include "base/numbers.h"

#include <math.h>

static limn_camera_desc read_camera(json_reader *json, const json_t *source) {
    static const char *const types[] = {"perspective", "orthographic", NULL};
    limn_camera_desc camera = {.projection = (limn_projection)json_get_choice(json, source, "type", types)};
    const json_t *lens = json_get_object(json, source, types[camera.projection]);
    (void)json_require(json, source, types[camera.projection]);
    camera.name = json_get_string(json, source, "name", NULL);
    camera.near = json_get_number(json, lens, "znear", 0);
    camera.far = json_get_number(json, lens, "zfar", 0);
    if (camera.projection == LIMN_PERSPECTIVE) {
        camera.fov = json_get_number(json, lens, "yfov", 0);
        camera.aspect = json_get_number(json, lens, "aspectRatio", 0);
    } else {
        const double width = 2 * fabs(json_get_number(json, lens, "xmag", 0));
        camera.height = 2 * fabs(json_get_number(json, lens, "ymag", 0));
        camera.aspect = camera.height > 0 ? width / camera.height : 0;
    }
    return camera;
}

static limn_light_desc read_light(gltf_reader *gltf, const json_t *source) {
    static const char *const types[] = {"point", "directional", "spot", NULL};
    json_reader *json = gltf->json;
    (void)json_require(json, source, "type");
    limn_light_desc light = {.type = (limn_light_type)json_get_choice(json, source, "type", types)};
    const json_t *cone = json_get_object(json, source, "spot");
    light.intensity = gltf_get_rgb(gltf, source, "color", 1, json_get_number(json, source, "intensity", 1));
    light.range = (float)json_get_number(json, source, "range", 0);
    light.outer_angle = (float)json_get_number(json, cone, "outerConeAngle", LIMN_PI / 4);
    light.inner_angle = (float)json_get_number(json, cone, "innerConeAngle", 0);
    light.inner_angle = MIN(light.inner_angle, light.outer_angle);
    return light;
}

bool gltf_read_fixtures(gltf_reader *gltf, const json_t *node, limn_node_desc *desc) {
    const model_file *file = gltf->file;
    const json_t *camera = gltf_get_item(gltf, node, "camera", GLTF_CAMERAS);
    const json_t *light =
        gltf_get_item(gltf, gltf_get_extension(gltf, node, "KHR_lights_punctual"), "light", GLTF_LIGHTS);
    const limn_camera_desc camera_desc =
        camera != NULL ? read_camera(gltf->json, camera) : (limn_camera_desc){0};
    const limn_light_desc light_desc = light != NULL ? read_light(gltf, light) : (limn_light_desc){0};
    if (gltf->json->failed) {
        return false;
    }
    if (camera != NULL) {
        desc->camera = limn_scene_add_camera(file->scene, &camera_desc, file->error);
        if (desc->camera == 0 && !gltf_tolerate(gltf, camera, "left out this camera")) {
            return false;
        }
    }
    if (light != NULL) {
        desc->light = limn_scene_add_light(file->scene, &light_desc, file->error);
        return desc->light != 0 || gltf_tolerate(gltf, light, "left out this light");
    }
    return true;
}
