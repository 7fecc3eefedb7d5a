// What every reader works with: one model file on its way into a scene.
#ifndef FORMATS_MODEL_H
#define FORMATS_MODEL_H

#include "formats/locate.h"
#include "formats/table.h"
#include "formats/tally.h"

#include <limn/formats.h>

// Adds a model's contents to a scene, under the node `parent` (0 is the world). After a failure the scene is
// sound, but may hold a part of the model.
bool model_load(limn_scene *scene, limn_id parent, const char *path, const limn_load_desc *desc,
                limn_error *error);

// Another file that the model refers to.
typedef struct attachment {
    const char *path; // with links resolved
    bytes contents;
} attachment;

typedef struct model_image model_image;
typedef struct rehearsal rehearsal;
typedef struct scene_plan scene_plan;

typedef struct model_file {
    limn_context *context;
    limn_scene *scene;
    limn_id parent;
    limn_load_desc desc;
    bool took_choices; // the reader has heeded desc.scene and desc.variant
    limn_error *error; // never NULL. Readers give place and cause; model_load adds the file's name
    const char *path;
    bytes contents;
    scene_plan *plan;     // of the scene file that places this one, if any
    rehearsal *rehearsal; // of the outermost scene file, if any
    tally census;         // in a rehearsal, what a reader has counted instead of making it
    arena scratch;        // lasts until the model has been read

    ARRAY(attachment) attachments;
    table attachment_numbers; // by path
    ARRAY(model_image) images;
    table image_tickets; // by the address of the encoded bytes
    table given_warnings;
    uint32_t warning_count;
} model_file;

// Chooses the reader for `contents`, and runs it.
bool model_read(model_file *file);

// Zeroed scratch memory.
void *model_allocate(model_file *file, size_t count, size_t size);

// Finds a file as locate_file does, from the folder of the file `beside`, and reads it unless it has been
// read before. The pointer is valid until the next call; what it points to, as long as the model.
attachment *model_attach(model_file *file, const char *beside, const char *name);

// Warns with the file's name in front. A file gets only so many warnings.
void model_warn(model_file *file, const char *format, ...) PRINTF_LIKE(2);
// Whether more warnings are shown; for a caller whose message is costly to make.
bool model_may_warn(const model_file *file);
// True only the first time for each topic, so that a fault that repeats is reported once.
bool model_first_time(model_file *file, const char *topic);

// Turns the error just set into a warning, "place: error; consequence", once for each distinct error. Returns
// false if it is lack of memory, which must stay an error.
bool model_tolerate(model_file *file, const char *place, const char *consequence);

// The point that positions within these bounds are measured from before they become floats. A float has seven
// digits, and a model far from the origin would spend them all on saying how far.
limn_vec3 model_choose_origin(limn_box bounds);

void model_close(model_file *file);

#endif
