// What the importing process sends to limn. A record is its kind and then its parts, in the order given here.
// A part is its size as a uint64_t and then its bytes; an optional one may be empty. Ids count from 1 within
// the model, in the order of sending. Pointers inside descriptors mean nothing.
#ifndef FORMATS_ASSIMP_RECORDS_H
#define FORMATS_ASSIMP_RECORDS_H

#include <limn/animation.h>

typedef enum record_kind {
    RECORD_OPEN,      // a file's name. limn answers with one part: its contents, or nothing
    RECORD_WARNING,   // text
    RECORD_FAILURE,   // a limn_status, text
    RECORD_MATERIALS, // materials_record, the embedded images, then each material: a limn_material whose maps
                      // hold ids of embedded images, its name, and for each slot the name of a file or ""
    RECORD_MESH,      // mesh_record, indices, positions, normals, colours, the UV sets; positions and normals
                      // of each target, their weights; joints, their weights
    RECORD_NODE,      // node_record, name
    RECORD_CAMERA,    // limn_camera_desc, node_record, name
    RECORD_LIGHT,     // limn_light_desc, node_record, name
    RECORD_SKIN,      // skin_record, joints, inverse binds
    RECORD_ANIMATION, // name
    RECORD_CHANNEL,   // channel_record, times, values; belongs to the last animation
    RECORD_END,
} record_kind;

typedef struct materials_record {
    uint32_t image_count, material_count;
} materials_record;

typedef struct mesh_record {
    uint32_t vertex_count, element_count;
    uint32_t corners; // of an element: 1, 2 or 3
    uint32_t target_count, influences;
} mesh_record;

typedef struct node_record {
    limn_id parent, mesh, material;
    limn_mat4 transform;
} node_record;

typedef struct skin_record {
    limn_id node;
    uint32_t joint_count;
} skin_record;

typedef struct channel_record {
    limn_id node;
    limn_property property;
    uint32_t key_count;
} channel_record;

#endif
