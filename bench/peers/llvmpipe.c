#include "peers/llvmpipe.h"

#include "peers/llvmpipe_objects.h"
#include "scene/scene.h"
#include "support/measure.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct gl_matrix {
    float rows[4][4];
} gl_matrix;

// All that a draw needs is worked out beforehand, so that a frame is OpenGL's work alone.
typedef struct gl_draw {
    const limn_material *material;
    const shader_program *program;
    GLuint vertex_array, textures[SHADOW_UNIT];
    GLsizei index_count;
    gl_matrix to_world, to_clip, to_shadow;
} gl_draw;

struct llvmpipe_frame {
    const limn_scene *scene;
    GLsizei width, height;
    GLuint target, resolved, shadow_target; // the first two are the same without multisampling
    limn_vec3 eye;
    const scene_node *light;
    limn_rgb ambient;
    limn_mat4 to_clip, to_shadow;
    shader_program programs[FEATURE_SETS];
    GLuint *vertex_arrays, *textures; // by id; 0 until they are needed
    gl_draw *draws;
    size_t draw_count;
};

const char *llvmpipe_start(int32_t threads) {
    char count[16];
    (void)snprintf(count, sizeof count, "%d", threads);
    require(setenv("LP_NUM_THREADS", count, 1) == 0 && setenv("GALLIUM_DRIVER", "llvmpipe", 1) == 0,
            "no setenv");
    const int attributes[] = {OSMESA_PROFILE,
                              OSMESA_CORE_PROFILE,
                              OSMESA_CONTEXT_MAJOR_VERSION,
                              3,
                              OSMESA_CONTEXT_MINOR_VERSION,
                              3,
                              0};
    static uint8_t unused_window[4];
    OSMesaContext context = OSMesaCreateContextAttribs(attributes, NULL);
    require(context != NULL && OSMesaMakeCurrent(context, unused_window, GL_UNSIGNED_BYTE, 1, 1),
            "cannot start OSMesa");
    static char name[200];
    (void)snprintf(name, sizeof name, "%s, OpenGL %s", glGetString(GL_RENDERER), glGetString(GL_VERSION));
    require(strstr(name, "llvmpipe") != NULL, "OSMesa is not using llvmpipe");
    glEnable(GL_FRAMEBUFFER_SRGB);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);
    glFrontFace(GL_CW); // the picture is upside down
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    glPolygonOffset(3, 16);
    glClearColor(0, 0, 0, 1);
    return name;
}

static limn_vec3 column_of(const limn_mat4 *matrix, int32_t column) {
    return (limn_vec3){matrix->m[0][column], matrix->m[1][column], matrix->m[2][column]};
}

static gl_matrix to_floats(limn_mat4 matrix) {
    gl_matrix floats;
    for (int32_t i = 0; i < 16; i++) {
        floats.rows[i / 4][i % 4] = (float)matrix.m[i / 4][i % 4];
    }
    return floats;
}

// OpenGL's depth runs from -1 to 1, and its first row is the bottom one.
static limn_mat4 world_to_clip(limn_mat4 projection, limn_mat4 camera_to_world) {
    const limn_mat4 conventions = {{{1, 0, 0, 0}, {0, -1, 0, 0}, {0, 0, -2, 1}, {0, 0, 0, 1}}};
    limn_mat4 to_camera;
    require(limn_mat4_invert(camera_to_world, &to_camera), "a camera is flat");
    return limn_mat4_multiply(conventions, limn_mat4_multiply(projection, to_camera));
}

static const limn_light_desc *light_of(const llvmpipe_frame *frame, const scene_node *node) {
    require(node != NULL, "a lit scene has no light");
    return &frame->scene->lights.items[node->desc.light - 1];
}

static void find_lights(llvmpipe_frame *frame, bool shadows) {
    for (size_t i = 0; i < frame->scene->nodes.count; i++) {
        const scene_node *node = &frame->scene->nodes.items[i];
        if (node->desc.light != 0 && light_of(frame, node)->type == LIMN_LIGHT_AMBIENT) {
            frame->ambient = light_of(frame, node)->intensity;
        } else if (node->desc.light != 0) {
            frame->light = node;
        }
    }
    if (shadows && frame->light != NULL) {
        const double distance = limn_vec3_length(column_of(&frame->light->world, 3));
        frame->to_shadow = world_to_clip(
            limn_mat4_perspective(2 * light_of(frame, frame->light)->outer_angle, 1, distance / 4, 0),
            frame->light->world);
        frame->shadow_target = make_shadow_target();
    }
}

