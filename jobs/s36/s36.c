/* S36, which RUN and EX start for a System/36 program or procedure; and SSP, a command station. */
#include "jobs/s36/host.h"
#include "lang/ocl/ocl.h"

static int s36_main(const struct job *job)
{
    return host_end(ocl_run(host_begin(job), job->word_count - 1, job->words + 1));
}

JOB(s36) = {
    .name = "S36",
    .version = 1,
    .bits = JOB_REENTRANT | JOB_RELOCATABLE,
    .machine = "S/36",
    .extensions = ".s36 .rpg .ocl .load",
    .usage = OCL_RUN_USAGE,
    .summary = "Run System/36 assembler, RPG II or an OCL procedure",
    .details = "RUN and EX start it for you: RUN EXAMPLES/S36/hello.s36 LIST\n"
               "The file's folder is the library, where // LOAD X finds X.rpg or X.s36.\n"
               "LIST prints the compilers' listings, and MAP the linkage editor's. REGION=32\n"
               "gives the job 32 KB in place of 24; a larger program is cut into overlays.\n"
               "SW 1 1 sets switch U1. FILE name NAME title gives a file that is read in order,\n"
               "or a printer file, a text file; or any file a label, as in F1/MASTER.",
    .header = {.entry = s36_main, .devices = STATION_DEVICES},
};

/* Ctrl-C cancels the job that the station is running, and not the station. */
static int ssp_main(const struct job *job)
{
    if (job->word_count > 2)
        return job_refuse(job, "%s: one operand too many", job->words[2]);
    svc_control(0, CONTROL_TAKE_ATTENTIONS, 1);
    return host_end(ocl_command_station(host_begin(job), job->words[1]));
}

JOB(ssp) = {
    .name = "SSP",
    .version = 1,
    .bits = JOB_REENTRANT | JOB_RELOCATABLE,
    .machine = "S/36",
    .usage = "[library]",
    .summary = "Make this console or terminal a System/36 command station",
    .details = "Type OCL statements and procedure commands; HELP lists them, and OFF signs off.\n"
               "Try SSP EXAMPLES/S36, and then LISTLIBR DIR. Printer files go to HASP, unless\n"
               "// PRINTER says SPOOL-NO. Ctrl-C cancels the job that is running.",
    .header = {.entry = ssp_main, .devices = STATION_DEVICES},
};
