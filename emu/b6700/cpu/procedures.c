/* Procedure entry and exit, display update, branches, and the move to another stack. */
#include "emu/b6700/cpu/routines.h"

#define DF_MAX 0x3FFF

static b6700_word stack_descriptor(struct b6700_processor *processor, uint32_t number)
{
    b6700_word vector = *cell(processor, processor->display[0] + CELL_STACK_VECTOR);

    if (number >= field_of(vector, DESCRIPTOR_LENGTH))
        b6700_fault(processor, INVALID_INDEX, number);
    uint32_t where = address_of(vector) + number;
    b6700_word stack = *cell(processor, where);
    if (tag_of(stack) != TAG_DESCRIPTOR)
        b6700_fault(processor, INVALID_OPERAND, stack);
    if (!(stack & DESCRIPTOR_PRESENT))
        b6700_fault(processor, PRESENCE_BIT,
                    make_descriptor(DESCRIPTOR_COPY, 0, where % MEMORY_WORDS));
    return stack;
}

uint32_t b6700_linked_frame(struct b6700_processor *processor, b6700_word word)
{
    uint32_t number = field_of(word, LINK_STACK);
    uint32_t base = number == processor->snr ? processor->bosr
                                             : address_of(stack_descriptor(processor, number));

    return base + field_of(word, LINK_DISPLACEMENT);
}

static b6700_word own_link(const struct b6700_processor *processor, uint32_t frame)
{
    return in_field(LINK_STACK, processor->snr) |
           in_field(LINK_DISPLACEMENT, frame - processor->bosr);
}

/* Sets the displays from `level` down to 1, along the static links. */
static void follow_links(struct b6700_processor *processor, unsigned level, b6700_word link)
{
    for (; level > 0; level--) {
        uint32_t frame = b6700_linked_frame(processor, link);
        b6700_word mscw = *cell(processor, frame);
        if (tag_of(mscw) != TAG_CONTROL || field_of(mscw, CONTROL_LEVEL) != level)
            b6700_fault(processor, SEQUENCE_ERROR, mscw);
        processor->display[level] = frame % MEMORY_WORDS;
        processor->links[level] = link & in_field(LINK, ~0ULL);
        link = mscw;
    }
}

void b6700_update_displays(struct b6700_processor *processor, uint32_t frame)
{
    processor->level = field_of(*cell(processor, frame), CONTROL_LEVEL);
    follow_links(processor, processor->level, own_link(processor, frame));
}

/* The newest entered frame at or below `frame`, which must be of `level`. */
static uint32_t entered_frame(struct b6700_processor *processor, uint32_t frame, unsigned level)
{
    for (;;) {
        b6700_word mscw = *cell(processor, frame);
        uint32_t distance = field_of(mscw, MSCW_DF);
        bool is_entered = mscw & MSCW_ENTERED;
        if (tag_of(mscw) != TAG_CONTROL ||
            (is_entered ? field_of(mscw, CONTROL_LEVEL) != level : !distance || distance > frame))
            b6700_fault(processor, SEQUENCE_ERROR, mscw);
        if (is_entered)
            return frame;
        frame -= distance;
    }
}

void b6700_mark_stack(struct b6700_processor *processor)
{
    uint32_t distance = processor->s + 1 - processor->f;

    if (distance > DF_MAX)
        b6700_fault(processor, STACK_OVERFLOW, 0);
    push(processor, tagged(TAG_CONTROL, distance));
    processor->f = processor->s;
}

static void jump(struct b6700_processor *processor, b6700_word control)
{
    processor->sdi = field_of(control, CONTROL_SDI);
    processor->place = control_place(control);
}

/* Follows references to a PCW, and leaves the last of them in `reference`. */
static b6700_word find_pcw(struct b6700_processor *processor, b6700_word *reference)
{
    b6700_word last = b6700_follow(processor, single_item(*reference)).first;

    if (tag_of(last) != TAG_REFERENCE)
        b6700_fault(processor, INVALID_OPERAND, last);
    *reference = last;
    return *cell(processor, b6700_target(processor, last));
}

