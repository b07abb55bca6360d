/* The ZIP records follow PKWARE's APPNOTE.TXT. */
#include "support/sample_files.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_ENTRIES = 8
};

static void put_bytes(sample_file *file, const void *bytes, size_t size) {
    if (size > sizeof file->bytes - file->size) {
        abort();
    }
    memcpy(file->bytes + file->size, bytes, size);
    file->size += size;
}

static void put_integer(sample_file *file, uint64_t value, size_t width) {
    for (size_t i = 0; i < width; i++, value >>= 8) {
        put_bytes(file, &(unsigned char){(unsigned char)value}, 1);
    }
}

sample_file sample_text(const char *text) {
    sample_file file = {0};
    put_bytes(&file, text, strlen(text));
    return file;
}

sample_file sample_wide_text(const char *text, size_t width, bool is_big_endian, bool has_mark) {
    sample_file file = {0};
    if (has_mark) {
        put_integer(&file, is_big_endian ? 0xFFFEU << 8 * (width - 2) : 0xFEFFU, width);
    }
    for (; *text != '\0'; text++) {
        put_integer(&file, (uint64_t)*text << (is_big_endian ? 8 * (width - 1) : 0), width);
    }
    return file;
}

sample_file sample_binary_stl(const char *header, uint32_t stated_count) {
    static const float corners[4][9] = {{0, 0, 0, 0, 2, 0, 1, 0, 0},
                                        {0, 0, 0, 1, 0, 0, 0, 0, 3},
                                        {0, 0, 0, 0, 0, 3, 0, 2, 0},
                                        {1, 0, 0, 0, 2, 0, 0, 0, 3}};
    sample_file file = sample_text(header);
    put_integer(&file, 0, 80 - file.size);
    put_integer(&file, stated_count, 4);
    for (size_t face = 0; face < 4; face++) {
        put_integer(&file, 0, 12);
        for (size_t i = 0; i < 9; i++) {
            uint32_t bits = 0;
            memcpy(&bits, &corners[face][i], sizeof bits);
            put_integer(&file, bits, sizeof bits);
        }
        put_integer(&file, 0, 2);
    }
    return file;
}

static uint32_t checksum(const char *text) {
    uint32_t sum = UINT32_MAX;
    for (; *text != '\0'; text++) {
        sum ^= (unsigned char)*text;
        for (int bit = 0; bit < 8; bit++) {
            sum = sum >> 1 ^ (sum & 1 ? 0xEDB88320U : 0);
        }
    }
    return ~sum;
}

/* The header before an entry's text, or its record in the directory. */
static void put_entry_record(sample_file *file, const char *const entry[2], sample_zip_options options,
                             const size_t *offset) {
    uint64_t packed = strlen(entry[1]), unpacked = options.stated_size > 0 ? options.stated_size : packed;
    put_bytes(file, offset ? "PK\1\2\55\0" : "PK\3\4", offset ? 6 : 4);
    put_integer(file, 45, 10); /* the version that is needed; no flags, compression or date */
    put_integer(file, checksum(entry[1]), 4);
    put_integer(file, options.is_zip64 ? UINT32_MAX : packed, 4);
    put_integer(file, options.is_zip64 ? UINT32_MAX : unpacked, 4);
    put_integer(file, strlen(entry[0]), 2);
    put_integer(file, options.is_zip64 ? 20 : 0, 2);
    if (offset) {
        put_integer(file, 0, 10);
        put_integer(file, *offset, 4);
    }
    put_bytes(file, entry[0], strlen(entry[0]));
    if (options.is_zip64) {
        put_bytes(file, "\1\0\20\0", 4);
        put_integer(file, unpacked, 8);
        put_integer(file, packed, 8);
    }
}

static void put_directory_figures(sample_file *file, size_t count, size_t start, size_t end,
                                  size_t count_width, size_t offset_width) {
    put_integer(file, 0, offset_width); /* the numbers of the disks */
    put_integer(file, count, count_width);
    put_integer(file, count, count_width);
    put_integer(file, end - start, offset_width);
    put_integer(file, start, offset_width);
}

static void put_end_records(sample_file *file, size_t count, size_t start, bool is_zip64) {
    size_t end = file->size;
    if (is_zip64) {
        put_bytes(file, "PK\6\6\54\0\0\0\0\0\0\0\55\0\55\0", 16);
        put_directory_figures(file, count, start, end, 8, 8);
        put_bytes(file, "PK\6\7\0\0\0\0", 8);
        put_integer(file, end, 8);
        put_integer(file, 1, 4);
    }
    put_bytes(file, "PK\5\6", 4);
    put_directory_figures(file, is_zip64 ? UINT16_MAX : count, start, end, 2, 4);
    put_integer(file, 0, 2);
}

sample_file sample_zip(const char *const *entries, sample_zip_options options) {
    sample_file file = {0};
    size_t offsets[MAX_ENTRIES], count = 0;
    for (; count < MAX_ENTRIES && entries[2 * count]; count++) {
        offsets[count] = file.size;
        put_entry_record(&file, entries + 2 * count, options, NULL);
        put_bytes(&file, entries[2 * count + 1], strlen(entries[2 * count + 1]));
    }
    size_t start = file.size;
    for (size_t i = 0; i < count; i++) {
        put_entry_record(&file, entries + 2 * i, options, &offsets[i]);
    }
    put_end_records(&file, count, start, options.is_zip64);
    return file;
}

sample_file sample_project(void) {
    const char *root = PROJECT_ROOT, *part = PROJECT_PART, *settings = PROJECT_SETTINGS;
    return SAMPLE_ZIP(ROOT_MODEL, root, "part.model", part, BAMBU_SETTINGS, settings);
}
