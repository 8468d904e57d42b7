/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TOOLS_SIG_H
#define TOOLS_SIG_H

#include "drivers/tutti/sig/trigger.h"
#include "txvector.h"

/**
 * struct frame_keys - the frame before a PPDU, as KEY=VALUE arguments describe it
 * @trigger: a Trigger frame, but for its addresses
 * @ra: its receiver
 * @ta: its sender
 * @asked: the report that an NDP Announcement asks for
 * @aid: whom it asks
 * @triggered: a Trigger frame is to call for that report
 * @for_trigger: the last argument about a Trigger frame, or NULL
 * @for_ndp: likewise, about an NDP Announcement
 */
struct frame_keys {
	struct tutti_trigger trigger;
	u8 ra[6];
	u8 ta[6];
	struct tutti_report asked;
	u16 aid;
	bool triggered;
	const char *for_trigger;
	const char *for_ndp;
};

/* How a field's bits are shown. */
enum field_style {
	AS_NUMBER,
	AS_PLUS_ONE,
	AS_FLAG,
	AS_WIDTH,
	AS_CODING,
	AS_PRE_FEC,
	AS_N_LTF,
	AS_TXOP,
};

/* Lists of these end with one that has no name. */
struct field {
	const char *name;
	u64 mask;
	enum field_style style;
};

/* frames.c */
void frame_keys_start(struct frame_keys *keys);
bool frame_keys_take(struct frame_keys *keys, const char *argument);
void frame_describe(json_t *result, struct frame_keys *keys, const struct tutti_txvector *txv,
		    const struct tutti_timing *timing);

/* fields.c */
u64 bits_of(const char *text, unsigned int n);
json_t *number_list(const u8 *numbers, unsigned int n);
json_t *put_fields(json_t *object, const struct field *fields, u64 bits);
void put_number(json_t *object, const char *name, json_int_t value);
void put_verdict(json_t *object, const char *name, bool good);

/* sig.c */
const char *value_of(const char *argument, const char *key);
bool is_code_key(const char *argument);

/* streams.c */
int streams_main(int argc, char **argv);

/* decode.c */
int decode_main(int argc, char **argv);

/* decode_he.c */
json_t *decode_he_sig_a(enum tutti_he_kind kind, u64 bits);
json_t *decode_he_sig_b(u64 sig_a, char *const *texts, unsigned int n_texts);

#endif
