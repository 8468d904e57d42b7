// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Lines of the vendor command.
 */
#include "drivers/tutti/mu/request.h"
#include "fuzz.h"

static void check_error(const char *error)
{
	size_t len = strnlen(error, TUTTI_ERROR_LEN);

	/* One that fills the buffer has been cut short. */
	assert(len && len < TUTTI_ERROR_LEN - 1);
	for (size_t i = 0; i < len; i++)
		assert(error[i] >= ' ' && error[i] <= '~');
}

/* What "get" prints must set every field, and to the same value. */
static void check_round_trip(const struct tutti_settings *settings)
{
	char line[TUTTI_REQUEST_MAX_LEN] = "set";
	struct tutti_request again = {};
	size_t len = strlen(line);

	for (unsigned int i = 0; tutti_setting_name(i); i++) {
		len += scnprintf(line + len, sizeof(line) - len, " ");
		len += tutti_setting_format(settings, i, line + len, sizeof(line) - len);
	}
	memset(&again.settings, 0xff, sizeof(again.settings));
	assert(!tutti_request_parse(&again, line, len));
	assert(!memcmp(&again.settings, settings, sizeof(*settings)));
}

static void check_on_radios(const struct tutti_settings *settings)
{
	char error[TUTTI_ERROR_LEN];

	for (unsigned int antennas = 1; antennas <= TUTTI_MAX_STREAMS; antennas *= 2)
		for (int width = TUTTI_20MHZ; width <= TUTTI_160MHZ; width++)
			if (tutti_settings_check(settings, antennas, TUTTI_VHT + width % 2, width,
						 error, sizeof(error)))
				check_error(error);
}

int fuzz_one(const u8 *data, size_t size)
{
	struct tutti_request request = { .settings = tutti_default_settings };
	int err = tutti_request_parse(&request, data, size);

	if (err) {
		assert(err == -EINVAL);
		check_error(request.error);
		return 0;
	}

	assert(!request.error[0] && request.verb <= TUTTI_VERB_CIRCUITS);
	if (request.verb == TUTTI_VERB_SESSION)
		assert(request.n_addrs != 1 && request.n_addrs <= TUTTI_MAX_USERS);
	else
		assert(request.n_addrs <= (request.verb == TUTTI_VERB_SOUND ||
					   request.verb == TUTTI_VERB_CIRCUITS));

	if (request.verb == TUTTI_VERB_SET) {
		check_round_trip(&request.settings);
		check_on_radios(&request.settings);
	} else {
		assert(!memcmp(&request.settings, &tutti_default_settings,
			       sizeof(request.settings)));
	}
	return 0;
}
