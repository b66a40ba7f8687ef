/* The fast loop. Under QEMU's TCG an indirect jump, a call, or a jump to another page costs as much
 * as dozens of plain instructions. So the loop makes no calls, chooses by comparisons (mk/b1000.mk
 * forbids jump tables here) and lies within one page. */
#include "emu/b1000/processor/decoded.h"
#include "emu/b1000/processor/rules.h"

#define HOST_PAGE_BYTES 4096

/* What the loop keeps in the host's registers. `a` may run past 14 bits; a fetch cuts it back. */
struct loop {
    struct b1000_processor *processor;
    uint32_t a, m;
    uint32_t control_words;
};

B1000_INLINE unsigned next_word(struct loop *loop)
{
    const struct b1000_processor *processor = loop->processor;
    uint32_t a = loop->a++;
    uint16_t word;

    if (__builtin_expect(a >= loop->control_words, 0)) {
        a %= B1000_MICRO_ADDRESSES;
        if (a >= loop->control_words)
            return b1000_get(processor->memory,
                             (a * B1000_MICRO_BITS + processor->cells[CELL_MBR]) & B1000_WORD_MASK,
                             B1000_MICRO_BITS);
    }
    memcpy(&word, processor->control + 2 * (size_t)a, sizeof word);
    return __builtin_bswap16(word);
}

B1000_INLINE uint32_t rotated(uint32_t value, uint64_t decoded)
{
    return (uint32_t)(((uint64_t)value << B1000_WORD_BITS | value) >> DECODED_SHIFT(decoded));
}

B1000_INLINE uint32_t logic(uint32_t x, uint32_t y, unsigned table)
{
    return (x & y & -(table >> 3 & 1)) | (x & ~y & -(table >> 2 & 1)) |
           (~x & y & -(table >> 1 & 1)) | (~x & ~y & -(table & 1));
}

/* False, with nothing changed, if the value depends on a decimal mode. */
B1000_INLINE bool take(struct loop *loop, uint64_t decoded, uint32_t *value)
{
    const uint32_t *cells = loop->processor->cells;
    unsigned source = DECODED_SOURCE(decoded);

    if (source < B1000_CELLS) {
        *value = rotated(cells[source], decoded);
    } else if (source < SOURCE_XYCN) {
        uint32_t cp = cells[CELL_CP], x = cells[CELL_X], y = cells[CELL_Y], carry = cp / CP_CYF;
        if (cp & CP_CPU)
            return false;
        if (source < SOURCE_LOGIC)
            *value = source == SOURCE_SUM ? x + y + carry : x - y - carry;
        else
            *value = logic(x, y, source - SOURCE_LOGIC);
        *value &= b1000_ones(cp & CP_CPL);
    } else if (source == SOURCE_XYCN) {
        *value = xy_conditions(cells);
    } else if (source == SOURCE_XYST) {
        if (cells[CELL_CP] & CP_CPU)
            return false;
        *value = (cells[CELL_X] & 1) * XYST_LSUX | xy_states(cells);
    } else if (source == SOURCE_FLCN) {
        *value = length_conditions(cells);
    } else if (source == SOURCE_TAS) {
        *value = pop_address(loop->processor);
    } else {
        *value = next_word(loop) | ~FL_MASK;
    }
    return true;
}

B1000_INLINE void give(struct loop *loop, uint64_t decoded, uint32_t value)
{
    uint32_t *cells = loop->processor->cells, operand = DECODED_OPERAND(decoded);
    unsigned action = DECODED_ACTION(decoded);

    if (action == ACTION_TEST)
        loop->a += (uint32_t)((int32_t)operand >> 16) & -(operand >> (value & 15) & 1);
    else if (action == ACTION_STORE)
        cells[DECODED_TARGET(decoded)] = value & operand;
    else if (action == ACTION_TO_M)
        loop->m = value & operand & b1000_ones(B1000_MICRO_BITS);
    else if (action == ACTION_TO_A)
        loop->a = (value & operand) / B1000_MICRO_BITS;
    else if (action == ACTION_TO_FL)
        cells[CELL_FB] = (cells[CELL_FB] & ~FL_MASK) | (value & operand & FL_MASK);
    else
        push_address(loop->processor, value & operand);
}

