// Builds the page's elements. Users' text only ever becomes text nodes.

import { visible } from '../errors/quote.js';
import type { Row } from '../commands/inspect/inspection.js';

/** Beyond this a value is shown cut short, so that typing stays quick. Copying gives all of it. */
const MOST_SHOWN = 2000;
const MOST_ROWS = 200;
const ESCAPES = /((?:%[0-9A-Fa-f]{2}|%u[0-9A-Fa-f]{4})+)/;
const COPIED_MS = 1500;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function highlighted(value: string): (Node | string)[] {
  const parts = visible(value.slice(0, MOST_SHOWN)).split(ESCAPES);
  const nodes: (Node | string)[] = parts.map((part, i) => (i % 2 === 1 ? element('mark', {}, part) : part));
  if (value.length > MOST_SHOWN)
    nodes.push(element('small', {}, ` … and ${value.length - MOST_SHOWN} more characters`));
  return nodes;
}

function copyButton([label, value]: Row, announce: (message: string) => void): HTMLButtonElement {
  const button = element('button', { type: 'button', ariaLabel: `Copy ${label}` }, 'Copy');
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(value);
      button.textContent = 'Copied';
      announce(`Copied ${label}`);
    } catch {
      button.textContent = 'Denied';
      announce('The browser did not allow copying. Select the text instead.');
    }
    setTimeout(() => (button.textContent = 'Copy'), COPIED_MS);
  };
  button.addEventListener('click', () => void copy());
  return button;
}

/** Nothing for no rows. */
export function section(title: string, rows: Row[], announce: (message: string) => void): HTMLElement[] {
  if (rows.length === 0) return [];
  const body = rows.slice(0, MOST_ROWS).map(([name, value]) => {
    const label = visible(name.slice(0, MOST_SHOWN));
    return element(
      'tr',
      {},
      element('th', { scope: 'row' }, label),
      element('td', { className: 'value' }, ...highlighted(value)),
      element('td', {}, copyButton([label, value], announce)),
    );
  });
  const more = rows.length > MOST_ROWS ? [element('small', {}, `… and ${rows.length - MOST_ROWS} more rows`)] : [];
  const table = element('table', { ariaLabel: title }, element('tbody', {}, ...body));
  return [element('section', {}, element('h2', {}, title), table, ...more)];
}
