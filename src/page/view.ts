// Builds the page's elements. Users' text only ever becomes text nodes.

import { UNSEEN } from '../commands/inspect/hints.js';
import type { Row, Section } from '../commands/inspect/sections.js';
import { codePointName, visible } from '../errors/quote.js';

/** Beyond this a value is shown cut short, so that typing stays quick. Copying gives all of it. */
const MOST_SHOWN = 2000;
const MOST_ROWS = 200;
const MARKED = new RegExp(`((?:%[\\dA-Fa-f]{2}|%u[\\dA-Fa-f]{4})+|[\\r\\n]|${UNSEEN.source})`, 'u');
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

/** Escapes are marked, and so is each character that cannot be seen, by its name. */
function highlighted(value: string): (Node | string)[] {
  const nodes = value
    .slice(0, MOST_SHOWN)
    .split(MARKED)
    .map((part, i) => {
      if (i % 2 === 0) return part;
      if (part.startsWith('%')) return element('mark', {}, part);
      const name = part < ' ' ? visible(part) : codePointName(part.codePointAt(0) ?? 0);
      return element('mark', { className: 'unseen' }, name);
    });
  const more = value.length - MOST_SHOWN;
  return more > 0 ? [...nodes, element('small', {}, ` … and ${more} more characters`)] : nodes;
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

export function section([title, rows]: Section, announce: (message: string) => void): HTMLElement {
  const body = rows.slice(0, MOST_ROWS).map(([name, value, use]) => {
    const label = visible(name.slice(0, MOST_SHOWN));
    return element(
      'tr',
      {},
      element('th', { scope: 'row' }, ...highlighted(name)),
      element('td', { className: 'value' }, ...highlighted(value)),
      element('td', {}, copyButton([label, value], announce)),
      ...(use ? [element('td', { className: 'use' }, use)] : []),
    );
  });
  const more = rows.length > MOST_ROWS ? [element('small', {}, `… and ${rows.length - MOST_ROWS} more rows`)] : [];
  const table = element('table', { ariaLabel: title }, element('tbody', {}, ...body));
  return element('section', {}, element('h2', {}, title), table, ...more);
}

/** Selects a stretch of a box's text. Browsers do not scroll to it, so a copy of the text before it tells how far down it is. */
export function selectIn(box: HTMLTextAreaElement, [start, end]: [number, number]): void {
  const copy = element('textarea', { value: box.value.slice(0, end), rows: 1 });
  copy.style.overflowY = box.scrollHeight > box.clientHeight ? 'scroll' : 'hidden';
  box.after(copy);
  const depth = copy.scrollHeight;
  copy.remove();
  box.focus();
  box.setSelectionRange(start, end);
  box.scrollTop = depth - box.clientHeight * (2 / 3);
}
