// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Scenarios as people save them, and as they get them wrong.
 */
#include <iconv.h>

#include "tools/scenario/scenario.h"
#include "unit.h"
#include "util.h"

static const char clean[] =
	"[air]\nchannel = tgn-b\n[ap]\nwidth = 40\nmu = off\nssid = caf\xc3\xa9\n"
	"[stations near]\nsnr = 27.5\n[stations far]\n[traffic]\nkind = tcp\n";

static struct scenario scenario;
static char error[SCENARIO_ERROR_LEN];

static bool load(const void *bytes, size_t len)
{
	scenario_init(&scenario);
	return scenario_parse(&scenario, bytes, len, error) && scenario_check(&scenario, error);
}

static void assert_like_clean(const void *bytes, size_t len)
{
	if (!load(bytes, len))
		fail_msg("%s", error);
	assert_string_equal(channel_names[scenario.air.channel], "tgn-b");
	assert_string_equal(scenario.ap.ssid, "caf\xc3\xa9");
	assert_int_equal(scenario.ap.width, TUTTI_40MHZ);
	assert_false(scenario.ap.settings.mu);
	assert_int_equal(scenario_stations(&scenario), 8);
	assert_near(scenario_set_of(&scenario, 4)->snr, 27.5, 0);
	assert_near(scenario_set_of(&scenario, 5)->snr, 35, 0);
	assert_int_equal(scenario.traffic.kind, TRAFFIC_TCP);
}

TEST(an_empty_scenario_has_the_defaults)
{
	assert_true(load("", 0));
	assert_string_equal(channel_names[scenario.air.channel], "tgn-d");
	assert_int_equal(scenario.ap.width, TUTTI_80MHZ);
	assert_int_equal(scenario.ap.security, SECURITY_WPA2);
	assert_int_equal(scenario_stations(&scenario), 4);
	assert_true(scenario.ap.settings.mu);
}

TEST(spelling_and_layout_do_not_matter)
{
	static const char untidy[] =
		"\xef\xbb\xbf# by hand\r\n  [ AIR ] ; the air\r\n\tChannel\t=\tTGn-B  # small\r\n\r\n"
		"[Ap]\r  WIDTH: 40\r  Mu=OFF\rssid = \"caf\xc3\xa9\"\n"
		"[STATIONS\tnear]\n snr\xc2\xa0= 2.75e1\n[stations far]\n"
		"[traffic]\nkind = 'tcp'\x1a";

	assert_like_clean(clean, strlen(clean));
	assert_like_clean(untidy, strlen(untidy));
}

TEST(wide_encodings_do_not_matter)
{
	static const char *const encodings[] = { "UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32",
						 "UTF-32BE" };

	for (size_t i = 0; i < ARRAY_SIZE(encodings); i++) {
		iconv_t converter = iconv_open(encodings[i], "UTF-8");
		char wide[1024], *in = (char *)clean, *out = wide;
		size_t left = strlen(clean), room = sizeof(wide);

		assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
		iconv_close(converter);
		assert_like_clean(wide, out - wide);
	}
}

