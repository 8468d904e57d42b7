// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Round trips from the AP to each station.
 */
#include <netinet/ip.h>
#include <netinet/ip_icmp.h>
#include <unistd.h>

#include "guest.h"

struct echo {
	struct icmphdr header;
	u64 sent_ns;
	u32 station;
	u8 padding[44];
};

void ping_open(struct pinger *pinger)
{
	pinger->fd = radio_socket(0, SOCK_RAW, IPPROTO_ICMP);
}

static u16 checksum(const struct echo *echo)
{
	u16 words[sizeof(*echo) / 2];
	u32 sum = 0;

	memcpy(words, echo, sizeof(words));
	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		sum += words[i];
	sum = (sum & 0xffff) + (sum >> 16);
	return ~(sum + (sum >> 16));
}

/* One that cannot be sent is one that gets no answer. */
void ping_send(const struct pinger *pinger, unsigned int station)
{
	static u16 sequence;
	struct sockaddr_in to = radio_address(station, 0);
	struct echo echo = {
		.header = {
			.type = ICMP_ECHO,
			.un.echo = { htons(getpid()), htons(++sequence) },
		},
		.sent_ns = now_ns(),
		.station = station,
	};

	echo.header.checksum = checksum(&echo);
	sendto(pinger->fd, &echo, sizeof(echo), 0, (struct sockaddr *)&to, sizeof(to));
}

void ping_receive(struct pinger *pinger)
{
	u8 packet[sizeof(struct iphdr) + sizeof(struct echo)];
	struct echo echo;
	ssize_t len;

	while ((len = recv(pinger->fd, packet, sizeof(packet), 0)) >= 0) {
		memcpy(&echo, packet + sizeof(struct iphdr), sizeof(echo));
		if (len != sizeof(packet) || echo.header.type != ICMP_ECHOREPLY ||
		    echo.header.un.echo.id != htons(getpid()) ||
		    echo.station > SCENARIO_MAX_STATIONS || echo.sent_ns < pinger->count_from)
			continue;
		samples_add(&pinger->rtts[echo.station], now_ns() - echo.sent_ns);
	}
}
