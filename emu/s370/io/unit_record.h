/* What the card reader, the punch and the printer share. */
#pragma once

#include "emu/s370/io/device.h"

#define S370_CARD_COLUMNS 80

/* The file of a punch or a printer. As under Hercules, it is emptied at the first command for it,
 * so a run that never gets so far destroys nothing. */
struct s370_output {
    struct s370_device device;
    bool crlf;
    bool keep; /* what the file holds: the option `noclear`, or this run's own output */
};

/* Takes the word if it is an option that both devices have. */
bool s370_output_option(struct s370_output *output, const struct s370_statement *statement,
                        int word);

bool s370_output_open(struct s370_output *output, const struct s370_statement *statement);

/* Adds to the file. A failure shows in s370_output_status(). */
void s370_output_put(struct s370_output *output, const void *bytes, size_t length);

/* The status that ends a command which has put something. */
uint8_t s370_output_status(struct s370_output *output);

/* Obeys the commands that the 2821 control unit answers for itself: no-operation, sense and sense
 * ID. Returns 0 for any other. */
uint8_t s370_unit_record_command(struct s370_device *device, uint8_t command,
                                 struct s370_transfer *transfer, size_t sense_bytes);
