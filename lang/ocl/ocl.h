/* The SSP as its users meet it: operation control language (OCL), with the libraries, compilers
 * and utilities behind it. Each of these is false if the job ends abnormally, and has said why. */
#pragma once

#include "emu/s36/ssp/host.h"

#define OCL_RUN_USAGE "title [parameters] [LIST] [MAP] [REGION=kb]"

/* Builds and runs a program, or runs a procedure; the file's folder is the library. The words are
 * as above, with AS=language and FILE=name=title; or else they are the request of a submission. */
bool ocl_run(const struct s36_host *host, int count, char *const *words);

/* Obeys what is typed, until OFF or the end of the input. `library` may be NULL. */
bool ocl_command_station(const struct s36_host *host, const char *library);

/* The operator's JOBQ: [priority,][library],procedure[,parameters] */
bool ocl_queue_job(const struct s36_host *host, const char *operands);
