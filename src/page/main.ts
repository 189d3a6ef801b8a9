// The browser page: `inspect`, and a URL's parts, for whatever is in the text box.

import { codersFor, componentDecoder } from '../commands/encode-decode/coders.js';
import { type Hint, hintsFor, inspectText } from '../commands/inspect/inspect.js';
import { inspectionRows, type Row } from '../commands/inspect/inspection.js';
import { coreModule } from '../kernel/core-module.js';
import { pairsOf } from '../urls/pairs.js';
import { partsOf, segmentsOf, type UrlParts } from '../urls/parts.js';
import { element, section } from './view.js';

/** Stands in for the site of a URL that starts at its path, as those in logs do. */
const SOME_ORIGIN = 'http://origin.invalid';

const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const input = byId('text') as HTMLTextAreaElement;
const coders = codersFor({ module: coreModule });
const [decode, decodeForm] = [componentDecoder(coders, false), componentDecoder(coders, true)];

function parse(text: string): UrlParts | undefined {
  if (!/^[/?](?!\/)/.test(text)) return partsOf(text);
  const parts = partsOf(SOME_ORIGIN + text);
  return parts && { ...parts, scheme: '', host: '' };
}

function partRows({ scheme, host, port, path, fragment }: UrlParts): Row[] {
  const segments = segmentsOf(path, decode).map((segment, i): Row => [`path segment ${i + 1}`, segment]);
  const rows: Row[] = [
    ['scheme', scheme],
    ['host', host],
    ['port', String(port ?? '')],
    ...segments,
    ['fragment', decode(fragment ?? '')],
  ];
  return rows.filter(([, value]) => value !== '');
}

function hintItem({ message, malformedAt }: Hint): HTMLElement {
  const item = element('li', {}, message.charAt(0).toUpperCase() + message.slice(1));
  if (malformedAt === undefined) return item;
  const select = (): void => {
    input.focus();
    input.setSelectionRange(malformedAt, malformedAt + '%XX'.length);
  };
  item.append(element('button', { type: 'button', onclick: select }, 'Select it'));
  return item;
}

function render(): void {
  const text = input.value;
  const { decoded, encoded, bytes } = inspectionRows(inspectText(text, coders));
  const url = parse(text.trim());
  const sections: [string, Row[]][] = [
    ['Decoded', decoded],
    ['URL parts', url ? partRows(url) : []],
    ['Query', pairsOf(url?.query ?? '', '&', decodeForm)],
    ['Encoded', encoded],
    ['Bytes', bytes],
  ];
  const announce = (message: string): void => byId('status').replaceChildren(message);
  byId('hints').replaceChildren(...hintsFor(text, coders).map(hintItem));
  byId('results').replaceChildren(
    ...(text === '' ? [] : sections.flatMap(([title, rows]) => section(title, rows, announce))),
  );
}

input.addEventListener('input', render);
render();
