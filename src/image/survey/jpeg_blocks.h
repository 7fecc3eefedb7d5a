// Passing over the blocks in a JPEG scan.
#ifndef IMAGE_SURVEY_JPEG_BLOCKS_H
#define IMAGE_SURVEY_JPEG_BLOCKS_H

#include "image/survey/prefix.h"
#include "image/survey/survey.h"

enum {
    BLOCK_SIDE = 8,
    STRIDE_BITS = 11,
};

// Several symbols at once, with their values.
typedef struct block_stride {
    uint8_t bits; // 0 if the next symbol is too long
    uint8_t coefficients : 7;
    bool ends_block : 1;
} block_stride;

typedef struct block_coding {
    const prefix_code *means;
    const prefix_code *details;             // NULL if the scan has only the means
    block_stride strides[1 << STRIDE_BITS]; // of the details, by the next bits
} block_coding;

void jpeg_prepare_strides(block_coding *coding);
// False for bits that are no code.
bool jpeg_take_blocks(image_survey *survey, const block_coding *coding, int64_t count, bit_window *window);

#endif
