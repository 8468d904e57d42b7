/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The kernel's vocabulary for userspace. The build includes this ahead of every
 * file, and supplies empty stand-ins for the <linux/...> headers that it covers.
 */
#ifndef TUTTI_COMPAT_KERNEL_H
#define TUTTI_COMPAT_KERNEL_H

#include <ctype.h>
#include <endian.h>
#include <errno.h>
#include <limits.h>
#include <linux/types.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s8 s8;
typedef __s16 s16;
typedef __s32 s32;
typedef __s64 s64;

#define __packed		__attribute__((__packed__))
#define __printf(a, b)		__attribute__((__format__(printf, a, b)))
#define __noreturn		__attribute__((__noreturn__))
#define __constructor		__attribute__((__constructor__))
#define __always_unused		__attribute__((__unused__))
#define fallthrough		__attribute__((__fallthrough__))

#define U8_MAX			UINT8_MAX
#define U16_MAX			UINT16_MAX
#define U32_MAX			UINT32_MAX
#define U64_MAX			ULLONG_MAX
#define S16_MAX			INT16_MAX
#define S16_MIN			INT16_MIN
#define USEC_PER_MSEC		1000L
#define USEC_PER_SEC		1000000L
#define NSEC_PER_USEC		1000L
#define NSEC_PER_MSEC		1000000L
#define NSEC_PER_SEC		1000000000L

#define BIT(n)			(1UL << (n))
#define BIT_ULL(n)		(1ULL << (n))
#define GENMASK(h, l)		((~0UL << (l)) & (~0UL >> (63 - (h))))
#define GENMASK_ULL(h, l)	((u64)GENMASK(h, l))
#define FIELD_MAX(mask)		((mask) >> __builtin_ctzll(mask))
#define FIELD_GET(mask, word)	(((word) & (mask)) >> __builtin_ctzll(mask))
#define FIELD_PREP(mask, value)	(((u64)(value) << __builtin_ctzll(mask)) & (mask))
#define hweight32(x)		__builtin_popcount(x)
#define fls(x)			((x) ? 32 - __builtin_clz(x) : 0)
#define __ffs64(x)		__builtin_ctzll(x)

#define ARRAY_SIZE(a)		(sizeof(a) / sizeof((a)[0]))
#define DIV_ROUND_UP(n, d)	(((n) + (d) - 1) / (d))
#define DIV_ROUND_CLOSEST(n, d)	(((n) + ((n) < 0 ? -(d) : (d)) / 2) / (d))
#define ALIGN(x, a)		(DIV_ROUND_UP(x, a) * (a))
#define container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))

#define min(a, b)		({ __auto_type _a = (a); __auto_type _b = (b); _a < _b ? _a : _b; })
#define max(a, b)		({ __auto_type _c = (a); __auto_type _d = (b); _c > _d ? _c : _d; })
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define clamp(x, lo, hi)	min(max(x, lo), hi)
#define clamp_t(type, x, lo, hi) clamp((type)(x), (type)(lo), (type)(hi))
#define swap(a, b)		do { __auto_type _t = (a); (a) = (b); (b) = _t; } while (0)

#define cpu_to_le16		htole16
#define cpu_to_le32		htole32
#define cpu_to_le64		htole64
#define le16_to_cpu		le16toh
#define le32_to_cpu		le32toh
#define le64_to_cpu		le64toh

static inline u16 get_unaligned_le16(const void *p)
{
	const u8 *octets = p;

	return octets[0] | octets[1] << 8;
}

static inline u32 get_unaligned_le24(const void *p)
{
	return get_unaligned_le16(p) | ((const u8 *)p)[2] << 16;
}

static inline u32 get_unaligned_le32(const void *p)
{
	return get_unaligned_le24(p) | (u32)((const u8 *)p)[3] << 24;
}

static inline u64 get_unaligned_le64(const void *p)
{
	__le64 value;

	memcpy(&value, p, sizeof(value));
	return le64_to_cpu(value);
}

static inline void put_unaligned_le(u64 value, void *p, size_t octets)
{
	__le64 le = cpu_to_le64(value);

	memcpy(p, &le, octets);
}

#define put_unaligned_le16(value, p)	put_unaligned_le(value, p, 2)
#define put_unaligned_le24(value, p)	put_unaligned_le(value, p, 3)
#define put_unaligned_le32(value, p)	put_unaligned_le(value, p, 4)
#define put_unaligned_le64(value, p)	put_unaligned_le(value, p, 8)

#define div_u64(n, d)		((u64)(n) / (u32)(d))
#define div64_u64(n, d)		((u64)(n) / (u64)(d))
#define div_s64(n, d)		((s64)(n) / (s32)(d))
#define int_sqrt(x)		((unsigned long)sqrt(x))
#define intlog10(x)		((unsigned int)(log2f(x) * (M_LN2 / M_LN10 * (1 << 24))))

static inline int kstrtouint(const char *text, unsigned int base, unsigned int *out)
{
	unsigned long long value;
	char *end;

	if (!isdigit((u8)text[*text == '+']))
		return -EINVAL;
	value = strtoull(text, &end, base);
	if (*end)
		return -EINVAL;
	if (value > UINT_MAX)
		return -ERANGE;
	*out = value;
	return 0;
}

static inline bool mac_pton(const char *text, u8 *addr)
{
	for (int i = 0; i < 6; i++, text += 3) {
		if (!isxdigit((u8)text[0]) || !isxdigit((u8)text[1]) || (i < 5 && text[2] != ':'))
			return false;
		addr[i] = strtoul((char []) { text[0], text[1], '\0' }, NULL, 16);
	}
	return true;
}

static inline __printf(3, 4) int scnprintf(char *buf, size_t size, const char *fmt, ...)
{
	va_list args;
	int len;

	va_start(args, fmt);
	len = vsnprintf(buf, size, fmt, args);
	va_end(args);
	return size ? min_t(size_t, len, size - 1) : 0;
}

static inline int strscpy(char *dst, const char *src, size_t size)
{
	size_t len = snprintf(dst, size, "%s", src);

	return len < size ? (int)len : -E2BIG;
}

#endif
