/* Getting an operand in the form that its use needs. Each of these uses up the operand's code. */
#include "lang/sdl/compiler.h"

struct sdl_operand sdl_result(const struct b1000_token *start, struct sdl_type type,
                              struct sdl_code code)
{
    return (struct sdl_operand){sdl_is_word(type) ? FORM_VALUE : FORM_STRING, type, code,
                                .start = *start};
}

struct sdl_operand sdl_constant(struct sdl_compiler *sdl, const struct b1000_token *start,
                                uint32_t value)
{
    value &= B1000_WORD_MASK;

    struct sdl_operand operand =
        sdl_result(start, SDL_FIXED, sdl_then(sdl, SDL_NO_CODE, S_LITERAL, value));
    operand.is_constant = true;
    operand.constant = value;
    return operand;
}

static struct sdl_code frame_word(struct sdl_compiler *sdl, const struct sdl_symbol *symbol,
                                  unsigned word)
{
    return sdl_value(sdl,
                     (struct sdl_operand){FORM_DIRECT, SDL_FIXED, .level = symbol->level,
                                          .address = symbol->address + word * B1000_WORD_BITS});
}

struct sdl_operand sdl_variable(struct sdl_compiler *sdl, const struct b1000_token *start,
                                const struct sdl_symbol *symbol)
{
    struct sdl_operand operand = {FORM_DIRECT,
                                  symbol->type,
                                  .start = *start,
                                  .level = symbol->level,
                                  .address = symbol->address,
                                  .is_variable = true,
                                  .array = symbol->count ? symbol : NULL};

    if (symbol->is_reference) {
        operand.form = symbol->type.bits == SDL_VARYING ? FORM_STRING : FORM_ADDRESS;
        operand.code = frame_word(sdl, symbol, 0);
    }
    if (operand.form == FORM_STRING)
        operand.code = sdl_join(operand.code, frame_word(sdl, symbol, 1));
    return operand;
}

/* An array's bound or its stride. */
struct sdl_code sdl_shape(struct sdl_compiler *sdl, const struct sdl_symbol *array, bool is_stride)
{
    if (array->count == SDL_VARYING)
        return frame_word(sdl, array, is_stride ? 2 : 1);
    return sdl_then(sdl, SDL_NO_CODE, S_LITERAL, is_stride ? array->stride : array->count);
}

struct sdl_code sdl_address(struct sdl_compiler *sdl, struct sdl_operand operand)
{
    if (operand.form != FORM_DIRECT)
        return operand.form == FORM_STRING ? sdl_then(sdl, operand.code, S_NIP, 0) : operand.code;
    if (!operand.level || operand.level == sdl->procedure->level)
        return sdl_then(sdl, SDL_NO_CODE, operand.level ? S_ADDRESS_LOCAL : S_LITERAL,
                        operand.address);

    struct sdl_code code = sdl_then(sdl, SDL_NO_CODE, S_ADDRESS_OUTER, operand.level);
    code.last->operands[1] = operand.address;
    return code;
}

static void refuse_array(struct sdl_compiler *sdl, const struct sdl_operand *operand)
{
    if (operand->array)
        b1000_fail(&sdl->source, &operand->start, "%s is an array, and needs a subscript",
                   operand->array->name.name->text);
}

/* Whether the operators for a whole word in this frame, or among the globals, will serve. */
static bool is_near_word(const struct sdl_compiler *sdl, const struct sdl_operand *operand)
{
    return operand->form == FORM_DIRECT && operand->type.bits == B1000_WORD_BITS &&
           operand->address < B1000_PAGED &&
           (!operand->level || operand->level == sdl->procedure->level);
}

struct sdl_code sdl_value(struct sdl_compiler *sdl, struct sdl_operand operand)
{
    uint32_t bits = operand.type.bits;

