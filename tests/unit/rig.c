// SPDX-License-Identifier: GPL-2.0-or-later
#include "drivers/tutti/sig/csd.h"
#include "rig.h"

#define MEMORY_BASE	0x10000
#define MEMORY_SIZE	(8 << 20)
/* Rings and receive buffers lie below; exchanges go round above. */
#define EXCHANGES_START	(4 << 20)
#define RING_ENTRIES	256
#define RX_BUFFER	12288
#define LEGACY_24_MBPS	4
#define MAX_BUFS	(TUTTI_FW_MAX_MPDUS + TUTTI_FW_MAX_PPDUS)

static const size_t entry_sizes[TUTTI_FW_RINGS] = {
	sizeof(struct tutti_fw_tx), sizeof(struct tutti_fw_cmd), sizeof(struct tutti_fw_rx),
	sizeof(struct tutti_fw_event),
};

void *rig_allocate(struct rig *rig, size_t size)
{
	if (rig->used + size > MEMORY_SIZE)
		rig->used = EXCHANGES_START;
	rig->used += ALIGN(size, 64);
	return memset(rig->function.memory.map + rig->used - ALIGN(size, 64), 0, size);
}

u64 rig_dma(const struct rig *rig, const void *p)
{
	return MEMORY_BASE + ((const u8 *)p - rig->function.memory.map);
}

void rig_address(u8 *to, unsigned int radio)
{
	memcpy(to, (u8 []) { 2, 0, 0, 0, !radio, radio }, ADDR_LEN);
}

static void *entry(struct rig *rig, int id, u32 index)
{
	return rig->rings[id]->entries + index % RING_ENTRIES * entry_sizes[id];
}

static void push(struct rig *rig, int id, const void *data)
{
	memcpy(entry(rig, id, rig->rings[id]->host_index++), data, entry_sizes[id]);
	function_doorbell(&rig->function);
}

static void keep_report(struct rig_reports *reports, const u8 *body, size_t len)
{
	if (reports->n == ARRAY_SIZE(reports->len))
		return;
	memcpy(reports->body[reports->n], body, len);
	reports->len[reports->n++] = len;
}

static void keep_circuit(struct rig_heard *heard, const struct tutti_fw_rx_info *info,
			 const u8 *octets)
{
	struct rig_circuit *circuit = &heard->circuits[info->ru];

	circuit->count++;
	circuit->info = *info;
	memcpy(circuit->head, octets, min_t(size_t, info->len, sizeof(circuit->head)));
}

static void interrupt(struct function *function)
{
	struct rig *rig = container_of(function, struct rig, function);
	struct tutti_fw_ring *events = rig->rings[TUTTI_FW_RING_EVENT];
	struct tutti_fw_ring *frames = rig->rings[TUTTI_FW_RING_RX];

	for (; frames->host_index - frames->card_index < RING_ENTRIES; frames->host_index++) {
		const struct tutti_fw_rx *rx = entry(rig, TUTTI_FW_RING_RX, frames->host_index);
		const u8 *frame = memory_at(&function->memory, rx->addr, rx->info.len);

		if (rx->info.format == TUTTI_FW_FORMAT_CIRCUITS) {
			keep_circuit(&rig->heard[rx->info.radio], &rx->info, frame);
			continue;
		}
		rig->last[rx->info.radio].info = rx->info;
		memcpy(rig->last[rx->info.radio].head, frame,
		       min_t(size_t, rx->info.len, sizeof(rig->last[0].head)));
		rig->frames_received[rx->info.radio]++;
		rig->data_received[rx->info.radio] += frame[0] == QOS_DATA;
		if (frame[0] == FRAME_ACTION_NO_ACK && rx->info.len > REPORT_BODY)
			keep_report(&rig->reports[frame[FRAME_TA + 5] % (1 + RIG_MAX_STATIONS)],
				    frame + REPORT_BODY, rx->info.len - REPORT_BODY);
	}

	while (events->host_index != events->card_index) {
		const struct tutti_fw_event *event = entry(rig, TUTTI_FW_RING_EVENT,
							   events->host_index++);

		rig->tbtts += event->id == TUTTI_FW_EVENT_TBTT;
		rig->sinr_events[event->radio] += event->id == TUTTI_FW_EVENT_SINR;
		rig->heard[event->radio].events += event->id == TUTTI_FW_EVENT_SLOT;
		if (event->id == TUTTI_FW_EVENT_SLOT)
			rig->heard[event->radio].slot = event->slot;
		else if (event->id == TUTTI_FW_EVENT_SINR)
			rig->sinr = event->sinr;
		else if (event->id == TUTTI_FW_EVENT_TX_DONE)
			rig->exchanges[event->token]->done = *event;
		else if (event->id == TUTTI_FW_EVENT_CMD_DONE)
			rig->answer = *event;
	}
}

