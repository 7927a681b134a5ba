'use strict';
// The rules of lifetime, stated as plainly as possible: every answer is worked out from scratch.

/** The least set that holds `start` and, with each member, its `neighbours`. */
function closure(start, neighbours) {
  const found = new Set(start);
  for (const node of found) for (const next of neighbours(node)) found.add(next);
  return found;
}

const unique = (list) => [...new Set(list)];

/**
 * A node stands for a handle or a view, and `id` for its C object. It is `open` until it is closed,
 * consumed or expired; `held` while the program refers to it; `collected` once a collection found it
 * unreachable; and `gone` once its object is freed, or has to be taken for freed.
 *
 * It may be `counted`, a `view` ('plain' or 'lasting'), or `lent`. What C lent has `lenders`. One
 * that is a `token`, a `block` or a `callable` has a class of its own, and is `foreign`.
 */
class Model {
  nodes = [];
  /**
   * `{ keeper, receiver, kept, mentions, setting, notice }`, one for each keeper, which is an owned
   * node. C holds the node `kept`, if any. A callback or a view that the keeper holds `mentions` one.
   */
  keeps = [];
  /** `{ kept }` for each destroy notifier that C has yet to call. */
  notices = [];
  /** `{ owner, met }`: a borrowed node that was met again through a second owner. */
  meetings = [];
  /** The handle arguments of the synchronous calls that are running, and of the async ones. */
  inCalls = [];
  inAsyncCalls = [];
  /** A family does not split while a call has it, so these may still count as its members. */
  onceBusy = new Set();
  /** haft has an edge that the fixture lacks, and so may free a cycle that the fixture cannot see. */
  hasSafeSideEdge = false;

  add(id, owned, parents, traits) {
    const open = parents.every((parent) => parent.open);
    const lent = parents.some((parent) => parent.lent);
    this.hasSafeSideEdge ||= !owned && parents.length > 1;
    const state = { open, held: true, collected: false, gone: false };
    this.nodes.push({ id, owned, parents, lent, ...state, ...traits });
    return this.nodes.at(-1);
  }

  childrenOf(node) {
    return this.nodes.filter((other) => !other.gone && other.parents.includes(node));
  }

  withDescendants(nodes) {
    return closure(nodes, (node) => this.childrenOf(node));
  }

  withAncestors(nodes) {
    return closure(nodes, (node) => node.parents);
  }

  /** The owned nodes that hold what this one keeps. */
  keepersFor(node) {
    if (node.owned) return [node];
    const outermost = () => [...this.withAncestors(node.lenders)].filter((n) => !n.parents.length);
    return unique((node.lenders ? outermost() : node.parents).flatMap((n) => this.keepersFor(n)));
  }

  /** What must outlive a node. */
  needs(node) {
    return this.everNeeded(node).filter((needed) => !needed.gone);
  }

  everNeeded(node) {
    const keeps = this.keeps.filter(({ keeper, kept }) => keeper === node && kept);
    return [...node.parents, ...keeps.map(({ kept }) => kept)];
  }

  /** Whether one has to be freed before the other. In a cycle, neither has. */
  precedes(first, second) {
    const isInCycle = () => closure([second], (node) => this.everNeeded(node)).has(first);
    return this.withNeeds([first]).has(second) && !isInCycle();
  }

  withNeeds(nodes) {
    return closure(nodes, (node) => this.needs(node));
  }

  keepersOf(nodes) {
    const keeps = this.keeps.filter(({ keeper, kept }) => nodes.has(kept) && keeper !== kept);
    return keeps.map(({ keeper }) => keeper);
  }

  /** What only a destroy notifier can release, because its keepers are gone. */
  orphans() {
    const isOrphan = (notice) => !this.keeps.some((keep) => keep.notice === notice);
    return this.notices.filter(isOrphan).map(({ kept }) => kept);
  }

  // Whether the program wants a node: for certain, or for all that haft can know.
  surelyWanted = (node) => node.held && (node.open || node.view === 'lasting');
  maybeWanted = (node) => !node.collected && (node.open || node.view === 'lasting');

