/* Dynamic address translation, in pages of 2 or 4 KB and segments of 64 KB or 1 MB. */
#pragma once

#include "emu/s370/cpu/cpu.h"

enum s370_translation_outcome {
    S370_TRANSLATED,
    S370_SEGMENT_INVALID,
    S370_PAGE_INVALID,
    S370_PAST_SEGMENT_TABLE,
    S370_PAST_PAGE_TABLE,
    S370_TABLE_MALFORMED,
    S370_TABLE_OUTSIDE_STORAGE,
};

struct s370_translation {
    enum s370_translation_outcome outcome;
    uint32_t address; /* real: the one translated, or that of the table entry at fault */
    bool read_only;   /* the segment is protected */
};

/* Walks the tables. A malformed table, or one outside storage, ends the instruction. */
struct s370_translation s370_walk_tables(struct s370_cpu *cpu, uint32_t address, bool secondary);

/* The same, but any outcome other than S370_TRANSLATED is a segment or page exception. */
struct s370_translation s370_translate_or_nullify(struct s370_cpu *cpu, uint32_t address,
                                                  bool secondary);

/* For an onlooker: the walk with no exception and no reference bit. False if it fails. */
bool s370_inspect_tables(const struct s370_cpu *cpu, uint32_t address, bool secondary,
                         uint32_t *real);