void rig_run(struct rig *rig __always_unused, u64 duration_ns)
{
	clock_run_until(clock_now() + duration_ns);
}

u8 rig_command(struct rig *rig, struct tutti_fw_cmd cmd)
{
	rig->answer.id = 0;
	push(rig, TUTTI_FW_RING_CMD, &cmd);
	rig_run(rig, US(20));
	assert_int_equal(rig->answer.id, TUTTI_FW_EVENT_CMD_DONE);
	return rig->answer.status;
}

/* Returns the card's state. */
u32 rig_handshake(struct rig *rig, u32 version)
{
	struct tutti_fw_regs *regs = rig->function.regs;

	rig->used = 0;
	for (int id = 0; id < TUTTI_FW_RINGS; id++) {
		rig->rings[id] = rig_allocate(rig, sizeof(*rig->rings[id]) +
						   RING_ENTRIES * entry_sizes[id]);
		regs->rings[id].addr_lo = rig_dma(rig, rig->rings[id]);
		regs->rings[id].n_entries = RING_ENTRIES;
	}
	for (u32 *i = &rig->rings[TUTTI_FW_RING_RX]->host_index; *i < RING_ENTRIES; ++*i)
		*(struct tutti_fw_rx *)entry(rig, TUTTI_FW_RING_RX, *i) = (struct tutti_fw_rx) {
			.addr = rig_dma(rig, rig_allocate(rig, RX_BUFFER)), .size = RX_BUFFER,
		};
	rig->used = EXCHANGES_START;

	regs->host_version = version;
	regs->request = TUTTI_FW_REQ_START;
	regs->request_seq++;
	function_doorbell(&rig->function);
	rig_run(rig, US(20));
	assert_int_equal(regs->done_seq, regs->request_seq);
	return regs->state;
}

/* A negative position takes the station out of the group. */
void rig_set_position(struct rig *rig, unsigned int station, int position)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_GROUPS, .radio = station };

	cmd.groups.membership[RIG_GROUP / 8] = (position >= 0) << RIG_GROUP % 8;
	cmd.groups.position[RIG_GROUP / 4] = (position & 3) << 2 * (RIG_GROUP % 4);
	assert_int_equal(rig_command(rig, cmd), 0);
}

/* Likewise for the wide group of the same ID. */
void rig_set_wide(struct rig *rig, unsigned int station, unsigned int code, int position)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_WIDE_GROUPS, .radio = station };

	if (position >= 0)
		cmd.wide_groups.groups[RIG_GROUP] = TUTTI_FW_WIDE_MEMBER | position |
						    FIELD_PREP(TUTTI_FW_WIDE_CODE, code);
	assert_int_equal(rig_command(rig, cmd), 0);
}

static void add_peer(struct rig *rig, unsigned int radio, unsigned int peer)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_PEER, .radio = radio };

	cmd.peer.peer = peer;
	cmd.peer.present = true;
	rig_address(cmd.peer.addr, peer);
	assert_int_equal(rig_command(rig, cmd), 0);

	cmd.id = TUTTI_FW_CMD_BA;
	cmd.ba = (struct tutti_fw_cmd_ba) { .peer = peer, .size = BA_WINDOW };
	assert_int_equal(rig_command(rig, cmd), 0);
}