  /** What cannot be freed, given the nodes that count as wanted, and those that calls hold. */
  pinned(isWanted, busy = []) {
    const wanted = [...this.nodes.filter(isWanted), ...this.orphans(), ...busy];
    return this.withNeeds(wanted.filter((node) => !node.gone));
  }

  /** The nodes that haft knows of. It forgets a borrowed one that nothing wants or needs. */
  known(isWanted) {
    const used = [...this.inCalls, ...this.inAsyncCalls];
    return this.pinned((node) => node.owned || isWanted(node), used);
  }

  familiesOf(nodes, isWanted) {
    if (nodes.length === 0) return new Set();
    const known = this.known(isWanted);
    return closure(nodes, (node) => [
      ...this.needs(node),
      ...this.childrenOf(node).filter((child) => known.has(child)),
      ...this.keepersOf(new Set([node])),
    ]);
  }

  /** The families that calls hold. */
  busy(used = [...this.inCalls, ...this.inAsyncCalls]) {
    return this.familiesOf(used, this.surelyWanted);
  }

  noteBusy() {
    const used = [...this.inCalls, ...this.inAsyncCalls];
    const before = used.length > 0 ? [...this.onceBusy].filter((node) => !node.gone) : [];
    this.onceBusy = this.familiesOf([...used, ...before], this.maybeWanted);
  }

  close(nodes) {
    for (const node of this.withDescendants(nodes)) node.open = false;
  }

  /** A new handle for a closed one. A counted object's parents become something that it keeps. */
  reopen(node) {
    if (!node.open && node.counted) {
      for (const kept of node.parents) this.keeps.push({ keeper: node, kept });
      node.parents = [];
    }
    Object.assign(node, { open: true, held: true, collected: false });
  }

  /** With a `setting`, it replaces what that object kept for the same one. */
  keep(receiver, what) {
    const isReplaced = (keep) => keep.receiver?.id === receiver.id && keep.setting === what.setting;
    if (what.setting) this.keeps = this.keeps.filter((keep) => !isReplaced(keep));
    if (!what.kept && !what.mentions) return;
    this.hasSafeSideEdge ||= what.kept !== undefined && (receiver.lent || 'notice' in what);
    for (const keeper of this.keepersFor(receiver)) this.keeps.push({ keeper, receiver, ...what });
  }

  /** Ends the oldest keep that has a `hold`. False if there is none. */
  release(receiver, kept) {
    const isIt = (keep) => keep.hold && keep.receiver.id === receiver.id && keep.kept === kept;
    const { hold } = this.keeps.find(isIt) ?? {};
    if (hold) this.keeps = this.keeps.filter((keep) => keep.hold !== hold);
    return hold !== undefined;
  }

  keepsForParts(owner) {
    return this.keeps.some(
      ({ keeper, receiver }) => keeper === owner && receiver && receiver !== owner,
    );
  }

  /** A part with one owner becomes owned. It takes its keeps, and may hold parts that have some. */
  takeOver(node, staysChild) {
    const [owner] = this.keepersFor(node);
    for (const keep of this.keeps) {
      if (keep.receiver === node && keep.kept !== owner) keep.keeper = node;
    }
    if (this.keepsForParts(owner)) this.keeps.push({ keeper: node, kept: owner });
    this.hasSafeSideEdge ||= staysChild || this.keepsForParts(owner);
    this.meetings = this.meetings.filter(({ met }) => met !== node);
    Object.assign(node, { owned: true, parents: staysChild ? [owner] : [] });
  }

  giveNotice(notice) {
    this.notices = this.notices.filter((other) => other !== notice);
    this.keeps = this.keeps.filter((keep) => keep.notice !== notice);
  }

  /** An owned result might be a part of an argument, so it keeps whatever keeps for such parts. */
  keepKeepersOfParts(made, argument) {
    const ancestors = this.withAncestors([made]);
    for (const kept of this.keepersFor(argument)) {
      if (ancestors.has(kept) || !this.keepsForParts(kept)) continue;
      this.keeps.push({ keeper: made, kept });
      this.hasSafeSideEdge = true;
    }
  }

