// Finds the records of a PLY file. Text is first turned into an array of doubles, on all cores.
#include "formats/ply/records.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "formats/words.h"

#include <stdio.h>

typedef struct chunk {
    const char *start, *end; // between words
    size_t count;            // of words
    double *numbers;
    size_t parsed; // less than `count` if a word is no number
    const char *comma;
} chunk;

static const char *file_text(const ply_layout *layout) {
    return (const char *)layout->file->contents.data;
}

static inline bool ends_a_word(const char *c) {
    return ((int32_t)is_word_character(c[0]) & (int32_t)!is_word_character(c[1])) != 0;
}

static bool count_words(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    (void)error;
    enum {
        BLOCK = 64 // a fixed length lets the compiler use vectors
    };
    chunk *piece = (chunk *)user + index;
    size_t count = 0;
    const char *c = piece->start;
    for (; piece->end - c >= BLOCK; c += BLOCK) {
        uint8_t in_block = 0;
        for (int32_t i = 0; i < BLOCK; i++) {
            in_block += ends_a_word(c + i);
        }
        count += in_block;
    }
    for (; c < piece->end; c++) {
        count += ends_a_word(c);
    }
    piece->count = count;
    return true;
}

// Most words are indices, which need none of the work of a fraction.
static inline bool take_number(const char **cursor, double *value, const char **comma) {
    const char *start = word_start(*cursor);
    const char *c = start;
    uint32_t whole = 0;
    for (; is_digit(*c) && c - start < 9; c++) {
        whole = whole * 10 + (*c - '0');
    }
    *value = whole;
    *cursor = is_word_character(*c) ? start : c;
    return !is_word_character(*c) || word_take_number(cursor, value, comma);
}

static bool parse_words(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    (void)error;
    chunk piece = ((chunk *)user)[index]; // a copy, since neighbours share cache lines
    const char *cursor = piece.start;
    while (piece.parsed < piece.count && take_number(&cursor, &piece.numbers[piece.parsed], &piece.comma)) {
        piece.parsed++;
    }
    ((chunk *)user)[index] = piece;
    return true;
}

// The numbers end at the first other word, which is a fault only if the header calls for more.
static bool parse_chunks(ply_layout *layout, chunk *chunks, size_t count) {
    model_file *file = layout->file;
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += chunks[i].count;
    }
    layout->numbers = memory_allocate(file->context, total, sizeof(double), file->error);
    if (layout->numbers == NULL) {
        return false;
    }
    for (size_t i = 0, first = 0; i < count; first += chunks[i++].count) {
        chunks[i].numbers = layout->numbers + first;
    }
    const bool ok = pool_run(file->context, count, parse_words, chunks, file->error);
    layout->data = layout->end = (const uint8_t *)layout->numbers;
    for (size_t i = 0; i < count && layout->end == (const uint8_t *)chunks[i].numbers; i++) {
        words_warn_of_comma(file, chunks[i].comma);
        layout->end += chunks[i].parsed * sizeof(double);
    }
    return ok;
}

static bool convert_text(ply_layout *layout) {
    model_file *file = layout->file;
    const char *end = file_text(layout) + file->contents.size;
    chunk *chunks = model_allocate(file, file->contents.size / TEXT_CHUNK_SIZE + 1, sizeof *chunks);
    if (chunks == NULL) {
        return false;
    }
    size_t count = 0;
    for (const char *start = file_text(layout) + layout->header_size; start < end;
         start = chunks[count++].end) {
        chunks[count] = (chunk){.start = start, .end = word_end(start + MIN(end - start, TEXT_CHUNK_SIZE))};
    }
    return pool_run(file->context, count, count_words, chunks, file->error) &&
           parse_chunks(layout, chunks, count);
}

// The word that the number at `place` was made from.
static const char *find_word(const ply_layout *layout, const uint8_t *place) {
    const char *word = word_start(file_text(layout) + layout->header_size);
    for (const uint8_t *number = layout->data; number < place; number += sizeof(double)) {
        word = word_start(word_end(word));
    }
    return word;
}

bool ply_fail_at(const ply_layout *layout, const uint8_t *place) {
    limn_error *error = layout->file->error;
    return layout->is_text
               ? fail_within(error, "line %zu", text_line_at(file_text(layout), find_word(layout, place)))
               : fail_within(error, "byte %td", place - layout->file->contents.data);
}

