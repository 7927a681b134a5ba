// A linked list that owns its nodes. They lie in one block, so that making a list costs little.
#include <stdlib.h>

typedef struct node {
  struct node* next;
  int value;
} node;

typedef struct list {
  int length;
  node nodes[];
} list;

list* list_new(int length) {
  list* self = malloc(sizeof *self + (size_t)length * sizeof(node));
  self->length = length;
  for (int i = 0; i < length; i++) {
    self->nodes[i] = (node){.next = i + 1 < length ? &self->nodes[i + 1] : NULL, .value = i};
  }
  return self;
}

void list_free(list* self) { free(self); }

node* list_first(list* self) { return self->length > 0 ? self->nodes : NULL; }

node* node_next(node* self) { return self->next; }

int node_value(node* self) { return self->value; }
