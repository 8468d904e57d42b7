/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TOOLS_PHY_H
#define TOOLS_PHY_H

#include "baseband/transmit.h"
#include "cli.h"
#include "drivers/tutti/mu/settings.h"
#include "phy/feedback.h"
#include "txvector.h"

#define WORDS(...)	((const char *const []) { __VA_ARGS__, NULL })

#define ALL_SENDERS	UINT_MAX

/* Each is in the order of its key's words. */
enum mapping { MAPPING_AUTO, MAPPING_DIRECT, MAPPING_EXPAND, MAPPING_EIGEN };
enum shifts { SHIFTS_ON, SHIFTS_LEGACY, SHIFTS_OFF };
enum random_shifts { RANDOM_OFF, RANDOM_RETRY, RANDOM_ALWAYS };
enum sample_format { FORMAT_CF32, FORMAT_CS16 };

extern const char *const ppdu_formats[], *const sample_formats[], *const receiver_names[];

/**
 * struct key - a KEY=VALUE argument; a table of them ends with one that has no name
 * @name: the key
 * @text: gets the value as it is; or
 * @number: gets it as a number from @low to @high; or
 * @whole: likewise, or as its place in @words
 * @words: what it may be
 * @low: the least
 * @high: the most
 * @given: it has been seen
 */
struct key {
	const char *name;
	const char **text;
	double *number;
	unsigned int *whole;
	const char *const *words;
	double low;
	double high;
	bool given;
};

/* A PPDU, as the arguments that tx and sweep share describe it. */
struct recipe {
	struct txvector_keys keys;
	struct tutti_settings settings;
	unsigned int antennas;
	unsigned int mapping;
	unsigned int shifts;
	unsigned int extra;
	unsigned int random;
	unsigned int seed;
	struct tutti_txvector txv;
	struct tutti_sig sig;
};

/* A file of samples that is being read. */
struct recording {
	const char *path;
	FILE *file;
	unsigned int format;
	unsigned int channels;
	/* Negative where nothing says. */
	int width;
};

int tx_main(int argc, char **argv);
int rx_main(int argc, char **argv);
int sweep_main(int argc, char **argv);
int slots_main(int argc, char **argv);

/* keys.c */
unsigned int parse_word(const char *name, const char *text, const char *const *words);
double parse_number(const char *name, const char *text, double low, double high, bool whole);
bool keys_take(struct key *keys, const char *argument);
char *hex_text(const u8 *octets, size_t len);

/* recipe.c */
extern const char recipe_usage[];

void recipe_read(struct recipe *recipe, char *const *arguments, struct key *own,
		 const char *command);
void recipe_encode(struct recipe *recipe);
void recipe_set_mode(struct recipe *recipe, const struct mode *mode);
unsigned int recipe_senders(const struct recipe *recipe);
void recipe_make(const struct recipe *recipe, unsigned int sender, struct ppdu *ppdu);
void recipe_shift_mapping(const struct recipe *recipe, struct ppdu *ppdu, bool retry, u32 seed);
void recipe_map(const struct recipe *recipe, struct ppdu *ppdu, const struct feedback *report);

/* mapping.c */
void mapping_read(const char *path, struct ppdu *ppdu);

/* files.c */
void recording_open(struct recording *recording, const char *path, int format, int width);
size_t recording_read(struct recording *recording, complex float *const *chains, size_t at,
		      size_t n);
json_t *recording_write(const char *prefix, unsigned int format, const struct samples *samples,
			json_t *annotations, const char *description);

#endif
