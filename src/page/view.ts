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

/** Fills an element with what `make` gives for a start, and with all of it once the button in its note is pressed. */
function fillInPart(
  parent: HTMLElement,
  note: HTMLElement,
  more: string,
  make: (isWhole: boolean) => (Node | string)[],
): void {
  function fill(isWhole: boolean): void {
    parent.replaceChildren();
    // There may be more than a call takes arguments.
    for (const node of make(isWhole)) parent.append(node);
  }
  function showAll(): void {
    small.remove();
    fill(true);
    // The button has gone, and the keyboard must not lose its place.
    parent.tabIndex = -1;
    parent.focus({ preventScroll: true });
  }
  const small = element(
    'small',
    {},
    ` … and ${more} `,
    element('button', { type: 'button', onclick: showAll }, 'Show all'),
  );
  fill(false);
  note.append(small);
}

function withValue(cell: HTMLElement, value: string): HTMLElement {
  const more = value.length - MOST_SHOWN;
  if (more > 0)
    fillInPart(cell, cell, `${more} more characters`, (isWhole) =>
      highlighted(isWhole ? value : value.slice(0, MOST_SHOWN)),
    );
  else cell.append(...highlighted(value));
  return cell;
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

function tableRow([name, value, use]: Row, announce: (message: string) => void): HTMLElement {
  return element(
    'tr',
    {},
    withValue(element('th', { scope: 'row' }), name),
    withValue(element('td', { className: 'value' }), value),
    element('td', {}, copyButton([visible(name.slice(0, MOST_SHOWN)), value], announce)),
    ...(use ? [element('td', { className: 'use' }, use)] : []),
  );
}

export function section([title, rows]: Section, announce: (message: string) => void): HTMLElement {
  const body = element('tbody', {});
  const made = element('section', {}, element('h2', {}, title), element('table', { ariaLabel: title }, body));
  const make = (isWhole: boolean): HTMLElement[] =>
    rows.slice(0, isWhole ? Infinity : MOST_ROWS).map((row) => tableRow(row, announce));
  if (rows.length > MOST_ROWS) fillInPart(body, made, `${rows.length - MOST_ROWS} more rows`, make);
  else body.append(...make(true));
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
