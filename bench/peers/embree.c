#include "peers/embree.h"

#include "support/measure.h"

#include <embree3/rtcore.h>
#include <stdio.h>
#include <string.h>

enum {
    PACKET = 16
};

static RTCDevice device;
static RTCScene scene;

const char *embree_start(int32_t threads) {
    char settings[32];
    (void)snprintf(settings, sizeof settings, "threads=%d", threads);
    device = rtcNewDevice(settings);
    require(device != NULL, "cannot start Embree");
    return "Embree " RTC_VERSION_STRING;
}

static void release_scene(void) {
    if (scene != NULL) {
        rtcReleaseScene(scene);
    }
}

void embree_stop(void) {
    release_scene();
    rtcReleaseDevice(device);
}

static void copy_triples(RTCGeometry geometry, enum RTCBufferType type, enum RTCFormat format,
                         const void *triples, size_t count) {
    void *buffer = rtcSetNewGeometryBuffer(geometry, type, 0, format, 12, count);
    require(buffer != NULL && memcpy(buffer, triples, count * 12) != NULL, "Embree is out of memory");
}

double embree_build(const workload *work) {
    release_scene();
    scene = rtcNewScene(device);
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    copy_triples(geometry, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, work->positions, work->vertex_count);
    copy_triples(geometry, RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, work->indices, work->triangle_count);
    rtcCommitGeometry(geometry);
    (void)rtcAttachGeometry(scene, geometry);
    rtcReleaseGeometry(geometry);
    const double start = now_ms();
    rtcCommitScene(scene);
    require(rtcGetDeviceError(device) == RTC_ERROR_NONE, "Embree could not build the scene");
    return now_ms() - start;
}

static struct RTCIntersectContext make_query(bool coherent) {
    struct RTCIntersectContext query;
    rtcInitIntersectContext(&query);
    query.flags = coherent ? RTC_INTERSECT_CONTEXT_FLAG_COHERENT : RTC_INTERSECT_CONTEXT_FLAG_INCOHERENT;
    return query;
}

void embree_trace_singly(const limn_ray_batch *rays, limn_hit_batch *hits, bool coherent) {
    struct RTCIntersectContext query = make_query(coherent);
    for (int32_t i = 0; i < LIMN_BATCH; i++) {
        struct RTCRayHit one = {.ray = {rays->origin[0][i], rays->origin[1][i], rays->origin[2][i],
                                        rays->t_min[i], rays->direction[0][i], rays->direction[1][i],
                                        rays->direction[2][i], .tfar = rays->t_max[i], .mask = UINT32_MAX},
                                .hit = {.geomID = RTC_INVALID_GEOMETRY_ID}};
        rtcIntersect1(scene, &query, &one);
        hits->object[i] = one.hit.geomID != RTC_INVALID_GEOMETRY_ID;
        hits->primitive[i] = (int32_t)one.hit.primID;
        hits->t[i] = one.ray.tfar;
    }
}

void embree_trace_packets(const limn_ray_batch *rays, limn_hit_batch *hits) {
    struct RTCIntersectContext query = make_query(true);
    _Alignas(64) int valid[PACKET];
    struct RTCRayHit16 packet;
    const size_t row = sizeof valid;
    memset(valid, -1, row);
    memset(packet.ray.mask, -1, row);
    memset(packet.ray.time, 0, row);
    memset(packet.ray.flags, 0, row);
    for (int32_t first = 0; first < LIMN_BATCH; first += PACKET) {
        memcpy(packet.ray.org_x, rays->origin[0] + first, row);
        memcpy(packet.ray.org_y, rays->origin[1] + first, row);
        memcpy(packet.ray.org_z, rays->origin[2] + first, row);
        memcpy(packet.ray.dir_x, rays->direction[0] + first, row);
        memcpy(packet.ray.dir_y, rays->direction[1] + first, row);
        memcpy(packet.ray.dir_z, rays->direction[2] + first, row);
        memcpy(packet.ray.tnear, rays->t_min + first, row);
        memcpy(packet.ray.tfar, rays->t_max + first, row);
        memset(packet.hit.geomID, -1, row);
        rtcIntersect16(valid, scene, &query, &packet);
        memcpy(hits->primitive + first, packet.hit.primID, row);
        memcpy(hits->t + first, packet.ray.tfar, row);
        for (int32_t i = 0; i < PACKET; i++) {
            hits->object[first + i] = packet.hit.geomID[i] != RTC_INVALID_GEOMETRY_ID;
        }
    }
}
