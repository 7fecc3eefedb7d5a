// Assimp is optional, and so are the tests that need it.
#ifndef SUPPORT_ASSIMP_H
#define SUPPORT_ASSIMP_H

#include "support/support.h"

#define OFF_TRIANGLE "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n"

// Skips the test, and says so, if limn asks for Assimp to be installed.
void require_assimp(void);

// The scene's vertices in world space at one moment, in the order of its nodes. Gives how many there are.
size_t posed_vertices(const limn_scene *scene, const char *animation, double time, limn_vec3 *out,
                      size_t most);

#endif
