#include "emu/s36/msp/registers.h"

#include "emu/s36/msp/opcodes.h"

#define PMR_CONTROL (S36_PMR_DISPATCHING | S36_PMR_NOT_PRIVILEGED)

static const uint8_t translate_bits[S36_MODES] = {S36_PMR_TRANSLATE_DIRECT, S36_PMR_TRANSLATE_XR1,
                                                  S36_PMR_TRANSLATE_XR2, S36_PMR_TRANSLATE_IAR};

static bool is_prefixed(unsigned selector)
{
    return selector - S36_SELECT_PREFIXED < S36_MODES;
}

/* NULL for an unlisted selector. Those that have no 16-bit register get `spare`. */
static uint16_t *selected(struct s36_msp *msp, unsigned selector, uint16_t *spare)
{
    switch (selector) {
    case 0x00:
    case S36_SELECT_PSR:
    case S36_SELECT_PREFIXED + S36_DIRECT:
        return spare;
    case S36_SELECT_XR1:
    case 0x03:
    case 0x41:
    case S36_SELECT_PREFIXED + S36_BY_XR1:
        return &msp->index[S36_BY_XR1];
    case S36_SELECT_XR2:
    case 0x42:
    case S36_SELECT_PREFIXED + S36_BY_XR2:
        return &msp->index[S36_BY_XR2];
    case S36_SELECT_ARR:
    case 0x43:
        return &msp->arr;
    case S36_SELECT_IAR:
    case 0x20:
    case 0x40:
    case S36_SELECT_PREFIXED + S36_BY_IAR:
        return &msp->iar;
    default:
        return selector - S36_SELECT_WR4 < 4 ? &msp->work[selector - S36_SELECT_WR4] : NULL;
    }
}

/* A load leaves exactly one of high, low and equal on. */
static void load_psr(struct s36_msp *msp, unsigned value)
{
    unsigned others = S36_BINARY_OVERFLOW | S36_TEST_FALSE | S36_DECIMAL_OVERFLOW;
    msp->psr = (value & others) | (value & S36_EQUAL ? S36_EQUAL
                                   : value & S36_LOW ? S36_LOW
                                                     : S36_HIGH);
}

/* Only a privileged program may leave translated addressing. */
static enum s36_stop load_prefix(struct s36_msp *msp, unsigned selector, uint8_t prefix)
{
    uint8_t *old = &msp->prefixes[selector - S36_SELECT_PREFIXED];

    if (!(prefix & S36_TRANSLATE) && msp->control & S36_PMR_NOT_PRIVILEGED)
        return S36_CHECK_PRIVILEGED;
    if (*old != prefix) {
        *old = prefix;
        s36_msp_remap(msp);
    }
    return S36_RUNNING;
}

enum s36_stop s36_register_operation(struct s36_msp *msp, unsigned operation, unsigned selector,
                                     struct s36_operand operand)
{
    uint16_t spare = selector == S36_SELECT_PSR ? msp->psr : 0;
    uint16_t *target = selected(msp, selector, &spare);
    bool with_prefix = is_prefixed(selector) && (operation == S36_L || operation == S36_ST);
    struct s36_field field;

    if (!target)
        return S36_CHECK_Q_BYTE;
    enum s36_stop stop = s36_locate(msp, &field, operand, 2 + with_prefix, operation == S36_ST);
    if (stop)
        return stop;

    unsigned value = *s36_byte(&field, 1) << 8 | *field.right, old = *target;
    switch (operation) {
    case S36_ST:
        *field.right = (uint8_t)old;
        *s36_byte(&field, 1) = old >> 8;
        if (with_prefix)
            *s36_byte(&field, 2) = msp->prefixes[selector - S36_SELECT_PREFIXED];
        return S36_RUNNING;
    case S36_L:
        if (with_prefix && (stop = load_prefix(msp, selector, *s36_byte(&field, 2))))
            return stop;
        *target = value;
        break;
    case S36_A:
        *target = old + value;
        s36_set_sum(msp, !*target, (old + value) >> 16);
        break;
    default:
        *target = old - value;
        s36_set_comparison(msp, (int)old - (int)value);
    }
    if (selector == S36_SELECT_PSR)
        load_psr(msp, spare);
    return S36_RUNNING;
}

enum s36_stop s36_load_address(struct s36_msp *msp, unsigned operation, unsigned selector,
                               struct s36_operand operand)
{
    uint16_t spare;
    uint16_t *target = selected(msp, selector, &spare);
    enum s36_stop stop;

    (void)operation;
    if (!target)
        return S36_CHECK_Q_BYTE;
    if (is_prefixed(selector) && (stop = load_prefix(msp, selector, msp->prefixes[operand.mode])))
        return stop;
    *target = operand.address;
    if (selector == S36_SELECT_PSR)
        load_psr(msp, spare);
    return S36_RUNNING;
}

uint8_t s36_msp_pmr(const struct s36_msp *msp)
{
    uint8_t pmr = msp->control;

    for (enum s36_mode mode = 0; mode < S36_MODES; mode++)
        if (msp->prefixes[mode] & S36_TRANSLATE)
            pmr |= translate_bits[mode];
    return pmr;
}

/* Each translate bit is the same latch as the top bit of its prefix. Q = 80 leaves them alone. */
enum s36_stop s36_load_pmr(struct s36_msp *msp, unsigned q, unsigned r)
{
    if (msp->control & S36_PMR_NOT_PRIVILEGED)
        return S36_CHECK_PRIVILEGED;
    if (q & ~0x80U)
        return S36_CHECK_Q_BYTE;
    msp->control = r & PMR_CONTROL;
    for (enum s36_mode mode = 0; !q && mode < S36_MODES; mode++)
        msp->prefixes[mode] =
            (msp->prefixes[mode] & ~S36_TRANSLATE) | (r & translate_bits[mode] ? S36_TRANSLATE : 0);
    s36_msp_remap(msp);
    return S36_RUNNING;
}
