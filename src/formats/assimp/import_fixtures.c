// Cameras and lights.
#include "formats/assimp/import.h"

#ifdef ASSIMP_LIBRARY

#include "base/numbers.h"

#include <math.h>

enum {
    ROOT_NODE = 1
};

static const double DEGREE = LIMN_PI / 180;
// What Assimp gives for a Collada camera with only a vertical angle: its default, turned into radians twice.
static const double UNKNOWN_FOV = LIMN_PI / 4 * LIMN_PI / 180;
// A 3DS camera's angle of view in degrees, times its focal length.
static const double FOV_BY_LENS = 2400;

// A camera or light belongs to the node of its name, and has a place and direction of its own within that.
// But in 3DS those are already the world's, where Z is up.
static void send_mount(const importer *model, const char *name, struct aiVector3D position, limn_vec3 forward,
                       struct aiVector3D up) {
    const limn_id holder = model->is_3ds ? 0 : import_find_node(model, name);
    const limn_vec3 eye = import_vector(position);
    node_record node = {holder != 0 ? holder : ROOT_NODE, .transform = limn_mat4_translation(eye)};
    if (limn_vec3_length(forward) > 0) {
        node.transform = limn_mat4_aim(eye, limn_vec3_add(eye, forward),
                                       model->is_3ds ? (limn_vec3){0, 0, 1} : import_vector(up));
    }
    import_send_node(node, name);
}

// Assimp's header speaks of half the angle, but its importers give the whole. That of 3DS gives the focal
// length instead, as if it were degrees.
static double horizontal_fov(const importer *model, const struct aiCamera *source) {
    return model->is_3ds ? FOV_BY_LENS / (source->mHorizontalFOV / DEGREE) * DEGREE : source->mHorizontalFOV;
}

// The root node scales the file's unit of length, but no node scales a camera.
static double unit_of_length(const importer *model) {
    const limn_mat4 root = import_matrix(&model->scene->mRootNode->mTransformation);
    return limn_vec3_length(limn_mat4_direction(&root, (limn_vec3){1, 0, 0}));
}

// Assimp's default direction is +Z. The importers that leave it so (ASE, LWS, OpenGEX) mean -Z, and that of
// 3DS has lost the direction of a camera that moves.
static void send_camera(const importer *model, const struct aiCamera *source) {
    const limn_vec3 forward = import_vector(source->mLookAt);
    const bool is_aimed = forward.x != 0 || forward.y != 0 || forward.z != 1;
    if (!is_aimed && model->is_3ds) {
        return;
    }
    const double aspect = source->mAspect > 0 ? source->mAspect : 4.0 / 3;
    limn_camera_desc camera = {.aspect = aspect, .near = source->mClipPlaneNear * unit_of_length(model)};
    if (source->mOrthographicWidth > 0) {
        camera.projection = LIMN_ORTHOGRAPHIC;
        camera.height = 2 * source->mOrthographicWidth / aspect * unit_of_length(model);
    } else if (fabs(source->mHorizontalFOV - UNKNOWN_FOV) > 1e-6) {
        camera.fov = 2 * limn_scalar_atan2(limn_scalar_tan(horizontal_fov(model, source) / 2), aspect);
    }
    child_begin(RECORD_CAMERA);
    child_send(&camera, 1, sizeof camera);
    send_mount(model, source->mName.data, source->mPosition, is_aimed ? forward : (limn_vec3){0, 0, -1},
               source->mUp);
}

// Formats and exporters agree on no unit for light. So none fades, and none is brighter than white.
static void send_light(const importer *model, const struct aiLight *source) {
    const bool is_ambient = source->mType == aiLightSource_AMBIENT;
    const struct aiColor3D *ambient = &source->mColorAmbient;
    const struct aiColor3D color =
        is_ambient && ambient->r + ambient->g + ambient->b > 0 ? *ambient : source->mColorDiffuse;
    const float scale = (is_ambient ? 1 : (float)LIMN_PI) / MAX(MAX(color.r, color.g), MAX(color.b, 1));
    limn_light_desc light = {is_ambient ? LIMN_LIGHT_AMBIENT : LIMN_LIGHT_POINT,
                             {color.r * scale, color.g * scale, color.b * scale},
                             .no_falloff = true};
    if (source->mType == aiLightSource_DIRECTIONAL) {
        light.type = LIMN_LIGHT_DIRECTIONAL;
    } else if (source->mType == aiLightSource_SPOT) {
        light.type = LIMN_LIGHT_SPOT;
        light.outer_angle = CLAMP(source->mAngleOuterCone / 2, 0, (float)LIMN_PI);
        light.inner_angle = CLAMP(source->mAngleInnerCone / 2, 0, light.outer_angle);
    }
    child_begin(RECORD_LIGHT);
    child_send(&light, 1, sizeof light);
    send_mount(model, source->mName.data, source->mPosition, import_vector(source->mDirection), source->mUp);
}

void import_cameras_and_lights(const importer *model) {
    for (uint32_t i = 0; i < model->scene->mNumCameras; i++) {
        send_camera(model, model->scene->mCameras[i]);
    }
    for (uint32_t i = 0; i < model->scene->mNumLights; i++) {
        send_light(model, model->scene->mLights[i]);
    }
}

#endif
