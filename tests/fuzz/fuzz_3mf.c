#include "fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    return read_or_refuse("part.3mf", bytes, size);
}
