#include "counter.h"

#include <stdlib.h>
#include <string.h>

struct counter {
  int base;
  visitor listener;
  char held[];
};

static int live;

counter* counter_new(int base) {
  counter* self = malloc(sizeof *self);
  *self = (counter){.base = base};
  live++;
  return self;
}

counter* counter_new_holding(size_t bytes) {
  counter* self = malloc(sizeof *self + bytes);
  *self = (counter){.base = 0};
  memset(self->held, 1, bytes);  // Untouched pages would not be resident.
  live++;
  return self;
}

void counter_free(counter* self) {
  live--;
  free(self);
}

int counter_live(void) { return live; }

int counter_add(counter* self, int value) { return self->base + value; }

double counter_mix(counter* self, int value, double x, double y) {
  return self->base + value + x * y;
}

int counter_measure(counter* self, const char* text) {
  return self->base + (int)strlen(text) + text[0];
}

const char* counter_word(counter* self, int index) {
  static const char* const words[] = {"identifier", "created_at", "a short string",
                                      "Hello, world!"};
  (void)self;
  return words[index];
}

int counter_ends(counter* self, const uint8_t* data, uint32_t length) {
  return self->base + data[0] + data[length - 1];
}

void counter_read(counter* self, int value, int* result) { *result = self->base + value; }

int counter_check(counter* self, int value) { return value < self->base ? -1 : 0; }

double counter_weigh(counter* self, const point* at) { return self->base + at->x + 2 * at->y; }

point counter_locate(counter* self, int value) { return (point){self->base + value, 0.5}; }

int counter_visit(counter* self, int times, visitor visit) {
  int sum = self->base;
  for (int i = 0; i < times; i++) sum += visit(i);
  return sum;
}

void counter_listen(counter* self, visitor listener) { self->listener = listener; }

int counter_notify(counter* self, int value) { return self->base + self->listener(value); }
