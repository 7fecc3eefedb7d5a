// A scene file's limits apply to the sum of its parts, and a few bytes can ask for a part that takes
// gigabytes. So before its parts get costly, the whole is read once more in a rehearsal, which counts but
// does not make: it decodes no image, tessellates no form and takes a glTF file's size from its census.
#ifndef FORMATS_REHEARSAL_H
#define FORMATS_REHEARSAL_H

#include "formats/model.h"

// Is shared by a scene file and all the files that it places.
struct rehearsal {
    bool (*run)(const void *user, limn_error *error);
    const void *user;
    uint64_t spent;
    bool is_running;
    limn_error refusal; // with its whole place, so it replaces the error of the reader that it interrupts
};

// Call it before making something that takes so many bytes, or as long as decoding them would. It fails if
// that brings on the rehearsal, and the scene is refused there.
bool rehearsal_spend(const model_file *file, uint64_t size);

// A mesh without arrays, which can only be counted. `emitter` may be NULL.
limn_id rehearsal_add_mesh(const model_file *file, uint32_t triangles, const scene_emitter *emitter);

static inline bool is_rehearsed(const model_file *file) {
    return file->rehearsal != NULL && file->rehearsal->is_running;
}

#endif
