'use strict';
// What `haft gen` takes for evidence, and what it asks without any.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { compileStrictly, declarationsIn, exporting, folderWith, haft } = require('./support');

const TYPES = `
#include <pthread.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/socket.h>
typedef struct ev_repo ev_repo;
typedef struct ev_ref ev_ref;
typedef struct ev_row ev_row;
typedef struct ev_machine ev_machine;
typedef struct ev_entry ev_entry;
typedef struct ev_frame ev_frame;
typedef struct ev_chunk ev_chunk;
typedef struct ev_dict ev_dict;
typedef struct ev_orphan ev_orphan;
typedef struct ev_codec ev_codec;
typedef struct ev_snap ev_snap;
typedef struct ev_atom ev_atom;
typedef struct { void *queue; } ev_request;
typedef unsigned ev_open_flags;
typedef void (*ev_done)(int status);
typedef struct { ev_repo *parent; } ev_tag;
typedef struct ev_leaf ev_leaf;
typedef struct ev_pack ev_pack;
typedef struct ev_twig ev_twig;
typedef struct ev_iterator ev_iterator;
typedef struct ev_rope ev_rope;
typedef struct { void *queue; int result; } ev_job;
typedef struct { void *waiters; } ev_gate;
typedef struct { int code; void *detail; } ev_fault;
typedef struct { double gain; int bits; } ev_meter;
typedef void (*ev_job_done)(ev_job *job);
typedef void (*ev_spent)(const void *data, size_t length, void *extra);
typedef struct { char *dptr; int dsize; } ev_datum;
typedef struct { const char *error_file; int line; unsigned num_filenames; } ev_report;
typedef struct ev_usb ev_usb;
typedef struct ev_port ev_port;
typedef struct ev_clock ev_clock;
typedef struct ev_theme ev_theme;
typedef struct { void *data; ev_repo *repo; } ev_watch;
typedef struct { void *priv_pointer[2]; int priv_flag[1]; } ev_walk;
typedef struct { void *data; int width; } ev_image;
typedef struct ev_shell ev_shell;
typedef struct ev_lexicon ev_lexicon;
typedef struct ev_pump ev_pump;
typedef struct ev_roster ev_roster;
typedef struct ev_font ev_font;
#define EV_ERRBUF_SIZE 256
typedef void *EV_HANDLE;
typedef void *ev_pointer;
typedef int ev_boolean;
typedef uint16_t EvChar;
typedef enum { EV_USING_DEFAULT_WARNING = -1, EV_ZERO_ERROR, EV_BAD_ERROR } EvErrorCode;
typedef enum { EV_FLAG_A = 1, EV_FLAG_B = 2 } ev_flags;
typedef struct { int domain; int code; char *message; } ev_error;
typedef struct { char origin; int number; size_t content_len; long offset; const char *content; } ev_line;
typedef struct { size_t size; void *data; } ev_slice;
typedef struct { unsigned ready : 1; unsigned level : 3; } ev_bits;
typedef struct { struct ev_state *state; int depth; } ev_lexer;
typedef struct { int used; unsigned long *limbs; } ev_number;
typedef struct { int kind; const void *data[2]; } ev_cursor;
typedef size_t (*ev_writer)(char *buffer, size_t size, size_t nitems, void *outstream);
typedef long ev_iosize;
typedef ev_iosize (*ev_mover)(ev_repo *, void *, ev_iosize);
typedef int (*ev_reader)(void *user, char *buffer, int size);
typedef ev_boolean (*ev_saver)(const char *buf, size_t count, void *data);
typedef struct { unsigned version; const char *branch; ev_saver save; void *payload; ev_row *rows; int n_rows; } ev_clone_options;
#define EV_CLONE_OPTIONS_VERSION 3
`;

