// Collada in zip archives.
#include "formats/collada_text.h"
#include "formats/loading.h"
#include "support/assimp.h"
#include "support/files.h"

#include <libdeflate.h>

TestSuite(assimp_archives, .init = require_assimp);

typedef struct member {
    const char *name, *text;
    size_t size; // default: the text's length
    uint64_t claimed_size;
    uint32_t checksum_error;
    uint16_t flags;
    uint16_t repeats; // further mentions in the directory
    bool stored;
} member;

typedef struct output {
    uint8_t data[8192];
    size_t size;
} output;

static void put_bytes(output *out, const void *data, size_t size) {
    cr_assert_leq(out->size + size, sizeof out->data);
    memcpy(out->data + out->size, data, size);
    out->size += size;
}

// Each digit of `sizes` is the number of bytes of one value.
static void put_values(output *out, const char *sizes, const uint64_t *values) {
    for (size_t i = 0; sizes[i] != '\0'; i++) {
        put_bytes(out, &values[i], sizes[i] - '0');
    }
}
#define put(out, sizes, ...) put_values(out, sizes, (const uint64_t[]){__VA_ARGS__})

static output pack(const member *file, size_t size) {
    output packed = {0};
    if (file->stored) {
        put_bytes(&packed, file->text, size);
        return packed;
    }
    struct libdeflate_compressor *deflater = libdeflate_alloc_compressor(6);
    packed.size = libdeflate_deflate_compress(deflater, file->text, size, packed.data, sizeof packed.data);
    libdeflate_free_compressor(deflater);
    return packed;
}

// As a program does that cannot go back: the sizes follow the data. With `wide`, it uses Zip64 throughout.
static void add_member(output *out, output *directory, const member *file, bool wide) {
    const size_t size = file->size != 0 ? file->size : strlen(file->text);
    const output packed = pack(file, size);
    const uint64_t claimed = file->claimed_size != 0 ? file->claimed_size : size;
    const uint32_t checksum = libdeflate_crc32(0, file->text, size) + file->checksum_error;
    const uint64_t flags = file->flags | 8;
    const uint64_t method = file->stored ? 0 : 8;
    const uint64_t offset = out->size;
    put(out, "4222444422", 0x04034B50, 45, flags, method, 0, 0, 0, 0, strlen(file->name), 4);
    put_bytes(out, file->name, strlen(file->name));
    put(out, "22", 0xCAFE, 0);
    put_bytes(out, packed.data, packed.size);
    put(out, "4444", 0x08074B50, checksum, packed.size, claimed);
    const uint64_t mark = wide ? UINT32_MAX : 0;
    for (int32_t i = 0; i <= file->repeats; i++) {
        put(directory, "4222244442222244", 0x02014B50, 45, 45, flags, method, 0, checksum, packed.size | mark,
            claimed | mark, strlen(file->name), 5 + 28, 1, 0, 0, 0, offset | mark);
        put_bytes(directory, file->name, strlen(file->name));
        put(directory, "221228881", 0xCAFE, 1, 0, wide ? 1 : 0xCAFE, 24, claimed, packed.size, offset, '#');
    }
}

static const char *write_archive(const char *name, const member *files, size_t count, bool wide) {
    output out = {0};
    output directory = {0};
    uint64_t listed = 0;
    for (size_t i = 0; i < count; i++) {
        add_member(&out, &directory, &files[i], wide);
        listed += 1 + files[i].repeats;
    }
    const uint64_t offset = out.size;
    put_bytes(&out, directory.data, directory.size);
    if (wide) {
        put(&out, "4822448888", 0x06064B50, 44, 45, 45, 0, 0, listed, listed, directory.size, offset);
        put(&out, "4484", 0x07064B50, 0, offset + directory.size, 1);
    }
    const uint64_t mark = wide ? UINT32_MAX : 0;
    put(&out, "422224421", 0x06054B50, 0, 0, listed | mark, listed | mark, directory.size, offset | mark, 1,
        '#');
    return test_write(name, out.data, out.size);
}

static const char *write_alone(member file) {
    file.name = "a.dae";
    return write_archive("model.zae", &file, 1, false);
}

static const char PLAIN[] = COLLADA(GEOMETRY, "<node id='a'>" PLACED "</node>");

