// A case's flags and limits, which are pieces of the command lines of `limn render` and `limn diff`.
#include "cli/check/files.h"
#include "cli/check/manifest.h"
#include "cli/render_options.h"

#include <string.h>

static const char BLANKS[] = " \t\r\n";

// Blanks part the words, except between quotes of either kind. Nothing else is special.
static bool split_words(pool *memory, const char *text, strings *words, limn_error *error) {
    char *word = pool_allocate(memory, strlen(text) + 1);
    for (const char *c = text; *(c += strspn(c, BLANKS)) != '\0';) {
        char *end = word;
        for (; strchr(BLANKS, *c) == NULL; c++) { // strchr finds the NUL too
            const char *close = *c == '\'' || *c == '"' ? strchr(c + 1, *c) : c;
            if (close == NULL) {
                return refuse(error, "the quote %c is never closed", *c);
            }
            end = close > c ? mempcpy(end, c + 1, close - c - 1) : mempcpy(end, c, 1);
            c = close;
        }
        *end = '\0';
        strings_add(memory, words, word);
    }
    return true;
}

strings manifest_strings(pool *memory, const json_t *member) {
    strings list = {0};
    if (json_is_string(member)) {
        strings_add(memory, &list, json_string_value(member));
    }
    for (size_t i = 0; i < json_array_size(member); i++) {
        strings_add(memory, &list, json_string_value(json_array_get(member, i)));
    }
    return list;
}

static const char *quote_for(const char *word) {
    if (word[0] != '\0' && strpbrk(word, " \t\r\n'\"#$&()*;<>?[\\`{|~") == NULL) {
        return "";
    }
    return strchr(word, '\'') != NULL ? "\"" : "'";
}

static const char *append_quoted(pool *memory, const char *line, strings words) {
    if (words.count == 0) {
        return line;
    }
    size_t size = strlen(line) + 1;
    for (size_t i = 0; i < words.count; i++) {
        size += strlen(words.items[i]) + strlen(" ''");
    }
    char *longer = pool_allocate(memory, size);
    char *end = stpcpy(longer, line);
    for (size_t i = 0; i < words.count; i++) {
        const char *quote = quote_for(words.items[i]);
        end += sprintf(end, "%s%s%s%s", end > longer ? " " : "", quote, words.items[i], quote);
    }
    return longer;
}

// Also appends the words to `shown`.
static bool parse_member(pool *memory, const json_t *member, const option *table, void *settings,
                         const char **shown, limn_error *error) {
    strings words = {0};
    if (!json_is_string(member)) {
        words = manifest_strings(memory, member);
    } else if (!split_words(memory, json_string_value(member), &words, error)) {
        return false;
    }
    *shown = append_quoted(memory, *shown, words);
    arguments line = {.words = words.items, .count = (int32_t)words.count};
    if (!options_parse(table, &line, settings, error)) {
        return false;
    }
    if (line.help) {
        return refuse(error, "--help has no place in a manifest");
    }
    return words.count == 0 || line.count == 0 || refuse(error, "'%s' is not an option", words.items[0]);
}

static bool refuse_misplaced(const render_options *options, limn_error *error) {
    const struct {
        bool given;
        const char *name, *advice;
    } misplaced[] = {
        {options->output != NULL, "--output", "; \"reference\" names the picture"},
        {options->format != LIMN_FILE_AUTO, "--format", "; the reference's extension gives the type"},
        {options->save.quality != 0, "--quality", ""},
        {options->stats != NULL, "--stats", ""},
        {options->shader != NULL, "--shader", "; no file may name code to run"},
        {options->frames != 0, "--frames", "; a case is one picture, at --time"},
        {options->rate.frames != 0, "--fps", "; a case is one picture, at --time"},
        {options->frame.turntable, "--turntable", "; a case is one picture"},
        {options->range.step != 0, "--frame-range", "; a case is one picture, at --time"},
        {options->skip_existing, "--skip-existing", ""},
        {options->strip_height != 0, "--strip-height", ""},
        {options->repeat != 0, "--repeat", ""},
        {options->context.threads != 0, "--threads", "; give it to limn check"},
        {options->load.confine != NULL, "--confine", "; give it to limn check"},
        {options->load.environment != NULL, "--environment", "; give it in a scene file"},
    };
    for (size_t i = 0; i < sizeof misplaced / sizeof *misplaced; i++) {
        if (misplaced[i].given) {
            return refuse(error, "%s has no place in a manifest%s", misplaced[i].name, misplaced[i].advice);
        }
    }
    return true;
}

bool case_add_flags(manifest *cases, check_case *target, const json_t *flags, limn_error *error) {
    // --camera, --view and --position are one choice, so each takes the place of an inherited other.
    render_options options = {.frame = target->frame};
    options.frame.camera = NULL;
    options.frame.view = LIMN_VIEW_DEFAULT;
    options.frame.viewpoint.position = options.frame.viewpoint.target = (limn_vec3){0};
    if (!parse_member(&cases->memory, flags, RENDER_OPTIONS, &options, &target->flags_text, error)) {
        return false;
    }
    if (options.frame.camera == NULL && options.frame.view == LIMN_VIEW_DEFAULT &&
        limn_vec3_length(options.frame.viewpoint.position) +
                limn_vec3_length(options.frame.viewpoint.target) ==
            0) {
        options.frame.viewpoint.position = target->frame.viewpoint.position;
        options.frame.viewpoint.target = target->frame.viewpoint.target;
        options.frame.camera = target->frame.camera;
        options.frame.view = target->frame.view;
    }
    target->frame = options.frame;
    return refuse_misplaced(&options, error);
}

bool case_check_flags(const check_case *target, limn_error *error) {
    return render_options_parse(&(arguments){0}, &(render_options){.frame = target->frame}, error);
}

bool case_set_limits(manifest *cases, check_case *target, const json_t *options, limn_error *error) {
    if (options == NULL) {
        return true;
    }
    target->allowed = (limits){0};
    target->limits_text = "";
    if (!parse_member(&cases->memory, options, LIMIT_OPTIONS, &target->allowed, &target->limits_text,
                      error)) {
        return false;
    }
    if (target->allowed.mask != NULL) {
        target->allowed.mask = path_beside(&cases->memory, cases->path, target->allowed.mask);
    }
    return limits_check(&target->allowed, error);
}
