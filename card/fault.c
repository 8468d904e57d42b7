// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Fault injection. A line in a file names the fault; the card removes the file,
 * and answers in FILE.reply with "ok" or "error: ...". A file, and not a
 * register, so that it works on a card that has hung or vanished.
 */
#include <unistd.h>

#include "bus/function.h"
#include "fault.h"
#include "mac/radio.h"

#define POLL_NS		US(20000)
#define FAULT_NAMES	"lose, cut-reports, misshape-reports, snr, lose-irqs, hang, vanish, " \
			"bad-index, bad-length, bad-token and version"

struct fault {
	const char *name;
	double radio;
	double ms;
	double value;
	const char *kind;
};

static struct {
	struct air *air;
	const char *path;
	struct timer timer;
} watcher;

static const char *known_kind(const char *name)
{
	static const char *const kinds[] = {
		"data", "null", "mgmt", "beacon", "report", "ndp", "ndpa", "poll", "rts", "cts",
		"ack", "bar", "ba", "slot", "echo",
	};

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (!strcmp(name, kinds[i]))
			return kinds[i];
	return NULL;
}

/* NULL, or what is wrong. */
static const char *parse(char *line, struct fault *fault)
{
	*fault = (struct fault) { .name = strtok(line, "\n ") ?: "", .ms = 100, .value = NAN };

	for (char *value; (value = strtok(NULL, "\n "));) {
		char *key = strsep(&value, "="), *end;
		double *number = !strcmp(key, "radio") ? &fault->radio :
				 !strcmp(key, "ms") ? &fault->ms :
				 !strcmp(key, "value") ? &fault->value : NULL;

		if (!value || (!number && strcmp(key, "kind")))
			return "the arguments are radio=N, ms=N, value=N and kind=KIND";
		if (number)
			*number = strtod(value, &end);
		if (number && (end == value || *end || !(fabs(*number) <= 1e6)))
			return "radio, ms and value must be numbers, of at most 1000000";
		if (!number)
			fault->kind = known_kind(value);
		if (!number && !fault->kind)
			return "kind must be one of those in air.tsv, such as data, ack or report";
	}
	if (fault->radio < 0 || fault->radio >= watcher.air->n_nodes || fault->ms < 0)
		return "radio must be 0 for the AP or a station's number, and ms at least 0";
	return NULL;
}

static bool inject_on_air(const struct fault *fault, struct node *node)
{
	u64 until = clock_now() + fault->ms * NSEC_PER_MSEC;

	if (!strcmp(fault->name, "lose")) {
		node->faults.lost_kind = fault->kind;
		node->faults.lost_until = until;
	} else if (!strcmp(fault->name, "cut-reports")) {
		node->faults.reports_cut_until = until;
	} else if (!strcmp(fault->name, "misshape-reports")) {
		node->faults.reports_misshapen_until = until;
	} else if (!strcmp(fault->name, "snr")) {
		node->site.snr_db = clamp(fault->value, -50, 80);
	} else {
		return false;
	}
	return true;
}

static bool inject_on_bus(const struct fault *fault, struct function *function)
{
	struct tutti_fw_event stray = { .id = TUTTI_FW_EVENT_TX_DONE, .token = U16_MAX };

	if (!strcmp(fault->name, "lose-irqs")) {
		function->faults.lost_irqs = max(fault->value, 0);
	} else if (!strcmp(fault->name, "hang")) {
		function_hang(function);
	} else if (!strcmp(fault->name, "vanish")) {
		function_vanish(function);
	} else if (!strcmp(fault->name, "bad-index")) {
		function->rings[TUTTI_FW_RING_EVENT].index += 3 * TUTTI_FW_MAX_RING_ENTRIES;
		if (function->running)
			function->rings[TUTTI_FW_RING_EVENT].head->card_index =
				cpu_to_le32(function->rings[TUTTI_FW_RING_EVENT].index);
		function->interrupt(function);
	} else if (!strcmp(fault->name, "bad-length")) {
		function->faults.bad_length = true;
	} else if (!strcmp(fault->name, "bad-token")) {
		function_event(function, &stray);
	} else if (!strcmp(fault->name, "version")) {
		function->regs->version = cpu_to_le32((u32)clamp(fault->value, 0, U16_MAX) << 16);
	} else {
		return false;
	}
	return true;
}

static const char *inject(char *line)
{
	struct fault fault;
	const char *error = parse(line, &fault);
	struct node *node;

	if (error)
		return error;
	if (isnan(fault.value) && (!strcmp(fault.name, "snr") || !strcmp(fault.name, "version") ||
				   !strcmp(fault.name, "lose-irqs")))
		return "this fault needs value=N";

	node = watcher.air->nodes[(int)fault.radio];
	if (inject_on_air(&fault, node) ||
	    inject_on_bus(&fault, container_of(node, struct radio, node)->function))
		return NULL;
	return "the faults are " FAULT_NAMES;
}

static void look(struct timer *timer)
{
	FILE *file = fopen(watcher.path, "re");
	char line[256] = "", reply[PATH_MAX];
	const char *error;

	timer_arm(timer, clock_now() + POLL_NS);
	if (!file)
		return;
	error = inject(fgets(line, sizeof(line), file) ?: line);
	fclose(file);

	snprintf(reply, sizeof(reply), "%s.reply", watcher.path);
	file = fopen(reply, "we");
	if (file) {
		fprintf(file, "%s%s\n", error ? "error: " : "ok", error ?: "");
		fclose(file);
	}
	unlink(watcher.path);
}

void fault_watch(struct air *air, const char *path)
{
	watcher.air = air;
	watcher.path = path;
	watcher.timer.expire = look;
	timer_arm(&watcher.timer, clock_now() + POLL_NS);
}
