// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Unix stream sockets that carry whole messages and file descriptors.
 */
#include <err.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "socket.h"

union fd_space {
	struct cmsghdr header;
	char space[CMSG_SPACE(SOCKET_MAX_FDS * sizeof(int))];
};

int socket_listen(const char *dir, const char *name)
{
	struct sockaddr_un addr = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);

	if ((size_t)snprintf(addr.sun_path, sizeof(addr.sun_path), "%s/%s", dir, name) >=
	    sizeof(addr.sun_path))
		errx(2, "%s: the path is too long for a socket", dir);
	if (fd < 0 || bind(fd, (struct sockaddr *)&addr, sizeof(addr)) || listen(fd, 1))
		err(2, "%s", addr.sun_path);
	return fd;
}

/* One guest is all that a card ever has: the listener is closed. */
int socket_accept(int listener)
{
	int fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC);

	if (fd < 0)
		err(1, "accept");
	close(listener);
	return fd;
}

bool socket_send(int fd, const void *data, size_t len, const int *fds, size_t n_fds)
{
	struct iovec iov = { (void *)data, len };
	struct msghdr msg = { .msg_iov = &iov, .msg_iovlen = 1 };
	union fd_space control = {};
	ssize_t sent;

	if (n_fds) {
		control.header.cmsg_level = SOL_SOCKET;
		control.header.cmsg_type = SCM_RIGHTS;
		control.header.cmsg_len = CMSG_LEN(n_fds * sizeof(int));
		memcpy(CMSG_DATA(&control.header), fds, n_fds * sizeof(int));
		msg.msg_control = &control;
		msg.msg_controllen = CMSG_SPACE(n_fds * sizeof(int));
	}
	sent = TEMP_FAILURE_RETRY(sendmsg(fd, &msg, MSG_NOSIGNAL));
	return sent == (ssize_t)len;
}

/* False once the peer has gone. passed_fd, if given, gets one descriptor or -1. */
bool socket_receive(int fd, void *data, size_t len, int *passed_fd)
{
	struct iovec iov = { data, len };
	union fd_space control = {};
	struct msghdr msg = {
		.msg_iov = &iov,
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = passed_fd ? CMSG_LEN(sizeof(int)) : 0,
	};

	if (len && TEMP_FAILURE_RETRY(recvmsg(fd, &msg, MSG_WAITALL)) != (ssize_t)len)
		return false;
	if (passed_fd) {
		*passed_fd = -1;
		if (control.header.cmsg_type == SCM_RIGHTS)
			memcpy(passed_fd, CMSG_DATA(&control.header), sizeof(int));
	}
	return true;
}
