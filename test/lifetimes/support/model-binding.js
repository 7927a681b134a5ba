'use strict';
// The fixture as random programs use it: with a counted subclass, and every word of ownership.

const { bind, haft } = require('./kit');

const keepIn = (slot) => `void object_keep_in(object *, ${slot}, kept latest nullable object *)`;

const methods = {
  find: 'borrowed object *object_find(object *, int id)',
  findWith: 'borrowed object *object_find_with(parent object *, parent object *, int id)',
  partOfEither: 'borrowed object *object_part_of_either(parent object *, parent object *, int)',
  ownedSibling: 'owned object *object_child_of_ids(sibling object *, int first, int second)',
  borrowedSibling: 'borrowed object *object_part_of_id(sibling object *, int owner)',
  counted: 'owned counted *object_new(void)',
  countedChild: 'owned counted *object_child(parent object *)',
  findCounted: 'borrowed counted *object_find(object *, int id)',
  findAndRef: 'owned counted *object_find_and_ref(object *, int id)',
  lendPart: 'int object_lend_part(object *, object *other, int owner, lender, void * = context)',
  lastingView: 'lasting_memory object_view(object *)',
  keepByKey: keepIn('key int'),
  keepInFirst: keepIn('int = 1'),
  keepInSecond: keepIn('int = 2'),
  keepWithoutKey: keepIn('int'),
  keepUntilNotice: `int object_keep_until_notice(
    object *, kept object *, kept visitor, void * = context, void (*)(void *) = release)`,
  // The key tells these keeps from all others, which the fixture would not let go of.
  hold: 'void object_hold(object *, kept object *, key int = -1)',
  letGo: 'void object_let_go(object *, released object *, key int = -1)',
  unlink: 'checked object_unlink(owned object *, int code)',
  unlinkAsChild: 'checked object_unlink(owned sibling object *, int code)',
  replace: 'void object_replace(inout owned object **, bool moves)',
  childToken: 'owned token object_child_token(parent object *)',
  token: 'borrowed token object_token(object *)',
  showToken: 'int object_show_token(object *, token_taker)',
  keepToken: 'void object_keep_token(object *, kept token)',
  childBlock: 'owned block object_child_block(parent object *, size_t size = 64)',
  keepBlock: 'void object_keep_block(object *, kept block)',
  otherIdIn: 'int object_other_id_in(object *, const crate *)',
  keepIn: 'void object_keep_in_crate(object *, kept const crate *)',
  absorbIn: 'checked object_absorb_in(object *, consumed const crate *, int code)',
  offspring: 'void object_offspring(parent object *, out offspring *)',
  ask: 'int object_ask(object *, shower)',
  askToAbsorb: 'void object_ask_to_absorb(object *, surrenderer)',
  function: 'borrowed operation object_function(object *)',
};

const { lib, Thing, c } = bind({
  spec: { methods, fields: { head: 'ignored int[2]', assigned: 'mutable nullable object *' } },
  types: {
    counted: () => Counted,
    lasting_memory: haft.view({ length: 64, lasting: true }),
    token_t: haft.struct({ id: 'int', about: 'ignored void *' }),
    box: haft.struct({ content: 'object *' }),
    crate: haft.struct({ padding: 'int = 0', inner: 'const box *' }),
    offspring: haft.struct({ child: 'owned object *', part: 'borrowed object *', view: 'memory' }),
    shower: haft.callback('object *(void)', { onError: null }),
    surrenderer: haft.callback('owned object *(void)', { onError: null }),
    operation: haft.callable('int (void)'),
    token: () => Token,
    block: () => Block,
    token_taker: haft.callback('int (borrowed token)', { onError: -1 }),
  },
});

const Counted = lib.handle('counted', {
  extends: Thing,
  ref: 'counted *object_ref(counted *)',
  close: 'void object_unref(counted *)',
});

const Token = lib.handle('token', {
  typedef: 'token_t',
  close: 'void token_free(token)',
  methods: { id: 'int token_id(token)' },
});

const Block = lib.handle('block', {
  memory: 'size',
  close: 'void block_free(block b, size_t = length(b))',
  methods: { id: 'int block_id(block b, size_t = length(b))' },
});

const { excuseKeepers, giveNotice, lastId } = lib.functions({
  excuseKeepers: 'void objects_excuse_keepers(bool)',
  giveNotice: 'int objects_give_notice(int, bool calls)',
  lastId: 'int objects_last_id(void)',
});

module.exports = { Thing, c, excuseKeepers, giveNotice, lastId };
