// In Collada a skin names what it deforms, and a sampler names a surface, which names an image. Assimp 5.2
// follows each such chain until a name is unknown, so one that leads back into itself would never end.
#include "formats/assimp/assimp.h"

#include "formats/table.h"

#include <string.h>

enum {
    LONGEST_CHAIN = 64 // a sound one has two links
};

typedef struct span {
    char *start;
    size_t length;
} span;

typedef struct chain_link {
    span name, target;
    bool to_image;
    uint32_t next; // the link that the target names, from 1; 0 for none
} chain_link;

// The links among which names are looked up: all controllers, or the parameters of one profile of an effect.
typedef struct chains {
    ARRAY(chain_link) links;
    span open; // the name of the element being read, until it has a target
} chains;

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

// Without the '#' of a URL. Empty if the tag has no such attribute.
static span attribute(char *tag, const char *name) {
    for (char *at = tag + strcspn(tag, " \t\n>"); *at != '>' && *at != '\0';) {
        const char *key = at + strspn(at, " \t\n");
        char *quote = at + strcspn(at, "'\">");
        char *end = *quote == '"' || *quote == '\'' ? strchr(quote + 1, *quote) : NULL;
        if (end != NULL && starts_with(key, name) && strspn(key + strlen(name), " \t\n=") > 0) {
            char *value = quote + 1 + (quote[1] == '#');
            return (span){value, end - value};
        }
        at = end != NULL ? end + 1 : quote + strcspn(quote, ">");
    }
    return (span){0};
}

static span content(char *tag) {
    char *text = tag + strcspn(tag, ">");
    text += *text == '>';
    return (span){text, strcspn(text, "< \t\n")};
}

static bool chains_add(model_file *file, chains *all, span target, bool to_image) {
    const chain_link added = {all->open, target, .to_image = to_image};
    all->open = (span){0};
    return added.name.length == 0 || target.length == 0 ||
           array_push(file->context, &all->links, added, file->error);
}

static bool chains_join(model_file *file, chains *all) {
    table by_name = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < all->links.count; i++) {
        const span name = all->links.items[i].name;
        uint32_t *slot = table_slot(file->context, &by_name, name.start, name.length, file->error);
        ok = slot != NULL;
        if (ok) {
            *slot = (uint32_t)i + 1;
        }
    }
    for (size_t i = 0; ok && i < all->links.count; i++) {
        const span target = all->links.items[i].target;
        const uint32_t *slot = table_slot(file->context, &by_name, target.start, target.length, file->error);
        ok = slot != NULL;
        all->links.items[i].next = ok ? *slot : 0;
    }
    table_free(file->context, &by_name);
    return ok;
}

// Where the chain is after LONGEST_CHAIN links, or on coming back to `first`. NULL if it ends before.
static const chain_link *chains_follow(const chains *all, const chain_link *first) {
    const chain_link *at = first;
    for (int32_t step = 0; at != NULL && step < LONGEST_CHAIN && (step == 0 || at != first); step++) {
        at = at->next != 0 ? &all->links.items[at->next - 1] : NULL;
    }
    return at;
}

// A parameter may share the name of the image that it leads to, but Assimp takes the image for the parameter.
// Once the parameter's name is spoilt, whatever named it finds the image directly.
static void chains_skip_namesakes(chains *all) {
    for (size_t i = 0; i < all->links.count; i++) {
        chain_link *surface = &all->links.items[i];
        if (surface->to_image && chains_follow(all, surface) == surface) {
            all->links.items[surface->next - 1].name.start[0] = '?';
            surface->next = 0;
        }
    }
}

// Leaves no links.
static bool chains_check(model_file *file, chains *all) {
    if (!chains_join(file, all)) {
        return false;
    }
    chains_skip_namesakes(all);
    for (size_t i = 0; i < all->links.count; i++) {
        const chain_link *endless = chains_follow(all, &all->links.items[i]);
        if (endless != NULL) {
            return fail(file->error, LIMN_ERROR_FORMAT, "\"%.*s\" is its own source",
                        (int)endless->name.length, endless->name.start);
        }
    }
    all->links.count = 0;
    return true;
}

static bool read_tag(model_file *file, char *tag, chains *controllers, chains *parameters) {
    if (starts_with(tag, "<controller")) {
        controllers->open = attribute(tag, "id");
    } else if (starts_with(tag, "<skin") || starts_with(tag, "<morph")) {
        return chains_add(file, controllers, attribute(tag, "source"), false);
    } else if (starts_with(tag, "<newparam") || starts_with(tag, "</newparam")) {
        parameters->open = attribute(tag, "sid");
    } else if (starts_with(tag, "<source") || starts_with(tag, "<init_from")) {
        return chains_add(file, parameters, content(tag), tag[1] == 'i');
    } else if (starts_with(tag, "<instance_image")) {
        return chains_add(file, parameters, attribute(tag, "url"), true);
    } else if (starts_with(tag, "</profile_")) {
        return chains_check(file, parameters);
    }
    return true;
}

bool collada_end_chains(model_file *file) {
    chains controllers = {0};
    chains parameters = {0};
    bool ok = true;
    for (char *tag = strchr((char *)file->contents.data, '<'); ok && tag != NULL;) {
        ok = read_tag(file, tag, &controllers, &parameters);
        char *end = starts_with(tag, "<!--") ? strstr(tag, "-->") : strchr(tag, '>');
        tag = end != NULL ? strchr(end, '<') : NULL;
    }
    ok = ok && chains_check(file, &controllers);
    memory_free(file->context, controllers.links.items);
    memory_free(file->context, parameters.links.items);
    return ok;
}
