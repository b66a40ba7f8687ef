/* What the operators' routines share. */
#pragma once

#include "emu/b6700/cpu/processor.h"

typedef void operator_routine(struct b6700_processor *processor,
                              const struct instruction *instruction);

operator_routine b6700_do_value_call;
operator_routine b6700_do_name_call;
operator_routine b6700_do_arithmetic;
operator_routine b6700_do_convert;
operator_routine b6700_do_relation;
operator_routine b6700_do_logical;
operator_routine b6700_do_bit;
operator_routine b6700_do_field;
operator_routine b6700_do_branch;
operator_routine b6700_do_leave;
operator_routine b6700_do_step_and_branch;
operator_routine b6700_do_index;
operator_routine b6700_do_dynamic_branch;
operator_routine b6700_do_call;
operator_routine b6700_do_evaluate;
operator_routine b6700_do_stuff;
operator_routine b6700_do_literal;
operator_routine b6700_do_nothing;
operator_routine b6700_do_shuffle;
operator_routine b6700_do_store;
operator_routine b6700_do_overwrite;
operator_routine b6700_do_load;
operator_routine b6700_do_scale_left;
operator_routine b6700_do_scale_right;
operator_routine b6700_do_gather;
operator_routine b6700_do_table_edit;
operator_routine b6700_do_single_edit;
operator_routine b6700_do_transfer_words;
operator_routine b6700_do_flip_flop;
operator_routine b6700_do_halt;
operator_routine b6700_do_transfer_while;
operator_routine b6700_do_transfer;
operator_routine b6700_do_compare_strings;
operator_routine b6700_do_invalid;
operator_routine b6700_do_halves;
operator_routine b6700_do_external;
operator_routine b6700_do_occurs_index;
operator_routine b6700_do_count_bits;
operator_routine b6700_do_tag;
operator_routine b6700_do_register;
operator_routine b6700_do_linked_list;
operator_routine b6700_do_masked_search;
operator_routine b6700_do_unpack;
operator_routine b6700_do_scan_while;

/* The address of a segment's descriptor. */
static inline uint32_t segment_cell(const struct b6700_processor *processor, unsigned sdi)
{
    return processor->display[sdi >= SDI_LEVEL_1] + (sdi & (SDI_LEVEL_1 - 1));
}

static inline struct item pop_item(struct b6700_processor *processor)
{
    b6700_word top = *cell(processor, processor->s);
    unsigned words = tag_of(top) == TAG_DOUBLE ? 2 : 1;

    if (processor->s < processor->f + words)
        b6700_fault(processor, STACK_UNDERFLOW, 0);
    processor->s -= words;
    if (words == 1)
        return single_item(top);
    return (struct item){tagged(TAG_DOUBLE, *cell(processor, processor->s + 1)), top};
}

static inline struct item pop_operand(struct b6700_processor *processor)
{
    struct item item = pop_item(processor);

    if (!is_operand(item.first))
        b6700_fault(processor, INVALID_OPERAND, item.first);
    return item;
}

static inline int64_t pop_integer(struct b6700_processor *processor)
{
    return integer_of(processor, pop_item(processor));
}

static inline unsigned at_most(struct b6700_processor *processor, int64_t value, unsigned limit)
{
    if (value < 0 || value > limit)
        b6700_fault(processor, INVALID_OPERAND, integer_word(value));
    return (unsigned)value;
}

static inline void set_flip_flop(struct b6700_processor *processor, b6700_word which, bool is_on)
{
    processor->state = is_on ? processor->state | which : processor->state & ~which;
}

/* The frame that the LINK field of an SIRW or an MSCW names. */
uint32_t b6700_linked_frame(struct b6700_processor *processor, b6700_word word);

/* Follows a chain of references as VALC does. Gives an operand, or the last reference if it leads
 * to a PCW. */
struct item b6700_follow(struct b6700_processor *processor, struct item item);

/* Pushes what b6700_follow gave, or calls the procedure that it leads to. */
void b6700_deliver(struct b6700_processor *processor, struct item item);

/* Accidental entry. When the procedure returns, the present operator is run again. */
void b6700_enter_and_retry(struct b6700_processor *processor, b6700_word reference);

/* Runs decoded steps until `until` operators have been run, or one needs its full routine. */
void b6700_run_steps(struct b6700_processor *processor, uint64_t until);
