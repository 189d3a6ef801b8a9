// The secrets that `mask` knows without a name. Only looks that are sure are here, each with its source: a page of its maker, or a
// rule of gitleaks. docs/mask.md has the same names and prefixes.
import { LookCheck, SecretValue } from '../../../assembly/secrets/contract.js';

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
  parts?: readonly Part[];
  /** In place of parts: what follows the prefix. */
  value?: SecretValue;
  /** Only the last part is masked. */
  keepsPrefix?: boolean;
  check?: LookCheck;
  /** Four bytes of each prefix by which the scan finds it: rare ones, which percent-encoding leaves alone. */
  clue?: string;
}

/** `prefixes` has a bar between two. */
function look(name: string, source: string, prefixes: string, ...parts: Part[]): SecretLook {
  return { name, source, prefixes: prefixes.split('|'), parts };
}

const kept = (rest: SecretLook): SecretLook => ({ ...rest, keepsPrefix: true });
const hook = (rest: SecretLook): SecretLook => ({ ...kept(rest), clue: 'hook' });
const mixed = (rest: SecretLook): SecretLook => ({ ...rest, check: LookCheck.DIGIT_AND_LETTER });
const dotted = (least: number): Part => [BASE64_URL, least, LONGEST, '.'];
const segment = (bytes: string, least: number): Part => [bytes, least, 128, '/'];

const GITHUB = 'GitHub Docs, "About authentication to GitHub"';
const GITLAB_PREFIXES =
  'glpat-|gloas-|gldt-|glrt-|glrtr-|glcbt-|glptt-|glft-|glimt-|glagent-|glwt-|glsoat-|glffct-|GR1348941';
const SLACK_HOOK = 'gitleaks, slack-webhook-url';
const HEADER: Part = [BASE64_URL, 8, 4096];
const TEAM: Part = [CAPITALS, 2, 16];
const NUMBER: Part = [DIGITS, 1, 16];

/** The call lets a bundle that does not mask leave it out. */
export const LOOKS = /* @__PURE__ */ ((): readonly SecretLook[] => [
  {
    ...kept(mixed(look('bearer', 'RFC 6750, section 2.1', 'Bearer |bearer ', [`${BASE64}-._~`, 16, LONGEST]))),
    clue: 'arer',
  },
  {
    ...kept(look('basic', 'RFC 7617, section 2', 'Basic |basic ', [BASE64, 4, LONGEST])),
    check: LookCheck.USER_AND_PASSWORD,
    clue: 'asic',
  },
  look('jwt', 'RFC 7516, section 7.1', 'eyJ', HEADER, dotted(0), dotted(8), dotted(1), dotted(8)),
  look('jwt', 'RFC 7519, section 3', 'eyJ', HEADER, dotted(3), dotted(0)),
  { ...look('private-key', 'RFC 7468, sections 10 and 11', '-----BEGIN '), value: SecretValue.KEY_LINES, clue: 'BEGI' },
  { ...look('curl', "curl's manual, --user", '-u '), value: SecretValue.USER_AND_PASSWORD },
  { ...look('curl', "curl's manual, --user", '--user |--user='), value: SecretValue.USER_AND_PASSWORD, clue: '--us' },
  { ...look('sql', 'MySQL Reference Manual, "CREATE USER"', "BY '|by '"), value: SecretValue.SQL_STRING },
  look('github', GITHUB, 'ghp_|gho_|ghu_|ghs_|ghr_', [ALPHANUMERIC, 36, 251]),
  look('github', GITHUB, 'github_pat_', [`${ALPHANUMERIC}_`, 82, 244]),
  look('gitlab', 'GitLab Docs, "GitLab token overview"', GITLAB_PREFIXES, [`${BASE64_URL}.`, 20, 320]),
  look('npm', "The GitHub Blog, on npm's access token format", 'npm_', [ALPHANUMERIC, 36, 36]),
  look('slack', 'Slack Developer Docs, "Tokens"', 'xoxb-|xoxp-|xapp-|xoxe-', NUMBER, [
    `${ALPHANUMERIC}-`,
    20,
    240,
    '-',
  ]),
  hook(
    look(
      'slack',
      SLACK_HOOK,
      'hooks.slack.com/services/|hooks.slack.com/triggers/',
      TEAM,
      segment(CAPITALS, 2),
      segment(ALPHANUMERIC, 20),
    ),
  ),
  hook(
    look(
      'slack',
      SLACK_HOOK,
      'hooks.slack.com/workflows/',
      TEAM,
      segment(CAPITALS, 2),
      segment(DIGITS, 2),
      segment(ALPHANUMERIC, 20),
    ),
  ),
  look('stripe', 'Stripe Docs, "API keys"', 'sk_live_|sk_test_|rk_live_|rk_test_', [ALPHANUMERIC, 24, 247]),
  look('stripe', 'Stripe Docs, "Organization API keys"', 'sk_org_', [`${ALPHANUMERIC}_`, 24, 247]),
  look('stripe', 'Stripe Docs, "Webhooks"', 'whsec_', [BASE64, 24, 247]),
  look('google', 'Google Cloud Docs, "Manage API keys"', 'AIza', [BASE64_URL, 35, 35]),
  mixed(look('google', "Google's tokens as public scanners list them", 'AQ.|ya29.', [`${BASE64_URL}.`, 30, 4096])),
  look('google', "Google's client secrets as public scanners list them", 'GOCSPX-', [BASE64_URL, 24, 64]),
  {
    ...look('aws', 'AWS IAM User Guide, "IAM identifiers"', 'AKIA|ASIA', [ALPHANUMERIC, 16, 16]),
    check: LookCheck.CAPITALS,
  },
  hook(
    look(
      'discord',
      'Discord Developer Docs, "Webhook Resource"',
      '.com/api/webhooks/|.com/api/v9/webhooks/|.com/api/v10/webhooks/',
      [DIGITS, 8, 24],
      segment(BASE64_URL, 32),
    ),
  ),
  kept(
    look('telegram', 'Telegram Bot API, "Authorizing your bot"', '/bot', [DIGITS, 5, 16], [BASE64_URL, 30, 64, ':']),
  ),
  look('openai', 'gitleaks, openai-api-key', 'sk-proj-|sk-svcacct-|sk-admin-', [BASE64_URL, 40, 256]),
  mixed(look('openai', 'gitleaks, openai-api-key', 'sk-', [ALPHANUMERIC, 48, 48])),
  look('anthropic', 'gitleaks, anthropic-api-key', 'sk-ant-', [BASE64_URL, 80, 256]),
  look('huggingface', 'gitleaks, huggingface-access-token', 'hf_', [ALPHANUMERIC, 34, 40]),
  look('pypi', 'gitleaks, pypi-upload-token', 'pypi-AgE', [BASE64_URL, 50, 2048]),
  look('sendgrid', 'gitleaks, sendgrid-api-token', 'SG.', [BASE64_URL, 20, 24], dotted(39)),
  look('shopify', "gitleaks, Shopify's four rules", 'shpat_|shpca_|shppa_|shpss_', [`${DIGITS}abcdefABCDEF`, 32, 32]),
  look('docker', 'Docker Docs, "Access tokens"', 'dckr_pat_|dckr_oat_', [BASE64_URL, 27, 64]),
  mixed(look('vault', 'HashiCorp Vault Docs, "Tokens"', 'hvs.|hvb.|hvr.', [BASE64_URL, 24, 1024])),
  look('atlassian', 'gitleaks, atlassian-api-token', 'ATATT3', [`${BASE64_URL}=`, 150, 256]),
])();
