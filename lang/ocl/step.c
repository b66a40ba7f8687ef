/* A job step: LOAD, the statements for its files, and RUN. */
#include "lang/ocl/build.h"

#include "emu/s36/disk/allocation.h"
#include "emu/s36/disk/catalog.h"
#include "emu/s36/ssp/task.h"
#include "lang/ocl/utilities.h"

#include <stdlib.h>
#include <string.h>

#define COPIES_MAX 255
#define BLOCKS_MAX (S36_FILE_BYTES_MAX / S36_BLOCK_BYTES)

bool ocl_load(struct ocl *ocl, struct ocl_statement *statement)
{
    struct ocl_library libraries[OCL_SEARCHED_MAX];
    struct ocl_load *load = &ocl->load;
    struct ocl_operands operands;

    if (load->name[0])
        return s36_fail(&ocl->job, "%s has been loaded, and needs its RUN first", load->name);
    if (!ocl_positional(ocl, statement->operands, &operands))
        return false;
    const char *name = ocl_operand(&operands, 0);
    size_t count = ocl_libraries_to_search(ocl, ocl_operand(&operands, 1), libraries);
    if (!count || !ocl_check_member_name(ocl, name))
        return false;

    *load = (struct ocl_load){.utility = ocl_utility_named(name)};
    bool is_found = load->utility;
    for (size_t i = 0; i < count && !is_found; i++) {
        load->library = libraries[i];
        is_found = ocl_find_member(ocl, &libraries[i], name, OCL_LOAD, NULL, &load->member) ||
                   ocl_find_member(ocl, &libraries[i], name, OCL_SOURCE, OCL_PROGRAM_SOURCES,
                                   &load->member);
    }
    if (!is_found)
        return s36_fail(&ocl->job, "there is no program %s in %s: no load member, %s.rpg or %s.s36",
                        name, libraries[0].title, name, name);
    s36_copy_string(load->name, sizeof load->name, name);
    return true;
}

static bool add_assignment(struct ocl *ocl, const char *name, struct s36_assignment *assignment)
{
    struct s36_step *step = &ocl->job.step;

    if (!s36_check_label(&ocl->job, name))
        return false;
    if (s36_assignment_for(&ocl->job, name))
        return s36_fail(&ocl->job, "the step has a statement for %s already", name);
    if (step->assignment_count == S36_STEP_FILES_MAX)
        return s36_fail(&ocl->job, "a step may have up to %d files", S36_STEP_FILES_MAX);
    s36_copy_string(assignment->name, sizeof assignment->name, name);
    step->assignments[step->assignment_count++] = *assignment;
    return true;
}

bool ocl_file_operands(struct ocl *ocl, const struct ocl_operands *operands,
                       struct s36_assignment *file)
{
    const char *label = ocl_value(operands, ocl_value(operands, "LABEL")[0] ? "LABEL" : "NAME");
    unsigned retain = 0, disposition = S36_ANY_FILE, unit;

    if (!s36_check_label(&ocl->job, label) || !ocl_choice(ocl, operands, "UNIT", "F1", &unit) ||
        !ocl_number(ocl, operands, "RECORDS", 1, S36_RECORDS_MAX, &file->records) ||
        !ocl_number(ocl, operands, "BLOCKS", 1, BLOCKS_MAX, &file->blocks) ||
        !ocl_choice(ocl, operands, "RETAIN", "T P J S", &retain) ||
        !ocl_choice(ocl, operands, "DISP", "SHR NEW OLD SHRMM SHRMR SHRRM SHRRR", &disposition))
        return false;
    s36_copy_string(file->label, sizeof file->label, label);
    file->retain = "TPJS"[retain];
    file->disposition = disposition <= S36_OLD_FILE ? disposition : S36_ANY_FILE;
    file->is_deletable = ocl_is_yes(operands, "DFILE");
    file->allows_duplicates = ocl_is_yes(operands, "DUPKEY");
    file->copies = 1;
    return true;
}

