/* Makes steps from syllables. */
#include "emu/b6700/cpu/steps.h"

#include <stdlib.h>

#define RUN_MAX 6

struct run {
    struct instruction instructions[RUN_MAX + 2];
    unsigned level, used;
    uint32_t places;
};

struct step_table *b6700_steps_make(unsigned segments)
{
    struct step_table *table = calloc(1, sizeof *table + 2 * segments * sizeof table->entries[0]);

    if (table)
        table->segments = segments;
    return table;
}

void b6700_steps_free(struct step_table *table)
{
    for (unsigned i = 0; table && i < 2 * table->segments; i++)
        for (unsigned width = 0; width < LEVEL_WIDTHS; width++)
            free(table->entries[i].steps[width]);
    free(table);
}

struct step *b6700_steps_of(const struct b6700_processor *processor, uint32_t *places)
{
    b6700_word segment = *cell(processor, segment_cell(processor, processor->sdi));
    unsigned index = processor->sdi & (SDI_LEVEL_1 - 1);

    if (tag_of(segment) != TAG_CONTROL || !(segment & DESCRIPTOR_PRESENT) ||
        index >= processor->steps->segments)
        return NULL;
    struct step_segment *entry =
        &processor->steps->entries[2 * index + (processor->sdi >= SDI_LEVEL_1)];
    struct step **steps = &entry->steps[level_bits(processor->level) - 1];
    if (!entry->places)
        entry->places = field_of(segment, DESCRIPTOR_LENGTH) * WORD_BYTES;
    if (!*steps && entry->places)
        *steps = calloc(entry->places + 1, sizeof **steps);
    *places = entry->places;
    return *steps;
}

static const struct instruction *ahead(const struct run *run, unsigned distance)
{
    return &run->instructions[run->used + distance];
}

static uint32_t cell_source(const struct run *run, const struct instruction *instruction)
{
    struct couple couple = couple_decode((unsigned)instruction->value, run->level);
    return couple.offset << 8 | couple.level;
}

static bool take_source(struct run *run, uint32_t *source)
{
    const struct instruction *instruction = ahead(run, 0);
    unsigned code = instruction->code, next = ahead(run, 1)->code;

    if (code == OP_VALC)
        *source = SOURCE_VALUE | cell_source(run, instruction);
    else if (code == OP_NAMC &&
             (next == OP_NXLV || next == OP_INDX || next == OP_NXLN || next == OP_LOAD))
        *source = SOURCE_CELL | cell_source(run, instruction);
    else if (code >= OP_ZERO && code <= OP_LT16)
        *source = code == OP_ONE ? 1 : (uint32_t)instruction->value;
    else
        return false;
    run->used++;
    return true;
}

/* Returns how many operands the action takes, or 0 if the operator is not one. */
static unsigned choose_action(const struct instruction *instruction, struct step *step)
{
    static const struct {
        uint8_t action, operands;
    } actions[OPERATOR_CODES] = {
        [OP_ADD] = {ACTION_ADD, 2},       [OP_SUBT] = {ACTION_SUBTRACT, 2},
        [OP_MULT] = {ACTION_MULTIPLY, 2}, [OP_DIVD] = {ACTION_DIVIDE, 2},
        [OP_IDIV] = {ACTION_QUOTIENT, 2}, [OP_RDIV] = {ACTION_REMAINDER, 2},
        [OP_LAND] = {ACTION_AND, 2},      [OP_LOR] = {ACTION_OR, 2},
        [OP_LNOT] = {ACTION_NOT, 1},      [OP_CHSN] = {ACTION_NEGATE, 1},
        [OP_NTGR] = {ACTION_ROUND, 1},    [OP_NXLV] = {ACTION_FETCH, 2},
        [OP_INDX] = {ACTION_INDEX, 2},    [OP_NXLN] = {ACTION_ROW, 2},
        [OP_STOD] = {ACTION_STORE, 2},
    };
    unsigned code = instruction->code, start = instruction->syllables[0],
             length = instruction->syllables[1];

    if (code >= OP_LESS && code <= OP_NEQL) {
        step->action = ACTION_COMPARE;
        step->detail = relation_holds(code, -1) * ORDER_LESS |
                       relation_holds(code, 0) * ORDER_EQUAL |
                       relation_holds(code, 1) * ORDER_GREATER;
        return 2;
    }
    if (code == OP_ISOL && start < WORD_BITS && length <= start + 1) {
        step->action = ACTION_ISOLATE;
        step->detail = (uint8_t)(start + 1 - length);
        step->mask = BIT(length) - 1;
        return 1;
    }
    step->action = actions[code].action;
    return actions[code].operands;
}

