/* What the linkage editor's passes share. A piece is a section of any of the members. */
#pragma once

#include "lang/link36/link36.h"

/* A call into an overlay goes by a transfer vector in the root: SVC 52, and then BD. */
#define LINK36_VECTOR_BYTES 8

struct link36_piece {
    const struct link36_section *section;
    uint32_t member;
    bool is_overlay;
    uint32_t address, segment;
    uint32_t *callees; /* a piece may be there more than once */
    uint32_t *vectors; /* the offsets at which other pieces enter it */
    size_t callee_count, vector_count;
    uint32_t call_count;
    uint32_t first_vector; /* its address */
};

/* A relocation, resolved. */
struct link36_reference {
    uint32_t from, offset;
    uint32_t to, to_offset;
    enum link36_use use;
};

struct link36_editor {
    struct link36_piece *pieces;
    struct link36_reference *references;
    size_t piece_count, reference_count;
    uint32_t root_size, size;
};

/* Gives every piece its address, with overlays only if `region` cannot hold it all. False if there
 * is no storage to work in. */
bool link36_lay_out(struct link36_editor *editor, uint32_t region);
