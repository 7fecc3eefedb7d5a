// FBX, Collada, 3DS and the long tail of formats, through the optional library Assimp.
//
// On a damaged file Assimp may crash, loop or allocate without end, so it runs in a child process with limits
// (process.c). There, import*.c load it and send what it finds as records (records.h). Here, read.c checks
// each record and adds it to the scene.
#ifndef FORMATS_ASSIMP_ASSIMP_H
#define FORMATS_ASSIMP_ASSIMP_H

#include "formats/model.h"

bool assimp_knows_extension(const char *path);
bool assimp_recognise(const bytes *contents, const char *text);
bool assimp_read(model_file *file);

// Rewrites text in the form that Assimp's parsers expect. Gives the name to show the file to Assimp under,
// whose extension chooses the parser.
bool assimp_prepare(model_file *file, file_path *name);
bool collada_mend(model_file *file);
// After that. Refuses the references that Assimp would follow without end, or mends them where they are
// sound.
bool collada_end_chains(model_file *file);
// Both of those, for each Collada file in a zip archive.
bool collada_mend_archive(model_file *archive);

#endif
