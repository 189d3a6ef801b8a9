// The secrets that `mask` knows without a name. Only looks that are sure are here, each with the page of its maker that
// describes it. docs/mask.md has the same names and prefixes.
import { LookCheck } from '../../../assembly/secrets/contract.js';

const DIGITS = '0123456789';
const CAPITALS = `${DIGITS}ABCDEFGHIJKLMNOPQRSTUVWXYZ`;
const ALPHANUMERIC = `${CAPITALS}abcdefghijklmnopqrstuvwxyz`;
const BASE64 = `${ALPHANUMERIC}+/=`;
const BASE64_URL = `${ALPHANUMERIC}-_`;
const LONGEST = 16 * 1024;

/** Its bytes, how many it has at least and at most, and the character before it. */
type Part = readonly [bytes: string, least: number, most: number, joint?: string];

export interface SecretLook {
  /** What `--list` and `--except` call it. */
  name: string;
  source: string;
  prefixes: readonly string[];
  parts: readonly Part[];
  /** Only the last part is masked. */
  keepsPrefix?: boolean;
  check?: LookCheck;
}

/** The call lets a bundle that does not mask leave it out. */
export const LOOKS = /* @__PURE__ */ ((): readonly SecretLook[] => [
  {
    name: 'bearer',
    source: 'RFC 6750, section 2.1',
    prefixes: ['Bearer ', 'bearer '],
    parts: [[`${BASE64}-._~`, 16, LONGEST]],
    keepsPrefix: true,
    check: LookCheck.DIGIT_AND_LETTER,
  },
  {
    name: 'basic',
    source: 'RFC 7617, section 2',
    prefixes: ['Basic ', 'basic '],
    parts: [[BASE64, 4, LONGEST]],
    keepsPrefix: true,
    check: LookCheck.USER_AND_PASSWORD,
  },
  {
    name: 'jwt',
    source: 'RFC 7519, section 3',
    prefixes: ['eyJ'],
    parts: [
      [BASE64_URL, 8, 4096],
      [BASE64_URL, 3, LONGEST, '.'],
      [BASE64_URL, 0, 4096, '.'],
    ],
  },
  {
    name: 'private-key',
    source: 'RFC 7468, sections 10 and 11',
    prefixes: ['-----BEGIN '],
    parts: [],
    check: LookCheck.PRIVATE_KEY,
  },
  {
    name: 'github',
    source: 'GitHub Docs, "About authentication to GitHub"',
    prefixes: ['ghp_', 'gho_', 'ghu_', 'ghs_', 'ghr_'],
    parts: [[ALPHANUMERIC, 36, 251]],
  },
  {
    name: 'github',
    source: 'GitHub Docs, "About authentication to GitHub"',
    prefixes: ['github_pat_'],
    parts: [[`${ALPHANUMERIC}_`, 82, 244]],
  },
  {
    name: 'gitlab',
    source: 'GitLab Docs, "GitLab token overview"',
    prefixes: ['glpat-', 'gloas-', 'gldt-', 'glrt-', 'glcbt-', 'glptt-'],
    parts: [[`${BASE64_URL}.`, 20, 320]],
  },
  {
    name: 'npm',
    source: 'The GitHub Blog, "Announcing npm\'s new access token format"',
    prefixes: ['npm_'],
    parts: [[ALPHANUMERIC, 36, 36]],
  },
  {
    name: 'slack',
    source: 'Slack Developer Docs, "Tokens"',
    prefixes: ['xoxb-', 'xoxp-', 'xapp-'],
    parts: [
      [DIGITS, 1, 16],
      [`${ALPHANUMERIC}-`, 20, 240, '-'],
    ],
  },
  {
    name: 'slack',
    source: 'Slack Developer Docs, "Sending messages using incoming webhooks"',
    prefixes: ['hooks.slack.com/services/'],
    parts: [
      [CAPITALS, 2, 16],
      [CAPITALS, 2, 16, '/'],
      [ALPHANUMERIC, 20, 64, '/'],
    ],
    keepsPrefix: true,
  },
  {
    name: 'stripe',
    source: 'Stripe Docs, "API keys"',
    prefixes: ['sk_live_', 'sk_test_', 'rk_live_', 'rk_test_'],
    parts: [[ALPHANUMERIC, 24, 247]],
  },
  { name: 'google', source: 'Google Cloud Docs, "Manage API keys"', prefixes: ['AIza'], parts: [[BASE64_URL, 35, 35]] },
  {
    name: 'aws',
    source: 'AWS IAM User Guide, "IAM identifiers"',
    prefixes: ['AKIA', 'ASIA'],
    parts: [[ALPHANUMERIC, 16, 16]],
    check: LookCheck.CAPITALS,
  },
  {
    name: 'discord',
    source: 'Discord Developer Docs, "Webhook Resource"',
    prefixes: ['discord.com/api/webhooks/', 'discordapp.com/api/webhooks/'],
    parts: [
      [DIGITS, 8, 24],
      [BASE64_URL, 32, 128, '/'],
    ],
    keepsPrefix: true,
  },
  {
    name: 'telegram',
    source: 'Telegram Bot API, "Authorizing your bot"',
    prefixes: ['/bot'],
    parts: [
      [DIGITS, 5, 16],
      [BASE64_URL, 30, 64, ':'],
    ],
    keepsPrefix: true,
  },
])();
