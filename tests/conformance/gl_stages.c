// The stages before rasterization against llvmpipe, mostly by transform feedback.
#include "conformance/twins.h"

enum {
    VERTICES = 40,
    INDICES = 90,
    CAPACITY = 1 << 15,
};

typedef struct random_input {
    twin_vertex vertices[VERTICES];
    uint32_t wide_indices[INDICES];
    uint16_t narrow_indices[INDICES];
    float shifts[5][2];
} random_input;

static limn_draw_desc random_draw(uint64_t *random, limn_topology topology, random_input *input) {
    random_vertices(random, input->vertices, VERTICES, 16, true);
    limn_draw_desc draw = twin_draw(input->vertices, 1 + random_below(random, VERTICES), SHOW_NUMBERS);
    draw.topology = topology;
    if (random_below(random, 4) != 0) {
        draw.index_type = random_below(random, 2);
        draw.indices =
            draw.index_type == LIMN_INDEX_UINT16 ? (void *)input->narrow_indices : input->wide_indices;
        draw.index_count = 1 + random_below(random, INDICES);
        draw.primitive_restart = random_below(random, 3) != 0;
    }
    for (int32_t i = 0; i < INDICES; i++) {
        const bool restarts = draw.primitive_restart && random_below(random, 9) == 0;
        input->wide_indices[i] = restarts ? UINT32_MAX : random_below(random, draw.vertex_count);
        input->narrow_indices[i] = (uint16_t)input->wide_indices[i];
    }
    for (int32_t i = 0; i < 10; i++) {
        input->shifts[i / 2][i % 2] = random_step(random, -0.25, 0.25, 256);
    }
    draw.instance_count = 1 + random_below(random, 5);
    draw.attributes[3] = (limn_attribute){input->shifts[0], 2, .divisor = 1 + random_below(random, 3)};
    return draw;
}

static void assert_same_feedback(uint64_t seed, limn_draw_desc draw, size_t capacity) {
    capture both[2];
    capture_twins(draw, capacity, both);
    cr_assert_eq(both[0].count, both[1].count, "seed %d: limn made %d vertices, llvmpipe %d", (int)seed,
                 (int)both[0].count, (int)both[1].count);
    for (size_t i = 0; i < capacity * 4; i++) {
        const captured_vertex *ours = &both[0].vertices[i / 4];
        const captured_vertex *theirs = &both[1].vertices[i / 4];
        if (ours->position[i % 4] != theirs->position[i % 4] || ours->color[i % 4] != theirs->color[i % 4]) {
            cr_assert_fail("seed %d: vertex %zu differs", (int)seed, i / 4);
        }
    }
}

// Mesa captures a topology with adjacency only through a geometry shader.
Test(gl_stages, topologies_assemble_the_same_primitives) {
    for (uint64_t seed = 0, random = 31; seed < 200; seed++) {
        random_input input;
        const limn_draw_desc draw = random_draw(&random, seed % LIMN_LINES_ADJACENCY, &input);
        assert_same_feedback(seed, draw, seed % 4 == 0 ? 1 + random_below(&random, 50) : 2000);
    }
}

Test(gl_stages, geometry_shaders_see_and_make_the_same_primitives) {
    for (uint64_t seed = 0, random = 32; seed < 99; seed++) {
        random_input input;
        limn_draw_desc draw = random_draw(&random, seed % LIMN_PATCHES, &input);
        twin_add_geometry_shader(&draw, seed % 3);
        assert_same_feedback(seed, draw, CAPACITY / 2);
    }
}

Test(gl_stages, instances_restarts_and_emitted_strips_draw_the_same_picture) {
    static const limn_topology topologies[] = {LIMN_TRIANGLES, LIMN_TRIANGLE_STRIP, LIMN_TRIANGLE_FAN,
                                               LIMN_TRIANGLE_STRIP_ADJACENCY};
    for (uint64_t seed = 0, random = 33; seed < 32; seed++) {
        random_input input;
        limn_draw_desc draw = random_draw(&random, topologies[seed % 4], &input);
        draw.uniforms = twin_draw(input.vertices, 0, SHOW_PRIMITIVE).uniforms;
        draw.program.reads_primitive = true;
        draw.program.flat_mask = COLOR_VARYINGS;
        draw.cull = random_below(&random, 3);
        if (seed >= 16) {
            twin_add_geometry_shader(&draw, LIMN_PRIMITIVE_TRIANGLE);
        }
        twin_case both = twin_case_of(seed, draw, 1);
        both.depth_tolerance = INTERPOLATED;
        assert_twins_agree(&both);
    }
}

static const char COMPUTE_SHADER[] = "layout(local_size_x = 1) in;\n"
                                     "layout(std430, binding = 0) buffer cells { uint values[]; };\n"
                                     "void main() {\n"
                                     "    uvec3 id = gl_GlobalInvocationID, size = gl_NumWorkGroups;\n"
                                     "    uint i = id.x + size.x * (id.y + size.y * id.z);\n"
                                     "    values[i] = values[i] * 3 + (id.x | id.y << 10 | id.z << 20);\n"
                                     "}\n";

static void update_cells(void *uniforms, const limn_compute_batch *batch) {
    uint32_t *values = (uint32_t *)uniforms + batch->first;
    for (int32_t i = 0; i < batch->count; i++) {
        values[i] = values[i] * 3 + (batch->id[0][i] | batch->id[1][i] << 10 | batch->id[2][i] << 20);
    }
}

Test(gl_stages, compute_visits_the_same_grid) {
    static uint32_t values[2][CAPACITY];
    opengl_program(&(opengl_shaders){.compute = COMPUTE_SHADER});
    for (uint64_t seed = 0, random = 34; seed < 10; seed++) {
        limn_dispatch_desc grid = {.shader = update_cells, .uniforms = values[0]};
        for (int32_t i = 0; i < CAPACITY; i++) {
            values[0][i] = test_random(&random);
            grid.size[i % 3] = 1 + (int32_t)random_below(&random, 31);
        }
        glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0,
                         opengl_buffer(GL_SHADER_STORAGE_BUFFER, values[0], sizeof values[0]));
        glDispatchCompute(grid.size[0], grid.size[1], grid.size[2]);
        glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
        glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, sizeof values[1], values[1]);
        assert_no_opengl_error();
        cr_assert(limn_dispatch(test_context(), &grid, NULL));
        cr_assert_arr_eq(values[0], values[1], sizeof values[0], "seed %d", (int)seed);
    }
}
