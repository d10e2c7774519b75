import type { StepKind } from '../protocol';
import { boolFlags } from './kinds/bool-flags';
import { coldFields } from './kinds/cold-fields';
import { inlinePointer } from './kinds/inline-pointer';
import { lazyMap } from './kinds/lazy-map';
import { narrowType } from './kinds/narrow-type';
import { parallelSlices } from './kinds/parallel-slices';
import { reorder } from './kinds/reorder';
import { timeAsInteger } from './kinds/time-as-integer';
import { unreadField } from './kinds/unread-field';
import type { Kind } from './step';

export const KINDS: readonly (Kind & { name: StepKind })[] = [
  { name: 'reorder', atOnce: reorder },
  { name: 'narrow-type', withUses: narrowType },
  { name: 'lazy-map', withUses: lazyMap },
  { name: 'unread-field', withUses: unreadField },
  { name: 'cold-fields', withUses: coldFields },
  { name: 'inline-pointer', withUses: inlinePointer },
  { name: 'bool-flags', atOnce: boolFlags },
  { name: 'time-as-integer', atOnce: timeAsInteger },
  { name: 'parallel-slices', withUses: parallelSlices },
];
