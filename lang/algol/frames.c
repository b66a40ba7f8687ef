/* Frames, their cells, and branches.
 *
 * A frame's cells are known only at its end, so the code that pushes them comes last, and the PCW
 * points there; it then branches back. A branch takes three syllables whether it is static, or a
 * name call on a PCW and a dynamic branch; so code can go on in a new segment at any statement. */
#include "lang/algol/compiler.h"

#include <string.h>

#define SPLIT_BYTES (4096 * WORD_BYTES)
#define BRANCH_SYLLABLES 3
#define DYNAMIC_FORM (OP_DBFL - OP_BRFL)

struct branch {
    struct branch *next;
    struct label *label;
    uint32_t segment, place;
};

b6700_word algol_pcw(const struct label *label)
{
    return tagged(TAG_PROGRAM, code_pointer(SDI_LEVEL_1 + DICTIONARY_POOL + label->segment,
                                            label->place, label->level));
}

static uint32_t here(const struct compiler *compiler)
{
    return (uint32_t)compiler->segments[compiler->segment].length;
}

struct label *algol_new_label(struct compiler *compiler)
{
    struct label *label = algol_allocate(compiler, sizeof *label);

    label->frame = compiler->frame;
    return label;
}

void algol_place(struct compiler *compiler, struct label *label)
{
    label->segment = compiler->segment;
    label->place = here(compiler);
    label->level = compiler->frame->level;
    label->is_placed = true;
}

void algol_branch(struct compiler *compiler, enum opcode code, struct label *label)
{
    struct branch *branch = algol_allocate(compiler, sizeof *branch);

    *branch = (struct branch){compiler->frame->branches, label, compiler->segment, here(compiler)};
    compiler->frame->branches = branch;
    algol_emit(compiler, code);
    algol_emit_syllable(compiler, 0);
    algol_emit_syllable(compiler, 0);
}

void algol_split_if_long(struct compiler *compiler)
{
    if (here(compiler) < SPLIT_BYTES)
        return;
    struct label *sequel = algol_new_label(compiler);
    algol_branch(compiler, OP_BRUN, sequel);
    compiler->segment = algol_new_segment(compiler, USE_CODE);
    algol_place(compiler, sequel);
}

static struct cell *add_cell(struct compiler *compiler, struct frame *frame, enum cell_kind kind,
                             const struct name *name, unsigned words)
{
    struct cell *cell = algol_allocate(compiler, sizeof *cell);

    *cell = (struct cell){.kind = kind, .words = words, .name = name, .offset = frame->size};
    *frame->last_cell = cell;
    frame->last_cell = &cell->next;
    frame->size += words;
    algol_check_offset(compiler, frame->size - 1, frame->level);
    return cell;
}

struct couple algol_new_cell(struct compiler *compiler, struct frame *frame, enum cell_kind kind,
                             const struct name *name)
{
    return (struct couple){
        frame->level, add_cell(compiler, frame, kind, name, kind == CELL_DOUBLE ? 2 : 1)->offset};
}

struct couple algol_double_parameter(struct compiler *compiler, const struct name *name)
{
    return algol_own_couple(compiler,
                            add_cell(compiler, compiler->frame, CELL_PARAMETER, name, 2)->offset);
}

struct couple algol_own_couple(const struct compiler *compiler, unsigned offset)
{
    return (struct couple){compiler->frame->level, offset};
}

struct cell *algol_borrow_cell(struct compiler *compiler)
{
    struct cell *cell = compiler->frame->spare;

    if (!cell)
        return add_cell(compiler, compiler->frame, CELL_SINGLE, NULL, 1);
    compiler->frame->spare = cell->next_spare;
    return cell;
}

void algol_return_cell(struct compiler *compiler, struct cell *cell)
{
    cell->next_spare = compiler->frame->spare;
    compiler->frame->spare = cell;
}

static struct couple pcw_couple(struct compiler *compiler, struct label *label,
                                const struct name *name)
{
    if (!label->offset) {
        struct cell *cell = add_cell(compiler, label->frame, CELL_PCW, name, 1);
        cell->label = label;
        label->offset = cell->offset;
    }
    return (struct couple){label->frame->level, label->offset};
}

