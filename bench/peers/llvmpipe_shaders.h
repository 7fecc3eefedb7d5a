// limn's shading in GLSL. Each material gets a program with just the parts that it uses.
#ifndef PEERS_LLVMPIPE_SHADERS_H
#define PEERS_LLVMPIPE_SHADERS_H

#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>

#include <stdint.h>

typedef enum shader_feature {
    SHADES = 1 << 0, // without it, a program gives depth alone
    IS_LIT = 1 << 1,
    HAS_COLOR_MAP = 1 << 2,
    HAS_METAL_MAP = 1 << 3,
    HAS_NORMAL_MAP = 1 << 4,
    HAS_TANGENTS = 1 << 5,
    HAS_SPOT = 1 << 6,
    HAS_SHADOW = 1 << 7,
    FEATURE_SETS = 1 << 8,
} shader_feature;

typedef enum texture_unit {
    COLOR_UNIT,
    METAL_UNIT,
    NORMAL_UNIT,
    SHADOW_UNIT,
} texture_unit;

enum {
    SHADOW_MAP_SIZE = 2048
};

typedef struct shader_program {
    GLuint name;
    GLint to_clip, to_world, color, metallic_roughness; // the uniforms that change within a frame
} shader_program;

// Leaves the program in use. Vertex attributes are numbered as mesh_attribute has them.
shader_program shader_program_build(uint32_t features);

#endif
