/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BUS_SOCKET_H
#define CARD_BUS_SOCKET_H

#define SOCKET_MAX_FDS	2

int socket_listen(const char *dir, const char *name);
int socket_accept(int listener);
bool socket_send(int fd, const void *data, size_t len, const int *fds, size_t n_fds);
bool socket_receive(int fd, void *data, size_t len, int *passed_fd);

#endif