/* A label that is not on the disk may be that of a text file in the library. */
bool ocl_file(struct ocl *ocl, struct ocl_statement *statement)
{
    struct s36_assignment file = {0};
    struct ocl_operands operands;
    struct ocl_member member;

    if (!ocl_keywords(
            ocl, statement,
            "NAME LABEL UNIT RECORDS BLOCKS RETAIN DISP DFILE DUPKEY EXTEND LOCATION DATE "
            "DBLOCK IBLOCK BYPASS JOB WAIT STORINDX",
            &operands) ||
        !ocl_required(ocl, &operands, "NAME") || !ocl_file_operands(ocl, &operands, &file))
        return false;
    if (!file.records && !file.blocks && file.disposition != S36_NEW_FILE &&
        !s36_catalog_has(&ocl->job, file.label) &&
        ocl_find_member(ocl, &ocl->procedure->current, file.label, OCL_SOURCE, "DAT TXT", &member))
        s36_copy_string(file.title, sizeof file.title, member.title);
    return add_assignment(ocl, ocl_value(&operands, "NAME"), &file);
}

bool ocl_printer(struct ocl *ocl, struct ocl_statement *statement)
{
    struct ocl_operands operands;
    struct s36_assignment printer = {.is_printer = true, .copies = 1};

    if (!ocl_keywords(ocl, statement,
                      "NAME LINES COPIES SPOOL DEVICE FORMSNO DEFER PRIORITY HOLD ALIGN CPI LPI "
                      "CONTINUE ACTIVITY",
                      &operands) ||
        !ocl_required(ocl, &operands, "NAME") ||
        !ocl_number(ocl, &operands, "LINES", 1, UINT8_MAX, &printer.lines) ||
        !ocl_number(ocl, &operands, "COPIES", 1, COPIES_MAX, &printer.copies))
        return false;
    printer.is_spooled = ocl_is_yes(&operands, "SPOOL");
    printer.is_shown = !strcmp(ocl_value(&operands, "SPOOL"), "NO");
    return add_assignment(ocl, ocl_value(&operands, "NAME"), &printer);
}

static bool run_load_member(struct ocl *ocl, const struct ocl_member *member)
{
    struct s36_program program = {0};
    struct s36_writer contents;
    bool succeeded = ocl_read_member(ocl, member, &contents);
    const char *wrong =
        succeeded ? s36_program_read(&program, contents.bytes, contents.size) : NULL;

    free(contents.bytes);
    if (wrong)
        succeeded =
            s36_fail(&ocl->job, "%s cannot be used as a load member: %s", member->title, wrong);
    succeeded = succeeded && s36_run_program(&ocl->job, &program);
    s36_program_free(&program);
    return succeeded;
}

static bool run_loaded(struct ocl *ocl)
{
    const struct ocl_load *load = &ocl->load;

    for (size_t i = 0; i < ocl->equation_count; i++) {
        struct s36_assignment equation = ocl->equations[i];
        if (!s36_assignment_for(&ocl->job, equation.name) &&
            !add_assignment(ocl, equation.name, &equation))
            return false;
    }
    if (load->utility)
        return load->utility->run(ocl);
    if (ocl->procedure && !ocl_take_inline_data(ocl))
        return false;
    if (load->member.type == OCL_LOAD)
        return run_load_member(ocl, &load->member);
    const struct s36_program *program = ocl_build(ocl, &load->library, &load->member);
    return program && s36_run_program(&ocl->job, program);
}

bool ocl_run_step(struct ocl *ocl)
{
    uint32_t job_region = ocl->job.region;

    if (!ocl->load.name[0])
        return s36_fail(&ocl->job, "RUN needs a LOAD before it");
    if (ocl->load.region)
        ocl->job.region = ocl->load.region;
    bool succeeded = run_loaded(ocl);
    ocl->job.region = job_region;
    ocl->load.name[0] = '\0';
    ocl->return_code = 0;
    if (succeeded)
        s36_step_end(&ocl->job, true);
    return succeeded;
}
