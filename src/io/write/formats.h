/* The writers. Each fills an open file; a failed write is reported when the file is closed. */
#ifndef IO_WRITE_FORMATS_H
#define IO_WRITE_FORMATS_H

#include "io/output.h"

spk_status write_stl(io_output *out, const spk_mesh *mesh);
spk_status write_3mf(io_output *out, const spk_mesh *mesh);

/* `part` is the part's own surface. */
spk_status write_png(io_output *out, const spk_mesh *part, const spk_result *result);

spk_status write_csv(io_output *out, const spk_result *result);

/* `scratch` is any mesh; its content is lost. */
spk_status write_scad(io_output *out, const spk_domain *domain, const spk_result *result, spk_mesh *scratch);

#endif
