#include "peers/llvmpipe_shaders.h"

#include "support/measure.h"

#include <stdio.h>

static const char VERTEX_SHADER[] = "layout(location = 0) in vec3 position;\n"
                                    "layout(location = 1) in vec3 normal;\n"
                                    "layout(location = 2) in vec4 tangent;\n"
                                    "layout(location = 4) in vec2 uv;\n"
                                    "uniform mat4 to_clip, to_world;\n"
                                    "invariant gl_Position;\n"
                                    "out vec2 coords;\n"
                                    "centroid out vec3 place, facing;\n"
                                    "centroid out vec4 right;\n"
                                    "void main() {\n"
                                    "    gl_Position = to_clip * vec4(position, 1);\n"
                                    "    coords = uv;\n"
                                    "    place = (to_world * vec4(position, 1)).xyz;\n"
                                    "    facing = normalize(mat3(to_world) * normal);\n"
                                    "    right = vec4(normalize(mat3(to_world) * tangent.xyz), tangent.w);\n"
                                    "}\n";

// The linker drops the varyings that a program does not read.
static const char SURFACE[] =
    "in vec2 coords;\n"
    "centroid in vec3 place, facing;\n"
    "centroid in vec4 right;\n"
    "uniform sampler2D color_map, metal_map, normal_map;\n"
    "uniform sampler2DShadow shadow_map;\n"
    "uniform vec4 color;\n"
    "uniform vec2 metallic_roughness, cone;\n"
    "uniform vec3 eye, light_place, light_backwards, intensity, ambient;\n"
    "uniform mat4 to_shadow;\n"
    "out vec4 result;\n"
    "vec4 derived_tangent(vec3 n) {\n"
    "    vec2 dx = dFdx(coords), dy = dFdy(coords);\n"
    "    float side = sign(dx.x * dy.y - dy.x * dx.y);\n"
    "    vec3 per_u = (dFdx(place) * dy.y - dFdy(place) * dx.y) * side;\n"
    "    vec3 per_v = (dFdy(place) * dx.x - dFdx(place) * dy.x) * side;\n"
    "    return vec4(per_u, dot(cross(n, per_u), per_v) > 0 ? -1 : 1);\n"
    "}\n"
    "vec3 shading_normal() {\n"
    "    vec3 n = normalize(facing);\n"
    "    if (HAS_NORMAL_MAP) {\n"
    "        vec4 t = HAS_TANGENTS ? right : derived_tangent(n);\n"
    "        vec3 x = normalize(t.xyz - n * dot(t.xyz, n));\n"
    "        n = normalize(mat3(x, cross(n, x) * t.w, n) * (texture(normal_map, coords).xyz * 2 - 1));\n"
    "    }\n"
    "    return gl_FrontFacing ? n : -n;\n"
    "}\n";

