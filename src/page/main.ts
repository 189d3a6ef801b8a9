// The browser page: what `inspect` shows, for whatever is in the text box.

import { codersFor } from '../coding/coders.js';
import { type Hint, hintsFor } from '../commands/inspect/hints.js';
import { furtherSections, mainSections, type Section } from '../commands/inspect/sections.js';
import { fullModule } from '../kernel/full-module.js';
import { element, section, selectIn } from './view.js';

/** A longer text is worked on only once typing pauses. */
const LONGEST_AT_ONCE = 10_000;
const PAUSE_MS = 200;

const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const input = byId('text') as HTMLTextAreaElement;
const further = byId('further');
const isFurtherOpen = (): boolean => further.getAttribute('aria-expanded') === 'true';
const coders = codersFor({ module: fullModule });
const announce = (message: string): void => byId('status').replaceChildren(message);
let timer: ReturnType<typeof setTimeout> | undefined;

function hintItem({ message, place }: Hint): HTMLElement {
  const item = element('li', {}, message.charAt(0).toUpperCase() + message.slice(1));
  if (place) item.append(element('button', { type: 'button', onclick: () => selectIn(input, place) }, 'Select it'));
  return item;
}

function show(id: string, sections: Section[]): void {
  byId(id).replaceChildren(...sections.map((one) => section(one, announce)));
}

function renderFurther(): void {
  show('further-results', isFurtherOpen() && !further.hidden ? furtherSections(input.value, coders) : []);
}

function render(): void {
  const text = input.value;
  byId('hints').replaceChildren(...hintsFor(text, coders).map(hintItem));
  show('results', text === '' ? [] : mainSections(text, coders));
  further.hidden = text === '';
  renderFurther();
}

input.addEventListener('input', () => {
  clearTimeout(timer);
  if (input.value.length > LONGEST_AT_ONCE) timer = setTimeout(render, PAUSE_MS);
  else render();
});
further.addEventListener('click', () => {
  further.setAttribute('aria-expanded', String(!isFurtherOpen()));
  renderFurther();
});
render();
