// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Radios that have no MAC, on the link-level air.
 */
#include "he_bench.h"

struct bench bench;

static void receive_user(struct reception *rx, unsigned int position, struct outcome *outcome)
{
	outcome->decoded = link_ops.data(rx, position) && rx->decoded[0];
	outcome->heard = rx->heard;
	outcome->snr_db = rx->snr_db;
	outcome->sinr_db = rx->sinr_db;
}

static void report(struct reception *rx, unsigned int u)
{
	struct feedback *exact;

	free(bench.estimate.h);
	free(bench.reports[u]);
	bench.estimate = link_ops.sound(rx, rx->header.nsts[0]);
	exact = estimate_modes(&bench.estimate, &bench.format);
	bench.reports[u] = feedback_quantise(exact, 1);
	memcpy(bench.reports[u]->snr_db, exact->snr_db, sizeof(exact->snr_db));
	free(exact);
}

static void receive(struct node *node, const struct burst *burst)
{
	struct reception rx = { .burst = burst, .node = node, .expected = &bench.ppdus[0] };

	bench.receptions += !node->index;
	bench.overlaps += burst->n_overlaps;
	if (!link_ops.header(&rx))
		return;
	for (unsigned int u = 0; !node->index && u < rx.expected->n_users; u++)
		receive_user(&rx, u, &bench.outcomes[u]);
	if (ppdu_is_ndp(burst->ppdu))
		report(&rx, node->index - 1);
	else if (!burst->from->index)
		receive_user(&rx, node->index, &bench.outcomes[node->index - 1]);
	link_ops.finish(&rx);
}

static void ignore(struct node *node __always_unused)
{
}

static void idle(struct node *node)
{
	bench.idles += !node->index;
}

static void clear(void)
{
	for (int i = 0; i <= STATIONS; i++)
		ppdu_release(&bench.ppdus[i]);
	memset(bench.outcomes, 0, sizeof(bench.outcomes));
}

void bench_take_down(void)
{
	clear();
	for (int u = 0; u < STATIONS; u++)
		free(bench.reports[u]);
	free(bench.estimate.h);
	air_release(&bench.air);
	memset(&bench, 0, sizeof(bench));
}

/* At 80 MHz, with stations of one antenna. */
void bench_set_up(const char *model, unsigned int antennas, unsigned int stations, u64 seed)
{
	static const struct node_ops ops = { ignore, receive, ignore, idle };

	bench_take_down();
	bench.air.model = channel_model_find(model);
	bench.air.seed = seed;
	bench.air.snr_width = TUTTI_FW_WIDTH_80;
	for (unsigned int i = 0; i <= stations; i++) {
		struct node *node = &bench.nodes[i];

		node->ops = &ops;
		node->antennas = i ? 1 : antennas;
		node->site = (struct site) { node->antennas, i ? SNR_DB : INFINITY, 0, NAN };
		node->power_dbm = AIR_FULL_POWER_DBM;
		air_add_node(&bench.air, node);
		air_tune(node, true, &(struct band) { 5180, 5210, TUTTI_FW_WIDTH_80 });
	}
}

/* On a tone of a PPDU that fills the width. */
double bench_tone_db(void)
{
	return SNR_DB + to_db(4 * 242.0 / 996);
}

void bench_finish(void)
{
	clock_run_until(clock_now() + US(6000));
}

void bench_prepare(const struct tutti_txvector *txv, unsigned int steering)
{
	clear();
	he_test_ppdu(&bench.ppdus[0], txv, bench.nodes[0].antennas);
	bench.ppdus[0].steering = steering;
	if (steering != TUTTI_FW_STEER_EXPAND)
		memset(bench.ppdus[0].csd_mapping_ns, 0, sizeof(bench.ppdus[0].csd_mapping_ns));
}

void bench_send_down(void)
{
	assert_true(precoder_build(&bench.ppdus[0], (const struct feedback **)bench.reports));
	air_transmit(&bench.nodes[0], &bench.ppdus[0]);
	bench_finish();
}

struct tutti_txvector bench_sharing(unsigned int kind, unsigned int users, u8 mcs)
{
	struct tutti_txvector txv = he_test_vector(kind, TUTTI_80MHZ);

	while (users--)
		he_test_add_user(&txv, ru_whole(TUTTI_80MHZ), 1, mcs);
	return txv;
}
