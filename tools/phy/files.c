// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Files of samples, bare or as SigMF recordings.
 */
#include <unistd.h>

#include "phy.h"
#include "vector.h"

#define DATA_SUFFIX	".sigmf-data"
#define META_SUFFIX	".sigmf-meta"
#define BATCH		4096

/* Unit power is 18 dB below the full scale. */
#define CS16_SCALE	4096
/* Beyond this a float is no sample, and its square would soon overflow. */
#define LARGEST		1e12f

const char *const sample_formats[] = { "cf32", "cs16", NULL };
static const char *const datatypes[] = { "cf32_le", "ci16_le", NULL };

static bool ends_in(const char *path, const char *suffix)
{
	return strlen(path) >= strlen(suffix) &&
	       !strcasecmp(path + strlen(path) - strlen(suffix), suffix);
}

static void read_meta(struct recording *recording, const char *path)
{
	json_error_t error;
	json_t *root = json_load_file(path, 0, &error);
	json_int_t channels = 1;
	const char *datatype;
	double rate = 0;

	if (!root || json_unpack_ex(root, &error, 0, "{s:{s:s, s?F, s?I}}", "global",
				    "core:datatype", &datatype, "core:sample_rate", &rate,
				    "core:num_channels", &channels))
		die(EXIT_MISTAKE, "%s is not SigMF metadata: %s", path, error.text);

	recording->format = parse_word(format("core:datatype in %s", path), datatype, datatypes);
	if (channels < 1 || channels > TUTTI_FW_MAX_ANTENNAS)
		die(EXIT_MISTAKE, "core:num_channels in %s must be 1 to 8", path);
	recording->channels = channels;
	for (int width = 0; width <= TUTTI_FW_WIDTH_160; width++)
		if (fabs(rate / (20e6 * (1 << width)) - 1) < 1 / 1e4)
			recording->width = width;
	if (rate && recording->width < 0)
		die(EXIT_MISTAKE,
		    "core:sample_rate in %s must be 20, 40, 80 or 160 MHz, not %.10g Hz",
		    path, rate);
	json_decref(root);
}

/* A recording is named by either of its two files. Returns whether it has metadata. */
static bool open_sigmf(struct recording *recording)
{
	const char *path = recording->path;
	int stem = strlen(path) - strlen(DATA_SUFFIX);
	char *meta;

	if (!ends_in(path, DATA_SUFFIX) && !ends_in(path, META_SUFFIX))
		return false;
	meta = format("%.*s" META_SUFFIX, stem, path);
	if (ends_in(path, DATA_SUFFIX) && access(meta, F_OK))
		return false;
	read_meta(recording, meta);
	recording->path = format("%.*s" DATA_SUFFIX, stem, path);
	return true;
}

/* format and width are what the user has said, or negative. */
void recording_open(struct recording *recording, const char *path, int format, int width)
{
	*recording = (struct recording) { .path = path, .channels = 1, .width = -1 };
	if (!open_sigmf(recording))
		recording->format = format >= 0 ? format : ends_in(path, ".cs16");
	if (format >= 0 && format != (int)recording->format)
		die(EXIT_MISTAKE, "%s is %s by its metadata, not %s", path,
		    sample_formats[recording->format], sample_formats[format]);
	if (width >= 0 && recording->width >= 0 && width != recording->width)
		die(EXIT_MISTAKE, "%s is %u MHz wide by its metadata, not %u", path,
		    20 << recording->width, 20 << width);

	recording->width = max(recording->width, width);
	recording->file = strcmp(path, "-") ? fopen(recording->path, "re") : stdin;
	if (!recording->file)
		die(EXIT_MISTAKE, "cannot read %s: %m", recording->path);
}

static __vectorised void to_floats(float *out, const void *raw, unsigned int format, size_t n)
{
	const float *cf32 = raw;
	const s16 *cs16 = raw;

	if (format == FORMAT_CS16) {
#pragma omp simd
		for (size_t i = 0; i < n; i++)
			out[i] = cs16[i];
		return;
	}
#pragma omp simd
	for (size_t i = 0; i < n; i++)
		out[i] = fabsf(cf32[i]) < LARGEST ? cf32[i] : 0;
}

/* Into each of its channels' chains, from sample at. Returns n, or fewer at its end. */
size_t recording_read(struct recording *recording, complex float *const *chains, size_t at,
		      size_t n)
{
	static complex float raw[BATCH * TUTTI_FW_MAX_ANTENNAS], mixed[ARRAY_SIZE(raw)];
	size_t size = 2 * (recording->format == FORMAT_CS16 ? sizeof(s16) : sizeof(float));
	size_t channels = recording->channels, done = 0;

	while (done < n && !feof(recording->file)) {
		size_t octets = fread(raw, 1, min_t(size_t, n - done, BATCH) * channels * size,
				      recording->file);
		size_t got = octets / (channels * size);

		if (ferror(recording->file))
			die(EXIT_MISTAKE, "cannot read %s: %m", recording->path);
		if (octets % (channels * size))
			complain("%s ends within a sample", recording->path);
		to_floats((float *)(channels > 1 ? mixed : chains[0] + at + done), raw,
			  recording->format, 2 * channels * got);
		for (size_t i = 0; i < channels * got && channels > 1; i++)
			chains[i % channels][at + done + i / channels] = mixed[i];
		done += got;
	}
	return done;
}

static s16 to_cs16(float x)
{
	return lrintf(clamp(x * CS16_SCALE, -(float)S16_MAX, (float)S16_MAX));
}

static void write_chain(const char *path, unsigned int format, const complex float *x, size_t n)
{
	FILE *file = fopen(path, "we");

	if (!file)
		die(EXIT_MISTAKE, "cannot write %s: %m", path);
	if (format == FORMAT_CF32)
		fwrite(x, sizeof(*x), n, file);
	for (size_t i = 0; i < n && format == FORMAT_CS16; i++)
		fwrite((s16 []) { to_cs16(crealf(x[i])), to_cs16(cimagf(x[i])) }, sizeof(s16), 2,
		       file);
	if (ferror(file) | fclose(file))
		die(1, "cannot write %s: %m", path);
}

/* A recording for each chain. Returns the names of the data files. */
json_t *recording_write(const char *prefix, unsigned int sample_format,
			const struct samples *samples, json_t *annotations, const char *description)
{
	json_t *names = json_array();

	for (unsigned int c = 0; c < samples->chains; c++) {
		char *data = format("%s.tx%u" DATA_SUFFIX, prefix, c);
		char *meta = format("%s.tx%u" META_SUFFIX, prefix, c);
		json_t *root = json_pack("{s:{s:s, s:i, s:s, s:s, s:s}, s:[{s:i}], s:O}", "global",
					 "core:datatype", datatypes[sample_format],
					 "core:sample_rate", 20000000 << samples->width,
					 "core:version", "1.0.0", "core:recorder", "tutti",
					 "core:description",
					 format("%s, antenna %u", description, c),
					 "captures", "core:sample_start", 0,
					 "annotations", annotations);

		write_chain(data, sample_format, samples->chain[c], samples->n);
		if (json_dump_file(root, meta, JSON_INDENT(2)))
			die(1, "cannot write %s: %m", meta);
		json_array_append_new(names, json_string(data) ?: json_null());
		json_decref(root);
	}
	return names;
}
