/* Block exit, and the GO TO that leaves blocks: nothing that they owned or lent outlives them. */
#include "emu/b6700/mcp/mcp.h"

static bool points_at_dying_array(struct mcp *mcp, b6700_word word)
{
    if (tag_of(word) != TAG_DESCRIPTOR || !(word & DESCRIPTOR_COPY))
        return false;
    const struct shape *shape = mcp->areas[b6700_area_of(mcp, word)].shape;
    return shape && mcp->areas[shape->root].is_dying;
}

static void unset_dangling_pointers(struct mcp *mcp)
{
    for (uint32_t number = STACK_FIRST_TASK; number < mcp->stack_limit; number++) {
        const struct task *task = mcp->tasks[number];
        uint32_t top = task ? b6700_stack_top(mcp, task) : 0;
        for (uint32_t at = task ? b6700_stack_base(mcp, task) : 1; at <= top; at++)
            if (points_at_dying_array(mcp, mcp->memory[at]))
                mcp->memory[at] = software_word(SOFTWARE_UNSET, 0);
    }
}

void b6700_free_array(struct mcp *mcp, b6700_word mom)
{
    uint32_t number = b6700_area_of(mcp, mom);

    mcp->areas[number].is_dying = true;
    unset_dangling_pointers(mcp);
    b6700_free_area(mcp, number);
}

static bool is_object(b6700_word word)
{
    return is_software(word, SOFTWARE_FILE) || is_software(word, SOFTWARE_TASK) ||
           is_software(word, SOFTWARE_INTERRUPT);
}

void b6700_release(struct mcp *mcp, struct task *task, uint32_t from, unsigned block_bits)
{
    b6700_word *first = &mcp->memory[b6700_stack_base(mcp, task) + from];
    b6700_word *top = &mcp->memory[b6700_stack_top(mcp, task)];
    bool has_arrays = false;

    b6700_drop_transfers(task, from);
    while (task->wait && task->wait->result >= from)
        b6700_drop_wait(task);
    if (task->handling >= from)
        task->handling = 0;
    for (b6700_word *word = first; word <= top; word++) {
        if (block_bits & BLOCK_ARRAYS && is_mom(*word)) {
            has_arrays = mcp->areas[b6700_area_of(mcp, *word)].is_dying = true;
        } else if (block_bits & (BLOCK_FILES | BLOCK_INTERRUPTS | BLOCK_TASKS) &&
                   is_object(*word)) {
            b6700_drop_object(mcp, *word);
            *word = 0;
        }
    }
    if (has_arrays && block_bits & BLOCK_POINTERS)
        unset_dangling_pointers(mcp);
    for (b6700_word *word = first; has_arrays && word <= top; word++) {
        if (is_mom(*word)) {
            b6700_free_area(mcp, b6700_area_of(mcp, *word));
            *word = 0;
        }
    }
}

static void refuse_critical_exit(struct mcp *mcp, uint32_t from)
{
    for (uint32_t number = STACK_FIRST_TASK; number < mcp->stack_limit; number++) {
        const struct task *child = mcp->tasks[number];
        if (child && child->parent == running_task(mcp) && child->critical >= from)
            b6700_refuse(mcp, "CRITICAL BLOCK EXIT: task %u still depends on this block",
                         child->mix_number);
    }
}

/* A frame's cells end with its software control word. */
static uint32_t control_word_of(struct mcp *mcp, uint32_t frame)
{
    for (uint32_t at = frame + 2; at < mcp->processor->s && tag_of(mcp->memory[at]) != TAG_CONTROL;
         at++)
        if (is_software(mcp->memory[at], SOFTWARE_CONTROL))
            return at;
    b6700_fault(mcp->processor, SEQUENCE_ERROR, 0);
}

void b6700_mcp_block_exit(struct mcp *mcp)
{
    uint32_t frame = own_frame(mcp) - field_of(mcp->memory[own_frame(mcp)], MSCW_DF);
    unsigned bits = (unsigned)mcp->memory[control_word_of(mcp, frame)];

    if (bits & BLOCK_TASKS)
        refuse_critical_exit(mcp, frame - mcp->processor->bosr);
    b6700_release(mcp, running_task(mcp), frame - mcp->processor->bosr, bits);
}

void b6700_go_to(struct mcp *mcp, b6700_word label)
{
    struct b6700_processor *processor = mcp->processor;
    b6700_word pcw = *cell(processor, b6700_target(processor, label));
    uint32_t frame = processor->bosr + field_of(label, LINK_DISPLACEMENT);

    if (tag_of(label) != TAG_REFERENCE || tag_of(pcw) != TAG_PROGRAM)
        b6700_fault(processor, INVALID_OPERAND, label);
    if (field_of(label, LINK_STACK) != processor->snr)
        b6700_refuse(mcp, "BAD GO TO: the label belongs to another task");
    if (field_of(pcw, CONTROL_LEVEL) != field_of(mcp->memory[frame], CONTROL_LEVEL))
        b6700_fault(processor, INVALID_OPERAND, pcw);
    uint32_t top = control_word_of(mcp, frame);
    refuse_critical_exit(mcp, top + 1 - processor->bosr);
    b6700_release(mcp, running_task(mcp), top + 1 - processor->bosr, ~0U);
    b6700_update_displays(processor, frame);
    processor->s = top;
    processor->f = frame;
    processor->state = 0;
    processor->sdi = field_of(pcw, CONTROL_SDI);
    processor->place = control_place(pcw);
}

void b6700_mcp_go_to(struct mcp *mcp)
{
    b6700_go_to(mcp, *parameter(mcp, 0));
}