// For each rule: the declaration, and its prototype, which begins with // if it is inactive.
const CASES = {
  'names that agree across a library': [
    ['void ev_usb_init(ev_usb **usb)', 'new: void ev_usb_init(out owned ev_usb **usb)'],
    ['void ev_usb_exit(ev_usb *usb)', 'close: void ev_usb_exit(ev_usb *)'],
    [
      'ev_port *ev_port_open_by_id(ev_usb *usb, int id)',
      'owned ev_port *ev_port_open_by_id(parent ev_usb *usb, int id)',
    ],
    ['void ev_port_close(ev_port *port)', 'close: void ev_port_close(ev_port *)'],
    [
      'ev_port *ev_port_open(const char *, int)',
      'new: owned ev_port *ev_port_open(const char *name, int option)',
    ],
    [
      'ev_port *ev_port_open_memory(const char *, int)',
      '// owned ev_port *ev_port_open_memory(const char data[???], int n)',
    ],
    ['ev_port *ev_port_parse(const char *text)', 'owned ev_port *ev_port_parse(const char *text)'],
    [
      'ev_port *ev_port_load(ev_usb *usb, const char *name)',
      '// ??? nullable ev_port *ev_port_load(parent ev_usb *usb, const char *name)',
    ],
    [
      'ev_port *ev_port_fopen_offline(FILE *file)',
      '// owned ev_port *ev_port_fopen_offline(??? FILE *file)',
    ],
    [
      '/** @return The names. The end of the array is indicated by a NULL pointer. */\nconst char **ev_methods(void)',
      'const char **ev_methods(void)',
    ],
    ['ev_clock *ev_default_clock(void)', 'static nullable ev_clock *ev_default_clock(void)'],
    [
      'ev_theme *ev_theme_get_default(void)',
      '// ??? nullable ev_theme *ev_theme_get_default(void)',
    ],
    ['void ev_theme_set_default(ev_theme *theme)', 'void ev_theme_set_default(ev_theme *theme)'],
    ['int ev_probe(char *errbuf)', 'int ev_probe(char errbuf[EV_ERRBUF_SIZE])'],
    ['int ev_probe_other(char *errors)', '// int ev_probe_other(char errors[???])'],
    [
      'const char *ev_port_note(ev_port *port, int *lenp)',
      'nullable const char *ev_port_note(ev_port *port, out int *lenp = length(return))',
    ],
    [
      'int ev_capture(const char *device, int snaplen)',
      'int ev_capture(unchecked const char *device, int snaplen)',
    ],
    [
      'int ev_port_delete(ev_port *port, int index)',
      'int ev_port_delete(ev_port *port, int index)',
    ],
    [
      'int ev_feed(const void *data, size_t len, int freep)',
      '// int ev_feed(??? const void *data, size_t len, int freep)',
    ],
    ['ev_port *ev_port_from(FILE *file)', '// ??? nullable ev_port *ev_port_from(??? FILE *file)'],
    [
      'void ev_watch_set_data(ev_watch *watch, void *data)',
      'void ev_watch_set_data(ev_watch *watch, kept nullable userData data)',
    ],
    [
      'void *ev_watch_get_data(ev_watch *watch)',
      'nullable userData ev_watch_get_data(ev_watch *watch)',
    ],
    ['void ev_walk_init(ev_walk *walk)', 'new: void ev_walk_init(out owned ev_walk *walk)'],
  ],
  'a comment or a shape that contradicts such a name': [
    [
      '/** Returns the cached port of that name. */\nev_port *ev_port_load_named(const char *name)',
      '// ??? nullable ev_port *ev_port_load_named(const char *name)',
    ],
    [
      '/** Deletes the whole port. */\nvoid ev_port_delete_at(ev_port *port, int index)',
      '// void ev_port_delete_at(??? ev_port *port, int index)',
    ],
    [
      '/** errbuf must hold 2 * EV_ERRBUF_SIZE bytes. */\nint ev_probe_long(char *errbuf)',
      '// int ev_probe_long(char errbuf[???])',
    ],
    [
      '/** It is valid until ev_reload(). */\nev_font *ev_font_default(void)',
      '// ??? nullable ev_font *ev_font_default(void)',
    ],
    [
      'void ev_image_set_data(ev_image *image, void *data)',
      '// void ev_image_set_data(ev_image *image, ??? void *data)',
    ],
    ['ev_shell *ev_shell_init(int flags)', 'new: owned ev_shell *ev_shell_init(int flags)'],
    ['void ev_shell_end(ev_shell *shell)', 'close: void ev_shell_end(ev_shell *)'],
    [
      'int ev_shell_parse(ev_shell *, int, const char **)',
      '// int ev_shell_parse(ev_shell *, int, ??? const char **)',
    ],
    [
      'void ev_shell_setgroups(ev_shell *shell, int n, const unsigned *groups)',
      'void ev_shell_setgroups(ev_shell *shell, int n = length(groups), kept const unsigned int *groups)',
    ],
    [
      'void ev_lexicon_wend(ev_lexicon *lexicon)',
      '// void ev_lexicon_wend(??? ev_lexicon *lexicon)',
    ],
    ['ev_pump *ev_pump_new(void)', 'new: owned ev_pump *ev_pump_new(void)'],
    ['void ev_pump_destroy(ev_pump *pump)', 'close: void ev_pump_destroy(ev_pump *)'],
    ['void ev_retain(ev_pump *pump)', '// void ev_retain(??? ev_pump *pump)'],
    ['void ev_unref(ev_pump *pump)', '// void ev_unref(??? ev_pump *pump)'],
    ['void ev_roster_free(ev_roster *, size_t)', '// void ev_roster_free(??? ev_roster *, size_t)'],
    ['int ev_roster_fill(ev_roster *, size_t)', '// int ev_roster_fill(??? ev_roster *, size_t)'],
  ],
  'a destructor': [
    [
      'ev_repo *ev_repo_open(const char *path)',
      'new: owned ev_repo *ev_repo_open(const char *path)',
    ],
    ['void ev_repo_free(ev_repo *repo)', 'close: void ev_repo_free(ev_repo *)'],
    ['void ev_dict_drop(ev_dict *dict)', 'close: void ev_dict_drop(ev_dict *)'],
    [
      'const char *ev_repo_reference(ev_repo *r)',
      'nullable const char *ev_repo_reference(ev_repo *r)',
    ],
    ['void ev_tag_unref(ev_tag *tag)', 'close: void ev_tag_unref(ev_tag *)'],
    ['void ev_tag_ref(ev_tag *tag)', '// void ev_tag_ref(??? ev_tag *tag)'],
    [
      'ev_tag *ev_repo_get_tag(ev_repo *r)',
      '// ??? nullable ev_tag *ev_repo_get_tag(parent ev_repo *r)',
    ],
    ['void ev_ref_free(ev_ref *ref)', 'close: void ev_ref_free(ev_ref *)'],
    [
      'ev_ref *ev_branch_create(const char *name)',
      'owned ev_ref *ev_branch_create(const char *name)',
    ],
    ['int ev_branch_delete(ev_ref *branch)', '// int ev_branch_delete(??? ev_ref *branch)'],
    ['ev_row *ev_row_create(void)', '// ??? nullable ev_row *ev_row_create(void)'],
    ['int ev_row_delete(ev_row *row)', '// int ev_row_delete(??? ev_row *row)'],
    ['ev_machine *ev_machine_open(void)', '// ??? nullable ev_machine *ev_machine_open(void)'],
    ['int ev_machine_destroy(ev_machine *m)', '// int ev_machine_destroy(??? ev_machine *m)'],
    ['int ev_machine_close(ev_machine *m)', '// int ev_machine_close(??? ev_machine *m)'],
    ['ev_frame *ev_frame_alloc(void)', 'new: owned ev_frame *ev_frame_alloc(void)'],
    ['void ev_frame_unref(ev_frame *frame)', '// void ev_frame_unref(??? ev_frame *frame)'],
    ['void ev_frame_free(ev_frame **frame)', 'close: void ev_frame_free(ev_frame **)'],
    ['ev_chunk *ev_chunk_alloc(void)', 'new: owned ev_chunk *ev_chunk_alloc(void)'],
    [
      'ev_chunk *ev_chunk_ref(ev_chunk *c)',
      '// ??? nullable ev_chunk *ev_chunk_ref(parent ev_chunk *c)',
    ],
    ['void ev_chunk_unref(ev_chunk **c)', 'close: void ev_chunk_unref(ev_chunk **)'],
    [
      '/** The result must be freed with ev_dict_drop(). */\nev_dict *ev_words(void)',
      'owned ev_dict *ev_words(void)',
    ],
  ],
  'who owns a result': [
    [
      '/**\n * The reference must be freed by the user.\n * @return 0 on success, or an error code\n */\nint ev_repo_head(ev_ref **out, ev_repo *repo)',
      'status ev_repo_head(out owned onsuccess ev_ref **out, parent ev_repo *repo)',
    ],
    ['void ev_leaf_ref(ev_leaf *leaf)', 'ref: void ev_leaf_ref(ev_leaf *)'],
    ['void ev_leaf_unref(ev_leaf *leaf)', 'close: void ev_leaf_unref(ev_leaf *)'],
    [
      'ev_leaf *ev_leaf_new(ev_leaf *parent)',
      '// ??? nullable ev_leaf *ev_leaf_new(ev_leaf *parent)',
    ],
    [
      'void ev_leaf_add(ev_leaf *parent, ev_leaf *child, ev_leaf *node)',
      '// void ev_leaf_add(ev_leaf *parent, ??? ev_leaf *child, ??? ev_leaf *node)',
    ],
    ['ev_datum ev_fetch(ev_datum key)', '// ??? ev_datum ev_fetch(ev_datum key)'],
    [
      'int ev_repo_tip(ev_ref **out, ev_repo *repo)',
      '// int ev_repo_tip(??? out nullable ev_ref **out, parent ev_repo *repo)',
    ],
    [
      '/** @return a reference that is owned by the repository */\nev_ref *ev_repo_main(ev_repo *repo)',
      'borrowed nullable ev_ref *ev_repo_main(ev_repo *repo)',
    ],
    [
      '/** The result must be freed with ev_repo_free(). */\nev_ref *ev_ref_new_odd(void)',
      '// ??? nullable ev_ref *ev_ref_new_odd(void)',
    ],
    [
      '/**\n * ev_any:\n * Returns: (transfer full): any one\n */\nev_ref *ev_any(void)',
      'owned ev_ref *ev_any(void)',
    ],
    ['void ev_repo_clear(ev_repo *repo)', 'void ev_repo_clear(invalidates ev_repo *repo)'],
    ['void ev_text_free(char *text)', '// void ev_text_free(??? char *text)'],
    [
      '/** The result must be freed with ev_text_free(). */\nchar *ev_greet(void)',
      'nullable owned textForTextFree ev_greet(void)',
    ],
    [
      '/** The caller must free the result. */\nchar *ev_shout(void)',
      '// ??? nullable char *ev_shout(void)',
    ],
    [
      '/** The caller must free the result. */\nconst char *ev_hum(void)',
      '// ??? nullable const char *ev_hum(void)',
    ],
    [
      'int ev_dict_set(ev_dict **dict, const char *key)',
      '// int ev_dict_set(??? inout nullable ev_dict **dict, const char *key)',
    ],
  ],
  'what becomes of an argument': [
    [
      '/** @param ref This function takes ownership of it. */\nvoid ev_frame_hold(ev_frame *frame, ev_ref *ref)',
      'void ev_frame_hold(invalidates ev_frame *frame, consumed always ev_ref *ref)',
    ],
    [
      '/** Ends the work. The frame is freed. */\nint ev_frame_wind_up(ev_frame *frame)',
      '// int ev_frame_wind_up(??? ev_frame *frame)',
    ],
    [
      'int ev_frame_stat(ev_frame *f, ev_request *r, ev_done done)',
      '// int ev_frame_stat(ev_frame *f, ??? ev_request *r, kept ev_done done)',
    ],
    [
      'void ev_frame_remove_watcher(ev_frame *f, ev_done done)',
      'void ev_frame_remove_watcher(invalidates ev_frame *f, released ev_done done)',
    ],
    ['int ev_frame_submit(ev_frame *f)', '// int ev_frame_submit(??? ev_frame *f)'],
    [
      'void ev_frame_set_info(ev_frame *f, ev_ref *r)',
      '// void ev_frame_set_info(invalidates ev_frame *f, ??? ev_ref *r)',
    ],
    [
      'void ev_atom_grow_new(ev_atom *a, ev_atom *b)',
      '// void ev_atom_grow_new(ev_atom *a, ??? ev_atom *b)',
    ],
    [
      'const ev_snap *ev_create_snap(ev_frame *f)',
      '// ??? nullable ev_snap *ev_create_snap(parent ev_frame *f)',
    ],
    [
      'void ev_release_snap(ev_frame *f, const ev_snap *s)',
      '// void ev_release_snap(invalidates ev_frame *f, ??? const ev_snap *s)',
    ],
    ['void ev_frame_discard(ev_frame *frame)', '// void ev_frame_discard(??? ev_frame *frame)'],
    [
      '/** @param data Allocated by ev_malloc(). */\nint ev_frame_fill(ev_frame *frame, uint8_t *data, int size)',
      '// int ev_frame_fill(ev_frame *frame, ??? uint8_t *data, int size)',
    ],
    [
      'int ev_frame_from_data(ev_frame *frame, uint8_t *data, int size)',
      '// int ev_frame_from_data(ev_frame *frame, ??? uint8_t *data, int size)',
    ],
    [
      '/** @param label It must remain valid while the frame is open. */\nvoid ev_frame_mark(ev_frame *frame, const char *label)',
      'void ev_frame_mark(invalidates ev_frame *frame, kept const char *label)',
    ],
    [
      'void ev_frame_set_opaque(ev_frame *f, void *p, unsigned nbits)',
      '// void ev_frame_set_opaque(ev_frame *f, ??? void *p, unsigned int nbits)',
    ],
    [
      '/** @param name may be NULL */\nvoid ev_greet_by(const char *name)',
      'void ev_greet_by(nullable const char *name)',
    ],
  ],
  'the size of a buffer': [
    [
      'int ev_sign(uint8_t *sm, size_t *smlen_p, const uint8_t *m, size_t mlen)',
      '// int ev_sign(uint8_t sm[???], inout size_t *smlen_p = length(sm), const uint8_t *m, size_t mlen = length(m))',
    ],
    [
      '/** @param[in,out] dest_len the room */\nint ev_squeeze(uint8_t *dest, size_t *dest_len)',
      'int ev_squeeze(uint8_t *dest, inout size_t *dest_len = length(dest))',
    ],
    [
      'int ev_hex(char *out, size_t inlen, const uint8_t *in)',
      '// int ev_hex(char out[???], size_t inlen = length(in), const uint8_t *in)',
    ],
    [
      'int ev_pad(uint8_t *data, int len, int new_len)',
      '// int ev_pad(uint8_t data[???], int len, int new_len)',
    ],
    ['int ev_listen(const char *, int)', '// int ev_listen(const char data[???], int n)'],
    ['int ev_locate(const char *, ev_open_flags)', 'int ev_locate(const char *, ev_open_flags)'],
    ['int ev_codec_get_size(int channels)', 'int ev_codec_get_size(int channels)'],
    [
      'int ev_codec_init(ev_codec *c, int channels)',
      '// int ev_codec_init(??? ev_codec *c, int channels)',
    ],
    [
      'const char *ev_last_key(size_t *len)',
      'nullable const void *ev_last_key(out size_t *len = length(return))',
    ],
    [
      'int ev_play(const short *pcm, int frames)',
      '// int ev_play(const short pcm[???], int frames)',
    ],
    [
      '/** @param size the size of the key in bits */\nint ev_key(const uint8_t *key, int size)',
      '// int ev_key(const uint8_t key[???], int size)',
    ],
    [
      'int ev_png(int h, const void *data, int stride_in_bytes)',
      '// int ev_png(int h, const void data[???], int stride_in_bytes)',
    ],
    ['int ev_hdr(int w, const float *data)', '// int ev_hdr(int w, const float data[???])'],
    [
      'double ev_norm(int n, const double *x, int incx)',
      '// double ev_norm(int n, const double x[???], int incx)',
    ],
    [
      'int ev_show(const char *pixels, int w, int h)',
      '// int ev_show(const char pixels[???], int w, int h)',
    ],
    [
      'int ev_scan(const char *start, const char *end)',
      '// int ev_scan(??? const char *start, ??? const char *end)',
    ],
    [
      'int ev_bind(const struct sockaddr *to, socklen_t len)',
      'int ev_bind(const void *to, socklen_t len = length(to))',
    ],
  ],
  'one value or many': [
    [
      'int ev_collate(const EvChar *s, int32_t length)',
      'int ev_collate(const EvChar *s, int32_t length = length(s))',
    ],
    ['int ev_width(const EvChar *s)', 'int ev_width(const EvChar *s)'],
    [
      'int ev_run(int argc, const char **argv, const size_t *argvlen)',
      '// int ev_run(int argc = length(argv), const char **argv, ??? const size_t *argvlen)',
    ],
    [
      'void ev_frame_set_bits(ev_frame *f, const ev_bits *b)',
      'void ev_frame_set_bits(invalidates ev_frame *f, kept latest const ev_bits *b)',
    ],
    ['int ev_peek(const int *p)', '// int ev_peek(??? const int *p)'],
    ['void ev_get_view(float *m)', '// void ev_get_view(??? float *m)'],
    [
      '/** @param[out] gain where it goes */\nvoid ev_gain(float *gain)',
      'void ev_gain(out float *gain)',
    ],
    ['int ev_from_xpm(const char **data)', '// int ev_from_xpm(??? nullable const char **data)'],
    [
      '/**\n * ev_from_rows:\n * @data: (array zero-terminated=1): rows\n */\nint ev_from_rows(const char **data)',
      'int ev_from_rows(const char **data)',
    ],
    [
      'const int *ev_primes(size_t *count)',
      'nullable const int *ev_primes(out size_t *count = length(return))',
    ],
    ['int ev_put(const ev_slice *key)', 'int ev_put(const ev_slice *key)'],
    ['int ev_get(ev_slice *value)', '// int ev_get(??? ev_slice *value)'],
  ],
  'a failure': [
    ['const char *ev_strerror(int code)', 'nullable const char *ev_strerror(int code)'],
    [
      '/** @return the number of rows, or a negative error code */\nint ev_tally(void)',
      'count ev_tally(void)',
    ],
    [
      '/** @return 0 on success, 1 if it is empty, or an error code */\nint ev_try(void)',
      'int ev_try(void)',
    ],
    [
      '/** @return 0, or -1 on failure, and errno is set */\nint ev_sync(void)',
      'errno int ev_sync(void)',
    ],
    ['void ev_error_free(ev_error *error)', 'close: void ev_error_free(ev_error *)'],
    ['void ev_load(ev_error **error)', 'void ev_load(out failure *error)'],
    ['void ev_fold(EvErrorCode *status)', 'void ev_fold(out EvErrorCode_status *status)'],
  ],
  'a class': [
    ['EV_HANDLE ev_attach_port(int port)', '// ??? nullable EV_HANDLE ev_attach_port(int port)'],
    ['int ev_poll(EV_HANDLE port)', 'int ev_poll(EV_HANDLE port)'],
    ['ev_pointer ev_base(void)', '// ??? ev_pointer ev_base(void)'],
    ['void ev_touch(ev_pointer p)', '// void ev_touch(void p[???])'],
    ['void ev_lexer_init(ev_lexer *lexer)', 'new: void ev_lexer_init(out owned ev_lexer *lexer)'],
    ['void ev_lexer_destroy(ev_lexer *lexer)', 'close: void ev_lexer_destroy(ev_lexer *)'],
    [
      'ev_cursor ev_frame_cursor(ev_frame *frame)',
      'borrowed ev_cursor ev_frame_cursor(ev_frame *frame)',
    ],
    ['ev_cursor ev_cursor_up(ev_cursor c)', 'borrowed ev_cursor ev_cursor_up(sibling ev_cursor c)'],
    ['void ev_z_init(ev_number *n)', 'new: void ev_z_init(out owned ev_number *n)'],
    ['void ev_z_clear(ev_number *n)', 'close: void ev_z_clear(ev_number *)'],
    [
      'int ev_mutex_init(pthread_mutex_t *m)',
      'new: ignored int ev_mutex_init(out owned pthread_mutex_t *m)',
    ],
    ['int ev_orphan_age(ev_orphan *o)', 'int ev_orphan_age(ev_orphan *o)'],
    ['int ev_dump(FILE *to)', 'int ev_dump(FILE *to)'],
    [
      'int ev_clone(const ev_clone_options *options)',
      'int ev_clone(const ev_clone_options *options)',
    ],
    [
      'void ev_printf(const char *format, ...)',
      'void ev_printf(const char *format = "%s", ... const char *formatted)',
    ],
  ],
  'what a manual could contradict': [
    [
      '/** It does not take a new reference. */\nev_ref *ev_current(void)',
      '// ??? nullable ev_ref *ev_current(void)',
    ],
    ['void ev_set_clock(ev_done clock)', 'void ev_set_clock(kept ev_done clock)'],
    ['void ev_set_hook(ev_done hook)', 'void ev_set_hook(kept nullable ev_done hook)'],
    ['ev_repo *ev_repo_open_stream(FILE *f)', '// owned ev_repo *ev_repo_open_stream(??? FILE *f)'],
    [
      'ev_pack *ev_pack_open(const char *path)',
      '// ??? nullable ev_pack *ev_pack_open(const char *path)',
    ],
    ['int ev_pack_close(ev_pack *p)', '// int ev_pack_close(??? ev_pack *p)'],
    ['void ev_pack_discard(ev_pack *p)', '// void ev_pack_discard(??? ev_pack *p)'],
    ['void ev_twig_unref(ev_twig *t)', 'close: void ev_twig_unref(ev_twig *)'],
    ['void ev_twig_ref(ev_twig *t)', '// void ev_twig_ref(??? ev_twig *t)'],
    [
      'ev_twig *ev_twig_get_parent(ev_twig *t)',
      '// ??? nullable ev_twig *ev_twig_get_parent(parent ev_twig *t)',
    ],
    [
      'ev_twig *ev_twig_get_child(ev_twig *t)',
      '// ??? nullable ev_twig *ev_twig_get_child(parent ev_twig *t)',
    ],
    [
      'const ev_entry *ev_rope_get_entry(ev_rope *r)',
      'borrowed nullable ev_entry *ev_rope_get_entry(ev_rope *r)',
    ],
    ['void ev_rope_free(ev_rope *r)', 'close: void ev_rope_free(ev_rope *)'],
    ['void ev_rope_fix(ev_rope *r)', 'void ev_rope_fix(invalidates ev_rope *r)'],
    ['void ev_rope_lock(ev_rope *r)', 'void ev_rope_lock(ev_rope *r)'],
    [
      'int ev_rope_drain(ev_rope *from, ev_rope *to)',
      'int ev_rope_drain(invalidates ev_rope *from, invalidates ev_rope *to)',
    ],
    [
      '/** After this call, r is no longer valid. */\nint ev_rope_next(ev_rope *r)',
      '// int ev_rope_next(??? ev_rope *r)',
    ],
    [
      'int ev_frame_set_meter(ev_frame *f, ev_meter *meter)',
      '// int ev_frame_set_meter(invalidates ev_frame *f, ??? ev_meter *meter)',
    ],
    [
      'int ev_frame_get_rgb(ev_frame *f, int *rgb)',
      '// int ev_frame_get_rgb(ev_frame *f, ??? int *rgb)',
    ],
    [
      'int ev_frame_sync(ev_frame *f, ev_job *job, ev_job_done done)',
      '// int ev_frame_sync(ev_frame *f, ??? ev_job *job, kept ev_job_done done)',
    ],
    [
      'int ev_frame_add_reference(ev_frame *f, const void *data, size_t size, ev_spent cleanup, void *arg)',
      '// int ev_frame_add_reference(ev_frame *f, ??? const void *data, size_t size, kept ev_spent cleanup, void *arg = context)',
    ],
    [
      'void ev_frame_watch(ev_frame *f, ev_done first, ev_done second)',
      'void ev_frame_watch(invalidates ev_frame *f, kept ev_done first, kept ev_done second)',
    ],
    [
      'int ev_gate_init(ev_gate *g, unsigned parties)',
      'new: status ev_gate_init(out owned ev_gate *g, unsigned int parties)',
    ],
    ['void ev_gate_destroy(ev_gate *g)', 'close: void ev_gate_destroy(ev_gate *)'],
    ['void ev_free_numbers(int *)', '// void ev_free_numbers(??? int *)'],
  ],
  'names that agree': [
    [
      'void ev_define_function(ev_done once, ev_done step)',
      'void ev_define_function(kept nullable ev_done once, kept nullable ev_done step)',
    ],
    ['const char *ev_title(int n)', 'nullable const char *ev_title(int n)'],
    [
      '/** In UTF-16. */\nconst void *ev_title16(int n)',
      'nullable const char16_t *ev_title16(int n)',
    ],
    ['int ev_valid(const char *text)', 'int ev_valid(const char *text)'],
    ['/** In UTF-16. */\nint ev_valid16(const void *text)', 'int ev_valid16(const char16_t *text)'],
    ['int ev_sum(int seed, const char *name)', 'int ev_sum(int seed, const char *name)'],
    ['int ev_sum16(int seed, const void *name)', '// int ev_sum16(int seed, const void name[???])'],
    ['ev_iterator *ev_create_iterator(void)', 'new: owned ev_iterator *ev_create_iterator(void)'],
    ['void ev_iter_destroy(ev_iterator *)', 'close: void ev_iter_destroy(ev_iterator *)'],
    [
      'ev_frame *ev_frame_open_unit(int, int *)',
      'owned ev_frame *ev_frame_open_unit(int, out int *)',
    ],
    [
      'int ev_frame_delete(ev_frame *f, const char *key, char **errptr)',
      '// int ev_frame_delete(invalidates ev_frame *f, const char *key, ??? out nullable char **errptr)',
    ],
    ['int ev_frame_get_on_exit(ev_frame *f)', 'int ev_frame_get_on_exit(ev_frame *f)'],
    ['void ev_fault_init(ev_fault *f)', 'new: void ev_fault_init(out owned ev_fault *f)'],
    ['void ev_fault_fini(ev_fault *f)', 'close: void ev_fault_fini(ev_fault *)'],
    ['ev_fault *ev_last_fault(void)', '// ??? nullable ev_fault *ev_last_fault(void)'],
  ],
};

