// The Neutral File Format of Eric Haines's Standard Procedural Databases.
#ifndef FORMATS_NFF_NFF_H
#define FORMATS_NFF_NFF_H

#include "formats/model.h"

bool nff_recognise(const bytes *contents, const char *text);
bool nff_read(model_file *file);

#endif
