/*
 * haft.h: pass C objects between haft and another Node-API addon (C99 or C++, Node-API 8).
 *
 * A capsule is a type-tagged external. `unsafeCapsule(handle)` gives a handle's, which
 * haft_capsule_unwrap() opens. haft_capsule_create() makes one for `unsafeAdoptCapsule(Class,
 * capsule)`. Nothing needs linking.
 */
#ifndef HAFT_H
#define HAFT_H

#include <node_api.h>
#include <stdlib.h>
#include <string.h>

typedef enum {
  haft_ok = 0,
  haft_not_a_capsule = 1,
  haft_wrong_name = 2, /* It holds another C type. */
  haft_closed = 3,     /* Closed, consumed, expired or already adopted. */
  haft_busy = 4,       /* A call is inside its family. */
  haft_failed = 5      /* Out of memory, or Node-API failed. */
} haft_status;

typedef void (*haft_destructor)(void* pointer);

/* What a capsule's external points to. This layout never changes; use the functions below. */
typedef struct haft_capsule haft_capsule;
typedef struct {
  haft_status (*unwrap)(haft_capsule* capsule, const char* name, void** pointer);
  /* Gives up the pointer that `unwrap` gave. NULL in a handle's own capsule. */
  haft_destructor (*disown)(haft_capsule* capsule);
} haft_capsule_methods;
struct haft_capsule {
  const haft_capsule_methods* methods;
};

static inline const napi_type_tag* haft_capsule_tag(void) {
  static const napi_type_tag tag = {0x8f3c1d5ab7e94602u, 0xa61b04c9d27f53e8u};
  return &tag;
}

/* The capsule that a value is, or NULL. */
static inline haft_capsule* haft_capsule_of(napi_env env, napi_value value) {
  napi_valuetype type = napi_undefined;
  bool tagged = false;
  void* data = NULL;
  if (napi_typeof(env, value, &type) != napi_ok || type != napi_external) return NULL;
  if (napi_check_object_type_tag(env, value, haft_capsule_tag(), &tagged) != napi_ok) return NULL;
  if (tagged) napi_get_value_external(env, value, &data);
  return (haft_capsule*)data;
}

/*
 * Gives the pointer in a capsule, if it is open and `name` is the C name of its class or of an
 * ancestor. The pointer is valid until JavaScript runs again.
 */
static inline haft_status haft_capsule_unwrap(napi_env env, napi_value value, const char* name,
                                              void** pointer) {
  haft_capsule* capsule = haft_capsule_of(env, value);
  return capsule ? capsule->methods->unwrap(capsule, name, pointer) : haft_not_a_capsule;
}

typedef struct {
  haft_capsule capsule;
  const char* name;
  void* pointer;
  haft_destructor destructor;
} haft_own_capsule;

static inline haft_status haft_own_unwrap(haft_capsule* capsule, const char* name, void** pointer) {
  const haft_own_capsule* own = (haft_own_capsule*)capsule;
  if (strcmp(own->name, name) != 0) return haft_wrong_name;
  if (!own->pointer) return haft_closed;
  *pointer = own->pointer;
  return haft_ok;
}

static inline haft_destructor haft_own_disown(haft_capsule* capsule) {
  haft_own_capsule* own = (haft_own_capsule*)capsule;
  own->pointer = NULL;
  return own->destructor;
}

static inline void haft_own_finalize(napi_env env, void* data, void* hint) {
  haft_own_capsule* own = (haft_own_capsule*)data;
  (void)env;
  (void)hint;
  if (own->pointer) own->destructor(own->pointer);
  free(own);
}

/*
 * Makes a capsule that owns `pointer`. `destructor` runs once: when the handle that adopts the
 * capsule is freed, or when a capsule that nobody adopted is collected. `name` must live for ever,
 * as a literal does. On failure the pointer is still the caller's.
 *
 * A handle may outlive the worker or the environment that loaded this addon by a moment, so link it
 * with `-z nodelete`.
 */
static inline haft_status haft_capsule_create(napi_env env, void* pointer, const char* name,
                                              haft_destructor destructor, napi_value* result) {
  static const haft_capsule_methods methods = {haft_own_unwrap, haft_own_disown};
  haft_own_capsule* own;
  if (!pointer || !name || !destructor) return haft_failed;
  own = (haft_own_capsule*)malloc(sizeof *own);
  if (!own) return haft_failed;
  own->capsule.methods = &methods;
  own->name = name;
  own->pointer = NULL;
  own->destructor = destructor;
  if (napi_create_external(env, own, haft_own_finalize, NULL, result) != napi_ok) {
    free(own);
    return haft_failed;
  }
  if (napi_type_tag_object(env, *result, haft_capsule_tag()) != napi_ok) return haft_failed;
  own->pointer = pointer;
  return haft_ok;
}

#endif
