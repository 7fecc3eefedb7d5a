// Reads files into scenes: limn's scene file (.json), glTF 2.0 (.gltf, .glb), Wavefront OBJ with MTL, STL,
// PLY and NFF; and, in a child process where Assimp is installed, FBX, Collada, 3DS and others.
#ifndef LIMN_FORMATS_H
#define LIMN_FORMATS_H

#include <limn/scene.h>

typedef struct limn_load_desc {
    const char *confine; // read no file outside this folder, with links resolved; default: no restriction
    bool skip_images;    // count the textures' images without decoding them; each is one white pixel
    // Is told the real path of each other file that the model uses: buffers, material libraries, textures.
    void (*uses_file)(void *user, const char *path);
    void *uses_file_user;
    // Which of a glTF file's scenes and material variants to take, each a name or an index from 0. Default:
    // the file's own scene, and no variant.
    const char *scene, *variant;
    // An image file, as limn_environment takes one, to replace the scene's own environment and background.
    const char *environment;
} limn_load_desc;

// "-" is standard input. Faults that leave the rest drawable go to the context's warning hook.
LIMN_API limn_scene *limn_scene_load(limn_context *context, const char *path, const limn_load_desc *desc,
                                     limn_error *error);

// Reads a file into a scene, below a new node, which it gives; limn_scene_add_instance can place that again.
// The file's render settings are ignored. A failure adds no node.
LIMN_API limn_id limn_scene_add_model(limn_scene *scene, const char *path, const limn_load_desc *desc,
                                      const limn_instance_desc *placement, limn_error *error);

// Reads a JSON object as leniently as a scene file is read: in any Unicode encoding, and with comments and
// trailing commas. Two members with one name are an error. `receive` is called once, with strict JSON in
// UTF-8 that lasts for the call and spells every number as a real.
LIMN_API bool limn_read_json(limn_context *context, const char *path,
                             void (*receive)(void *user, const char *json), void *user, limn_error *error);

#endif
