// Eight unrelated types, each with its own function for the same operation.
#include <stdlib.h>

#define SHAPE(n)                                         \
  typedef struct {                                       \
    int side;                                            \
  } shape##n;                                            \
  shape##n* shape##n##_new(int side) {                   \
    shape##n* shape = malloc(sizeof *shape);             \
    if (shape) shape->side = side;                       \
    return shape;                                        \
  }                                                      \
  void shape##n##_free(shape##n* shape) { free(shape); } \
  int shape##n##_size(shape##n* shape, int scale) { return shape->side * scale + n; }

SHAPE(0)
SHAPE(1)
SHAPE(2)
SHAPE(3)
SHAPE(4)
SHAPE(5)
SHAPE(6)
SHAPE(7)
