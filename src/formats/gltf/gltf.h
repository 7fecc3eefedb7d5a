// glTF 2.0, as JSON or in a GLB container.
#ifndef FORMATS_GLTF_GLTF_H
#define FORMATS_GLTF_GLTF_H

#include "formats/model.h"

bool gltf_recognise(const bytes *contents, const char *text);
bool gltf_read(model_file *file);

#endif
