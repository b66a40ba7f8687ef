/* The operator cycle. An interrupt is a forced call of the procedure at (0,3). */
#include "emu/b6700/cpu/routines.h"

static operator_routine *const routines[OPERATOR_CODES] = {
#define OPERATOR(name, code, form, routine) [code] = b6700_do_##routine,
#define EDIT(name, code, has_count, characters)
#include "emu/b6700/operators.def"
#undef OPERATOR
#undef EDIT
};

void b6700_fault(struct b6700_processor *processor, b6700_word first, b6700_word second)
{
    processor->fault[0] = first;
    processor->fault[1] = second;
    longjmp(processor->escape, 1);
}

static void interrupt(struct b6700_processor *processor, b6700_word first, b6700_word second)
{
    if (processor->is_interrupting || processor->s > processor->losr + STACK_SPARE_WORDS - 8) {
        processor->is_superhalted = true;
        return;
    }
    processor->is_interrupting = true;
    b6700_mark_stack(processor);
    push(processor, tagged(TAG_REFERENCE, CELL_INTERRUPT));
    push(processor, first);
    push(processor, tag_of(second) == TAG_DOUBLE ? tagged(TAG_SINGLE, second) : second);
    b6700_enter(processor);
    processor->is_interrupting = processor->is_idle = false;
}

static void take_pending_interrupt(struct b6700_processor *processor)
{
    bool is_masked = processor->inhibits_external || processor->state & CONTROL_STATE;

    if (processor->s >= processor->losr && !(processor->state & CONTROL_STATE)) {
        interrupt(processor, STACK_OVERFLOW, 0);
    } else if (is_masked && !processor->is_idle) {
        return;
    } else if (processor->timer_due && processor->operators >= processor->timer_due) {
        processor->timer_due = 0;
        interrupt(processor, INTERVAL_TIMER, 0);
    } else if (processor->is_called) {
        processor->is_called = false;
        interrupt(processor, CLASS_PROCESSOR, 0);
    }
}

static void obey_one(struct b6700_processor *processor)
{
    uint32_t where = segment_cell(processor, processor->sdi);
    b6700_word segment = *cell(processor, where);
    struct instruction instruction;

    processor->restart_s = processor->s;
    processor->restart_place = processor->place;
    processor->operators++;
    if (tag_of(segment) != TAG_CONTROL)
        b6700_fault(processor, INVALID_OPERAND, segment);
    if (!(segment & DESCRIPTOR_PRESENT))
        b6700_fault(processor, PRESENCE_BIT,
                    make_descriptor(DESCRIPTOR_COPY, 0, where % MEMORY_WORDS));
    if (!b6700_decode(cell(processor, address_of(segment)), field_of(segment, DESCRIPTOR_LENGTH),
                      processor->place, &instruction))
        b6700_fault(processor, INVALID_OPERAND, 0);
    if (!routines[instruction.code])
        b6700_fault(processor, UNKNOWN_OPERATOR, instruction.code);
    processor->place = instruction.next;
    routines[instruction.code](processor, &instruction);
}

static void cycle(struct b6700_processor *processor, uint64_t until)
{
    while (processor->operators < until && !processor->is_stopped && !processor->is_superhalted) {
        uint64_t due = processor->timer_due;
        uint64_t pause = due > processor->operators && due < until ? due : until;
        if (processor->is_idle) {
            processor->operators = pause;
        } else {
            if (processor->steps)
                b6700_run_steps(processor, pause);
            if (processor->is_stopped)
                return;
            if (processor->s < processor->losr || processor->state & CONTROL_STATE)
                obey_one(processor);
        }
        if (!processor->is_stopped)
            take_pending_interrupt(processor);
    }
}

void b6700_run(struct b6700_processor *processor, uint64_t count)
{
    const uint64_t until = processor->operators + count;

    processor->is_stopped = false;
    if (setjmp(processor->escape)) {
        processor->s = processor->restart_s;
        processor->place = processor->restart_place;
        interrupt(processor, processor->fault[0], processor->fault[1]);
    }
    cycle(processor, until);
}
