// The library that every contender calls. Its functions do next to nothing, so that a figure is
// the cost of the binding, and each result depends on every argument, so that it can be verified.
#pragma once

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct counter counter;
typedef struct point {
  double x, y;
} point;
typedef int (*visitor)(int value);

counter* counter_new(int base);
counter* counter_new_holding(size_t bytes);
void counter_free(counter* self);
int counter_live(void);

int counter_add(counter* self, int value);
double counter_mix(counter* self, int value, double x, double y);
int counter_measure(counter* self, const char* text);
const char* counter_word(counter* self, int index);
int counter_ends(counter* self, const uint8_t* data, uint32_t length);
void counter_read(counter* self, int value, int* result);
int counter_check(counter* self, int value);
double counter_weigh(counter* self, const point* at);
point counter_locate(counter* self, int value);
int counter_visit(counter* self, int times, visitor visit);
void counter_listen(counter* self, visitor listener);
int counter_notify(counter* self, int value);

#ifdef __cplusplus
}
#endif
