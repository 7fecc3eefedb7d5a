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

void limn_tracer_destroy(limn_tracer *tracer) {
    if (tracer == NULL) {
        return;
    }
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
    memory_free(context, tracer);
}

void limn_trace_closest(const limn_tracer *tracer, const limn_ray_batch *rays, limn_hit_batch *hits) {
    KERNEL_FOR(tracer->context->isa, trace_batch)(tracer, rays, hits, NULL);
}

void limn_trace_any(const limn_tracer *tracer, const limn_ray_batch *rays, limn_ints blocked) {
    KERNEL_FOR(tracer->context->isa, trace_batch)(tracer, rays, NULL, blocked);
}

void limn_trace_contacts(const limn_tracer *tracer, const limn_ray_batch *rays, const limn_hit_batch *hits,
                         limn_contact_batch *contacts) {
    KERNEL_FOR(tracer->context->isa, trace_contacts)(tracer, rays, hits, contacts);
}
