/*
 * Trestle's C ABI: what every plugin shares, whichever APIs it calls. It is C89 and C++.
 *
 * Structs of functions only ever grow at their ends, so a plugin keeps working in later hosts.
 *
 * Call the host only from inside a function that the host called (a hook, a callback, or a
 * function that you provide), and only on that thread.
 *
 * A pointer is valid until the call that it was passed to returns, in both directions. Each
 * exception is stated on its function.
 */
#ifndef TRESTLE_H
#define TRESTLE_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(_WIN32)
#define TRESTLE_EXPORT __declspec(dllexport)
#define TRESTLE_LOCAL
#elif defined(__GNUC__)
#define TRESTLE_EXPORT __attribute__((visibility("default")))
#define TRESTLE_LOCAL __attribute__((visibility("hidden")))
#else
#define TRESTLE_EXPORT
#define TRESTLE_LOCAL
#endif

#if defined(__GNUC__)
#define TRESTLE_INLINE static __inline__ __attribute__((unused))
#elif defined(_MSC_VER)
#define TRESTLE_INLINE static __inline
#else
#define TRESTLE_INLINE static
#endif

#ifdef __cplusplus
extern "C" {
#endif

#define TRESTLE_ABI_VERSION 1

/*
 * What every call gives. Failure is 0, so that a call which was cut short never reads as success:
 * write `if (!timers->after(...)) return TRESTLE_FAILED;`. A result is written through the last
 * parameter, and only on success. When you call the host, that parameter may be NULL.
 */
typedef int32_t trestle_status;
enum { TRESTLE_FAILED = 0, TRESTLE_OK = 1 };

/* 0 is false, and anything else is true. The host gives only 0 and 1. */
typedef uint8_t trestle_bool;

/* UTF-8, which may hold NULs. In one from the host, `data[length]` is a NUL as well. */
typedef struct trestle_string {
  const char *data;
  size_t length;
} trestle_string;

typedef struct trestle_bytes {
  const uint8_t *data;
  size_t length;
} trestle_bytes;

enum {
  TRESTLE_NULL = 0,
  TRESTLE_BOOLEAN = 1,
  TRESTLE_INTEGER = 2,
  TRESTLE_NUMBER = 3,
  TRESTLE_STRING = 4,
  TRESTLE_BYTES = 5,
  TRESTLE_LIST = 6,
  TRESTLE_MAP = 7
};

/* The IDL's `data`. All zeros is null. The functions at the end of this file make the other kinds. */
typedef struct trestle_data {
  int32_t kind;
  /* BOOLEAN (0 or 1) and INTEGER. The host gives every whole number up to 2^53 as an INTEGER. */
  int64_t integer;
  /* NUMBER. The host fills it in for an INTEGER too. */
  double number;
  /* STRING and BYTES. */
  trestle_string string;
  /* LIST and MAP have `count` items, and a MAP has a key for each. */
  const struct trestle_data *items;
  const trestle_string *keys;
  size_t count;
} trestle_data;

/*
 * A handle is a pointer, and NULL is an absent one. In the plugin that provides its type it is
 * that plugin's own pointer. Everywhere else it is a token: compare it, and keep it for as long as
 * you like, but never follow it. Using one whose object has ended is a failure, not a crash.
 */
typedef struct TrestleSubscription trestle_subscription;

/*
 * A callback is three parameters: the function, `user`, which it gets first, and this, which may
 * be NULL. It runs exactly once, when the function can no longer be called: also if the call that
 * took the callback fails, and at the latest before your library is unloaded.
 *
 * A function that you provide gets the same three. Call `release(user)` to end a `once` or `kept`
 * callback early. All three stay safe to call after it has ended, and `user` is its subscription.
 */
typedef void (*trestle_release)(void *user);

/* An entry of a table. Cast it to its own type to call it. */
typedef void (*trestle_function)(void);

/* A type of handle that a plugin provides. Without `finalize`, no script owns its objects. */
typedef struct trestle_handle_type {
  const char *name;
  void (*finalize)(void *object);
} trestle_handle_type;

/* It is valid for as long as your library is loaded, and so is every table that it gives. */
typedef struct trestle_host {
  /* The host's TRESTLE_ABI_VERSION. Each later version adds to the end of this struct. */
  uint32_t abi_version;

  /*
   * The table of an interface, or of a handle's members. It is NULL, with a last error, if the host
   * has no such name or not that version. Generated headers have a typed function for each table.
   * They pass a `layout`, which has the host check each signature; with NULL, the table is in the
   * order of its slots.
   */
  const void *(*get_interface)(const char *name, uint32_t version, const char *const *layout);

  /*
   * The first `count` slots of the spec that declares this interface: "engine" for the engine's own.
   * A slot that this host lacks holds a function that fails. NULL if there is no such interface.
   */
  const trestle_function *(*get_call_table)(const char *name, size_t count);

  /* Why your last failed call failed, or "". Valid until the function that the host called returns. */
  const char *(*last_error)(void);

  /* Sets the last error and gives TRESTLE_FAILED: `return host->fail("why");`. */
  trestle_status (*fail)(const char *message);

  /*
   * Zeroed memory, aligned for any type, for building a result. The host frees it once the function
   * that it called has returned and the result has been copied. NULL if there is not enough.
   */
  void *(*scratch)(size_t size);

  /* Ends a callback. It does nothing if the callback has ended already. */
  void (*cancel)(trestle_subscription *subscription);
  trestle_bool (*is_active)(trestle_subscription *subscription);

  /*
   * Adds your own API, from trestle_on_init; a generated header has a function that calls this.
   * `spec` is IDL or the JSON model, in pieces that end with NULL. `slots` has `count` functions.
   * `handles` ends with a NULL name, and may be NULL.
   */
  trestle_status (*provide)(const char *const *spec, const trestle_function *slots, size_t count,
                            const trestle_handle_type *handles);

  /*
   * An object of yours belongs to the script or plugin that first gets it, and is finalized when
   * that one ends. After `keep_handle` it lasts as long as your plugin instead.
   */
  void (*keep_handle)(void *object);

  /* Makes the handle of one of your objects stale, and finalizes it. Nothing happens if it has none. */
  void (*end_handle)(void *object);
} trestle_host;

/*
 * The hooks. Define those that you need, and at least one. If trestle_on_init fails, the plugin
 * does not load; if a hook of a frame fails, the game ends.
 */
TRESTLE_EXPORT trestle_status trestle_on_init(const trestle_host *host);
TRESTLE_EXPORT trestle_status trestle_on_pre_update(const trestle_host *host);
TRESTLE_EXPORT trestle_status trestle_on_post_update(const trestle_host *host);
TRESTLE_EXPORT trestle_status trestle_on_pre_draw(const trestle_host *host);
TRESTLE_EXPORT trestle_status trestle_on_post_draw(const trestle_host *host);
TRESTLE_EXPORT trestle_status trestle_on_shutdown(const trestle_host *host);

/*
 * A reload runs: on_save in the old build; on_init and on_restore in the new one; on_adopt in the new
 * one for each live object; on_shutdown in the old one. If one of the first three fails, the old
 * build goes on, so on_save must leave it whole.
 *
 * A snapshot calls on_save, and a rewind calls on_restore in the same running build, any number of times.
 */
TRESTLE_EXPORT trestle_status trestle_on_save(const trestle_host *host, trestle_data *state);
TRESTLE_EXPORT trestle_status trestle_on_restore(const trestle_host *host, trestle_data state);

/*
 * Gives the pointer that the object's handle stands for from now on: the same, if it is on the heap
 * and its layout has not changed. With NULL, or without this hook, the old build finalizes it.
 */
TRESTLE_EXPORT void *trestle_on_adopt(const trestle_host *host, const char *type, void *object);

/*
 * For handles that extend each other. `get_interface` has this table under a name that no spec can
 * use, and the two functions after it look it up for you. `type` is a handle's name in its spec.
 */
typedef struct trestle_lineage_table {
  trestle_bool (*is_a)(const void *handle, const char *type);
  trestle_status (*set_type)(void *object, const char *type);
} trestle_lineage_table;

/* Whether the handle is of this type, or of one that extends it. NULL and a stale handle are not. */
TRESTLE_INLINE trestle_bool trestle_is_a(const trestle_host *host, const void *handle, const char *type) {
  const trestle_lineage_table *table = (const trestle_lineage_table *)host->get_interface("trestle.lineage", 1, NULL);
  return table && table->is_a(handle, type);
}

/*
 * Tells the host what an object of yours is, before you give it as a type that this one extends.
 * It counts as giving the object to whoever called you.
 */
TRESTLE_INLINE trestle_status trestle_set_type(const trestle_host *host, void *object, const char *type) {
  const trestle_lineage_table *table = (const trestle_lineage_table *)host->get_interface("trestle.lineage", 1, NULL);
  return table && table->set_type(object, type);
}

/* None of these copies anything: what they make points at what they were given. */

TRESTLE_INLINE trestle_string trestle_str(const char *text) {
  trestle_string string;
  string.data = text;
  string.length = text ? strlen(text) : 0;
  return string;
}

TRESTLE_INLINE trestle_data trestle_null(void) {
  trestle_data data;
  memset(&data, 0, sizeof data);
  return data;
}

TRESTLE_INLINE trestle_data trestle_boolean(int value) {
  trestle_data data = trestle_null();
  data.kind = TRESTLE_BOOLEAN;
  data.integer = value != 0;
  return data;
}

TRESTLE_INLINE trestle_data trestle_integer(int64_t value) {
  trestle_data data = trestle_null();
  data.kind = TRESTLE_INTEGER;
  data.integer = value;
  data.number = (double)value;
  return data;
}

TRESTLE_INLINE trestle_data trestle_number(double value) {
  trestle_data data = trestle_null();
  data.kind = TRESTLE_NUMBER;
  data.number = value;
  return data;
}

TRESTLE_INLINE trestle_data trestle_text(const char *text) {
  trestle_data data = trestle_null();
  data.kind = TRESTLE_STRING;
  data.string = trestle_str(text);
  return data;
}

TRESTLE_INLINE trestle_data trestle_blob(const void *bytes, size_t length) {
  trestle_data data = trestle_null();
  data.kind = TRESTLE_BYTES;
  data.string.data = (const char *)bytes;
  data.string.length = length;
  return data;
}

TRESTLE_INLINE trestle_data trestle_list(const trestle_data *items, size_t count) {
  trestle_data data = trestle_null();
  data.kind = TRESTLE_LIST;
  data.items = items;
  data.count = count;
  return data;
}

TRESTLE_INLINE trestle_data trestle_map(const trestle_string *keys, const trestle_data *items, size_t count) {
  trestle_data data = trestle_list(items, count);
  data.kind = TRESTLE_MAP;
  data.keys = keys;
  return data;
}

/* The item of a map under this key. Null if there is none, or if `map` is no map. */
TRESTLE_INLINE trestle_data trestle_field(trestle_data map, const char *key) {
  size_t length = strlen(key), i;
  for (i = 0; map.kind == TRESTLE_MAP && i < map.count; i++) {
    if (map.keys[i].length == length && memcmp(map.keys[i].data, key, length) == 0) return map.items[i];
  }
  return trestle_null();
}

#ifdef __cplusplus
}
#endif

#endif
