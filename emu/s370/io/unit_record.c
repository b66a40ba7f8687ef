#include "emu/s370/io/unit_record.h"

#define CONTROL_UNIT 0x2821

bool s370_output_option(struct s370_output *output, const struct s370_statement *statement,
                        int word)
{
    output->crlf |= s370_word_is(statement, word, "crlf");
    output->keep |= s370_word_is(statement, word, "noclear");
    return s370_word_is(statement, word, "crlf") || s370_word_is(statement, word, "noclear");
}

bool s370_output_open(struct s370_output *output, const struct s370_statement *statement)
{
    if (s370_word_is(statement, S370_WORD_FILE, "/dev/null"))
        return true;
    return s370_image_open(&output->device.image, statement, S370_WORD_FILE, S370_OUTPUT);
}

void s370_output_put(struct s370_output *output, const void *bytes, size_t length)
{
    struct s370_image *image = &output->device.image;

    if (!image->is_open)
        return;
    if (!output->keep)
        s370_image_truncate(image, 0);
    output->keep = true;
    s370_image_write(image, image->size, bytes, length);
}

uint8_t s370_output_status(struct s370_output *output)
{
    if (output->device.image.failed)
        return s370_unit_check(&output->device, S370_EQUIPMENT_CHECK);
    return S370_DONE;
}

uint8_t s370_unit_record_command(struct s370_device *device, uint8_t command,
                                 struct s370_transfer *transfer, size_t sense_bytes)
{
    switch (command) {
    case S370_NO_OPERATION:
        return S370_DONE;
    case S370_SENSE:
        return s370_send_sense(device, transfer, sense_bytes);
    case S370_SENSE_ID:
        return s370_send_identity(transfer, CONTROL_UNIT, 1, device->model, 1);
    default:
        return 0;
    }
}
