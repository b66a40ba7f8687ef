/* The numbered ports of a virtio-console device: byte pipes to the host. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PORTS_MAX 32
#define PORT_BUFFER_BYTES 16384

struct port;

void virtio_console_start(void);

/* NULL if QEMU was given no such port. */
struct port *port_find(unsigned number);

/* `changed` is called, in an interrupt, when the port may have input, room or a new connection. */
void port_watch(struct port *port, void (*changed)(void *), void *argument);

bool port_is_connected(const struct port *port);

/* Counts the connections that have ended. */
unsigned port_disconnections(const struct port *port);

/* None of these waits. Receiving and sending return the number of bytes moved. */
size_t port_receive(struct port *port, void *buffer, size_t size);
size_t port_send(struct port *port, const void *bytes, size_t size);
bool port_is_sending(const struct port *port);
