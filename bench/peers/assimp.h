// Assimp as a peer, through its C API.
#ifndef PEERS_ASSIMP_H
#define PEERS_ASSIMP_H

#include <stdint.h>

// Loads a model with no step but triangulation, and counts its triangles. The model is never freed.
uint64_t assimp_load(const char *path);

void assimp_print_version(void);

#endif