Test(assimp_archives, text_is_mended_and_textures_stay_with_it) {
    static const char resources[] = "\0\5\x16\7Mac OS X";
    for (int32_t kind = 0; kind < 4; kind++) {
        const bool stored = kind % 2 == 1;
        const member files[] = {
            {"manifest.xml", "<dae_root>./Model.DAE</dae_root>", .stored = stored},
            {"__MACOSX/._Model.DAE", resources, .size = sizeof resources},
            {"Model.DAE", COLLADA(TEXTURED("red.ppm", SURFACE("i", "i") SAMPLER("s", "i")), TEXTURED_NODE),
             .stored = stored},
            {"red.ppm", "P3 1 1 255 255 0 0", .stored = !stored}};
        const limn_scene *scene =
            load_path(write_archive("model.zae", files, COUNT_OF(files), kind >= 2), NULL);
        cr_assert_str_empty(test_warnings());
        const limn_material *material =
            limn_scene_material(scene, scene->nodes.items[scene->nodes.count - 1].desc.material);
        assert_near(material->specular.g, 0.25, 0);
        cr_assert_eq(material->maps[LIMN_MAP_COLOR].image, 1);
        const limn_rgba texel = limn_image_get(scene->images.items[0].image, 0, 0);
        cr_assert(texel.r == 1 && texel.g == 0);
    }
}

Test(assimp_archives, the_model_is_found_by_any_url_or_without_one) {
    const char *const manifests[] = {"<dae_root>./b&#35;.dae#scene</dae_root>",
                                     "<dae_root>\r\n  b#.dae\r\n</dae_root>"};
    for (size_t i = 0; i <= COUNT_OF(manifests); i++) {
        const member files[] = {{"__MACOSX/._b.dae", .text = "Mac OS X"},
                                {"b#.dae", .text = PLAIN},
                                {"manifest.xml", .text = manifests[i % 2]}};
        const char *path = write_archive("model.zae", files, i < COUNT_OF(manifests) ? 3 : 2, false);
        cr_assert_eq(limn_scene_describe(load_path(path, NULL)).triangles, 1);
    }
}

Test(assimp_archives, mending_cannot_multiply_the_text) {
    static char text[20000] = "<COLLADA>";
    for (char *end = strchr(text, '\0'); end < text + sizeof text - 8;) {
        end = stpcpy(end, "<skin >");
    }
    expect_load_error(write_alone((member){.text = text}), "a.dae: has a great many skins");
}

Test(assimp_archives, what_is_its_own_source_is_refused_under_any_name) {
    const member file = {"a.dae", .text = COLLADA("<controller id='a'><skin source='#a'/></controller>", "")};
    expect_load_error(write_archive("model.zae", &file, 1, false), "a.dae: \"a\" is its own source");
    expect_load_error(write_archive("download", &file, 1, true), "a.dae: \"a\" is its own source");
}

Test(assimp_archives, false_claims_are_refused) {
    const char *const mismatch = "a.dae: the zip archive is damaged: this file does not match";
    cr_assert_eq(limn_scene_describe(load_path(write_alone((member){.text = PLAIN}), NULL)).triangles, 1);
    expect_load_error(write_alone((member){.text = PLAIN, .checksum_error = 1}), mismatch);
    expect_load_error(write_alone((member){.text = PLAIN, .claimed_size = 10}), mismatch);
    expect_load_error(write_alone((member){.text = PLAIN, .claimed_size = 1 << 20}), mismatch);
    expect_load_error(write_alone((member){.text = PLAIN, .claimed_size = 1 << 20, .stored = true}),
                      mismatch);
    expect_load_error(write_alone((member){.text = PLAIN, .claimed_size = 1 << 30}),
                      "a.dae: claims far more text");
    expect_load_error(write_alone((member){.text = PLAIN, .repeats = 3}),
                      "the zip archive is damaged: its files overlap");
    expect_load_error(write_alone((member){.text = PLAIN, .flags = 1}), "a.dae: is encrypted");
    const bytes whole = test_read(write_alone((member){.text = PLAIN}));
    expect_load_error(test_write("cut.zae", whole.data, whole.size - 5),
                      "the zip archive is damaged: its end is missing");
}

// Its text is refused, so that few of the damaged copies take the time to start Assimp.
Test(assimp_archives, any_damage_is_an_error) {
    const member file = {"a.dae", .text = "<controller id='a'><skin source='#a'/>"};
    expect_safe_damage(write_archive("model.zae", &file, 1, false));
    expect_safe_damage(write_archive("model.zae", &file, 1, true));
}

Test(assimp_archives, memory_may_run_out) {
    expect_safe_shortage(write_alone((member){.text = PLAIN}));
}
