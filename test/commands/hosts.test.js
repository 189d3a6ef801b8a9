// Every command finds a host where the platform's URL does, and every splitter agrees with the kernel's.
import fc from 'fast-check';
import { domainToUnicode } from 'node:url';
import { expect, test } from 'vitest';
import { createCoder, encode } from '../../src/index.ts';
import { splitFront, splitUrl } from '../../src/urls/parts.ts';
import { urlmill } from '../support/command.js';
import { streamOutcome } from '../support/outcome.js';
import { scratch } from '../support/process.js';

const HOSTS = ['bad.example', 'www.bücher.example', 'пример.рф', 'a.公司.cn', `${'long-'.repeat(9)}er.example`];
const some = (maxLength, ...pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength });
const escaped = (char) => encode(char, { set: 'all' });
const wide = (char) =>
  /[a-z]/.test(char) ? String.fromCharCode(char.charCodeAt(0) + 0xfee0) : char.replace('.', '。');
const WAYS = [String, String, String, String, (char) => char.toUpperCase(), escaped, wide, (char) => `${char}\u00ad`];

const spelledHost = fc
  .tuple(fc.constantFrom(...HOSTS), fc.boolean(), fc.array(fc.constantFrom(...WAYS), { maxLength: 12 }))
  .map(([host, inAscii, ways]) =>
    Array.from(inAscii ? new URL(`http://${host}`).hostname : host, (char, i) => (ways[i] ?? String)(char)).join(''),
  );
const spelledUrl = fc
  .tuple(
    fc.constantFrom('http:', 'https:', 'HTTPS:', 'ws:', 'wss:', 'Ftp:'),
    fc.oneof(fc.constant('//'), some(4, '/', '\\')),
    fc.constantFrom('', '', 'me@', 'me:pw@', 'a@b@'),
    spelledHost,
    fc.constantFrom('', '', ':8080', ':'),
    fc.constantFrom('', '/', '/a@b', '\\@good.example/', '\\a', '?a=/b', '#@c'),
  )
  .map((parts) => parts.join(''));

const hostOf = (url) => new URL(url).hostname;
const linesOf = (urls) => urls.map((url) => `${url}\n`).join('');
const run = (command, urls, options) =>
  Buffer.from(streamOutcome(command, [Buffer.from(linesOf(urls))], options).output, 'latin1').toString();

test('get, filter and unique go by the host that a browser visits', () => {
  const property = fc.property(fc.array(spelledUrl), spelledHost, (urls, listed) => {
    const shown = run('get', urls, { items: 'host' }).split('\n').slice(0, -1);
    expect(shown.map((host) => hostOf(`http://${host}`))).toEqual(urls.map(hostOf));
    // A host is shown in Unicode unless it was written in plain ASCII.
    const isShownRight = (host, i) => host === domainToUnicode(host) || urls[i].toLowerCase().includes(host);
    expect(shown.every(isShownRight)).toBe(true);

    const isListed = (url) => hostOf(url) === hostOf(`http://${listed}`);
    expect(run('filter', urls, { where: { host: [listed] } })).toBe(linesOf(urls.filter(isListed)));
    expect(run('filter', urls, { notIn: { host: [listed] } })).toBe(linesOf(urls.filter((url) => !isListed(url))));
    expect(run('filter', urls, { where: { domain: ['*.РФ'] } })).toBe(
      linesOf(urls.filter((url) => hostOf(url).endsWith('.xn--p1ai'))),
    );
    const firsts = urls.filter((url, i) => urls.map(hostOf).indexOf(hostOf(url)) === i);
    expect(run('unique', urls, { by: 'host' })).toBe(linesOf(firsts));
  });
  fc.assert(property);
});

test('dropping the userinfo never changes the host', () => {
  const property = fc.property(spelledUrl, (url) => {
    const warnings = [];
    const onWarning = ({ code }) => warnings.push(code);
    const dropped = new URL(createCoder('query', { drop: 'userinfo', onWarning }).run(url));
    expect(dropped.hostname).toBe(hostOf(url));
    if (warnings.includes('host-changed')) expect(dropped.href).toBe(new URL(url).href);
    else expect([dropped.username, dropped.password]).toEqual(['', '']);
    expect(createCoder('mask', { only: 'token', format: 'lines' }).run(url)).not.toContain(':pw@');
  });
  fc.assert(property);
});

test('the marks of --part, and the splitter for strings, agree with the items', () => {
  const anyUrl = fc
    .tuple(
      fc.constantFrom('', 'http:', 'WSS:', 'file:', 'x:', 'a.b:', 'https://'),
      some(9, '/', '/', '\\', ':', '@', 'a', 'b.c', '8', '?', '#', 'x'.repeat(50)),
    )
    .map((parts) => parts.join(''));
  const items = createCoder('get', { items: 'scheme,host,port,path', decode: false, format: 'lines' });
  const property = fc.property(fc.array(anyUrl, { maxLength: 6 }), (urls) => {
    const marked = run('encode', urls, { set: 'all', part: 'path' }).split('\n');
    for (const [i, url] of urls.entries()) {
      const [scheme, host, port, path] = items.run(url).split('\t');
      // Without a port, only the items take a name at the start for a host.
      if (host && !scheme && !port && !url.startsWith('//')) continue;
      const { front } = splitUrl(url);
      const before = front.slice(0, front.length - path.length);
      // The backslash that ends a host stays, as a slash does.
      const kept = /^(?:http|wss)/i.test(scheme) ? 1 : 0;
      const coded = path.slice(0, kept) + path.slice(kept).replace(/[^/]/g, escaped);
      expect(marked[i]).toBe(before + coded + url.slice(front.length));
      // Only the kernel takes `a.b:8` for a host and a port.
      if (host && !scheme && !url.startsWith('//')) continue;
      const split = splitFront(front);
      const address = (split.authority ?? '').replace(/^.*@/, '').replace(/^([^:]*):$/, '$1');
      expect([split.scheme ?? '', address, split.path]).toEqual([scheme, port ? `${host}:${port}` : host, path]);
    }
  });
  fc.assert(property, { numRuns: 5 * fc.readConfigureGlobal().numRuns });
});

test.each(['a%2Fb.example', 'ü b.example', '[::1%25eth0]', 'Ü^.example'])(
  'the host %s, which browsers refuse, stays',
  (host) => {
    const lowered = host.replace(/[A-Z]/g, (capital) => capital.toLowerCase());
    expect(createCoder('get', { items: 'host' }).run(`http://${host}/`)).toBe(lowered);
  },
);

test('a list in Unicode holds after normalize', async () => {
  const cwd = scratch({ list: 'ПРИМЕР.рф\n' });
  const { out: input } = await urlmill(['normalize'], { input: 'https://www.пример.рф/\nhttps://example.com/\n' });
  expect(await urlmill(['filter', '--not-in', 'domain=list'], { cwd, input })).toMatchObject({
    out: 'https://example.com/\n',
    err: '',
  });
});

test.each([
  [{}, ['/100%', '/100%25', '/%2F%252F', '/%252F%2F'], [0, 2, 3]],
  [{ rounds: 2 }, ['/%2F', '/%252F', '/%25252F', '/%2561%2F', '/a%2F'], [0, 2, 3]],
  [{ charset: 'gbk' }, ['/%D6%D0%2F', '/%D6%D0%252F', '/%d6%d0%2F'], [0, 1]],
])('unique --by path with %j tells data from an escape that is kept', (options, urls, kept) => {
  expect(run('unique', urls, { by: 'path', ...options })).toBe(linesOf(kept.map((index) => urls[index])));
});
