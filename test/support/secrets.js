// Documents with secrets, which are written twice: once as they are, and once with the mask in the place of each.
import fc from 'fast-check';
import { SPELLINGS } from '../../src/commands/mask/spellings.ts';

const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';
const textOf = (letters, length) =>
  fc.string({ unit: fc.constantFrom(...letters), minLength: length, maxLength: length });
const random = (length) => textOf(LETTERS, length - 2).map((text) => `k7${text}`);
const base64Url = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
const marker = (word) => `-----${word} EC ${'PRIVATE'} KEY-----`;

/** Each of these gives the name in a list, and a function from `hide`, which gives what stands for a secret, to a text. */
export const looks = fc.oneof(
  ...[
    ['bearer', 'got Bearer ', random(16)],
    ['basic', 'sent Basic ', random(9).map((word) => Buffer.from(`ann:${word}`).toString('base64'))],
    ['jwt', 'see ', random(43).map((last) => `${base64Url({ alg: 'HS256' })}.${base64Url({ n: 1 })}.${last}`)],
    ['github', 'https://a.example/', random(36).map((text) => `ghp_${text}`)],
    ['github', '(', random(82).map((text) => `github_pat_${text}`)],
    ['gitlab', '/a?b=c%20', random(20).map((text) => `glpat-${text}`)],
    ['npm', 'a,', random(36).map((text) => `npm_${text}`)],
    ['slack', '', random(24).map((text) => `xoxb-123-456-${text}`)],
    ['slack', 'https://hooks.slack.com/services/T01/B02/', random(24)],
    ['stripe', 'é', random(24).map((text) => `sk_live_${text}`)],
    ['google', 'x=', random(35).map((text) => `AIza${text}`)],
    ['aws', "user '", random(16).map((text) => `AKIA${text.toUpperCase()}`)],
    ['discord', 'discord.com/api/webhooks/123456789012/', random(68)],
    ['jwt', 'see ', random(22).map((last) => `${base64Url({ enc: 'A256GCM' })}..${last}.${last}.${last}`)],
    ['discord', 'https://discord.com/api/v10/webhooks/123456789012/', random(68)],
    ['slack', 'hooks.slack.com/triggers/T01/123/', random(32)],
    ['slack', 'hooks.slack.com/workflows/T01/A02/123/', random(24)],
    ...[
      ['gitlab', 'glagent-', 50],
      ['slack', 'xoxe-1-', 146],
      ['stripe', 'whsec_', 32],
      ['stripe', 'sk_org_live_', 99],
      ['google', 'AQ.', 50],
      ['google', 'ya29.', 200],
      ['google', 'GOCSPX-', 28],
      ['openai', 'sk-proj-', 156],
      ['openai', 'sk-', 48],
      ['anthropic', 'sk-ant-api03-', 95],
      ['huggingface', 'hf_', 34],
      ['pypi', 'pypi-AgE', 150],
      ['sendgrid', `SG.${'a'.repeat(22)}.`, 43],
      ['docker', 'dckr_pat_', 27],
      ['vault', 'hvs.', 91],
      ['atlassian', 'ATATT3', 186],
    ].map(([name, prefix, length]) => [name, 'as ', random(length).map((text) => prefix + text)]),
    ['shopify', 'as ', textOf('0123456789abcdef', 32).map((text) => `shpat_${text}`)],
    ['telegram', 'https://api.telegram.org/bot1234567:', random(35)],
  ].map(([name, before, secrets]) => secrets.map((secret) => [name, (hide) => `${before}${hide(secret)} ok`])),
  fc
    .tuple(
      fc.array(random(64), { minLength: 1, maxLength: 30 }),
      fc.constantFrom('\n', '\r\n', '\n    '),
      fc.constantFrom('', 'KEY_SECRET='),
    )
    .map(([lines, end, before]) => [
      'private-key',
      (hide) => before + [marker('BEGIN'), ...[...lines, 'QQ=='].map(hide), marker('END')].join(end),
    ]),
);

const S = /\bS\b/g;
const spelled = fc
  .tuple(
    fc.constantFrom(...SPELLINGS.flatMap(({ examples }) => examples)),
    random(12),
    fc.constantFrom('token', 'db_pass', 'secret.key'),
  )
  .map(([example, secret, name]) => {
    const text = example.replace(/token/g, name).replace(/TOKEN/, name.toUpperCase());
    // The first of several cookies after an `=` is masked with its name.
    return (hide) => text.replace(S, (_, at) => hide(text.startsWith('cookie=') && at < 8 ? `a=${secret}` : secret));
  });

const others = fc.constantFrom('', 'token: null', 'say "a," and {"b', "can't", 'password', '"token"', 'x'.repeat(1500));
const texts = fc.oneof(
  { arbitrary: spelled, weight: 4 },
  looks.map(([, make]) => make),
  others.map((text) => () => text),
);
/** As it is, or as a string of JSON on a line or in an array of one line. */
const WRAPPERS = [
  (all) => all.join('\n'),
  (all) => all.join('\r\n\r\n'),
  (all) => all.map((text) => JSON.stringify({ log: `\n${text}\n` })).join('\n'),
  (all) => JSON.stringify(all.map((text) => `\n${text}\n`)),
];

/** Gives the document, and what masking makes of it. */
export const secretDocuments = fc
  .tuple(fc.array(texts, { minLength: 1, maxLength: 10 }), fc.constantFrom(...WRAPPERS))
  .map(([makers, wrap]) =>
    [(text) => text, () => 'REDACTED'].map((hide) => `${wrap(makers.map((make) => make(hide)))}\n`),
  );

const FRAGMENTS = [
  ...`"'\\,:=;&[]{}<>()-+/ \n`,
  ...[
    '", "',
    '": "',
    ',"',
    ' = ',
    ': ',
    '=>',
    '</',
    'a',
    'x1y2z3w4v5',
    '1',
    'null',
    '\u001b[0m',
    'value',
    'name',
    'export ',
  ],
  ...[
    'token',
    'TOKEN',
    '--token',
    '<token>',
    '</token>',
    'X-Token',
    'Cookie',
    'cookie=',
    'Authorization',
    'Bearer ',
    'Digest ',
  ],
  ...[
    ';Pwd={',
    'code=',
    'key=',
    'password=',
    'password: ',
    'https://a/?b=',
    'queryString',
    marker('BEGIN'),
    'A'.repeat(20),
  ],
];
const jumbleOf = (fragments, maxLength) =>
  fc.array(fc.constantFrom(...fragments), { maxLength, size: 'max' }).map((all) => all.join(''));
/** Text that is dense with what the rules look for, in any order. */
export const jumbles = jumbleOf(FRAGMENTS, 14);
