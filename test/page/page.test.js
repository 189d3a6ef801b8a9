// The offline page, opened from disk in Chromium and in Firefox. CHROMIUM and FIREFOX name those that are not on the path.

import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import puppeteer from 'puppeteer-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { inspect } from '../../src/index.ts';
import { urlmill } from '../support/process.js';

const PAGE = pathToFileURL(urlmill(['page']).out.trim()).href;
const onPath = (...names) =>
  execFileSync('bash', ['-c', `command -v ${names.join(' ')}`])
    .toString()
    .split('\n')[0];
const LAUNCHES = {
  Chromium: () => ({ executablePath: process.env.CHROMIUM ?? onPath('chromium'), args: ['--no-sandbox'] }),
  Firefox: () => ({ browser: 'firefox', executablePath: process.env.FIREFOX ?? onPath('firefox-esr', 'firefox') }),
};

function paste(page, text) {
  return page.$eval(
    '#text',
    (box, value) => {
      box.focus();
      box.value = value;
      box.dispatchEvent(new box.ownerDocument.defaultView.Event('input'));
    },
    text,
  );
}

const rowsOf = (page, title) =>
  page.$$eval(`table[aria-label="${title}"] tr`, (rows) =>
    rows.map((row) => [row.cells[0].textContent, row.cells[1].textContent]),
  );
const textsOf = (page, selector) => page.$$eval(selector, (all) => all.map((one) => one.textContent));
const hintsOf = async (page) => (await textsOf(page, '#hints li')).join('\n');
const selectionOf = (page) => page.$eval('#text', (box) => box.value.slice(box.selectionStart, box.selectionEnd));

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