void b6700_enter(struct b6700_processor *processor)
{
    b6700_word *mscw = cell(processor, processor->f), *rcw = cell(processor, processor->f + 1);
    b6700_word reference = *rcw, link;

    if (tag_of(*mscw) != TAG_CONTROL || *mscw & MSCW_ENTERED || processor->s <= processor->f)
        b6700_fault(processor, SEQUENCE_ERROR, *mscw);
    b6700_word pcw = find_pcw(processor, &reference);
    unsigned level = field_of(pcw, CONTROL_LEVEL), parent;
    if (reference & REFERENCE_STUFFED) {
        link = reference & in_field(LINK, ~0ULL);
        parent = field_of(*cell(processor, b6700_linked_frame(processor, link)), CONTROL_LEVEL);
    } else {
        parent = couple_decode(field_of(reference, IRW_COUPLE), processor->level).level;
        link = processor->links[parent];
    }
    if (level != parent + 1)
        b6700_fault(processor, SEQUENCE_ERROR, pcw);
    if (reference & REFERENCE_STUFFED)
        follow_links(processor, parent, link);

    *rcw = tagged(TAG_CONTROL, processor->state | code_pointer(processor->sdi, processor->place,
                                                               processor->level));
    *mscw |= MSCW_ENTERED | link | in_field(CONTROL_LEVEL, level) |
             (field_of(link, LINK_STACK) != processor->snr ? MSCW_OTHER_STACK : 0);
    processor->level = level;
    processor->display[level] = processor->f;
    processor->links[level] = own_link(processor, processor->f);
    processor->state = (processor->state & FLIP_FLOPS) | (pcw & CONTROL_STATE);
    jump(processor, pcw);
}

void b6700_exit(struct b6700_processor *processor)
{
    uint32_t frame = processor->display[processor->level];
    b6700_word mscw = *cell(processor, frame), rcw = *cell(processor, frame + 1);

    if (frame <= processor->bosr + 1)
        b6700_fault(processor, BOTTOM_OF_STACK, 0);
    if (tag_of(mscw) != TAG_CONTROL || tag_of(rcw) != TAG_CONTROL ||
        field_of(mscw, MSCW_DF) > frame)
        b6700_fault(processor, SEQUENCE_ERROR, mscw);
    uint32_t below = frame - field_of(mscw, MSCW_DF);
    b6700_update_displays(processor, entered_frame(processor, below, field_of(rcw, CONTROL_LEVEL)));
    processor->s = frame - 1;
    processor->f = below;
    processor->state = rcw & (FLIP_FLOPS | CONTROL_STATE);
    jump(processor, rcw);
}

static void enter_by_accident(struct b6700_processor *processor, b6700_word reference,
                              b6700_word how)
{
    b6700_mark_stack(processor);
    *cell(processor, processor->f) |= how;
    push(processor, reference);
    processor->restart_s = processor->s;
    b6700_enter(processor);
}

void b6700_enter_and_retry(struct b6700_processor *processor, b6700_word reference)
{
    processor->place = processor->restart_place;
    enter_by_accident(processor, reference, 0);
}

void b6700_deliver(struct b6700_processor *processor, struct item item)
{
    if (is_operand(item.first))
        push_item(processor, item);
    else
        enter_by_accident(processor, item.first, MSCW_BY_VALUE_CALL);
}

void b6700_do_leave(struct b6700_processor *processor, const struct instruction *instruction)
{
    if (instruction->code == OP_EXIT) {
        b6700_exit(processor);
        return;
    }
    struct item result = pop_item(processor);
    if (*cell(processor, processor->display[processor->level]) & MSCW_BY_VALUE_CALL) {
        result = b6700_follow(processor, result);
        b6700_exit(processor);
        b6700_deliver(processor, result);
    } else {
        b6700_exit(processor);
        push_item(processor, result);
    }
}