const TYPE_LINES = {
  'a string that has a length beside it': "content_len: 'size_t = length(content)'",
  'no context where an unnamed size follows':
    "ev_mover: callback('ev_iosize (ev_repo *, ignored void *, ev_iosize)'",
  'a buffer of size * nitems, and not the user data after it':
    "ev_writer: callback('size_t (void buffer[size * nitems], size_t size, size_t nitems, void *outstream = context)'",
  'the count that a reader returns':
    "ev_reader: callback('int (void *user = context, void *buffer, int size = length(buffer)) = length(buffer)'",
  'false as the failure of a boolean': "void *data = context)', { onError: 0 })",
  'a pointer and its length under any names': "dsize: 'int = length(dptr)'",
  'no length that is only named alike': "num_filenames: 'unsigned int'",
  'wide text': "EvChar: 'char16_t'",
  flags: "ev_flags: flags('unsigned int', { a: 1, b: 2 })",
  'bit-fields': "ev_bits: struct({ ready: 'unsigned int : 1', level: 'unsigned int : 3' })",
  'the defaults of options':
    "init: 'void ev_clone_options_init(ev_clone_options *, unsigned int = 3)'",
  'a callback among options': "save: 'optional nullable ev_saver'",
  'no count of what is hidden': "n_rows: 'ignored uint32_t[1]'",
  'warnings that are no failure': 'ok: { max: 0 }',
  'an error object': "message: '->message', code: '->code'",
  'a way to get a FILE': "new: 'owned FILE *fopen(",
  'that a class cannot be had':
    'Nothing here gives one yet, so its methods cannot be called.\n * @see `ev_orphan`',
};