static void bring_up(struct rig *rig, unsigned int radio)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_RADIO, .radio = radio };
	unsigned int width = rig->air.snr_width;

	cmd.tune = (struct tutti_fw_cmd_radio) {
		5180, 5170 + (10 << width), width, true, rig->air.nodes[radio]->site.antennas,
		AIR_FULL_POWER_DBM, 0,
	};
	assert_int_equal(rig_command(rig, cmd), 0);

	cmd.id = TUTTI_FW_CMD_VIF;
	cmd.vif = (struct tutti_fw_cmd_vif) {
		.type = radio ? TUTTI_FW_VIF_STATION : TUTTI_FW_VIF_AP, .aid = radio,
	};
	rig_address(cmd.vif.addr, radio);
	rig_address(cmd.vif.bssid, 0);
	assert_int_equal(rig_command(rig, cmd), 0);

	if (!radio)
		return;
	add_peer(rig, radio, 0);
	add_peer(rig, 0, radio);
	rig_set_position(rig, radio, radio <= VHT_POSITIONS ? (int)radio - 1 : -1);
}

/* The stations are all alike. */
struct rig *rig_new_bss(const char *model, unsigned int antennas, unsigned int width,
			const struct site *stations, unsigned int n_stations, u64 seed)
{
	struct site ap = { antennas, INFINITY, 0, NAN };
	struct rig *rig = zalloc(sizeof(*rig));
	u8 addr[ADDR_LEN];

	rig->n_stations = n_stations;
	rig->air.model = channel_model_find(model);
	rig->legacy_rate = LEGACY_24_MBPS;
	rig->air.seed = seed;
	rig->air.snr_width = width;
	rig->air.log = open_memstream(&rig->log, &rig->log_len);
	rig->function.memory = (struct memory) { MEMORY_BASE, MEMORY_SIZE, zalloc(MEMORY_SIZE) };
	for (unsigned int radio = 0; radio <= rig->n_stations; radio++) {
		rig_address(addr, radio);
		function_add_radio(&rig->function,
				   radio_new(&rig->air, radio ? stations : &ap, addr));
	}
	function_plug(&rig->function, rig->regs, 0, interrupt);

	assert_int_equal(rig_handshake(rig, TUTTI_FW_VERSION), TUTTI_FW_STATE_RUNNING);
	for (unsigned int radio = 0; radio <= rig->n_stations; radio++)
		bring_up(rig, radio);
	return rig;
}

struct rig *rig_new_ap(const char *model, unsigned int antennas, unsigned int width,
		       const struct site *stations, u64 seed)
{
	return rig_new_bss(model, antennas, width, stations, RIG_STATIONS, seed);
}

struct rig *rig_new(const char *model, const struct site *stations, u64 seed)
{
	return rig_new_ap(model, 4, TUTTI_FW_WIDTH_80, stations, seed);
}

void rig_free(struct rig *rig)
{
	function_reset(&rig->function);
	timer_cancel(&rig->function.doorbell);
	air_release(&rig->air);
	for (unsigned int radio = 0; radio <= rig->n_stations; radio++)
		free(rig->function.radios[radio]);
	fclose(rig->air.log);
	free(rig->log);
	free(rig->function.memory.map);
	free(rig);
}

/* A column of the log's last row for this kind of frame to this radio; NAN if there is none. */
double rig_logged(struct rig *rig, const char *kind, unsigned int to, int column)
{
	const char *row = NULL, *found;
	char needle[64];

	fflush(rig->air.log);
	snprintf(needle, sizeof(needle), "02:00:00:00:%02x:%02x\t%s\t", !to, to, kind);
	for (found = rig->log; (found = strstr(found, needle)); found++)
		row = found;
	if (!row)
		return NAN;
	while (row > rig->log && row[-1] != '\n')
		row--;
	while (column--)
		row = strchr(row, '\t') + 1;
	return strtod(row, NULL);
}

