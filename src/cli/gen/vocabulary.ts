// What the words of C names conventionally mean.

/** A set of words. Digits after a word do not count: `open16` is `open`. */
export class Vocabulary {
  readonly words: readonly string[];

  constructor(...lists: (string | Vocabulary)[]) {
    this.words = lists.flatMap((list) => (typeof list === 'string' ? list.split(' ') : list.words));
  }

  /** The word's place in the list, or -1. */
  rank(word: string): number {
    return this.words.indexOf(word.replace(/(?<=\D)\d+$/, ''));
  }

  has(word: string | undefined): boolean {
    return word !== undefined && this.rank(word) >= 0;
  }

  occursIn(words: readonly string[]): boolean {
    return words.some((word) => this.has(word));
  }
}

/** Makes an object, and may name a constructor. The best come first. */
export const CONSTRUCTS = new Vocabulary('new create open alloc allocate init initialize');
/** Makes an object like the one it is given. */
export const COPIES = new Vocabulary('copy dup duplicate clone');
/** Makes an object in any way. */
export const CREATES = new Vocabulary(CONSTRUCTS, COPIES, 'prepare compile');
/** Makes an object from a text or a file. */
export const LOADS = new Vocabulary('load loads parse');
/** Makes an object that is certainly not the one it is given. */
export const MAKES_ANOTHER = new Vocabulary(COPIES, 'new create');
/** Says that what is made is a part of something else. */
export const BELONGS = new Vocabulary('get find lookup list add append insert push set');
/** Gives an object that was there already. */
export const LENDS = new Vocabulary(
  'get find lookup peek default current global first last next prev previous parent root',
);
/** Ends an object without saving it, which shows that its `close` saves. */
export const DISCARDS = new Vocabulary('discard abandon');
/** Names a handle that owns another, or is owned by one, as in a tree. */
export const KIN = new Vocabulary('parent owner child');
/** Takes a reference. */
export const REFERENCES = new Vocabulary('ref reference retain incref addref upref');
/** Drops a reference. */
export const UNREFERENCES = new Vocabulary('unref decref');
/** Frees something, whatever else the name says. The best destructors come first. */
export const FREES = new Vocabulary(UNREFERENCES, 'free destroy delete dispose');
/** Undoes a constructor, if the name is otherwise that constructor's. */
export const UNMAKES = new Vocabulary('deinit cleanup done');
/** Frees something only when the name says nothing else: not `close_path`. */
export const ENDS = new Vocabulary('close finalize finish release', UNMAKES);
/** Any word that names a destructor. */
export const DESTROYS = new Vocabulary(FREES, ENDS);
/** Frees what a struct holds, and leaves the struct to the caller who allocated it. */
export const EMPTIES = new Vocabulary('dispose deinit uninit fini cleanup clear done');
/** Names no destructor, but may free an argument all the same. */
export const UNDOES = new Vocabulary(FREES, 'finalize unmap dealloc deallocate unreference');
/** As the last word of a name, may mean that the object is gone afterwards. */
export const MAY_END = new Vocabulary(
  ENDS,
  'discard abort commit rollback fini uninit term terminate exit quit shutdown unload',
  'kill cancel disconnect join del drop deref',
);
/** The same, for a class that has no other destructor, as `PQclear` is. */
export const MAY_BE_DESTRUCTOR = new Vocabulary('end clear stop detach unregister remove');
/** A word that frees, run into another: `pclose`, `strfreev`, `freeaddrinfo`, `delwin`. */
export const FUSED_FREE =
  /.(?:free[pv]?|close|destroy)$|^(?:free(?!z|r$|type|list)|destroy|del(?!ta|ay|im|iv|eg|ete))./;
/** Takes an argument over, and with it the caller's reference. The zero is OpenSSL's mark. */
export const TAKES_OVER = /^(?:take|steal|adopt|assign|give|own|owned|(?:set|add|push)0)$/;
/** Fills a struct that the caller allocated. */
export const INITIALIZES = new Vocabulary('init initialize initialise');
/** Puts an argument into a collection. */
export const COLLECTS = new Vocabulary(
  'add append prepend insert push put attach replace link enqueue queue submit register emit',
  'merge concat cat join splice move chain',
);
/** May go on using an argument after it returns. */
export const RETAINS = new Vocabulary(
  'set setn ref reference use attach register open static mem memory wrap bind borrow nocopy async',
  'submit start restart again begin setup',
);
/** The same, as one word: `setvbuf`, `setgroups`. */
export const FUSED_SET = /^set(?:.*buf|(?!ting)..+s$)/;
/** Reports on its arguments, or fills one, and keeps none. */
export const INSPECTS = new Vocabulary(
  'get is has cmp compare equal equals find search next extents status query info stat',
  'metadata count parse scan load read dump print contains',
);
/** May free or move what was borrowed from its object. */
export const MUTATES = new Vocabulary(
  COLLECTS,
  FREES,
  'clear reset remove del erase pop truncate resize set next step read load reload parse',
  'update rewind close sort merge prune flush fetch drain expand compact shrink grow unlink',
  'consolidate normalize write pullup',
);
/** Takes or gives back a lock. */
export const LOCKS = new Vocabulary('lock unlock enter leave');
/** Calls its callback before it returns, and not again. */
export const ITERATES = new Vocabulary(
  'exec each foreach iterate walk visit traverse sort qsort bsearch search print',
);
/** Names a callback that C can do without. */
export const OBSERVERS = new Vocabulary(
  'log logger hook handler callback cb notifier notifiers trace progress',
);
/** Names a callback that only frees user data. */
export const NOTIFIES = new Vocabulary(FREES, 'destructor release del cleanup dtor');
/** Names the caller's own pointer, which C only hands back. */
export const CONTEXTS = new Vocabulary(
  'user userdata userp userptr auxdata client callback closure context ctx cookie opaque payload',
  'baton priv private',
);
/** Names bytes that may have a NUL in them, or none, even if their type is `char`. */
export const BINARY = new Vocabulary(
  'data buf buff buffer bytes blob pixels bits bitmap raw mem memory iv nonce digest',
);
/** Names memory, which may hold anything. */
export const CONTENTS = new Vocabulary(BINARY, 'content contents ptr hash base');
/** Names a function whose `void *` means something else for each request. */
export const CONTROLS = new Vocabulary('ctl ctrl ioctl control command setopt getopt');
/** Names the object through which a function reports failure. */
export const ERRORS = new Vocabulary('error err');
/** Names a result that is text. */
export const TEXTS = new Vocabulary('text string str name');
/** Names a string that ends at a NUL, whatever stands beside it. */
export const LABELS = new Vocabulary(
  'name filename file path pathname dir url uri msg message errstr email title label description',
  'version host hostname mode encoding locale fname device ifname',
);
/** Names a function that gives the size of another's result. */
export const SIZES = new Vocabulary('bytes size length len');
/** Names one number. */
export const SCALARS = new Vocabulary(
  'width height depth x y z w h dx dy major minor micro patch version flags flag error err errno',
  'errcode',
  'code status type kind id index idx offset pos position line column col row time mode level',
  'red green blue alpha radius angle scale tolerance min max first last start end left right top',
  'bottom port fd rate format used written consumed found total current highwater timeout',
  'sec usec nsec priority',
);
/** Tells one variant of a function from another, and no more. */
export const VARIANT = /^(?:v\d+|ex|\d+|[a-z])$/;