    refuse_array(sdl, &operand);
    if (bits > B1000_WORD_BITS && bits != SDL_VARYING)
        b1000_fail(&sdl->source, &operand.start,
                   "a value has 24 bits at most, and this has %u; use %s", (unsigned)bits,
                   operand.type.kind == VARIABLE_CHARACTER ? "BINARY or SUBSTR" : "SUBBIT");
    if (operand.form == FORM_VALUE)
        return operand.code;
    if (is_near_word(sdl, &operand))
        return sdl_then(sdl, SDL_NO_CODE, operand.level ? S_LOAD_LOCAL : S_LOAD_GLOBAL,
                        operand.address);
    if (operand.form == FORM_STRING || !bits)
        return sdl_then(sdl, sdl_string(sdl, operand), S_FETCH, 0);
    return sdl_then(sdl, sdl_address(sdl, operand), S_LOAD, bits);
}

struct sdl_code sdl_string(struct sdl_compiler *sdl, struct sdl_operand operand)
{
    refuse_array(sdl, &operand);
    if (operand.form == FORM_STRING)
        return operand.code;
    if (operand.form == FORM_VALUE)
        return sdl_then(sdl, operand.code, S_TEMPORARY, operand.type.bits);
    return sdl_join(sdl_then(sdl, SDL_NO_CODE, S_LITERAL, operand.type.bits),
                    sdl_address(sdl, operand));
}

/* Characters as they are, and anything else as a number in decimal. */
struct sdl_code sdl_text(struct sdl_compiler *sdl, struct sdl_operand operand)
{
    if (operand.type.kind == VARIABLE_CHARACTER)
        return sdl_string(sdl, operand);
    return sdl_then(sdl, sdl_then(sdl, sdl_value(sdl, operand), S_LITERAL, 0), S_DECIMAL, 0);
}

/* `target` has pushed a string of the type. */
static struct sdl_code move(struct sdl_compiler *sdl, struct sdl_code target, struct sdl_type type,
                            struct sdl_operand source)
{
    if (type.kind == VARIABLE_CHARACTER && source.type.kind != VARIABLE_BIT)
        return sdl_then(sdl, sdl_join(target, sdl_text(sdl, source)), S_MOVE_CHARACTERS, 0);
    return sdl_then(sdl, sdl_join(target, sdl_string(sdl, source)), S_MOVE_BITS, 0);
}

/* Pushes a new string on the value stack, as if the operand were assigned to one of the type. */
struct sdl_code sdl_copy(struct sdl_compiler *sdl, struct sdl_type type, struct sdl_operand operand)
{
    struct sdl_code code;

    if (sdl_is_word(type))
        return sdl_then(sdl, sdl_value(sdl, operand), S_TEMPORARY, type.bits);
    if (type.bits == SDL_VARYING) {
        code = type.kind == VARIABLE_CHARACTER ? sdl_text(sdl, operand) : sdl_string(sdl, operand);
        code = sdl_then(sdl, sdl_then(sdl, code, S_LITERAL, 0), S_LITERAL, 0);
        return sdl_then(sdl, code, S_CONCATENATE, 0);
    }
    code = sdl_then(sdl, sdl_then(sdl, SDL_NO_CODE, S_LITERAL, type.bits), S_ALLOCATE, 0);
    return move(sdl, sdl_then(sdl, code, S_DUPLICATE, 1), type, operand);
}

struct sdl_code sdl_assign(struct sdl_compiler *sdl, struct sdl_operand target,
                           struct sdl_operand source)
{
    bool is_long = source.type.kind == VARIABLE_BIT && source.type.bits > B1000_WORD_BITS;

    refuse_array(sdl, &target);
    if (!sdl_is_word(target.type) || target.form == FORM_STRING || is_long)
        return move(sdl, sdl_string(sdl, target), target.type, source);
    if (is_near_word(sdl, &target))
        return sdl_then(sdl, sdl_value(sdl, source), target.level ? S_STORE_LOCAL : S_STORE_GLOBAL,
                        target.address);
    return sdl_then(sdl, sdl_join(sdl_address(sdl, target), sdl_value(sdl, source)), S_STORE,
                    target.type.bits);
}