struct label *algol_new_entry(struct compiler *compiler, const struct name *name,
                              struct couple *couple)
{
    struct label *entry = algol_new_label(compiler);

    *couple = pcw_couple(compiler, entry, name);
    return entry;
}

struct couple algol_label_couple(struct compiler *compiler, struct label *label)
{
    label->frame->needs_control_word = true;
    return pcw_couple(compiler, label, NULL);
}

void algol_emit_stuffed(struct compiler *compiler, struct couple couple)
{
    struct frame *frame = compiler->frame;

    while (frame->level > couple.level)
        frame = frame->outer;
    frame->lends_cells = true;
    algol_emit_store(compiler, couple, OP_STFF);
}

void algol_open_frame(struct compiler *compiler, const char *title, struct label *entry,
                      bool has_own_segment)
{
    struct b6700_program *program = compiler->program;
    struct frame *frame = algol_allocate(compiler, sizeof *frame), *outer = compiler->frame;

    if (outer->level == LEVELS - 1)
        algol_give_up(compiler, compiler->at,
                      "blocks and procedures nest beyond the machine's %d levels", LEVELS);
    program->scopes = algol_grow(compiler, program->scopes, &compiler->scope_room,
                                 program->scope_count, sizeof(char *));
    program->scopes[program->scope_count] = NULL;
    *frame = (struct frame){.outer = outer,
                            .level = outer->level + 1,
                            .size = 2,
                            .scope_number = program->scope_count++,
                            .title = title,
                            .last_cell = &frame->cells,
                            .entry = entry,
                            .outer_segment = compiler->segment};
    if (has_own_segment)
        compiler->segment = algol_new_segment(compiler, USE_CODE);
    else
        algol_branch(compiler, OP_BRUN, frame->beyond = algol_new_label(compiler));
    compiler->frame = frame;
    frame->first_line = compiler->line = compiler->at->line;
    algol_place(compiler, frame->start = algol_new_label(compiler));
}

static void resolve_branches(struct compiler *compiler)
{
    for (struct frame *frame = compiler->frame; frame->branches;
         frame->branches = frame->branches->next) {
        const struct branch *branch = frame->branches;
        uint8_t *syllables = compiler->segments[branch->segment].bytes + branch->place;
        unsigned bits = (unsigned)(code_pointer(0, branch->label->place, 0) >>
                                   field_shift(CONTROL_WORD)),
                 code = syllables[0];
        if (branch->label->segment != branch->segment) {
            bits = OP_NAMC << 8 | couple_encode(pcw_couple(compiler, branch->label, NULL));
            bits = bits << 8 | (code + DYNAMIC_FORM);
        } else {
            bits |= code << 16;
        }
        for (unsigned i = 0; i < BRANCH_SYLLABLES; i++)
            syllables[i] = (uint8_t)(bits >> 8 * (BRANCH_SYLLABLES - 1 - i));
    }
}

static void emit_software_word(struct compiler *compiler, b6700_word word)
{
    algol_emit_item(compiler, single_item(word));
    algol_emit_integer(compiler, TAG_SOFTWARE);
    algol_emit(compiler, OP_STAG);
}

static void build_stack(struct compiler *compiler)
{
    struct frame *frame = compiler->frame;

    for (const struct cell *cell = frame->cells; cell; cell = cell->next) {
        if (cell->kind == CELL_PCW)
            algol_emit_word(compiler, OP_MPCW, algol_pcw(cell->label));
        else if (cell->kind == CELL_POINTER)
            emit_software_word(compiler, 0);
        else if (cell->kind != CELL_PARAMETER)
            algol_emit(compiler, OP_ZERO);
        if (cell->kind == CELL_DOUBLE)
            algol_emit(compiler, OP_XTND);
    }
    if (frame->needs_control_word || frame->block_bits) {
        emit_software_word(compiler, in_field(SOFTWARE_KIND, SOFTWARE_CONTROL) | frame->block_bits |
                                         (compiler->has_pointers ? BLOCK_POINTERS : 0));
        algol_emit(compiler, OP_PUSH);
    }
}

