// The child process that runs Assimp, and both ends of the socket to it.
#ifndef FORMATS_ASSIMP_PROCESS_H
#define FORMATS_ASSIMP_PROCESS_H

#include "formats/assimp/records.h"
#include "formats/model.h"

#include <sys/types.h>

// limn's end. Only the first fault is kept, so a caller takes a whole record and then checks `failed` once.
typedef struct process {
    model_file *file;
    pid_t id;
    int socket;
    arena parts; // that have been taken
    bool failed;
    bool hung_up; // the child ended in the middle
} process;

// The child calls import_model. Its limits go by `stored_size`, which unpacking cannot inflate.
bool process_start(process *child, model_file *file, const char *name, size_t stored_size);
// Waits for the child. If it ended early, the error says why.
void process_finish(process *child);

// A part of any size, followed by a NUL.
bytes process_take_bytes(process *child);
const char *process_take_text(process *child);
// A part of exactly `count` items, or NULL for an empty one.
void *process_take_array(process *child, size_t count, size_t size);
// A part of exactly this size. After a fault, `value` is zero.
void process_take(process *child, void *value, size_t size);
void process_answer(process *child, bytes contents);

// Takes a RECORD_MESH, and adds it to the scene.
bool assimp_take_mesh(process *child);

// The child's end, whose functions end the child when they fail.
typedef struct parent_link {
    uint64_t memory_at_start, bytes_read;
} parent_link;

_Noreturn void import_model(parent_link *parent, const char *name, bytes contents);

// NULL sends an empty part.
void child_send(const void *items, size_t count, size_t size);
void child_send_text(const char *text);
void child_begin(record_kind kind);
_Noreturn void child_fail(limn_status status, const char *format, ...) PRINTF_LIKE(2);
// Has limn read a file, and raises the limits in step with its size. `data` is NULL if it cannot be had.
bytes child_ask_for(parent_link *parent, const char *name);
// Zeroed, and never freed. The context's allocator is not used, since another thread may have held its lock.
void *child_allocate(size_t count, size_t size);
// From here on, the child can open no file and no socket.
void child_forbid_opening(void);

#endif
