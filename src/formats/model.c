#include "formats/model.h"

#include "base/context.h"
#include "base/vector.h"
#include "formats/images.h"
#include "formats/rehearsal.h"

#include <string.h>

enum {
    MAX_WARNINGS = 20
};

void *model_allocate(model_file *file, size_t count, size_t size) {
    size_t total = 0;
    total = __builtin_mul_overflow(count, size, &total) ? SIZE_MAX : total;
    void *memory = arena_allocate(file->context, &file->scratch, total, file->error);
    return memory != NULL ? memset(memory, 0, total) : NULL;
}

attachment *model_attach(model_file *file, const char *beside, const char *name) {
    const file_path folder = path_folder(beside);
    file_path found;
    if (!locate_file(folder.text, name, file->desc.confine, &found, file->error)) {
        return NULL;
    }
    if (file->desc.uses_file != NULL) {
        file->desc.uses_file(file->desc.uses_file_user, found.text);
    }
    uint32_t *number =
        table_slot(file->context, &file->attachment_numbers, found.text, strlen(found.text), file->error);
    if (number == NULL) {
        return NULL;
    }
    if (*number == 0) {
        attachment added = {.path =
                                arena_copy_string(file->context, &file->scratch, found.text, file->error)};
        if (added.path == NULL || !located_file_read(file->context, &found, &added.contents, file->error) ||
            !array_push(file->context, &file->attachments, added, file->error)) {
            memory_free(file->context, added.contents.data);
            return NULL;
        }
        *number = (uint32_t)file->attachments.count;
    }
    return &file->attachments.items[*number - 1];
}

bool model_may_warn(const model_file *file) {
    return file->warning_count <= MAX_WARNINGS && !is_rehearsed(file);
}

void model_warn(model_file *file, const char *format, ...) {
    if (!model_may_warn(file)) {
        return;
    }
    limn_error warning;
    va_list arguments;
    va_start(arguments, format);
    error_set_v(&warning, LIMN_OK, format, arguments);
    va_end(arguments);
    context_warn(file->context, "%s: %s", file_display_name(file->path),
                 file->warning_count++ < MAX_WARNINGS ? warning.message : "further warnings are not shown");
}

bool model_first_time(model_file *file, const char *topic) {
    // Without the memory to remember a topic, it is merely reported again.
    uint32_t *seen = table_slot(file->context, &file->given_warnings, topic, strlen(topic), NULL);
    return seen == NULL || (*seen)++ == 0;
}

bool model_tolerate(model_file *file, const char *place, const char *consequence) {
    if (file->error->status == LIMN_ERROR_MEMORY) {
        return false;
    }
    if (model_first_time(file, file->error->message)) {
        model_warn(file, "%s: %s; %s", place, file->error->message, consequence);
    }
    return true;
}

limn_vec3 model_choose_origin(limn_box bounds) {
    const limn_vec3 centre = box_centre(bounds);
    const double size = limn_vec3_length(limn_vec3_sub(bounds.max, bounds.min));
    return limn_vec3_length(centre) > 8 * size ? centre : (limn_vec3){0};
}

void model_close(model_file *file) {
    images_free(file);
    for (size_t i = 0; i < file->attachments.count; i++) {
        memory_free(file->context, file->attachments.items[i].contents.data);
    }
    memory_free(file->context, file->attachments.items);
    table_free(file->context, &file->attachment_numbers);
    table_free(file->context, &file->given_warnings);
    arena_free(file->context, &file->scratch);
    memory_free(file->context, file->contents.data);
}
