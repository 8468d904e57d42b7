// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What tshark makes of the radiotap headers of HE PPDUs.
 */
#include <unistd.h>

#include "air/capture.h"
#include "air/medium.h"
#include "he_ppdu.h"

#define HE(field)	" -e radiotap.he." field
#define HE_MU(field)	" -e radiotap.he_mu." field

/* The primary channel is in the upper half of 160 MHz. wanted has a line for each user. */
static void assert_read_as(const struct tutti_txvector *txv, const char *fields, const char *wanted)
{
	char path[] = "/tmp/tutti-unit-XXXXXX", command[1024], text[1024] = "";
	struct burst *burst = zalloc(sizeof(*burst));
	struct capture *capture;
	struct ppdu ppdu;
	FILE *tshark;

	close(mkstemp(path));
	he_test_ppdu(&ppdu, txv, 8);
	burst->ppdu = &ppdu;
	burst->band = (struct band) { 5260, 5250, ppdu_mode(&ppdu)->width };
	capture = capture_open(path, true, 0);
	capture_burst(capture, burst);
	capture_close(capture);
	ppdu_release(&ppdu);
	free(burst);

	snprintf(command, sizeof(command), "tshark -n -r %s -T fields -E separator=/s%s 2>&-", path,
		 fields);
	tshark = popen(command, "re");
	assert_true(fread(text, 1, sizeof(text) - 1, tshark) < sizeof(text) - 1);
	unlink(path);
	assert_int_equal(pclose(tshark), 0);
	assert_string_equal(text, wanted);
}

TEST(tshark_reads_an_he_su_ppdu)
{
	struct tutti_txvector txv = he_test_vector(TUTTI_HE_SU, TUTTI_80MHZ);

	he_test_add_user(&txv, ru_whole(TUTTI_80MHZ), 2, 11);
	txv.beamformed = true;
	txv.he.txop_us = 80;
	assert_read_as(&txv, HE("data_1.ppdu_format") HE("data_3.bss_color")
		       HE("data_3.beam_change") HE("data_3.ul_dl") HE("data_3.data_mcs")
		       HE("data_3.coding") HE("data_5.data_bw_ru_allocation") HE("data_5.gi")
		       HE("data_5.ltf_symbol_size") HE("num_ltf_symbols"),
		       "0x0000 0x0015 0x0001 0x0000 0x000b 0x0001 0x0002 0x0001 0x0002 0x0001\n");
	assert_read_as(&txv, HE("pre_fec_padding_factor") HE("txbf") HE("data_6.nsts")
		       HE("data_6.txop_value"), "0x0002 0x0001 0x0002 0x0014\n");
}

TEST(tshark_reads_each_user_of_an_he_mu_ppdu)
{
	struct tutti_txvector txv = he_test_vector(TUTTI_HE_MU, TUTTI_160MHZ);

	he_test_add_user(&txv, ru_of(RU_106, 3), 1, 5);
	he_test_add_user(&txv, ru_of(RU_484, 3), 3, 9);
	txv.he.sig_b_mcs = 3;
	assert_read_as(&txv, HE("data_1.ppdu_format") HE("data_4.sta_id_user")
		       HE("data_3.data_mcs") HE("data_6.nsts") HE("data_5.data_bw_ru_allocation")
		       HE("data_2.ru_allocation_offset") HE("data_2.pri_sec_80_mhz")
		       HE_MU("sig_b_mcs") HE_MU("bw_from_sig_a") HE_MU("chan2_rus_0_index")
		       HE_MU("chan2_rus_3_index"),
		       "0x0002 0x0001 0x0005 0x0001 0x0006 0x0003 1 0x0003 3 96 114\n"
		       "0x0002 0x0002 0x0009 0x0003 0x0008 0x0001 0 0x0003 3 96 114\n");
}

TEST(tshark_reads_an_he_tb_ppdu)
{
	struct tutti_txvector txv = he_test_vector(TUTTI_HE_TB, TUTTI_40MHZ);

	he_test_add_user(&txv, ru_of(RU_52, 6), 1, 7);
	assert_read_as(&txv, HE("data_1.ppdu_format") HE("data_3.bss_color") HE("data_3.data_mcs")
		       HE("data_5.data_bw_ru_allocation") HE("data_2.ru_allocation_offset")
		       HE("data_5.gi") HE("data_6.nsts"),
		       "0x0003 0x0015 0x0007 0x0005 0x0006 0x0001 0x0001\n");
}
