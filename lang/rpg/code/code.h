/* The parts of the code generator, as they call one another. */
#pragma once

#include "lang/rpg/code/routines.h"

/* cycle.c: the whole assembly, for the caller to free. */
char *rpg_generate(struct rpg_code *code);

/* selection.c: step 3 of the cycle, and step 7. `last_record` is where the cycle goes when there
 * is no more input. */
void rpg_choose_record(struct rpg_code *code, struct rpg_label *last_record);
void rpg_take_record(struct rpg_code *code);

/* fields.c */
struct rpg_place rpg_storage(const struct rpg_field *field); /* all of it */
struct rpg_place rpg_table_pointer(const struct rpg_field *table);
struct rpg_place rpg_table_end(const struct rpg_field *table); /* of the entries that were loaded */
struct rpg_operand rpg_whole_number(unsigned value);

/* Where the operand is now, using the register `base` if that is only known at run time. For a
 * whole array it is the element that the pointer @P`pointer` has reached. */
struct rpg_place rpg_locate(struct rpg_code *code, const struct rpg_operand *operand,
                            enum rpg_register base, unsigned pointer);

/* The same, except that a whole array is all of its storage. */
struct rpg_place rpg_locate_all(struct rpg_code *code, const struct rpg_operand *operand,
                                enum rpg_register base);
void rpg_clear(struct rpg_code *code, struct rpg_place place, bool numeric);
void rpg_emit_index_routines(struct rpg_code *code);
void rpg_emit_fields(struct rpg_code *code);

/* A loop in which up to three pointers, @P1 to @P3, each walk through storage. */
struct rpg_loop {
    struct rpg_label *top;
    unsigned strides[3];
};

struct rpg_place rpg_pointer(unsigned pointer);
void rpg_walk(struct rpg_code *code, struct rpg_loop *loop, unsigned pointer,
              struct rpg_place first);
void rpg_walk_array(struct rpg_code *code, struct rpg_loop *loop, unsigned pointer,
                    const struct rpg_field *array);
struct rpg_place rpg_follow(struct rpg_code *code, struct rpg_place pointer, enum rpg_register base,
                            unsigned length);
void rpg_begin_loop(struct rpg_code *code, struct rpg_loop *loop, unsigned count);
void rpg_advance(struct rpg_code *code, const struct rpg_loop *loop); /* equal after the last */
void rpg_end_loop(struct rpg_code *code, const struct rpg_loop *loop);

/* conditions.c. Setting indicators keeps the PSR. */
void rpg_switch_set(struct rpg_code *code, const struct rpg_indicator_set *set, bool on);
void rpg_switch(struct rpg_code *code, rpg_indicator indicator, bool on);
void rpg_switch_range(struct rpg_code *code, rpg_indicator first, rpg_indicator last, bool on);
void rpg_switch_all(struct rpg_code *code, const rpg_indicator indicators[RPG_OUTCOMES], bool on);
void rpg_switch_on_if(struct rpg_code *code, enum rpg_jump_condition condition,
                      rpg_indicator indicator);
void rpg_set_outcome(struct rpg_code *code, const rpg_indicator indicators[RPG_OUTCOMES]);
void rpg_set_signs(struct rpg_code *code, struct rpg_place place, bool numeric,
                   const rpg_indicator indicators[RPG_OUTCOMES]);
void rpg_test(struct rpg_code *code, rpg_indicator indicator);
void rpg_test_terms(struct rpg_code *code, const struct rpg_term *terms);
void rpg_unless(struct rpg_code *code, rpg_indicator indicator, struct rpg_label *skip);
void rpg_unless_terms(struct rpg_code *code, const struct rpg_term *terms, struct rpg_label *skip);
void rpg_unless_byte(struct rpg_code *code, struct rpg_place byte, unsigned value,
                     struct rpg_label *skip);

/* arithmetic.c */
void rpg_arithmetic(struct rpg_code *code, const struct rpg_calculation *line);
void rpg_compare_numbers(struct rpg_code *code, const struct rpg_operand *first,
                         const struct rpg_operand *second);

/* characters.c. A comparison sets the PSR as CLC would. It finds the first by XR1 and @P1, and the
 * second by XR2 and @P2. `collated` asks for the H form's alternate sequence, if there is one. */
void rpg_compare(struct rpg_code *code, const struct rpg_operand *first,
                 const struct rpg_operand *second, bool collated);
void rpg_translate(struct rpg_code *code, struct rpg_place place, struct rpg_place table);
void rpg_move(struct rpg_code *code, const struct rpg_calculation *line);
void rpg_move_zone(struct rpg_code *code, const struct rpg_calculation *line);
void rpg_bits(struct rpg_code *code, const struct rpg_calculation *line);

