'use strict';
// The rules of lifetime, stated as plainly as possible: every answer is worked out from scratch.

/** The least set that holds `start` and, with each member, its `neighbours`. */
function closure(start, neighbours) {
  const found = new Set(start);
  for (const node of found) for (const next of neighbours(node)) found.add(next);
  return found;
}

/**
 * A node stands for a handle. It is `open` until it is closed, consumed or expired; `held` while the
 * program refers to it; `collected` once a collection found it unreachable; and `gone` once its
 * object is no longer haft's to free.
 */
class Model {
  nodes = [];
  /** `{ keeper, kept, latestOf }`. The keeper is an owned node: a borrowed one keeps for its owner. */
  keeps = [];
  /** The handle arguments of the synchronous calls that are running, and of the async ones. */
  inCalls = [];
  inAsyncCalls = [];
  /** A family does not split while a call has it, so these may still count as its members. */
  onceBusy = new Set();

  add(id, owned, parents) {
    const open = parents.every((parent) => parent.open);
    const node = { id, owned, parents, open, held: true, collected: false, gone: false };
    this.nodes.push(node);
    return node;
  }

  ownerOf(node) {
    return node.owned ? node : this.ownerOf(node.parents[0]);
  }

  childrenOf(node) {
    return this.nodes.filter((other) => !other.gone && other.parents.includes(node));
  }

  withDescendants(nodes) {
    return closure(nodes, (node) => this.childrenOf(node));
  }

  /** What must outlive a node. */
  needs(node) {
    const kept = this.keeps.filter(({ keeper }) => keeper === node).map(({ kept }) => kept);
    return [...node.parents, ...kept].filter((needed) => !needed.gone);
  }

  keepersOf(nodes) {
    return this.keeps.filter(({ kept }) => nodes.has(kept)).map(({ keeper }) => keeper);
  }

  /** The families that calls hold. */
  busy(used = [...this.inCalls, ...this.inAsyncCalls]) {
    return closure(used, (node) => [
      ...this.needs(node),
      ...this.childrenOf(node),
      ...this.keepersOf(new Set([node])),
    ]);
  }

  noteBusy() {
    const used = [...this.inCalls, ...this.inAsyncCalls];
    const before = used.length > 0 ? [...this.onceBusy].filter((node) => !node.gone) : [];
    this.onceBusy = this.busy([...used, ...before]);
  }

  /** What cannot be freed, given the nodes that count as wanted. */
  pinned(isWanted, busy = this.busy()) {
    const wanted = this.nodes.filter((node) => !node.gone && isWanted(node));
    return closure([...wanted, ...busy], (node) => this.needs(node));
  }

  close(nodes) {
    for (const node of this.withDescendants(nodes)) node.open = false;
  }

  keep(receiver, kept, latest) {
    if (latest) this.keeps = this.keeps.filter(({ latestOf }) => latestOf !== receiver);
    if (kept && kept !== this.ownerOf(receiver))
      this.keeps.push({ keeper: this.ownerOf(receiver), kept, latestOf: latest && receiver });
  }

  consume(receiver, taken) {
    const heir = this.ownerOf(receiver);
    this.close([taken]);
    taken.gone = true;
    for (const keep of this.keeps) if (keep.keeper === taken) keep.keeper = heir;
    this.keeps = this.keeps.filter(({ keeper, kept }) => keeper !== kept);
    const ancestors = closure([heir], (node) => node.parents);
    for (const parent of taken.parents) if (!ancestors.has(parent)) this.keep(heir, parent, false);
  }

  collect() {
    const reachable = this.pinned((node) => node.held);
    for (const node of this.nodes) node.collected ||= !reachable.has(node);
  }

  /** The owned nodes that have to be freed by now, and those that a collection might have freed. */
  expectations() {
    const unless = (pinned) =>
      this.nodes.filter((node) => node.owned && !node.gone && !pinned.has(node));
    // A destructor may run before an async call that has yet to start.
    const surelyBusy = [...this.busy(this.inCalls), ...this.inAsyncCalls];
    return {
      due: unless(this.pinned((node) => node.open && !node.collected, this.onceBusy)),
      allowed: unless(this.pinned((node) => node.open && node.held, surelyBusy)),
    };
  }

  forget(freed) {
    for (const node of this.withDescendants(freed)) node.gone = true;
    this.keeps = this.keeps.filter(({ keeper, kept }) => !keeper.gone && !kept.gone);
  }
}

module.exports = { Model };
