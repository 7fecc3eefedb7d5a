#include "formats/rehearsal.h"

enum {
    UNREHEARSED_SIZE = 64 << 20 // a texture of 4096x4096
};

bool rehearsal_spend(const model_file *file, uint64_t size) {
    rehearsal *state = file->rehearsal;
    if (state == NULL || state->is_running) {
        return true;
    }
    const bool is_due = state->spent <= UNREHEARSED_SIZE && state->spent + size > UNREHEARSED_SIZE;
    state->spent += size;
    if (is_due) {
        limn_error problem = {0};
        state->is_running = true;
        state->refusal = state->run(state->user, &problem) ? (limn_error){0} : problem;
        state->is_running = false;
    }
    return state->refusal.status == LIMN_OK ||
           fail(file->error, state->refusal.status, "%s", state->refusal.message);
}

limn_id rehearsal_add_mesh(const model_file *file, uint32_t triangles, const scene_emitter *emitter) {
    limn_scene *scene = file->scene;
    scene_mesh hollow = {.geometry.triangle_count = triangles};
    if (emitter != NULL) {
        scene_emitter *kept = arena_allocate(scene->context, &scene->names, sizeof *kept, file->error);
        if (kept == NULL) {
            return 0;
        }
        *kept = *emitter;
        hollow.emitter = kept;
    }
    return array_push(scene->context, &scene->meshes, hollow, file->error) ? (limn_id)scene->meshes.count : 0;
}
