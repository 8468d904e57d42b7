// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/prandom.h>

#include "drivers/tutti/mu/request.h"
#include "helpers.h"

static int parse(struct tutti_request *request, const char *line)
{
	*request = (struct tutti_request) { .settings = tutti_default_settings };
	return tutti_request_parse(request, line, strlen(line));
}

static void good_lines(struct kunit *test)
{
	struct tutti_request request;

	KUNIT_ASSERT_EQ(test, parse(&request, " set\tmu=off  rate=2:7 sounding_ms=25\r\n"), 0);
	KUNIT_EXPECT_FALSE(test, request.settings.mu);
	KUNIT_EXPECT_EQ(test, tutti_settings_nss(&request.settings), 2);
	KUNIT_EXPECT_EQ(test, tutti_settings_mcs(&request.settings), 7);
	KUNIT_EXPECT_EQ(test, request.settings.sounding_ms, 25);

	KUNIT_ASSERT_EQ(test, parse(&request, "session 02:00:00:00:00:01 02:00:00:00:00:Fe"), 0);
	KUNIT_EXPECT_EQ(test, request.n_addrs, 2);
	KUNIT_EXPECT_EQ(test, request.addrs[1][5], 0xfe);

	KUNIT_ASSERT_EQ(test, parse(&request, "stations from=17"), 0);
	KUNIT_EXPECT_EQ(test, request.from, 17);
}

static void bad_lines_say_what_is_allowed(struct kunit *test)
{
	static const char *const rows[][2] = {
		{ "", "the commands are get, set" },
		{ "sett mu=on", "unknown command \"sett\"" },
		{ "get mu", "takes no arguments" },
		{ "set", "KEY=VALUE" },
		{ "set mu", "KEY=VALUE" },
		{ "set mu=", "mu must be on or off" },
		{ "set colour=red", "the settings are mu, " },
		{ "set sounding_ms=0", "auto or 1 to 60000" },
		{ "set sounding_ms=4294967297", "auto or 1 to 60000" },
		{ "set rate=0:0", "NSS 1 to 8" },
		{ "set rate=1:256", "MCS 0 to 11" },
		{ "set rate=1", "NSS:MCS" },
		{ "set policy=best", "policy must be one of predictive, baseline, not" },
		{ "set ppdu_us=399", "auto or 400 to 5484" },
		{ "set feedback_ng=3", "auto, 1, 2 or 4" },
		{ "set mu=on\nset mu=off", "one line" },
		{ "session 02:00:00:00:00:01", "2 to 8 addresses" },
		{ "session auto now", "2 to 8 addresses" },
		{ "session 02:00:00:00:00:01 02:00:00:00:00:01", "twice" },
		{ "sound 02:00:00:00:00:011", "such as" },
	};
	struct tutti_request request;
	int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		KUNIT_EXPECT_EQ_MSG(test, parse(&request, rows[i][0]), -EINVAL, "%s", rows[i][0]);
		KUNIT_EXPECT_NOT_NULL_MSG(test, strstr(request.error, rows[i][1]), "%s",
					  request.error);
	}
}

static void what_get_prints_can_be_set(struct kunit *test)
{
	struct tutti_request *again = kunit_kzalloc(test, sizeof(*again), GFP_KERNEL), changed;
	static char line[TUTTI_REQUEST_MAX_LEN];
	size_t len = strscpy(line, "set");
	int i;

	KUNIT_ASSERT_NOT_NULL(test, again);
	KUNIT_ASSERT_EQ(test, parse(&changed, "set amsdu=off rate=8:0 policy=baseline"), 0);
	changed.settings.max_users = 3;
	changed.settings.feedback_ng = 3;
	for (i = 0; tutti_setting_name(i); i++) {
		len += scnprintf(line + len, sizeof(line) - len, " ");
		len += tutti_setting_format(&changed.settings, i, line + len, sizeof(line) - len);
	}
	KUNIT_ASSERT_EQ(test, parse(again, line), 0);
	KUNIT_EXPECT_MEMEQ(test, &again->settings, &changed.settings, sizeof(again->settings));
}

static void combinations_that_cannot_work_are_refused(struct kunit *test)
{
	static const char *const bad[][2] = {
		{ "set max_users=5", "needs HE or a stream_code" },
		{ "set spreading_span=symbol service_format=last16", "bits of VHT-SIG-A" },
		{ "set unequal_modulation=on beamforming=off", "needs eigenmodes" },
		{ "set unequal_modulation=subband spreading_steered=on", "would mix" },
		{ "set stream_rates=on rate=2:3", "rate=auto" },
		{ "set stream_code=fixed rate=4:0", "over 3 streams" },
		{ "set group_ac=on positions=aid", "positions=frame" },
		{ "set he_gi=3200 he_ltf=2", "needs he_ltf=4" },
		{ "set rate=1:11", "without HE" },
	};
	struct tutti_request request;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(bad); i++) {
		KUNIT_ASSERT_EQ(test, parse(&request, bad[i][0]), 0);
		KUNIT_EXPECT_EQ(test, tutti_settings_check(&request.settings, 8, TUTTI_VHT,
							   TUTTI_80MHZ, request.error,
							   sizeof(request.error)), -EINVAL);
		KUNIT_EXPECT_NOT_NULL_MSG(test, strstr(request.error, bad[i][1]), "%s", bad[i][0]);
	}
}

static void any_line_is_taken_or_refused_in_one_line(struct kunit *test)
{
	static const char *const pieces[] = {
		"set ", "session ", "sound", " ", "=", ":", "mu", "rate", "on", "9", "auto", "\n",
		"\x80", "02:00:00:00:00:01", "%s%n", "stations from=",
	};
	struct tutti_request request;
	struct rnd_state seed;
	int i;

	prandom_seed_state(&seed, 3);
	for (i = 0; i < 3000; i++) {
		char line[160] = "";
		u32 r;

		for (r = prandom_u32_state(&seed) >> i % 32; r; r >>= 4)
			strlcat(line, pieces[r & 0xf], sizeof(line));
		if (parse(&request, line))
			KUNIT_ASSERT_TRUE(test, request.error[0] && !strchr(request.error, '\n'));
		else
			KUNIT_ASSERT_EQ(test, request.error[0], 0);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(good_lines),
	KUNIT_CASE(bad_lines_say_what_is_allowed),
	KUNIT_CASE(what_get_prints_can_be_set),
	KUNIT_CASE(combinations_that_cannot_work_are_refused),
	KUNIT_CASE(any_line_is_taken_or_refused_in_one_line),
	{}
};

static struct kunit_suite request_suite = { .name = "tutti-request", .test_cases = cases };
kunit_test_suite(request_suite);
