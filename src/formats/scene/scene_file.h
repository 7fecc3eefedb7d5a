// limn's own scene file: JSON that is written by hand. docs/scene-file.md is its reference.
#ifndef FORMATS_SCENE_SCENE_FILE_H
#define FORMATS_SCENE_SCENE_FILE_H

#include "formats/model.h"

bool scene_file_read(model_file *file);

#endif
