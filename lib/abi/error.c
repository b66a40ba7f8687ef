#include "lib/abi/error.h"

static const char *const texts[ERROR_COUNT] = {
    [ERROR_NONE] = "no error",
    [ERROR_NO_SUCH_SVC] = "no such SVC",
    [ERROR_ADDRESS] = "the address is outside the job's storage",
    [ERROR_ARGUMENT] = "a value is out of range",
    [ERROR_PRIVILEGED] = "only a system job may do that",
    [ERROR_INTERRUPTED] = "interrupted",
    [ERROR_NO_STORAGE] = "not enough storage",
    [ERROR_NO_SUCH_PROGRAM] = "no such job in the job list",
    [ERROR_NOT_REENTRANT] = "already active, and not re-entrant",
    [ERROR_JOB_TABLE_FULL] = "the job table is full",
    [ERROR_NO_SUCH_JOB] = "no such job in the mix",
    [ERROR_JOB_STATE] = "the job is not in a state for that",
    [ERROR_NO_SUCH_DEVICE] = "no such device",
    [ERROR_DEVICE_BUSY] = "the device is in use",
    [ERROR_HANDLE] = "no such logical device",
    [ERROR_TOO_MANY_OPEN] = "too many open files",
    [ERROR_UNSUPPORTED] = "the file or device cannot do that",
    [ERROR_TITLE] = "not a title: give FAMILY/FILE, EXAMPLES/name or HOST/path",
    [ERROR_NAME_TOO_LONG] = "the name is too long",
    [ERROR_NO_SUCH_FILE] = "no such file",
    [ERROR_FILE_EXISTS] = "the file exists already",
    [ERROR_FILE_IN_USE] = "the file is in use",
    [ERROR_IS_FOLDER] = "it is a folder",
    [ERROR_NOT_FOLDER] = "not a folder",
    [ERROR_NOT_PLAIN_FILE] = "a symbolic link or special file, which is never followed",
    [ERROR_OUTSIDE_FOLDER] = "the path leads out of the host folder",
    [ERROR_NO_HOST_FOLDER] = "no host folder is shared",
    [ERROR_READ_ONLY] = "it is read-only",
    [ERROR_NOT_PERMITTED] = "access is not permitted",
    [ERROR_FULL] = "no room is left",
    [ERROR_TOO_LARGE] = "it is too large",
    [ERROR_IO] = "input/output error",
    [ERROR_DAMAGED] = "a sector is damaged",
    [ERROR_CLOSED] = "the other end has closed",
    [ERROR_LINE_TOO_LONG] = "the line is longer than 1023 bytes",
    [ERROR_EMPTY] = "nothing is waiting",
    [ERROR_CORE_TOO_SMALL] = "it does not fit in core",
    [ERROR_BACKING_STORE_FULL] = "the backing store is full",
    [ERROR_OTHER_VOLUME] = "a file cannot be renamed between the pack and the host folder",
    [ERROR_NOT_RELOCATABLE] = "the job does not run relocatable",
    [ERROR_WINDOW_FULL] = "the machine's address space is full",
    [ERROR_NAME_CHARACTER] = "a name on the pack is of Latin-1, with no = and no control character",
    [ERROR_PACK_NAME_TOO_LONG] =
        "the name is too long: a family has up to 10 characters, and a file 64",
    [ERROR_PACK_FULL] = "the pack is full",
    [ERROR_PACK_DAMAGED] = "the pack's directory is damaged, so the pack is read-only",
    [ERROR_NOT_A_PACK] = "it is not a Glasshouse pack",
    [ERROR_NEWER_PACK] = "the pack is of a newer format than this Glasshouse knows",
    [ERROR_PACK_CUT_SHORT] = "the pack's file has been cut short",
};

const char *error_text(long error)
{
    unsigned long code = error < 0 ? -(unsigned long)error : (unsigned long)error;
    return code < ERROR_COUNT ? texts[code] : "unknown error";
}