/* Reads, writes and counts. */
B1000_INLINE void access(struct b1000_processor *processor, uint64_t decoded)
{
    uint32_t *cells = processor->cells, signs = DECODED_OPERAND(decoded), fa = cells[CELL_FA];
    unsigned length = DECODED_SHIFT(decoded);

    if (__builtin_expect(!length, 0))
        length = current_length(cells);
    uint32_t start = (fa - (length & signs)) & B1000_WORD_MASK;
    if (DECODED_ACTION(decoded) == ACTION_READ) {
        note_read(cells, fa);
        cells[DECODED_TARGET(decoded)] = b1000_get(processor->memory, start, length);
    } else if (DECODED_ACTION(decoded) == ACTION_WRITE && may_write(cells, fa)) {
        b1000_put(processor->memory, start, length, cells[DECODED_TARGET(decoded)]);
    }
    cells[CELL_FA] = (fa + (uint32_t)(int8_t)(signs >> 8) * length) & B1000_WORD_MASK;
    if (signs >> 16)
        count_length(cells, (int8_t)(signs >> 16) * (int)length);
}

B1000_INLINE void rearrange(uint32_t *cells, uint64_t decoded)
{
    uint32_t *source = &cells[DECODED_SOURCE(decoded)], *target = &cells[DECODED_TARGET(decoded)];
    uint32_t operand = DECODED_OPERAND(decoded);
    unsigned action = DECODED_ACTION(decoded), shift = DECODED_SHIFT(decoded);
    uint64_t old, pair;

    if (action == ACTION_EXCHANGE) {
        memcpy(&old, &cells[CELL_FA], sizeof old);
        memcpy(&pair, source, sizeof pair);
        memcpy(&cells[CELL_FA], &pair, sizeof pair);
        memcpy(target, operand ? &pair : &old, sizeof old);
    } else if (action == ACTION_RELATE) {
        cells[CELL_FA] = (cells[CELL_FA] + *source * operand) & B1000_WORD_MASK;
    } else if (action == ACTION_CHANGE) {
        uint32_t nibble = ((*target >> shift & ~operand) ^ operand >> 8) + (operand >> 16);
        *target = (*target & ~(15U << shift)) | (nibble & 15) << shift;
    } else if (action == ACTION_BIAS_BY_F) {
        set_bias(cells, cells[CELL_FB], at_most_a_word(cells[CELL_FB] & FL_MASK));
    } else {
        pair = ((uint64_t)cells[CELL_X] << B1000_WORD_BITS | cells[CELL_Y]) << shift >> operand;
        cells[CELL_X] = pair >> B1000_WORD_BITS & B1000_WORD_MASK;
        cells[CELL_Y] = pair & B1000_WORD_MASK;
    }
}

/* Runs until `count` micros are done, or one is met that is not decoded or needs the step. Returns
 * how many are left. */
__attribute__((noinline, aligned(HOST_PAGE_BYTES))) static uint32_t
run_decoded(struct b1000_processor *processor, uint32_t count)
{
    uint32_t *cells = processor->cells, top = cells[CELL_TOPM] * B1000_TOPM_WORDS, value;
    struct loop loop = {processor, processor->a, processor->m,
                        top < B1000_CONTROL_WORDS ? top : B1000_CONTROL_WORDS};

    for (; count; count--) {
        uint32_t modifier = loop.m;
        uint64_t decoded = processor->decoded[next_word(&loop) | modifier];
        unsigned action = DECODED_ACTION(decoded);

        loop.m = 0;
        if (action == ACTION_COPY) {
            cells[DECODED_TARGET(decoded)] =
                rotated(cells[DECODED_SOURCE(decoded)], decoded) & DECODED_OPERAND(decoded);
        } else if (action > ACTION_TEST) {
            if (action <= ACTION_CALL) {
                if (action == ACTION_CALL)
                    push_address(processor, loop.a % B1000_MICRO_ADDRESSES * B1000_MICRO_BITS);
                loop.a += DECODED_OPERAND(decoded);
            } else if (action <= ACTION_COUNT) {
                access(processor, decoded);
            } else {
                rearrange(cells, decoded);
            }
        } else if (action > ACTION_STEP && take(&loop, decoded, &value)) {
            give(&loop, decoded, value);
        } else {
            loop.a--;
            loop.m = modifier;
            break;
        }
    }
    processor->a = loop.a % B1000_MICRO_ADDRESSES;
    processor->m = loop.m;
    return count;
}

enum b1000_stop b1000_run(struct b1000_processor *processor, uint32_t count)
{
    enum b1000_stop stop = B1000_RUNNING;

    while (count && stop == B1000_RUNNING) {
        uint32_t left = run_decoded(processor, count);
        processor->micros += count - left;
        if (!left)
            break;
        unsigned micro = b1000_fetch(processor, processor->a) | processor->m;
        count = left;
        if (processor->decoded[micro] == ACTION_UNDECODED) {
            processor->decoded[micro] = b1000_decode(micro);
        } else {
            stop = b1000_step(processor);
            count--;
        }
    }
    return stop;
}