TEST(a_mistake_names_its_line_its_key_and_what_is_allowed)
{
	static const char *const rows[][2] = {
		{ "[ap]\n\nwidth = 60",
		  "line 3: [ap] width must be 20, 40, 80 or 160, not \"60\"" },
		{ "[ap]\nantenas = 2", "did you mean antennas?" },
		{ "[ap]\nsnr = 2", "snr belongs in [stations]" },
		{ "[station]", "did you mean stations?" },
		{ "[ap]\nmu = maybe", "[ap] mu must be on or off" },
		{ "[stations]\nsnr = 27,5", "snr must be a number from -10 to 80" },
		{ "[stations]\nsnr = nan", "snr must be a number" },
		{ "[stations]\ncount = 2.5", "count must be a whole number" },
		{ "[stations]\ncount = 0", "count must come to 1 to 128" },
		{ "[stations a]\ncount = 70\n[stations b]\ncount = 70", "not 140" },
		{ "[stations]\n[stations]", "line 2: [stations] is there twice" },
		{ "[traffic]\nseconds = 1e9", "from 0.1 to 600" },
		{ "[air]\nseed = 1\nSEED = 2", "line 3: SEED is given twice" },
		{ "width = 80", "before any section" },
		{ "[ap]\nwidth", "line 2: expected KEY = VALUE" },
		{ "[ap", "in brackets" },
		{ "; caf\xe9\n[ap]\nssid = caf\xe9", "line 3: ssid is not UTF-8" },
		{ "[ap]\nwidth = 20\nrate = 1:9", "rate 1:9 does not exist at 20 MHz" },
		{ "[ap]\nrate = 5:0", "NSS 1 to 4" },
		{ "[ap]\nstandard = ht", "width must be 20 or 40" },
		{ "[ap]\nstandard = he\nband = 2.4", "width must be 20 or 40 with band = 2.4" },
		{ "[ap]\nrate = 1:10", "[ap] rate must have MCS 0 to 9 without HE" },
		{ "[ap]\nstandard = he\n[stations]\nstandard = vht\nrate = 1:11", "without HE" },
		{ "[stations]\nstandard = he\nrate = 1:11", "without HE" },
		{ "[ap]\nbss_color = 0", "from 1 to 63" },
		{ "[traffic]\noctets = 7", "from 8 to 1472" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		if (load(rows[i][0], strlen(rows[i][0])) || !strstr(error, rows[i][1]))
			fail_msg("%s gave: %s", rows[i][0], error);
	assert_false(load("[ap]\nmu = off\0x", 15));
}

TEST(the_command_line_overrides_the_file)
{
	assert_true(load(clean, strlen(clean)));
	assert_true(scenario_override(&scenario, "stations.speed=3", error));
	assert_true(scenario_override(&scenario, "stations far.snr=5", error));
	assert_true(scenario_override(&scenario, "stations.near.count=1", error));
	assert_true(scenario_override(&scenario, "ap.ssid=a=b ;\"c\"", error));
	assert_near(scenario_set_of(&scenario, 1)->speed, 3, 0);
	assert_near(scenario_set_of(&scenario, 2)->speed, 3, 0);
	assert_near(scenario_set_of(&scenario, 2)->snr, 5, 0);
	assert_string_equal(scenario.ap.ssid, "a=b ;\"c\"");

	assert_false(scenario_override(&scenario, "stations middle.snr=5", error));
	assert_false(scenario_override(&scenario, "mu=off", error));
	assert_false(scenario_override(&scenario, "ap.mu", error));
}

TEST(stations_take_the_standard_and_the_extensions_of_their_ap)
{
	static const char text[] =
		"[ap]\nstandard = he\nwidth = 20\nrate = 1:11\ncsd_extra = 400\nbeam_change = 0\n"
		"csd_trigger = double\ncsd_ofdma = on\ncsd_random = retry\nspreading_span = symbol\n"
		"[stations a]\ncount = 1\ncsd_extra = 200\nrate = 1:9\n"
		"[stations b]\nstandard = vht\nextensions = off\nbeam_change = 0\ncsd_ofdma = on\n";
	struct tutti_settings settings;

	assert_true(load(text, strlen(text)));
	assert_true(scenario_uses_he(&scenario, &scenario.sets[0]));
	assert_false(scenario_uses_he(&scenario, &scenario.sets[1]));

	settings = scenario_settings_of(&scenario, 1);
	assert_int_equal(tutti_settings_extensions(&settings),
			 tutti_settings_extensions(&scenario.ap.settings));
	assert_int_equal(settings.csd_extra, scenario.sets[0].settings.csd_extra);
	settings = scenario_settings_of(&scenario, 2);
	assert_int_equal(tutti_settings_extensions(&settings), 0);

	assert_true(scenario_override(&scenario, "ap.beam_change=1", error));
	assert_int_equal(scenario_settings_of(&scenario, 1).beam_change, TUTTI_BEAM_CHANGE_AUTO);
}

TEST(stations_take_the_vht_extensions_and_eight_users_take_a_code)
{
	static const char text[] =
		"[ap]\nmax_users = 8\nservice_format = long32\nunequal_modulation = subband\n"
		"stream_rates = on\nrate_feedback = on\n"
		"[stations a]\ncount = 1\n[stations b]\nextensions = off\n";
	struct tutti_settings settings;

	assert_true(load(text, strlen(text)));
	assert_int_equal(scenario.ap.settings.stream_code, TUTTI_FAMILY_RANK);
	settings = scenario_settings_of(&scenario, 1);
	settings.max_users = 8;
	assert_memory_equal(&settings, &scenario.ap.settings, sizeof(settings));
	settings = scenario_settings_of(&scenario, 2);
	assert_memory_equal(&settings, &tutti_default_settings, sizeof(settings));

	assert_true(scenario_override(&scenario, "stations.a.rate=1:5", error));
	assert_false(scenario_check(&scenario, error));
	assert_non_null(strstr(error, "as at the AP"));
	assert_true(scenario_override(&scenario, "ap.Stream_Code=standard", error));
	assert_false(scenario_check(&scenario, error));
	assert_non_null(strstr(error, "max_users above 4"));
}

TEST(a_set_has_its_own_traffic_and_brings_a_second_ap)
{
	static const char text[] =
		"[ap]\ncircuits = on\n[traffic]\nkind = voice\n[stations]\ncount = 1\n"
		"[stations bulk]\ncount = 1\ntraffic = tcp\nextensions = off\n"
		"[stations midway]\ncount = 0\nsnr2 = 10\ntraffic = udp\n";

	assert_true(load(text, strlen(text)));
	assert_int_equal(scenario_traffic_of(&scenario, 1), TRAFFIC_VOICE);
	assert_int_equal(scenario_traffic_of(&scenario, 2), TRAFFIC_TCP);
	assert_true(scenario_settings_of(&scenario, 1).circuits);
	assert_false(scenario_settings_of(&scenario, 2).circuits);
	assert_false(scenario_has_traffic(&scenario, TRAFFIC_UDP));
	assert_false(scenario_has_partner(&scenario));

	assert_true(scenario_override(&scenario, "stations.midway.count=1", error));
	assert_true(scenario_has_traffic(&scenario, TRAFFIC_UDP));
	assert_true(scenario_has_partner(&scenario));
	assert_true(scenario_override(&scenario, "ap.hostapd=my.conf", error));
	assert_false(scenario_check(&scenario, error));
	assert_non_null(strstr(error, "snr2"));
}

TEST(a_mistake_is_told_in_one_line)
{
	assert_true(load(clean, strlen(clean)));
	assert_false(scenario_override(&scenario, "ap.width=20\r\n", error));
	assert_string_equal(error, "[ap] width must be 20, 40, 80 or 160, not \"20??\"");
}

TEST(any_damaged_scenario_loads_or_says_why_not)
{
	struct rng rng = { 1 };
	int loaded = 0;

	for (int i = 0; i < 3000; i++) {
		char text[sizeof(clean)];

		memcpy(text, clean, sizeof(text));
		for (int n = 0; n <= i % 4; n++)
			text[rng_next(&rng) % sizeof(text)] = rng_next(&rng);
		error[0] = '\0';
		if (load(text, rng_next(&rng) % sizeof(text)))
			loaded++;
		else
			assert_true(error[0]);
	}
	assert_true(loaded > 100 && loaded < 2900);
}
