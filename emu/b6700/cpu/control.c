/* The operators that reach the processor's own state, and the world outside it. */
#include "emu/b6700/cpu/routines.h"

#define TIMER_MASK 0x7FF

enum register_number {
    REGISTER_PIR = 32,
    REGISTER_LOSR = 36,
    REGISTER_BOSR,
    REGISTER_F,
    REGISTER_BUF,
    REGISTER_PBR = 48,
    REGISTER_S = 52,
    REGISTER_SNR,
    REGISTER_PDR,
    REGISTER_TEMP
};

void b6700_do_nothing(struct b6700_processor *processor, const struct instruction *instruction)
{
    (void)processor;
    (void)instruction;
}

void b6700_do_invalid(struct b6700_processor *processor, const struct instruction *instruction)
{
    b6700_fault(processor, INVALID_OPERAND, instruction->code);
}

void b6700_do_halt(struct b6700_processor *processor, const struct instruction *instruction)
{
    (void)instruction;
    if (processor->halt)
        processor->halt(processor);
}

void b6700_do_flip_flop(struct b6700_processor *processor, const struct instruction *instruction)
{
    if (instruction->code == OP_SXSN) {
        struct item item = pop_item(processor);
        set_flip_flop(processor, FLIP_EXTERNAL_SIGN, item.first & NUMBER_SIGN);
        push_item(processor, item);
    } else if (instruction->code == OP_ROFF) {
        push(processor, (processor->state & FLIP_OVERFLOW) != 0);
        processor->state &= ~FLIP_OVERFLOW;
    } else {
        push(processor, (processor->state & FLIP_TRUE) != 0);
    }
}

static void scan(struct b6700_processor *processor, bool is_out)
{
    b6700_word function = pop_operand(processor).first;
    b6700_word data = is_out ? pop_item(processor).first : 0;

    if (!processor->scan)
        b6700_fault(processor, INVALID_OPERAND, function);
    data = processor->scan(processor, function, is_out ? &data : NULL);
    if (!is_out)
        push(processor, data & WORD_MASK);
}

void b6700_do_external(struct b6700_processor *processor, const struct instruction *instruction)
{
    switch (instruction->code) {
    case OP_IDLE:
        processor->is_idle = true;
        break;
    case OP_SINT:
        processor->timer_due =
            processor->operators + ((uint64_t)pop_integer(processor) & TIMER_MASK) * TIMER_UNIT;
        break;
    case OP_EEXI:
    case OP_DEXI:
        processor->inhibits_external = instruction->code == OP_DEXI;
        break;
    case OP_WHOI:
        push(processor, processor->number);
        break;
    case OP_HEYU:
        if (processor->other)
            processor->other->is_called = true;
        break;
    default:
        scan(processor, instruction->code == OP_SCNO);
    }
}

static uint32_t *register_named(struct b6700_processor *processor, unsigned number)
{
    switch (number) {
    case REGISTER_LOSR:
        return &processor->losr;
    case REGISTER_BOSR:
        return &processor->bosr;
    case REGISTER_F:
        return &processor->f;
    case REGISTER_S:
        return &processor->s;
    case REGISTER_SNR:
        return &processor->snr;
    case REGISTER_PDR:
        return &processor->sdi;
    default:
        if (number > REGISTER_BUF && number < REGISTER_PBR)
            b6700_fault(processor, INVALID_OPERAND, number);
        if (number < LEVELS)
            return &processor->display[number];
        return &processor->scratch[number % 4 + (number == REGISTER_BUF    ? -3
                                                 : number == REGISTER_TEMP ? 1
                                                 : number > REGISTER_BUF   ? 4
                                                                           : 0)];
    }
}

void b6700_do_register(struct b6700_processor *processor, const struct instruction *instruction)
{
    bool is_set = instruction->code == OP_SPRR;
    uint32_t value = is_set ? address_of(pop_operand(processor).first) : 0;
    unsigned number = at_most(processor, pop_integer(processor), REGISTER_TEMP);
    b6700_word segment = *cell(processor, segment_cell(processor, processor->sdi));

    if (number == REGISTER_PIR && is_set)
        processor->place = value * WORD_BYTES;
    else if (number == REGISTER_PIR)
        push(processor, processor->place / WORD_BYTES);
    else if (number == REGISTER_PBR && is_set) /* it follows from the segment descriptor */
        b6700_fault(processor, INVALID_OPERAND, number);
    else if (number == REGISTER_PBR)
        push(processor, address_of(segment));
    else if (is_set)
        *register_named(processor, number) =
            number == REGISTER_PDR ? field_of(value, CONTROL_SDI) : value;
    else
        push(processor, *register_named(processor, number));
    if (is_set && number < LEVELS)
        processor->links[number] = in_field(LINK_STACK, processor->snr) |
                                   in_field(LINK_DISPLACEMENT, value - processor->bosr);
}
