// Finds what rays hit. It needs no scene, and knows nothing of materials.
//
// Queries may run on any number of threads at once. A ray's result depends on that ray alone, never on the
// others in its batch; but a batch is fastest when each 16 rays in a row start and point much alike.
// Batches on the heap need aligned_alloc(64, size).
#ifndef LIMN_TRACE_H
#define LIMN_TRACE_H

#include <limn/maths.h>
#include <limn/shape.h>

// Triangles whose corners run counter-clockwise seen from the front, in the mesh's own space. One with a
// corner that is not finite is never hit. The arrays must outlive the tracer, unchanged.
typedef struct limn_trace_mesh {
    const float *positions;  // x, y, z for each vertex
    const uint32_t *indices; // three a triangle; default: the vertices in order
    uint32_t vertex_count, triangle_count;
    bool deforms; // limn_tracer_update reads its positions again
} limn_trace_mesh;

// One of: a placed mesh, a placed shape, or an operation on the later objects that name it in `operand_of`.
// Meshes and objects are numbered from 1, in the order of their arrays. Operations nest up to 64 deep, and
// use none of the other fields: each operand has its own. A transform that flattens a shape hides it.
typedef struct limn_trace_object {
    limn_mat4 transform; // affine, to world space (also for an operand); default: identity
    uint32_t mesh;       // any number of objects can share one
    limn_shape shape;
    limn_csg operation;
    uint32_t operand_of;
    uint32_t layers; // a bit for each layer that it is on; default: all
    bool one_sided;  // a query that culls passes through its back
} limn_trace_object;

typedef struct limn_tracer_desc {
    const limn_trace_mesh *meshes;
    const limn_trace_object *objects;
    uint32_t mesh_count, object_count;
} limn_tracer_desc;

// A bounding volume hierarchy over the objects, and one for each mesh.
typedef struct limn_tracer limn_tracer;

LIMN_API limn_tracer *limn_tracer_create(limn_context *context, const limn_tracer_desc *desc,
                                         limn_error *error);
// For a scene that has moved. The objects may be any; the meshes must have the same triangles as before.
// Their hierarchies are kept, and refitted where they deform: much quicker than building, and the same hits
// result. After a failure the tracer can only be destroyed.
LIMN_API bool limn_tracer_update(limn_tracer *tracer, const limn_tracer_desc *desc, limn_error *error);
LIMN_API void limn_tracer_destroy(limn_tracer *tracer);

// A ray is origin + t * direction, for t_min < t < t_max. One whose range is empty hits nothing, at no cost;
// nor does one whose origin or direction is not finite.
typedef struct limn_ray_batch {
    int32_t count;   // at most LIMN_BATCH; what the arrays hold past it does not matter
    uint32_t layers; // only objects on one of these count; default: all
    bool cull;       // pass through the backs of one-sided objects
    limn_floats origin[3];
    limn_floats direction[3]; // of any length but zero
    limn_floats t_min;        // not negative
    limn_floats t_max;        // may be infinite
} limn_ray_batch;

// Of hits at the same t, the one with the lowest object, and then primitive, counts.
typedef struct limn_hit_batch {
    limn_ints object;    // a mesh's or a shape's, never an operation's; 0 for a miss, and the rest is unset
    limn_ints primitive; // a mesh's triangle, from 0; or a shape's face (see limn_shape_face)
    limn_floats t;
    limn_floats barycentric[2]; // a triangle's: the weights of its second and third corner
} limn_hit_batch;

LIMN_API void limn_trace_closest(const limn_tracer *tracer, const limn_ray_batch *rays, limn_hit_batch *hits);

// Sets `blocked` to -1 for each ray that hits anything, else to 0. Faster, since the first hit found will do.
LIMN_API void limn_trace_any(const limn_tracer *tracer, const limn_ray_batch *rays, limn_ints blocked);

// Where hits lie. Entries for misses are zero. `hits` must be what limn_trace_closest gave for `rays`.
typedef struct limn_contact_batch {
    limn_floats position[3]; // put back onto the surface, so more exact than origin + t * direction
    limn_floats normal[3];   // geometric and of unit length: on the front, or out of the solid that CSG makes
    // A bound on the rounding error there. A ray that starts this far along the normal, or against it, and
    // leaves on that side cannot hit the surface where it starts.
    limn_floats clearance;
} limn_contact_batch;

LIMN_API void limn_trace_contacts(const limn_tracer *tracer, const limn_ray_batch *rays,
                                  const limn_hit_batch *hits, limn_contact_batch *contacts);

#endif