// The shadow is a tent over three texels each way, from four of the sampler's own comparisons.
static const char LIGHTING[] =
    "float unshadowed() {\n"
    "    vec4 clip = to_shadow * vec4(place, 1);\n"
    "    vec3 at = clip.xyz / clip.w * 0.5 + 0.5;\n"
    "    float sum = 0;\n"
    "    for (int i = 0; i < 4; i++)\n"
    "        sum += texture(shadow_map, at + vec3(i % 2 - 0.5, i / 2 - 0.5, 0) / SHADOW_MAP_SIZE);\n"
    "    return sum / 4;\n"
    "}\n"
    "vec3 lit(vec3 base) {\n"
    "    vec2 factors = metallic_roughness * (HAS_METAL_MAP ? texture(metal_map, coords).bg : vec2(1));\n"
    "    float metal = factors.x, rough = factors.y, strength = 1 / 3.14159265;\n"
    "    vec3 n = shading_normal(), v = normalize(eye - place), l = light_backwards;\n"
    "    if (HAS_SPOT) {\n"
    "        vec3 offset = light_place - place;\n"
    "        float inverse = inversesqrt(dot(offset, offset));\n"
    "        l = offset * inverse;\n"
    "        float inside = clamp(dot(l, light_backwards) * cone.x + cone.y, 0, 1) * inverse;\n"
    "        strength *= inside * inside;\n"
    "    }\n"
    "    if (HAS_SHADOW) strength *= unshadowed();\n"
    "    vec3 h = normalize(l + v), f0 = mix(vec3(0.04), base, metal);\n"
    "    float nl = max(dot(n, l), 0), nv = abs(dot(n, v)), nh = max(dot(n, h), 0);\n"
    "    float g = 1 - max(dot(v, h), 0), schlick = g * g * g * g * g;\n"
    "    float r = max(rough, 0.03), a2 = r * r * r * r, spread = nh * nh * (a2 - 1) + 1;\n"
    "    float lobe = a2 / (spread * spread * (nv + sqrt(a2 + (1 - a2) * nv * nv)) *\n"
    "                       (nl + sqrt(a2 + (1 - a2) * nl * nl)));\n"
    "    vec3 direct = base * ((1 - metal) * 0.96 * (1 - schlick)) + mix(f0, vec3(1), schlick) * lobe;\n"
    "    float s = 1 - rough, grazing = min(s * s, exp2(-9.28 * nv)) * s + 0.0425 - 0.0275 * rough;\n"
    "    vec3 mirror = f0 * (1.04 - 0.572 * rough - 1.04 * grazing) +\n"
    "                  max(0.022 * rough - 0.04 + 1.04 * grazing, 0);\n"
    "    return direct * intensity * (nl * strength) + base * (1 - mirror) * ambient * (1 - metal);\n"
    "}\n"
    "void main() {\n"
    "    if (!SHADES) return;\n"
    "    vec4 base = HAS_COLOR_MAP ? color * texture(color_map, coords) : color;\n"
    "    result = IS_LIT ? vec4(lit(base.rgb), base.a) : base;\n"
    "}\n";

static void attach_shader(GLuint program, GLenum stage, const char *const *sources, GLsizei count) {
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, count, sources, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

shader_program shader_program_build(uint32_t features) {
    static const char *const names[] = {"SHADES",         "IS_LIT",       "HAS_COLOR_MAP", "HAS_METAL_MAP",
                                        "HAS_NORMAL_MAP", "HAS_TANGENTS", "HAS_SPOT",      "HAS_SHADOW"};
    char header[512];
    size_t length =
        snprintf(header, sizeof header, "#version 330 core\n#define SHADOW_MAP_SIZE %d\n", SHADOW_MAP_SIZE);
    for (size_t bit = 0; bit < sizeof names / sizeof *names; bit++) {
        length += snprintf(header + length, sizeof header - length, "#define %s %s\n", names[bit],
                           (features >> bit & 1) != 0 ? "true" : "false");
    }
    const GLuint name = glCreateProgram();
    attach_shader(name, GL_VERTEX_SHADER, (const char *[]){header, VERTEX_SHADER}, 2);
    attach_shader(name, GL_FRAGMENT_SHADER, (const char *[]){header, SURFACE, LIGHTING}, 3);
    glLinkProgram(name);
    GLint linked = 0;
    glGetProgramiv(name, GL_LINK_STATUS, &linked);
    require(linked != 0, "llvmpipe refused the shaders");
    glUseProgram(name);
    static const char *const samplers[] = {"color_map", "metal_map", "normal_map", "shadow_map"};
    for (texture_unit unit = COLOR_UNIT; unit <= SHADOW_UNIT; unit++) {
        glUniform1i(glGetUniformLocation(name, samplers[unit]), (GLint)unit);
    }
    return (shader_program){name, glGetUniformLocation(name, "to_clip"),
                            glGetUniformLocation(name, "to_world"), glGetUniformLocation(name, "color"),
                            glGetUniformLocation(name, "metallic_roughness")};
}
