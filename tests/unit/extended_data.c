// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Wide groups and the SERVICE formats, from one host through the card to others.
 */
#include <unistd.h>

#include "air/capture.h"
#include "rig.h"

#define EVERYONE	(BIT(RIG_MAX_STATIONS) - 1)

static void join_all(struct rig *rig, unsigned int code)
{
	for (unsigned int n = 1; n <= RIG_MAX_STATIONS; n++)
		rig_set_wide(rig, n, code, n - 1);
}

static struct rig *new_eight(const char *model)
{
	struct rig *rig = rig_new_bss(model, 8, TUTTI_FW_WIDTH_80, &(struct site) { 1, 45, 0, NAN },
				      RIG_MAX_STATIONS, 1);

	join_all(rig, CODE_RANK);
	rig_sound(rig, RIG_MAX_STATIONS);
	return rig;
}

static struct tutti_txvector wide(unsigned int code, unsigned int format)
{
	struct tutti_txvector txv = rig_txvector(RIG_MAX_STATIONS, 1, 0);

	txv.wide = true;
	txv.stream_code = code;
	txv.service_format = format;
	for (unsigned int u = 0; u < txv.n_users; u++)
		txv.users[u].rate.mcs = u % 3;
	return txv;
}

static unsigned int send(struct rig *rig, struct tutti_txvector txv)
{
	struct rig_exchange exchange;

	rig_data(rig, &exchange, &txv);
	return rig_acked_users(rig, &exchange);
}

static void assert_logged(struct rig *rig, const char *ending)
{
	fflush(rig->air.log);
	assert_non_null(strstr(rig->log, ending));
}

TEST(eight_users_get_their_own_frames_under_each_stream_code)
{
	struct rig *rig = new_eight("tgn-d");

	for (unsigned int code = 0; code < STREAM_CODES; code++) {
		join_all(rig, code);
		assert_int_equal(send(rig, wide(code, code % TUTTI_SERVICE_FORMATS)), EVERYONE);
	}
	assert_logged(rig, "\t20\twide\n");
	assert_logged(rig, "\t20\twide,blocks256\n");
	assert_logged(rig, "\t20\t-\n");
	rig_free(rig);
}

TEST(a_wrong_code_or_position_or_only_a_standard_group_gets_nothing)
{
	struct rig *rig = new_eight("awgn");

	rig_set_wide(rig, 2, CODE_UNARY_WHOLE, 1);
	rig_set_wide(rig, 6, CODE_RANK, 6);
	/* It is still at position 2 of the standard group with this ID. */
	rig_set_wide(rig, 3, 0, -1);
	assert_int_equal(send(rig, wide(CODE_RANK, 0)), EVERYONE & ~(BIT(1) | BIT(5) | BIT(2)));

	/* Nor does a wide group make a member of the standard one. */
	rig_set_position(rig, 1, -1);
	assert_int_equal(send(rig, rig_txvector(4, 1, 2)), 0xe);
	rig_free(rig);
}

TEST(a_wrong_bit_of_a_wide_sig_a_loses_users_even_under_a_good_crc)
{
	struct tutti_txvector txv = wide(CODE_RANK, TUTTI_SERVICE_TOTAL32);
	struct rig *rig = new_eight("awgn");
	struct rig_exchange exchange;

	for (unsigned int i = 0; i < 2 * 34; i++) {
		struct tutti_fw_ppdu *ppdu = rig_data(rig, &exchange, &txv);
		u64 wrong = ppdu->sig_a ^ BIT_ULL(i / 2), body = wrong & GENMASK_ULL(33, 0);
		unsigned int users;

		ppdu->sig_a = i % 2 ? body | (u64)sig_crc(body, 34) << 34 : wrong;
		users = rig_acked_users(rig, &exchange);
		/* TXOP_PS_NOT_ALLOWED is free. Another valid word may leave some users theirs. */
		if (i == 2 * 22 + 1 ? users != EVERYONE : i % 2 ? users == EVERYONE : users)
			fail_msg("bit %u leaves %#x", i / 2, users);
	}
	rig_free(rig);
}

