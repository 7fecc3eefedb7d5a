// A scene file is read into a plan before any node is made. In the plan, a group or a model file is one part
// however often it is placed, so the size of the whole is known, and can be refused, at no cost.
#ifndef FORMATS_SCENE_PLAN_H
#define FORMATS_SCENE_PLAN_H

#include "formats/json.h"
#include "formats/model.h"

enum {
    PLAN_MAX_NODES = 2000000,
    PLAN_MAX_FIXTURES = 10000, // cameras, and lights
    PLAN_MAX_DEPTH = 200,
    PLAN_MAX_FILE_DEPTH = 16,
};

// Counts from 1; 0 is none, or a failure.
typedef uint32_t part_id;
// Marks a group or file that is still being read: to meet it again is to have gone round a cycle.
#define PART_UNFINISHED UINT32_MAX

typedef struct part_size {
    uint64_t nodes, cameras, lights;
    uint32_t depth;
} part_size;

// One node, and what goes below it.
typedef struct plan_part {
    const json_t *source; // for messages
    limn_node_desc node;  // without a parent; its material goes to all below that have none
    const part_id *children;
    size_t child_count;
    bool places_file; // the children are from another file, which `style` applies to
    limn_instance_desc style;
    // Instead of all that, the nodes of a model file. Their parents count from 1 within the list.
    const limn_node_desc *nodes;
    part_size size;
} plan_part;

// Is shared by a scene file and those that it places.
struct scene_plan {
    limn_scene *scene;
    arena memory;
    ARRAY(plan_part) parts;
    table models;               // by real path: parts
    table images;               // by real path or by recipe: the scene's ids
    uint32_t depth, file_depth; // of what is being read
    part_id latest_file;        // the whole of the scene file that was read last
};

// Keeps the part's name, and fails if the part would be past a limit.
part_id plan_add(scene_plan *plan, plan_part part, limn_error *error);
// Moves the scene's nodes from index `first` on into a part. None may be the child of an earlier one.
part_id plan_take_nodes(scene_plan *plan, size_t first, limn_error *error);
bool plan_check_depth(uint32_t depth, limn_error *error);

// Makes the nodes. `json` is the document that the part was read from.
bool plan_build(const scene_plan *plan, part_id part, limn_id parent, json_reader *json);

void plan_free(scene_plan *plan);

#endif