void b6700_move_stack(struct b6700_processor *processor, uint32_t number)
{
    b6700_word stack = stack_descriptor(processor, number);
    b6700_word old = tagged(
        TAG_CONTROL, processor->state | in_field(TOSCW_HEIGHT, processor->s - processor->bosr) |
                         in_field(CONTROL_LEVEL, processor->level) |
                         in_field(MSCW_DF, processor->s - processor->f));
    b6700_word toscw = number == processor->snr ? old : *cell(processor, address_of(stack));

    if (tag_of(toscw) != TAG_CONTROL || field_of(toscw, MSCW_DF) > field_of(toscw, TOSCW_HEIGHT))
        b6700_fault(processor, SEQUENCE_ERROR, toscw);
    *cell(processor, processor->bosr) = old;
    processor->snr = number;
    processor->bosr = address_of(stack);
    processor->losr = processor->bosr + field_of(stack, DESCRIPTOR_LENGTH);
    processor->s = processor->restart_s = processor->bosr + field_of(toscw, TOSCW_HEIGHT);
    processor->f = processor->s - field_of(toscw, MSCW_DF);
    processor->state = toscw & (FLIP_FLOPS | CONTROL_STATE);
    *cell(processor, processor->bosr) = processor->number;
    b6700_update_displays(processor,
                          entered_frame(processor, processor->f, field_of(toscw, CONTROL_LEVEL)));
}

void b6700_do_call(struct b6700_processor *processor, const struct instruction *instruction)
{
    if (instruction->code == OP_ENTR) {
        b6700_enter(processor);
    } else if (instruction->code == OP_MKST) {
        b6700_mark_stack(processor);
    } else if (instruction->code == OP_MVST) {
        b6700_move_stack(processor, at_most(processor, pop_integer(processor), MEMORY_WORDS));
    } else {
        struct item upper = pop_item(processor), lower = pop_item(processor);
        b6700_mark_stack(processor);
        push_item(processor, lower);
        push_item(processor, upper);
    }
}

/* The codes of the static and of the dynamic branches end alike: false, true, always. */
static bool branch_is_taken(struct b6700_processor *processor, unsigned code)
{
    return code & 2 || (pop_operand(processor).first & 1) == (code & 1);
}

void b6700_do_branch(struct b6700_processor *processor, const struct instruction *instruction)
{
    if (branch_is_taken(processor, instruction->code))
        processor->place = (uint32_t)instruction->value;
}

void b6700_do_dynamic_branch(struct b6700_processor *processor,
                             const struct instruction *instruction)
{
    struct item target = pop_item(processor);

    if (!branch_is_taken(processor, instruction->code))
        return;
    if (is_operand(target.first)) {
        processor->place = 3 * at_most(processor, integer_of(processor, target), DF_MAX);
        return;
    }
    b6700_word pcw =
        tag_of(target.first) == TAG_PROGRAM ? target.first : find_pcw(processor, &target.first);
    if (field_of(pcw, CONTROL_LEVEL) != processor->level)
        b6700_fault(processor, INVALID_OPERAND, pcw);
    jump(processor, pcw);
}

void b6700_do_step_and_branch(struct b6700_processor *processor,
                              const struct instruction *instruction)
{
    b6700_word *word = cell(processor, b6700_target(processor, pop_item(processor).first));
    uint64_t next = field_of(*word, SIW_CURRENT) + field_of(*word, SIW_INCREMENT);

    if (is_operand(*word)) {
        push_item(processor, (struct item){word[0], word[1]});
        push(processor, 0);
        return;
    }
    if (tag_of(*word) != TAG_STEP)
        b6700_fault(processor, INVALID_OPERAND, *word);
    *word = with_field(*word, SIW_CURRENT, next);
    if (next > field_of(*word, SIW_FINAL))
        processor->place = (uint32_t)instruction->value;
    else
        push(processor, 1);
}
