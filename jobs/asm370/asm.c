/* ASM: the job that RUN gives .asm and .obj files to. */
#include "jobs/asm370/rules/command.h"
#include "jobs/asm370/supervision.h"

static int asm_main(const struct job *job)
{
    const struct asm370_host *host = supervision_host(job);

    return host ? (int)asm370_obey(host, job->word_count - 1, job->words + 1) : EXIT_ABNORMAL;
}

JOB(assembler) = {
    .name = "ASM",
    .version = 1,
    .bits = JOB_REENTRANT | JOB_RELOCATABLE,
    .machine = "S/370",
    .extensions = ".asm .obj",
    .usage = ASM370_USAGE,
    .summary = "Assemble, link and run a System/370 program",
    .details = "Each title is a source or an object deck; they are linked and run together.\n"
               "  LIST, LIST=title  the listing, with its cross-reference\n"
               "  DECK=title        the object deck, in place of a run; TEST adds source lines\n"
               "  CORE=title        storage from 0, for IPL's LOAD=, in place of a run\n"
               "  MAP               the loader's map\n"
               "  NOGO              no run\n"
               "  unit=title        a file for SCARDS, SPRINT, SERCOM, GUSER, SPUNCH or 0 to 99\n"
               "  SYSPARM=text      the value of &SYSPARM\n"
               "  PAR=text          for the program; it comes last\n"
               "RUN takes the same operands. Try: ASM EXAMPLES/s370/hello.asm LIST MAP",
    .header = {.entry = asm_main, .devices = STATION_DEVICES},
};
