/* Editing. Each different pattern in a program becomes one routine, which edits @NUM. */
#include "lang/rpg/code/code.h"
#include "lib/text/ebcdic.h"

struct rpg_editor {
    struct rpg_editor *next;
    struct rpg_symbol name;
    struct rpg_edit edit;
};

static struct rpg_place edited(const struct rpg_edit *edit)
{
    return rpg_left(rpg_ending("@EDITED", RPG_EDIT_MAX), edit->width);
}

struct rpg_place rpg_edit_number(struct rpg_code *code, struct rpg_place number,
                                 const struct rpg_edit *edit)
{
    char key[2 * sizeof *edit + 1] = "";

    for (size_t i = 0; i < sizeof *edit; i++) {
        key[2 * i] = 'a' + (((const uint8_t *)edit)[i] >> 4);
        key[2 * i + 1] = 'a' + (((const uint8_t *)edit)[i] & 0xF);
    }

    struct rpg_editor *editor = rpg_find(code->program, RPG_CODE_NAMES, key);
    if (!editor) {
        editor = rpg_allocate(code->program, sizeof *editor);
        *editor = (struct rpg_editor){NULL, rpg_symbol("@E%u", ++code->labels), *edit};
        RPG_APPEND(code->editors, editor);
        rpg_enter(code->program, RPG_CODE_NAMES, key, editor);
    }
    rpg_copy_number(code, rpg_number_area(), number);
    rpg_emit(code, "B %s", editor->name.text);
    return edited(edit);
}

/* ED fills in the digits and sets the PSR by the sign. ITC overwrites the leading zeros, and leaves
 * in the ARR the address of the first byte that it spared. */
static void emit_editor(struct rpg_code *code, const struct rpg_editor *editor)
{
    const struct rpg_edit *edit = &editor->edit;
    struct rpg_place all = edited(edit);
    struct rpg_place body = rpg_left(all, edit->body_end);
    struct rpg_label *negative = rpg_new_label(code);
    struct rpg_label *nonzero = rpg_new_label(code);

    rpg_emit_named(code, editor->name.text, "ST @RETURN,ARR");
    rpg_copy_bytes(code, all, rpg_bytes(code, edit->pattern, edit->width));
    rpg_two(code, "ED", body, rpg_number_area());
    if (edit->status_end > edit->body_end) {
        rpg_jump(code, IF_LOW, negative);
        rpg_fill(code, rpg_slice(all, edit->body_end, edit->status_end - edit->body_end),
                 EBCDIC_BLANK);
        rpg_set_label(code, negative);
    }
    if (edit->hide_zero) {
        rpg_jump(code, IF_NOT_EQUAL, nonzero);
        rpg_fill(code, body, edit->fill);
        rpg_emit(code, "L @RETURN,IAR");
        rpg_set_label(code, nonzero);
    }
    if (edit->suppress_end > edit->suppress_from)
        rpg_emit(code, "ITC %s(%d),%s", rpg_bare(rpg_slice(all, edit->suppress_from, 1)).text,
                 edit->suppress_end - edit->suppress_from,
                 rpg_bare(rpg_bytes(code, &edit->fill, 1)).text);
    if (edit->floating) {
        rpg_emit(code, "ST @T,ARR");
        rpg_emit(code, "L @T,XR1");
        rpg_emit(code, "S @ONE,XR1");
        rpg_emit(code, "MVI 0(,XR1),X'%02X'", edit->floating);
    }
    rpg_emit(code, "L @RETURN,IAR");
}

void rpg_emit_editors(struct rpg_code *code)
{
    if (code->editors.first)
        rpg_remark(code, "Editing");
    for (const struct rpg_editor *editor = code->editors.first; editor; editor = editor->next)
        emit_editor(code, editor);
}
