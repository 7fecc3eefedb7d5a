#include "trace/tracer.h"

limn_tracer *limn_tracer_create(limn_context *context, const limn_tracer_desc *desc, limn_error *error) {
    const limn_tracer_desc nothing = {0};
    desc = desc != NULL ? desc : &nothing;
    limn_tracer *tracer = tracer_check(desc, error) ? memory_zeroed(context, 1, sizeof *tracer, error) : NULL;
    if (tracer == NULL) {
        return NULL;
    }
    tracer->context = context;
    if (!tracer_place_objects(tracer, desc, error) || !tracer_build_meshes(tracer, error) ||
        !tracer_build_groups(tracer, desc, error)) {
        limn_tracer_destroy(tracer);
        return NULL;
    }
    return tracer;
}

static void free_parts(const limn_tracer *tracer) {
    limn_context *context = tracer->context;
    for (uint32_t i = 0; i < tracer->mesh_count; i++) {
        bvh_free(context, &tracer->meshes[i].tree);
        memory_free(context, tracer->meshes[i].corners);
        memory_free(context, tracer->meshes[i].own_positions);
    }
    for (uint32_t i = 0; i < tracer->group_count; i++) {
        bvh_free(context, &tracer->groups[i].tree);
    }
    memory_free(context, tracer->objects);
    memory_free(context, tracer->meshes);
    memory_free(context, tracer->groups);
    memory_free(context, tracer->members);
}

void limn_tracer_destroy(limn_tracer *tracer) {
    if (tracer != NULL) {
        free_parts(tracer);
        memory_free(tracer->context, tracer);
    }
}

static void take_hierarchies(limn_tracer *tracer, limn_tracer *old, uint32_t count) {
    for (uint32_t i = 0; i < MIN(count, old->mesh_count); i++) {
        traced_mesh *from = &old->meshes[i];
        if (from->own_positions == NULL &&
            from->source.triangle_count == tracer->meshes[i].source.triangle_count) {
            tracer->meshes[i].tree = from->tree;
            tracer->meshes[i].corners = from->corners;
            *from = (traced_mesh){0};
        }
    }
}

bool limn_tracer_update(limn_tracer *tracer, const limn_tracer_desc *desc, limn_error *error) {
    limn_tracer old = *tracer;
    *tracer = (limn_tracer){.context = old.context};
    const bool placed = tracer_check(desc, error) && tracer_place_objects(tracer, desc, error);
    if (placed) {
        take_hierarchies(tracer, &old, desc->mesh_count);
    }
    free_parts(&old);
    return placed && tracer_build_meshes(tracer, error) && tracer_build_groups(tracer, desc, error);
}

void limn_trace_closest(const limn_tracer *tracer, const limn_ray_batch *rays, limn_hit_batch *hits) {
    KERNEL_FOR(tracer->context->isa, trace_batch)(tracer, rays, hits, NULL);
}

void limn_trace_any(const limn_tracer *tracer, const limn_ray_batch *rays, limn_ints blocked) {
    KERNEL_FOR(tracer->context->isa, trace_batch)(tracer, rays, NULL, blocked);
}

void limn_trace_contacts(const limn_tracer *tracer, const limn_ray_batch *rays, const limn_hit_batch *hits,
                         limn_contact_batch *contacts) {
    KERNEL_FOR(tracer->context->isa, trace_contacts)(tracer, rays, hits, false, contacts);
}