static void set_vector(GLuint program, const char *name, limn_vec3 value) {
    glUniform3f(glGetUniformLocation(program, name), (float)value.x, (float)value.y, (float)value.z);
}

static const shader_program *program_with(llvmpipe_frame *frame, uint32_t features) {
    shader_program *program = &frame->programs[features];
    if (program->name != 0) {
        return program;
    }
    *program = shader_program_build(features);
    if ((features & IS_LIT) != 0) {
        const limn_light_desc *light = light_of(frame, frame->light);
        const float cone_scale = 1 / fmaxf(cosf(light->inner_angle) - cosf(light->outer_angle), 1e-3F);
        set_vector(program->name, "eye", frame->eye);
        set_vector(program->name, "light_place", column_of(&frame->light->world, 3));
        set_vector(program->name, "light_backwards", column_of(&frame->light->world, 2));
        glUniform3fv(glGetUniformLocation(program->name, "intensity"), 1, &light->intensity.r);
        glUniform3fv(glGetUniformLocation(program->name, "ambient"), 1, &frame->ambient.r);
        glUniform2f(glGetUniformLocation(program->name, "cone"), cone_scale,
                    -cosf(light->outer_angle) * cone_scale);
        const gl_matrix to_shadow = to_floats(frame->to_shadow);
        glUniformMatrix4fv(glGetUniformLocation(program->name, "to_shadow"), 1, GL_TRUE, to_shadow.rows[0]);
    }
    return program;
}

static gl_draw prepare_draw(llvmpipe_frame *frame, const scene_node *node) {
    const limn_scene *scene = frame->scene;
    const mesh *geometry = &scene->meshes.items[node->desc.mesh - 1].geometry;
    GLuint *vertex_array = &frame->vertex_arrays[node->desc.mesh];
    *vertex_array = *vertex_array != 0 ? *vertex_array : upload_mesh(geometry);
    gl_draw draw = {
        .material = limn_scene_material(scene, node->desc.material),
        .vertex_array = *vertex_array,
        .index_count = (GLsizei)mesh_index_count(geometry),
        .to_world = to_floats(node->world),
        .to_clip = to_floats(limn_mat4_multiply(frame->to_clip, node->world)),
        .to_shadow = to_floats(limn_mat4_multiply(frame->to_shadow, node->world)),
    };
    uint32_t features = SHADES | (geometry->attributes[MESH_TANGENT] != NULL ? HAS_TANGENTS : 0);
    static const limn_map_slot slots[] = {LIMN_MAP_COLOR, LIMN_MAP_METALLIC, LIMN_MAP_NORMAL};
    for (texture_unit unit = COLOR_UNIT; unit < SHADOW_UNIT; unit++) {
        const limn_id image = draw.material->maps[slots[unit]].image;
        if (image != 0 && frame->textures[image] == 0) {
            frame->textures[image] = upload_texture(scene->images.items[image - 1].image, unit == COLOR_UNIT);
        }
        draw.textures[unit] = frame->textures[image];
        features |= image != 0 ? HAS_COLOR_MAP << unit : 0;
    }
    if (draw.material->type != LIMN_UNLIT) {
        features |= IS_LIT | (light_of(frame, frame->light)->type == LIMN_LIGHT_SPOT ? HAS_SPOT : 0) |
                    (frame->shadow_target != 0 ? HAS_SHADOW : 0);
    }
    draw.program = program_with(frame, features);
    return draw;
}

llvmpipe_frame *llvmpipe_load(const limn_scene *scene, const limn_frame_info *plan) {
    const limn_render_desc *settings = &plan->settings;
    llvmpipe_frame *frame = allocate(1, sizeof *frame);
    *frame = (llvmpipe_frame){
        .scene = scene,
        .width = settings->width,
        .height = settings->height,
        .target = make_target(settings->width, settings->height, settings->samples),
        .eye = column_of(&plan->camera_to_world, 3),
        .to_clip = world_to_clip(plan->projection, plan->camera_to_world),
        .vertex_arrays = allocate(scene->meshes.count + 1, sizeof(GLuint)),
        .textures = allocate(scene->images.count + 1, sizeof(GLuint)),
        .draws = allocate(scene->nodes.count, sizeof(gl_draw)),
    };
    frame->resolved = settings->samples > 1 ? make_target(frame->width, frame->height, 1) : frame->target;
    find_lights(frame, settings->shadows == LIMN_SWITCH_ON);
    program_with(frame, 0);
    for (size_t i = 0; i < scene->nodes.count; i++) {
        if (scene->nodes.items[i].desc.mesh != 0) {
            frame->draws[frame->draw_count++] = prepare_draw(frame, &scene->nodes.items[i]);
        }
    }
    return frame;
}