/* A monitor decodes what the card otherwise skips, and shows that it is another's. */
TEST(the_other_holder_of_an_overloaded_position_drops_the_frames)
{
	struct rig *rig = rig_new_bss("awgn", 4, TUTTI_FW_WIDTH_80,
				      &(struct site) { 1, 35, 0, NAN }, RIG_MAX_STATIONS, 1);
	struct tutti_txvector txv = rig_txvector(2, 1, 2);
	struct rig_exchange exchange;

	txv.wide = true;
	txv.stream_code = CODE_FIXED;
	txv.users[1].position = 7;
	rig_set_wide(rig, 1, CODE_FIXED, 0);
	/* Station 6 is cabled to the same antenna as 2. Station 5 has no wide group. */
	rig_set_wide(rig, 2, CODE_FIXED, 7);
	rig_set_wide(rig, 6, CODE_FIXED, 7);
	rig_sound(rig, 2);
	assert_int_equal(send(rig, txv), 3);
	assert_int_equal(rig->frames_received[6], 0);

	rig->function.radios[5]->filter = TUTTI_FW_FILTER_MONITOR;
	rig->function.radios[6]->filter = TUTTI_FW_FILTER_MONITOR;
	rig_data(rig, &exchange, &txv);
	assert_int_equal(rig_acked_users(rig, &exchange), 3);
	assert_int_equal(rig->data_received[6], RIG_MPDUS);
	assert_int_equal(rig->data_received[5], 0);
	assert_near(rig_logged(rig, "ba", 0, LOG_COLLIDED), 0, 0);
	rig_free(rig);
}

TEST(a_station_that_cannot_read_a_wide_ppdu_defers_to_it)
{
	struct tutti_txvector txv = wide(CODE_RANK, 0);
	struct rig *rig = new_eight("awgn");
	struct rig_exchange data, other;
	u64 end;

	txv.n_users--;
	rig_set_wide(rig, 8, 0, -1);
	rig_data(rig, &data, &txv);
	rig_submit(rig, &data);
	end = rig_on_air(rig, 0)->end;
	rig_begin(rig, &other, 8);
	rig_add_legacy(rig, &other, QOS_DATA, 0, 100, TUTTI_FW_RESP_ACK);
	rig_submit(rig, &other);
	assert_true(rig_on_air(rig, 8)->start > end);
	rig_wait(rig, &other);
	for (unsigned int u = 0; u < txv.n_users; u++)
		assert_int_equal(data.desc->results[u].acked[0], BIT(RIG_MPDUS) - 1);
	rig_free(rig);
}

TEST(a_wide_table_with_an_unknown_code_or_a_single_user_id_is_refused)
{
	static const u8 wrong[][2] = { { 5, 0x80 | STREAM_CODES << 3 }, { 0, 0x80 }, { 63, 0x80 } };
	struct rig *rig = new_eight("awgn");

	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++) {
		struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_WIDE_GROUPS, .radio = 1 };

		cmd.wide_groups.groups[wrong[i][0]] = wrong[i][1];
		assert_int_equal(rig_command(rig, cmd), TUTTI_FW_STATUS_INVALID);
	}
	assert_int_equal(send(rig, wide(CODE_RANK, 0)), EVERYONE);
	radio_reset(rig->function.radios[1]);
	assert_int_equal(rig->air.nodes[1]->wide_groups[RIG_GROUP], 0);
	rig_free(rig);
}

TEST(a_vht_ndp_of_five_to_eight_streams_gets_reports_that_steer)
{
	for (unsigned int antennas = 5; antennas <= 8; antennas++) {
		struct rig *rig = rig_new_ap("tgn-d", antennas, TUTTI_FW_WIDTH_80,
					     &(struct site) { 2, 35, 0, NAN }, antennas);

		rig_sound(rig, 2);
		assert_int_equal(FIELD_GET(CONTROL_NR, rig->reports[2].body[0][0]), antennas - 1);
		assert_int_equal(send(rig, rig_txvector(2, 2, 4)), 3);
		rig_free(rig);
	}
}

/* Frames of 11000 octets and a rest, said to be so many octets fewer. Returns those that miss. */
static unsigned int send_length(struct rig *rig, struct tutti_txvector txv, u32 length, u32 fewer)
{
	unsigned int n = length / 11008;
	struct rig_exchange exchange;
	struct tutti_fw_user *user;

	txv.users[0].length = length - fewer;
	rig_begin(rig, &exchange, 0);
	user = rig_add_ppdu(rig, &exchange, &txv)->users;
	rig_add_ampdu(rig, &exchange, user, 1, &(struct rig_ampdu) { n, 11000, 0, QOS_ACK_POLICY });
	rig_add_ampdu(rig, &exchange, user, 1, &(struct rig_ampdu) {
		1, length % 11008 - DELIMITER_LEN - FCS_LEN, n, QOS_ACK_POLICY,
	});
	rig->data_received[1] = 0;
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_OK);
	return n + 1 - rig->data_received[1];
}

