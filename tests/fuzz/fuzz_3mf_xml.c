/* Checksums stop most changes to an archive before they reach its XML, so this packs the input into a sound
 * one. Bars separate the root model, the slicer's settings and a second model. */
#include <string.h>

#include "fuzz/harness.h"
#include "support/sample_files.h"

static char *split(char *text) {
    char *end = text + strcspn(text, "|");
    char *rest = end + (*end == '|');
    *end = '\0';
    return rest;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    char root[sizeof(sample_file) / 2] = {0};
    memcpy(root, bytes, size < sizeof root ? size : sizeof root - 1);
    char *settings = split(root);
    char *other = split(settings);
    sample_file file =
        SAMPLE_ZIP(ROOT_MODEL, root, "part.model", other, *settings ? BAMBU_SETTINGS : "none", settings);
    return read_or_refuse("part.3mf", file.bytes, file.size);
}