void rig_begin(struct rig *rig, struct rig_exchange *exchange, unsigned int radio)
{
	*exchange = (struct rig_exchange) {
		.desc = rig_allocate(rig, offsetof(struct tutti_fw_exchange, bufs[MAX_BUFS])),
		.entry = { .radio = radio, .queue = TUTTI_FW_QUEUE_BE },
	};
	exchange->entry.addr = rig_dma(rig, exchange->desc);
}

struct tutti_fw_ppdu *rig_add_ppdu(struct rig *rig, struct rig_exchange *exchange,
				   const struct tutti_txvector *txv)
{
	struct tutti_fw_ppdu *ppdu = &exchange->desc->ppdus[exchange->entry.n_ppdus++];
	unsigned int antennas = rig->air.nodes[exchange->entry.radio]->site.antennas, streams = 0;
	struct tutti_sig sig;

	assert_int_equal(tutti_sig_encode(txv, &sig), 0);
	*ppdu = (struct tutti_fw_ppdu) {
		.sig_a = sig.sig_a, .l_sig = sig.l_sig, .n_sym = sig.timing.n_sym,
		.format = txv->users[0].rate.format, .width = txv->users[0].rate.width,
		.gi = txv->users[0].rate.sgi, .n_users = txv->n_users,
		.spreading = txv->spreading.generator, .spreading_order = txv->spreading.order,
		.trained_streams = txv->spreading.trained, .service_format = txv->service_format,
		.layout = txv->users[0].rate.layout, .code_rate = txv->users[0].rate.twelfths,
		.sig_x = sig.sig_x,
	};
	memcpy(ppdu->loading, txv->users[0].rate.loading, sizeof(ppdu->loading));
	for (unsigned int u = 0; u < txv->n_users; streams += txv->users[u++].rate.nss)
		ppdu->users[u] = (struct tutti_fw_user) {
			.sig_b = sig.sig_b[u], .service = sig.service[u], .peer = TUTTI_FW_NO_PEER,
			.nsts = txv->users[u].rate.nss, .mcs = txv->users[u].rate.mcs,
			.coding = txv->users[u].rate.ldpc, .first_stream = streams,
		};
	for (unsigned int i = 0; i < antennas; i++) {
		ppdu->csd_antenna_ns[i] = tutti_csd_antenna_ns(antennas, i);
		ppdu->csd_stream_ns[i] = tutti_csd_stream_ns(i);
	}
	if (txv->users[0].rate.format == TUTTI_HE)
		rig_describe_he(rig, ppdu, txv, &sig);
	return ppdu;
}

u8 *rig_add_frame(struct rig *rig, struct rig_exchange *exchange, struct tutti_fw_user *user,
		  u8 kind, unsigned int to, size_t len)
{
	u8 *frame = rig_allocate(rig, len);

	frame[0] = kind;
	rig_address(frame + FRAME_RA, to);
	rig_address(frame + FRAME_TA, exchange->entry.radio);
	if (!user->n_bufs++)
		user->first_buf = exchange->entry.n_bufs;
	exchange->desc->bufs[exchange->entry.n_bufs++] = (struct tutti_fw_buf) {
		.addr = rig_dma(rig, frame), .len = len,
	};
	return frame;
}

/* QoS data of TID 0. Returns the first frame. */
u8 *rig_add_ampdu(struct rig *rig, struct rig_exchange *exchange, struct tutti_fw_user *user,
		  unsigned int to, const struct rig_ampdu *ampdu)
{
	u8 *first = NULL;

	user->peer = to;
	user->flags = TUTTI_FW_USER_AMPDU;
	for (unsigned int i = 0; i < ampdu->n; i++) {
		u8 *frame = rig_add_frame(rig, exchange, user, QOS_DATA, to, ampdu->len);

		put_unaligned_le16((ampdu->seq + i) << 4, frame + FRAME_SEQ);
		put_unaligned_le16(ampdu->qos, frame + FRAME_BODY);
		first = first ?: frame;
	}
	return first;
}

