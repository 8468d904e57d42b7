// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The driver's vendor command, over nl80211.
 */
#include <linux/nl80211.h>
#include <net/if.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>

#include "cli.h"
#include "drivers/tutti/mu/request.h"
#include "vendor.h"

#define ERROR_PREFIX	"error: "

static int take_reply(struct nl_msg *msg, void *data)
{
	struct nlattr *text = nlmsg_find_attr(nlmsg_hdr(msg), GENL_HDRLEN,
					      NL80211_ATTR_VENDOR_DATA);
	char **reply = data;

	if (text && !*reply)
		*reply = format("%.*s", nla_len(text), (char *)nla_data(text));
	return NL_OK;
}

static int take_ack(struct nl_msg *msg __always_unused, void *acked)
{
	*(bool *)acked = true;
	return NL_STOP;
}

static int exchange(struct nl_sock *sock, unsigned int ifindex, const char *line, char **reply)
{
	int family = genl_connect(sock) ?: genl_ctrl_resolve(sock, NL80211_GENL_NAME);
	struct nl_msg *msg = family > 0 ? nlmsg_alloc() : NULL;
	bool acked = false;
	int err;

	if (!msg)
		return -NLE_OPNOTSUPP;

	genlmsg_put(msg, NL_AUTO_PORT, NL_AUTO_SEQ, family, 0, 0, NL80211_CMD_VENDOR, 0);
	nla_put_u32(msg, NL80211_ATTR_IFINDEX, ifindex);
	nla_put_u32(msg, NL80211_ATTR_VENDOR_ID, TUTTI_VENDOR_OUI);
	nla_put_u32(msg, NL80211_ATTR_VENDOR_SUBCMD, TUTTI_VENDOR_SUBCMD);
	/* One octet too many is enough for the driver to say so. */
	nla_put(msg, NL80211_ATTR_VENDOR_DATA, strnlen(line, TUTTI_REQUEST_MAX_LEN + 1), line);
	nl_socket_modify_cb(sock, NL_CB_VALID, NL_CB_CUSTOM, take_reply, reply);
	nl_socket_modify_cb(sock, NL_CB_ACK, NL_CB_CUSTOM, take_ack, &acked);

	/* The text comes first, and the verdict in a message of its own. */
	err = nl_send_auto(sock, msg);
	nlmsg_free(msg);
	while (err >= 0 && !acked)
		err = nl_recvmsgs_default(sock);
	return err;
}

/* Send one line and return the reply, for the caller to free; or exit with its error. */
char *vendor_ask(const char *interface, const char *line)
{
	unsigned int ifindex = if_nametoindex(interface);
	struct nl_sock *sock = nl_socket_alloc();
	char *reply = NULL;
	int err;

	if (!ifindex)
		die(EXIT_MISTAKE, "there is no interface \"%s\" in this network namespace",
		    interface);
	err = sock ? exchange(sock, ifindex, line, &reply) : -NLE_NOMEM;
	nl_socket_free(sock);

	if (err >= 0)
		return reply ?: format("%s", "");
	if (reply && !strncmp(reply, ERROR_PREFIX, strlen(ERROR_PREFIX)))
		die(EXIT_MISTAKE, "%s", strtok(reply + strlen(ERROR_PREFIX), "\n"));
	if (err == -NLE_PERM)
		die(EXIT_MISTAKE, "talking to the driver of %s needs CAP_NET_ADMIN", interface);
	die(EXIT_MISTAKE, "%s is not an interface of the tutti driver (%s)", interface,
	    nl_geterror(err));
}
