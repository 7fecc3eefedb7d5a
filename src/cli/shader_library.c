#include "cli/shader_library.h"

#include <dlfcn.h>
#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

// The loader crashes on a file that is cut short, as one is while the linker writes it. Its last part is the
// table of sections.
static bool is_whole(int descriptor, off_t size) {
    Elf64_Ehdr header;
    return pread(descriptor, &header, sizeof header, 0) == sizeof header &&
           memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 && header.e_shoff <= (uint64_t)size &&
           (uint64_t)header.e_shnum * header.e_shentsize <= size - header.e_shoff;
}

// Gives a descriptor, or -1.
static int copy_to_memory(const char *path, limn_error *error) {
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    const int copy = file >= 0 ? memfd_create("limn-shader", MFD_CLOEXEC) : -1;
    struct stat status;
    bool ok = copy >= 0 && fstat(file, &status) == 0;
    if (!ok) {
        describe_error(error, "%s: cannot open: %s", path, strerror(errno));
    } else if (!S_ISREG(status.st_mode) || sendfile(copy, file, NULL, status.st_size) != status.st_size ||
               !is_whole(copy, status.st_size)) {
        ok = refuse(error, "%s: not a complete shared library; build it with cc -shared -fPIC", path);
    }
    if (file >= 0) {
        (void)close(file);
    }
    if (!ok && copy >= 0) {
        (void)close(copy);
    }
    return ok ? copy : -1;
}

bool shader_library_open(shader_library *library, const char *path, limn_error *error) {
    *library = (shader_library){.copy = copy_to_memory(path, error)};
    if (library->copy < 0) {
        return false;
    }
    char name[64];
    (void)snprintf(name, sizeof name, "/proc/self/fd/%d", library->copy);
    library->handle = dlopen(name, RTLD_NOW | RTLD_LOCAL);
    if (library->handle == NULL) {
        const char *cause = dlerror();
        (void)close(library->copy);
        return refuse(error, "%s: %s", path,
                      strncmp(cause, name, strlen(name)) == 0 ? cause + strlen(name) + 2 : cause);
    }
    library->shaders.surface = (limn_surface_shader *)dlsym(library->handle, "limn_surface");
    library->shaders.deform = (limn_deform_shader *)dlsym(library->handle, "limn_deform");
    if (library->shaders.surface == NULL && library->shaders.deform == NULL) {
        shader_library_close(library);
        return refuse(error, "%s: defines neither limn_surface nor limn_deform", path);
    }
    return true;
}

void shader_library_close(shader_library *library) {
    if (library->handle != NULL) {
        (void)dlclose(library->handle);
        (void)close(library->copy);
    }
    *library = (shader_library){0};
}