/* Tests a byte's zone as RPG sees it, where & is a letter A-I, - a letter J-R and blank a digit. */
void rpg_test_zone(struct rpg_code *code, struct rpg_place byte, uint8_t model);

/* arrays.c */
void rpg_lookup(struct rpg_code *code, const struct rpg_calculation *line);
void rpg_sort(struct rpg_code *code, const struct rpg_calculation *line);
void rpg_move_array(struct rpg_code *code, const struct rpg_calculation *line);
void rpg_load_tables(struct rpg_code *code);
void rpg_write_tables(struct rpg_code *code);

/* calculations.c */
void rpg_calculations(struct rpg_code *code, bool total, struct rpg_label *last_record);
void rpg_subroutines(struct rpg_code *code, struct rpg_label *last_record);

/* dtfs.c. Each file has a DTF, an input area, and these few bytes. */
enum rpg_file_byte {
    RPG_STATE,      /* an `enum rpg_file_state` */
    RPG_TYPE,       /* the number of its record's type */
    RPG_SEQUENCE,   /* the sequence number of the last record that had one */
    RPG_MATCHES,    /* 1 if its record has match fields */
    RPG_IN_LIMITS,  /* 1 while it is read between two limits */
    RPG_OVERFLOWED, /* a printer's: 1 when the overflow has been served, or awaits a new page */
    RPG_FILE_BYTES,
};

enum rpg_file_state {
    RPG_UNREAD,
    RPG_WAITING,
    RPG_ENDED
};

struct rpg_place rpg_file_byte(const struct rpg_file *file, enum rpg_file_byte which);
struct rpg_place rpg_dtf(const struct rpg_file *file, unsigned offset, unsigned length);
struct rpg_place rpg_record_number(const struct rpg_file *file);
struct rpg_place rpg_input_area(const struct rpg_file *file);
struct rpg_place rpg_output_area(const struct rpg_file *file);
struct rpg_place rpg_key_area(const struct rpg_file *file);
struct rpg_place rpg_translation(const struct rpg_file *file, bool outward);
struct rpg_place rpg_match_value(const struct rpg_program *program, const struct rpg_file *file);
void rpg_emit_files(struct rpg_code *code);

/* files.c. A get leaves the PSR equal if it got a record. */
void rpg_transient(struct rpg_code *code, const char *list, unsigned transient);
void rpg_get(struct rpg_code *code, const struct rpg_file *file, unsigned operation);
void rpg_get_next(struct rpg_code *code, const struct rpg_file *file);
void rpg_put(struct rpg_code *code, const struct rpg_file *file, enum rpg_action action);
void rpg_file_operation(struct rpg_code *code, const struct rpg_calculation *line);

/* formats.c. A locator is a place that need not be found until the registers are free. */
struct rpg_locator {
    const struct rpg_operand *operand; /* as for rpg_locate, or if NULL, */
    struct rpg_place place;            /* this; or if there is a pointer, where that has reached */
    unsigned pointer;
};

struct rpg_place rpg_find_place(struct rpg_code *code, struct rpg_locator locator,
                                enum rpg_register base);
void rpg_from_record(struct rpg_code *code, struct rpg_locator field, struct rpg_locator record,
                     bool numeric, enum rpg_format format);
void rpg_to_record(struct rpg_code *code, struct rpg_locator record, struct rpg_locator field,
                   enum rpg_format format);

/* input.c: the routines of each file that has I forms, and calls of them. */
void rpg_identify(struct rpg_code *code, const struct rpg_file *file);
void rpg_announce(struct rpg_code *code, const struct rpg_file *file);
void rpg_take_fields(struct rpg_code *code, const struct rpg_file *file);
void rpg_input_routines(struct rpg_code *code);

/* output.c */
void rpg_output_routines(struct rpg_code *code);
void rpg_emit_print_routines(struct rpg_code *code);
void rpg_serve_overflow(struct rpg_code *code, const struct rpg_file *file);

/* Writes the output area as the next record, or as a single-spaced line. */
void rpg_write_line(struct rpg_code *code, const struct rpg_file *file);

/* editors.c. Returns where the edited number is left. */
struct rpg_place rpg_edit_number(struct rpg_code *code, struct rpg_place number,
                                 const struct rpg_edit *edit);
void rpg_emit_editors(struct rpg_code *code);

/* station.c */
void rpg_key(struct rpg_code *code, const struct rpg_calculation *line,
             struct rpg_label *last_record);
void rpg_debug(struct rpg_code *code, const struct rpg_calculation *line);
void rpg_emit_indicator_names(struct rpg_code *code);

/* job.c */
void rpg_time(struct rpg_code *code, const struct rpg_calculation *line);
void rpg_get_job_information(struct rpg_code *code);
void rpg_put_job_information(struct rpg_code *code);
