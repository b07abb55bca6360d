#include "io/number.h"
#include "io/write/formats.h"
#include "sparsepack/solve.h"

spk_status write_csv(io_output *out, const spk_result *result) {
    io_output_print(out, "x,y,z,radius\n");
    for (size_t i = 0; i < spk_result_count(result); i++) {
        const double *center = spk_result_centers(result) + 3 * i;
        io_output_print(out, "%s,%s,%s,%s\n", IO_EXACT(center[0]), IO_EXACT(center[1]), IO_EXACT(center[2]),
                        IO_EXACT(spk_result_radii(result)[i]));
    }
    return SPK_OK;
}
