// A quick DEFLATE compressor (RFC 1951) for filtered pixels. Pieces are compressed each on its own and end on
// a whole byte, so threads can make them side by side; one after another they are a stream.
#ifndef IMAGE_DEFLATE_H
#define IMAGE_DEFLATE_H

#include <stddef.h>
#include <stdint.h>

// The room that a piece of `size` bytes may need, for the result and for working.
size_t deflate_bound(size_t size);
size_t deflate_scratch_size(size_t size);

// `size` is under 2^31, and 8 bytes past it are safe to read. Repeats are sought every `step` bytes, from 1
// to 8: the size of a pixel. Returns the size of the result, which holds no final block.
size_t deflate_piece(const uint8_t *data, size_t size, size_t step, void *scratch, uint8_t *out);

#endif