describe.each(Object.keys(LAUNCHES))('in %s', (name) => {
  let browser;
  beforeAll(async () => (browser = await puppeteer.launch(LAUNCHES[name]())));
  afterAll(() => browser?.close());

  /** Every test also checks that the page asked for nothing but itself, logged nothing, and needs no `URL.parse`. */
  async function open(text) {
    const page = await browser.newPage();
    const events = [];
    page.on('request', (request) => events.push(request.url()));
    page.on('console', (message) => events.push(message.text()));
    page.on('pageerror', (error) => events.push(error.message));
    onTestFinished(async () => {
      await page.close();
      expect(events.filter((event) => event !== PAGE && !event.startsWith('data:'))).toEqual([]);
    });
    await page.evaluateOnNewDocument('delete URL.parse; delete URL.canParse');
    await page.goto(PAGE);
    await paste(page, text);
    return page;
  }

  test('shows what inspect gives, as one types, with the main encodings first', async () => {
    const page = await open('caf%25C3');
    await page.keyboard.type('%25A9 /');
    const { sets, base64, base64url } = inspect('caf%25C3%25A9 /');
    expect(await rowsOf(page, 'Encoded')).toEqual([
      ['Component', sets.component],
      ['Whole URL', sets.url],
      ['Form', sets.form],
      ['Base64', base64],
    ]);
    expect(await textsOf(page, '.use')).toHaveLength(4);
    expect(await rowsOf(page, 'Decoded')).toEqual([
      ['round 1', 'caf%C3%A9 /'],
      ['round 2', 'café /'],
    ]);
    expect([(await textsOf(page, 'mark'))[0], await hintsOf(page)]).toEqual([
      '%C3%A9',
      expect.stringMatching(/double-encoded/i),
    ]);
    expect(await rowsOf(page, 'Every set')).toEqual([]);
    await page.click('#further');
    await page.waitForSelector('#further-results table');
    expect(await rowsOf(page, 'Every set')).toEqual(Object.entries(sets));
    expect(await rowsOf(page, 'Bytes')).toContainEqual(['Base64url', base64url]);
    expect(await textsOf(page, '#further-results .use')).toHaveLength(Object.keys(sets).length + 2);
  });

  test('decodes its own form result, and lays out a form body', async () => {
    const page = await open('a+b%26c');
    expect(await rowsOf(page, 'Decoded')).toContainEqual(['as a form', 'a b&c']);
    await paste(page, 'q=a+b&n=%26');
    expect(String(await rowsOf(page, 'Form body'))).toBe('q,a b,n,&');
  });

  test('shows the parts of a URL, and of nothing else', async () => {
    const page = await open('');
    for (const [text, parts] of [
      [
        'https://me@a.example:443/x%2Fy#t=1',
        'scheme,https,user,me,host,a.example,port,443,path segment 1,x/y,fragment,t=1',
      ],
      ['localhost:3000/api?a=1', 'host,localhost,port,3000,path segment 1,api'],
      ['www.example.com/a?b=c', 'host,www.example.com,path segment 1,a'],
      ['//example.com/a', 'host,example.com,path segment 1,a'],
      ['https%253A%252F%252Fa.example%252F', 'scheme,https,host,a.example'],
      ['GET /a?b=1 HTTP/1.1', 'path segment 1,a'],
      ['"https://a.example/b"', 'scheme,https,host,a.example,path segment 1,b'],
      ['(https://a.example/b?c=1)', 'scheme,https,host,a.example,path segment 1,b'],
      ['Location: https:\\/\\/a.example\\/b', 'scheme,https,host,a.example,path segment 1,b'],
      ['<?xml version="1.0"?>', ''],
      ['Note: hello', ''],
      ['https://a.example/?q=1\nhttps://b.example/', ''],
    ]) {
      await paste(page, text);
      expect(String(await rowsOf(page, 'URL parts'))).toBe(parts);
    }
    await paste(page, '/?q=a+b&q=%26#/in?token=x%20y');
    expect(String(await rowsOf(page, 'Query'))).toBe('q,a b,q,&');
    expect(await rowsOf(page, 'Pairs of the fragment')).toEqual([['token', 'x y']]);
  });

  test('does not call a correct link double-encoded', async () => {
    const page = await open('https://example.com/?next=https%3A%2F%2Fexample.org%2F%3Fq%3Da%2520b');
    expect(await hintsOf(page)).toMatch(/^It holds an encoded URL/);
    await paste(page, 'https://example.com/login?next=https%3A//example.org/a%2520b');
    expect(await hintsOf(page)).toMatch(/^It holds an encoded URL/);
  });

  test('names a malformed escape, and selects it by keyboard', async () => {
    const page = await open('🚀 50%zz');
    expect(await hintsOf(page)).toContain('character 5');
    await press(page, 'Tab', 'Enter');
    expect(await selectionOf(page)).toBe('%');
  });

  test('a stray percent sign is mended by typing what the hint says', async () => {
    const page = await open('50% off');
    expect(await hintsOf(page)).toContain('write %25');
    await page.click('#hints button');
    await page.keyboard.type('%25');
    expect([await page.$eval('#text', (box) => box.value), await hintsOf(page)]).toEqual(['50%25 off', '']);
  });

  test('shows all of a long table and of a long value, and keeps lines', async () => {
    const page = await open(`/?${'a=1&'.repeat(300)}b=${'x'.repeat(3000)}`);
    await page.click('section:has(table[aria-label="Query"]) > small button');
    await page.click('table[aria-label="Query"] small button');
    const rows = await rowsOf(page, 'Query');
    expect([rows.length, rows.at(-1)]).toEqual([301, ['b', 'x'.repeat(3000)]]);
    await paste(page, '%41\nb');
    expect(await page.$eval('.value', (cell) => cell.innerText)).toBe('A\\n\nb');
  });

  test('after Show all, Tab goes on to the first row that was left out', async () => {
    const page = await open(`/?${Array.from({ length: 300 }, (_, i) => `n${i}=1`).join('&')}`);
    await page.focus('section:has(table[aria-label="Query"]) > small button');
    await press(page, 'Enter', 'Tab');
    expect(await page.evaluate('document.activeElement.ariaLabel')).toBe('Copy n200');
  });

  test('cuts a value before an emoji that does not fit, and says that Copy gives all', async () => {
    const page = await open(`%41${'a'.repeat(1996)}👩‍👩‍👧b`);
    expect((await rowsOf(page, 'Decoded'))[0][1]).toMatch(/^Aa{1996} … and 6 more characters, which Copy also gives/);
  });

  test('where copying is refused, says so and selects the whole value', async () => {
    const page = await open('a b'.repeat(2000));
    await page.evaluate('navigator.clipboard.writeText = () => Promise.reject(new Error()); 0');
    await page.click('button[aria-label="Copy Component"]');
    await page.waitForSelector('td::-p-text(does not let this page copy)');
    const selected = await page.$eval('.refused :focus', (box) =>
      box.value.slice(box.selectionStart, box.selectionEnd),
    );
    expect(selected).toBe('a%20b'.repeat(2000));
  });

  test('gives hints on what HTML and escape() have written, and tells of CRLF', async () => {
    const page = await open(' https://a.example/?a=%u4E2D&amp;b=aGk%3D');
    expect(await hintsOf(page)).toMatch(/JavaScript's escape.*\n&amp; at character 29.*\n.*starts with a space/);
    expect((await textsOf(page, 'main > small'))[0]).toContain('CRLF into LF');
  });

  test('scrolls to a character that is cut short', async () => {
    const page = await open(`${'line\n'.repeat(50)}%E4%B8${'\nline'.repeat(50)}`);
    expect(await hintsOf(page)).toMatch(/cut short at character 251/);
    await page.click('#hints button');
    const [top, bottom] = await page.$eval('#text', (box) =>
      [0, box.clientHeight].map((offset) => (101 * (box.scrollTop + offset)) / box.scrollHeight),
    );
    expect([await selectionOf(page), top < 50, bottom > 51]).toEqual(['%E4%B8', true, true]);
  });

  test('marks what cannot be seen, and tells of a last line end', async () => {
    const page = await open('%41\u200b\xa0\n');
    expect(await textsOf(page, 'mark.unseen')).toEqual(['U+200B', 'U+00A0', '\\n']);
    expect(await hintsOf(page)).toMatch(/Character 4 cannot be seen.*\n.*ends with a line end/);
  });

  test('works on a long text once, when typing pauses, and shows only its start', async () => {
    const page = await open('');
    const shown = await page.evaluate(`{
      const box = document.getElementById('text');
      for (let typed = 0; typed < 20; typed++) {
        box.value = '/?' + 'q=%25C3%25A9&'.repeat(16000) + typed;
        box.dispatchEvent(new Event('input'));
      }
      document.querySelectorAll('table').length
    }`);
    await page.waitForSelector('table');
    expect([shown, (await textsOf(page, 'main'))[0].length < 30_000]).toEqual([0, true]);
  });

  test('copies the whole value by keyboard', async () => {
    const page = await open('a b'.repeat(2000));
    // A page on disk may not read the clipboard, but a box takes a paste.
    await press(page, 'Tab', 'Tab', 'Enter');
    await page.waitForSelector('::-p-text(Copied Component)');
    await paste(page, '');
    await page.keyboard.down('Control');
    await page.keyboard.press('v');
    await page.keyboard.up('Control');
    expect(await page.$eval('#text', (box) => box.value)).toBe('a%20b'.repeat(2000));
  });

  test('markup stays text', async () => {
    const markup = '<img src=x onerror=alert(1)><b>';
    const page = await open(`/?${encodeURIComponent(markup)}=${encodeURIComponent(markup)}&%<b>`);
    expect(await rowsOf(page, 'Query')).toContainEqual([markup, markup]);
    expect(await page.$$('img, b')).toEqual([]);
  });

  test('fits a phone', async () => {
    const page = await open(`https://a.example/?${'n'.repeat(300)}=%zz`);
    await page.setViewport({ width: 320, height: 640 });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(320);
    const sides = await page.$$eval('button', (all) => all.flatMap((one) => [one.offsetWidth, one.offsetHeight]));
    expect(Math.min(...sides)).toBeGreaterThanOrEqual(44);
  });

  // Firefox cannot be told which the user prefers.
  if (name === 'Chromium') {
    test('is light or dark', async () => {
      const page = await open('a');
      const grounds = [];
      for (const value of ['light', 'dark']) {
        await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value }]);
        grounds.push(await page.evaluate('getComputedStyle(document.body).backgroundColor'));
      }
      expect(new Set(grounds).size).toBe(2);
    });
  }
});
