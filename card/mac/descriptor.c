// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Check a PPDU's descriptor, and make a step of an exchange from it. The frames come from fetch.c.
 */
#include "phy/precoder.h"
#include "radio.h"

#define MAX_PPDU_US	5484

static bool has_flag(const struct tutti_fw_ppdu *desc, unsigned int flag)
{
	return le16_to_cpu(desc->flags) & flag;
}

static bool is_slot(const struct tutti_fw_ppdu *desc)
{
	return desc->format == TUTTI_FW_FORMAT_CIRCUITS;
}

static bool is_he(const struct tutti_fw_ppdu *desc)
{
	return desc->format >= TUTTI_FW_FORMAT_HE_SU && !is_slot(desc);
}

static bool supported(const struct radio *radio, const struct tutti_fw_ppdu *desc)
{
	if (!radio_has_he(radio))
		return !is_he(desc) && !has_flag(desc, TUTTI_FW_PPDU_ON_TRIGGER);
	for (unsigned int u = 0; u < desc->n_users && u < TUTTI_FW_MAX_USERS; u++)
		if (is_he(desc) && (desc->users[u].flags & TUTTI_FW_USER_DCM))
			return false;
	return desc->format <= TUTTI_FW_FORMAT_CIRCUITS;
}

static bool is_loaded(const struct tutti_fw_ppdu *desc)
{
	bool loaded = desc->code_rate;

	for (int b = 0; b < TUTTI_FW_SUBBANDS; b++)
		loaded |= !!desc->loading[b];
	return loaded;
}

static bool extensions_fit(const struct tutti_fw_ppdu *desc)
{
	if (desc->layout ? desc->n_users > 1 : desc->sig_x || is_loaded(desc))
		return false;
	return !(desc->service_format || desc->layout) ||
	       (desc->users[0].n_bufs && !desc->trained_streams);
}

static bool users_fit(const struct tutti_fw_ppdu *desc)
{
	return desc->n_users && desc->n_users <= TUTTI_FW_MAX_USERS && extensions_fit(desc) &&
	       desc->steering <= TUTTI_FW_STEER_RZF && !desc->n_circuits && !desc->cover &&
	       !desc->hopping && !desc->slot_number;
}

static bool slot_fits(const struct tutti_fw_ppdu *desc)
{
	if (desc->n_users || desc->service_format || desc->layout || is_loaded(desc) ||
	    desc->spreading || desc->trained_streams || desc->response != TUTTI_FW_RESP_NONE ||
	    has_flag(desc, TUTTI_FW_PPDU_LDPC_EXTRA | TUTTI_FW_PPDU_ON_TRIGGER))
		return false;
	return desc->width <= TUTTI_FW_WIDTH_160 && desc->n_sym &&
	       (desc->steering == TUTTI_FW_STEER_EXPAND ||
		desc->steering == TUTTI_FW_STEER_DIRECT) &&
	       desc->n_circuits <= TUTTI_FW_MAX_CIRCUITS && desc->cover <= SLOT_MAX_COVER &&
	       desc->hopping <= 1 && desc->slot_number < SLOT_NUMBERS;
}

/* Returns an &enum tutti_fw_status. */
u8 descriptor_begin(const struct radio *radio, const struct tutti_fw_ppdu *desc, struct ppdu *ppdu)
{
	if (!supported(radio, desc))
		return TUTTI_FW_STATUS_UNSUPPORTED;
	if ((!is_he(desc) && desc->gi > TUTTI_FW_GI_400) ||
	    le64_to_cpu(desc->sig_x) >> SIG_X_BITS ||
	    !(is_slot(desc) ? slot_fits : users_fit)(desc))
		return TUTTI_FW_STATUS_INVALID;

	ppdu->l_sig = le32_to_cpu(desc->l_sig);
	ppdu->sig_a = le64_to_cpu(desc->sig_a);
	ppdu->sig_x = le64_to_cpu(desc->sig_x);
	ppdu->steering = desc->steering;
	ppdu->spreading = (struct spreading) {
		desc->spreading, desc->spreading_order, desc->trained_streams,
	};
	ppdu->sampled = radio->node.air->waveform;
	ppdu->antennas = radio->node.antennas;
	read_shifts(ppdu->csd_antenna_ns, desc->csd_antenna_ns);
	read_shifts(ppdu->csd_stream_ns, desc->csd_stream_ns);
	return TUTTI_FW_STATUS_OK;
}

