/* Numbers to and from text. The tools never set a locale, so the decimal mark is always '.'. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { NUMBER_SIZE = 64 }; /* room for any number formatted here */

/* The largest count that awk, which has only doubles, still holds exactly. */
#define MAX_COUNT ((UINT64_C(1) << 53) - 1)

/* The whole of `text` as a decimal number, inf or nan. The exponent may be as in Fortran's 1.0D-3
 * and 1.0-114, or Mathematica's 1.*^-2. */
bool number_parse(const char *text, double *value);

/* A quick way for the usual spelling, such as -0.123, in a string of this length. False for any
 * other, though that may be a number too. */
bool number_parse_plain(const char *text, size_t length, double *value);

/* A whole number up to MAX_COUNT, which may be written as 1e6. */
bool number_parse_count(const char *text, uint64_t *count);

/* 0.4052(32), 4.052(32)e-1, 0.4052+-0.0032 or (4.052+-0.032)e-1. */
bool number_parse_estimate(const char *text, double *value, double *error);

/* The formatters return the length written. */

/* 15 significant digits, ten times as fast as printf; the last digit may be off by one. */
size_t number_format(char *out, double value);
size_t number_format_count(char *out, uint64_t count);

/* As few digits as read back to the same double. */
size_t number_format_exact(char *out, double value);

/* 0.0908(2): two digits of the error if it starts with 1, else one. */
size_t number_format_estimate(char *out, double value, double error);

/* number_format_exact as an expression, for messages: number_name(x).text */
typedef struct {
    char text[NUMBER_SIZE];
} NumberName;
NumberName number_name(double value);

double number_to_digits(double value, int digits);

/* Rounds a tuned value, so that a header can record it exactly and briefly. */
double number_three_digits(double value);

/* Rounds a positive cost or bound upwards, for a message. */
double number_two_digits_up(double value);

/* Without the last digits, which a change of convention spoils. */
double number_tidy(double value);