  meet(met, owner) {
    if (met.parents.includes(owner) || this.withAncestors([owner]).has(met)) return;
    this.meetings.push({ owner, met });
  }

  /** What invalidating a node ends. It includes nodes that have no handle any more. */
  invalidatedBy(node) {
    const spared = new Set([...this.withAncestors([node])].map(({ id }) => id));
    const known = this.known(this.maybeWanted);
    const inside = (owner) => {
      const handles = this.nodes.filter(({ id }) => id === owner.id);
      const parts = handles.flatMap((each) => this.childrenOf(each)).filter((n) => !n.owned);
      const meetings = this.meetings.filter((meeting) => handles.includes(meeting.owner));
      return [
        ...parts.filter((part) => part.parents.includes(owner) || !known.has(part)),
        ...meetings.map(({ met }) => met).filter((met) => !met.gone && !spared.has(met.id)),
      ];
    };
    return closure(inside(node), (each) => [...this.childrenOf(each), ...inside(each)]);
  }

  /** haft cannot tell that C freed a part with its owner, so it may follow a trail through that. */
  mayEndMore(node, ending) {
    const inside = ({ id }) => [
      ...this.nodes.filter((n) => !n.owned && n.parents.some((parent) => parent.id === id)),
      ...this.meetings.filter(({ owner }) => owner.id === id).map(({ met }) => met),
    ];
    const spared = this.withAncestors([node]);
    const beyond = (each) => inside(each).filter((other) => !spared.has(other));
    return [...closure(beyond(node), beyond)].some((each) => !each.gone && !ending.has(each));
  }

  /** An owned node among these still has its destructor to run. */
  expire(nodes) {
    this.close(nodes);
    for (const node of nodes) node.gone ||= !node.owned;
  }

  consume(receiver, taken) {
    const heirs = this.keepersFor(receiver);
    this.expire(this.withDescendants([taken]));
    taken.gone = true;
    this.keeps = this.keeps.flatMap((keep) =>
      keep.keeper === taken ? heirs.map((keeper) => ({ ...keep, keeper })) : [keep],
    );
    for (const keeper of heirs) {
      const ancestors = this.withAncestors([keeper]);
      for (const kept of taken.parents) if (!ancestors.has(kept)) this.keeps.push({ keeper, kept });
      // Those parents are needed for a part, which may yet be taken out.
      if (!receiver.owned && taken.parents.length > 0) this.keeps.push({ keeper, receiver: taken });
    }
  }

  collect() {
    const mentioned = (node) => this.keeps.filter((k) => k.keeper === node).map((k) => k.mentions);
    // A view holds its owner even once it has been emptied.
    const views = this.nodes.filter((node) => node.view && node.held);
    const roots = [...views, ...this.pinned((node) => node.held, this.onceBusy)];
    const reachable = closure(roots, (node) =>
      [...this.needs(node), ...mentioned(node)].filter((other) => other && !other.gone),
    );
    for (const node of this.nodes) node.collected ||= !reachable.has(node);
  }

  unpinned(pinned) {
    return this.nodes.filter((node) => node.owned && !node.gone && !pinned.has(node));
  }

  /** The owned nodes that have to be freed by now. */
  due() {
    return this.unpinned(this.pinned(this.maybeWanted, this.onceBusy));
  }

  /** Those that may be, since a collection can come at any time. */
  allowed() {
    // A destructor may run before an async call that has yet to start.
    const surelyBusy = [...this.busy(this.inCalls), ...this.inAsyncCalls];
    // A notifier is waited for, but by a cycle, where something has to go first.
    const isInCycle = (notice) =>
      this.keeps.some((k) => k.notice === notice && this.withNeeds([k.kept]).has(k.keeper));
    const awaiting = this.notices.filter((notice) => !isInCycle(notice)).map(({ kept }) => kept);
    return this.unpinned(this.pinned(this.surelyWanted, [...surelyBusy, ...awaiting]));
  }

  forget(freed) {
    for (const node of this.withDescendants(freed)) node.gone = true;
    this.keeps = this.keeps.filter(({ keeper }) => !keeper.gone);
  }
}

module.exports = { Model };
