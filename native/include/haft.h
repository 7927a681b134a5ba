/*
 * haft.h: pass C objects between haft and another Node-API addon (C99 or C++, Node-API 8).
 *
 * A capsule is a type-tagged external. `unsafeCapsule(handle)` gives a handle's, which
 * haft_capsule_unwrap() opens. haft_capsule_create() makes one for `unsafeAdoptCapsule(Class,
 * capsule)`. Nothing needs linking.
 *
 * The public names come first. Those that begin with `haft_internal_` may change in any release.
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
  haft_failed = 5      /* An argument was NULL, memory ran out, or Node-API failed. */
} haft_status;

typedef void (*haft_destructor)(void* pointer);

/*
 * Gives the pointer in a capsule, if it is open and `name` is the C name of its class or of an
 * ancestor. The pointer is valid until JavaScript runs again.
 */
static inline haft_status haft_capsule_unwrap(napi_env env, napi_value value, const char* name,
                                              void** pointer);

/*
 * Makes a capsule that owns `pointer`. `destructor` runs once: when the handle that adopts the
 * capsule is freed, or when a capsule that nobody adopted is collected. `name` must live for ever,
 * as a literal does. On failure the pointer is still the caller's.
 *
 * A handle may outlive the worker or the environment that loaded this addon by a moment, so link it
 * with `-z nodelete`.
 */
static inline haft_status haft_capsule_create(napi_env env, void* pointer, const char* name,
                                              haft_destructor destructor, napi_value* result);

/* ---- The implementation. Nothing below is for an addon to use. ---- */

/*
 * What a capsule's external points to. Addons have this layout and the tag compiled into them, so
 * neither may change, whatever becomes of their names.
 */
typedef struct haft_internal_capsule haft_internal_capsule;
typedef struct {
  haft_status (*unwrap)(haft_internal_capsule* capsule, const char* name, void** pointer);
  /* Gives up the pointer that `unwrap` gave. NULL in a handle's own capsule. */
  haft_destructor (*disown)(haft_internal_capsule* capsule);
} haft_internal_methods;
struct haft_internal_capsule {
  const haft_internal_methods* methods;
};

static inline const napi_type_tag* haft_internal_tag(void) {
  static const napi_type_tag tag = {0x8f3c1d5ab7e94602u, 0xa61b04c9d27f53e8u};
  return &tag;
}

/* The capsule that a value is, or NULL. */
static inline haft_internal_capsule* haft_internal_capsule_of(napi_env env, napi_value value) {
  napi_valuetype type = napi_undefined;
  bool tagged = false;
  void* data = NULL;
  if (napi_typeof(env, value, &type) != napi_ok || type != napi_external) return NULL;
  if (napi_check_object_type_tag(env, value, haft_internal_tag(), &tagged) != napi_ok) return NULL;
  if (tagged) napi_get_value_external(env, value, &data);
  return (haft_internal_capsule*)data;
}

/* A capsule that an addon made. It owns `pointer` until that is NULL. */
typedef struct {
  haft_internal_capsule capsule;
  const char* name;
  void* pointer;
  haft_destructor destructor;
} haft_internal_owner;

static inline haft_status haft_internal_unwrap(haft_internal_capsule* capsule, const char* name,
                                               void** pointer) {
  const haft_internal_owner* owner = (haft_internal_owner*)capsule;
  if (strcmp(owner->name, name) != 0) return haft_wrong_name;
  if (!owner->pointer) return haft_closed;
  *pointer = owner->pointer;
  return haft_ok;
}

static inline haft_destructor haft_internal_disown(haft_internal_capsule* capsule) {
  haft_internal_owner* owner = (haft_internal_owner*)capsule;
  owner->pointer = NULL;
  return owner->destructor;
}

static inline void haft_internal_finalize(napi_env env, void* data, void* hint) {
  haft_internal_owner* owner = (haft_internal_owner*)data;
  (void)env;
  (void)hint;
  if (owner->pointer) owner->destructor(owner->pointer);
  free(owner);
}

static inline haft_status haft_capsule_unwrap(napi_env env, napi_value value, const char* name,
                                              void** pointer) {
  haft_internal_capsule* capsule = haft_internal_capsule_of(env, value);
  return capsule ? capsule->methods->unwrap(capsule, name, pointer) : haft_not_a_capsule;
}

static inline haft_status haft_capsule_create(napi_env env, void* pointer, const char* name,
                                              haft_destructor destructor, napi_value* result) {
  static const haft_internal_methods methods = {haft_internal_unwrap, haft_internal_disown};
  haft_internal_owner* owner;
  if (!pointer || !name || !destructor) return haft_failed;
  owner = (haft_internal_owner*)malloc(sizeof *owner);
  if (!owner) return haft_failed;
  owner->capsule.methods = &methods;
  owner->name = name;
  owner->pointer = NULL; /* Set last, so that a failure does not lead to the destructor. */
  owner->destructor = destructor;
  if (napi_create_external(env, owner, haft_internal_finalize, NULL, result) != napi_ok) {
    free(owner);
    return haft_failed;
  }
  if (napi_type_tag_object(env, *result, haft_internal_tag()) != napi_ok) return haft_failed;
  owner->pointer = pointer;
  return haft_ok;
}

#endif