/* One frame. A response goes to the result of its receiver's position. */
u8 *rig_add_legacy(struct rig *rig, struct rig_exchange *exchange, u8 kind, unsigned int to,
		   size_t len, u8 response)
{
	struct tutti_txvector txv = {
		.n_users = 1,
		.users[0].rate = tutti_rate_legacy(rig->legacy_rate),
		.users[0].length = len + FCS_LEN,
	};
	struct tutti_fw_ppdu *ppdu = rig_add_ppdu(rig, exchange, &txv);

	ppdu->response = response;
	ppdu->responder = to ? to - 1 : 0;
	return rig_add_frame(rig, exchange, &ppdu->users[0], kind, to, len);
}

void rig_submit(struct rig *rig, struct rig_exchange *exchange)
{
	exchange->done.id = 0;
	exchange->entry.token = exchange->entry.radio * TUTTI_FW_QUEUES + exchange->entry.queue;
	rig->exchanges[exchange->entry.token] = exchange;
	push(rig, TUTTI_FW_RING_TX, &exchange->entry);
}

static void run_one_timer(struct rig *rig)
{
	assert_true(clock_next() != CLOCK_NEVER);
	rig_run(rig, clock_next() - clock_now());
}

/* Returns its status. */
u8 rig_wait(struct rig *rig, const struct rig_exchange *exchange)
{
	while (!exchange->done.id)
		run_one_timer(rig);
	return exchange->done.status;
}

u8 rig_send(struct rig *rig, struct rig_exchange *exchange)
{
	rig_submit(rig, exchange);
	return rig_wait(rig, exchange);
}

/* Run until a radio is sending. */
const struct burst *rig_on_air(struct rig *rig, unsigned int radio)
{
	while (!rig->air.nodes[radio]->burst.ppdu)
		run_one_timer(rig);
	return &rig->air.nodes[radio]->burst;
}

/* At every station. */
void rig_set_feedback(struct rig *rig, u16 max_mpdu_len, u8 tone_grouping, u8 codebook)
{
	struct tutti_fw_cmd cmd = {
		.id = TUTTI_FW_CMD_FEEDBACK, .feedback = { max_mpdu_len, tone_grouping, codebook },
	};

	for (cmd.radio = 1; cmd.radio <= rig->n_stations; cmd.radio++)
		assert_int_equal(rig_command(rig, cmd), 0);
}

/* Begin a sounding, for as many columns as the stations have antennas. */
void rig_announce(struct rig *rig, struct rig_exchange *exchange, unsigned int stations, bool mu)
{
	struct tutti_txvector ndp = {
		.group_id = TUTTI_GID_FROM_AP,
		.n_users = 1,
		.users[0].rate = {
			.format = TUTTI_VHT,
			.width = rig->air.snr_width,
			.nss = rig->air.nodes[0]->antennas,
		},
	};
	struct tutti_fw_ppdu *ppdu;
	u8 *ndpa;

	rig_begin(rig, exchange, 0);
	ndpa = rig_add_legacy(rig, exchange, FRAME_NDPA, 1, CONTROL_BODY + 1 + 2 * stations, 0);
	memset(ndpa + FRAME_RA, 0xff, ADDR_LEN);
	ndpa[CONTROL_BODY] = ++rig->token << 2;
	ppdu = rig_add_ppdu(rig, exchange, &ndp);
	ppdu->steering = TUTTI_FW_STEER_DIRECT;
	ppdu->response = TUTTI_FW_RESP_REPORT;

	for (unsigned int n = 1; n <= stations; n++) {
		u16 feedback = BIT(12) | (rig->air.nodes[n]->site.antennas - 1) << 13;

		put_unaligned_le16(n | (mu ? feedback : 0), ndpa + CONTROL_BODY + 2 * n - 1);
		rig->reports[n].n = 0;
	}
}

