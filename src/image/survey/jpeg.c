// JPEG (ITU-T T.81). Each block of 8 by 8 samples must be in a scan: whole, or in a progressive file at least
// with its mean. The Huffman tables are checked too, since stb_image 2.27 overruns its arrays on a large one.
#include "image/survey/jpeg_blocks.h"

#include "base/numbers.h"
#include "image/survey/jpeg_markers.h"

enum {
    MOST_COMPONENTS = 4,
    MOST_TABLES = 4,
    MOST_SCANS = 256, // each costs a pass over the picture, however short it is
};

typedef struct component {
    uint32_t id;
    int64_t blocks[2]; // across and down, in each unit
    block_coding coding;
    bool is_held;
} component;

typedef struct jpeg_walk {
    image_survey *survey;
    bool progressive;
    bool lacks_bits; // in the last unit of a scan
    component components[MOST_COMPONENTS];
    uint32_t component_count, scan_count;
    int64_t most_blocks[2];
    int64_t restart_interval;
    prefix_code codes[2][MOST_TABLES];
} jpeg_walk;

// A table is an id, the number of codes of each length, and a symbol for each code.
static bool take_tables(jpeg_walk *walk, size_t end) {
    image_survey *survey = walk->survey;
    while (survey->at < end) {
        const uint32_t id = survey_byte(survey);
        prefix_code *code = &walk->codes[id / 16 % 2][id % MOST_TABLES];
        uint32_t total = 0;
        for (int32_t length = 1; length <= PREFIX_LONGEST; length++) {
            total += code->counts[length] = (uint16_t)survey_byte(survey);
        }
        for (uint32_t i = 0; total <= 256 && i < total; i++) {
            code->symbols[i] = (uint16_t)survey_byte(survey);
        }
        if (total > 256 || survey->at > end || !prefix_prepare(code)) {
            return survey_damaged(survey, "Huffman table");
        }
    }
    return true;
}

static bool take_frame(jpeg_walk *walk, uint32_t marker) {
    image_survey *survey = walk->survey;
    if (marker > PROGRESSIVE_FRAME || survey_byte(survey) > 8) {
        return fail(survey->error, LIMN_ERROR_UNSUPPORTED,
                    "12-bit, lossless and arithmetic JPEG images are not supported; convert it to PNG");
    }
    const int64_t height = survey_big_endian(survey, 2);
    const int64_t width = survey_big_endian(survey, 2);
    const uint32_t count = survey_byte(survey);
    if (walk->component_count > 0 || count < 1 || count > MOST_COMPONENTS) {
        return survey_damaged(survey, "header");
    }
    walk->progressive = marker == PROGRESSIVE_FRAME;
    walk->component_count = count;
    for (component *part = walk->components; part < walk->components + count; part++) {
        part->id = survey_byte(survey);
        const uint32_t sampling = survey_big_endian(survey, 2) >> 8;
        for (int32_t axis = 0; axis < 2; axis++) {
            part->blocks[axis] = MAX(axis == 0 ? sampling / 16 : sampling % 16, 1);
            walk->most_blocks[axis] = MAX(walk->most_blocks[axis], part->blocks[axis]);
        }
    }
    return survey_claim(survey, width, height);
}

// A unit has some blocks of each component, unless the scan has only one: then it is a single block.
static int64_t count_units(const jpeg_walk *walk, const component *alone) {
    int64_t units = 1;
    for (int32_t axis = 0; axis < 2; axis++) {
        const int64_t side = axis == 0 ? walk->survey->width : walk->survey->height;
        units *=
            DIVIDE_UP(side * (alone != NULL ? alone->blocks[axis] : 1), walk->most_blocks[axis] * BLOCK_SIDE);
    }
    return units;
}

