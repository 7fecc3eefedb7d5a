// A scene file is read into a plan before any node is made. In the plan, a group or a model file is one part
// however often it is placed, so the size of the whole is known, and can be refused, at no cost.
#ifndef FORMATS_SCENE_PLAN_H
#define FORMATS_SCENE_PLAN_H

#include "formats/json.h"
#include "formats/rehearsal.h"

enum {
    PLAN_MAX_CHANNELS = 4000000,
    PLAN_MAX_FIXTURES = 10000, // cameras, and lights
    PLAN_MAX_FORM_VERTICES = 50000000,
    PLAN_MAX_DEPTH = 200,
    PLAN_MAX_FILE_DEPTH = 16,
};

// Counts from 1; 0 is none, or a failure.
typedef uint32_t part_id;
// Marks a group or file that is still being read: to meet it again is to have gone round a cycle.
#define PART_UNFINISHED UINT32_MAX

typedef struct part_size {
    uint64_t nodes, cameras, lights, channels;
    uint32_t depth;
} part_size;

// It joins the scene only once something follows it. Parts that choose it get a twin, which plays even where
// another placing of the same model makes it one of several alternatives.
typedef struct plan_animation {
    const char *name;
    limn_id id, chosen_id; // in the scene, or 0
} plan_animation;

// One node, and what goes below it.
typedef struct plan_part {
    const json_t *source; // for messages
    limn_node_desc node;  // without a parent; its material goes to all below that have none
    const part_id *children;
    size_t child_count;
    bool places_file; // the children are from another file, which `style` applies to
    limn_instance_desc style;
    const scene_channel *channels; // their animations count from 1 in the plan's list
    const char *const *joints;     // of a skinned mesh: names, then NULL
    // Instead of all that, the nodes of a model file. Their parents count from 1 within the list.
    const scene_node *nodes;
    limn_id node_base;                        // what its skins' joints are above their places in the list
    limn_id id_base;                          // and its channels' animations above their places in:
    uint32_t animation_base, animation_count; // its stretch of the plan's animations
    part_size size;
    tally geometry;
} plan_part;

// Is shared by a scene file and those that it places.
struct scene_plan {
    limn_scene *scene;
    arena memory;
    ARRAY(plan_part) parts;
    ARRAY(plan_animation) animations;
    table animation_names;      // those of scene files: places in that list, from 1
    size_t choices_met;         // counts each time that a part's choice of animation is found
    table models;               // by real path: parts
    table images;               // by real path or by recipe: the scene's ids
    table forms;                // by their fields: the scene's meshes
    table blended;              // by the id of an opaque material: its twin that blends
    table image_sides;          // by the scene's id: width << 16 | height, as the file has them
    uint32_t depth, file_depth; // of what is being read
    uint64_t form_vertices;
    part_id latest_file; // the whole of the scene file that was read last
};

// Keeps the part's name, adds its children to its size and geometry, and fails if it would be past a limit.
part_id plan_add(scene_plan *plan, plan_part part, limn_error *error);
// Moves the scene's nodes and animations from these indices on into a part. No node may be the child of an
// earlier one.
part_id plan_take_nodes(scene_plan *plan, size_t first, size_t first_animation, limn_error *error);
bool plan_check_depth(uint32_t depth, limn_error *error);

// Makes the nodes. `json` is the document that the part was read from.
bool plan_build(scene_plan *plan, part_id part, limn_id parent, json_reader *json);

void plan_free(scene_plan *plan);

// plan_motion.c. `choice` names the only animation to follow, or is NULL for all.
bool plan_move_node(scene_plan *plan, const plan_part *part, limn_id node, const char *choice,
                    limn_error *error);
// The model's nodes are those after `before`.
bool plan_move_model(scene_plan *plan, const plan_part *model, limn_id before, const char *choice,
                     limn_error *error);
// Finds the joints among the nodes after `group`, and binds the mesh to them as they stand.
bool plan_bind_skin(limn_scene *scene, const char *const *names, limn_id group, limn_id node,
                    limn_error *error);

#endif