void rig_add_poll(struct rig *rig, struct rig_exchange *exchange, unsigned int to, u8 segments)
{
	rig_add_legacy(rig, exchange, FRAME_REPORT_POLL, to, CONTROL_BODY + 1,
		       TUTTI_FW_RESP_REPORT)[CONTROL_BODY] = segments;
}

/* For MU feedback, which must all arrive. */
void rig_sound(struct rig *rig, unsigned int n_stations)
{
	struct rig_exchange exchange;

	rig_announce(rig, &exchange, n_stations, true);
	for (unsigned int n = 2; n <= n_stations; n++)
		rig_add_poll(rig, &exchange, n, 0xff);
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_OK);
	for (unsigned int u = 0; u < n_stations; u++)
		assert_true(exchange.desc->results[u].responded);
}

/* RIG_MPDUS frames to each of the first stations. */
struct tutti_txvector rig_txvector(unsigned int n_users, u8 nss, u8 mcs)
{
	struct tutti_txvector txv = {
		.group_id = n_users > 1 ? RIG_GROUP : TUTTI_GID_FROM_AP,
		.n_users = n_users,
	};

	for (unsigned int u = 0; u < n_users; u++)
		txv.users[u] = (struct tutti_tx_user) {
			.rate = {
				.format = TUTTI_VHT, .width = TUTTI_80MHZ, .nss = nss, .mcs = mcs,
				.sgi = true, .ldpc = true,
			},
			.position = u,
			.length = RIG_AMPDU_LEN,
		};
	return txv;
}

/* The data PPDU, which is returned, and the BlockAckReqs after it. */
struct tutti_fw_ppdu *rig_data(struct rig *rig, struct rig_exchange *exchange,
			       const struct tutti_txvector *txv)
{
	struct tutti_fw_ppdu *ppdu;

	rig_begin(rig, exchange, 0);
	ppdu = rig_add_ppdu(rig, exchange, txv);
	ppdu->steering = txv->n_users > 1 ? TUTTI_FW_STEER_ZF : TUTTI_FW_STEER_EXPAND;
	ppdu->response = TUTTI_FW_RESP_BLOCK_ACK;

	for (unsigned int u = 0; u < txv->n_users; u++)
		rig_add_ampdu(rig, exchange, &ppdu->users[u], u + 1, &(struct rig_ampdu) {
			RIG_MPDUS, RIG_DATA_LEN, rig->seq, u ? QOS_ACK_POLICY : 0,
		});
	for (unsigned int u = 1; u < txv->n_users; u++)
		put_unaligned_le32(BIT(2) | (u32)rig->seq << 20,
				   rig_add_legacy(rig, exchange, FRAME_BAR, u + 1, CONTROL_BODY + 4,
						  TUTTI_FW_RESP_BLOCK_ACK) + CONTROL_BODY);
	rig->seq = (rig->seq + RIG_MPDUS) & SEQ_MASK;
	return ppdu;
}

/* Send it. A bit for each user that got all its frames; the others must have got none. */
unsigned int rig_acked_users(struct rig *rig, struct rig_exchange *exchange)
{
	unsigned int users = 0;

	memset(rig->data_received, 0, sizeof(rig->data_received));
	assert_int_equal(rig_send(rig, exchange), TUTTI_FW_STATUS_OK);
	for (unsigned int u = 0; u < exchange->desc->ppdus[0].n_users; u++) {
		u8 acked = exchange->desc->results[u].acked[0];

		assert_true(!acked || acked == BIT(RIG_MPDUS) - 1);
		assert_int_equal(rig->data_received[u + 1], acked ? RIG_MPDUS : 0);
		users |= !!acked << u;
	}
	return users;
}
