// Refuses a value of a condition that no URL can have. A deny list would else let through all that it was meant to stop.
import { ItemKind } from '../../assembly/items/contract.js';
import { IS_SUFFIX } from '../../assembly/urls/contract.js';
import type { Plugins } from '../engine/codec.js';
import { usageError } from '../errors/errors.js';
import { quote, visible } from '../errors/quote.js';
import { didYouMean } from '../errors/suggest.js';
import { toUtf8 } from '../kernel/bytes.js';
import { lowered } from '../urls/rules.js';
import { type ChosenItem, SITE } from './items.js';
import { findSubdomain, suffixFlags } from './suffixes.js';

const OF_HOSTS = /[/?#@ ]|^[^[]*:/;
/** What no such item has in it. */
const NEVER_IN: Partial<Record<ItemKind, RegExp>> = {
  [ItemKind.SCHEME]: /[:/]/,
  [ItemKind.HOST]: OF_HOSTS,
  [ItemKind.DOMAIN]: OF_HOSTS,
  [ItemKind.SITE]: OF_HOSTS,
  [ItemKind.PORT]: /[:/]/,
  [ItemKind.PATH]: /[?#]/,
  [ItemKind.ROUTE]: /[?#]/,
  [ItemKind.EXTENSION]: /[./]/,
};

/** What a URL would have for the item, where more was given. */
function meantBy({ kind }: ChosenItem, text: string): string | undefined {
  if (kind === ItemKind.EXTENSION) return /[^./]+$/.exec(text)?.[0];
  if (NEVER_IN[kind] === OF_HOSTS) return /^(?:[^/]*\/\/)?(?:[^/@]*@)?([^/?#: ]+)/.exec(text)?.[1];
  return text.split(NEVER_IN[kind] ?? '').find(Boolean);
}

function expectDomains(patterns: string[], values: Uint8Array | undefined, { module }: Plugins): void {
  const names = patterns.filter((pattern) => !pattern.includes('*'));
  // Each site below a public suffix is a domain of its own.
  const suffix = names.find((name) => (suffixFlags(lowered(name)) ?? 0) & IS_SUFFIX);
  const starred = patterns.find((text) => /^\*\.[^*]+\.[^*]+$/.test(text) && !suffixFlags(lowered(text.slice(2))));
  const name =
    suffix ??
    starred?.slice(2) ??
    findSubdomain(toUtf8(`${names.join('\n')}\n`), module) ??
    (values && findSubdomain(values, module));
  if (name === undefined) return;
  const what = suffix ? 'a public suffix' : 'a host below a domain';
  throw usageError(
    `no URL has the domain ${quote(suffix ?? starred ?? name)}, which is ${what}; ${SITE}=${visible(name)} holds for a name and all below it`,
  );
}

export function expectPossible(
  item: ChosenItem,
  patterns: string[],
  values: Uint8Array | undefined,
  plugins: Plugins,
): void {
  const texts = patterns.map((pattern) => pattern.trim());
  const text = texts.find((one) => NEVER_IN[item.kind]?.test(one));
  if (text !== undefined)
    throw usageError(`no URL has the ${item.label} ${quote(text)}${didYouMean(meantBy(item, visible(text)))}`);
  if (item.kind === ItemKind.DOMAIN) expectDomains(texts, values, plugins);
}