static bool fail_cut_short(const ply_layout *layout, const ply_element *element, uint64_t whole_records) {
    char expected[128];
    (void)snprintf(expected, sizeof expected, "%s%s %ju of %ju", layout->is_text ? "a number for " : "",
                   element->name, (uintmax_t)whole_records + 1, (uintmax_t)element->count);
    if (layout->is_text) {
        return word_fail_expecting(file_text(layout), find_word(layout, layout->end), expected,
                                   layout->file->error);
    }
    (void)fail(layout->file->error, LIMN_ERROR_FORMAT, "expected %s, but the file ends", expected);
    return ply_fail_at(layout, layout->end);
}

// Each record takes at least a byte, so a false count ends this as soon as the file does.
static bool walk_records(const ply_layout *layout, const ply_element *element, uint64_t count,
                         const uint8_t **cursor) {
    const uint8_t *data = *cursor;
    for (uint64_t record = 0; record < count; record++) {
        for (size_t i = 0; i < element->properties.count; i++) {
            const ply_property *property = &element->properties.items[i];
            const size_t prefix = ply_size_of(property->length_type);
            const size_t left = layout->end - data;
            const double length =
                prefix > 0 && prefix <= left ? ply_load(data, property->length_type, element->swapped) : 1;
            if (!(length >= 0 && length <= UINT32_MAX && length == (uint32_t)length)) {
                (void)fail(layout->file->error, LIMN_ERROR_FORMAT, "a list cannot have %.10g items", length);
                return ply_fail_at(layout, data);
            }
            const uint64_t size = prefix + (uint64_t)(uint32_t)length * ply_size_of(property->type);
            if (size > left) {
                return fail_cut_short(layout, element, record);
            }
            data += size;
        }
    }
    *cursor = data;
    return true;
}

// Whether each list is as long in every record as in the first, which takes `stride` bytes.
static bool lists_repeat(const ply_element *element, size_t stride) {
    const uint8_t *field = element->start;
    uint64_t differences = 0;
    for (size_t i = 0; i < element->properties.count; i++) {
        const ply_property *property = &element->properties.items[i];
        const size_t prefix = ply_size_of(property->length_type);
        for (size_t record = 1; prefix > 0 && record < element->count; record++) {
            differences |=
                ply_load_bits(field + record * stride, prefix, false) ^ ply_load_bits(field, prefix, false);
        }
        const size_t length =
            prefix > 0 ? (uint32_t)ply_load(field, property->length_type, element->swapped) : 1;
        field += prefix + length * ply_size_of(property->type);
    }
    return differences == 0;
}

static bool pass_records(const ply_layout *layout, ply_element *element, const uint8_t **cursor) {
    const uint8_t *second = *cursor;
    if (!walk_records(layout, element, MIN(element->count, 1), &second)) {
        return false;
    }
    const size_t stride = second - *cursor;
    if (stride == 0 ||
        (element->count <= (size_t)(layout->end - *cursor) / stride && lists_repeat(element, stride))) {
        element->stride = stride;
        *cursor += element->count * stride;
        return true;
    }
    return walk_records(layout, element, element->count, cursor);
}

// A final line end after binary records is common, and harmless.
static bool holds_more(const ply_layout *layout, const uint8_t *cursor) {
    while (!layout->is_text && cursor < layout->end && !is_word_character((char)*cursor)) {
        cursor++;
    }
    return cursor < layout->end;
}

bool ply_find_records(ply_layout *layout) {
    const bytes *contents = &layout->file->contents;
    layout->data = contents->data + layout->header_size;
    layout->end = contents->data + contents->size;
    if (layout->is_text && !convert_text(layout)) {
        return false;
    }
    const uint8_t *cursor = layout->data;
    for (size_t i = 0; i < layout->elements.count; i++) {
        ply_element *element = &layout->elements.items[i];
        element->start = cursor;
        element->swapped = layout->swapped;
        if (!pass_records(layout, element, &cursor)) {
            return false;
        }
    }
    if (holds_more(layout, cursor)) {
        model_warn(layout->file, "there is more data than the header describes; the rest is passed over");
    }
    return true;
}
