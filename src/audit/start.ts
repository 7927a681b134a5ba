// HAFT_AUDIT=1: native/audit checks the declarations against what C does.

import { addon } from '../addon';
import { here } from '../handle/debug';

const stack = () => here().replaceAll(/\n.*\bnode:internal\/.*/g, '');

// Before any library is loaded, so that each gets the audit's allocator.
export const auditing = addon.startAudit(stack);