void llvmpipe_unload(llvmpipe_frame *frame) {
    for (size_t i = 0; i < FEATURE_SETS; i++) {
        glDeleteProgram(frame->programs[i].name);
    }
    delete_objects();
    free(frame->vertex_arrays);
    free(frame->textures);
    free(frame->draws);
    free(frame);
}

static void set_switch(GLenum capability, bool on) {
    on ? glEnable(capability) : glDisable(capability);
}

// Mesa passes over state that is set to what it is already.
static void submit(const gl_draw *draw, const shader_program *program, const gl_matrix *to_clip) {
    set_switch(GL_CULL_FACE, !draw->material->double_sided);
    glUniformMatrix4fv(program->to_clip, 1, GL_TRUE, to_clip->rows[0]);
    glBindVertexArray(draw->vertex_array);
    glDrawElements(GL_TRIANGLES, draw->index_count, GL_UNSIGNED_INT, NULL);
}

static void draw_depth(const llvmpipe_frame *frame, bool from_light) {
    glUseProgram(frame->programs[0].name);
    set_switch(GL_POLYGON_OFFSET_FILL, from_light);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    for (const gl_draw *draw = frame->draws; draw < frame->draws + frame->draw_count; draw++) {
        if (!material_blends(draw->material)) {
            submit(draw, &frame->programs[0], from_light ? &draw->to_shadow : &draw->to_clip);
        }
    }
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glDisable(GL_POLYGON_OFFSET_FILL);
}

static void draw_colors(const llvmpipe_frame *frame, bool writes_depth) {
    for (const gl_draw *draw = frame->draws; draw < frame->draws + frame->draw_count; draw++) {
        const limn_material *material = draw->material;
        if (draw == frame->draws || draw->program != draw[-1].program) {
            glUseProgram(draw->program->name);
        }
        for (texture_unit unit = COLOR_UNIT; unit < SHADOW_UNIT; unit++) {
            if (draw->textures[unit] != 0) {
                glActiveTexture(GL_TEXTURE0 + unit);
                glBindTexture(GL_TEXTURE_2D, draw->textures[unit]);
            }
        }
        set_switch(GL_BLEND, material_blends(material));
        glDepthMask(writes_depth && !material_blends(material));
        glUniform4fv(draw->program->color, 1, &material->color.r);
        glUniform2f(draw->program->metallic_roughness, material->metallic, material->roughness);
        glUniformMatrix4fv(draw->program->to_world, 1, GL_TRUE, draw->to_world.rows[0]);
        submit(draw, draw->program, &draw->to_clip);
    }
    glDepthMask(GL_TRUE);
    glDisable(GL_BLEND);
}

static void begin_pass(GLuint target, GLsizei width, GLsizei height) {
    glBindFramebuffer(GL_FRAMEBUFFER, target);
    glViewport(0, 0, width, height);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

void llvmpipe_draw(const llvmpipe_frame *frame, bool depth_first) {
    if (frame->shadow_target != 0) {
        begin_pass(frame->shadow_target, SHADOW_MAP_SIZE, SHADOW_MAP_SIZE);
        draw_depth(frame, true);
    }
    begin_pass(frame->target, frame->width, frame->height);
    if (depth_first) {
        draw_depth(frame, false);
    }
    draw_colors(frame, !depth_first);
    if (frame->resolved != frame->target) {
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, frame->resolved);
        glBlitFramebuffer(0, 0, frame->width, frame->height, 0, 0, frame->width, frame->height,
                          GL_COLOR_BUFFER_BIT, GL_NEAREST);
    }
    glFinish();
}

void llvmpipe_read(const llvmpipe_frame *frame, limn_image *image) {
    glBindFramebuffer(GL_FRAMEBUFFER, frame->resolved);
    glReadPixels(0, 0, frame->width, frame->height, GL_RGBA, GL_UNSIGNED_BYTE,
                 limn_image_describe(image)->pixels);
    require(glGetError() == GL_NO_ERROR, "OpenGL reported an error");
}