describe('haft gen and its evidence', () => {
  const cases = Object.values(CASES).flat();
  const nameOf = (prototype) => /(ev_\w+)\(/.exec(prototype)[1];
  let cwd, text, declarations;

  before(async () => {
    const init = 'void ev_clone_options_init(ev_clone_options *options, unsigned version);';
    cwd = folderWith({ 'ev.h': `${TYPES}${cases.map(([c]) => `\n${c};\n`).join('')}\n${init}\n` });
    const names = [...cases.map(([, prototype]) => nameOf(prototype)), nameOf(init)];
    // Linked to the C library, as any real one is, so that it has `fopen`.
    const library = exporting(names, ['-Wl,--no-as-needed']);
    await haft(['gen', 'ev.h', '-l', library, '-o', 'ev.ts'], { cwd });
    text = fs.readFileSync(`${cwd}/ev.ts`, 'utf8');
    declarations = declarationsIn(text);
  });

  for (const [topic, rows] of Object.entries(CASES)) {
    describe(topic, () => {
      for (const [c, expected] of rows) {
        it(c.replace(/\s+/g, ' '), () => {
          const { active, key, prototype } = declarations.get(nameOf(expected));
          const role = /^(?:new|close|ref)$/.test(key) ? `${key}: ` : '';
          assert.equal((active ? role : '// ') + prototype, expected);
        });
      }
    });
  }

  for (const [what, line] of Object.entries(TYPE_LINES)) {
    it(`writes ${what}`, () => {
      const squeeze = (each) => each.replace(/\s+/g, ' ').replaceAll(', }', ' }');
      assert.ok(squeeze(text).includes(squeeze(line)), line);
    });
  }

  it('offers `invalidates` where a function may free only a part', () => {
    assert.match(text.replace(/\n *\/\/ +/g, ' '), /Does it free \w+\? [^.]* invalidates \(/);
  });

  it('writes a module that compiles, loads and passes check', async () => {
    await compileStrictly(cwd, ['ev.ts']);
    const { stderr } = await haft(['check', 'ev.ts', '--header', 'ev.h'], { cwd });
    assert.match(stderr, /^Checked \d+ symbols: 0 mismatches, 0 warnings/);
  });
});
