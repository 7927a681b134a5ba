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
export const CONSTRUCTS = new Vocabulary('new create open alloc allocate init');
/** Makes an object like the one it is given. */
export const COPIES = new Vocabulary('copy dup duplicate clone');
/** Makes an object in any way. */
export const CREATES = new Vocabulary(CONSTRUCTS, COPIES, 'prepare compile');
/** Makes an object that is certainly not the one it is given. */
export const MAKES_ANOTHER = new Vocabulary(COPIES, 'new create');
/** Says that what is made is a part of something else. */
export const BELONGS = new Vocabulary('get find lookup list add append insert push set');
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
/** Names no destructor, but may free an argument all the same. */
export const UNDOES = new Vocabulary(FREES, 'finalize unmap');
/** May be all the destructor that a class has, as `PQclear` is. */
export const MAY_END = new Vocabulary('end clear commit abort fini');
/** A word that frees, run into another: `pclose`, `strfreev`, `freeaddrinfo`. */
export const FUSED_FREE = /.(?:freev?|close)$|^free(?!z|r$|type)./;
/** Takes an argument over, and with it the caller's reference. The zero is OpenSSL's mark. */
export const TAKES_OVER = /^(?:take|steal|adopt|(?:set|add|push)0)$/;
/** Fills a struct that the caller allocated. */
export const INITIALIZES = new Vocabulary('init initialize initialise');
/** May go on using an argument after it returns. */
export const RETAINS = new Vocabulary(
  'set ref reference use attach register open static mem memory',
);
/** The same, as one word: `setvbuf`. */
export const SETS_BUFFER = /^set.*buf/;
/** Reports on its arguments, or fills one, and keeps none. */
export const INSPECTS = new Vocabulary(
  'get is has cmp compare equal equals find search next extents status query info stat',
  'metadata count parse scan load read dump print',
);
/** Calls its callback before it returns, and not again. */
export const ITERATES = new Vocabulary(
  'exec each foreach iterate walk visit traverse sort qsort bsearch search print',
);
/** Names a callback that only frees user data. */
export const NOTIFIES = new Vocabulary(FREES, 'destructor release del cleanup dtor');
/** Names the caller's own pointer, which C only hands back. */
export const CONTEXTS = new Vocabulary(
  'user userdata auxdata client callback closure context ctx cookie opaque',
);
/** Names the object through which a function reports failure. */
export const ERRORS = new Vocabulary('error err');
/** Names a result that is text. */
export const TEXTS = new Vocabulary('text string str name');
/** Names a function that gives the size of another's result. */
export const SIZES = new Vocabulary('bytes size length len');
/** Tells one variant of a function from another, and no more. */
export const VARIANT = /^(?:v\d+|ex|\d+|[a-z])$/;