// The last unit may lack bits, since some programs do not write their last byte.
static bool take_units(jpeg_walk *walk, component *const *parts, uint32_t count) {
    image_survey *survey = walk->survey;
    const int64_t units = count_units(walk, count == 1 ? parts[0] : NULL);
    bit_window window = {0};
    for (int64_t unit = 0; unit < units; unit++) {
        if (unit > 0 && walk->restart_interval > 0 && unit % walk->restart_interval == 0) {
            window = (bit_window){.count = is_restart(take_marker(survey)) ? 0 : -1};
        }
        bool ok = window.count >= 0;
        for (uint32_t i = 0; ok && i < count; i++) {
            ok = jpeg_take_blocks(survey, &parts[i]->coding,
                                  count == 1 ? 1 : parts[i]->blocks[0] * parts[i]->blocks[1], &window);
        }
        if (!ok) {
            return window.count < 0 ? survey_ran_out(survey) : survey_damaged(survey, "scan");
        }
    }
    walk->lacks_bits |= window.count < 0;
    return true;
}

static component *find_component(jpeg_walk *walk, uint32_t id) {
    for (uint32_t i = 0; i < walk->component_count; i++) {
        if (walk->components[i].id == id) {
            return &walk->components[i];
        }
    }
    return NULL;
}

static bool take_scan(jpeg_walk *walk) {
    image_survey *survey = walk->survey;
    if (++walk->scan_count > MOST_SCANS) {
        return fail(survey->error, LIMN_ERROR_LIMIT, "the JPEG image has more than %d scans", MOST_SCANS);
    }
    component *parts[MOST_COMPONENTS];
    const uint32_t count = survey_byte(survey);
    for (uint32_t i = 0; i < count; i++) {
        component *part = find_component(walk, survey_byte(survey));
        if (part == NULL || i >= walk->component_count) {
            return survey_damaged(survey, "scan");
        }
        const uint32_t tables = survey_byte(survey);
        part->coding.means = &walk->codes[0][tables / 16 % MOST_TABLES];
        part->coding.details = walk->progressive ? NULL : &walk->codes[1][tables % MOST_TABLES];
        parts[i] = part;
    }
    const uint32_t first_coefficient = survey_byte(survey);
    const bool refines = survey_big_endian(survey, 2) % 256 >= 16;
    if (count == 0 || first_coefficient > 0 || refines) {
        return true;
    }
    for (uint32_t i = 0; i < count; i++) {
        parts[i]->is_held = true;
        jpeg_prepare_strides(&parts[i]->coding);
    }
    return survey_check_end(survey) && take_units(walk, parts, count);
}

static bool take_segment(jpeg_walk *walk, uint32_t marker) {
    image_survey *survey = walk->survey;
    const size_t start = survey->at;
    const size_t end = start + survey_big_endian(survey, 2);
    if (end < survey->at) {
        return survey_damaged(survey, "segment");
    }
    bool ok = true;
    if (marker == START_OF_SCAN) {
        return take_scan(walk);
    }
    if (marker == HUFFMAN_TABLES) {
        ok = take_tables(walk, end);
    } else if (marker >= BASELINE_FRAME && marker <= LAST_FRAME) {
        ok = take_frame(walk, marker);
    } else if (marker == RESTART_INTERVAL) {
        walk->restart_interval = survey_big_endian(survey, 2);
    }
    survey->at = end;
    return ok;
}

// The end marker may be missing if every block is whole. But only that marker tells that a progressive file
// has no more to add.
bool jpeg_survey(image_survey *survey) {
    jpeg_walk walk = {.survey = survey};
    uint32_t marker = 0;
    while ((marker = take_marker(survey)) != END_OF_IMAGE && marker != 0) {
        if (marker != START_OF_IMAGE && !is_restart(marker) && !take_segment(&walk, marker)) {
            return false;
        }
    }
    bool whole = walk.component_count > 0 && (marker != 0 || !(walk.progressive || walk.lacks_bits));
    for (uint32_t i = 0; i < walk.component_count; i++) {
        whole &= walk.components[i].is_held;
    }
    return whole || survey_ran_out(survey);
}
