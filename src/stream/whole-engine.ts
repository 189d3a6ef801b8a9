// What an entry point that has the whole kernel plugs in.

import { withShortcut } from '../charset/shortcuts.js';
import type { Plugins } from '../codec/plugins.js';
import { recordsPlugin } from '../records/record-codec.js';

export function wholeEngine(given: Omit<Plugins, 'records' | 'shortcut'>): Plugins {
  return { ...given, records: recordsPlugin, shortcut: withShortcut };
}
