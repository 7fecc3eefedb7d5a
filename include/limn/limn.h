// limn: a software rasterizer and ray tracer whose pixels are the same on every machine.
// This header brings in the whole API but limn/lanes.h, which only shaders need, and limn/window.h.
#ifndef LIMN_LIMN_H
#define LIMN_LIMN_H

#include <limn/animation.h>
#include <limn/base.h>
#include <limn/canvas.h>
#include <limn/compare.h>
#include <limn/curve.h>
#include <limn/form.h>
#include <limn/formats.h>
#include <limn/image.h>
#include <limn/image_writer.h>
#include <limn/maths.h>
#include <limn/raster.h>
#include <limn/render.h>
#include <limn/scene.h>
#include <limn/texture.h>
#include <limn/trace.h>

#endif
