// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * UDP from a guest's AP to its first station at a fixed 300 Mbit/s, whatever
 * the driver. Sending and receiving follow one timer, so every driver gets the
 * same wake-ups and the same batches.
 *
 * Prints "MODE SENT DELIVERED" when the measured time starts and when it ends,
 * for the host to read the guest's CPU time. The traffic goes on before and
 * after, so the host's delay in reading is the same work at both ends.
 */
#include <arpa/inet.h>
#include <err.h>
#include <fcntl.h>
#include <netinet/udp.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define PAYLOAD		1472
#define BATCH		34
#define BATCHES		3
#define TICKS_PER_S	250
#define MARGIN_TICKS	TICKS_PER_S
#define MEASURED_TICKS	(8 * TICKS_PER_S)
#define READS		256
#define BUFFER		(16 << 20)

static void set_option(int fd, int level, int name, int value)
{
	if (setsockopt(fd, level, name, &value, sizeof(value)))
		err(1, "setsockopt");
}

static void open_flow(int *sender, int *receiver, bool gro)
{
	struct sockaddr_in to = { AF_INET, htons(9000), { inet_addr("192.0.2.2") }, {} };

	*sender = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK, 0);
	if (setns(open("/run/netns/sta1", O_RDONLY), CLONE_NEWNET))
		err(1, "cannot enter sta1's namespace");
	*receiver = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK, 0);

	set_option(*sender, SOL_SOCKET, SO_SNDBUFFORCE, BUFFER);
	set_option(*sender, SOL_UDP, UDP_SEGMENT, PAYLOAD);
	set_option(*receiver, SOL_SOCKET, SO_RCVBUFFORCE, BUFFER);
	set_option(*receiver, SOL_UDP, UDP_GRO, gro);
	if (bind(*receiver, (struct sockaddr *)&to, sizeof(to)) ||
	    connect(*sender, (struct sockaddr *)&to, sizeof(to)))
		err(1, "cannot set up UDP");
}

/* Nothing is copied; the kernel checks each packet, and gives its length. */
static unsigned long receive(int receiver)
{
	static struct mmsghdr messages[READS];
	unsigned long packets = 0;
	int n;

	do {
		n = recvmmsg(receiver, messages, READS, MSG_TRUNC, NULL);
		for (int i = 0; i < n; i++)
			packets += messages[i].msg_len / PAYLOAD;
	} while (n == READS);
	return packets;
}

static void await_tick(struct timespec *tick)
{
	tick->tv_nsec += NSEC_PER_SEC / TICKS_PER_S;
	tick->tv_sec += tick->tv_nsec / NSEC_PER_SEC;
	tick->tv_nsec %= NSEC_PER_SEC;
	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, tick, NULL);
}

int main(int argc, char **argv)
{
	static char packets[BATCH * PAYLOAD];
	unsigned long delivered = 0;
	struct timespec tick;
	int sender, receiver;

	if (argc != 2 || (strcmp(argv[1], "gro") && strcmp(argv[1], "plain")))
		errx(2, "usage: paced-udp gro|plain");
	open_flow(&sender, &receiver, !strcmp(argv[1], "gro"));

	clock_gettime(CLOCK_MONOTONIC, &tick);
	for (int n = 0; n < MEASURED_TICKS + 2 * MARGIN_TICKS; n++) {
		if (n == MARGIN_TICKS || n == MARGIN_TICKS + MEASURED_TICKS) {
			printf("%s %d %lu\n", argv[1], n * BATCHES * BATCH, delivered);
			fflush(stdout);
		}
		/* What cannot be sent counts as lost. */
		for (int i = 0; i < BATCHES; i++)
			send(sender, packets, sizeof(packets), 0);
		await_tick(&tick);
		delivered += receive(receiver);
	}
	return 0;
}
