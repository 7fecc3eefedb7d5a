#include "peers/assimp.h"

#include "support/measure.h"

#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <assimp/version.h>
#include <stdio.h>

uint64_t assimp_load(const char *path) {
    const struct aiScene *scene = aiImportFile(path, aiProcess_Triangulate);
    require(scene != NULL, aiGetErrorString());
    uint64_t triangles = 0;
    for (uint32_t i = 0; scene != NULL && i < scene->mNumMeshes; i++) {
        triangles += scene->mMeshes[i]->mNumFaces;
    }
    return triangles;
}

void assimp_print_version(void) {
    printf("Assimp %u.%u", aiGetVersionMajor(), aiGetVersionMinor());
}
