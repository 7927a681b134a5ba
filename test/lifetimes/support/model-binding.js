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
};

const { lib, Thing, c } = bind({
  spec: { methods },
  types: { counted: () => Counted, lasting_memory: haft.view({ length: 64, lasting: true }) },
});

const Counted = lib.handle('counted', {
  extends: Thing,
  ref: 'counted *object_ref(counted *)',
  close: 'void object_unref(counted *)',
});

const { giveNotice, lastId } = lib.functions({
  giveNotice: 'int objects_give_notice(int, bool calls)',
  lastId: 'int objects_last_id(void)',
});

// Where haft cannot tell which object keeps another, it sees cycles that the fixture does not.
lib.functions({ excuse: 'void objects_excuse_keepers(void)' }).excuse();

module.exports = { Thing, c, giveNotice, lastId };
