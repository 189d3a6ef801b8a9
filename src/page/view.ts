// Builds the page's elements. Users' text only ever becomes text nodes.

import { UNSEEN } from '../commands/inspect/hints.js';
import type { Row, Section } from '../commands/inspect/sections.js';
import { codePointName, visible } from '../errors/quote.js';

/** Beyond this a value is shown cut short, so that typing stays quick. Copying gives all of it. */
const MOST_SHOWN = 2000;
const MOST_ROWS = 200;
const MARKED = new RegExp(`((?:%[\\dA-Fa-f]{2}|%u[\\dA-Fa-f]{4})+|[\\r\\n]|${UNSEEN.source})`, 'u');
const COPIED_MS = 1500;
const REFUSED = 'The browser does not let this page copy. The value is selected here, for you to copy.';

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Escapes are marked, and so is each character that cannot be seen, by its name. A line end also ends its line. */
function highlighted(value: string): (Node | string)[] {
  return value.split(MARKED).flatMap((part, i, parts) => {
    if (i % 2 === 0) return part;
    if (part.startsWith('%')) return element('mark', {}, part);
    const mark = element(
      'mark',
      { className: 'unseen' },
      part < ' ' ? visible(part) : codePointName(part.codePointAt(0) ?? 0),
    );
    const endsLine = part === '\n' || (part === '\r' && (parts[i + 1] !== '' || parts[i + 2] !== '\n'));
    return endsLine ? [mark, '\n'] : mark;
  });
}

/** A note that something is left out. Its button calls `showAll`, which gives the element from which the keyboard goes on. */
function moreNote(text: string, showAll: () => HTMLElement): HTMLElement {
  function onclick(): void {
    note.remove();
    const next = showAll();
    next.tabIndex = -1;
    next.focus({ preventScroll: true });
  }
  const note = element('small', {}, ` … and ${text} `, element('button', { type: 'button', onclick }, 'Show all'));
  return note;
}

/** As much as is shown at first. It ends between two characters as a reader sees them, so that an emoji stays whole. */
function startOf(value: string): string {
  if (value.length <= MOST_SHOWN) return value;
  return value.slice(0, new Intl.Segmenter().segment(value.slice(0, 2 * MOST_SHOWN)).containing(MOST_SHOWN)?.index);
}

function withValue(cell: HTMLElement, value: string, remark = ''): HTMLElement {
  function fill(text: string): HTMLElement {
    cell.replaceChildren();
    // There may be more than a call takes arguments.
    for (const node of highlighted(text)) cell.append(node);
    return cell;
  }
  const start = startOf(value);
  fill(start);
  const more = Array.from(value.slice(start.length)).length;
  if (more > 0) cell.append(moreNote(`${more} more characters${remark}`, () => fill(value)));
  return cell;
}

/** Where the browser does not let the page copy, the user can: from a box that has the whole value. */
function offerToCopy(row: HTMLElement, value: string): void {
  const box = element('textarea', { value, readOnly: true, rows: 2, ariaLabel: REFUSED });
  row.querySelector('.refused')?.remove();
  row.append(element('td', { className: 'refused' }, REFUSED, box));
  box.focus();
  box.select();
}

function copyButton([label, value]: Row, announce: (message: string) => void): HTMLButtonElement {
  const button = element('button', { type: 'button', ariaLabel: `Copy ${label}` }, 'Copy');
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(value);
      button.textContent = 'Copied';
      announce(`Copied ${label}`);
    } catch {
      offerToCopy(button.closest('tr') as HTMLElement, value);
    }
    setTimeout(() => (button.textContent = 'Copy'), COPIED_MS);
  };
  button.addEventListener('click', () => void copy());
  return button;
}

function tableRow([name, value, use]: Row, announce: (message: string) => void): HTMLElement {
  return element(
    'tr',
    {},
    withValue(element('th', { scope: 'row' }), name),
    withValue(element('td', { className: 'value' }), value, ', which Copy also gives'),
    element('td', {}, copyButton([visible(startOf(name)), value], announce)),
    ...(use ? [element('td', { className: 'use' }, use)] : []),
  );
}

export function section([title, rows]: Section, announce: (message: string) => void): HTMLElement {
  const body = element('tbody', {});
  const made = element('section', {}, element('h2', {}, title), element('table', { ariaLabel: title }, body));
  function add(some: Row[]): HTMLElement {
    const added = some.map((row) => body.appendChild(tableRow(row, announce)));
    return added[0] ?? body;
  }
  add(rows.slice(0, MOST_ROWS));
  if (rows.length > MOST_ROWS)
    made.append(moreNote(`${rows.length - MOST_ROWS} more rows`, () => add(rows.slice(MOST_ROWS))));
  return made;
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