static struct mode mode_of(const struct radio *radio, const struct tutti_fw_ppdu *desc,
			   const struct tutti_fw_user *from)
{
	struct mode mode = {
		.format = desc->format,
		.width = desc->width,
		.nss = from->nsts,
		.mcs = from->mcs,
		.sgi = desc->gi == TUTTI_FW_GI_400,
		.ldpc = from->coding == TUTTI_FW_CODING_LDPC,
		.gi = is_he(desc) ? desc->gi : 0,
		.ru = is_he(desc) ? radio_turn_ru(radio, desc->width, from->ru) : 0,
		.service = desc->service_format,
		.layout = desc->layout,
		.code_rate = desc->code_rate,
	};

	for (int b = 0; b < TUTTI_FW_SUBBANDS; b++)
		for (int s = 0; s < TUTTI_FW_LAYOUT_STREAMS; s++)
			mode.loading[b][s] = le16_to_cpu(desc->loading[b]) >> 4 * s & 0xf;
	mode.mcs = mode_nearest_mcs(&mode);
	return mode;
}

/* A lone user without buffers makes an NDP. */
static bool buffers_fit_format(const struct tutti_fw_ppdu *desc, bool any)
{
	switch (desc->format) {
	case TUTTI_FW_FORMAT_VHT:
		return any || desc->n_users == 1;
	case TUTTI_FW_FORMAT_HE_SU:
		return desc->n_users == 1;
	case TUTTI_FW_FORMAT_HE_MU:
		return any;
	case TUTTI_FW_FORMAT_HE_TB:
		return !any;
	default:
		return any && desc->n_users == 1;
	}
}

/* The descriptor's next user, with room for its frames; NULL if it is not valid. */
struct ppdu_user *descriptor_add_user(const struct radio *radio, const struct tutti_fw_ppdu *desc,
				      struct ppdu *ppdu)
{
	const struct tutti_fw_user *from = &desc->users[ppdu->n_users];
	struct mode mode = mode_of(radio, desc, from);
	struct ppdu_user *user;

	if (!mode_valid(&mode) || from->first_stream + mode.nss > ppdu->antennas ||
	    !buffers_fit_format(desc, from->n_bufs) ||
	    ((from->flags & TUTTI_FW_USER_AMPDU) && mode.format == TUTTI_FW_FORMAT_LEGACY))
		return NULL;

	user = ppdu_add_user(ppdu, &mode, min(le16_to_cpu(from->n_bufs), TUTTI_FW_MAX_MPDUS));
	if (ppdu_is_tb(ppdu))
		user->first_stream = from->first_stream;
	user->peer = from->peer;
	user->gain_db = from->gain_qdb / 4.0;
	user->leak = le16_to_cpu(from->leak) / 65536.0;
	user->aggregate = from->flags & TUTTI_FW_USER_AMPDU;
	user->sig_b = le32_to_cpu(from->sig_b);
	user->service = le32_to_cpu(from->service);
	return user->first_stream == from->first_stream ? user : NULL;
}

/* An MU PPDU has one content channel at 20 MHz, and otherwise two. */
static bool read_sig_b(const struct tutti_fw_ppdu *desc, struct ppdu *ppdu)
{
	unsigned int channels = desc->format == TUTTI_FW_FORMAT_HE_MU ? 1 + !!desc->width : 0;

	for (unsigned int c = 0; c < ARRAY_SIZE(desc->he_sig_b); c++) {
		unsigned int bits = le16_to_cpu(desc->he_sig_b_bits[c]);

		if (!bits)
			continue;
		if (c >= channels || bits > 8 * HE_SIG_B_OCTETS ||
		    bits > desc->he_sig_b_n_sym * he_sig_b_symbol_bits(desc->he_sig_b_mcs))
			return false;
		memcpy(ppdu->he_sig_b[c], desc->he_sig_b[c], DIV_ROUND_UP(bits, 8));
		ppdu->he_sig_b[c][(bits - 1) / 8] &= GENMASK((bits - 1) % 8, 0);
	}
	return !channels || desc->he_sig_b_bits[0];
}

