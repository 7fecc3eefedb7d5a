// Normals for a point cloud, without which a scan would be a flat silhouette.
#ifndef GEOMETRY_CLOUD_H
#define GEOMETRY_CLOUD_H

#include "geometry/mesh.h"

// Does nothing unless the mesh is many points with neither normals nor colours. A normal may point either
// way.
bool cloud_estimate_normals(limn_context *context, mesh *cloud, limn_error *error);

#endif
