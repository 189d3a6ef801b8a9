// The offline page, opened from disk in Chromium. CHROMIUM names the browser if it is not on the path.

import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { inspect } from '../../src/index.ts';
import { urlmill } from '../support/process.js';

const PAGE = pathToFileURL(urlmill(['page']).out.trim()).href;
let browser;

beforeAll(async () => {
  const executablePath = process.env.CHROMIUM ?? execFileSync('bash', ['-c', 'command -v chromium']).toString().trim();
  browser = await chromium.launch({
    executablePath,
    args: ['--disable-background-networking', '--disable-component-update'],
  });
});

afterAll(() => browser?.close());

/** Every test also checks that the page asked for nothing but itself, and logged nothing. */
async function open(text, options) {
  const context = await browser.newContext({
    offline: true,
    permissions: ['clipboard-read', 'clipboard-write'],
    ...options,
  });
  const page = await context.newPage();
  const events = [];
  page.on('request', (request) => events.push(request.url()));
  page.on('console', (message) => events.push(message.text()));
  page.on('pageerror', (error) => events.push(error.message));
  onTestFinished(async () => {
    await context.close();
    expect(events).toEqual([PAGE]);
  });
  await page.goto(PAGE);
  await page.getByLabel('Text or URL').fill(text);
  return page;
}

const rowsOf = (page, title) =>
  page
    .getByRole('table', { name: title, exact: true })
    .locator('tr')
    .evaluateAll((rows) => rows.map((row) => [row.cells[0].textContent, row.cells[1].textContent]));

test('shows what inspect gives, as one types', async () => {
  const page = await open('caf%25C3');
  await page.keyboard.type('%25A9 中');
  const expected = inspect('caf%25C3%25A9 中');
  expect(await rowsOf(page, 'Encoded')).toEqual(Object.entries(expected.sets));
  expect(await rowsOf(page, 'Decoded')).toEqual([
    ['round 1', 'caf%C3%A9 中'],
    ['round 2', 'café 中'],
  ]);
  expect(await rowsOf(page, 'Bytes')).toContainEqual(['Base64', expected.base64]);
  expect(await page.locator('mark').first().textContent()).toBe('%C3%A9');
  expect(await page.locator('#hints').textContent()).toMatch(/double-encoded/i);
});

test("shows a URL's parts and query", async () => {
  const page = await open('https://a.example:8080/x%2Fy?q=a+b&q=%26#top');
  const parts = [
    ['scheme', 'https'],
    ['host', 'a.example'],
    ['port', '8080'],
    ['path segment 1', 'x/y'],
    ['fragment', 'top'],
  ];
  expect(await rowsOf(page, 'URL parts')).toEqual(parts);
  expect(await rowsOf(page, 'Query')).toEqual([
    ['q', 'a b'],
    ['q', '&'],
  ]);
});

test('names a malformed escape, and selects it by keyboard', async () => {
  const page = await open('🚀 50%zz');
  expect(await page.locator('#hints').textContent()).toContain('character 5');
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  expect(await page.locator('#text').evaluate((box) => box.value.slice(box.selectionStart, box.selectionEnd))).toBe(
    '%zz',
  );
});

test('copies the whole value by keyboard', async () => {
  const page = await open('a b'.repeat(2000));
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await page.getByRole('status').getByText('Copied rfc3986').waitFor({ state: 'attached' });
  expect(await page.evaluate('navigator.clipboard.readText()')).toBe('a%20b'.repeat(2000));
});

test('markup stays text', async () => {
  const markup = '<img src=x onerror=alert(1)><b>';
  const page = await open(`/?${encodeURIComponent(markup)}=${encodeURIComponent(markup)}&%<b>`);
  expect(await rowsOf(page, 'Query')).toContainEqual([markup, markup]);
  expect(await page.locator('img, b').count()).toBe(0);
});

test('fits a phone, in light and dark', async () => {
  const grounds = [];
  for (const colorScheme of ['light', 'dark']) {
    const page = await open(`https://a.example/?${'n'.repeat(300)}=%zz`, {
      colorScheme,
      viewport: { width: 320, height: 640 },
    });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(320);
    grounds.push(await page.evaluate('getComputedStyle(document.body).backgroundColor'));
  }
  expect(new Set(grounds).size).toBe(2);
});
