// xdotool cannot drop a file. Linked into the viewer, this sends SDL's event for each path that is written to
// standard input.
#include <SDL2/SDL.h>

#include <limits.h>
#include <pthread.h>
#include <unistd.h>

static void *drop_paths(void *user) {
    char path[PATH_MAX];
    for (ssize_t size = 0; (size = read(STDIN_FILENO, path, sizeof path - 1)) > 0;) {
        path[size] = '\0';
        SDL_Event event = {.drop = {.type = SDL_DROPFILE}};
        event.drop.file = SDL_strdup(path);
        if (SDL_PushEvent(&event) != 1) {
            SDL_free(event.drop.file);
        }
    }
    return user;
}

__attribute__((constructor)) static void start_dropper(void) {
    pthread_t thread;
    if (pthread_create(&thread, NULL, drop_paths, NULL) == 0) {
        (void)pthread_detach(thread);
    }
}