static void take_sink(struct run *run, struct step *step)
{
    const struct instruction *first = ahead(run, 0), *second = ahead(run, 1);

    if (first->code == OP_NAMC && (second->code == OP_STOD || second->code == OP_STON)) {
        step->sink = second->code == OP_STOD ? SINK_STORE : SINK_STORE_AND_PUSH;
        step->target = cell_source(run, first);
        run->used += 2;
    } else if ((first->code == OP_BRFL || first->code == OP_BRTR) && first->value < run->places) {
        step->sink = first->code == OP_BRFL ? SINK_IF_FALSE : SINK_IF_TRUE;
        step->target = (uint32_t)first->value;
        run->used++;
    } else if (first->code == OP_RETN) {
        step->sink = SINK_RETURN;
        run->used++;
    }
}

static void fuse_operation(struct run *run, struct step *step)
{
    uint32_t sources[4] = {SOURCE_STACK, SOURCE_STACK};
    unsigned count = 0;

    while (count < 2 && take_source(run, &sources[2 + count]))
        count++;
    unsigned operands = choose_action(ahead(run, 0), step);
    if (count == 1 && sources[2] & SOURCE_CELL && ahead(run, 0)->code == OP_LOAD) {
        step->action = ACTION_LOAD;
        operands = 1;
    }
    if (operands && count <= operands) {
        run->used++;
    } else {
        step->action = ACTION_PASS;
        run->used = count = count > 0;
        operands = 1;
    }
    step->x = operands == 2 ? sources[count] : 0;
    step->y = sources[count + 1];
    if (step->action != ACTION_STORE && step->action != ACTION_INDEX &&
        step->action != ACTION_ROW && step->action != ACTION_LOAD)
        take_sink(run, step);
}

static bool fuse_control(struct run *run, struct step *step)
{
    const struct instruction *first = ahead(run, 0), *second = ahead(run, 1);

    run->used = 1;
    if (first->code == OP_BRUN && first->value < run->places) {
        step->action = ACTION_BRANCH;
        step->target = (uint32_t)first->value;
    } else if (first->code == OP_MKST && second->code == OP_NAMC) {
        step->action = ACTION_MARK;
        step->word = tagged(TAG_REFERENCE, second->value);
        run->used = 2;
    } else if (first->code == OP_NAMC && (second->code == OP_STFF || second->code == OP_EVAL)) {
        step->action = second->code == OP_STFF ? ACTION_STUFF : ACTION_EVALUATE;
        step->target = cell_source(run, first);
        run->used = 2;
    } else if (first->code == OP_DUPL && second->code == OP_LOAD) {
        step->action = ACTION_RELOAD;
        run->used = 2;
    } else if (first->code == OP_DUPL || first->code == OP_DLET) {
        step->action = first->code == OP_DUPL ? ACTION_DUPLICATE : ACTION_DELETE;
    } else if (first->code == OP_ENTR) {
        step->action = ACTION_ENTER;
        step->word = code_pointer(0, first->next, 0);
    } else if (first->code == OP_EXIT || first->code == OP_HALT) {
        step->action = first->code == OP_EXIT ? ACTION_EXIT : ACTION_HALT;
    } else if (first->code == OP_LT48 || first->code == OP_MPCW) {
        step->action = ACTION_WORD;
        step->word = first->code == OP_LT48
                         ? first->value
                         : tagged(TAG_PROGRAM, with_field(first->value, LINK_STACK, 0));
        step->mask = first->code == OP_LT48 ? 0 : in_field(LINK_STACK, ~0ULL);
    } else {
        run->used = 0;
    }
    return run->used;
}

void b6700_fuse(const struct b6700_processor *processor, struct step *steps, uint32_t place)
{
    b6700_word segment = *cell(processor, segment_cell(processor, processor->sdi));
    struct step *step = &steps[place];
    struct run run = {.level = processor->level};
    bool is_code = b6700_steps_of(processor, &run.places);

    for (unsigned i = 0; i < RUN_MAX + 2; i++) {
        struct instruction *instruction = &run.instructions[i];
        is_code = is_code && i < RUN_MAX &&
                  b6700_decode(cell(processor, address_of(segment)), run.places / WORD_BYTES, place,
                               instruction);
        if (is_code && instruction->code <= OP_NAMC)
            is_code = couple_decode((unsigned)instruction->value, run.level).level <= run.level;
        if (!is_code)
            *instruction = (struct instruction){.code = OP_NVLD};
        place = instruction->next;
    }
    if (!fuse_control(&run, step))
        fuse_operation(&run, step);
    if (run.used)
        step->next = &steps[run.instructions[run.used - 1].next];
    else
        step->action = ACTION_OTHER;
    step->operators = (uint8_t)(run.used ? run.used : 1);
}
