// The HTML report: page.html with the style, the script and the results put in at its @@marks@@.
// The pictures are part of the results, so the page is one file that can be sent anywhere.
#include "cli/check/files.h"
#include "cli/check/run.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// The Makefile turns page.html, page.css and page.js into these.
extern const unsigned char EMBEDDED_page_html[], EMBEDDED_page_css[], EMBEDDED_page_js[];

// NULL when memory runs out.
static json_t *base64_as_json(file_bytes file) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char *text = malloc(file.size / 3 * 4 + 4);
    size_t length = 0;
    for (size_t at = 0; text != NULL && at < file.size; at += 3) {
        uint32_t group = 0;
        for (size_t i = 0; i < 3; i++) {
            group = group << 8 | (at + i < file.size ? (uint8_t)file.data[at + i] : 0U);
        }
        for (size_t i = 0; i < 4; i++) {
            text[length++] = (char)(at + i <= file.size ? digits[group >> (18 - 6 * i) & 63] : '=');
        }
    }
    json_t *string = json_stringn_nocheck(text, length);
    free(text);
    return string;
}

// Always encoded anew: a reference may be of a type that browsers lack, or ask them for colour correction.
bool page_add_picture(const check_run *run, case_result *result, const char *role, const limn_image *image,
                      limn_error *error) {
    if (image == NULL) {
        return true;
    }
    const char *scratch =
        pool_format(run->memory, "%s/.limn-picture-%d.png", run->options.report, (int)getpid());
    file_bytes file = {0};
    bool ok = limn_image_save(image, scratch, NULL, error) && read_whole_file(scratch, &file, error);
    (void)unlink(scratch);
    if (ok) {
        const limn_image_desc *size = limn_image_describe(image);
        json_t *picture = json_pack("{si si so}", "width", size->width, "height", size->height, "png",
                                    base64_as_json(file));
        result->pictures = result->pictures != NULL ? result->pictures : must(json_object());
        ok = json_object_set_new(result->pictures, role, picture) == 0 || refuse(error, "out of memory");
    }
    free(file.data);
    return ok;
}

// Without a '<', no string can end the script element that holds the results.
static int write_json_piece(const char *text, size_t size, void *html) {
    for (const char *end = text + size; text < end;) {
        const char *bracket = memchr(text, '<', end - text);
        (void)fwrite(text, 1, (bracket != NULL ? bracket : end) - text, html);
        (void)fputs(bracket != NULL ? "\\u003C" : "", html);
        text = bracket != NULL ? bracket + 1 : end;
    }
    return 0;
}

// Writes the template up to the mark, and gives what follows that.
static const char *write_until(FILE *html, const char *rest, const char *mark) {
    const char *found = strstr(rest, mark);
    (void)fwrite(rest, 1, found - rest, html);
    return found + strlen(mark);
}

bool page_write(const check_run *run, limn_error *error) {
    file_bytes file = {0};
    FILE *html = must(open_memstream(&file.data, &file.size));
    const char *rest = write_until(html, (const char *)EMBEDDED_page_html, "@@style@@");
    (void)fputs((const char *)EMBEDDED_page_css, html);
    rest = write_until(html, rest, "@@results@@");
    json_t *results = results_as_json(run, true);
    (void)must(json_dump_callback(results, write_json_piece, html, JSON_ENSURE_ASCII) == 0 ? html : NULL);
    json_decref(results);
    rest = write_until(html, rest, "@@script@@");
    (void)fputs((const char *)EMBEDDED_page_js, html);
    (void)fputs(rest, html);
    return write_collected(html, &file, page_path(run), error);
}

const char *page_path(const check_run *run) {
    return pool_format(run->memory, "%s/index.html", run->options.report);
}
