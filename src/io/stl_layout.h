/* Binary STL: a header, a count, and for each triangle a normal, three corners and two spare bytes.
 * Numbers are little-endian, and 32 bits wide. */
#ifndef IO_STL_LAYOUT_H
#define IO_STL_LAYOUT_H

enum {
    STL_HEADER_SIZE = 80,
    STL_FIRST_RECORD = 84,
    STL_VECTOR_SIZE = 12,
    STL_RECORD_SIZE = 50
};

#endif