static void record_names(struct compiler *compiler)
{
    const struct frame *frame = compiler->frame;
    size_t length = strlen(frame->title);

    for (const struct cell *cell = frame->cells; cell; cell = cell->next)
        length += cell->words * (1 + (cell->name ? cell->name->length : 1));
    char *names = algol_grow(compiler, NULL, &(size_t){0}, length / 2, 1);
    compiler->program->scopes[frame->scope_number] = names;
    names += sprintf(names, "%s", frame->title);
    for (const struct cell *cell = frame->cells; cell; cell = cell->next)
        for (unsigned i = 0; i < cell->words; i++)
            names += sprintf(names, " %s", cell->name ? cell->name->text : "-");
}

void algol_close_frame(struct compiler *compiler, enum opcode leaves, const struct couple *result)
{
    struct frame *frame = compiler->frame;
    uint32_t last_line = compiler->line = compiler->at[-1].line;

    if (compiler->has_tasks && (frame->lends_cells || frame->block_bits))
        frame->block_bits |= BLOCK_TASKS;
    if (frame->block_bits) {
        algol_begin_call(compiler, MCP_BLOCKEXIT);
        algol_emit(compiler, OP_ENTR);
    }
    if (result)
        algol_emit_couple(compiler, OP_VALC, *result);
    algol_emit(compiler, leaves);
    resolve_branches(compiler);

    compiler->line = frame->first_line;
    if (here(compiler) + 2 * WORD_BYTES * frame->size > (SEGMENT_WORDS_MAX - 8) * WORD_BYTES)
        compiler->segment = algol_new_segment(compiler, USE_CODE);
    if (frame->start->segment != compiler->segment)
        pcw_couple(compiler, frame->start, NULL);
    algol_place(compiler, frame->entry);
    build_stack(compiler);
    if (here(compiler) == frame->entry->place) {
        frame->entry->segment = frame->start->segment;
        frame->entry->place = frame->start->place;
    } else {
        algol_branch(compiler, OP_BRUN, frame->start);
        resolve_branches(compiler);
    }
    record_names(compiler);
    compiler->line = last_line;
    compiler->frame = frame->outer;
    if (frame->beyond)
        algol_place(compiler, frame->beyond);
    else
        compiler->segment = frame->outer_segment;
}

static void branch_if_beyond(struct compiler *compiler, int64_t bound, enum opcode relation,
                             struct label *label)
{
    algol_emit(compiler, OP_DUPL);
    algol_emit_integer(compiler, bound);
    algol_emit(compiler, relation);
    algol_branch(compiler, OP_BRTR, label);
}

/* A dynamic branch counts in half words, which is the length of each entry of the table. */
void algol_dispatch(struct compiler *compiler, struct label *const *labels, size_t count,
                    struct label *otherwise)
{
    struct label *outside = algol_new_label(compiler),
                 *missing = otherwise ? otherwise : algol_new_label(compiler);

    algol_split_if_long(compiler);
    branch_if_beyond(compiler, 0, OP_LESS, outside);
    branch_if_beyond(compiler, (int64_t)count, OP_GREQ, outside);
    uint32_t table = (here(compiler) + 5 + BRANCH_SYLLABLES - 1) / BRANCH_SYLLABLES;
    algol_emit(compiler, OP_LT16);
    algol_emit_syllable(compiler, table >> 8);
    algol_emit_syllable(compiler, table);
    algol_emit(compiler, OP_ADD);
    algol_emit(compiler, OP_DBUN);
    while (here(compiler) % BRANCH_SYLLABLES)
        algol_emit(compiler, OP_NOOP);
    for (size_t i = 0; i < count; i++)
        algol_branch(compiler, OP_BRUN, labels[i] ? labels[i] : missing);
    algol_place(compiler, outside);
    algol_emit(compiler, OP_DLET);
    if (otherwise) {
        algol_branch(compiler, OP_BRUN, otherwise);
        return;
    }
    /* No index is valid in a table of no entries. */
    algol_place(compiler, missing);
    algol_emit(compiler, OP_ZERO);
    algol_emit(compiler, OP_ZERO);
    algol_emit(compiler, OP_OCRX);
}
