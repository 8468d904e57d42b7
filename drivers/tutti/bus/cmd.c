// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Commands, one at a time.
 */
#include "bus.h"

#define POLL_INTERVAL	(HZ / 20)
#define POLLS		8

static void expect(struct tutti_bus_cmd *state, struct tutti_fw_event *answer)
{
	spin_lock_bh(&state->lock);
	state->token++;
	state->answer = answer;
	reinit_completion(&state->done);
	spin_unlock_bh(&state->lock);
}

/* Polls now and then, in case the interrupt was lost. */
static bool await(struct tutti_bus *bus)
{
	int polls;

	for (polls = 0; polls < POLLS; polls++) {
		if (wait_for_completion_timeout(&bus->cmd.done, POLL_INTERVAL))
			return true;
		tutti_bus_kick(bus);
	}
	return false;
}

static bool run(struct tutti_bus *bus, struct tutti_fw_cmd *cmd, struct tutti_fw_event *answer)
{
	struct tutti_bus_cmd *state = &bus->cmd;

	answer->id = 0;
	expect(state, answer);
	if (!READ_ONCE(bus->broken)) {
		cmd->token = cpu_to_le16(state->token);
		tutti_ring_push(&bus->rings[TUTTI_FW_RING_CMD], cmd);
		tutti_bus_doorbell(bus);
		if (!await(bus))
			tutti_bus_fault(bus, "no answer to command %u", cmd->id);
	}
	expect(state, NULL);
	return answer->id;
}

/**
 * tutti_bus_command() - send a command and sleep until it is answered
 * @bus: the function
 * @cmd: complete but for its token
 * @answer: for the event, or NULL
 *
 * Return: 0; -EINVAL or -EOPNOTSUPP if the card refused; -EIO if it is broken.
 */
int tutti_bus_command(struct tutti_bus *bus, struct tutti_fw_cmd *cmd,
		      struct tutti_fw_event *answer)
{
	struct tutti_fw_event unwanted;

	if (!answer)
		answer = &unwanted;

	guard(mutex)(&bus->cmd.mutex);
	if (!run(bus, cmd, answer))
		return -EIO;
	if (answer->status == TUTTI_FW_STATUS_OK)
		return 0;

	dev_warn_ratelimited(tutti_bus_dev(bus), "radio %u refused command %u with status %u\n",
			     cmd->radio, cmd->id, answer->status);
	return answer->status == TUTTI_FW_STATUS_UNSUPPORTED ? -EOPNOTSUPP : -EINVAL;
}

void tutti_bus_command_done(struct tutti_bus *bus, const struct tutti_fw_event *event)
{
	struct tutti_bus_cmd *state = &bus->cmd;

	spin_lock(&state->lock);
	if (state->answer && le16_to_cpu(event->token) == state->token) {
		*state->answer = *event;
		state->answer = NULL;
		complete(&state->done);
	} else {
		tutti_bus_fault(bus, "answer to unknown command %u", le16_to_cpu(event->token));
	}
	spin_unlock(&state->lock);
}
