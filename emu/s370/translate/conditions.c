#include "emu/s370/translate/conditions.h"

static void choose(struct x86_code *code, enum x86_condition when, x86_operand to, uint64_t value)
{
    x86_constant(code, RDX, value);
    x86_move_if(code, when, to, RDX);
}

void s370_decode_condition(struct x86_code *code, unsigned possible)
{
    x86_constant(code, RCX, 0);
    x86_cmp(code, 8, CONDITION, x86_number(0));
    choose(code, X86_LESS, RCX, 1);
    choose(code, X86_GREATER, RCX, 2);
    if (!(possible & ON_3))
        return;
    x86_move(code, 8, RDX, CONDITION);
    x86_sar(code, RDX, 32);
    x86_add(code, 8, RDX, x86_number(1));
    x86_cmp(code, 8, RDX, x86_number(1));
    choose(code, X86_ABOVE, RCX, 3);
}

void s370_encode_condition(struct x86_code *code)
{
    x86_move(code, 4, CONDITION, RCX);
    x86_cmp(code, 4, RCX, x86_number(1));
    choose(code, X86_EQUAL, CONDITION, UINT64_MAX);
    x86_cmp(code, 4, RCX, x86_number(3));
    choose(code, X86_EQUAL, CONDITION, CONDITION_3);
}

void s370_set_comparison(struct x86_code *code, enum x86_condition low)
{
    x86_constant(code, CONDITION, 1);
    choose(code, low, CONDITION, UINT64_MAX);
    choose(code, X86_EQUAL, CONDITION, 0);
}

/* For a mask without code 3. Codes 1, 0 and 2 lie side by side, in that order. */
static enum x86_condition test_range(struct x86_code *code, unsigned mask)
{
    uint64_t first = mask & ON_1 ? -CONDITION_3 : mask & ON_0 ? 0 : 1;
    uint64_t end = mask & ON_2 ? CONDITION_3 : mask & ON_0 ? 1 : 0;
    x86_constant(code, RCX, -first);
    x86_add(code, 8, RCX, CONDITION);
    x86_constant(code, RDX, end - first);
    if (mask == (ON_1 | ON_2)) {
        x86_cmp(code, 8, CONDITION, x86_number(0));
        x86_move_if(code, X86_EQUAL, RCX, RDX);
    }
    x86_cmp(code, 8, RCX, RDX);
    return X86_BELOW;
}

enum x86_condition s370_test_condition(struct x86_code *code, unsigned mask, unsigned possible)
{
    static const enum x86_condition by_sign[] = {
        [ON_0] = X86_EQUAL,           [ON_1] = X86_LESS,
        [ON_2] = X86_GREATER,         [ON_0 | ON_1] = X86_NOT_GREATER,
        [ON_0 | ON_2] = X86_NOT_LESS, [ON_1 | ON_2] = X86_NOT_EQUAL,
    };
    mask &= possible;
    if (mask == 0 || mask == possible)
        return mask ? X86_ALWAYS : X86_NEVER;
    if (mask & ON_3)
        return x86_opposite(s370_test_condition(code, ~mask, possible));
    if ((possible & ON_3) && mask != ON_0)
        return test_range(code, mask);
    /* QEMU is quick to branch on less or greater after CMP, but not after TEST. */
    x86_cmp(code, 8, CONDITION, x86_number(0));
    return by_sign[mask];
}