/* The stations' users may overlap in their streams, and the host's timing is all there is. */
static void expect(const struct tutti_fw_ppdu *desc, struct ppdu *ppdu)
{
	ppdu->n_sym = le16_to_cpu(desc->n_sym);
	ppdu->ldpc_extra = has_flag(desc, TUTTI_FW_PPDU_LDPC_EXTRA);
	ppdu->streams = 0;
	for (unsigned int u = 0; u < ppdu->n_users; u++)
		ppdu->streams = max(ppdu->streams,
				    ppdu->users[u].first_stream + ppdu->users[u].mode.nss);
}

static bool read_he(const struct tutti_fw_ppdu *desc, struct ppdu *ppdu)
{
	ppdu->he = (struct he_shape) {
		.ltf_size = desc->he_ltf_size,
		.n_ltf = desc->he_n_ltf,
		.pre_fec_factor = desc->he_pre_fec_factor,
		.pe_us = desc->he_pe_us,
		.sig_b_mcs = desc->he_sig_b_mcs,
		.sig_b_n_sym = desc->he_sig_b_n_sym,
		.one_beam = !has_flag(desc, TUTTI_FW_PPDU_BEAM_CHANGE),
	};
	read_shifts(ppdu->csd_mapping_ns, desc->csd_mapping_ns);
	if (ppdu_is_tb(ppdu))
		expect(desc, ppdu);
	else
		ppdu_count_symbols(ppdu);
	return he_valid(ppdu) && ppdu->he.pre_fec_factor == desc->he_pre_fec_factor &&
	       read_sig_b(desc, ppdu);
}

/* A Multi-STA BlockAck takes the Trigger frame's rate, which must be one that the card can make. */
static bool follows_trigger(const struct exchange *exchange, const struct step *step)
{
	const struct ppdu_user *before = step > exchange->steps ? step[-1].ppdu.users : NULL;

	return before && before->n_mpdus && before->mpdus[0].data[0] == FRAME_TRIGGER &&
	       step[-1].response == TUTTI_FW_RESP_NONE &&
	       (step->response == TUTTI_FW_RESP_BLOCK_ACK ||
		step->response == TUTTI_FW_RESP_REPORT ||
		(step->response == TUTTI_FW_RESP_DATA &&
		 before->mode.format == TUTTI_FW_FORMAT_LEGACY));
}

static bool response_valid(const struct exchange *exchange, const struct step *step)
{
	bool tb = ppdu_is_tb(&step->ppdu);
	unsigned int last = tb ? step->ppdu.n_users - 1 : step->responder;

	if (tb ? !follows_trigger(exchange, step) : step->response > TUTTI_FW_RESP_REPORT)
		return false;
	if (step->response != TUTTI_FW_RESP_BLOCK_ACK)
		return last < TUTTI_FW_MAX_USERS;
	return step->data_ppdu + tb <= step - exchange->steps &&
	       last < exchange->steps[step->data_ppdu].ppdu.n_users &&
	       !exchange->steps[step->data_ppdu].ppdu.slot;
}

static bool offer_to_triggers(struct exchange *exchange, const struct step *step)
{
	const struct ppdu_user *user = step->ppdu.users;

	if (exchange->on_trigger || step->ppdu.n_users > 1 || !user->n_mpdus)
		return false;
	for (unsigned int i = 0; i < user->n_mpdus; i++)
		if (!frame_is_qos(user->mpdus[i].data))
			return false;
	exchange->on_trigger = step;
	return true;
}

/* Once all users have their frames. False if it is not valid. */
bool descriptor_finish(const struct tutti_fw_ppdu *desc, struct exchange *exchange,
		       struct step *step)
{
	struct ppdu *ppdu = &step->ppdu;

	step->response = desc->response;
	step->responder = desc->responder;
	step->data_ppdu = desc->data_ppdu;
	for (unsigned int u = 0; u < TUTTI_FW_MAX_USERS; u++)
		step->report_memory[u] = ppdu_is_tb(ppdu) ? desc->users[u].report_memory :
							    desc->report_memory;
	if (!is_he(desc))
		ppdu_count_symbols(ppdu);
	return (is_he(desc) ? read_he(desc, ppdu) : precoder_can_spread(ppdu)) &&
	       ppdu->n_sym == le16_to_cpu(desc->n_sym) &&
	       (ppdu_duration_us(ppdu) <= MAX_PPDU_US || mode_is_dsss(ppdu_mode(ppdu))) &&
	       response_valid(exchange, step) &&
	       (!has_flag(desc, TUTTI_FW_PPDU_ON_TRIGGER) || offer_to_triggers(exchange, step));
}
