/* Numbers in records: zoned, packed and binary. */
#include "lang/rpg/code/code.h"

struct rpg_place rpg_find_place(struct rpg_code *code, struct rpg_locator locator,
                                enum rpg_register base)
{
    if (locator.operand)
        return rpg_locate(code, locator.operand, base, locator.pointer);
    if (locator.pointer)
        return rpg_follow(code, rpg_pointer(locator.pointer), base, locator.place.length);
    return locator.place;
}

static void from_binary(struct rpg_code *code, struct rpg_place bytes)
{
    if (bytes.length < 4) {
        struct rpg_label *positive = rpg_new_label(code);

        rpg_emit(code, "MVC @BINARY(4),@NULL");
        rpg_immediate(code, "TBN", rpg_left(bytes, 1), 0x80);
        rpg_jump(code, IF_FALSE, positive);
        rpg_fill(code, rpg_ending("@BINARY", 4), 0xFF);
        rpg_set_label(code, positive);
    }
    rpg_copy_bytes(code, rpg_ending("@BINARY", bytes.length), bytes);
    rpg_call(code, RPG_FROM_BINARY);
}

void rpg_from_record(struct rpg_code *code, struct rpg_locator field, struct rpg_locator record,
                     bool numeric, enum rpg_format format)
{
    struct rpg_place from = rpg_find_place(code, record, RPG_XR2);

    if (format == RPG_PACKED) {
        rpg_copy_bytes(code, rpg_ending("@PACKED", from.length), from);
        rpg_call(code, RPG_UNPACK);
        from = rpg_right(rpg_number_area(), 2 * from.length - 1);
    } else if (format == RPG_BINARY) {
        from_binary(code, from);
        from = rpg_number_area();
    }
    struct rpg_place to = rpg_find_place(code, field, RPG_XR1);
    if (numeric)
        rpg_copy_number(code, to, from);
    else
        rpg_copy_bytes(code, to, from);
}

void rpg_to_record(struct rpg_code *code, struct rpg_locator record, struct rpg_locator field,
                   enum rpg_format format)
{
    struct rpg_place from = rpg_find_place(code, field, RPG_XR1);

    if (format != RPG_ZONED) {
        rpg_copy_number(code, rpg_number_area(), from);
        rpg_call(code, format == RPG_PACKED ? RPG_PACK : RPG_TO_BINARY);
        from = rpg_ending(format == RPG_PACKED ? "@PACKED" : "@BINARY", record.place.length);
    }
    rpg_copy_bytes(code, rpg_find_place(code, record, RPG_XR2), from);
}
