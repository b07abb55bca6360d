/* Writes the files that the fuzzers start from, into the folder of each below the current one. */
#include <stdio.h>
#include <stdlib.h>

#include "support/sample_files.h"

static void save(const char *path, sample_file file) {
    FILE *stream = fopen(path, "wb");
    if (!stream || fwrite(file.bytes, 1, file.size, stream) != file.size || fclose(stream) != 0) {
        perror(path);
        exit(EXIT_FAILURE);
    }
}

int main(void) {
    const char *model = XML_PLAIN_MODEL;
    save("stl/text", sample_text(STL_TEXT));
    save("stl/wide", sample_wide_text(STL_TEXT, 2, true, true));
    save("stl/binary", sample_binary_stl("solid", 4));
    save("obj/plain", sample_text(OBJ_VERTICES OBJ_FACES));
    save("obj/polygon", sample_text("# a\n" OBJ_VERTICES "v 1,5 1e1 -.5\nf 1/1/1 2//2 \\\n-1 3 4\n"));
    save("3mf/project", sample_project());
    save("3mf/zip64",
         sample_zip((const char *[]){ROOT_MODEL, model, NULL}, (sample_zip_options){.is_zip64 = true}));
    save("3mf_xml/project", sample_text(PROJECT_ROOT "|" PROJECT_SETTINGS "|" PROJECT_PART));
    save("3mf_xml/volumes",
         sample_text(XML_PLAIN_MODEL
                     "|<config><object id='1'><volume firstid='2' lastid='3'>"
                     "<metadata key='volume_type' value='NegativeVolume'/></volume></object></config>"));
    return 0;
}
