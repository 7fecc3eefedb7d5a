// What runs in the child process, and turns Assimp's scene into records. It is only built where Assimp's
// headers are. A wild pointer from Assimp ends the child, which limn reports.
#ifndef FORMATS_ASSIMP_IMPORT_H
#define FORMATS_ASSIMP_IMPORT_H

#include "formats/assimp/process.h"

#ifdef ASSIMP_LIBRARY

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/scene.h>

// clang-format off
#define ASSIMP_FUNCTIONS(X) \
    X(aiAttachLogStream) \
    X(aiCreatePropertyStore) \
    X(aiSetImportPropertyInteger) \
    X(aiImportFileExWithProperties) \
    X(aiGetErrorString) \
    X(aiGetMaterialFloatArray) \
    X(aiGetMaterialIntegerArray) \
    X(aiGetMaterialString)
// clang-format on

typedef struct assimp_functions {
#define DECLARE(name) __typeof__(name) *name; // NOLINT(bugprone-macro-parentheses): a declaration
    ASSIMP_FUNCTIONS(DECLARE)
#undef DECLARE
} assimp_functions;

// One of Assimp's nodes, or one of that node's meshes, since a node of limn's has only one.
typedef struct import_node {
    const struct aiNode *source;
    limn_id parent;
    const struct aiMesh *mesh; // or NULL
    limn_id mesh_id;
    limn_id first_child; // its meshes come first
} import_node;

typedef struct importer {
    assimp_functions ai;
    const struct aiScene *scene;
    bool is_fbx, is_3ds;
    limn_id *mesh_ids;  // for each of Assimp's meshes; 0 for an empty one
    import_node *nodes; // indexed by id, so from 1
    limn_id node_count;
    limn_id *by_name; // the nodes without a mesh, sorted
    size_t named_count;
} importer;

// Gives Assimp the model under `name`, and has limn read any other file.
struct aiFileIO import_files(parent_link *parent, const char *name, bytes contents);

// In this order.
void import_materials(const importer *model);
void import_meshes(importer *model);
void import_nodes(importer *model);
void import_motion(const importer *model);
void import_cameras_and_lights(const importer *model);

// NULL if the mesh has none, or only the zeros that Assimp makes up for AMF.
const struct aiColor4D *import_colors(const struct aiMesh *source);
// 0 if there is none.
limn_id import_find_node(const importer *model, const char *name);
void import_send_node(node_record node, const char *name);
limn_mat4 import_matrix(const struct aiMatrix4x4 *matrix);

static inline limn_vec3 import_vector(struct aiVector3D v) {
    return (limn_vec3){v.x, v.y, v.z};
}

#endif
#endif