/* The last two formats count 1023 symbols of 6240 bits. */
TEST(each_service_format_carries_its_largest_length_and_stops_at_the_one_it_gives)
{
	static const u32 largest[] = {
		0, 797938, 797937, 131071, 262143, 1048575, 511 * 512, 1023 * 256,
	};
	struct rig *rig = rig_new_ap("awgn", 2, TUTTI_FW_WIDTH_160,
				     &(struct site) { 2, 45, 0, NAN }, 1);
	struct tutti_txvector txv = rig_txvector(1, 2, 9);

	txv.users[0].rate.width = TUTTI_160MHZ;
	for (unsigned int format = 1; format < TUTTI_SERVICE_FORMATS; format++) {
		txv.service_format = format;
		assert_int_equal(tutti_service_max_length(format, &txv.users[0].rate),
				 largest[format]);
		assert_int_equal(send_length(rig, txv, largest[format], 0), 0);
		assert_int_equal(send_length(rig, txv, largest[format], 1), 1);
	}
	rig_free(rig);
}

TEST(an_ap_takes_an_extended_ppdu_although_it_has_no_partial_aid)
{
	struct rig *rig = rig_new("awgn", &(struct site) { 1, 35, 0, NAN }, 1);
	struct tutti_txvector txv = rig_txvector(1, 1, 4);
	struct rig_exchange exchange;

	txv.group_id = TUTTI_GID_TO_AP;
	txv.service_format = TUTTI_SERVICE_TOTAL24;
	rig_begin(rig, &exchange, 1);
	rig_add_ampdu(rig, &exchange, rig_add_ppdu(rig, &exchange, &txv)->users, 0,
		      &(struct rig_ampdu) { RIG_MPDUS, RIG_DATA_LEN, 0, QOS_ACK_POLICY });
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_OK);
	assert_int_equal(rig->data_received[0], RIG_MPDUS);
	rig_free(rig);
}

static void send_layouts(struct rig *rig)
{
	struct tutti_txvector txv = rig_txvector(1, 1, 0);
	struct tutti_rate *rate = &txv.users[0].rate;

	txv.service_format = TUTTI_SERVICE_TOTAL24;
	rate->layout = TUTTI_UNEQUAL;
	rate->twelfths = 8;
	for (int b = 0; b < TUTTI_SUBBANDS; b++)
		rate->loading[b] = 4;
	send(rig, txv);
	rate->nss = 2;
	rate->layout = TUTTI_APART;
	rate->twelfths = 0;
	memcpy(rate->loading, (u16 [TUTTI_SUBBANDS]) { 0x17 }, sizeof(rate->loading));
	send(rig, txv);
}

/* The rig's frames hold only zeros, so what is above the MAC stays undissected. */
TEST(tshark_finds_nothing_malformed_in_extended_ppdus)
{
	char path[] = "/tmp/tutti-unit-XXXXXX", command[512], text[256] = "";
	struct rig *rig = new_eight("awgn");
	FILE *tshark;

	close(mkstemp(path));
	rig->air.capture = capture_open(path, true, 0);
	for (unsigned int format = 0; format < TUTTI_SERVICE_FORMATS; format++)
		send(rig, wide(CODE_RANK, format));
	send_layouts(rig);
	capture_close(rig->air.capture);
	rig->air.capture = NULL;
	assert_logged(rig, "\ttotal24,unequal\n");
	assert_logged(rig, "\ttotal24,apart\n");
	rig_free(rig);

	snprintf(command, sizeof(command), "tshark -n -r %s %s %s %s", path,
		 "--disable-protocol llc -Y 'radiotap.vht || _ws.malformed' -T fields",
		 "-E separator=/s -e _ws.malformed -e _ws.expert -e radiotap.vht.gid",
		 "-e radiotap.vht.nss.0 -e radiotap.vht.mcs.0 2>&- | sort | uniq -c | tr -s ' '");
	tshark = popen(command, "re");
	assert_true(fread(text, 1, sizeof(text) - 1, tshark) < sizeof(text) - 1);
	pclose(tshark);
	unlink(path);
	assert_string_equal(text, " 4 63 1 4\n 4 63 2 7\n 96 9 1 0\n 96 9 1 1\n 64 9 1 2\n");
}
